//! The functions of the library for λ.

use cyclotab_stages::Result;
use cyclotab_stages::arith::{FundamentalDiscriminant, Prime};
use cyclotab_stages::characters::PrimitiveCharacter;
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::gold::GoldField;
use cyclotab_stages::lambda::{self, Choice, polynomial::IwasawaPolynomial, quadratic::Growth};

/// λ⁻ of the cyclotomic Z_p-extension of an imaginary abelian field: the sum of λ over its odd
/// characters.
///
/// p may be 2, or divide the conductor or the degree. An orbit of order n and conductor f costs
/// O(p + f + n²).
///
/// # Errors
/// If the field is real, p ≥ 2³², or a character has order above 200,000.
///
/// ```
/// use cyclotab::{AbelianField, Prime};
///
/// assert_eq!(cyclotab::lambda_minus(&AbelianField::cyclotomic(148)?, Prime::new(3)?)?, 24);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn lambda_minus(field: &AbelianField, p: Prime) -> Result<u64> {
    lambda::MinusPart::new(field, 1)?.lambda(p)
}

fn reduce_twist(twist: i64, p: Prime) -> u64 {
    i128::from(twist).rem_euclid(i128::from(p.get()) - 1) as u64
}

/// λ of the power series of L_p(s, χω^(twist+1)), for each prime above p at which it differs.
///
/// # Errors
/// If χω^twist is even, p = 2, p ≥ 2³², or χ has order above 200,000.
///
/// ```
/// use cyclotab::Prime;
///
/// // ω³¹ at 37, which divides B₃₂.
/// assert_eq!(cyclotab::character_lambda(&"1.1".parse()?, 31, Prime::new(37)?)?[0].lambda, 1);
/// // As a complex character, it has λ = 1 at just one of the twelve primes above 37.
/// let choices = cyclotab::character_lambda(&"37.2".parse()?, 0, Prime::new(37)?)?;
/// assert_eq!(choices.iter().map(|c| (c.lambda, c.characters)).collect::<Vec<_>>(), [(1, 1), (0, 11)]);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn character_lambda(
    character: &PrimitiveCharacter,
    twist: i64,
    p: Prime,
) -> Result<Vec<Choice>> {
    Ok(lambda::Tower::new(p)?.spectrum(character, reduce_twist(twist, p), None)?.choices())
}

/// The distinguished polynomial of G modulo p^`digits`, where L_p(s, χω^(twist+1)) = G((1 + p)ˢ −
/// 1), at each prime above p. With N = λ·(digits + 1), it costs O(N·f + N²·p) operations on numbers
/// of 2N digits.
///
/// # Errors
/// As [`character_lambda`]; also for ω⁻¹, for `digits` outside 1..=100, and past 2·10⁹ operations.
///
/// ```
/// // 7 splits in Q(√−3), so the L-function has a trivial zero.
/// let polynomials = cyclotab::iwasawa_polynomials(&"3.2".parse()?, 0, cyclotab::Prime::new(7)?, 5)?;
/// assert_eq!(polynomials[0].to_string(), "T");
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn iwasawa_polynomials(
    character: &PrimitiveCharacter,
    twist: i64,
    p: Prime,
    digits: u32,
) -> Result<Vec<IwasawaPolynomial>> {
    lambda::polynomial::iwasawa_polynomials(character, reduce_twist(twist, p), p, digits)
}

/// λ, ν and the first exponents of the class numbers in the cyclotomic Z_p-extension of an
/// imaginary quadratic field.
///
/// Gold's criterion decides λ ≤ 1 at once; a larger λ costs O(p + |D|).
///
/// # Errors
/// If p ≥ 2⁴⁴, or λ > 1 and p ≥ 2³².
///
/// ```
/// use cyclotab::{FundamentalDiscriminant, Prime};
///
/// let growth = cyclotab::quadratic_growth(FundamentalDiscriminant::new(-239)?, Prime::new(3)?)?;
/// assert_eq!((growth.lambda, growth.nu, growth.exponents[0]), (6, -2, 1));
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn quadratic_growth(d: FundamentalDiscriminant, p: Prime) -> Result<Growth> {
    GoldField::new(d).growth(p)
}

/// λ⁻, ν⁻ and the exponents of p in h⁻ of the first layers, for any imaginary abelian field.
///
/// # Errors
/// If a layer that is needed is past the limit on conductors, or p = 2 and Hasse's unit index is not determined there.
pub fn minus_growth(field: &AbelianField, p: Prime) -> Result<Growth> {
    lambda::growth::minus(field, p).map_err(super::as_limit)
}
