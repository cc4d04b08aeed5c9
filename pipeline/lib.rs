//! Iwasawa invariants and cyclotomic class numbers: the library behind the `cyclotab` program.
//!
//! The types carry the preconditions. A [`Prime`] is prime, a [`FundamentalDiscriminant`] belongs to an imaginary
//! quadratic field, and a [`PrimitiveCharacter`] is primitive. Past a limit a function returns [`Error::Limit`]; it
//! never guesses. A result that is not proved comes with a [`Status`].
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

mod against;
mod api;
mod cli;
mod engine;
mod files;
mod profile;
mod progress;
mod query;
mod render;
mod sets;
mod sheet;
mod subjects;
mod validate;
mod verify;

pub use api::*;
#[doc(hidden)]
pub use cli::main;
pub use cyclotab_stages::arith::factor::Primality;
pub use cyclotab_stages::arith::{FundamentalDiscriminant, Prime, Status};
pub use cyclotab_stages::characters::PrimitiveCharacter;
pub use cyclotab_stages::class_numbers::RelativeClassNumber;
pub use cyclotab_stages::fields::AbelianField;
pub use cyclotab_stages::gold::GoldRow;
pub use cyclotab_stages::lambda::{Choice, polynomial::IwasawaPolynomial, quadratic::Growth};
pub use cyclotab_stages::schoof::Eigenspace;
pub use cyclotab_stages::{Error, Result};
pub use rug::Integer;
#[doc(hidden)]
pub use subjects::costs::time_last_shards;
