//! A [`Selection`] on the rows of a query, as they come.
//!
//! Polars gets only the columns that decide, as text, and says which rows to keep and in what order. So
//! the rows keep their types, and wait only if they are sorted or counted.

use super::Sheet;
use super::measures::Measure;
use super::selection::{COUNT, Selection};
use crate::base::Value;
use anyhow::Result;
use polars_core::prelude::{Column, DataFrame};
use std::collections::HashMap;

/// The column of a frame that says which row of the sheet it is.
const PLACE: &str = "place in the sheet";
/// The columns that say how far a row can be trusted. A table for a paper has a note in their place.
const STATUS_COLUMNS: [&str; 3] = ["status", "reason", "obstacle"];

pub(super) struct Shaper {
    selection: Selection,
    /// Whether each row is to carry its status beside its columns.
    is_for_paper: bool,
    /// The number of columns before the measures.
    width: usize,
    /// The rows that wait to be sorted.
    held: Sheet,
    counts: Option<DataFrame>,
    /// The values by which rows are counted, by their column and their text.
    counted_values: HashMap<(String, String), Value>,
    /// The statuses of the rows that are counted, each once.
    counted_statuses: Vec<String>,
}

/// The status of each row. One without that column is proved unless it has an open entry.
fn statuses(sheet: &Sheet) -> Vec<String> {
    let [status, reason, obstacle] = STATUS_COLUMNS.map(|name| sheet.position(name));
    let of_row = |row: &Vec<Value>| {
        let text = |place: Option<usize>| {
            place.map(|at| row[at].to_string()).filter(|text| !text.is_empty())
        };
        let implied = if row.contains(&Value::Open) { "open" } else { "proved" };
        let status = text(status).unwrap_or(implied.into());
        match text(reason).or(text(obstacle)) {
            Some(cause) if status == "open" => format!("open: {cause}"),
            _ => status,
        }
    };
    sheet.rows.iter().map(of_row).collect()
}

fn add_measure(sheet: &mut Sheet, measure: &Measure) -> Result<()> {
    let Some(at) = sheet.position(&measure.column) else { return Ok(()) };
    sheet.columns.push(measure.name.clone());
    for row in &mut sheet.rows {
        let value = match &row[at] {
            Value::Missing | Value::Open => Value::Open,
            group if measure.is_rank() => {
                Value::Word(measure.of(&group.to_string())?.to_i128_wrapping())
            }
            group => Value::Integer(measure.of(&group.to_string())?),
        };
        row.push(value);
    }
    Ok(())
}

fn places_of(frame: &DataFrame) -> Result<Vec<usize>> {
    Ok(frame.column(PLACE)?.idx()?.no_null_iter().map(|place| place as usize).collect())
}

/// Keeps the rows at some places, in that order.
fn keep_rows(sheet: &mut Sheet, places: &[usize]) {
    sheet.rows = places.iter().map(|&at| std::mem::take(&mut sheet.rows[at])).collect();
    if !sheet.statuses.is_empty() {
        sheet.statuses = places.iter().map(|&at| std::mem::take(&mut sheet.statuses[at])).collect();
    }
}

impl Shaper {
    pub fn new(selection: Selection, is_for_paper: bool) -> Self {
        Self {
            selection,
            is_for_paper,
            width: 0,
            held: Sheet::default(),
            counts: None,
            counted_values: HashMap::new(),
            counted_statuses: Vec::new(),
        }
    }

    /// The columns that decide, and the place of each row.
    fn frame(&self, sheet: &Sheet) -> Result<DataFrame> {
        let deciding = self.selection.deciding_columns();
        let mut columns = Vec::new();
        for (at, name) in
            sheet.columns.iter().enumerate().filter(|(_, name)| deciding.contains(&name.as_str()))
        {
            let texts: Vec<String> = sheet.rows.iter().map(|row| row[at].to_string()).collect();
            columns.push(Column::new(name.as_str().into(), texts));
        }
        Ok(DataFrame::new(sheet.rows.len(), columns)?.with_row_index(PLACE.into(), None)?)
    }

    /// The sheet with the columns that are to be printed.
    fn shown(&self, mut sheet: Sheet) -> Sheet {
        let mut names = self.selection.columns.clone();
        if names.is_empty() {
            names = sheet.columns[..self.width].to_vec();
            names.retain(|name| !self.is_for_paper || !STATUS_COLUMNS.contains(&name.as_str()));
        }
        if names != sheet.columns {
            let places: Vec<usize> = names.iter().filter_map(|name| sheet.position(name)).collect();
            for row in &mut sheet.rows {
                *row = places
                    .iter()
                    .map(|&at| std::mem::replace(&mut row[at], Value::Missing))
                    .collect();
            }
        }
        Sheet { columns: names, ..sheet }
    }

    fn count(&mut self, part: Sheet) -> Result<()> {
        for name in &self.selection.count_by {
            let Some(at) = part.position(name) else { continue };
            for row in &part.rows {
                self.counted_values
                    .entry((name.clone(), row[at].to_string()))
                    .or_insert_with(|| row[at].clone());
            }
        }
        for status in &part.statuses {
            if !self.counted_statuses.contains(status) {
                self.counted_statuses.push(status.clone());
            }
        }
        let counts = self.selection.reduce(self.frame(&part)?)?;
        self.counts = self.selection.combine(self.counts.take().into_iter().chain([counts]))?;
        Ok(())
    }

    /// Takes more rows, and gives those that can be printed now.
    pub fn take(&mut self, part: Sheet) -> Result<Option<Sheet>> {
        if self.selection.deciding_columns().is_empty() {
            return self.select(part);
        }
        // A worker that waits for Polars' threads takes up another case meanwhile, and would then wait for
        // the printer, which it holds. A thread of no pool just waits.
        let selected = std::thread::scope(|scope| scope.spawn(|| self.select(part)).join());
        selected.unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }

    fn select(&mut self, mut part: Sheet) -> Result<Option<Sheet>> {
        if self.is_for_paper {
            part.statuses = statuses(&part);
        }
        self.width = part.columns.len();
        for measure in self.selection.measures(&part.columns) {
            add_measure(&mut part, &measure)?;
        }
        self.selection.columns_to_read(&part.columns, &[])?;
        if self.selection.has_conditions() {
            let places = places_of(&self.selection.filter(self.frame(&part)?)?)?;
            keep_rows(&mut part, &places);
        }
        if !self.selection.count_by.is_empty() {
            self.count(part)?;
        } else if self.selection.is_sorted() {
            self.held.append(part);
        } else {
            return Ok(Some(self.shown(part)));
        }
        Ok(None)
    }

    /// Gives the rows that have waited, if any have come.
    pub fn finish(mut self) -> Result<Option<Sheet>> {
        if let Some(counts) = self.counts.take() {
            let mut sheet = Sheet::of_frame(&self.selection.arrange(counts, &[])?)?;
            for row in &mut sheet.rows {
                for (entry, name) in
                    row.iter_mut().zip(&sheet.columns).filter(|(_, name)| *name != COUNT)
                {
                    *entry = self.counted_values[&(name.clone(), entry.to_string())].clone();
                }
            }
            sheet.counted_statuses = self.counted_statuses;
            return Ok(Some(sheet));
        }
        if self.held.columns.is_empty() {
            return Ok(None);
        }
        let mut sheet = std::mem::take(&mut self.held);
        let sorted = self.selection.with_all_columns().arrange(self.frame(&sheet)?, &[])?;
        keep_rows(&mut sheet, &places_of(&sorted)?);
        Ok(Some(self.shown(sheet)))
    }
}
