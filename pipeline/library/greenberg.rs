//! The functions of the library for Greenberg's conjecture.

use super::{RealGrowth, RealPart, usual, value_of};
use cyclotab_stages::Result;
use cyclotab_stages::arith::Prime;
use cyclotab_stages::fields::AbelianField;

/// Tries to prove λ = 0 for the real quadratic field of discriminant `d`, and finds ν. With
/// `prove`, roots of units are taken to prove ν where the layer is small enough, and the verifier checks the proof of λ = 0.
///
/// # Errors
/// If `d` is no such discriminant or passes 20,000,000, or p ≥ 2³⁰.
///
/// ```
/// let tower = cyclotab::real_quadratic_growth(785, cyclotab::Prime::new(3)?, false)?;
/// assert!(tower.is_proved && tower.exponents == [1, 2, 3]);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn real_quadratic_growth(d: u64, p: Prime, prove: bool) -> Result<RealGrowth> {
    value_of(usual().proving(prove).real_quadratic_growth(d, p))
}

/// Tries to prove λ = 0 for the real subfield of an abelian field, character by character.
///
/// # Errors
/// If p ≥ 2³⁰, or a character has order above 200,000.
///
/// ```
/// let parts = cyclotab::greenberg(&cyclotab::AbelianField::cyclotomic(13)?, cyclotab::Prime::new(5)?)?;
/// assert!(parts.iter().all(|part| part.is_proved));
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn greenberg(field: &AbelianField, p: Prime) -> Result<Vec<RealPart>> {
    value_of(usual().greenberg(field, p))
}
