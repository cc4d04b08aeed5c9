//! The frame of `cyclotab verify`: the checks that every table gets, and those that a subject adds.

use super::holdings::{Holdings, Stored};
use super::recheck::{self, Entry, Tally};
use super::{Inputs, Listing, Plan, ShardFile, Shelf, Store, Table, cell_of};
use crate::base::catching;
use crate::base::progress::{self, say};
use anyhow::{Result, anyhow, ensure};
use serde::Serialize;
use std::collections::BTreeSet;

/// The most false rows that a check names. It counts them all.
const MOST_NAMED: usize = 50;

/// How much of a table a check has covered.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    Full,
    Sample,
    /// It names what no check can cover.
    Nothing,
}

impl Extent {
    pub fn word(self) -> &'static str {
        match self {
            Self::Full => "in full",
            Self::Sample => "sampled",
            Self::Nothing => "not checked",
        }
    }
}

/// One check that has been run.
pub struct Finding {
    pub table: String,
    pub check: String,
    pub extent: Extent,
    pub cases: usize,
    pub failures: Vec<String>,
}

/// How far the checks go that do not always cover everything.
#[derive(Clone, Copy)]
pub struct Depth {
    /// How many rows of a table go to its slow reference.
    pub sample: usize,
    /// The estimated CPU seconds for computing each table again.
    pub seconds: f64,
    pub seed: u64,
}

/// The checks of one store so far.
pub struct Audit<'a> {
    store: &'a Store,
    depth: Depth,
    random: fastrand::Rng,
    /// If it is set, the other tables are only read.
    pub only: Option<&'a str>,
    pub findings: Vec<Finding>,
    /// How much of each table has been computed again.
    coverage: Vec<(String, Extent)>,
    /// The number of shards that the last profile has and the store lacks.
    absent: usize,
}

/// Runs a check of stored data, which may be anything, so that a panic is a failure too.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catching(work).unwrap_or_else(|cause| Err(anyhow!("it cannot be worked with: {cause}")))
}

impl<'a> Audit<'a> {
    pub fn new(store: &'a Store, depth: Depth) -> Self {
        Self {
            store,
            depth,
            random: fastrand::Rng::with_seed(depth.seed),
            only: None,
            findings: Vec::new(),
            coverage: Vec::new(),
            absent: 0,
        }
    }

    /// Whether every check has passed.
    pub fn passes(&self) -> bool {
        self.findings.iter().all(|finding| finding.failures.is_empty())
    }

    fn skips(&self, table: &str) -> bool {
        self.only.is_some_and(|only| only != table)
    }

    fn record(&mut self, table: &str, check: &str, extent: Extent, tally: Tally) {
        let Tally { cases, failures, .. } = tally;
        for failure in failures.iter().take(MOST_NAMED) {
            say(format!("FAILED {check}: {failure}"));
        }
        if failures.len() > MOST_NAMED {
            say(format!("FAILED {check}: and {} more", failures.len() - MOST_NAMED));
        }
        self.findings.push(Finding {
            table: table.into(),
            check: check.into(),
            extent,
            cases,
            failures,
        });
    }

    /// Records the check that covers every column of a table, as far as it goes.
    fn record_table(&mut self, table: &str, check: &str, extent: Extent, tally: Tally) {
        self.coverage.push((table.into(), extent));
        self.record(table, check, extent, tally);
    }

    /// Records a check that sets several tables against each other.
    pub fn record_between_tables(&mut self, check: &str, cases: usize, failures: Vec<String>) {
        self.record("", check, Extent::Full, Tally::new(cases, failures));
    }

    /// What has gone unchecked, as clauses for the last line of the output.
    pub fn gaps(&self) -> Vec<String> {
        let mut gaps = Vec::new();
        let kinds = [
            (Extent::Nothing, "not checked by computing again"),
            (Extent::Sample, "checked only in part"),
        ];
        for (extent, words) in kinds {
            let tables = self.coverage.iter().filter(|(_, covered)| *covered == extent);
            let names: Vec<&str> = tables.map(|(table, _)| &table[..]).collect();
            if !names.is_empty() {
                gaps.push(format!("{words}: {}", names.join(", ")));
            }
        }
        if self.absent > 0 {
            gaps.push(format!("{} shards are missing, and so not checked", self.absent));
        }
        gaps
    }

    /// The rows of every intact shard of a table. Those that [`Self::tables`] names as unreadable or
    /// out of place are left out, since a check of them might not end.
    pub fn read<T: Table>(&self) -> Result<Vec<T::Row>> {
        let mut rows = Vec::new();
        for cell in self.store.cells(Shelf::Current, T::NAME)? {
            let current = Holdings::read(self.store, Shelf::Current, &cell).unwrap_or_default();
            for shard in &current.usable {
                let is_inside =
                    |row: &T::Row| catching(|| shard.region.contains(&T::place(row))) == Ok(true);
                rows.extend(shard.parquet.rows().into_iter().flatten().filter(is_inside));
            }
            for shard in &current.others {
                rows.extend(shard.parquet.rows().into_iter().flatten());
            }
        }
        Ok(rows)
    }

    fn apply<T: Table, R: Sync + Serialize>(
        &mut self,
        name: &str,
        extent: Extent,
        rows: &[R],
        test: impl Fn(&R) -> Result<()> + Sync,
    ) -> Result<()> {
        if self.skips(T::NAME) {
            return Ok(());
        }
        let failure = |row: &R| {
            Ok(guarded(|| test(row)).err().map(|error| format!("{}: {error}", Entry::new(row))))
        };
        let failures = progress::map(name, rows, |_| 1.0, failure)?.into_iter().flatten().collect();
        self.record(T::NAME, name, extent, Tally::new(rows.len(), failures));
        Ok(())
    }

    /// Applies a test to every one of some things that come from a table.
    pub fn check<T: Table, R: Sync + Serialize>(
        &mut self,
        name: &str,
        rows: &[R],
        test: impl Fn(&R) -> Result<()> + Sync,
    ) -> Result<()> {
        self.apply::<T, R>(name, Extent::Full, rows, test)
    }

    /// Applies a test to a sample of the rows of a table that are small enough for it.
    pub fn check_sample<T: Table>(
        &mut self,
        name: &str,
        is_small: impl Fn(&T::Row) -> bool,
        test: impl Fn(&T::Row) -> Result<()> + Sync,
    ) -> Result<()> {
        let mut rows = self.read::<T>()?;
        let count = rows.len();
        rows.retain(is_small);
        self.random.shuffle(&mut rows);
        rows.truncate(self.depth.sample);
        let extent = if rows.len() == count { Extent::Full } else { Extent::Sample };
        self.apply::<T, T::Row>(name, extent, &rows, test)
    }

    /// Recomputes such a sample by the slow reference.
    pub fn sample<T: Table>(
        &mut self,
        is_small: impl Fn(&T::Row) -> bool,
        agrees: impl Fn(&T::Row) -> Result<bool> + Sync,
    ) -> Result<()> {
        self.check_sample::<T>(&format!("sample of {}", T::NAME), is_small, |row| {
            ensure!(agrees(row)?, "the slow reference disagrees");
            Ok(())
        })
    }

    /// Says what no check of a table can cover, and in how many rows.
    pub fn cannot_check<T: Table>(
        &mut self,
        what: &str,
        concerns: impl Fn(&T::Row) -> bool,
    ) -> Result<()> {
        let cases = self.read::<T>()?.into_iter().filter(concerns).count();
        if cases > 0 && !self.skips(T::NAME) {
            self.record(T::NAME, what, Extent::Nothing, Tally::new(cases, Vec::new()));
        }
        Ok(())
    }

    /// Checks the checksum of every current shard, and notes what the plan has and the store lacks.
    pub fn checksums(&mut self, plan: Option<&Plan>) -> Result<()> {
        let mut names = Vec::new();
        let mut failures = Vec::new();
        for table in self.store.tables(Shelf::Current)? {
            names.extend(self.store.shards(Shelf::Current, &table)?);
        }
        for name in &names {
            if let ShardFile::Damaged(reason) = self.store.find(Shelf::Current, name)? {
                failures.push(format!("shard {name} is damaged: {reason}"));
            }
        }
        let cells: BTreeSet<&str> = names.iter().map(|name| cell_of(name)).collect();
        let planned = plan.iter().flat_map(|plan| &plan.shards);
        let absent: Vec<&str> = planned
            .filter(|shard| !cells.contains(shard.cell()))
            .map(|shard| &shard.name[..])
            .collect();
        self.absent = absent.len();
        if let Some(first) = absent.first() {
            let count = absent.len();
            say(format!(
                "note: {count} shards of the last profile are missing and so not checked, such as \
                 {first}"
            ));
        }
        self.record("", "checksums", Extent::Full, Tally::new(names.len(), failures));
        Ok(())
    }

    /// Applies a check to some shards. One that it cannot be applied to is a failure.
    fn of_shards(
        name: &str,
        shards: &[&Stored],
        check: impl Fn(&Stored) -> Result<Tally> + Sync,
    ) -> Result<Tally> {
        let of_shard = |shard: &&Stored| {
            let failed = |error: anyhow::Error| Tally::new(1, vec![format!("{error:#}")]);
            let mut tally = guarded(|| check(shard)).unwrap_or_else(failed);
            for failure in &mut tally.failures {
                *failure = format!("shard {}: {failure}", shard.name);
            }
            Ok(tally)
        };
        let mut total = Tally::default();
        for tally in progress::map(name, shards, |_| 1.0, of_shard)? {
            total.cases += tally.cases;
            total.weaker += tally.weaker;
            total.failures.extend(tally.failures);
        }
        Ok(total)
    }

    /// Checks the keys of every shard of a table, and computes as many again as the depth allows.
    fn table(
        &mut self,
        listing: &Listing,
        cells: &[String],
        stored: &Plan,
        plan: Option<&Plan>,
    ) -> Result<()> {
        let Some(methods) = listing.methods else { return Ok(()) };
        let store = self.store;
        let mut chosen = Vec::new();
        let mut seconds_left = self.depth.seconds;
        let mut keys = Tally::default();
        let mut extent = Extent::Full;
        let name = format!("keys of {}", listing.name);
        for cell in cells {
            let current = match guarded(|| Holdings::read(store, Shelf::Current, cell)) {
                Ok(current) => current,
                Err(error) => {
                    keys.failures.push(format!("{cell}: {error:#}"));
                    continue;
                }
            };
            for shard in current.usable {
                let tally = Self::of_shards(&name, &[&shard], methods.check_keys)?;
                keys.cases += tally.cases;
                let retrying = shard.description.effort.map_or(0.0, |effort| {
                    super::effort::Unsettled {
                        spent: 0,
                        ..shard.unsettled(store).unwrap_or_default()
                    }
                    .cost(effort)
                });
                let cost = listing.cost(&shard.region.blocks()) + retrying;
                if cost <= seconds_left && has_inputs(store, plan, cell) {
                    seconds_left -= cost;
                    chosen.push(shard);
                } else {
                    extent = Extent::Sample;
                }
                keys.failures.extend(tally.failures);
            }
        }
        self.record(listing.name, &name, Extent::Full, keys);
        let inputs = Inputs { store, plan: stored, shards: (0..stored.shards.len()).collect() };
        let name = format!("{} computed again", listing.name);
        let chosen: Vec<&Stored> = chosen.iter().collect();
        let tally = Self::of_shards(&name, &chosen, |shard| (methods.recompute)(shard, &inputs))?;
        if tally.weaker > 0 {
            let what = "how an earlier search found rows that follow from today's";
            self.record(listing.name, what, Extent::Nothing, Tally::new(tally.weaker, Vec::new()));
        }
        if chosen.is_empty() {
            extent = Extent::Nothing;
        }
        self.record_table(listing.name, &name, extent, tally);
        Ok(())
    }

    /// Draws the summaries of the plan again from the tables.
    fn summary(&mut self, listing: &Listing, plan: Option<&Plan>) -> Result<()> {
        let store = self.store;
        let names = store.shards(Shelf::Current, listing.name)?;
        let mut shards = Vec::new();
        for name in names.iter().filter(|name| super::maintenance::is_planned(plan, name)) {
            if has_inputs(store, plan, cell_of(name)) {
                let held = Holdings::read(store, Shelf::Current, cell_of(name))?.others;
                shards.extend(held.into_iter().filter(|shard| shard.name == *name));
            }
        }
        let again = |stored: &Stored| {
            let planned = plan
                .and_then(|plan| Some((plan, &plan.shards[plan.index_of(cell_of(&stored.name))?])));
            let Some((plan, shard @ super::Shard { summary: Some((_, summarise)), .. })) = planned
            else {
                return Ok(Tally::default());
            };
            let fresh: Vec<serde_json::Value> =
                serde_arrow::from_record_batch(&summarise(&plan.inputs(store, shard))?.batch)?;
            let entries = |rows: &[serde_json::Value]| Vec::from_iter(rows.iter().map(Entry::new));
            recheck::compare(&entries(&stored.parquet.rows()?), &entries(&fresh), &mut |_, _| {
                Ok(false)
            })
        };
        let name = format!("{} computed again", listing.name);
        let tally = Self::of_shards(&name, &Vec::from_iter(&shards), again)?;
        let extent = match shards.len() {
            0 => Extent::Nothing,
            count if count < names.len() => Extent::Sample,
            _ => Extent::Full,
        };
        self.record_table(listing.name, &name, extent, tally);
        Ok(())
    }

    /// The checks that every stored table gets.
    pub fn tables(&mut self, plan: Option<&Plan>) -> Result<()> {
        let tables = self.store.tables(Shelf::Current)?;
        // A table is computed again from all that is stored of the others.
        let mut stored = Plan::new("", "");
        for listing in tables.iter().filter_map(|table| self.store.listing(table)) {
            for cell in self.store.cells(Shelf::Current, listing.name)? {
                let held =
                    Holdings::read(self.store, Shelf::Current, &cell).unwrap_or_default().usable;
                if let Some(widest) =
                    held.iter().reduce(|a, b| if b.region.covers(&a.region) { b } else { a })
                {
                    stored.add_stored(*listing, widest);
                }
            }
        }
        for table in tables.iter().filter(|table| !self.skips(table)).collect::<Vec<&String>>() {
            match self.store.listing(table) {
                None => self.record_table(
                    table,
                    "a table of a later version",
                    Extent::Nothing,
                    Tally::default(),
                ),
                Some(listing) if listing.is_summary() => self.summary(listing, plan)?,
                Some(listing) => {
                    let mut cells = Vec::from_iter(self.store.cells(Shelf::Current, table)?);
                    self.random.shuffle(&mut cells);
                    self.table(listing, &cells, &stored, plan)?;
                }
            }
        }
        Ok(())
    }
}

/// Whether the store has all that a cell reads, as far as the plan tells.
fn has_inputs(store: &Store, plan: Option<&Plan>, cell: &str) -> bool {
    let Some((plan, index)) = plan.and_then(|plan| Some((plan, plan.index_of(cell)?))) else {
        return true;
    };
    let is_stored = |&input: &usize| {
        let shard = &plan.shards[input];
        let current = Holdings::read(store, Shelf::Current, shard.cell()).unwrap_or_default();
        current.others.iter().any(|held| held.name == shard.name)
            || super::holdings::covered(&current.usable).covers(&shard.region)
                && !current.usable.is_empty()
    };
    plan.shards[index].inputs.iter().all(is_stored)
}
