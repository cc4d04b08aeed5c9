//! Independent checks of the tables of λ.

use super::Ranges;
use super::tables::{Cyclotomic, Grid, Quadratic};
use crate::compare::Check;
use crate::engine::{Inputs, audit::Audit};
use crate::subjects::h_minus::tables::values;
use crate::subjects::irregular_primes::tables::IrregularPrimes;
use anyhow::Result;
use cyclotab_stages::arith::{FundamentalDiscriminant, primes::divisors};
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::lambda::{CyclotomicLambda, reference};

/// What λ⁻ must satisfy, given our other tables.
pub(super) fn identities(grid: &Grid, inputs: &Inputs, ranges: &Ranges) -> Result<Vec<Check>> {
    let mut same_field = Check::new("λ⁻ is equal for the conductors n and 2n, n odd");
    let mut subfields = Check::new("λ⁻ is at least that of a cyclotomic subfield");
    let mut quadratic = Check::new("λ⁻ is at least λ of a quadratic subfield");
    let mut dividing = Check::new("λ⁻ is positive where p divides h⁻");
    let mut irregular = Check::new("λ⁻ at p of conductor p agrees with the irregular indices");
    let class_numbers = values(inputs)?;
    let irregular_primes = inputs.read::<IrregularPrimes>()?;
    for &CyclotomicLambda { conductor: n, p, lambda_minus } in &grid.0 {
        if n % 4 == 2 {
            same_field.case((n, p), grid.get(n / 2, p) == Some(lambda_minus));
        }
        for f in divisors(n).into_iter().filter(|&f| f >= 3 && f < n) {
            subfields.case((n, f, p), grid.get(f, p).is_some_and(|below| below <= lambda_minus));
        }
        if n % p != 0 && class_numbers.get(&n).is_some_and(|h| h.is_divisible(&p.into())) {
            dividing.case((n, p), lambda_minus > 0);
        }
        if n == p && p <= ranges.max_irregular {
            let by_indices =
                irregular_primes.iter().find(|row| row.p == p).map_or(0, |row| row.lambda_minus);
            irregular.case(p, lambda_minus == by_indices);
        }
    }
    for row in inputs.read::<Quadratic>()? {
        let size = row.discriminant.unsigned_abs();
        if let Some(lambda_minus) = grid.get(size, row.p) {
            quadratic.case((size, row.p), lambda_minus >= row.lambda);
        }
    }
    Ok(vec![same_field, subfields, quadratic, dividing, irregular])
}

pub(super) fn sample(audit: &mut Audit) -> Result<()> {
    audit.sample::<Cyclotomic>(
        |row| row.conductor <= 150 && row.p <= 400,
        |row| {
            Ok(reference::lambda_minus(&AbelianField::cyclotomic(row.conductor)?, row.p)
                == row.lambda_minus)
        },
    )?;
    audit.sample::<Quadratic>(
        |row| row.p > 2 && row.p < 2000 && row.discriminant > -5000,
        |row| {
            let field = AbelianField::quadratic(FundamentalDiscriminant::new(row.discriminant)?);
            Ok(reference::lambda_minus(&field, row.p) == row.lambda)
        },
    )
}
