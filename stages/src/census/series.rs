//! The values L(1 − k, χ) of all fields below a bound, by products of power series.
//!
//! Cohen's series lies in Kohnen's space, so it is f(4z)·δ₃ + g(4z)·δ₅ with f and g of level 1. Only the
//! indices 0 and 3 modulo 4 occur, so a weight takes four products, each of a quarter of the length.

use super::cohen::{Monomial, in_products, monomials};
use crate::Result;
use crate::arith::primes::p_part;
use crate::arith::transforms::convolution::series_product;
use crate::arith::{Modulus, Residues};
use rug::Integer;
use std::collections::HashMap;

/// A form of Kohnen's space: its coefficients at 4n, and those at 4n + 3.
type Quarters = [Vec<u32>; 2];

/// The forms that Cohen's series are made of, modulo the largest power of p below 2³².
pub struct Series {
    p: u64,
    ring: Modulus,
    /// δ₃ and δ₅.
    generators: [Quarters; 2],
    monomials: HashMap<Monomial, Vec<u32>>,
}

/// Some coefficients of one series.
pub struct Values {
    pub values: Vec<u32>,
    /// They are right modulo p to this power.
    pub precision: u32,
}

/// The Eisenstein series 1 + factor·Σ σ_(weight−1)(n)·qⁿ.
fn eisenstein(ring: Modulus, weight: u32, factor: i128, length: usize) -> Vec<u32> {
    let factor = ring.signed(factor);
    let powers: Vec<u64> =
        (0..length as u64).map(|d| ring.pow(ring.reduce(d), weight - 1)).collect();
    let mut sums = vec![0u64; length];
    // Each pair of divisors a ≤ b.
    for a in 1..=length.isqrt() {
        for (sum, b) in sums.iter_mut().skip(a * a).step_by(a).zip(a..) {
            *sum += if a == b { powers[a] } else { powers[a] + powers[b] };
        }
    }
    let higher = sums[1..].iter().map(|&sum| ring.mul(ring.reduce(sum), factor) as u32);
    [1].into_iter().chain(higher).collect()
}

/// δ₃ = θ³·(θ⁴ − 14F), where F has the sum of the divisors at each odd n.
fn first_generator(ring: Modulus, length: usize) -> Vec<u32> {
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
    // Each pair of odd divisors a ≤ b.
    for a in (1..=length.isqrt()).step_by(2) {
        let multiples = odd_sums.iter_mut().skip(a * a).step_by(2 * a).zip((a..).step_by(2));
        for (sum, b) in multiples {
            *sum += if a == b { a } else { a + b } as u32;
        }
    }
    // Jacobi: θ⁴ has 8 times the sum of the odd divisors at odd n, and 24 times at even n.
    let at = |n: usize| {
        let factor = if n % 2 == 1 { 8 - 14 } else { 24 };
        ring.signed(i128::from(odd_sums[n >> n.trailing_zeros()]) * factor) as u32
    };
    let of_weight_two: Vec<u32> = [1].into_iter().chain((1..length).map(at)).collect();
    series_product(ring, &series_product(ring, &theta, &theta_squared), &of_weight_two)
}

impl Series {
    pub fn new(p: u64, length: usize) -> Self {
        let ring = Modulus::new(p.pow(u64::from(u32::MAX).ilog(p)));
        let quarter = length.div_ceil(4);
        let whole = first_generator(ring, 4 * quarter);
        let first: Quarters =
            [0, 3].map(|start| whole[start..].iter().step_by(4).copied().collect());
        // Serre's derivative: δ₅ = 7·E₂(4z)·δ₃ − 6q·dδ₃/dq.
        let of_weight_two = eisenstein(ring, 2, -24, quarter);
        let second = [(&first[0], 0), (&first[1], 3)].map(|(part, start)| {
            let product = series_product(ring, &of_weight_two, part);
            let terms = product.iter().zip(part).zip((start..).step_by(4));
            let derivative = |((&x, &c), n): ((&u32, &u32), i128)| {
                ring.signed(7 * i128::from(x) - 6 * n * i128::from(c)) as u32
            };
            terms.map(derivative).collect()
        });
        let mut one = vec![0; quarter];
        one[0] = 1;
        let monomials = HashMap::from([
            (Monomial { a: 0, b: 0 }, one),
            (Monomial { a: 1, b: 0 }, eisenstein(ring, 4, 240, quarter)),
            (Monomial { a: 0, b: 1 }, eisenstein(ring, 6, -504, quarter)),
        ]);
        Self { p, ring, generators: [first, second], monomials }
    }

    fn monomial(&mut self, monomial: Monomial) -> &[u32] {
        if !self.monomials.contains_key(&monomial) {
            let Monomial { a, b } = monomial;
            let factor = if a > 0 { Monomial { a: 1, b: 0 } } else { Monomial { a: 0, b: 1 } };
            let rest = Monomial { a: a - factor.a, b: b - factor.b };
            self.monomial(rest);
            let product =
                series_product(self.ring, &self.monomials[&rest], &self.monomials[&factor]);
            self.monomials.insert(monomial, product);
        }
        &self.monomials[&monomial]
    }

    /// The coefficients of the series of weight k + ½ at some indices, which are 0 or 3 modulo 4.
    pub fn values(&mut self, k: u32, indices: impl Iterator<Item = u64>) -> Result<Values> {
        let ring = self.ring;
        let identity = in_products(k)?;
        let residue = |x: &Integer| ring.signed(Integer::from(x % ring.get()).to_i128_wrapping());
        let mut numerators = identity.numerators.iter();
        let mut summands: Vec<Quarters> = Vec::new();
        for (generator, monomials) in monomials(k).into_iter().enumerate() {
            if monomials.is_empty() {
                continue;
            }
            let mut factor = vec![0; self.generators[0][0].len()];
            for (monomial, numerator) in monomials.into_iter().zip(&mut numerators) {
                let scale = residue(numerator);
                for (x, &y) in factor.iter_mut().zip(self.monomial(monomial)) {
                    *x = ring.reduce(u64::from(*x) + scale * u64::from(y)) as u32;
                }
            }
            let parts = self.generators[generator].each_ref();
            summands.push(parts.map(|part| series_product(ring, &factor, part)));
        }
        // The coefficients of the identity can have p in their denominator.
        if residue(&identity.denominator) == 0 {
            return Ok(Values { values: Vec::new(), precision: 0 });
        }
        let lost = p_part(residue(&identity.denominator), self.p);
        let inverse = ring.inv(residue(&(identity.denominator.clone() / lost)));
        let value = |index: u64| {
            let at = |form: &Quarters| u64::from(form[index as usize % 2][index as usize / 4]);
            ring.mul(ring.reduce(summands.iter().map(at).sum()) / lost, inverse) as u32
        };
        Ok(Values {
            values: indices.map(value).collect(),
            precision: (ring.get() / lost).ilog(self.p),
        })
    }
}
