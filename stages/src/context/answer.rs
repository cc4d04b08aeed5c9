//! The answer to a question: a value, what it rests on, its evidence, and what is in the way of more.

use crate::class_groups::saved::Certificate;
use crate::{Error, Hypotheses, Result};
use std::fmt;

/// Why an answer is not complete.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Obstacle {
    /// What is in the way: the budget, a stated limit, or that no method can decide.
    pub cause: Error,
    /// What is proved all the same, if the answer has no value that says so.
    pub known: Option<String>,
}

impl Obstacle {
    #[doc(hidden)]
    pub fn new(cause: Error) -> Self {
        Self { cause, known: None }
    }
}

/// What is known, what is in the way, and what would settle it.
impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(known) = &self.known {
            write!(f, "{known}; ")?;
        }
        write!(f, "{}", self.cause)?;
        if matches!(self.cause, Error::Budget(_)) {
            f.write_str("; a larger --effort or --seconds may settle it")?;
        }
        Ok(())
    }
}

impl std::error::Error for Obstacle {}

/// What a [`Context`](super::Context) has found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer<T> {
    /// The value, which may itself leave parts open. There is none if the budget allowed nothing.
    pub value: Option<T>,
    /// What the value rests on.
    pub rests_on: Hypotheses,
    /// The name of the method that found it.
    pub method: Option<&'static str>,
    /// The certificates from which the value was read, if a proof was asked for.
    pub certificates: Vec<Certificate>,
    /// What is in the way, if there is no value or a part of it is open.
    pub obstacle: Option<Obstacle>,
}

impl<T> Answer<T> {
    /// A value that needs no choice of a method.
    pub(super) fn known(value: T, rests_on: Hypotheses) -> Self {
        Self {
            value: Some(value),
            rests_on,
            method: None,
            certificates: Vec::new(),
            obstacle: None,
        }
    }

    pub(super) fn open(obstacle: Obstacle) -> Self {
        let obstacle = Some(obstacle);
        Self {
            value: None,
            rests_on: Hypotheses::NONE,
            method: None,
            certificates: Vec::new(),
            obstacle,
        }
    }

    /// The same answer, with something that is read from its value.
    pub(super) fn map<U>(self, read: impl FnOnce(T) -> U) -> Answer<U> {
        let Self { value, rests_on, method, certificates, obstacle } = self;
        Answer { value: value.map(read), rests_on, method, certificates, obstacle }
    }

    /// The value.
    ///
    /// # Errors
    /// If there is none: the cause of the obstacle, with what is known.
    pub fn into_value(self) -> Result<T> {
        self.value.ok_or_else(|| match self.obstacle {
            Some(Obstacle { cause: Error::Budget(cause), known: Some(known) }) => {
                Error::Budget(format!("{known}; {cause}"))
            }
            Some(obstacle) => obstacle.cause,
            None => Error::Check("an answer has neither a value nor an obstacle".into()),
        })
    }
}
