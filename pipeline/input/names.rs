//! A user's list of fields: one name on each line, or a column of a table.

use super::{Guide, Line, Table, tables};
use crate::base::text::decode;
use anyhow::{Result, bail, ensure};
use cyclotab_stages::fields::large_quadratic;

/// The headers of a column of names, and of one of numbers, in order of preference.
const NAME_HEADERS: [&str; 8] =
    ["field", "input", "polynomial", "generators", "label", "name", "coeffs", "fields"];
const NUMBER_HEADERS: [&str; 2] = ["discriminant", "conductor"];
/// What stands between the cells of a table of text. A comma also stands inside names.
const SEPARATORS: [char; 5] = [',', ';', '\t', '|', '&'];

/// One entry of the list.
#[derive(Debug, PartialEq)]
pub struct Entry {
    /// As the file has it.
    pub text: String,
    /// The name of its field, or why it has none.
    pub name: Result<String, String>,
}

/// Finds the column of names.
struct Finder<'a> {
    chosen: Option<&'a str>,
}

fn plain(header: &str) -> String {
    header.trim().trim_matches(['"', '\'']).trim().to_lowercase()
}

impl Finder<'_> {
    fn column(&self, cells: &[String]) -> Option<usize> {
        let place = |wanted: &str| cells.iter().position(|cell| plain(cell) == plain(wanted));
        match self.chosen {
            Some(chosen) => place(chosen),
            None => NAME_HEADERS.iter().chain(&NUMBER_HEADERS).find_map(|wanted| place(wanted)),
        }
    }

    /// The place of the line with the headers, and that of the column.
    fn header(&self, table: &Table) -> Option<[usize; 2]> {
        table.lines.iter().enumerate().find_map(|(at, line)| Some([at, self.column(&line.cells)?]))
    }
}

impl Guide for Finder<'_> {
    fn wants(&self, _: &str) -> bool {
        true
    }

    fn understood(&self, table: Table) -> [usize; 2] {
        let Some([at, _]) = self.header(&table) else { return [0, 0] };
        let width = table.lines[at].cells.len();
        [1, table.lines[at..].iter().filter(|line| line.cells.len() == width).count()]
    }
}

/// Whether a text starts with # and is no error of a spreadsheet, such as #N/A, whose row must not be lost.
fn is_comment(text: &str) -> bool {
    let errors = ["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!", "#NULL!"];
    text.starts_with('#') && !errors.iter().any(|error| text.starts_with(error))
}

/// The entry of a cell under a header.
fn entry(text: &str, header: &str) -> Entry {
    let number = text.replace('−', "-").parse::<rug::Integer>().ok();
    let name = match (plain(header).as_str(), number) {
        _ if text.is_empty() => Err("the cell is empty".into()),
        ("conductor", Some(n)) => Ok(format!("Q(zeta{n})")),
        // A long one is factored within the budget of its row. Its label says that it must be fundamental.
        ("discriminant", Some(d)) if large_quadratic::short(&d).is_none() => {
            Ok(format!("2.{}.{}.1", if d > 0 { 2 } else { 0 }, d.abs()))
        }
        ("discriminant", Some(d)) => {
            let checked = large_quadratic::check_discriminant(&d);
            checked.map(|()| format!("Q(sqrt({d}))")).map_err(|error| error.to_string())
        }
        _ => Ok(text.into()),
    };
    Entry { text: text.into(), name }
}

fn of_tables(bytes: Vec<u8>, finder: &Finder) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    for table in tables(bytes, finder)? {
        let Some([at, column]) = finder.header(&table) else {
            bail!(
                "a table has no column {}; name one with --fields-column",
                finder.chosen.unwrap_or("field, polynomial or label")
            );
        };
        let headers = &table.lines[at].cells;
        let is_of_numbers = NUMBER_HEADERS.contains(&plain(&headers[column]).as_str());
        let has_degree = headers.iter().any(|header| plain(header) == "degree");
        ensure!(
            finder.chosen.is_some() || !is_of_numbers || !has_degree,
            "the column {} may be that of subfields, since there is a degree too; say it with --fields-column if it is meant",
            headers[column]
        );
        for Line { cells, .. } in table.lines[at + 1..].iter().filter(|line| line.cells != *headers)
        {
            if cells.iter().skip(headers.len()).any(|cell| !cell.is_empty()) {
                let fault =
                    "the row has more cells than the header; put a name with commas in quotes";
                entries.push(Entry { text: cells.join(", "), name: Err(fault.into()) });
            } else if !is_comment(&cells[0]) {
                entries.push(entry(cells.get(column).map_or("", String::as_str), &headers[column]));
            }
        }
    }
    Ok(entries)
}

/// A line without the quotes and the empty cells that a spreadsheet puts around it.
fn unwrapped(line: &str) -> &str {
    let line = line.trim().trim_end_matches([',', ';', '\t']).trim();
    let inside = line.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.filter(|inside| !inside.contains('"')).unwrap_or(line).trim()
}

/// The entries of a file. `column` is the header of the names, if the user has said it.
pub fn entries(bytes: Vec<u8>, column: Option<&str>) -> Result<Vec<Entry>> {
    let finder = Finder { chosen: column };
    let is_binary = [&b"PAR1"[..], b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b", b"%PDF"]
        .iter()
        .any(|start| bytes.starts_with(start));
    if is_binary {
        return of_tables(bytes, &finder);
    }
    let text = decode(&bytes)?;
    let lines = text.lines().map(unwrapped).filter(|line| !line.is_empty() && !is_comment(line));
    let mut lines: Vec<&str> = lines.collect();
    let is_header_row = |line: &&str| {
        let is_separator = |c: char| SEPARATORS.contains(&c) || c == ' ';
        let cells: Vec<String> = line.split(is_separator).map(String::from).collect();
        let has_words_only = !line.contains(['(', '^', ':']);
        cells.len() > 1 && has_words_only && finder.column(&cells).is_some()
    };
    let has_markup = text.contains("<table")
        || text.contains("\\begin{")
        || text.trim_start().starts_with("[\n");
    let first = lines.first().map_or(Vec::new(), |line| vec![line.to_string()]);
    let header = finder.column(&first).map(|_| lines.remove(0));
    if header.is_none()
        && (has_markup || column.is_some() || lines.iter().take(3).any(is_header_row))
    {
        return of_tables(bytes, &finder);
    }
    Ok(lines.into_iter().map(|line| entry(line, header.unwrap_or(""))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(text: &str) -> Vec<String> {
        let all = entries(text.into(), None).unwrap();
        all.into_iter().map(|entry| entry.name.unwrap_or("refused".into())).collect()
    }

    #[test]
    fn lines_and_columns_give_the_same_names() {
        for text in [
            "x^2+5\n5.2,7.2\n",
            "\u{feff}# mine\r\n\r\n x^2+5 \r\n\"5.2,7.2\"",
            "Field\nx^2+5\n5.2,7.2\n",
            "n,field\n1,x^2+5\n2,\"5.2,7.2\"\n",
            "n,field\n#N/A,x^2+5\n2,\"5.2,7.2\"\n",
            "n;polynomial;h\n1;x^2+5;2\n2;5.2,7.2;1\n",
            "| n | field |\n|--|--|\n| 1 | x^2+5 |\n| 2 | 5.2,7.2 |\n",
        ] {
            assert_eq!(names(text), ["x^2+5", "5.2,7.2"], "{text}");
        }
    }

    #[test]
    fn a_number_needs_its_header_and_no_name_is_cut_short() {
        assert_eq!(names("conductor\n23\n"), ["Q(zeta23)"]);
        assert_eq!(names("discriminant,h\n-23,3\n-5,2\n"), ["Q(sqrt(-23))", "refused"]);
        assert_eq!(names("n,field\n1,7.2\n2,5.2,7.2\n3,9.2\n")[1], "refused");
        assert!(entries("conductor,degree\n163,3\n".into(), None).is_err());
    }
}
