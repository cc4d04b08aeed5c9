//! λ of many imaginary quadratic fields at many primes, for queries.

use crate::base::progress::Progress;
use crate::subjects::common::check_rows;
use anyhow::Result;
use cyclotab_stages::arith::FundamentalDiscriminant;
use cyclotab_stages::gold::{self, GoldField, GoldRow};
use rayon::prelude::*;
use std::ops::Range;

/// So many fields are held in memory together.
const BATCH: usize = 512;

/// The odd primes of the windows with λ > 1, sorted by field and prime, by Gold's criterion.
pub fn hits(
    discriminants: &[FundamentalDiscriminant],
    windows: &[Range<u64>],
    exact_up_to: u64,
) -> Result<Vec<GoldRow>> {
    let mut parts: Vec<Range<u64>> = Vec::new();
    for window in windows {
        let step = gold::window_length(window.end) * rayon::current_num_threads() as u64;
        parts.extend(
            window.clone().step_by(step as usize).map(|start| start..window.end.min(start + step)),
        );
    }
    let length = |part: &Range<u64>| (part.end - part.start) as f64;
    let progress =
        Progress::new("gold", parts.iter().map(length).sum::<f64>() * discriminants.len() as f64);
    let mut rows = Vec::new();
    for batch in discriminants.chunks(BATCH) {
        let fields: Vec<GoldField> = batch.par_iter().map(|&d| GoldField::new(d)).collect();
        for part in &parts {
            rows.extend(gold::scan(&fields, part.clone(), exact_up_to)?);
            let dividing = fields.par_iter().map(|field| field.dividing_class_number(part));
            rows.extend(dividing.collect::<Result<Vec<_>, _>>()?.concat());
            check_rows(rows.len(), 1)?;
            progress.advance(length(part) * fields.len() as f64);
        }
    }
    rows.sort_by_key(|row| (-row.discriminant, row.p));
    Ok(rows)
}
