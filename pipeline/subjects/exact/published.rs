//! The values of h⁺ that others have, and whom our sources credit with each.

use anyhow::Result;
use serde::Deserialize;

#[derive(Deserialize)]
pub struct Earlier {
    pub conductor: u64,
    pub h_plus: String,
    pub credit: String,
}

/// A conductor may have several rows; the earliest source is first.
pub fn all() -> Result<Vec<Earlier>> {
    let text = include_str!("../../../data/published/earlier_h_plus.csv");
    Ok(csv::Reader::from_reader(text.as_bytes()).deserialize().collect::<Result<_, _>>()?)
}
