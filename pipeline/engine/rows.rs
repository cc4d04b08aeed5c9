//! Joining, extending and narrowing the rows of the shards of one cell.

use super::holdings::Stored;
use super::{Block, Inputs, Region, Table, Work};
use anyhow::{Result, ensure};

fn narrowed<T: Table>(rows: Vec<T::Row>, region: &Region) -> Vec<T::Row> {
    rows.into_iter().filter_map(|row| T::narrow(row, region)).collect()
}

/// Whether two shards of a cell have the same rows where they overlap.
pub(super) fn agree<T: Table>(first: &Stored, second: &Stored) -> Result<bool> {
    if first.description.version != second.description.version
        || (!T::NARROWS && first.region != second.region)
    {
        return Ok(true);
    }
    let overlap = first.region.intersection(&second.region);
    let rows_of = |shard: &Stored| -> Result<Vec<T::Row>> {
        let rows = shard.parquet.rows()?;
        Ok(if T::NARROWS { narrowed::<T>(rows, &overlap) } else { rows })
    };
    Ok(rows_of(first)? == rows_of(second)?)
}

/// The rows of several shards of a cell, each once.
fn unite<T: Table>(held: &[Stored]) -> Result<Vec<T::Row>> {
    let mut rows = Vec::new();
    let mut covered = Region::default();
    for (i, shard) in held.iter().enumerate() {
        for earlier in &held[..i] {
            ensure!(
                agree::<T>(earlier, shard)?,
                "the shards {} and {} hold different rows for the same parameters, so one was \
                 computed wrongly; \
                 `cyclotab verify` may tell which",
                earlier.name,
                shard.name
            );
        }
        let stored: Vec<T::Row> = shard.parquet.rows()?;
        rows.extend(stored.into_iter().filter(|row| i == 0 || !covered.contains(&T::place(row))));
        covered = covered.union(&shard.region);
    }
    if held.len() > 1 {
        T::arrange(&mut rows);
    }
    Ok(rows)
}

/// The held rows together with those of some further boxes.
pub(super) fn extend<T: Table>(
    held: &[Stored],
    blocks: &[Block],
    inputs: &Inputs,
) -> Result<Vec<T::Row>> {
    let mut rows = unite::<T>(held)?;
    for block in blocks {
        let new = T::compute(&Work { block, inputs, held: &rows })?;
        rows.extend(new);
        T::arrange(&mut rows);
    }
    Ok(rows)
}

/// The rows of exactly a region, from shards that cover it.
pub(super) fn view<T: Table>(
    held: &[Stored],
    region: &Region,
    inputs: &Inputs,
) -> Result<Vec<T::Row>> {
    match held {
        [only] if only.region == *region => only.parquet.rows(),
        _ if T::NARROWS => Ok(narrowed::<T>(unite::<T>(held)?, region)),
        _ => extend::<T>(&[], &region.blocks(), inputs),
    }
}

/// Why a shard of an earlier version is recalled, if it is.
pub(super) fn recall<T: Table>(shard: &Stored) -> Result<Option<&'static str>> {
    for revision in T::REVISIONS.iter().skip(shard.description.version.saturating_sub(1) as usize) {
        for row in shard.parquet.rows::<T::Row>()? {
            if (revision.doubts)(&row)? {
                return Ok(Some(revision.reason));
            }
        }
    }
    Ok(None)
}
