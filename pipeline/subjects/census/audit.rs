//! The check of the census by reduced forms and the p-adic L-function.

use super::tables::Census;
use crate::engine::audit::Audit;
use anyhow::Result;
use cyclotab_stages::arith::{FundamentalDiscriminant, Prime};
use cyclotab_stages::{class_numbers::class_number, lambda::quadratic::lambda};

pub(super) fn all(audit: &mut Audit) -> Result<()> {
    audit.sample::<Census>(
        |row| row.discriminant.unsigned_abs() <= FundamentalDiscriminant::LIMIT,
        |row| {
            let d = FundamentalDiscriminant::new(row.discriminant)?;
            Ok(class_number(d) == row.h && lambda(d, Prime::new(row.p)?)? == row.lambda)
        },
    )
}
