//! The blocks of the class group of a real field that are not zero, with their orders.

use super::sieve::{Candidate, Sieve, first_round_cost};
use crate::Result;
use crate::arith::parallel;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{prime_divisors, primes_in, totient};
use crate::arith::{Modulus, gcd, lcm};
use crate::characters::PrimitiveCharacter;
use crate::class_numbers::ideal_classes::QuadraticClasses;
use crate::fields::AbelianField;
use crate::units::block::{BlockField, Characters, residue_degree};
use crate::units::circular::Unit;
use crate::units::saturation::{Saturated, is_zero_by_symbols, saturate};
use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

/// The odds against a block that is zero, at which the sieve stops. One that slips
/// through costs only time, since its units then show that it is.
const ODDS: u64 = 1 << 16;

/// A long range of primes is taken in windows of this length, which bounds its memory.
const WINDOW: u64 = 1 << 24;

/// One block of a real field.
pub struct RealBlock {
    pub field: Arc<BlockField>,
    /// The prime above p, as a factor of the cyclotomic polynomial.
    pub factor: Vec<u64>,
    /// The exponent of p in its order.
    pub length: u32,
    /// Its units; none if reduced ideals gave the order, or if the block is zero.
    pub units: Vec<Unit>,
    /// The inverses of the roots among them, for a certificate.
    pub inverses: Vec<Unit>,
}

/// Some primes, and the characters that have a simple factor within the bound at each.
struct Reach<'a> {
    characters: Vec<&'a PrimitiveCharacter>,
    primes: Vec<u64>,
}

/// What a search looks for.
#[derive(Clone, Copy)]
pub struct SimpleFactors {
    /// Only simple factors of order below this count.
    pub max_order: u64,
    /// Whether the roots of units are wanted with their inverses, also in a quadratic field.
    pub wants_units: bool,
}

impl SimpleFactors {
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
            let Saturated { units, inverses, length } = if field.group.degree() == 2
                && !self.wants_units
            {
                Saturated {
                    units: Vec::new(),
                    inverses: Vec::new(),
                    length: QuadraticClasses::new(&field.generators[0])?.part(field.p).length(),
                }
            } else if !self.wants_units && field.p_order > 1 && is_zero_by_symbols(&field, &factor)?
            {
                Saturated { units: Vec::new(), inverses: Vec::new(), length: 0 }
            } else {
                saturate(&field, &factor, self.wants_units)?
            };
            Ok(RealBlock { field: field.clone(), factor, length, units, inverses })
        };
        factors.unwrap_or_else(|| field.primes()).into_iter().map(block).collect()
    }

    /// The blocks at p that the sieve of some characters leaves.
    fn sieved(
        self,
        sieve: &Sieve,
        characters: &[&PrimitiveCharacter],
        p: u64,
    ) -> Result<Vec<RealBlock>> {
        let ring = Polynomials(Modulus::new(p));
        let mut candidates = Vec::new();
        for (cycle, character) in characters.iter().enumerate() {
            let degree = character.order();
            candidates.push(Candidate { cycle, degree, primes: ring.cyclotomic(degree) });
        }
        let mut blocks = Vec::new();
        for Candidate { cycle, degree, primes } in sieve.confirm(p, candidates, ODDS.ilog(p) + 1)? {
            let factors = ring.factors(primes, residue_degree(degree, p) as usize);
            blocks.extend(self.blocks(BlockField::new(p, characters[cycle], &[])?, Some(factors))?);
        }
        Ok(blocks)
    }

    /// Every block at p of the real subfield, unless it is known to be zero without its units.
    pub fn at_prime(self, field: &AbelianField, p: u64) -> Result<Vec<RealBlock>> {
        let Characters { mut tame, wild } = Characters::of_real_subfield(field, p)?;
        tame.retain(|character| self.reaches(character, p));
        let found: Vec<Vec<RealBlock>> = if wild.is_empty() && p > 2 {
            let sieves = by_conductor(tame.into_iter().filter(|character| character.order() > 1));
            parallel::try_map(&sieves, |characters| {
                self.sieved(&Sieve::new(characters), characters, p)
            })?
        } else {
            // A p-extension of Q in which only one prime ramifies has a class number prime to p.
            let ramified: BTreeSet<u64> =
                wild.iter().flat_map(|character| prime_divisors(character.conductor())).collect();
            tame.retain(|character| character.order() > 1 || ramified.len() > 1);
            parallel::try_map(&tame, |character| {
                self.blocks(BlockField::new(p, character, &wild)?, None)
            })?
        };
        Ok(found.into_iter().flatten().collect())
    }

    /// Sorts primes by the characters that have a residue field of order below the bound.
    fn by_reach<'a>(self, characters: &[&'a PrimitiveCharacter], primes: &[u64]) -> Vec<Reach<'a>> {
        let exponent = characters.iter().map(|character| character.order()).fold(1, lcm);
        // A character is reached when its order divides one of the gcd(q − 1, exponent).
        let mut by_divisors: BTreeMap<Vec<u64>, Vec<u64>> = BTreeMap::new();
        for &p in primes {
            let powers = std::iter::successors(Some(p), |q| q.checked_mul(p));
            let orders = powers.take_while(|&q| q < self.max_order);
            by_divisors.entry(orders.map(|q| gcd(q - 1, exponent)).collect()).or_default().push(p);
        }
        let mut groups: BTreeMap<Vec<usize>, Vec<u64>> = BTreeMap::new();
        for (divisors, primes) in by_divisors {
            let is_reached =
                |&i: &usize| divisors.iter().any(|d| d.is_multiple_of(characters[i].order()));
            groups
                .entry((0..characters.len()).filter(is_reached).collect())
                .or_default()
                .extend(primes);
        }
        groups.remove(&Vec::new());
        let group = |(reached, primes): (Vec<usize>, Vec<u64>)| Reach {
            characters: reached.into_iter().map(|i| characters[i]).collect(),
            primes,
        };
        groups.into_iter().map(group).collect()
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
        let others: Vec<&PrimitiveCharacter> =
            characters.iter().copied().filter(|character| character.order() > 2).collect();
        // A prime with no residue field but F_p in reach is needed only if a first round spares it.
        let (large, mut needed): (Vec<u64>, Vec<u64>) =
            primes.iter().partition(|&&p| p * p >= self.max_order);
        for group in self.by_reach(&others, &large) {
            let zeros = Sieve::covering(&group.characters).zeros(&group.primes)?;
            needed.extend(zeros.chunk_by(|a, b| a.p == b.p).map(|zeros| zeros[0].p));
        }
        for Reach { characters, primes } in self.by_reach(&others, &needed) {
            let sieve = Sieve::new(&characters);
            let found = parallel::try_map(&primes, |&p| self.sieved(&sieve, &characters, p))?;
            blocks.extend(found.into_iter().flatten());
        }
        Ok(blocks)
    }

    /// The work of [`Self::of_character`].
    pub fn cost(self, character: &PrimitiveCharacter) -> u64 {
        let end = self.max_order.max(3);
        // There are about 1.5·2ᵇ/b primes of at most b bits.
        let primes = 3 * end / (2 * u64::from(end.ilog2()) * totient(character.order()));
        2 * end + primes * first_round_cost(character.conductor(), character.order(), end)
    }

    /// The blocks of one even character, at the odd primes that do not divide its order.
    pub fn of_character(self, character: &PrimitiveCharacter) -> Result<Vec<RealBlock>> {
        let order = character.order();
        let mut blocks = Vec::new();
        for start in (3..self.max_order).step_by(WINDOW as usize) {
            let window = primes_in(start..(start + WINDOW).min(self.max_order));
            let mut primes: Vec<u64> = window.iter().map(|p| p.get()).collect();
            primes.retain(|&p| {
                !order.is_multiple_of(p) && (p % order == 1 || p * p < self.max_order)
            });
            blocks.extend(self.of_conductor(&[character], order, &primes)?);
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
        for characters in by_conductor(field.even_orbits().into_iter()) {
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
    for character in characters {
        groups.entry(character.conductor()).or_default().push(character);
    }
    groups.into_values().collect()
}
