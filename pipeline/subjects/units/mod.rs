//! Units, regulators, narrow groups and the classes of primes. None of them is stored.

mod ideals;
mod query;

pub use ideals::print_generators;

use super::common::quantity::{Answer, Case, Of, Quantity};
use super::common::{Cases, Query, Rows, Subject, value_or_obstacle};
use super::fields::naming::{GivenField, field_of};
use crate::base::{Value, row};
use crate::engine::Listing;
use crate::library::{Context, Power};
use crate::output::Printer;
use anyhow::{Context as _, Result};
use cyclotab_stages::class_groups::method::NumberField;

/// A product as one formula.
fn formula(powers: &[Power]) -> String {
    if let [only] = powers
        && only.exponent == 1
    {
        return only.base.clone();
    }
    let written = |Power { base, exponent, .. }: &Power| {
        let is_ideal = base.contains(',');
        if is_ideal { format!("{base}^{exponent}") } else { format!("({base})^{exponent}") }
    };
    powers.iter().map(written).collect::<Vec<String>>().join(" * ")
}

/// Prints the rows of each field. Each starts with the conductor, and ends with the columns that name the field.
fn print_fields(
    fields: &[GivenField],
    columns: &[&str],
    context: &Context,
    printer: &mut Printer,
    rows_of: impl Fn(NumberField) -> Result<Rows> + Sync,
) -> Result<()> {
    let columns = [&["conductor"], columns, &["degree", "generators"]].concat();
    let key = |case: usize| fields[case].key(context);
    let cases = Cases {
        label: "fields",
        columns: &columns,
        count: fields.len(),
        cost: &|_| 1.0,
        key: &key,
    };
    cases.print(printer, |case| {
        fields[case].ask(context, |field| {
            let name = row![field.degree(), field.to_string()];
            let whole =
                |row: Vec<Value>| [vec![fields[case].conductor()], row, name.clone()].concat();
            Ok(rows_of(field)?.into_iter().map(whole).collect())
        })
    })
}

fn narrow_class_number(case: &Case, context: &Context) -> Result<Answer> {
    let found = value_or_obstacle(context.narrow_class_group(&field_of(&case.name)?)?)?;
    let rests_on = found.rests_on();
    let order = found.group.order.context("we have not determined this order")?;
    Ok(Answer::proved([order]).assuming(rests_on))
}

const QUANTITIES: &[Quantity] = &[Quantity {
    names: "narrow_class_numbers",
    symbol: "narrow h",
    meaning: "the narrow class number",
    of: &[Of::Real, Of::Field],
    headers: "narrowclassnumber narrowh",
    solver: |_, spending| {
        let context = spending.context()?;
        Ok(Box::new(move |case| narrow_class_number(case, &context)))
    },
    ..Quantity::PLAIN
}];

pub struct Units;

impl Subject for Units {
    fn name(&self) -> &'static str {
        "units"
    }

    fn tables(&self) -> Vec<Listing> {
        Vec::new()
    }

    fn quantities(&self) -> &'static [Quantity] {
        QUANTITIES
    }

    fn queries(&self) -> Vec<Query> {
        vec![Query::of::<query::UnitsQuery>(), Query::of::<ideals::IdealClasses>()]
    }
}
