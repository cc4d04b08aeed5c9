//! The functions of the library for class groups.

use super::{AbelianField, ClassGroup, PClassGroup, Prime, Result, SimpleFactor, usual, value_of};
use cyclotab_stages::class_numbers::plus;

/// The p-class group of an abelian field, with no assumption. p may be 2, and may divide the
/// degree.
///
/// # Errors
/// If p ≥ 2³⁰, a character has order above 200,000, or the real subfield's units are past a limit.
///
/// ```
/// let group = cyclotab::p_class_group(&cyclotab::AbelianField::cyclotomic(29)?, cyclotab::Prime::new(2)?)?;
/// assert_eq!(group.whole.structure.unwrap(), [2, 2, 2]);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn p_class_group(field: &AbelianField, p: Prime) -> Result<PClassGroup> {
    value_of(usual().p_class_group(field, p))
}

/// The class group of an abelian field, by the method that proves the most; see its
/// [`status`](ClassGroup::status). Where h⁺ cannot be bounded, the simple factors of the plus part
/// are looked for up to the order 80,000.
///
/// # Errors
/// As [`p_class_group`].
///
/// ```
/// let class_group = cyclotab::class_group(&cyclotab::AbelianField::cyclotomic(77)?)?;
/// assert_eq!(class_group.group.structure.unwrap(), [20, 4, 4, 4]);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn class_group(field: &AbelianField) -> Result<ClassGroup> {
    value_of(usual().class_group(field))
}

/// The class group of the quadratic field of discriminant `d`, which may be too large for an
/// [`AbelianField`].
///
/// # Errors
/// If `d` is not fundamental.
///
/// ```
/// let class_group = cyclotab::quadratic_class_group(-25_000_003)?;
/// assert_eq!(class_group.group.structure.unwrap(), [728]);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn quadratic_class_group(d: i128) -> Result<ClassGroup> {
    value_of(usual().quadratic_class_group(d))
}

/// The same for a longer discriminant. One of 60 digits takes seconds; for up to 80, give a [`Context`] more effort.
///
/// # Errors
/// If `d` is not fundamental, or the default effort does not reach it.
///
/// ```
/// let d = -cyclotab::Integer::from(cyclotab::Integer::u_pow_u(10, 39)) - 3;
/// let class_group = cyclotab::large_quadratic_class_group(&d)?;
/// assert_eq!(class_group.group.order.unwrap(), 5_044_956_409_536_984_867_u64);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn large_quadratic_class_group(d: &rug::Integer) -> Result<ClassGroup> {
    value_of(usual().large_quadratic_class_group(d))
}

/// The simple factors of order below `max_order` in the class group of the real subfield of Q(ζₙ),
/// for any n. Their orders multiply to h̃⁺, which is proved to divide h⁺.
///
/// # Errors
/// If n is outside 3..=10⁶, or `max_order` outside 3..=10⁹.
///
/// ```
/// let factors = cyclotab::h_plus_factors(212, 80_000)?;
/// assert_eq!((factors.len(), factors[0].order, factors[0].multiplicity), (1, 5, 1));
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn h_plus_factors(conductor: u64, max_order: u64) -> Result<Vec<SimpleFactor>> {
    plus::simple_factors(conductor, max_order)
}
