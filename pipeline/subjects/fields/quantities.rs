//! The class numbers of quadratic fields in a user's table.

use super::solvers::class_numbers;
use crate::subjects::common::Spending;
use crate::subjects::common::quantity::{Case, Of, Quantity, Solver, just};
use anyhow::Result;
use cyclotab_stages::census;

const HEADERS: &str = "h classnumber classno classnumberh hk hd h-d order";

/// The sizes of the discriminants that are within the limit, increasing.
pub fn sizes<'a>(cases: impl Iterator<Item = &'a &'a Case>) -> Vec<u64> {
    let mut sizes: Vec<u64> = cases
        .map(|case| case.size())
        .filter(|size| (1..=census::SIZE_LIMIT).contains(size))
        .collect();
    sizes.sort_unstable();
    sizes.dedup();
    sizes
}

/// The small discriminants are taken together, by counting forms.
fn imaginary(cases: &[&Case], spending: Spending) -> Result<Solver> {
    let sizes = sizes(cases.iter());
    let counted = census::class_numbers(&sizes);
    let of_one_field = class_numbers(spending)?;
    Ok(Box::new(move |case| match sizes.binary_search(&case.size()) {
        Ok(index) => just(counted[index]),
        Err(_) => of_one_field(case),
    }))
}

pub(super) const ALL: &[Quantity] = &[
    Quantity {
        names: "quadratic_class_numbers h class_number",
        symbol: "h",
        meaning: "the class number of an imaginary quadratic field",
        of: &[Of::Imaginary],
        takes_large: true,
        takes_orders: true,
        headers: HEADERS,
        solver: imaginary,
        ..Quantity::PLAIN
    },
    Quantity {
        names: "real_class_numbers",
        symbol: "h",
        meaning: "the class number of a real quadratic field",
        of: &[Of::Real],
        takes_large: true,
        takes_orders: true,
        headers: HEADERS,
        solver: |_, spending| class_numbers(spending),
        ..Quantity::PLAIN
    },
];
