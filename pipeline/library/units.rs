//! The functions of the library for units, narrow groups and the classes of primes.

use super::{AbelianField, ClassGroup, IdealClass, Prime, Result, Units, usual, value_of};

/// The regulator to some significant digits, the roots of unity and the signature rank.
///
/// # Errors
/// If `digits` is outside 1..=10,000, or the field is past the limits of every method.
///
/// ```
/// let units = cyclotab::units(&cyclotab::AbelianField::real_quadratic(8)?, 10)?;
/// assert_eq!((&units.regulator[..], units.signature_rank), ("0.8813735870", Some(2)));
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn units(field: &AbelianField, digits: u32) -> Result<Units> {
    value_of(usual().units(field, digits))
}

/// The narrow class group. That of an imaginary field is the ordinary one.
///
/// # Errors
/// If the field is past the limits of every method.
pub fn narrow_class_group(field: &AbelianField) -> Result<ClassGroup> {
    value_of(usual().narrow_class_group(field))
}

/// The class of one prime above p, in a field of degree at most 16. [`Context::ideal_class`](super::Context::ideal_class)
/// also gives a class that assumes GRH.
///
/// # Errors
/// If relations do not prove the class group, or the norm of that prime passes 2⁴⁰.
pub fn ideal_class(field: &AbelianField, p: Prime) -> Result<IdealClass> {
    let answer = usual().ideal_class(field, p)?;
    cyclotab_stages::require!(
        answer.rests_on == super::Hypotheses::NONE,
        Limit,
        "the class is known only under GRH"
    );
    value_of(Ok(answer))
}
