//! λ in a user's table.

use super::quadratic::lambda_of_large_field;
use crate::library::{character_lambda, lambda_minus, quadratic_growth};
use crate::subjects::common::Spending;
use crate::subjects::common::quantity::{Answer, Case, Of, Quantity, Solver, just};
use crate::subjects::fields::naming::field_of;
use crate::subjects::fields::quantities::sizes;
use anyhow::Result;
use cyclotab_stages::arith::{FundamentalDiscriminant, Prime};
use cyclotab_stages::gold::GoldField;
use cyclotab_stages::{arith::primes::primes_in, census};
use std::collections::{BTreeSet, HashMap};

const HEADERS: &str = "lambda lambdap lambdainvariant lambdaχ lambdapk";

fn discriminant(case: &Case) -> Result<FundamentalDiscriminant> {
    Ok(FundamentalDiscriminant::new(-(case.size() as i64))?)
}

/// The small primes take all their fields together.
fn of_quadratic_fields(cases: &[&Case], _: Spending) -> Result<Solver> {
    let mut known = HashMap::new();
    for p in primes_in(2..census::PRIME_LIMIT + 1) {
        let sizes = sizes(cases.iter().filter(|case| case.p == p.get()));
        // If one field is past a limit, each is taken on its own below, and that one says so.
        let together = census::lambdas(&sizes, &census::class_numbers(&sizes), p);
        let lambdas = cyclotab_stages::if_reached(together)?.unwrap_or_default();
        known.extend(sizes.iter().map(|&size| [size, p.get()]).zip(lambdas));
    }
    Ok(Box::new(move |case| match known.get(&[case.size(), case.p]) {
        Some(&lambda) => just(lambda),
        None if case.size() > FundamentalDiscriminant::LIMIT && case.p <= census::PRIME_LIMIT => {
            just(lambda_of_large_field(case.size(), Prime::new(case.p)?)?)
        }
        None => just(GoldField::new(discriminant(case)?).lambda(Prime::new(case.p)?)?),
    }))
}

/// The value at the prime above p that the row names, or else those at all of them.
fn of_character(case: &Case) -> Result<Answer> {
    let choices =
        character_lambda(&case.name.to_string().parse()?, case.twist, Prime::new(case.p)?)?;
    let named =
        choices.iter().find(|choice| choice.prime.replace(' ', "") == case.ideal.replace(' ', ""));
    let values: BTreeSet<u64> = named
        .map_or(&choices[..], std::slice::from_ref)
        .iter()
        .map(|choice| choice.lambda)
        .collect();
    Ok(Answer::proved(values))
}

pub(super) const ALL: &[Quantity] = &[
    Quantity {
        names: "lambda_cyclotomic lambda_minus",
        symbol: "lambda_minus",
        meaning: "λ⁻ at p",
        of: &[Of::Cyclotomic, Of::Field],
        has_prime: true,
        headers: "lambda lambdap lambdainvariant lambdaminus lambda- lambdap- lambda-p",
        solver: |_, _| {
            Ok(Box::new(|case| just(lambda_minus(&field_of(&case.name)?, Prime::new(case.p)?)?)))
        },
        ..Quantity::PLAIN
    },
    Quantity {
        names: "lambda_quadratic",
        symbol: "lambda",
        meaning: "λ at p",
        of: &[Of::Imaginary],
        has_prime: true,
        headers: "lambda lambdap lambdainvariant lambdaχ lambdapk lambdaminus lambda- lambdap- lambda-p",
        solver: of_quadratic_fields,
        ..Quantity::PLAIN
    },
    Quantity {
        names: "nu_quadratic",
        symbol: "nu",
        meaning: "ν at p",
        of: &[Of::Imaginary],
        has_prime: true,
        headers: "nu ν νp",
        solver: |_, _| {
            Ok(Box::new(|case| {
                Ok(Answer::proved([quadratic_growth(discriminant(case)?, Prime::new(case.p)?)?.nu]))
            }))
        },
        ..Quantity::PLAIN
    },
    Quantity {
        names: "lambda_characters",
        symbol: "lambda",
        meaning: "λ of the character at p",
        of: &[Of::Character],
        has_prime: true,
        headers: HEADERS,
        solver: |_, _| Ok(Box::new(of_character)),
        ..Quantity::PLAIN
    },
];
