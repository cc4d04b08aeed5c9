//! From the bytes of a file to rows of text. The format is told by the content, never by the name.

use super::header::Kind;
use super::schema::{self, Reading};
use super::{CELL_LIMIT, SIZE_LIMIT, latex};
use crate::base::text::decode;
use crate::engine::Parquet;
use crate::output::{self as sheet, Sheet};
use anyhow::{Context, Result, anyhow, ensure};
use calamine::{DataRef, Reader, Xlsx};

/// A row of cells, with where a user finds it.
#[derive(Clone, Debug)]
pub(super) struct Line {
    pub place: String,
    pub cells: Vec<String>,
}

impl Line {
    pub fn new(number: usize, cells: Vec<String>) -> Self {
        Self { place: number.to_string(), cells }
    }
}

/// A double as text. Past 15 digits it is no longer exact, and is written so that it reads as
/// rounded.
fn float_text(x: f64) -> String {
    if x.abs() < 1e15 { x.to_string() } else { format!("{x:E}") }
}

fn from_sheet(sheet: Sheet, place: impl Fn(usize) -> String) -> Vec<Vec<Line>> {
    let text = |value: &serde_json::Value| {
        value.as_f64().filter(|_| value.is_f64()).map_or_else(|| sheet::text(value), float_text)
    };
    let rows = sheet
        .rows
        .iter()
        .enumerate()
        .map(|(i, row)| Line { place: place(i + 1), cells: row.iter().map(text).collect() });
    vec![
        [Line { place: "header".into(), cells: sheet.columns.clone() }]
            .into_iter()
            .chain(rows)
            .collect(),
    ]
}

fn parquet(bytes: Vec<u8>) -> Result<Vec<Vec<Line>>> {
    let file = Parquet(bytes.into());
    if file.is_shard() {
        file.check().context("this shard is damaged")?;
    }
    ensure!(file.cells()? <= CELL_LIMIT as u64, "the file is past the limit of {CELL_LIMIT} cells");
    let (columns, objects) =
        (file.columns()?, file.rows::<serde_json::Map<String, serde_json::Value>>()?);
    let rows =
        objects.into_iter().map(|row| row.into_iter().map(|(_, value)| value).collect()).collect();
    Ok(from_sheet(Sheet { columns, rows, lists_hits: false }, |row| format!("row {row}")))
}

fn json(text: &str) -> Result<Vec<Vec<Line>>> {
    let objects: Vec<serde_json::Map<String, serde_json::Value>> =
        serde_json::from_str(text).context("this is not a JSON array of objects")?;
    let columns: Vec<String> =
        objects.first().map(|first| first.keys().cloned().collect()).unwrap_or_default();
    let rows = objects
        .iter()
        .map(|object| {
            columns.iter().map(|name| object.get(name).cloned().unwrap_or_default()).collect()
        })
        .collect();
    Ok(from_sheet(Sheet { columns, rows, lists_hits: false }, |row| format!("row {row}")))
}

fn workbook(bytes: Vec<u8>) -> Result<Vec<Vec<Line>>> {
    // Each entry of a zip file's directory gives its unpacked size 24 bytes in.
    let entries = bytes.windows(28).filter(|entry| entry.starts_with(b"PK\x01\x02"));
    let unpacked: u64 = entries
        .map(|entry| u64::from(u32::from_le_bytes([entry[24], entry[25], entry[26], entry[27]])))
        .sum();
    ensure!(unpacked <= 4 * SIZE_LIMIT, "the workbook unpacks to more than the limit of 256 MiB");
    let mut book =
        Xlsx::new(std::io::Cursor::new(bytes)).context("this zip file is not an xlsx workbook")?;
    let (names, mut tables, mut total) = (book.sheet_names(), Vec::new(), 0);
    for name in &names {
        let (mut reader, mut rows) = (
            book.worksheet_cells_reader(name)?,
            std::collections::BTreeMap::<u32, Vec<String>>::new(),
        );
        while let Some(cell) = reader.next_cell()? {
            let text = match cell.get_value() {
                DataRef::Empty => continue,
                DataRef::Float(x) => float_text(*x),
                DataRef::DateTime(_) => "(a date)".into(),
                other => calamine::Data::from(other.clone()).to_string(),
            };
            let (row, column) =
                (rows.entry(cell.get_position().0).or_default(), cell.get_position().1 as usize);
            total += (column + 1).saturating_sub(row.len());
            ensure!(total <= CELL_LIMIT, "the workbook is past the limit of {CELL_LIMIT} cells");
            row.resize(row.len().max(column + 1), String::new());
            row[column] = text;
        }
        // A sheet has no short rows, only empty cells.
        let width = rows.values().map(Vec::len).max().unwrap_or(0);
        ensure!(
            width * rows.len() <= CELL_LIMIT,
            "sheet {name} is past the limit of {CELL_LIMIT} cells"
        );
        let line = |(row, mut cells): (u32, Vec<String>)| {
            cells.resize(width, String::new());
            Line {
                place: if names.len() > 1 {
                    format!("{name}:{}", row + 1)
                } else {
                    (row + 1).to_string()
                },
                cells,
            }
        };
        tables.push(rows.into_iter().map(line).collect());
    }
    Ok(tables)
}

fn is_rule(line: &str) -> bool {
    line.contains('|') && line.contains('-') && line.chars().all(|c| "|-:+ \t".contains(c))
}

fn markdown_cell(cell: &str) -> String {
    // In our own tables, the printed value follows a correction as a subscript.
    let parts = cell.split("**<sub>").enumerate().map(|(i, part)| {
        if i == 0 { part } else { part.split_once("</sub>").map_or(part, |(_, rest)| rest) }
    });
    let text = parts
        .collect::<String>()
        .replace("\\*", "∗")
        .replace("**", "")
        .replace('∗', "*")
        .replace("<sup>", "^");
    let text = ["</sup>", "<sub>", "</sub>", "`"]
        .iter()
        .fold(text, |text, tag| text.replace(tag, ""))
        .replace("&nbsp;", " ");
    if text.contains('$') {
        latex::plain(&text)
    } else {
        text.replace("\\\\", "∖").replace("\\_", "_").replace("\\[", "[").replace("\\]", "]")
    }
}

fn markdown(text: &str) -> Vec<Vec<Line>> {
    let lines: Vec<(usize, &str)> = (1..).zip(text.lines().map(str::trim)).collect();
    let row = |&(number, line): &(usize, &str)| {
        let (line, bar) =
            (line.replace("\\|", "¦"), |cell: &str| markdown_cell(cell).replace('¦', "|"));
        let inner = line.strip_prefix('|').unwrap_or(&line);
        Line::new(number, inner.strip_suffix('|').unwrap_or(inner).split('|').map(bar).collect())
    };
    // A table starts at the line before a rule, and keeps its rows across empty lines.
    let mut tables: Vec<Vec<Line>> = Vec::new();
    for (i, line) in
        lines.iter().enumerate().filter(|(_, (_, line))| line.contains('|') && !is_rule(line))
    {
        match tables.last_mut().filter(|_| !lines.get(i + 1).is_some_and(|next| is_rule(next.1))) {
            Some(table) => table.push(row(line)),
            None => tables.push(vec![row(line)]),
        }
    }
    tables
}

fn delimited(text: &str, delimiter: u8) -> Vec<Line> {
    let mut reader = csv::ReaderBuilder::new()
        .delimiter(delimiter)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    let (mut counted, mut number) = (0, 1);
    let line = |record: csv::StringRecord| {
        // The reader's position is before any empty lines that it skipped.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let start =
            start + text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        number += text.as_bytes()[counted..start].iter().filter(|&&byte| byte == b'\n').count();
        counted = start;
        Line::new(number, record.iter().map(String::from).collect())
    };
    reader.records().flatten().map(line).collect()
}

/// The words of a line that `gap` or more spaces separate, each with the columns that it spans.
fn words(line: &str, gap: usize) -> Vec<(std::ops::Range<usize>, String)> {
    let mut words: Vec<(std::ops::Range<usize>, String)> = Vec::new();
    for (at, c) in line.chars().enumerate().filter(|(_, c)| !matches!(c, ' ' | '\t')) {
        match words.last_mut().filter(|(span, _)| at - span.end < gap) {
            Some((span, word)) => {
                word.extend(std::iter::repeat_n(' ', at - span.end).chain([c]));
                span.end = at + 1;
            }
            None => words.push((at..at + 1, c.into())),
        }
    }
    words
}

/// Columns separated by spaces. In a short row, each entry goes to the header that it stands under.
fn aligned(text: &str, gap: usize) -> Vec<Line> {
    let mut header: Vec<std::ops::Range<usize>> = Vec::new();
    let line = |(number, line): (usize, &str)| {
        let (spans, cells): (Vec<_>, Vec<String>) = words(line, gap).into_iter().unzip();
        let under = |span: &std::ops::Range<usize>| {
            header.iter().position(|title| title.start == span.start || title.end == span.end)
        };
        let places = spans
            .iter()
            .map(under)
            .collect::<Option<Vec<usize>>>()
            .filter(|places| gap > 1 && places.is_sorted_by(|a, b| a < b));
        if let Some(places) = places.filter(|places| places.len() < header.len()) {
            let cell = |column: usize| {
                places.binary_search(&column).map_or(String::new(), |i| cells[i].clone())
            };
            return Line::new(number, (0..header.len()).map(cell).collect());
        }
        if header.len() < spans.len() {
            header = spans;
        }
        Line::new(number, cells)
    };
    (1..).zip(text.lines()).map(line).collect()
}

fn plain_text(text: &str, name: &str, kind: Option<Kind>) -> Result<Reading> {
    ensure!(
        text.bytes().filter(|byte| b"\n,;\t|&".contains(byte)).count() <= 2 * CELL_LIMIT,
        "the file is past the limit of {CELL_LIMIT} cells"
    );
    let uncommented =
        || text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'));
    let tables = if text.contains("\\begin{tabular") || text.contains("\\begin{longtable") {
        latex::tables(text)?
    } else if text.lines().any(is_rule) {
        markdown(text)
    } else if text
        .trim_start()
        .strip_prefix('[')
        .is_some_and(|rest| rest.trim_start().starts_with(['{', ']']))
    {
        json(text)?
    } else {
        // The separator is the one under which most is understood. A b-file is the case of single
        // spaces.
        let of_primes = (name.contains("b000927") || text.contains("A000927"))
            && uncommented().next().is_some_and(|line| line.starts_with("1 "));
        let kind = kind
            .map(|kind| if of_primes && kind == Kind::HMinus { Kind::HMinusPrimes } else { kind });
        let splits = b",;\t|"
            .iter()
            .map(|&delimiter| delimited(text, delimiter))
            .chain([2, 1].into_iter().map(|gap| aligned(text, gap)));
        let score = |reading: &Reading| {
            (reading.named, reading.claims.iter().filter(|claim| claim.parsed.is_ok()).count())
        };
        return splits
            .map(|lines| schema::read(vec![lines], kind))
            .reduce(|best, other| if score(&other) > score(&best) { other } else { best })
            .context("no separator");
    };
    Ok(schema::read(tables, kind))
}

/// The claims in a file.
pub(super) fn read(bytes: Vec<u8>, name: &str, kind: Option<Kind>) -> Result<Reading> {
    ensure!(
        !bytes.starts_with(b"\xd0\xcf\x11\xe0"),
        "this is an old xls workbook, or an encrypted one; save it as xlsx or CSV"
    );
    ensure!(!bytes.starts_with(b"\x1f\x8b"), "this file is compressed with gzip; unpack it first");
    ensure!(
        !bytes.starts_with(b"%PDF"),
        "this is a PDF; type the table in, or use its LaTeX source"
    );
    let binary = match bytes.get(..4) {
        Some(b"PAR1") => parquet,
        Some(b"PK\x03\x04") => workbook,
        _ => return plain_text(&decode(&bytes)?, name, kind),
    };
    // These readers can panic on a damaged file.
    let tables = crate::base::catching(move || binary(bytes))
        .map_err(|cause| anyhow!("the file is damaged: {cause}"))??;
    Ok(schema::read(tables, kind))
}
