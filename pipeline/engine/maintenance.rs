//! Keeping each row once: replacing the files of a cell, tidying a store, and merging two.

use super::holdings::{Holdings, Stored, covered};
use super::store::table_of;
use super::{Description, Inputs, Plan, Region, Rows, Shelf, Store, encode};
use crate::base::progress::say;
use anyhow::{Context, Result, ensure};
use cyclotab_stages::arith::parallel;

/// The rows of some shards of one cell, each once, with those that they lack of `wanted`.
pub(super) fn extend(
    store: &Store,
    sources: &[Stored],
    cell: &str,
    wanted: &Region,
    inputs: &Inputs,
) -> Result<Rows> {
    let methods = store.listing(table_of(cell)).and_then(|listing| listing.methods);
    let methods = methods.with_context(|| format!("{cell} belongs to no table of this version"))?;
    (methods.extend)(sources, &wanted.minus(&covered(sources)), inputs)
}

/// Leaves one current shard in a cell, which covers the sources and `wanted`, and returns its name.
///
/// The other files move aside only once it is written. So a kill loses nothing, and the next run
/// finishes the move.
pub(super) fn replace(
    store: &Store,
    current: &Holdings,
    sources: &[Stored],
    cell: &str,
    wanted: &Region,
    inputs: &Inputs,
) -> Result<String> {
    let whole = covered(sources).union(wanted);
    let effort = super::rows::most_effort(sources);
    let is_whole = |source: &&Stored| source.region == whole && source.description.effort == effort;
    let name = match sources.iter().find(is_whole) {
        Some(source) if sources.len() == 1 && source.shelf == Shelf::Current => source.name.clone(),
        Some(source) => {
            // The rows are not needed, but reading them shows whether the shards agree.
            extend(store, sources, cell, wanted, inputs)?;
            store.put(&source.name, &source.parquet.0)?;
            source.name.clone()
        }
        None => {
            let rows = extend(store, sources, cell, wanted, inputs)?;
            let listing = store.listing(table_of(cell)).context("the table is not listed")?;
            // The unsettled rows of an earlier version have had no effort by today's methods.
            let mut effort = effort;
            for source in sources {
                if effort.is_none() && source.unsettled(store)?.would_gain_from(1) {
                    effort = Some(0);
                }
            }
            let mut description =
                Description::of_region(listing, &cell[listing.name.len() + 1..], &whole)
                    .with_effort(effort);
            description.is_mixed = effort.is_some()
                && sources
                    .iter()
                    .any(|source| source.description.differs_from(listing.version, effort));
            store.put(&description.name(), &encode(&description, &rows)?)?;
            description.name()
        }
    };
    for other in current.names().iter().filter(|other| **other != name) {
        store.move_to(Shelf::Replaced, other)?;
    }
    Ok(name)
}

/// Runs `work` with inputs that hold nothing, which is enough to join stored shards.
pub(super) fn without_inputs<T>(store: &Store, work: impl FnOnce(&Inputs) -> T) -> T {
    work(&Inputs { store, plan: &Plan::new("", ""), shards: Vec::new() })
}

/// Whether this very shard is in the plan.
pub(super) fn is_planned(plan: Option<&Plan>, name: &str) -> bool {
    plan.is_some_and(|plan| {
        plan.index_of(super::cell_of(name)).is_some_and(|i| plan.shards[i].name == name)
    })
}

/// The one to show of several summaries of a cell: the plan's, or else the newest and widest.
pub(super) fn foremost<'a>(shards: &'a [Stored], plan: Option<&Plan>) -> Option<&'a Stored> {
    shards.iter().max_by_key(|shard| {
        let Description { format, version, extent, .. } = shard.description;
        (is_planned(plan, &shard.name), format, version, extent)
    })
}

fn tidy_cell(store: &Store, cell: &str, plan: Option<&Plan>) -> Result<()> {
    let mut current = Holdings::read(store, Shelf::Current, cell)?;
    for file in std::mem::take(&mut current.recalled) {
        say(format!(
            "shard {} is recalled: {}; it is moved to data/replaced, and a profile that has it \
             computes it again",
            file.name, file.reason
        ));
        store.move_to(Shelf::Replaced, &file.name)?;
    }
    if !current.usable.is_empty() {
        for file in &current.damaged {
            say(format!(
                "shard {} is damaged: {}; it is moved to data/replaced",
                file.name, file.reason
            ));
        }
        without_inputs(store, |inputs| {
            replace(store, &current, &current.usable, cell, &Region::default(), inputs)
        })?;
    } else if let Some(kept) = foremost(&current.others, plan) {
        for other in current.others.iter().filter(|other| other.name != kept.name) {
            store.move_to(Shelf::Replaced, &other.name)?;
        }
    }
    Ok(())
}

/// Leaves each row once in every folder, and no recalled one. A summary is left to one profile.
pub fn tidy(store: &Store, plan: Option<&Plan>) -> Result<()> {
    store.refresh();
    for table in store.tables(Shelf::Current)? {
        let Some(listing) = store.listing(&table) else { continue };
        let names = store.shards(Shelf::Current, &table)?;
        if listing.is_summary() && names.iter().any(|name| is_planned(plan, name)) {
            for name in names.iter().filter(|name| !is_planned(plan, name)) {
                store.move_to(Shelf::Replaced, name)?;
            }
        }
        let is_revised = listing.methods.is_some_and(|methods| methods.is_revised);
        let cells = Vec::from_iter(store.cells(Shelf::Current, &table)?);
        parallel::try_each(&cells, |cell| {
            let is_crowded = store.shards_in(Shelf::Current, cell)?.len() > 1;
            if is_crowded || is_revised { tidy_cell(store, cell, plan) } else { Ok(()) }
        })?;
    }
    Ok(())
}

/// The shards of one cell of `other` that add something to the store.
fn additions(store: &Store, other: &Store, cell: &str) -> Result<Vec<Stored>> {
    let ours = Holdings::read(store, Shelf::Current, cell)?;
    let theirs = Holdings::read(other, Shelf::Current, cell)?;
    for (fault, files) in [("damaged", &theirs.damaged), ("recalled", &theirs.recalled)] {
        for file in files {
            say(format!(
                "warning: shard {} of {} is {fault} and left out: {}",
                file.name,
                other.out.display(),
                file.reason
            ));
        }
    }
    let check = |agree: bool, shard: &Stored| -> Result<()> {
        ensure!(
            agree,
            "the two stores hold different rows for shard {}, so one machine computed wrongly; \
             nothing was copied from {}",
            shard.name,
            other.out.display()
        );
        Ok(())
    };
    let methods = store.listing(table_of(cell)).and_then(|listing| listing.methods);
    let mut added = Vec::new();
    for shard in theirs.usable {
        for held in &ours.usable {
            check(methods.map_or(Ok(true), |methods| (methods.agree)(held, &shard))?, &shard)?;
        }
        let has_more_effort = shard.description.effort > super::rows::most_effort(&ours.usable);
        if has_more_effort || !covered(&ours.usable).covers(&shard.region) {
            added.push(shard);
        }
    }
    for shard in theirs.others {
        match ours.others.iter().find(|held| held.name == shard.name) {
            Some(held) => check(held.description.rows == shard.description.rows, &shard)?,
            None if store.path(Shelf::Replaced, &shard.name).exists() => {}
            None => added.push(shard),
        }
    }
    Ok(added)
}

/// Copies the valid shards of `other` that add to the store, and returns their number.
pub fn merge(store: &Store, other: &Store) -> Result<usize> {
    let mut added = Vec::new();
    for table in other.tables(Shelf::Current)? {
        for cell in other.cells(Shelf::Current, &table)? {
            added.extend(additions(store, other, &cell)?);
        }
    }
    let profile = std::fs::read_to_string(other.last_profile()).ok();
    store.begin(profile.as_deref().filter(|_| !store.last_profile().exists()))?;
    for shard in added
        .iter()
        .filter(|shard| shard.description.region.is_none() && shard.region != Region::default())
    {
        store.migration.insert(store, &shard.name, &shard.region);
    }
    store.migration.save(store)?;
    for shard in &added {
        store.put(&shard.name, &shard.parquet.0)?;
    }
    Ok(added.len())
}
