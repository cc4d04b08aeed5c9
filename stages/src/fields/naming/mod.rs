//! The names that number theorists give to abelian fields.

mod automorphisms;
mod candidate;
mod expression;
mod integral;
mod reducible;
mod root;
#[cfg(test)]
mod tests;

pub use root::period_polynomial;

use super::{AbelianField, large_quadratic};
use crate::arith::primes::factorize;
use crate::characters::{LARGE_CONDUCTOR_LIMIT, PrimitiveCharacter};
use crate::{Error, Result, require};
use rug::Integer;

/// Splits at the commas that are outside all brackets.
pub fn parts(text: &str) -> impl Iterator<Item = &str> {
    let mut depth = 0;
    text.split(move |c: char| {
        depth += i32::from("([{".contains(c)) - i32::from(")]}".contains(c));
        c == ',' && depth == 0
    })
}

/// Whether a name has the form of a character's label, such as `5.2` or `35.f`.
pub fn is_label(name: &str) -> bool {
    name.trim().split_once('.').is_some_and(|(modulus, rest)| {
        modulus.parse::<u64>().is_ok() && rest.chars().all(|c| c.is_ascii_alphanumeric())
    })
}

/// The character of Q(√m).
fn of_square_root(m: i64) -> Result<PrimitiveCharacter> {
    require!(m != 0, Invalid, "√0 generates no field");
    let core = m.signum()
        * factorize(m.unsigned_abs())
            .iter()
            .filter(|(_, e)| e % 2 == 1)
            .map(|&(q, _)| q as i64)
            .product::<i64>();
    let d = if core.rem_euclid(4) == 1 { core } else { core.saturating_mul(4) };
    require!(
        d.unsigned_abs() <= LARGE_CONDUCTOR_LIMIT,
        Limit,
        "Q(√{m}) has a conductor past the limit 2^60"
    );
    Ok(PrimitiveCharacter::of_discriminant(d))
}

/// The characters of one of the numbers in `Q(…)`.
fn of_generator(text: &str) -> Result<Vec<PrimitiveCharacter>> {
    let number = |digits: &str| digits.trim_matches(['_', '(', ')', '{', '}']).parse::<i64>().ok();
    if let Some(m) =
        text.strip_prefix('√').and_then(number).or(["i", "I"].contains(&text).then_some(-1))
    {
        return Ok(vec![of_square_root(m)?]);
    }
    match text.strip_prefix('ζ').and_then(number) {
        Some(1 | 2) => Ok(Vec::new()),
        Some(n) if n > 0 => Ok(AbelianField::cyclotomic(n as u64)?.generators()),
        _ => Err(Error::Invalid(format!(
            "{text:?} is not understood in Q(…); write square roots and roots of unity, as in \
             Q(sqrt(-5),zeta7)"
        ))),
    }
}

/// Characters that generate the field of one name, which has no spaces.
fn of_name(name: &str) -> Result<Vec<PrimitiveCharacter>> {
    let numbers: Option<Vec<u64>> = name.split('.').map(|part| part.parse().ok()).collect();
    if let Some(&[degree, real_places, size, index]) = numbers.as_deref() {
        require!(
            degree == 2,
            Limit,
            "only the labels of quadratic fields say what the field is; give the polynomial of \
             {name}"
        );
        let d = i64::try_from(size).unwrap_or(i64::MAX) * if real_places == 0 { -1 } else { 1 };
        let character = of_square_root(d)?;
        require!(
            character.conductor() == size
                && size > 1
                && index == 1
                && real_places % 2 == 0
                && real_places <= 2,
            Invalid,
            "no field has the label {name}"
        );
        return Ok(vec![character]);
    } else if is_label(name) {
        return Ok(vec![name.parse()?]);
    }
    let adjoined = name
        .strip_prefix(['Q', 'ℚ'])
        .map(|rest| rest.trim_start_matches('Q'))
        .filter(|rest| rest.starts_with(['(', '[']));
    let Some(adjoined) = adjoined else {
        return Ok(root::field_of(&integral::Monic(expression::monic(name)?))?.generators());
    };
    let without_plus = adjoined.trim_end_matches(['+', '⁺', '^', '{', '}']);
    let inside = without_plus[1..]
        .strip_suffix([')', ']'])
        .ok_or_else(|| Error::Invalid(format!("{name} lacks its closing bracket")))?;
    let characters = parts(inside).map(of_generator).collect::<Result<Vec<_>>>()?.concat();
    if without_plus.len() == adjoined.len() {
        return Ok(characters);
    }
    Ok(AbelianField::generated_by(&characters)?
        .orbits()
        .iter()
        .filter(|character| !character.is_odd())
        .cloned()
        .collect())
}

/// A name without spaces, in one spelling.
fn plain(text: &str) -> String {
    // Our own tables set labels apart by spaces.
    let are_labels = text.split_whitespace().all(is_label);
    let joined =
        text.split_whitespace().collect::<Vec<&str>>().join(if are_labels { "," } else { "" });
    joined
        .replace('−', "-")
        .replace("\\mathbb{Q}", "Q")
        .replace('\\', "")
        .replace("sqrt", "√")
        .replace("Sqrt", "√")
        .replace("zeta", "ζ")
}

/// The discriminant of a field that is named as a quadratic one, by a polynomial, a square root or
/// a label, if that is too large for an [`AbelianField`].
pub fn large_quadratic_discriminant(text: &str) -> Result<Option<i128>> {
    let name = plain(text);
    let inside = name
        .trim_start_matches(['Q', 'ℚ'])
        .strip_prefix(['(', '['])
        .filter(|_| name.starts_with(['Q', 'ℚ']));
    let radicand = if let Some(inside) = inside {
        let digits =
            inside.strip_prefix('√').map(|rest| rest.trim_matches(['(', ')', '{', '}', ']']));
        digits.and_then(|digits| digits.parse::<Integer>().ok())
    } else if let ["2", places @ ("0" | "2"), size, "1"] =
        name.split('.').collect::<Vec<&str>>()[..]
    {
        let d = size.parse::<Integer>().ok().map(|size| if places == "0" { -size } else { size });
        let large = d.filter(|d| d.clone().abs() > LARGE_CONDUCTOR_LIMIT);
        return large.map(|d| large_quadratic::check_discriminant(&d)).transpose();
    } else {
        let quadratic = expression::monic(&name).ok().filter(|polynomial| polynomial.len() == 3);
        quadratic.map(|c| c[1].clone().square() - c[0].clone() * 4)
    };
    let Some(radicand) = radicand.filter(|m| m.clone().abs() > LARGE_CONDUCTOR_LIMIT / 4) else {
        return Ok(None);
    };
    let Some(d) = large_quadratic::discriminant_of(&radicand).ok().filter(|d| *d != 1) else {
        return Ok(None);
    };
    large_quadratic::within_limit(&d).map(Some)
}

/// Reads a name, or several between commas for their compositum:
///
/// - a defining polynomial, such as `x^2+239`, or its coefficients from the constant on,
///   `[239,0,1]`;
/// - `Q(sqrt(-458),sqrt(-629))`, `Q(sqrt(36322),zeta5)`, or `Q(zeta39)+` for the real subfield;
/// - the LMFDB's label of a quadratic field, `2.0.239.1`;
/// - labels of characters or of their orbits, `5.2` or `35.f`.
impl std::str::FromStr for AbelianField {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let plain = plain(text);
        require!(!plain.is_empty(), Invalid, "the name of the field is empty");
        Self::generated_by(&parts(&plain).map(of_name).collect::<Result<Vec<_>>>()?.concat())
    }
}
