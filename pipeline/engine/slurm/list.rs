//! The list of shards that `run --only` reads.
//!
//! A line has a shard's name, and may go on with a tab, the index of its task, a tab and its
//! region.

use crate::engine::runner::Task;
use crate::engine::{Plan, Region, cell_of};
use anyhow::{Context, Result};
use std::path::Path;

/// One line.
pub(super) struct Entry {
    pub name: String,
    pub task: Option<usize>,
    pub region: Option<Region>,
}

/// The list for an array whose task i has the i-th pile.
pub(super) fn write(plan: &Plan, piles: &[Vec<Task>]) -> String {
    let mut text = String::new();
    for (index, pile) in piles.iter().enumerate() {
        for shard in pile.iter().map(|task| &plan.shards[task.shard]) {
            text += &format!("{}\t{index}\t{}\n", shard.name, shard.region.to_text());
        }
    }
    text
}

pub(super) fn read(path: &Path) -> Result<Vec<Entry>> {
    let text =
        std::fs::read_to_string(path).with_context(|| format!("cannot read {}", path.display()))?;
    let entry = |line: &str| {
        let mut fields = line.split('\t');
        Entry {
            name: fields.next().unwrap_or_default().trim().into(),
            task: fields.next().and_then(|index| index.parse().ok()),
            region: fields.next().and_then(|json| serde_json::from_str(json).ok()),
        }
    };
    Ok(text.lines().filter(|line| !line.trim().is_empty()).map(entry).collect())
}

/// What a list says to one worker.
pub enum Share {
    /// The shards that it gives to this worker.
    Own(Vec<usize>),
    /// It names no workers, so these are still to be shared out.
    ToDeal(Vec<usize>),
}

/// Reads a list for the worker with the given index, counted from 0. A shard is found by its cell,
/// so tasks that wait in a queue outlive an upgrade.
pub fn read_for(plan: &Plan, path: &Path, worker: usize) -> Result<Share> {
    let entries = read(path)?;
    let is_dealt = entries.iter().all(|entry| entry.task.is_some());
    let mut shards = Vec::new();
    for entry in entries.iter().filter(|entry| !is_dealt || entry.task == Some(worker)) {
        let shard = plan.index_of(cell_of(&entry.name));
        shards.push(shard.with_context(|| {
            format!("{} is no shard of this profile; submit again", entry.name)
        })?);
    }
    Ok(if is_dealt { Share::Own(shards) } else { Share::ToDeal(shards) })
}
