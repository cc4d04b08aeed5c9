//! Class numbers of real quadratic fields, in exact integers.
//!
//! The reduced ideals [a, (b + √D)/2] fall into cycles under the continued fraction, one cycle for
//! each ideal class. An ideal is reduced when 0 < b < √D and √D − b < 2a < √D + b.

use crate::arith::primes::{divisors, factorize};
use crate::{Result, require};

/// The largest discriminant accepted.
pub const LIMIT: u64 = 10_000_000_000;

/// The discriminant of Q(√m), for m ≥ 1.
pub fn discriminant_of(m: u64) -> u64 {
    let core: u64 = factorize(m).iter().filter(|(_, e)| e % 2 == 1).map(|(q, _)| q).product();
    if core % 4 == 1 { core } else { 4 * core }
}

/// Whether `d` is the discriminant of a real quadratic field.
pub fn is_discriminant(d: u64) -> bool {
    d > 1 && d < 1 << 60 && discriminant_of(d) == d
}

/// Refuses a number that is no such discriminant, and says what was probably meant.
pub fn check_discriminant(d: i64) -> Result<()> {
    let size = d.unsigned_abs();
    require!(size < 1 << 60, Limit, "discriminant {d} is past every limit");
    require!(
        size.isqrt().pow(2) != size,
        Invalid,
        "{size} is a square, so it gives no real quadratic field"
    );
    let meant = discriminant_of(size);
    require!(
        d > 0,
        Invalid,
        "discriminant {d} is negative, so its field is imaginary; the real field Q(√{size}) has \
         discriminant {meant}"
    );
    require!(
        meant == size,
        Invalid,
        "discriminant {d} is not fundamental: Q(√{size}) has discriminant {meant}"
    );
    Ok(())
}

/// The (a, b) of the reduced ideals.
fn reduced_ideals(d: u64) -> Vec<(u64, u64)> {
    let (root, mut ideals) = (d.isqrt(), Vec::new());
    for b in (2 - d % 2..=root).step_by(2) {
        let (product, least) = ((d - b * b) / 4, (root - b) / 2 + 1);
        // The ideal with a is reduced exactly when the one with c = product/a is.
        let mut add = |a: u64| {
            ideals.extend([(a, b), (product / a, b)].into_iter().take(if a * a == product {
                1
            } else {
                2
            }))
        };
        if product < 1 << 22 {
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
    let (root, mut ideals) = (d.isqrt(), reduced_ideals(d));
    ideals.sort_unstable();
    let (mut seen, mut cycles) = (vec![false; ideals.len()], Vec::new());
    for start in 0..ideals.len() {
        let (mut at, mut cycle) = (start, Vec::new());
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
        cycles.extend((!cycle.is_empty()).then_some(cycle));
    }
    Ok(cycles)
}
