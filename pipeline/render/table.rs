//! A table ready for a template, with the layout that keeps it inside a LaTeX page.

use super::markup::{literal, width};
use serde::Serialize;

/// The text width of the class `article` in points; that of `amsart` is larger.
const LINE: f64 = 340.0;
/// Font, the width of a digit in it, and the space beside a column, from the largest setting down.
const SETTINGS: [(&str, f64, f64); 4] =
    [("small", 4.63, 5.0), ("footnotesize", 4.26, 3.0), ("scriptsize", 4.0, 2.0), ("scriptsize", 4.0, 1.0)];
/// The further space, in points, between groups of columns.
const APART: f64 = 8.0;
/// A LaTeX row cannot break across pages, so a longer cell goes on in another row.
const ROW_CHARACTERS: usize = 600;

/// A cell: one or more parts, each of which may be a correction.
#[derive(Clone, Debug, Default, Serialize)]
pub struct Cell {
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, Serialize)]
pub struct Part {
    /// What comes before it in the cell.
    pub gap: &'static str,
    pub text: String,
    /// What the paper has instead.
    pub printed: Option<String>,
}

impl Cell {
    /// A cell of markup.
    pub fn new(text: impl ToString) -> Self {
        Self::corrected(text, None)
    }

    pub fn corrected(text: impl ToString, printed: Option<String>) -> Self {
        Self { parts: vec![Part { gap: "", text: text.to_string(), printed }] }
    }

    /// A cell of plain text; a negative number gets a real minus sign.
    pub fn literal(text: &str) -> Self {
        Self::new(if text.starts_with('-') && text.parse::<i64>().is_ok() {
            format!("${text}$")
        } else {
            literal(text)
        })
    }

    /// Several cells in one.
    pub fn list(cells: impl IntoIterator<Item = Self>, gap: &'static str) -> Self {
        let parts = cells.into_iter().flat_map(|cell| cell.parts).enumerate();
        Self { parts: parts.map(|(i, part)| Part { gap: if i == 0 { "" } else { gap }, ..part }).collect() }
    }

    pub fn text(&self) -> String {
        self.parts.iter().map(|part| format!("{}{}", part.gap, part.text)).collect()
    }

    fn width(&self) -> f64 {
        let grouping =
            |text: &str| if text.len() > 15 && text.bytes().all(|b| b.is_ascii_digit()) { 1.08 } else { 1.0 };
        self.parts
            .iter()
            .map(|part| {
                width(part.gap)
                    + width(&part.text) * grouping(&part.text)
                    + if part.printed.is_some() { 0.75 } else { 0.0 }
            })
            .sum()
    }
}

/// Builds a row of cells from values that can be displayed.
macro_rules! cells {
    ($($value:expr),* $(,)?) => { vec![$($crate::render::Cell::new($value)),*] };
}
pub(crate) use cells;

#[derive(Clone, Debug, Serialize)]
pub struct Table {
    /// The name of its file, and of its template if it has its own.
    pub name: String,
    /// The template that tables of its kind share.
    pub kind: String,
    pub label: String,
    pub caption: String,
    pub headers: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    /// The columns whose entries a reader can look up: conductors, discriminants and primes.
    pub keys: Vec<usize>,
    /// Whether the headers after the first are primes.
    pub grid: bool,
    /// Whether it is a later block of a table that was too wide.
    pub continued: bool,
}

#[derive(Serialize)]
pub(super) struct Column {
    right: bool,
    /// Whether it starts another group of columns that stand side by side.
    apart: bool,
    /// For a column whose text wraps in LaTeX, its share of the line.
    share: Option<String>,
}

/// What templates need beside the table itself.
#[derive(Serialize)]
pub(super) struct Layout {
    columns: Vec<Column>,
    size: &'static str,
    gap: f64,
    /// The rows for LaTeX, each with whether it continues the one before.
    lines: Vec<(bool, Vec<Cell>)>,
    /// For each row with corrections: its first cell, and each header, value and printed value.
    corrections: Vec<(String, Vec<[String; 3]>)>,
}

/// Deals rows into `groups` columns that stand side by side.
pub fn side_by_side<T: Clone>(rows: &[Vec<T>], groups: usize, blank: T) -> Vec<Vec<T>> {
    let (height, blank) = (rows.len().div_ceil(groups), vec![blank; rows.first().map_or(0, Vec::len)]);
    (0..height)
        .map(|i| (0..groups).flat_map(|group| rows.get(group * height + i).unwrap_or(&blank).clone()).collect())
        .collect()
}

impl Table {
    pub fn new(name: &str, caption: impl ToString, headers: &[impl ToString], rows: Vec<Vec<Cell>>) -> Self {
        let headers = headers.iter().map(ToString::to_string).collect();
        Self {
            name: name.into(),
            kind: name.into(),
            label: format!("tab:{name}"),
            caption: caption.to_string(),
            headers,
            rows,
            keys: vec![0],
            grid: false,
            continued: false,
        }
    }

    pub fn with_keys(self, keys: &[usize]) -> Self {
        Self { keys: keys.to_vec(), ..self }
    }

    /// The same rows in several groups of columns.
    pub fn in_groups(self, groups: usize) -> Self {
        let (groups, width) = (groups.min(self.rows.len()).max(1), self.headers.len());
        let keys = (0..groups).flat_map(|group| self.keys.iter().map(move |key| group * width + key)).collect();
        Self {
            headers: vec![self.headers; groups].concat(),
            rows: side_by_side(&self.rows, groups, Cell::default()),
            keys,
            ..self
        }
    }

    fn widths(&self) -> Vec<f64> {
        (0..self.headers.len())
            .map(|i| self.rows.iter().map(|row| row[i].width()).fold(width(&self.headers[i]), f64::max))
            .collect()
    }

    /// Cuts a grid into blocks of columns that fit the page, each with the first column.
    pub fn split_columns(self) -> Vec<Self> {
        let (widths, (_, digit, gap)) = (self.widths(), SETTINGS[2]);
        let mut blocks: Vec<Vec<usize>> = vec![vec![0]];
        for i in 1..widths.len() {
            let used =
                |block: &Vec<usize>| block.iter().chain([&i]).map(|&i| widths[i] * digit + 2.0 * gap).sum::<f64>();
            match blocks.last_mut().filter(|block| block.len() == 1 || used(block) <= LINE) {
                Some(block) => block.push(i),
                None => blocks.push(vec![0, i]),
            }
        }
        let part = |(n, block): (usize, &Vec<usize>)| Self {
            headers: block.iter().map(|&i| self.headers[i].clone()).collect(),
            rows: self.rows.iter().map(|row| block.iter().map(|&i| row[i].clone()).collect()).collect(),
            label: if n == 0 { self.label.clone() } else { String::new() },
            continued: n > 0,
            ..self.clone()
        };
        blocks.iter().enumerate().map(part).collect()
    }

    /// The number of columns in each of the groups that stand side by side.
    fn group_width(&self) -> usize {
        self.headers
            .iter()
            .skip(1)
            .position(|header| *header == self.headers[0])
            .map_or(self.headers.len(), |at| at + 1)
    }

    /// Widths that fit the room. A column keeps its own if that is small, and the others share what is left, more
    /// for those with more text.
    fn share_out(&self, widths: &[f64], mut room: f64) -> Vec<f64> {
        let weight = |i: usize| {
            (self.rows.iter().map(|row| row[i].width()).sum::<f64>() / self.rows.len().max(1) as f64)
                .clamp(15.0, 100.0)
                .sqrt()
        };
        let (weights, mut allowed): (Vec<f64>, _) = ((0..widths.len()).map(weight).collect(), widths.to_vec());
        let mut order: Vec<usize> = (0..widths.len()).collect();
        order.sort_by(|&a, &b| (widths[a] / weights[a]).total_cmp(&(widths[b] / weights[b])));
        for (n, &i) in order.iter().enumerate() {
            let share = room * weights[i] / order[n..].iter().map(|&j| weights[j]).sum::<f64>();
            allowed[i] = if widths[i] <= 11.0 { widths[i] } else { widths[i].min(share) };
            room -= allowed[i];
        }
        allowed
    }

    /// Picks the largest setting in which the table fits. If it has columns of long text, those wrap instead.
    pub(super) fn layout(&self) -> Layout {
        let widths = self.widths();
        let (group, gaps) = (self.group_width(), 2.0 * (widths.len() as f64 - 1.0));
        let line = LINE - APART * (widths.len() / group - 1) as f64;
        let room = |digit: f64, gap: f64| (line - gap * gaps) / digit;
        let (total, wraps) = (widths.iter().sum::<f64>(), widths.iter().any(|&w| w > 24.0));
        let settings = if wraps { &SETTINGS[..2] } else { &SETTINGS[..] };
        let &(size, digit, gap) = settings
            .iter()
            .find(|&&(_, digit, gap)| total <= room(digit, gap))
            .unwrap_or(&settings[settings.len() - 1]);
        let allowed = self.share_out(&widths, room(digit, gap));
        let gap = (((line - total * digit) / gaps * 10.0).floor() / 10.0).clamp(gap, SETTINGS[0].2);
        let numeric = |cell: &Cell| {
            cell.parts.len() < 2
                && !cell.text().contains(", ")
                && cell.text().chars().all(|c| c.is_ascii_digit() || "$-−., *≥".contains(c))
        };
        let column = |(i, &w): (usize, &f64)| Column {
            right: self.rows.iter().all(|row| row.iter().skip(i % group).step_by(group).all(numeric)),
            apart: i > 0 && i % group == 0,
            share: (w > allowed[i]).then(|| format!("{:.3}", allowed[i] * digit / 345.0)),
        };
        let pieces = |cell: &Cell| -> Vec<Cell> {
            let text: Vec<char> = cell.text().chars().collect();
            if text.len() <= ROW_CHARACTERS || text.contains(&'$') || text.contains(&'\\') {
                return vec![cell.clone()];
            }
            text.rchunks(ROW_CHARACTERS).rev().map(|piece| Cell::new(piece.iter().collect::<String>())).collect()
        };
        let lines = |row: &Vec<Cell>| {
            let cells: Vec<Vec<Cell>> = row.iter().map(pieces).collect();
            (0..cells.iter().map(Vec::len).max().unwrap_or(0))
                .map(move |n| (n > 0, cells.iter().map(|cell| cell.get(n).cloned().unwrap_or_default()).collect()))
        };
        Layout {
            columns: widths.iter().enumerate().map(column).collect(),
            size,
            gap,
            lines: self.rows.iter().flat_map(lines).collect(),
            corrections: self.corrections(),
        }
    }

    fn corrections(&self) -> Vec<(String, Vec<[String; 3]>)> {
        let of_group = |cells: &[Cell]| {
            let parts = cells
                .iter()
                .zip(&self.headers)
                .flat_map(|(cell, header)| cell.parts.iter().map(move |part| (header, part)));
            let list: Vec<_> = parts
                .filter_map(|(header, part)| Some([header.clone(), part.text.clone(), part.printed.clone()?]))
                .collect();
            (!list.is_empty()).then(|| (cells[0].text(), list))
        };
        self.rows.iter().flat_map(|row| row.chunks(self.group_width())).filter_map(of_group).collect()
    }
}
