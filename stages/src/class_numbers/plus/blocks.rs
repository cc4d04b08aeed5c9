//! The blocks of the class group of a real field that are not zero, with their orders.

use super::sieve::Sieve;
use crate::Result;
use crate::arith::Modulus;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{prime_divisors, primes_in};
use crate::characters::PrimitiveCharacter;
use crate::class_numbers::ideal_classes::QuadraticClasses;
use crate::fields::AbelianField;
use crate::units::block::{BlockField, Characters, residue_degree};
use crate::units::circular::Unit;
use crate::units::saturation::{Saturated, saturate};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// One block of a real field.
pub struct RealBlock {
    pub field: Arc<BlockField>,
    /// The prime above p, as a factor of the cyclotomic polynomial.
    pub factor: Vec<u64>,
    /// The exponent of p in its order.
    pub length: u32,
    /// Its units; none if reduced ideals gave the order.
    pub units: Vec<Unit>,
    /// The inverses of the roots among them, for a certificate.
    pub inverses: Vec<Unit>,
}

/// What a search looks for.
#[derive(Clone, Copy)]
pub struct Search {
    /// Only simple factors of order below this count.
    pub max_order: u64,
    /// Whether the roots of units are wanted with their inverses, also in a quadratic field.
    pub wants_units: bool,
}

impl Search {
    fn reaches(self, character: &PrimitiveCharacter, p: u64) -> bool {
        self.max_order == u64::MAX
            || p.checked_pow(residue_degree(character.order(), p))
                .is_some_and(|order| order < self.max_order)
    }

    /// The given blocks of a field, or all.
    pub fn blocks(
        self,
        field: BlockField,
        factors: Option<Vec<Vec<u64>>>,
    ) -> Result<Vec<RealBlock>> {
        let field = Arc::new(field);
        let block = |factor: Vec<u64>| {
            let Saturated { units, inverses, length } =
                if field.group.degree() == 2 && !self.wants_units {
                    Saturated {
                        units: Vec::new(),
                        inverses: Vec::new(),
                        length: QuadraticClasses::new(&field.generators[0])?.part(field.p).length(),
                    }
                } else {
                    saturate(&field, &factor, self.wants_units)?
                };
            Ok(RealBlock { field: field.clone(), factor, length, units, inverses })
        };
        factors.unwrap_or_else(|| field.primes()).into_iter().map(block).collect()
    }

    /// The blocks that a sieve leaves.
    fn sieved(self, sieve: &Sieve, p: u64) -> Result<Vec<RealBlock>> {
        let mut blocks = Vec::new();
        for (character, left) in
            sieve.characters.iter().zip(sieve.survivors(p)?).filter(|(_, left)| left.len() > 1)
        {
            let factors = Polynomials(Modulus::new(p))
                .factors(left, residue_degree(character.order(), p) as usize);
            blocks.extend(self.blocks(BlockField::new(p, character, &[])?, Some(factors))?);
        }
        Ok(blocks)
    }

    /// Every block at p of the real subfield, unless it is known to be zero without its units.
    pub fn at_prime(self, field: &AbelianField, p: u64) -> Result<Vec<RealBlock>> {
        let Characters { mut tame, wild } = Characters::of_real_subfield(field, p)?;
        tame.retain(|character| self.reaches(character, p));
        let found: Vec<Vec<RealBlock>> = if wild.is_empty() && p > 2 {
            let sieves = by_conductor(tame.into_iter().filter(|character| character.order() > 1));
            sieves
                .into_par_iter()
                .map(|characters| self.sieved(&Sieve::new(characters), p))
                .collect::<Result<_>>()?
        } else {
            // A p-extension of Q in which only one prime ramifies has a class number prime to p.
            let ramified: BTreeSet<u64> =
                wild.iter().flat_map(|character| prime_divisors(character.conductor())).collect();
            tame.retain(|character| character.order() > 1 || ramified.len() > 1);
            tame.par_iter()
                .map(|character| self.blocks(BlockField::new(p, character, &wild)?, None))
                .collect::<Result<_>>()?
        };
        Ok(found.into_iter().flatten().collect())
    }

    /// The blocks of some characters of one conductor, at the primes that do not divide `degree`.
    fn of_conductor(
        self,
        characters: &[&PrimitiveCharacter],
        degree: u64,
        primes: &[u64],
    ) -> Result<Vec<RealBlock>> {
        let mut blocks = Vec::new();
        // The class number of a quadratic field gives all its primes at once.
        for &character in characters.iter().filter(|character| character.order() == 2) {
            let dividing = prime_divisors(QuadraticClasses::new(character)?.class_number());
            for p in dividing
                .into_iter()
                .filter(|&p| p > 2 && !degree.is_multiple_of(p) && p < self.max_order)
            {
                blocks.extend(self.blocks(BlockField::new(p, character, &[])?, None)?);
            }
        }
        let orders: BTreeSet<u64> = characters
            .iter()
            .map(|character| character.order())
            .filter(|&order| order > 2)
            .collect();
        let mut by_orders: BTreeMap<Vec<u64>, Vec<u64>> = BTreeMap::new();
        for &p in primes {
            let powers: Vec<u64> = std::iter::successors(Some(p), |q| q.checked_mul(p))
                .take_while(|&q| q < self.max_order)
                .collect();
            let reached: Vec<u64> = orders
                .iter()
                .copied()
                .filter(|order| powers.iter().any(|q| q % order == 1))
                .collect();
            by_orders.entry(reached).or_default().push(p);
        }
        for (reached, primes) in by_orders.iter().filter(|(reached, _)| !reached.is_empty()) {
            let sieve = Sieve::new(
                characters
                    .iter()
                    .copied()
                    .filter(|character| reached.contains(&character.order()))
                    .collect(),
            );
            let found: Vec<Vec<RealBlock>> =
                primes.par_iter().map(|&p| self.sieved(&sieve, p)).collect::<Result<_>>()?;
            blocks.extend(found.into_iter().flatten());
        }
        Ok(blocks)
    }

    /// The same at every prime, by increasing prime.
    pub fn everywhere(self, field: &AbelianField) -> Result<Vec<RealBlock>> {
        let degree = field.degree() / if field.is_real() { 1 } else { 2 };
        let mut blocks = Vec::new();
        for p in prime_divisors(2 * degree).into_iter().filter(|&p| p < self.max_order) {
            blocks.extend(self.at_prime(field, p)?);
        }
        let primes: Vec<u64> = primes_in(3..self.max_order)
            .iter()
            .map(|p| p.get())
            .filter(|&p| !degree.is_multiple_of(p))
            .collect();
        for characters in by_conductor(
            field.orbits().iter().filter(|character| !character.is_odd() && character.order() > 1),
        ) {
            blocks.extend(self.of_conductor(&characters, degree, &primes)?);
        }
        blocks.sort_by_cached_key(|block| {
            (
                block.field.p,
                block.field.character.order(),
                block.field.character.to_string(),
                block.factor.clone(),
            )
        });
        Ok(blocks)
    }
}

fn by_conductor<'a>(
    characters: impl Iterator<Item = &'a PrimitiveCharacter>,
) -> Vec<Vec<&'a PrimitiveCharacter>> {
    let mut groups: BTreeMap<u64, Vec<&PrimitiveCharacter>> = BTreeMap::new();
    characters
        .for_each(|character| groups.entry(character.conductor()).or_default().push(character));
    groups.into_values().collect()
}
