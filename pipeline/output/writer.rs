//! Writing a sheet to standard output in one of the formats. Every command prints through this.

use super::fixed_parquet::{self, FixedParquet};
use super::lmfdb::UpdateFile;
use super::options::{Format, Output};
use super::paper::{self, Paper};
use super::typed::{Content, Language, Typed};
use super::workbook::Workbook;
use super::{Notation, Sheet, columnar, grid};
use crate::base::Value;
use crate::base::text::printable;
use anyhow::{Result, ensure};
use serde::Serializer;
use std::io::{IsTerminal, Write};

/// The number of rows on which aligned columns are measured before the first is printed.
const MEASURED_ROWS: usize = 100_000;
/// A longer entry does not widen its column, which would pad every other line to its length.
const WIDEST_ENTRY: usize = 60;

/// One aligned column.
#[derive(Clone)]
struct Column {
    width: usize,
    is_numeric: bool,
}

/// Takes the rows of one sheet in parts. It holds them only if the format needs them all.
pub(super) struct Writer {
    output: Output,
    pub notation: Notation,
    /// The rows not yet written.
    held: Sheet,
    layout: Vec<Column>,
    /// How many rows are written, once the header is.
    written: Option<usize>,
    /// Whether aligned rows are written as they come, since the reader has waited long enough.
    is_hurried: bool,
    /// The columns of a Parquet file so far.
    columnar: Vec<columnar::Column>,
    fixed_parquet: FixedParquet,
    workbook: Option<Workbook>,
    lmfdb: UpdateFile,
    paper: Option<Paper>,
    /// Whether all rows are held for the caller, and none is printed.
    is_collecting: bool,
}

/// Whether a spreadsheet would run a cell as a formula. Negative numbers, alone or in a list, are
/// harmless.
fn is_formula(text: &str) -> bool {
    let is_number = |entry: &str| {
        let digits = entry.strip_prefix('-').unwrap_or(entry);
        digits.bytes().all(|byte| byte.is_ascii_digit() || b"/.".contains(&byte))
    };
    let text = text.trim_start();
    text.starts_with(['=', '+', '@'])
        || (text.starts_with('-') && !text.split([' ', ',', ';', ':']).all(is_number))
}

/// A cell of a CSV file. An apostrophe keeps a spreadsheet from running it.
fn csv_cell(text: &str) -> String {
    let text = printable(text);
    if is_formula(&text) { format!("'{text}") } else { text }
}

/// A value as a person reads it.
fn shown(value: &Value) -> String {
    match value {
        Value::Text(text) => printable(text),
        other => other.to_string(),
    }
}

impl Writer {
    pub fn new(output: &Output, notation: Notation) -> Result<Self> {
        output.check()?;
        let is_binary = matches!(output.format, Format::Parquet | Format::Xlsx);
        let is_garbled = is_binary && std::io::stdout().is_terminal();
        ensure!(!is_garbled, "this format is not text; send it to a file, as in `> table.parquet`");
        let paper = output.format.target().map(|target| Paper::new(target, output)).transpose()?;
        Ok(Self {
            output: output.clone(),
            paper,
            is_collecting: false,
            ..Self::collecting(notation)
        })
    }

    /// One that keeps the rows for [`Self::take_sheet`].
    pub fn collecting(notation: Notation) -> Self {
        Self {
            output: Output::default(),
            notation,
            held: Sheet::default(),
            layout: Vec::new(),
            written: None,
            is_hurried: false,
            columnar: Vec::new(),
            fixed_parquet: FixedParquet::default(),
            workbook: None,
            lmfdb: UpdateFile::default(),
            paper: None,
            is_collecting: true,
        }
    }

    /// Whether it sets the statuses of a query in a note.
    pub fn is_for_paper(&self) -> bool {
        self.paper.is_some() && !self.notation.claim.is_empty()
    }

    pub fn take_sheet(&mut self) -> Sheet {
        std::mem::take(&mut self.held)
    }

    pub fn take_columns(&mut self) -> Vec<(String, Vec<Typed>)> {
        let sheet = self.take_sheet();
        let contents: Vec<Option<Content>> =
            sheet.columns.iter().map(|name| self.content(name)).collect();
        let mut columns = vec![Vec::new(); contents.len()];
        for row in sheet.rows {
            for ((column, value), &content) in columns.iter_mut().zip(row).zip(&contents) {
                column.push(Typed::new(&value, content));
            }
        }
        sheet.columns.into_iter().zip(columns).collect()
    }

    fn content(&self, column: &str) -> Option<Content> {
        if self.output.typed {
            self.notation.fixed_content(column)
        } else {
            self.notation.content(column)
        }
    }

    /// Whether it has been given a sheet, even one with no rows.
    pub fn has_columns(&self) -> bool {
        !self.held.columns.is_empty()
    }

    fn write_language(&self, language: &Language, out: &mut impl Write) -> Result<()> {
        if self.written.is_none() {
            let names: Vec<String> = self
                .held
                .columns
                .iter()
                .map(|name| language.literal(&Typed::Text(name.clone())))
                .collect();
            write!(out, "{}{}{}", language.start, names.join(", "), language.middle)?;
        }
        let contents: Vec<Option<Content>> =
            self.held.columns.iter().map(|name| self.content(name)).collect();
        for (number, row) in (self.written.unwrap_or(0)..).zip(&self.held.rows) {
            let values: Vec<String> = row
                .iter()
                .zip(&contents)
                .map(|(value, &content)| language.literal(&Typed::new(value, content)))
                .collect();
            write!(
                out,
                "{}\n{}{}{}",
                if number == 0 { "" } else { "," },
                language.row[0],
                values.join(", "),
                language.row[1]
            )?;
        }
        Ok(())
    }

    /// Adds more rows, with the same columns as any before.
    pub fn push(&mut self, part: Sheet) -> Result<()> {
        ensure!(
            !self.output.typed || !self.notation.columns.is_empty(),
            "--typed goes with a query; a stored table has its own types"
        );
        self.held.append(part);
        let count = self.held.rows.len();
        let is_due = match self.output.format {
            _ if self.is_collecting || self.output.grid => false,
            Format::Table => self.is_hurried || self.written.is_some() || count >= MEASURED_ROWS,
            Format::Markdown | Format::Latex | Format::Html => count > paper::ROWS_AT_ONCE,
            Format::Parquet if self.output.typed => count >= fixed_parquet::ROWS_AT_ONCE,
            _ => true,
        };
        if is_due { self.write_held(false) } else { Ok(()) }
    }

    /// From now on no row waits for later ones to be measured.
    pub fn hurry(&mut self) -> Result<()> {
        self.is_hurried = true;
        if self.held.rows.is_empty() {
            return Ok(());
        }
        let columns = self.held.columns.clone();
        self.push(Sheet { columns, lists_hits: self.held.lists_hits, ..Sheet::default() })
    }

    /// Lays the rows out as a grid, which has no room for the status of each.
    fn make_grid(&mut self) -> Result<()> {
        let mut grid = grid::grid(&self.held, &self.notation)?;
        if let Some(paper) = self.paper.as_mut().filter(|_| grid.columns[0].ends_with("\\ p")) {
            paper.grid_of = grid::shown_column(&self.held, &self.notation)
                .map(|at| self.held.columns[at].clone());
        }
        let Sheet { statuses, counted_statuses, .. } = self.take_sheet();
        grid.counted_statuses = [statuses, counted_statuses].concat();
        grid.counted_statuses.sort_unstable();
        grid.counted_statuses.dedup();
        self.held = grid;
        Ok(())
    }

    /// Writes whatever is left.
    pub fn finish(&mut self) -> Result<()> {
        if self.output.grid {
            self.make_grid()?;
        }
        self.write_held(true)?;
        self.lmfdb.say_what_is_left_out();
        let end: Vec<u8> = match (self.output.format, &self.paper, self.workbook.take()) {
            (_, Some(paper), _) => paper.note(&self.held, &self.output, &self.notation).into(),
            (_, _, Some(workbook)) => workbook.bytes()?,
            (Format::Json, ..) => "\n]\n".into(),
            (Format::Parquet, ..) if self.output.typed => return self.fixed_parquet.close(),
            (Format::Parquet, ..) => {
                return columnar::write(std::mem::take(&mut self.columnar), std::io::stdout());
            }
            (other, ..) => other.language().map_or("", |language| language.end).into(),
        };
        Ok(std::io::stdout().write_all(&end)?)
    }

    fn write_held(&mut self, is_last: bool) -> Result<()> {
        crate::base::progress::beside_the_bar(|| self.write_to_standard_output(is_last))
    }

    fn write_to_standard_output(&mut self, is_last: bool) -> Result<()> {
        let mut out = std::io::BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
        match self.output.format {
            Format::Table => self.write_aligned(&mut out),
            Format::Csv => self.write_csv(&mut out),
            Format::Json => self.write_json(&mut out),
            Format::Xlsx => self.add_to_workbook(),
            Format::Lmfdb => self.lmfdb.write(&self.held, &self.notation, &mut out),
            Format::Parquet if self.output.typed => {
                self.fixed_parquet.write(&self.held, &self.notation)
            }
            Format::Parquet => self.add_to_columns(),
            Format::Markdown | Format::Latex | Format::Html => {
                self.write_typeset(is_last, &mut out)
            }
            other => {
                other.language().map_or(Ok(()), |language| self.write_language(language, &mut out))
            }
        }?;
        self.written = Some(self.written.unwrap_or(0) + std::mem::take(&mut self.held.rows).len());
        Ok(out.flush()?)
    }

    fn add_to_workbook(&mut self) -> Result<()> {
        let workbook = match &mut self.workbook {
            Some(workbook) => workbook,
            none => none.insert(Workbook::new(&self.held.columns)?),
        };
        self.held.rows.iter().try_for_each(|row| workbook.add(row))
    }

    fn add_to_columns(&mut self) -> Result<()> {
        for name in &self.held.columns[self.columnar.len()..] {
            self.columnar.push(columnar::Column::new(name, self.notation.content(name)));
        }
        for row in &self.held.rows {
            for (column, value) in self.columnar.iter_mut().zip(row) {
                column.push(Typed::new(value, column.content))?;
            }
        }
        Ok(())
    }

    fn write_aligned(&mut self, out: &mut impl Write) -> Result<()> {
        if self.written.is_none() {
            let column = |name: &String| Column { width: name.chars().count(), is_numeric: true };
            self.layout = self.held.columns.iter().map(column).collect();
        }
        for row in &self.held.rows {
            for (column, entry) in self.layout.iter_mut().zip(row.iter().map(shown)) {
                let width = entry.chars().count();
                column.width =
                    if width <= WIDEST_ENTRY { column.width.max(width) } else { column.width };
                column.is_numeric &= entry.bytes().all(|b| b.is_ascii_digit() || b == b'-');
            }
        }
        let header = self.written.is_none().then(|| self.held.columns.clone());
        for entries in header
            .into_iter()
            .chain(self.held.rows.iter().map(|row| row.iter().map(shown).collect()))
        {
            let mut line = String::new();
            for (entry, &Column { width, is_numeric }) in entries.iter().zip(&self.layout) {
                line += &if is_numeric {
                    format!("{entry:>width$}  ")
                } else {
                    format!("{entry:width$}  ")
                };
            }
            writeln!(out, "{}", line.trim_end())?;
        }
        Ok(())
    }

    fn write_json(&self, out: &mut impl Write) -> Result<()> {
        if self.written.is_none() {
            write!(out, "[")?;
        }
        for (number, row) in (self.written.unwrap_or(0)..).zip(&self.held.rows) {
            write!(out, "{}\n  ", if number == 0 { "" } else { "," })?;
            let mut object = serde_json::Serializer::new(&mut *out);
            object.collect_map(self.held.columns.iter().zip(row)).map_err(std::io::Error::from)?;
        }
        Ok(())
    }

    fn write_csv(&self, out: &mut impl Write) -> Result<()> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        if self.written.is_none() {
            writer.write_record(self.held.columns.iter().map(|name| csv_cell(name)))?;
        }
        for row in &self.held.rows {
            let cell = |value: &Value| match value {
                Value::Text(text) => csv_cell(text),
                other => other.to_string(),
            };
            writer.write_record(row.iter().map(cell))?;
        }
        Ok(out.write_all(&writer.into_inner()?)?)
    }

    fn write_typeset(&mut self, is_last: bool, out: &mut impl Write) -> Result<()> {
        let Some(paper) = &mut self.paper else { return Ok(()) };
        let is_whole = self.output.grid
            || (self.written.is_none() && self.held.rows.len() <= paper::ROWS_AT_ONCE);
        if is_whole {
            return Ok(out.write_all(
                paper.part(&self.held, is_last, &self.output, &self.notation)?.as_bytes(),
            )?);
        }
        // Both are taken at once, so that they still match if the writing fails.
        let mut statuses = std::mem::take(&mut self.held.statuses).into_iter();
        for rows in std::mem::take(&mut self.held.rows).chunks(2 * paper::ROWS_AT_ONCE) {
            let statuses = statuses.by_ref().take(rows.len()).collect();
            let part = Sheet {
                columns: self.held.columns.clone(),
                rows: rows.to_vec(),
                statuses,
                ..Sheet::default()
            };
            out.write_all(paper.part(&part, false, &self.output, &self.notation)?.as_bytes())?;
        }
        Ok(())
    }
}
