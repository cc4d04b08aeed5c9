//! What a store holds of one cell, and how far each file can be used.

use super::store::table_of;
use super::{Description, Parquet, Region, Rows, ShardFile, Shelf, Store};
use anyhow::{Result, ensure};

/// An intact shard.
#[derive(Clone)]
pub struct Stored {
    pub name: String,
    pub shelf: Shelf,
    pub description: Description,
    /// What it covers. That of a summary, or of a stale shard, is empty.
    pub region: Region,
    pub parquet: Parquet,
}

impl Stored {
    /// Its rows, without their type.
    pub fn rows(&self) -> Result<Rows> {
        Ok(Rows { batch: self.parquet.batch(None)?, hash: self.description.rows.clone() })
    }
}

/// A file that must not be read.
pub(super) struct Unusable {
    pub name: String,
    pub reason: String,
}

/// The files of one cell on one shelf.
#[derive(Default)]
pub(super) struct Holdings {
    /// Shards whose rows are right and whose region is known.
    pub usable: Vec<Stored>,
    /// Summaries, which serve one profile each, and old shards whose region cannot be told.
    pub others: Vec<Stored>,
    pub recalled: Vec<Unusable>,
    pub damaged: Vec<Unusable>,
}

/// All that some shards of one cell cover.
pub(super) fn covered(shards: &[Stored]) -> Region {
    shards.iter().fold(Region::default(), |region, shard| region.union(&shard.region))
}

impl Holdings {
    /// Reads and checks every file of `<table>/<cell>`.
    pub fn read(store: &Store, shelf: Shelf, cell: &str) -> Result<Self> {
        let mut holdings = Self::default();
        for name in store.shards_in(shelf, cell)? {
            match store.find(shelf, &name)? {
                ShardFile::Valid(description, parquet) => {
                    holdings.add(
                        store,
                        Stored { name, shelf, description, region: Region::default(), parquet },
                    )?;
                }
                ShardFile::Damaged(reason) => holdings.damaged.push(Unusable { name, reason }),
                // A link that leads nowhere stays in every list.
                ShardFile::Missing if store.path(shelf, &name).is_symlink() => {
                    holdings
                        .damaged
                        .push(Unusable { name, reason: "it is a link to no file".into() });
                }
                // Another run has just replaced it.
                ShardFile::Missing => {
                    store.refresh();
                    return Self::read(store, shelf, cell);
                }
            }
        }
        Ok(holdings)
    }

    fn add(&mut self, store: &Store, mut shard: Stored) -> Result<()> {
        let listing = store.listing(table_of(&shard.name));
        let Some((version, methods)) =
            listing.and_then(|listing| Some((listing.version, listing.methods?)))
        else {
            self.others.push(shard);
            return Ok(());
        };
        ensure!(
            shard.description.version <= version,
            "shard {} has results of version {}, and this cyclotab knows up to {version}; upgrade \
             cyclotab",
            shard.name,
            shard.description.version
        );
        if let Some(reason) = (methods.recall)(&shard)? {
            self.recalled.push(Unusable { name: shard.name, reason: reason.into() });
            return Ok(());
        }
        let stated = shard.description.region.clone();
        let region =
            if stated.is_some() { stated } else { store.migration.region(store, &shard)? };
        match region {
            Some(region) => {
                shard.region = region;
                self.usable.push(shard);
            }
            None => self.others.push(shard),
        }
        Ok(())
    }

    /// The names of all the files.
    pub fn names(&self) -> Vec<String> {
        let intact = self.usable.iter().chain(&self.others).map(|shard| shard.name.clone());
        intact
            .chain(self.recalled.iter().chain(&self.damaged).map(|file| file.name.clone()))
            .collect()
    }
}
