//! The function of the library for h⁻.

use super::{usual, value_of};
use cyclotab_stages::Result;
use cyclotab_stages::class_numbers::RelativeClassNumber;
use cyclotab_stages::fields::AbelianField;

/// The relative class number h⁻ = Q·w·Π (−B₁,χ/2) of an imaginary abelian field, over its odd
/// characters χ.
///
/// An orbit of characters of order n and conductor f costs about f + n²·log²(n)/50 steps. A field
/// of degree at most 16 may have a larger conductor, and then gets h⁻ as h/h⁺. Where the unit index
/// Q is not determined, the result has two [candidates](RelativeClassNumber::candidates).
///
/// # Errors
/// If the field is real, a character has order above 200,000, or the conductor is above 20,000,000
/// and the class group cannot be proved.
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
    value_of(usual().h_minus(field))
}
