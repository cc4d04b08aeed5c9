//! The known errors, from `data/errata.csv`.

use super::read_csv;
use crate::base::{frame, row};
use anyhow::{Context, Result, ensure};
use serde::Deserialize;

/// Where an error lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Print,
    Scan,
    /// In the print or in the scan.
    Unknown,
    /// In another cell, from which this one follows.
    Follows,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Print, Self::Scan, Self::Unknown, Self::Follows];

    /// Its name in the errata and in the table `comparison`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Print => "print",
            Self::Scan => "scan",
            Self::Unknown => "unknown",
            Self::Follows => "follows",
        }
    }
}

/// One known error.
#[derive(Clone, Debug, Deserialize)]
pub struct Erratum {
    pub paper: String,
    pub table: String,
    pub cell: String,
    pub printed: String,
    pub computed: String,
    pub kind: Kind,
    pub evidence: String,
}

/// All of them, each cell once.
pub struct Errata(Vec<Erratum>);

impl Errata {
    /// The text of the file.
    pub const TEXT: &str = include_str!("../../data/errata.csv");

    pub fn parse(text: &str) -> Result<Self> {
        let errata: Vec<Erratum> = read_csv(text).context("data/errata.csv")?;
        for same in frame::groups(&errata, |row| row![&*row.paper, &*row.table, &*row.cell])? {
            let Erratum { paper, table, cell, evidence, .. } = same[0];
            ensure!(same.len() == 1, "data/errata.csv lists {paper}, {table}, {cell} twice");
            ensure!(
                !evidence.is_empty(),
                "data/errata.csv: {paper}, {table}, {cell} needs evidence"
            );
        }
        Ok(Self(errata))
    }

    /// Those of one paper.
    pub fn of(&self, paper: &str) -> Vec<&Erratum> {
        self.0.iter().filter(|erratum| erratum.paper == paper).collect()
    }
}
