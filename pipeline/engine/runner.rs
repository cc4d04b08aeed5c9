//! Computing what a store lacks.

use super::holdings::{Holdings, covered};
use super::{Block, Description, Plan, Shard, ShardFile, Shelf, Store, encode, maintenance};
use crate::base::progress::{Progress, say};
use anyhow::{Context, Result};
use cyclotab_stages::arith::parallel;
use std::collections::{BTreeMap, BTreeSet};
use std::io::IsTerminal;
use std::sync::Mutex;

/// A shard of a plan that is not yet among the current ones.
#[derive(Clone, Copy, Debug)]
pub struct Task {
    pub shard: usize,
    /// The estimated CPU seconds of the part that is lacking.
    pub cost: f64,
}

/// Those of the wanted shards and their inputs that the store lacks. A damaged one is named.
pub fn missing(
    store: &Store,
    plan: &Plan,
    wanted: impl IntoIterator<Item = usize>,
) -> Result<Vec<Task>> {
    let check = |&index: &usize| -> Result<Option<Task>> {
        let shard = &plan.shards[index];
        let current = Holdings::read(store, Shelf::Current, shard.cell())?;
        let sources = shard.sources(store, &current)?;
        let lacking = shard.region.minus(&covered(&sources));
        let retrying = Shard::cost_of_effort(store, plan, &sources)?;
        let are_current = sources.iter().all(|source| source.shelf == Shelf::Current);
        if lacking.is_empty() && are_current && retrying == 0.0 {
            return Ok(None);
        }
        for (fault, files) in [("damaged", &current.damaged), ("recalled", &current.recalled)] {
            for file in files {
                say(format!(
                    "shard {} is {fault}: {}; it will be computed again",
                    file.name, file.reason
                ));
            }
        }
        Ok(Some(Task { shard: index, cost: shard.table.cost(&lacking) + retrying }))
    };
    let tasks: Vec<Option<Task>> = parallel::try_map(&plan.closure(wanted), check)?;
    Ok(tasks.into_iter().flatten().collect())
}

/// Groups tasks so that each group reads only earlier ones, with the costliest first in each.
pub fn waves(plan: &Plan, mut tasks: Vec<Task>) -> Vec<Vec<Task>> {
    let depth = |task: &Task| plan.shards[task.shard].depth;
    tasks.sort_by(|a, b| depth(a).cmp(&depth(b)).then(b.cost.total_cmp(&a.cost)));
    tasks.chunk_by(|a, b| depth(a) == depth(b)).map(<[Task]>::to_vec).collect()
}

/// Deals tasks to `workers` piles of about equal cost: the costliest first, each to the lightest.
///
/// A task with a comparably costly input among them goes with that input, which its worker would
/// otherwise compute a second time. Only cheap inputs are then repeated.
pub fn deal(plan: &Plan, tasks: &[Task], workers: usize) -> Vec<Vec<Task>> {
    // Whole milliseconds, so that every machine deals alike.
    let cost = |task: &Task| (task.cost * 1e3) as u64;
    let by_shard: BTreeMap<usize, Task> = tasks.iter().map(|task| (task.shard, *task)).collect();
    let mut leaders: BTreeMap<usize, Task> = BTreeMap::new();
    let mut bundles: BTreeMap<usize, Vec<Task>> = BTreeMap::new();
    for task in by_shard.into_values() {
        let before =
            plan.shards[task.shard].inputs.iter().filter_map(|input| leaders.get(input).copied());
        let leader =
            before.max_by_key(cost).filter(|leader| cost(leader) > cost(&task) / 4).unwrap_or(task);
        leaders.insert(task.shard, leader);
        bundles.entry(leader.shard).or_default().push(task);
    }
    let total = |bundle: &[Task]| bundle.iter().map(cost).sum::<u64>();
    let mut bundles: Vec<Vec<Task>> = bundles.into_values().collect();
    bundles.sort_by_cached_key(|bundle| std::cmp::Reverse(total(bundle)));
    let mut piles = vec![Vec::new(); workers.min(bundles.len())];
    let mut loads: BTreeSet<(u64, usize)> = (0..piles.len()).map(|pile| (0, pile)).collect();
    for bundle in bundles {
        if let Some((load, pile)) = loads.pop_first() {
            loads.insert((load + total(&bundle).max(1), pile));
            piles[pile].extend(bundle);
        }
    }
    piles
}

/// What became of a task.
pub struct Done {
    /// The shard that now holds the cell.
    pub name: String,
    /// The boxes that were computed for it.
    pub computed: Vec<Block>,
}

/// Computes what the store lacks of one shard, and replaces the narrower files of its cell.
pub fn complete(store: &Store, plan: &Plan, shard: &Shard) -> Result<Done> {
    // Another run on this folder may have got there first.
    if matches!(store.find(Shelf::Current, &shard.name)?, ShardFile::Valid(..)) {
        store.note_added(&shard.name)?;
    }
    let current = Holdings::read(store, Shelf::Current, shard.cell())?;
    let sources = shard.sources(store, &current)?;
    let inputs = plan.inputs(store, shard);
    let computed = shard.region.minus(&covered(&sources));
    let Some((key, summarise)) = &shard.summary else {
        let name =
            maintenance::replace(store, &current, &sources, shard.cell(), &shard.region, &inputs)?;
        if plan.effort > 0 {
            let held = Holdings::read(store, Shelf::Current, shard.cell())?.usable;
            if let Some(stored) = held.iter().find(|stored| stored.name == name)
                && stored.unsettled(store)?.would_gain_from(plan.effort)
            {
                let name = stored.improve(store, plan.effort, &inputs)?;
                return Ok(Done { name, computed: shard.region.blocks() });
            }
        }
        return Ok(Done { name, computed });
    };
    match sources.first() {
        Some(source) if source.shelf == Shelf::Current => {}
        Some(_) => store.move_to(Shelf::Current, &shard.name)?,
        None => {
            let cell = &shard.cell()[shard.table.name.len() + 1..];
            let description = Description::new(&shard.table, cell, key.clone());
            store.put(&shard.name, &encode(&description, &summarise(&inputs)?)?)?;
        }
    }
    Ok(Done { name: shard.name.clone(), computed })
}

/// Does the given tasks, whose inputs must be stored or among them.
pub fn compute(store: &Store, plan: &Plan, tasks: Vec<Task>) -> Result<()> {
    let progress = Progress::new("computing", tasks.iter().map(|task| task.cost).sum());
    let name_each = tasks.len() <= 10 || !std::io::stderr().is_terminal();
    let one = |task: Task| -> Result<()> {
        let shard = &plan.shards[task.shard];
        let done =
            complete(store, plan, shard).with_context(|| format!("computing {}", shard.name))?;
        if name_each && !done.computed.is_empty() {
            say(format!("computed {}", done.name));
        }
        progress.advance(task.cost);
        Ok(())
    };
    for wave in waves(plan, tasks) {
        // Shards start from plain threads. A thread of the pool that waited inside one shard could
        // start another, and leave the first unsaved for as long as that takes.
        let queue = Mutex::new(wave.into_iter());
        let next = || queue.lock().ok()?.next();
        let work = || {
            std::iter::from_fn(next).try_for_each(one).inspect_err(|_| while next().is_some() {})
        };
        std::thread::scope(|scope| {
            let helpers: Vec<_> =
                (1..rayon::current_num_threads()).map(|_| scope.spawn(work)).collect();
            let mut result = work();
            for helper in helpers {
                result = result
                    .and(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
            result
        })?;
    }
    Ok(())
}
