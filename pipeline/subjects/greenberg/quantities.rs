//! λ and ν of real fields in a user's table.

use super::library::{greenberg, real_quadratic_growth};
use crate::subjects::common::quantity::{Answer, Case, Of, Quantity, just};
use crate::subjects::fields::naming::field_of;
use anyhow::{Context, Result, ensure};
use cyclotab_stages::arith::{Prime, Status};
use rug::Integer;

fn lambda(case: &Case) -> Result<Answer> {
    let parts = greenberg(&field_of(&case.name)?, Prime::new(case.p)?)?;
    ensure!(parts.iter().all(|part| part.is_proved), "this case is open");
    just(0)
}

fn nu(case: &Case, prove: bool) -> Result<(u32, Status)> {
    real_quadratic_growth(case.size(), Prime::new(case.p)?, prove)?.nu.context("this case is open")
}

/// A probable ν is a proved upper bound.
fn doubt(case: &Case, printed: &Integer, ours: &Integer) -> Result<Option<String>> {
    Ok((printed < ours && nu(case, true)?.1 != Status::Proved)
        .then(|| "our larger value is only probable".into()))
}

pub(super) const ALL: &[Quantity] = &[
    Quantity {
        names: "greenberg_quadratic",
        symbol: "lambda",
        meaning: "λ at p",
        of: &[Of::Real],
        has_prime: true,
        headers: "lambda lambdap lambdainvariant lambdaplus lambda+",
        solver: |_| Ok(Box::new(lambda)),
        ..Quantity::PLAIN
    },
    Quantity {
        names: "nu_real",
        symbol: "nu",
        meaning: "ν at p",
        of: &[Of::Real],
        has_prime: true,
        headers: "nu ν νp",
        solver: |_| Ok(Box::new(|case| just(nu(case, false)?.0.into()))),
        doubt,
        ..Quantity::PLAIN
    },
    Quantity {
        names: "greenberg_cyclotomic lambda_plus",
        symbol: "lambda_plus",
        meaning: "λ⁺ at p",
        of: &[Of::Cyclotomic, Of::Field],
        has_prime: true,
        headers: "lambdaplus lambda+ lambdap+ lambda+p",
        solver: |_| Ok(Box::new(lambda)),
        ..Quantity::PLAIN
    },
];
