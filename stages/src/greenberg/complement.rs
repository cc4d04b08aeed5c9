//! The product over the a at which a quadratic character is −1, from that over the others.
//!
//! Together they are the cyclotomic polynomial Φ_f at x = ξᵇ, which is a quotient of a few xᵈ − 1. An even
//! factor x + x⁻¹ − ζᵃ − ζ⁻ᵃ is two of its factors over x.

use super::auxiliary::{Auxiliary, Fraction};
use crate::arith::Residues;
use crate::arith::primes::{prime_divisors, totient};

/// xᵈ − 1, in the numerator of Φ_f or else in its denominator.
#[derive(Clone, Copy)]
struct Binomial {
    degree: u64,
    is_above: bool,
}

pub struct Complement {
    binomials: Vec<Binomial>,
    is_even: bool,
    /// Those of both classes.
    factors: u64,
}

impl Complement {
    pub fn new(modulus: u64, is_even: bool) -> Self {
        let mut binomials = vec![Binomial { degree: modulus, is_above: true }];
        for q in prime_divisors(modulus) {
            for Binomial { degree, is_above } in binomials.clone() {
                binomials.push(Binomial { degree: degree / q, is_above: !is_above });
            }
        }
        Self { binomials, is_even, factors: totient(modulus) / if is_even { 2 } else { 1 } }
    }

    /// The other product at ξᵇ. If the known one comes from transforms, both have `padded` factors.
    pub fn of(&self, auxiliary: &Auxiliary, b: u64, known: u64, padded: Option<u64>) -> Fraction {
        let ring = auxiliary.ring;
        let power = |exponent: u64| auxiliary.xi(auxiliary.circle.mul(b, exponent));
        let mut numerator = ring.one();
        let mut denominator = known;
        for &Binomial { degree, is_above } in &self.binomials {
            // At 1, each xᵈ − 1 is d times the same simple zero.
            let factor = if b == 0 {
                ring.element(degree.into())
            } else {
                ring.sub(power(degree), ring.one())
            };
            if is_above {
                numerator = ring.mul(numerator, factor);
            } else {
                denominator = ring.mul(denominator, factor);
            }
        }
        // A spare factor has the constant 0, and a transform multiplies an even factor by x.
        let spare = padded.map_or(0, |padded| 2 * padded - self.factors);
        if self.is_even {
            let trace = ring.add(auxiliary.xi(b), auxiliary.xi(auxiliary.circle.neg(b)));
            numerator = ring.mul(numerator, ring.pow(trace, spare));
            numerator = ring.mul(numerator, power(2 * padded.unwrap_or(0)));
            denominator = ring.mul(denominator, power(self.factors));
        } else {
            numerator = ring.mul(numerator, power(spare));
        }
        Fraction { numerator, denominator }
    }
}
