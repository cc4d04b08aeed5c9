//! The whole class group of any field, by the method that proves the most.
//!
//! Relations come first, where they reach. Otherwise the group is put together from its blocks, and
//! the class numbers of the real cyclic subfields say which primes h⁺ has. Only for a subfield that
//! relations do not reach is Schoof's search up to a bound assumed to have found them all.

use super::blocks::with_real_blocks;
use super::relations::{Found, Goal};
use super::{PRIME_LIMIT, small};
use crate::arith::factor::{FULL_EFFORT, Factorization, factor};
use crate::arith::primes::prime_divisors;
use crate::class_numbers::plus::blocks::Search;
use crate::fields::AbelianField;
use crate::{Error, Result};
use rayon::prelude::*;
use rug::Integer;
use std::collections::BTreeSet;

/// Where the assumption stays in any case, a subfield only serves to refute it, and gets one in so
/// many parts of the effort.
const REFUTING_PARTS: u64 = 100;

/// The bounds on the work for a class group.
#[derive(Clone, Copy, Debug)]
pub struct Effort {
    /// The simple factors of the plus part are looked for up to this order.
    pub max_order: u64,
    /// The multiplications for each composite.
    pub factoring: u64,
    /// The multiplications for the structure of each block.
    pub structure: u64,
    /// The multiplications for each step of a search for relations.
    pub relations: u64,
}

/// A class group, and what it rests on.
#[derive(Clone, Debug)]
pub struct Whole {
    /// Unless Hasse's unit index is not determined.
    pub order: Option<Integer>,
    /// h⁺, or h̃⁺ where that is assumed to equal it.
    pub plus_order: Integer,
    /// The invariant factors, without the parts at the open primes.
    pub factors: Vec<Integer>,
    /// The primes at which the structure is not determined.
    pub open: Vec<Integer>,
    /// Whether it needs h̃⁺ = h⁺.
    pub assumes_h_plus: bool,
    /// Whether it needs the generalised Riemann hypothesis.
    pub assumes_grh: bool,
    /// Whether it needs a factor of h⁻ to be squarefree that was not proved prime.
    pub assumes_squarefree: bool,
    /// The factors of h⁻ and h̃⁺ that were found, if the group came from its blocks.
    pub factorization: Factorization,
}

impl Whole {
    /// That of a field of small degree, given h⁺ if it is imaginary.
    pub fn of_found(found: Found, plus_order: Option<Integer>) -> Self {
        let order = found.order();
        Self {
            plus_order: plus_order.unwrap_or_else(|| order.clone()),
            order: Some(order),
            factors: found.factors,
            open: Vec::new(),
            assumes_h_plus: false,
            assumes_grh: found.assumes_grh,
            assumes_squarefree: false,
            factorization: Factorization::new(),
        }
    }
}

/// A result, or nothing if it met a limit.
fn within_limits<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(Error::Limit(_)) => Ok(None),
        other => other.map(Some),
    }
}

fn by_relations(field: &AbelianField, effort: Effort) -> Result<Whole> {
    let small::Pair { mut whole, plus } =
        small::class_groups(field, effort.relations, Goal::Proof)?;
    whole.assumes_grh |= plus.assumes_grh;
    Ok(Whole::of_found(whole, Some(plus.order())))
}

/// What the real cyclic subfields say of h⁺. A prime that divides it and not the degree divides the
/// class number of one of them.
struct PlusPrimes {
    primes: BTreeSet<u64>,
    /// Whether every subfield was done, so that there is no other prime.
    is_complete: bool,
    assumes_grh: bool,
}

impl PlusPrimes {
    fn new(field: &AbelianField, effort: u64) -> Result<Self> {
        let even = field.orbits().iter().filter(|c| !c.is_odd() && c.order() > 1);
        let reached = |character| small::cyclic_field(character).filter(small::reaches);
        let subfields: Vec<Option<AbelianField>> = even.map(reached).collect();
        let are_all_reached = subfields.iter().all(Option::is_some);
        let class_group = |subfield: &AbelianField| {
            within_limits(if are_all_reached {
                small::class_group(subfield, effort, Goal::Proof)
            } else {
                small::class_group(subfield, effort / REFUTING_PARTS, Goal::Conjecture)
            })
        };
        let groups: Vec<Option<Found>> =
            subfields.par_iter().flatten().map(class_group).collect::<Result<_>>()?;
        let mut primes = BTreeSet::new();
        for exponent in groups.iter().flatten().filter_map(|found| found.factors.first()) {
            for q in factor(exponent, 1, FULL_EFFORT).into_keys() {
                primes.insert(q.to_u64().filter(|&q| q < PRIME_LIMIT).ok_or_else(|| {
                    Error::Limit(format!(
                        "h⁺ has the prime {q}, past the limit 2^30 in this degree"
                    ))
                })?);
            }
        }
        Ok(Self {
            primes,
            is_complete: are_all_reached && groups.iter().all(Option::is_some),
            assumes_grh: groups.iter().flatten().any(|found| found.assumes_grh),
        })
    }
}

fn by_subfields(field: &AbelianField, plus: PlusPrimes, effort: Effort) -> Result<Whole> {
    let PlusPrimes { mut primes, is_complete, assumes_grh } = plus;
    let mut real = Vec::new();
    if is_complete {
        primes.extend(prime_divisors(2 * field.degree()));
    } else {
        real = Search { max_order: effort.max_order, wants_units: false }.everywhere(field)?;
        real.retain(|block| !primes.contains(&block.field.p));
    }
    for p in primes {
        real.extend(Search { max_order: u64::MAX, wants_units: false }.at_prime(field, p)?);
    }
    let whole = with_real_blocks(field, &real, effort)?;
    Ok(Whole { assumes_h_plus: !is_complete, assumes_grh: is_complete && assumes_grh, ..whole })
}

pub fn whole(field: &AbelianField, effort: Effort) -> Result<Whole> {
    let has_blocks = field.within_conductor_limit().is_ok();
    if !has_blocks {
        return by_relations(field, effort);
    }
    let mut conjectured = None;
    if small::reaches(field) {
        conjectured = within_limits(by_relations(field, effort))?;
    }
    let Some(conjectured) = conjectured else {
        return by_subfields(field, PlusPrimes::new(field, effort.relations)?, effort);
    };
    let is_cyclic_and_real = field.is_real() && field.galois_group().len() == 1;
    if !conjectured.assumes_grh || is_cyclic_and_real {
        return Ok(conjectured);
    }
    // The subfields may be within reach of a proof, where the field is not.
    let plus = within_limits(PlusPrimes::new(field, effort.relations))?;
    let Some(plus) = plus.filter(|plus| plus.is_complete && !plus.assumes_grh) else {
        return Ok(conjectured);
    };
    let from_blocks = within_limits(by_subfields(field, plus, effort))?;
    Ok(from_blocks
        .filter(|whole| whole.open.is_empty() && !whole.assumes_squarefree)
        .unwrap_or(conjectured))
}
