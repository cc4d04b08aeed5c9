//! The functions of the library for p-adic L-values and p-rationality.

use super::{AbelianField, Prime, PrimitiveCharacter, Result, as_limit};
use cyclotab_stages::l_values::exact;
use cyclotab_stages::lambda::function::LFunction;
use cyclotab_stages::rationality;

pub use cyclotab_stages::l_values::exact::CyclotomicNumber;
pub use cyclotab_stages::lambda::function::{LSeries, LValue, LZeros, PAdicNumber};
pub use cyclotab_stages::rationality::Rationality;
pub use rug::Rational;

/// L_p(s, χω^twist) and its derivative modulo p^digits, at each prime above p.
///
/// # Errors
/// If that character is odd, s is a pole or is not in Z_p, or the work is past its limit.
///
/// ```
/// let values = cyclotab::l_value(&"8.5".parse()?, 0, cyclotab::Prime::new(13)?, &1.into(), 5)?;
/// assert_eq!(values[0].value.valuation, Some(1.into()));
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn l_value(
    character: &PrimitiveCharacter,
    twist: i64,
    p: Prime,
    s: &Rational,
    digits: u32,
) -> Result<Vec<LValue>> {
    LFunction::new(character, twist, p)?.values(s, digits).map_err(as_limit)
}

/// The first terms of its power series, modulo p^digits.
///
/// # Errors
/// If that character is odd or of the second kind, or the work is past its limit.
pub fn l_series(
    character: &PrimitiveCharacter,
    twist: i64,
    p: Prime,
    terms: u32,
    digits: u32,
) -> Result<Vec<LSeries>> {
    LFunction::new(character, twist, p)?.power_series(terms, digits).map_err(as_limit)
}

/// Its zeros in Z_p, modulo p^digits.
///
/// # Errors
/// If that character is odd, or has values outside Q_p and seems to have a zero; or if the work is past its limit.
pub fn l_zeros(
    character: &PrimitiveCharacter,
    twist: i64,
    p: Prime,
    digits: u32,
) -> Result<Vec<LZeros>> {
    LFunction::new(character, twist, p)?.zeros(digits).map_err(as_limit)
}

/// The generalised Bernoulli number B_{n,χ}, which is −n·L(1 − n, χ).
///
/// # Errors
/// If n is outside 1..=1,000, or the conductor passes 20,000,000.
pub fn bernoulli_number(character: &PrimitiveCharacter, n: u32) -> Result<CyclotomicNumber> {
    exact::bernoulli(character, n)
}

/// Whether a field is p-rational, and the order of the torsion of its p-ramified abelian pro-p Galois group.
///
/// # Errors
/// If the conductor or p is past the limit of every method.
pub fn p_rational(field: &AbelianField, p: Prime) -> Result<Rationality> {
    rationality::rationality(field, p).map_err(as_limit)
}
