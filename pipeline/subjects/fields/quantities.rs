//! The class numbers of quadratic fields in a user's table.

use crate::library::quadratic_class_number;
use crate::subjects::common::Spending;
use crate::subjects::common::quantity::{Case, Of, Quantity, Solver, just};
use anyhow::Result;
use cyclotab_stages::census;

const HEADERS: &str = "h classnumber classno classnumberh hk hd h-d order";

/// The sizes of the discriminants that are within the limit, increasing.
pub fn sizes<'a>(cases: impl Iterator<Item = &'a &'a Case>) -> Vec<u64> {
    let mut sizes: Vec<u64> =
        cases.map(|case| case.size()).filter(|&size| size <= census::SIZE_LIMIT).collect();
    sizes.sort_unstable();
    sizes.dedup();
    sizes
}

fn imaginary(cases: &[&Case], _: Spending) -> Result<Solver> {
    let sizes = sizes(cases.iter());
    let class_numbers = census::class_numbers(&sizes);
    Ok(Box::new(move |case| match sizes.binary_search(&case.size()) {
        Ok(index) => just(class_numbers[index]),
        Err(_) => just(quadratic_class_number(-i64::try_from(case.size())?)?),
    }))
}

pub(super) const ALL: &[Quantity] = &[
    Quantity {
        names: "quadratic_class_numbers h class_number",
        symbol: "h",
        meaning: "the class number of an imaginary quadratic field",
        of: &[Of::Imaginary],
        headers: HEADERS,
        solver: imaginary,
        ..Quantity::PLAIN
    },
    Quantity {
        names: "real_class_numbers",
        symbol: "h",
        meaning: "the class number of a real quadratic field",
        of: &[Of::Real],
        headers: HEADERS,
        solver: |_, _| Ok(Box::new(|case| just(quadratic_class_number(case.size().try_into()?)?))),
        ..Quantity::PLAIN
    },
];
