//! The irregular primes, and their counts by index beside Poisson's law.

use super::{
    NAME,
    tables::{IrregularPrimes, Vandiver, VandiverRow},
};
use crate::base::frame::Frame;
use crate::engine::Inputs;
use crate::output::{Table, cells, document::Exhibits};
use crate::subjects::common::{Results, Standing, statistics::poisson};
use anyhow::Result;
use cyclotab_stages::arith::primes::primes_in;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(super) struct Statistics {
    by_index: Vec<WithIndex>,
    irregular: usize,
    vandiver: usize,
}

#[derive(Serialize, Deserialize)]
struct WithIndex {
    index: u64,
    primes: usize,
    expected: f64,
}

pub(super) fn statistics(inputs: &Inputs, last: u64) -> Result<Statistics> {
    let irregular = inputs.read::<IrregularPrimes>()?;
    let total = primes_in(3..last + 1).len();
    let mut counts = vec![total - irregular.len()];
    for alike in Frame::new(&irregular)?.groups(&["index"])? {
        let index = alike.rows()?[0].index as usize;
        counts.resize(counts.len().max(index + 1), 0);
        counts[index] = alike.count();
    }
    let line = |(index, primes): (u64, usize)| WithIndex {
        index,
        primes,
        expected: total as f64 * poisson(0.5, index),
    };
    let vandiver =
        Frame::new(&inputs.read::<Vandiver>()?)?.with("vandiver", Standing::Proved)?.count();
    Ok(Statistics {
        by_index: (0..).zip(counts).map(line).collect(),
        irregular: irregular.len(),
        vandiver,
    })
}

pub(super) fn exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    let primes = results.inputs.read::<IrregularPrimes>()?;
    let witnesses = results.inputs.read::<Vandiver>()?;
    let witness =
        |row: &VandiverRow| if row.witness > 0 { row.witness.to_string() } else { "open".into() };
    let rows = primes
        .iter()
        .zip(&witnesses)
        .map(|(row, vandiver)| {
            cells![row.p, row.indices.replace(' ', ", "), row.lambda_minus, witness(vandiver)]
        })
        .collect();
    exhibits.tables.push(
        Table::new("irregular-primes", &["$p$", "indices", "$λ^−$", "witness"], rows).in_groups(2),
    );
    Ok(())
}

pub(super) fn summary_exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    let Statistics { by_index, .. } = results.figures(NAME)?;
    let rows = by_index
        .iter()
        .map(|line| cells![line.index, line.primes, format!("{:.1}", line.expected)])
        .collect();
    exhibits.tables.push(Table::new(
        "irregular-counts",
        &["irregular indices", "primes", "expected"],
        rows,
    ));
    Ok(())
}
