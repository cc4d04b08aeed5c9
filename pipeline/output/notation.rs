//! What the subjects say of their columns, which the printing needs.

use super::markup::literal;
use super::measures::Measure;
use super::typed::Content;

/// What the entries of a column are. It is the same in every row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    /// An integer of 64 bits.
    Word,
    /// An integer of any size.
    Integer,
    Truth,
    /// A list of words.
    List,
    /// A finite abelian group.
    Group,
    /// A polynomial, an ideal or a product of powers.
    Formula,
    Text,
}

/// A column of a query.
#[derive(Clone, Copy)]
pub struct Column {
    pub name: &'static str,
    pub kind: Kind,
    /// Its heading in a paper, as markup.
    pub heading: &'static str,
}

impl Column {
    pub const fn new(name: &'static str, kind: Kind, heading: &'static str) -> Self {
        Self { name, kind, heading }
    }
}

/// What the subjects say of their columns.
#[derive(Default)]
pub struct Notation {
    /// The columns of stored tables, each with its symbol in a paper.
    pub symbols: Vec<(&'static str, &'static str)>,
    /// The columns that a grid shows, in order of preference.
    pub values: Vec<&'static str>,
    /// The columns whose text could be mistaken.
    pub contents: Vec<(&'static str, Content)>,
    /// The columns of the query that is printed, if one is. Of two with one name, the first holds.
    pub columns: Vec<Column>,
    /// The parameters of its family of fields.
    pub parameters: Vec<String>,
    /// What the status of its rows speaks of, to begin a sentence, and the method that finds that.
    pub claim: &'static str,
    pub method: String,
    /// Its columns that the LMFDB has under another name, each with that name.
    pub synonyms: Vec<(&'static str, &'static str)>,
    /// Whether the conductor of a row names its field.
    pub are_cyclotomic: bool,
}

impl Notation {
    fn declared(&self, name: &str) -> Option<&Column> {
        self.columns.iter().find(|column| column.name == name)
    }

    fn is_parameter(&self, name: &str) -> bool {
        self.parameters.iter().any(|parameter| parameter == name)
    }

    /// The heading of a column, in a paper's notation where it has one.
    pub(super) fn heading(&self, name: &str) -> String {
        if let Some(corner) = name.strip_suffix(" \\ p") {
            return format!("{}$∖p$", self.heading(corner)).replace("$$", "");
        } else if self.is_parameter(name) {
            return format!("${}$", name.trim_start_matches("for_"));
        } else if let Some(column) = self.declared(name) {
            return column.heading.into();
        }
        match self.symbols.iter().find(|(known, _)| *known == name) {
            Some((_, symbol)) => format!("${symbol}$"),
            None => literal(&name.replace('_', " ")),
        }
    }

    pub(super) fn kind(&self, name: &str) -> Kind {
        if self.is_parameter(name) {
            return Kind::Word;
        } else if let Some(column) = self.declared(name) {
            return column.kind;
        }
        match (Measure::parse(name), self.content(name)) {
            (_, Some(Content::Group)) => Kind::Group,
            (_, Some(Content::List)) => Kind::List,
            (Some(measure), _) if measure.is_rank() => Kind::Word,
            (Some(_), _) => Kind::Integer,
            _ => Kind::Text,
        }
    }

    pub fn content(&self, column: &str) -> Option<Content> {
        self.contents.iter().find(|(name, _)| *name == column).map(|&(_, content)| content)
    }

    /// The same where a column has one type, whatever its text looks like.
    pub(super) fn fixed_content(&self, column: &str) -> Option<Content> {
        match self.kind(column) {
            Kind::Word | Kind::Integer | Kind::Truth => None,
            Kind::List => Some(Content::List),
            Kind::Group => Some(Content::Group),
            Kind::Formula | Kind::Text => Some(Content::Text),
        }
    }
}
