//! Writing a sheet to standard output in one of the formats. Every command prints through this.

use super::markup::literal;
use super::typed::{self, Content, Language, Typed};
use super::{Cell, Notation, Sheet, Table, Templates, columnar, grid};
use crate::base::Value;
use crate::base::text::printable;
use anyhow::{Result, ensure};
use serde::Serializer;
use std::io::{IsTerminal, Write};

/// An output format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Aligned columns
    #[default]
    Table,
    /// Comma-separated values with a header
    Csv,
    /// An array of objects; big integers are strings
    Json,
    /// A GitHub table
    Markdown,
    /// A longtable for \input; it needs booktabs and longtable
    Latex,
    /// A file for read() in GP, which sets `columns` and `data`
    Gp,
    /// The same for load() in Sage, or for Python
    Sage,
    /// The same for load in Magma
    Magma,
    /// One Parquet file, with lists and integers in their own types; send it to a file with >
    Parquet,
}

impl Format {
    fn language(self) -> Option<&'static Language> {
        match self {
            Self::Gp => Some(&typed::GP),
            Self::Sage => Some(&typed::SAGE),
            Self::Magma => Some(&typed::MAGMA),
            _ => None,
        }
    }
}

/// How to print a sheet.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct Output {
    /// The output format
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    /// Lay the rows out as a grid, with one column for each p
    #[arg(long)]
    pub grid: bool,
    /// The caption of a LaTeX or Markdown table, as plain text
    #[arg(long)]
    pub caption: Option<String>,
    /// The label of a LaTeX table
    #[arg(long, value_parser = label)]
    pub label: Option<String>,
    /// A folder of templates that override the built-in ones
    #[arg(long, value_name = "DIR")]
    pub templates: Option<std::path::PathBuf>,
}

fn label(text: &str) -> Result<String> {
    let is_plain =
        !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || ":-_.".contains(c));
    ensure!(is_plain, "a label may hold only letters, digits and : - _ .");
    Ok(text.into())
}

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
    notation: Notation,
    /// The rows not yet written.
    held: Sheet,
    layout: Vec<Column>,
    /// How many rows are written, once the header is.
    written: Option<usize>,
    /// Whether aligned rows are written as they come, since the reader has waited long enough.
    is_hurried: bool,
    /// The columns of a Parquet file so far.
    columnar: Vec<columnar::Column>,
    /// The columns so far, if they are collected and not printed.
    collected: Option<Vec<Vec<Typed>>>,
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
        let is_json_grid = output.grid && output.format == Format::Json;
        ensure!(!is_json_grid, "--grid is a layout for reading; JSON has one object for each row");
        let is_garbled = output.format == Format::Parquet && std::io::stdout().is_terminal();
        ensure!(!is_garbled, "Parquet is not text; send it to a file, as in `> table.parquet`");
        Ok(Self { output: output.clone(), collected: None, ..Self::collecting(notation) })
    }

    /// One that keeps the values for [`Self::take_columns`].
    pub fn collecting(notation: Notation) -> Self {
        Self {
            output: Output::default(),
            notation,
            held: Sheet::default(),
            layout: Vec::new(),
            written: None,
            is_hurried: false,
            columnar: Vec::new(),
            collected: Some(Vec::new()),
        }
    }

    pub fn take_columns(&mut self) -> Vec<(String, Vec<Typed>)> {
        let names = std::mem::take(&mut self.held.columns);
        names.into_iter().zip(self.collected.take().unwrap_or_default()).collect()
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
            self.held.columns.iter().map(|name| self.notation.content(name)).collect();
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
    pub fn push(&mut self, mut part: Sheet) -> Result<()> {
        self.held.rows.append(&mut part.rows);
        self.held.columns = part.columns;
        self.held.lists_hits = part.lists_hits;
        if let Some(columns) = &mut self.collected {
            columns.resize(self.held.columns.len(), Vec::new());
            for (index, (column, name)) in columns.iter_mut().zip(&self.held.columns).enumerate() {
                let content = self.notation.content(name);
                column.extend(self.held.rows.iter().map(|row| Typed::new(&row[index], content)));
            }
            self.held.rows.clear();
            return Ok(());
        }
        match self.output.format {
            _ if self.output.grid => Ok(()),
            Format::Csv
            | Format::Json
            | Format::Gp
            | Format::Sage
            | Format::Magma
            | Format::Parquet => self.write_held(),
            Format::Table
                if self.is_hurried
                    || self.written.is_some()
                    || self.held.rows.len() >= MEASURED_ROWS =>
            {
                self.write_held()
            }
            _ => Ok(()),
        }
    }

    /// From now on no row waits for later ones to be measured.
    pub fn hurry(&mut self) -> Result<()> {
        self.is_hurried = true;
        if self.held.rows.is_empty() {
            return Ok(());
        }
        self.push(Sheet { columns: self.held.columns.clone(), rows: Vec::new(), ..self.held })
    }

    /// Writes whatever is left.
    pub fn finish(&mut self) -> Result<()> {
        if self.output.grid {
            self.held = grid::grid(&self.held, &self.notation)?;
        }
        self.write_held()?;
        if self.output.format == Format::Json {
            writeln!(std::io::stdout(), "\n]")?;
        } else if self.output.format == Format::Parquet {
            std::io::stdout().write_all(&columnar::bytes(std::mem::take(&mut self.columnar))?)?;
        } else if let Some(language) = self.output.format.language() {
            write!(std::io::stdout(), "{}", language.end)?;
        }
        Ok(())
    }

    fn write_held(&mut self) -> Result<()> {
        crate::base::progress::beside_the_bar(|| self.write_to_standard_output())
    }

    fn write_to_standard_output(&mut self) -> Result<()> {
        let mut out = std::io::BufWriter::with_capacity(1 << 16, std::io::stdout().lock());
        match self.output.format {
            Format::Table => self.write_aligned(&mut out),
            Format::Csv => self.write_csv(&mut out),
            Format::Json => self.write_json(&mut out),
            Format::Parquet => {
                self.add_to_columns();
                Ok(())
            }
            Format::Markdown => self.write_typeset("md", &mut out),
            Format::Latex => self.write_typeset("tex", &mut out),
            other => {
                other.language().map_or(Ok(()), |language| self.write_language(language, &mut out))
            }
        }?;
        self.written = Some(self.written.unwrap_or(0) + std::mem::take(&mut self.held.rows).len());
        Ok(out.flush()?)
    }

    fn add_to_columns(&mut self) {
        for name in &self.held.columns[self.columnar.len()..] {
            let entries = columnar::Entries::Words(Vec::new());
            self.columnar.push(columnar::Column {
                name: name.clone(),
                content: self.notation.content(name),
                entries,
            });
        }
        for row in &self.held.rows {
            for (column, value) in self.columnar.iter_mut().zip(row) {
                column.entries.push(Typed::new(value, column.content));
            }
        }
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

    fn write_typeset(&self, extension: &str, out: &mut impl Write) -> Result<()> {
        let Sheet { columns, rows, .. } = &self.held;
        let output = &self.output;
        let templates = Templates::new(output.templates.as_deref())?;
        let rows =
            rows.iter().map(|row| row.iter().map(|value| Cell::literal(&shown(value))).collect());
        let headers: Vec<String> = columns.iter().map(|name| self.notation.heading(name)).collect();
        let mut table = Table::new("query", &headers, rows.collect());
        table.caption = literal(output.caption.as_deref().unwrap_or(""));
        table.label = output.label.clone().unwrap_or_default();
        let parts = if output.grid && columns[0].ends_with("\\ p") {
            table.split_columns()
        } else {
            vec![table]
        };
        let texts: Vec<String> =
            parts.iter().map(|part| templates.table(part, extension)).collect::<Result<_>>()?;
        Ok(out.write_all(texts.join("\n").as_bytes())?)
    }
}
