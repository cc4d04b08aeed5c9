//! The cells of one sheet of a workbook, in any of its formats.

use super::Table;
use super::table::{Budget, spanned};
use anyhow::Result;
use calamine::Dimensions;
use std::collections::BTreeMap;

/// The cells of a sheet by row. Rows and columns count from 0.
#[derive(Default)]
pub(super) struct Cells {
    rows: BTreeMap<usize, Vec<String>>,
    used: Budget,
}

impl Cells {
    pub fn put(&mut self, row: usize, column: usize, text: String) -> Result<()> {
        if !text.is_empty() {
            let cells = self.rows.entry(row).or_default();
            self.used.spend((column + 1).saturating_sub(cells.len()), text.len())?;
            cells.resize(cells.len().max(column + 1), String::new());
            cells[column] = text;
        }
        Ok(())
    }

    /// Repeats the first of some merged cells in the others.
    pub fn merge(&mut self, Dimensions { start, end }: Dimensions) -> Result<()> {
        let [top, left, bottom, right] =
            [start.0, start.1, end.0, end.1].map(|index| index as usize);
        let Some(text) = self
            .rows
            .get(&top)
            .and_then(|cells| cells.get(left))
            .filter(|text| !text.is_empty())
            .cloned()
        else {
            return Ok(());
        };
        for row in top..=bottom {
            for column in left..=right {
                self.put(row, column, if column == left { text.clone() } else { spanned(&text) })?;
            }
        }
        Ok(())
    }

    pub fn into_table(self, name: &str, is_only_sheet: bool, budget: &mut Budget) -> Result<Table> {
        let prefix = if is_only_sheet { String::new() } else { format!("{name}:") };
        let mut table = Table { prefix, caption: name.into(), lines: Vec::new() };
        // A sheet has no short rows, only empty cells.
        let width = self.rows.values().map(Vec::len).max().unwrap_or(0);
        Budget::foresee(width.saturating_mul(self.rows.len()), 0)?;
        for (row, mut cells) in self.rows {
            cells.resize(width, String::new());
            table.push(row + 1, cells, budget)?;
        }
        Ok(table)
    }
}
