//! The queries: their columns, values, formats and refusals.

mod common;

use common::*;
use std::path::Path;

#[test]
fn columns_and_values() {
    let cases: [(&str, &[&str]); 19] = [
        ("lambda --disc -3 --p 2..3,13", &["discriminant,p,lambda", "-3,2,0", "-3,3,0", "-3,13,2"]),
        (
            "lambda --disc -239 --p 3 --nu",
            &["discriminant,p,lambda,nu,exponents", "-239,3,6,-2,1 4 10"],
        ),
        ("lambda --disc -7 --p 19531", &["discriminant,p,lambda", "-7,19531,2"]),
        (
            "lambda --conductor 6,12,21 --p 13",
            &["conductor,p,lambda_minus", "6,13,2", "12,13,3", "21,13,4"],
        ),
        ("lambda --conductor 243 --p 2..3", &["conductor,p,lambda_minus", "243,2,0", "243,3,0"]),
        (
            "class-group --conductor 259 --p 3",
            &[
                "conductor,p,order,structure,status,plus,minus",
                "259,3,3486784401,27 27 27 27 9 9 3 3 3 3,proved,1,27 27 27 27 9 9 3 3 3 3",
            ],
        ),
        (
            "lambda --field x^2+239 --p 3 --nu",
            &["discriminant,p,lambda,nu,exponents", "-239,3,6,-2,1 4 10"],
        ),
        ("gold --field 2.0.3.1 --p 3..20", &["discriminant,p,lambda,exact", "-3,13,2,true"]),
        (
            "lambda --conductor 7 --subgroup 2 --p 2",
            &["conductor,p,lambda_minus,degree,generators", "7,2,1,2,7.6"],
        ),
        (
            "lambda --field 3.2,4.3 --p 13",
            &["conductor,p,lambda_minus,degree,generators", "12,13,3,4,3.2 4.3"],
        ),
        (
            "lambda --character 5.2 --p 11",
            &["character,p,lambda,prime,characters", "5.2,11,1,all,2"],
        ),
        (
            "lambda --character 1.1 --twist 31 --p 37",
            &["character,p,lambda,prime,characters,twist", "1.1,37,1,all,1,31"],
        ),
        (
            "gold --disc -3 --p 1321e6..1322e6,181",
            &["discriminant,p,lambda,exact", "-3,181,2,true", "-3,1321442641,2,false"],
        ),
        ("gold --disc -239 --p 3..10", &["discriminant,p,lambda,exact", "-239,3,6,true"]),
        (
            "hminus 23,46,59 --factor",
            &[
                "conductor,h_minus,factors,factor_status",
                "23,3,3,proved",
                "46,3,3,proved",
                "59,41241,3 * 59 * 233,proved",
            ],
        ),
        (
            "hminus --disc -23",
            &["conductor,h_minus,degree,generators,unit_index,status", "23,3,2,23.22,1,proved"],
        ),
        (
            "hplus 163,167",
            &[
                "l,h_plus,factors,degrees,structure,max_order,status",
                "163,4,4,3,\"W[T]/(T, 2)\",80000,probable",
                "167,1,,,,80000,proved",
            ],
        ),
        (
            "irregular --disc -187 --p 5..100 --prove",
            &["discriminant,p,indices,structure,status", "-187,89,46,44 2,proved"],
        ),
        (
            "irregular-primes 3..40,157",
            &[
                "p,index,indices,lambda_minus,vandiver,witness",
                "37,1,32,1,proved,149",
                "157,2,62 110,2,proved,1571",
            ],
        ),
    ];
    for (arguments, expected) in cases {
        assert_eq!(csv(arguments), expected, "{arguments}");
    }
}

/// These differ from Schoof's Main Table, and PARI/GP 2.17 confirms each.
#[test]
fn corrected_degrees_of_the_main_table() {
    let rows = csv("hplus 4049,6709,7351 --prove");
    for (row, start) in
        rows[1..].iter().zip(["4049,23,23,22,", "6709,28,4 * 7,3 6,", "7351,49,7^2,3,"])
    {
        assert!(row.starts_with(start) && row.ends_with("proved"), "{row}");
    }
}

#[test]
fn a_breakdown_adds_up() {
    let rows = csv("lambda --conductor 148 --p 3 --by-character").join("\n");
    let product =
        |row: csv::StringRecord| row[2].parse::<u64>().unwrap() * row[4].parse::<u64>().unwrap();
    assert_eq!(
        csv::Reader::from_reader(rows.as_bytes()).records().flatten().map(product).sum::<u64>(),
        24
    );
}

#[test]
fn notes_go_to_standard_error() {
    let note = |arguments| run(Path::new("."), arguments).err;
    assert!(note("lambda --character 15.11 --p 13").contains("primitive character 3.2"));
    assert!(note("lambda --character 3.2 --p 3").contains("ω⁻¹"));
    assert!(note("hplus 9973").contains("not proved to equal h⁺"));
    assert!(note("irregular --disc -2491 --p 5 --prove").contains("p probably divides"));
    assert!(note("hminus --field 4.3,136.67,11.4 --method bernoulli").contains("not determined"));
    assert_eq!(csv("hminus --field 4.3,136.67,11.4 --method bernoulli").len(), 3);
    assert!(csv("hminus --field 4.3,136.67")[1].ends_with(",proved"));
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    let cases = [
        ("lambda --disc -3 --p 91", "91 = 7·13 is not prime"),
        ("lambda --disc -5 --p 3", "Q(√−5) has discriminant −20"),
        ("lambda --disc 5 --p 3", "positive"),
        ("lambda --disc -3 --p 24..28", "holds no prime"),
        ("lambda --disc -3..-99 --p 5", "did you mean -99..-3"),
        ("lambda --disc -3 --p 3..1e12", "past the limit"),
        ("lambda --conductor 2 --p 5", "the least is 3"),
        ("lambda --conductor 5 --p 2 --by-character", "whole field"),
        ("lambda --disc 229 --p 3", "cyclotab greenberg"),
        ("greenberg --disc -23 --p 3", "discriminant 92"),
        ("greenberg --disc 45 --p 3", "discriminant 5"),
        ("field x^3-2", "not abelian"),
        ("gold --field Q(zeta5) --p 7", "imaginary quadratic"),
        ("lambda --conductor 5 --p 2^32+15", "past the limit"),
        ("lambda --conductor 12 --subgroup 2 --p 5", "not prime to 12"),
        ("lambda --conductor 13 --subgroup -1 --p 5", "real"),
        ("lambda --character 12.11 --p 5", "even, the character of Q(√3)"),
        ("lambda --character 12.2 --p 5", "no Conrey label"),
        ("lambda --character 3.2 --p 13 --polynomial 0", "precision"),
        ("lambda --p 5", "required"),
        ("gold --disc -3 --p 2^44..2^45", "past the limit"),
        ("gold --disc -3e7 --p 3", "past the limit"),
        ("hminus 1000003", "order 1000002"),
        ("hminus 3..1e9", "past the limit"),
        ("hminus x", "not a whole number"),
        ("hminus 5 --label a}b", "label"),
        ("hplus --field 7.6,13.3", "class-group"),
        ("hplus 163 --max-order 1e10", "past the limit"),
        ("irregular --disc -40 --p 17", "inert"),
        ("irregular --disc -40 --p 5", "ramified"),
        ("irregular --disc -79 --p 5", "divides the class number"),
    ];
    cases.into_iter().for_each(|(arguments, cause)| refuse(Path::new("."), arguments, cause));
    let unknown = expect(command(Path::new("."), "hminus 23").env("CYCLOTAB_KERNEL", "sse"), 2);
    assert!(unknown.err.contains("portable"));
}

#[test]
fn formats() {
    let text = |arguments| run(Path::new("."), arguments).out;
    let json: serde_json::Value = serde_json::from_str(&text("hminus 97 --format json")).unwrap();
    assert_eq!(json, serde_json::json!([{ "conductor": 97, "h_minus": "411322824001" }]));
    assert_eq!(
        csv("lambda --conductor 3,4 --p 5..13 --grid"),
        ["conductor \\ p,5,7,11,13", "3,0,1,0,2", "4,1,0,0,1"]
    );
    assert!(text("hminus 23 --format markdown --caption <b>*|").starts_with("*&lt;b>\\*\\|*\n"));
    assert!(
        text("hminus 23 --format latex --caption \\input{x}%")
            .contains(r"\caption{\textbackslash{}input\{x\}\%}")
    );
}

#[test]
fn a_closed_pipe_is_no_error() {
    for format in ["table", "csv", "json", "markdown", "latex"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = expect(
            command(Path::new("."), &format!("lambda --disc -3 --p 3..1e5 --format {format}"))
                .stdout(writer),
            0,
        );
        // A slow machine also prints the progress.
        let is_progress = |line: &str| line.ends_with(" left") || line.ends_with(" so far");
        assert!(output.err.lines().all(is_progress), "{}", output.err);
    }
}

#[test]
fn help_completions_and_manual() {
    let folder = folder();
    assert!(run(folder.path(), "completions bash").out.contains("irregular-primes"));
    assert!(run(folder.path(), "man").out.contains(".TH cyclotab"));
    run(folder.path(), "man pages");
    assert!(folder.path().join("pages/cyclotab-lambda.1").exists());
    for query in ["lambda", "gold", "hminus", "hplus", "ray-class", "irregular-primes"] {
        let help = run(folder.path(), &format!("{query} --help")).out;
        let examples: Vec<_> =
            help.lines().filter_map(|line| line.strip_prefix("  cyclotab ")).collect();
        assert!(!examples.is_empty());
        examples.into_iter().for_each(|example| {
            assert!(run(folder.path(), example).out.lines().count() > 1, "{example}")
        });
    }
}

#[test]
fn the_queries_in_the_readme_and_the_help_run_as_written() {
    let here = Path::new(".");
    for query in ["lambda", "gold", "hminus", "hplus", "irregular", "ray-class", "irregular-primes"]
    {
        let text = run(here, &format!("{query} --help")).out + include_str!("../README.md");
        let lines = text.lines().filter_map(|line| line.trim().strip_prefix("cyclotab "));
        let examples: Vec<_> =
            lines.filter(|line| line.starts_with(&format!("{query} "))).collect();
        assert!(!examples.is_empty(), "{query}");
        for example in examples {
            assert!(
                run(here, example.split('#').next().unwrap()).out.lines().count() > 1,
                "{example}"
            );
        }
    }
}

#[test]
fn the_row_of_a_prime_does_not_depend_on_its_company() {
    let folder = folder();
    for option in ["", "--prove"] {
        let first_row = |fields: &str| {
            let text = run(folder.path(), &format!("hplus {fields} --format csv {option}")).out;
            text.lines().nth(1).unwrap().to_string()
        };
        let alone = first_row("191");
        assert!(alone.contains("Z_11[T]/(T, 11)"));
        for fields in ["191,212", "--conductor 191", "--field Q(zeta191)+"] {
            assert_eq!(first_row(fields), format!("{alone},191.39"));
        }
    }
}

#[test]
fn the_class_group_of_a_small_degree_is_proved_whatever_the_conductor() {
    let cubic = "x^3-x^2-333333333520*x-17791407417388387";
    for (field, start) in [
        ("23", "23,3,3,proved,1,"),
        ("--conductor 2712 --subgroup 913", "2712,1920,120 4 4,proved,4,"),
        ("--field x^5+729*x^4-44020*x^3+638285*x^2+22879*x+1", "641491,1566401,1566401,proved,"),
        (&format!("--field {cubic}"), "1000000000561,1,1,proved,1,"),
        ("--disc -25000003", "25000003,728,728,proved,1,728,2,25000003.25000002"),
        ("--field Q(sqrt(579),i) --p 2 --effort 1e9", "2316,2,16,8 2,proved,"),
        (
            "--disc -1e30-3",
            "1000000000000000000000000000003,125355959329602,125355959329602,proved,",
        ),
        ("--field x^2-4*(10^30+57)", "1000000000000000000000000000057,1,1,proved,"),
    ] {
        let rows = csv(&format!("class-group {field}"));
        assert!(rows[1].starts_with(start), "{field}: {rows:?}");
    }
    let imaginary = "Q(sqrt(-999983),sqrt(1000003))";
    assert!(
        csv(&format!("hminus --field {imaginary}"))[1].starts_with("3999943999796,842527474,4,")
    );
    assert!(csv(&format!("field {imaginary}")).contains(&"class_group,2527582422".into()));
    refuse(folder().path(), &format!("lambda --field {imaginary} --p 3"), "limit");
}

#[test]
fn every_query_of_a_class_number_reaches_a_quadratic_field_of_40_digits() {
    let size = format!("1{}3", "0".repeat(38));
    let h = "5044956409536984867";
    for name in ["--disc -1e39-3", "--field Q(sqrt(-10^39-3))", &format!("--field 2.0.{size}.1")] {
        assert!(
            csv(&format!("class-group {name}"))[1].starts_with(&format!("{size},{h},{h},proved,"))
        );
        assert!(csv(&format!("hminus {name}"))[1].starts_with(&format!("{size},{h},2,")));
    }
    assert!(
        csv("class-group --disc -1e39-3 --p 3")[1]
            .starts_with(&format!("{size},3,3,3,proved,1,3,2,"))
    );
    assert!(csv("field x^2+10^39+3").contains(&format!("class_number,{h}")));
    assert_eq!(csv("class-group --disc -1e39-4..-1e39").len(), 3);

    let folder = folder();
    let here = folder.path();
    refuse(here, "class-group --disc -9e39-27", "not fundamental");
    refuse(here, "hminus --disc 1e39+5", "no minus part");
    std::fs::write(here.join("table.csv"), format!("D,h\n-{size},{h}\n-23,3\n")).unwrap();
    run(here, "diff --against table.csv");
    std::fs::write(here.join("table.csv"), format!("D,h\n-{size},{h}1\n-23,3\n")).unwrap();
    expect(&mut command(here, "diff --against table.csv"), 1);

    run(here, "class-group --disc -1e39-3,1e39+5 --prove --certificates c.json");
    let verified = run(here, "verify --certificates c.json");
    assert!(verified.out.contains(h), "{}", verified.err);
    let saved = std::fs::read_to_string(here.join("c.json")).unwrap();
    std::fs::write(here.join("c.json"), saved.replace(h, "10089912819073969734")).unwrap();
    expect(&mut command(here, "verify --certificates c.json"), 1);
}

#[test]
fn a_discriminant_of_80_digits_is_factored_within_the_budget() {
    let d = "-(10^39+3)*(10^40+121)";
    for query in [format!("class-group --disc {d}"), format!("hminus --disc {d}")] {
        assert!(csv(&format!("{query} --effort 1"))[1].contains("open: "), "{query}");
    }
}

#[test]
fn a_field_of_large_degree_gets_certificates_of_its_structure() {
    let folder = folder();
    let path = folder.path().join("groups.json");
    run(folder.path(), "class-group 77 --prove --certificates groups.json");
    let checked = run(folder.path(), "verify --certificates groups.json --format csv");
    assert!(checked.out.contains(",4 4 4 4,proved at p = 2"), "{}", checked.out);
    let text = std::fs::read_to_string(&path).unwrap();
    std::fs::write(&path, text.replace("\":", "\":\n  ")).unwrap();
    run(folder.path(), "verify --certificates groups.json");
    for (claim, reason) in [("[4,2,1,1]", "shows only"), ("[1,1,1,1]", "higher power of 2")] {
        std::fs::write(
            &path,
            text.replacen("\"exponents\":[2,2,2,2]", &format!("\"exponents\":{claim}"), 1),
        )
        .unwrap();
        let output = expect(&mut command(folder.path(), "verify --certificates groups.json"), 1);
        assert!(output.out.contains(reason), "{}", output.out);
    }
}

#[test]
fn a_field_past_a_limit_does_not_stop_a_range_of_ray_classes() {
    let folder = folder();
    let groups = run(folder.path(), "ray-class --disc -24,-9239 --p 5..7 --format csv");
    assert!(
        groups.out.contains("\n-24,7,2,6,") && groups.out.contains("\n-9239,5,,,,"),
        "{}",
        groups.out
    );
    assert!(groups.err.contains("class number 139"));
    let hits = run(folder.path(), "irregular --disc -267,-9239 --p 5..41 --format csv");
    assert!(
        hits.out.contains("\n-267,41,") && hits.out.contains("\n-9239,5,,,\"open: "),
        "{}",
        hits.out
    );
    refuse(folder.path(), "irregular --disc -9239 --p 5..41", "limit 100");
}

#[test]
fn saved_certificates_are_checked_again_and_a_changed_one_fails() {
    let folder = folder();
    let path = folder.path().join("groups.json");
    for fields in ["--disc -3299,229,1e20+129", "39", "--field Q(sqrt(-458),sqrt(-629))"] {
        run(folder.path(), &format!("class-group {fields} --prove --certificates groups.json"));
        run(folder.path(), "verify --certificates groups.json");
    }
    let text = std::fs::read_to_string(&path).unwrap();
    std::fs::write(&path, text.replacen("[\"468\",", "[\"234\",", 1)).unwrap();
    let output = expect(&mut command(folder.path(), "verify --certificates groups.json"), 1);
    assert!(output.out.contains("another group"));
    std::fs::write(&path, &text[..100]).unwrap();
    refuse(folder.path(), "verify --certificates groups.json", "line 1");
}

#[test]
fn an_exact_h_plus_is_the_true_one_whatever_the_bound_on_the_order() {
    let rows = csv(
        "hplus --conductor 23,136,183,191,205,1009 --exact --max-order 3 --prove --effort 1e10",
    );
    assert!(rows[0].ends_with(",exact"));
    let ends: Vec<String> = rows[1..]
        .iter()
        .map(|row| {
            format!("{} {}", row.split(',').nth(1).unwrap(), row.rsplit(',').next().unwrap())
        })
        .collect();
    assert_eq!(ends, ["1 proved", "2 proved", "4 proved", "11 proved", "2 proved", "1 "]);
    assert!(run(Path::new("."), "hplus 1009 --exact").err.contains("subfield of degree 504"));
    assert!(csv("class-group 101")[1].contains(",proved,"));
}

#[test]
fn units_orders_and_towers() {
    let cases: [(&str, &[&str]); 10] = [
        (
            "units --disc 136 --digits 5 --columns regulator,signature_rank,norm,narrow_class_group",
            &["4.2483,1,1,4"],
        ),
        ("ideal-class --disc -23 --p 2,59 --columns p,order,generator", &["2,3,", "59,1,x + 6"]),
        (
            "class-group --disc -12,-44,-63,45 --orders --narrow --columns order",
            &["1", "3", "4", "2"],
        ),
        (
            "p-rational --disc 8 --p 2..2e6 --exceptions --columns p,torsion_order",
            &["13,13", "31,31", "1546463,1546463"],
        ),
        ("p-rational --disc -23 --p 2,5 --columns p_rational,torsion_order", &["false,", "true,1"]),
        ("l-value --character 5.4 --p 3 --at -1 --digits 3 --columns value,valuation", &["20,0"]),
        ("l-value --character 5.2 --exact 1 --columns bernoulli", &["(-zeta - 3)/5"]),
        ("hminus --disc -239 --p 3 --layer 1 --columns conductor,degree", &["2151,6"]),
        ("class-group --disc 473 --p 3 --layer 1 --columns order", &["9"]),
        (
            "lambda --conductor 37 --p 37 --nu --columns lambda_minus,nu_minus,exponents",
            &["1,1,1 2"],
        ),
    ];
    for (arguments, expected) in cases {
        assert_eq!(csv(arguments)[1..], *expected, "{arguments}");
    }
    let folder = folder();
    refuse(folder.path(), "l-value --character 5.2 --p 3 --at 1", "is odd");
    refuse(folder.path(), "l-value --character 1.1 --p 3 --at 1", "pole");
    refuse(folder.path(), "fields --disc 5 --p 3,5 --layer 1", "just one prime");
    refuse(folder.path(), "class-group --disc -5 --orders", "no discriminant");
    refuse(folder.path(), "class-group --disc -23 --p 3 --format lmfdb", "needs a class number");
}

#[test]
fn the_file_for_the_lmfdb_has_increasing_factors_and_all_characters() {
    let folder = folder();
    let lines = |arguments: &str| run(folder.path(), &format!("{arguments} --format lmfdb")).out;
    let header = "conductor|dirichlet_group|class_number|class_group|used_grh\nnumeric|bigint[]|numeric|jsonb|boolean\n\n";
    assert_eq!(lines("class-group --disc -260"), format!("{header}260|{{1,259}}|8|[2,4]|f\n"));
    assert_eq!(lines("class-group 10"), format!("{header}5|{{1,2,3,4}}|1|[]|f\n"));
    assert_eq!(lines("class-group --field 3.2,5.4"), format!("{header}15|{{1,4,11,14}}|1|[]|f\n"));
    assert_eq!(lines("class-group 15015 --effort 1"), header);
}
