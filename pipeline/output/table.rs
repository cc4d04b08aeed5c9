//! A table ready for a template.

use super::markup::{literal, width};
use serde::Serialize;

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
    /// Whether the paper prints it in a box.
    pub boxed: bool,
}

impl Cell {
    /// A cell of markup.
    pub fn new(text: impl ToString) -> Self {
        Self::corrected(text, None)
    }

    pub fn corrected(text: impl ToString, printed: Option<String>) -> Self {
        Self { parts: vec![Part { gap: "", text: text.to_string(), printed, boxed: false }] }
    }

    /// The same cell in a box.
    pub fn boxed(mut self) -> Self {
        for part in &mut self.parts {
            part.boxed = true;
        }
        self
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
        Self {
            parts: parts
                .map(|(i, part)| Part { gap: if i == 0 { "" } else { gap }, ..part })
                .collect(),
        }
    }

    pub fn text(&self) -> String {
        self.parts.iter().map(|part| format!("{}{}", part.gap, part.text)).collect()
    }

    pub(super) fn width(&self) -> f64 {
        let grouping = |text: &str| {
            if text.len() > 15 && text.bytes().all(|b| b.is_ascii_digit()) { 1.08 } else { 1.0 }
        };
        self.parts
            .iter()
            .map(|part| {
                width(part.gap)
                    + width(&part.text) * grouping(&part.text)
                    + if part.printed.is_some() || part.boxed { 0.75 } else { 0.0 }
            })
            .sum()
    }
}

/// Builds a row of cells from values that can be displayed.
macro_rules! cells {
    ($($value:expr),* $(,)?) => { vec![$($crate::output::Cell::new($value)),*] };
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

/// Deals rows into `groups` columns that stand side by side.
pub fn side_by_side<T: Clone>(rows: &[Vec<T>], groups: usize, blank: T) -> Vec<Vec<T>> {
    let height = rows.len().div_ceil(groups);
    let blank = vec![blank; rows.first().map_or(0, Vec::len)];
    (0..height)
        .map(|i| {
            (0..groups)
                .flat_map(|group| rows.get(group * height + i).unwrap_or(&blank).clone())
                .collect()
        })
        .collect()
}

impl Table {
    /// A table whose caption is still to come from the prose.
    pub fn new(name: &str, headers: &[impl ToString], rows: Vec<Vec<Cell>>) -> Self {
        let headers = headers.iter().map(ToString::to_string).collect();
        Self {
            name: name.into(),
            kind: name.into(),
            label: format!("tab:{name}"),
            caption: String::new(),
            headers,
            rows,
            keys: vec![0],
            grid: false,
            continued: false,
        }
    }

    /// The same table with other columns to look up.
    pub fn with_keys(self, keys: &[usize]) -> Self {
        Self { keys: keys.to_vec(), ..self }
    }

    /// The same rows in several groups of columns.
    pub fn in_groups(self, groups: usize) -> Self {
        let groups = groups.min(self.rows.len()).max(1);
        let width = self.headers.len();
        let keys = (0..groups)
            .flat_map(|group| self.keys.iter().map(move |key| group * width + key))
            .collect();
        Self {
            headers: vec![self.headers; groups].concat(),
            rows: side_by_side(&self.rows, groups, Cell::default()),
            keys,
            ..self
        }
    }
}
