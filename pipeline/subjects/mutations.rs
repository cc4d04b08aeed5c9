//! `verify` against false rows behind right checksums, in every column of every table.

use super::tests::store_of;
use super::{TABLES, audit};
use crate::engine::audit::{Audit, Depth};
use crate::engine::{
    Description, EffortSection, Listing, Parquet, Plan, Rows, ShardFile, Shelf, Store, encode,
    runner,
};
use serde_json::Value;

/// Small, but with rows in every table.
const PROFILE: &str = "extends = 'quick'
    class_numbers = { max_conductor = 30, max_prime = 29, max_factored = 29 }
    lambda = { max_conductor = 12, max_character_conductor = 0, max_p = 30, max_quadratic_p = 30, max_irregular = 70 }
    gold.ranges = [{ max_discriminant = 40, max_p = 999 }]
    schoof = { max_l = 350, max_order = 20 }
    ray_class = { max_discriminant = 300, searches = [{ class_number = 2, max_p = 41 }, { class_number = 1, max_p = 31 }] }
    class_groups = { max_real_conductor = 136, max_certified = 136, max_conductor = 30 }
    greenberg = { max_conductor = 9, max_p = 12, quadratic = [{ p = 3, max_discriminant = 300 }] }
    exact.max_conductor = 20
    rationality = { max_discriminant = 30, max_p = 100 }
    atlas = { max_conductor = 31, max_degree = 28 }
    census.ranges = [{ p = 3, max_discriminant = 300 }]";

/// Another value of the same type. Text takes that of another row if it can, which is harder to see.
fn changed(value: &Value, others: &[&Value]) -> Value {
    match value {
        Value::Null => {
            others.iter().find(|other| !other.is_null()).map_or(Value::Null, |&other| other.clone())
        }
        Value::Bool(truth) => (!truth).into(),
        Value::Number(n) => n.as_i64().map_or(1.into(), |n| (n + 1).into()),
        _ => match (others.iter().find(|other| **other != value), value) {
            (Some(&other), _) => other.clone(),
            (None, Value::Array(entries)) => [&entries[..], &[2.into()]].concat().into(),
            (None, _) => format!("{}1", value.as_str().unwrap_or_default()).into(),
        },
    }
}

fn failures(store: &Store, plan: &Plan, table: &str) -> Vec<String> {
    let mut checks = Audit::new(store, Depth { sample: 0, seconds: f64::INFINITY, seed: 1 });
    checks.only = Some(table);
    checks.tables(Some(plan)).unwrap();
    checks.findings.into_iter().flat_map(|finding| finding.failures).collect()
}

/// The same store after a run with more effort.
fn with_effort(store: &Store, text: &str, effort: u64) -> Plan {
    let mut profile = crate::engine::Profile::parse(text, "own").unwrap();
    EffortSection::set(&mut profile, Some(effort), store).unwrap();
    let plan = super::plan(&profile).unwrap();
    runner::compute(store, &plan, runner::missing(store, &plan, 0..plan.shards.len()).unwrap())
        .unwrap();
    plan
}

/// Stores rows under a right checksum.
fn seal(store: &Store, name: &str, description: &Description, like: &Parquet, rows: &[Value]) {
    let fields = like.batch(None).unwrap().schema().fields().to_vec();
    let batch = serde_arrow::to_record_batch(&fields, &rows).unwrap();
    store
        .put(name, &encode(description, &Rows { batch, hash: description.rows.clone() }).unwrap())
        .unwrap();
}

#[test]
fn a_changed_dropped_or_repeated_row_is_named() {
    let (_folder, store, plan) = store_of(PROFILE);
    mutate(&store, &plan, None);
    // Only a shard with an unsettled row records the effort of a run, so it is also put in every header.
    let effort = 2_000_000_000_000;
    let plan = with_effort(&store, PROFILE, effort);
    mutate(&store, &plan, Some(effort));
}

fn mutate(store: &Store, plan: &Plan, effort: Option<u64>) {
    let mut whole = Audit::new(store, Depth { sample: 3, seconds: f64::INFINITY, seed: 1 });
    audit(&mut whole, Some(plan)).unwrap();
    assert!(whole.passes());
    let mut random = fastrand::Rng::with_seed(25);
    let takes_part = |listing: &&Listing| effort.is_none() || !listing.is_summary();
    for table in TABLES.iter().filter(takes_part).map(|listing| listing.name) {
        let names = store.shards(Shelf::Current, table).unwrap();
        let shards = names.iter().map(|name| match store.find(Shelf::Current, name).unwrap() {
            ShardFile::Valid(description, parquet) => {
                (name, description, parquet.rows::<Value>().unwrap(), parquet)
            }
            _ => panic!("{name} is not intact"),
        });
        let (name, mut description, rows, parquet) =
            shards.max_by_key(|shard| shard.2.len()).expect(table);
        assert!(!rows.is_empty(), "the profile gives {table} no rows");
        description.effort = effort;
        seal(store, name, &description, &parquet, &rows);
        assert_eq!(failures(store, plan, table), [""; 0], "{table} as it is");
        let mut forgeries = vec![
            ("a dropped row".to_string(), rows.clone()),
            ("a repeated row".into(), rows.clone()),
        ];
        forgeries[0].1.remove(random.usize(..rows.len()));
        forgeries[1].1.push(rows[random.usize(..rows.len())].clone());
        for column in parquet.columns().unwrap() {
            let mut forged = rows.clone();
            let value = &mut forged[random.usize(..rows.len())][&column];
            *value = changed(value, &Vec::from_iter(rows.iter().map(|row| &row[&column])));
            forgeries.push((column, forged));
        }
        for (what, forged) in forgeries {
            seal(store, name, &description, &parquet, &forged);
            let found = failures(store, plan, table);
            let names_it = |failure: &String| {
                failure.contains("the row")
                    || failure.contains("unknown variant")
                    || failure.contains("no status")
            };
            assert!(found.iter().any(names_it), "{table}, {what}: {found:?}");
        }
        store.put(name, &parquet.0).unwrap();
    }
}

#[test]
fn more_effort_improves_a_stored_row_once() {
    let text = "extends = 'quick'\nclass_groups.max_conductor = 40";
    let (_folder, store, _) = store_of(text);
    let profile = crate::engine::Profile::parse(text, "own").unwrap();
    let statuses = |plan: &Plan| -> Vec<String> {
        let rows = plan
            .results(&store)
            .unwrap()
            .read::<super::class_groups::tables::ClassGroups>()
            .unwrap();
        rows.into_iter().map(|row| row.status.into()).collect()
    };
    let usual = super::plan(&profile).unwrap();
    assert!(statuses(&usual).iter().all(|status| status == "proved"));
    // One row is put back to what an earlier version stored.
    let name = store.shards(Shelf::Current, "class_groups").unwrap().remove(0);
    let ShardFile::Valid(mut description, parquet) = store.find(Shelf::Current, &name).unwrap()
    else {
        panic!("{name} is not intact");
    };
    let mut rows = parquet.rows::<super::class_groups::tables::GroupRow>().unwrap();
    rows.last_mut().unwrap().status = "assumes h̃⁺ = h⁺".to_string().try_into().unwrap();
    let weaker = Rows::new(&rows).unwrap();
    description.rows = weaker.hash.clone();
    store.put(&name, &encode(&description, &weaker).unwrap()).unwrap();
    assert!(statuses(&usual).iter().any(|status| status != "proved"));
    let plan = with_effort(&store, text, 30_000_000_000);
    let missing = || runner::missing(&store, &plan, 0..plan.shards.len()).unwrap();
    assert!(statuses(&plan).iter().all(|status| status == "proved"));
    assert!(missing().is_empty() && failures(&store, &plan, "class_groups").is_empty());
}

/// With no time to compute anything again, a false class number is still found, and the gap is named.
#[test]
fn a_false_class_number_fails_the_quick_checks() {
    let (_folder, store, plan) = store_of(PROFILE);
    let between = "one h⁺, one h⁻";
    let forgeries = [
        ("exact_class_numbers", 19, "h_plus", Value::from("7"), "the circular units"),
        ("exact_class_numbers", 19, "h_plus", "7".into(), between),
        ("real_class_numbers", 19, "h_plus", "7".into(), between),
        ("h_minus", 23, "h_minus", "5".into(), between),
        ("class_groups", 29, "structure", "8".into(), between),
        ("atlas", 23, "class_number", "7".into(), between),
    ];
    for (table, conductor, column, value, check) in forgeries {
        let name = store.shards(Shelf::Current, table).unwrap().remove(0);
        let ShardFile::Valid(description, parquet) = store.find(Shelf::Current, &name).unwrap()
        else {
            panic!("{name} is not intact");
        };
        let mut rows = parquet.rows::<Value>().unwrap();
        rows.iter_mut().find(|row| row["conductor"] == conductor).unwrap()[column] = value;
        seal(&store, &name, &description, &parquet, &rows);
        let mut checks = Audit::new(&store, Depth { sample: 0, seconds: 0.0, seed: 1 });
        audit(&mut checks, Some(&plan)).unwrap();
        let mut failed = checks.findings.iter().filter(|finding| !finding.failures.is_empty());
        assert!(failed.any(|finding| finding.check.contains(check)), "{table}, {column}");
        assert!(checks.gaps()[0].starts_with("not checked") && checks.gaps()[0].contains(table));
        store.put(&name, &parquet.0).unwrap();
    }
}
