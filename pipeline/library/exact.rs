//! The function of the library for h⁺ itself.

use super::{ExactClassNumber, Result, usual};

/// h⁺ of Q(ζₙ) itself, unless one of its cyclic subfields is out of reach within about a minute.
///
/// # Errors
/// If n is below 3, or has a character of order above 200,000.
///
/// ```
/// let h = cyclotab::exact_h_plus(136)?.unwrap();
/// assert!(h.value == 2 && !h.assumes_grh);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn exact_h_plus(conductor: u64) -> Result<Option<ExactClassNumber>> {
    Ok(usual().exact_h_plus(conductor)?.value)
}
