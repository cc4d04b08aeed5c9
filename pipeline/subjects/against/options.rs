//! What a user can say about a table whose headers do not say it.

use super::header::{Key, QUANTITIES, Role, normal};
use super::quadratic::Style;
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

/// One entry of `--map`.
#[derive(Clone)]
pub struct Mapping {
    /// A header in normal form, or a number from 1.
    column: String,
    pub(super) role: Role,
}

impl Mapping {
    pub(super) fn applies_to(&self, index: usize, header: &str) -> bool {
        self.column
            .parse()
            .map_or_else(|_| self.column == normal(header), |number: usize| number == index + 1)
    }

    pub(super) fn is_by_number(&self) -> bool {
        self.column.parse::<usize>().is_ok()
    }

    pub(super) fn column(&self) -> &str {
        &self.column
    }
}

fn quantity(name: &str) -> Option<&'static Quantity> {
    QUANTITIES.iter().copied().find(|quantity| quantity.names.split(' ').any(|known| known == name))
}

fn quantity_names() -> String {
    QUANTITIES.iter().map(|quantity| quantity.name()).collect::<Vec<_>>().join(", ")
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

pub fn mapping(text: &str) -> Result<Mapping> {
    let keys = [
        ("conductor", Key::Conductor),
        ("p", Key::Prime),
        ("discriminant", Key::Quadratic(Style::DISCRIMINANT.imaginary_if_positive())),
        ("radicand", Key::Quadratic(Style::RADICAND.imaginary_if_positive())),
        ("real_discriminant", Key::Quadratic(Style::DISCRIMINANT.real())),
        ("real_radicand", Key::Quadratic(Style::RADICAND.real())),
        ("field", Key::Field),
        ("character", Key::Character),
    ];
    let (column, name) = text
        .rsplit_once('=')
        .context("write it as COLUMN=MEANING, such as 1=conductor or hh=h_minus")?;
    let name = name.trim().replace('-', "_");
    let key = keys.iter().find(|(known, _)| *known == name).map(|&(_, key)| Role::Key(key));
    let role = match &name[..] {
        "ignore" => Some(Role::Other),
        "h" | "class_number" | "lambda" | "nu" | "factors" if key.is_none() => {
            Some(super::header::role(&name))
        }
        _ => key.or(quantity(&name).map(Role::of)),
    };
    let role = role.with_context(|| {
        format!(
            "a column can be ignore, {}, factors, {}",
            keys.map(|(name, _)| name).join(", "),
            quantity_names()
        )
    })?;
    Ok(Mapping { column: normal(column), role })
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

impl Options {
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
