//! Checks that set two results against each other.

use serde::{Deserialize, Serialize};
use std::fmt::Debug;

/// A row of the table `checks`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Check {
    pub check: String,
    pub cases: u64,
    pub failures: u64,
    pub first_failure: String,
}

impl Check {
    /// A check with no cases yet.
    pub fn new(statement: &str) -> Self {
        Self { check: statement.into(), cases: 0, failures: 0, first_failure: String::new() }
    }

    /// Counts one case.
    pub fn case(&mut self, place: impl Debug, holds: bool) {
        self.cases += 1;
        if !holds {
            self.failures += 1;
        }
        if !holds && self.failures == 1 {
            self.first_failure = format!("{place:?}");
        }
    }
}
