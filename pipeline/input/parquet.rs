//! Parquet files, read column by column so that an unused one costs nothing.

use super::numbers::{double, single};
use super::table::Budget;
use super::{Guide, Table, marks};
use crate::base::catching;
use anyhow::{Context, Result};
use parquet::basic::Type as Physical;
use parquet::data_type::Decimal;
use parquet::file::reader::{FileReader, SerializedFileReader};
use parquet::record::Field;
use parquet::schema::types::{Type, TypePtr};
use rug::{Integer, integer::Order, ops::Pow};

type Reader = SerializedFileReader<bytes::Bytes>;

fn decimal(number: &Decimal) -> String {
    let bytes = number.data();
    let scale = number.scale().clamp(0, 1000) as u32;
    let mut scaled = Integer::from_digits(bytes, Order::Msf);
    if bytes.first().is_some_and(|&byte| byte >= 0x80) {
        scaled -= Integer::from(1) << (8 * bytes.len());
    }
    let (whole, fraction) = scaled.div_rem(Integer::from(10).pow(scale));
    if fraction == 0 { whole.to_string() } else { marks::unknown("a decimal fraction") }
}

fn text(field: &Field) -> String {
    match field {
        Field::Null => String::new(),
        Field::Str(text) => text.clone(),
        Field::Bytes(bytes) => String::from_utf8_lossy(bytes.data()).into(),
        Field::Double(x) => double(*x),
        Field::Float(x) => single(*x, 24),
        Field::Float16(x) => single(x.to_f32(), 11),
        Field::Decimal(number) => decimal(number),
        Field::ListInternal(list) => {
            format!("[{}]", list.elements().iter().map(text).collect::<Vec<_>>().join(", "))
        }
        Field::Bool(_) | Field::Byte(_) | Field::Short(_) | Field::Int(_) | Field::Long(_) => {
            field.to_string()
        }
        Field::UByte(_) | Field::UShort(_) | Field::UInt(_) | Field::ULong(_) => field.to_string(),
        _ => marks::unknown("a value that is no number"),
    }
}

/// Adds the cells of one column to the rows.
fn read_column(
    reader: &Reader,
    column: &TypePtr,
    rows: &mut [Vec<String>],
    used: &mut Budget,
) -> Result<()> {
    let root = reader.metadata().file_metadata().schema().name();
    let projection = Type::group_type_builder(root).with_fields(vec![column.clone()]).build()?;
    let mut records = reader.get_row_iter(Some(projection))?.with_batch_size(256);
    for cells in rows {
        let record = records.next().context("a column has too few rows")??;
        let cell: String = record.get_column_iter().map(|(_, field)| text(field)).collect();
        used.spend(1, cell.len())?;
        cells.push(cell);
    }
    Ok(())
}

pub(super) fn tables(bytes: Vec<u8>, guide: &dyn Guide, budget: &mut Budget) -> Result<Vec<Table>> {
    let reader = Reader::new(bytes.into()).context("this Parquet file is damaged or cut short")?;
    let metadata = reader.metadata();
    let all = metadata.file_metadata().schema().get_fields();
    let is_number =
        |column: &Type| column.is_primitive() && column.get_physical_type() != Physical::BYTE_ARRAY;
    let is_read =
        |column: &&TypePtr| guide.wants(column.name()) || is_number(column) || all.len() <= 2;
    let columns: Vec<&TypePtr> = all.iter().filter(is_read).collect();

    let count = metadata.file_metadata().num_rows().unsigned_abs() as usize;
    let mut unpacked = Budget::default();
    unpacked.spend(count.saturating_mul(columns.len().max(1)), 0)?;
    for chunk in metadata.row_groups().iter().flat_map(|group| group.columns()) {
        if columns.iter().any(|column| column.name() == chunk.column_path().parts()[0]) {
            let entries_of_lists = chunk.num_values().unsigned_abs() as usize;
            Budget::foresee(entries_of_lists, 0)?;
            unpacked.spend(0, chunk.uncompressed_size().unsigned_abs() as usize)?;
        }
    }

    let mut rows = vec![Vec::new(); count];
    let mut used = Budget::default();
    for cells in rows.iter_mut() {
        cells.reserve_exact(columns.len());
    }
    for (index, column) in columns.iter().enumerate() {
        // The crate panics on a type that it does not know.
        match catching(|| read_column(&reader, column, &mut rows, &mut used)) {
            Ok(read) => read.with_context(|| format!("column {}", column.name()))?,
            Err(_) => rows.iter_mut().for_each(|cells| {
                cells.resize(index + 1, marks::unknown("a damaged value, or an unknown type"))
            }),
        }
    }
    let mut table = Table { prefix: "row ".into(), ..Table::default() };
    let header = all.iter().map(|column| column.name().to_string());
    table.push(0, header.collect(), &mut Budget::default())?;
    for (number, cells) in (1..).zip(rows) {
        // A column that was not read keeps its place, and so its number.
        let mut cells = cells.into_iter();
        let placed = all.iter().map(|column| {
            if is_read(&column) { cells.next().unwrap_or_default() } else { String::new() }
        });
        table.push(number, placed.collect(), budget)?;
    }
    Ok(vec![table])
}
