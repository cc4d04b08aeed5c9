//! The functions of the library for many or large quadratic fields.

use super::{Error, quadratic_class_group};
use cyclotab_stages::arith::Prime;
use cyclotab_stages::{Result, census};
use serde::{Deserialize, Serialize};
use std::ops::Range;

/// One imaginary quadratic field at one prime.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct CensusRow {
    /// The discriminant.
    pub discriminant: i64,
    /// The field's label in the LMFDB.
    pub label: String,
    /// The class number.
    pub h: u64,
    /// The prime.
    pub p: u64,
    /// `split`, `inert` or `ramified`.
    pub splitting: String,
    /// λ.
    pub lambda: u64,
}

/// h and λ of all imaginary quadratic fields with |D| in a range, in time close to linear. One
/// field, or each of a short window, costs about √|D| steps.
///
/// # Errors
/// If p > 13, or |D| > 10¹³, or the range has more than 10⁸ numbers.
///
/// ```
/// let rows = cyclotab::lambda_census(239..240, cyclotab::Prime::new(3)?)?;
/// assert_eq!((rows[0].h, rows[0].lambda, &rows[0].label[..]), (15, 6, "2.0.239.1"));
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn lambda_census(sizes: Range<u64>, p: Prime) -> Result<Vec<CensusRow>> {
    if sizes.end > census::SIZE_LIMIT + 1 || sizes.end.saturating_sub(sizes.start) > 100_000_000 {
        return Err(Error::Limit("the range is past the limit of 10^8 numbers up to 10^13".into()));
    }
    let sizes = census::sizes_in(sizes);
    let class_numbers = census::class_numbers(&sizes);
    let lambdas = census::lambdas(&sizes, &class_numbers, p)?;
    let row = |((&size, &h), lambda): ((&u64, &u64), u64)| {
        let splitting =
            ["inert", "ramified", "split"][(census::splitting(size, p.get()) + 1) as usize].into();
        CensusRow {
            discriminant: -(size as i64),
            label: format!("2.0.{size}.1"),
            h,
            p: p.get(),
            splitting,
            lambda,
        }
    };
    Ok(sizes.iter().zip(&class_numbers).zip(lambdas).map(row).collect())
}

/// The class number of the quadratic field of discriminant `d`, of either sign.
///
/// # Errors
/// If `d` is not fundamental.
///
/// ```
/// assert_eq!(cyclotab::quadratic_class_number(229)?, 3);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn quadratic_class_number(d: i64) -> Result<u64> {
    if d > 0 || d.unsigned_abs() > census::SIZE_LIMIT {
        let found = quadratic_class_group(d.into())?;
        let proved =
            found.group.order.filter(|_| !found.assumes_grh).and_then(|order| order.to_u64());
        return proved.ok_or_else(|| {
            Error::Limit(format!("the class number of discriminant {d} is not proved"))
        });
    }
    census::check_discriminant(d)?;
    Ok(census::class_numbers(&[d.unsigned_abs()])[0])
}
