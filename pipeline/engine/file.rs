//! One shard as bytes: a Parquet file that carries its own description and checksum.
//!
//! The checksum is the BLAKE3 hash of the whole file with the checksum's own 64 digits set to zero.
//! So a shard is a single file, written by one atomic rename, and needs no lock and no index.

use super::{Listing, Region, hash};
use crate::base::frame;
use anyhow::{Context, Result, anyhow, ensure};
use arrow_array::RecordBatch;
use arrow_schema::Schema;
use bytes::Bytes;
use parquet::arrow::{ArrowWriter, ProjectionMask, arrow_reader::ParquetRecordBatchReaderBuilder};
use parquet::file::{metadata::KeyValue, properties::WriterProperties};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::sync::Arc;

/// The format version that this program writes, and the newest that it reads.
pub const FORMAT: u32 = 2;
const MARKER: &[u8] = b"blake3:";

/// What a shard says of itself, as JSON under the Parquet metadata key `cyclotab`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Description {
    pub format: u32,
    pub table: String,
    /// The fixed part of the parameter space that the shard belongs to.
    pub cell: String,
    /// The hash of the table, the cell, the version and the region.
    pub key: String,
    /// The version of the table's results.
    #[serde(default = "first_version")]
    pub version: u32,
    /// The part of the cell that it covers. A summary has none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub region: Option<Region>,
    /// The effort that its unsettled rows have had, if a run asked for one.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub effort: Option<u64>,
    /// Whether some rows come from an earlier version or a smaller effort than the two above. Computing
    /// them again may then give rows that say more.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_mixed: bool,
    /// A hash of the rows.
    pub rows: String,
    /// In format 1: a hash of the source that made it, and how much of the cell it fills.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub source: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub extent: Option<u64>,
}

fn first_version() -> u32 {
    1
}

impl Description {
    /// That of a new shard with the given key, before its rows are known.
    pub(super) fn new(listing: &Listing, cell: &str, key: String) -> Self {
        let table = listing.name.into();
        let cell = cell.into();
        let version = listing.version;
        Self {
            format: FORMAT,
            table,
            cell,
            key,
            version,
            region: None,
            effort: None,
            is_mixed: false,
            rows: String::new(),
            source: None,
            extent: None,
        }
    }

    /// That of a new shard that covers a region.
    pub(super) fn of_region(listing: &Listing, cell: &str, region: &Region) -> Self {
        let key = hash([listing.name, cell, &listing.version.to_string(), &region.to_text()]);
        Self { region: Some(region.clone()), ..Self::new(listing, cell, key) }
    }

    /// The same with an effort, which the key then holds too.
    pub(super) fn with_effort(self, effort: Option<u64>) -> Self {
        let Some(spent) = effort else { return self };
        Self { key: hash([&self.key[..], &spent.to_string()]), effort, ..self }
    }

    /// Whether some of its rows may not be what a version and an effort give.
    pub(super) fn differs_from(&self, version: u32, effort: Option<u64>) -> bool {
        let had_other_effort = self.effort.is_some() && self.effort != effort;
        self.is_mixed || self.version != version || self.effort == Some(0) || had_other_effort
    }

    /// The path of the shard inside the store.
    pub fn name(&self) -> String {
        format!("{}/{}.{}.parquet", self.table, self.cell, self.key.get(..20).unwrap_or(&self.key))
    }
}

/// Typed rows in Arrow form, with their hash.
pub struct Rows {
    pub batch: RecordBatch,
    pub hash: String,
}

impl Rows {
    pub fn new<R: Serialize + DeserializeOwned>(rows: &[R]) -> Result<Self> {
        Ok(Self {
            batch: frame::batch(rows)?,
            hash: blake3::hash(&serde_json::to_vec(rows)?).to_string(),
        })
    }
}

/// Where the 64 digits of the checksum lie.
fn checksum_at(bytes: &[u8]) -> Option<std::ops::Range<usize>> {
    let start = bytes.windows(MARKER.len()).rposition(|window| window == MARKER)? + MARKER.len();
    (start + 64 <= bytes.len()).then_some(start..start + 64)
}

fn checksum(bytes: &[u8], at: &std::ops::Range<usize>) -> String {
    blake3::Hasher::new()
        .update(&bytes[..at.start])
        .update(&[b'0'; 64])
        .update(&bytes[at.end..])
        .finalize()
        .to_string()
}

/// The bytes of a shard. They depend on the description and the rows, and on nothing else.
pub fn encode(description: &Description, rows: &Rows) -> Result<Vec<u8>> {
    let description = Description { rows: rows.hash.clone(), ..description.clone() };
    let metadata = vec![
        KeyValue::new("cyclotab".into(), serde_json::to_string(&description)?),
        KeyValue::new("cyclotab.checksum".into(), format!("blake3:{}", "0".repeat(64))),
    ];
    let properties = WriterProperties::builder()
        .set_created_by("cyclotab".into())
        .set_compression(parquet::basic::Compression::SNAPPY)
        .set_key_value_metadata(Some(metadata));
    let mut writer =
        ArrowWriter::try_new(Vec::new(), rows.batch.schema(), Some(properties.build()))?;
    writer.write(&rows.batch)?;
    let mut bytes = writer.into_inner()?;
    let at = checksum_at(&bytes).context("the checksum has no place in the file")?;
    let digits = checksum(&bytes, &at);
    bytes[at].copy_from_slice(digits.as_bytes());
    Ok(bytes)
}

/// A Parquet file in memory.
#[derive(Clone)]
pub struct Parquet(pub Bytes);

impl Parquet {
    fn reader(&self) -> Result<ParquetRecordBatchReaderBuilder<Bytes>> {
        Ok(ParquetRecordBatchReaderBuilder::try_new(self.0.clone())?)
    }

    /// Whether the file claims to be a shard.
    pub fn is_shard(&self) -> bool {
        checksum_at(&self.0).is_some()
    }

    /// Checks the checksum, and returns the description as JSON, whose shape depends on the format
    /// version.
    pub fn check(&self) -> Result<serde_json::Value> {
        let at = checksum_at(&self.0).context("it is cut short or has no checksum")?;
        ensure!(checksum(&self.0, &at).as_bytes() == &self.0[at], "its checksum does not match");
        let reader = self.reader()?;
        let entry = reader
            .metadata()
            .file_metadata()
            .key_value_metadata()
            .into_iter()
            .flatten()
            .find(|entry| entry.key == "cyclotab");
        Ok(serde_json::from_str(
            entry.and_then(|entry| entry.value.as_deref()).context("it has no description")?,
        )?)
    }

    /// All the rows in Arrow form: the named columns, or all.
    pub fn batch(&self, columns: Option<&[String]>) -> Result<RecordBatch> {
        let reader = self.reader()?;
        let fields = reader.schema().fields().clone();
        let is_wanted = |&i: &usize| columns.is_none_or(|names| names.contains(fields[i].name()));
        let wanted: Vec<usize> = (0..fields.len()).filter(is_wanted).collect();
        let schema = Arc::new(Schema::new(fields.clone()).project(&wanted)?);
        let mask = ProjectionMask::roots(reader.parquet_schema(), wanted);
        let batch =
            reader.with_projection(mask).with_batch_size(usize::MAX).build()?.next().transpose()?;
        Ok(batch.unwrap_or_else(|| RecordBatch::new_empty(schema)))
    }

    pub fn rows<R: DeserializeOwned>(&self) -> Result<Vec<R>> {
        let mut rows = Vec::new();
        for batch in self.reader()?.with_batch_size(1 << 14).build()? {
            rows.extend(
                serde_arrow::from_record_batch::<Vec<R>>(&batch?)
                    .map_err(|error| anyhow!("{}", error.message()))?,
            );
        }
        Ok(rows)
    }

    /// The names of the columns.
    pub fn columns(&self) -> Result<Vec<String>> {
        Ok(self.reader()?.schema().fields().iter().map(|field| field.name().clone()).collect())
    }
}
