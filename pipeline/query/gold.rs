//! The query `gold`.

use crate::progress::Progress;
use crate::sets::{self, Set};
use crate::sheet::Sheet;
use anyhow::Result;
use cyclotab_stages::arith::FundamentalDiscriminant;
use cyclotab_stages::gold::{self, GoldField, GoldRow};
use rayon::prelude::*;
use std::ops::Range;

#[derive(Clone, Debug, clap::Args)]
pub struct Gold {
    /// The discriminants
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    disc: Set,
    /// The primes; the cost follows the length of a range, not its end
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    p: Set,
    /// Find the exact λ of a hit up to this p; past it, the row says 2 and false for "at least 2"
    #[arg(long, value_name = "P", default_value = "1e8", value_parser = sets::bound)]
    exact_up_to: u64,
}

/// So many fields are held in memory together.
const BATCH: usize = 512;

/// The odd primes of the windows with λ > 1, sorted by field and prime.
pub(super) fn hits(
    discriminants: &[FundamentalDiscriminant],
    windows: &[Range<u64>],
    exact_up_to: u64,
) -> Result<Vec<GoldRow>> {
    let length = |window: &Range<u64>| (window.end - window.start) as f64;
    let progress = Progress::new("gold", windows.iter().map(length).sum::<f64>() * discriminants.len() as f64);
    let step = |window: &Range<u64>| gold::window_length(window.end) * rayon::current_num_threads() as u64;
    let mut rows = Vec::new();
    for batch in discriminants.chunks(BATCH) {
        let fields: Vec<GoldField> = batch.par_iter().map(|&d| GoldField::new(d)).collect();
        let parts = windows.iter().flat_map(|window| {
            window.clone().step_by(step(window) as usize).map(|start| start..window.end.min(start + step(window)))
        });
        for part in parts {
            rows.extend(gold::scan(&fields, part.clone(), exact_up_to)?);
            rows.extend(
                fields
                    .par_iter()
                    .map(|field| field.dividing_class_number(&part))
                    .collect::<Result<Vec<_>, _>>()?
                    .concat(),
            );
            super::check_rows(rows.len(), 1)?;
            progress.advance(length(&part) * fields.len() as f64);
        }
    }
    rows.sort_by_key(|row| (-row.discriminant, row.p));
    Ok(rows)
}

impl Gold {
    pub fn run(&self) -> Result<Sheet> {
        let rows =
            hits(&self.disc.discriminants()?, &self.p.prime_windows(3, gold::PRIME_LIMIT - 1)?, self.exact_up_to)?;
        Sheet::of(&["discriminant", "p", "lambda", "exact"], &rows)
    }
}
