//! That some primes of a real field lie in the group of the generators.
//!
//! A logarithm gives the exponents of the generators, and of the step on the circle. Each power is a product of a few
//! entries of a table. The offsets only steer: the check is that the ideal in the end is exactly O.

use super::Cycle;
use crate::arith::ideals::{Divisor, QuadraticRing, ROUGH};
use crate::arith::parallel;
use crate::arith::primes::is_prime;
use crate::class_groups::certificate::Logarithm;
use crate::{Error, Result, require};
use rug::Integer;

/// No search gives a larger prime.
const LARGEST_PRIME: u64 = 1 << 32;
/// A digit of an exponent has at most this many bits.
const MOST_DIGIT_BITS: u32 = 14;

/// The powers of one divisor.
struct Table {
    digit_bits: u32,
    /// For each place of a digit, the powers for the digits from 1 to half of the base. The inverse gives the others.
    places: Vec<Vec<Divisor>>,
}

impl Table {
    /// A table that is quickest for some number of powers.
    fn new(ring: &QuadraticRing, cycle: &Cycle, uses: usize) -> Self {
        let bits = cycle.order.significant_bits() + 1;
        let products =
            |digit_bits: &u32| bits.div_ceil(*digit_bits) as usize * (uses + (1 << digit_bits) / 2);
        let digit_bits = (2..=MOST_DIGIT_BITS).min_by_key(products).unwrap_or(2);
        let mut bases = vec![cycle.divisor.clone()];
        for _ in 0..bits / digit_bits {
            let mut next = bases[bases.len() - 1].clone();
            for _ in 0..digit_bits {
                next = ring.times(&next, &next);
            }
            bases.push(next);
        }
        let of_place = |place: usize| {
            let base = bases[place].rough();
            let count = 1 << (digit_bits - 1).min(bits - place as u32 * digit_bits);
            let powers = std::iter::successors(Some(base.clone()), |x| Some(ring.times(x, &base)));
            powers.take(count).collect()
        };
        Self { digit_bits, places: parallel::indices(bases.len(), of_place) }
    }

    /// Multiplies by a power whose exponent is from 0 to the order.
    fn multiply(&self, ring: &QuadraticRing, product: &mut Divisor, exponent: &Integer) {
        let base = 1usize << self.digit_bits;
        let mut rest = exponent.clone();
        for powers in &self.places {
            let digit = rest.to_usize_wrapping() % base;
            rest >>= self.digit_bits;
            if digit > base / 2 {
                *product = ring.times(product, &powers[base - digit - 1].inverse());
                rest += 1;
            } else if digit > 0 {
                *product = ring.times(product, &powers[digit - 1]);
            }
        }
    }
}

/// Checks the logarithms, and returns their primes, increasing.
pub fn check(
    ring: &QuadraticRing,
    cycles: &[Cycle],
    step: &Cycle,
    logarithms: &[Logarithm],
) -> Result<Vec<u64>> {
    let primes: Vec<u64> = logarithms.iter().map(|logarithm| logarithm.prime).collect();
    let is_increasing = primes.windows(2).all(|pair| pair[0] < pair[1]);
    require!(is_increasing, Check, "the primes of the logarithms are not in increasing order");
    let cycles: Vec<&Cycle> = cycles.iter().chain([step]).collect();
    let tables: Vec<Table> =
        cycles.iter().map(|cycle| Table::new(ring, cycle, primes.len())).collect();
    parallel::try_each(logarithms, |Logarithm { prime, exponents }| {
        let fault = || Error::Check(format!("the logarithm of {prime} fails"));
        let is_in_range = |(exponent, cycle): (&Integer, &&Cycle)| {
            (&Integer::ZERO..&cycle.order).contains(&exponent)
        };
        let is_sound = *prime < LARGEST_PRIME
            && is_prime(*prime)
            && exponents.len() == cycles.len()
            && exponents.iter().map(|exponent| &exponent.0).zip(&cycles).all(is_in_range);
        if !is_sound {
            return Err(fault());
        }
        let mut product = ring.prime(*prime, ROUGH).ok_or_else(fault)?.inverse();
        for (table, exponent) in tables.iter().zip(exponents) {
            table.multiply(ring, &mut product, &exponent.0);
        }
        // A product with O brings the offset near to 0, also if every exponent was 0.
        let product = ring.times(&product, &ring.on_circle(rug::Float::new(ROUGH)));
        if product.ideal.is_one() { Ok(()) } else { Err(fault()) }
    })?;
    Ok(primes)
}
