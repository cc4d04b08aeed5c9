//! `--effort`, `--seconds`, `--explain` and `--method` on the command line.

mod common;

use common::*;
use std::{fs, path::Path};

fn csv(query: &str) -> Output {
    run(Path::new("."), &format!("{query} --format csv"))
}

/// None of these would end within minutes if a loop of its method were not counted.
#[test]
fn the_least_effort_ends_every_kind_of_query_with_an_open_row() {
    for query in [
        "class-group --conductor 999961 --degree 12",
        "class-group 15015",
        "class-group 30011 --p 5",
        "class-group --field Q(sqrt(-3),sqrt(5),sqrt(-7),sqrt(-11),sqrt(13),sqrt(17),sqrt(-19))",
        "greenberg --conductor 29 --p 1073741723",
        "greenberg --disc 8 --p 1546463",
        "hminus 199999",
        "hplus 9999991",
        "lambda --conductor 1009 --p 1000000007",
        "gold --disc -3 --p 3..1e13",
        "irregular --disc -4 --p 9999973",
        "irregular-primes 19999999",
    ] {
        let result = csv(&format!("{query} --effort 1"));
        assert_eq!(result.out.lines().count(), 2, "{query}");
        assert!((result.out.clone() + &result.err).contains("a larger --effort"), "{query}");
        assert_eq!(csv(&format!("{query} --effort 1 --jobs 1")).out, result.out, "{query}");
    }
    assert!(csv("class-group 15015 --seconds 0.05").out.contains("the time is up"));
    refuse(Path::new("."), "field Q(sqrt(10^39000+1)) --effort 1", "--effort");
    refuse(Path::new("."), "field x^256+x+10^39000", "abelian");
    refuse(Path::new("."), "class-group 23 --seconds 0", "positive");
}

#[test]
fn a_proved_lambda_does_not_wait_for_nu() {
    assert!(csv("greenberg --disc 353 --p 2 --effort 1e8").out.contains("\n353,2,0,,proved,open,"));
}

#[test]
fn a_budget_that_suffices_changes_no_row() {
    for query in [
        "class-group --disc -300..300",
        "class-group 3..45 --p 2,3",
        "hminus --disc -300..-3",
        "hminus 3..60 --factor",
        "lambda --disc -300..-3 --p 2..13",
        "lambda --disc -100..-3 --p 2..40 --nu",
        "lambda --conductor 3..30 --p 2..100",
        "gold --disc -40..-3 --p 3..1000",
        "greenberg --disc 5..100 --p 3",
        "hplus 3..200",
    ] {
        assert_eq!(csv(&format!("{query} --effort 1e10")).out, csv(query).out, "{query}");
    }
}

#[test]
fn a_plan_is_shown_and_a_method_is_forced() {
    let usual = csv("class-group --disc -3299 --explain");
    assert!(usual.err.contains("the answer is that of reduced-ideals: proved"), "{}", usual.err);
    for method in ["relations", "blocks"] {
        let forced = csv(&format!("class-group --disc -3299 --explain --method {method}"));
        assert!(forced.err.contains(&format!("the answer is that of {method}")), "{}", forced.err);
        assert_eq!(forced.out, usual.out);
    }
    refuse(Path::new("."), "class-group 23 --method relations", "the degree is above 16");
}

#[test]
fn diff_leaves_a_value_that_is_past_its_budget() {
    let folder = folder();
    fs::write(folder.path().join("table.csv"), "conductor,h_minus\n23,3\n199999,5\n").unwrap();
    let result = expect(&mut command(folder.path(), "diff --against table.csv --effort 1"), 2);
    assert!(
        result.err.contains("1 values agree, 0 differ") && result.out.contains("effort"),
        "{}",
        result.out
    );
}
