//! What the exhibits of the reports are built from.

use crate::compare::{Check, Comparison, Outcome, Paper};
use crate::engine::{Inputs, Profile, Summary};
use crate::output::markup::literal;
use crate::output::{Cell, Table};
use anyhow::{Context, Result};
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};
use std::collections::HashMap;

pub const COMPARISON: Summary<Comparison> = Summary::new("comparison", "validate", 3);
pub const CHECKS: Summary<Check> = Summary::new("checks", "validate", 3);

/// The stored comparison and checks.
pub fn outcome(inputs: &Inputs) -> Result<Outcome> {
    Ok(Outcome {
        cells: inputs.summary(&COMPARISON, None)?,
        checks: inputs.summary(&CHECKS, None)?,
    })
}

/// The stored results of one profile.
pub struct Results<'a> {
    pub inputs: &'a Inputs<'a>,
    pub profile: &'a Profile,
    pub outcome: &'a Outcome,
    /// The figures of each subject, by its name.
    pub statistics: Map<String, Value>,
    /// The cells to mark as corrected, by paper, table and cell.
    pub marks: HashMap<[&'a str; 3], &'a Comparison>,
}

impl Results<'_> {
    /// The figures of a subject, in its own type.
    pub fn figures<S: DeserializeOwned>(&self, subject: &str) -> Result<S> {
        let figures =
            self.statistics.get(subject).with_context(|| format!("{subject} has no statistics"))?;
        Ok(S::deserialize(figures)?)
    }

    /// What a paper prints at a cell, if that is to be marked as not our value.
    pub fn printed(&self, paper: &Paper, table: &str, cell: &str) -> Option<String> {
        self.marks.get(&[paper.key, table, cell]).map(|row| row.printed.clone())
    }

    /// Our value, marked if the paper prints something else.
    pub fn cell(&self, paper: &Paper, table: &str, cell: &str, ours: impl ToString) -> Cell {
        Cell::corrected(ours, self.printed(paper, table, cell).as_deref().map(literal))
    }

    /// The table `PAPER-statements`: the figures in some sections of a paper, beside our values.
    /// `symbols` are words in the statements, each with what is printed for it.
    pub fn statements(&self, paper: &Paper, sections: &[&str], symbols: &[(&str, &str)]) -> Table {
        let mut rows = Vec::new();
        for row in self
            .outcome
            .cells
            .iter()
            .filter(|row| row.paper == paper.key && sections.contains(&&row.table[..]))
        {
            let statement = symbols
                .iter()
                .fold(row.cell.clone(), |text, (word, symbol)| text.replace(word, symbol));
            let agrees = if row.differs() { "no" } else { "yes" };
            rows.push([&statement, &row.printed, &row.computed, agrees].map(Cell::literal).into());
        }
        let headers = ["statement", "printed", "computed", "agrees"];
        Table::new(&format!("{}-statements", paper.key), &headers, rows).with_keys(&[])
    }
}
