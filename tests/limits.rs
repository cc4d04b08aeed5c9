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
    refused(&["hminus --disc -1e17-3", "class-group --disc -1e17-3 --p 3"], "past the limit");
    refused(&["class-group --disc -2^104-3"], "2^104");
    refused(
        &["class-group --conductor 5 --p 2^30+3", "greenberg --disc 5 --p 2^30+3"],
        "1073741823",
    );
    refused(&["class-group --conductor 49152 --p 2"], "2048");
    refused(&["hplus 1000004"], "1000000");
    refused(&["field x^257+1"], "256");
    for query in ["gold", "irregular", "ray-class"] {
        refused(
            &[
                &format!("{query} --disc -20000003 --p 7"),
                &format!("{query} --disc -20000003..-19999999 --p 7"),
            ],
            "20000000",
        );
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
    refused(&["hplus 10000019", "hplus 9999990..10000020"], "10000000");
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
