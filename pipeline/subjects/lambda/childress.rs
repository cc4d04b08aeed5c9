//! Childress (1990), as far as Musty's boxes tell of her table. Her own values are not in hand.

use super::{published, tables};
use crate::compare::{Paper, Tally};
use crate::engine::{Inputs, Listing, Profile};
use crate::output::{Table, cells, document::Exhibits};
use crate::subjects::common::{Results, Subject};
use anyhow::Result;

/// It has no file of its own, since the boxes are Musty's.
const PAPER: Paper =
    Paper { key: "childress", citation: "Childress (1990)", files: &[], late_tables: &[] };

pub struct Childress;

impl Subject for Childress {
    fn name(&self) -> &'static str {
        PAPER.key
    }

    fn tables(&self) -> Vec<Listing> {
        Vec::new()
    }

    fn paper(&self) -> Option<&'static Paper> {
        Some(&PAPER)
    }

    fn compare(&self, inputs: &Inputs, _: &Profile, tally: &mut Tally) -> Result<()> {
        let grid = tables::grid(inputs)?;
        for boxed in published::boxes()? {
            if let Some(ours) = grid.get(boxed.conductor, boxed.p) {
                let cell = published::cell(boxed.conductor, boxed.p);
                tally.reported(
                    "Boxed by Musty",
                    &cell,
                    &published::PAPER,
                    boxed.lambda_minus,
                    ours,
                );
            }
        }
        Ok(())
    }

    fn exhibits(&self, results: &Results, exhibits: &mut Exhibits) -> Result<()> {
        let grid = tables::grid(results.inputs)?;
        let mut rows = Vec::new();
        for boxed in published::boxes()? {
            if let Some(ours) = grid.get(boxed.conductor, boxed.p) {
                rows.push(cells![
                    boxed.conductor,
                    boxed.p,
                    "not in hand",
                    boxed.lambda_minus,
                    ours
                ]);
            }
        }
        let headers = ["$ℓ$", "$p$", "Childress", "Musty", "ours"];
        exhibits.tables.push(Table::new("childress", &headers, rows).with_keys(&[0, 1]));
        Ok(())
    }
}
