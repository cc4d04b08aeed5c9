//! The checks that every table gets, whatever its columns: the keys of a shard against the range
//! that it claims, and its rows against a new computation.

use super::holdings::Stored;
use super::rows::of_block;
use super::{Block, Inputs, Table, ranges_of};
use anyhow::Result;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::fmt;

/// The number of characters of a value that a message shows.
const SHOWN: usize = 60;

/// The rows that a check looked at, and a message for each that is false.
#[derive(Default)]
pub struct Tally {
    pub cases: usize,
    pub failures: Vec<String>,
    /// The rows of an earlier search that follow from today's, but cannot be made again.
    pub weaker: usize,
}

impl Tally {
    pub fn new(cases: usize, failures: Vec<String>) -> Self {
        Self { cases, failures, weaker: 0 }
    }
}

fn shortened(value: &serde_json::Value) -> String {
    let text = value.to_string();
    if text.chars().count() > SHOWN {
        text.chars().take(SHOWN).chain(['…']).collect()
    } else {
        text
    }
}

/// A row without its type, so that the checks are compiled once for all tables.
pub(super) struct Entry {
    /// Its columns, in JSON.
    text: String,
    /// Empty if the row has none.
    place: Vec<u64>,
}

impl Entry {
    /// A row with no place, as those of a summary are.
    pub(super) fn new(row: &impl Serialize) -> Self {
        Self { text: serde_json::to_string(row).unwrap_or_default(), place: Vec::new() }
    }

    fn of_table<T: Table>(rows: &[T::Row]) -> Vec<Self> {
        let mut entries = Vec::new();
        for row in rows {
            let place = crate::base::catching(|| T::place(row)).unwrap_or_default();
            entries.push(Self { place, ..Self::new(row) });
        }
        entries
    }

    fn columns(&self) -> serde_json::Map<String, serde_json::Value> {
        match serde_json::from_str(&self.text) {
            Ok(serde_json::Value::Object(columns)) => columns,
            other => serde_json::Map::from_iter([("value".into(), other.unwrap_or_default())]),
        }
    }

    /// What a right row has where this one has something else.
    fn corrections(&self, right: &Self) -> String {
        let mut columns = right.columns();
        let stored = self.columns();
        columns.retain(|name, value| stored.get(name) != Some(value));
        listed(&columns)
    }
}

fn listed(columns: &serde_json::Map<String, serde_json::Value>) -> String {
    let pairs = columns.iter().map(|(name, value)| format!("{name} = {}", shortened(value)));
    pairs.collect::<Vec<String>>().join(", ")
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "({})", listed(&self.columns()))
    }
}

/// Every row lies in the region of its shard and comes once, and no key that must have one lacks it.
pub(super) fn keys<T: Table>(shard: &Stored) -> Result<Tally> {
    Ok(check_keys(shard, &Entry::of_table::<T>(&shard.parquet.rows()?), T::keys))
}

fn check_keys(
    shard: &Stored,
    rows: &[Entry],
    keys_of: fn(&Block) -> Option<Vec<Vec<u64>>>,
) -> Tally {
    let mut failures = Vec::new();
    let blocks = shard.region.blocks();
    let cell = ranges_of(&shard.description.cell).unwrap_or_default();
    let is_inside = |(whole, side): (&std::ops::Range<u64>, &std::ops::Range<u64>)| {
        whole.start <= side.start && side.end <= whole.end
    };
    if !blocks.iter().all(|block| cell.iter().zip(&block.0).all(is_inside)) {
        failures.push("it claims a range outside its cell".to_string());
    }
    let expected: Option<Vec<Vec<Vec<u64>>>> = blocks.iter().map(keys_of).collect();
    let mut expected: Option<BTreeSet<Vec<u64>>> =
        expected.map(|keys| keys.into_iter().flatten().collect());
    let mut seen = HashSet::new();
    for row in rows {
        let fault = if row.place.is_empty() || !shard.region.contains(&row.place) {
            "lies outside the range of the shard"
        } else if !seen.insert(&row.text) {
            "is repeated"
        } else if expected.as_mut().is_some_and(|keys| !keys.remove(&row.place)) {
            "has the key of another row, or one that the table has not"
        } else {
            continue;
        };
        failures.push(format!("the row {row} {fault}"));
    }
    for key in expected.into_iter().flatten() {
        failures.push(format!("the row with the key {key:?} is missing"));
    }
    Tally::new(rows.len(), failures)
}

/// The messages for the stored rows that a new computation does not give, and the other way round.
/// Rows with one place are set against each other; `is_excused` gets the index of each.
pub(super) fn compare(
    stored: &[Entry],
    fresh: &[Entry],
    is_excused: &mut dyn FnMut(usize, usize) -> Result<bool>,
) -> Result<Tally> {
    let mut left: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (index, row) in fresh.iter().enumerate() {
        left.entry(&row.text).or_default().push(index);
    }
    let mut unmatched = Vec::new();
    for (index, row) in stored.iter().enumerate() {
        if left.get_mut(row.text.as_str()).and_then(Vec::pop).is_none() {
            unmatched.push(index);
        }
    }
    let mut lacking: BTreeMap<&[u64], Vec<usize>> = BTreeMap::new();
    for index in left.into_values().flatten() {
        lacking.entry(&fresh[index].place).or_default().push(index);
    }
    let mut failures = Vec::new();
    for index in unmatched {
        let row = &stored[index];
        match lacking.get_mut(row.place.as_slice()).and_then(Vec::pop) {
            Some(right) if is_excused(index, right)? => {}
            Some(right) => failures
                .push(format!("the row {row} should have {}", row.corrections(&fresh[right]))),
            None => failures.push(format!("the row {row} should not be there")),
        }
    }
    for index in lacking.into_values().flatten() {
        failures.push(format!("the row {} is missing", fresh[index]));
    }
    Ok(Tally::new(stored.len(), failures))
}

/// Computes the whole shard again, from the stored rows of the tables that it reads.
pub(super) fn recomputed<T: Table>(shard: &Stored, inputs: &Inputs) -> Result<Tally> {
    let effort = shard.description.effort;
    let mut fresh = Vec::new();
    for block in shard.region.blocks() {
        fresh.extend(of_block::<T>(&block, &fresh, effort, inputs)?);
        T::arrange(&mut fresh);
    }
    let is_mixed = shard.description.differs_from(1 + T::REVISIONS.len() as u32, effort);
    let stored: Vec<T::Row> = shard.parquet.rows()?;
    let mut weaker = 0;
    let mut is_excused = |row: usize, right: usize| {
        let row = &stored[row];
        // A row that was settled before the shard got its last effort is as a smaller one made it.
        if effort.is_some() && T::effort_of(row) <= effort {
            let place = Block::of_place(&T::place(row));
            if of_block::<T>(&place, &[], T::effort_of(row), inputs)?.contains(row) {
                return Ok(true);
            }
        }
        let follows = is_mixed && T::follows_from(row, &fresh[right]);
        if follows {
            weaker += 1;
        }
        Ok(follows)
    };
    let tally =
        compare(&Entry::of_table::<T>(&stored), &Entry::of_table::<T>(&fresh), &mut is_excused)?;
    Ok(Tally { weaker, ..tally })
}
