//! Everything that reads a store of an earlier format. The engine knows only its [`Migration`].

mod format_1;
mod regions;

use crate::engine::Migration;

/// What a newly opened store needs for its old shards.
pub(super) fn for_store() -> Box<dyn Migration> {
    Box::new(format_1::Register::new(regions::of_shard))
}
