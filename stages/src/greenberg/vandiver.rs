//! Vandiver's conjecture that p does not divide h⁺ of Q(ζ_p).
//!
//! Only the irregular indices k can fail. The part at k is zero if Π (2 − ζᵃ − ζ⁻ᵃ)^(a^−k) is no
//! p-th power modulo some prime r ≡ 1 mod p (Washington, Proposition 8.18).

use crate::arith::montgomery::Montgomery64;
use crate::arith::primes::{AUXILIARY_LIMIT, is_prime, one_modulo, primitive_root};
use crate::arith::{Modulus, Residues};

/// Each prime fails with a chance of about 1/p for each index.
const TRIALS: usize = 20;

/// Whether r shows it for all the indices.
fn is_witness(p: u64, indices: &[u64], r: u64) -> bool {
    let field = Montgomery64::new(r);
    let ring = Modulus::new(p);
    let g = primitive_root(p);
    let zetas: Vec<u64> = field.powers(field.root_of_unity(p, &[p])).take(p as usize).collect();
    let two = field.element(2);
    indices.iter().all(|&k| {
        // The factors are gathered by exponent, and a running product then enters the total that
        // often.
        let mut by_exponent = vec![field.one(); p as usize];
        for (a, e) in ring.powers(g).zip(ring.powers(ring.pow(g, p - 1 - k))).take(p as usize / 2) {
            let factor = field.sub(two, field.add(zetas[a as usize], zetas[(p - a) as usize]));
            by_exponent[e as usize] = field.mul(by_exponent[e as usize], factor);
        }
        let mut running = field.one();
        let mut total = field.one();
        for &factor in by_exponent[1..].iter().rev() {
            running = field.mul(running, factor);
            total = field.mul(total, running);
        }
        field.pow(total, (r - 1) / p) != field.one()
    })
}

/// The least prime that proves the conjecture for p, given its irregular indices; none if the first
/// twenty fail.
pub fn witness(p: u64, indices: &[u64]) -> Option<u64> {
    one_modulo(2 * p, 0..AUXILIARY_LIMIT).take(TRIALS).find(|&r| is_witness(p, indices, r))
}

/// Checks a witness term by term, with the sines of the definition.
pub fn verify(p: u64, indices: &[u64], r: u64) -> bool {
    if !is_prime(r) || r % p != 1 || r >= 1 << 62 {
        return false;
    }
    let field = Modulus::new(r);
    let ring = Modulus::new(p);
    let zeta = field.root_of_unity(p, &[p]);
    let sines = || {
        field
            .powers(zeta)
            .zip(field.powers(field.inv(zeta)))
            .map(|(x, y)| field.sub(x, y))
            .skip(1)
            .zip(1..=p / 2)
    };
    let unit = |k: u64| {
        sines().fold(1, |product, (sine, a)| {
            field.mul(product, field.pow(sine, ring.pow(a, p - 1 - k)))
        })
    };
    indices.iter().all(|&k| field.pow(unit(k), (r - 1) / p) != 1)
}
