//! The values L(1 − k, χ) of all fields below a bound, by products of power series.

use super::cohen::in_products;
use crate::Result;
use crate::arith::primes::p_part;
use crate::arith::transforms::convolution::series_product;
use crate::arith::{Modulus, Residues};
use rug::Integer;

/// The powers of θ and F that Cohen's series are made of, modulo the largest power of p below 2³².
pub struct Series {
    p: u64,
    ring: Modulus,
    theta_fourth: Vec<u32>,
    odd_sums: Vec<u32>,
    /// θ³·Fᵇ for b = 0, 1, ….
    terms: Vec<Vec<u32>>,
}

/// Some coefficients of one series.
pub struct Values {
    pub values: Vec<u32>,
    /// They are right modulo p to this power.
    pub precision: u32,
}

impl Series {
    pub fn new(p: u64, length: usize) -> Self {
        let ring = Modulus::new(p.pow(u64::from(u32::MAX).ilog(p)));
        let mut theta = vec![0; length];
        let mut theta_squared = vec![0; length];
        let mut odd_sums = vec![0u32; length];
        let squares = || (0..).map(|s: usize| (s * s, if s == 0 { 1 } else { 2 }));
        for (x, weight) in squares().take_while(|&(x, _)| x < length) {
            theta[x] = weight;
            for (y, other) in squares().take_while(|&(y, _)| x + y < length) {
                theta_squared[x + y] += weight * other;
            }
        }
        // Each pair of odd divisors a ≤ b. The sums stay below the modulus.
        for a in (1..=length.isqrt()).step_by(2) {
            let multiples = odd_sums.iter_mut().skip(a * a).step_by(2 * a).zip((a..).step_by(2));
            for (sum, b) in multiples {
                *sum += if a == b { a } else { a + b } as u32;
            }
        }
        // Jacobi: θ⁴ has 8 times the sum of the odd divisors at odd n, and 24 times at even n.
        let of_four_squares = |n: usize| {
            ring.reduce(
                u64::from(odd_sums[n >> n.trailing_zeros()]) * if n % 2 == 1 { 8 } else { 24 },
            ) as u32
        };
        let theta_fourth = [1].into_iter().chain((1..length).map(of_four_squares)).collect();
        for sum in odd_sums.iter_mut() {
            *sum = ring.reduce((*sum).into()) as u32;
        }
        Self {
            p,
            ring,
            theta_fourth,
            odd_sums,
            terms: vec![series_product(ring, &theta, &theta_squared)],
        }
    }

    /// How many more products the series of weight k + ½ takes.
    pub fn products(&self, k: u32) -> usize {
        k as usize / 2 + (k as usize / 2 + 1).saturating_sub(self.terms.len())
    }

    /// Its coefficients at some indices, by Horner's rule in θ⁴.
    pub fn values(&mut self, k: u32, indices: impl Iterator<Item = u64>) -> Result<Values> {
        let ring = self.ring;
        let identity = in_products(k)?;
        let residue = |x: &Integer| ring.signed(Integer::from(x % ring.get()).to_i128_wrapping());
        let mut sum = vec![0; self.odd_sums.len()];
        for (b, numerator) in identity.numerators.iter().enumerate() {
            if b == self.terms.len() {
                self.terms.push(series_product(ring, &self.terms[b - 1], &self.odd_sums));
            }
            if b > 0 {
                sum = series_product(ring, &sum, &self.theta_fourth);
            }
            let scale = residue(numerator);
            for (x, &y) in sum.iter_mut().zip(&self.terms[b]) {
                *x = ring.reduce(u64::from(*x) + scale * u64::from(y)) as u32;
            }
        }
        // The constant term can have p in its denominator.
        let lost = p_part(residue(&identity.denominator), self.p);
        let inverse = ring.inv(residue(&(identity.denominator.clone() / lost)));
        let value = |index: u64| ring.mul(u64::from(sum[index as usize]) / lost, inverse) as u32;
        Ok(Values {
            values: indices.map(value).collect(),
            precision: (ring.get() / lost).ilog(self.p),
        })
    }
}
