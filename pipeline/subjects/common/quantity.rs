//! What a subject tells `diff --against` of the values that a user's table can state.

use super::options::Spending;
use crate::input::numbers::Decimal;
use anyhow::Result;
use cyclotab_stages::Hypotheses;
use cyclotab_stages::characters::LARGE_CONDUCTOR_LIMIT;
use rug::Integer;
use std::fmt;

/// What a row is about.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Name {
    /// Q(ζₙ), or its real subfield; also the prime n itself.
    Cyclotomic(u64),
    /// A quadratic field, by its discriminant.
    Imaginary(i64),
    Real(u64),
    /// A quadratic field with |D| ≥ 2⁶⁰. That D is fundamental has not been checked yet.
    LargeQuadratic(Integer),
    /// A quadratic order that is not the ring of all integers, by its discriminant.
    Order(i64),
    /// Any other way to name a field.
    Field(String),
    /// A Conrey label.
    Character(String),
}

/// The kinds of [`Name`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Of {
    Cyclotomic,
    Imaginary,
    Real,
    Field,
    Character,
}

impl Name {
    /// The quadratic field of a discriminant.
    pub fn quadratic(d: Integer) -> Self {
        match d.to_i64().filter(|d| d.unsigned_abs() < LARGE_CONDUCTOR_LIMIT) {
            Some(short @ ..0) => Self::Imaginary(short),
            Some(short) => Self::Real(short as u64),
            None => Self::LargeQuadratic(d),
        }
    }

    /// The discriminant, if the field is named by one.
    pub fn discriminant(&self) -> Option<Integer> {
        match self {
            Self::Imaginary(d) => Some((*d).into()),
            Self::Real(d) => Some((*d).into()),
            Self::LargeQuadratic(d) => Some(d.clone()),
            _ => None,
        }
    }

    pub fn kind(&self) -> Of {
        match self {
            Self::Cyclotomic(_) => Of::Cyclotomic,
            Self::Imaginary(_) => Of::Imaginary,
            Self::Real(_) => Of::Real,
            Self::LargeQuadratic(d) if *d < 0 => Of::Imaginary,
            Self::LargeQuadratic(_) => Of::Real,
            Self::Order(..0) => Of::Imaginary,
            Self::Order(_) => Of::Real,
            Self::Field(_) => Of::Field,
            Self::Character(_) => Of::Character,
        }
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Cyclotomic(n) => write!(f, "conductor {n}"),
            Self::Imaginary(d) => write!(f, "D = {d}"),
            Self::Real(d) => write!(f, "D = {d}"),
            Self::LargeQuadratic(d) => write!(f, "D = {d}"),
            Self::Order(d) => write!(f, "the order of discriminant {d}"),
            Self::Field(name) => write!(f, "the field of {name}"),
            Self::Character(label) => write!(f, "{label}"),
        }
    }
}

/// The keys of one cell.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Case {
    pub name: Name,
    /// 0 for a quantity that has no prime.
    pub p: u64,
    /// From the columns `twist`, `prime` and `max_order`, where the table has them.
    pub twist: i64,
    pub ideal: String,
    pub max_order: Option<u64>,
}

impl Case {
    /// The conductor in the name, or the size of its discriminant; 0 if it has none below 2⁶⁰.
    pub fn size(&self) -> u64 {
        match self.name {
            Name::Cyclotomic(n) | Name::Real(n) => n,
            Name::Imaginary(d) => d.unsigned_abs(),
            Name::LargeQuadratic(_) | Name::Order(_) | Name::Field(_) | Name::Character(_) => 0,
        }
    }
}

/// What the cells of a quantity hold, and so what its [`Answer`] lists.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// A number. The answer has several if the table leaves a choice, as of a prime above p.
    Number,
    /// Some members of a set, which is the answer.
    Members,
    /// A finite abelian group. The answer is its invariant factors, largest first.
    Group,
    /// Yes or no, answered by 1 or 0. A table may also list just the cases with yes.
    Flag,
    /// A positive real number. The answer is its first [`DECIMAL_DIGITS`] digits, and the power of 10 of the last.
    Decimal,
    /// A unit of a real quadratic field. The answer is the a, b and m of (a + b√m)/2.
    Unit,
}

/// The significant digits to which a real number is computed. A cell that has more is not covered.
pub const DECIMAL_DIGITS: u32 = 110;

/// Our value for a cell.
pub struct Answer {
    pub values: Vec<Integer>,
    pub rests_on: Hypotheses,
}

impl Answer {
    pub fn proved<T: Into<Integer>>(values: impl IntoIterator<Item = T>) -> Self {
        Self { values: values.into_iter().map(Into::into).collect(), rests_on: Hypotheses::NONE }
    }

    pub fn decimal(text: &str) -> Result<Self> {
        let Decimal { digits, exponent } = Decimal::read(text).map_err(anyhow::Error::msg)?;
        Ok(Self::proved([digits, exponent.into()]))
    }

    pub fn assuming(self, rests_on: Hypotheses) -> Self {
        Self { rests_on, ..self }
    }
}

/// Answers the cases that it was made for.
pub type Solver = Box<dyn Fn(&Case) -> Result<Answer> + Sync>;

/// The answer that is one small number, and is proved.
pub fn just(value: u64) -> Result<Answer> {
    Ok(Answer::proved([value]))
}

/// Something that a table can state.
pub struct Quantity {
    /// Its names for `--table` and `--map`, between spaces; the first is shown.
    pub names: &'static str,
    /// Its name in the column `cell`, and in a sentence.
    pub symbol: &'static str,
    pub meaning: &'static str,
    pub of: &'static [Of],
    pub has_prime: bool,
    /// Whether its solver takes a [`Name::LargeQuadratic`].
    pub takes_large: bool,
    /// Whether it takes a [`Name::Order`].
    pub takes_orders: bool,
    pub shape: Shape,
    /// The headers that mean it, in lower case and without spaces or brackets.
    pub headers: &'static str,
    /// The headers that may mean it beside a conductor, if it `fits` the values of the column.
    pub loose_headers: &'static str,
    pub fits: fn(&[Integer]) -> bool,
    /// It is shown the cases that it may take together, since that can be cheaper, and must answer others
    /// too. Each case runs within the budget; the options are for a search that plans by them.
    pub solver: fn(&[&Case], Spending) -> Result<Solver>,
    /// Asked before a printed number is said to differ from ours: why it could still be right.
    pub doubt: fn(&Case, printed: &Integer, ours: &Integer) -> Result<Option<String>>,
}

impl Quantity {
    /// What most quantities have in common.
    pub const PLAIN: Self = Self {
        names: "",
        symbol: "",
        meaning: "",
        of: &[],
        has_prime: false,
        takes_large: false,
        takes_orders: false,
        shape: Shape::Number,
        headers: "",
        loose_headers: "",
        fits: |_| true,
        solver: |_, _| anyhow::bail!("this quantity has no solver"),
        doubt: |_, _, _| Ok(None),
    };

    pub fn name(&self) -> &'static str {
        self.names.split(' ').next().unwrap_or_default()
    }
}

impl PartialEq for Quantity {
    fn eq(&self, other: &Self) -> bool {
        self.names == other.names
    }
}
