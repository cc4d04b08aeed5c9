//! `diff --against` on the real binary: the examples, and all that the program writes itself.

mod common;

use common::*;
use std::{fs, path::Path};

fn agreeing(output: &Output) -> usize {
    output.err.lines().last().unwrap().split(' ').next().unwrap().parse().unwrap()
}

#[test]
fn the_shipped_examples() {
    let examples = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/examples");
    let misprints =
        expect(&mut command(&examples, "diff --against misprints.csv --format csv"), 1).out;
    assert!(
        misprints.contains("\n3,h_minus of conductor 59,41421,41241,differs")
            && misprints.contains(",411322842001,411322824001,differs")
    );
    for (name, count) in [
        ("kummer.csv", 6),
        ("kummer.xlsx", 6),
        ("kummer.parquet", 6),
        ("kummer.md", 6),
        ("childress.tsv", 15),
        ("childress.tex", 15),
        ("quadratic.csv", 4),
    ] {
        assert_eq!(agreeing(&run(&examples, &format!("diff --against {name}"))), count, "{name}");
    }
    assert_eq!(agreeing(&run(&examples, "diff --against b-file.txt --table h_minus_primes")), 12);
    refuse(&examples, "diff --against b-file.txt", "--table");
    refuse(&examples, "diff --against absent.csv", "cannot read");
}

#[test]
fn queries_read_back_in_every_format() {
    let folder = folder();
    let queries = [
        ("lambda --conductor 3..12 --p 3..150", 340),
        ("lambda --conductor 3..12 --p 3..150 --grid", 340),
        ("lambda --disc -24..-3 --p 2..13 --nu", 120),
        ("lambda --disc -24..-3 --p 2..13 --grid", 60),
        ("lambda --conductor 37 --p 37 --by-character", 4),
        ("lambda --conductor 91 --subgroup 9 --p 3", 1),
        ("gold --disc -3,-7 --p 3..20000 --exact-up-to 200", 4),
        ("gold --disc -3,-7 --p 3..20000 --exact-up-to 200 --grid", 4),
        ("hminus 3..30 --grid", 28),
        ("hminus 22,199 --factor", 4),
        ("hminus 3001", 1),
        ("hminus --field 4.3,136.67,11.4", 1),
        ("hplus 167,349,1129", 5),
        ("irregular --disc -267 --p 41", 1),
        ("irregular-primes 3..70", 9),
        ("hplus 136,212", 4),
        ("class-group --conductor 23,29", 6),
        ("class-group --conductor 23,29 --p 2,3", 8),
        ("class-group --disc -4027,229", 4),
        ("greenberg --disc 8,257,785 --p 3", 6),
        ("greenberg --conductor 13 --p 5,7", 2),
        ("hminus --disc -23", 1),
    ];
    for ((query, count), format) in queries.into_iter().flat_map(|query| {
        ["table", "csv", "json", "markdown", "latex", "html", "gp", "sage", "magma"]
            .map(|format| (query, format))
    }) {
        if !(format == "json" && query.contains("--grid")) {
            fs::write(
                folder.path().join("t"),
                run(folder.path(), &format!("{query} --format {format}")).out,
            )
            .unwrap();
            let output = finish(&mut command(folder.path(), "diff --against t"));
            assert!(
                output.code == Some(0) && agreeing(&output) == count,
                "{query} as {format}:\n{}{}",
                output.out,
                output.err
            );
        }
    }
}

#[test]
fn reports_and_shards_read_back() {
    let folder = quick();
    let reports = ["dummit.md", "musty.md", "newman.md", "schoof.md", "stern.md"].map(String::from);
    let fragments = [
        "dummit-1",
        "dummit-starred",
        "musty-1",
        "musty-asterisks",
        "newman-1",
        "newman-2",
        "schoof-main",
        "schoof-4-2",
        "stern-hits",
    ]
    .map(|name| format!("latex/{name}.tex"));
    let shards = [
        "h_minus",
        "newman",
        "h_plus",
        "gold",
        "lambda_cyclotomic",
        "lambda_characters",
        "quadratic_class_numbers",
    ]
    .map(|table| shard(folder.path(), table));
    for path in reports
        .iter()
        .chain(&fragments)
        .map(|name| folder.path().join("reports").join(name))
        .chain(shards)
    {
        assert!(
            agreeing(&expect(command(folder.path(), "diff --against").arg(&path), 0)) > 0,
            "{path:?}"
        );
    }
}

#[test]
fn the_published_files_show_the_known_errata() {
    let published = Path::new(env!("CARGO_MANIFEST_DIR")).join("data/published");
    for (name, differing) in [
        ("musty_2014_lambda_cyclotomic.csv", 2335),
        ("newman_1970_table2.csv", 1),
        ("dummit_1991_lambda_quadratic.csv", 3),
    ] {
        let output = expect(&mut command(&published, &format!("diff --against {name}")), 1);
        assert_eq!(output.out.matches("differs").count(), differing, "{name}");
    }
}

#[test]
fn workbooks_and_parquet_as_other_programs_write_them() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures/against");
    for name in [
        "merged.xls",
        "merged.ods",
        "merged.xlsx",
        "raised.ods",
        "raised.xlsx",
        "brotli.parquet",
        "decimal-gzip.parquet",
    ] {
        assert_eq!(agreeing(&run(&fixtures, &format!("diff --against {name}"))), 2, "{name}");
    }
    assert_eq!(agreeing(&run(&fixtures, "diff --against prefixed.xlsx")), 3);
    for (name, verdict) in [("unsaved.xlsx", "no saved value"), ("single.parquet", "rounded")] {
        assert!(
            expect(&mut command(&fixtures, &format!("diff --against {name}")), 2)
                .out
                .contains(verdict),
            "{name}"
        );
    }
    for name in ["repeated.ods", "dictionary.parquet"] {
        refuse(&fixtures, &format!("diff --against {name}"), "limit");
    }
}
