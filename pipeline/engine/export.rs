//! Reading a stored table, one cell at a time.

use super::holdings::Holdings;
use super::maintenance::{extend, foremost, without_inputs};
use super::{Plan, Region, Shard, ShardFile, Shelf, Store};
use crate::base::progress::say;
use anyhow::{Result, bail, ensure};
use arrow_array::RecordBatch;

/// One cell of a table, not yet read.
pub enum Part<'a> {
    /// Exactly what a profile wants of it.
    Planned(&'a Plan, &'a Shard),
    /// All that is stored of `<table>/<cell>`, and the plan of the last run.
    Whole(String, Option<&'a Plan>),
}

impl Part<'_> {
    /// Its rows, each once. Recalled ones are left out with a warning; damage is an error.
    /// If `columns` are named, the others may be left out.
    pub fn read(&self, store: &Store, columns: Option<&[String]>) -> Result<Option<RecordBatch>> {
        let (cell, plan) = match self {
            Self::Planned(plan, shard) => return Ok(Some(plan.rows(store, shard)?.batch)),
            Self::Whole(cell, plan) => (cell, *plan),
        };
        let current = Holdings::read(store, Shelf::Current, cell)?;
        if let Some(file) = current.damaged.first() {
            bail!(
                "shard {} is damaged: {}; `cyclotab run` with a profile that has it computes it \
                 again",
                file.name,
                file.reason
            );
        }
        for file in &current.recalled {
            say(format!("warning: shard {} is recalled and left out: {}", file.name, file.reason));
        }
        match &current.usable[..] {
            [] => foremost(&current.others, plan)
                .map(|shard| shard.parquet.batch(columns))
                .transpose(),
            [only] => only.parquet.batch(columns).map(Some),
            several => Ok(Some(
                without_inputs(store, |inputs| {
                    extend(store, several, cell, &Region::default(), inputs)
                })?
                .batch,
            )),
        }
    }
}

/// The cells of a table: exactly those of `plan` if `exact`, and otherwise all that are stored.
pub fn parts<'a>(
    store: &Store,
    table: &str,
    plan: Option<&'a Plan>,
    exact: bool,
) -> Result<Vec<Part<'a>>> {
    let tables = store.tables(Shelf::Current)?;
    let is_stored = tables.iter().any(|name| name == table);
    ensure!(
        is_stored,
        "no table {table:?} is stored; the stored tables are: {}",
        tables.join(", ")
    );
    let parts: Vec<Part> = match plan {
        Some(plan) if exact => plan
            .all_of(&[table])
            .into_iter()
            .map(|i| Part::Planned(plan, &plan.shards[i]))
            .collect(),
        _ => {
            if let Some(plan) =
                plan.filter(|_| store.listing(table).is_some_and(|listing| !listing.is_summary()))
            {
                warn_if_incomplete(store, plan, table)?;
            }
            store
                .cells(Shelf::Current, table)?
                .into_iter()
                .map(|cell| Part::Whole(cell, plan))
                .collect()
        }
    };
    ensure!(!parts.is_empty(), "table {table} has no shards; `cyclotab run` computes them");
    Ok(parts)
}

fn warn_if_incomplete(store: &Store, plan: &Plan, table: &str) -> Result<()> {
    let mut absent: Vec<&str> = Vec::new();
    for shard in plan.shards.iter().filter(|shard| shard.table.name == table) {
        // A file of the very name is what the profile wants, and is checked when it is read.
        if !store.shards_in(Shelf::Current, shard.cell())?.contains(&shard.name) {
            let current = Holdings::read(store, Shelf::Current, shard.cell())?;
            if !super::holdings::covered(&current.usable).covers(&shard.region) {
                absent.push(&shard.name);
            }
        }
    }
    if let Some(first) = absent.first() {
        let count = absent.len();
        say(format!(
            "warning: the table is incomplete: {count} shards of the last profile are missing, \
             such as {first}"
        ));
    }
    Ok(())
}

/// The columns of a table, as its first intact shard has them.
pub fn columns(store: &Store, table: &str) -> Result<Vec<String>> {
    let mut fault = format!("table {table} has no shards; `cyclotab run` computes them");
    for name in store.shards(Shelf::Current, table)? {
        match store.find(Shelf::Current, &name)? {
            ShardFile::Valid(_, parquet) => return parquet.columns(),
            ShardFile::Damaged(reason) => fault = format!("shard {name} is damaged: {reason}"),
            ShardFile::Missing => {}
        }
    }
    bail!(fault)
}
