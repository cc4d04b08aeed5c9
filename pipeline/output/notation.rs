//! What the subjects say of their columns, which the printing needs.

use super::markup::literal;
use super::typed::Content;

/// What the subjects say of their columns.
#[derive(Default)]
pub struct Notation {
    /// Columns, each with its symbol in a paper.
    pub symbols: Vec<(&'static str, &'static str)>,
    /// The columns that a grid shows, in order of preference.
    pub values: Vec<&'static str>,
    /// The columns whose text could be mistaken.
    pub contents: Vec<(&'static str, Content)>,
}

impl Notation {
    /// The heading of a column, in a paper's notation where it has one.
    pub(super) fn heading(&self, column: &str) -> String {
        let symbol = |name: &str| {
            self.symbols.iter().find(|(known, _)| *known == name).map(|(_, symbol)| symbol)
        };
        match (column.strip_suffix(" \\ p").and_then(symbol), symbol(column)) {
            (Some(corner), _) => format!("${corner}∖p$"),
            (_, Some(symbol)) => format!("${symbol}$"),
            _ => literal(&column.replace('_', " ")),
        }
    }

    pub fn content(&self, column: &str) -> Option<Content> {
        self.contents.iter().find(|(name, _)| *name == column).map(|&(_, content)| content)
    }
}
