//! Genus theory, which tells whether some classes generate a subgroup of odd index (Gauss).
//!
//! A fundamental discriminant is a product of t prime discriminants. Their characters map the narrow class
//! group onto the 2^(t−1) vectors of signs with the product 1, and the kernel is the group of squares.

use crate::arith::factor::is_proved_prime;
use crate::arith::ideals::{Ideal, QuadraticRing};
use crate::class_groups::certificate::Long;
use crate::class_groups::verify::rank;
use crate::{Result, require};
use rug::Integer;

pub struct Genera {
    prime_discriminants: Vec<Integer>,
}

impl Genera {
    /// Checks that a discriminant is fundamental, and has just these primes.
    pub fn new(discriminant: &Integer, primes: &[Long]) -> Result<Self> {
        let is_increasing = primes.windows(2).all(|pair| pair[0].0 < pair[1].0);
        require!(
            is_increasing,
            Check,
            "the primes of the discriminant are not in increasing order"
        );
        let mut prime_discriminants = Vec::new();
        let mut rest = discriminant.clone();
        for Long(p) in primes {
            require!(*p > 1 && rest.is_divisible(p), Check, "{p} does not divide the discriminant");
            require!(is_proved_prime(p), Check, "{p} is not proved prime");
            if p.is_odd() {
                let signed = if p.mod_u(4) == 1 { p.clone() } else { -p.clone() };
                rest /= &signed;
                prime_discriminants.push(signed);
            }
        }
        let allowed: &[i32] =
            if primes.len() > prime_discriminants.len() { &[-4, 8, -8] } else { &[1] };
        require!(
            allowed.iter().any(|&even_part| rest == even_part),
            Check,
            "the discriminant is not fundamental, or has another prime"
        );
        if rest != 1 {
            prime_discriminants.push(rest);
        }
        Ok(Self { prime_discriminants })
    }

    /// Checks that some ideals generate the class group modulo its squares.
    pub fn check_generated<'a>(
        &self,
        ring: &QuadraticRing,
        ideals: impl Iterator<Item = &'a Ideal>,
    ) -> Result<()> {
        let mut rows: Vec<Vec<u64>> = Vec::new();
        for ideal in ideals {
            // The form takes the values a and c, and no prime of D divides both.
            let c = ring.last_coefficient(ideal).expect("it was checked");
            let is_negative = |q: &Integer| q.kronecker(&ideal.a) < 0 || q.kronecker(&c) < 0;
            rows.push(self.prime_discriminants.iter().map(|q| is_negative(q).into()).collect());
        }
        if ring.is_real() {
            // The class group is the narrow one modulo the class of the form that takes the value −1.
            rows.push(self.prime_discriminants.iter().map(|q| q.is_negative().into()).collect());
        }
        let is_whole = rank(rows, 2) + 1 == self.prime_discriminants.len();
        require!(is_whole, Check, "the generators miss a genus");
        Ok(())
    }
}
