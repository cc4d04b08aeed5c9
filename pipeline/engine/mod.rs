//! Planning, computing and storing tables. Nothing here knows what a table is about.
//!
//! A table's parameters are cut into fixed cells (`axis`). A profile wants a `region` of each cell,
//! and the `plan` lists those. The `store` keeps one file for each cell, with all that was ever
//! computed of it, so the `runner` computes only the difference.

pub mod audit;
mod axis;
mod effort;
pub mod export;
mod file;
mod holdings;
pub mod maintenance;
mod migration;
mod plan;
mod profile;
pub mod prune;
mod recheck;
mod region;
mod rows;
pub mod runner;
pub mod slurm;
pub mod status;
mod store;
mod table;

pub use axis::{Axis, Cell, ON, ranges_of};
pub use effort::{EffortSection, RATE};
pub use file::{Description, Parquet, Rows, encode};
pub use holdings::Stored;
pub use migration::Migration;
pub use plan::{Inputs, Job, Plan, Shard};
pub use profile::{Profile, check_key};
pub use region::{Block, Measure, Region};
pub use store::{ShardFile, Shelf, Store, cell_of};
pub use table::{Listing, Revision, Summary, Table, Work};

/// The BLAKE3 hash of some texts, whatever their line ends.
pub fn hash<'a>(parts: impl IntoIterator<Item = &'a str>) -> String {
    let mut hasher = blake3::Hasher::new();
    for part in parts {
        hasher.update(part.replace("\r\n", "\n").as_bytes()).update(&[0]);
    }
    hasher.finalize().to_string()
}
