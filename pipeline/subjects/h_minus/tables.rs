//! The tables of Bernoulli norms, of h⁻, and of Newman's determinant.

use super::Ranges;
use crate::engine::{Axis, Block, Job, ON, Plan, Revision, Table, Work};
use crate::subjects::fields::conductors::{self, CONDUCTOR, cells_of_divisors};
use crate::subjects::fields::tables::{CharacterOrbits, odd_primes, plan_characters};
use anyhow::Result;
use cyclotab_stages::arith::parallel;
use cyclotab_stages::arith::primes::{divisors, factorize, is_prime, prime_divisors, totient};
use cyclotab_stages::arith::{Prime, gcd, lcm};
use cyclotab_stages::characters::{CharacterRow, Parity};
use cyclotab_stages::class_numbers::newman::{self, NewmanRow};
use cyclotab_stages::class_numbers::{self, HMinusRow, NormRow, RelativeClassNumber};
use cyclotab_stages::fields::{CyclotomicField, UnitIndex};

const FACTORED: Axis = Axis { letter: 'p', digits: 4, widths: &[(40, 40), (200, 80), (ON, 4)] };

/// The approximate cost of one step of factoring, in multiplications of words.
const FACTORING_STEP: u64 = 1 << 10;

/// h⁻ of Q(ζₙ) from the stored norms. Its unit index is 1 for a prime power and 2 otherwise.
fn cyclotomic(n: u64, norms: &[NormRow]) -> Result<RelativeClassNumber> {
    let mut of_field = Vec::new();
    for row in norms.iter().filter(|row| n.is_multiple_of(row.conductor)) {
        of_field.push((row.order, row.norm.parse()?));
    }
    let unit_index =
        if prime_divisors(CyclotomicField::new(n).least_conductor).len() == 1 { 1 } else { 2 };
    Ok(RelativeClassNumber::from_norms(of_field, lcm(n, 2), UnitIndex::Known(unit_index))?)
}

/// The estimated time of the norms of one conductor, from the orders of its characters.
fn seconds_for_norms(f: u64) -> f64 {
    let cycles: Vec<u64> = factorize(f).into_iter().map(|(q, e)| totient(q.pow(e))).collect();
    let exponent = cycles.iter().copied().fold(1, lcm);
    let primitive = conductors::primitive_characters(f) / totient(f) as f64;
    let mut counts: Vec<(u64, u64)> = Vec::new();
    let mut seconds: f64 = 0.0;
    for order in divisors(exponent) {
        let lower: u64 = counts
            .iter()
            .filter(|(other, _)| order.is_multiple_of(*other))
            .map(|(_, count)| count)
            .sum();
        let count = cycles.iter().map(|&cycle| gcd(cycle, order)).product::<u64>() - lower;
        counts.push((order, count));
        // In a cyclic group the odd characters are those whose order has the full power of 2.
        let odd = if cycles.len() == 1 { (exponent / order % 2) as f64 } else { 0.5 };
        let length = order.next_power_of_two();
        let degree = totient(order) as f64;
        let primes = 1.0 + degree * ((f as f64).log2() - 3.0).max(1.0) / 98.0;
        let butterfly = if length > 1 << 15 { 9e-10 } else { 6e-10 };
        let transform = 1.5 * (length * u64::from(length.ilog2())) as f64 * butterfly;
        // A norm goes through the subfield of the best degree.
        let through = |index: u64| {
            let second_step = if index == 1 { 0 } else { order / 2 + 2 * index * index };
            (8.0 + 1.3 * primes / index as f64) * transform + primes * second_step as f64 * 5e-10
        };
        let kernels =
            divisors(totient(order)).into_iter().map(through).fold(f64::INFINITY, f64::min);
        let norm = 2e-5 + 4e-9 * f as f64 + kernels + primes * (5e-6 + 8e-9 * primes);
        seconds += odd * primitive * count as f64 / degree * norm;
    }
    seconds
}

/// The norms of B₁,χ, on the axes of [`conductors`].
pub struct Norms;

impl Table for Norms {
    type Row = NormRow;
    const NAME: &str = "bernoulli_norms";
    const STAGE: &str = "class-numbers";

    fn place(row: &NormRow) -> Vec<u64> {
        conductors::place(row.conductor)
    }

    fn compute(work: &Work<NormRow>) -> Result<Vec<NormRow>> {
        let mut orbits = work.inputs.read_in::<CharacterOrbits>(work.block)?;
        orbits.retain(|row| row.parity == Parity::Odd);
        let norm = |row: &CharacterRow| {
            let norm = cyclotab_stages::l_values::bernoulli_norm(&row.orbit.parse()?)?.to_string();
            Ok(NormRow {
                orbit: row.orbit.clone(),
                conductor: row.conductor,
                order: row.order,
                norm,
            })
        };
        parallel::try_map(&orbits, norm)
    }

    fn cost(block: &Block) -> f64 {
        conductors::members(block).into_iter().map(seconds_for_norms).sum()
    }
}

/// h⁻ of Q(ζₙ), on the axes of [`conductors`].
pub struct HMinus;

impl Table for HMinus {
    type Row = HMinusRow;
    const NAME: &str = "h_minus";
    const STAGE: &str = "class-numbers";

    fn place(row: &HMinusRow) -> Vec<u64> {
        conductors::place(row.conductor)
    }

    fn keys(block: &Block) -> Option<Vec<Vec<u64>>> {
        Some(conductors::members(block).into_iter().map(conductors::place).collect())
    }

    fn compute(work: &Work<HMinusRow>) -> Result<Vec<HMinusRow>> {
        let norms = work.inputs.read::<Norms>()?;
        let row = |conductor: u64| {
            let h_minus = cyclotomic(conductor, &norms)?.candidates()[0].1.to_string();
            Ok(HMinusRow { conductor, h_minus })
        };
        conductors::members(work.block).into_iter().map(row).collect()
    }

    fn cost(block: &Block) -> f64 {
        0.01 + 1e-7 * conductors::members(block).iter().sum::<u64>() as f64
    }
}

/// Newman's determinant and the factors of h⁻, by the prime conductor.
pub struct Newman;

impl Table for Newman {
    type Row = NewmanRow;
    const NAME: &str = "newman";
    const STAGE: &str = "class-numbers";
    const REVISIONS: &[Revision<NewmanRow>] = &[
        Revision {
            reason: "composite factors of up to 60 digits are now split",
            doubts: |row| Ok(row.status == class_numbers::FactorStatus::Incomplete),
        },
        Revision { reason: "elliptic curves prove more factors prime", doubts: |_| Ok(false) },
    ];
    /// For each composite; enough for every prime below 200.
    const EFFORT: u64 = FACTORING_STEP << 24;

    fn is_unsettled(row: &NewmanRow) -> bool {
        row.status != class_numbers::FactorStatus::Proved
    }

    fn follows_from(row: &NewmanRow, better: &NewmanRow) -> bool {
        row == better || (Self::is_unsettled(row) && row.determinant == better.determinant)
    }

    fn place(row: &NewmanRow) -> Vec<u64> {
        vec![row.p]
    }

    fn keys(block: &Block) -> Option<Vec<Vec<u64>>> {
        Some(crate::subjects::fields::tables::odd_prime_keys(block))
    }

    fn compute(work: &Work<NewmanRow>) -> Result<Vec<NewmanRow>> {
        let [primes] = work.block.sides();
        let norms = work.inputs.read::<Norms>()?;
        let row = |&p: &Prime| {
            let h = cyclotomic(p.get(), &norms)?;
            let factors = h.factor(&h.candidates()[0].1, work.effort / FACTORING_STEP);
            Ok(NewmanRow {
                p: p.get(),
                determinant: newman::h_minus(p).to_string(),
                factors: class_numbers::display_factors(&factors),
                status: class_numbers::factor_status(&factors),
            })
        };
        parallel::try_map(&odd_primes(&primes), row)
    }

    fn cost(block: &Block) -> f64 {
        let [primes] = block.sides();
        let one = |p: u64| {
            if p > 200 { 2.0 + 4e-12 * (p as f64).powi(4) } else { 5e-11 * (p as f64).powi(4) }
        };
        primes.filter(|&p| is_prime(p)).map(one).sum()
    }
}

/// Wants the norms for every conductor up to `all`, and for the primes up to `primes`.
pub fn plan_norms(plan: &mut Plan, all: u64, primes: u64) {
    plan_characters(plan, all, primes);
    for cell in CONDUCTOR.cells(all.max(primes)) {
        let region = conductors::region(&cell, all);
        plan.add::<Norms>(Job {
            region,
            ..Job::over(&cell, plan.at::<CharacterOrbits>([&cell.name]))
        });
    }
}

pub(super) fn plan(plan: &mut Plan, ranges: &Ranges) {
    let all = ranges.max_conductor;
    let primes = ranges.max_prime.max(ranges.max_factored);
    plan_norms(plan, all, primes);
    for cell in CONDUCTOR.cells(all.max(primes)) {
        let region = conductors::region(&cell, all);
        let divisors = cells_of_divisors(region.blocks().iter().flat_map(conductors::members));
        plan.add::<HMinus>(Job { region, ..Job::over(&cell, plan.at::<Norms>(divisors)) });
    }
    for cell in FACTORED.cells(ranges.max_factored) {
        let primes = odd_primes(&cell.range).into_iter().map(Prime::get);
        plan.add::<Newman>(Job::over(&cell, plan.at::<Norms>(cells_of_divisors(primes))));
    }
}

/// h⁻ by conductor.
pub fn values(
    inputs: &crate::engine::Inputs,
) -> Result<std::collections::BTreeMap<u64, rug::Integer>> {
    inputs.read::<HMinus>()?.iter().map(|row| Ok((row.conductor, row.h_minus.parse()?))).collect()
}
