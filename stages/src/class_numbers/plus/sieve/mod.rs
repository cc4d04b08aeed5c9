//! Schoof's first step, for any conductor f: ruling out simple factors of the plus class group.
//!
//! Let r ≡ 1 mod 2pf be prime, and ξ a root of unity modulo r whose square has order f. The part at
//! a character χ of conductor f and a prime above p is zero unless that prime divides
//! Σ log(ξᵃ − ξ⁻ᵃ)·χ⁻¹(a), over the units a below f/2. One r nearly always shows that it does not.
//!
//! Nearly all the work is that first r for each residue field of prime order, which
//! [`Sieve::zeros`] does on lanes. The few factors that it leaves, and the other residue fields, go
//! through [`Sieve::confirm`], one r at a time. Each r costs f multiplications.

mod auxiliary;
mod first_round;
mod strike;
#[cfg(test)]
mod tests;

pub use first_round::first_round_cost;

use crate::arith::logarithm::residue_symbols;
use crate::arith::montgomery::Montgomery64;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{AUXILIARY_LIMIT, divisors, is_prime, one_modulo, prime_divisors};
use crate::arith::{Modulus, Residues, lcm};
use crate::characters::PrimitiveCharacter;
use crate::fields::galois::{Galois, NO_CLASS};
use crate::{Error, Result};
use std::collections::HashSet;

/// The powers of one character.
struct Cycle {
    order: u64,
    /// The exponent of the character on each bucket.
    exponents: Vec<u32>,
    /// The orders of the powers that are tested.
    wanted: Vec<u64>,
}

/// Some even characters of one conductor.
pub struct Sieve {
    conductor: u64,
    has_prime_conductor: bool,
    /// The number of buckets into which the characters sort the units.
    count: usize,
    /// The bucket of each a in 1..=(f − 1)/2, and `count` if a is no unit.
    buckets: Vec<u32>,
    cycles: Vec<Cycle>,
}

/// Simple factors that are not ruled out yet.
pub struct Candidate {
    /// They belong to the power of order `degree` of this character of the sieve.
    pub cycle: usize,
    pub degree: u64,
    /// The product of their primes above p, which divides the cyclotomic polynomial of that degree.
    pub primes: Vec<u64>,
}

impl Sieve {
    /// The characters modulo a prime l whose order divides δ. `logarithms` are those of 1, 2, …,
    /// (l − 1)/2.
    pub fn at_prime(l: u64, logarithms: &[u32], delta: u64) -> Self {
        let modulus = Modulus::new(delta);
        let buckets = logarithms.iter().map(|&k| modulus.reduce(k.into()) as u32).collect();
        let wanted = divisors(delta).split_off(1);
        let cycle = Cycle { order: delta, exponents: (0..delta as u32).collect(), wanted };
        Self {
            conductor: l,
            has_prime_conductor: true,
            count: delta as usize,
            buckets,
            cycles: vec![cycle],
        }
    }

    /// Characters of one conductor, each with a cycle of its own.
    pub fn new(characters: &[&PrimitiveCharacter]) -> Self {
        let group = Galois::new(characters.iter().copied());
        let cycle = |character: &&PrimitiveCharacter| {
            let table = character.exponents();
            let exponents = group.representatives.iter().map(|&t| table[t as usize % table.len()]);
            let order = character.order();
            Cycle { order, exponents: exponents.collect(), wanted: vec![order] }
        };
        let count = group.degree();
        let classes = &group.classes[1..group.modulus.div_ceil(2) as usize];
        let bucket = |&class: &u32| if class == NO_CLASS { count as u32 } else { class };
        Self {
            conductor: group.modulus,
            has_prime_conductor: is_prime(group.modulus),
            count,
            buckets: classes.iter().map(bucket).collect(),
            cycles: characters.iter().map(cycle).collect(),
        }
    }

    /// The same, but a character that is a power of another shares its cycle, and so its transform.
    /// Each must be the one that names its Galois orbit.
    pub fn covering(characters: &[&PrimitiveCharacter]) -> Self {
        let mut by_order = characters.to_vec();
        by_order.sort_by_key(|character| std::cmp::Reverse(character.order()));
        let mut uncovered: HashSet<&PrimitiveCharacter> = characters.iter().copied().collect();
        let mut generators = Vec::new();
        let mut all_wanted = Vec::new();
        for character in by_order {
            if uncovered.contains(character) {
                let mut wanted = divisors(character.order());
                wanted.retain(|order| {
                    uncovered.remove(&character.pow(character.order() / order).orbit())
                });
                generators.push(character);
                all_wanted.push(wanted);
            }
        }
        let mut sieve = Self::new(&generators);
        for (cycle, wanted) in sieve.cycles.iter_mut().zip(all_wanted) {
            cycle.wanted = wanted;
        }
        sieve
    }

    /// The order of ξ.
    fn root_order(&self) -> u64 {
        if self.conductor.is_multiple_of(2) { 2 * self.conductor } else { self.conductor }
    }

    /// The auxiliary primes for logarithms modulo M, increasing.
    pub fn auxiliary_primes(&self, modulus: u64) -> impl Iterator<Item = u64> + use<> {
        let has_any = modulus < AUXILIARY_LIMIT / self.root_order();
        let step = if has_any { lcm(self.root_order(), 2 * modulus) } else { AUXILIARY_LIMIT };
        one_modulo(step, 0..AUXILIARY_LIMIT)
    }

    /// The error when those run out.
    pub fn out_of_primes(&self, modulus: u64) -> Error {
        let f = self.conductor;
        Error::Limit(format!(
            "l = {f} needs auxiliary primes ≡ 1 mod {modulus} past the limit 2^62"
        ))
    }

    /// For each bucket, the logarithm at r of the product of its sines, modulo a power M of p.
    pub fn logarithms(&self, r: u64, p: u64, modulus: u64) -> Result<Vec<u64>> {
        crate::budget::spend(5 * self.buckets.len() as u64);
        let field = Montgomery64::new(r);
        let order = self.root_order();
        let xi = field.root_of_unity(order, &prime_divisors(order));
        let trace = field.add(xi, field.pow(xi, order - 1));
        // (ξᵃ − ξ⁻ᵃ)/(ξ − ξ⁻¹) obeys Chebyshev's recurrence. The common denominator changes only
        // the part of the trivial character.
        let mut products = vec![field.one(); self.count + 1];
        let mut previous = field.zero();
        let mut current = field.one();
        for &bucket in &self.buckets {
            products[bucket as usize] = field.mul(products[bucket as usize], current);
            (previous, current) = (current, field.sub(field.mul(trace, current), previous));
        }
        products.pop();
        residue_symbols(field, field.root_of_unity(modulus, &[p]), &products, p, modulus)
    }

    /// Σ log·X^(−e) modulo X^degree − 1, where e is the exponent of one character on each bucket.
    pub fn relation(
        &self,
        logarithms: &[u64],
        cycle: usize,
        degree: u64,
        ring: Modulus,
    ) -> Vec<u64> {
        let circle = Modulus::new(degree);
        let mut sums = vec![0; degree as usize];
        for (&e, &logarithm) in self.cycles[cycle].exponents.iter().zip(logarithms) {
            let sum = &mut sums[circle.neg(circle.reduce(e.into())) as usize];
            *sum = ring.add(*sum, logarithm);
        }
        sums
    }

    /// Tests candidates until none is left, or `patience` primes in a row have changed nothing.
    pub fn confirm(
        &self,
        p: u64,
        mut candidates: Vec<Candidate>,
        patience: u32,
    ) -> Result<Vec<Candidate>> {
        let ring = Polynomials(Modulus::new(p));
        let mut primes = self.auxiliary_primes(p);
        let mut quiet = 0;
        while !candidates.is_empty() && quiet < patience {
            let r = primes.next().ok_or_else(|| self.out_of_primes(p))?;
            let logarithms = self.logarithms(r, p, p)?;
            quiet += 1;
            for candidate in &mut candidates {
                let relation =
                    self.relation(&logarithms, candidate.cycle, candidate.degree, ring.0);
                let common = ring.gcd(relation, candidate.primes.clone());
                if common != candidate.primes {
                    candidate.primes = common;
                    quiet = 0;
                }
            }
            candidates.retain(|candidate| candidate.primes.len() > 1);
        }
        Ok(candidates)
    }
}

/// A root modulo p of the relation of one cycle.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Zero {
    pub p: u64,
    pub cycle: usize,
    pub root: u64,
}

impl Cycle {
    /// For each k below the order, whether the k-th power is tested.
    fn tested_powers(&self) -> Vec<bool> {
        let is_tested =
            |k: u64| self.wanted.contains(&(self.order / crate::arith::gcd(self.order, k)));
        (0..self.order).map(is_tested).collect()
    }
}
