//! The whole class group of any field, by the method that proves the most.
//!
//! Relations come first where they reach, unless the conductor is small. Otherwise the group is put together from its blocks, and
//! `exact` says which primes h⁺ has. Only where that fails is Schoof's search up to a bound assumed to
//! have found them all.

use super::blocks::{by_blocks, with_real_blocks};
use super::exact::{self, Bound, Bounds, Outcome};
use super::relations::{Goal, InvariantFactors};
use super::{PRIME_LIMIT, QUICK_CONDUCTOR, small};
use crate::arith::Prime;
use crate::arith::factor::Factorization;
use crate::arith::parallel;
use crate::characters::SMALL_DEGREE;
use crate::class_numbers::plus::blocks::SimpleFactors;
use crate::fields::AbelianField;
use crate::{Result, within_limits};
use rug::Integer;
use std::collections::BTreeSet;

/// A search for principal primes can fail after spending all that it is given, so it gets one in so
/// many parts of the effort: a few seconds, by default.
const BOUNDING_PARTS: u64 = 4;
/// Where the assumption stays in any case, a subfield only serves to refute it, and gets one in so
/// many parts of the effort.
const REFUTING_PARTS: u64 = 100;

/// From this degree on, blocks are quicker than relations for a small conductor, unless a structure
/// takes them more than so many multiplications.
const BLOCKS_DEGREE: u64 = 7;
const QUICK_STRUCTURE: u64 = 300_000_000;
/// In such a degree a search for principal primes can stall for a second, where relations need a
/// moment. So each way to a bound first gets only so many multiplications. This is no turn of
/// [`Bounds`] itself, since the stored rows of exact class numbers record which way won.
const GLANCE: u64 = 50_000_000;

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
    pub fn of_found(found: InvariantFactors, plus_order: Option<Integer>) -> Self {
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

fn by_relations(field: &AbelianField, effort: Effort) -> Result<Whole> {
    let small::Pair { mut whole, plus } =
        small::class_groups(field, effort.relations, Goal::Proof)?;
    whole.assumes_grh |= plus.assumes_grh;
    Ok(Whole::of_found(whole, Some(plus.order())))
}

/// The bounds on the parts of h⁺, unless one is out of reach.
fn plus_bounds(field: &AbelianField, bounds: &Bounds) -> Result<Option<Vec<Bound>>> {
    Ok(match bounds.of_field(field)? {
        Outcome::Bounded(bounds) => Some(bounds),
        Outcome::Blocked(_) => None,
    })
}

pub(super) fn with_bounds(field: &AbelianField, bounds: &[Bound], effort: Effort) -> Result<Whole> {
    let real = exact::blocks(field, &exact::primes(field, bounds))?;
    let assumes_grh = bounds.iter().any(|bound| bound.assumes_grh);
    Ok(Whole { assumes_grh, ..with_real_blocks(field, &real, effort)? })
}

/// Whether the real subfield is a compositum of quadratic fields. Those have their whole class numbers,
/// so it needs no bound.
fn has_multiquadratic_real_subfield(field: &AbelianField) -> bool {
    field.orbits().iter().all(|c| c.is_odd() || c.order() <= 2)
}

/// The primes at which small subfields show classes, under GRH. They serve only as places to look.
pub(super) fn primes_of_subfields(field: &AbelianField, effort: Effort) -> Result<BTreeSet<u64>> {
    if has_multiquadratic_real_subfield(field) {
        return Ok(BTreeSet::new());
    }
    let share = effort.relations / REFUTING_PARTS;
    let found = parallel::try_map(&field.even_orbits(), |character| {
        Bounds::new(share, false).by_relations(character, share, Goal::Conjecture)
    })?;
    Ok(found.into_iter().flatten().flat_map(|bound| bound.primes).collect())
}

/// With Schoof's assumption, but with all the classes at some further primes.
pub(super) fn without_bounds(
    field: &AbelianField,
    primes: &BTreeSet<u64>,
    effort: Effort,
) -> Result<Whole> {
    if has_multiquadratic_real_subfield(field) {
        return by_blocks(field, effort);
    }
    let mut real =
        SimpleFactors { max_order: effort.max_order, wants_units: false }.everywhere(field)?;
    real.retain(|block| !primes.contains(&block.field.p));
    real.extend(exact::blocks(field, primes)?);
    Ok(Whole { assumes_h_plus: true, ..with_real_blocks(field, &real, effort)? })
}

impl Whole {
    /// The primes of `factorization` whose squares divide the order, as far as blocks reach them.
    pub fn square_primes(&self) -> Vec<Prime> {
        let squares = self.factorization.iter().filter(|(_, (exponent, _))| *exponent > 1);
        let words = squares.filter_map(|(p, _)| p.to_u64()).filter(|&p| p < PRIME_LIMIT);
        words.flat_map(Prime::new).collect()
    }

    pub(super) fn is_proved(&self) -> bool {
        self.open.is_empty()
            && !self.assumes_squarefree
            && !self.assumes_grh
            && !self.assumes_h_plus
    }
}

/// Whether blocks are tried before relations, for a field that both reach.
fn has_quick_blocks(field: &AbelianField) -> bool {
    field.conductor() <= QUICK_CONDUCTOR && field.degree() >= BLOCKS_DEGREE
}

pub fn whole(field: &AbelianField, effort: Effort) -> Result<Whole> {
    if has_quick_blocks(field) && small::reaches(field) {
        let glance = Bounds::new(effort.relations.min(GLANCE), false);
        let found = plus_bounds(field, &glance)?;
        if found.is_some_and(|bounds| bounds.iter().all(|bound| !bound.assumes_grh)) {
            return whole_with(field, effort, &glance);
        }
    }
    whole_with(field, effort, &Bounds::new(share_for_bounds(field, effort), false))
}

/// The effort for the bound at each even character.
pub(super) fn share_for_bounds(field: &AbelianField, effort: Effort) -> u64 {
    let are_all_small = field.orbits().iter().all(|c| c.is_odd() || c.order() <= SMALL_DEGREE);
    if are_all_small { effort.relations } else { effort.relations / BOUNDING_PARTS }
}

/// The same for one of many fields, which share the bounds of their subfields.
pub fn whole_with(field: &AbelianField, effort: Effort, bounds: &Bounds) -> Result<Whole> {
    if field.within_conductor_limit().is_err() {
        return by_relations(field, effort);
    }
    let from_bounds = |effort: Effort| {
        let Some(bounds) = plus_bounds(field, bounds)? else { return Ok(None) };
        within_limits(with_bounds(field, &bounds, effort))
    };
    let mut conjectured = None;
    if small::reaches(field) {
        if has_quick_blocks(field) {
            let quick =
                from_bounds(Effort { structure: effort.structure.min(QUICK_STRUCTURE), ..effort })?;
            if let Some(found) = quick.filter(Whole::is_proved) {
                return Ok(found);
            }
        }
        conjectured = within_limits(by_relations(field, effort))?;
    }
    // The subfields may be within reach of a proof, where the field is not.
    match conjectured {
        Some(found) if found.is_proved() => Ok(found),
        Some(found) => Ok(within_limits(from_bounds(effort))?
            .flatten()
            .filter(Whole::is_proved)
            .unwrap_or(found)),
        None => match from_bounds(effort)? {
            Some(found) => Ok(found),
            None => without_bounds(field, &primes_of_subfields(field, effort)?, effort),
        },
    }
}
