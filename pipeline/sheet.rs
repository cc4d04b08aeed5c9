//! Rows with named columns, as queries and `export` print them.

use crate::render::{self, Cell, Table, Templates};
use anyhow::{Result, ensure};
use serde::Serialize;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;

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
    ensure!(
        !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || ":-_.".contains(c)),
        "a label may hold only letters, digits and : - _ ."
    );
    Ok(text.into())
}

/// A table of plain values.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Sheet {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Value>>,
}

/// A value as text, without quotes.
pub fn text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Null => String::new(),
        other => other.to_string(),
    }
}

/// Text from a user's file, kept from being read as a formula or a terminal command.
pub fn inert(text: &str) -> String {
    let formula = text.starts_with(['=', '+', '-', '@']) && !text[1..].bytes().all(|b| b.is_ascii_digit());
    format!("{}{}", if formula { "'" } else { "" }, text.replace(char::is_control, " "))
}

/// Builds a row from values of any type.
macro_rules! row {
    ($($value:expr),* $(,)?) => { vec![$(serde_json::Value::from($value)),*] };
}
pub(crate) use row;

impl Sheet {
    pub fn new(columns: &[&str], rows: Vec<Vec<Value>>) -> Self {
        Self { columns: columns.iter().map(|&name| name.into()).collect(), rows }
    }

    /// The sheet of typed rows, whose fields must be the given columns.
    pub fn of<R: Serialize>(columns: &[&str], rows: &[R]) -> Result<Self> {
        let values = |row: &R| {
            serde_json::to_value(row).map(|object| columns.iter().map(|&name| object[name].clone()).collect())
        };
        Ok(Self::new(columns, rows.iter().map(values).collect::<Result<_, _>>()?))
    }

    /// The sheet of rows in Arrow form.
    pub fn of_batch(batch: &arrow_array::RecordBatch) -> Result<Self> {
        let rows: Vec<serde_json::Map<String, Value>> = serde_arrow::from_record_batch(batch)?;
        let columns = batch.schema().fields().iter().map(|field| field.name().clone()).collect();
        Ok(Self {
            columns,
            rows: rows.into_iter().map(|row| row.into_iter().map(|(_, value)| value).collect()).collect(),
        })
    }

    /// One row for each value of the first column and one column for each p. Without a column p to spread, the first
    /// two columns are repeated side by side.
    fn grid(&self) -> Self {
        let Some(at) = self.columns.iter().position(|name| name == "p").filter(|&at| at > 0) else {
            let (widest, names) =
                (self.rows.iter().map(|row| text(&row[0]).len() + text(&row[1]).len() + 4).max(), &self.columns[..2]);
            let groups = (64 / widest.unwrap_or(1).max(names.concat().len() + 4)).clamp(1, self.rows.len().max(1));
            let pairs: Vec<Vec<Value>> = self.rows.iter().map(|row| row[..2].to_vec()).collect();
            return Self {
                columns: vec![names; groups].concat(),
                rows: render::side_by_side(&pairs, groups, Value::Null),
            };
        };
        let value_at = self.columns.iter().position(|name| name.starts_with("lambda"));
        let exact_at = self.columns.iter().position(|name| name == "exact");
        let primes: BTreeSet<u64> = self.rows.iter().filter_map(|row| row[at].as_u64()).collect();
        let (mut order, mut cells) = (Vec::new(), BTreeMap::<String, BTreeMap<u64, Vec<String>>>::new());
        for row in &self.rows {
            let bound = if exact_at.is_some_and(|i| row[i] == false) { "≥" } else { "" };
            let value = self
                .columns
                .iter()
                .position(|name| name == "structure")
                .filter(|_| !self.columns.contains(&"status".into()));
            let value = value_at.or(value).map_or("yes".into(), |i| format!("{bound}{}", text(&row[i])));
            let line = cells.entry(text(&row[0])).or_insert_with(|| {
                order.push(row[0].clone());
                BTreeMap::new()
            });
            line.entry(row[at].as_u64().unwrap_or(0)).or_default().push(value);
        }
        let line = |key: Value| {
            let values =
                primes.iter().map(|p| cells[&text(&key)].get(p).map_or(Value::Null, |values| values.join("/").into()));
            [key.clone()].into_iter().chain(values).collect()
        };
        let corner = format!("{} \\ p", self.columns[0]);
        Self {
            columns: [corner].into_iter().chain(primes.iter().map(u64::to_string)).collect(),
            rows: order.into_iter().map(line).collect(),
        }
    }

    fn write_aligned(&self, out: &mut impl Write) -> Result<()> {
        // A very long entry would pad every other line to its length.
        let width = |i: usize| {
            self.rows
                .iter()
                .map(|row| text(&row[i]).chars().count())
                .filter(|&n| n <= 60)
                .fold(self.columns[i].chars().count(), usize::max)
        };
        let numeric =
            |i: usize| self.rows.iter().all(|row| text(&row[i]).bytes().all(|b| b.is_ascii_digit() || b == b'-'));
        let layout: Vec<(usize, bool)> = (0..self.columns.len()).map(|i| (width(i), numeric(i))).collect();
        for line in [self.columns.clone()].into_iter().chain(self.rows.iter().map(|row| row.iter().map(text).collect()))
        {
            let padded =
                line.iter().zip(&layout).map(
                    |(cell, &(width, right))| if right { format!("{cell:>width$}") } else { format!("{cell:width$}") },
                );
            writeln!(out, "{}", padded.collect::<Vec<_>>().join("  ").trim_end())?;
        }
        Ok(())
    }

    fn write_json(&self, out: &mut impl Write) -> Result<()> {
        write!(out, "[")?;
        for (i, row) in self.rows.iter().enumerate() {
            let object: serde_json::Map<_, _> = self.columns.iter().cloned().zip(row.iter().cloned()).collect();
            write!(out, "{}\n  {}", if i == 0 { "" } else { "," }, Value::Object(object))?;
        }
        Ok(writeln!(out, "\n]")?)
    }

    fn write_csv(&self, out: &mut impl Write) -> Result<()> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(&self.columns)?;
        self.rows.iter().try_for_each(|row| writer.write_record(row.iter().map(text)))?;
        Ok(out.write_all(&writer.into_inner()?)?)
    }

    fn write_typeset(&self, output: &Output, out: &mut impl Write) -> Result<()> {
        let (templates, format) =
            (Templates::new(output.templates.as_deref())?, if output.format == Format::Latex { "tex" } else { "md" });
        let rows = self.rows.iter().map(|row| row.iter().map(|value| Cell::literal(&text(value))).collect()).collect();
        let headers: Vec<String> = self.columns.iter().map(|name| render::heading(name)).collect();
        let mut table = Table::new("query", render::literal(output.caption.as_deref().unwrap_or("")), &headers, rows);
        table.label = output.label.clone().unwrap_or_default();
        let parts = if output.grid && self.columns[0].ends_with("\\ p") { table.split_columns() } else { vec![table] };
        let texts = parts.iter().map(|part| templates.table(part, format)).collect::<Result<Vec<_>>>()?;
        Ok(out.write_all(texts.join("\n").as_bytes())?)
    }

    /// Writes the sheet to standard output.
    pub fn print(&self, output: &Output) -> Result<()> {
        ensure!(
            !(output.grid && output.format == Format::Json),
            "--grid is a layout for reading; JSON has one object for each row"
        );
        let grid = output.grid.then(|| self.grid());
        let (sheet, mut out) = (grid.as_ref().unwrap_or(self), std::io::BufWriter::new(std::io::stdout().lock()));
        match output.format {
            Format::Table => sheet.write_aligned(&mut out),
            Format::Csv => sheet.write_csv(&mut out),
            Format::Json => sheet.write_json(&mut out),
            Format::Markdown | Format::Latex => sheet.write_typeset(output, &mut out),
        }?;
        Ok(out.flush()?)
    }
}
