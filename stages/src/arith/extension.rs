//! Small extensions F_r[X]/(Xᵐ − g) of a prime field, where g is a primitive root.

use super::{Residues, montgomery::Montgomery64};
use rug::{Integer, ops::Pow};

/// The largest degree.
pub const DEGREE_LIMIT: usize = 32;

/// The field with rᵐ elements. Its [`size`](Residues::size) is r, so `inv` serves only F_r.
#[derive(Clone, Copy)]
pub struct Extension {
    pub base: Montgomery64,
    pub degree: usize,
    generator: u64,
}

impl Extension {
    /// Whether Xᵐ − g is irreducible modulo r.
    pub fn exists(r: u64, degree: u64) -> bool {
        let primes_divide = super::primes::prime_divisors(degree).iter().all(|q| r % q == 1);
        degree <= DEGREE_LIMIT as u64 && primes_divide && (!degree.is_multiple_of(4) || r % 4 == 1)
    }

    pub fn new(base: Montgomery64, degree: usize, generator: u64) -> Self {
        Self { base, degree, generator }
    }

    /// An element of the given order, which divides rᵐ − 1 and has these primes.
    pub fn element_of_order(&self, order: u64, primes: &[u64]) -> [u64; DEGREE_LIMIT] {
        let cofactor: Integer = (Integer::from(self.size()).pow(self.degree as u32) - 1) / order;
        let mut random = fastrand::Rng::with_seed(1);
        loop {
            let mut trial = self.zero();
            trial[..self.degree].fill_with(|| self.base.element(random.u64(1..).into()));
            let root = (0..cofactor.significant_bits()).rev().fold(self.one(), |power, bit| {
                let square = self.mul(power, power);
                if cofactor.get_bit(bit) { self.mul(square, trial) } else { square }
            });
            if primes.iter().all(|q| self.pow(root, order / q) != self.one()) {
                return root;
            }
        }
    }
}

impl Residues for Extension {
    type Element = [u64; DEGREE_LIMIT];

    /// Most of it goes to moving the elements, which have room for the largest degree.
    fn product_cost(&self) -> u64 {
        20 + 2 * (self.degree * self.degree) as u64
    }

    fn size(&self) -> u128 {
        self.base.size()
    }

    fn element(&self, x: u128) -> Self::Element {
        let mut constant = self.zero();
        constant[0] = self.base.element(x);
        constant
    }

    fn key(x: Self::Element) -> u64 {
        x[0]
    }

    fn zero(&self) -> Self::Element {
        [0; DEGREE_LIMIT]
    }

    fn one(&self) -> Self::Element {
        self.element(1)
    }

    fn add(&self, mut a: Self::Element, b: Self::Element) -> Self::Element {
        for (x, y) in a[..self.degree].iter_mut().zip(b) {
            *x = self.base.add(*x, y);
        }
        a
    }

    fn sub(&self, mut a: Self::Element, b: Self::Element) -> Self::Element {
        for (x, y) in a[..self.degree].iter_mut().zip(b) {
            *x = self.base.sub(*x, y);
        }
        a
    }

    fn mul(&self, a: Self::Element, b: Self::Element) -> Self::Element {
        let base = self.base;
        let m = self.degree;
        let mut product = self.zero();
        for (i, &x) in a[..m].iter().enumerate().filter(|(_, x)| **x != 0) {
            base.accumulate(&mut product[i..m], x, &b);
            base.accumulate(&mut product[..i], base.mul(x, self.generator), &b[m - i..]);
        }
        product
    }
}
