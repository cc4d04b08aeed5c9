//! The regulator, the signs of the units, fundamental units, and the narrow class group.

use super::{Power, powers_of, with_s_units};
use crate::arith::groups::{Partition, invariant_factors};
use crate::arith::interval::Enclosure;
use crate::arith::primes::moebius;
use crate::class_groups::method::NumberField;
use crate::class_groups::norm_relations::{self, Subfields};
use crate::class_groups::relations::Goal;
use crate::class_groups::relations::presentation::{Presentation, narrow_class_group};
use crate::class_groups::relations::s_units::SUnits;
use crate::class_groups::relations::units::FundamentalUnits;
use crate::class_groups::session::Session;
use crate::class_groups::unit_index::unit_index;
use crate::class_groups::{Whole, planner};
use crate::fields::ring::PowerBasis;
use crate::fields::{AbelianField, UnitIndex};
use crate::units::analytic;
use crate::{Error, Hypotheses, Result, budget, if_reached, require};
use rug::{Integer, Rational};

/// The most digits of a regulator.
pub const DIGIT_LIMIT: u32 = 10_000;
/// The bits beyond those of the digits, in the first try. Each further try has twice as many.
const SPARE_BITS: u32 = 96;
const TRIES: u32 = 8;
/// The percentage of the budget for relations in the field itself. The other ways get the rest if those fail.
const RELATIONS_SHARE: u32 = 70;

/// The invariants of the units of a field.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Units {
    /// The regulator, correctly rounded to the significant digits that were asked for.
    pub regulator: String,
    /// The number of roots of unity.
    pub roots_of_unity: u64,
    /// The rank of the signs of the units at the real places, unless no method reaches it. It is 0 for an
    /// imaginary field. A real quadratic field has a unit of norm −1 exactly when it is 2.
    pub signature_rank: Option<u64>,
    /// What the regulator and that rank rest on.
    pub rests_on: Hypotheses,
}

/// The digits of a number, given a way to enclose it with about any number of bits.
fn decimal(digits: u32, enclose: impl Fn(u32) -> Result<Option<Enclosure>>) -> Result<String> {
    for round in 0..TRIES {
        // 10/3 is more than the binary logarithm of 10.
        let enclosure = enclose(digits * 10 / 3 + (SPARE_BITS << round))?;
        if let Some(decimal) = enclosure.and_then(|enclosure| enclosure.decimal(digits)) {
            return Ok(decimal);
        }
    }
    Err(Error::Inapplicable("the regulator cannot be rounded to these digits".into()))
}

/// The narrow class number is h·2^(n − s), for the signature rank s.
fn rank_of_signs(s_units: &SUnits) -> Result<u64> {
    let ring = s_units.ring();
    if !ring.is_real() {
        return Ok(0);
    }
    let index = narrow_class_group(s_units)?.order() / s_units.class_group.order();
    Ok(ring.degree as u64 + 1 - u64::from(index.significant_bits()))
}

pub(super) fn by_relations(field: NumberField, digits: u32, session: &Session) -> Result<Units> {
    with_s_units(field, session, |s_units| {
        let units = FundamentalUnits::new(&Presentation::new(s_units)?)?;
        Ok(Units {
            regulator: decimal(digits, |bits| units.regulator(bits))?,
            roots_of_unity: s_units.ring().roots_of_unity,
            signature_rank: Some(rank_of_signs(s_units)?),
            rests_on: s_units.class_group.rests_on,
        })
    })
}

fn with_circular_signs(
    field: &AbelianField,
    regulator: String,
    rests_on: Hypotheses,
) -> Result<Units> {
    let mut signature_rank = Some(0);
    if field.is_real() {
        signature_rank =
            if_reached(budget::share(RELATIONS_SHARE, || analytic::signature_rank(field)))?;
    }
    Ok(Units { regulator, roots_of_unity: field.roots_of_unity(), signature_rank, rests_on })
}

/// The class number formula makes 2hR/w a product over the characters, and so one of powers of its values for the
/// cyclic subfields.
pub(super) fn by_subfields(field: &AbelianField, digits: u32, session: &Session) -> Result<Units> {
    let read = |subfields: &Subfields| {
        let class_group = subfields.class_group(field)?;
        let mut scale =
            Enclosure::exact(Rational::from((field.roots_of_unity(), class_group.order() * 2)));
        let mut powers = Vec::new();
        for cyclic in &subfields.0 {
            let order = cyclic.character.order();
            let above = subfields.0.iter().filter(|other| other.powers.contains(cyclic.character));
            let exponent: i32 = above.map(|other| moebius(other.character.order() / order)).sum();
            let s_units = &cyclic.s_units;
            let ratio =
                Rational::from((s_units.class_group.order() * 2, s_units.ring().roots_of_unity));
            scale = scale.times(&Enclosure::exact(ratio).power(exponent));
            powers.push((FundamentalUnits::new(&Presentation::new(s_units)?)?, exponent));
        }
        let enclose = |bits: u32| {
            let mut product = scale.clone();
            for (units, exponent) in &powers {
                let Some(regulator) = units.regulator(bits)? else { return Ok(None) };
                product = product.times(&regulator.power(*exponent));
            }
            Ok(Some(product))
        };
        with_circular_signs(field, decimal(digits, enclose)?, class_group.rests_on)
    };
    norm_relations::with_subfields(field, session.reach.relations, Goal::Proof, read)
}

fn class_group(field: NumberField, session: &Session) -> Result<Whole> {
    let outcome = planner::class_group(field, session)?;
    let shortage = outcome.shortage.unwrap_or_default();
    outcome.best.map(|(_, finding)| finding.value).ok_or(Error::Budget(shortage))
}

/// The regulator of an imaginary field of unit rank r is 2ʳ/Q times that of its real subfield.
pub(super) fn by_formula(field: &AbelianField, digits: u32, session: &Session) -> Result<Units> {
    field.within_conductor_limit()?;
    let real = field.real_subfield();
    let mut scale = Rational::from(1);
    let mut rests_on = Hypotheses::NONE;
    if real.degree() > 1 {
        let found = class_group(NumberField::Abelian(&real), session)?;
        scale /= found.plus_order;
        rests_on = found.rests_on;
    }
    if !field.is_real() {
        let UnitIndex::Known(index) = unit_index(field)? else {
            return Err(Error::Inapplicable("Hasse's unit index is not determined".into()));
        };
        scale = (scale << (real.degree() as u32 - 1)) / index;
    }
    let scale = Enclosure::exact(scale);
    let enclose = |bits: u32| {
        Ok(analytic::class_number_times_regulator(field, bits)?
            .map(|product| product.times(&scale)))
    };
    with_circular_signs(field, decimal(digits, enclose)?, rests_on)
}

/// Tries relations in the field itself, and then another way if the field has characters.
fn relations_or<T>(
    field: NumberField,
    by_relations: impl FnOnce() -> Result<T>,
    otherwise: impl FnOnce(&AbelianField) -> Result<T>,
) -> Result<T> {
    if field.degree() == 2 {
        return by_relations();
    }
    match if_reached(budget::share(RELATIONS_SHARE, by_relations))? {
        Some(found) => Ok(found),
        None => otherwise(&*field.by_characters()?),
    }
}

pub fn units(field: NumberField, digits: u32, session: &Session) -> Result<Units> {
    require!(digits > 0, Invalid, "a regulator needs at least one digit");
    require!(digits <= DIGIT_LIMIT, Limit, "{digits} digits are past the limit {DIGIT_LIMIT}");
    let otherwise = |field: &AbelianField| {
        if !norm_relations::is_cyclic(field) && norm_relations::reaches(field)? {
            by_subfields(field, digits, session)
        } else {
            by_formula(field, digits, session)
        }
    };
    relations_or(field, || by_relations(field, digits, session), otherwise)
}

/// The narrow group is the ordinary one extended by 2^(n − s) signs. That gives its structure only if one of the
/// two has an odd order.
pub(super) fn narrow_by_signs(field: &AbelianField, session: &Session) -> Result<Whole> {
    let missing = (field.degree() - analytic::signature_rank(field)?) as usize;
    let mut whole = class_group(NumberField::Abelian(field), session)?;
    if missing == 0 {
        return Ok(whole);
    }
    if whole.plus_order.is_odd() {
        whole.factors =
            invariant_factors(whole.factors.into_iter().chain(vec![Integer::from(2); missing]));
    } else {
        whole.set_part(2, &Partition::default());
        whole.open.insert(0, 2.into());
    }
    whole.order = whole.order.map(|order| order << missing);
    Ok(whole)
}

/// The narrow class group of a real field. Its `plus_order` is the ordinary class number.
pub fn narrow(field: NumberField, session: &Session) -> Result<Whole> {
    let read =
        |s_units: &SUnits| Ok(Whole::of_groups(narrow_class_group(s_units)?, &s_units.class_group));
    relations_or(
        field,
        || with_s_units(field, session, read),
        |field| narrow_by_signs(field, session),
    )
}

/// A basis of the units modulo the roots of unity.
pub struct Fundamental {
    /// The minimal polynomial of x, constant first.
    pub polynomial: Vec<Integer>,
    pub units: Vec<Vec<Power>>,
    pub rests_on: Hypotheses,
}

pub fn fundamental(field: NumberField, session: &Session) -> Result<Fundamental> {
    with_s_units(field, session, |s_units| {
        let mut found = FundamentalUnits::new(&Presentation::new(s_units)?)?;
        found.normalise()?;
        let basis = PowerBasis::new(s_units.ring());
        let units = found
            .units
            .iter()
            .map(|unit| powers_of(unit, &found, &basis))
            .collect::<Result<_>>()?;
        Ok(Fundamental {
            polynomial: basis.polynomial,
            units,
            rests_on: s_units.class_group.rests_on,
        })
    })
}
