//! The store: `data/derived/<table>/<cell>.<key>.parquet` under the output folder.
//!
//! A shard's name holds its key, and its bytes follow from its key. So shards never change, two runs that write the
//! same shard write the same bytes, and shards of other profiles and versions stay beside it until they are pruned.

mod file;
pub mod maintenance;

pub use file::{Description, FORMAT, Parquet, Rows, encode};

use crate::profile::Profile;
use anyhow::{Context, Result, bail, ensure};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

/// The start of the name of a file that is being written.
const TEMPORARY: &str = ".partial-";

/// Replaces a file in one step, unless it already holds these bytes. A failure leaves the old file as it was.
pub fn write_atomically(path: &Path, bytes: &[u8]) -> Result<()> {
    if std::fs::read(path).is_ok_and(|old| old == bytes) {
        return Ok(());
    }
    let write = || -> std::io::Result<()> {
        let folder = path.parent().unwrap_or(Path::new("."));
        std::fs::create_dir_all(folder)?;
        let create = |path: &Path| std::fs::OpenOptions::new().write(true).create_new(true).open(path);
        let mut temporary = tempfile::Builder::new().prefix(TEMPORARY).rand_bytes(12).make_in(folder, create)?;
        temporary.as_file_mut().write_all(bytes)?;
        temporary.as_file().sync_all()?;
        temporary.persist(path).map(drop).map_err(|error| error.error)
    };
    write().with_context(|| format!("cannot write {}", path.display()))
}

/// What lies at the path of a shard.
pub enum Found {
    Valid(Description, Parquet),
    Missing,
    /// The reason.
    Damaged(String),
}

/// The store under one output folder.
pub struct Store {
    pub out: PathBuf,
    pub root: PathBuf,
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
    pub fn open(out: &Path) -> Result<Self> {
        let root = out.join("data").join("derived");
        let path = root.join("FORMAT");
        if let Some(format) = std::fs::read_to_string(&path).ok().and_then(|text| text.trim().parse().ok()) {
            refuse_newer(&path, format)?;
        }
        Ok(Self { out: out.into(), root })
    }

    /// Opens a store that must exist.
    pub fn existing(out: &Path) -> Result<Self> {
        let store = Self::open(out)?;
        ensure!(store.root.is_dir(), "{} holds no stored tables; `cyclotab run` computes them", out.display());
        Ok(store)
    }

    /// Marks the store with its format and with the profile that it is being filled for.
    pub fn begin(&self, profile: Option<&Profile>) -> Result<()> {
        write_atomically(&self.root.join("FORMAT"), format!("{FORMAT}\n").as_bytes())?;
        profile
            .map_or(Ok(()), |profile| write_atomically(&self.root.join("profile.toml"), profile.to_toml()?.as_bytes()))
    }

    /// The named profile; or else that of the last run here; or else `paper`.
    pub fn profile(&self, name: Option<&str>) -> Result<Profile> {
        let last = self.root.join("profile.toml");
        Profile::load(name.or(last.to_str().filter(|_| last.exists())).unwrap_or("paper"))
    }

    /// Reads and checks the shard with the given name, `<table>/<cell>.<key>.parquet`.
    pub fn find(&self, name: &str) -> Result<Found> {
        let path = self.root.join(name);
        let parquet = match std::fs::read(&path) {
            Ok(bytes) => Parquet(bytes.into()),
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Found::Missing),
            Err(error) => return Err(error).with_context(|| format!("cannot read {}", path.display())),
        };
        let description = match parquet.check() {
            Ok(description) => description,
            Err(reason) => return Ok(Found::Damaged(reason.to_string())),
        };
        refuse_newer(&path, description["format"].as_u64().unwrap_or(0))?;
        Ok(match serde_json::from_value::<Description>(description) {
            Ok(own) if shard_name(&own.table, &own.cell, &own.key) == name => Found::Valid(own, parquet),
            _ => Found::Damaged("it describes another shard".into()),
        })
    }

    /// Reads a shard that must be there.
    pub fn read(&self, name: &str) -> Result<(Description, Parquet)> {
        match self.find(name)? {
            Found::Valid(description, parquet) => Ok((description, parquet)),
            Found::Missing => bail!("shard {name} is missing; `cyclotab run` computes it"),
            Found::Damaged(reason) => bail!("shard {name} is damaged: {reason}; `cyclotab run` computes it again"),
        }
    }

    /// The sorted names of the entries of a folder of the store; none if it does not exist.
    fn entries(&self, folder: &str) -> Result<Vec<String>> {
        let path = self.root.join(folder);
        if !path.is_dir() {
            return Ok(Vec::new());
        }
        let list = || {
            std::fs::read_dir(&path)?
                .map(|entry| Ok(entry?.file_name().to_string_lossy().into_owned()))
                .collect::<std::io::Result<Vec<_>>>()
        };
        let mut names = list().with_context(|| format!("cannot list {}", path.display()))?;
        names.sort();
        Ok(names)
    }

    /// The tables that have a folder.
    pub fn tables(&self) -> Result<Vec<String>> {
        Ok(self.entries("")?.into_iter().filter(|name| self.root.join(name).is_dir()).collect())
    }

    /// The names of all shards of a table, of any profile or version. Files with other kinds of name are not ours.
    pub fn shards(&self, table: &str) -> Result<Vec<String>> {
        let ours =
            |name: &String| matches!(name.split('.').collect::<Vec<_>>()[..], [_, key, "parquet"] if key.len() == 20);
        Ok(self.entries(table)?.into_iter().filter(ours).map(|name| format!("{table}/{name}")).collect())
    }
}

/// The path of a shard inside the store.
pub fn shard_name(table: &str, cell: &str, key: &str) -> String {
    format!("{table}/{cell}.{}.parquet", key.get(..20).unwrap_or(key))
}

/// `<table>/<cell>` of a shard's name.
pub fn cell_of(name: &str) -> &str {
    name.split('.').next().unwrap_or(name)
}
