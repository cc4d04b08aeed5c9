//! What columns are taken to mean, and what is asked of the user.

use super::{attempt, compare, counts, refusal, tally};

#[test]
fn headers_and_values_decide_together() {
    let right = [
        "disc,class_number\n-24,2\n24,1",
        "d,h\n-5,2\n-14,4",
        "d,h\n5,2\n14,4",
        "d,h\n20,2\n24,2",
        "d,D,h\n-5,-20,2\n-14,-56,4",
        "D,h\n12,1\n229,3",
        "Real quadratic fields\nd,h\n10,2\n79,3",
        "d,h(Q(√d))\n10,2\n79,3",
        "p,h(-p)\n47,5\n71,7",
        "p,h(-4p)\n5,2\n17,4",
        "p,index\n37,32\n59,44",
        "p,index\n37,1\n157,2",
        "p,2k\n37,32\n157,\"62, 110\"",
        "n,p,h*\n1,2,1\n2,3,1",
        "D,λ₃,λ_5\n-239,6,1",
        "\"=HYPERLINK(\"\"https://example.org\"\", \
         \"\"label\"\")\",class_number\n2.0.23.1,3\n2.2.40.1,2",
    ];
    for table in right {
        assert_eq!(counts(table), [2, 0, 0], "{table}");
    }
    assert_eq!(counts("disc,class_number\n-24,2\n24,2\n88,2"), [1, 2, 0]);
    assert_eq!(counts("p,2k\n37,30"), [0, 1, 0]);
    assert_eq!(
        compare("d,h\n5,2").notes[0],
        "read as: d gives the imaginary field Q(√−|d|); h gives the class number"
    );
}

#[test]
fn two_readings_are_named_with_the_option_that_chooses() {
    let positions = "1 1\n2 1\n3 1\n4 2\n5 2\n6 1\n";
    let cases = [
        ("p,class number\n23,3\n29,8", "", "--table h_minus", 2),
        ("p,class number\n79,3\n229,3", "", "--table real_class_numbers", 2),
        ("D,h\n5,1\n229,3", "", "--map 1=real_discriminant", 2),
        ("n,p,h*\n9,23,3", "", "--map 1=ignore", 1),
        (positions, "--table quadratic_class_numbers", "--position squarefree", 6),
    ];
    for (table, given, choice, agreeing) in cases {
        assert!(refusal(table, given).contains(choice), "{}", refusal(table, given));
        assert_eq!(
            tally(attempt(table, &format!("{given} {choice}")).unwrap()),
            [agreeing, 0, 0],
            "{table}"
        );
    }
    assert_eq!(
        tally(attempt("who,x,y\nKummer,23,3", "--map x=conductor,3=h_minus").unwrap()),
        [1, 0, 0]
    );
    assert_eq!(tally(attempt("7 3 23", "--map 3=radicand,2=h").unwrap()), [1, 0, 0]);
}

#[test]
fn each_refusal_names_its_cause() {
    let cases = [
        ("", "empty"),
        ("p,h*\n", "no rows"),
        ("p,h*\n23,\n", "every cell"),
        ("a,b\n1,2\n", "no column of the header"),
        ("p,colour\n1,2\n", "no value that we know"),
        ("year,h*\n1,2\n", "no conductor"),
        ("23,3\n29,8\n", "no header"),
        ("23\n29\n", "one column"),
        ("Dear reader, hello", "no numbers"),
        ("[[23, 3], [29", "ends before"),
        ("<html><p>23</p></html>", "no <table>"),
        ("\\begin{tabular}{rr} p & h* \\\\ 23 & 3", "does not end"),
        (
            "\\begin{tabular}{rr@{,}l} p & h* \\\\ 59 & 41 & 241\\end{tabular}",
            "column specification",
        ),
        ("<table><tr><td colspan=9999999>1</table>", "limit"),
    ];
    for (table, cause) in cases {
        assert!(refusal(table, "").contains(cause), "{table}: {}", refusal(table, ""));
    }
}

#[test]
fn what_we_cannot_compute_is_not_covered() {
    for table in [
        "D,h\n-23,3\n-3000000000000,1",
        "p,h*\n23,3\n20000003,1",
        "l,h+\n163,4\n167,100003",
        "conductor,degree,h\n23,22,3\n63,3,3",
    ] {
        let outcome = compare(table);
        assert!(
            outcome.counts.agreeing == 1
                && outcome.counts.not_covered == 1
                && outcome.rows[0][4] == "not covered",
            "{table}"
        );
    }
}
