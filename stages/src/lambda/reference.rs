//! The slow reference: Theorem 1.2 of Dummit et al. (1991), which is also Musty's Algorithm 30.
//!
//! It fixes one prime above p, sums each primitive character on its own in the residue field, and
//! uses neither moments, nor greatest common divisors, nor Kida's formula. The cost is O(p^(n+1) +
//! p·f²) at level n.

use crate::arith::primes::{p_part, totient};
use crate::arith::{Modulus, Residues, gcd, poly::Polynomials};
use crate::characters::{PrimitiveCharacter, ZERO};
use crate::fields::AbelianField;

/// λ of χω^twist at the prime (p, `prime`(z)), or `None` for ω⁻¹. p² must not divide the conductor.
pub fn character_lambda(
    character: &PrimitiveCharacter,
    twist: u64,
    p: u64,
    prime: &[u64],
) -> Option<u64> {
    let field = Modulus::new(p);
    let ring = Polynomials(Modulus::new(p));
    let wild = p_part(character.order(), p);
    let exponents = character.exponents();
    let n = character.order() / wild;
    // exp(2πi/order) is congruent to z^(1/wild), and a root of unity of p-power order is congruent
    // to 1.
    let circle = Modulus::new(n);
    let conductor = character.conductor();
    let scale = circle.inv(wild);
    let power = |a: u64| {
        Some(exponents[(a % conductor) as usize])
            .filter(|&e| e != ZERO)
            .map(|e| circle.mul(e.into(), scale) as usize)
    };
    let vanishes = |value: &[u64]| ring.rem(ring.trim(value.to_vec()), prime).is_empty();

    // With no conductor prime to p, twist the sum by the factor 1 − c·χ(c) that makes it integral.
    let mut f = conductor / p_part(conductor, p);
    let regulariser = (f == 1).then(|| crate::arith::primes::stable_primitive_root(p));
    if let Some(c) = regulariser {
        let mut value = vec![0; n as usize];
        value[power(c)?] = field.pow(c, twist + 1);
        if vanishes(&ring.sub(value, &[1])) {
            return None;
        }
        f = c;
    }
    for level in 0.. {
        let size = p.pow(level);
        let modulus = Modulus::new(p.pow(level + 1));
        // The sum over j of j·χω^twist(i + j·p^(level+1)) depends only on i modulo fp.
        let mut inner: Vec<Option<Vec<u64>>> = vec![None; (f * p) as usize];
        let mut b = vec![vec![0; n as usize]; size as usize];
        let torsion: Vec<u64> = (1..p).map(|a| modulus.pow(a, size)).collect();
        for (row, principal) in b.iter_mut().zip(modulus.powers(modulus.reduce(1 + p))) {
            for i in torsion.iter().map(|&w| modulus.mul(w, principal)) {
                let key =
                    if conductor.is_multiple_of(p) || twist > 0 { i % (f * p) } else { i % f };
                let sum = inner[key as usize].get_or_insert_with(|| {
                    let mut sum = vec![0; n as usize];
                    for (j, a) in (0..f).map(|j| (j, i + j * modulus.get())) {
                        let factor = regulariser
                            .filter(|c| a.is_multiple_of(*c))
                            .map_or(1, |c| 1 - i128::from(c));
                        if let Some(e) = power(a) {
                            sum[e] = field.add(
                                sum[e],
                                field.mul(
                                    field.signed(factor * i128::from(j)),
                                    field.pow(i % p, twist),
                                ),
                            );
                        }
                    }
                    ring.rem(ring.trim(sum), prime)
                });
                ring.accumulate(row, 1, sum);
            }
        }
        // Divide by T, that is, by (1 + T) − 1, until the remainder is a unit.
        for m in 0..size as usize {
            for k in (m..size as usize - 1).rev() {
                let (low, high) = b.split_at_mut(k + 1);
                ring.accumulate(&mut low[k], 1, &high[0]);
            }
            if !vanishes(&b[m]) {
                return Some(m as u64);
            }
        }
    }
    None
}

/// λ⁻ of a field as the sum over all its odd characters.
pub fn lambda_minus(field: &AbelianField, p: u64) -> u64 {
    let ring = Polynomials(Modulus::new(p));
    let of_orbit = |orbit: &PrimitiveCharacter| -> u64 {
        let n = orbit.order() / p_part(orbit.order(), p);
        let prime =
            ring.one_factor(ring.cyclotomic(n), Modulus::new(n).order(p % n, totient(n)) as usize);
        let conjugates = (1..orbit.order()).filter(|&k| gcd(k, orbit.order()) == 1);
        conjugates.filter_map(|k| character_lambda(&orbit.pow(k), 0, p, &prime)).sum()
    };
    field.first_kind(p).orbits().iter().filter(|orbit| orbit.is_odd()).map(of_orbit).sum()
}
