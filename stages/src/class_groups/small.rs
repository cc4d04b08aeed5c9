//! Fields of degree at most 16: the choice between reduced ideals and relations, and what follows
//! from the class groups of subfields.

use super::part::{Known, Piece, Sylow};
use super::quadratic;
use super::relations::{self, Goal, InvariantFactors};
use crate::arith::groups::Partition;
use crate::arith::interval::Interval;
use crate::arith::primes::primes_in;
use crate::arith::{Prime, gcd};
use crate::characters::{CONDUCTOR_LIMIT, PrimitiveCharacter, SMALL_DEGREE};
use crate::class_numbers::{self, RelativeClassNumber, counting, formula};
use crate::fields::ring::Ring;
use crate::fields::{AbelianField, large_quadratic};
use crate::{Error, Result, require};
use rug::Integer;

/// A Bernoulli number costs as many steps as its conductor, so past this two class groups are
/// quicker.
const SUMMED_CONDUCTOR: u64 = 2_000_000;

fn proved(factors: Vec<Integer>) -> InvariantFactors {
    InvariantFactors { factors, assumes_grh: false, certificate: None }
}

/// Whether relations can be found in a field.
pub fn reaches(field: &AbelianField) -> bool {
    field.degree() <= SMALL_DEGREE
        && relations::reaches(field.degree(), &field.absolute_discriminant())
}

/// The class groups of many quadratic fields, which share their class numbers and their primes.
pub struct Quadratics {
    /// The sizes of the imaginary discriminants that were counted, increasing, and their h.
    sizes: Vec<u64>,
    class_numbers: Vec<u64>,
    primes: Vec<Prime>,
}

impl Quadratics {
    pub fn new(discriminants: &[i128]) -> Self {
        let negative = discriminants.iter().filter_map(|&d| u64::try_from(-d).ok());
        let mut sizes: Vec<u64> =
            negative.filter(|&size| size <= quadratic::WINDOW_LIMIT).collect();
        sizes.sort_unstable();
        if !counting::is_dense(&sizes) {
            sizes.retain(|&size| size <= quadratic::IMAGINARY_LIMIT);
        }
        let positive = discriminants.iter().filter_map(|&d| u64::try_from(d).ok());
        let largest = positive.filter(|&d| d <= quadratic::REAL_LIMIT).max().unwrap_or(0);
        let primes = primes_in(2..(largest / 5).isqrt() + 1);
        Self { class_numbers: counting::class_numbers(&sizes), sizes, primes }
    }

    /// That of one of the fundamental discriminants.
    pub fn class_group(&self, d: i128, effort: u64, goal: Goal) -> Result<InvariantFactors> {
        if let Some(size) = u64::try_from(d.abs()).ok().filter(|_| goal != Goal::Certificate) {
            if d > 0 && size <= quadratic::REAL_LIMIT {
                return Ok(proved(quadratic::real(size, &self.primes)));
            }
            if let Some(index) = self.sizes.binary_search(&size).ok().filter(|_| d < 0) {
                return quadratic::imaginary(size, self.class_numbers[index]).map(proved);
            }
        }
        relations::class_group(&Ring::quadratic(d)?, None, effort, goal)
    }
}

/// The class groups of a field and of its real subfield.
pub struct Pair {
    pub whole: InvariantFactors,
    pub plus: InvariantFactors,
}

/// Those of a field that relations reach, or of Q. Whoever asks for a certificate has it checked.
pub fn class_groups(field: &AbelianField, effort: u64, goal: Goal) -> Result<Pair> {
    require!(
        reaches(field),
        Limit,
        "the discriminant has {} digits, past the limit for relations in degree {}",
        field.absolute_discriminant().to_string().len(),
        field.degree()
    );
    let mut plus = None;
    if !field.is_real() {
        plus = Some(class_group(&field.real_subfield(), effort, goal)?);
    }
    let whole = if field.degree() == 1 {
        proved(Vec::new())
    } else if let Some(d) = field.signed_discriminant_if_quadratic() {
        Quadratics::new(&[d.into()]).class_group(d.into(), effort, goal)?
    } else {
        relations::class_group(&Ring::new(field)?, plus.as_ref(), effort, goal)?
    };
    Ok(Pair { plus: plus.unwrap_or_else(|| whole.clone()), whole })
}

/// The first of those.
pub fn class_group(field: &AbelianField, effort: u64, goal: Goal) -> Result<InvariantFactors> {
    Ok(class_groups(field, effort, goal)?.whole)
}

/// The field of a character, if its degree is small.
pub(super) fn cyclic_field(character: &PrimitiveCharacter) -> Option<AbelianField> {
    if character.order() > SMALL_DEGREE {
        return None;
    }
    AbelianField::generated_by(std::slice::from_ref(character)).ok()
}

/// The class number of the quadratic field of discriminant d, with no hypothesis.
pub fn quadratic_class_number(d: i64, effort: u64) -> Result<u64> {
    require!(
        d.unsigned_abs() <= formula::QUADRATIC_LIMIT,
        Limit,
        "discriminant {d} is past the limit |D| ≤ 2^54 for a proof; `class-group` goes further"
    );
    large_quadratic::check_discriminant(&d.into())?;
    Ok(class_groups(&AbelianField::of_discriminant(d), effort, Goal::OnlyProof)?
        .whole
        .order()
        .to_u64_wrapping())
}

/// h⁻ as h/h⁺. The class number formula gives h⁻/Q within a factor of 2, and so Q.
fn h_minus_from_groups(field: &AbelianField, effort: u64) -> Result<RelativeClassNumber> {
    let pair = class_groups(field, effort, Goal::OnlyProof)?;
    let whole = pair.whole.order();
    let plus = pair.plus.order();
    require!(whole.is_divisible(&plus), Check, "h⁺ does not divide h");
    let value = whole / plus;
    if field.degree() == 2 {
        return Ok(RelativeClassNumber::known(value, 1));
    }
    let index = Interval::from(&value) / formula::minus_estimate(&Ring::new(field)?)?;
    match (index.contains(1.0), index.contains(2.0)) {
        (true, false) => Ok(RelativeClassNumber::known(value, 1)),
        (false, true) => Ok(RelativeClassNumber::known(value, 2)),
        _ => Err(Error::Check("h/h⁺ contradicts the class number formula".into())),
    }
}

/// h⁻ of an imaginary field: from Bernoulli numbers, or from two class groups if the conductor is
/// large or the unit index is in doubt.
pub fn h_minus(field: &AbelianField, effort: u64) -> Result<RelativeClassNumber> {
    let largest = field.orbits().iter().filter(|c| c.is_odd()).map(|c| c.conductor()).max();
    let largest = largest.unwrap_or(0);
    let is_summable = largest <= CONDUCTOR_LIMIT;
    if !is_summable || (largest > SUMMED_CONDUCTOR && field.degree() <= 4 && reaches(field)) {
        match h_minus_from_groups(field, effort) {
            Err(Error::Limit(_)) if is_summable => {}
            outcome => return outcome,
        }
    }
    let summed = class_numbers::h_minus(field)?;
    if summed.value().is_some() || !reaches(field) {
        return Ok(summed);
    }
    match h_minus_from_groups(field, effort) {
        Ok(found) => {
            let agrees = summed.candidates().contains(&found.candidates()[0]);
            require!(agrees, Check, "h/h⁺ contradicts the Bernoulli numbers");
            Ok(found)
        }
        Err(Error::Limit(_)) => Ok(summed),
        Err(error) => Err(error),
    }
}

fn p_primary(found: InvariantFactors, p: u64) -> Partition {
    Partition::new(found.factors.into_iter().map(|factor| factor.remove_factor(&p.into()).1))
}

/// The complement of a direct summand.
fn without(whole: &Partition, summand: &Partition) -> Result<Partition> {
    let mut rest = whole.exponents().to_vec();
    for exponent in summand.exponents() {
        let place = rest.iter().position(|other| other == exponent);
        rest.remove(place.ok_or_else(|| Error::Check("a subfield's classes do not fit".into()))?);
    }
    Ok(Partition::new(rest))
}

/// The part at each orbit of characters of order prime to p. The field of one, joined with all the
/// characters of p-power order, has as its group the sum of the parts at the powers of that one.
pub(super) fn pieces(
    field: &AbelianField,
    p: u64,
    mut class_group: impl FnMut(&AbelianField) -> Result<InvariantFactors>,
) -> Result<Vec<Piece>> {
    let mut tame: Vec<&PrimitiveCharacter> =
        field.orbits().iter().filter(|character| gcd(character.order(), p) == 1).collect();
    tame.sort_by_key(|character| character.order());
    let mut pieces: Vec<Piece> = Vec::new();
    for character in tame {
        let powers: Vec<_> = (0..character.order()).map(|k| character.pow(k)).collect();
        let subfield = field.subfield(|other| powers.contains(&other.tame_part(p)));
        let mut group = p_primary(class_group(&subfield)?, p);
        for piece in pieces.iter().filter(|piece| powers.contains(&piece.character)) {
            group = without(&group, &piece.group.at_least)?;
        }
        if group.length() > 0 {
            pieces.push(Piece {
                character: character.clone(),
                factor: None,
                group: Known::exactly(group),
            });
        }
    }
    Ok(pieces)
}

/// The p-class group and its plus and minus parts, without its pieces.
pub(super) fn sylow(field: &AbelianField, p: u64, pair: Pair) -> Result<Sylow> {
    let whole = p_primary(pair.whole, p);
    let plus = p_primary(pair.plus, p);
    require!(plus.length() <= whole.length(), Check, "h⁺ does not divide h");
    // The norm to the real subfield is onto, but at 2 it need not split.
    let minus = if p > 2 || field.is_real() || plus.length() == 0 {
        Known::exactly(without(&whole, &plus)?)
    } else {
        let length = whole.length() - plus.length();
        let least_rank = (whole.exponents().len().saturating_sub(plus.exponents().len()))
            .max(length.min(1) as usize);
        Known { length: Some(length), at_least: Partition::new(vec![1; least_rank]) }
    };
    Ok(Sylow {
        whole: Known::exactly(whole),
        plus: Known::exactly(plus),
        minus,
        pieces: Vec::new(),
    })
}
