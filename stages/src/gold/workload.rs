//! The kernel on points found beforehand, for the benchmarks.

use super::kernel::{Points, multiplications};
use super::{GoldField, lattice};
use crate::arith::primes::Sieve;
use std::ops::Range;

/// A floor on the multiplications, and the work itself, which returns the hits. The window must
/// start above √|D|.
pub fn kernel_alone(fields: &[GoldField], window: Range<u64>) -> (u64, impl Fn() -> Vec<u64>) {
    let sieve = Sieve::new(window.clone());
    let mut batches = Vec::<(_, Points)>::new();
    for field in fields {
        for &form in field.classes.keys() {
            lattice::walk(field.d, form, &window, &sieve, |points| {
                batches.push((field.class(form), points.clone()))
            });
        }
    }
    let count = batches.iter().flat_map(|(_, points)| &points.p).map(|&p| multiplications(p)).sum();
    (count, move || {
        let mut hits = Vec::new();
        for (class, points) in batches.iter() {
            class.test(points, &mut hits);
        }
        hits
    })
}
