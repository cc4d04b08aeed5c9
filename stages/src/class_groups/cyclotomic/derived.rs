//! The structure of a block by Kolyvagin's derivatives: of a real field, and at p = 2 of an
//! imaginary one, where Jacobi sums at the same primes supply the other half of the relations.
//!
//! Every place must be 1 modulo all the primes ℓ, which bounds how many of them one attempt can
//! have.
//!
//! The derivatives at ℓ are known only modulo some m that divides (ℓ − 1)/2, and they cost about ℓ.
//! Their (M/m)-th powers are known modulo M, so the large M that Jacobi sums need does not make ℓ
//! large. If their valuations span m/2 times 𝔩𝔩̄, then with the Jacobi sums they reach the class of
//! 𝔩.

use super::jacobi::{self, Jacobi};
use super::kolyvagin::Derivatives;
use super::minus::{self, jacobi_levels};
use super::selmer::Pairing;
use crate::arith::checked;
use crate::arith::elimination::elementary_divisors;
use crate::arith::groups::Partition;
use crate::arith::parallel;
use crate::arith::primes::{one_modulo, p_part};
use crate::arith::transforms::padded_length;
use crate::class_groups::evidence::{self, Evidence, LowerBound};
use crate::fields::genus::genus_group;
use crate::fields::periods::Norms;
use crate::fields::place::{Place, Places, Rational};
use crate::fields::{AbelianField, UnitIndex};
use crate::units::block::{Block, BlockField, Translates, distinct, rows};
use crate::units::circular;
use crate::units::circular::{Unit, levels};
use crate::units::saturation;
use crate::{Result, if_reached};

/// The most primes that are examined for generators.
const CANDIDATES: u64 = 2_000;
/// The most bits in the product modulo which the places are 1. `Places` takes products up to 2¹¹².
const MODULUS_BITS: f64 = 111.0;
/// What the eliminations at one place count for, for each entry of a square block.
const ELIMINATION_WEIGHT: u64 = 1000;
/// With generators in hand only places are missing, and this is the number of idle places that the search waits for.
const PATIENCE: u32 = 6;

/// One block to be found.
pub struct Problem<'a> {
    pub field: &'a BlockField,
    pub factor: &'a [u64],
    /// The real subfield, and the units of its block.
    pub real: &'a BlockField,
    pub units: &'a [Unit],
    /// Whether the norm of 1 − ζ must be added to these to give all units of the field.
    pub has_complex_unit: bool,
    /// The length of the block, or a bound for it.
    pub target: u32,
}

/// The numbers over one prime ℓ.
struct Source<'a> {
    prime: u64,
    /// The derivatives, unless the places have no room for ℓ.
    derivatives: Option<Derivatives<'a>>,
    sums: Option<Jacobi<'a>>,
}

/// A prime ℓ with a place over it, and the m of its derivatives.
struct Auxiliary {
    prime: u64,
    place: Place,
    modulus: u64,
}

impl<'a> Problem<'a> {
    fn real_levels(&self) -> Vec<u64> {
        levels(&self.real.group)
            .into_iter()
            .filter(|level| level.is_multiple_of(self.field.character.conductor()))
            .collect()
    }

    /// The values at the conjugates of all the numbers of a source, given those by orbit.
    fn numbers(&self, of_prime: u64, derivatives: &[u64], sums: Option<Vec<u64>>) -> Vec<Vec<u64>> {
        let group = &self.field.group;
        let mut all = vec![vec![of_prime; group.degree()]];
        all.extend(self.real_levels().iter().map(|&level| {
            group.lifted(&self.real.group, &self.real.group.at_level(level, derivatives))
        }));
        for by_orbit in sums.iter() {
            all.extend(
                jacobi_levels(self.field).iter().map(|&level| group.at_level(level, by_orbit)),
            );
        }
        all
    }

    /// The lower bound from one set of primes, with M = pᵏ. It ends after `patience` places in a
    /// row that add nothing, and takes its work from `effort`.
    fn attempt(
        &self,
        precision: u32,
        primes: &[Auxiliary],
        patience: u32,
        effort: &mut u64,
    ) -> Result<LowerBound> {
        let p = self.field.p;
        let group = &self.field.group;
        let block = Block::new(self.field, self.factor, precision);
        let modulus = block.ring.get();
        let is_real = self.field.is_real();
        let mut moduli = vec![
            modulus * p_part(2 * group.modulus, p),
            if is_real { 1 } else { padded_length(group.modulus) },
        ];
        let mut pairing = Pairing::new(&block, self.target as usize);
        let mut sources = Vec::new();
        let bits = |moduli: &[u64]| {
            moduli.iter().map(|&m| (m as f64).log2()).sum::<f64>()
                + ((2 * group.modulus / p_part(2 * group.modulus, p)) as f64).log2()
        };
        let no_derivatives = vec![0; self.real.group.orbits().first.len()];
        let raised = |values: Vec<u64>, derivatives: &Derivatives| -> Vec<u64> {
            values.iter().map(|value| value * (modulus / derivatives.modulus)).collect()
        };
        for &Auxiliary { prime, ref place, modulus: known_modulo } in primes {
            let mut derivatives = None;
            let mut valuations = no_derivatives.clone();
            if bits(&moduli) + (prime as f64).log2() <= MODULUS_BITS {
                moduli.push(prime);
                let numbers =
                    Derivatives::new(&self.real.group, prime, known_modulo, &self.real_levels());
                valuations = raised(numbers.valuations(place, p)?, &numbers);
                derivatives = Some(numbers);
            } else if is_real {
                break;
            }
            let of_sums = (!is_real).then(|| Jacobi::valuations(group));
            let valuations = self.numbers(1, &valuations, of_sums);
            // A number of a low level has few conjugates, and an imaginary field has many levels.
            let images: Vec<Translates> =
                valuations.iter().map(|of_number| block.image(of_number)).collect();
            pairing.add_source(&valuations, (!is_real).then(|| distinct(&images, 0)).as_deref());
            let sums =
                (!is_real).then(|| Jacobi::new(group, prime, self.field.character.conductor()));
            sources.push(Source { prime, derivatives, sums });
        }
        let steps: u64 =
            sources.iter().flat_map(|source| &source.derivatives).map(Derivatives::cost).sum();
        let has_genus =
            self.field.character.order() == 1 && p == 2 && genus_group(group, p).length() > 0;
        let mut places = Places::new(group, p, &moduli);
        let mut found = Partition::default();
        let mut unchanged = 0;
        while found.length() < self.target && unchanged < patience {
            let place = places.next(has_genus && unchanged > 0)?;
            let of_sums = if is_real { 0 } else { sources.len() as u64 * Jacobi::cost(group) };
            let cost = place.weight() * (steps + of_sums)
                + ELIMINATION_WEIGHT * block.rank().pow(2) as u64;
            let Some(left) = effort.checked_sub(cost).filter(|_| steps > 0) else {
                *effort = 0;
                break;
            };
            *effort = left;
            let of_source = |Source { prime, derivatives, sums }: &Source| {
                let of_sums = sums.as_ref().map(|sums| place.logs(sums, p, modulus)).transpose()?;
                let of_prime = place.logs(&Rational(*prime), p, modulus)?[0];
                let of_derivatives = match derivatives {
                    Some(numbers) => raised(place.logs(numbers, p, numbers.modulus)?, numbers),
                    None => no_derivatives.clone(),
                };
                Ok(self.numbers(of_prime, &of_derivatives, of_sums))
            };
            let logs: Vec<Vec<Vec<u64>>> = parallel::try_map(&sources, of_source)?;
            for (index, logs) in logs.iter().enumerate() {
                pairing.add_logs(index, logs);
            }
            let real_logs = circular::logs(&self.real.group, self.units, &place, p, block.ring)?;
            let mut unit_logs: Vec<Vec<u64>> =
                real_logs.iter().map(|logs| group.lifted(&self.real.group, logs)).collect();
            if self.has_complex_unit {
                unit_logs
                    .push(group.at_level(group.modulus, &place.logs(&Norms(group), p, modulus)?));
            }
            pairing.add_unit_logs(&unit_logs);
            let grown = pairing.group();
            unchanged = if grown == found { unchanged + 1 } else { 0 };
            found = grown;
        }
        let recipe = |index: usize| evidence::Auxiliary {
            prime: sources[index].prime,
            modulus: sources[index].derivatives.as_ref().map_or(1, |numbers| numbers.modulus),
        };
        let primes = pairing.needed_sources().into_iter().map(recipe).collect();
        Ok(LowerBound { group: found, evidence: vec![Evidence::Derivatives { precision, primes }] })
    }

    /// The primes ℓ for M, each with a place over it.
    fn primes(&self, modulus: u64) -> impl Iterator<Item = Auxiliary> {
        let group = &self.field.group;
        let is_real = self.field.is_real();
        let splits = move |&prime: &u64| {
            if is_real { group.class(prime) == 0 } else { prime % (2 * group.modulus) == 1 }
        };
        one_modulo(2 * modulus, 0..jacobi::PRIME_LIMIT).filter(splits).filter_map(move |prime| {
            Some(Auxiliary { prime, place: Place::over(prime, group)?, modulus })
        })
    }

    /// The prime with the least m for which its derivatives reach its class, if it has one.
    fn with_full_reach(&self, auxiliary: Auxiliary) -> Result<Option<Auxiliary>> {
        let real = &self.real.group;
        let levels = self.real_levels();
        let largest = p_part(auxiliary.prime - 1, 2) / 2;
        let block = Block::new(self.real, self.factor, largest.ilog2());
        let valuations = Derivatives::new(real, auxiliary.prime, largest, &levels)
            .valuations(&auxiliary.place, 2)?;
        let mut images = vec![block.image(&vec![1; real.degree()])];
        images.extend(levels.iter().map(|&level| block.image(&real.at_level(level, &valuations))));
        let divisors = elementary_divisors(rows(&images, &distinct(&images, 0)), 2, block.ring);
        let last = divisors.last().filter(|_| divisors.len() == block.rank());
        Ok(last.map(|valuation| Auxiliary { modulus: 2 << valuation, ..auxiliary }))
    }

    /// The fewest such primes that generate what Jacobi sums see of the block, which has the length
    /// `seen`; or those that `effort` allows.
    fn generators(&self, seen: u32, effort: u64) -> Result<Vec<Auxiliary>> {
        let rank = (self.real.p_order * (self.factor.len() - 1)) as u64;
        // The m is seldom below the order of the real field's 2-group.
        let candidates = self
            .primes((self.real.p_order as u64).max(2))
            .take_while(|auxiliary| auxiliary.prime * self.field.group.modulus < effort)
            .take((effort / rank.pow(3)).min(CANDIDATES) as usize);
        let mut reaching = Vec::new();
        let mut failure = Ok(());
        let primes = candidates.filter_map(|candidate| {
            let auxiliary =
                self.with_full_reach(candidate).map_err(|error| failure = Err(error)).ok()??;
            let prime = auxiliary.prime;
            reaching.push(auxiliary);
            Some(prime)
        });
        let mut needed = minus::generators(self.field, self.factor, seen, primes, effort)?;
        failure?;
        if needed.is_empty() {
            needed.push(0);
        }
        let chosen = reaching.into_iter().enumerate().filter(|(index, _)| needed.contains(index));
        Ok(chosen.map(|(_, auxiliary)| auxiliary).collect())
    }

    /// A lower bound for an imaginary field at p = 2, from primes that generate the block. Jacobi
    /// sums alone see a quotient of length `seen`.
    fn by_generators(&self, seen: u32, mut effort: u64) -> Result<LowerBound> {
        let primes = self.generators(seen, effort)?;
        let Some(largest) = primes.iter().map(|auxiliary| auxiliary.modulus).max() else {
            return Ok(LowerBound::default());
        };
        let precision = largest.ilog2().max(minus::precision(self.field, self.factor)? + 1);
        self.attempt(precision, &primes, PATIENCE, &mut effort)
    }

    /// Improves a lower bound with ever larger M, until it has the target length or its share of
    /// `effort` is spent.
    pub fn solve(&self, known: &Partition, effort: u64) -> Result<LowerBound> {
        let p = self.field.p;
        let mut known = LowerBound::from(known.clone());
        let mut effort = effort / crate::class_groups::PARTS;
        // M must pass the exponent, and at p = 2 the relations lose some more factors.
        let least =
            known.group.exponents().first().copied().unwrap_or(1).max(2) + u32::from(p == 2);
        for precision in least..=(jacobi::PRIME_LIMIT / 16).ilog(p) {
            let mut primes = self.primes(checked::power(p, precision));
            let counts: &[usize] = if p > 2 {
                &[2, 2, 3, 5]
            } else if self.field.is_real() {
                &[5]
            } else {
                &[8]
            };
            for &count in counts {
                if known.group.length() >= self.target || effort == 0 {
                    return Ok(known);
                }
                let some: Vec<Auxiliary> = primes.by_ref().take(count).collect();
                known.absorb(self.attempt(precision, &some, 2, &mut effort)?);
            }
        }
        Ok(known)
    }
}

/// How far the search in a block has come.
#[derive(Clone, Copy)]
pub struct Goal<'a> {
    pub known: &'a Partition,
    /// The length that Jacobi sums alone gave.
    pub seen: u32,
    pub target: u32,
}

/// A lower bound for a block of the imaginary field `whole`, at p = 2.
pub fn at_two(
    whole: &AbelianField,
    field: &BlockField,
    factor: &[u64],
    goal: Goal,
    effort: u64,
) -> Result<LowerBound> {
    let has_complex_unit =
        field.character.order() == 1 && whole.unit_index() != UnitIndex::Known(1);
    let real = field.real_subfield()?;
    // The norm of 1 − ζ gives the missing unit only from an extension of odd degree.
    if real.group.degree() == 1
        || (has_complex_unit && field.group.subgroup.len().is_multiple_of(2))
    {
        return Ok(LowerBound::default());
    }
    let units = saturation::saturate(&real, factor, false)?.units;
    let target = goal.target;
    let problem = Problem { field, factor, real: &real, units: &units, has_complex_unit, target };
    let mut found = if_reached(problem.by_generators(goal.seen, effort))?.unwrap_or_default();
    let known = goal.known.union(&found.group);
    if let Some(better) = if_reached(problem.solve(&known, effort))? {
        found.group = better.group;
        found.evidence.extend(better.evidence);
    }
    Ok(found)
}
