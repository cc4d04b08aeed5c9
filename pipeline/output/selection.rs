//! The options of the queries and of `export` that choose, count and sort rows, on Polars frames.
//!
//! Each shard is filtered and counted on its own, so a count needs little memory however large the
//! table is. Big integers and fractions are stored as text, and are compared as numbers.

use super::measures::Measure;
use super::{Content, Notation};
use crate::base::{frame, sets};
use anyhow::{Context, Result, bail, ensure};
use polars_core::prelude::*;
use rug::Rational;
use std::cmp::Ordering;

/// The column that `--count-by` adds.
pub(super) const COUNT: &str = "count";

/// Which rows and columns to print.
#[derive(Clone, Debug, Default, clap::Args)]
#[group(skip)]
pub struct Selection {
    /// Keep the rows with COLUMN=VALUE; also !=, <, <=, > and >=. May be repeated. Here and below,
    /// a COLUMN may be a number of a group: exponent, rank, 3-rank, or order(minus) for another column
    #[arg(long = "where", value_name = "COMPARISON", value_parser = Condition::parse)]
    conditions: Vec<Condition>,
    /// Print these columns, in this order
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    pub(super) columns: Vec<String>,
    /// Sort by these columns; -COLUMN puts the largest first
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',', allow_hyphen_values = true)]
    sort: Vec<String>,
    /// Print one row for each value of these columns, with the number of rows that have it
    #[arg(long, value_name = "COLUMNS", value_delimiter = ',')]
    pub(super) count_by: Vec<String>,
}

/// One `--where`.
#[derive(Clone, Debug)]
struct Condition {
    column: String,
    /// The outcomes of comparing an entry with the value that keep its row.
    accepted: &'static [Ordering],
    value: String,
}

/// An integer or a fraction of any size.
fn number(text: &str) -> Option<Rational> {
    let is_plain = text.bytes().all(|b| b.is_ascii_digit() || b == b'-' || b == b'/');
    text.parse().ok().filter(|_| is_plain)
}

/// The same, or a number as a SET writes it, such as `1e30` or `2^64`.
fn given_number(text: &str) -> Option<Rational> {
    number(text).or_else(|| sets::big_number(text).map(Rational::from))
}

impl Condition {
    fn parse(text: &str) -> Result<Self> {
        use Ordering::{Equal, Greater, Less};
        let is_relation = |c: char| "=<>!≤≥≠".contains(c);
        let (column, rest) = text.split_at(text.find(is_relation).unwrap_or(0));
        let value = rest.trim_start_matches(is_relation);
        let accepted: &[Ordering] = match &rest[..rest.len() - value.len()] {
            _ if column.trim().is_empty() => {
                bail!("write it as COLUMN=VALUE, or with !=, <, <=, > or >=, in quotes")
            }
            "=" | "==" => &[Equal],
            "!=" | "<>" | "≠" => &[Less, Greater],
            "<" => &[Less],
            "<=" | "≤" => &[Less, Equal],
            ">" => &[Greater],
            ">=" | "≥" => &[Greater, Equal],
            other => bail!("{other} is no comparison; use =, !=, <, <=, > or >="),
        };
        Ok(Self {
            column: column.trim().into(),
            accepted,
            value: value.trim().trim_matches(['"', '\'']).into(),
        })
    }

    fn is_ordering(&self) -> bool {
        self.accepted.contains(&Ordering::Less) != self.accepted.contains(&Ordering::Greater)
    }

    fn of_integers(&self, entries: &Int64Chunked) -> Result<BooleanChunked> {
        let name = &self.column;
        let text = &self.value;
        let value = given_number(text).filter(Rational::is_integer);
        let value = value.with_context(|| {
            format!("the column {name} holds whole numbers, and {text:?} is not one")
        })?;
        let Some(value) = value.numer().to_i64() else {
            let all = self.accepted.contains(&value.cmp0().reverse());
            return Ok(BooleanChunked::full(name.into(), all, entries.len()));
        };
        let mask = |outcome: &Ordering| match outcome {
            Ordering::Less => entries.lt(value),
            Ordering::Equal => entries.equal(value),
            Ordering::Greater => entries.gt(value),
        };
        self.accepted.iter().map(mask).reduce(|a, b| a | b).context("no outcome is accepted")
    }

    fn of_texts(&self, entries: &StringChunked) -> Result<BooleanChunked> {
        let name = &self.column;
        let text = &self.value;
        let value = given_number(&self.value);
        let holds = |entry: &str| match (&value, number(entry)) {
            (Some(value), Some(entry)) => Ok(self.accepted.contains(&entry.cmp(value))),
            _ if !self.is_ordering() => Ok(self.accepted.contains(&entry.cmp(text))),
            // What is not determined is left empty, and is neither larger nor smaller.
            (Some(_), None) if entry.is_empty() => Ok(false),
            (Some(_), None) => bail!(
                "the column {name} holds {entry:?}, which is no number; compare it by = or !="
            ),
            (None, _) => {
                bail!("{text:?} is not a whole number or a fraction; compare text by = or !=")
            }
        };
        let mask: Vec<bool> = entries.no_null_iter().map(holds).collect::<Result<_>>()?;
        Ok(BooleanChunked::from_slice(name.into(), &mask))
    }

    /// Which rows of a frame satisfy it.
    fn mask(&self, rows: &DataFrame) -> Result<BooleanChunked> {
        let column = rows.column(&self.column)?;
        match column.dtype() {
            DataType::Int64 => self.of_integers(column.i64()?),
            DataType::Boolean => {
                let value =
                    self.value.to_lowercase().parse::<bool>().ok().filter(|_| !self.is_ordering());
                let value = value.with_context(|| {
                    format!("compare the column {} with true or false, by = or !=", self.column)
                })?;
                let wanted = value == self.accepted.contains(&Ordering::Equal);
                Ok(if wanted { column.bool()?.clone() } else { !column.bool()?.clone() })
            }
            _ => self.of_texts(column.str()?),
        }
    }
}

/// What text is sorted by: numbers by value and first, then the rest with its runs of digits by
/// value.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank<'a> {
    Number(Rational),
    /// Each run has its length if it is of digits.
    Text(Vec<(usize, &'a [u8])>),
}

impl<'a> Rank<'a> {
    fn of(text: &'a str) -> Self {
        let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() == b.is_ascii_digit());
        let weighed =
            runs.map(|run| (if run[0].is_ascii_digit() { run.len() } else { usize::MAX }, run));
        number(text).map_or_else(|| Self::Text(weighed.collect()), Self::Number)
    }
}

/// A column that Polars sorts as the given one should be.
fn sortable(column: &Column, by_size: bool) -> Result<Column> {
    let name = column.name().clone();
    if let (Ok(integers), true) = (column.i64(), by_size) {
        return Ok(Column::new(name, integers.no_null_iter().map(i64::abs).collect::<Vec<_>>()));
    }
    let Ok(texts) = column.str() else { return Ok(column.clone()) };
    let ranks: Vec<Rank> = texts.no_null_iter().map(Rank::of).collect();
    let mut ordered: Vec<&Rank> = ranks.iter().collect();
    ordered.sort_unstable();
    let places = ranks.iter().map(|rank| ordered.partition_point(|other| *other < rank) as i64);
    Ok(Column::new(name, places.collect::<Vec<_>>()))
}

/// One row for each value of some columns, with the sum of `count` or else the number of rows.
fn count(rows: &DataFrame, by: &[String]) -> Result<DataFrame> {
    let grouped = rows.group_by(by)?;
    let counts: Vec<i64> = match rows.column(COUNT) {
        Ok(counted) => {
            let counted: Vec<i64> = counted.i64()?.no_null_iter().collect();
            let sum = |group: GroupsIndicator| {
                frame::members(&group).into_iter().map(|i| counted[i]).sum()
            };
            grouped.get_groups().iter().map(sum).collect()
        }
        Err(_) => grouped.get_groups().iter().map(|group| group.len() as i64).collect(),
    };
    Ok(DataFrame::new_infer_height(
        [grouped.keys(), vec![Column::new(COUNT.into(), counts)]].concat(),
    )?)
}

/// The rows of a stored table with a further column for each measure, which is empty where the group is open.
pub fn with_measures(
    mut rows: DataFrame,
    measures: &[Measure],
    notation: &Notation,
) -> Result<DataFrame> {
    for measure in measures {
        // An empty list is the trivial group, and an empty text is not determined.
        let is_list = notation.content(&measure.column) == Some(Content::List);
        let entry = |text: Option<&str>| match text.filter(|text| is_list || !text.is_empty()) {
            Some(text) => Ok(measure.of(text)?.to_string()),
            None => Ok(String::new()),
        };
        let groups = rows.column(&measure.column)?.str();
        let groups =
            groups.ok().with_context(|| format!("the column {} holds no group", measure.column))?;
        let entries: Vec<String> = groups.iter().map(entry).collect::<Result<_>>()?;
        rows.with_column(Column::new(measure.name.as_str().into(), entries))?;
    }
    Ok(rows)
}

impl Selection {
    /// The columns of `--sort`, each with whether it is descending.
    fn sort_keys(&self) -> Vec<(&str, bool)> {
        self.sort
            .iter()
            .map(|key| (key.trim().trim_start_matches(['-', '+']), key.trim().starts_with('-')))
            .collect()
    }

    pub(super) fn is_sorted(&self) -> bool {
        !self.sort.is_empty()
    }

    pub(super) fn has_conditions(&self) -> bool {
        !self.conditions.is_empty()
    }

    /// The columns by which rows are chosen, counted or sorted.
    pub(super) fn deciding_columns(&self) -> Vec<&str> {
        let mut names: Vec<&str> =
            self.conditions.iter().map(|condition| condition.column.as_str()).collect();
        names.extend(self.count_by.iter().map(String::as_str));
        names.extend(self.sort_keys().into_iter().map(|(name, _)| name));
        names
    }

    /// The numbers of groups that it names, beside the columns that are known.
    pub fn measures(&self, known: &[String]) -> Vec<Measure> {
        let mut names = self.deciding_columns();
        names.extend(self.columns.iter().map(String::as_str));
        names.sort_unstable();
        names.dedup();
        names.retain(|name| known.iter().all(|known| known != name));
        names
            .into_iter()
            .filter_map(Measure::parse)
            .filter(|measure| known.contains(&measure.column))
            .collect()
    }

    /// Whether it prints just the columns of the table.
    pub fn keeps_columns(&self) -> bool {
        self.columns.is_empty() && self.count_by.is_empty()
    }

    /// The same without its choice of columns.
    pub(super) fn with_all_columns(&self) -> Self {
        Self { columns: Vec::new(), ..self.clone() }
    }

    /// Refuses an unknown or repeated column, and returns those that must be read. `keys` are the
    /// columns that the table is sorted by.
    pub fn columns_to_read(&self, known: &[String], keys: &[&str]) -> Result<Vec<String>> {
        let check = |name: &str, among: &[String]| -> Result<()> {
            ensure!(
                among.iter().any(|known| known == name),
                "there is no column {name:?}; the columns are: {}",
                among.join(", ")
            );
            Ok(())
        };
        let mut needed: Vec<&str> =
            self.conditions.iter().map(|condition| condition.column.as_str()).collect();
        needed.extend(self.count_by.iter().map(String::as_str));
        needed.iter().try_for_each(|name| check(name, known))?;
        let counted = [&self.count_by[..], &[COUNT.into()]].concat();
        let mut shown: Vec<&str> = self.sort_keys().into_iter().map(|(name, _)| name).collect();
        shown.extend(self.columns.iter().map(String::as_str));
        shown.iter().try_for_each(|name| {
            check(name, if self.count_by.is_empty() { known } else { &counted })
        })?;
        for list in [&self.columns, &self.count_by] {
            if let Some(at) = (0..list.len()).find(|&at| list[..at].contains(&list[at])) {
                bail!("the column {} is named twice", list[at]);
            }
        }
        if self.count_by.is_empty() {
            needed.extend(shown.into_iter().chain(keys.iter().copied()));
        }
        let is_all = self.count_by.is_empty() && self.columns.is_empty();
        Ok(known.iter().filter(|name| is_all || needed.contains(&name.as_str())).cloned().collect())
    }

    /// The rows that satisfy every condition.
    pub(super) fn filter(&self, mut rows: DataFrame) -> Result<DataFrame> {
        for condition in &self.conditions {
            rows = rows.filter(&condition.mask(&rows)?)?;
        }
        Ok(rows)
    }

    /// What is kept of one shard: those rows, or their counts.
    pub fn reduce(&self, rows: DataFrame) -> Result<DataFrame> {
        let rows = self.filter(rows)?;
        if self.count_by.is_empty() { Ok(rows) } else { count(&rows, &self.count_by) }
    }

    /// Puts together what was kept of some shards.
    pub fn combine(&self, parts: impl IntoIterator<Item = DataFrame>) -> Result<Option<DataFrame>> {
        let mut parts = parts.into_iter();
        let Some(mut all) = parts.next() else { return Ok(None) };
        for part in parts {
            all.vstack_mut_owned(part)?;
        }
        Ok(Some(if self.count_by.is_empty() {
            all
        } else {
            count(all.rechunk_mut(), &self.count_by)?
        }))
    }

    /// Sorts as asked, and then by the size of the `keys`, or of the columns counted by.
    pub fn arrange(&self, mut rows: DataFrame, keys: &[&str]) -> Result<DataFrame> {
        rows.rechunk_mut();
        let mut by = Vec::new();
        let mut descending = Vec::new();
        for (name, is_descending) in self.sort_keys() {
            by.push(sortable(rows.column(name)?, false)?);
            descending.push(is_descending);
        }
        let counted: Vec<&str> = self.count_by.iter().map(String::as_str).collect();
        for name in if counted.is_empty() { keys } else { &counted } {
            if let Ok(column) = rows.column(name) {
                by.push(sortable(column, keys.contains(name))?);
                descending.push(false);
            }
        }
        if !self.columns.is_empty() {
            rows = rows.select(&self.columns)?;
        }
        if by.is_empty() || rows.height() < 2 {
            return Ok(rows);
        }
        let names: Vec<String> = (0..by.len()).map(|i| i.to_string()).collect();
        let by = by
            .into_iter()
            .zip(&names)
            .map(|(column, name)| column.with_name(name.into()))
            .collect();
        let options = SortMultipleOptions::new()
            .with_order_descending_multi(descending)
            .with_maintain_order(true);
        let order = DataFrame::new_infer_height(by)?
            .with_row_index("row".into(), None)?
            .sort(&names, options)?;
        Ok(rows.take(order.column("row")?.idx()?)?)
    }
}
