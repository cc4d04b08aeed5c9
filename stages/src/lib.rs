//! The mathematics of cyclotab: plain functions from parameters to typed rows, with no files and no
//! printing.
//!
//! This crate is internal and changes freely. The supported interface is the `cyclotab` library.

pub mod arith;
pub mod budget;
pub mod census;
pub mod characters;
pub mod class_groups;
pub mod class_numbers;
pub mod context;
pub mod fields;
pub mod gold;
pub mod greenberg;
mod hypotheses;
pub mod l_values;
pub mod lambda;
pub mod limits;
mod memo;
pub mod rationality;
pub mod ray_class;
pub mod units;

pub use hypotheses::Hypotheses;

/// Why a computation gave no answer.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The input is not what the function is defined for.
    #[error("{0}")]
    Invalid(String),
    /// The input makes sense, but lies past a stated limit.
    #[error("{0}")]
    Limit(String),
    /// An identity that must hold does not: a rejected certificate, or a fault in the program or
    /// the hardware.
    #[error("a check failed: {0}")]
    Check(String),
    /// The effort or the time is spent. More of it may give an answer.
    #[error("{0}")]
    Budget(String),
    /// A method does not apply to this input, or cannot decide it. Another may.
    #[error("{0}")]
    Inapplicable(String),
    /// The computation was cancelled.
    #[error("the computation was cancelled")]
    Cancelled,
}

impl Error {
    /// Whether the question is sound, and only its answer is out of reach.
    pub fn is_obstacle(&self) -> bool {
        matches!(self, Self::Limit(_) | Self::Budget(_) | Self::Inapplicable(_))
    }
}

/// The result of a computation.
pub type Result<T> = std::result::Result<T, Error>;

/// A result, or nothing if it is out of reach. A failed check is never caught.
pub fn if_reached<T>(outcome: Result<T>) -> Result<Option<T>> {
    match outcome {
        Err(error) if error.is_obstacle() => Ok(None),
        other => other.map(Some),
    }
}

/// Returns the given kind of [`Error`], with a formatted message, unless the condition holds.
#[doc(hidden)]
#[macro_export]
macro_rules! require {
    ($condition:expr, $kind:ident, $($message:tt)+) => {{
        let holds: bool = $condition;
        if !holds {
            return Err($crate::Error::$kind(format!($($message)+)));
        }
    }};
}
