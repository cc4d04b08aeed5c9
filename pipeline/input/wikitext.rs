//! The tables of MediaWiki, as in the source of a page of Wikipedia.

use super::marks::{self, NOTE};
use super::table::{Budget, Spans};
use super::{Table, html};
use anyhow::{Result, ensure};

pub(super) fn has_table(text: &str) -> bool {
    text.contains("\n|}")
        && text.lines().any(|line| line.trim_start_matches([' ', ':']).starts_with("{|"))
}

/// What a template prints, given its name and arguments between bars.
fn template(inside: &str) -> String {
    let (name, arguments) = inside.split_once(['|', ':']).unwrap_or((inside, ""));
    let arguments = arguments.strip_prefix("1=").unwrap_or(arguments);
    match &name.trim().to_lowercase()[..] {
        "math" | "mvar" | "nowrap" | "nobr" | "val" | "formatnum" | "nts" | "small" | "big"
        | "center" | "right"
            if !arguments.contains('|') =>
        {
            arguments.into()
        }
        "gaps" => arguments.replace('|', ""),
        "tmath" => format!("<math>{arguments}</math>"),
        "sup" => format!("<sup>{arguments}</sup>"),
        "sub" => format!("<sub>{arguments}</sub>"),
        "sqrt" | "radic" if !arguments.contains('|') => format!("√{arguments}"),
        "efn" | "sfn" | "refn" | "r" | "rp" | "ref" | "cn" | "citation needed" => NOTE.into(),
        "=" => "=".into(),
        "·" | "dot" => "·".into(),
        "times" => "×".into(),
        "thinsp" | "nbsp" => " ".into(),
        other => marks::unknown(&format!("template {other}")),
    }
}

/// Replaces what stands between `open` and `close`, from the inside outward.
fn expand(text: &str, open: &str, close: &str, replace: fn(&str) -> String) -> String {
    let mut done = String::new();
    for piece in text.split_inclusive(close) {
        done += piece;
        let start = done.strip_suffix(close).and_then(|before| before.rfind(open));
        if let Some(start) = start.filter(|&start| !done[..start].ends_with(['^', '_'])) {
            let inside = done.split_off(start);
            done += &replace(&inside[open.len()..inside.len() - close.len()]);
        }
    }
    done
}

/// A line without templates, links and emphasis.
fn plain(line: &str) -> String {
    let link = |inside: &str| inside.split_once('|').map_or(inside, |(_, label)| label).to_string();
    expand(&expand(line, "[[", "]]", link), "{{", "}}", template)
        .replace("'''", "")
        .replace("''", "")
}

/// The number after `rowspan=` or `colspan=`.
fn span(attributes: &str, name: &str) -> usize {
    let value = attributes
        .split_once(name)
        .map_or("", |(_, rest)| rest.trim_start_matches(['=', '"', '\'', ' ']));
    value
        .split(|c: char| !c.is_ascii_digit())
        .next()
        .and_then(|digits| digits.parse().ok())
        .unwrap_or(1)
}

/// A line of the source, with the lines that continue its last cell.
struct Entry {
    number: usize,
    text: String,
}

fn entries(text: &str) -> impl Iterator<Item = Entry> {
    let mut lines = (1..).zip(text.lines().map(str::trim)).peekable();
    std::iter::from_fn(move || {
        let (number, first) = lines.next()?;
        let mut text = first.trim_start_matches(':').to_string();
        let continues = |line: &str| {
            !line.starts_with(['|', '!']) && !line.trim_start_matches(':').starts_with("{|")
        };
        while let Some((_, more)) = lines.next_if(|(_, line)| continues(line)) {
            text.extend([marks::GAP].into_iter().chain(more.chars()));
        }
        Some(Entry { number, text })
    })
}

pub(super) fn tables(text: &str, budget: &mut Budget) -> Result<Vec<Table>> {
    let rows_and_ends = text.matches("\n|-").count() + text.matches("\n|}").count();
    Budget::foresee(text.matches("||").count() + text.matches("\n|").count() - rows_and_ends, 0)?;
    let mut tables = Vec::new();
    let mut open = Vec::<Spans>::new();
    for Entry { number, text } in entries(text) {
        if text.starts_with("{|") {
            ensure!(open.len() < 32 && tables.len() < 100_000, "the page has too many tables");
            open.push(Spans::default());
        }
        let Some(spans) = open.last_mut() else { continue };
        if text.starts_with("|-") || text.starts_with("|}") {
            spans.end_row(budget)?;
            if text.starts_with("|}") {
                tables.extend(open.pop().map(|spans| spans.table));
            }
        } else if let Some(caption) = text.strip_prefix("|+") {
            spans.table.caption = html::inline(&plain(caption));
        } else if let Some(cells) = text.strip_prefix(['|', '!']) {
            for cell in plain(cells).replace("!!", "||").split("||") {
                let with_attributes = cell
                    .split_once('|')
                    .filter(|(start, _)| start.contains('=') && !start.contains('<'));
                let (attributes, content) = with_attributes.unwrap_or(("", cell));
                let is_struck = attributes.contains("line-through");
                let content = if is_struck {
                    marks::unknown("struck-out text")
                } else {
                    html::inline(content)
                };
                spans.cell(
                    number,
                    &content,
                    span(attributes, "rowspan"),
                    span(attributes, "colspan"),
                )?;
            }
        }
    }
    ensure!(open.is_empty(), "a table that starts with {{| does not end");
    Ok(tables)
}
