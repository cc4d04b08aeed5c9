//! Structured Gaussian elimination (LaMacchia and Odlyzko, 1990), over the integers.
//!
//! A row with the entry ±1 in a column is taken from the others until it has that column alone. The row and
//! the column can then be set aside, and the quotient of Zⁿ by the rows stays the same. The lightest columns
//! go first, which keeps the rows sparse for longest.

use crate::budget;
use rug::Integer;

/// No entry may pass this, so that those of the core are single digits for the lifting.
pub const LARGEST_ENTRY: i64 = 1 << 24;

/// An entry other than 0. A row has them by increasing column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Entry {
    pub column: u32,
    pub value: i32,
}

/// A row that was set aside. It has the entry `sign` in its column, and none in those of earlier pivots.
pub struct Pivot {
    pub row: usize,
    pub column: usize,
    pub sign: i32,
}

/// A multiple of one row was added to another.
struct Operation {
    target: u32,
    source: u32,
    factor: i32,
}

pub struct Filtered {
    /// Each row as it is in the end.
    pub rows: Vec<Vec<Entry>>,
    /// In the order in which they were set aside.
    pub pivots: Vec<Pivot>,
    operations: Vec<Operation>,
    /// For each column, the rows that have had an entry in it, and the number of rows that still have one,
    /// without the pivots.
    occurrences: Vec<Vec<u32>>,
    counts: Vec<u32>,
    is_pivot: Vec<bool>,
    /// The largest size of an entry of each row.
    heights: Vec<i64>,
}

fn value_at(row: &[Entry], column: usize) -> i32 {
    let place = row.binary_search_by_key(&(column as u32), |entry| entry.column);
    place.map_or(0, |place| row[place].value)
}

fn height(row: &[Entry]) -> i64 {
    row.iter().map(|entry| entry.value.unsigned_abs()).max().unwrap_or(0).into()
}

impl Filtered {
    /// The later columns should be the lighter ones.
    pub fn new(rows: Vec<Vec<Entry>>, width: usize) -> Self {
        let mut occurrences = vec![Vec::new(); width];
        for (number, row) in (0..).zip(&rows) {
            budget::spend(20 * row.len() as u64);
            for entry in row {
                occurrences[entry.column as usize].push(number);
            }
        }
        let mut filtered = Self {
            pivots: Vec::new(),
            operations: Vec::new(),
            counts: occurrences.iter().map(|all| all.len() as u32).collect(),
            occurrences,
            is_pivot: vec![false; rows.len()],
            heights: rows.iter().map(|row| height(row)).collect(),
            rows,
        };
        let mut left: Vec<usize> = (0..width).rev().collect();
        let mut most = 1;
        while !left.is_empty() {
            let before = left.len();
            left.retain(|&column| {
                let is_light = filtered.counts[column] <= most;
                if is_light {
                    filtered.eliminate(column);
                }
                !is_light
            });
            if left.len() == before {
                most += 1 + most / 8;
            }
        }
        filtered
    }

    /// Adds a multiple of one row to another.
    fn add_multiple(&mut self, target: usize, factor: i32, source: &[Entry]) {
        let old = std::mem::take(&mut self.rows[target]);
        budget::spend(60 + 2 * (old.len() + source.len()) as u64);
        let mut sum = Vec::with_capacity(old.len() + source.len());
        let mut rest = old.iter().copied().peekable();
        for &Entry { column, value } in source {
            while let Some(earlier) = rest.next_if(|entry| entry.column < column) {
                sum.push(earlier);
            }
            let present = rest.next_if(|entry| entry.column == column);
            let value = present.map_or(0, |entry| entry.value) + factor * value;
            if present.is_none() {
                self.counts[column as usize] += 1;
                self.occurrences[column as usize].push(target as u32);
            }
            if value == 0 {
                self.counts[column as usize] -= 1;
            } else {
                sum.push(Entry { column, value });
            }
        }
        sum.extend(rest);
        self.heights[target] = height(&sum);
        self.rows[target] = sum;
    }

    /// Clears a column by its lightest row with the entry ±1, unless it has none, or an entry would grow too large.
    fn eliminate(&mut self, column: usize) {
        let mut members = std::mem::take(&mut self.occurrences[column]);
        budget::spend(30 * members.len() as u64);
        members.sort_unstable();
        members.dedup();
        let with_value = |row: u32| (row as usize, value_at(&self.rows[row as usize], column));
        let mut members: Vec<(usize, i32)> = members.into_iter().map(with_value).collect();
        members.retain(|&(row, value)| value != 0 && !self.is_pivot[row]);
        let units = members.iter().filter(|(_, value)| value.abs() == 1);
        let weight = |row: usize| (self.rows[row].len() as i64) * self.heights[row];
        let Some(&(pivot, sign)) = units.min_by_key(|&&(row, _)| weight(row)) else { return };
        members.retain(|&(row, _)| row != pivot);
        let grown = |&(row, value): &(usize, i32)| {
            self.heights[row] + i64::from(value.abs()) * self.heights[pivot]
        };
        if members.iter().map(grown).max() > Some(LARGEST_ENTRY) {
            return;
        }
        let source = std::mem::take(&mut self.rows[pivot]);
        for (row, value) in members {
            let factor = -value * sign;
            self.add_multiple(row, factor, &source);
            self.operations.push(Operation { target: row as u32, source: pivot as u32, factor });
        }
        for entry in &source {
            self.counts[entry.column as usize] -= 1;
        }
        self.rows[pivot] = source;
        self.is_pivot[pivot] = true;
        self.pivots.push(Pivot { row: pivot, column, sign });
    }

    /// The columns in which the rows of the core have entries.
    pub fn core_columns(&self) -> Vec<usize> {
        (0..self.counts.len()).filter(|&column| self.counts[column] > 0).collect()
    }

    /// The rows that were not set aside, the lightest first.
    pub fn core_rows(&self) -> Vec<usize> {
        let mut rows: Vec<usize> =
            (0..self.rows.len()).filter(|&row| !self.is_pivot[row]).collect();
        rows.sort_by_key(|&row| self.heights[row]);
        rows
    }

    /// A row of the core, at its columns.
    pub fn dense_row(&self, row: usize, columns: &[usize]) -> Vec<i32> {
        let mut entries = self.rows[row].iter().peekable();
        let at = |&column: &usize| entries.next_if(|entry| entry.column as usize == column);
        columns.iter().map(at).map(|entry| entry.map_or(0, |entry| entry.value)).collect()
    }

    /// Some rows' entries in one more column, had that been there from the start. `first` gives its first
    /// entry for a row, and is asked only for those that matter.
    pub fn carried_along(
        &self,
        wanted: &[usize],
        first: impl Fn(usize) -> Integer + Sync,
    ) -> Vec<Integer> {
        let mut matters = vec![false; self.rows.len()];
        for &row in wanted {
            matters[row] = true;
        }
        // A pivot never changes once it has been added to another row.
        for Operation { target, source, .. } in self.operations.iter().rev() {
            matters[*source as usize] |= matters[*target as usize];
        }
        let entry = |row: usize| if matters[row] { first(row) } else { Integer::new() };
        let mut column = crate::arith::parallel::indices(self.rows.len(), entry);
        for &Operation { target, source, factor } in &self.operations {
            if matters[target as usize] {
                let mut sum = std::mem::take(&mut column[target as usize]);
                budget::spend(20 + u64::from(sum.significant_bits()) / 100);
                sum += &column[source as usize] * factor;
                column[target as usize] = sum;
            }
        }
        wanted.iter().map(|&row| std::mem::take(&mut column[row])).collect()
    }
}
