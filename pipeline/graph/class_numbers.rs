//! The stage `class-numbers`.

use super::cells::{CONDUCTOR, DISCRIMINANT, FACTORED};
use super::fields::{self, CHARACTER_ORBITS, QUADRATIC_FIELDS, conductors, job_for};
use super::{Job, Plan, Stage, Table};
use crate::profile::Profile;
use anyhow::Result;
use cyclotab_stages::arith::primes::{divisors, prime_divisors, primes_in};
use cyclotab_stages::arith::{FundamentalDiscriminant, lcm};
use cyclotab_stages::class_numbers::newman::{self, NewmanRow};
use cyclotab_stages::class_numbers::{self, ClassNumberRow, HMinusRow, NormRow, RelativeClassNumber};
use cyclotab_stages::fields::{CyclotomicField, UnitIndex};
use rayon::prelude::*;

pub const CLASS_NUMBERS: Table<ClassNumberRow> = Table::new("quadratic_class_numbers", Stage::ClassNumbers);
pub const NORMS: Table<NormRow> = Table::new("bernoulli_norms", Stage::ClassNumbers);
pub const H_MINUS: Table<HMinusRow> = Table::new("h_minus", Stage::ClassNumbers);
pub const NEWMAN: Table<NewmanRow> = Table::new("newman", Stage::ClassNumbers);

/// Multiplications spent on each composite; enough for every prime below 200.
const EFFORT: u64 = 1 << 24;

/// The names of the cells that hold a divisor of one of the conductors.
pub(super) fn cells_of_divisors(conductors: &[u64]) -> Vec<String> {
    let all = conductors.iter().flat_map(|&n| divisors(n)).filter(|&f| f >= 3);
    all.map(|f| CONDUCTOR.cell(f).name).collect::<std::collections::BTreeSet<_>>().into_iter().collect()
}

/// h⁻ of Q(ζₙ) from the stored norms. Its unit index is 1 for a prime power and 2 otherwise.
fn cyclotomic(n: u64, norms: &[NormRow]) -> Result<RelativeClassNumber> {
    let own = norms.iter().filter(|row| n.is_multiple_of(row.conductor)).map(|row| Ok((row.order, row.norm.parse()?)));
    let unit_index = if prime_divisors(CyclotomicField::new(n).least_conductor).len() == 1 { 1 } else { 2 };
    Ok(RelativeClassNumber::from_norms(own.collect::<Result<_>>()?, lcm(n, 2), UnitIndex::Known(unit_index))?)
}

pub(super) fn plan(plan: &mut Plan, profile: &Profile) {
    for cell in DISCRIMINANT.cells(fields::gold_limit(profile)) {
        let job = Job::over(&cell, plan.at(&QUADRATIC_FIELDS, [cell.name.clone()]), 1e-7 * cell.middle());
        plan.add(&CLASS_NUMBERS, job, move |inputs| {
            let fields = inputs
                .read(&QUADRATIC_FIELDS)?
                .into_iter()
                .map(|field| field.discriminant)
                .filter(|d| cell.range.contains(&d.unsigned_abs()));
            fields
                .map(|discriminant| {
                    Ok(ClassNumberRow {
                        discriminant,
                        h: class_numbers::class_number(FundamentalDiscriminant::new(discriminant)?),
                    })
                })
                .collect()
        });
    }
    let (all, prime) = fields::conductor_limits(profile);
    for cell in CONDUCTOR.cells(all.max(prime)) {
        let members = conductors(&cell, all, prime);
        let cost = members.iter().map(|&n| 2e-4 + 5e-10 * (n * n) as f64).sum();
        plan.add(&NORMS, job_for(&cell, &members, plan.at(&CHARACTER_ORBITS, [cell.name.clone()]), cost), |inputs| {
            let odd = inputs.read(&CHARACTER_ORBITS)?.into_par_iter().filter(|row| row.parity == "odd");
            odd.map(|row| {
                let norm = class_numbers::bernoulli_norm(&row.orbit.parse()?)?.to_string();
                Ok(NormRow { orbit: row.orbit, conductor: row.conductor, order: row.order, norm })
            })
            .collect()
        });
    }
    let all = profile.class_numbers.max_conductor;
    for cell in CONDUCTOR.cells(all.max(prime)) {
        let members = conductors(&cell, all, prime);
        plan.add(
            &H_MINUS,
            job_for(&cell, &members, plan.at(&NORMS, cells_of_divisors(&members)), 0.01),
            move |inputs| {
                let norms = inputs.read(&NORMS)?;
                members
                    .iter()
                    .map(|&n| {
                        Ok(HMinusRow { conductor: n, h_minus: cyclotomic(n, &norms)?.candidates()[0].1.to_string() })
                    })
                    .collect()
            },
        );
    }
    for cell in FACTORED.cells(profile.class_numbers.max_factored) {
        let members = conductors(&cell, 0, u64::MAX);
        let cost = members.iter().map(|&p| if p > 200 { 2.0 } else { 0.0 } + 2e-11 * (p as f64).powi(4)).sum();
        plan.add(
            &NEWMAN,
            job_for(&cell, &members, plan.at(&NORMS, cells_of_divisors(&members)), cost),
            move |inputs| {
                let norms = inputs.read(&NORMS)?;
                let row = |p: cyclotab_stages::arith::Prime| {
                    let h = cyclotomic(p.get(), &norms)?;
                    let factors = h.factor(&h.candidates()[0].1, EFFORT);
                    let (text, status) =
                        (class_numbers::display_factors(&factors), class_numbers::factor_status(&factors).into());
                    Ok(NewmanRow { p: p.get(), determinant: newman::h_minus(p).to_string(), factors: text, status })
                };
                primes_in(cell.range.start.max(3)..cell.range.end).into_par_iter().map(row).collect()
            },
        );
    }
}
