//! Plain text: CSV with any usual separator, and columns set apart by spaces.

use super::table::{Budget, CELL_LIMIT, LineCounter, count_unquoted};
use super::{Guide, Line, Table, lists, marks};
use anyhow::Result;
use std::ops::Range;

/// The number of bytes on which the separator is chosen.
const SAMPLE: usize = 1 << 15;

#[derive(Clone, Copy)]
enum Separator {
    Byte(u8),
    /// A run of spaces of at least this length.
    Spaces(usize),
}

fn by_byte(text: &str, separator: u8, budget: &mut Budget) -> Result<Table> {
    Budget::foresee(count_unquoted(text, separator), 0)?;
    if !text.contains('"') {
        let lines = text.split('\n').filter(|line| !line.is_empty()).count();
        Budget::foresee(count_unquoted(text, separator) + lines, 0)?;
    }
    let mut builder = csv::ReaderBuilder::new();
    let mut reader =
        builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let mut table = Table::default();
    let mut lines = LineCounter::new(text);
    let mut record = csv::StringRecord::new();
    while reader.read_record(&mut record)? {
        Budget::foresee(record.len(), 0)?;
        // The reader's position is before any empty lines that it skipped.
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let start =
            start + text.as_bytes()[start..].iter().take_while(|&&byte| byte == b'\n').count();
        table.push(lines.at(start), record.iter().map(String::from).collect(), budget)?;
    }
    Ok(table)
}

/// The words of a line, and the columns that each spans.
#[derive(Default)]
struct Words {
    spans: Vec<Range<usize>>,
    cells: Vec<String>,
}

fn words(line: &str, gap: usize) -> Result<Words> {
    let mut words = Words::default();
    for (at, c) in line.chars().enumerate().filter(|(_, c)| !matches!(c, ' ' | '\t')) {
        match words
            .spans
            .last_mut()
            .zip(words.cells.last_mut())
            .filter(|(span, _)| at - span.end < gap)
        {
            Some((span, word)) => {
                word.extend(std::iter::repeat_n(' ', at - span.end).chain([c]));
                span.end = at + 1;
            }
            None => {
                Budget::foresee(words.cells.len() + 1, 0)?;
                words.spans.push(at..at + 1);
                words.cells.push(c.into());
            }
        }
    }
    Ok(words)
}

/// The cells of a short row, each under the header that it lines up with.
fn placed(words: &Words, header: &[Range<usize>]) -> Option<Vec<String>> {
    let mut cells = vec![String::new(); header.len()];
    let mut next = 0;
    for (span, word) in words.spans.iter().zip(&words.cells) {
        next += header[next..]
            .iter()
            .position(|title| title.start == span.start || title.end == span.end)?;
        cells[next].clone_from(word);
        next += 1;
    }
    Some(cells)
}

fn by_spaces(text: &str, gap: usize, budget: &mut Budget) -> Result<Table> {
    let lines = text.lines().filter(|line| !line.starts_with('#'));
    Budget::foresee(
        if gap == 1 {
            lines.flat_map(str::split_ascii_whitespace).take(2 * CELL_LIMIT).count()
        } else {
            0
        },
        0,
    )?;
    let mut table = Table::default();
    let mut header = Vec::new();
    for (number, line) in (1..).zip(text.lines()) {
        // Rules are drawn with these alone.
        if line.bytes().all(|byte| b"-=+ \t".contains(&byte)) {
            continue;
        }
        if let Some(comment) = line.strip_prefix("# ") {
            table.push(number, vec![format!("# {comment}")], budget)?;
            continue;
        }
        let words = words(line, gap)?;
        let is_short = gap > 1 && words.cells.len() < header.len();
        let cells = if is_short { placed(&words, &header) } else { None };
        if header.len() < words.spans.len() {
            header = words.spans;
        }
        table.push(number, cells.unwrap_or(words.cells), budget)?;
    }
    Ok(table)
}

/// Puts the names that a comment lists, as in a download of the LMFDB, over the first row of values.
fn add_header_from_comment(table: &mut Table, text: &str) {
    let names = lists::header_in_comment(text);
    let first = table.lines.iter().position(|line| !line.cells[0].starts_with('#'));
    if let Some(first) =
        first.filter(|&first| first > 0 && table.lines[first].cells.len() == names.len())
    {
        let cells = names.into_iter().map(marks::tidy).collect();
        table.lines.insert(first, Line { number: table.lines[first - 1].number, cells });
    }
}

fn split(text: &str, separator: Separator, budget: &mut Budget) -> Result<Table> {
    let mut table = match separator {
        Separator::Byte(byte) => by_byte(text, byte, budget)?,
        Separator::Spaces(gap) => by_spaces(text, gap, budget)?,
    };
    add_header_from_comment(&mut table, text);
    Ok(table)
}

/// The text with its last opening comment made a row, as NumPy and gnuplot write a header.
fn with_header_uncommented(text: &str) -> Option<String> {
    let comments: Vec<&str> =
        text.split_inclusive('\n').take_while(|line| line.starts_with('#')).collect();
    let start = comments.iter().map(|line| line.len()).sum::<usize>() - comments.last()?.len();
    Some(format!("{} {}", &text[..start], &text[start + 1..]))
}

/// The table under the separator with which most is understood.
pub(super) fn table(text: &str, guide: &dyn Guide, budget: &mut Budget) -> Result<Table> {
    let separators =
        b",;\t|:".map(Separator::Byte).into_iter().chain([2, 1].map(Separator::Spaces));
    let uncommented = with_header_uncommented(text);
    let mut best = (text, Separator::Byte(b','));
    let mut best_score = [0; 2];
    for version in [text].into_iter().chain(uncommented.as_deref()) {
        // The sample ends with a line, unless the lines are very long.
        let ends = version.match_indices('\n').map(|(at, _)| at);
        let end = (0..)
            .zip(ends)
            .find(|&(count, at)| count > 20 && at > SAMPLE)
            .map_or(version.len(), |(_, at)| at);
        let end = (0..=end.min(32 * SAMPLE)).rfind(|&at| version.is_char_boundary(at)).unwrap_or(0);
        for separator in separators.clone() {
            let sample = split(&version[..end], separator, &mut Budget::default())?;
            // A comment is a header only if it is as wide as the row under it.
            let mut widths = sample
                .lines
                .iter()
                .filter(|line| !line.cells[0].starts_with('#'))
                .map(|line| line.cells.len());
            if !std::ptr::eq(version, text) && widths.next() != widths.next() {
                continue;
            }
            let score = guide.understood(sample);
            if score > best_score {
                best = (version, separator);
                best_score = score;
            }
        }
    }
    split(best.0, best.1, budget)
}
