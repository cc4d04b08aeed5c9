//! From a list or a family of fields to a table: `--fields`, `--for`, the selection of rows, and the formats.

mod common;

use common::*;
use std::fs;
use std::path::Path;

fn text(arguments: &str) -> String {
    run(Path::new("."), arguments).out
}

/// The class numbers are those of Shanks (1974).
#[test]
fn a_family_has_the_rows_of_its_members() {
    let family = "class-group --field x^3-n*x^2-(n+3)*x-1";
    let rows = csv(&format!("{family} --for n=-1,11,16,17 --columns n,conductor,order"));
    assert_eq!(rows, ["n,conductor,order", "-1,7,1", "11,163,4", "16,313,7", "17,349,4"]);
    for query in [
        "hminus",
        "lambda --p 3,5",
        "fields",
        "greenberg --p 3",
        "gold --p 3..500",
        "ray-class --p 5..30",
    ] {
        let together = csv(&format!("{query} --field Q(sqrt(-p)) --for p=primes(20..32)"));
        let mut alone = Vec::new();
        for p in [23, 29, 31] {
            let rows = csv(&format!("{query} --field Q(sqrt(-{p}))"));
            alone.extend(rows[1..].iter().map(|row| format!("{p},{row},")));
        }
        assert_eq!(together[1..], alone, "{query}");
    }
    let pairs = csv(
        "class-group --field Q(sqrt(p),sqrt(-q)) --for p=5,13 --for q=3,7 --p 2 --columns for_p,q,conductor",
    );
    assert_eq!(pairs[1..], ["5,3,15", "5,7,35", "13,3,39", "13,7,91"]);
}

/// The first factor base of each of these runs out of new relations. The orders are those of PARI's `bnfinit`.
#[test]
fn fields_with_small_units_are_proved() {
    let rows = csv(
        "class-group --field x^3-n*x^2-(n+3)*x-1 --for n=2178,2213,2258,2856,7110 --effort 1e10 --columns order,status",
    );
    assert_eq!(rows[1..], [5691, 7644, 6912, 10773, 15777].map(|order| format!("{order},proved")));
}

#[test]
fn a_bad_member_gets_its_reason_and_a_bad_option_is_refused() {
    let rows =
        csv("class-group --field Q(sqrt(n^2+1)) --for n=0,1 --columns n,order,status,reason");
    assert!(
        rows[1].starts_with("0,,open,") && rows[1].contains("Q itself") && rows[2] == "1,1,proved,"
    );
    let here = Path::new(".");
    refuse(here, "class-group --field x^2+n --for n=1..3 --p 4", "not prime");
    refuse(here, "class-group --field x^2+1 --for n=1..3", "has no n");
    refuse(here, "class-group 23 --for n=1..3", "needs the name");
    refuse(here, "class-group 23 --where size=3", "there is no column");
}

#[test]
fn a_file_of_names_keeps_every_line_and_every_certificate() {
    let folder = folder();
    fs::write(
        folder.path().join("list"),
        "# mine\r\nx^2+23\r\nx^3-2\r\nQ(sqrt(5),sqrt(-3))\r\nx^2-229",
    )
    .unwrap();
    let query = "class-group --fields list --columns input,order --format csv";
    let rows = run(folder.path(), &format!("{query} --prove --certificates c.json")).out;
    assert_eq!(rows, "input,order\nx^2+23,3\nx^3-2,\n\"Q(sqrt(5),sqrt(-3))\",1\nx^2-229,3\n");
    assert_eq!(fs::read_to_string(folder.path().join("c.json")).unwrap().lines().count(), 3);
    assert_eq!(
        run(folder.path(), &format!("{query} --signature real")).out,
        "input,order\nx^3-2,\nx^2-229,3\n"
    );
    let mut piped = command(folder.path(), &query.replace("list", "-"));
    assert_eq!(finish(piped.stdin(fs::File::open(folder.path().join("list")).unwrap())).out, rows);
}

#[test]
fn the_signatures_divide_the_fields_between_them() {
    for fields in ["--disc -40..40", "--conductor 3..40 --degree 2..4"] {
        let of = |signature: &str| csv(&format!("class-group {fields} {signature}"))[1..].to_vec();
        let mut both = [of("--signature real"), of("--signature imaginary")].concat();
        let mut all = of("");
        both.sort();
        all.sort();
        assert!(both == all && !of("--signature real").is_empty(), "{fields}");
    }
    refuse(Path::new("."), "class-group 23 --signature real", "signature");
}

#[test]
fn a_selection_is_what_a_loop_over_the_rows_gives() {
    let query = "class-group --disc -20000..-3";
    let groups: Vec<(String, Vec<u64>)> = csv(&format!("{query} --columns conductor,structure"))
        [1..]
        .iter()
        .map(|row| row.split_once(',').unwrap())
        .map(|(f, group)| (f.into(), group.split(' ').map(|n| n.parse().unwrap()).collect()))
        .collect();
    let rank = |group: &[u64]| group.iter().filter(|&order| order % 3 == 0).count();
    let mut chosen: Vec<_> =
        groups.iter().filter(|(_, group)| rank(group) >= 2 && group[0] > 6).collect();
    chosen.sort_by_key(|(_, group)| std::cmp::Reverse(group.iter().product::<u64>()));
    let selected = csv(&format!(
        "{query} --where 3-rank>=2 --where exponent>6 --sort -order --columns conductor"
    ));
    assert!(chosen.len() > 5 && selected[1..].iter().eq(chosen.iter().map(|(f, _)| f)));
    let count =
        |r: usize| format!("{r},{}", groups.iter().filter(|(_, group)| rank(group) == r).count());
    assert_eq!(csv(&format!("{query} --count-by 3-rank"))[1..], [count(0), count(1), count(2)]);
}

#[test]
fn a_table_for_a_paper_sets_groups_and_cites_its_statuses() {
    let table = text(
        "class-group --disc -3299,-4027,1e20+129 --columns conductor,structure --method relations --format markdown",
    );
    assert!(
        table.contains("| 3299 | C₉ × C₃ |  |")
            && table.contains("| 4027 | C₃² |  |")
            && table.contains("| (a) |"),
        "{table}"
    );
    assert!(
        table.contains("is proved in every row without a mark. At (a) it assumes GRH."),
        "{table}"
    );
    assert!(table.contains("`cyclotab class-group --disc -3299,-4027,1e20+129 --columns"));
    let counted = text(
        "class-group --disc -3299,1e20+129 --method relations --count-by degree --format markdown",
    );
    assert!(counted.contains("assumes GRH in some cases"), "{counted}");
    assert!(
        text("hplus 23 --exact --format latex").contains("$h^+$ &")
            && text("hplus 23 --format latex").contains("$\\tilde{h}^+$ &")
    );
    assert!(
        text("hminus 23 --format latex --caption-tex $h^-_K$ --header conductor=$\\ell$")
            .contains("\\caption{$h^-_K$}")
    );
}

#[test]
fn a_long_table_of_markdown_has_one_head_and_every_row() {
    let query = "class-group --disc -150000..-3";
    let table = text(&format!("{query} --format markdown"));
    assert_eq!(table.lines().filter(|line| line.starts_with('|')).count(), csv(query).len() + 1);
}

#[test]
fn a_workbook_and_typed_parquet_are_read_back_whole() {
    let folder = folder();
    for format in ["xlsx", "parquet --typed"] {
        let file = fs::File::create(folder.path().join("t")).unwrap();
        expect(
            command(
                folder.path(),
                &format!("hminus --conductor 31,199 --degree 2,198 --format {format}"),
            )
            .stdout(file),
            0,
        );
        assert!(
            run(folder.path(), "diff --against t").err.contains("3 values agree, 0 differ"),
            "{format}"
        );
    }
}

/// Every entry of every query has the kind that its column declares, or this fails.
#[test]
fn every_column_is_what_it_is_declared_to_be() {
    for query in [
        "class-group 23,199",
        "class-group 29,59 --p 2,3",
        "class-group --conductor 163 --degree 3 --p 2 --by-character",
        "class-group --field x^2+n --for n=-1,23 --count-by rank,exponent,structure",
        "field x^2+23",
        "fields --conductor 3..99 --degree 2..60",
        "gold --disc -3 --p 3..200",
        "greenberg --disc 8,785 --p 2,3",
        "greenberg --conductor 13 --p 5 --by-character",
        "hminus --conductor 23 --degree 2..22 --factor",
        "hminus --disc -23 --factor",
        "hplus 163,212 --exact --effort 1e8",
        "irregular --disc -267 --p 41",
        "irregular-primes 3..160 --all",
        "lambda --disc -239 --p 3 --nu --polynomial 2",
        "lambda --conductor 13 --p 3 --by-character",
        "lambda --character 5.2 --p 11 --twist 0",
        "ray-class --disc -24 --p 5..7",
    ] {
        assert!(text(&format!("{query} --format parquet --typed")).starts_with("PAR1"), "{query}");
    }
}
