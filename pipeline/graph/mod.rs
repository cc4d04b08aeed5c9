//! The stage graph: which shards a profile needs, what each reads, and how it is computed.
//!
//! Each stage has a file here that declares its tables and adds its shards to the [`Plan`]. A shard's key hashes its
//! parameters, the keys of its inputs and the source of its stage, so the whole plan is known before anything runs.

mod cells;
pub mod class_numbers;
pub mod fields;
pub mod gold;
pub mod lambda;
pub mod ray_class;
pub mod schoof;

use crate::profile::Profile;
use crate::store::{Description, FORMAT, Found, Rows, Store, shard_name};
use anyhow::Result;
use cyclotab_stages::source_hash as source;
use serde::{Serialize, de::DeserializeOwned};
use std::{collections::HashMap, marker::PhantomData, sync::LazyLock};

/// A stage of the pipeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, clap::ValueEnum)]
pub enum Stage {
    Fields,
    Characters,
    ClassNumbers,
    Lambda,
    Gold,
    Schoof,
    RayClass,
    Validate,
    Render,
    Certificates,
}

impl Stage {
    pub fn name(self) -> String {
        clap::ValueEnum::to_possible_value(&self).map(|value| value.get_name().into()).unwrap_or_default()
    }

    /// All the source that the stage's shards depend on, that of earlier stages included.
    fn sources(self) -> Vec<&'static str> {
        let (before, own): (&[Self], &[&str]) = match self {
            Self::Fields => {
                (&[], &[source::ARITH, source::FIELDS, include_str!("fields.rs"), include_str!("../store/file.rs")])
            }
            Self::Characters => (&[Self::Fields], &[source::CHARACTERS]),
            Self::ClassNumbers => (&[Self::Characters], &[source::CLASS_NUMBERS, include_str!("class_numbers.rs")]),
            Self::Lambda => (&[Self::ClassNumbers], &[source::LAMBDA, include_str!("lambda.rs")]),
            Self::Gold => (&[Self::Lambda], &[source::GOLD, include_str!("gold.rs")]),
            Self::Schoof => (&[Self::Fields], &[source::SCHOOF, include_str!("schoof.rs")]),
            Self::RayClass => (&[Self::Fields], &[source::RAY_CLASS, include_str!("ray_class.rs")]),
            Self::Validate | Self::Render => (&[Self::Gold, Self::Schoof, Self::RayClass], crate::validate::SOURCES),
            Self::Certificates => (&[Self::RayClass], &[]),
        };
        before.iter().flat_map(|stage| stage.sources()).chain(own.iter().copied()).collect()
    }
}

fn hash<'a>(parts: impl IntoIterator<Item = &'a str>) -> String {
    let mut hasher = blake3::Hasher::new();
    for part in parts {
        hasher.update(part.replace("\r\n", "\n").as_bytes()).update(&[0]);
    }
    hasher.finalize().to_string()
}

static SOURCE_HASHES: LazyLock<Vec<String>> =
    LazyLock::new(|| <Stage as clap::ValueEnum>::value_variants().iter().map(|stage| hash(stage.sources())).collect());

/// Whether a shard with this source hash was made by the present code.
pub fn is_current_source(source: &str) -> bool {
    SOURCE_HASHES.iter().any(|hash| hash == source)
}

/// A stored table with rows of type `R`.
pub struct Table<R> {
    pub name: &'static str,
    stage: Stage,
    rows: PhantomData<fn() -> R>,
}

impl<R> Table<R> {
    pub const fn new(name: &'static str, stage: Stage) -> Self {
        Self { name, stage, rows: PhantomData }
    }
}

/// Some shards of a store, from which whole tables are read.
pub struct Inputs<'a> {
    pub store: &'a Store,
    pub shards: Vec<&'a Shard>,
}

impl Inputs<'_> {
    /// The rows of a table in these shards.
    pub fn read<R: DeserializeOwned>(&self, table: &Table<R>) -> Result<Vec<R>> {
        let mut rows = Vec::new();
        for shard in self.shards.iter().filter(|shard| shard.table == table.name) {
            rows.extend(self.store.read(&shard.name)?.1.rows()?);
        }
        Ok(rows)
    }
}

type Compute = Box<dyn Fn(&Inputs) -> Result<Rows> + Send + Sync>;

/// One unit of work, and one file.
pub struct Shard {
    pub table: &'static str,
    pub stage: Stage,
    /// Its path inside the store.
    pub name: String,
    /// Indices into the plan, all below its own.
    pub inputs: Vec<usize>,
    /// The length of the longest chain of inputs.
    pub depth: usize,
    /// Estimated CPU seconds.
    pub cost: f64,
    description: Description,
    compute: Compute,
}

/// What identifies a shard and sizes it.
pub struct Job {
    pub cell: String,
    /// Every parameter that the rows depend on.
    pub parameters: String,
    /// See [`Description::extent`].
    pub extent: u64,
    pub inputs: Vec<usize>,
    pub cost: f64,
}

impl Job {
    /// The job for one cell whose only parameter is its range.
    fn over(cell: &cells::Cell, inputs: Vec<usize>, cost: f64) -> Self {
        Self { cell: cell.name.clone(), parameters: format!("{:?}", cell.range), extent: cell.len(), inputs, cost }
    }

    /// Adds a parameter; `extent` grows with the work that it asks for.
    fn and(self, parameter: impl std::fmt::Debug, extent: u64) -> Self {
        Self {
            parameters: format!("{} {parameter:?}", self.parameters),
            extent: self.extent.saturating_mul(extent),
            ..self
        }
    }

    /// Adds a second axis.
    fn by(self, cell: &cells::Cell) -> Self {
        Self { cell: format!("{}_{}", self.cell, cell.name), ..self }.and(&cell.range, cell.len())
    }
}

/// All shards of a profile, each after its inputs.
pub struct Plan {
    pub profile: Profile,
    pub shards: Vec<Shard>,
    by_cell: HashMap<(&'static str, String), usize>,
}

impl Plan {
    pub fn new(profile: &Profile) -> Self {
        let mut plan = Self { profile: profile.clone(), shards: Vec::new(), by_cell: HashMap::new() };
        for add in [
            fields::plan,
            class_numbers::plan,
            lambda::plan,
            gold::plan,
            schoof::plan,
            ray_class::plan,
            crate::validate::plan,
        ] {
            add(&mut plan, profile);
        }
        plan
    }

    /// Adds a shard and returns its index.
    pub fn add<R: Serialize + DeserializeOwned>(
        &mut self,
        table: &Table<R>,
        job: Job,
        compute: impl Fn(&Inputs) -> Result<Vec<R>> + Send + Sync + 'static,
    ) -> usize {
        let (source, inputs) =
            (SOURCE_HASHES[table.stage as usize].clone(), job.inputs.iter().map(|&i| &self.shards[i]));
        let key = hash(
            [table.name, &job.cell, &job.parameters, &source]
                .into_iter()
                .chain(inputs.clone().map(|input| &input.description.key[..])),
        );
        let (name, depth) =
            (shard_name(table.name, &job.cell, &key), inputs.map(|input| input.depth + 1).max().unwrap_or(0));
        self.by_cell.insert((table.name, job.cell.clone()), self.shards.len());
        let description = Description {
            format: FORMAT,
            table: table.name.into(),
            cell: job.cell,
            key,
            source,
            extent: job.extent,
            rows: String::new(),
        };
        let compute: Compute = Box::new(move |inputs| Rows::new(&compute(inputs)?));
        self.shards.push(Shard {
            table: table.name,
            stage: table.stage,
            name,
            inputs: job.inputs,
            depth,
            cost: job.cost + 0.002,
            description,
            compute,
        });
        self.shards.len() - 1
    }

    /// The shards of a table in the given cells, where it has them.
    fn at<R>(&self, table: &Table<R>, cells: impl IntoIterator<Item = String>) -> Vec<usize> {
        cells.into_iter().filter_map(|cell| self.by_cell.get(&(table.name, cell)).copied()).collect()
    }

    /// The shards of the named tables.
    pub fn all_of(&self, tables: &[&str]) -> Vec<usize> {
        (0..self.shards.len()).filter(|&i| tables.contains(&self.shards[i].table)).collect()
    }

    /// The tables, each with its stage, in the order of the graph.
    pub fn tables(&self) -> Vec<(&'static str, Stage)> {
        let mut tables = Vec::new();
        for shard in &self.shards {
            if !tables.contains(&(shard.table, shard.stage)) {
                tables.push((shard.table, shard.stage));
            }
        }
        tables.sort_by_key(|&(_, stage)| stage);
        tables
    }

    /// The given shards and all that they read, directly or not.
    pub fn closure(&self, wanted: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut needed = vec![false; self.shards.len()];
        wanted.into_iter().for_each(|i| needed[i] = true);
        for i in (0..needed.len()).rev() {
            if needed[i] {
                self.shards[i].inputs.iter().for_each(|&input| needed[input] = true);
            }
        }
        (0..needed.len()).filter(|&i| needed[i]).collect()
    }

    /// Computes a shard from its stored inputs, and returns its bytes.
    pub fn compute(&self, store: &Store, shard: &Shard) -> Result<Vec<u8>> {
        let rows = (shard.compute)(&Inputs { store, shards: shard.inputs.iter().map(|&i| &self.shards[i]).collect() })?;
        crate::store::encode(&Description { rows: rows.hash.clone(), ..shard.description.clone() }, &rows)
    }

    /// The shards that reports read, and a hash of their rows. Certificates, and what follows from them, may be
    /// missing; anything else that is missing is an error.
    pub fn results<'a>(&'a self, store: &'a Store) -> Result<(Inputs<'a>, String)> {
        let (mut shards, mut hashes, optional) = (Vec::new(), Vec::new(), self.after_certificates());
        for (shard, optional) in self.shards.iter().zip(optional) {
            if !(optional && matches!(store.find(&shard.name)?, Found::Missing)) {
                hashes.push(store.read(&shard.name)?.0.rows);
                shards.push(shard);
            }
        }
        Ok((Inputs { store, shards }, hash(hashes.iter().map(String::as_str))[..16].into()))
    }

    /// For each shard, whether it belongs to the stage `certificates` or reads one that does.
    pub fn after_certificates(&self) -> Vec<bool> {
        self.shards.iter().fold(Vec::new(), |mut after, shard| {
            after.push(shard.stage == Stage::Certificates || shard.inputs.iter().any(|&i| after[i]));
            after
        })
    }
}
