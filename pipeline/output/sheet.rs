//! Rows with named columns, as queries and `export` print them.

use crate::base::{Value, frame};
use anyhow::Result;
use polars_core::prelude::DataFrame;

/// A table of plain values.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sheet {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Value>>,
    /// Whether having a row is the result, so that a grid shows `yes` and no value.
    pub lists_hits: bool,
    /// In a query's table for a paper: the status of each row, or else those of the rows that it sums up.
    pub statuses: Vec<String>,
    pub counted_statuses: Vec<String>,
}

impl Sheet {
    pub fn new(columns: &[&str], rows: Vec<Vec<Value>>) -> Self {
        Self { columns: columns.iter().map(|&name| name.into()).collect(), rows, ..Self::default() }
    }

    /// Adds the rows of another, and takes its columns.
    pub fn append(&mut self, mut part: Self) {
        self.rows.append(&mut part.rows);
        self.statuses.append(&mut part.statuses);
        self.counted_statuses.append(&mut part.counted_statuses);
        self.columns = part.columns;
        self.lists_hits = part.lists_hits;
    }

    /// The sheet of a data frame.
    pub fn of_frame(frame: &DataFrame) -> Result<Self> {
        let mut sheet = Self { rows: vec![Vec::new(); frame.height()], ..Self::default() };
        for column in frame.columns() {
            sheet.columns.push(column.name().to_string());
            for (row, value) in sheet.rows.iter_mut().zip(frame::values(column)?) {
                row.push(value);
            }
        }
        Ok(sheet)
    }

    /// Where a column is.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.columns.iter().position(|column| column == name)
    }
}
