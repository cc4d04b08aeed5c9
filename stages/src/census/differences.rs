//! λ from values of the L-function.
//!
//! For k = 1 + j(p − 1), the number (1 − χ(p)·p^(k−1))·L(1 − k, χ) is the value of the Iwasawa
//! power series at Tⱼ = (1 + p)^(1−k) − 1. Its divided difference at T₀, …, Tⱼ is its j-th
//! coefficient modulo p, so λ is the first j at which that is a unit.

use crate::arith::{Modulus, Residues};
use rug::{Integer, Rational, ops::Pow};

/// The j-th divided difference, times a power of p.
pub struct Difference {
    ring: Modulus,
    weights: Vec<u64>,
    /// p^(k−1) for each value.
    euler: Vec<u64>,
}

/// The exponent of the power of p modulo which the j-th difference needs the values.
pub fn precision(p: u64, j: usize) -> u32 {
    j as u32 + Integer::from(Integer::factorial(j as u32)).remove_factor(&p.into()).1 + 1
}

/// The k of the j-th value.
pub fn weight(p: u64, j: usize) -> u32 {
    1 + j as u32 * (p as u32 - 1)
}

impl Difference {
    /// None if the precision passes a word.
    pub fn new(p: u64, j: usize) -> Option<Self> {
        let ring = Modulus::new(p.checked_pow(precision(p, j)).filter(|&power| power < 1 << 62)?);
        let points: Vec<Rational> =
            (0..=j).map(|i| Rational::from((1, 1 + p)).pow(weight(p, i) - 1)).collect();
        let reduce = |x: &Integer| ring.signed(Integer::from(x % ring.get()).to_i128_wrapping());
        let of_point = |point: &Rational| {
            let product: Rational = points
                .iter()
                .filter(|other| *other != point)
                .map(|other| point.clone() - other)
                .product();
            let fraction = product.recip() * (ring.get() / p);
            ring.mul(reduce(fraction.numer()), ring.inv(reduce(fraction.denom())))
        };
        let euler = (0..=j).map(|i| ring.pow(ring.reduce(p), weight(p, i) - 1)).collect();
        Some(Self { ring, weights: points.iter().map(of_point).collect(), euler })
    }

    /// Whether it is a unit, given χ(p) and the values L(1 − k, χ) from k = 1 on.
    pub fn is_unit(&self, splitting: i32, values: &[u64]) -> bool {
        let ring = self.ring;
        let term = |((&value, &weight), &euler): ((&u64, &u64), &u64)| {
            let factor = ring.sub(ring.one(), ring.mul(ring.signed(splitting.into()), euler));
            ring.mul(ring.mul(ring.reduce(value), weight), factor)
        };
        values
            .iter()
            .zip(&self.weights)
            .zip(&self.euler)
            .map(term)
            .fold(0, |sum, term| ring.add(sum, term))
            != 0
    }
}
