//! The store against sequences of profiles, and the results against their fingerprints.

use super::*;
use crate::engine::export::{self, Part};
use crate::engine::{Block, Plan, Profile, ShardFile, Shelf, Store, maintenance, prune, runner};
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet, HashMap};

fn fill(store: &Store, plan: &Plan) {
    runner::compute(store, plan, runner::missing(store, plan, 0..plan.shards.len()).unwrap())
        .unwrap();
}

pub fn quick_store() -> (tempfile::TempDir, Store, Plan) {
    filled(&Profile::load("quick").unwrap())
}

pub fn store_of(profile: &str) -> (tempfile::TempDir, Store, Plan) {
    filled(&Profile::parse(profile, "own").unwrap())
}

fn filled(profile: &Profile) -> (tempfile::TempDir, Store, Plan) {
    let folder = tempfile::tempdir().unwrap();
    let store = store(folder.path()).unwrap();
    let plan = plan(profile).unwrap();
    fill(&store, &plan);
    (folder, store, plan)
}

/// Small ranges that end on either side of the first boundaries of the cells.
fn random_profile(random: &mut fastrand::Rng) -> Profile {
    let mut pick = |values: &[u64]| values[random.usize(..values.len())];
    let mut range = || {
        let size = pick(&[8, 49, 99, 120, 250]);
        let p = pick(&[50, 3000, 49_999, 99_999, 150_000]);
        format!("{{ max_discriminant = {size}, max_p = {p} }}")
    };
    let ranges = [range(), range()].join(", ");
    let text = format!(
        "class_numbers = {{ max_conductor = {}, max_prime = {}, max_factored = {} }}
         lambda = {{ max_conductor = {}, max_p = {}, max_quadratic_p = {}, max_irregular = {} }}
         gold = {{ ranges = [{ranges}], exact_up_to = {} }}
         schoof = {{ max_l = {}, max_order = {}, prove = {} }}
         ray_class = {{ max_discriminant = {}, searches = [{{ class_number = {}, max_p = {} }}], prove = {} }}
         reports = {{ summary_only = false }}",
        pick(&[3, 12, 40, 45, 70]),
        pick(&[0, 30, 43, 110]),
        pick(&[0, 20, 47]),
        pick(&[3, 20, 41, 55]),
        pick(&[3, 30, 99, 100, 130]),
        pick(&[2, 5, 30]),
        pick(&[0, 60, 300, 1100]),
        pick(&[0, 12, 2000, 120_000, 1_000_000]),
        pick(&[3, 170, 260, 499, 650]),
        pick(&[3, 5, 10, 100]),
        pick(&[0, 1]) == 1,
        pick(&[20, 100, 270]),
        pick(&[1, 2, 2]),
        pick(&[5, 20, 41, 60]),
        pick(&[0, 1]) == 1,
    );
    Profile::parse(&text, "random").unwrap()
}

/// Rows by what they are about. A value may be improved by a later run: made exact, or proved.
fn by_subject(table: &str, rows: Vec<Value>) -> BTreeMap<String, Value> {
    let count = rows.len();
    let subject = |row: &Value| match table {
        "gold" => format!("{} {}", row["discriminant"], row["p"]),
        "h_plus" => row["l"].to_string(),
        _ => row.to_string(),
    };
    let rows: BTreeMap<String, Value> = rows.into_iter().map(|row| (subject(&row), row)).collect();
    assert_eq!(rows.len(), count, "{table} has a row twice");
    rows
}

fn strength(row: &Value) -> (u64, bool) {
    (row["max_order"].as_u64().unwrap_or(0), row["exact"] == true || row["status"] == "proved")
}

fn exported(store: &Store, parts: Vec<Part>) -> Vec<Value> {
    let batches = parts.iter().filter_map(|part| part.read(store, None).unwrap());
    batches
        .flat_map(|batch| serde_arrow::from_record_batch::<Vec<Value>>(&batch).unwrap())
        .collect()
}

/// What another program reads from the folder of a table.
fn in_folder(store: &Store, table: &str) -> Vec<Value> {
    let rows = |name: &String| match store.find(Shelf::Current, name).unwrap() {
        ShardFile::Valid(_, parquet) => parquet.rows::<Value>().unwrap(),
        _ => panic!("{name} is not intact"),
    };
    store.shards(Shelf::Current, table).unwrap().iter().flat_map(rows).collect()
}

fn overlap(a: &Block, b: &Block) -> bool {
    a.0.iter().zip(&b.0).all(|(a, b)| a.start < b.end && b.start < a.end)
}

#[test]
fn any_sequence_of_profiles_computes_each_row_once_and_keeps_it() {
    use rayon::prelude::*;
    (0..6).into_par_iter().for_each(|seed| {
        let mut random = fastrand::Rng::with_seed(seed);
        let folder = tempfile::tempdir().unwrap();
        let mut ever: HashMap<&str, BTreeMap<String, Value>> = HashMap::new();
        let mut computed: HashMap<String, Vec<Block>> = HashMap::new();
        for _ in 0..5 {
            let store = store(folder.path()).unwrap();
            let plan = plan(&random_profile(&mut random)).unwrap();
            let apart = tempfile::tempdir().unwrap();
            let fresh = super::store(apart.path()).unwrap();
            for shard in &plan.shards {
                runner::complete(&fresh, &plan, shard).unwrap();
                for block in runner::complete(&store, &plan, shard).unwrap().computed {
                    let work = if block.0.is_empty() { &shard.name } else { shard.cell() };
                    let before = computed.entry(work.into()).or_default();
                    assert!(
                        !before.iter().any(|old| overlap(old, &block)),
                        "{} is computed twice",
                        shard.name
                    );
                    before.push(block);
                }
                let hash = |store: &Store| plan.hash_of_rows(store, shard).unwrap();
                assert_eq!(
                    hash(&store),
                    hash(&fresh),
                    "{} depends on what was stored before",
                    shard.name
                );
            }
            maintenance::tidy(&store, Some(&plan)).unwrap();
            if random.bool() {
                prune::remove(&store, &prune::removals(&store, &[]).unwrap()).unwrap();
                maintenance::tidy(&store, Some(&plan)).unwrap();
            }
            for listing in
                TABLES.iter().filter(|listing| store.path(Shelf::Current, listing.name).is_dir())
            {
                let table = listing.name;
                let known = ever.entry(listing.name).or_default();
                if listing.is_summary() {
                    known.clear();
                }
                for (subject, row) in by_subject(table, in_folder(&fresh, table)) {
                    if known.get(&subject).is_none_or(|old| strength(old) < strength(&row)) {
                        known.insert(subject, row);
                    }
                }
                assert_eq!(
                    by_subject(table, in_folder(&store, table)),
                    *known,
                    "the folder of {table}"
                );
                let parts = export::parts(&store, table, Some(&plan), false).unwrap();
                assert_eq!(
                    by_subject(table, exported(&store, parts)),
                    *known,
                    "the export of {table}"
                );
            }
        }
    });
}

#[test]
fn the_order_of_the_profiles_leaves_no_trace_and_merging_is_running_both() {
    let mut random = fastrand::Rng::with_seed(9);
    for _ in 0..3 {
        let plans = [(); 2].map(|()| plan(&random_profile(&mut random)).unwrap());
        let folders = [(); 4].map(|()| tempfile::tempdir().unwrap());
        let stores = folders.each_ref().map(|folder| store(folder.path()).unwrap());
        for (store, order) in stores.iter().zip([&[0, 1][..], &[1, 0], &[0], &[1]]) {
            for &i in order.iter() {
                fill(store, &plans[i]);
            }
        }
        maintenance::merge(&stores[2], &stores[3]).unwrap();
        maintenance::tidy(&stores[2], None).unwrap();
        for listing in TABLES.iter().filter(|listing| !listing.is_summary()) {
            let files = |store: &Store| {
                let names = store.shards(Shelf::Current, listing.name).unwrap();
                names
                    .iter()
                    .map(|name| std::fs::read(store.path(Shelf::Current, name)).unwrap())
                    .collect::<Vec<_>>()
            };
            assert!(
                files(&stores[0]) == files(&stores[1]) && files(&stores[0]) == files(&stores[2]),
                "{}",
                listing.name
            );
        }
    }
}

/// Lines are only ever added to this file, which CI checks. So new results need a new version.
/// It is read when the test runs, so that a new line needs no new build.
const FINGERPRINTS: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fingerprints.csv");

#[test]
fn no_table_changes_its_results_without_a_new_version() {
    let folder = tempfile::tempdir().unwrap();
    let profile =
        Profile::parse(include_str!("../../tests/fingerprints.toml"), "fingerprints").unwrap();
    let store = store(folder.path()).unwrap();
    let plan = plan(&profile).unwrap();
    fill(&store, &plan);
    let fingerprints = std::fs::read_to_string(FINGERPRINTS).unwrap();
    let lines: Vec<(&str, &str)> =
        fingerprints.lines().skip(1).filter_map(|line| line.rsplit_once(',')).collect();
    let known: HashMap<&str, &str> = lines.iter().copied().collect();
    assert_eq!(known.len(), lines.len(), "a version has two fingerprints");
    let results = plan.results(&store).unwrap();
    let mut faults = BTreeSet::new();
    for listing in TABLES.iter() {
        assert!(
            !in_folder(&store, listing.name).is_empty(),
            "the profile gives {} no rows",
            listing.name
        );
        let hash = results.hash(|shard| shard.table.name == listing.name).unwrap();
        let version = format!("{},{}", listing.name, listing.version);
        faults.extend(match known.get(&version[..]) {
            Some(&expected) if expected == hash => None,
            Some(_) => Some(format!(
                "the results of {} have changed; add a revision to the table",
                listing.name
            )),
            None => Some(format!("add this line to tests/fingerprints.csv: {version},{hash}")),
        });
    }
    assert!(faults.is_empty(), "{faults:#?}");
}

#[test]
fn profiles_survive_writing_and_reading() {
    for name in ["quick", "paper", "extended", "exact", "atlas", "rationality"] {
        let profile = Profile::load(name).unwrap();
        assert_eq!(Profile::parse(&profile.to_toml(), name).unwrap(), profile);
    }
}

#[test]
fn every_misspelt_key_is_named() {
    let text = Profile::load("paper").unwrap().to_toml();
    let mut random = fastrand::Rng::with_seed(3);
    for (at, _) in text.match_indices(" = ") {
        let typo = format!("{}{}", random.lowercase(), random.lowercase());
        let profile =
            Profile::parse(&format!("{}{typo}{}", &text[..at], &text[at..]), "x").unwrap();
        let error = format!("{:#}", plan(&profile).err().unwrap());
        assert!(error.contains(&format!("{typo}`")), "{error}");
    }
}

#[test]
fn damaged_profiles_are_refused_or_can_be_planned() {
    let text = Profile::load("quick").unwrap().to_toml();
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..1000 {
        let mut bytes = text.clone().into_bytes();
        bytes[random.usize(..text.len())] = random.choice(*b"019-. \n[]\"=x").unwrap();
        if let Ok(plan) = Profile::parse(std::str::from_utf8(&bytes).unwrap(), "x")
            .and_then(|profile| plan(&profile))
        {
            assert!(!plan.shards.is_empty());
        }
    }
}
