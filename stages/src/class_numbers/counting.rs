//! Class numbers of imaginary quadratic fields by counting reduced forms: one field, or a window.

use crate::arith::factor::values::Siever;
use crate::arith::parallel;
use rayon::prelude::*;
use std::ops::Range;

/// Measured: one field costs about this times √|D|, in the units of a walk over all forms.
pub const COST_OF_ONE_FIELD: f64 = 25.0;
/// A longer window of counts would take over 4 GB.
pub const LONGEST_COUNT: f64 = 1e9;

/// Whether some increasing sizes are so near together that their whole window is best counted.
pub fn is_dense(sizes: &[u64]) -> bool {
    let Some((&first, &last)) = sizes.first().zip(sizes.last()) else { return false };
    let span = (last - first) as f64;
    let root = (last as f64).sqrt();
    last as f64 / 4.0 + span * root / 4.0 < COST_OF_ONE_FIELD * sizes.len() as f64 * root
        && span < LONGEST_COUNT
}

/// The class numbers of some fields, by the increasing sizes of their discriminants.
pub fn class_numbers(sizes: &[u64]) -> Vec<u64> {
    let Some((&first, &last)) = sizes.first().zip(sizes.last()) else { return Vec::new() };
    if is_dense(sizes) {
        let counts = counts(first..last + 1);
        return sizes.iter().map(|size| counts[(size - first) as usize].into()).collect();
    }
    let siever = Siever::new(last + last / 3, sizes.len());
    parallel::map(sizes, |&size| class_number(size, &siever))
}

/// The class number of the fundamental discriminant −size, in about √size steps: for each b, the
/// divisors a of (size + b²)/4. The siever must reach 4·size/3.
pub fn class_number(size: u64, siever: &Siever) -> u64 {
    crate::budget::spend(50 * (size / 3).isqrt());
    let last = (size / 3).isqrt();
    let factored = siever.factor(size, 1, last as usize + 1);
    let mut divisors = Vec::new();
    let mut count = 0;
    for b in (size % 2..=last).step_by(2) {
        let product = (size + b * b) / 4;
        let root = product.isqrt();
        divisors.clear();
        divisors.push(1);
        for (q, exponent) in factored.primes(b as usize).chain([(2, product.trailing_zeros())]) {
            let mut from = 0;
            for _ in 0..exponent {
                let until = divisors.len();
                for i in from..until {
                    let multiple = q.saturating_mul(divisors[i]);
                    if multiple <= root {
                        divisors.push(multiple);
                    }
                }
                from = until;
            }
        }
        // The form (a, −b, c) is reduced too, unless b = 0, b = a or c = a.
        let twins = |&a: &u64| {
            if a < b {
                0
            } else if b == 0 || a == b || a * a == product {
                1
            } else {
                2
            }
        };
        count += divisors.iter().map(twins).sum::<u64>();
    }
    count
}

/// For each size in a window, the number of reduced forms of discriminant −size.
pub fn counts(window: Range<u64>) -> Vec<u32> {
    crate::budget::spend((window.end - window.start) * window.end.isqrt() / 4 + window.end / 4);
    // A block stays in the cache, and is long enough to repay the walk over a and b.
    let length = (window.end.isqrt() as usize * 40).clamp(1 << 13, 1 << 18);
    let mut counts = vec![0u32; (window.end - window.start) as usize];
    counts.par_chunks_mut(length).enumerate().for_each(|(index, block)| {
        let start = window.start as usize + index * length;
        for a in 1..=((start + block.len()) / 3).isqrt() {
            // The place of the first form from the start on, which moves down as b grows.
            let step = 4 * a;
            let mut offset = (4 * a - start % (4 * a)) % (4 * a);
            for b in 0..=a {
                let least = 4 * a * a - b * b;
                let twins = if b == 0 || b == a { 1 } else { 2 };
                let mut at = offset;
                if least >= start {
                    if let Some(count) = block.get_mut(least - start) {
                        *count += 1;
                    }
                    at = least - start + step;
                }
                while let Some(count) = block.get_mut(at) {
                    *count = count.wrapping_add(twins);
                    at = at.wrapping_add(step);
                }
                offset = if offset > 2 * b { offset } else { offset + step } - (2 * b + 1);
            }
        }
    });
    counts
}
