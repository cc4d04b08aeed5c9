//! The options of `export` that choose, count and sort.

mod common;

use common::*;
use std::collections::BTreeMap;

fn export(folder: &tempfile::TempDir, arguments: &str) -> Vec<String> {
    run(folder.path(), &format!("export {arguments} --format csv"))
        .out
        .lines()
        .map(String::from)
        .collect()
}

#[test]
fn counts_and_conditions_agree_with_the_whole_table() {
    let folder = quick();
    let number = |text: &str| text.parse::<i64>().unwrap();
    let whole: Vec<Vec<i64>> = export(&folder, "lambda_quadratic")[1..]
        .iter()
        .map(|line| line.split(',').map(number).collect())
        .collect();
    type Relation = fn(&i64, &i64) -> bool;
    let relations: [(&str, Relation); 6] = [
        ("=", i64::eq),
        ("!=", i64::ne),
        ("<", i64::lt),
        ("<=", i64::le),
        (">", i64::gt),
        (">=", i64::ge),
    ];
    for (sign, holds) in relations {
        let mut counts: BTreeMap<[i64; 2], usize> = BTreeMap::new();
        for row in whole.iter().filter(|row| holds(&row[0], &-23) && row[1] <= 13) {
            *counts.entry([row[1], row[2]]).or_default() += 1;
        }
        let expected: Vec<String> =
            counts.iter().map(|([p, lambda], count)| format!("{p},{lambda},{count}")).collect();
        let lines = export(
            &folder,
            &format!(
                "lambda_quadratic --where discriminant{sign}-23 --where p<=13 --count-by p,lambda"
            ),
        );
        assert!(lines[0] == "p,lambda,count" && lines[1..] == expected, "{sign}");
    }
}

#[test]
fn big_integers_compare_and_sort_as_numbers() {
    let folder = folder();
    std::fs::write(
        folder.path().join("p.toml"),
        "extends = 'quick'\nclass_numbers.max_prime = 199",
    )
    .unwrap();
    run(folder.path(), "run characters class-numbers --profile p.toml");
    let conductors = |options: &str| {
        export(&folder, &format!("h_minus --columns conductor {options}"))[1..].join(" ")
    };
    assert_eq!(conductors("--where h_minus>1e34"), "191 193 197 199");
    assert_eq!(conductors("--where h_minus>=9 --where h_minus<200 --sort -h_minus"), "41 37 31");
    assert_eq!(conductors("--where h_minus=18844055286602530802019847012721555487"), "199");
    assert_eq!(conductors("--where h_minus>18844055286602530802019847012721555486"), "199");
    assert_eq!(conductors("--where conductor>1e30"), "");
    assert_eq!(
        export(&folder, "bernoulli_norms --where norm=-1/3 --columns orbit"),
        ["orbit", "3.2"]
    );
    assert_eq!(
        export(&folder, "h_minus --count-by h_minus --sort -count,h_minus")[1..3],
        ["1,33", "2,1"]
    );
    assert_eq!(export(&folder, "characters --where conductor=13 --where parity=odd --sort character --columns character")[1..].join(" "), "13.2 13.5 13.6 13.7 13.8 13.11");
}

#[test]
fn every_format_takes_the_options_and_mistakes_are_named() {
    let folder = quick();
    for format in ["table", "json", "markdown", "latex"] {
        let text = run(
            folder.path(),
            &format!("export gold --where exact=true --count-by lambda --format {format}"),
        )
        .out;
        assert!(text.contains("count"), "{text}");
        run(folder.path(), &format!("export gold --where lambda>99 --format {format}"));
    }
    assert_eq!(
        export(&folder, "lambda_quadratic --where p<5 --where lambda=0 --count-by lambda,p --grid")
            [0],
        "lambda \\ p,2,3"
    );
    for option in ["--where q=1", "--columns p,q", "--sort -q", "--count-by q"] {
        refuse(
            folder.path(),
            &format!("export gold {option}"),
            "the columns are: discriminant, p, lambda, exact",
        );
    }
    for (option, cause) in [
        ("gold --where p", "COLUMN=VALUE"),
        ("gold --where p=>3", "no comparison"),
        ("gold --where p=x", "whole numbers"),
        ("gold --where exact>1", "true or false"),
        ("gold --columns p,p", "twice"),
        ("gold --columns p --grid", "two columns"),
        ("gold --count-by p --sort lambda", "the columns are: p, count"),
        ("characters --where parity>3", "no number"),
    ] {
        refuse(folder.path(), &format!("export {option}"), cause);
    }
}
