//! The self-initialising quadratic sieve, with one large prime (Contini, 1997; for ideals, Jacobson, 1999).
//!
//! It finds integers (t + √D)/2 whose norms are products of small primes. Their ideals are relations in the
//! class group of a quadratic field, and their norms give the congruences that split D.

mod base;
mod family;
#[cfg(test)]
mod tests;

pub use base::effective_bits;

use super::{lanes, parallel};
use crate::{Result, require};
use base::FactorBase;
use family::Family;
use foldhash::{HashMap, HashSet};
use rug::Integer;

/// The most families that are sieved at a time, on all threads.
const MOST_AT_A_TIME: usize = 64;
/// A round takes this share of the families that seem to be missing. Pairs of large primes come ever faster.
const SHARES_OF_A_ROUND: usize = 4;
/// The number of draws in a row that give no new family, after which there is taken to be none.
const MOST_DRAWS: usize = 200;

/// A power of the prime ideal of [`prime_root`](super::ideals::prime_root). A negative exponent stands for
/// a power of its conjugate.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PrimePower {
    pub prime: u32,
    pub exponent: i32,
}

/// The integer (trace + √D)/2, with the factors of its ideal by increasing prime.
#[derive(Clone, Debug)]
pub struct Relation {
    pub trace: Integer,
    pub factors: Vec<PrimePower>,
}

pub struct QuadraticSieve {
    base: FactorBase,
    /// The last factor of each may be a *large prime*, which is not in the base.
    pub relations: Vec<Relation>,
    /// The number of relations with each large prime.
    large_primes: HashMap<u32, u32>,
    /// The last word of the size of each trace. Two families can meet the same number.
    traces: HashSet<u64>,
    families: HashSet<Vec<usize>>,
    random: fastrand::Rng,
}

impl QuadraticSieve {
    /// D is 0 or 1 modulo 4, no square, and of 30 to 280 bits. If the square of a prime divides it, the
    /// relations are still right as factors of the norms.
    pub fn new(discriminant: &Integer) -> Self {
        Self {
            base: FactorBase::new(discriminant),
            relations: Vec::new(),
            large_primes: HashMap::default(),
            traces: HashSet::default(),
            families: HashSet::default(),
            random: fastrand::Rng::with_seed(1),
        }
    }

    /// The primes of the base, increasing. They are all that are not inert, up to the last.
    pub fn primes(&self) -> &[u32] {
        &self.base.primes
    }

    /// The large prime of a relation, if it has one.
    pub fn large_prime(&self, relation: &Relation) -> Option<u32> {
        let last = relation.factors.last()?.prime;
        (last > self.base.largest()).then_some(last)
    }

    /// Whether a large prime is in more than one relation.
    pub fn is_repeated(&self, large_prime: u32) -> bool {
        self.large_primes.get(&large_prime) > Some(&1)
    }

    /// The number of relations among the base alone that those found so far give.
    pub fn count(&self) -> usize {
        self.relations.len() - self.large_primes.len()
    }

    fn new_family(&mut self) -> Option<Vec<usize>> {
        for draws in 0..MOST_DRAWS {
            let chosen = self.base.choose(draws, &mut self.random);
            if self.families.insert(chosen.clone()) {
                return Some(chosen);
            }
        }
        None
    }

    fn keep(&mut self, relation: Relation) {
        if self.traces.insert(relation.trace.as_abs().to_u64_wrapping()) {
            if let Some(prime) = self.large_prime(&relation) {
                *self.large_primes.entry(prime).or_default() += 1;
            }
            self.relations.push(relation);
        }
    }

    /// Sieves until [`Self::count`] is at least as wanted.
    pub fn collect(&mut self, wanted: usize) -> Result<()> {
        while self.count() < wanted {
            let missing = (wanted - self.count()) * self.families.len() / (self.count() + 1);
            let size = (missing / SHARES_OF_A_ROUND).clamp(1, MOST_AT_A_TIME);
            let round: Vec<Vec<usize>> = (0..size).map_while(|_| self.new_family()).collect();
            require!(!round.is_empty(), Inapplicable, "the sieve has used up its polynomials");
            let base = &self.base;
            let found = parallel::map(&round, |chosen| lanes::run(0, Family::new(base, chosen)));
            for relation in found.into_iter().flatten() {
                self.keep(relation);
            }
        }
        Ok(())
    }
}
