//! OpenDocument spreadsheets.
//!
//! Calamine reads these too, but it joins a superscript to its base, and makes every repeated cell
//! before a limit can be checked.

use super::Table;
use super::cells::Cells;
use super::marks::{self, GAP, RAISED};
use super::numbers::double;
use super::table::Budget;
use anyhow::{Context, Result, ensure};
use calamine::Dimensions;
use quick_xml::events::{BytesStart, Event};
use std::collections::HashMap;

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    tag.try_get_attribute(name).ok().flatten().map(|found| found.value.into())
}

fn count(tag: &BytesStart, name: &str) -> u32 {
    attribute(tag, name).and_then(|digits| digits.parse().ok()).unwrap_or(1).max(1)
}

/// What a cell holds apart from its text, if anything.
fn value(tag: &BytesStart) -> Option<String> {
    match attribute(tag, "office:value-type").as_deref() {
        Some("date" | "time") => Some(marks::unknown("a date")),
        Some("float" | "percentage" | "currency") => {
            Some(double(attribute(tag, "office:value")?.parse().ok()?))
        }
        None => {
            attribute(tag, "table:formula").map(|_| marks::unknown("a formula with no saved value"))
        }
        Some(_) => None,
    }
}

/// What opens a run of text with these properties.
fn opening(properties: &BytesStart) -> Option<String> {
    let position =
        attribute(properties, "style:text-position").filter(|position| !position.starts_with('0'));
    match position {
        _ if attribute(properties, "style:text-line-through-style")
            .is_some_and(|line| line != "none") =>
        {
            Some(marks::unknown("struck-out text"))
        }
        Some(position) if position.starts_with("sub") || position.starts_with('-') => {
            Some("_{".into())
        }
        Some(_) => Some(format!("{RAISED}{{")),
        None => None,
    }
}

#[derive(Default)]
struct Sheet {
    name: String,
    cells: Cells,
    merged: Vec<Dimensions>,
}

/// The state of the reading.
#[derive(Default)]
struct Book {
    sheets: Vec<Sheet>,
    /// The styles that change the meaning of text, and the name of the one being defined.
    openings: HashMap<String, String>,
    style: String,
    row: u32,
    column: u32,
    row_repeats: u32,
    column_repeats: u32,
    value: Option<String>,
    text: String,
    /// For each open run of text, whether it has an opening.
    runs: Vec<bool>,
    /// The length of the text where a comment on the cell began.
    before_comment: usize,
}

impl Book {
    fn start(&mut self, tag: &BytesStart) {
        match tag.name().0 {
            "style:style" => self.style = attribute(tag, "style:name").unwrap_or_default(),
            "style:text-properties" => {
                self.openings.extend(opening(tag).map(|text| (self.style.clone(), text)))
            }
            "table:table" => {
                self.sheets.push(Sheet {
                    name: attribute(tag, "table:name").unwrap_or_default(),
                    ..Sheet::default()
                });
                self.row = 0;
            }
            "table:table-row" => {
                (self.column, self.row_repeats) = (0, count(tag, "table:number-rows-repeated"))
            }
            "table:table-cell" | "table:covered-table-cell" => {
                self.value = value(tag);
                self.column_repeats = count(tag, "table:number-columns-repeated");
                self.text.clear();
                let start = (self.row, self.column);
                let bottom = self.row.saturating_add(count(tag, "table:number-rows-spanned") - 1);
                let end = (
                    bottom,
                    self.column.saturating_add(count(tag, "table:number-columns-spanned") - 1),
                );
                if let Some(sheet) = self.sheets.last_mut().filter(|_| end != start) {
                    sheet.merged.push(Dimensions { start, end });
                }
            }
            "text:span" => {
                let opening =
                    attribute(tag, "text:style-name").and_then(|style| self.openings.get(&style));
                self.runs.push(opening.inspect(|text| self.text += text).is_some());
            }
            "text:p" | "text:line-break" | "text:tab" => self.text.push(GAP),
            "text:s" => self.text.push(' '),
            "office:annotation" => self.before_comment = self.text.len(),
            _ => {}
        }
    }

    fn end(&mut self, name: &str) -> Result<()> {
        match name {
            "table:table-row" => self.row = self.row.saturating_add(self.row_repeats),
            "table:table-cell" | "table:covered-table-cell" => {
                let text = self.value.take().unwrap_or_else(|| self.text.trim_matches(GAP).into());
                let first = self.column;
                self.column = first.saturating_add(self.column_repeats);
                if let Some(sheet) = self.sheets.last_mut().filter(|_| !text.is_empty()) {
                    Budget::foresee(self.row_repeats as usize * self.column as usize, 0)?;
                    for row in self.row..self.row.saturating_add(self.row_repeats) {
                        (first..self.column).try_for_each(|column| {
                            sheet.cells.put(row as usize, column as usize, text.clone())
                        })?;
                    }
                }
            }
            "text:span" if self.runs.pop() == Some(true) => self.text.push('}'),
            "office:annotation" => {
                self.text = self.text.get(..self.before_comment).unwrap_or_default().into()
            }
            _ => {}
        }
        Ok(())
    }
}

/// The sheets in the part `content.xml`.
pub(super) fn tables(xml: &str, budget: &mut Budget) -> Result<Vec<Table>> {
    Budget::foresee(xml.matches("</table:table-cell>").count(), 0)?;
    let mut reader = quick_xml::Reader::from_str(xml);
    let mut book = Book::default();
    reader.config_mut().expand_empty_elements = true;
    loop {
        match reader.read_event().context("this ods workbook is damaged")? {
            Event::Start(tag) => book.start(&tag),
            Event::End(tag) => book.end(tag.name().0)?,
            Event::Text(text) => book.text += &text,
            Event::GeneralRef(name) => book.text += &super::html::inline(&format!("&{};", &*name)),
            Event::Eof => break,
            _ => {}
        }
    }
    ensure!(!book.sheets.is_empty(), "this OpenDocument file has no table");
    let is_only_sheet = book.sheets.len() == 1;
    let mut tables = Vec::new();
    for Sheet { name, mut cells, merged } in book.sheets {
        merged.into_iter().try_for_each(|region| cells.merge(region))?;
        tables.push(cells.into_table(&name, is_only_sheet, budget)?);
    }
    Ok(tables)
}
