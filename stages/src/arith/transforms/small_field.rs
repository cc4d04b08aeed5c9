//! The tuned kernel of [`Residues::fourier`] for a prime field below 2³².
//!
//! Bluestein's identity jk = C(j+k, 2) − C(j, 2) − C(k, 2) turns it into one product of
//! polynomials. No roots of 2-power order are needed in the field.

use super::convolution::Product;
use crate::arith::poly::Polynomials;
use crate::arith::{Modulus, Residues};

/// Up to this length, evaluating term by term is faster.
const DIRECT: usize = 100;

/// root^C(k, 2) for k = 0, 1, …. Four interleaved chains keep the multiplier busy.
fn chirp(field: Modulus, root: u64) -> impl Iterator<Item = u64> {
    let mut values = [0u64, 0, 1, 3].map(|e| field.pow(root, e));
    let mut steps = [6u64, 10, 14, 18].map(|e| field.pow(root, e));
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
    let first = || a.iter().rev().copied();
    let second = || chirp(field, root).take(2 * n - 1);
    let length = (2 * n - 1).next_power_of_two();
    let mut values =
        Product { modulus: field, length, first, second, terms: n, wanted: n - 1..2 * n - 1 }
            .coefficients();
    unchirp(&mut values);
    values
}
