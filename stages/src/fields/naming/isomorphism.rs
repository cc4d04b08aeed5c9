//! Whether an abelian polynomial F of small degree defines a given field, with no factoring.
//!
//! Let G define the field. Frobenius maps pair the roots α of F with the roots β of G modulo a split
//! prime. If the fields are one, y = Σ α·G/(x − β) has small integer coefficients, and y/G′ is a root of
//! F modulo G, which is checked exactly.

use super::integral::Monic;
use crate::Result;
use crate::arith::poly::Polynomials;
use crate::arith::primes::is_prime;
use crate::arith::remainders::centred;
use crate::arith::{Modulus, Residues};
use crate::fields::{AbelianField, ring};
use rug::{Integer, ops::Pow};

/// The primes are tried from here on, so that few of them divide the discriminant.
pub const FIRST_PRIME: u64 = 1_000;
/// One prime in n splits. So n times this number of primes holds one, but for a chance of e^(−this).
pub const TRIALS_A_DEGREE: usize = 60;
/// Bits beyond those of the coefficients of y, for the number of its terms and its sign.
const SPARE_BITS: u32 = 16;

/// The pairs of roots modulo a prime that splits in both.
fn paired_roots(
    both: [&Monic; 2],
    prime: u64,
    good: impl Iterator<Item = u64>,
) -> Option<Vec<[u64; 2]>> {
    let ring = Polynomials(Modulus::new(prime));
    let mut pairs =
        vec![both.map(|polynomial| ring.0.neg(ring.one_factor(polynomial.modulo(prime), 1)[0]))];
    for q in good {
        let maps = [both[0].frobenius(q)?, both[1].frobenius(q)?];
        let mut next = 0;
        while let Some(&roots) = pairs.get(next) {
            let images = [0, 1].map(|i| both[i].image_of_root(&maps[i], roots[i], prime));
            if pairs.iter().all(|pair| pair[0] != images[0]) {
                pairs.push(images);
            }
            next += 1;
        }
        if pairs.len() == both[0].degree() {
            return Some(pairs);
        }
    }
    None
}

fn scaled_root(f: &Monic, g: &Monic) -> Option<Vec<Integer>> {
    let n = f.degree();
    let primes = (FIRST_PRIME..).filter(|&q| is_prime(q)).take(TRIALS_A_DEGREE * n);
    let good = primes.filter(|&q| f.repeated_degree(q) == 0 && g.repeated_degree(q) == 0);
    let prime = good.clone().find(|&q| f.splits(q)).filter(|&q| g.splits(q))?;
    let bits = f.root_bits() + n as u32 * (g.root_bits() + 1) + SPARE_BITS;
    let digits = bits / prime.ilog2() + 1;
    let modulus = Integer::from(prime).pow(digits);
    let mut y = vec![Integer::new(); n];
    for [alpha, beta] in paired_roots([f, g], prime, good)? {
        let alpha = f.lifted_root(alpha, prime, digits)?;
        let beta = g.lifted_root(beta, prime, digits)?;
        let mut of_quotient = Integer::new();
        for (sum, coefficient) in y.iter_mut().zip(&g.0[1..]).rev() {
            of_quotient = (of_quotient * &beta + coefficient) % &modulus;
            *sum += &alpha * &of_quotient;
        }
    }
    Some(centred(y, &modulus))
}

/// The polynomial must be irreducible, of the degree of the field.
pub fn defines(polynomial: &Monic, field: &AbelianField) -> Result<bool> {
    let g = Monic(match field.signed_discriminant_if_quadratic() {
        Some(d) => vec![(-d).into(), 0.into(), 1.into()],
        None => ring::small_polynomial(field)?,
    });
    Ok(g.degree() == polynomial.degree()
        && scaled_root(polynomial, &g).is_some_and(|y| polynomial.has_root(&g, &y)))
}
