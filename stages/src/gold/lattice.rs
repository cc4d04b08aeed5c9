//! For each split prime p, an element δ = (t + y√D)/2 of norm ap in a reduced ideal of norm a, with
//! t, y > 0.
//!
//! In a wide window it is cheaper to walk all lattice points of each ideal and look their values up
//! in the sieve, at a few cycles a point, than to take a square root and reduce a form for each
//! prime.

use super::kernel::{Point, Points};
use crate::arith::{Form, FundamentalDiscriminant, Modulus, Prime, primes::Sieve};
use std::ops::Range;

/// Points are handed over once there are this many.
const BATCH: usize = 2048;
/// With more rows of the lattice than this for each prime, a square root for each is cheaper.
const ROWS_A_PRIME: u64 = 20;
/// From this length on, skipping multiples of 3 repays its set-up.
const LONG_ROW: i64 = 48;

/// Whether the walk beats [`locate`]: a row of the lattice costs about as much as 1/20 of a prime.
pub(super) fn is_cheaper<'a>(
    d: FundamentalDiscriminant,
    forms: impl Iterator<Item = &'a Form>,
    window: &Range<u64>,
) -> bool {
    let rows: u64 = forms.map(|form| (4 * form.a as u64 * window.end / d.size()).isqrt()).sum();
    rows < ROWS_A_PRIME * window.end.saturating_sub(window.start)
        / u64::from(window.end.max(2).ilog2())
}

/// The least t ≥ 1 with t² ≥ x, for x below 2⁶⁰.
#[inline]
fn root_above(x: i64) -> i64 {
    // The square root in doubles is off by less than one.
    let guess = ((x.max(1) as f64).sqrt() as i64).max(1);
    guess.wrapping_add(i64::from(guess.wrapping_mul(guess) < x))
}

/// Walks `steps` points along a row, keeps the states of those that are prime, and returns how many
/// there were.
///
/// A state has the bit index of the value in its upper half and t in its lower half, so one
/// addition moves both, and no branch depends on the sieve.
#[inline(never)]
fn run(
    bits: &[u64],
    kept: &mut [u64],
    [mut state, mut step, bend]: [u64; 3],
    steps: usize,
) -> usize {
    let mut count = 0usize;
    for _ in 0..steps {
        kept[count] = state;
        count =
            count.wrapping_add((bits[(state >> 38) as usize] >> (state >> 32 & 63) & 1) as usize);
        state = state.wrapping_add(step);
        step = step.wrapping_add(bend);
    }
    count
}

/// Calls `found` on the points of one ideal whose value is a prime of the window, which is shorter
/// than 2³².
pub(super) fn walk(
    d: FundamentalDiscriminant,
    form: Form,
    window: &Range<u64>,
    sieve: &Sieve,
    mut found: impl FnMut(&Points),
) {
    let a = form.a as i64;
    let b = form.b as i64;
    let c = form.c as i64;
    let low = 4 * a * window.start as i64;
    let high = 4 * a * window.end as i64;
    let size = d.size() as i64;
    let mut points = Points::default();
    let mut kept = Vec::new();
    let columns = Modulus::new(2 * a as u64);
    for y in (1i64..).take_while(|&y| size * y * y < high) {
        // The point (x, y) has t = 2ax + by and value (t² + |D|y²)/4a. Adding 2ay keeps the
        // numerator positive.
        let column = |bound: i64| {
            columns
                .div_rem((root_above(bound - size * y * y) + (2 * a - b) * y + 2 * a - 1) as u64)
                .0 as i64
                - y
        };
        let first = column(low);
        let end = column(high);
        let linear = b * y;
        let constant = c * y * y;
        let value = |x: i64| {
            a.wrapping_mul(x).wrapping_add(linear).wrapping_mul(x).wrapping_add(constant) as u64
        };
        // Step over the even values, and in a long row over the multiples of 3 too.
        let long = end - first > LONG_ROW;
        let length = (end - first) as usize;
        let stride = if long { 6 } else { 2 };
        kept.resize(kept.len().max(length + 1), 0);
        let mut count = 0;
        for start in first..end.min(first + stride) {
            let here = value(start);
            if here % 2 == 1 && !(long && here.is_multiple_of(3) && window.start > 3) {
                let state = (here - sieve.first) << 31 | (2 * a * start + linear) as u64;
                let step = (value(start + stride) - here) << 31 | (2 * a * stride) as u64;
                let steps = if long { (end - start + 5) / 6 } else { (end - start + 1) / 2 };
                count += run(
                    &sieve.bits,
                    &mut kept[count..],
                    [state, step, ((a * stride * stride) as u64) << 32],
                    steps as usize,
                );
            }
        }
        let origin = sieve.first;
        points.p.extend(kept[..count].iter().map(|&state| origin.wrapping_add(state >> 32 << 1)));
        points.t.extend(kept[..count].iter().map(|&state| state as u32));
        points.y.resize(points.p.len(), y as u32);
        if points.p.len() >= BATCH {
            found(&points);
            points.clear();
        }
    }
    if !points.p.is_empty() {
        found(&points);
    }
}

/// The point of one prime, if it splits, by a square root and a reduction. The form is reduced up
/// to conjugation.
pub(super) fn locate(d: FundamentalDiscriminant, p: u64) -> Option<(Form, Point)> {
    let (reduced, v) = Form::split_prime(d, Prime::new(p).ok()?)?.reduce();
    // v lies in the conjugate of the reduced ideal; changing one sign conjugates it again.
    let form = if (v.t < 0) == (v.y < 0) { reduced.conjugate() } else { reduced };
    Some((form, Point { p, t: v.t.unsigned_abs() as u32, y: v.y.unsigned_abs() as u32 }))
}
