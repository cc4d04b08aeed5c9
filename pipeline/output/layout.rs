//! The layout that keeps a table inside a LaTeX page.

use super::markup::width;
use super::{Cell, Table};
use serde::Serialize;

/// The text width of the class `article` in points; that of `amsart` is larger.
const LINE: f64 = 340.0;
/// A size of type for a table.
#[derive(Clone, Copy)]
struct Setting {
    size: &'static str,
    /// The width of a digit, and the space beside a column, in points.
    digit: f64,
    gap: f64,
}

/// From the largest down.
const SETTINGS: [Setting; 4] = [
    Setting { size: "small", digit: 4.63, gap: 5.0 },
    Setting { size: "footnotesize", digit: 4.26, gap: 3.0 },
    Setting { size: "scriptsize", digit: 4.0, gap: 2.0 },
    Setting { size: "scriptsize", digit: 4.0, gap: 1.0 },
];
/// The further space, in points, between groups of columns.
const APART: f64 = 8.0;
/// A LaTeX row cannot break across pages, so a longer cell goes on in another row.
const ROW_CHARACTERS: usize = 600;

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
    lines: Vec<Line>,
    corrections: Vec<Corrections>,
}

/// A row for LaTeX, after whether it continues the one before. Templates unpack it.
#[derive(Serialize)]
struct Line(bool, Vec<Cell>);

/// The first cell of a row, and the header, value and printed value of each correction in it.
#[derive(Serialize)]
struct Corrections(String, Vec<[String; 3]>);

impl Table {
    fn widths(&self) -> Vec<f64> {
        (0..self.headers.len())
            .map(|i| {
                self.rows.iter().map(|row| row[i].width()).fold(width(&self.headers[i]), f64::max)
            })
            .collect()
    }

    /// Cuts a grid into blocks of columns that fit the page, each with the first column.
    pub fn split_columns(self) -> Vec<Self> {
        let widths = self.widths();
        let Setting { digit, gap, .. } = SETTINGS[2];
        let mut blocks: Vec<Vec<usize>> = vec![vec![0]];
        for i in 1..widths.len() {
            let used = |block: &Vec<usize>| {
                block.iter().chain([&i]).map(|&i| widths[i] * digit + 2.0 * gap).sum::<f64>()
            };
            match blocks.last_mut().filter(|block| block.len() == 1 || used(block) <= LINE) {
                Some(block) => block.push(i),
                None => blocks.push(vec![0, i]),
            }
        }
        let part = |(n, block): (usize, &Vec<usize>)| Self {
            headers: block.iter().map(|&i| self.headers[i].clone()).collect(),
            rows: self
                .rows
                .iter()
                .map(|row| block.iter().map(|&i| row[i].clone()).collect())
                .collect(),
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

    /// Widths that fit the room. A column keeps its own if that is small, and the others share what
    /// is left, more for those with more text.
    fn share_out(&self, widths: &[f64], mut room: f64) -> Vec<f64> {
        let weight = |i: usize| {
            (self.rows.iter().map(|row| row[i].width()).sum::<f64>()
                / self.rows.len().max(1) as f64)
                .clamp(15.0, 100.0)
                .sqrt()
        };
        let weights: Vec<f64> = (0..widths.len()).map(weight).collect();
        let mut allowed = widths.to_vec();
        let mut order: Vec<usize> = (0..widths.len()).collect();
        order.sort_by(|&a, &b| (widths[a] / weights[a]).total_cmp(&(widths[b] / weights[b])));
        for (n, &i) in order.iter().enumerate() {
            let share = room * weights[i] / order[n..].iter().map(|&j| weights[j]).sum::<f64>();
            allowed[i] = if widths[i] <= 11.0 { widths[i] } else { widths[i].min(share) };
            room -= allowed[i];
        }
        allowed
    }

    /// Picks the largest setting in which the table fits. If it has columns of long text, those
    /// wrap instead.
    pub(super) fn layout(&self) -> Layout {
        let widths = self.widths();
        let group = self.group_width();
        let gaps = 2.0 * (widths.len() as f64 - 1.0);
        let line = LINE - APART * (widths.len() / group - 1) as f64;
        let room = |digit: f64, gap: f64| (line - gap * gaps) / digit;
        let total = widths.iter().sum::<f64>();
        let wraps = widths.iter().any(|&w| w > 24.0);
        let settings = if wraps { &SETTINGS[..2] } else { &SETTINGS[..] };
        let &Setting { size, digit, gap } = settings
            .iter()
            .find(|setting| total <= room(setting.digit, setting.gap))
            .unwrap_or(&settings[settings.len() - 1]);
        let allowed = self.share_out(&widths, room(digit, gap));
        let gap =
            (((line - total * digit) / gaps * 10.0).floor() / 10.0).clamp(gap, SETTINGS[0].gap);
        let numeric = |cell: &Cell| {
            cell.parts.len() < 2
                && !cell.text().contains(", ")
                && cell.text().chars().all(|c| c.is_ascii_digit() || "$-−., *≥".contains(c))
        };
        let column = |(i, &w): (usize, &f64)| Column {
            right: self
                .rows
                .iter()
                .all(|row| row.iter().skip(i % group).step_by(group).all(numeric)),
            apart: i > 0 && i % group == 0,
            share: (w > allowed[i]).then(|| format!("{:.3}", allowed[i] * digit / 345.0)),
        };
        let pieces = |cell: &Cell| -> Vec<Cell> {
            let text: Vec<char> = cell.text().chars().collect();
            if text.len() <= ROW_CHARACTERS || text.contains(&'$') || text.contains(&'\\') {
                return vec![cell.clone()];
            }
            text.rchunks(ROW_CHARACTERS)
                .rev()
                .map(|piece| Cell::new(piece.iter().collect::<String>()))
                .collect()
        };
        let lines = |row: &Vec<Cell>| {
            let cells: Vec<Vec<Cell>> = row.iter().map(pieces).collect();
            (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(move |n| {
                Line(
                    n > 0,
                    cells.iter().map(|cell| cell.get(n).cloned().unwrap_or_default()).collect(),
                )
            })
        };
        Layout {
            columns: widths.iter().enumerate().map(column).collect(),
            size,
            gap,
            lines: self.rows.iter().flat_map(lines).collect(),
            corrections: self.corrections(),
        }
    }

    fn corrections(&self) -> Vec<Corrections> {
        let of_group = |cells: &[Cell]| {
            let parts = cells
                .iter()
                .zip(&self.headers)
                .flat_map(|(cell, header)| cell.parts.iter().map(move |part| (header, part)));
            let list: Vec<_> = parts
                .filter_map(|(header, part)| {
                    Some([header.clone(), part.text.clone(), part.printed.clone()?])
                })
                .collect();
            (!list.is_empty()).then(|| Corrections(cells[0].text(), list))
        };
        self.rows
            .iter()
            .flat_map(|row| row.chunks(self.group_width()))
            .filter_map(of_group)
            .collect()
    }
}
