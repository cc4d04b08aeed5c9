//! Counts of multiplications, and the kernel on auxiliary primes found beforehand, for the
//! benchmarks.

use super::RealField;
use super::auxiliary::find_primes;
use super::sieve::by_delta;
use super::strike::Strike;
use crate::arith::lanes::{self, LANES};
use crate::arith::transforms::exponent::radices;

/// The multiplications in the products of sines alone, two for each term and prime: a floor on the
/// work of step 1.
pub fn multiplications(field: &RealField, max_order: u64) -> u64 {
    2 * field.degree()
        * by_delta(field, 0..max_order).values().map(|primes| primes.len() as u64).sum::<u64>()
}

/// The same floor for the primes of the least δ, and the kernel's work on them. The box has it
/// compiled here, and not with the caller's lighter optimisation.
pub fn kernel_alone(field: &RealField, max_order: u64) -> Option<(u64, Box<dyn Fn()>)> {
    let (l, (delta, p)) = (field.l, by_delta(field, 0..max_order).pop_first()?);
    let r = find_primes(&p.iter().map(|p| 2 * l * p).collect::<Vec<_>>())?;
    let buckets = field.buckets(delta);
    let (radices, largest) = (radices(delta, max_order).0, r.iter().copied().max()?);
    let count = 2 * field.degree() * p.len() as u64;
    let work = move || {
        for (p, r) in p.chunks(LANES).zip(r.chunks(LANES)) {
            let strike =
                Strike { l, delta: delta as usize, buckets: &buckets, p, r, radices: &radices };
            std::hint::black_box(lanes::run(largest, strike));
        }
    };
    Some((count, Box::new(work)))
}
