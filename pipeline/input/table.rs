//! Rows of cells, and the limits on how many a file may have.

use super::marks::{self, SPAN};
use anyhow::{Result, ensure};

/// The most cells in a file.
pub const CELL_LIMIT: usize = 5_000_000;
/// The most bytes that a file, or the text of its cells, may unpack to.
pub const UNPACKED_LIMIT: usize = 256 << 20;

/// One row.
#[derive(Clone, Debug)]
pub struct Line {
    /// Where a user finds it: the line of a text, or the row of a sheet.
    pub number: usize,
    pub cells: Vec<String>,
}

/// One table of a file. Its cells are [tidy](marks::tidy).
#[derive(Clone, Debug, Default)]
pub struct Table {
    /// What goes before the number of a line, such as `row ` or `Sheet2:`.
    pub prefix: String,
    /// Its caption, or the name of its sheet.
    pub caption: String,
    pub lines: Vec<Line>,
}

/// How much of the limits a file has used.
#[derive(Default)]
pub struct Budget {
    cells: usize,
    bytes: usize,
}

impl Budget {
    /// Counts cells and their text. Call it before making them.
    pub fn spend(&mut self, cells: usize, bytes: usize) -> Result<()> {
        self.cells = self.cells.saturating_add(cells);
        self.bytes = self.bytes.saturating_add(bytes);
        ensure!(self.cells <= CELL_LIMIT, "the file is past the limit of {CELL_LIMIT} cells");
        ensure!(
            self.bytes <= UNPACKED_LIMIT,
            "the file unpacks to more than the size limit of 256 MiB"
        );
        Ok(())
    }

    /// Refuses at once what would pass the limits, and counts nothing.
    pub fn foresee(cells: usize, bytes: usize) -> Result<()> {
        Self::default().spend(cells, bytes)
    }
}

impl Table {
    /// Adds a row, unless it is empty.
    pub fn push(&mut self, number: usize, cells: Vec<String>, budget: &mut Budget) -> Result<()> {
        budget.spend(cells.len(), cells.iter().map(String::len).sum())?;
        let mut cells: Vec<String> = cells.into_iter().map(marks::tidy).collect();
        if cells.iter().any(|cell| !cell.is_empty()) {
            cells.shrink_to_fit();
            self.lines.push(Line { number, cells });
        }
        Ok(())
    }
}

/// How often a byte occurs outside double quotes: with it a reader can refuse before it parses.
pub fn count_unquoted(text: &str, separator: u8) -> usize {
    let mut count = 0;
    let mut is_quoted = false;
    for byte in text.bytes() {
        is_quoted ^= byte == b'"';
        if byte == separator && !is_quoted {
            count += 1;
        }
    }
    count
}

/// The copy of a cell in a further column that it spans.
pub fn spanned(text: &str) -> String {
    if text.trim().is_empty() { String::new() } else { format!("{SPAN}{}", text.trim()) }
}

/// A cell that reaches down from an earlier row.
#[derive(Clone, Default)]
struct Hanging {
    text: String,
    rows_left: usize,
}

/// Builds a table from cells that may span rows and columns, as HTML and wikitext give them.
#[derive(Default)]
pub struct Spans {
    pub table: Table,
    row: Vec<String>,
    hanging: Vec<Hanging>,
    number: usize,
    bytes: usize,
}

impl Spans {
    fn take_hanging(&mut self) {
        while let Some(above) =
            self.hanging.get_mut(self.row.len()).filter(|above| above.rows_left > 0)
        {
            above.rows_left -= 1;
            self.row.push(above.text.clone());
        }
    }

    /// Adds a cell that spans some rows and columns, found on a line.
    pub fn cell(&mut self, number: usize, text: &str, rows: usize, columns: usize) -> Result<()> {
        if self.row.is_empty() {
            self.number = number;
        }
        self.take_hanging();
        self.bytes = self.bytes.saturating_add(text.len().saturating_mul(columns));
        Budget::foresee(self.row.len().saturating_add(columns), self.bytes)?;
        for column in 0..columns.max(1) {
            let text = if column == 0 { text.to_string() } else { spanned(text) };
            if rows > 1 {
                let at = self.row.len();
                self.hanging.resize(self.hanging.len().max(at + 1), Hanging::default());
                self.hanging[at] = Hanging { text: text.clone(), rows_left: rows - 1 };
            }
            self.row.push(text);
        }
        Ok(())
    }

    /// Ends the row, if one has begun.
    pub fn end_row(&mut self, budget: &mut Budget) -> Result<()> {
        if self.row.is_empty() {
            return Ok(());
        }
        self.take_hanging();
        while self.hanging.iter().skip(self.row.len()).any(|above| above.rows_left > 0) {
            self.row.push(String::new());
            self.take_hanging();
        }
        self.bytes = 0;
        self.table.push(self.number, std::mem::take(&mut self.row), budget)
    }
}

/// Finds the lines of increasing positions in a text.
pub struct LineCounter<'a> {
    text: &'a [u8],
    position: usize,
    number: usize,
}

impl<'a> LineCounter<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text: text.as_bytes(), position: 0, number: 1 }
    }

    pub fn at(&mut self, position: usize) -> usize {
        let position = position.clamp(self.position, self.text.len());
        self.number +=
            self.text[self.position..position].iter().filter(|&&byte| byte == b'\n').count();
        self.position = position;
        self.number
    }
}
