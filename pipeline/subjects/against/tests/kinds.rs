//! Ordinary tables whose keys need a second column, a question, or more than 64 bits.

use super::{attempt, compare, counts, printed_options, refusal, tally};
use cyclotab_stages::fields::families;

#[test]
fn positions_and_the_conductor_zero() {
    let indices = "1 32\n2 44\n3 58\n4 68\n5 24\n6 22\n7 130\n8 62\n";
    let given = "--table irregular_pairs --position irregular-primes";
    assert_eq!(tally(attempt(indices, given).unwrap()), [8, 0, 0]);
    let outcome = attempt("0 1\n1 1\n2 1\n3 1\n4 1\n", "--table h_minus").unwrap();
    assert!(outcome.rows[0][5].contains("names no field"));
    assert_eq!(tally(outcome), [4, 0, 1]);
}

#[test]
fn a_key_that_fits_two_kinds_of_field_is_asked_about() {
    let cases = [
        ("m,lambda_3\n67,0\n103,0\n106,0", "--map 1=real_radicand", [3, 0, 0]),
        ("m,class group\n23,3\n29,2 2 2", "--map 1=conductor", [2, 0, 0]),
        ("n,p,lambda\n239,3,6", "--map 1=radicand", [1, 0, 0]),
        ("d,D,h\n14,56,4\n30,120,4", "--map 1=radicand", [2, 0, 0]),
        ("d,D,h\n14,56,4\n30,120,4", "--map 1=real_radicand", [0, 2, 0]),
        ("discriminant,h\n56,1\n120,2", "--map 1=real_discriminant", [2, 0, 0]),
    ];
    for (table, choice, expected) in cases {
        assert!(refusal(table, "").contains(choice), "{}", refusal(table, ""));
        assert_eq!(tally(attempt(table, choice).unwrap()), expected, "{table}");
    }
    assert_eq!(counts("Real quadratic fields\nm,lambda_3\n67,0\n106,0"), [2, 0, 0]);
    assert_eq!(counts("Cyclotomic fields\nm,class group\n23,3"), [1, 0, 0]);
}

#[test]
fn a_conductor_with_a_degree_or_a_discriminant_names_a_field() {
    assert_eq!(counts("conductor,degree,h\n163,3,4\n191,5,11\n277,3,5"), [2, 1, 0]);
    assert_eq!(counts("conductor,degree,class group\n23,11,1\n23,22,3\n46,2,3"), [3, 0, 0]);
    assert_eq!(counts("conductor,degree,h+,h-\n23,11,1,3"), [2, 0, 0]);
    assert_eq!(counts("f,D,h\n7,49,1\n163,163^2,4\n63,3969,3\n13,2198,1"), [2, 0, 2]);
    let cyclotomic = "conductor,discriminant,h\n5,125,1\n14,-16807,1\n23,-23^21,3";
    assert_eq!(counts(cyclotomic), [3, 0, 0]);
    assert_eq!(
        counts("conductor,degree,discriminant,h\n7,3,49,1\n9,3,81,1\n13,3,196,1"),
        [3, 1, 0]
    );
    assert_eq!(counts("conductor,discriminant,h\n23,-23,3\n20,-20,2"), [2, 0, 0]);
    let doubled = "conductor,polynomial,h\n10,x^4-x^3+x^2-x+1,1\n14,x^3+x^2-2*x-1,1\n14,x^2+7,1";
    assert_eq!(counts(doubled), [3, 1, 0]);
}

/// Each field is written by its conductor, degree and discriminant, with the class number of its own name.
#[test]
fn no_field_is_taken_for_another_of_its_conductor() {
    let mut table = "conductor,degree,discriminant,h\n".to_string();
    let mut count = 0;
    for listed in (3..100).flat_map(|f| families::of_conductor(f, |degree| degree <= 6).unwrap()) {
        let field = listed.build().unwrap();
        let h = crate::library::class_group(&field).unwrap().group.order.unwrap();
        table += &format!("{},{},{},{h}\n", listed.conductor, listed.degree, field.discriminant());
        count += 1;
    }
    let outcome = compare(table);
    assert!(outcome.rows.iter().all(|row| row[5].contains("fit this row")), "{:?}", outcome.rows);
    assert!(2 * outcome.counts.agreeing > count && outcome.counts.differing == 0);
}

/// The class numbers are those of PARI's `quadclassunit`.
#[test]
fn large_discriminants_are_compared_with_proved_values() {
    let outcome = compare("D,h\n-23,3\n-20000000000000000003,896943614\n-1000000000000000003,7");
    assert_eq!(outcome.rows[0][3..5], ["102764373", "differs"]);
    assert!(!outcome.notes.concat().contains("GRH"));
    assert_eq!(counts("d,h\n20000000000000000003,896943614"), [1, 0, 0]);
    assert_eq!(counts("D,p,lambda\n-20000000000000000003,3,0"), [0, 0, 1]);
    assert_eq!(counts("D,h\n-180000000000000000027,1"), [0, 0, 1]);
}

#[test]
fn dots_are_passed_over() {
    for dots in ["...", "…", "⋮", ". . ."] {
        let outcome = compare(format!("p,h*\n23,3\n{dots},{dots}\n29,8\n{dots}\n"));
        assert!(outcome.notes.concat().contains("2 lines (3, 5) not read"), "{dots}");
        assert_eq!(tally(outcome), [2, 0, 0]);
        assert_eq!(counts(format!("p,23,{dots},29\nh*,3,{dots},8")), [2, 0, 0]);
        assert_eq!(counts(format!("l\\p,5,{dots},13\n3,0,{dots},2")), [2, 0, 0]);
        assert_eq!(counts(format!("p,h*\n23,3\n29,{dots}")), [1, 0, 1]);
    }
    let latex = r"\begin{tabular}{cc} $p$ & $h^-$ \\ 23 & 3 \\ $\vdots$ & $\vdots$ \\ 29 & 8 \\
        \multicolumn{2}{c}{\dots} \\ \end{tabular}";
    assert_eq!(counts(latex), [2, 0, 0]);
}

#[test]
fn options_say_what_no_header_does() {
    let cases = [
        (
            "a,b,c\n239,6,3 5",
            "--map 1=imaginary_radicand,2=lambda_quadratic@3,3=quadratic_class_numbers:factors",
            2,
        ),
        ("a,23,29\nb,3,8", "--layout across --map 1=conductor,2=h_minus", 2),
        ("?,3,4\n13,2,1", "--layout grid --map 1=p,2=conductor,3=lambda_cyclotomic", 2),
        ("p,h*\n23,3\nD,h\n-23,4", "--at 1", 1),
        (",,a,b\n,,23,3", "--map 3=conductor,4=h_minus", 1),
    ];
    for (table, given, agreeing) in cases {
        assert_eq!(tally(attempt(table, given).unwrap()), [agreeing, 0, 0], "{table}");
    }
    assert!(refusal("p,h*\n23,3", "--at 2").contains("only on line 1"));
    let outcome = compare("name,p,h*,factors\nKummer,23,3,3");
    assert_eq!(printed_options(&outcome), ["--map 1=ignore,2=p,3=h_minus,4=h_minus:factors"]);
}

#[test]
fn narrow_groups_units_and_orders_are_compared() {
    assert_eq!(counts("D,narrow class number\n12,2\n21,2\n60,4\n136,4\n229,3\n316,5"), [5, 1, 0]);
    assert_eq!(counts("D,narrow class group\n60,2 2\n136,2 2\n45,2"), [2, 1, 0]);
    assert_eq!(counts("D,h\n-12,1\n-44,3\n-63,4\n-92,2"), [3, 1, 0]);
    assert_eq!(counts("D,class group\n-3,1\n-4,1\n-63,4\n-96,4"), [3, 1, 0]);
    assert_eq!(counts("D,p,lambda\n-12,3,0\n-4,3,0"), [1, 0, 1]);
    let units =
        "d,fundamental unit,norm\n2,1-sqrt(2),-1\n3,7+4√3,+1\n5,(1+sqrt(5))/2,1\n7,8+3*sqrt(6),1";
    assert_eq!(counts(units), [5, 2, 1]);
    assert_eq!(counts("polynomial,p,class order\nx^2+23,2,3\nx^2+23,59,3"), [1, 1, 0]);
}

/// The regulator of Q(√2) is 0.88137358701954302523…
#[test]
fn a_regulator_may_be_rounded_either_way() {
    for (cell, expected) in [
        ("0.8813", [1, 0, 0]),
        ("0.8814", [1, 0, 0]),
        ("0.8815", [0, 1, 0]),
        ("8.81373587E-1", [1, 0, 0]),
        ("0.881 373 587…", [1, 0, 0]),
        ("0.88137358701954305", [0, 0, 1]),
        ("0.88137358701954302533", [0, 1, 0]),
        ("log 2", [0, 0, 1]),
    ] {
        assert_eq!(counts(format!("d,regulator\n2,{cell}")), expected, "{cell}");
    }
}
