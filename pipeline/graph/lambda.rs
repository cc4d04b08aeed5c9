//! The stage `lambda`.

use super::cells::{CONDUCTOR, Cell, DISCRIMINANT, IRREGULAR, LAMBDA_PRIME};
use super::class_numbers::{CLASS_NUMBERS, NORMS, cells_of_divisors};
use super::fields::{self, conductors};
use super::{Inputs, Job, Plan, Stage, Table};
use crate::profile::Profile;
use anyhow::Result;
use cyclotab_stages::arith::primes::{divisors, prime_divisors, primes_in};
use cyclotab_stages::arith::{FundamentalDiscriminant, Prime};
use cyclotab_stages::characters::PrimitiveCharacter;
use cyclotab_stages::class_numbers::ClassNumberRow;
use cyclotab_stages::lambda::{CharacterLambda, CyclotomicLambda, IrregularPrime, QuadraticLambda, Tower, quadratic};
use rayon::prelude::*;
use std::collections::HashMap;

pub const BY_CHARACTER: Table<CharacterLambda> = Table::new("lambda_characters", Stage::Lambda);
pub const CYCLOTOMIC: Table<CyclotomicLambda> = Table::new("lambda_cyclotomic", Stage::Lambda);
pub const QUADRATIC: Table<QuadraticLambda> = Table::new("lambda_quadratic", Stage::Lambda);
pub const IRREGULAR_PRIMES: Table<IrregularPrime> = Table::new("irregular_primes", Stage::Lambda);

fn odd_primes(cell: &Cell) -> Vec<Prime> {
    primes_in(cell.range.start.max(3)..cell.range.end)
}

/// λ of the odd characters of the first kind with conductor in one cell.
fn by_character(inputs: &Inputs, conductors: &Cell, primes: &Cell) -> Result<Vec<CharacterLambda>> {
    let norms = inputs.read(&NORMS)?.into_iter().filter(|row| conductors.range.contains(&row.conductor));
    let orbits = norms
        .map(|row| Ok((row.orbit.parse()?, row.norm.parse()?, row.orbit)))
        .collect::<Result<Vec<(PrimitiveCharacter, _, _)>>>()?;
    let at = |p: Prime| {
        let (mut tower, mut rows) = (Tower::new(p)?, Vec::new());
        for (character, norm, label) in orbits.iter().filter(|(c, ..)| !c.conductor().is_multiple_of(p.get().pow(2))) {
            rows.extend(tower.spectrum(character, 0, Some(norm))?.choices().into_iter().map(|choice| {
                CharacterLambda {
                    character: label.clone(),
                    conductor: character.conductor(),
                    p: p.get(),
                    lambda: choice.lambda,
                    prime: choice.prime,
                    characters: choice.characters,
                }
            }));
        }
        Ok(rows)
    };
    Ok(odd_primes(primes).into_par_iter().map(at).collect::<Result<Vec<_>>>()?.concat())
}

fn cyclotomic(inputs: &Inputs, conductors: &[u64], primes: &Cell) -> Result<Vec<CyclotomicLambda>> {
    let mut totals: HashMap<(u64, u64), u64> = HashMap::new();
    for &shard in &inputs.shards {
        for row in (Inputs { store: inputs.store, shards: vec![shard] }).read(&BY_CHARACTER)? {
            *totals.entry((row.conductor, row.p)).or_default() += row.lambda * row.characters;
        }
    }
    let (primes, totals) = (odd_primes(primes), &totals);
    let rows = |&conductor: &u64| {
        let divisors = divisors(conductor);
        primes.iter().map(move |p| CyclotomicLambda {
            conductor,
            p: p.get(),
            lambda_minus: divisors.iter().filter_map(|&f| totals.get(&(f, p.get()))).sum(),
        })
    };
    Ok(conductors.iter().flat_map(rows).collect())
}

/// λ by the L-function at every prime up to `limit`, and at the larger ones that divide h.
fn of_quadratic_field(field: &ClassNumberRow, limit: u64) -> Result<Vec<QuadraticLambda>> {
    let d = FundamentalDiscriminant::new(field.discriminant)?;
    let larger = prime_divisors(field.h).into_iter().filter(|&p| p > limit).flat_map(Prime::new);
    let row = |p: Prime| Ok(QuadraticLambda { discriminant: d.get(), p: p.get(), lambda: quadratic::lambda(d, p)? });
    primes_in(2..limit + 1).into_iter().chain(larger).map(row).collect()
}

pub(super) fn plan(plan: &mut Plan, profile: &Profile) {
    for primes in LAMBDA_PRIME.cells(profile.lambda.max_p) {
        for cell in CONDUCTOR.cells(profile.lambda.max_conductor) {
            let cost = cell.len() as f64 * primes.primes() * (2e-5 + 1e-7 * cell.middle());
            let job = Job::over(&cell, plan.at(&NORMS, [cell.name.clone()]), cost).by(&primes);
            let (members, own, same) = (conductors(&cell, u64::MAX, 0), (cell.clone(), primes.clone()), primes.clone());
            plan.add(&BY_CHARACTER, job, move |inputs| by_character(inputs, &own.0, &own.1));
            let inputs = plan
                .at(&BY_CHARACTER, cells_of_divisors(&members).iter().map(|name| format!("{name}_{}", primes.name)));
            let cost = 0.05 * inputs.len() as f64;
            plan.add(&CYCLOTOMIC, Job::over(&cell, inputs, cost).by(&primes), move |inputs| {
                cyclotomic(inputs, &members, &same)
            });
        }
    }
    let limit = profile.lambda.max_quadratic_p;
    for cell in DISCRIMINANT.cells(fields::gold_limit(profile)) {
        let cost = 1e-9 * cell.len() as f64 * limit as f64 * (cell.middle() + limit as f64);
        let job = Job::over(&cell, plan.at(&CLASS_NUMBERS, [cell.name.clone()]), cost).and(limit, limit);
        plan.add(&QUADRATIC, job, move |inputs| {
            Ok(inputs
                .read(&CLASS_NUMBERS)?
                .par_iter()
                .map(|field| of_quadratic_field(field, limit))
                .collect::<Result<Vec<_>>>()?
                .concat())
        });
    }
    for cell in IRREGULAR.cells(profile.lambda.max_irregular) {
        plan.add(&IRREGULAR_PRIMES, Job::over(&cell, Vec::new(), 2e-7 * cell.primes() * cell.middle()), move |_| {
            let rows = odd_primes(&cell).into_par_iter().map(IrregularPrime::new).collect::<Result<Vec<_>, _>>()?;
            Ok(rows.into_iter().filter(|row| row.index > 0).collect())
        });
    }
}
