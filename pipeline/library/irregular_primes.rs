//! The function of the library for irregular primes.

use cyclotab_stages::{Result, arith::Prime, l_values};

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
    l_values::irregular::irregular_indices(p)
}
