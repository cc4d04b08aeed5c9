//! HTML: its tables, and the tags that Markdown and wikitext allow in a cell.

use super::marks::{self, GAP, NOTE};
use super::table::{Budget, LineCounter, Spans};
use super::{Table, tex};
use anyhow::{Result, ensure};
use html5gum::{DefaultEmitter, StartTag, Token, Tokenizer};

/// Tags that change only how their text looks.
const TYPOGRAPHY: &str =
    "a abbr b bdi big center code em font i ins kbd mark nobr nowiki small span strong tt u var";
/// Tags that have no content and no end.
const VOID: &str = "br col hr img input link meta wbr";

fn tokens(text: &str) -> impl Iterator<Item = Token<usize>> {
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    emitter.naively_switch_states(true);
    Tokenizer::new_with_emitter(text, emitter).flatten()
}

fn attribute(tag: &StartTag<usize>, name: &str) -> Option<String> {
    tag.attributes.get(name.as_bytes()).map(|value| String::from_utf8_lossy(&value.value).into())
}

/// What becomes of the text inside an element.
enum Effect {
    Keep,
    /// It is not shown, and this stands for it.
    Replace(String),
    Raise,
    Lower,
    /// It is LaTeX.
    Formula,
    /// It is a paragraph.
    Separate,
}

fn effect(name: &str, tag: &StartTag<usize>) -> Effect {
    let style = attribute(tag, "style").unwrap_or_default().replace(' ', "").to_lowercase();
    let class = attribute(tag, "class").unwrap_or_default();
    let is_hidden = style.contains("display:none") || style.contains("visibility:hidden");
    match name {
        _ if is_hidden || class.contains("sortkey") || attribute(tag, "hidden").is_some() => {
            Effect::Replace(String::new())
        }
        _ if ["reference", "footnote", "ltx_note"].iter().any(|word| class.contains(word)) => {
            Effect::Replace(NOTE.into())
        }
        _ if style.contains("line-through") => Effect::Replace(marks::unknown("struck-out text")),
        _ if style.contains("vertical-align:super") => Effect::Raise,
        _ if style.contains("vertical-align:sub") => Effect::Lower,
        "style" | "script" | "wbr" | "link" | "meta" => Effect::Replace(String::new()),
        "ref" => Effect::Replace(NOTE.into()),
        "br" => Effect::Replace(GAP.into()),
        "sup" => Effect::Raise,
        "sub" => Effect::Lower,
        "p" | "div" => Effect::Separate,
        "math" => attribute(tag, "alttext")
            .map_or(Effect::Formula, |source| Effect::Replace(tex::plain(&source))),
        "img" if class.contains("math") => {
            Effect::Replace(tex::plain(&attribute(tag, "alt").unwrap_or_default()))
        }
        _ if TYPOGRAPHY.split(' ').any(|known| known == name) => Effect::Keep,
        _ => Effect::Replace(marks::unknown(&format!("<{name}>"))),
    }
}

/// An element that has not ended, with where its text starts.
struct Open {
    name: String,
    effect: Effect,
    start: usize,
}

/// The text of one cell, as its tokens come.
#[derive(Default)]
struct Inline {
    text: String,
    open: Vec<Open>,
}

impl Inline {
    fn close_last(&mut self) {
        let Some(Open { effect, start, .. }) = self.open.pop() else { return };
        let inside = self.text.split_off(start);
        self.text += &match effect {
            Effect::Keep => inside,
            Effect::Replace(text) => text,
            Effect::Raise => marks::raised(&inside),
            Effect::Lower => format!("_{{{inside}}}"),
            Effect::Formula => tex::plain(&inside),
            Effect::Separate => format!("{GAP}{inside}{GAP}"),
        };
    }

    fn take(&mut self, token: &Token<usize>) {
        match token {
            Token::String(text) => {
                self.text += &String::from_utf8_lossy(&text.value).replace('\n', " ")
            }
            Token::StartTag(_) if self.open.len() > 32 => {
                self.text += &marks::unknown("tags within tags")
            }
            Token::StartTag(tag) => {
                let name = String::from_utf8_lossy(&tag.name).into_owned();
                let is_void = tag.self_closing || VOID.split(' ').any(|known| known == name);
                let mut effect = effect(&name, tag);
                // A link in a superscript is the mark of a footnote.
                if let Some(outer) =
                    self.open.last_mut().filter(|outer| name == "a" && outer.name == "sup")
                {
                    outer.effect = Effect::Replace(NOTE.into());
                } else if name == "sup"
                    && self
                        .open
                        .last()
                        .is_some_and(|outer| outer.name == "a" && outer.start == self.text.len())
                {
                    effect = Effect::Replace(NOTE.into());
                }
                self.open.push(Open { name, effect, start: self.text.len() });
                if is_void {
                    self.close_last();
                }
            }
            Token::EndTag(tag) => {
                if let Some(at) =
                    self.open.iter().rposition(|open| open.name.as_bytes() == &tag.name[..])
                {
                    for _ in at..self.open.len() {
                        self.close_last();
                    }
                }
            }
            _ => {}
        }
    }

    fn finish(mut self) -> String {
        for _ in 0..self.open.len() {
            self.close_last();
        }
        if self.text.contains(['$', '\\']) { tex::with_formulas(&self.text) } else { self.text }
    }
}

/// The text of a cell that may hold tags, entities and formulas.
pub(super) fn inline(source: &str) -> String {
    let mut cell = Inline::default();
    if source.contains(['<', '&']) {
        for token in tokens(source) {
            cell.take(&token);
        }
    } else {
        cell.text = source.into();
    }
    cell.finish()
}

fn count_tags(text: &str, names: &[&str]) -> usize {
    let starts = text.as_bytes().split(|&byte| byte == b'<').skip(1);
    let is_named = |tag: &[u8], name: &str| {
        tag.get(..name.len()).is_some_and(|start| start.eq_ignore_ascii_case(name.as_bytes()))
            && tag.get(name.len()).is_some_and(|&next| next == b'>' || next.is_ascii_whitespace())
    };
    starts.filter(|tag| names.iter().any(|name| is_named(tag, name))).count()
}

pub(super) fn has_table(text: &str) -> bool {
    text.contains('<') && count_tags(text, &["table"]) > 0
}

pub(super) fn is_page(text: &str) -> bool {
    text.trim_start().starts_with('<') && text.contains("</")
}

/// A cell or a caption that has not ended.
struct OpenCell {
    content: Inline,
    line: usize,
    rows: usize,
    columns: usize,
    is_caption: bool,
}

/// A table that has not ended.
#[derive(Default)]
struct OpenTable {
    spans: Spans,
    cell: Option<OpenCell>,
}

impl OpenTable {
    fn end_cell(&mut self) -> Result<()> {
        let Some(OpenCell { content, line, rows, columns, is_caption }) = self.cell.take() else {
            return Ok(());
        };
        if is_caption {
            self.spans.table.caption = content.finish();
            return Ok(());
        }
        self.spans.cell(line, &content.finish(), rows, columns)
    }
}

pub(super) fn tables(text: &str, budget: &mut Budget) -> Result<Vec<Table>> {
    Budget::foresee(count_tags(text, &["td", "th"]), 0)?;
    let mut tables = Vec::new();
    let mut open = Vec::<OpenTable>::new();
    let mut lines = LineCounter::new(text);
    for token in tokens(text) {
        let (name, start) = match &token {
            Token::StartTag(tag) => (&tag.name[..], Some(tag)),
            Token::EndTag(tag) => (&tag.name[..], None),
            _ => (&b""[..], None),
        };
        if name == b"table" && start.is_some() {
            ensure!(open.len() < 32 && tables.len() < 100_000, "the page has too many tables");
            open.push(OpenTable::default());
            continue;
        }
        let Some(table) = open.last_mut() else { continue };
        match name {
            b"td" | b"th" | b"caption" => {
                table.end_cell()?;
                table.cell = start.map(|tag| {
                    let count = |name: &str| {
                        attribute(tag, name).and_then(|text| text.trim().parse().ok()).unwrap_or(1)
                    };
                    let content = Inline::default();
                    let line = lines.at(tag.span.start);
                    OpenCell {
                        content,
                        line,
                        rows: count("rowspan"),
                        columns: count("colspan"),
                        is_caption: name == b"caption",
                    }
                });
            }
            b"tr" | b"thead" | b"tbody" | b"tfoot" | b"table" => {
                table.end_cell()?;
                table.spans.end_row(budget)?;
                if name == b"table" {
                    tables.extend(open.pop().map(|table| table.spans.table));
                }
            }
            _ => table.cell.iter_mut().for_each(|cell| cell.content.take(&token)),
        }
    }
    ensure!(open.is_empty(), "a <table> does not end; the page may be cut short");
    Ok(tables)
}
