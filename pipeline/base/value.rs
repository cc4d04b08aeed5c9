//! One entry of a row, as it travels from the mathematics to the printer. Text is made only there.

use cyclotab_stages::arith::expression::join;
use rug::Integer;
use serde::{Serialize, Serializer};
use std::fmt;

#[derive(Clone, Debug, PartialEq)]
pub enum Value {
    /// The column does not apply to the row.
    Missing,
    /// It applies, and is not determined.
    Open,
    Truth(bool),
    /// An integer of bounded size, which is a number in JSON.
    Word(i128),
    /// One of any size, which is a string there.
    Integer(Integer),
    List(Vec<Integer>),
    /// Invariant factors, largest first. The trivial group has none, and is printed as `1`.
    Group(Vec<Integer>),
    Text(String),
}

impl Value {
    pub fn list<T: Into<Integer>>(entries: impl IntoIterator<Item = T>) -> Self {
        Self::List(entries.into_iter().map(Into::into).collect())
    }

    /// A conductor or a discriminant. It is a word, unless it is too long for that.
    pub fn key(number: Integer) -> Self {
        number.to_i128().map_or(Self::Integer(number), Self::Word)
    }

    /// A value that may not be determined.
    pub fn or_open(value: Option<impl Into<Self>>) -> Self {
        value.map_or(Self::Open, Into::into)
    }

    pub fn as_i64(&self) -> Option<i64> {
        match self {
            Self::Word(n) => i64::try_from(*n).ok(),
            _ => None,
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing | Self::Open => Ok(()),
            Self::Truth(truth) => truth.fmt(f),
            Self::Word(n) => n.fmt(f),
            Self::Integer(n) => n.fmt(f),
            Self::Group(factors) if factors.is_empty() => f.write_str("1"),
            Self::List(entries) | Self::Group(entries) => f.write_str(&join(entries)),
            Self::Text(text) => f.write_str(text),
        }
    }
}

/// As `--format json` has it.
impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Missing => serializer.serialize_none(),
            Self::Truth(truth) => serializer.serialize_bool(*truth),
            Self::Word(n) => serializer.serialize_i128(*n),
            other => serializer.collect_str(other),
        }
    }
}

macro_rules! from {
    ($($kind:ty),* => |$value:ident| $result:expr) => {
        $(impl From<$kind> for Value {
            fn from($value: $kind) -> Self {
                $result
            }
        })*
    };
}
from!(i32, i64, u32, u64, usize => |n| Self::Word(n as i128));
from!(&str => |text| Self::Text(text.into()));
from!(String => |text| Self::Text(text));
from!(bool => |truth| Self::Truth(truth));
from!(Integer => |n| Self::Integer(n));

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(value: Option<T>) -> Self {
        value.map_or(Self::Missing, Into::into)
    }
}

from!(i128 => |n| Value::Word(n));
