//! Excel's workbooks, and the zip files that they and OpenDocument's are.

use super::cells::Cells;
use super::marks::{self, RAISED};
use super::numbers::double;
use super::table::{Budget, UNPACKED_LIMIT};
use super::{Table, ods};
use anyhow::{Context, Result, ensure};
use calamine::{Data, Reader, SheetType, Xls, Xlsx};
use std::collections::BTreeMap;
use std::io::{Cursor, Read, Write};
use zip::{CompressionMethod, ZipArchive, ZipWriter, write::SimpleFileOptions};

fn text(value: &Data) -> String {
    match value {
        Data::Float(x) => double(*x),
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => marks::unknown("a date"),
        other => other.to_string(),
    }
}

/// The XML with no prefix of a namespace on its elements, so that `<x:r>` is `<r>`.
fn without_prefixes(xml: &str) -> String {
    let mut plain = String::with_capacity(xml.len());
    for (index, piece) in xml.split('<').enumerate() {
        let name = piece.trim_start_matches('/');
        if index > 0 {
            plain.push('<');
        }
        plain += &piece[..piece.len() - name.len()];
        let after_word =
            name.trim_start_matches(|c: char| c.is_alphanumeric() || "_-.".contains(c));
        plain += after_word.strip_prefix(':').unwrap_or(name);
    }
    plain
}

/// The XML with raised, lowered and struck-out runs of text marked, since calamine joins the runs.
fn with_runs_marked(xml: &str) -> String {
    let mut marked = String::new();
    for run in xml.split_inclusive("</r>") {
        let start = run.rfind("<r>").unwrap_or(0);
        let properties = run[start..].split("</rPr>").next().unwrap_or_default();
        let properties = properties.replace('\'', "\"").replace(' ', "");
        let has = |property: &str| properties.contains(property);
        let opening = match () {
            () if has("\"superscript\"") => format!("{RAISED}{{"),
            () if has("\"subscript\"") => "_{".into(),
            () if has("<strike") && !has("<strikeval=\"false\"") && !has("<strikeval=\"0\"") => {
                marks::unknown("struck-out text")
            }
            () => String::new(),
        };
        let end = run.rfind("</t>").filter(|_| !opening.is_empty() && run.ends_with("</r>"));
        match end.and_then(|end| Some(run[..end].rfind('>')? + 1..end)) {
            Some(text) => marked.extend([
                &run[..text.start],
                &opening,
                &run[text.clone()],
                "}",
                &run[text.end..],
            ]),
            None => marked += run,
        }
    }
    marked
}

fn xlsx(mut parts: BTreeMap<String, String>, budget: &mut Budget) -> Result<Vec<Table>> {
    for xml in parts.values_mut() {
        *xml = without_prefixes(xml);
    }
    Budget::foresee(parts.values().map(|xml| xml.matches("</c>").count()).sum(), 0)?;
    let mut repacked = ZipWriter::new(Cursor::new(Vec::new()));
    for (name, xml) in parts {
        repacked.start_file(
            name,
            SimpleFileOptions::default().compression_method(CompressionMethod::Stored),
        )?;
        repacked.write_all(
            if xml.contains("</r>") { with_runs_marked(&xml) } else { xml }.as_bytes(),
        )?;
    }
    let mut book = Xlsx::new(repacked.finish()?).context("this xlsx workbook is damaged")?;
    let sheets = book.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<String> = sheets.map(|sheet| sheet.name.clone()).collect();
    let mut tables = Vec::new();
    for name in &names {
        let mut cells = Cells::default();
        let merged = book.merge_cells_by_sheet_name(name)?;
        let mut reader = book.worksheet_cells_reader(name)?;
        while let Some(cell) = reader.next_cell_with_formula()? {
            let value = Data::from(cell.value);
            let is_unsaved = value == Data::Empty && cell.formula.is_some();
            let content = if is_unsaved {
                marks::unknown("a formula with no saved value")
            } else {
                text(&value)
            };
            cells.put(cell.pos.0 as usize, cell.pos.1 as usize, content)?;
        }
        merged.into_iter().try_for_each(|region| cells.merge(region))?;
        tables.push(cells.into_table(name, names.len() == 1, budget)?);
    }
    Ok(tables)
}

/// An xlsx or ods workbook. The sizes that a zip file states are not trusted.
pub(super) fn zipped(bytes: Vec<u8>, budget: &mut Budget) -> Result<Vec<Table>> {
    let mut archive =
        ZipArchive::new(Cursor::new(bytes)).context("this zip file is damaged or cut short")?;
    let mut parts = BTreeMap::new();
    let mut unpacked = Budget::default();
    for index in 0..archive.len() {
        let mut entry =
            archive.by_index(index).context("a part of this zip file cannot be unpacked")?;
        let name = String::from_utf8_lossy(entry.name_raw()).into_owned();
        let mut xml = Vec::new();
        if name.ends_with(".xml") || name.ends_with(".rels") {
            Budget::foresee(0, entry.size() as usize)?;
            let read = entry.by_ref().take(UNPACKED_LIMIT as u64 + 1).read_to_end(&mut xml);
            unpacked.spend(0, read.with_context(|| format!("the part {name} is damaged"))?)?;
            let xml = String::from_utf8(xml).context("a part of this zip file is not UTF-8")?;
            parts.insert(name, xml);
        }
    }
    if let Some(content) = parts.get("content.xml") {
        return ods::tables(content, budget);
    }
    ensure!(
        parts.keys().any(|name| name.ends_with("workbook.xml")),
        "this zip file is no xlsx or ods workbook; unpack it first"
    );
    xlsx(parts, budget)
}

/// A workbook of Excel 97 to 2003.
pub(super) fn xls(bytes: Vec<u8>, budget: &mut Budget) -> Result<Vec<Table>> {
    let mut book = Xls::new(Cursor::new(bytes))
        .context("this is no xls workbook, or it is encrypted or damaged")?;
    let sheets = book.worksheets();
    let mut tables = Vec::new();
    for (name, range) in &sheets {
        let mut cells = Cells::default();
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            cells.put(top as usize + row, left as usize + column, text(value))?;
        }
        book.merge_cells_by_sheet_name(name)?
            .into_iter()
            .try_for_each(|region| cells.merge(region))?;
        tables.push(cells.into_table(name, sheets.len() == 1, budget)?);
    }
    Ok(tables)
}
