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
//! A [`Context`] answers the same questions with [`Options`]: a budget, a forced method, or proofs. Its
//! [`Answer`] says what the value rests on, and what is in the way if a part of it is open.
//!
//! ```
//! use cyclotab::{Context, Hypotheses, Options};
//!
//! let mut options = Options::default();
//! options.prove = true;
//! let context = Context::new(&options)?;
//! let answer = context.class_group(&context.field("x^2+3299")?)?;
//! assert_eq!(answer.rests_on, Hypotheses::NONE);
//! let claims = context.verify(&answer.certificates[0])?;
//! assert_eq!(claims[0].structure.as_deref().unwrap(), [9, 3]);
//! # Ok::<(), cyclotab::Error>(())
//! ```
//!
//! Work runs on the current [rayon](https://docs.rs/rayon) thread pool. With `default-features = false`
//! only the mathematics is built, without Polars, Parquet or the templates.

#![warn(missing_docs)]

#[cfg(feature = "pipeline")]
mod base;
#[cfg(feature = "pipeline")]
mod cli;
#[cfg(feature = "pipeline")]
mod compare;
#[cfg(feature = "pipeline")]
mod engine;
#[cfg(feature = "pipeline")]
mod input;
mod library;
#[cfg(feature = "pipeline")]
mod output;
#[cfg(feature = "pipeline")]
mod subjects;

#[cfg(feature = "pipeline")]
#[doc(hidden)]
pub use cli::{embedded, main};
pub use library::*;
#[cfg(feature = "pipeline")]
#[doc(hidden)]
pub use subjects::costs::time_last_shards;
