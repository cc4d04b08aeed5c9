//! The class groups of abelian fields, with no use of the generalised Riemann hypothesis.
//!
//! A p-class group is a sum of blocks (`part`). Its order comes first: from Bernoulli numbers for
//! the minus part, and from the index of the circular units for the plus part. Its structure then
//! needs only a lower bound of that order, which Jacobi sums and Kolyvagin's derivatives give
//! (`cyclotomic`), or in a small field smooth numbers (`relations`).
//! Where the bound falls short, the structure is left open. That each block obeys its own class
//! number formula is the Gras conjecture, proved by Mazur and Wiles, by Greither for p = 2, and by
//! Burns, Greither and Flach where p divides the degree.

mod cyclotomic;
mod part;
mod relations;
#[cfg(test)]
mod tests;
mod unit_index;
mod whole;

pub use part::{Known, Piece, Sylow};
pub use whole::{Effort, Whole, whole};

use crate::arith::Prime;
use crate::class_numbers::plus::blocks::Search;
use crate::fields::AbelianField;
use crate::{Result, require};

/// Every prime p is below this.
pub const PRIME_LIMIT: u64 = 1 << 30;
/// The default for [`Effort::structure`]: mostly seconds, and at worst a few minutes.
pub const DEFAULT_EFFORT: u64 = 100_000_000_000;

/// A search that is not sure to succeed seldom does so late, so it gets one in so many parts of the
/// effort.
const PARTS: u64 = 25;

/// The p-class group of a field. `effort` bounds the multiplications for the structure of one
/// block.
pub fn p_class_group(field: &AbelianField, p: Prime, effort: u64) -> Result<Sylow> {
    require!(p.get() < PRIME_LIMIT, Limit, "p = {p} is past the limit 2^30 for class groups");
    let real = Search { max_order: u64::MAX, wants_units: false }.at_prime(field, p.get())?;
    part::sylow(field, p.get(), &real.iter().collect::<Vec<_>>(), effort)
}
