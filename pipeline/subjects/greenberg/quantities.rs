//! λ and ν of real fields in a user's table.

use crate::library::Context;
use crate::subjects::common::quantity::{Answer, Case, Of, Quantity, Solver, just};
use crate::subjects::common::{Spending, value_or_obstacle};
use crate::subjects::fields::naming::field_of;
use anyhow::{Context as _, Result, ensure};
use cyclotab_stages::Hypotheses;
use cyclotab_stages::arith::{Prime, Status};
use rug::Integer;

fn lambda(case: &Case, context: &Context) -> Result<Answer> {
    let parts = value_or_obstacle(context.greenberg(&field_of(&case.name)?, Prime::new(case.p)?)?)?;
    ensure!(parts.iter().all(|part| part.is_proved), "this case is open");
    just(0)
}

fn of_lambda(_: &[&Case], spending: Spending) -> Result<Solver> {
    let context = spending.context()?;
    Ok(Box::new(move |case| lambda(case, &context)))
}

fn nu(case: &Case, context: &Context) -> Result<(u32, Status)> {
    let growth =
        value_or_obstacle(context.real_quadratic_growth(case.size(), Prime::new(case.p)?)?)?;
    growth.nu.context("this case is open")
}

fn of_nu(_: &[&Case], spending: Spending) -> Result<Solver> {
    let context = spending.context()?;
    Ok(Box::new(move |case| {
        let (value, status) = nu(case, &context)?;
        Ok(Answer::proved([value]).assuming(Hypotheses::PROBABLE.only_if(status != Status::Proved)))
    }))
}

/// A probable ν is a proved upper bound.
fn doubt(case: &Case, printed: &Integer, ours: &Integer) -> Result<Option<String>> {
    Ok((printed < ours && nu(case, &Context::default().proving(true))?.1 != Status::Proved)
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
        solver: of_lambda,
        ..Quantity::PLAIN
    },
    Quantity {
        names: "nu_real",
        symbol: "nu",
        meaning: "ν at p",
        of: &[Of::Real],
        has_prime: true,
        headers: "nu ν νp",
        solver: of_nu,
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
        solver: of_lambda,
        ..Quantity::PLAIN
    },
];
