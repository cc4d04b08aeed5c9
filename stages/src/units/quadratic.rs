//! The fundamental unit of a real quadratic field of moderate size, from its continued fraction.

use crate::arith::powers::positive_power;
use rug::{Integer, ops::Pow};

/// The digits in base p that are tried first. More are needed with a chance of 1/p³.
const FIRST_DIGITS: u32 = 4;

/// The action of a number on a basis of the integers, modulo a power of p.
#[derive(Clone)]
struct Matrix([[Integer; 2]; 2]);

impl Matrix {
    fn identity() -> Self {
        Self([[1, 0], [0, 1]].map(|row| row.map(Integer::from)))
    }

    fn times(&self, other: &Self, modulus: &Integer) -> Self {
        let entry = |i: usize, j: usize| {
            (self.0[i][0].clone() * &other.0[0][j] + &self.0[i][1] * &other.0[1][j]) % modulus
        };
        Self([[entry(0, 0), entry(0, 1)], [entry(1, 0), entry(1, 1)]])
    }

    fn power(&self, exponent: u128, modulus: &Integer) -> Self {
        positive_power(self, exponent, |x, y| x.times(y, modulus))
    }
}

/// That of ε: one period of the continued fraction of (b + √d)/2, for the largest such b below √d. It is exact
/// without a modulus.
fn unit(d: u64, modulus: Option<&Integer>) -> Matrix {
    let root = d.isqrt();
    let first = root - (root + d) % 2;
    let mut b = first;
    let mut denominator = 2;
    let mut matrix = Matrix::identity();
    loop {
        let quotient = (b + root) / denominator;
        for row in &mut matrix.0 {
            row.swap(0, 1);
            let [new, old] = row;
            *new += &*old * quotient;
            if let Some(modulus) = modulus {
                *new %= modulus;
            }
        }
        b = quotient * denominator - b;
        denominator = (d - b * b) / denominator;
        if denominator == 2 {
            return matrix;
        }
    }
}

/// The trace of ε², whose norm is 1, for the discriminant d.
pub fn trace_of_square(d: u64) -> Integer {
    crate::budget::spend(20 * d);
    let Matrix([[a, b], [c, e]]) = unit(d, None);
    a.square() + b * c * 2u32 + e.square()
}

/// The largest v for which p^v divides ε^exponent − 1.
pub fn valuation_of_power(d: u64, p: u64, exponent: u128) -> u32 {
    let mut digits = FIRST_DIGITS;
    loop {
        let modulus = Integer::from(p).pow(digits);
        let Matrix([[a, b], [c, e]]) = unit(d, Some(&modulus)).power(exponent, &modulus);
        let common = [a - 1, b, c, e - 1].iter().fold(modulus.clone(), Integer::gcd);
        if common != modulus {
            return common.remove_factor(&p.into()).1;
        }
        digits *= 2;
    }
}
