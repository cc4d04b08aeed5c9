//! What a user can say about a table whose headers do not say it.

use super::map::{Mapping, mapping, quantity, quantity_names};
use crate::subjects::common::Spending;
use crate::subjects::common::quantity::Quantity;
use anyhow::{Context, Result};

/// A sequence whose n-th member the key n stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Sequence {
    /// 2, 3, 5, 7, …, as in OEIS A000927
    Primes,
    /// 3, 5, 7, 11, …
    OddPrimes,
    /// The radicands 1, 2, 3, 5, …, as in OEIS A000924
    Squarefree,
    /// The fundamental discriminants −3, −4, −7, …, or 5, 8, 12, … for real fields
    Discriminants,
    /// 37, 59, 67, 101, …, as in OEIS A000928
    IrregularPrimes,
}

/// The value of `--table`.
#[derive(Clone, Copy)]
pub struct Kind {
    pub quantity: &'static Quantity,
    /// The sequence that the name itself implies.
    sequence: Option<Sequence>,
}

/// How the cases of a table are arranged.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Arrangement {
    /// One case in each row
    #[default]
    Rows,
    /// One case in each column, with the headers at the left
    Across,
    /// One key down the side and one along the top; for --map these are the columns 1 and 2, and the values 3
    Grid,
}

pub fn kind(text: &str) -> Result<Kind> {
    let name = text.replace('-', "_");
    // `irregular_primes` is a kind of its own, whose keys are the primes themselves.
    let by_prime =
        name.strip_suffix("_primes").and_then(quantity).filter(|_| quantity(&name).is_none());
    let found = quantity(&name)
        .or(by_prime)
        .with_context(|| format!("the kinds are h_minus_primes, {}", quantity_names()))?;
    Ok(Kind { quantity: found, sequence: by_prime.map(|_| Sequence::Primes) })
}

/// How to read a table.
#[derive(Clone, Default, clap::Args)]
#[group(id = "reading")]
pub struct Options {
    /// What the table holds, if its headers do not say, such as h_minus or real_class_numbers
    #[arg(long, value_name = "KIND", requires = "against", value_parser = kind)]
    pub table: Option<Kind>,
    /// The key n stands for the n-th member of this sequence, as in many b-files
    #[arg(long, value_enum, value_name = "SEQUENCE", requires = "against")]
    pub position: Option<Sequence>,
    /// What columns hold, by header or by number, such as 1=radicand,count=h,3=ignore
    #[arg(long, value_name = "COLUMN=MEANING", value_delimiter = ',', requires = "against", value_parser = mapping)]
    pub map: Vec<Mapping>,
    /// How the cases are arranged
    #[arg(long, value_enum, requires = "against")]
    pub layout: Option<Arrangement>,
    /// In a file with several tables, compare only the one that starts on this line
    #[arg(long, value_name = "LINE", requires = "against")]
    pub at: Option<String>,
    /// Add this to each key, such as -1 for a sequence whose first member has the number 2
    #[arg(
        long,
        value_name = "NUMBER",
        default_value_t = 0,
        hide_default_value = true,
        requires = "against",
        allow_hyphen_values = true
    )]
    pub shift: i32,
    /// List the differences even if the table would agree under another reading
    #[arg(long, requires = "against")]
    pub as_given: bool,
    #[command(flatten)]
    pub spending: Spending,
}

impl std::fmt::Debug for Options {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Options").finish_non_exhaustive()
    }
}

/// The word for a value of an option.
pub(super) fn spelled(value: &impl clap::ValueEnum) -> String {
    value.to_possible_value().map_or(String::new(), |name| name.get_name().into())
}

impl Options {
    pub(super) fn allows(&self, arrangement: Arrangement) -> bool {
        self.layout.is_none_or(|given| given == arrangement)
    }

    pub(super) fn quantity(&self) -> Option<&'static Quantity> {
        self.table.map(|kind| kind.quantity)
    }

    pub(super) fn sequence(&self) -> Option<Sequence> {
        self.position.or(self.table.and_then(|kind| kind.sequence))
    }

    /// The options with what the number of an OEIS sequence adds, if the file or its name has one
    /// that we know.
    pub(super) fn for_file(&self, name: &str, start: &str) -> Self {
        let known = [
            ("000927", "h_minus", Sequence::Primes),
            ("000924", "quadratic_class_numbers", Sequence::Squarefree),
        ];
        let is_named = |number: &str| {
            name.contains(&format!("b{number}")) || start.contains(&format!("A{number}"))
        };
        let is_numbered = start
            .lines()
            .find(|line| !line.is_empty() && !line.starts_with('#'))
            .is_some_and(|line| line.starts_with("1 "));
        let named = known.iter().find(|(number, table, _)| {
            is_named(number) && is_numbered && self.quantity() == quantity(table)
        });
        Self { position: self.position.or(named.map(|&(.., sequence)| sequence)), ..self.clone() }
    }
}
