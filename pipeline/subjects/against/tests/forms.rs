//! Tables in the forms in which they are published.

use super::{attempt, compare, counts, refusal, tally};

/// The counts of a table, which must be the same with other separators, line ends and encodings.
fn counts_however_saved(rows: &[&[&str]]) -> [usize; 3] {
    let mut all = Vec::new();
    for separator in [",", ";", "\t", "|"] {
        let line = |row: &&[&str]| {
            row.iter().map(|cell| format!("\"{cell}\"")).collect::<Vec<_>>().join(separator)
        };
        let text = rows.iter().map(line).collect::<Vec<_>>().join("\r\n");
        all.push(counts(
            [0xfeff]
                .into_iter()
                .chain(text.encode_utf16())
                .flat_map(u16::to_le_bytes)
                .collect::<Vec<_>>(),
        ));
        all.push(counts(text));
    }
    assert!(all.iter().all(|other| *other == all[0]), "{rows:?}: {all:?}");
    all[0]
}

#[test]
fn what_a_row_says_of_its_field_is_checked() {
    let header = [
        "polynomial",
        "label",
        "degree",
        "conductor",
        "discriminant",
        "signature",
        "Galois group",
        "h",
    ];
    let rows = [
        ["x^2+14", "2.0.56.1", "2", "56", "-56", "[0, 1]", "C2", "4"],
        ["x^3-x^2-2*x+1", "3.3.49.1", "3", "7", "7^2", "[3, 0]", "C3", "1"],
        ["x^4+1", "4.0.256.1", "4", "8", "256", "[0, 2]", "C2 x C2", "1"],
    ];
    assert_eq!(counts_however_saved(&[&header, &rows[0], &rows[1], &rows[2]]), [3, 0, 0]);
    for row in 0..3 {
        for column in 1..7 {
            let mut wrong = rows;
            wrong[row][column] = rows[(row + 1) % 3][column];
            assert_eq!(
                counts_however_saved(&[&header, &wrong[0], &wrong[1], &wrong[2]]),
                [3, 1, 0],
                "{wrong:?}"
            );
        }
    }
    let outcome = compare(
        "polynomial,discriminant,source,n,class group\nx^2+5,-20,1,1,[2]\nx^2+14,-65,1,2,[4]",
    );
    assert_eq!(outcome.rows[0][1..5], ["discriminant of D = -56", "-65", "-56", "differs"]);
    assert!(outcome.notes.concat().contains("not compared: source, n"));
    assert_eq!(counts("d,D,h\n-5,-20,2\n-14,-65,4\n-23,-23,3"), [3, 1, 0]);
    assert_eq!(counts("K,D,h\nQ(√-5),-20,2\nQ(√-15),-56,4"), [2, 1, 0]);
    assert_eq!(counts("K,disc,h\nQ(zeta7)+,49,1"), [1, 0, 0]);
}

#[test]
fn columns_settle_each_other() {
    assert_eq!(counts("d,dK,hK\n7,28,1\n11,44,1\n29,29,1\n79,316,3"), [4, 0, 0]);
    assert_eq!(counts("d,dK,hK\n7,7,1\n5,20,2\n23,23,3"), [3, 0, 0]);
    assert_eq!(counts("conductor,class group,h\n23,3,3\n31,9,9"), [4, 0, 0]);
    let outcome = compare("polynomial,class group\nx^3-x^2-2*x+1,[]\nx^3-x-1,[]\nx^2+23,[3]");
    assert_eq!([outcome.counts.agreeing, outcome.counts.not_covered], [2, 1]);
}

#[test]
fn a_reading_under_which_much_differs_is_questioned() {
    let numbered = |first: usize, values: &str| {
        (first..)
            .zip(values.split(' '))
            .map(|(n, value)| format!("{n} {value}\n"))
            .collect::<String>()
    };
    let real = numbered(2, "1 1 1 1 1 1 1 1 1 1 1 2 1 1 1 1 1 2 1 2");
    let cases = [
        (&real[..], "--table real_class_numbers --position discriminants", "--shift -1"),
        (
            &numbered(1, "1 1 1 1 1 1 1 2 1"),
            "--table irregular_primes",
            "--position irregular-primes",
        ),
        (&numbered(1, "1 1 1 1 1 1 1 3 8 9 37"), "--table h_minus", "--position odd-primes"),
        ("d,h\n5,1\n6,1\n10,2\n14,1\n15,2\n79,3", "", "--map 1=real_radicand"),
    ];
    for (table, given, choice) in cases {
        assert!(refusal(table, given).contains(choice), "{}", refusal(table, given));
        assert_eq!(tally(attempt(table, &format!("{given} {choice}")).unwrap())[1..], [0, 0]);
        let [_, differing, undecided] =
            tally(attempt(table, &format!("{given} --as-given")).unwrap());
        assert!(differing + undecided >= 3);
    }
    assert_eq!(
        tally(attempt("1,1,1,1,1,1,1,1,3,8,9", "--table h_minus_primes").unwrap()),
        [11, 0, 0]
    );
    assert_eq!(tally(attempt("37 1\n157 2", "--table irregular_primes").unwrap()), [2, 0, 0]);
    assert_eq!(counts("d,h\n5,3\n6,1\n10,5\n14,1\n15,7\n79,4"), [0, 6, 0]);
    assert_eq!(counts("d,h\n5,1\n6,1\n14,1\n21,1"), [0, 4, 0]);
}

#[test]
fn fields_are_read_under_their_class_number() {
    let rows: [&[&str]; 3] =
        [&["h", "discriminants"], &["5", "-47, -79, -103"], &["7", "-71 -151"]];
    assert_eq!(counts_however_saved(&rows), [5, 0, 0]);
    let others = [
        "h,discriminants\n5,-47,-79,-103\n7,-71,-151",
        "h;d\n5;47, 79\n;103, 127\n7;71",
        r#"{"5": [-47, -79, -103], "7": [-71, -151]}"#,
        "cn[5] := {-47, -79, -103};\ncn[7] := {-71, -151};",
        "h;fields\n1;Q(i), Q(zeta7), Q(√2,√3)\n3;Q(zeta23), x^2+31",
    ];
    for table in others {
        assert_eq!(counts(table), [5, 0, 0], "{table}");
    }
    assert_eq!(counts("D,h\n-23,3\nh,fields\n1,9\n2,18"), [1, 0, 0]);
    assert_eq!(counts("conductors;h-\n23;3\n1,009;1"), [1, 1, 0]);
    assert_eq!(counts("h;discriminants\n3;-23\n5;..."), [1, 0, 1]);
    assert_eq!(counts(r#"{"5": [-47, -71]}"#), [1, 1, 0]);
    assert_eq!(
        tally(attempt(r#"{"1": [5, 8], "2": [40]}"#, "--map 1=h,2=real_discriminant").unwrap()),
        [3, 0, 0]
    );
}

#[test]
fn groups_in_their_usual_spellings() {
    let verdict = |d: i64, group: &str| counts(format!("D;class group\n{d};{group}"));
    for group in ["0", "1", "{0}", "{1}", "[]", "Trivial", "C_1", "Abelian Group of order 1"] {
        assert_eq!([verdict(-67, group), verdict(-23, group)], [[1, 0, 0], [0, 1, 0]], "{group}");
    }
    let elementary = [
        "C_2^3",
        "C₂³",
        "(Z/2Z)^3",
        "(ℤ/2ℤ)³",
        "Z/2+Z/2+Z/2",
        "Z_2 ⊕ Z_2^2",
        "(C2 x C2) x C(2)",
        "Class group of order 8 with structure C2 x C2 x C2 of Number Field in a",
        "Abelian Group isomorphic to Z/2 + Z/2 + Z/2",
    ];
    for group in elementary {
        assert_eq!([verdict(-420, group), verdict(-95, group)], [[1, 0, 0], [0, 1, 0]], "{group}");
    }
    for cyclic in ["C_{2^3}", "Z/2^3Z", "Z/(8)"] {
        assert_eq!(
            [verdict(-95, cyclic), verdict(-420, cyclic)],
            [[1, 0, 0], [0, 1, 0]],
            "{cyclic}"
        );
    }
    for unclear in ["2^3", "Z/2^3", "[0]", "C_2^99999999999"] {
        assert_eq!(verdict(-420, unclear), [0, 0, 1], "{unclear}");
    }
    let latex = r"\begin{tabular}{ll} $K$ & $\Cl(K)$ \\ $\mathbb{Q}(\sqrt{-67})$ & $0$ \\
        $\mathbb{Q}(\sqrt{-87})$ & $\mathbb{Z}/6$ \\ $\Q(\sqrt{2+\sqrt{2}})$ & $\{0\}$ \\
        $\Q(\cos\frac{2\pi}{7})$ & 1 \end{tabular}";
    assert_eq!(counts(latex), [4, 0, 0]);
}

#[test]
fn downloads_name_their_columns_in_a_comment() {
    let names = "[Label, Polynomial, Discriminant, Galois group, Class group]";
    let rows = r#"["2.0.87.1", x^2 - x + 22, -87, 1, [6]], ["2.0.104.1", x^2 + 26, -104, 1, [6]],
        ["2.0.23.1", x^2 + 23, -23, 1, [-1]]"#;
    let braced = rows.replace('[', "{").replace(']', "}");
    let files = [
        format!("# rows are\n#   {names}\n\nmine = [\\\n{rows}]\n\ndef make(row):\n    return row"),
        format!("/*\n  {names}\n*/\nfields := [*\n{rows}*];"),
        format!("\\\\ {names}\n{{fields = [{rows}]}}").replace("{fields", "{data"),
        format!("(*\n  {names}\n*)\nfields = {{\n{braced}}}"),
        format!(
            "# Query \"{{'degree': 2}}\"\n#    {names}\n\n\"2.0.23.1\"\t[6, -1, 1]\t-23\t\"2T1\"\t[3]\n\
             \"2.2.229.1\"\t[-57, -1, 1]\t229\t\"2T1\"\t[3]\n\n#Label (label) --\n"
        ),
    ];
    for file in files {
        assert_eq!(counts(file.clone()), [2, 0, 0], "{file}");
        assert_eq!(
            counts(file.replace("-87,", "-78,").replace("\t229", "\t292")),
            [2, 1, 0],
            "{file}"
        );
    }
}
