//! The estimate of a shard beside its measured time, for `make bench`.

use crate::engine::{Profile, runner};
use anyhow::{Context, Result};
use std::time::Instant;

/// One shard, computed.
pub struct Timing {
    /// `<table>/<cell>`.
    pub cell: String,
    /// In seconds.
    pub estimated: f64,
    /// In seconds.
    pub measured: f64,
}

/// Computes the last shard of each of some tables in a profile, after its inputs, on one store.
pub fn time_last_shards(profile: &str, tables: &[&str]) -> Result<Vec<Timing>> {
    let folder = tempfile::tempdir()?;
    let store = super::store(folder.path())?;
    let plan = super::plan(&Profile::parse(profile, "timed")?)?;
    let mut timings = Vec::new();
    for &table in tables {
        let shard =
            &plan.shards[*plan.all_of(&[table]).last().context("the profile has no such shard")?];
        for input in plan.closure(shard.inputs.iter().copied()) {
            runner::complete(&store, &plan, &plan.shards[input])?;
        }
        let estimated = shard.cost();
        let start = Instant::now();
        runner::complete(&store, &plan, shard)?;
        timings.push(Timing {
            cell: shard.cell().into(),
            estimated,
            measured: start.elapsed().as_secs_f64(),
        });
    }
    Ok(timings)
}
