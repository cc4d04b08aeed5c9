//! The tuned kernel of [`Residues::fourier`] for a prime field below 2³².
//!
//! Bluestein's identity jk = C(j+k, 2) − C(j, 2) − C(k, 2) turns it into one product of
//! polynomials. No roots of 2-power order are needed in the field.

use super::convolution::Product;
use crate::arith::poly::Polynomials;
use crate::arith::{Modulus, Residues};

/// Up to this length, evaluating term by term is faster.
const DIRECT: usize = 100;

fn chirp(field: Modulus, root: u64) -> impl Iterator<Item = u64> {
    chirp_from(field, root, 0)
}

/// root^C(k, 2) for k from `start` on. Four interleaved chains keep the multiplier busy.
fn chirp_from(field: Modulus, root: u64, start: u64) -> impl Iterator<Item = u64> {
    let firsts = [start, start + 1, start + 2, start + 3];
    let mut values = firsts.map(|k| field.pow(root, k * k.saturating_sub(1) / 2));
    let mut steps = firsts.map(|k| field.pow(root, 4 * k + 6));
    let growth = field.pow(root, 16u64);
    (0..usize::MAX).map(move |k| {
        let value = values[k % 4];
        let step = steps[k % 4];
        values[k % 4] = field.reduce(value.wrapping_mul(step));
        steps[k % 4] = field.reduce(step.wrapping_mul(growth));
        value
    })
}

/// The values Σⱼ aⱼ·root^(jk) for k below the length of `a`. The cost is O(n log n).
pub fn transform(field: Modulus, mut a: Vec<u64>, root: u64) -> Vec<u64> {
    assert!(field.get() < 1 << 32);
    let n = a.len();
    if n <= DIRECT {
        return field.powers(root).take(n).map(|x| Polynomials(field).eval(&a, x)).collect();
    }
    let unchirp = |values: &mut [u64]| {
        for (x, c) in values.iter_mut().zip(chirp(field, field.inv(root))) {
            *x = field.reduce(x.wrapping_mul(c));
        }
    };
    unchirp(&mut a);
    let whole = (2 * n - 1).next_power_of_two();
    // This is the number of terms of the chirp that half the length wraps round. If they are few, a short product mends that.
    let wrapped = 2 * n - 1 - whole / 2;
    let length = if wrapped <= whole / 8 { whole / 2 } else { whole };
    let first = || a.iter().rev().copied();
    let second = || chirp(field, root).take(length.min(2 * n - 1));
    let mut values =
        Product { modulus: field, length, first, second, terms: n, wanted: n - 1..2 * n - 1 }
            .coefficients();
    if length < whole {
        let first = || a.iter().rev().take(wrapped).copied();
        let missed = || chirp_from(field, root, length as u64).zip(chirp(field, root));
        let second = || missed().take(wrapped).map(|(right, taken)| field.sub(right, taken));
        let length = (2 * wrapped).next_power_of_two().max(16);
        let mending =
            Product { modulus: field, length, first, second, terms: wrapped, wanted: 0..wrapped };
        for (value, correction) in values[n - wrapped..].iter_mut().zip(mending.coefficients()) {
            *value = field.add(*value, correction);
        }
    }
    unchirp(&mut values);
    values
}
