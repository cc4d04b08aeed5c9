//! The discrete Fourier transform of any length over a prime field below 2³².
//!
//! Bluestein's identity jk = C(j+k, 2) − C(j, 2) − C(k, 2) turns it into one product of
//! polynomials, and packing the coefficients into a big integer (Kronecker) hands that product to
//! GMP. No roots of 2-power order are needed.

use super::{Modulus, Residues, poly::Polynomials};
use rug::{Integer, integer::Order};

/// Up to this length, evaluating term by term is faster.
const DIRECT: usize = 24;

fn pack(values: impl ExactSizeIterator<Item = u64>, bits: usize) -> Integer {
    let mut words = vec![0u64; values.len() * bits / 64 + 2];
    for (i, value) in values.enumerate() {
        let shifted = u128::from(value) << (i * bits % 64);
        words[i * bits / 64] |= shifted as u64;
        words[i * bits / 64 + 1] |= (shifted >> 64) as u64;
    }
    Integer::from_digits(&words, Order::Lsf)
}

fn unpack(words: &[u64], i: usize, bits: usize) -> u128 {
    let word = |k: usize| u128::from(words.get(i * bits / 64 + k).copied().unwrap_or(0));
    let shift = i * bits % 64;
    ((word(0) | word(1) << 64) >> shift
        | (word(2) << 64) << (64 - shift).min(63) << usize::from(shift == 0))
        & ((1 << bits) - 1)
}

/// root^C(k, 2) for k below `count`.
fn chirp(field: Modulus, root: u64, count: usize) -> Vec<u64> {
    let steps = field.powers(root).take(count);
    steps.scan(1, |value, step| Some(std::mem::replace(value, field.mul(*value, step)))).collect()
}

/// The values Σⱼ aⱼ·root^(jk) for k below the length of `a`. The cost is O(n log n).
pub fn transform(field: Modulus, a: &[u64], root: u64) -> Vec<u64> {
    assert!(field.get() < 1 << 32);
    let n = a.len();
    if n <= DIRECT {
        return field.powers(root).take(n).map(|x| Polynomials(field).eval(a, x)).collect();
    }
    let bits = (n as u128 * field.size().pow(2)).ilog2() as usize + 1;
    let unchirp = chirp(field, field.inv(root), n);
    let left = pack(a.iter().zip(&unchirp).map(|(&x, &c)| field.mul(x, c)).rev(), bits);
    let product =
        (left * pack(chirp(field, root, 2 * n - 1).into_iter(), bits)).to_digits::<u64>(Order::Lsf);
    (0..n)
        .map(|k| field.mul(field.element(unpack(&product, n - 1 + k, bits)), unchirp[k]))
        .collect()
}
