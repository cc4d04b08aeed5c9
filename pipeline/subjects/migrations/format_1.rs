//! Taking over shards of format 1, as they are and where they are.
//!
//! Such a shard does not state its region. It has an *extent*, the product of the lengths of its
//! ranges, and a key that hashes its parameters with the keys of its inputs. `regions` lists those
//! that fit the extent and the rows, and where several do, the key decides. The answers go
//! into one register, since the inputs that they rest on may later be pruned.

use crate::base::files::write_atomically;
use crate::engine::{
    Block, Description, Migration, Region, ShardFile, Shelf, Store, Stored, Table, hash, ranges_of,
};
use anyhow::Result;
use cyclotab_stages::arith::primes::divisors;
use serde::de::DeserializeOwned;
use std::collections::{BTreeMap, HashMap};
use std::ops::Range;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

const REGISTER: &str = "format-1-regions.txt";
/// The most combinations of stored inputs that are tried against one key.
const COMBINATION_LIMIT: usize = 4096;

/// A shard of format 1, as its table sees it.
pub struct OldShard<'a, R> {
    /// The whole cell.
    pub whole: Block,
    pub extent: u64,
    pub rows: Vec<R>,
    description: &'a Description,
    store: &'a Store,
    register: &'a Register,
}

/// Parameters that a shard of format 1 may have had.
#[derive(Clone)]
pub struct Guess {
    pub region: Region,
    /// The text that its key hashes.
    pub parameters: String,
    /// The cells that it read, each as `<table>/<cell>`.
    pub inputs: Vec<String>,
}

impl<R> OldShard<'_, R> {
    /// `<table>/<cell>` of another table that has the same cells.
    pub fn same_cell_of<T: Table>(&self) -> String {
        format!("{}/{}", T::NAME, self.description.cell)
    }

    /// The region of a table with one axis, whose extent is its length.
    pub fn interval(&self) -> Option<Region> {
        let [whole] = self.whole.sides();
        let held = whole.start..whole.start + self.extent;
        Some(Region::of([held]))
    }

    /// Each way to choose one stored shard of format 1 in every cell, as a list of their keys.
    fn input_keys(&self, cells: &[String]) -> Vec<Vec<String>> {
        let mut choices: Vec<Vec<Description>> = vec![Vec::new()];
        for cell in cells {
            let stored = self.register.descriptions(self.store, cell);
            let mut longer = Vec::new();
            for choice in &choices {
                // One program made all the inputs, so those of one table have the same source.
                let fits = |new: &&Description| {
                    choice
                        .last()
                        .is_none_or(|last| last.table != new.table || last.source == new.source)
                };
                longer.extend(
                    stored
                        .iter()
                        .filter(fits)
                        .map(|new| [&choice[..], std::slice::from_ref(new)].concat()),
                );
            }
            longer.truncate(COMBINATION_LIMIT);
            choices = longer;
        }
        choices
            .into_iter()
            .map(|choice| choice.into_iter().map(|input| input.key).collect())
            .collect()
    }

    /// The region of the first guess that gives the shard's key.
    pub fn identify(&self, guesses: impl IntoIterator<Item = Guess>) -> Option<Region> {
        let Description { table, cell, key, source, .. } = self.description;
        let source = source.as_deref()?;
        let mut known: HashMap<Vec<String>, Vec<Vec<String>>> = HashMap::new();
        for guess in guesses {
            for inputs in
                known.entry(guess.inputs).or_insert_with_key(|cells| self.input_keys(cells)).iter()
            {
                let stated = [table.as_str(), cell, &guess.parameters, source];
                if hash(stated.into_iter().chain(inputs.iter().map(String::as_str))) == *key {
                    return Some(guess.region);
                }
            }
        }
        None
    }

    /// The region of the only guess, or else that of the one that gives the key.
    pub fn choose(&self, guesses: Vec<Guess>) -> Option<Region> {
        match &guesses[..] {
            [only] => Some(only.region.clone()),
            _ => self.identify(guesses),
        }
    }

    /// Whether the inputs are still stored, without which no key can be matched.
    pub fn has_inputs(&self, cells: &[String]) -> bool {
        !self.input_keys(cells).is_empty()
    }
}

impl<R: DeserializeOwned> OldShard<'_, R> {
    /// The region that a rule gives a shard.
    pub(super) fn adopt(
        register: &Register,
        store: &Store,
        shard: &Stored,
        rule: impl Fn(&OldShard<R>) -> Option<Region>,
    ) -> Result<Option<Region>> {
        let description = &shard.description;
        let (Some(sides), Some(extent)) = (ranges_of(&description.cell), description.extent) else {
            return Ok(None);
        };
        let rows = shard.parquet.rows()?;
        Ok(rule(&OldShard { whole: Block(sides), extent, rows, description, store, register }))
    }
}

/// The function that tells the region of a shard by the rule for its table.
type Rules = fn(&Register, &Store, &Stored) -> Result<Option<Region>>;

/// The regions found so far, by the name of the shard.
pub(super) struct Register {
    of_shard: Rules,
    regions: OnceLock<Mutex<BTreeMap<String, Region>>>,
    descriptions: Mutex<HashMap<String, Vec<Description>>>,
}

impl Register {
    pub(super) fn new(of_shard: Rules) -> Self {
        Self { of_shard, regions: OnceLock::new(), descriptions: Mutex::default() }
    }

    /// The file has a checksum on its first line. A damaged one is passed over, and made again.
    fn load(store: &Store) -> Option<BTreeMap<String, Region>> {
        let text = std::fs::read_to_string(store.path(Shelf::Current, REGISTER)).ok()?;
        let (checksum, json) = text.split_once('\n')?;
        serde_json::from_str(json).ok().filter(|_| checksum == hash([json]))
    }

    fn regions(&self, store: &Store) -> MutexGuard<'_, BTreeMap<String, Region>> {
        let regions =
            self.regions.get_or_init(|| Mutex::new(Self::load(store).unwrap_or_default()));
        regions.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The descriptions of the intact shards of format 1 in `<table>/<cell>`.
    fn descriptions(&self, store: &Store, cell: &str) -> Vec<Description> {
        let read = || {
            let mut all = Vec::new();
            for shelf in [Shelf::Current, Shelf::Replaced] {
                for name in store.shards_in(shelf, cell).unwrap_or_default() {
                    if let Ok(ShardFile::Valid(description, _)) = store.find(shelf, &name)
                        && description.format == 1
                    {
                        all.push(description);
                    }
                }
            }
            all
        };
        let mut known = self.descriptions.lock().unwrap_or_else(PoisonError::into_inner);
        known.entry(cell.into()).or_insert_with(read).clone()
    }
}

impl Migration for Register {
    fn region(&self, store: &Store, shard: &Stored) -> Result<Option<Region>> {
        let known = self.regions(store).get(&shard.name).cloned();
        let region = if known.is_some() { known } else { (self.of_shard)(self, store, shard)? };
        if let Some(region) = &region {
            self.insert(store, &shard.name, region);
        }
        Ok(region)
    }

    fn insert(&self, store: &Store, name: &str, region: &Region) {
        self.regions(store).insert(name.into(), region.clone());
    }

    fn save(&self, store: &Store) -> Result<()> {
        let mut regions = self.regions(store);
        regions.extend(Self::load(store).unwrap_or_default());
        if regions.is_empty() {
            return Ok(());
        }
        let json = serde_json::to_string(&*regions)? + "\n";
        let text = format!("{}\n{json}", hash([json.as_str()]));
        write_atomically(&store.path(Shelf::Current, REGISTER), text.as_bytes())
    }
}

/// The ways to write `extent` as the length of a first part of `side` times another number.
pub fn factorings(extent: u64, side: &Range<u64>) -> Vec<(Range<u64>, u64)> {
    let lengths =
        divisors(extent.max(1)).into_iter().filter(|&length| length <= side.end - side.start);
    lengths.map(|length| (side.start..side.start + length, extent / length)).collect()
}

/// The ways to write `extent` as the product of the lengths of first parts of two sides.
pub fn rectangles(extent: u64, [first, second]: [Range<u64>; 2]) -> Vec<[Range<u64>; 2]> {
    let fitting = factorings(extent, &first)
        .into_iter()
        .filter(|(_, other)| *other <= second.end - second.start);
    fitting.map(|(part, other)| [part, second.start..second.start + other]).collect()
}
