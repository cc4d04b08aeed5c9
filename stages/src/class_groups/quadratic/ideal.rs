//! The primitive ideals [a, (b + √D)/2] of a quadratic field of either sign, in single words.
//!
//! This is the tuned kernel for |D| < 2⁵⁴; `arith::ideals` has the general one.

use crate::arith::modular::kronecker;
use crate::arith::{Modulus, Residues};
use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Ideal {
    pub a: i64,
    pub b: i64,
}

/// One multiplication a word; the standard hash would cost more than a step of a cycle.
#[derive(Default)]
pub struct WordHasher(u64);

impl Hasher for WordHasher {
    fn finish(&self) -> u64 {
        self.0.rotate_left(26)
    }

    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_i64(byte.into()));
    }

    fn write_i64(&mut self, word: i64) {
        self.0 = (self.0 ^ word as u64).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    }
}

/// The numbers of the classes of some reduced ideals.
pub type Numbers = HashMap<Ideal, usize, BuildHasherDefault<WordHasher>>;

/// The gcd g of a ≥ 0 and m > 0, with a u such that ua ≡ g mod m. Both are below 2³².
fn gcd_with_multiplier(a: i64, m: i64) -> (i64, i64) {
    let mut old = (a as u32, 1);
    let mut new = (m as u32, 0);
    while new.0 != 0 {
        (old, new) = (new, (old.0 % new.0, old.1 - i64::from(old.0 / new.0) * new.1));
    }
    (old.0.into(), old.1)
}

#[derive(Clone, Copy)]
pub struct Discriminant {
    pub discriminant: i64,
    /// ⌊√D⌋, or 0 for an imaginary field.
    pub root: i64,
}

impl Discriminant {
    pub fn new(discriminant: i64) -> Self {
        assert!(discriminant.unsigned_abs() < 1 << 54, "discriminant {discriminant} out of range");
        Self { discriminant, root: discriminant.max(0).isqrt() }
    }

    pub fn one(self) -> Ideal {
        self.reduce(Ideal { a: 1, b: self.discriminant & 1 })
    }

    /// A reduced ideal in the class of a prime above p, unless p is inert.
    pub fn prime(self, p: u64) -> Option<Ideal> {
        self.prime_itself(p).map(|prime| self.reduce(prime))
    }

    /// That prime, which need not be reduced.
    pub fn prime_itself(self, p: u64) -> Option<Ideal> {
        let d = self.discriminant;
        if kronecker(d.into(), p) < 0 {
            return None;
        }
        let b = if p == 2 {
            (0..3).find(|b| (b * b - d) % 8 == 0)?
        } else {
            let field = Modulus::new(p);
            let root = field.sqrt(field.signed(d.into()))? as i64;
            if (root ^ d) & 1 == 0 { root } else { p as i64 - root }
        };
        Some(Ideal { a: p as i64, b })
    }

    /// The norm of the next ideal of the continued fraction.
    pub fn next_norm(self, Ideal { a, b }: Ideal) -> i64 {
        let numerator =
            (i128::from(b).wrapping_mul(b.into()) - i128::from(self.discriminant)).abs();
        match i64::try_from(numerator) {
            Ok(short) => short / (4 * a),
            Err(_) => (numerator / i128::from(4 * a)) as i64,
        }
    }

    /// A reduced ideal of the same class; in an imaginary field, the only one.
    #[inline]
    pub fn reduce(self, ideal: Ideal) -> Ideal {
        self.reduce_noting(ideal, |_| {})
    }

    /// The same. Each step multiplies the ideal by (√D − b)/2a, and its b is noted.
    #[inline]
    pub fn reduce_noting(self, Ideal { mut a, mut b }: Ideal, mut note: impl FnMut(i64)) -> Ideal {
        loop {
            let top = a.max(self.root);
            b = top - (top - b).rem_euclid(2 * a);
            let c = self.next_norm(Ideal { a, b });
            let is_reduced = if self.discriminant < 0 {
                a < c || (a == c && b >= 0)
            } else {
                b <= self.root && 2 * a - b <= self.root
            };
            if is_reduced {
                return Ideal { a, b };
            }
            note(b);
            a = c;
            b = -b;
        }
    }

    /// A reduced ideal in the class of the product of two reduced ones.
    pub fn times(self, x: Ideal, y: Ideal) -> Ideal {
        self.reduce(self.compose(x, y))
    }

    /// That product itself, but for a rational factor (Shanks, 1971).
    #[inline]
    pub fn compose(self, x: Ideal, y: Ideal) -> Ideal {
        let mean = (x.b + y.b) / 2;
        let (common, u) = gcd_with_multiplier(y.a, x.a);
        let mut shift = u * (mean - y.b);
        let mut content = 1;
        if common > 1 {
            let (divisor, v) = gcd_with_multiplier(mean.rem_euclid(common), common);
            let w = (divisor - v * mean) / common;
            let c = (y.b * y.b - self.discriminant) / (4 * y.a);
            content = divisor;
            shift = shift % x.a * (w % x.a) - v * (c % x.a);
        }
        let first = x.a / content;
        let second = y.a / content;
        Ideal { a: first * second, b: y.b + 2 * second * (shift % first) }
    }

    pub fn power(self, x: Ideal, exponent: u64) -> Ideal {
        (0..exponent.ilog2()).rev().fold(x, |power, bit| {
            let square = self.times(power, power);
            if exponent >> bit & 1 == 1 { self.times(square, x) } else { square }
        })
    }
}
