//! Setting published cells against ours and against the errata. Nothing here knows a paper by name.

mod checks;
mod errata;
mod outcome;
mod tally;

pub use checks::Check;
pub use errata::{Errata, Kind};
pub use outcome::{Class, Comparison, Counts, Outcome};
pub use tally::Tally;

use serde::de::DeserializeOwned;

/// A paper whose tables are compared.
pub struct Paper {
    /// Its name in the data.
    pub key: &'static str,
    pub citation: &'static str,
    /// The contents of its files in `data/published/`.
    pub files: &'static [&'static str],
    /// Its tables that are compared apart, because they wait for optional results.
    pub late_tables: &'static [&'static str],
}

/// The figures that the papers give in their running text.
pub const CLAIMS: &str = include_str!("../../data/published/text_claims.csv");

/// The rows of a file of published values.
pub fn read_csv<R: DeserializeOwned>(text: &str) -> anyhow::Result<Vec<R>> {
    Ok(csv::Reader::from_reader(text.as_bytes()).deserialize().collect::<Result<_, _>>()?)
}
