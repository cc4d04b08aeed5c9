//! The functions of the library.

use crate::{AbelianField, Choice, Eigenspace, Error, FundamentalDiscriminant, GoldRow, Growth, Integer};
use crate::{IwasawaPolynomial, Prime, PrimitiveCharacter, RelativeClassNumber, Result, Status};
use cyclotab_stages::gold::GoldField;
use cyclotab_stages::ray_class::{self, CmField};
use cyclotab_stages::{class_numbers, lambda, schoof};
use std::ops::RangeInclusive;

/// The class number of an imaginary quadratic field, by counting reduced forms in O(|D|) steps.
///
/// ```
/// assert_eq!(cyclotab::class_number(cyclotab::FundamentalDiscriminant::new(-239)?), 15);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn class_number(d: FundamentalDiscriminant) -> u64 {
    class_numbers::class_number(d)
}

/// The relative class number h⁻ = Q·w·Π (−B₁,χ/2) of an imaginary abelian field, over its odd characters χ.
///
/// An orbit of characters of order n and conductor f costs about f + n²·log²(n)/50 steps. Where the unit index Q is
/// not determined, the result has two [candidates](RelativeClassNumber::candidates).
///
/// # Errors
/// If the field is real, or a character has order above 200,000.
///
/// ```
/// use cyclotab::AbelianField;
///
/// // The subfield of Q(ζ₃₁) fixed by 2 has degree 6.
/// let h = cyclotab::h_minus(&AbelianField::fixed_by(31, &[2])?)?;
/// assert_eq!(*h.value().unwrap(), 9);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn h_minus(field: &AbelianField) -> Result<RelativeClassNumber> {
    class_numbers::h_minus(field)
}

/// λ⁻ of the cyclotomic Z_p-extension of an imaginary abelian field: the sum of λ over its odd characters.
///
/// p may divide the conductor or the degree. An orbit of order n and conductor f costs O(p + f + n²).
///
/// # Errors
/// If the field is real, p ≥ 2³², a character has order above 200,000, or p = 2 and the field is not quadratic.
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
pub fn character_lambda(character: &PrimitiveCharacter, twist: i64, p: Prime) -> Result<Vec<Choice>> {
    Ok(lambda::Tower::new(p)?.spectrum(character, reduce_twist(twist, p), None)?.choices())
}

/// The distinguished polynomial of G modulo p^`digits`, where L_p(s, χω^(twist+1)) = G((1 + p)ˢ − 1), at each prime
/// above p. With N = λ·(digits + 1), it costs O(N·f + N²·p) operations on numbers of 2N digits.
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

/// λ, ν and the first exponents of the class numbers in the cyclotomic Z_p-extension of an imaginary quadratic field.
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

/// The odd primes of a range with λ > 1, by Gold's criterion. λ is exact for p ≤ `exact_up_to`. The cost follows the
/// length of the range, not its end.
///
/// # Errors
/// If the range passes 2⁴⁴, or `exact_up_to` ≥ 2³².
///
/// ```
/// let rows = cyclotab::gold(cyclotab::FundamentalDiscriminant::new(-3)?, 3..=10_000, 10_000)?;
/// assert_eq!(rows.iter().map(|row| row.p).collect::<Vec<_>>(), [13, 181, 2521]);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn gold(d: FundamentalDiscriminant, primes: RangeInclusive<u64>, exact_up_to: u64) -> Result<Vec<GoldRow>> {
    let (field, window) = (GoldField::new(d), *primes.start()..primes.end().saturating_add(1));
    let mut rows = field.dividing_class_number(&window)?;
    rows.extend(cyclotab_stages::gold::scan(&[field], window, exact_up_to)?);
    rows.sort_by_key(|row| row.p);
    Ok(rows)
}

/// The even k in 2..=p−3 for which p divides the Bernoulli number Bₖ, in O(p log p) steps.
///
/// # Errors
/// If p > 20,000,000.
///
/// ```
/// assert_eq!(cyclotab::irregular_indices(cyclotab::Prime::new(157)?)?, [62, 110]);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn irregular_indices(p: Prime) -> Result<Vec<u64>> {
    class_numbers::irregular::irregular_indices(p)
}

/// The part of the class number of a real cyclotomic field that Schoof's method finds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RealClassNumber {
    /// h̃⁺. If it is proved, it divides h⁺; it is never proved to equal it.
    pub value: Integer,
    /// The eigenspaces whose orders multiply to it.
    pub eigenspaces: Vec<Eigenspace>,
    /// Whether the value is proved. A probable one is a proved upper bound.
    pub status: Status,
}

/// h̃⁺ of the real subfield of Q(ζ_l): the order of the part of the class group whose simple factors have order
/// below `max_order`. It costs about l multiplications for each prime below `max_order`. With `prove`, each factor
/// is certified.
///
/// # Errors
/// If l = 2, l > 10⁷, `max_order` is outside 3..=10⁹, or their product passes 10¹⁵.
///
/// ```
/// let h = cyclotab::h_plus(cyclotab::Prime::new(641)?, 80_000, true)?;
/// assert_eq!((h.value.to_u32(), h.status), (Some(5 * 11 * 9), cyclotab::Status::Proved));
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn h_plus(l: Prime, max_order: u64, prove: bool) -> Result<RealClassNumber> {
    let field = schoof::RealField::new(l)?;
    let mut eigenspaces = field.eigenspaces(max_order)?;
    for space in eigenspaces.iter_mut().filter(|_| prove) {
        space.status = schoof::certificate::prove(&field, space)?.status;
    }
    let status = if prove || eigenspaces.is_empty() { Status::Proved } else { Status::Probable };
    Ok(RealClassNumber { value: schoof::total_order(&eigenspaces), eigenspaces, status })
}

/// Whether the split prime p divides the class number of the ray class field of a prime above it. `None` is proved.
/// A hit is probable, unless `prove` is set and the ray class field has degree at most 500. The search costs
/// O(h·p·log p).
///
/// # Errors
/// If p is inert or ramified, divides h, or is outside 5..=10⁷, or if h > 100.
///
/// ```
/// use cyclotab::{FundamentalDiscriminant, Prime, Status};
///
/// let d = FundamentalDiscriminant::new(-267)?;
/// assert_eq!(cyclotab::highly_irregular(d, Prime::new(41)?, true)?, Some(Status::Proved));
/// assert_eq!(cyclotab::highly_irregular(d, Prime::new(23)?, true)?, None);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn highly_irregular(d: FundamentalDiscriminant, p: Prime, prove: bool) -> Result<Option<Status>> {
    let field = CmField::new(d)?;
    let status = |hit: &ray_class::Hit| match prove.then(|| ray_class::certificate::prove(hit)) {
        None | Some(Err(Error::Limit(_))) => Ok(Status::Probable),
        Some(result) => result.map(|_| Status::Proved),
    };
    Ok(field.search(&field.group(p)?)?.iter().map(status).collect::<Result<Vec<_>>>()?.into_iter().min())
}
