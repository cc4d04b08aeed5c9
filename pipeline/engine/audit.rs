//! The frame of `cyclotab verify`: every checksum, and the checks that each subject adds.

use super::{Found, Plan, Shelf, Store, Table, cell_of, export};
use crate::base::progress::{self, say};
use anyhow::{Result, ensure};
use std::collections::BTreeSet;
use std::fmt::Debug;

/// One check that has been run.
pub struct Finding {
    pub check: String,
    pub cases: usize,
    pub failures: usize,
}

/// The checks of one store so far.
pub struct Audit<'a> {
    store: &'a Store,
    /// How many rows of a table are recomputed.
    sample: usize,
    random: fastrand::Rng,
    pub findings: Vec<Finding>,
}

impl<'a> Audit<'a> {
    pub fn new(store: &'a Store, sample: usize, seed: u64) -> Self {
        Self { store, sample, random: fastrand::Rng::with_seed(seed), findings: Vec::new() }
    }

    /// Whether every check has passed.
    pub fn passes(&self) -> bool {
        self.findings.iter().all(|finding| finding.failures == 0)
    }

    fn record(&mut self, check: &str, cases: usize, failures: Vec<String>) {
        for failure in &failures {
            say(format!("FAILED {check}: {failure}"));
        }
        self.findings.push(Finding { check: check.into(), cases, failures: failures.len() });
    }

    /// The rows of every intact shard of a table.
    pub fn read<T: Table>(&self) -> Result<Vec<T::Row>> {
        export::intact_rows::<T>(self.store)
    }

    /// Applies a test to every one of some rows.
    pub fn check<R: Sync + Debug>(
        &mut self,
        name: &str,
        rows: &[R],
        test: impl Fn(&R) -> Result<()> + Sync,
    ) -> Result<()> {
        let failure = |row: &R| {
            let brief = || format!("{row:?}").chars().take(100).collect::<String>();
            Ok(test(row).err().map(|error| format!("{}: {error}", brief())))
        };
        let failures = progress::map(name, rows, |_| 1.0, failure)?;
        self.record(name, rows.len(), failures.into_iter().flatten().collect());
        Ok(())
    }

    /// Recomputes a sample of the rows of a table that are small enough for the slow reference.
    pub fn sample<T: Table<Row: Sync + Debug>>(
        &mut self,
        is_small: impl Fn(&T::Row) -> bool,
        agrees: impl Fn(&T::Row) -> Result<bool> + Sync,
    ) -> Result<()> {
        let small = self.read::<T>()?.into_iter().filter(is_small);
        let rows = self.random.choose_multiple(small, self.sample);
        self.check(&format!("sample of {}", T::NAME), &rows, |row| {
            ensure!(agrees(row)?, "the slow reference disagrees");
            Ok(())
        })
    }

    /// Checks the checksum of every current shard, and notes what the plan has and the store lacks.
    pub fn checksums(&mut self, plan: Option<&Plan>) -> Result<()> {
        let mut names = Vec::new();
        let mut failures = Vec::new();
        for table in self.store.tables(Shelf::Current)? {
            names.extend(self.store.shards(Shelf::Current, &table)?);
        }
        for name in &names {
            if let Found::Damaged(reason) = self.store.find(Shelf::Current, name)? {
                failures.push(format!("shard {name} is damaged: {reason}"));
            }
        }
        let cells: BTreeSet<&str> = names.iter().map(|name| cell_of(name)).collect();
        let planned = plan.iter().flat_map(|plan| &plan.shards);
        let absent: Vec<&str> = planned
            .filter(|shard| !cells.contains(shard.cell()))
            .map(|shard| &shard.name[..])
            .collect();
        if let Some(first) = absent.first() {
            let count = absent.len();
            say(format!(
                "note: {count} shards of the last profile are missing and so not checked, such as \
                 {first}"
            ));
        }
        self.record("checksums", names.len(), failures);
        Ok(())
    }
}
