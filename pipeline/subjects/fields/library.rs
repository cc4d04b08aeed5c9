//! The function of the library for quadratic class numbers.

use cyclotab_stages::arith::FundamentalDiscriminant;
use cyclotab_stages::class_numbers;

/// The class number of an imaginary quadratic field, by counting reduced forms in O(|D|) steps.
///
/// ```
/// assert_eq!(cyclotab::class_number(cyclotab::FundamentalDiscriminant::new(-239)?), 15);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn class_number(d: FundamentalDiscriminant) -> u64 {
    class_numbers::class_number(d)
}
