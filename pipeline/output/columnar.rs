//! A sheet as one Parquet file, with lists and integers in Parquet's own types.
//!
//! A column of integers, or of lists of them, takes the narrowest type that holds all its entries:
//! 64 bits, or else 38 decimal digits, or else text. What is not determined is null. The types are
//! known only after the last row, so the entries wait in temporary files.

use super::fixed_parquet::ROWS_AT_ONCE;
use super::{Content, Typed};
use anyhow::{Context, Result};
use arrow_array::types::Int8Type;
use arrow_array::{
    ArrayRef, BooleanArray, Decimal128Array, Int64Array, ListArray, RecordBatch, StringArray,
};
use arrow_schema::Field;
use cyclotab_stages::arith::expression::join;
use parquet::arrow::ArrowWriter;
use parquet::basic::Compression;
use parquet::file::properties::WriterProperties;
use rug::Integer;
use std::io::{BufRead, BufReader, BufWriter, Seek, Write};
use std::sync::Arc;
use tempfile::SpooledTempFile;

/// The most digits of a decimal that every reader takes.
const DIGITS: u8 = 38;
/// The bytes of a column that are kept in memory, so that a short table needs no file.
const BYTES_IN_MEMORY: usize = 4 << 20;
/// The byte that ends a waiting entry, and the one that stands for a missing entry. UTF-8 has neither.
const END: u8 = 0xff;
const MISSING: u8 = 0xfe;

/// What all the entries of a column are.
#[derive(Clone, Copy, PartialEq)]
enum Shape {
    Truth,
    Integer,
    List,
    Text,
}

/// The type that some integers need.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Width {
    Word,
    Decimal,
    Text,
}

impl Width {
    fn of(n: &Integer) -> Self {
        if n.to_i64().is_some() {
            Self::Word
        } else if *n.as_abs() < 10i128.pow(DIGITS.into()) {
            Self::Decimal
        } else {
            Self::Text
        }
    }

    /// The array of some integers of this width, which are given by their digits.
    fn array<'a>(self, digits: impl Iterator<Item = Option<&'a str>>) -> Result<ArrayRef> {
        Ok(match self {
            Self::Word => {
                let words = digits.map(|text| text.map(str::parse::<i64>).transpose());
                Arc::new(words.collect::<Result<Int64Array, _>>()?)
            }
            Self::Decimal => {
                let numbers = digits.map(|text| text.map(str::parse::<i128>).transpose());
                let decimals = numbers.collect::<Result<Decimal128Array, _>>()?;
                Arc::new(decimals.with_precision_and_scale(DIGITS, 0)?)
            }
            Self::Text => Arc::new(StringArray::from_iter(digits)),
        })
    }
}

/// One column so far.
pub struct Column {
    name: String,
    /// What its text stands for.
    pub content: Option<Content>,
    /// Nothing while every entry is missing.
    shape: Option<Shape>,
    width: Width,
    has_missing: bool,
    waiting: BufWriter<SpooledTempFile>,
}

impl Column {
    pub fn new(name: &str, content: Option<Content>) -> Self {
        Self {
            name: name.into(),
            content,
            shape: None,
            width: Width::Word,
            has_missing: false,
            waiting: BufWriter::new(SpooledTempFile::new(BYTES_IN_MEMORY)),
        }
    }

    fn wait(&mut self, bytes: &[u8]) -> Result<()> {
        let written = self.waiting.write_all(bytes).and_then(|()| self.waiting.write_all(&[END]));
        written.context("cannot keep the rows in a temporary file; --typed needs none")
    }

    pub fn push(&mut self, entry: Typed) -> Result<()> {
        let (shape, text) = match entry {
            Typed::Missing => {
                self.has_missing = true;
                return self.wait(&[MISSING]);
            }
            Typed::Truth(truth) => (Shape::Truth, truth.to_string()),
            Typed::Integer(n) => {
                self.width = self.width.max(Width::of(&n));
                (Shape::Integer, n.to_string())
            }
            Typed::List(list) => {
                self.width = list.iter().map(Width::of).fold(self.width, Width::max);
                (Shape::List, join(&list))
            }
            Typed::Text(text) => (Shape::Text, text),
        };
        let is_mixed = self.shape.is_some_and(|earlier| earlier != shape);
        self.shape = Some(if is_mixed { Shape::Text } else { shape });
        self.wait(text.as_bytes())
    }

    fn array(&self, entries: &[Option<String>]) -> Result<ArrayRef> {
        let texts = entries.iter().map(Option::as_deref);
        let is_list = matches!(self.content, Some(Content::Group | Content::List));
        match self.shape.unwrap_or(if is_list { Shape::List } else { Shape::Integer }) {
            Shape::Text => Width::Text.array(texts),
            Shape::Integer => self.width.array(texts),
            Shape::Truth => {
                Ok(Arc::new(BooleanArray::from_iter(texts.map(|text| Some(text? == "true")))))
            }
            Shape::List => {
                let members = texts.clone().flatten().flat_map(str::split_whitespace);
                let members = self.width.array(members.map(Some))?;
                // Lists of the same lengths give the offsets and the nulls.
                let blanks = texts.map(|text| Some(text?.split_whitespace().map(|_| Some(0))));
                let (_, offsets, _, nulls) =
                    ListArray::from_iter_primitive::<Int8Type, _, _>(blanks).into_parts();
                let member = Arc::new(Field::new_list_field(members.data_type().clone(), true));
                Ok(Arc::new(ListArray::try_new(member, offsets, members, nulls)?))
            }
        }
    }
}

/// The entries of the next row group.
fn next_entries(waiting: &mut impl BufRead) -> Result<Vec<Option<String>>> {
    let mut entries = Vec::new();
    for bytes in waiting.split(END).take(ROWS_AT_ONCE) {
        let bytes = bytes?;
        entries.push(if bytes == [MISSING] { None } else { Some(String::from_utf8(bytes)?) });
    }
    Ok(entries)
}

pub fn write(mut columns: Vec<Column>, out: impl Write + Send) -> Result<()> {
    let mut readers = Vec::new();
    for column in &mut columns {
        let empty = BufWriter::new(SpooledTempFile::new(0));
        let mut file = std::mem::replace(&mut column.waiting, empty).into_inner()?;
        file.rewind()?;
        readers.push(BufReader::new(file));
    }
    let mut next_batch = || -> Result<RecordBatch> {
        let mut arrays = Vec::new();
        for (column, reader) in columns.iter().zip(&mut readers) {
            arrays.push((&column.name, column.array(&next_entries(reader)?)?, column.has_missing));
        }
        Ok(RecordBatch::try_from_iter_with_nullable(arrays)?)
    };
    let mut batch = next_batch()?;
    let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
    let mut writer = ArrowWriter::try_new(out, batch.schema(), Some(properties))?;
    while batch.num_rows() > 0 {
        writer.write(&batch)?;
        writer.flush()?;
        batch = next_batch()?;
    }
    writer.close()?;
    Ok(())
}
