//! The proof that a prime p does not divide the index of the relations in all S-units.
//!
//! If it did, some product of the basis that is no p-th power of one would be a p-th power in the
//! field, up to a root of unity. Its valuations and its p-th power residue symbols would all be 0
//! modulo p. So it is enough that those have full rank. The symbols are taken at primes
//! ℓ ≡ 1 mod p·w_p, where w_p is the p-part of the number of roots of unity, so that these are p-th
//! powers there.

use super::base::{FactorBase, Relation};
use super::collection::Collection;
use super::group::Group;
use crate::Result;
use crate::arith::elimination::{combination, relations};
use crate::arith::logarithm::Logarithms;
use crate::arith::primes::{is_prime, p_part};
use crate::arith::remainders::residue;
use crate::arith::{Modulus, Residues, lcm};
use crate::fields::ring::{Quotient, Ring};
use rug::Integer;

/// A product that is no p-th power passes the symbols of one ℓ with a chance of at most 1/p, so
/// after this many bits of such luck it is taken for one, and the search goes on.
const BITS_OF_LUCK: u32 = 12;

pub struct Saturation<'a> {
    ring: &'a Ring,
    base: &'a FactorBase,
    relations: &'a [Relation],
    group: &'a Group<'a>,
    valuations: Vec<Vec<Integer>>,
}

impl<'a> Saturation<'a> {
    pub fn new(collection: &'a Collection, group: &'a Group) -> Self {
        let Collection { ring, base, relations, .. } = collection;
        Self { ring, base, relations, group, valuations: group.valuations() }
    }

    /// For each conjugate of a relation, its symbols at the primes above ℓ.
    fn symbols(&self, p: u64, auxiliary: u64) -> Result<Vec<Vec<u64>>> {
        let quotient = Quotient::new(self.ring, auxiliary);
        let field = quotient.modulus;
        let homomorphisms = quotient.homomorphisms();
        let count = self.relations.len() * self.ring.degree;
        let logarithms = Logarithms::new(field, field.root_of_unity(p, &[p]), p, count);
        let mut by_relation = Vec::new();
        for relation in self.relations {
            let reduced = quotient.reduce(&relation.number);
            let symbol = |homomorphism: &Vec<u64>| {
                logarithms.of(field.pow(quotient.dot(&reduced, homomorphism), auxiliary / p))
            };
            by_relation.push(homomorphisms.iter().map(symbol).collect::<Result<Vec<u64>>>()?);
        }
        let moved = |conjugate: &super::group::Conjugate| {
            let places = &self.ring.composition[conjugate.automorphism];
            places.iter().map(|&place| by_relation[conjugate.relation][place]).collect()
        };
        Ok(self.group.conjugates.iter().map(moved).collect())
    }

    /// Whether p is proved not to divide the index.
    pub fn holds_at(&self, p: u64) -> Result<bool> {
        let ring = Modulus::new(p);
        let reduce = |row: &[Integer]| row.iter().map(|x| residue(x, p)).collect::<Vec<u64>>();
        let reduced = |row: &[Integer]| {
            let mut exponents = reduce(row);
            exponents.resize(self.group.conjugates.len(), 0);
            exponents
        };
        // The products that could still be p-th powers, by their exponents.
        let mut suspects: Vec<Vec<u64>> = self.group.exponents().map(reduced).collect();
        let mut values: Vec<Vec<u64>> = self.valuations.iter().map(|row| reduce(row)).collect();
        let step = lcm(2, p * p_part(self.ring.roots_of_unity, p));
        let is_usable = |&q: &u64| is_prime(q) && self.ring.splits(q) && !self.base.contains(q);
        let mut auxiliaries = (1..).map(|k| k * step + 1).filter(is_usable);
        let mut luck = 0;
        while luck <= BITS_OF_LUCK + p.ilog2() {
            let kept = relations(values, p, ring);
            if kept.is_empty() {
                return Ok(true);
            }
            luck = if kept.len() < suspects.len() { 0 } else { luck + p.ilog2() };
            suspects = kept.iter().map(|row| combination(row, &suspects, ring)).collect();
            let symbols = self.symbols(p, auxiliaries.next().expect("endless"))?;
            values = suspects.iter().map(|row| combination(row, &symbols, ring)).collect();
        }
        Ok(false)
    }
}
