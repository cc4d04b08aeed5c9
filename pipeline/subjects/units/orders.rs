//! The rows of `class-group --orders`.

use crate::base::sets::Set;
use crate::base::{Value, row};
use crate::library::{Context, Integer};
use crate::output::Printer;
use crate::subjects::common::{Cases, check_rows, value_or_obstacle};
use anyhow::{Result, ensure};
use cyclotab_stages::class_groups::quadratic::orders;

/// Prints the class group of each quadratic order whose discriminant lies in a set.
pub fn print_orders(
    set: &Set,
    is_narrow: bool,
    context: &Context,
    printer: &mut Printer,
) -> Result<()> {
    for d in set.singles() {
        orders::check_discriminant(d)?;
    }
    let mut discriminants = set.integers()?;
    discriminants.retain(|&d| orders::is_discriminant(d));
    ensure!(!discriminants.is_empty(), "{set} holds no discriminant of an order");
    discriminants.sort_by_key(|&d| (d > 0, d.unsigned_abs()));
    check_rows(discriminants.len(), 1)?;
    let cases = Cases {
        label: "orders",
        columns: &[
            "discriminant",
            "order",
            "structure",
            "status",
            "field_discriminant",
            "order_index",
        ],
        count: discriminants.len(),
        cost: &|case| (discriminants[case] as f64).abs().sqrt(),
        key: &|case| vec![("discriminant", discriminants[case].into())],
    };
    cases.print(printer, |case| {
        let d = discriminants[case];
        let answer = context.order_class_group(d, is_narrow)?;
        let status = answer.rests_on.to_string();
        let factors = value_or_obstacle(answer)?;
        let order: Integer = factors.iter().product();
        let index = orders::index(d);
        Ok(vec![row![d, order, Value::Group(factors), status, d / (index * index), index]])
    })
}
