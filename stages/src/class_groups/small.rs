//! Fields of degree at most 16: their class groups as the methods need them, and what follows from
//! those of their subfields.

use super::part::{Known, Piece, Sylow};
use super::relations::{self, Goal, InvariantFactors};
use super::{quadratic, sieved, verify};
use crate::arith::groups::Partition;
use crate::arith::interval::Interval;
use crate::arith::primes::primes_in;
use crate::arith::{Prime, gcd};
use crate::characters::{PrimitiveCharacter, SMALL_DEGREE};
use crate::class_numbers::{RelativeClassNumber, counting, formula};
use crate::fields::AbelianField;
use crate::fields::ring::Ring;
use crate::{Error, Result, require};
use rug::Integer;

/// Whether relations can be found in a field.
pub fn reaches(field: &AbelianField) -> bool {
    field.degree() <= SMALL_DEGREE
        && relations::reaches(field.degree(), &field.absolute_discriminant())
}

/// Refuses a field of small degree that relations do not reach.
pub(super) fn check_reach(field: &AbelianField) -> Result<()> {
    require!(
        reaches(field),
        Limit,
        "the discriminant has {} digits, past the limit for relations in degree {}",
        field.absolute_discriminant().to_string().len(),
        field.degree()
    );
    Ok(())
}

/// The class groups of many quadratic fields, which share their class numbers and their primes.
pub struct Quadratics {
    /// The sizes of the imaginary discriminants that were counted, increasing, and their h.
    sizes: Vec<u64>,
    class_numbers: Vec<u64>,
    /// The largest real discriminant, and the primes that generate the class groups up to it.
    largest: u64,
    primes: Vec<Prime>,
}

impl Quadratics {
    pub fn new(discriminants: &[i128]) -> Self {
        let negative = discriminants.iter().filter_map(|&d| u64::try_from(-d).ok());
        let mut sizes: Vec<u64> =
            negative.filter(|&size| size <= quadratic::WINDOW_LIMIT).collect();
        sizes.sort_unstable();
        let is_long = sizes.last() <= Some(&(quadratic::SIZE_A_FIELD * sizes.len() as u64));
        if !(is_long && counting::is_dense(&sizes)) {
            sizes.retain(|&size| size <= quadratic::COUNT_LIMIT);
        }
        let positive = discriminants.iter().filter_map(|&d| u64::try_from(d).ok());
        let largest = positive.filter(|&d| d <= quadratic::REAL_LIMIT).max().unwrap_or(0);
        let primes = primes_in(2..(largest / 5).isqrt() + 1);
        Self { class_numbers: counting::class_numbers(&sizes), sizes, largest, primes }
    }

    /// Whether reduced ideals are quicker than relations for one field on its own.
    pub fn covers_alone(d: i128) -> bool {
        let limit = if d < 0 { quadratic::IMAGINARY_LIMIT } else { quadratic::REAL_LIMIT };
        d.abs() <= i128::from(limit)
    }

    fn index_of(&self, d: i128) -> Option<usize> {
        self.sizes.binary_search(&u64::try_from(-d).ok()?).ok()
    }

    /// Whether these can give the group of the fundamental discriminant d.
    pub fn covers(&self, d: i128) -> bool {
        if d > 0 { d <= i128::from(self.largest) } else { Self::covers_alone(d) }
    }

    /// The invariant factors for one that is covered.
    pub fn structure(&self, d: i128) -> Result<Vec<Integer>> {
        require!(self.covers(d), Check, "discriminant {d} was not prepared");
        match self.index_of(d) {
            Some(index) => quadratic::imaginary(self.sizes[index], self.class_numbers[index]),
            None if d < 0 => uncounted_structure(d.unsigned_abs() as u64),
            None => Ok(quadratic::real(d as u64, &self.primes)),
        }
    }
}

/// The class group of the discriminant −size by baby steps and giant steps, or else by the quickest other way.
fn uncounted_structure(size: u64) -> Result<Vec<Integer>> {
    let discriminant = -Integer::from(size);
    let by_steps = || {
        let bound = verify::quadratic::close_bound(&discriminant);
        quadratic::by_steps(size, bound as u64)
    };
    match (size > quadratic::COUNT_LIMIT).then(by_steps).flatten() {
        Some(factors) => Ok(factors),
        None if sieved::reaches(&discriminant) => Ok(sieved::certificate(&discriminant)?.factors()),
        None => quadratic::imaginary(size, counting::class_numbers(&[size])[0]),
    }
}

/// The class groups of a field and of its real subfield.
pub struct Pair {
    pub whole: InvariantFactors,
    pub plus: InvariantFactors,
}

impl Pair {
    pub fn of_quadratic(is_real: bool, whole: InvariantFactors) -> Self {
        let plus = if is_real { whole.clone() } else { InvariantFactors::proved(Vec::new()) };
        Self { whole, plus }
    }
}

/// Those of a field that relations reach, or of Q, given a way to that of a proper real subfield. Whoever
/// asks for a certificate has it checked.
pub(super) fn class_groups_with(
    field: &AbelianField,
    effort: u64,
    goal: Goal,
    of_real_subfield: impl FnOnce(&AbelianField) -> Result<InvariantFactors>,
) -> Result<Pair> {
    check_reach(field)?;
    if field.degree() == 1 {
        return Ok(Pair::of_quadratic(true, InvariantFactors::proved(Vec::new())));
    }
    if let Some(d) = field.signed_discriminant_if_quadratic().map(i128::from) {
        let whole = if goal != Goal::Certificate && Quadratics::covers_alone(d) {
            InvariantFactors::proved(Quadratics::new(&[d]).structure(d)?)
        } else if goal != Goal::Certificate && sieved::is_quickest(&d.into()) {
            InvariantFactors::proved(sieved::certificate(&d.into())?.factors())
        } else {
            relations::class_group(&Ring::quadratic(d)?, None, effort, goal)?
        };
        return Ok(Pair::of_quadratic(d > 0, whole));
    }
    let mut plus = None;
    if !field.is_real() {
        plus = Some(of_real_subfield(&field.real_subfield())?);
    }
    let whole = relations::class_group(&Ring::new(field)?, plus.as_ref(), effort, goal)?;
    Ok(Pair { plus: plus.unwrap_or_else(|| whole.clone()), whole })
}

/// The class groups of a subfield that a method needs, and of its real subfield.
pub fn class_groups(field: &AbelianField, effort: u64, goal: Goal) -> Result<Pair> {
    class_groups_with(field, effort, goal, |real| class_group(real, effort, goal))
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

/// h⁻ as h/h⁺. The class number formula gives h⁻/Q within a factor of 2, and so Q.
pub(super) fn h_minus_from_groups(
    field: &AbelianField,
    pair: &Pair,
) -> Result<RelativeClassNumber> {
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
