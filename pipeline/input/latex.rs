//! The rows of LaTeX's `tabular`, `longtable` and `array`, and their relatives.

use super::table::{Budget, LineCounter, spanned};
use super::tex::{argument, command, group, option, plain};
use super::{Table, marks};
use anyhow::{Context, Result, ensure};

const ENVIRONMENTS: [&str; 8] = [
    "tabular",
    "longtable",
    "array",
    "supertabular",
    "xtabular",
    "xltabular",
    "tblr",
    "NiceTabular",
];
/// Marks a row of our own output that continues the one before.
const CONTINUED: char = '\u{1}';

pub(super) fn has_table(text: &str) -> bool {
    next_environment(text).is_some()
}

/// Where the next table begins.
fn next_environment(text: &str) -> Option<usize> {
    let is_table = |&at: &usize| {
        let name = text[at + "\\begin".len()..].trim_start().strip_prefix('{').unwrap_or_default();
        ENVIRONMENTS.iter().any(|known| name.starts_with(known))
    };
    text.match_indices("\\begin").map(|(at, _)| at).find(is_table)
}

/// The source without its comments, line for line.
fn uncommented(source: &str) -> String {
    let mut text = String::new();
    let mut is_off = false;
    for line in source.lines() {
        let is_comment =
            |at: &usize| (at - line[..*at].trim_end_matches('\\').len()).is_multiple_of(2);
        let end = line.match_indices('%').map(|(at, _)| at).find(is_comment).unwrap_or(line.len());
        match line.trim() {
            "% continued" => text.push(CONTINUED),
            "\\iffalse" | "\\begin{comment}" => is_off = true,
            "\\fi" | "\\end{comment}" if is_off => is_off = false,
            _ if is_off => {}
            _ => text += &line[..end],
        }
        text.push('\n');
    }
    text
}

/// Takes the source of the next row off `rest`, and says whether it ended the environment. `&` and
/// `\\` count only outside every group and inner environment.
fn next_row<'a>(rest: &mut &'a str) -> Result<Option<(Vec<&'a str>, bool)>> {
    let mut cells = Vec::new();
    let mut start = *rest;
    let mut depth = 0;
    while let Some(at) = rest.bytes().position(|byte| matches!(byte, b'\\' | b'&' | b'{' | b'}')) {
        let cell = &start[..start.len() - rest.len() + at];
        let found = rest.as_bytes()[at];
        *rest = &rest[at + 1..];
        let name = if found == b'\\' { command(rest) } else { "" };
        match (found, name) {
            (_, "end" | "\\" | "tabularnewline" | "cr") if depth <= 0 => {
                cells.push(cell);
                *rest = rest.strip_prefix('*').unwrap_or(rest);
                // A length may follow, but a row can start with a bracket too.
                if group(&mut { *rest }, b'[', b']')
                    .is_some_and(|inside| inside.contains(char::is_alphabetic))
                {
                    option(rest);
                }
                return Ok(Some((cells, name == "end")));
            }
            (b'{', _) | (_, "begin") => depth += 1,
            (b'}', _) | (_, "end") => depth -= 1,
            (b'&', _) if depth <= 0 => {
                Budget::foresee(cells.len() + 1, 0)?;
                cells.push(cell);
                start = rest;
            }
            _ => {}
        }
    }
    Ok(None)
}

/// Takes `\name` with its first two arguments out of a cell, and returns the number that is the
/// first.
fn take_span(cell: &mut String, name: &str) -> Option<i64> {
    let at = cell.find(name)?;
    let mut rest = &cell[at + name.len()..];
    option(&mut rest);
    let count = argument(&mut rest).trim().parse().ok()?;
    option(&mut rest);
    argument(&mut rest);
    option(&mut rest);
    *cell = format!("{}{rest}", &cell[..at]);
    Some(count)
}

/// The content of a `\multirow`, which belongs to the rows below it, or above if they are negative.
struct Multirow {
    row: usize,
    column: usize,
    rows: i64,
}

/// The cells of one environment, before its `\multirow`s are filled in.
#[derive(Default)]
struct Body {
    numbers: Vec<usize>,
    rows: Vec<Vec<String>>,
    multirows: Vec<Multirow>,
    caption: String,
    used: Budget,
}

impl Body {
    fn add(&mut self, number: usize, sources: &[&str]) -> Result<()> {
        let mut cells = Vec::new();
        for source in sources {
            let mut source = source.replace(CONTINUED, "");
            if let Some((before, mut rest)) = source.split_once("\\caption") {
                rest = rest.trim_start_matches('*');
                option(&mut rest);
                self.caption += &plain(argument(&mut rest));
                source = format!("{before}{rest}");
            }
            let columns =
                take_span(&mut source, "\\multicolumn").unwrap_or(1).clamp(1, 10_000) as usize;
            if let Some(rows) = take_span(&mut source, "\\multirow") {
                self.multirows.push(Multirow { row: self.rows.len(), column: cells.len(), rows });
            }
            self.used.spend(columns, columns * source.len())?;
            let text = plain(&source);
            let copies = std::iter::repeat_n(spanned(&text), columns - 1);
            cells.extend([text].into_iter().chain(copies));
        }
        match self.rows.last_mut().filter(|_| sources[0].contains(CONTINUED)) {
            Some(before) => {
                for (cell, more) in before.iter_mut().zip(cells) {
                    *cell = format!("{}{}", cell.trim_end(), more.trim());
                }
            }
            None => {
                self.numbers.push(number);
                self.rows.push(cells);
            }
        }
        Ok(())
    }

    fn into_table(mut self, budget: &mut Budget) -> Result<Table> {
        for Multirow { row, column, rows } in self.multirows {
            let Some(text) = self.rows.get(row).and_then(|cells| cells.get(column)).cloned() else {
                continue;
            };
            for step in 1..rows.unsigned_abs() as usize {
                let other = if rows > 0 { row + step } else { row.wrapping_sub(step) };
                let cell = self.rows.get_mut(other).and_then(|cells| cells.get_mut(column));
                let Some(cell) = cell.filter(|cell| cell.trim().is_empty()) else { break };
                self.used.spend(0, text.len())?;
                cell.clone_from(&text);
            }
        }
        let mut table = Table { caption: self.caption, ..Table::default() };
        for (number, cells) in self.numbers.into_iter().zip(self.rows) {
            table.push(number, cells, budget)?;
        }
        Ok(table)
    }
}

/// Refuses a column specification that prints something in every row, as `@{,}` or `>{-}` do.
fn check_columns(specification: &str) -> Result<()> {
    for (at, _) in specification.match_indices(['@', '>', '<', '!']) {
        let inserted =
            group(&mut &specification[at + 1..], b'{', b'}').map(plain).unwrap_or_default();
        let visible = inserted.split('⟦').next().unwrap_or_default();
        ensure!(
            !visible.contains(|c: char| c.is_ascii_digit() || ",.-^·×".contains(c)),
            "the column specification puts {:?} into every row, which is not read; write it in \
             the cells",
            marks::shown(visible)
        );
    }
    Ok(())
}

/// The caption of the float that a table stands in, given the text before and after the table.
fn caption_around(before: &str, after: &str) -> String {
    let own_before = before.rsplit_once("\\begin{table").map_or("", |(_, inside)| inside);
    let next = next_environment(after).unwrap_or(after.len());
    let own_after = after[..next].split_once("\\end{table").map_or("", |(inside, _)| inside);
    let source =
        [own_before, own_after].into_iter().find_map(|text| Some(text.split_once("\\caption")?.1));
    let mut rest = source.unwrap_or_default();
    option(&mut rest);
    plain(argument(&mut rest))
}

pub(super) fn tables(source: &str, budget: &mut Budget) -> Result<Vec<Table>> {
    Budget::foresee(source.matches('&').count() + source.matches("\\\\").count(), 0)?;
    let text = uncommented(source);
    let mut tables = Vec::new();
    let mut rest = &text[..];
    let mut lines = LineCounter::new(&text);
    'tables: while let Some(at) = next_environment(rest) {
        let before = &rest[..at];
        rest = &rest[at + "\\begin".len()..];
        let name = argument(&mut rest);
        let first_line = lines.at(text.len() - rest.len());
        if name.ends_with('*') || ["tabularx", "tabulary", "xltabular"].contains(&name) {
            argument(&mut rest);
        }
        option(&mut rest);
        check_columns(argument(&mut rest)).with_context(|| format!("line {first_line}"))?;
        let mut body = Body::default();
        loop {
            let start = rest;
            let (cells, is_last) = next_row(&mut rest)?
                .with_context(|| format!("line {first_line}: the {name} environment does not end, or a brace in it is not closed"))?;
            // A table that only holds others side by side is passed over for them.
            if cells.iter().any(|cell| cell.contains('&') && has_table(cell)) {
                ensure!(tables.len() < 10_000, "line {first_line}: too many tables within tables");
                tables.push(body.into_table(budget)?);
                rest = start;
                continue 'tables;
            }
            let length = cells.iter().map(|cell| cell.len() + 1).sum::<usize>() - 1;
            body.add(
                lines.at(text.len() - start.len() + start[..length].trim_end().len()),
                &cells,
            )?;
            if is_last {
                break;
            }
        }
        body.caption += &caption_around(before, rest);
        tables.push(body.into_table(budget)?);
    }
    Ok(tables)
}
