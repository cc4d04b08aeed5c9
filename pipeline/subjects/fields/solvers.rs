//! The class group of the field that a row of a user's table names.

use super::naming::field_of;
use crate::library::{ClassGroup, Context, Group};
use crate::subjects::common::quantity::{Answer, Case, Name, Solver};
use crate::subjects::common::{Spending, value_or_obstacle};
use anyhow::{Context as _, Result};
use cyclotab_stages::class_groups::method::NumberField;
use cyclotab_stages::class_groups::session::Reach;
use cyclotab_stages::fields::{large_quadratic, naming};
use rug::Integer;

/// The discriminant, if the row names a quadratic field by that, or a very large one in any way.
fn discriminant(case: &Case, context: &Context) -> Result<Option<Integer>> {
    Ok(match &case.name {
        Name::Field(name) => context.search(|| naming::large_quadratic_discriminant(name))?,
        other => other.discriminant(),
    })
}

pub fn class_group(case: &Case, context: &Context) -> Result<ClassGroup> {
    value_or_obstacle(match discriminant(case, context)? {
        Some(d) => context.large_quadratic_class_group(&d)?,
        None => context.class_group(&field_of(&case.name)?)?,
    })
}

/// Asks a question of the field of a row, which may be quadratic and too large to have a character.
pub fn ask<T>(
    case: &Case,
    context: &Context,
    question: impl FnOnce(NumberField) -> Result<T>,
) -> Result<T> {
    let Some(d) = discriminant(case, context)? else {
        return question(NumberField::Abelian(&field_of(&case.name)?));
    };
    large_quadratic::check_size(&d)?;
    context.search(|| large_quadratic::check_discriminant(&d))?;
    question(NumberField::Quadratic(&d))
}

pub fn group_of_order(d: i64, is_narrow: bool, context: &Context) -> Result<Group> {
    Ok(Group::with_factors(value_or_obstacle(context.order_class_group(d, is_narrow)?)?))
}

pub fn structure(group: Group) -> Result<Answer> {
    Ok(Answer::proved(group.structure.context("we have not determined this structure")?))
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
        if let Name::Order(d) = case.name {
            return read(group_of_order(d, false, &context)?);
        }
        let found = class_group(case, &context)?;
        let rests_on = found.rests_on();
        Ok(read(found.group)?.assuming(rests_on))
    }))
}

/// The solver for the class number of any field.
pub fn class_numbers(spending: Spending) -> Result<Solver> {
    of_whole(for_orders(spending)?, order)
}
