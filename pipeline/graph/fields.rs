//! The stages `fields` and `characters`.

use super::cells::{CONDUCTOR, Cell, DISCRIMINANT, REAL_CONDUCTOR};
use super::{Job, Plan, Stage, Table};
use crate::profile::Profile;
use anyhow::Result;
use cyclotab_stages::arith::FundamentalDiscriminant;
use cyclotab_stages::arith::primes::{is_prime, primes_in};
use cyclotab_stages::characters::{CharacterRow, primitive_orbits};
use cyclotab_stages::fields::{CyclotomicField, QuadraticField, RealFieldRow};

pub const QUADRATIC_FIELDS: Table<QuadraticField> = Table::new("quadratic_fields", Stage::Fields);
pub const CYCLOTOMIC_FIELDS: Table<CyclotomicField> = Table::new("cyclotomic_fields", Stage::Fields);
pub const REAL_FIELDS: Table<RealFieldRow> = Table::new("real_fields", Stage::Fields);
pub const CHARACTER_ORBITS: Table<CharacterRow> = Table::new("character_orbits", Stage::Characters);
pub const CHARACTERS: Table<CharacterRow> = Table::new("characters", Stage::Characters);

/// The largest |D| that Gold's scan, and so the class numbers and λ, must reach.
pub(super) fn gold_limit(profile: &Profile) -> u64 {
    profile.gold.ranges.iter().map(|range| range.max_discriminant).max().unwrap_or(0)
}

/// The conductors of a cell that are at most `all`, or prime and at most `prime`.
pub(super) fn conductors(cell: &Cell, all: u64, prime: u64) -> Vec<u64> {
    cell.range.clone().filter(|&n| n >= 3 && (n <= all || (n <= prime && is_prime(n)))).collect()
}

/// The bounds for all conductors and for prime conductors that the profile needs.
pub(super) fn conductor_limits(profile: &Profile) -> (u64, u64) {
    let numbers = &profile.class_numbers;
    (numbers.max_conductor.max(profile.lambda.max_conductor), numbers.max_prime.max(numbers.max_factored))
}

/// The job for some conductors of a cell.
pub(super) fn job_for(cell: &Cell, conductors: &[u64], inputs: Vec<usize>, cost: f64) -> Job {
    Job {
        cell: cell.name.clone(),
        parameters: format!("{conductors:?}"),
        extent: conductors.len() as u64,
        inputs,
        cost,
    }
}

pub(super) fn plan(plan: &mut Plan, profile: &Profile) {
    for cell in DISCRIMINANT.cells(gold_limit(profile).max(profile.ray_class.max_discriminant)) {
        let job = Job::over(&cell, Vec::new(), 0.0);
        plan.add(&QUADRATIC_FIELDS, job, move |_| {
            Ok(FundamentalDiscriminant::with_sizes(cell.range.clone()).map(Into::into).collect())
        });
    }
    for cell in REAL_CONDUCTOR.cells(profile.schoof.max_l) {
        let job = Job::over(&cell, Vec::new(), 0.0);
        plan.add(&REAL_FIELDS, job, move |_| {
            Ok(primes_in(cell.range.start.max(3)..cell.range.end).into_iter().map(RealFieldRow::new).collect())
        });
    }
    let (all, prime) = conductor_limits(profile);
    for cell in CONDUCTOR.cells(all.max(prime)) {
        let members = conductors(&cell, all, prime);
        let cost = 2e-7 * members.iter().sum::<u64>() as f64;
        let fields = plan.add(&CYCLOTOMIC_FIELDS, job_for(&cell, &members, Vec::new(), 0.0), {
            let members = members.clone();
            move |_| Ok(members.iter().copied().map(CyclotomicField::new).collect())
        });
        let orbits = plan.add(&CHARACTER_ORBITS, job_for(&cell, &members, vec![fields], cost), |inputs| {
            let orbits = inputs
                .read(&CYCLOTOMIC_FIELDS)?
                .iter()
                .map(|field| Ok(primitive_orbits(field.conductor)?))
                .collect::<Result<Vec<_>>>()?;
            Ok(orbits.iter().flatten().map(CharacterRow::of_orbit).collect())
        });
        // Past the range of all conductors, the primes alone would add millions of rows that nothing reads.
        if cell.range.start <= all {
            plan.add(
                &CHARACTERS,
                job_for(&cell, &conductors(&cell, all, 0), vec![orbits], 5.0 * cost),
                move |inputs| {
                    let orbits = inputs.read(&CHARACTER_ORBITS)?.into_iter().filter(|row| row.conductor <= all);
                    Ok(orbits
                        .map(|row| Ok(CharacterRow::of_members(&row.orbit.parse()?)))
                        .collect::<Result<Vec<_>>>()?
                        .concat())
                },
            );
        }
    }
}
