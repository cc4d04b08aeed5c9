//! The regulator, the signs of the units, fundamental units, and the narrow class group.

use super::{
    Power, RELATIONS_SHARE, powers_of, relations_or, sieve, sieve_discriminant, with_s_units,
};
use crate::arith::groups::{Partition, invariant_factors};
use crate::arith::interval::Enclosure;
use crate::arith::primes::moebius;
use crate::class_groups::method::NumberField;
use crate::class_groups::norm_relations::{self, Subfields};
use crate::class_groups::relations::presentation::{Presentation, narrow_class_group};
use crate::class_groups::relations::units::FundamentalUnits;
use crate::class_groups::relations::{Goal, InvariantFactors};
use crate::class_groups::session::{Reach, Session};
use crate::class_groups::small::{Pair, h_minus_from_groups};
use crate::class_groups::unit_index::unit_index;
use crate::class_groups::verify::quadratic::RealUnits;
use crate::class_groups::{Whole, planner, sieved};
use crate::fields::ring::PowerBasis;
use crate::fields::{AbelianField, UnitIndex, large_quadratic};
use crate::units::{analytic, index::circular_index};
use crate::{Error, Hypotheses, Result, budget, if_reached, require};
use rug::{Integer, Rational};

/// The most digits of a regulator.
pub const DIGIT_LIMIT: u32 = 10_000;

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
    /// The index of Sinnott's circular units in the group of all units, unless the degree or the budget forbids it.
    pub circular_index: Option<Integer>,
    /// The invariant factors of the class group, where the search for the units has found them.
    pub class_group: Option<Vec<Integer>>,
    /// The same for the narrow class group.
    pub narrow_class_group: Option<Vec<Integer>>,
    /// What these rest on.
    pub rests_on: Hypotheses,
}

/// The regulator of a field with no units of infinite order.
pub(super) fn one(digits: u32) -> Result<String> {
    Enclosure::digits_of(digits, |_| Ok(Some(Enclosure::exact(1))))
}

fn of_imaginary_quadratic(
    d: &Integer,
    class_group: Option<Vec<Integer>>,
    digits: u32,
) -> Result<Units> {
    let roots_of_unity = match d.to_i32() {
        Some(-3) => 6,
        Some(-4) => 4,
        _ => 2,
    };
    Ok(Units {
        regulator: one(digits)?,
        roots_of_unity,
        signature_rank: Some(0),
        circular_index: Some(1.into()),
        narrow_class_group: class_group.clone(),
        class_group,
        rests_on: Hypotheses::NONE,
    })
}

/// The circular units of a real quadratic field are the powers of ±εʰ, or of its square if one prime ramifies.
fn quadratic_index(class_number: Integer, ramified_primes: usize) -> Option<Integer> {
    Some(if ramified_primes == 1 { class_number * 2 } else { class_number })
}

fn index_if_reached(
    field: &AbelianField,
    h_plus: &Integer,
    unit_index: u32,
) -> Result<Option<Integer>> {
    if_reached(budget::share(RELATIONS_SHARE, || circular_index(field, h_plus, unit_index)))
}

fn index_by_groups(field: NumberField, pair: &Pair) -> Result<Option<Integer>> {
    if let Some(d) = field.discriminant().filter(|d| *d > 0) {
        let ramified = large_quadratic::ramified_primes(&d)?;
        return Ok(quadratic_index(pair.whole.order(), ramified.len()));
    }
    let field = field.by_characters()?;
    let mut unit_index = 1;
    if !field.is_real() {
        unit_index = h_minus_from_groups(&field, pair)?.candidates()[0].0;
    }
    index_if_reached(&field, &pair.plus.order(), unit_index)
}

pub(super) fn by_relations(field: NumberField, digits: u32, session: &Session) -> Result<Units> {
    with_s_units(field, session, |s_units, plus| {
        let units = FundamentalUnits::new(&Presentation::new(s_units)?)?;
        let pair = Pair { whole: s_units.class_group.clone(), plus: plus.clone() };
        let mut narrow = pair.whole.clone();
        let mut signature_rank = 0;
        if field.is_real() {
            // The narrow class number is h·2^(n − s), for the signature rank s.
            narrow = narrow_class_group(s_units)?;
            let missing_signs = (narrow.order() / pair.whole.order()).significant_bits() - 1;
            signature_rank = field.degree() - u64::from(missing_signs);
        }
        Ok(Units {
            regulator: Enclosure::digits_of(digits, |bits| units.regulator(bits))?,
            roots_of_unity: s_units.ring().roots_of_unity,
            signature_rank: Some(signature_rank),
            circular_index: index_by_groups(field, &pair)?,
            class_group: Some(pair.whole.factors),
            narrow_class_group: Some(narrow.factors),
            rests_on: s_units.class_group.rests_on.and(plus.rests_on),
        })
    })
}

pub(super) fn by_sieve(d: &Integer, digits: u32) -> Result<Units> {
    let certificate = sieved::certificate(d)?;
    let found = RealUnits::new(d, &certificate)?;
    let class_number = certificate.factors().into_iter().product();
    Ok(Units {
        regulator: found.regulator(digits)?,
        roots_of_unity: 2,
        signature_rank: Some(found.signature_rank()),
        circular_index: quadratic_index(class_number, certificate.primes.len()),
        class_group: Some(certificate.factors()),
        narrow_class_group: Some(found.narrow),
        rests_on: Hypotheses::NONE,
    })
}

/// The signature rank from the circular units, unless those are out of reach.
pub fn circular_signature_rank(field: &AbelianField) -> Result<Option<u64>> {
    if !field.is_real() {
        return Ok(Some(0));
    }
    if_reached(budget::share(RELATIONS_SHARE, || analytic::signature_rank(field)))
}

/// The class number formula makes 2hR/w a product over the characters, and so one of powers of its values for the
/// cyclic subfields.
fn regulator_by_subfields(
    subfields: &Subfields,
    w_over_2h: Rational,
    digits: u32,
) -> Result<String> {
    let mut scale = Enclosure::exact(w_over_2h);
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
    Enclosure::digits_of(digits, |bits| {
        let mut product = scale.clone();
        for (units, exponent) in &powers {
            let Some(regulator) = units.regulator(bits)? else { return Ok(None) };
            product = product.times(&regulator.power(*exponent));
        }
        Ok(Some(product))
    })
}

pub(super) fn by_subfields(field: &AbelianField, digits: u32, session: &Session) -> Result<Units> {
    let read = |subfields: &Subfields| {
        let class_group = subfields.class_group(field)?;
        let class_number = class_group.order();
        let mut h_plus = class_number.clone();
        let mut unit_index = 1;
        if !field.is_real() {
            h_plus = subfields.class_group(&field.real_subfield())?.order();
            let index =
                Rational::from((&class_number, &h_plus)) / subfields.minus_over_index(field);
            require!(index == 1 || index == 2, Check, "h/h⁺ contradicts the class number formula");
            unit_index = index.numer().to_u32_wrapping();
        }
        let w_over_2h = Rational::from((field.roots_of_unity(), class_number * 2));
        let signature_rank = circular_signature_rank(field)?;
        Ok(Units {
            regulator: regulator_by_subfields(subfields, w_over_2h, digits)?,
            roots_of_unity: field.roots_of_unity(),
            signature_rank,
            narrow_class_group: narrow_by_rank(field, &class_group.factors, signature_rank),
            class_group: Some(class_group.factors),
            circular_index: index_if_reached(field, &h_plus, unit_index)?,
            rests_on: subfields.rests_on(),
        })
    };
    norm_relations::with_subfields(field, session.reach.relations, Goal::Proof, read)
}

fn class_group(field: NumberField, session: &Session) -> Result<Whole> {
    let outcome = planner::class_group(field, session)?;
    let shortage = outcome.shortage.unwrap_or_default();
    outcome.best.map(|(_, finding)| finding.value).ok_or(Error::Budget(shortage))
}

/// The regulator, given h⁺ and Hasse's unit index Q. That of an imaginary field of unit rank r is 2ʳ/Q times that of
/// its real subfield.
pub fn regulator_by_formula(
    field: &AbelianField,
    h_plus: &Integer,
    unit_index: u32,
    digits: u32,
    session: &Session,
) -> Result<String> {
    let mut scale = Rational::from((1, h_plus.clone() * unit_index));
    if !field.is_real() {
        scale <<= field.degree() as u32 / 2 - 1;
    }
    let scale = Enclosure::exact(scale);
    Enclosure::digits_of(digits, |bits| {
        let product = analytic::class_number_times_regulator(field, bits, &session.orbit_factors)?;
        Ok(product.map(|product| product.times(&scale)))
    })
}

pub(super) fn by_formula(field: &AbelianField, digits: u32, session: &Session) -> Result<Units> {
    field.within_conductor_limit()?;
    let real = field.real_subfield();
    let mut h_plus = Integer::from(1);
    let mut rests_on = Hypotheses::NONE;
    let mut factors = None;
    if real.degree() > 1 {
        let find = || class_group(NumberField::Abelian(&real), session);
        let found = budget::share(RELATIONS_SHARE, find)?;
        h_plus = found.plus_order;
        rests_on = found.rests_on;
        factors = Some(found.factors).filter(|_| field.is_real() && found.open.is_empty());
    }
    let known = if field.is_real() { UnitIndex::Known(1) } else { unit_index(field)? };
    let UnitIndex::Known(index) = known else {
        return Err(Error::Inapplicable("Hasse's unit index is not determined".into()));
    };
    let regulator = regulator_by_formula(field, &h_plus, index, digits, session)?;
    let signature_rank = circular_signature_rank(field)?;
    Ok(Units {
        regulator,
        roots_of_unity: field.roots_of_unity(),
        signature_rank,
        narrow_class_group: factors
            .as_ref()
            .and_then(|group| narrow_by_rank(field, group, signature_rank)),
        class_group: factors,
        circular_index: index_if_reached(field, &h_plus, index)?,
        rests_on,
    })
}

pub fn units(field: NumberField, digits: u32, session: &Session) -> Result<Units> {
    require!(digits > 0, Invalid, "a regulator needs at least one digit");
    require!(digits <= DIGIT_LIMIT, Limit, "{digits} digits are past the limit {DIGIT_LIMIT}");
    if let Some(d) = field.discriminant().filter(|d| *d < 0) {
        large_quadratic::check_discriminant(&d)?;
        let found = if_reached(budget::share(RELATIONS_SHARE, || class_group(field, session)))?;
        let proved =
            found.filter(|whole| whole.rests_on == Hypotheses::NONE && whole.open.is_empty());
        return of_imaginary_quadratic(&d, proved.map(|whole| whole.factors), digits);
    }
    if let Some(d) = sieve_discriminant(field) {
        return by_sieve(&d, digits);
    }
    let otherwise = |field: &AbelianField| {
        if !norm_relations::is_cyclic(field) && norm_relations::reaches(field)? {
            by_subfields(field, digits, session)
        } else {
            by_formula(field, digits, session)
        }
    };
    relations_or(field, || by_relations(field, digits, session), otherwise)
}

/// The narrow group is the ordinary one extended by the signs that no unit has. That gives its structure only if there
/// are none, or if h is odd.
pub fn extended_by_signs(factors: &[Integer], missing_signs: usize) -> Option<Vec<Integer>> {
    let is_direct = missing_signs == 0 || factors.iter().all(Integer::is_odd);
    let signs = vec![Integer::from(2); missing_signs];
    is_direct.then(|| invariant_factors(factors.iter().cloned().chain(signs)))
}

fn narrow_by_rank(
    field: &AbelianField,
    factors: &[Integer],
    signature_rank: Option<u64>,
) -> Option<Vec<Integer>> {
    extended_by_signs(factors, (field.signature().0 - signature_rank?) as usize)
}

pub(super) fn narrow_by_signs(field: &AbelianField, session: &Session) -> Result<Whole> {
    let missing = (field.degree() - analytic::signature_rank(field)?) as usize;
    let mut whole = class_group(NumberField::Abelian(field), session)?;
    let is_open_at_two = whole.open.contains(&2.into());
    match extended_by_signs(&whole.factors, missing) {
        _ if is_open_at_two => {}
        Some(factors) => whole.factors = factors,
        None => {
            whole.set_part(2, &Partition::default());
            whole.open.insert(0, 2.into());
        }
    }
    whole.order = whole.order.map(|order| order << missing);
    Ok(whole)
}

/// The narrow class group of a real field that relations reach.
pub fn narrow_by_relations(field: NumberField, session: &Session) -> Result<Whole> {
    with_s_units(field, session, |s_units, plus| {
        Ok(Whole::of_groups(narrow_class_group(s_units)?, plus))
    })
}

pub(super) fn narrow_by_sieve(d: &Integer) -> Result<Whole> {
    let certificate = sieved::certificate(d)?;
    let narrow = InvariantFactors::proved(RealUnits::new(d, &certificate)?.narrow);
    Ok(Whole::of_groups(narrow, &InvariantFactors::proved(certificate.factors())))
}

/// The narrow class group. Its `plus_order` is an ordinary class number.
pub fn narrow(field: NumberField, session: &Session) -> Result<Whole> {
    if !field.is_real() {
        return class_group(field, session);
    }
    if let Some(d) = sieve_discriminant(field) {
        return narrow_by_sieve(&d);
    }
    let by_signs = |field: &AbelianField| narrow_by_signs(field, session);
    relations_or(field, || narrow_by_relations(field, session), by_signs)
}

/// A basis of the units modulo the roots of unity.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fundamental {
    /// The minimal polynomial of x, constant first.
    pub polynomial: Vec<Integer>,
    /// Each unit as a product. One that is short has a single factor, with the exponent 1.
    pub units: Vec<Vec<Power>>,
    /// What it rests on that they generate all units.
    pub rests_on: Hypotheses,
}

pub(super) fn fundamental_by_sieve(d: &Integer) -> Result<Fundamental> {
    let mut units = Vec::new();
    if *d > 0 {
        units.push(sieve::unit(&RealUnits::new(d, &sieved::certificate(d)?)?));
    }
    Ok(Fundamental { polynomial: sieve::polynomial(d), units, rests_on: Hypotheses::NONE })
}

pub fn fundamental(field: NumberField, session: &Session) -> Result<Fundamental> {
    if let Some(d) = sieve_discriminant(field) {
        return fundamental_by_sieve(&d);
    }
    with_s_units(field, session, |s_units, _| {
        let mut found = FundamentalUnits::new(&Presentation::new(s_units)?)?;
        found.normalise()?;
        let basis = PowerBasis::new(s_units.ring());
        let units = found.units.iter().map(|unit| powers_of(unit, &found, &basis));
        Ok(Fundamental {
            units: units.collect::<Result<_>>()?,
            polynomial: basis.polynomial,
            rests_on: s_units.class_group.rests_on,
        })
    })
}

/// Fundamental units in the integral basis of the field's [`Ring`](crate::fields::ring::Ring).
pub struct WrittenUnits {
    /// Each unit with its inverse.
    pub pairs: Vec<[Vec<Integer>; 2]>,
    pub class_number: Integer,
}

/// Those of a field whose class group relations prove, if they are short.
pub fn written_with_inverses(field: &AbelianField) -> Result<WrittenUnits> {
    with_s_units(NumberField::Abelian(field), &Session::new(Reach::USUAL), |s_units, _| {
        let rests_on = s_units.class_group.rests_on;
        require!(rests_on == Hypotheses::NONE, Limit, "the units are known only under GRH");
        let found = FundamentalUnits::new(&Presentation::new(s_units)?)?;
        let mut pairs = Vec::new();
        for unit in &found.units {
            let mut inverse = unit.clone();
            inverse.iter_mut().for_each(|factor| factor.exponent *= -1);
            let pair = found.written_out(unit)?.zip(found.written_out(&inverse)?);
            pairs.push(
                pair.ok_or_else(|| Error::Limit("a unit is too long to write out".into()))?.into(),
            );
        }
        Ok(WrittenUnits { pairs, class_number: s_units.class_group.order() })
    })
}
