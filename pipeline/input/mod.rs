//! From a user's file to tables of cells. The format is told by the content, never by the name.
//!
//! A reader removes only the markup that it knows to be typography. Whatever else it meets stays in
//! the cell, in the brackets of [`marks::unknown`], so that the [`grammar`] refuses it by name.

mod cells;
mod delimited;
pub mod grammar;
pub mod groups;
mod html;
mod latex;
mod lists;
mod markdown;
pub mod marks;
pub mod names;
pub mod numbers;
mod ods;
mod parquet;
mod table;
mod tex;
mod wikitext;
mod workbook;

pub use table::{Line, Table};

use crate::base::{catching, text::decode};
use anyhow::{Context, Result, anyhow, ensure};
use std::{io::Read, path::Path};
use table::Budget;

/// The largest file.
const SIZE_LIMIT: u64 = 64 << 20;

/// What the readers ask of whoever knows the meaning of a table.
pub trait Guide {
    /// Whether a column with this header may be used.
    fn wants(&self, header: &str) -> bool;
    /// How much of a table is understood: first the columns, then the cells. Nothing is computed.
    fn understood(&self, table: Table) -> [usize; 2];
}

/// The bytes of a file within the limit. The path `-` is standard input.
pub fn bytes_of(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut read_from = |source: &mut dyn Read| source.take(SIZE_LIMIT + 1).read_to_end(&mut bytes);
    let read = if path == Path::new("-") {
        read_from(&mut std::io::stdin())
    } else {
        std::fs::File::open(path).and_then(|mut file| read_from(&mut file))
    };
    read.with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(bytes.len() as u64 <= SIZE_LIMIT, "{} is past the limit of 64 MiB", path.display());
    Ok(bytes)
}

fn tables_of_text(text: &str, guide: &dyn Guide, budget: &mut Budget) -> Result<Vec<Table>> {
    ensure!(!text.trim().is_empty(), "the file is empty");
    // The fence around a block of code that was copied from Markdown.
    let unfenced = text.trim_end().strip_suffix("```").filter(|inside| inside.starts_with("```"));
    let text = unfenced.and_then(|inside| Some(&inside[inside.find('\n')?..])).unwrap_or(text);
    if html::has_table(text) {
        html::tables(text, budget)
    } else if wikitext::has_table(text) {
        wikitext::tables(text, budget)
    } else if let Some(tables) = lists::tables(text, budget)? {
        Ok(tables)
    } else if markdown::has_table(text) {
        markdown::tables(text, budget)
    } else if latex::has_table(text) {
        latex::tables(text, budget)
    } else {
        ensure!(
            !text.contains("\\documentclass"),
            "this LaTeX source has no tabular, longtable or array"
        );
        ensure!(!html::is_page(text), "this HTML or XML file has no <table>");
        Ok(vec![delimited::table(text, guide, budget)?])
    }
}

/// The tables of a file.
pub fn tables(bytes: Vec<u8>, guide: &dyn Guide) -> Result<Vec<Table>> {
    let packed: [(&[u8], &str); 3] =
        [(b"\x1f\x8b", "gzip"), (b"\xfd7zXZ", "xz"), (b"\x28\xb5\x2f\xfd", "zstd")];
    for (start, program) in packed {
        ensure!(
            !bytes.starts_with(start),
            "this file is compressed with {program}; unpack it first"
        );
    }
    ensure!(
        !bytes.starts_with(b"%PDF"),
        "this is a PDF; type the table in, or use its LaTeX source"
    );
    ensure!(
        !bytes.starts_with(b"\x89PNG") && !bytes.starts_with(b"\xff\xd8\xff"),
        "this is a picture; type the table in"
    );
    let budget = &mut Budget::default();
    // The readers of binary formats can panic on a damaged file.
    let read = catching(|| match bytes.get(..4) {
        Some(b"PAR1") => parquet::tables(bytes, guide, budget),
        Some(b"PK\x03\x04") => workbook::zipped(bytes, budget),
        Some(b"\xd0\xcf\x11\xe0") => workbook::xls(bytes, budget),
        _ => tables_of_text(&decode(&bytes)?, guide, budget),
    });
    read.map_err(|cause| anyhow!("the file is damaged: {cause}"))?
}
