//! A sheet as a table for a paper, in LaTeX, Markdown or HTML.

use super::citation::{self, Legend};
use super::markup::{Target, literal};
use super::notation::Kind;
use super::options::Output;
use super::{Cell, Notation, Sheet, Table, Templates, mathematics};
use crate::base::Value;
use crate::base::text::printable;
use anyhow::{Result, bail};

/// The rows that are set at a time. A longer table is written in parts, so that its memory is bounded.
pub(super) const ROWS_AT_ONCE: usize = 4_000;
/// What stands for the user's TeX while the template escapes all else. It is about as wide as a header.
const STAND_IN: &str = "QzQ";

/// A table that is being written.
pub(super) struct Paper {
    target: Target,
    templates: Templates,
    legend: Legend,
    /// Whether a part has been written, and whether that had a column for marks.
    has_marks: Option<bool>,
    /// The column whose values are the entries, if the table is a grid.
    pub grid_of: Option<String>,
}

impl Paper {
    pub fn new(target: Target, output: &Output) -> Result<Self> {
        let templates = Templates::new(output.templates.as_deref())?;
        Ok(Self { target, templates, legend: Legend::default(), has_marks: None, grid_of: None })
    }

    fn rows(&self, sheet: &Sheet, output: &Output, notation: &Notation) -> Vec<Vec<Cell>> {
        let kind = |(at, name): (usize, &String)| match &self.grid_of {
            Some(shown) if at > 0 && notation.kind(shown) == Kind::Group => Kind::Group,
            Some(_) if at > 0 => Kind::Text,
            _ => notation.kind(name),
        };
        let kinds: Vec<Kind> = sheet.columns.iter().enumerate().map(kind).collect();
        let cell = |(value, &kind): (&Value, &Kind)| match value {
            Value::Open => Cell::new("?"),
            _ => Cell::new(mathematics::entry(&printable(&value.to_string()), kind, output.groups)),
        };
        sheet.rows.iter().map(|row| row.iter().zip(&kinds).map(cell).collect()).collect()
    }

    /// The text of some more rows.
    pub fn part(
        &mut self,
        sheet: &Sheet,
        is_last: bool,
        output: &Output,
        notation: &Notation,
    ) -> Result<String> {
        let mut rows = self.rows(sheet, output, notation);
        let mut headers: Vec<String> =
            sheet.columns.iter().map(|name| notation.heading(name)).collect();
        let marks = self.legend.marks(&sheet.statuses);
        let is_continued = self.has_marks.is_some();
        let may_need_marks =
            !marks.is_empty() && (!is_last || marks.iter().any(|mark| !mark.is_empty()));
        if *self.has_marks.get_or_insert(may_need_marks) {
            headers.push("note".into());
            rows.iter_mut().zip(marks).for_each(|(row, mark)| row.push(Cell::new(mark)));
        }

        let mut copied: Vec<&str> = Vec::new();
        let stand_in = |count: usize| format!("{STAND_IN}{count}z");
        for header in &output.header {
            let Some(at) = sheet.position(&header.column) else {
                bail!(
                    "there is no column {:?}; the columns are: {}",
                    header.column,
                    sheet.columns.join(", ")
                );
            };
            headers[at] = stand_in(copied.len());
            copied.push(&header.tex);
        }
        let mut table = Table::new("query", &headers, rows);
        table.caption = literal(output.caption.as_deref().unwrap_or(""));
        if let Some(tex) = &output.caption_tex {
            table.caption = stand_in(copied.len());
            copied.push(tex);
        }
        table.continued = is_continued;
        table.label = output.label.clone().filter(|_| !is_continued).unwrap_or_default();

        let blocks =
            if sheet.columns[0].ends_with("\\ p") { table.split_columns() } else { vec![table] };
        let extension = match self.target {
            Target::Markdown => "md",
            Target::Latex => "tex",
            Target::Html => "html",
        };
        let texts: Vec<String> = blocks
            .iter()
            .map(|block| self.templates.table(block, extension))
            .collect::<Result<_>>()?;
        let mut text = texts.join("\n");
        for (count, tex) in copied.into_iter().enumerate() {
            text = text.replace(&stand_in(count), tex);
        }
        // A table of Markdown goes on with no second head.
        if is_continued
            && self.target == Target::Markdown
            && let Some(rule) = text.find("-:|\n").into_iter().chain(text.find("--|\n")).min()
        {
            text.drain(..rule + "--|\n".len());
        }
        Ok(text)
    }

    /// The note under the table of a query.
    pub fn note(&self, sheet: &Sheet, output: &Output, notation: &Notation) -> String {
        if notation.claim.is_empty() {
            return String::new();
        }
        let mut sentences = Vec::from_iter(
            self.grid_of.iter().map(|shown| format!("Each entry is {}.", notation.heading(shown))),
        );
        sentences.extend(self.legend.sentences(notation.claim, &sheet.counted_statuses));
        citation::note(&sentences, notation, &output.command, self.target)
    }
}
