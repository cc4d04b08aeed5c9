//! The field of a polynomial of small degree, whatever its conductor.
//!
//! Frobenius maps, lifted and then checked exactly, are automorphisms of Q[x]/F. If they commute and
//! carry one root to all the others, the field is abelian. Only a prime modulo which every factor of
//! F is repeated can ramify, so its characters are among finitely many, and the primes that split
//! single them out.

use super::candidate::characters;
use super::integral::{Monic, product};
use crate::Result;
use crate::arith::factor::{Primality, factor};
use crate::arith::poly::Polynomials;
use crate::arith::primes::{is_prime, p_part};
use crate::arith::remainders::residue;
use crate::arith::{Modulus, Residues, gcd};
use crate::characters::LARGE_CONDUCTOR_LIMIT;
use crate::fields::AbelianField;
use rug::Integer;

/// The primes are tried from here on, so that few of them divide the discriminant.
const FIRST_PRIME: u64 = 1_000;
/// One prime in n splits, so so many times n primes hold one but for a chance of e^(−this).
const TRIALS_A_DEGREE: usize = 60;
/// The multiplications for a composite that may hold ramified primes: about a second.
const FACTORING_EFFORT: u64 = 30_000_000;

/// Whether x ↦ y/F′(x) is an endomorphism: F′ⁿ·F(y/F′) = 0 modulo F.
fn is_root(polynomial: &Monic, y: &[Integer]) -> bool {
    let slope = polynomial.derivative();
    let mut sum = vec![Integer::from(1)];
    let mut power = vec![Integer::from(1)];
    for coefficient in polynomial.0.iter().rev().skip(1) {
        power = polynomial.remainder(product(&power, &slope));
        sum = polynomial.remainder(product(&sum, y));
        sum.iter_mut().zip(&power).for_each(|(x, term)| *x += coefficient * term);
    }
    sum.iter().all(Integer::is_zero)
}

/// Whether the polynomial is proved to be irreducible with an abelian field. A Frobenius map keeps
/// each irreducible factor to itself, so it is enough that these permute the roots transitively.
fn is_abelian(polynomial: &Monic) -> bool {
    let n = polynomial.degree();
    let primes = (FIRST_PRIME..).filter(|&q| is_prime(q)).take(TRIALS_A_DEGREE * n);
    let good = primes.filter(|&q| polynomial.repeated_degree(q) == 0);
    let splits = |&q: &u64| {
        Polynomials(Modulus::new(q)).pow_mod(&[0, 1], &q.into(), &polynomial.modulo(q)) == [0, 1]
    };
    let Some(prime) = good.clone().find(splits) else { return false };
    let field = Modulus::new(prime);
    let ring = Polynomials(field);
    let factors = ring.factors(polynomial.modulo(prime), 1);
    let roots: Vec<u64> = factors.iter().map(|linear| field.neg(linear[0])).collect();
    let reduced = |a: &[Integer]| a.iter().map(|c| residue(c, prime)).collect::<Vec<u64>>();
    let slope = reduced(&polynomial.derivative());
    let mut permutations: Vec<Vec<usize>> = Vec::new();
    let mut reached = vec![0];
    for q in good.filter(|q| !splits(q)) {
        let Some(y) = polynomial.frobenius(q) else { return false };
        let scaled = reduced(&y);
        let place_of_image = |&root: &u64| {
            let image = field.mul(ring.eval(&scaled, root), field.inv(ring.eval(&slope, root)));
            roots.iter().position(|&other| other == image)
        };
        let Some(moved) = roots.iter().map(place_of_image).collect::<Option<Vec<usize>>>() else {
            return false;
        };
        if reached.contains(&moved[0]) {
            continue;
        }
        let commutes = |other: &Vec<usize>| (0..n).all(|i| other[moved[i]] == moved[other[i]]);
        if !permutations.iter().all(commutes) || !is_root(polynomial, &y) {
            return false;
        }
        let mut next = 0;
        while let Some(&place) = reached.get(next) {
            if !reached.contains(&moved[place]) {
                reached.push(moved[place]);
            }
            next += 1;
        }
        if reached.len() == n {
            return true;
        }
        permutations.push(moved);
    }
    false
}

/// Some primes, among which are all that ramify, unless a factor is too large or too hard to find.
/// They divide the discriminant, and F′ is nilpotent modulo them.
fn possibly_ramified(polynomial: &Monic) -> Option<Vec<u64>> {
    let n = polynomial.degree() as u64;
    let discriminant = polynomial.discriminant().abs();
    let mut power = polynomial.derivative();
    for _ in 0..n.next_power_of_two().ilog2() {
        power = polynomial.reduce(product(&power, &power), &discriminant);
    }
    let common = power.iter().fold(discriminant, Integer::gcd);
    let mut primes = Vec::new();
    for (q, (_, kind)) in factor(&common, 1, FACTORING_EFFORT) {
        let q = q.to_u64().filter(|_| kind == Primality::Prime)?;
        if q.saturating_mul(p_part(n, q)) > LARGE_CONDUCTOR_LIMIT {
            return None;
        }
        if n.is_multiple_of(q) || gcd(n, q - 1) > 1 {
            primes.push(q);
        }
    }
    Some(primes)
}

/// The field, if it is abelian and this method can name it.
pub fn field_of(polynomial: &Monic) -> Result<Option<AbelianField>> {
    if !is_abelian(polynomial) {
        return Ok(None);
    }
    let Some(ramified) = possibly_ramified(polynomial) else { return Ok(None) };
    let generators = characters(polynomial, &ramified)?;
    generators.map(|generators| AbelianField::generated_by(&generators)).transpose()
}
