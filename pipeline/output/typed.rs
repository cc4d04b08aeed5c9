//! The values of a sheet with their mathematical types, for other systems to read.

use crate::base::Value;
use rug::Integer;

/// One value.
#[derive(Clone, Debug, PartialEq)]
pub enum Typed {
    /// It is not determined.
    Missing,
    /// Yes or no.
    Truth(bool),
    /// An integer of any size.
    Integer(Integer),
    /// A list of integers.
    List(Vec<Integer>),
    /// Anything else.
    Text(String),
}

/// What the text in a column stands for, where its look could mislead.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    /// Text, even if it is all digits.
    Text,
    /// Integers between spaces.
    List,
    /// Invariant factors, `1` for none, or nothing if they are not determined.
    Group,
}

fn integer(text: &str) -> Option<Integer> {
    let digits = text.strip_prefix('-').unwrap_or(text);
    digits.bytes().all(|byte| byte.is_ascii_digit()).then(|| text.parse().ok()).flatten()
}

impl Typed {
    pub(crate) fn new(value: &Value, content: Option<Content>) -> Self {
        let text = match value {
            Value::Missing | Value::Open => return Self::Missing,
            Value::Truth(truth) => return Self::Truth(*truth),
            Value::Word(n) => return Self::Integer((*n).into()),
            Value::Integer(n) => return Self::Integer(n.clone()),
            Value::List(entries) | Value::Group(entries) => return Self::List(entries.clone()),
            // Released tables store numbers and lists as text.
            Value::Text(text) => text,
        };
        let list = || {
            text.split_whitespace().map(integer).collect::<Option<Vec<Integer>>>().map(Self::List)
        };
        let special = match content {
            Some(Content::Text) => None,
            Some(Content::List) => list(),
            Some(Content::Group) if text == "1" => Some(Self::List(Vec::new())),
            _ if text.is_empty() => Some(Self::Missing),
            Some(Content::Group) => list(),
            None => integer(text).map(Self::Integer),
        };
        special.unwrap_or_else(|| Self::Text(text.clone()))
    }
}

/// The syntax of one system.
pub(super) struct Language {
    /// What goes before the names of the columns, between them and the rows, around a row, and
    /// last.
    pub start: &'static str,
    pub middle: &'static str,
    pub row: [&'static str; 2],
    pub end: &'static str,
    truth: [&'static str; 2],
    missing: &'static str,
    /// Python refuses a long decimal literal.
    has_long_decimals: bool,
}

pub(super) const GP: Language = Language {
    start: "columns = [",
    middle: "];\n{data = [",
    row: ["[", "]"],
    end: "\n];}\n",
    truth: ["0", "1"],
    missing: "\"\"",
    has_long_decimals: true,
};
pub(super) const SAGE: Language = Language {
    middle: "]\ndata = [",
    end: "\n]\n",
    truth: ["False", "True"],
    missing: "None",
    has_long_decimals: false,
    ..GP
};
pub(super) const MAGMA: Language = Language {
    start: "columns := [",
    middle: "];\ndata := [*",
    row: ["[* ", " *]"],
    end: "\n*];\n",
    truth: ["false", "true"],
    ..GP
};

impl Language {
    pub fn literal(&self, value: &Typed) -> String {
        let number = |n: &Integer| {
            if self.has_long_decimals || n.significant_bits() < 14_000 {
                n.to_string()
            } else {
                format!("{n:#x}")
            }
        };
        match value {
            Typed::Missing => self.missing.into(),
            Typed::Truth(truth) => self.truth[usize::from(*truth)].into(),
            Typed::Integer(n) => number(n),
            Typed::List(all) => {
                format!("[{}]", all.iter().map(number).collect::<Vec<String>>().join(", "))
            }
            Typed::Text(text) => format!(
                "\"{}\"",
                text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")
            ),
        }
    }
}
