//! The tables of Greenberg's conjecture.

use super::rows::{FieldRow, QuadraticRow};
use crate::engine::{Axis, Block, Job, Measure, ON, Plan, Revision, Table, Work};
use crate::subjects::common::Standing;
use crate::subjects::fields::tables::{conductors_and_odd_primes, odd_primes};
use anyhow::Result;
use cyclotab_stages::arith::parallel;
use cyclotab_stages::arith::{Prime, expression::split, primes::totient};
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::fields::real_quadratic::is_discriminant;
use cyclotab_stages::greenberg::{self, DEFAULT_EFFORT, Survey};

const DISCRIMINANT: Axis =
    Axis { letter: 'd', digits: 8, widths: &[(100_000, 10_000), (ON, 5_000)] };
const ONE_PRIME: Axis = Axis { letter: 'p', digits: 4, widths: &[(ON, 1)] };
const CONDUCTOR: Axis = Axis { letter: 'n', digits: 6, widths: &[(101, 101), (ON, 50)] };
const PRIME: Axis = Axis { letter: 'p', digits: 6, widths: &[(ON, 100)] };

/// The real quadratic fields.
pub struct Quadratic;

impl Table for Quadratic {
    type Row = QuadraticRow;
    const NAME: &str = "greenberg_quadratic";
    const STAGE: &str = "greenberg";
    const REVISIONS: &[Revision<QuadraticRow>] = &[
        Revision {
            reason: "a proof at p = 2 has a certificate, and higher layers are reached",
            doubts: |row| Ok(row.p == 2 || row.nu_status == Standing::Open),
        },
        Revision { reason: "where p splits, the unit proves λ = 0 or ν", doubts: |_| Ok(false) },
        Revision {
            reason: "at p = 2, `layer` is that of the module, as at every other prime",
            doubts: |row| Ok(row.p == 2),
        },
        Revision {
            reason: "at a large prime, the L-function proves λ = 0", doubts: |_| Ok(false)
        },
    ];
    const EFFORT: u64 = DEFAULT_EFFORT;

    fn place(row: &QuadraticRow) -> Vec<u64> {
        vec![row.p, row.discriminant]
    }

    fn compute(work: &Work<QuadraticRow>) -> Result<Vec<QuadraticRow>> {
        let [primes, discriminants] = work.block.sides();
        let p = Prime::new(primes.start)?;
        let discriminants: Vec<u64> = discriminants.filter(|&d| is_discriminant(d)).collect();
        let row = |&d: &u64| {
            let takes_roots = work.effort > Self::EFFORT;
            Ok(QuadraticRow::new(d, p.get(), greenberg::quadratic(d, p, work.effort, takes_roots)?))
        };
        parallel::try_map(&discriminants, row)
    }

    fn keys(block: &Block) -> Option<Vec<Vec<u64>>> {
        let [primes, discriminants] = block.sides();
        Some(discriminants.filter(|&d| is_discriminant(d)).map(|d| vec![primes.start, d]).collect())
    }

    fn is_unsettled(row: &QuadraticRow) -> bool {
        row.nu_status != Standing::Proved
    }

    /// The certificate may be another, since each is checked on its own.
    fn follows_from(row: &QuadraticRow, better: &QuadraticRow) -> bool {
        let same = QuadraticRow { certificate: better.certificate.clone(), ..row.clone() };
        match row.nu_status {
            Standing::Open => {
                // Its exponents are upper bounds, which more relations can only lower.
                let exponents = |row: &QuadraticRow| split::<u32>(&row.exponents);
                let are_bounds = matches!(
                    (exponents(row), exponents(better)),
                    (Ok(ours), Ok(theirs)) if ours.iter().zip(&theirs).all(|(a, b)| a >= b)
                );
                let has_same_lambda = match row.status {
                    Standing::Open => row.lambda.is_empty() && row.module.is_empty(),
                    status => status == better.status && row.lambda == better.lambda,
                };
                row.nu.is_empty() && are_bounds && has_same_lambda
            }
            Standing::Probable => {
                same == QuadraticRow { nu_status: row.nu_status, ..better.clone() }
                    && better.nu_status != Standing::Open
            }
            _ => same == *better,
        }
    }

    fn cost(block: &Block) -> f64 {
        let [primes, discriminants] = block.sides();
        discriminants.length() * (8e-5 + 8e-10 * discriminants.middle() * primes.start as f64)
    }
}

/// The real cyclotomic fields.
pub struct Cyclotomic;

impl Table for Cyclotomic {
    type Row = FieldRow;
    const NAME: &str = "greenberg_cyclotomic";
    const STAGE: &str = "greenberg";
    const REVISIONS: &[Revision<FieldRow>] = &[
        Revision {
            reason: "a proof where p divides the degree has certificates",
            doubts: |row| {
                Ok(totient(row.conductor).is_multiple_of(row.p) || row.status == Standing::Open)
            },
        },
        Revision {
            reason: "where p splits in a quadratic subfield, its unit proves λ = 0",
            doubts: |_| Ok(false),
        },
        Revision {
            reason: "at a large prime, the L-function proves λ = 0", doubts: |_| Ok(false)
        },
    ];
    const EFFORT: u64 = 6_000_000_000;

    fn place(row: &FieldRow) -> Vec<u64> {
        vec![row.conductor, row.p]
    }

    fn compute(work: &Work<FieldRow>) -> Result<Vec<FieldRow>> {
        let [conductors, primes] = work.block.sides();
        let fields: Vec<(u64, AbelianField)> = conductors
            .filter(|&n| n >= 3)
            .map(|n| Ok((n, AbelianField::cyclotomic(n)?)))
            .collect::<Result<_>>()?;
        let at_prime = |&p: &Prime| {
            let survey = Survey::new(p, work.effort)?;
            fields
                .iter()
                .map(|(n, field)| Ok(FieldRow::new(*n, p.get(), &survey.parts(field)?)))
                .collect::<Result<Vec<FieldRow>>>()
        };
        let mut rows = parallel::try_map(&odd_primes(&primes), at_prime)?.concat();
        Self::arrange(&mut rows);
        Ok(rows)
    }

    fn keys(block: &Block) -> Option<Vec<Vec<u64>>> {
        Some(conductors_and_odd_primes(block))
    }

    fn is_unsettled(row: &FieldRow) -> bool {
        row.status != Standing::Proved
    }

    /// The certificates may be others, since each is checked on its own.
    fn follows_from(row: &FieldRow, better: &FieldRow) -> bool {
        if Self::is_unsettled(row) {
            return row.status == Standing::Open
                && row.lambda_plus.is_empty()
                && better.open.split_whitespace().all(|open| row.open.contains(open));
        }
        FieldRow { certificates: better.certificates.clone(), ..row.clone() } == *better
    }

    fn cost(block: &Block) -> f64 {
        let [conductors, primes] = block.sides();
        conductors.length() * primes.primes() * 3.5e-5 * conductors.middle()
    }
}

pub(super) fn plan(plan: &mut Plan, ranges: &super::Ranges) {
    for conductors in CONDUCTOR.cells(ranges.max_conductor) {
        for primes in PRIME.cells(ranges.max_p) {
            plan.add::<Cyclotomic>(Job::over_two(&conductors, &primes, Vec::new()));
        }
    }
    for range in &ranges.quadratic {
        for discriminants in DISCRIMINANT.cells(range.max_discriminant) {
            plan.add::<Quadratic>(Job::over_two(
                &ONE_PRIME.cell(range.p),
                &discriminants,
                Vec::new(),
            ));
        }
    }
}
