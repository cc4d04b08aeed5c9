//! Commands on a whole store: `status`, `export`, `prune` and `merge`.

use super::{Found, Parquet, Store, TEMPORARY, cell_of, write_atomically};
use crate::graph::Plan;
use crate::progress::say;
use crate::sheet::{Sheet, row};
use anyhow::{Context, Result, bail, ensure};
use std::collections::{BTreeMap, BTreeSet};

/// How many shards of each table are done, stale, missing or damaged, and the estimated CPU time left.
pub fn status(store: &Store, plan: &Plan) -> Result<Sheet> {
    let mut rows = Vec::new();
    for (table, stage) in plan.tables() {
        let stored = store.shards(table)?;
        let cells: BTreeSet<&str> = stored.iter().map(|name| cell_of(name)).collect();
        let (mut counts, mut left, mut missing) = ([0u64; 4], 0.0, Vec::new());
        for shard in plan.shards.iter().filter(|shard| shard.table == table) {
            let state = match store.find(&shard.name)? {
                Found::Valid(..) => 0,
                Found::Missing if cells.contains(cell_of(&shard.name)) => 1,
                Found::Missing => {
                    missing.push(&shard.name);
                    2
                }
                Found::Damaged(reason) => {
                    say(format!("shard {} is damaged: {reason}", shard.name));
                    3
                }
            };
            counts[state] += 1;
            left += if state == 0 { 0.0 } else { shard.cost };
        }
        if store.root.join(table).is_dir() && missing.len() <= 3 {
            missing.iter().for_each(|name| say(format!("shard {name} is missing")));
        }
        rows.push(row![stage.name(), table, counts[0], counts[1], counts[2], counts[3], left.ceil() as u64]);
    }
    Ok(Sheet::new(&["stage", "table", "done", "stale", "missing", "damaged", "cpu_seconds_left"], rows))
}

/// For each cell of a table, the widest stored shard; among equals, one from the present source. The flag says
/// whether it is from the present source. A damaged shard is an error.
pub fn widest(store: &Store, table: &str) -> Result<Vec<(bool, Parquet)>> {
    let mut best: BTreeMap<String, ((u64, bool), Parquet)> = BTreeMap::new();
    for name in store.shards(table)? {
        let (description, parquet) =
            store.read(&name).context("if the profile no longer has this shard, `cyclotab prune` removes it")?;
        let rank = (description.extent, crate::graph::is_current_source(&description.source));
        if best.get(&description.cell).is_none_or(|(other, _)| rank > *other) {
            best.insert(description.cell, (rank, parquet));
        }
    }
    Ok(best.into_values().map(|((_, current), parquet)| (current, parquet)).collect())
}

/// A stored table: exactly the shards of `plan` if `exact`, and otherwise all that the store holds.
pub fn export(store: &Store, table: &str, plan: Option<&Plan>, exact: bool) -> Result<Sheet> {
    let (tables, planned) =
        (store.tables()?, plan.iter().flat_map(|plan| &plan.shards).filter(|shard| shard.table == table));
    ensure!(
        tables.iter().any(|name| name == table),
        "no table {table:?} is stored; the stored tables are: {}",
        tables.join(", ")
    );
    let shards = if exact {
        planned.map(|shard| Ok((true, store.read(&shard.name)?.1))).collect::<Result<_>>()?
    } else {
        let stored = store.shards(table)?;
        let cells: BTreeSet<&str> = stored.iter().map(|name| cell_of(name)).collect();
        let absent: Vec<&str> =
            planned.map(|shard| &shard.name[..]).filter(|name| !cells.contains(cell_of(name))).collect();
        if let Some(first) = absent.first() {
            say(format!(
                "warning: the table is incomplete: {} shards of the last profile are missing, such as {first}",
                absent.len()
            ));
        }
        widest(store, table)?
    };
    let stale = shards.iter().filter(|(current, _)| !current).count();
    if stale > 0 {
        say(format!(
            "note: {stale} of the {} shards were made by another version; `cyclotab run` renews them",
            shards.len()
        ));
    }
    let Some((_, newest)) = shards.iter().max_by_key(|(current, _)| *current) else {
        bail!("table {table} has no shards; `cyclotab run` computes them")
    };
    let mut sheet = Sheet { columns: newest.sheet()?.columns, rows: Vec::new() };
    for (_, parquet) in &shards {
        let part = parquet.sheet()?;
        let places: Vec<Option<usize>> =
            sheet.columns.iter().map(|name| part.columns.iter().position(|other| other == name)).collect();
        sheet.rows.extend(
            part.rows
                .into_iter()
                .map(|mut row| places.iter().map(|at| at.map(|at| row[at].take()).unwrap_or_default()).collect()),
        );
    }
    // Shards of a table with two parameters interleave.
    let keys: Vec<usize> = ["discriminant", "conductor", "l", "p"]
        .iter()
        .filter_map(|key| sheet.columns.iter().position(|name| name == key))
        .collect();
    sheet
        .rows
        .sort_by_cached_key(|row| keys.iter().map(|&at| row[at].as_i64().map(i64::unsigned_abs)).collect::<Vec<_>>());
    Ok(sheet)
}

/// The shards that no plan uses, and the files that killed runs left half written. They are removed only if `delete`.
pub fn prune(store: &Store, plans: &[Plan], delete: bool) -> Result<Sheet> {
    let used: BTreeSet<&str> = plans.iter().flat_map(|plan| &plan.shards).map(|shard| &shard.name[..]).collect();
    let mut names = Vec::new();
    for table in store.tables()? {
        names.extend(store.shards(&table)?.into_iter().filter(|name| !used.contains(&name[..])));
        names.extend(
            store
                .entries(&table)?
                .iter()
                .filter(|name| name.starts_with(TEMPORARY))
                .map(|name| format!("{table}/{name}")),
        );
    }
    // Reading them first refuses shards of a newer format.
    names.iter().try_for_each(|name| store.find(name).map(drop))?;
    let remove = |name: &String| {
        let path = store.root.join(name);
        let size = path.metadata()?.len();
        if delete {
            std::fs::remove_file(&path).with_context(|| format!("cannot remove {}", path.display()))?;
        }
        Ok(row![name.clone(), size])
    };
    Ok(Sheet::new(&["file", "bytes"], names.iter().map(remove).collect::<Result<_>>()?))
}

/// Copies the valid shards of `other` that the store lacks, and returns their number.
pub fn merge(store: &Store, other: &Store) -> Result<usize> {
    let mut wanted = Vec::new();
    for name in other.tables()?.iter().map(|table| other.shards(table)).collect::<Result<Vec<_>>>()?.concat() {
        match (other.find(&name)?, store.find(&name)?) {
            (Found::Valid(theirs, _), Found::Valid(ours, _)) => {
                ensure!(
                    theirs.rows == ours.rows,
                    "the two stores hold different rows for shard {name}, so one machine computed wrongly; nothing was copied from {}",
                    other.out.display()
                );
            }
            (Found::Valid(..), _) => wanted.push(name),
            (Found::Damaged(reason), _) => {
                say(format!("warning: shard {name} of {} is damaged and left out: {reason}", other.out.display()))
            }
            (Found::Missing, _) => {}
        }
    }
    let first = !store.root.join("profile.toml").exists() && other.root.join("profile.toml").exists();
    store.begin(first.then(|| other.profile(None)).transpose()?.as_ref())?;
    wanted.iter().try_for_each(|name| write_atomically(&store.root.join(name), &other.read(name)?.1.0))?;
    Ok(wanted.len())
}
