//! The result of comparing all papers, and its counts.

use super::{Check, Kind};
use crate::base::frame::Frame;
use anyhow::Result;
use serde::{Deserialize, Serialize};

/// What became of a published cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Class {
    Agrees,
    Erratum,
    #[serde(rename = "new_difference")]
    Difference,
    /// The errata list the cell, but it does not differ.
    StaleErratum,
    Unreadable,
    /// Its printed value is not in hand. A later author corrects it, and we confirm the correction.
    ReportedErratum,
}

impl Class {
    pub fn name(self) -> &'static str {
        match self {
            Self::Agrees => "agrees",
            Self::Erratum => "erratum",
            Self::Difference => "new_difference",
            Self::StaleErratum => "stale_erratum",
            Self::Unreadable => "unreadable",
            Self::ReportedErratum => "reported_erratum",
        }
    }
}

/// A row of the table `comparison`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    pub paper: String,
    pub table: String,
    pub cell: String,
    pub printed: String,
    pub computed: String,
    pub class: Class,
    /// Whether we give a value that the paper left open.
    pub settled: bool,
    pub kind: Kind,
    pub evidence: String,
}

impl Comparison {
    pub fn is(&self, class: Class) -> bool {
        self.class == class
    }

    /// Whether our value is not the printed one.
    pub fn differs(&self) -> bool {
        self.is(Class::Erratum) || self.is(Class::Difference)
    }

    /// Whether it fails a run.
    pub fn fails(&self) -> bool {
        self.is(Class::Difference) || self.is(Class::StaleErratum)
    }
}

/// The numbers of the cells of a paper, or of one of its tables, by class.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Counts {
    pub paper: String,
    /// Empty for the whole paper.
    pub table: String,
    pub compared: usize,
    pub agreeing: usize,
    pub corrected: usize,
    /// New differences, and errata that no longer differ.
    pub new: usize,
    pub unreadable: usize,
    pub settled: usize,
    /// The cells known only from a later correction, which we confirm.
    pub reported: usize,
    /// The corrected cells, in the order of [`Kind::ALL`].
    pub by_kind: [usize; 4],
}

impl Counts {
    pub fn of(paper: &str, table: &str, cells: &Frame<Comparison>) -> Result<Self> {
        let count = |class: Class| cells.with("class", class).map(|chosen| chosen.count());
        let unreadable = count(Class::Unreadable)?;
        let reported = count(Class::ReportedErratum)?;
        let mut by_kind = [0; 4];
        for (count, kind) in by_kind.iter_mut().zip(Kind::ALL) {
            *count = cells.with("kind", kind)?.count();
        }
        Ok(Self {
            paper: paper.into(),
            table: table.into(),
            compared: cells.count() - unreadable - reported,
            agreeing: count(Class::Agrees)?,
            corrected: count(Class::Erratum)?,
            new: count(Class::Difference)? + count(Class::StaleErratum)?,
            unreadable,
            settled: cells.with("settled", true)?.count(),
            reported,
            by_kind,
        })
    }

    pub fn by_class(&self) -> [usize; 6] {
        [self.compared, self.agreeing, self.corrected, self.new, self.unreadable, self.settled]
    }
}

/// Every published cell within a profile, and every check.
pub struct Outcome {
    pub cells: Vec<Comparison>,
    pub checks: Vec<Check>,
}

impl Outcome {
    /// Whether there are only known errata, and every check holds.
    pub fn passes(&self) -> bool {
        !self.cells.iter().any(Comparison::fails)
            && self.checks.iter().all(|check| check.failures == 0)
    }

    /// The counts of each table.
    pub fn by_table(&self) -> Result<Vec<Counts>> {
        let mut all = Vec::new();
        for cells in Frame::new(&self.cells)?.groups(&["paper", "table"])? {
            let first = cells.rows()?[0];
            all.push(Counts::of(&first.paper, &first.table, &cells)?);
        }
        Ok(all)
    }
}
