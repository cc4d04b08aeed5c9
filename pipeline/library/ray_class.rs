//! The function of the library for highly irregular primes.

use cyclotab_stages::Result;
use cyclotab_stages::arith::{FundamentalDiscriminant, Prime, Status};
use cyclotab_stages::ray_class::{self, CmField};

/// Whether the split prime p divides the class number of the ray class field of a prime above it.
/// `None` is proved. A hit is probable, unless `prove` is set and the ray class field has degree at
/// most 500. The search costs O(h·p·log p).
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
pub fn highly_irregular(
    d: FundamentalDiscriminant,
    p: Prime,
    prove: bool,
) -> Result<Option<Status>> {
    let field = CmField::new(d)?;
    let status = |hit: &ray_class::Hit| match prove.then(|| ray_class::prover::prove(hit)) {
        None => Ok(Status::Probable),
        Some(Err(error)) if error.is_obstacle() => Ok(Status::Probable),
        Some(result) => result.map(|_| Status::Proved),
    };
    Ok(field
        .search(&field.group(p)?)?
        .iter()
        .map(status)
        .collect::<Result<Vec<_>>>()?
        .into_iter()
        .min())
}
