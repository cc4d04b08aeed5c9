//! The tables whose columns `export` adds to those of another. A released table keeps its columns on disk.

use crate::base::frame;
use crate::engine::{Plan, Shelf, Store, export};
use crate::subjects::SUBJECTS;
use anyhow::Result;
use cyclotab_stages::arith::parallel;
use polars_core::prelude::{DataFrame, IdxCa, NewChunkedArray};
use std::collections::HashMap;

pub(super) struct Companion {
    /// The columns of integers that both tables have, and the place of the row with each value of them.
    pub keys: Vec<String>,
    places: HashMap<Vec<i64>, u32>,
    /// Its other columns.
    pub rows: DataFrame,
}

fn keys_of_rows(rows: &DataFrame, keys: &[String]) -> Result<Vec<Vec<i64>>> {
    let mut all = vec![Vec::new(); rows.height()];
    for key in keys {
        for (of_row, value) in all.iter_mut().zip(rows.column(key)?.i64()?.iter()) {
            of_row.extend(value);
        }
    }
    Ok(all)
}

impl Companion {
    /// Those of a table with some columns, as far as they are stored. The other arguments are those of [`export::parts`].
    pub fn all(
        store: &Store,
        table: &str,
        columns: &[String],
        plan: Option<&Plan>,
        is_exact: bool,
    ) -> Result<Vec<Self>> {
        let stored = store.tables(Shelf::Current)?;
        let mut all = Vec::new();
        for &name in SUBJECTS.iter().flat_map(|subject| subject.companions(table)) {
            if !stored.iter().any(|other| other == name)
                || store.cells(Shelf::Current, name)?.is_empty()
            {
                continue;
            }
            let parts = export::parts(store, name, plan, is_exact)?;
            let batches = parallel::try_map(&parts, |part| part.read(store, None))?;
            let mut frames = batches.iter().flatten().map(frame::of_batch);
            let Some(mut rows) = frames.next().transpose()? else { continue };
            for more in frames {
                rows.vstack_mut(&more?)?;
            }
            rows.rechunk_mut();
            let mut keys = columns.to_vec();
            keys.retain(|key| rows.column(key).is_ok());
            let places = keys_of_rows(&rows, &keys)?.into_iter().zip(0..).collect();
            all.push(Self { rows: rows.drop_many(keys.iter().map(String::as_str)), keys, places });
        }
        Ok(all)
    }

    /// Adds its columns to some rows of the other table. They are empty where it has no such row.
    pub fn add_to(&self, other: DataFrame) -> Result<DataFrame> {
        let keys = keys_of_rows(&other, &self.keys)?;
        let places = keys.iter().map(|key| self.places.get(key).copied());
        let added = self.rows.take(&IdxCa::from_iter_options("places".into(), places))?;
        Ok(other.hstack(added.columns())?)
    }
}
