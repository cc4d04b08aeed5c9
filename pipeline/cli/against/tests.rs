use super::*;

const CLEAN: &str = "p,h_minus\n23,3\n59,41421\n97,411322824001\n";

fn compare(text: impl Into<Vec<u8>>) -> Verdict {
    compare_bytes(text.into(), "", None).unwrap()
}

fn counts(text: impl Into<Vec<u8>>) -> [usize; 3] {
    let verdict = compare(text);
    [verdict.agreeing, verdict.differing, verdict.undecided]
}

#[test]
fn files_as_people_save_them() {
    let variants = [
        CLEAN.to_string(),
        format!("\u{feff}{CLEAN}"),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace(',', ";"),
        format!("```\n# a comment, with a comma\n{CLEAN}```"),
        CLEAN.replace("23,3", "2.30E+01,3E+00"),
        CLEAN.replace(',', "\t"),
        CLEAN.replace(',', " , "),
        CLEAN.replace('\n', ",,\n"),
        format!("sep=,\nKummer's table, 1851\n\n{}", CLEAN.replace('\n', "\n,\n")),
        ",,\n,H*,L\n,3,23\n,41421,59\n,411322824001,97".into(),
        "ℓ;h⁻\n23;3,0\n59;41 421\n97;411.322.824.001".into(),
        "ell,Relative class number\n23,=\"3\"\n59,\"41,421\"\n97,41\u{a0}13228\u{a0}24001".into(),
        "p,h^-\n23,3^1\n59,3·13807\n97,577 × 3457 × 206209".into(),
        "| $p$ | $h^*$ |\n|---|---|\n| 23 | **3** |\n\n| 59 | 41421 |\n| 97 | 411322824001 \
         |"
        .into(),
        "\\begin{tabular}[t]{|r|r|}\\hline $p$ & $h^{*}$ \\\\[2pt] % 7 & 7\n23 & \\textbf{3} \
         \\\\ 59 & $41\\,421$ \\\\ 97 & 411{,}322{,}824{,}001\\end{tabular}"
            .into(),
    ];
    for text in variants {
        assert_eq!(counts(text.clone()), [2, 1, 0], "{text}");
        let units = || text.encode_utf16();
        assert_eq!(
            counts(
                [0xfeff].into_iter().chain(units()).flat_map(u16::to_le_bytes).collect::<Vec<_>>()
            ),
            [2, 1, 0]
        );
        assert_eq!(counts(units().flat_map(u16::to_be_bytes).collect::<Vec<_>>()), [2, 1, 0]);
    }
    assert_eq!(counts(&b"D;h\n\x9623;3\n-239;3\xb75\n199;3\xb2"[..]), [3, 0, 0]);
    assert_eq!(counts("D,p,λ\n−239,3,6\n"), [1, 0, 0]);
    assert_eq!(counts("p \\ l,3,4\n13,2,1\n3,*,0"), [3, 0, 0]);
}

#[test]
fn lines_are_those_of_the_file() {
    assert_eq!(compare("title\n\n\np,h*\n\n23,3\n\n\n59,1\n").sheet.rows[0][0], "9");
    assert_eq!(
        compare("x\n\\begin{tabular}{rr}\np & h* \\\\\n\\hline\n59 & 1 \\\\\n\\end{tabular}")
            .sheet
            .rows[0][0],
        "5"
    );
}

#[test]
fn rounded_numbers_are_neither_matches_nor_errata() {
    let rounded = [
        "97,4.11323E+11",
        "97,4.1132282400e11",
        "97,9E+11",
        "113,1612072001362950",
        "131,28496379729272136000",
    ];
    for row in rounded {
        let verdict = compare(format!("p,h*\n{row}"));
        assert!(verdict.sheet.rows[0][4] == "rounded" && verdict.exit_code() == 2, "{row}");
    }
    assert_eq!(counts("p,h*\n113,1612072001362951"), [0, 1, 0]);
}

#[test]
fn no_row_is_dropped_in_silence() {
    let rows = [
        "59,41.241",
        "59,41,241",
        "59,3 59 233",
        "59,4l241",
        "x59,41241",
        "#N/A,41241",
        "59,4.12415E+04",
        ",41241",
        "59,2^99999999",
        "4e9,1",
        "1e3,1",
        "59,=1+1",
        "-59,41241",
    ];
    for row in rows {
        let verdict = compare(format!("p,h*\n23,3\n{row}\n"));
        assert!(
            verdict.undecided == 1
                && verdict.sheet.rows[0][0] == "3"
                && verdict.sheet.rows[0][5] != "",
            "{row}"
        );
        assert!(!crate::output::text(&verdict.sheet.rows[0][2]).starts_with('='));
    }
    assert_eq!(counts("l\\p,5,7,11\n3,0,1,0\n4,1,0\n"), [3, 0, 1]);
    assert_eq!(counts("n,p,h*\n9,23,3\n"), [0, 0, 1]);
    assert_eq!(counts("l,p,lambda\n3,9,0\n3,5,*\n"), [0, 0, 2]);
    assert!(
        compare("p,h*\n23,3\n29,\nSource: Kummer\n")
            .notes
            .concat()
            .contains("line 4 not read (title or remark)1 cells are empty")
    );
    for empty in ["", "p,h*\n", "a,b\n1,2\n", "p,h\n23,3\n"] {
        assert!(compare_bytes(empty.into(), "", None).is_err(), "{empty}");
    }
    assert_eq!(compare_bytes("p,h\n23,3\n".into(), "", Some(Kind::HMinus)).unwrap().agreeing, 1);
}

#[test]
fn damaged_tables_never_panic_and_a_wrong_digit_never_agrees() {
    let mut random = fastrand::Rng::with_seed(5);
    let seeds = [
        CLEAN,
        "l\\p,5,7\n3,0,1\n",
        "| d | h | odd primes |\n|-|-|-|\n| 3 | 1 | 13* 181(2) |",
        "\\begin{tabular}{rr}\\multicolumn{1}{c}{p} & h* \\\\ 29 & $2^{3}$\\end{tabular}",
        "[{\"p\": 23, \"h*\": 3}]",
    ];
    let alphabet: Vec<char> = "0129 ,;|&\\{}[]()$^*-.\"\n\té²".chars().collect();
    for _ in 0..4000 {
        let mut text: Vec<char> = seeds[random.usize(..seeds.len())].chars().collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..text.len());
            text[at] = alphabet[random.usize(..alphabet.len())];
        }
        if let Ok(reading) = formats::read(text.iter().collect::<String>().into(), "", None) {
            assert!(reading.claims.iter().all(|claim| !claim.place.is_empty()));
        }
    }
    for _ in 0..200 {
        let (mut digits, at) = (*b"411322824001", random.usize(..12));
        digits[at] = b'0' + (digits[at] - b'0' + random.u8(1..10)) % 10;
        assert_eq!(counts([b"p,h*\n97,", &digits[..]].concat()), [0, 1, 0]);
    }
}
