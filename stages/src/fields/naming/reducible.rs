//! Whether a polynomial has a factor over Q (Zassenhaus), to say why it names no abelian field.

use super::integral::{Monic, integers, product};
use crate::arith::Modulus;
use crate::arith::poly::Polynomials;
use crate::arith::primes::is_prime;
use crate::arith::remainders::{centred, residue};
use rug::{Integer, ops::Pow};

/// The most factors modulo a prime whose products are all tried.
const FACTOR_LIMIT: usize = 26;
/// The most work for Hensel's lemma. The answer only chooses the words of a refusal, so it is not worth more.
const LIFTING_EFFORT: u64 = 3_000_000_000;

fn factors_modulo(polynomial: &Monic, q: u64) -> Vec<Vec<u64>> {
    let ring = Polynomials(Modulus::new(q));
    let mut rest = polynomial.modulo(q);
    let mut power = vec![0, 1];
    let mut factors = Vec::new();
    for degree in 1.. {
        if rest.len() <= 2 * degree {
            break;
        }
        power = ring.pow_mod(&power, &q.into(), &rest);
        let of_degree = ring.gcd(rest.clone(), ring.sub(power.clone(), &[0, 1]));
        rest = ring.div_rem(rest, &of_degree).0;
        factors.extend(ring.factors(of_degree, degree));
    }
    if rest.len() > 1 {
        factors.push(rest);
    }
    factors
}

/// Hensel's lemma, one digit at a time, until the modulus has the given number of bits.
fn lifted(
    polynomial: &Monic,
    factors: &[Vec<u64>],
    q: u64,
    bits: u32,
) -> (Vec<Vec<Integer>>, Integer) {
    let ring = Polynomials(Modulus::new(q));
    let whole = polynomial.modulo(q);
    let inverse = |factor: &Vec<u64>| {
        ring.pow_mod(
            &ring.div_rem(whole.clone(), factor).0,
            &(Integer::from(q).pow(factor.len() as u32 - 1) - 2),
            factor,
        )
    };
    let inverses: Vec<Vec<u64>> = factors.iter().map(inverse).collect();
    let mut lifts: Vec<Vec<Integer>> = factors.iter().map(|factor| integers(factor)).collect();
    let mut modulus = Integer::from(q);
    while modulus.significant_bits() <= bits {
        let next = Integer::from(&modulus * q);
        let all = lifts
            .iter()
            .fold(vec![Integer::from(1)], |all, lift| centred(product(&all, lift), &next));
        let error: Vec<u64> = polynomial
            .0
            .iter()
            .zip(all)
            .map(|(c, known)| residue(&((c - known) / &modulus), q))
            .collect();
        for ((lift, factor), inverse) in lifts.iter_mut().zip(factors).zip(&inverses) {
            for (c, digit) in lift.iter_mut().zip(ring.rem(ring.mul(&error, inverse), factor)) {
                *c += &modulus * digit;
            }
        }
        modulus = next;
    }
    (lifts, modulus)
}

/// Whether it is reducible, unless that takes too many trials.
pub fn is_reducible(polynomial: &Monic) -> Option<bool> {
    let primes: Vec<u64> = (1 << 20..)
        .filter(|&q| is_prime(q))
        .take(20)
        .filter(|&q| polynomial.repeated_degree(q) == 0)
        .take(8)
        .collect();
    let Some((q, factors)) = primes
        .iter()
        .map(|&q| (q, factors_modulo(polynomial, q)))
        .min_by_key(|(_, factors)| factors.len())
    else {
        return (polynomial.discriminant() == 0).then_some(true);
    };
    let bits = polynomial.degree() as u32 * (polynomial.root_bits() + 1) + 80;
    if factors.len() == 1 {
        return Some(false);
    }
    let cost = u64::from(bits / q.ilog2()) * (polynomial.degree() as u64).pow(2) / 8
        * crate::budget::product_cost(bits);
    if cost > LIFTING_EFFORT {
        return None;
    }
    crate::budget::spend(cost);
    let (lifts, modulus) = lifted(polynomial, &factors, q, bits);
    // The sum of a true factor's roots is a small integer, so its fraction of the modulus is near
    // 0.
    let fractions: Vec<u64> = lifts
        .iter()
        .map(|lift| ((lift[lift.len() - 2].clone() << 64u32) / &modulus).to_u64_wrapping())
        .collect();
    let mut subset = 0u32;
    let mut sum = 0u64;
    for step in 1u32..1 << (factors.len().min(FACTOR_LIMIT) - 1) {
        let index = step.trailing_zeros();
        subset ^= 1 << index;
        sum = if subset >> index & 1 == 1 {
            sum.wrapping_add(fractions[index as usize])
        } else {
            sum.wrapping_sub(fractions[index as usize])
        };
        if (sum as i64).unsigned_abs() < 256 {
            let part = |is_chosen: bool| {
                let chosen = lifts
                    .iter()
                    .enumerate()
                    .filter(|(i, _)| (*i < 32 && subset >> i & 1 == 1) == is_chosen);
                chosen.fold(vec![Integer::from(1)], |all, (_, lift)| {
                    centred(product(&all, lift), &modulus)
                })
            };
            let chosen = part(true);
            if chosen.iter().all(|c| c.significant_bits() < bits - 64)
                && product(&chosen, &part(false)) == polynomial.0
            {
                return Some(true);
            }
        }
    }
    (factors.len() <= FACTOR_LIMIT).then_some(false)
}
