//! The class numbers of quadratic fields in a user's table.

use crate::subjects::common::quantity::{Case, Of, Quantity, Solver, just};
use anyhow::Result;
use cyclotab_stages::arith::FundamentalDiscriminant;
use cyclotab_stages::class_numbers::{self, real};

const HEADERS: &str = "h classnumber classno classnumberh hk hd h-d";

/// Counts the forms of all small discriminants at once, if that is less work than case by case.
fn imaginary(cases: &[&Case]) -> Result<Solver> {
    let sizes = || {
        cases.iter().map(|case| case.size()).filter(|&size| size <= FundamentalDiscriminant::LIMIT)
    };
    let together =
        (sizes().max().unwrap_or(0) as f64).powf(1.5) < 2.0 * sizes().sum::<u64>() as f64;
    Ok(Box::new(move |case| {
        let known = if together && case.size() <= FundamentalDiscriminant::LIMIT {
            super::class_number(case.size())
        } else {
            0
        };
        just(if known > 0 {
            known
        } else {
            class_numbers::class_number(FundamentalDiscriminant::new(-(case.size() as i64))?)
        })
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
        solver: |_| Ok(Box::new(|case| just(real::class_number(case.size())?))),
        ..Quantity::PLAIN
    },
];
