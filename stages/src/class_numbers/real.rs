//! Class numbers of real quadratic fields, in exact integers.
//!
//! The reduced ideals [a, (b + √D)/2] fall into cycles under the continued fraction, one cycle for
//! each ideal class. An ideal is reduced when 0 < b < √D and √D − b < 2a < √D + b.

use crate::arith::primes::divisors;
use crate::fields::real_quadratic::is_discriminant;
use crate::{Result, require};

/// The largest discriminant accepted.
pub const LIMIT: u64 = 10_000_000_000;
/// Below this, trying every divisor is quicker than factoring.
const TRIAL_END: u64 = 1 << 22;

/// The (a, b) of the reduced ideals.
fn reduced_ideals(d: u64) -> Vec<(u64, u64)> {
    let root = d.isqrt();
    let mut ideals = Vec::new();
    for b in (2 - d % 2..=root).step_by(2) {
        let product = (d - b * b) / 4;
        let least = (root - b) / 2 + 1;
        // The ideal with a is reduced exactly when the one with c = product/a is.
        let mut add = |a: u64| {
            ideals.extend([(a, b), (product / a, b)].into_iter().take(if a * a == product {
                1
            } else {
                2
            }))
        };
        if product < TRIAL_END {
            (least..=product.isqrt())
                .filter(|&a| (product as u32).is_multiple_of(a as u32))
                .for_each(&mut add);
        } else {
            divisors(product)
                .into_iter()
                .filter(|&a| a >= least && a * a <= product)
                .for_each(&mut add);
        }
    }
    ideals
}

/// The class number of the real quadratic field of discriminant `d`, in the wide sense.
pub fn class_number(d: u64) -> Result<u64> {
    Ok(cycles(d)?.len() as u64)
}

/// The (a, b) of the reduced ideals, class by class.
pub fn cycles(d: u64) -> Result<Vec<Vec<(u64, u64)>>> {
    require!(
        d <= LIMIT,
        Limit,
        "discriminant {d} is past the limit 10^10 for real quadratic class numbers"
    );
    require!(is_discriminant(d), Invalid, "{d} is not the discriminant of a real quadratic field");
    let root = d.isqrt();
    let mut ideals = reduced_ideals(d);
    ideals.sort_unstable();
    let mut seen = vec![false; ideals.len()];
    let mut cycles = Vec::new();
    for start in 0..ideals.len() {
        let mut at = start;
        let mut cycle = Vec::new();
        while !std::mem::replace(&mut seen[at], true) {
            let (a, b) = ideals[at];
            cycle.push((a, b));
            let next = (d - b * b) / (4 * a);
            let neighbour = (next, root - (root + b) % (2 * next));
            at = ideals.partition_point(|ideal| *ideal < neighbour);
            require!(
                ideals.get(at) == Some(&neighbour),
                Check,
                "a cycle of discriminant {d} leaves the reduced ideals"
            );
        }
        if !cycle.is_empty() {
            cycles.push(cycle);
        }
    }
    Ok(cycles)
}
