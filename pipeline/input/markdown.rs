//! Tables with bars: Markdown, and what Org mode and databases print.

use super::marks::{self, NOTE};
use super::table::Budget;
use super::{Table, html};
use anyhow::Result;

/// Stand for an escaped bar and asterisk while the others are read.
const BAR: &str = "\u{2}";
const ASTERISK: char = '∗';

fn is_rule(line: &str) -> bool {
    line.contains(['|', '+']) && line.contains('-') && line.chars().all(|c| "|-:+ \t".contains(c))
}

pub(super) fn has_table(text: &str) -> bool {
    text.contains('|') && text.lines().any(is_rule)
}

/// Removes the pairs of a marker of emphasis. One between two digits is an operator.
fn without_emphasis(text: &str, marker: &str) -> String {
    let mut done = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once(marker) {
        done += before;
        let opens = !done.ends_with(|c: char| c.is_alphanumeric() || "*^".contains(c))
            && after.starts_with(|c: char| !c.is_whitespace() && c != '{');
        // Emphasis around the whole cell may hold the same marker as an operator.
        let whole = after.strip_suffix(marker).filter(|inside| {
            let pieces: Vec<&str> = inside.split(marker).collect();
            let is_operator = |pair: &[&str]| {
                pair[0].ends_with(|c: char| c.is_ascii_digit())
                    && pair[1].starts_with(|c: char| c.is_ascii_digit())
            };
            done.is_empty() && pieces.windows(2).all(is_operator)
        });
        match whole.map(|inside| (inside, "")).or(after.split_once(marker)).filter(|_| opens) {
            Some((inside, later)) => {
                done += inside;
                // Our own tables put the printed value after a correction.
                let printed =
                    later.strip_prefix("<sub>").and_then(|printed| printed.split_once("</sub>"));
                rest = printed.filter(|_| marker == "**").map_or(later, |(_, later)| later);
            }
            None => {
                done += marker;
                rest = after;
            }
        }
    }
    done + rest
}

/// Replaces footnotes by their mark, and links by their text.
fn without_links(text: &str) -> String {
    let mut done = String::new();
    let mut rest = text;
    while let Some((before, after)) = rest.split_once('[') {
        let Some((inside, later)) = after.split_once(']') else { break };
        let target = later.strip_prefix('(').and_then(|target| target.split_once(')'));
        done += before;
        match target {
            _ if inside.starts_with('^') => done.push(NOTE),
            // A link right after a number is a reference.
            Some(_) if before.ends_with(|c: char| c.is_ascii_digit()) => done.push(NOTE),
            Some(_) => done += inside,
            None => done += &format!("[{inside}]"),
        }
        rest = target.map_or(later, |(_, later)| later);
    }
    done + rest
}

fn cell(source: &str) -> String {
    let source = source.trim();
    if source.bytes().all(|byte| byte.is_ascii_digit()) {
        return source.into();
    }
    if source.contains("~~") {
        return marks::unknown("struck-out text");
    }
    let mut text = source.replace(BAR, "|").replace('`', "");
    if !text.contains('$') {
        text = text.replace("\\\\", "∖").replace("\\*", &ASTERISK.to_string());
    }
    for marker in ["**", "__", "*", "_"] {
        text = without_emphasis(&text, marker);
    }
    html::inline(&without_links(&text.replace("\\_", "_").replace("\\[", "[").replace("\\]", "]")))
}

pub(super) fn tables(text: &str, budget: &mut Budget) -> Result<Vec<Table>> {
    let outer_bars = text.matches("|\n").count();
    Budget::foresee(text.bytes().filter(|&byte| byte == b'|').count() - outer_bars, 0)?;
    let mut tables = Vec::<Table>::new();
    let mut caption = "";
    let mut lines = (1..).zip(text.lines().map(str::trim)).peekable();
    while let Some((number, line)) = lines.next() {
        if is_rule(line) || line.is_empty() {
            continue;
        } else if !line.contains('|') {
            caption = line;
            continue;
        }
        // A table starts at the line before a rule, and keeps its rows across empty lines.
        if tables.is_empty()
            || lines.peek().is_some_and(|(_, next)| is_rule(next) && !next.starts_with('+'))
        {
            tables.push(Table {
                caption: html::inline(std::mem::take(&mut caption)),
                ..Table::default()
            });
        }
        let line = line.replace("\\|", BAR);
        let inner = line.strip_prefix('|').unwrap_or(&line);
        let cells = inner.strip_suffix('|').unwrap_or(inner).split('|').map(cell).collect();
        let last = tables.len() - 1;
        tables[last].push(number, cells, budget)?;
    }
    Ok(tables)
}
