//! What a profile wants: a region of each cell, and what each one reads.

use super::holdings::{Holdings, Stored, covered};
use super::{
    Block, Cell, Description, Listing, Region, Rows, ShardFile, Shelf, Store, Summary, Table,
    cell_of, hash, rows,
};
use anyhow::{Result, bail};
use cyclotab_stages::arith::parallel;
use serde::{Serialize, de::DeserializeOwned};
use std::collections::HashMap;

type Summarise = Box<dyn Fn(&Inputs) -> Result<Rows> + Send + Sync>;

/// One unit of work: what a profile wants of one cell.
pub struct Shard {
    pub table: Listing,
    /// Its path inside a store that holds no more of the cell.
    pub name: String,
    pub region: Region,
    /// Indices into the plan, all below its own.
    pub inputs: Vec<usize>,
    /// The length of the longest chain of inputs.
    pub depth: usize,
    /// Whether the reports can do without it, because it is or reads an optional table.
    pub optional: bool,
    /// For a summary: its key, and how it is computed.
    pub(super) summary: Option<(String, Summarise)>,
}

/// What a subject says of a shard.
pub struct Job {
    pub cell: String,
    pub region: Region,
    pub inputs: Vec<usize>,
}

impl Job {
    /// The wanted part of a cell on one axis.
    pub fn over(cell: &Cell, inputs: Vec<usize>) -> Self {
        Self { cell: cell.name.clone(), region: Region::of([cell.range.clone()]), inputs }
    }

    /// The wanted part of a cell on two axes.
    pub fn over_two(first: &Cell, second: &Cell, inputs: Vec<usize>) -> Self {
        let region = Region::of([first.range.clone(), second.range.clone()]);
        Self { cell: format!("{}_{}", first.name, second.name), region, inputs }
    }
}

/// All shards of a profile, each after its inputs.
pub struct Plan {
    /// The name of the profile, and its text with every key.
    pub name: String,
    pub text: String,
    /// The effort that every unsettled row is to have had.
    pub effort: u64,
    pub shards: Vec<Shard>,
    by_cell: HashMap<String, usize>,
}

impl Shard {
    /// `<table>/<cell>`.
    pub fn cell(&self) -> &str {
        cell_of(&self.name)
    }

    /// The estimated CPU seconds in an empty store.
    pub fn cost(&self) -> f64 {
        self.table.cost(&self.region.blocks())
    }

    /// The estimated bytes for each thread, where they matter.
    pub fn memory(&self) -> f64 {
        /// A summary holds all its inputs.
        const BYTES_AN_INPUT: f64 = 20e3;
        match self.table.methods {
            Some(methods) => self.region.blocks().iter().map(methods.memory).fold(0.0, f64::max),
            None => BYTES_AN_INPUT * self.inputs.len() as f64,
        }
    }

    /// The estimated CPU seconds of giving the plan's effort to the unsettled rows of some shards.
    pub(super) fn cost_of_effort(store: &Store, plan: &Plan, sources: &[Stored]) -> Result<f64> {
        if plan.effort == 0 {
            return Ok(0.0);
        }
        sources.iter().map(|source| Ok(source.unsettled(store)?.cost(plan.effort))).sum()
    }

    /// The stored shards that can serve for this one. Replaced ones count only if they are needed.
    pub(super) fn sources(&self, store: &Store, current: &Holdings) -> Result<Vec<Stored>> {
        if self.summary.is_some() {
            for shelf in [Shelf::Current, Shelf::Replaced] {
                if let ShardFile::Valid(description, parquet) = store.find(shelf, &self.name)? {
                    let name = self.name.clone();
                    let region = self.region.clone();
                    return Ok(vec![Stored { name, shelf, description, region, parquet }]);
                }
            }
            return Ok(Vec::new());
        }
        let mut sources = current.usable.clone();
        if !covered(&sources).covers(&self.region) {
            for shard in Holdings::read(store, Shelf::Replaced, self.cell())?.usable {
                if !covered(&sources).covers(&shard.region.intersection(&self.region)) {
                    sources.push(shard);
                }
            }
        }
        Ok(sources)
    }

    /// Stored shards that cover this one, if there are any. A damaged file in its place is an
    /// error.
    fn find(&self, store: &Store) -> Result<Option<Vec<Stored>>> {
        let current = Holdings::read(store, Shelf::Current, self.cell())?;
        let sources = self.sources(store, &current)?;
        if covered(&sources).covers(&self.region) {
            return Ok(Some(sources));
        }
        if let Some(file) = current.damaged.first() {
            bail!(
                "shard {} is damaged: {}; `cyclotab run` computes it again",
                file.name,
                file.reason
            );
        }
        if let Some(file) = current.recalled.first() {
            bail!(
                "shard {} is recalled: {}; `cyclotab run` computes it again",
                file.name,
                file.reason
            );
        }
        Ok(None)
    }

    /// Stored shards that cover this one, which must be there.
    fn read(&self, store: &Store) -> Result<Vec<Stored>> {
        if let Some(sources) = self.find(store)? {
            return Ok(sources);
        }
        store.refresh();
        match self.find(store)? {
            Some(sources) => Ok(sources),
            None => bail!("shard {} is missing; `cyclotab run` computes it", self.name),
        }
    }
}

impl Plan {
    /// An empty plan for the profile with this name and text.
    pub fn new(name: &str, text: &str) -> Self {
        Self {
            name: name.into(),
            text: text.into(),
            effort: 0,
            shards: Vec::new(),
            by_cell: HashMap::new(),
        }
    }

    fn push(&mut self, mut shard: Shard) -> usize {
        for &input in &shard.inputs {
            shard.depth = shard.depth.max(self.shards[input].depth + 1);
            shard.optional |= self.shards[input].optional;
        }
        self.by_cell.insert(shard.cell().into(), self.shards.len());
        self.shards.push(shard);
        self.shards.len() - 1
    }

    /// Adds a shard of a table, and returns its index. If several subjects want parts of one cell,
    /// its shard covers them all; they must name the same inputs.
    pub fn add<T: Table>(&mut self, Job { cell, region, inputs }: Job) -> usize {
        let table = Listing::of::<T>();
        let known = self.at::<T>([&cell]).pop();
        let region = known.map_or(region.clone(), |i| self.shards[i].region.union(&region));
        let name = Description::of_region(&table, &cell, &region).name();
        let Some(index) = known else {
            return self.push(Shard {
                table,
                name,
                region,
                inputs,
                depth: 0,
                optional: T::OPTIONAL,
                summary: None,
            });
        };
        let shard = &mut self.shards[index];
        assert_eq!(shard.inputs, inputs, "two subjects disagree on the inputs of {name}");
        shard.name = name;
        shard.region = region;
        index
    }

    /// Adds a shard of a summary. `parameters` is all that it depends on beside its inputs.
    pub fn add_summary<R: Serialize + DeserializeOwned>(
        &mut self,
        summary: &Summary<R>,
        cell: &str,
        parameters: &str,
        inputs: Vec<usize>,
        compute: impl Fn(&Inputs) -> Result<Vec<R>> + Send + Sync + 'static,
    ) -> usize {
        let table = summary.listing();
        let version = summary.version.to_string();
        let names = inputs.iter().map(|&input| self.shards[input].name.as_str());
        let key = hash([table.name, cell, &version, parameters].into_iter().chain(names));
        let name = Description::new(&table, cell, key.clone()).name();
        let summarise: Summarise = Box::new(move |inputs| Rows::new(&compute(inputs)?));
        let summary = Some((key, summarise));
        self.push(Shard {
            table,
            name,
            region: Region::of([]),
            inputs,
            depth: 0,
            optional: false,
            summary,
        })
    }

    /// Adds a stored shard as it is, which reads nothing.
    pub(super) fn add_stored(&mut self, table: Listing, stored: &Stored) -> usize {
        let name = stored.name.clone();
        let region = stored.region.clone();
        self.push(Shard {
            table,
            name,
            region,
            inputs: Vec::new(),
            depth: 0,
            optional: false,
            summary: None,
        })
    }

    /// The shard of `<table>/<cell>`.
    pub fn index_of(&self, cell: &str) -> Option<usize> {
        self.by_cell.get(cell).copied()
    }

    /// The shards of a table in the given cells, where it has them.
    pub fn at<T: Table>(&self, cells: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<usize> {
        cells
            .into_iter()
            .filter_map(|cell| self.index_of(&format!("{}/{}", T::NAME, cell.as_ref())))
            .collect()
    }

    /// The shards of the named tables.
    pub fn all_of(&self, tables: &[&str]) -> Vec<usize> {
        (0..self.shards.len()).filter(|&i| tables.contains(&self.shards[i].table.name)).collect()
    }

    /// The given shards and all that they read, directly or not.
    pub fn closure(&self, wanted: impl IntoIterator<Item = usize>) -> Vec<usize> {
        let mut needed = vec![false; self.shards.len()];
        for i in wanted {
            needed[i] = true;
        }
        for i in (0..needed.len()).rev() {
            if needed[i] {
                for &input in self.shards[i].inputs.iter() {
                    needed[input] = true;
                }
            }
        }
        (0..needed.len()).filter(|&i| needed[i]).collect()
    }

    /// What a shard reads.
    pub(super) fn inputs<'a>(&'a self, store: &'a Store, shard: &Shard) -> Inputs<'a> {
        Inputs { store, plan: self, shards: shard.inputs.clone() }
    }

    /// The rows of exactly what the profile wants of a cell.
    pub fn rows(&self, store: &Store, shard: &Shard) -> Result<Rows> {
        let sources = shard.read(store)?;
        match (&sources[..], shard.table.methods) {
            ([only], _) if only.region == shard.region => only.rows(),
            (_, Some(methods)) => {
                (methods.view)(&sources, &shard.region, &self.inputs(store, shard))
            }
            _ => bail!("shard {} is missing; `cyclotab run` computes it", shard.name),
        }
    }

    /// A hash of those rows.
    pub fn hash_of_rows(&self, store: &Store, shard: &Shard) -> Result<String> {
        match &shard.read(store)?[..] {
            [only] if only.region == shard.region => Ok(only.description.rows.clone()),
            _ => Ok(self.rows(store, shard)?.hash),
        }
    }

    /// All the shards, but for optional ones that are missing. Any other missing one is an error.
    pub fn results<'a>(&'a self, store: &'a Store) -> Result<Inputs<'a>> {
        let present = |i: usize| -> Result<Option<usize>> {
            let shard = &self.shards[i];
            let sources =
                if shard.optional { shard.find(store)? } else { Some(shard.read(store)?) };
            Ok(sources.map(|_| i))
        };
        let shards: Vec<Option<usize>> = parallel::try_indices(self.shards.len(), &present)?;
        Ok(Inputs { store, plan: self, shards: shards.into_iter().flatten().collect() })
    }
}

/// Some shards of a plan, from which tables are read. They show what the profile wants and no
/// more, whatever else the store holds.
pub struct Inputs<'a> {
    pub(super) store: &'a Store,
    pub(super) plan: &'a Plan,
    pub(super) shards: Vec<usize>,
}

impl Inputs<'_> {
    fn of_table(&self, table: &'static str) -> impl Iterator<Item = &Shard> {
        self.shards
            .iter()
            .map(|&i| &self.plan.shards[i])
            .filter(move |shard| shard.table.name == table)
    }

    /// The rows of a table, one shard at a time.
    pub fn by_shard<T: Table>(&self) -> impl Iterator<Item = Result<Vec<T::Row>>> {
        self.of_table(T::NAME).map(|shard| {
            rows::view::<T>(
                &shard.read(self.store)?,
                &shard.region,
                &self.plan.inputs(self.store, shard),
            )
        })
    }

    /// The rows of a table.
    pub fn read<T: Table>(&self) -> Result<Vec<T::Row>> {
        let mut all = Vec::new();
        for rows in self.by_shard::<T>() {
            all.extend(rows?);
        }
        Ok(all)
    }

    /// The rows of a table that lie in a box, whose first axes must be that table's.
    pub fn read_in<T: Table>(&self, block: &Block) -> Result<Vec<T::Row>> {
        let meets = |&i: &usize| self.plan.shards[i].region.meets(block);
        let near = Inputs { shards: self.shards.iter().copied().filter(meets).collect(), ..*self };
        Ok(near.read::<T>()?.into_iter().filter(|row| block.contains(&T::place(row))).collect())
    }

    /// The rows of a summary: of the named cell, or of all.
    pub fn summary<R: DeserializeOwned>(
        &self,
        summary: &Summary<R>,
        cell: Option<&str>,
    ) -> Result<Vec<R>> {
        let is_wanted = |shard: &&Shard| {
            cell.is_none_or(|cell| shard.cell() == format!("{}/{cell}", summary.name))
        };
        let mut all = Vec::new();
        for shard in self.of_table(summary.name).filter(is_wanted) {
            for source in shard.read(self.store)? {
                all.extend(source.parquet.rows()?);
            }
        }
        Ok(all)
    }

    /// A short hash of the rows of the chosen shards, whatever their order in the plan.
    pub fn hash(&self, chosen: impl Fn(&Shard) -> bool) -> Result<String> {
        let mut shards: Vec<&Shard> = self
            .shards
            .iter()
            .map(|&i| &self.plan.shards[i])
            .filter(|shard| chosen(shard))
            .collect();
        shards.sort_by_key(|shard| shard.cell());
        let hashes: Vec<String> =
            parallel::try_map(&shards, |shard| self.plan.hash_of_rows(self.store, shard))?;
        Ok(hash(hashes.iter().map(String::as_str))[..16].into())
    }
}
