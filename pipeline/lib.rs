//! Iwasawa invariants and cyclotomic class numbers: the library behind the `cyclotab` program.
//!
//! The types carry the preconditions. A [`Prime`] is prime, a [`FundamentalDiscriminant`] belongs
//! to an imaginary quadratic field, and a [`PrimitiveCharacter`] is primitive. Past a limit a
//! function returns [`Error::Limit`]; it never guesses. A result that is not proved comes with a
//! [`Status`].
//!
//! ```
//! use cyclotab::{AbelianField, Prime};
//!
//! let field = AbelianField::cyclotomic(23)?;
//! assert_eq!(*cyclotab::h_minus(&field)?.value().unwrap(), 3);
//! assert_eq!(cyclotab::lambda_minus(&field, Prime::new(47)?)?, 11);
//! # Ok::<(), cyclotab::Error>(())
//! ```
//!
//! Work runs on the current [rayon](https://docs.rs/rayon) thread pool.

#![warn(missing_docs)]

mod api;
mod base;
mod cli;
mod compare;
mod engine;
mod input;
mod output;
mod subjects;

pub use api::*;
#[doc(hidden)]
pub use cli::{embedded, main};
#[doc(hidden)]
pub use subjects::costs::time_last_shards;
