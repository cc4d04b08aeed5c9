//! For each split prime p, an element δ = (t + y√D)/2 of norm ap in a reduced ideal of norm a, with t, y > 0.
//!
//! In a wide window it is cheaper to walk all lattice points of each ideal and look their values up in the sieve,
//! at a few cycles a point, than to take a square root and reduce a form for each prime.

use super::kernel::Point;
use crate::arith::{Form, FundamentalDiscriminant, Prime, primes::Sieve};
use std::ops::Range;

/// Points are handed over once there are this many.
const BATCH: usize = 2048;

/// Whether the walk beats [`locate`]: a row of the lattice costs about as much as 1/20 of a prime.
pub(super) fn is_cheaper<'a>(
    d: FundamentalDiscriminant,
    forms: impl Iterator<Item = &'a Form>,
    window: &Range<u64>,
) -> bool {
    let rows: u64 = forms.map(|form| (4 * form.a as u64 * window.end / d.size()).isqrt()).sum();
    rows < 20 * window.end.saturating_sub(window.start) / u64::from(window.end.max(2).ilog2())
}

/// The least t ≥ 1 with t² ≥ x.
fn root_above(x: u64) -> u64 {
    let guess = (x as f64).sqrt() as u64;
    (guess.max(2) - 1..).find(|t| t * t >= x).unwrap_or(guess)
}

/// Calls `found` on the points of one ideal whose value is a prime of the window.
pub(super) fn walk(
    d: FundamentalDiscriminant,
    form: Form,
    window: &Range<u64>,
    sieve: &Sieve,
    mut found: impl FnMut(&[Point]),
) {
    let (a, b, c) = (form.a as i64, form.b as i64, form.c as i64);
    let (low, high) = (4 * a as u64 * window.start, 4 * a as u64 * window.end);
    let (mut points, mut kept) = (Vec::with_capacity(2 * BATCH), Vec::new());
    for y in (1i64..).take_while(|&y| d.size() * ((y * y) as u64) < high) {
        // The point (x, y) has t = 2ax + by and value (t² + |D|y²)/4a.
        let base = d.size() * (y * y) as u64;
        let column = |bound: u64| (root_above(bound.saturating_sub(base)) as i64 - b * y + 2 * a - 1).div_euclid(2 * a);
        let (first, end) = (column(low), column(high));
        let value = |x: i64| a.wrapping_mul(x).wrapping_add(b * y).wrapping_mul(x).wrapping_add(c * y * y) as u64;
        // Step over the even values, and in a long row over the multiples of 3 too.
        let stride = if end - first > 48 { 6 } else { 2 };
        kept.resize(kept.len().max((end - first + 1) as usize), 0);
        let mut count = 0usize;
        for start in (first..end).take(stride as usize) {
            let residue = value(start) % 6;
            if residue.is_multiple_of(2) || (stride == 6 && residue == 3 && window.start > 3) {
                continue;
            }
            // Bit indices and their differences; no branch depends on the sieve.
            let mut index = (value(start) - sieve.first) / 2;
            let mut step = (value(start + stride) - value(start)) / 2;
            let (mut x, bend) = (start, (a * stride * stride) as u64);
            while x < end {
                kept[count] = x;
                count = count.wrapping_add((sieve.bits[(index / 64) as usize] >> (index % 64) & 1) as usize);
                (index, step, x) = (index.wrapping_add(step), step.wrapping_add(bend), x.wrapping_add(stride));
            }
        }
        points.extend(kept[..count].iter().map(|&x| Point { p: value(x), t: (2 * a * x + b * y) as u64, y: y as u64 }));
        if points.len() >= BATCH {
            let whole = points.len() / BATCH * BATCH;
            found(&points[..whole]);
            points.drain(..whole);
        }
    }
    if !points.is_empty() {
        found(&points);
    }
}

/// The point of one prime, if it splits, by a square root and a reduction. The form is reduced up to conjugation.
pub(super) fn locate(d: FundamentalDiscriminant, p: u64) -> Option<(Form, Point)> {
    let (reduced, v) = Form::split_prime(d, Prime::new(p).ok()?)?.reduce();
    // v lies in the conjugate of the reduced ideal; changing one sign conjugates it again.
    let form = if (v.t < 0) == (v.y < 0) { reduced.conjugate() } else { reduced };
    Some((form, Point { p, t: v.t.unsigned_abs() as u64, y: v.y.unsigned_abs() as u64 }))
}
