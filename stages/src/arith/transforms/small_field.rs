//! The tuned kernel of [`Residues::fourier`] for a prime field below 2³².
//!
//! Bluestein's identity jk = C(j+k, 2) − C(j, 2) − C(k, 2) turns it into one product of
//! polynomials. The chirp root^C(k, 2) has the period n up to a sign, so the product is modulo xⁿ ∓ 1.
//! No roots of 2-power order are needed in the field.

use super::convolution::{Wrap, product};
use crate::arith::poly::Polynomials;
use crate::arith::{Modulus, Residues};

/// Up to this length, evaluating term by term is faster.
const DIRECT: usize = 100;

/// root^C(k, 2) for `count` values of k from `start` on. Interleaved chains keep the multiplier busy.
fn chirp(field: Modulus, root: u64, start: u64, count: usize) -> Vec<u32> {
    let firsts = [start, start + 1, start + 2, start + 3];
    let mut values = firsts.map(|k| field.pow(root, k * k.saturating_sub(1) / 2));
    let mut steps = firsts.map(|k| field.pow(root, 4 * k + 6));
    let growth = field.pow(root, 16u64);
    let mut all = vec![0; count.next_multiple_of(4)];
    for chunk in all.chunks_exact_mut(4) {
        for ((entry, value), step) in chunk.iter_mut().zip(&mut values).zip(&mut steps) {
            *entry = *value as u32;
            *value = field.reduce(value.wrapping_mul(*step));
            *step = field.reduce(step.wrapping_mul(growth));
        }
    }
    all.truncate(count);
    all
}

/// The values Σⱼ aⱼ·root^(jk) for k below the length n of `a`, where rootⁿ = 1. The cost is O(n log n).
pub fn transform(field: Modulus, mut a: Vec<u64>, root: u64) -> Vec<u64> {
    let n = a.len();
    assert!(field.get() < 1 << 32 && field.pow(root, n as u64) == 1);
    if n <= DIRECT {
        return field.powers(root).take(n).map(|x| Polynomials(field).eval(&a, x)).collect();
    }
    let times = |x: u64, c: u32| field.reduce(x.wrapping_mul(c.into()));
    let inverse_chirp = chirp(field, field.inv(root), 0, n);
    let reversed: Vec<u32> =
        a.iter().zip(&inverse_chirp).rev().map(|(&x, &c)| times(x, c) as u32).collect();
    let has_period = field.pow(root, (n * (n - 1) / 2) as u64) == 1;
    let wrap = if has_period { Wrap::One } else { Wrap::MinusOne };
    let sums = product(field, &reversed, &chirp(field, root, n as u64 - 1, n), wrap);
    for (value, (&sum, &c)) in a.iter_mut().zip(sums.iter().zip(&inverse_chirp)) {
        *value = times(sum.into(), c);
    }
    a
}
