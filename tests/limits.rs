//! Every limit in docs/commands.md, on every command that it binds.

mod common;

use common::*;
use std::{fs, path::Path};

#[test]
fn each_query_refuses_what_is_past_each_limit() {
    let here = Path::new(".");
    let refused =
        |queries: &[&str], limit: &str| queries.iter().for_each(|query| refuse(here, query, limit));
    for fields in [
        "--conductor 20000001",
        "--conductor 20000001 --subgroup 2",
        "--field 20000003.2",
        "--field 4999.3,4993.5",
    ] {
        refused(&[&format!("lambda {fields} --p 3"), &format!("hminus {fields}")], "20000000");
    }
    refused(
        &[
            "lambda --disc -20000003 --p 17",
            "lambda --disc -20000003 --p 3 --nu",
            "greenberg --disc 20000005 --p 3",
        ],
        "20000000",
    );
    refused(&["lambda --disc -1e13-3 --p 3", "field Q(sqrt(10000019),sqrt(10000079))"], "10^13");
    refused(&["class-group --disc -2^104-3 --method relations"], "2^104");
    refused(&["class-group --disc -1e80-3", "hminus --disc -1e80-3"], "80 digits");
    refused(
        &["class-group --conductor 5 --p 2^30+3", "greenberg --disc 5 --p 2^30+3"],
        "1073741823",
    );
    refused(&["class-group --conductor 49152 --p 2"], "2048");
    refused(&["hplus 1000004"], "1000000");
    refused(&["field x^257+1"], "256");
    for query in ["gold", "irregular", "ray-class"] {
        refused(&[&format!("{query} --disc -20000003 --p 7")], "20000000");
    }
    refused(&["lambda --character 20000003.2 --p 3"], "20000000");
    for fields in ["--conductor 200003", "--conductor 200003 --subgroup 1", "--field 200003.2"] {
        refused(&[&format!("lambda {fields} --p 3"), &format!("hminus {fields}")], "200000");
    }
    refused(
        &["lambda --character 200003.2 --p 3", "lambda --character 200003.2 --p 3 --polynomial 1"],
        "200000",
    );
    for fields in [
        "--conductor 5",
        "--field 5.2",
        "--character 5.2",
        "--disc -3 --by-character",
        "--disc -3 --polynomial 1",
    ] {
        refused(&[&format!("lambda {fields} --p 2^32+15")], "4294967295");
    }
    refused(&["gold --disc -3 --p 13 --exact-up-to 2^32"], "2^32");
    refused(&["gold --disc -3 --p 2^44+7", "lambda --disc -3 --p 2^44+7"], "17592186044415");
    refused(
        &["lambda --conductor 5 --p 2 --by-character", "lambda --character 5.2 --p 2"],
        "whole field",
    );
    refused(
        &[
            "lambda --character 5.2 --p 11 --polynomial 101",
            "lambda --disc -3 --p 5 --polynomial 101",
        ],
        "100",
    );
    refused(
        &[
            "lambda --character 3.2 --p 1000000009 --polynomial 50",
            "lambda --disc -3 --p 1000000009 --polynomial 50",
        ],
        "operations",
    );
    refused(&["hplus 10000019", "hplus 10000001..10000020"], "10000000");
    refused(&["hplus 163 --max-order 1000000001"], "1000000000");
    refused(&["hplus 1000003 --max-order 1e9"], "10^15");
    for query in ["irregular", "ray-class"] {
        refused(&[&format!("{query} --disc -4 --p 10000121")], "10000000");
        refused(
            &[&format!("{query} --disc -4 --p 3"), &format!("{query} --disc -8 --p 3")],
            "p = 3",
        );
        refused(&[&format!("{query} --disc -7391 --p 5..20")], "limit 100");
    }
    refused(&["irregular-primes 20000003"], "20000000");
    let too_many_rows = [
        "hminus --disc -2e7..-3",
        "hminus 3..6e6 --subgroup 1",
        "lambda --disc -2e7..-3 --p 3",
        "lambda --disc -999..-3 --p 3..1e6",
        "lambda --disc -2e7..-3 --p 3 --by-character",
        "lambda --conductor 3..1000 --p 3..1e5",
        "lambda --character 5.2 --p 3..1e8",
        "lambda --field 5.2 --p 3..1e8",
        "irregular --disc -999..-3 --p 5..1e6",
        "ray-class --disc -999..-3 --p 5..1e6",
    ];
    refused(&too_many_rows, "5000000");
    for fields in ["--conductor 5", "--character 5.2", "--disc -3"] {
        refused(&[&format!("lambda {fields} --p 1e9..1.3e9")], "200000000");
    }
    let unproved = run(here, "irregular --disc -4 --p 3229 --prove");
    assert!(unproved.err.contains("limit 500") && unproved.out.contains("probable"));
}

#[test]
fn a_range_goes_on_past_a_limit() {
    // Each query, with the start of a row that is answered and of one that is open.
    let cases = [
        ("hminus 23,200003", "23,3", "200003,"),
        ("hminus 23,20000001", "23,3", "20000001,"),
        ("hminus --disc -23,-1e17-3 --method relations", "23,3", "100000000000000003,,"),
        ("lambda --conductor 200001..200004 --p 3", "200001,3,", "200003,3,"),
        ("lambda --conductor 5 --p 11,2^32+15", "5,11,2", "5,4294967311,"),
        ("lambda --character 5.2 --p 11,2^32+15", "5.2,11,", "5.2,4294967311,,"),
        ("lambda --disc -239,-1e13-3 --p 3", "-239,3,6", "-10000000000003,3,"),
        ("lambda --disc -20000003..-19999999 --p 17", "-19999999,17,", "-20000003,17,"),
        ("lambda --disc -3 --p 13,2^44+7", "-3,13,2", "-3,17592186044423,"),
        ("greenberg --disc 5,20000001..20000005 --p 3", "5,3,0", "20000005,3,,,open: "),
        ("greenberg --disc 5 --p 3,2^30+3", "5,3,0", "5,1073741827,,,open: "),
        ("class-group 23 --p 3,2^30+3", "23,3,3", "23,1073741827,,,open: "),
        ("class-group 23,200003", "23,3,3", "200003,,,\"open: "),
        ("gold --disc -20000003,-3 --p 13", "-3,13,2", "-20000003,,,"),
        ("gold --disc -3 --p 13,2^44+7", "-3,13,2", "-3,,,"),
        ("irregular --disc -267,-20000003 --p 41", "-267,41,", "-20000003,,,,open: "),
        ("ray-class --disc -4 --p 5,10000121", "-4,5,1", "-4,10000121,,"),
        ("hplus 163,10000019", "163,4,", "10000019,,"),
        ("irregular-primes 37,20000003", "37,1,32", "20000003,,"),
        ("fields --conductor 5,20000001", "5,4,", "20000001,,"),
    ];
    for (query, answered, open) in cases {
        let result = run(Path::new("."), &format!("{query} --format csv"));
        let has = |start: &str| result.out.lines().any(|line| line.starts_with(start));
        assert!(
            has(answered) && has(open) && result.err.contains("limit"),
            "{query}: {}{}",
            result.out,
            result.err
        );
    }
    let cubic = run(Path::new("."), "class-group --conductor 1000000009 --degree 3 --format csv");
    assert!(cubic.out.contains(",proved,"), "{}", cubic.out);
}

/// The numbers of a cell of the manual, where 2³⁰ and 2·10⁹ are each one number.
fn numbers_in(cell: &str) -> Vec<u128> {
    let raised = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    let is_part = |c: char| c.is_ascii_digit() || raised.contains(c) || ",·".contains(c);
    let power = |text: &str| {
        let base: String = text.chars().filter(char::is_ascii_digit).collect();
        let digits = text.chars().filter_map(|c| raised.chars().position(|digit| digit == c));
        let exponent = digits.reduce(|high, low| 10 * high + low).unwrap_or(1);
        Some(base.parse::<u128>().ok()?.pow(exponent as u32))
    };
    cell.split(|c| !is_part(c)).filter_map(|word| word.split('·').map(power).product()).collect()
}

#[test]
fn the_table_of_the_manual_is_that_of_the_code() {
    let manual =
        fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/commands.md")).unwrap();
    let table = manual
        .split("| Parameter | Limit |\n|---|---|\n")
        .nth(1)
        .unwrap()
        .split("\n\n")
        .next()
        .unwrap();
    let stated: Vec<Vec<u128>> =
        table.lines().map(|line| numbers_in(line.split('|').nth(2).unwrap())).collect();
    let limits = cyclotab_stages::limits::all();
    // The last two rows are limits of the program, which the tests above and below meet.
    assert_eq!(stated.len(), limits.len() + 2);
    assert_eq!(
        stated[limits.len()..],
        [vec![5_000_000, 200_000_000, 1_000_000], vec![1, 64, 5_000_000]]
    );
    for ((line, stated), limit) in table.lines().zip(&stated).zip(&limits) {
        assert!(line.starts_with(&format!("| {}", limit.of)), "{line} is not of {}", limit.of);
        assert_eq!(*stated, limit.values, "{line}");
    }
}

#[test]
fn each_key_of_a_profile_holds_up_to_its_limit_and_no_further() {
    let folder = folder();
    let keys: [(&str, u64); 20] = [
        ("class_groups.max_real_conductor = #", 8_000),
        ("class_groups.max_conductor = #", 4_000),
        ("greenberg.max_conductor = #", 10_000),
        ("census.ranges = [{ p = #, max_discriminant = 9 }]", 13),
        ("class_numbers.max_conductor = #", 100_000),
        ("class_numbers.max_prime = #", 200_000),
        ("class_numbers.max_factored = #", 1_000),
        ("lambda.max_conductor = #", 10_000),
        ("lambda.max_p = #", 100_000),
        ("lambda.max_quadratic_p = #", 10_000),
        ("lambda.max_irregular = #", 10_000_000),
        ("gold.exact_up_to = #", (1 << 32) - 1),
        ("gold.ranges = [{ max_discriminant = #, max_p = 100 }]", 1_000_000),
        ("gold.ranges = [{ max_discriminant = 3, max_p = # }]", 10_000_000_000_000),
        ("schoof.max_l = #", 10_000_000),
        ("schoof.max_order = #", 1_000_000_000),
        ("schoof = { max_l = 2_000_000, max_order = # }", 500_000_000),
        ("ray_class.max_discriminant = #", 1_000_000),
        ("ray_class.searches = [{ class_number = #, max_p = 5 }]", 100),
        ("ray_class.searches = [{ class_number = 1, max_p = # }]", 1_000_000),
    ];
    for (key, limit) in keys {
        let write = |value: u64| {
            fs::write(
                folder.path().join("p.toml"),
                format!("extends = 'quick'\n{}", key.replace('#', &value.to_string())),
            )
            .unwrap()
        };
        write(limit + 1);
        for command in ["run", "submit --print", "status"] {
            refuse(folder.path(), &format!("{command} --profile p.toml"), "past the limit");
        }
        write(limit);
        run(folder.path(), "status --profile p.toml");
    }
}

#[test]
fn large_files_are_refused() {
    let folder = folder();
    let root = folder.path();
    fs::create_dir(root.join("templates")).unwrap();
    for (name, size) in
        [("p.toml", 1 << 20), ("templates/table.md", 1 << 20), ("table.csv", 64 << 20)]
    {
        fs::File::create(root.join(name)).unwrap().set_len(size + 1).unwrap();
    }
    refuse(root, "run --profile p.toml", "1 MiB");
    refuse(root, "run --templates templates", "1 MiB");
    refuse(root, "hminus 23 --format markdown --templates templates", "1 MiB");
    refuse(root, "diff --against table.csv", "64 MiB");
}
