//! Class groups and their orders in a user's table.

use super::library::{Group, USUAL_EFFORT, class_group, p_class_group};
use crate::subjects::common::quantity::{Answer, Case, Name, Of, Quantity, Shape};
use crate::subjects::fields::naming::field_of;
use anyhow::{Context, Result};
use cyclotab_stages::arith::Prime;
use cyclotab_stages::class_groups::{Effort, whole};
use cyclotab_stages::class_numbers::plus::schoof::DEFAULT_MAX_ORDER;
use rug::Integer;

const FIELDS: &[Of] = &[Of::Cyclotomic, Of::Field, Of::Imaginary, Of::Real];

fn structure(group: Group) -> Result<Answer> {
    group.structure.context("we have not determined this structure")
}

fn order(case: &Case) -> Result<Answer> {
    let found =
        whole(&field_of(&case.name)?, Effort { factoring: 0, structure: 0, ..USUAL_EFFORT })?;
    Ok(vec![found.order.context("we have not determined this order")?])
}

/// The plus part could have a simple factor of larger order than we look for.
fn doubt(case: &Case, printed: &Integer, ours: &Integer) -> Result<Option<String>> {
    let is_quadratic = matches!(case.name, Name::Imaginary(_) | Name::Real(_));
    let could_be = !is_quadratic
        && printed.is_divisible(ours)
        && Integer::from(printed / ours) >= DEFAULT_MAX_ORDER;
    Ok(could_be.then(|| "our value assumes h̃⁺ = h⁺".into()))
}

pub(super) const ALL: &[Quantity] = &[
    Quantity {
        names: "class_numbers",
        symbol: "h",
        meaning: "the class number of an abelian field",
        of: &[Of::Cyclotomic, Of::Field],
        headers: "h classnumber order",
        solver: |_| Ok(Box::new(order)),
        doubt,
        ..Quantity::PLAIN
    },
    Quantity {
        names: "class_groups class_group",
        symbol: "class group",
        meaning: "the class group",
        of: FIELDS,
        shape: Shape::Group,
        headers: "classgroup cl clk clgp cyc structure",
        solver: |_| Ok(Box::new(|case| structure(class_group(&field_of(&case.name)?)?.group))),
        doubt,
        ..Quantity::PLAIN
    },
    Quantity {
        names: "p_class_numbers",
        symbol: "order of the p-class group",
        meaning: "the order of the p-class group",
        of: FIELDS,
        has_prime: true,
        headers: "order",
        solver: |_| {
            Ok(Box::new(|case| {
                Ok(vec![
                    p_class_group(&field_of(&case.name)?, Prime::new(case.p)?)?
                        .whole
                        .order
                        .context("we have not determined this order")?,
                ])
            }))
        },
        ..Quantity::PLAIN
    },
    Quantity {
        names: "p_class_groups",
        symbol: "p-class group",
        meaning: "the p-class group",
        of: FIELDS,
        has_prime: true,
        shape: Shape::Group,
        headers: "p-classgroup pclassgroup structure",
        solver: |_| {
            Ok(Box::new(|case| {
                structure(p_class_group(&field_of(&case.name)?, Prime::new(case.p)?)?.whole)
            }))
        },
        ..Quantity::PLAIN
    },
];
