//! The known errors, from `data/errata.csv`.

use super::read_csv;
use crate::base::frame::Frame;
use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

/// Where an error lies.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    Print,
    Scan,
    /// In the print or in the scan.
    Unknown,
    /// In another cell, from which this one follows.
    Follows,
    /// Nowhere: the cell is no erratum.
    #[serde(rename = "")]
    None,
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
            Self::None => "",
        }
    }
}

/// One known error.
#[derive(Clone, Debug, Serialize, Deserialize)]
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
        let all = Frame::new(&errata)?;
        for pair in all.left_join(&all, &["paper", "table", "cell"])? {
            let Erratum { paper, table, cell, kind, evidence, .. } = pair.left;
            let is_itself = pair.right.is_some_and(|right| std::ptr::eq(right, pair.left));
            ensure!(is_itself, "data/errata.csv lists {paper}, {table}, {cell} twice");
            ensure!(*kind != Kind::None, "data/errata.csv: {paper}, {table}, {cell} needs a kind");
            ensure!(
                !evidence.is_empty(),
                "data/errata.csv: {paper}, {table}, {cell} needs evidence"
            );
        }
        Ok(Self(errata))
    }

    /// Those of one paper.
    pub fn of(&self, paper: &str) -> Result<Frame<'_, Erratum>> {
        Frame::new(&self.0)?.with("paper", paper)
    }
}
