//! The tables of ray class groups, highly irregular primes and their certificates.
//!
//! All have the same three axes: the class number h, the prime p, and |D|.

use super::Ranges;
use crate::engine::{Axis, Block, Job, Measure, ON, Plan, Region, Revision, Table, Work};
use crate::subjects::fields::class_number;
use crate::subjects::fields::tables::{QuadraticFields, plan_quadratic_fields};
use anyhow::Result;
use cyclotab_stages::arith::parallel;
use cyclotab_stages::arith::{FundamentalDiscriminant, Prime, primes::primes_in};
use cyclotab_stages::ray_class::certificate::{self, Certificate};
use cyclotab_stages::ray_class::primary::{self, PrimaryRow};
use cyclotab_stages::ray_class::reflection::Reflection;
use cyclotab_stages::ray_class::{CmField, GroupRow, Hit};
use cyclotab_stages::ray_class::{prover, reflection_prover};
use cyclotab_stages::{Error, if_reached};
use std::collections::{BTreeSet, HashMap};
use std::sync::{LazyLock, Mutex, PoisonError};

const PRIME: Axis = Axis {
    letter: 'p',
    digits: 7,
    widths: &[(6, 6), (50, 44), (308, 258), (700, 392), (1000, 300), (20_000, 500), (ON, 100)],
};

fn place(discriminant: i64, p: u64) -> Vec<u64> {
    vec![class_number(discriminant.unsigned_abs()), p, discriminant.unsigned_abs()]
}

/// How many fields a box has.
fn fields(block: &Block) -> f64 {
    static KNOWN: LazyLock<Mutex<HashMap<[u64; 3], usize>>> = LazyLock::new(Mutex::default);
    let [h, _, sizes] = block.sides();
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let count = known.entry([h.start, sizes.start, sizes.end]);
    *count.or_insert_with(|| sizes.rev().filter(|&size| class_number(size) == h.start).count())
        as f64
}

/// The proofs that are within the limits. The other rows get none, and so stay `probable`.
fn proofs<R: Sync, P: Send>(rows: &[R], prove: fn(&R) -> Result<P, Error>) -> Result<Vec<P>> {
    let found = parallel::try_map(rows, |row| if_reached(prove(row)))?;
    Ok(found.into_iter().flatten().collect())
}

/// The ray class groups of the split primes.
pub struct Groups;

impl Table for Groups {
    type Row = GroupRow;
    const NAME: &str = "ray_class_groups";
    const STAGE: &str = "ray-class";

    fn place(row: &GroupRow) -> Vec<u64> {
        vec![row.h, row.p, row.discriminant.unsigned_abs()]
    }

    fn compute(work: &Work<GroupRow>) -> Result<Vec<GroupRow>> {
        let [class_numbers, primes, sizes] = work.block.sides();
        let h = class_numbers.start;
        let primes = primes_in(primes.start.max(5)..primes.end);
        let mut rows = Vec::new();
        for row in work.inputs.read::<QuadraticFields>()? {
            let d = FundamentalDiscriminant::new(row.discriminant)?;
            if sizes.contains(&d.size()) && class_number(d.size()) == h {
                let field = CmField::new(d)?;
                for &p in primes
                    .iter()
                    .filter(|p| d.kronecker(p.get()) == 1 && !h.is_multiple_of(p.get()))
                {
                    rows.push(GroupRow::from(&field.group(p)?));
                }
            }
        }
        Ok(rows)
    }

    /// Reading the fields, the class polynomial of each, and a table of products for each group.
    fn cost(block: &Block) -> f64 {
        let [h, primes, sizes] = block.sides();
        let of_field = (h.start as f64).powf(2.5) * (5e-6 + 2.6e-7 * primes.primes());
        5e-7 * sizes.length() + fields(block) * of_field
    }

    fn arrange(rows: &mut Vec<GroupRow>) {
        rows.sort_by_key(|row| (-row.discriminant, row.p));
    }
}

/// The components of the elliptic units that seem to be p-th powers.
pub struct Hits;

impl Table for Hits {
    type Row = Hit;
    const NAME: &str = "highly_irregular";
    const REVISIONS: &[Revision<Hit>] = &[Revision {
        reason: "version 1 could report a false hit, above all at index 0, where its units could all miss a genus character",
        doubts: |hit| {
            let field = CmField::new(FundamentalDiscriminant::new(hit.discriminant)?)?;
            // Its rounds could also repeat an auxiliary prime, so every other hit is searched for
            // again.
            Ok(hit.index == 0 || !field.search(&field.group(Prime::new(hit.p)?)?)?.contains(hit))
        },
    }];
    const STAGE: &str = "ray-class";

    fn place(row: &Hit) -> Vec<u64> {
        place(row.discriminant, row.p)
    }

    fn compute(work: &Work<Hit>) -> Result<Vec<Hit>> {
        let of_field = |rows: &[GroupRow]| -> Result<Vec<Vec<Hit>>> {
            let field = CmField::new(FundamentalDiscriminant::new(rows[0].discriminant)?)?;
            parallel::try_map(rows, |row| Ok(field.search(&field.group(Prime::new(row.p)?)?)?))
        };
        let groups = work.inputs.read_in::<Groups>(work.block)?;
        let by_field = Vec::from_iter(groups.chunk_by(|a, b| a.discriminant == b.discriminant));
        Ok(parallel::try_map(&by_field, |rows| of_field(rows))?.concat().concat())
    }

    fn cost(block: &Block) -> f64 {
        let [h, primes, _] = block.sides();
        let h = h.start as f64;
        let p = primes.middle();
        let one = h * (1.7e-4 + 1.5e-8 * p * p.ln() * if p > 1e5 { 5.0 } else { 1.5 })
            + 2e-9 * h.powi(3) * p;
        fields(block) * primes.primes() / 2.0 * one
    }

    fn memory(block: &Block) -> f64 {
        let [h, primes, _] = block.sides();
        (200.0 + 8.0 * h.start as f64) * primes.end as f64
    }

    fn arrange(rows: &mut Vec<Hit>) {
        rows.sort_by_key(|row| (-row.discriminant, row.p, row.index));
    }
}

/// The certificates of the hits, where the degree allows.
pub struct Certificates;

impl Table for Certificates {
    type Row = Certificate;
    const NAME: &str = "ray_class_certificates";
    const STAGE: &str = "certificates";
    const OPTIONAL: bool = true;

    fn place(row: &Certificate) -> Vec<u64> {
        place(row.discriminant, row.p)
    }

    fn compute(work: &Work<Certificate>) -> Result<Vec<Certificate>> {
        proofs(&work.inputs.read_in::<Hits>(work.block)?, prover::prove)
    }

    /// A mean: it depends on how many hits the search finds. Past p = 307 few cells have one whose
    /// degree is within the limit.
    fn cost(block: &Block) -> f64 {
        let [_, primes, _] = block.sides();
        let hits = if primes.start <= 307 { 1.0 } else { 0.05 };
        hits * (primes.middle().min(180.0) / 100.0).powi(3)
    }

    fn arrange(rows: &mut Vec<Certificate>) {
        rows.sort_by_key(|row| (-row.discriminant, row.p, row.index));
    }
}

/// Stern's test of the certified roots for being singular primary.
pub struct Primary;

impl Table for Primary {
    type Row = PrimaryRow;
    const NAME: &str = "singular_primary";
    const STAGE: &str = "certificates";
    const OPTIONAL: bool = true;

    fn place(row: &PrimaryRow) -> Vec<u64> {
        place(row.discriminant, row.p)
    }

    fn compute(work: &Work<PrimaryRow>) -> Result<Vec<PrimaryRow>> {
        proofs(&work.inputs.read_in::<Certificates>(work.block)?, primary::valuations)
    }

    fn cost(block: &Block) -> f64 {
        2.5 * Certificates::cost(block)
    }

    fn arrange(rows: &mut Vec<PrimaryRow>) {
        rows.sort_by_key(|row| (-row.discriminant, row.p, row.index));
    }
}

/// The proofs that the reflected part of a certified hit is cyclic.
pub struct Reflections;

impl Table for Reflections {
    type Row = Reflection;
    const NAME: &str = "reflected_parts";
    const STAGE: &str = "certificates";
    const OPTIONAL: bool = true;

    fn place(row: &Reflection) -> Vec<u64> {
        place(row.discriminant, row.p)
    }

    fn compute(work: &Work<Reflection>) -> Result<Vec<Reflection>> {
        proofs(&work.inputs.read_in::<Certificates>(work.block)?, reflection_prover::prove)
    }

    fn cost(block: &Block) -> f64 {
        0.3 * Certificates::cost(block)
    }

    fn arrange(rows: &mut Vec<Reflection>) {
        rows.sort_by_key(|row| (-row.discriminant, row.p));
    }
}

pub(super) fn plan(plan: &mut Plan, ranges: &Ranges) {
    let limit = ranges.max_discriminant;
    let fields = plan_quadratic_fields(plan, limit);
    let class_numbers: BTreeSet<u64> =
        ranges.searches.iter().map(|search| search.class_number).collect();
    for h in class_numbers {
        for primes in PRIME.cells(ranges.reach(h)) {
            let job = |inputs: Vec<usize>| Job {
                cell: format!("h{h:03}_{}", primes.name),
                region: Region::of([h..h + 1, primes.range.clone(), 0..limit + 1]),
                inputs,
            };
            let groups = plan.add::<Groups>(job(fields.clone()));
            let hits = plan.add::<Hits>(job(vec![groups]));
            if ranges.prove && h * primes.range.start <= 6 * certificate::DEGREE_LIMIT {
                let certificates = plan.add::<Certificates>(job(vec![hits]));
                plan.add::<Primary>(job(vec![certificates]));
                plan.add::<Reflections>(job(vec![certificates]));
            }
        }
    }
}
