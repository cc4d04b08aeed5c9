//! Irregular indices in a user's table.

use crate::library::irregular_indices;
use crate::subjects::common::quantity::{Answer, Case, Of, Quantity, Shape, just};
use anyhow::Result;
use cyclotab_stages::arith::Prime;

fn indices(case: &Case) -> Result<Vec<u64>> {
    Ok(irregular_indices(Prime::new(case.size())?)?)
}

/// No irregular index is below 12, and no prime is known to have ten of them.
pub(super) const ALL: &[Quantity] = &[
    Quantity {
        names: "irregular_primes index_of_irregularity",
        symbol: "index",
        meaning: "the number of irregular indices",
        of: &[Of::Cyclotomic],
        headers: "indexofirregularity irregularityindex irregularity ip",
        loose_headers: "index",
        fits: |values| values.iter().all(|count| *count < 10),
        solver: |_, _| Ok(Box::new(|case| just(indices(case)?.len() as u64))),
        ..Quantity::PLAIN
    },
    Quantity {
        names: "irregular_pairs",
        symbol: "irregular indices",
        meaning: "an even k for which p divides Bₖ",
        of: &[Of::Cyclotomic],
        shape: Shape::Members,
        headers: "2k 2n 2m indices irregularindices",
        loose_headers: "index irregularindex k",
        fits: |values| {
            values.iter().all(|k| *k >= 10)
                && 2 * values.iter().filter(|k| k.is_even()).count() > values.len()
        },
        solver: |_, _| Ok(Box::new(|case| Ok(Answer::proved(indices(case)?)))),
        ..Quantity::PLAIN
    },
];
