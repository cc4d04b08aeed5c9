//! Computing the shards that a store lacks.

use crate::graph::{Plan, Shard};
use crate::progress::{Progress, say};
use crate::store::{Found, Store, write_atomically};
use anyhow::{Context, Result};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::io::IsTerminal;

/// Those of the wanted shards and their inputs that are missing or damaged. A damaged one is named.
pub fn missing(store: &Store, plan: &Plan, wanted: impl IntoIterator<Item = usize>) -> Result<Vec<usize>> {
    let check = |i: usize| {
        Ok(match store.find(&plan.shards[i].name)? {
            Found::Valid(..) => None,
            Found::Missing => Some(i),
            Found::Damaged(reason) => {
                say(format!("shard {} is damaged: {reason}; it will be computed again", plan.shards[i].name));
                Some(i)
            }
        })
    };
    Ok(plan.closure(wanted).into_par_iter().map(check).collect::<Result<Vec<_>>>()?.into_iter().flatten().collect())
}

/// Groups shards so that each group reads only earlier ones, with the costliest first in each.
pub fn waves(plan: &Plan, mut shards: Vec<usize>) -> Vec<Vec<usize>> {
    let key = |i: &usize| &plan.shards[*i];
    shards.sort_by(|a, b| key(a).depth.cmp(&key(b).depth).then(key(b).cost.total_cmp(&key(a).cost)));
    shards.chunk_by(|a, b| key(a).depth == key(b).depth).map(<[usize]>::to_vec).collect()
}

/// Deals shards to `workers` piles of about equal cost: the costliest first, each to the lightest pile.
///
/// A shard with a comparably costly input among them goes with that input, which its worker would otherwise compute
/// a second time. Only cheap inputs are then repeated.
pub fn deal(plan: &Plan, shards: &[usize], workers: usize) -> Vec<Vec<usize>> {
    // Whole milliseconds, so that every machine deals alike.
    let cost = |i: usize| (plan.shards[i].cost * 1e3) as u64;
    let (mut leaders, mut bundles) = (BTreeMap::<usize, usize>::new(), BTreeMap::<usize, Vec<usize>>::new());
    for i in shards.iter().copied().collect::<BTreeSet<_>>() {
        let before = plan.shards[i].inputs.iter().filter_map(|input| leaders.get(input).copied());
        let leader =
            before.max_by_key(|&leader| cost(leader)).filter(|&leader| cost(leader) > cost(i) / 4).unwrap_or(i);
        leaders.insert(i, leader);
        bundles.entry(leader).or_default().push(i);
    }
    let mut bundles: Vec<(u64, Vec<usize>)> =
        bundles.into_values().map(|bundle| (bundle.iter().map(|&i| cost(i)).sum(), bundle)).collect();
    bundles.sort_by_key(|(cost, _)| std::cmp::Reverse(*cost));
    let mut piles = vec![Vec::new(); workers.min(bundles.len())];
    let mut loads: BTreeSet<(u64, usize)> = (0..piles.len()).map(|pile| (0, pile)).collect();
    for (cost, bundle) in bundles {
        if let Some((load, pile)) = loads.pop_first() {
            piles[pile].extend(bundle);
            loads.insert((load + cost, pile));
        }
    }
    piles
}

/// Computes and stores the given shards, whose inputs must be stored or among them.
pub fn compute(store: &Store, plan: &Plan, shards: Vec<usize>) -> Result<()> {
    let progress = Progress::new("computing", shards.iter().map(|&i| plan.shards[i].cost).sum());
    let name_each = shards.len() <= 10 || !std::io::stderr().is_terminal();
    let one = |shard: &Shard| -> Result<()> {
        // Another run on this folder may have got there first.
        if !matches!(store.find(&shard.name)?, Found::Valid(..)) {
            let bytes = plan.compute(store, shard).with_context(|| format!("computing {}", shard.name))?;
            write_atomically(&store.root.join(&shard.name), &bytes)?;
            if name_each {
                say(format!("computed {}", shard.name));
            }
        }
        progress.advance(shard.cost);
        Ok(())
    };
    for wave in waves(plan, shards) {
        // Shards start from plain threads. A thread of the pool that waited inside one shard could start another,
        // and leave the first unsaved for as long as that takes.
        let queue = std::sync::Mutex::new(wave.into_iter());
        let next = || queue.lock().ok()?.next();
        let work = || {
            std::iter::from_fn(next).try_for_each(|i| one(&plan.shards[i])).inspect_err(|_| while next().is_some() {})
        };
        let helpers = rayon::current_num_threads() - 1;
        std::thread::scope(|scope| {
            let threads: Vec<_> = (0..helpers).map(|_| scope.spawn(work)).collect();
            threads.into_iter().fold(work(), |result, thread| {
                result.and(thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            })
        })?;
    }
    Ok(())
}
