//! The names that number theorists give to abelian fields.
//!
//! A name is read whole, or refused. `statements` takes off an assignment around it, and `sentences`
//! reads what other systems print. `tokens` and `syntax` make a tree of any other name, and `constructors`, `formula` and `radicals` say what it
//! stands for. `root` finds the field of a polynomial, `generated` that of a number, and `labels` that
//! of a label of the LMFDB.

mod automorphisms;
mod candidate;
pub(crate) mod conjugates;
mod constructors;
pub(crate) mod formula;
mod generated;
mod integral;
mod isomorphism;
mod labels;
mod polynomial;
mod quadratic_number;
mod radicals;
mod reducible;
mod root;
mod sentences;
mod statements;
mod syntax;
#[cfg(test)]
mod tests;
pub(crate) mod tokens;
#[cfg(test)]
mod whole_name_tests;

pub use labels::Label;
pub use polynomial::{period_polynomial, short_polynomial};
pub use quadratic_number::quadratic_number;

use super::{AbelianField, families, large_quadratic};
use crate::arith::expression::join;
use crate::arith::primes::divisors;
use crate::characters::{LARGE_CONDUCTOR_LIMIT, PrimitiveCharacter};
use crate::{Error, Result, require};
use constructors::{NAMES_ONLY_Q, Part};
use formula::Formulas;
use generated::Characters;
use rug::{Integer, Rational};
use statements::Statement;
use tokens::{fault, place};

/// Each part of a compositum can take seconds.
const PART_LIMIT: usize = 256;

/// Splits at the commas that are outside all brackets. LaTeX's `\,` is a space.
pub fn parts(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    let mut is_escaped = false;
    text.split(move |c: char| {
        depth += i32::from("([{<".contains(c)) - i32::from(")]}>".contains(c));
        let splits = c == ',' && depth == 0 && !is_escaped;
        is_escaped = c == '\\';
        splits
    })
}

/// Whether a name has the form of a character's label, such as `5.2` or `35.f`.
pub fn is_label(name: &str) -> bool {
    name.trim().split_once('.').is_some_and(|(modulus, rest)| {
        modulus.parse::<u64>().is_ok() && rest.chars().all(|c| c.is_ascii_alphanumeric())
    })
}

/// One of the names between commas.
enum Item<'a> {
    Character(&'a str),
    Label(Label, &'a str),
    Part(Part),
}

fn items(text: &str) -> Result<Vec<Item<'_>>> {
    let Statement { name, ring } = statements::unframed(text);
    require!(!name.is_empty(), Invalid, "the name of the field is empty");
    if let Some(parts) = sentences::read(text, name)? {
        return Ok(parts.into_iter().map(Item::Part).collect());
    }
    let mut items = Vec::new();
    let formulas = &mut Formulas::new(text);
    for piece in parts(name) {
        let word = piece.trim_matches(['$', '`', ' ', '\t', '\n']);
        // Our own tables set labels apart by spaces.
        if !word.is_empty() && word.split_whitespace().all(is_label) {
            items.extend(word.split_whitespace().map(Item::Character));
        } else if let Some(label) = Label::read(word) {
            items.push(Item::Label(label, word));
        } else {
            let bytes = place(text, piece);
            let parts = formulas.field(&syntax::parse(text, bytes.clone(), ring)?)?;
            // After a comma this would more likely be a word, or the rest of a number.
            if parts.iter().any(Part::is_linear) {
                return Err(fault(text, bytes.start, format!("this {NAMES_ONLY_Q}")));
            }
            items.extend(parts.into_iter().map(Item::Part));
        }
        require!(
            items.len() <= PART_LIMIT,
            Limit,
            "the name has more parts than the limit {PART_LIMIT}"
        );
    }
    Ok(items)
}

fn of_square_root(radicand: &Rational) -> Result<Vec<PrimitiveCharacter>> {
    require!(*radicand != 0, Invalid, "√0 generates no field");
    let d = conjugates::discriminant_of_root(radicand)?;
    require!(
        *d.as_abs() <= LARGE_CONDUCTOR_LIMIT,
        Limit,
        "Q(√{radicand}) has a conductor past the limit 2^60"
    );
    Ok(vec![PrimitiveCharacter::of_discriminant(d.to_i64_wrapping())])
}

fn only_subfield(n: u64, degree: u64) -> Result<Vec<PrimitiveCharacter>> {
    require!(
        n <= crate::characters::SMALL_DEGREE_CONDUCTOR_LIMIT,
        Limit,
        "conductor {n} is past the limit 10^13"
    );
    let mut all = Vec::new();
    for conductor in divisors(n) {
        all.extend(families::of_conductor(conductor, |other| other == degree)?);
    }
    let name = |field: &families::Listed| Ok(join(field.build()?.generators()).replace(' ', ","));
    match &all[..] {
        [] if degree == 1 => Ok(Vec::new()),
        [] => Err(Error::Invalid(format!("Q(ζ_{n}) has no subfield of degree {degree}"))),
        [only] => Ok(only.build()?.generators()),
        [first, second, ..] => Err(Error::Invalid(format!(
            "Q(ζ_{n}) has {} subfields of degree {degree}, such as {} and {}; name one",
            all.len(),
            name(first)?,
            name(second)?
        ))),
    }
}

fn of_all<T>(
    parts: impl IntoIterator<Item = T>,
    of_one: impl Fn(T) -> Result<Characters>,
) -> Result<Characters> {
    Ok(parts.into_iter().map(of_one).collect::<Result<Option<Vec<_>>>>()?.map(|all| all.concat()))
}

fn of_part(part: Part) -> Result<Characters> {
    Ok(Some(match part {
        Part::NotAbelian => return Ok(None),
        Part::Cyclotomic(1 | 2) => Vec::new(),
        Part::Cyclotomic(n) => AbelianField::cyclotomic(n)?.generators(),
        Part::OfDegree { conductor, degree } => only_subfield(conductor, degree)?,
        Part::FixedBy { conductor, units } => {
            AbelianField::fixed_by(conductor, &units)?.generators()
        }
        Part::SquareRoot(radicand) => of_square_root(&radicand)?,
        Part::Polynomial(polynomial) => {
            return root::characters_of(&integral::Monic(formula::monic(polynomial)?));
        }
        Part::Number(number) => return generated::characters(&number),
        Part::Compositum(parts) => return of_all(parts, of_part),
        Part::RealSubfield(parts) => match of_all(parts, of_part)? {
            None => {
                return Err(Error::Limit(
                    "the real subfield of a field that is not abelian is not covered".into(),
                ));
            }
            Some(all) if all.iter().all(|character| !character.is_odd()) => all,
            Some(all) => AbelianField::generated_by(&all)?.real_subfield().generators(),
        },
    }))
}

fn characters_of_name(text: &str) -> Result<Characters> {
    let of_item = |item: Item| match item {
        Item::Character(label) => Ok(Some(vec![label.parse()?])),
        Item::Label(label, text) => label.characters(text),
        Item::Part(part) => of_part(part),
    };
    of_all(items(text)?, of_item)
}

/// The compositum of the fields of some names, each read on its own, or nothing if that is not abelian.
fn abelian_compositum(names: &[&str]) -> Result<Option<AbelianField>> {
    let Some(characters) = of_all(names.iter().copied(), characters_of_name)? else {
        return Ok(None);
    };
    let shown: String = names.join(", ").trim().chars().take(80).collect();
    require!(
        characters.iter().any(|character| character.order() > 1),
        Invalid,
        "{shown} gives Q itself, and {NAMES_ONLY_Q}"
    );
    AbelianField::generated_by(&characters).map(Some)
}

/// The field of a name, or nothing if that is not abelian.
pub fn abelian_field(text: &str) -> Result<Option<AbelianField>> {
    abelian_compositum(&[text])
}

/// The compositum of the fields of some names, which must be abelian.
pub fn compositum(names: &[&str]) -> Result<AbelianField> {
    abelian_compositum(names)?.ok_or_else(|| {
        Error::Invalid("the field is not abelian, and only abelian fields are covered".into())
    })
}

/// The number under the root, if a name is one square root or one quadratic polynomial.
fn radicand(items: &[Item]) -> Option<Rational> {
    match items {
        [Item::Part(part)] => Part::radicand(std::slice::from_ref(part)),
        _ => None,
    }
}

fn is_small(radicand: &Rational) -> bool {
    radicand.numer().clone().abs() * radicand.denom() <= LARGE_CONDUCTOR_LIMIT / 4
}

/// The discriminant of a field that is named by a square root or a quadratic polynomial, if that is
/// small enough for an [`AbelianField`]. This is much quicker than making the field.
pub fn small_quadratic_discriminant(text: &str) -> Option<i64> {
    let radicand =
        radicand(&items(text).ok()?).filter(|number| *number != 0 && is_small(number))?;
    conjugates::discriminant_of_root(&radicand).ok()?.to_i64().filter(|&d| d != 1)
}

/// The discriminant of a field that is named as a quadratic one, by a polynomial, a square root or
/// a label, if that is too large for an [`AbelianField`].
pub fn large_quadratic_discriminant(text: &str) -> Result<Option<Integer>> {
    let items = items(text)?;
    if let [Item::Label(label @ Label { degree: 2, real_places: 0 | 2, number: 1, .. }, _)] =
        &items[..]
        && label.size > LARGE_CONDUCTOR_LIMIT
    {
        large_quadratic::check_discriminant(&label.discriminant())?;
        return Ok(Some(label.discriminant()));
    }
    let Some(radicand) = radicand(&items).filter(|number| !is_small(number)) else {
        return Ok(None);
    };
    // A radicand that is too long to be factored may still hide a small discriminant, which the search for
    // the field of a polynomial finds.
    let found = match conjugates::discriminant_of_root(&radicand) {
        Err(Error::Limit(_)) => None,
        other => Some(other?).filter(|d| *d != 1),
    };
    found.as_ref().map(large_quadratic::check_size).transpose()?;
    Ok(found)
}

/// A whole number as a formula, such as `8*53^2`.
pub fn integer(text: &str) -> Result<Integer> {
    Formulas::new(text).integer(&syntax::parse(text, 0..text.len(), None)?)
}

/// Reads a name, or several between commas for their compositum:
///
/// - a defining polynomial, such as `x^2+239`, or its coefficients from the constant on,
///   `[239,0,1]`;
/// - Q with numbers that are built from roots of unity, square roots and cosines, such as
///   `Q(sqrt(2+sqrt(2)),zeta5)`, or `Q(zeta39)+` for the real subfield; also in LaTeX or Unicode;
/// - a constructor of Sage, GP, Magma or Oscar, such as `CyclotomicField(31)` or `polsubcyclo(163,3)`;
/// - a sentence that one of those systems prints, or the lines with which the LMFDB defines a field;
/// - the LMFDB's nicknames and labels, such as `Qzeta23` and `3.3.49.1`;
/// - labels of characters or of their orbits, `5.2` or `35.f`.
impl std::str::FromStr for AbelianField {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        compositum(&[text])
    }
}
