//! One auxiliary prime of `relations`: its roots of unity ζ and ξ, and the products so far.

use crate::arith::montgomery::Montgomery64;
use crate::arith::powers::Powers;
use crate::arith::primes::prime_divisors;
use crate::arith::{Modulus, Residues};

pub struct Fraction {
    pub numerator: u64,
    pub denominator: u64,
}

pub struct Auxiliary {
    pub ring: Montgomery64,
    /// ζ and its order f.
    pub zeta: u64,
    modulus: u64,
    /// The exponents of ξ, and its powers.
    pub circle: Modulus,
    of_xi: Powers<Montgomery64>,
    /// The conjugates so far, and then those of the base.
    pub products: Vec<u64>,
    /// What they are still to be divided by, if by anything.
    divisors: Vec<u64>,
}

impl Auxiliary {
    /// ζ has the order `modulus`, and ξ the order `top`, a power of p.
    pub fn new(prime: u64, modulus: u64, p: u64, top: u64, slots: usize) -> Self {
        let ring = Montgomery64::new(prime);
        Self {
            ring,
            zeta: ring.root_of_unity(modulus, &prime_divisors(modulus)),
            modulus,
            circle: Modulus::new(top),
            of_xi: Powers::new(ring, ring.root_of_unity(top, &[p]), top),
            products: vec![ring.one(); slots],
            divisors: Vec::new(),
        }
    }

    /// ξᵇ, for b up to the order of ξ.
    pub fn xi(&self, b: u64) -> u64 {
        self.of_xi.at(b)
    }

    /// ζᵃ + ζ⁻ᵃ for each of some a, or ζᵃ if the character is odd, as plain integers.
    pub fn constants(&self, residues: &[u32], is_even: bool) -> Vec<u64> {
        let ring = self.ring;
        let powers = Powers::new(ring, self.zeta, self.modulus);
        let constant = |a: u64| {
            let opposite = if is_even { powers.at(self.modulus - a) } else { ring.zero() };
            ring.integer(ring.add(powers.at(a), opposite))
        };
        residues.iter().map(|&a| constant(a.into())).collect()
    }

    /// The division waits for [`Self::divide`].
    pub fn multiply_by_fraction(&mut self, slot: usize, fraction: Fraction) {
        let ring = self.ring;
        self.divisors.resize(self.products.len(), ring.one());
        self.products[slot] = ring.mul(self.products[slot], fraction.numerator);
        self.divisors[slot] = ring.mul(self.divisors[slot], fraction.denominator);
    }

    /// All the divisions share one inversion (Montgomery's trick).
    pub fn divide(&mut self) {
        let ring = self.ring;
        let divisors = std::mem::take(&mut self.divisors);
        if divisors.is_empty() {
            return;
        }
        let mut earlier = ring.one();
        for (product, &divisor) in self.products.iter_mut().zip(&divisors) {
            *product = ring.mul(*product, earlier);
            earlier = ring.mul(earlier, divisor);
        }
        let mut inverse = ring.inv(earlier);
        for (product, &divisor) in self.products.iter_mut().zip(&divisors).rev() {
            *product = ring.mul(*product, inverse);
            inverse = ring.mul(inverse, divisor);
        }
    }
}
