//! Class groups of fields of small degree and any conductor, from numbers with smooth norms
//! (Buchmann, 1990), with a proof that needs no hypothesis.
//!
//! Let the primes of a small base S generate a subgroup of index i in the class group, and let the
//! relations generate, with the roots of unity, a subgroup of index j in the S-units. The volume of
//! their lattice is then hR·j/i, and the class number formula gives hR to a few digits. So:
//!
//! 1. relations are added until that ratio j/i may be 1, and is surely above ½ (`search`, `group`);
//! 2. more primes are shown to lie in the subgroup, which bounds i (`cover`), and so j;
//! 3. no prime up to that bound divides j (`saturation`).
//!
//! Then j = 1, so i = 1, and the class group is the products of S modulo the relations. Where the
//! second step is out of reach, Poitou's bound under GRH takes its place.
//!
//! An imaginary field whose h⁺ is known needs no second step. The formula for h⁻ bounds h. If no
//! prime of the order h′ that was found divides j, then h′ divides h, and i = h/h′ is below 4.
//!
//! `smooth` and `subfields` are lighter searches, for the structure of one block whose order is known.

mod base;
mod by_norm;
mod certify;
mod collection;
mod cover;
mod group;
mod hunt;
mod patterns;
pub mod presentation;
pub mod s_units;
mod saturation;
mod search;
pub mod smooth;
mod sparse;
pub mod subfields;
#[cfg(test)]
mod tests;
pub mod units;

use crate::arith::interval::Interval;
use crate::arith::primes::{prime_divisors, primes_in};
use crate::class_groups::certificate::Certificate;
use crate::class_numbers::formula;
use crate::fields::ring::Ring;
use crate::{Error, Hypotheses, Result, require};
use collection::Collection;
use cover::Cover;
use group::{Group, Growth, Logarithms};
use rug::Integer;
use saturation::Saturation;
use std::cell::LazyCell;

/// The number of relations in a row that add nothing, after which the base is taken to be too small.
const MOST_IDLE: u32 = 10;
/// The work that a witness may take, as a multiple of that of a relation, before its prime joins the base.
const PATIENCE: u64 = 40;
/// The first precision of the logarithms, in bits. It is doubled when it does not suffice.
const FIRST_BITS: u32 = 224;
const MOST_BITS: u32 = 1 << 13;
/// In multiplications, the cost of one witness.
const WITNESS_COST: u64 = 20_000;
/// With a known h⁺ the bound on j is below this, unless the group that was found is too small.
const LARGEST_INDEX_BY_PLUS: f64 = 16.0;
/// Residue symbols of a larger prime order would take over a few seconds.
const LARGEST_SYMBOL: u64 = 1 << 40;
/// The cofactors are about √disc/4ⁿ, and few of those past 76 bits are smooth. So the discriminant may have this many
/// bits, and 3 more for each unit of degree.
pub const DISCRIMINANT_BITS: u32 = 152;
pub const BITS_A_DEGREE: u32 = 3;

/// A class group.
#[derive(Clone, Debug)]
pub struct InvariantFactors {
    /// The invariant factors, largest first.
    pub factors: Vec<Integer>,
    pub rests_on: Hypotheses,
    pub certificate: Option<Certificate>,
}

impl InvariantFactors {
    pub fn proved(factors: Vec<Integer>) -> Self {
        Self { factors, rests_on: Hypotheses::NONE, certificate: None }
    }

    pub fn order(&self) -> Integer {
        self.factors.iter().product()
    }
}

/// Whether the search can find relations in a field of this degree and discriminant.
pub fn reaches(degree: u64, discriminant: &Integer) -> bool {
    degree <= crate::characters::SMALL_DEGREE
        && discriminant.significant_bits() <= DISCRIMINANT_BITS + BITS_A_DEGREE * degree as u32
}

/// How sure a result is to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Goal {
    /// Under GRH, which is quickest.
    Conjecture,
    /// Proved if the effort allows, and otherwise under GRH.
    Proof,
    /// The same, with a certificate.
    Certificate,
    /// Proved, or else refused at once.
    OnlyProof,
}

/// The residue of ζ_K with no hypothesis, which is computed when it is first needed.
type Residue<'a> = &'a dyn Fn() -> Result<Interval>;

/// The primes that bound the index: with no hypothesis if that is wanted and within the effort.
fn plan_cover(ring: &Ring, residue: Residue, effort: u64, goal: Goal) -> Result<Cover> {
    let plan = |residue: Option<Residue>| Cover::plan(ring, residue, effort / WITNESS_COST);
    let may_prove = goal != Goal::Conjecture && formula::is_within(ring, effort);
    let unconditional = if may_prove { plan(Some(residue))? } else { None };
    if unconditional.is_none() && goal == Goal::OnlyProof {
        require!(
            formula::is_within(ring, u64::MAX),
            Limit,
            "a proof is past the limit for this field; `class-group` gives its whole group under GRH"
        );
        return Err(Error::Budget("a proof without GRH needs more effort".into()));
    }
    let planned = if unconditional.is_some() { unconditional } else { plan(None)? };
    let mut cover = planned.ok_or_else(|| {
        Error::Budget("the effort is too small to bound the generators of the class group".into())
    })?;
    if goal == Goal::Certificate {
        cover.witnesses = Some(Vec::new());
    }
    Ok(cover)
}

/// What became of a try at the proof.
enum Attempt {
    Proved(Box<InvariantFactors>),
    NeedsRelations,
    /// A prime was added to the base.
    BaseGrew,
}

/// The second and third steps.
struct Prover<'a> {
    effort: u64,
    goal: Goal,
    residue: Residue<'a>,
    /// The proved class group of the real subfield, and the bound on h that it gives.
    plus: Option<(&'a InvariantFactors, Interval)>,
    cover: Option<Cover>,
}

impl Prover<'_> {
    fn attempt(
        &mut self,
        collection: &mut Collection,
        group: &Group,
        ratio: Interval,
    ) -> Result<Attempt> {
        let factors = group.classes()?;
        let order: Integer = factors.iter().product();
        let exponent = factors.first().map_or(Some(1), Integer::to_u64);
        let symbols = exponent.map(prime_divisors).filter(|all| all.last() < Some(&LARGEST_SYMBOL));
        let by_plus = self.plus.filter(|_| symbols.is_some());
        let mut primes = Vec::new();
        let index_bound = if let Some((_, largest_order)) = by_plus {
            primes.extend(symbols.into_iter().flatten());
            self.cover = None;
            largest_order / &order
        } else {
            let cover = match &mut self.cover {
                Some(cover) => cover,
                none => {
                    none.insert(plan_cover(collection.ring, self.residue, self.effort, self.goal)?)
                }
            };
            let patience = PATIENCE * collection.usual_ideals();
            if let Some(stuck) = cover.complete(&collection.searcher, &collection.base, patience) {
                collection.add_prime(stuck);
                return Ok(Attempt::BaseGrew);
            }
            cover.bound.into()
        };
        let largest_index = (ratio * index_bound).high;
        if by_plus.is_some() && largest_index > LARGEST_INDEX_BY_PLUS {
            return Ok(Attempt::NeedsRelations);
        }
        primes.extend(primes_in(2..largest_index as u64 + 1).iter().map(|p| p.get()));
        primes.sort_unstable();
        primes.dedup();
        let saturation = Saturation::new(collection, group);
        for p in primes {
            if !saturation.holds_at(p)? {
                return Ok(Attempt::NeedsRelations);
            }
        }
        let assumes_grh = self.cover.as_ref().is_some_and(|cover| cover.assumes_grh);
        let mut found = InvariantFactors {
            factors,
            rests_on: Hypotheses::GRH.only_if(assumes_grh),
            certificate: None,
        };
        if self.goal == Goal::Certificate {
            let plus = by_plus.and_then(|(plus, _)| plus.certificate.clone());
            found.certificate =
                Some(certify::certificate(collection, group, self.cover.as_ref(), plus, &found));
        }
        Ok(Attempt::Proved(Box::new(found)))
    }
}

/// The class group of a field that the search [`reaches`]. `effort` bounds the multiplications of
/// each step. For an imaginary field of degree 4 or more, `plus` may be the group of its real
/// subfield, found with the same goal.
pub fn class_group(
    ring: &Ring,
    plus: Option<&InvariantFactors>,
    effort: u64,
    goal: Goal,
) -> Result<InvariantFactors> {
    Ok(search(ring, plus, effort, goal)?.class_group)
}

/// A search that has succeeded. Its group is that of all the S-units.
struct Solved<'a> {
    class_group: InvariantFactors,
    collection: Collection<'a>,
    group: Group<'a>,
}

fn search<'a>(
    ring: &'a Ring,
    plus: Option<&InvariantFactors>,
    effort: u64,
    goal: Goal,
) -> Result<Solved<'a>> {
    let proved_residue = LazyCell::new(|| formula::residue(ring, false));
    let residue = &|| Result::clone(&proved_residue);
    let mut prover = Prover { effort, goal, residue, plus: None, cover: None };
    if let Some(plus) = plus.filter(|plus| plus.rests_on == Hypotheses::NONE) {
        // Hasse's unit index is at most 2.
        prover.plus = Some((plus, formula::minus_estimate(ring)? * &plus.order() * 2.0));
    } else {
        prover.cover = Some(plan_cover(ring, residue, effort, goal)?);
    }
    let assumes_grh = prover.cover.as_ref().is_some_and(|cover| cover.assumes_grh);
    let true_volume = if assumes_grh {
        formula::estimate(ring, true)?
    } else {
        formula::volume(ring, residue()?)
    };
    let mut collection = Collection::new(ring, effort);
    let mut logarithms = Logarithms::new(ring, FIRST_BITS)?;
    'base: loop {
        collection.fill()?;
        let mut group = Group::new(ring, &collection.base, &collection.relations, logarithms.bits);
        let mut idle = 0;
        while idle < MOST_IDLE {
            match group.absorb(&collection.base, &collection.relations, &mut logarithms)? {
                Growth::Grew => idle = 0,
                Growth::Unchanged => idle += 1,
                Growth::TooRough => {
                    require!(
                        logarithms.bits < MOST_BITS,
                        Inapplicable,
                        "the units need too many digits"
                    );
                    logarithms = Logarithms::new(ring, 2 * logarithms.bits)?;
                    continue 'base;
                }
            }
            // A lattice is tried when it is new; with no dense column and no unit it never is.
            let volume = if idle <= 1 { group.volume() } else { None };
            let ratio = volume.map(|volume| volume / true_volume);
            if ratio.is_some_and(|ratio| ratio.high < 1.0) {
                break;
            }
            if let Some(ratio) = ratio.filter(|ratio| ratio.low > 0.5 && ratio.low <= 1.0) {
                match prover.attempt(&mut collection, &group, ratio)? {
                    Attempt::Proved(found) => {
                        return Ok(Solved { class_group: *found, collection, group });
                    }
                    Attempt::BaseGrew => continue 'base,
                    Attempt::NeedsRelations => {}
                }
            }
            if !collection.add_relation(&group.sparse.dense_columns)? {
                break;
            }
        }
        collection.grow();
    }
}
