//! The table of the primes of the atlas at which its fields are not p-rational.

use super::tables::{self, AtlasRow, Fields};
use crate::engine::{Block, Table, Work};
use anyhow::{Context, Result};
use cyclotab_stages::arith::parallel;
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::rationality::{KnownNorms, Torsion};
use serde::{Deserialize, Serialize};
use std::sync::LazyLock;

/// A field is proved to be p-rational at each prime below 50 that is in neither list.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RationalityRow {
    pub conductor: u64,
    pub degree: u64,
    pub number: u64,
    pub not_rational_at: Vec<u64>,
    /// Only an imaginary field has any of these.
    pub rational_open_at: Vec<u64>,
}

fn row_of(known: &AtlasRow) -> Result<RationalityRow> {
    // All shards share the values at the characters.
    static NORMS: LazyLock<KnownNorms> = LazyLock::new(KnownNorms::default);
    let field: AbelianField = known.label.parse()?;
    let primes = tables::primes();
    let torsion = Torsion::new(&field, &primes, &NORMS)?;
    let AtlasRow { conductor, degree, number, .. } = *known;
    let mut row = RationalityRow {
        conductor,
        degree,
        number,
        not_rational_at: Vec::new(),
        rational_open_at: Vec::new(),
    };
    for p in torsion.doubtful(&primes) {
        match torsion.at(p)?.is_rational {
            Some(true) => {}
            Some(false) => row.not_rational_at.push(p.get()),
            None => row.rational_open_at.push(p.get()),
        }
    }
    Ok(row)
}

pub struct AtlasRationality;

impl Table for AtlasRationality {
    type Row = RationalityRow;
    const NAME: &str = "atlas_rationality";
    const STAGE: &str = "atlas";

    fn place(row: &RationalityRow) -> Vec<u64> {
        vec![row.conductor, row.degree, row.number]
    }

    fn compute(work: &Work<RationalityRow>) -> Result<Vec<RationalityRow>> {
        let known = work.inputs.read_in::<Fields>(work.block)?;
        parallel::try_map(&known, |row| {
            row_of(row).with_context(|| format!("the field {}", row.label))
        })
    }

    fn keys(block: &Block) -> Option<Vec<Vec<u64>>> {
        Fields::keys(block)
    }

    fn cost(block: &Block) -> f64 {
        Fields::cost(block) / 160.0
    }
}
