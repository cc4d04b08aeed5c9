//! The function of the library for Gold's criterion.

use cyclotab_stages::Result;
use cyclotab_stages::arith::FundamentalDiscriminant;
use cyclotab_stages::gold::{GoldField, GoldRow};
use std::ops::RangeInclusive;

/// The odd primes of a range with λ > 1, by Gold's criterion. λ is exact for p ≤ `exact_up_to`. The
/// cost follows the length of the range, not its end.
///
/// # Errors
/// If the range passes 2⁴⁴, or `exact_up_to` ≥ 2³².
///
/// ```
/// let rows = cyclotab::gold(cyclotab::FundamentalDiscriminant::new(-3)?, 3..=10_000, 10_000)?;
/// assert_eq!(rows.iter().map(|row| row.p).collect::<Vec<_>>(), [13, 181, 2521]);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn gold(
    d: FundamentalDiscriminant,
    primes: RangeInclusive<u64>,
    exact_up_to: u64,
) -> Result<Vec<GoldRow>> {
    let field = GoldField::new(d);
    let window = *primes.start()..primes.end().saturating_add(1);
    let mut rows = field.dividing_class_number(&window)?;
    rows.extend(cyclotab_stages::gold::scan(&[field], window, exact_up_to)?);
    rows.sort_by_key(|row| row.p);
    Ok(rows)
}
