//! Large sparse matrices of integers. `filter` shrinks one to a small dense core with the same quotient, and
//! `lifting` solves equations with that core exactly.

mod filter;
mod lifting;
#[cfg(test)]
mod tests;

pub use filter::{Entry, Filtered, Pivot};
pub use lifting::{Solution, Square};
