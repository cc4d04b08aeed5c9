mod forms;
mod kinds;
mod markup;
mod meanings;

use super::*;

const CLEAN: &str = "p,h_minus\n23,3\n59,41421\n97,411322824001\n";

/// What a comparison prints.
struct Outcome {
    counts: Counts,
    rows: Vec<Vec<String>>,
    notes: Vec<String>,
}

fn options(arguments: &str) -> Options {
    use clap::{Args, FromArgMatches};
    let command = Options::augment_args(clap::Command::new("diff").arg(clap::Arg::new("against")));
    let words = ["diff", "file"].into_iter().chain(arguments.split_whitespace());
    Options::from_arg_matches(&command.try_get_matches_from(words).unwrap()).unwrap()
}

fn once(text: Vec<u8>, arguments: &str) -> Result<Outcome> {
    let mut rows = Vec::new();
    let mut notes = Vec::new();
    let mut print = |sheet: Sheet| {
        rows.extend(sheet.rows.iter().map(|row| row.iter().map(ToString::to_string).collect()));
        Ok(())
    };
    let counts =
        super::compare(text, &options(arguments), &mut print, &mut |note| notes.push(note))?;
    Ok(Outcome { counts, rows, notes })
}

fn printed_options(outcome: &Outcome) -> Vec<&str> {
    outcome.notes.iter().filter_map(|note| note.strip_prefix("as options: ")).collect()
}

/// Compares a table, and checks that the options which are printed give the same again.
fn attempt(text: impl Into<Vec<u8>>, arguments: &str) -> Result<Outcome> {
    let text = text.into();
    let outcome = once(text.clone(), arguments)?;
    let mut agreeing = 0;
    for printed in printed_options(&outcome) {
        let context = format!("{printed} on {}", String::from_utf8_lossy(&text));
        let again = once(text.clone(), &format!("{printed} --as-given").replace('\'', ""));
        let again = again.unwrap_or_else(|error| panic!("{error:#}: {context}"));
        assert!(printed.starts_with(printed_options(&again)[0]), "{context}");
        assert!(again.rows.iter().all(|row| outcome.rows.contains(row)), "{context}");
        agreeing += again.counts.agreeing;
    }
    assert_eq!(agreeing, outcome.counts.agreeing, "{}", String::from_utf8_lossy(&text));
    Ok(outcome)
}

fn compare(text: impl Into<Vec<u8>>) -> Outcome {
    let bytes = text.into();
    attempt(bytes.clone(), "")
        .unwrap_or_else(|error| panic!("{error:#}: {}", String::from_utf8_lossy(&bytes)))
}

/// The cells that agree, that differ, and that are not decided.
fn tally(Outcome { counts, .. }: Outcome) -> [usize; 3] {
    [counts.agreeing, counts.differing, counts.undecided + counts.not_covered]
}

fn counts(text: impl Into<Vec<u8>>) -> [usize; 3] {
    tally(compare(text))
}

fn refusal(text: &str, arguments: &str) -> String {
    format!(
        "{:#}",
        attempt(text, arguments).err().unwrap_or_else(|| panic!("{text} is not refused"))
    )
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
    assert_eq!(counts(&b"D;h\n\x9623;3\n-239;3\xb75\n-199;3\xb2"[..]), [3, 0, 0]);
    assert_eq!(counts("D,p,λ\n−239,3,6\n"), [1, 0, 0]);
    assert_eq!(counts("p \\ l,3,4\n13,2,1\n3,*,0"), [3, 0, 0]);
}

#[test]
fn lines_are_those_of_the_file() {
    assert_eq!(compare("title\n\n\np,h*\n\n23,3\n\n\n59,1\n").rows[0][0], "9");
    assert_eq!(
        compare("x\n\\begin{tabular}{rr}\np & h* \\\\\n\\hline\n59 & 1 \\\\\n\\end{tabular}").rows
            [0][0],
        "5"
    );
}

#[test]
fn rounded_numbers_are_neither_matches_nor_errata() {
    let rounded = [
        "97,4.11323E+11",
        "97,4.1132282400e11",
        "97,4E+11",
        "113,1612072001362950",
        "131,28496379729272136000",
    ];
    for row in rounded {
        let verdict = compare(format!("p,h*\n{row}"));
        assert!(verdict.rows[0][4] == "rounded" && verdict.counts.exit_code() == 2, "{row}");
    }
    for row in ["113,1612072001362951", "97,9E+11", "37,1e30", "97,4.11E+12", "97,4.11E+10"] {
        assert_eq!(counts(format!("p,h*\n{row}")), [0, 1, 0], "{row}");
    }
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
            verdict.counts.exit_code() == 2
                && verdict.rows.len() == 1
                && verdict.rows[0][0] == "3"
                && !verdict.rows[0][5].is_empty(),
            "{row}"
        );
    }
    assert_eq!(counts("l\\p,5,7,11\n3,0,1,0\n4,1,0\n"), [3, 0, 1]);
    assert_eq!(counts("l,p,lambda\n3,9,0\n3,5,*\n"), [0, 0, 2]);
    assert!(compare("p,h*\n23,3\n29,\nSource: Kummer\n").notes.concat().contains(
        "line 4 not read (a title, a remark, dots, or in no table that is recognised)1 cells are empty"
    ));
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
        "<table><tr><th rowspan=2>p<th>h<sup>-</sup><tr><td>3</table>",
        "{|\n! p !! h*\n|-\n| [[23]] || {{val|3}}\n|}",
        "p  h*\n29  2^(3)[1] = 8*",
    ];
    let alphabet: Vec<char> = "0129 ,;|&\\{}[]()$^*-.\"\n\té²<>_=!".chars().collect();
    for _ in 0..12_000 {
        let mut text: Vec<char> = seeds[random.usize(..seeds.len())].chars().collect();
        for _ in 0..random.usize(1..4) {
            let at = random.usize(..text.len());
            text[at] = alphabet[random.usize(..alphabet.len())];
        }
        // Only the reading is under test; a damaged key could be slow to compute.
        match input::tables(text.iter().collect::<String>().into(), &Options::default()) {
            Ok(tables) => {
                tables.into_iter().for_each(|table| _ = Options::default().understood(table))
            }
            Err(error) => assert!(!error.to_string().contains("damaged"), "{error}: {text:?}"),
        }
    }
    for _ in 0..200 {
        let mut digits = *b"411322824001";
        let at = random.usize(..12);
        digits[at] = b'0' + (digits[at] - b'0' + random.u8(1..10)) % 10;
        assert_eq!(counts([b"p,h*\n97,", &digits[..]].concat()), [0, 1, 0]);
    }
}

/// h̃⁺ is 45 at 401 and 1 at 997, and h⁺ could be any large multiple of it.
#[test]
fn a_relation_or_a_rounded_number_differs_only_if_it_is_proved_wrong() {
    for cell in ["997,>1", "997,≥2", "997,≠1", "997,1.23E+7", "401,>45", "401,9.87E+9"] {
        assert_eq!(counts(format!("l,h_plus\n{cell}\n")), [0, 0, 1], "{cell}");
    }
    for cell in ["997,<1", "997,1.2E+3", "401,<45", "401,≤44"] {
        assert_eq!(counts(format!("l,h_plus\n{cell}\n")), [0, 1, 0], "{cell}");
    }
    assert_eq!(counts("l,h_plus,max_order\n997,>1,80000\n"), [0, 1, 0]);
    assert_eq!(counts("p,h_minus\n23,>3\n29,1.23E+7\n"), [0, 2, 0]);
}
