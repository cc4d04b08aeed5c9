//! The functions of the library for units, narrow groups and the classes of primes.

use super::{
    AbelianField, ClassGroup, Fundamental, Generators, IdealClass, Integer, Prime, Result, Units,
    usual, value_of,
};

/// The regulator to some significant digits, the roots of unity, the signature rank and the index of the circular units.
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

/// A basis of the units modulo the roots of unity, in a field of degree at most 16.
///
/// # Errors
/// If the field is neither quadratic nor reached by relations.
pub fn fundamental_units(field: &AbelianField) -> Result<Fundamental> {
    value_of(usual().fundamental_units(field))
}

/// Ideals that generate the class group of such a field, with the action of the Galois group.
///
/// # Errors
/// If the field is neither quadratic nor reached by relations.
pub fn class_group_generators(field: &AbelianField) -> Result<Generators> {
    value_of(usual().class_group_generators(field))
}

/// The invariant factors of the class group of the quadratic order of discriminant `d`, or of its narrow group.
///
/// # Errors
/// If `d` is a square, is not 0 or 1 modulo 4, or passes 10¹¹ in size.
///
/// ```
/// assert_eq!(cyclotab::order_class_group(-63, false)?, [4]);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn order_class_group(d: i64, is_narrow: bool) -> Result<Vec<Integer>> {
    value_of(usual().order_class_group(d, is_narrow))
}
