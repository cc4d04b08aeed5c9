//! Trying again, with more effort, the rows that are open or rest on an assumption.
//!
//! A shard records the effort that its unsettled rows have had, if that is more than its table's own.
//! It records 0 if they come from an earlier version.

use super::holdings::Stored;
use super::{Block, Description, Inputs, Profile, Shelf, Store, Table, Work, encode};
use anyhow::{Context, Result};
use cyclotab_stages::arith::parallel;
use serde::Deserialize;

/// The multiplications of one CPU second, roughly.
pub const RATE: f64 = 1e9;

/// The section `[search]` of a profile.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct EffortSection {
    /// The least number of multiplications that every unsettled row gets.
    pub effort: u64,
    /// The most that an earlier run on the store gave. It only keeps the summaries of the rows before
    /// that run from being used again.
    earlier_effort: u64,
}

impl EffortSection {
    pub const SECTION: &str = "search";

    pub fn of(profile: &Profile) -> Result<Self> {
        profile.section(Self::SECTION)
    }

    /// Writes the effort of a run into its profile, with that of the store's earlier runs.
    pub fn set(profile: &mut Profile, effort: Option<u64>, store: &Store) -> Result<()> {
        let effort = effort.unwrap_or(Self::of(profile)?.effort);
        let last = Profile::named_or_last(None, store)
            .and_then(|last| Self::of(&last))
            .unwrap_or_default();
        let earlier_effort = last.effort.max(last.earlier_effort);
        let mut section = toml::Table::new();
        if effort > 0 {
            section.insert(
                "effort".into(),
                i64::try_from(effort).context("the effort is past 2^63")?.into(),
            );
        }
        if earlier_effort > effort {
            section.insert("earlier_effort".into(), i64::try_from(earlier_effort)?.into());
        }
        profile.sections.remove(Self::SECTION);
        if !section.is_empty() {
            profile.sections.insert(Self::SECTION.into(), section.into());
        }
        Ok(())
    }
}

/// The rows of a shard that more effort could improve.
#[derive(Clone, Copy, Default)]
pub struct Unsettled {
    pub rows: usize,
    /// The effort that they have had by today's methods.
    pub spent: u64,
}

impl Unsettled {
    pub fn would_gain_from(&self, effort: u64) -> bool {
        self.rows > 0 && effort > self.spent
    }

    /// The CPU seconds of another try, if each row takes all of the effort.
    pub fn cost(&self, effort: u64) -> f64 {
        if self.would_gain_from(effort) { self.rows as f64 * effort as f64 / RATE } else { 0.0 }
    }
}

pub(super) fn unsettled<T: Table>(shard: &Stored) -> Result<Unsettled> {
    if T::EFFORT == 0 {
        return Ok(Unsettled::default());
    }
    let is_current = shard.description.version as usize > T::REVISIONS.len();
    let spent = match shard.description.effort {
        Some(0) => 0,
        _ if !is_current => 0,
        recorded => recorded.unwrap_or(0).max(T::EFFORT),
    };
    Ok(Unsettled {
        rows: shard.parquet.rows()?.iter().filter(|row| T::is_unsettled(row)).count(),
        spent,
    })
}

/// The same rows, with each unsettled one replaced if a new search says all that it does.
pub(super) fn improved<T: Table>(
    rows: Vec<T::Row>,
    effort: u64,
    inputs: &Inputs,
) -> Result<Vec<T::Row>> {
    let improve = |row: &T::Row| {
        if !T::is_unsettled(row) {
            return Ok(row.clone());
        }
        let block = Block::of_place(&T::place(row));
        let again =
            T::compute(&Work { block: &block, inputs, held: &[], effort: effort.max(T::EFFORT) })?;
        Ok(again.into_iter().find(|new| T::follows_from(row, new)).unwrap_or_else(|| row.clone()))
    };
    parallel::try_map(&rows, improve)
}

impl Stored {
    pub(super) fn unsettled(&self, store: &Store) -> Result<Unsettled> {
        let methods = store.listing(&self.description.table).and_then(|listing| listing.methods);
        methods.map_or(Ok(Unsettled::default()), |methods| (methods.unsettled)(self))
    }

    /// Replaces a current shard by one whose unsettled rows have had an effort, and returns its name.
    pub(super) fn improve(&self, store: &Store, effort: u64, inputs: &Inputs) -> Result<String> {
        let listing = store.listing(&self.description.table).context("the table is not listed")?;
        let methods = listing.methods.context("a summary has no searches")?;
        let rows = (methods.improve)(self, effort, inputs)?;
        let mut description = Description::of_region(listing, &self.description.cell, &self.region)
            .with_effort(Some(effort));
        // Every row that a smaller effort left unsettled has just had this one.
        description.is_mixed =
            self.description.differs_from(listing.version, self.description.effort);
        store.put(&description.name(), &encode(&description, &rows)?)?;
        store.move_to(Shelf::Replaced, &self.name)?;
        Ok(description.name())
    }
}
