//! Z_p[z] modulo a power of p that is a word, where z is a root of unity.

use super::cyclotomic_divisor;
use crate::arith::{Modulus, Residues, checked, poly::Polynomials};

/// The polynomials over Z/pᵏ modulo a monic one. An element has exactly `degree` coefficients.
#[derive(Clone)]
pub struct WordRing {
    /// Z/pᵏ.
    pub base: Modulus,
    modulus: Vec<u64>,
    /// 1, z, z², …, up to the order of z.
    powers: Vec<Vec<u64>>,
}

impl WordRing {
    fn with_root(base: Modulus, modulus: Vec<u64>, z: &[u64], order: u64) -> Self {
        let mut ring = Self { base, modulus, powers: Vec::new() };
        let mut power = ring.mul(&[1], &[1]);
        for _ in 0..order {
            let next = ring.mul(z, &power);
            ring.powers.push(power);
            power = next;
        }
        ring
    }

    /// The ring for an order prime to p, at the prime that a factor of the cyclotomic polynomial
    /// modulo p names. The variable is z only modulo p, which spares lifting the factor.
    pub fn unramified(p: u64, precision: u32, order: u64, factor: &[u64]) -> Self {
        let base = Modulus::new(checked::power(p, precision));
        let polynomials = Polynomials(base);
        // Newton's method for z^order = 1.
        let mut z = polynomials.rem(vec![0, 1], factor);
        for _ in 0..=precision.ilog2() {
            let error = polynomials.sub(polynomials.pow_mod(&z, &order.into(), factor), &[1]);
            let step = polynomials.rem(polynomials.mul(&z, &error), factor);
            z = polynomials.add_scaled(z, base.neg(base.inv(order)), &step);
        }
        Self::with_root(base, factor.to_vec(), &z, order)
    }

    /// The product of the rings at some primes, named as for [`cyclotomic_divisor`], for any order.
    /// The variable is z.
    pub fn at_primes(p: u64, precision: u32, order: u64, primes: &[u64]) -> Self {
        let base = Modulus::new(checked::power(p, precision));
        Self::with_root(base, cyclotomic_divisor(p, precision, order, primes), &[0, 1], order)
    }

    /// The rank over Z/pᵏ.
    pub fn degree(&self) -> usize {
        self.modulus.len() - 1
    }

    /// The order of z.
    pub fn order(&self) -> usize {
        self.powers.len()
    }

    /// zᵉ, for e below the order.
    pub fn power(&self, e: usize) -> &[u64] {
        &self.powers[e]
    }

    /// ab.
    pub fn mul(&self, a: &[u64], b: &[u64]) -> Vec<u64> {
        let polynomials = Polynomials(self.base);
        let mut product = polynomials.rem(polynomials.mul(a, b), &self.modulus);
        product.resize(self.degree(), 0);
        product
    }

    /// Adds c·zᵉ to the element at the start of `sum`.
    #[inline]
    pub fn add_term(&self, sum: &mut [u64], c: u64, e: usize) {
        self.base.accumulate(sum, self.base.reduce(c), &self.powers[e]);
    }

    /// Each of some elements, which follow one another, times z.
    pub fn times_z(&self, elements: &[u64]) -> Vec<u64> {
        let z = Polynomials(self.base).trim(self.powers[1 % self.order()].clone());
        elements.chunks(self.degree()).flat_map(|element| self.mul(&z, element)).collect()
    }
}
