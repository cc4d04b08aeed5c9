//! A sheet as an Excel workbook, which LibreOffice opens too.
//!
//! A spreadsheet keeps 15 digits of a number, and reads the label 31.30 as 31.3. So only short integers are
//! numbers here, and all else is text.

use crate::base::text::printable;
use crate::base::{Value, within_limit};
use anyhow::Result;
use quick_xml::escape::escape;
use std::io::{Cursor, Write};
use zip::{ZipWriter, write::SimpleFileOptions};

/// The limits of Excel.
const DIGIT_LIMIT: usize = 15;
const ROW_LIMIT: usize = 1 << 20;
const CELL_LIMIT: usize = 32_767;

const SCHEMAS: &str = "http://schemas.openxmlformats.org";
const MEDIA: &str = "application/vnd.openxmlformats";

/// The files of a workbook other than its one sheet, by their names.
fn frame() -> [(&'static str, String); 4] {
    let kinds = format!("{SCHEMAS}/officeDocument/2006/relationships");
    let relation = |kind: &str, target: &str| {
        format!(
            "<Relationships xmlns=\"{SCHEMAS}/package/2006/relationships\">\
             <Relationship Id=\"rId1\" Type=\"{kinds}/{kind}\" Target=\"{target}\"/></Relationships>"
        )
    };
    let types = format!(
        "<Types xmlns=\"{SCHEMAS}/package/2006/content-types\">\
         <Default Extension=\"rels\" ContentType=\"{MEDIA}-package.relationships+xml\"/>\
         <Default Extension=\"xml\" ContentType=\"application/xml\"/>\
         <Override PartName=\"/xl/workbook.xml\" \
         ContentType=\"{MEDIA}-officedocument.spreadsheetml.sheet.main+xml\"/>\
         <Override PartName=\"/xl/worksheets/sheet1.xml\" \
         ContentType=\"{MEDIA}-officedocument.spreadsheetml.worksheet+xml\"/></Types>"
    );
    let workbook = format!(
        "<workbook xmlns=\"{SCHEMAS}/spreadsheetml/2006/main\" xmlns:r=\"{kinds}\">\
         <sheets><sheet name=\"cyclotab\" sheetId=\"1\" r:id=\"rId1\"/></sheets></workbook>"
    );
    [
        ("[Content_Types].xml", types),
        ("_rels/.rels", relation("officeDocument", "xl/workbook.xml")),
        ("xl/workbook.xml", workbook),
        ("xl/_rels/workbook.xml.rels", relation("worksheet", "worksheets/sheet1.xml")),
    ]
}

/// A, B, …, Z, AA, … for the columns from 0 on.
fn letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", letters(column / 26 - 1)) }
}

pub(super) struct Workbook {
    archive: ZipWriter<Cursor<Vec<u8>>>,
    row_count: usize,
}

impl Workbook {
    pub fn new(columns: &[String]) -> Result<Self> {
        let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, text) in frame() {
            archive.start_file(name, SimpleFileOptions::default())?;
            archive.write_all(text.as_bytes())?;
        }
        archive.start_file("xl/worksheets/sheet1.xml", SimpleFileOptions::default())?;
        write!(archive, "<worksheet xmlns=\"{SCHEMAS}/spreadsheetml/2006/main\"><sheetData>")?;
        let mut workbook = Self { archive, row_count: 0 };
        workbook.add(&Vec::from_iter(columns.iter().cloned().map(Value::Text)))?;
        Ok(workbook)
    }

    pub fn add(&mut self, row: &[Value]) -> Result<()> {
        self.row_count += 1;
        within_limit!(
            self.row_count <= ROW_LIMIT,
            "the table is past a spreadsheet's limit of {ROW_LIMIT} rows"
        );
        let mut xml = format!("<row r=\"{}\">", self.row_count);
        for (column, value) in row.iter().enumerate() {
            let place = format!("{}{}", letters(column), self.row_count);
            let text = printable(&value.to_string());
            within_limit!(
                text.len() <= CELL_LIMIT,
                "an entry is past a spreadsheet's limit of {CELL_LIMIT} characters; use --format csv"
            );
            let is_integer = matches!(value, Value::Word(_) | Value::Integer(_));
            if is_integer && text.trim_start_matches('-').len() <= DIGIT_LIMIT {
                xml += &format!("<c r=\"{place}\"><v>{text}</v></c>");
            } else if !text.is_empty() {
                xml += &format!(
                    "<c r=\"{place}\" t=\"inlineStr\"><is><t>{}</t></is></c>",
                    escape(&text)
                );
            }
        }
        xml += "</row>";
        Ok(self.archive.write_all(xml.as_bytes())?)
    }

    pub fn bytes(mut self) -> Result<Vec<u8>> {
        self.archive.write_all(b"</sheetData></worksheet>")?;
        Ok(self.archive.finish()?.into_inner())
    }
}
