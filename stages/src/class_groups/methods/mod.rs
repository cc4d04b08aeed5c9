//! The methods that the planner chooses from. A new one is a file here, and a line in [`METHODS`].

mod bernoulli;
mod blocks;
mod quadratic;
mod reduced_ideals;
mod relations;
mod sieve;
mod subfields;

use crate::class_groups::method::Method;

pub const METHODS: &[&dyn Method] = &[
    &reduced_ideals::ReducedIdeals,
    &sieve::Sieve,
    &relations::Relations,
    &subfields::FromSubfields,
    &blocks::Blocks,
    &blocks::Schoof,
    &bernoulli::Bernoulli,
];

/// Up to this conductor, blocks give a small degree its group or its pieces in a moment, if at all.
const QUICK_CONDUCTOR: u64 = 1_000;
