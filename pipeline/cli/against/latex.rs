//! The rows of LaTeX `tabular` and `longtable` environments, as plain text.

use super::formats::Line;
use anyhow::{Context, Result};

/// Commands that stand for text. All others are dropped, and their arguments kept.
const WORDS: [(&str, &str); 13] = [
    ("lambda", "λ"),
    ("ell", "l"),
    ("chi", "χ"),
    ("Delta", "D"),
    ("cdot", "·"),
    ("times", "×"),
    ("ast", "*"),
    ("star", "*"),
    ("backslash", "∖"),
    ("setminus", "∖"),
    ("textbackslash", "∖"),
    ("ge", "≥"),
    ("geq", "≥"),
];
/// Commands whose first argument is no part of the table.
const SILENT: [&str; 13] = [
    "caption",
    "label",
    "cline",
    "cmidrule",
    "noalign",
    "phantom",
    "hphantom",
    "hspace",
    "footnote",
    "rowcolor",
    "cellcolor",
    "color",
    "textcolor",
];
/// Marks a row of our own output that continues the one before.
const CONTINUED: &str = "\u{1}";

/// Splits off a leading group between `open` and `close`, if there is one.
fn group(text: &str, open: char, close: char) -> (&str, &str) {
    let (trimmed, mut depth) = (text.trim_start(), 0);
    let ends = |&(_, c): &(usize, char)| {
        depth += i32::from(c == open) - i32::from(c == close);
        depth == 0
    };
    match trimmed.starts_with(open).then(|| trimmed.char_indices().find(ends)).flatten() {
        Some((end, _)) => (&trimmed[1..end], &trimmed[end + 1..]),
        None => ("", text),
    }
}

/// The text of a cell or a row without its markup; `&` still separates cells.
pub(super) fn plain(source: &str) -> String {
    let source = source
        .replace("\\,\\allowbreak{}", "")
        .replace("{,}", ",")
        .replace("\\textasciicircum{}", "^");
    let (mut rest, mut out) = (&source[..], String::new());
    while let Some(c) = rest.chars().next() {
        rest = &rest[c.len_utf8()..];
        match c {
            '\\' => {
                let letters = rest.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(rest.len());
                let name;
                (name, rest) = rest.split_at(if letters > 0 {
                    letters
                } else {
                    rest.chars().next().map_or(0, char::len_utf8)
                });
                match name {
                    "," | ";" | " " | ":" => out.push(' '),
                    "_" | "%" | "#" => out.push_str(name),
                    "multicolumn" => {
                        let (span, after) = group(rest, '{', '}');
                        let content;
                        (content, rest) = group(group(after, '{', '}').1, '{', '}');
                        out += &(plain(&content.replace("\\multicolumn", ""))
                            + &"&".repeat(
                                span.trim().parse::<usize>().unwrap_or(1).clamp(1, 1000) - 1,
                            ));
                    }
                    "diagbox" | "backslashbox" => {
                        let (first, after) = group(group(rest, '[', ']').1, '{', '}');
                        (rest, out) = (
                            after,
                            format!("{out}{}∖", first.replace("\\ell", "l").replace('$', "")),
                        );
                    }
                    "addlinespace" | "toprule" | "midrule" | "bottomrule" => {
                        rest = group(rest, '[', ']').1
                    }
                    _ if SILENT.contains(&name) => {
                        rest = group(group(group(rest, '[', ']').1, '(', ')').1, '{', '}').1
                    }
                    _ => out.push_str(
                        WORDS
                            .iter()
                            .find(|(command, _)| *command == name)
                            .map_or("", |(_, word)| word),
                    ),
                }
            }
            // This keeps 3^{2}7 from reading as 3^27.
            '}' if rest.starts_with(|c: char| c.is_ascii_digit())
                && out.trim_end_matches(|c: char| c.is_ascii_digit()).ends_with('^') =>
            {
                out.push('·')
            }
            '$' | '{' | '}' => {}
            '~' | '\n' => out.push(' '),
            _ => out.push(c),
        }
    }
    out
}

fn without_comment(line: &str) -> &str {
    if line.trim() == "% continued" {
        return CONTINUED;
    }
    line.match_indices('%')
        .find(|(at, _)| !line[..*at].ends_with('\\'))
        .map_or(line, |(at, _)| &line[..at])
}

/// The rows between the column specification and the end of an environment, which starts on line
/// `number`.
fn rows(body: &str, mut number: usize) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    for row in body.replace("\\tabularnewline", "\\\\").split("\\\\") {
        let last = row.trim_end().matches('\n').count();
        let own = group(row.strip_prefix('*').unwrap_or(row), '[', ']').1;
        let cells: Vec<String> = plain(&own.replace(CONTINUED, ""))
            .split('&')
            .map(|cell| cell.trim().replace("--", "–"))
            .collect();
        match lines.last_mut().filter(|_| row.contains(CONTINUED)) {
            Some(before) => {
                before.cells.iter_mut().zip(cells).for_each(|(cell, more)| *cell += &more)
            }
            None => lines.push(Line::new(number + last, cells)),
        }
        number += row.matches('\n').count();
    }
    lines
}

pub(super) fn tables(source: &str) -> Result<Vec<Vec<Line>>> {
    let text = source.lines().map(without_comment).collect::<Vec<_>>().join("\n");
    let (mut tables, mut rest, mut number) = (Vec::new(), &text[..], 1);
    while let Some(at) = rest.find("\\begin") {
        let (name, mut after) = group(&rest[at + "\\begin".len()..], '{', '}');
        let is_table = name.starts_with("tabular") || name.starts_with("longtable");
        if is_table {
            after = if name.ends_with(['*', 'x', 'y']) { group(after, '{', '}').1 } else { after };
            after = group(group(after, '[', ']').1, '{', '}').1;
        }
        number += rest[..rest.len() - after.len()].matches('\n').count();
        rest = after;
        if is_table {
            let end = rest
                .find(&format!("\\end{{{name}}}"))
                .with_context(|| format!("line {number}: the {name} environment does not end"))?;
            tables.push(rows(&rest[..end], number));
            number += rest[..end].matches('\n').count();
            rest = &rest[end..];
        }
    }
    Ok(tables)
}
