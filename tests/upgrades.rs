//! Stores of earlier releases, on the real binary.
#![cfg(unix)]

mod common;

use common::*;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::{fs, time::Duration};

fn fixture(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures").join(name)
}

/// A folder with a copy of a fixture's store, and of its profiles if it has any.
fn copy_of(name: &str) -> tempfile::TempDir {
    let folder = folder();
    write_all(&folder.path().join("data/derived"), &files(&fixture(name).join("store")));
    if fixture(name).join("profiles").exists() {
        write_all(folder.path(), &files(&fixture(name).join("profiles")));
    }
    folder
}

/// The tables that do not depend on the profile as a whole.
fn tables(root: &Path) -> Vec<String> {
    let names = root
        .join("data/derived")
        .read_dir()
        .unwrap()
        .flatten()
        .filter(|entry| entry.path().is_dir());
    names
        .map(|entry| entry.file_name().into_string().unwrap())
        .filter(|name| !is_summary(name))
        .collect()
}

fn exports(root: &Path, options: &str) -> Vec<String> {
    let mut tables = tables(root);
    tables.sort();
    tables
        .iter()
        .map(|table| {
            finish(&mut command(root, &format!("export {table} --format csv {options}"))).out
        })
        .collect()
}

/// Only summaries are computed, and tables that the first release did not have.
fn assert_no_mathematics(output: &Output) {
    let later = ["vandiver/", "greenberg_", "reflected_parts/", "schoof_class_groups/"];
    let is_new = |name: &str| later.iter().any(|table| name.starts_with(table));
    assert!(
        computed(output).into_iter().all(|name| is_new(name) || is_summary(name)),
        "{}",
        output.err
    );
}

/// Each of these fixtures is a store of one format with its tables as CSV beside it.
#[test]
fn every_format_is_read_whole_and_taken_over() {
    let current = format!(
        "format-{}",
        String::from_utf8_lossy(&QUICK[Path::new("data/derived/FORMAT")]).trim()
    );
    assert!(fixture(&current).is_dir(), "each format needs a fixture");
    let names = fixture("")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap());
    for name in names.filter(|name| name.starts_with("format-")) {
        let folder = copy_of(&name);
        let (root, stored) = (folder.path(), files(&fixture(&name).join("store")));
        for (table, bytes) in files(&fixture(&name).join("tables")) {
            let export =
                run(root, &format!("export {} --format csv", table.with_extension("").display()));
            assert_eq!(export.out.as_bytes(), bytes, "{table:?}");
        }
        run(root, "verify --sample 2");
        assert!(run(root, "prune --delete").err.contains("removed 0 files"));
        fs::copy(root.join("data/derived/profile.toml"), root.join("own.toml")).unwrap();
        let status = run(root, "status --format csv").out;
        assert!(
            tables(root).iter().all(|table| status
                .lines()
                .any(|line| line.contains(&format!(",{table},")) && line.ends_with(",0,0,0,0"))),
            "{status}"
        );
        run(root, "run --profile quick");
        let after = files(&root.join("data"));
        for (name, bytes) in
            stored.iter().filter(|(name, _)| name.extension().is_some_and(|end| end == "parquet"))
        {
            assert!(
                ["derived", "replaced"]
                    .iter()
                    .any(|shelf| after.get(&Path::new(shelf).join(name)) == Some(bytes))
            );
        }
    }
}

/// The first release ran two profiles into this store, so that its cells overlap.
#[test]
fn a_store_of_the_first_release_needs_no_mathematics_again() {
    let (old, fresh) = (copy_of("release-47c19c8"), folder());
    write_all(fresh.path(), &files(&fixture("release-47c19c8/profiles")));
    for profile in ["first", "second"] {
        run(fresh.path(), &format!("run --profile {profile}.toml"));
    }
    let whole = exports(fresh.path(), "");
    // No simple factor is repeated at conductors so small.
    let may_be_empty = |text: &String| text.contains("units,class_group");
    assert!(whole.iter().all(|text| text.lines().count() > 1 || may_be_empty(text)));
    let wanted = |root: &Path| {
        ["first", "second"].map(|profile| {
            let mut texts = exports(root, &format!("--profile {profile}.toml"));
            texts.retain(|text| !text.is_empty());
            texts
        })
    };
    let assert_same = |root: &Path| {
        // Later releases have more tables.
        let (all, by_profile) = (exports(root, ""), wanted(root));
        assert!(all.len() >= 21 && all.iter().all(|text| whole.contains(text)));
        for (ours, theirs) in by_profile.iter().zip(wanted(fresh.path())) {
            assert!(ours.len() >= 19 && ours.iter().all(|text| theirs.contains(text)));
        }
    };
    let before = files(old.path());
    assert_same(old.path());
    assert_eq!(files(old.path()), before, "reading changes nothing");

    // The inputs by which the old shards are told may go.
    assert!(!run(old.path(), "prune --delete").err.contains("removed 0 files"));
    for profile in ["second", "first"] {
        assert_no_mathematics(&run(old.path(), &format!("run --profile {profile}.toml")));
        run(old.path(), "prune --delete");
    }
    assert_same(old.path());
    run(old.path(), "verify --sample 2");

    let merged = folder();
    write_all(merged.path(), &files(&fixture("release-47c19c8/profiles")));
    run(merged.path(), &format!("merge {}", old.path().display()));
    assert_same(merged.path());
}

#[test]
fn a_killed_takeover_loses_nothing() {
    let undisturbed = copy_of("release-47c19c8");
    let start = std::time::Instant::now();
    run(undisturbed.path(), "run fields --profile second.toml");
    let (span, expected) =
        (start.elapsed().as_micros() as u64, files(&undisturbed.path().join("data")));
    let rows = run(undisturbed.path(), "export lambda_cyclotomic").out;
    let mut random = fastrand::Rng::with_seed(8);
    for _ in 0..12 {
        let folder = copy_of("release-47c19c8");
        for _ in 0..3 {
            let mut child = command(folder.path(), "run fields --profile second.toml")
                .stderr(Stdio::null())
                .spawn()
                .unwrap();
            std::thread::sleep(Duration::from_micros(random.u64(..span)));
            child.kill().unwrap();
            child.wait().unwrap();
            assert_eq!(run(folder.path(), "export lambda_cyclotomic").out, rows);
        }
        assert!(computed(&run(folder.path(), "run fields --profile second.toml")).is_empty());
        assert!(files(&folder.path().join("data")) == expected);
    }
}

#[test]
fn a_damaged_register_is_not_believed() {
    let folder = copy_of("release-47c19c8");
    run(folder.path(), "run fields --profile first.toml");
    let (register, before) = (
        folder.path().join("data/derived/format-1-regions.txt"),
        exports(folder.path(), "--profile first.toml"),
    );
    let text = fs::read_to_string(&register).unwrap();
    assert!(text.contains("150000"));
    fs::write(&register, text.replace("150000", "190000")).unwrap();
    assert_eq!(exports(folder.path(), "--profile first.toml"), before);
    let first = fs::read_to_string(folder.path().join("first.toml")).unwrap();
    fs::write(folder.path().join("wider.toml"), first.replace("149_999", "179_999")).unwrap();
    assert_eq!(computed(&run(folder.path(), "run gold --profile wider.toml")).len(), 1);
}

#[test]
fn a_newer_format_is_refused() {
    let folder = quick();
    fs::write(folder.path().join("data/derived/FORMAT"), "3\n").unwrap();
    let before = files(folder.path());
    for arguments in [
        "run --profile quick",
        "status",
        "export gold",
        "diff",
        "verify",
        "prune --delete",
        "merge . --out other",
    ] {
        refuse(folder.path(), arguments, "format version 3");
    }
    assert_eq!(files(folder.path()), before);
}

/// The first release stored a hit at index 0 here.
#[test]
fn a_recall_names_the_shard_and_the_reason() {
    let folder = copy_of("recalled-47c19c8");
    let root = folder.path();
    let name = format!(
        "highly_irregular/{}",
        shard(root, "highly_irregular").file_name().unwrap().display()
    );
    let names_it = |output: &Output| {
        output.err.lines().any(|line| {
            line.contains(&name) && line.contains("recalled") && line.contains("index 0")
        })
    };
    assert!(names_it(&run(root, "status --profile quick")));
    assert!(run(root, "status --format csv").out.contains("highly_irregular,0,1,0,0,"));
    let export = run(root, "export highly_irregular");
    assert!(names_it(&export) && !export.out.contains("2491"));
    assert!(!run(root, "prune --delete").out.contains(&name));

    fs::copy(root.join("data/derived/profile.toml"), root.join("own.toml")).unwrap();
    let again = run(root, "run ray-class --profile own.toml");
    assert!(
        names_it(&again)
            && computed(&again).len() == 1
            && root.join("data/replaced").join(&name).exists()
    );
    assert!(run(root, "export highly_irregular --format csv").out.contains("\n-2491,5,0,"));
    assert!(!run(root, "status").err.contains("recalled"));
}

/// Commit 1dfaefc ran every table that it had into this store.
#[test]
fn a_store_of_format_2_needs_no_mathematics_again() {
    let folder = copy_of("format-2-1dfaefc");
    let root = folder.path();
    fs::copy(root.join("data/derived/profile.toml"), root.join("own.toml")).unwrap();
    let before = exports(root, "");
    let is_new = |name: &str| {
        ["reflected_parts/", "schoof_class_groups/", "structure_certificates/"]
            .iter()
            .any(|table| name.starts_with(table))
    };
    let output = run(root, "run --profile own.toml");
    assert!(
        computed(&output).into_iter().all(|name| is_new(name) || is_summary(name)),
        "{}",
        output.err
    );
    let after = exports(root, "");
    assert!(before.len() == 28 && before.iter().all(|text| after.contains(text)));
}
