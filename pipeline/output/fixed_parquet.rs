//! A query as a Parquet file whose types depend on its columns alone, so that it is written as it comes.
//!
//! An integer of any size is text, since every reader rounds a decimal or refuses a long one.

use super::notation::Kind;
use super::{Notation, Sheet, Typed};
use anyhow::{Context, Result, bail};
use arrow_array::builder::{BooleanBuilder, Int64Builder, ListBuilder, StringBuilder};
use arrow_array::{ArrayRef, RecordBatch};
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;
use rug::Integer;
use std::io::Stdout;
use std::sync::Arc;

/// The rows of one row group.
pub(super) const ROWS_AT_ONCE: usize = 50_000;

fn array(name: &str, kind: Kind, entries: impl Iterator<Item = Typed>) -> Result<ArrayRef> {
    let word = |n: &Integer| {
        n.to_i64()
            .with_context(|| format!("{n} in the column {name} is past 64 bits; leave out --typed"))
    };
    let mut words = Int64Builder::new();
    let mut truths = BooleanBuilder::new();
    let mut texts = StringBuilder::new();
    let mut lists = ListBuilder::new(Int64Builder::new());
    let mut groups = ListBuilder::new(StringBuilder::new());
    for entry in entries {
        match (kind, entry) {
            (Kind::Word, Typed::Missing) => words.append_null(),
            (Kind::Word, Typed::Integer(n)) => words.append_value(word(&n)?),
            (Kind::Truth, Typed::Missing) => truths.append_null(),
            (Kind::Truth, Typed::Truth(truth)) => truths.append_value(truth),
            (Kind::List, Typed::Missing) => lists.append_null(),
            (Kind::List, Typed::List(all)) => {
                let all: Vec<i64> = all.iter().map(word).collect::<Result<_>>()?;
                lists.append_value(all.into_iter().map(Some));
            }
            (Kind::Group, Typed::Missing) => groups.append_null(),
            (Kind::Group, Typed::List(all)) => {
                groups.append_value(all.iter().map(|n| Some(n.to_string())))
            }
            (Kind::Integer | Kind::Formula | Kind::Text, Typed::Missing) => texts.append_null(),
            (Kind::Integer, Typed::Integer(n)) => texts.append_value(n.to_string()),
            (Kind::Formula | Kind::Text, Typed::Text(text)) => texts.append_value(text),
            (_, other) => bail!("the column {name} is declared as {kind:?}, and holds {other:?}"),
        }
    }
    Ok(match kind {
        Kind::Word => Arc::new(words.finish()),
        Kind::Truth => Arc::new(truths.finish()),
        Kind::List => Arc::new(lists.finish()),
        Kind::Group => Arc::new(groups.finish()),
        Kind::Integer | Kind::Formula | Kind::Text => Arc::new(texts.finish()),
    })
}

/// The file, once it has begun.
#[derive(Default)]
pub(super) struct FixedParquet(Option<ArrowWriter<Stdout>>);

impl FixedParquet {
    pub fn write(&mut self, sheet: &Sheet, notation: &Notation) -> Result<()> {
        let mut columns = Vec::new();
        for (at, name) in sheet.columns.iter().enumerate() {
            let content = notation.fixed_content(name);
            let entries = sheet.rows.iter().map(|row| Typed::new(&row[at], content));
            columns.push((name, array(name, notation.kind(name), entries)?, true));
        }
        let batch = RecordBatch::try_from_iter_with_nullable(columns)?;
        let writer = match &mut self.0 {
            Some(writer) => writer,
            none => {
                let properties =
                    WriterProperties::builder().set_compression(Compression::SNAPPY).build();
                none.insert(ArrowWriter::try_new(
                    std::io::stdout(),
                    batch.schema(),
                    Some(properties),
                )?)
            }
        };
        writer.write(&batch)?;
        Ok(writer.flush()?)
    }

    pub fn close(&mut self) -> Result<()> {
        self.0.take().map(ArrowWriter::close).transpose()?;
        Ok(())
    }
}
