//! The table of irregular primes.

use crate::engine::{Axis, Block, Job, Measure, ON, OldShard, Plan, Region, Table, Work};
use crate::subjects::fields::tables::odd_primes;
use anyhow::Result;
use cyclotab_stages::lambda::IrregularPrime;
use rayon::prelude::*;

const PRIME: Axis = Axis { letter: 'p', digits: 8, widths: &[(100_000, 1000), (ON, 200)] };

/// The irregular primes.
pub struct IrregularPrimes;

impl Table for IrregularPrimes {
    type Row = IrregularPrime;
    const NAME: &str = "irregular_primes";
    const STAGE: &str = "lambda";

    fn place(row: &IrregularPrime) -> Vec<u64> {
        vec![row.p]
    }

    fn compute(work: &Work<IrregularPrime>) -> Result<Vec<IrregularPrime>> {
        let [primes] = work.block.sides();
        let rows = odd_primes(&primes)
            .into_par_iter()
            .map(IrregularPrime::new)
            .collect::<Result<Vec<_>, _>>()?;
        Ok(rows.into_iter().filter(|row| row.index > 0).collect())
    }

    fn cost(block: &Block) -> f64 {
        let [primes] = block.sides();
        3e-9 * primes.primes() * primes.middle() * primes.middle().ln().powi(2)
    }

    fn memory(block: &Block) -> f64 {
        let [primes] = block.sides();
        80.0 * primes.end as f64
    }

    fn region_in_format_1(old: &OldShard<IrregularPrime>) -> Option<Region> {
        old.interval()
    }
}

pub(super) fn plan(plan: &mut Plan, last: u64) {
    for cell in PRIME.cells(last) {
        plan.add::<IrregularPrimes>(Job::over(&cell, Vec::new()));
    }
}
