//! Class groups and their orders in a user's table.

use crate::library::{Context, Group};
use crate::subjects::common::quantity::{Answer, Case, Name, Of, Quantity, Shape, Solver};
use crate::subjects::common::{Spending, value_or_obstacle};
use crate::subjects::fields::naming::field_of;
use crate::subjects::fields::solvers::{
    class_group, class_numbers, for_orders, of_whole, order, structure,
};
use anyhow::Result;
use cyclotab_stages::arith::Prime;
use cyclotab_stages::class_numbers::plus::schoof::DEFAULT_MAX_ORDER;
use rug::Integer;

const FIELDS: &[Of] = &[Of::Cyclotomic, Of::Field, Of::Imaginary, Of::Real];

/// The solver that reads something from each p-class group.
fn of_p_part(context: Context, read: fn(Group) -> Result<Answer>) -> Result<Solver> {
    Ok(Box::new(move |case| {
        let answer = context.p_part(&field_of(&case.name)?, Prime::new(case.p)?, false)?;
        let rests_on = answer.rests_on;
        Ok(read(value_or_obstacle(answer)?.whole)?.assuming(rests_on))
    }))
}

/// The plus part could have a simple factor of larger order than we look for.
fn doubt(case: &Case, printed: &Integer, ours: &Integer) -> Result<Option<String>> {
    if matches!(case.name, Name::Order(_))
        || !printed.is_divisible(ours)
        || Integer::from(printed / ours) < DEFAULT_MAX_ORDER
    {
        return Ok(None);
    }
    let again = class_group(case, &for_orders(Spending::default())?)?;
    let is_confirmed = !again.assumes_h_plus && again.group.order.as_ref() == Some(ours);
    Ok((!is_confirmed).then(|| "our value assumes h̃⁺ = h⁺".into()))
}

pub(super) const ALL: &[Quantity] = &[
    Quantity {
        names: "class_numbers",
        symbol: "h",
        meaning: "the class number of an abelian field",
        of: &[Of::Cyclotomic, Of::Field],
        headers: "h classnumber order",
        solver: |_, spending| class_numbers(spending),
        doubt,
        ..Quantity::PLAIN
    },
    Quantity {
        names: "class_groups class_group",
        symbol: "class group",
        meaning: "the class group",
        of: FIELDS,
        takes_large: true,
        takes_orders: true,
        shape: Shape::Group,
        headers: "classgroup cl clk clgp cyc structure",
        solver: |_, spending| of_whole(spending.context()?, structure),
        doubt,
        ..Quantity::PLAIN
    },
    Quantity {
        names: "p_class_numbers",
        symbol: "order of the p-class group",
        meaning: "the order of the p-class group",
        of: FIELDS,
        has_prime: true,
        headers: "order #clp",
        solver: |_, spending| of_p_part(spending.context()?, order),
        ..Quantity::PLAIN
    },
    Quantity {
        names: "p_class_groups",
        symbol: "p-class group",
        meaning: "the p-class group",
        of: FIELDS,
        has_prime: true,
        shape: Shape::Group,
        headers: "p-classgroup pclassgroup clp structure",
        solver: |_, spending| of_p_part(spending.context()?, structure),
        ..Quantity::PLAIN
    },
];
