//! The table of h and λ for every imaginary quadratic field.

use crate::engine::{Axis, Block, Job, Measure, ON, Plan, Table, Work};
use crate::library::{CensusRow, lambda_census};
use anyhow::Result;
use cyclotab_stages::arith::Prime;
use cyclotab_stages::census;

const ONE_PRIME: Axis = Axis { letter: 'p', digits: 2, widths: &[(ON, 1)] };
/// A power series starts at 0 whatever the cell, so the cells are wide for as long as series are
/// used.
const SIZE: Axis = Axis {
    letter: 'd',
    digits: 14,
    widths: &[(100_000, 100_000), (1_000_000, 900_000), (67_000_000, 3_000_000), (ON, 500_000)],
};

pub struct Census;

impl Table for Census {
    type Row = CensusRow;
    const NAME: &str = "lambda_census";
    const STAGE: &str = "census";

    fn place(row: &CensusRow) -> Vec<u64> {
        vec![row.p, row.discriminant.unsigned_abs()]
    }

    fn compute(work: &Work<CensusRow>) -> Result<Vec<CensusRow>> {
        let [primes, sizes] = work.block.sides();
        Ok(lambda_census(sizes, Prime::new(primes.start)?)?)
    }

    fn keys(block: &Block) -> Option<Vec<Vec<u64>>> {
        let [primes, sizes] = block.sides();
        Some(census::sizes_in(sizes).into_iter().map(|size| vec![primes.start, size]).collect())
    }

    fn cost(block: &Block) -> f64 {
        let [primes, sizes] = block.sides();
        census::cost(&sizes, primes.start) + 2e-6 * sizes.length()
    }

    fn memory(block: &Block) -> f64 {
        let [_, sizes] = block.sides();
        let of_series =
            if sizes.end < census::SERIES_LIMIT { 120.0 * sizes.end as f64 } else { 0.0 };
        of_series.max(200.0 * sizes.length())
    }

    fn arrange(rows: &mut Vec<CensusRow>) {
        rows.sort_by_key(|row| (row.p, -row.discriminant));
    }
}

pub(super) fn plan(plan: &mut Plan, ranges: &super::Ranges) {
    for range in &ranges.ranges {
        for sizes in SIZE.cells(range.max_discriminant) {
            plan.add::<Census>(Job::over_two(&ONE_PRIME.cell(range.p), &sizes, Vec::new()));
        }
    }
}
