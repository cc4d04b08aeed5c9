//! Counts of multiplications, and the kernel on auxiliary primes found beforehand, for the
//! benchmarks.

use super::{RealField, survivors::by_delta};

/// The multiplications in the products of sines alone, two for each term and prime: a floor on the
/// work of step 1.
pub fn multiplications(field: &RealField, max_order: u64) -> u64 {
    2 * field.degree()
        * by_delta(field, 0..max_order).values().map(|primes| primes.len() as u64).sum::<u64>()
}

/// The same floor for the primes of the least δ, and the kernel's work on them. The box has it
/// compiled here, and not with the caller's lighter optimisation.
pub fn kernel_alone(field: &RealField, max_order: u64) -> Option<(u64, Box<dyn Fn()>)> {
    let (delta, primes) = by_delta(field, 0..max_order).pop_first()?;
    let count = 2 * field.degree() * primes.len() as u64;
    Some((count, field.sieve(delta).kernel_alone(primes)?))
}
