//! Units, narrow groups and the orders of primes in a user's table.

use crate::library::{Context, Group, Integer, Prime, Units};
use crate::subjects::common::quantity::{
    Answer, Case, DECIMAL_DIGITS, Name, Of, Quantity, Shape, Solver,
};
use crate::subjects::common::{Spending, value_or_obstacle};
use crate::subjects::fields::solvers::{self, ask};
use anyhow::{Context as _, Result, bail, ensure};
use cyclotab_stages::fields::naming::quadratic_number;

const FIELDS: &[Of] = &[Of::Cyclotomic, Of::Field, Of::Imaginary, Of::Real];
/// A column of these is also met beside fields that are not real quadratic, where it is left empty.
const MOSTLY_QUADRATIC: &[Of] = &[Of::Real, Of::Field, Of::Imaginary];

fn solver(spending: Spending, solve: fn(&Case, &Context) -> Result<Answer>) -> Result<Solver> {
    let context = spending.context()?;
    Ok(Box::new(move |case| solve(case, &context)))
}

fn of_units(
    case: &Case,
    context: &Context,
    digits: u32,
    read: fn(Units) -> Result<Answer>,
) -> Result<Answer> {
    let found = ask(case, context, |field| value_or_obstacle(context.units_of(field, digits)?))?;
    let rests_on = found.rests_on;
    Ok(read(found)?.assuming(rests_on))
}

fn determined(value: Option<impl Into<Integer>>) -> Result<Answer> {
    Ok(Answer::proved([value.context("we have not determined this value")?]))
}

fn check_real_quadratic(case: &Case) -> Result<()> {
    ensure!(case.name.kind() == Of::Real, "this is computed only for a real quadratic field");
    Ok(())
}

fn norm(case: &Case, context: &Context) -> Result<Answer> {
    check_real_quadratic(case)?;
    of_units(case, context, 1, |units| {
        determined(units.signature_rank.map(|rank| if rank == 2 { -1 } else { 1 }))
    })
}

fn fundamental_unit(case: &Case, context: &Context) -> Result<Answer> {
    check_real_quadratic(case)?;
    let found =
        ask(case, context, |field| value_or_obstacle(context.fundamental_units_of(field)?))?;
    let radicand = -found.polynomial[0].clone();
    let [unit] = &found.units[0][..] else { bail!("the unit has more than 1,000 digits") };
    let written = unit.base.replace('x', &format!("sqrt({radicand})"));
    let [a, b] = quadratic_number(&written, &radicand)?.map(|x| (x * 2u32).into_numer_denom().0);
    Ok(Answer::proved([a, b, radicand]).assuming(found.rests_on))
}

fn of_narrow(case: &Case, context: &Context, read: fn(Group) -> Result<Answer>) -> Result<Answer> {
    if let Name::Order(d) = case.name {
        return read(solvers::group_of_order(d, true, context)?);
    }
    let found = ask(case, context, |field| value_or_obstacle(context.narrow(field)?))?;
    let rests_on = found.rests_on();
    Ok(read(found.group)?.assuming(rests_on))
}

fn order_of_prime(case: &Case, context: &Context) -> Result<Answer> {
    let primes = [Prime::new(case.p)?];
    let answer = ask(case, context, |field| Ok(context.primes_above(field, &primes)?))?;
    let rests_on = answer.rests_on;
    let class = value_or_obstacle(answer)?.swap_remove(0).class?;
    Ok(Answer::proved([class.order]).assuming(rests_on))
}

/// What all of these have in common.
const OF_FIELDS: Quantity = Quantity { of: FIELDS, takes_large: true, ..Quantity::PLAIN };

pub(super) const ALL: &[Quantity] = &[
    Quantity {
        names: "narrow_class_numbers",
        symbol: "narrow h",
        meaning: "the narrow class number",
        takes_orders: true,
        headers: "narrowclassnumber narrowh",
        solver: |_, spending| {
            solver(spending, |case, context| of_narrow(case, context, solvers::order))
        },
        ..OF_FIELDS
    },
    Quantity {
        names: "narrow_class_groups",
        symbol: "narrow class group",
        meaning: "the narrow class group",
        takes_orders: true,
        shape: Shape::Group,
        headers: "narrowclassgroup narrowgroup formclassgroup",
        solver: |_, spending| {
            solver(spending, |case, context| of_narrow(case, context, solvers::structure))
        },
        ..OF_FIELDS
    },
    Quantity {
        names: "regulators",
        symbol: "regulator",
        meaning: "the regulator",
        shape: Shape::Decimal,
        headers: "regulator reg logε",
        solver: |_, spending| {
            solver(spending, |case, context| {
                of_units(case, context, DECIMAL_DIGITS, |units| Answer::decimal(&units.regulator))
            })
        },
        ..OF_FIELDS
    },
    Quantity {
        names: "signature_ranks",
        symbol: "signature rank",
        meaning: "the signature rank of the units",
        headers: "signaturerank unitsignaturerank",
        solver: |_, spending| {
            solver(spending, |case, context| {
                of_units(case, context, 1, |units| determined(units.signature_rank))
            })
        },
        ..OF_FIELDS
    },
    Quantity {
        names: "circular_indices",
        symbol: "circular index",
        meaning: "the index of Sinnott's circular units",
        headers: "circularindex",
        solver: |_, spending| {
            solver(spending, |case, context| {
                of_units(case, context, 1, |units| determined(units.circular_index))
            })
        },
        ..OF_FIELDS
    },
    Quantity {
        names: "unit_norms",
        symbol: "norm of the unit",
        meaning: "the norm of the fundamental unit",
        of: MOSTLY_QUADRATIC,
        headers: "norm nε normε unitnorm",
        solver: |_, spending| solver(spending, norm),
        ..OF_FIELDS
    },
    Quantity {
        names: "fundamental_units",
        symbol: "fundamental unit",
        meaning: "the fundamental unit",
        of: MOSTLY_QUADRATIC,
        shape: Shape::Unit,
        headers: "fundamentalunit ε epsilon",
        solver: |_, spending| solver(spending, fundamental_unit),
        ..OF_FIELDS
    },
    Quantity {
        names: "ideal_class_orders",
        symbol: "order of a prime",
        meaning: "the order of the class of a prime above p",
        has_prime: true,
        headers: "classorder idealclassorder",
        solver: |_, spending| solver(spending, order_of_prime),
        ..OF_FIELDS
    },
];
