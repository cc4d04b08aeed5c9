//! A row says what was checked, and what is printed is safe and complete.

mod common;

use common::{command, csv, expect, folder, run};
use std::path::Path;

/// The cells of some columns, for each row of a CSV text.
fn columns(text: &str, names: &[&str]) -> Vec<Vec<String>> {
    let mut reader = csv::Reader::from_reader(text.as_bytes());
    let header = reader.headers().unwrap().clone();
    let places: Vec<usize> = names
        .iter()
        .map(|name| header.iter().position(|other| other == *name).expect(name))
        .collect();
    reader
        .records()
        .map(|row| places.iter().map(|&i| row.as_ref().unwrap()[i].into()).collect())
        .collect()
}

#[test]
fn under_prove_each_row_is_what_its_certificate_shows() {
    let folder = folder();
    let cases = [
        ("--conductor 929 --degree 16 --p 3 --effort 1e8", "proved"),
        ("--field Q(zeta131)+", "proved"),
        ("--field Q(zeta401)+", "assumes h̃⁺ = h⁺"),
        ("--field Q(zeta77)", "proved"),
        ("--field Q(zeta77) --p 2,5", "proved"),
        ("--conductor 163 --degree 2..6 --p 2", "proved"),
        ("--disc -3299,229,1e20+129", "proved"),
        ("--disc -3299,229,1e20+129 --method relations", "assumes GRH"),
    ];
    for (fields, last_status) in cases {
        let query = format!("class-group {fields} --prove --certificates c.json --format csv");
        let names = ["generators", "structure", "status"];
        let rows = columns(&run(folder.path(), &query).out, &names);
        let checked =
            columns(&run(folder.path(), "verify --certificates c.json --format csv").out, &names);
        assert_eq!(rows[rows.len() - 1][2], last_status, "{fields}");
        for row in rows {
            let shows_it = |claim: &Vec<String>| {
                // A p-part may be read from the certificate of the whole group.
                let is_whole = fields.contains("--p") && claim[2] == row[2];
                let is_part =
                    fields.contains("--p") && claim[2].starts_with(&format!("{} at p", row[2]));
                claim[0] == row[0]
                    && (is_whole || claim[1] == row[1] && (is_part || claim[2] == row[2]))
            };
            assert!(checked.iter().any(shows_it), "{fields}: {row:?} is not in {checked:?}");
        }
    }
}

#[test]
fn proving_changes_no_value() {
    for fields in ["3..80", "--conductor 91,163,229,259 --degree 2..36", "--disc -3299..-3290,229"]
    {
        for options in ["", "--p 2,3", "--p 2,3 --by-character"] {
            let query = format!("class-group {fields} {options}");
            assert_eq!(csv(&format!("{query} --prove")), csv(&query), "{query}");
        }
    }
}

#[test]
fn a_certificate_of_a_large_degree_fails_if_a_part_of_it_is_false() {
    let folder = folder();
    let path = folder.path().join("c.json");
    run(folder.path(), "class-group --conductor 163 --degree 27 --prove --certificates c.json");
    let line: serde_json::Value =
        serde_json::from_str(&std::fs::read_to_string(&path).unwrap()).unwrap();
    type Forgery = fn(&mut serde_json::Value);
    let forgeries: [(&str, Forgery); 5] = [
        ("another group", |whole| whole["factors"] = serde_json::json!(["4"])),
        ("has no bound", |whole| drop(whole["plus"]["bounds"].as_array_mut().unwrap().remove(0))),
        ("gives no bound", |whole| {
            whole["plus"]["bounds"][1]["evidence"] = serde_json::json!({"units": {"bound": 1}})
        }),
        ("no bound on the index", |whole| {
            let primes = &mut whole["plus"]["bounds"][0]["evidence"]["principal_primes"]["primes"];
            primes["steps"] = serde_json::json!([]);
            primes["free_end"] = 1.into();
        }),
        ("higher power of 2", |whole| whole["structures"][0]["blocks"] = serde_json::json!([])),
    ];
    for (cause, forge) in forgeries {
        let mut forged = line.clone();
        forge(&mut forged["whole"]);
        std::fs::write(&path, forged.to_string()).unwrap();
        let output = expect(&mut command(folder.path(), "verify --certificates c.json"), 1);
        assert!(output.out.contains(cause), "{cause}: {}", output.out);
    }
}

#[test]
fn the_first_certificates_still_verify_and_an_empty_one_says_so() {
    let fixtures = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fixtures");
    let checked =
        run(&fixtures, "verify --certificates certificates-4acb669.json --format csv").out;
    let rows = columns(&checked, &["generators", "structure", "status"]);
    assert!(rows.contains(&["163.58", "2 2", "proved"].map(String::from).into()));
    assert!(rows.iter().any(|row| row[1] == "4 4 4 4" && row[2] == "proved at p = 2"));
    assert!(
        rows.iter()
            .any(|row| row[0] == "191.19" && row[2].ends_with("the certificate shows nothing"))
    );
}

#[test]
fn no_cell_of_a_csv_file_is_a_formula() {
    let folder = folder();
    for name in ["=1+1", "+1+1", "-1+1", "@SUM(A1)", "\\t=1+1"] {
        let line =
            format!(r#"{{"field":{{"generators":"{name}"}},"structure":{{"p":7,"blocks":[]}}}}"#);
        std::fs::write(folder.path().join("c.json"), line).unwrap();
        let output =
            expect(&mut command(folder.path(), "verify --certificates c.json --format csv"), 1);
        assert!(columns(&output.out, &["generators"])[0][0].starts_with('\''), "{}", output.out);
    }
    std::fs::write(folder.path().join("t.csv"), "p,h*\n23,3\n59,=1+1\n").unwrap();
    let output = expect(&mut command(folder.path(), "diff --against t.csv --format csv"), 2);
    assert_eq!(columns(&output.out, &["printed"]), [["'=1+1"]]);
}

#[test]
fn field_names_what_it_leaves_out() {
    let output = run(Path::new("."), "field Q(zeta401)+");
    assert!(
        output.err.contains("class_group is left out")
            && output.err.contains("polynomial is left out")
    );
    assert!(!run(Path::new("."), "field Q(zeta23)").err.contains("left out"));
}

#[test]
fn a_repeated_field_is_a_compositum_of_names_that_are_each_whole() {
    let output = run(Path::new("."), "fields --field K=Qsqrt5 --field L=Q(i) --format csv");
    assert!(output.err.contains("compositum") && output.out.contains("\n20,4,"));
    common::refuse(Path::new("."), "fields --field Q(sqrt2 --field sqrt3)", "closing bracket");
}

#[test]
fn lambda_and_the_class_group_are_joined_by_a_column() {
    for p in [37, 59, 157] {
        let of = |query: &str, names: &[&str]| {
            let text = csv(&format!("{query} --conductor {p} --p {p} --by-character")).join("\n");
            let mut rows = columns(&text, names);
            rows.retain(|row| row[1].starts_with('('));
            rows.sort();
            rows
        };
        let parts = of("class-group", &["character", "prime", "lambda_prime"]);
        assert_eq!(parts.len(), if p == 157 { 2 } else { 1 });
        assert_eq!(parts, of("lambda", &["character", "class_group_prime", "prime"]));
    }
}

#[test]
fn the_layer_does_not_depend_on_the_name_of_the_field() {
    let layers = |fields: String| {
        columns(
            &csv(&format!("greenberg {fields} --p 2,3,5 --effort 1e8")).join("\n"),
            &["p", "layer"],
        )
    };
    for d in [5, 8, 17, 21, 40, 229, 473, 785] {
        assert_eq!(layers(format!("--disc {d}")), layers(format!("--field Qsqrt{d}")), "{d}");
    }
}

#[test]
fn odd_keys_in_a_table_get_a_verdict() {
    let folder = folder();
    std::fs::write(
        folder.path().join("indices.txt"),
        "1 32\n2 44\n3 58\n4 68\n5 24\n6 22\n7 130\n8 62\n",
    )
    .unwrap();
    let output = run(
        folder.path(),
        "diff --against indices.txt --table irregular_pairs --position irregular-primes",
    );
    assert!(output.err.contains("8 values agree"));
    std::fs::write(folder.path().join("small.txt"), "0 1\n1 1\n2 1\n3 1\n4 1\n").unwrap();
    let output = expect(&mut command(folder.path(), "diff --against small.txt --table h_minus"), 2);
    assert!(
        output.out.contains("conductor 0 names no field") && output.err.contains("4 values agree")
    );
    for table in
        ["h_plus", "class_groups", "class_numbers", "irregular_primes", "quadratic_class_numbers"]
    {
        let output = common::finish(&mut command(
            folder.path(),
            &format!("diff --against small.txt --table {table}"),
        ));
        assert!(!output.err.contains("internal fault"), "{table}: {}", output.err);
    }
}

#[cfg(unix)]
#[test]
fn a_closed_pipe_is_no_error() {
    for arguments in ["completions bash", "man", "hminus 3..300"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        assert!(
            command(Path::new("."), arguments).stdout(writer).status().unwrap().success(),
            "{arguments}"
        );
    }
}

#[cfg(unix)]
#[test]
fn an_interrupted_search_prints_the_hits_that_it_has_found() {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};
    for format in ["table", "markdown"] {
        let mut query = command(
            Path::new("."),
            &format!("gold --disc -3,-11 --p 3..1000,1e12..2e12 --format {format}"),
        );
        let mut child = query.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        // The first line of progress comes long after the small primes are done.
        let mut progress = BufReader::new(child.stderr.take().unwrap());
        progress.read_line(&mut String::new()).unwrap();
        assert!(
            Command::new("kill")
                .args(["-INT", &child.id().to_string()])
                .status()
                .unwrap()
                .success()
        );
        let output = child.wait_with_output().unwrap();
        let text = String::from_utf8(output.stdout).unwrap().replace('−', "-");
        let has_hit =
            |d: &str, p: &str| text.lines().any(|line| line.contains(d) && line.contains(p));
        assert!(
            output.status.code() == Some(130) && has_hit("-3", " 181 ") && has_hit("-11", " 5 "),
            "{text}"
        );
    }
}
