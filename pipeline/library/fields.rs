//! The function of the library for quadratic class numbers.

use cyclotab_stages::Error;
use cyclotab_stages::arith::FundamentalDiscriminant;
use cyclotab_stages::arith::parallel;
use cyclotab_stages::characters::CONDUCTOR_LIMIT;
use cyclotab_stages::class_numbers;
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::fields::families::{self, Listed};
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicUsize, Ordering};

/// The class number of an imaginary quadratic field, by counting reduced forms in O(|D|) steps.
///
/// ```
/// assert_eq!(cyclotab::class_number(cyclotab::FundamentalDiscriminant::new(-239)?), 15);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn class_number(d: FundamentalDiscriminant) -> u64 {
    class_numbers::class_number(d)
}

/// The number of conductors that are listed between two checks of the limit.
const LISTING_RUN: usize = 4096;
/// The most fields of one family.
const FAMILY_LIMIT: usize = 5_000_000;

pub(crate) fn listed(
    conductors: &[u64],
    is_wanted: impl Fn(u64) -> bool + Sync,
) -> cyclotab_stages::Result<Vec<Listed>> {
    let count = AtomicUsize::new(0);
    let of_conductor = |&f: &u64| {
        let fields = families::of_conductor(f, &is_wanted)?;
        if count.fetch_add(fields.len(), Ordering::Relaxed) + fields.len() > FAMILY_LIMIT {
            return Err(Error::Limit(format!(
                "the family has more fields than the limit {FAMILY_LIMIT}; split it"
            )));
        }
        Ok(fields)
    };
    let mut all = Vec::new();
    for run in conductors.chunks(LISTING_RUN) {
        all.extend(parallel::try_map(run, of_conductor)?.into_iter().flatten());
    }
    Ok(all)
}

/// Every abelian field whose conductor and degree lie in two sets, once each, by conductor and
/// then by degree.
///
/// # Errors
/// If a conductor or a degree passes 20,000,000, or there are more than 5,000,000 fields.
///
/// ```
/// assert_eq!(cyclotab::abelian_fields(3..=200, 2..=47)?.len(), 1629);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn abelian_fields(
    conductors: impl IntoIterator<Item = u64>,
    degrees: impl IntoIterator<Item = u64>,
) -> cyclotab_stages::Result<Vec<AbelianField>> {
    let within_limit = |n: u64| match n {
        ..=CONDUCTOR_LIMIT => Ok(n),
        _ => Err(Error::Limit(format!(
            "{n} is past the limit {CONDUCTOR_LIMIT} for a conductor or a degree"
        ))),
    };
    let conductors: BTreeSet<u64> =
        conductors.into_iter().map(within_limit).collect::<Result<_, _>>()?;
    let degrees: BTreeSet<u64> = degrees.into_iter().map(within_limit).collect::<Result<_, _>>()?;
    parallel::try_map(
        &listed(&Vec::from_iter(conductors), |degree| degrees.contains(&degree))?,
        Listed::build,
    )
}
