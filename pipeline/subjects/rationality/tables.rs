//! The table of the primes at which a real quadratic field is not p-rational.

use crate::engine::{Axis, Block, Job, Measure, ON, Plan, Table, Work};
use anyhow::Result;
use cyclotab_stages::arith::{parallel, primes::primes_in};
use cyclotab_stages::fields::real_quadratic::is_discriminant;
use cyclotab_stages::rationality::quadratic::RealQuadratic;
use serde::{Deserialize, Serialize};

const DISCRIMINANT: Axis = Axis { letter: 'd', digits: 8, widths: &[(ON, 1_000)] };
const PRIME: Axis = Axis {
    letter: 'p',
    digits: 12,
    widths: &[(1_000_000, 1_000_000), (50_000_000, 49_000_000), (ON, 50_000_000)],
};
/// The fields share the primes of a window of this length, which stay in the cache.
const WINDOW: u64 = 1 << 21;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExceptionRow {
    pub discriminant: u64,
    pub p: u64,
    /// The exponent of p in the order of the torsion.
    pub torsion_exponent: u32,
}

pub struct Exceptions;

impl Table for Exceptions {
    type Row = ExceptionRow;
    const NAME: &str = "not_p_rational";
    const STAGE: &str = "rationality";

    fn place(row: &ExceptionRow) -> Vec<u64> {
        vec![row.discriminant, row.p]
    }

    fn compute(work: &Work<ExceptionRow>) -> Result<Vec<ExceptionRow>> {
        let [discriminants, range] = work.block.sides();
        let discriminants: Vec<u64> = discriminants.filter(|&d| is_discriminant(d)).collect();
        let fields = parallel::try_map(&discriminants, |&d| RealQuadratic::new(d))?;
        let mut rows = Vec::new();
        for start in range.clone().step_by(WINDOW as usize) {
            let primes = primes_in(start..range.end.min(start + WINDOW));
            let found = parallel::try_map(&fields, |field| field.exceptions(&primes))?;
            for (&discriminant, exceptions) in discriminants.iter().zip(found) {
                for (p, torsion_exponent) in exceptions {
                    rows.push(ExceptionRow { discriminant, p: p.get(), torsion_exponent });
                }
            }
        }
        Self::arrange(&mut rows);
        Ok(rows)
    }

    fn cost(block: &Block) -> f64 {
        let [discriminants, primes] = block.sides();
        // Three in ten numbers are discriminants.
        3e-8 * discriminants.length() * primes.primes()
    }
}

pub(super) fn plan(plan: &mut Plan, ranges: &super::Ranges) {
    for discriminants in DISCRIMINANT.cells(ranges.max_discriminant) {
        for primes in PRIME.cells(ranges.max_p) {
            plan.add::<Exceptions>(Job::over_two(&discriminants, &primes, Vec::new()));
        }
    }
}
