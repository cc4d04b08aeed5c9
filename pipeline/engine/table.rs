//! What a subject tells the engine about each of its tables.

use super::effort::{self, Unsettled};
use super::holdings::Stored;
use super::{Block, Inputs, Region, Rows, recheck, rows};
use anyhow::Result;
use serde::{Serialize, de::DeserializeOwned};
use std::marker::PhantomData;

/// A change of a table's results. The first version is 1, and each revision adds one.
pub struct Revision<R> {
    /// What changed, as a user reads it when a shard is recalled.
    pub reason: &'static str,
    /// Whether a row of an earlier version may be wrong. A shard with such a row is recalled, and
    /// all others stay valid.
    pub doubts: fn(&R) -> Result<bool>,
}

/// One box of a table to compute.
pub struct Work<'a, R> {
    pub block: &'a Block,
    pub inputs: &'a Inputs<'a>,
    /// The rows that the cell has so far.
    pub held: &'a [R],
    /// The multiplications that a search may take: [`Table::EFFORT`], or more.
    pub effort: u64,
}

/// A table whose rows depend on their own parameters alone, and so serve every profile.
pub trait Table: 'static {
    /// One row. Its fields are the columns.
    type Row: Clone + Send + Sync + PartialEq + Serialize + DeserializeOwned;
    /// The name of its folder.
    const NAME: &str;
    /// The stage that `run STAGE` computes it in.
    const STAGE: &str;
    /// Every change of its results since its first release.
    const REVISIONS: &[Revision<Self::Row>] = &[];
    /// Whether the reports can do without it.
    const OPTIONAL: bool = false;
    /// Whether the rows of a smaller region follow from those of a larger one by [`Self::narrow`].
    /// If not, they are made from the inputs when they are read, which must then be cheap.
    const NARROWS: bool = true;

    /// The effort of its searches, unless a run asks for more. A change of it is a revision.
    const EFFORT: u64 = 0;

    /// Where a row lies: one number for each axis.
    fn place(row: &Self::Row) -> Vec<u64>;

    /// The rows that lie in a box.
    fn compute(work: &Work<Self::Row>) -> Result<Vec<Self::Row>>;

    /// The estimated CPU seconds of a box.
    fn cost(block: &Block) -> f64;

    /// The estimated bytes that one thread needs for a box, where that can pass 100 MB.
    fn memory(_block: &Block) -> f64 {
        0.0
    }

    /// The places in a box that have exactly one row each, if that is so and is quick to tell.
    fn keys(_block: &Block) -> Option<Vec<Vec<u64>>> {
        None
    }

    /// Whether more effort could make a row say more. Such a row must be alone at its place.
    fn is_unsettled(_row: &Self::Row) -> bool {
        false
    }

    /// The effort that made a row, if the row records that and so depends on it.
    fn effort_of(_row: &Self::Row) -> Option<u64> {
        None
    }

    /// Whether all that a row claims follows from another of its place, which more effort or a later
    /// version has made.
    fn follows_from(row: &Self::Row, better: &Self::Row) -> bool {
        row == better
    }

    /// Sorts the rows of several boxes, and drops a row that a better one replaces.
    fn arrange(rows: &mut Vec<Self::Row>) {
        rows.sort_by_cached_key(Self::place);
    }

    /// A stored row as a computation of just this region would give it, if it gives it at all.
    fn narrow(row: Self::Row, region: &Region) -> Option<Self::Row> {
        region.contains(&Self::place(&row)).then_some(row)
    }
}

/// A small table that is drawn from all the results of one profile. Its folder holds the last.
pub struct Summary<R> {
    pub name: &'static str,
    pub stage: &'static str,
    /// Raised whenever its results change; a shard of another version is computed again.
    pub version: u32,
    rows: PhantomData<fn() -> R>,
}

impl<R> Summary<R> {
    pub const fn new(name: &'static str, stage: &'static str, version: u32) -> Self {
        Self { name, stage, version, rows: PhantomData }
    }

    /// Its entry in the list of all tables.
    pub const fn listing(&self) -> Listing {
        Listing { name: self.name, stage: self.stage, version: self.version, methods: None }
    }
}

/// A table of either kind without the type of its rows, so that one list can hold them all.
#[derive(Clone, Copy)]
pub struct Listing {
    pub name: &'static str,
    pub stage: &'static str,
    pub version: u32,
    /// None for a summary.
    pub(super) methods: Option<Methods>,
}

/// The functions of `rows` for one [`Table`].
#[derive(Clone, Copy)]
pub(super) struct Methods {
    pub cost: fn(&Block) -> f64,
    pub memory: fn(&Block) -> f64,
    pub is_revised: bool,
    pub searches: bool,
    pub recall: fn(&Stored) -> Result<Option<&'static str>>,
    pub extend: fn(&[Stored], &[Block], &Inputs) -> Result<Rows>,
    pub unsettled: fn(&Stored) -> Result<Unsettled>,
    pub improve: fn(&Stored, u64, &Inputs) -> Result<Rows>,
    pub check_keys: fn(&Stored) -> Result<recheck::Tally>,
    pub recompute: fn(&Stored, &Inputs) -> Result<recheck::Tally>,
    pub view: fn(&[Stored], &Region, &Inputs) -> Result<Rows>,
    pub agree: fn(&Stored, &Stored) -> Result<bool>,
}

impl Listing {
    /// The entry of a table.
    pub const fn of<T: Table>() -> Self {
        let methods = Methods {
            cost: T::cost,
            memory: T::memory,
            is_revised: !T::REVISIONS.is_empty(),
            searches: T::EFFORT > 0,
            recall: rows::recall::<T>,
            extend: |held, blocks, inputs| Rows::new(&rows::extend::<T>(held, blocks, inputs)?),
            unsettled: effort::unsettled::<T>,
            improve: |shard, effort, inputs| {
                Rows::new(&effort::improved::<T>(shard.parquet.rows()?, effort, inputs)?)
            },
            check_keys: recheck::keys::<T>,
            recompute: recheck::recomputed::<T>,
            view: |held, region, inputs| Rows::new(&rows::view::<T>(held, region, inputs)?),
            agree: rows::agree::<T>,
        };
        Self {
            name: T::NAME,
            stage: T::STAGE,
            version: 1 + T::REVISIONS.len() as u32,
            methods: Some(methods),
        }
    }

    /// Whether it is a [`Summary`].
    pub fn is_summary(&self) -> bool {
        self.methods.is_none()
    }

    /// The estimated CPU seconds of some boxes, with the writing of their file.
    pub(super) fn cost(&self, blocks: &[Block]) -> f64 {
        const WRITING: f64 = 0.002;
        const SUMMARY: f64 = 0.2;
        let one =
            |block: &Block| WRITING + self.methods.map_or(SUMMARY, |methods| (methods.cost)(block));
        blocks.iter().map(one).sum()
    }
}
