//! The class group of an imaginary quadratic field by baby steps and giant steps (Shanks, 1971), given a bound
//! on its order h that is below 2h.
//!
//! By genus theory, h is 2^(t−1) times the order of the group of squares, where t primes divide D. The orders of some
//! squares so give a divisor of h, and a divisor above half of the bound is h itself. That succeeds if the squares form a
//! cyclic group, as they do in about 19 fields of 20.

use super::ideal::{Discriminant, Ideal, Numbers};
use crate::arith::primes::{factorize, is_prime};
use crate::budget;
use rug::Integer;

/// The number of primes that are tried. They miss a part of a cyclic group with a chance of about 2⁻¹².
const MOST_PRIMES: usize = 12;
/// The work of one step.
const STEP_COST: u64 = 120;

/// The order of a class, if that is at most a bound.
fn order(field: Discriminant, class: Ideal, bound: u64) -> Option<u64> {
    let stride = bound.isqrt() + 1;
    budget::spend(2 * stride * STEP_COST);
    let mut exponents = Numbers::with_capacity_and_hasher(stride as usize, Default::default());
    let mut power = field.one();
    for exponent in 0..stride {
        if exponents.insert(power, exponent as usize).is_some() {
            return Some(exponent);
        }
        power = field.times(power, class);
    }
    let giant = power;
    for strides in 1..=stride {
        if let Some(&exponent) = exponents.get(&power) {
            return Some(strides * stride - exponent as u64);
        }
        power = field.times(power, giant);
    }
    None
}

/// The invariant factors for the discriminant −size, unless no divisor of h above half of the bound is found.
pub fn structure(size: u64, bound: u64) -> Option<Vec<Integer>> {
    let field = Discriminant::new(-(size as i64));
    let two_rank = factorize(size).len() - 1;
    let genera = 1 << two_rank;
    // This is the exponent of the group of the squares so far.
    let mut exponent = 1;
    let split = (2..).filter(|&p| is_prime(p) && !size.is_multiple_of(p));
    for prime in split.filter_map(|p| field.prime(p)).take(MOST_PRIMES) {
        exponent *= order(field, field.power(prime, 2 * exponent), bound / (genera * exponent))?;
        if 2 * genera * exponent > bound {
            let orders = std::iter::repeat_n(2, two_rank.saturating_sub(1));
            let first = if two_rank > 0 { 2 * exponent } else { exponent };
            return Some([first].into_iter().chain(orders).map(Integer::from).collect());
        }
    }
    None
}
