//! The files of a store: `data/derived/<table>/<cell>.<key>.parquet` under the output folder.
//!
//! A shard's name holds its key, and its bytes follow from its key. So a shard never changes, and
//! two runs that write the same shard write the same bytes. What is replaced moves to
//! `data/replaced/` under the same name, and only `prune --delete` removes anything.

use super::file::FORMAT;
use super::{Description, Listing, Migration, Parquet};
use crate::base::files::{self, write_atomically};
use anyhow::{Context, Result, ensure};
use std::collections::{BTreeSet, HashMap};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

/// The two folders of a store.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Shelf {
    /// `data/derived`, which has each row once.
    Current,
    /// `data/replaced`.
    Replaced,
}

/// What lies at the path of a shard.
#[expect(clippy::large_enum_variant, reason = "only one is held at a time")]
pub enum ShardFile {
    Valid(Description, Parquet),
    Missing,
    /// The reason.
    Damaged(String),
}

/// The store under one output folder.
pub struct Store {
    pub out: PathBuf,
    /// All the tables that this program knows.
    tables: &'static [Listing],
    /// The shards of each table as last listed. A table can have 10⁵, too many to list for each.
    listed: Mutex<HashMap<(Shelf, String), BTreeSet<String>>>,
    pub(super) migration: Box<dyn Migration>,
}

fn refuse_newer(path: &Path, format: u64) -> Result<()> {
    ensure!(
        format <= u64::from(FORMAT),
        "{} has format version {format}, and this cyclotab reads up to {FORMAT}; upgrade cyclotab",
        path.display()
    );
    Ok(())
}

impl Store {
    /// Opens a store, which need not exist yet. One of a newer format is refused.
    pub fn open(
        out: &Path,
        tables: &'static [Listing],
        migration: Box<dyn Migration>,
    ) -> Result<Self> {
        let store = Self { out: out.into(), tables, listed: Mutex::default(), migration };
        refuse_newer(&store.path(Shelf::Current, "FORMAT"), store.format().unwrap_or(0))?;
        Ok(store)
    }

    /// Opens a store that must exist.
    pub fn existing(
        out: &Path,
        tables: &'static [Listing],
        migration: Box<dyn Migration>,
    ) -> Result<Self> {
        let store = Self::open(out, tables, migration)?;
        let exists = store.path(Shelf::Current, "").is_dir();
        ensure!(exists, "{} holds no stored tables; `cyclotab run` computes them", out.display());
        Ok(store)
    }

    fn format(&self) -> Option<u64> {
        std::fs::read_to_string(self.path(Shelf::Current, "FORMAT")).ok()?.trim().parse().ok()
    }

    /// The path of a shard, a table or another file of the store.
    pub fn path(&self, shelf: Shelf, name: &str) -> PathBuf {
        let folder = if shelf == Shelf::Current { "derived" } else { "replaced" };
        self.out.join("data").join(folder).join(name)
    }

    /// The file that holds the profile of the last run.
    pub fn last_profile(&self) -> PathBuf {
        self.path(Shelf::Current, "profile.toml")
    }

    /// Prepares for changes: takes over a store of an earlier format, and notes the profile of this run.
    pub fn begin(&self, profile: Option<&str>) -> Result<()> {
        if self.format() != Some(FORMAT.into()) {
            super::migration::take_over(self)?;
            // Last, so that a killed run starts again. From here on the first release refuses the
            // store, whose new shards its `prune` would delete.
            write_atomically(
                &self.path(Shelf::Current, "FORMAT"),
                format!("{FORMAT}\n").as_bytes(),
            )?;
        }
        profile.map_or(Ok(()), |text| write_atomically(&self.last_profile(), text.as_bytes()))
    }

    /// What this program knows of a table. A later release may have stored others.
    pub fn listing(&self, table: &str) -> Option<&'static Listing> {
        self.tables.iter().find(|listing| listing.name == table)
    }

    /// Reads and checks the shard with the given name, `<table>/<cell>.<key>.parquet`.
    pub fn find(&self, shelf: Shelf, name: &str) -> Result<ShardFile> {
        let path = self.path(shelf, name);
        let parquet = match std::fs::read(&path) {
            Ok(bytes) => Parquet(bytes.into()),
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(ShardFile::Missing),
            Err(error) => {
                return Err(error).with_context(|| format!("cannot read {}", path.display()));
            }
        };
        let description = match parquet.check() {
            Ok(description) => description,
            Err(reason) => return Ok(ShardFile::Damaged(reason.to_string())),
        };
        refuse_newer(&path, description["format"].as_u64().unwrap_or(0))?;
        Ok(match serde_json::from_value::<Description>(description) {
            Ok(described) if described.name() == name => ShardFile::Valid(described, parquet),
            _ => ShardFile::Damaged("it describes another shard".into()),
        })
    }

    /// The tables that have a folder.
    pub fn tables(&self, shelf: Shelf) -> Result<Vec<String>> {
        let mut names = files::entries(&self.path(shelf, ""))?;
        names.retain(|name| self.path(shelf, name).is_dir());
        Ok(names)
    }

    fn with_names<T>(
        &self,
        shelf: Shelf,
        table: &str,
        read: impl FnOnce(&mut BTreeSet<String>) -> T,
    ) -> Result<T> {
        let mut listed = self.listed.lock().unwrap_or_else(PoisonError::into_inner);
        let folder = (shelf, table.to_string());
        if !listed.contains_key(&folder) {
            // Files with other kinds of name are not ours.
            let is_ours = |name: &String| matches!(name.split('.').collect::<Vec<_>>()[..], [_, key, "parquet"] if key.len() == 20);
            let names = files::entries(&self.path(shelf, table))?.into_iter().filter(is_ours);
            listed.insert(folder.clone(), names.map(|name| format!("{table}/{name}")).collect());
        }
        Ok(read(listed.entry(folder).or_default()))
    }

    /// Forgets the lists of shards, which another run may have changed.
    pub(super) fn refresh(&self) {
        self.listed.lock().unwrap_or_else(PoisonError::into_inner).clear();
    }

    /// The names of all shards of a table.
    pub fn shards(&self, shelf: Shelf, table: &str) -> Result<Vec<String>> {
        self.with_names(shelf, table, |names| names.iter().cloned().collect())
    }

    /// The cells of a table that have a shard, each as `<table>/<cell>`.
    pub fn cells(&self, shelf: Shelf, table: &str) -> Result<BTreeSet<String>> {
        self.with_names(shelf, table, |names| {
            names.iter().map(|name| cell_of(name).to_string()).collect()
        })
    }

    /// The names of the shards of `<table>/<cell>`.
    pub fn shards_in(&self, shelf: Shelf, cell: &str) -> Result<Vec<String>> {
        // The slash follows the dot in ASCII.
        let between = format!("{cell}.")..format!("{cell}/");
        self.with_names(shelf, table_of(cell), |names| names.range(between).cloned().collect())
    }

    /// Adds a shard to the current ones.
    pub fn put(&self, name: &str, bytes: &[u8]) -> Result<()> {
        write_atomically(&self.path(Shelf::Current, name), bytes)?;
        self.note_added(name)
    }

    /// Lists a shard that is known to be among the current ones.
    pub(super) fn note_added(&self, name: &str) -> Result<()> {
        self.with_names(Shelf::Current, table_of(name), |names| names.insert(name.into())).map(drop)
    }

    /// Moves a shard to a shelf from the other one.
    pub(super) fn move_to(&self, shelf: Shelf, name: &str) -> Result<()> {
        let other = if shelf == Shelf::Current { Shelf::Replaced } else { Shelf::Current };
        files::relocate(&self.path(other, name), &self.path(shelf, name))?;
        self.with_names(other, table_of(name), |names| names.remove(name))?;
        self.with_names(shelf, table_of(name), |names| names.insert(name.into())).map(drop)
    }
}

/// `<table>/<cell>` of a shard's name.
pub fn cell_of(name: &str) -> &str {
    name.split('.').next().unwrap_or(name)
}

/// `<table>` of the name of a shard or a cell.
pub(super) fn table_of(name: &str) -> &str {
    name.split('/').next().unwrap_or(name)
}
