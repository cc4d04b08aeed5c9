//! The class group of the field that a row of a user's table names.

use super::naming::field_of;
use crate::library::{ClassGroup, Context, Group};
use crate::subjects::common::quantity::{Answer, Case, Name, Solver};
use crate::subjects::common::{Spending, value_or_obstacle};
use anyhow::{Context as _, Result};
use cyclotab_stages::class_groups::session::Reach;
use cyclotab_stages::fields::naming;

pub fn class_group(case: &Case, context: &Context) -> Result<ClassGroup> {
    let large = match &case.name {
        Name::Field(name) => context.search(|| naming::large_quadratic_discriminant(name))?,
        other => other.discriminant(),
    };
    value_or_obstacle(match large {
        Some(d) => context.large_quadratic_class_group(&d)?,
        None => context.class_group(&field_of(&case.name)?)?,
    })
}

/// A context that looks for orders alone.
pub fn for_orders(spending: Spending) -> Result<Context> {
    Ok(spending.context()?.with_reach(|reach| Reach { factoring: 0, structure: 0, ..reach }))
}

pub fn order(group: Group) -> Result<Answer> {
    Ok(Answer::proved([group.order.context("we have not determined this order")?]))
}

/// The solver that reads something from each whole class group.
pub fn of_whole(context: Context, read: fn(Group) -> Result<Answer>) -> Result<Solver> {
    Ok(Box::new(move |case| {
        let found = class_group(case, &context)?;
        let rests_on = found.rests_on();
        Ok(read(found.group)?.assuming(rests_on))
    }))
}

/// The solver for the class number of any field.
pub fn class_numbers(spending: Spending) -> Result<Solver> {
    of_whole(for_orders(spending)?, order)
}
