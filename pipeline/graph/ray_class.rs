//! The stages `ray-class` and `certificates`.

use super::cells::{Cell, DISCRIMINANT, RAY_PRIME};
use super::fields::QUADRATIC_FIELDS;
use super::{Inputs, Job, Plan, Stage, Table};
use crate::profile::Profile;
use anyhow::Result;
use cyclotab_stages::Error;
use cyclotab_stages::arith::{Form, FundamentalDiscriminant, Prime, primes::primes_in};
use cyclotab_stages::ray_class::certificate::{self, Certificate};
use cyclotab_stages::ray_class::primary::{self, PrimaryRow};
use cyclotab_stages::ray_class::{CmField, GroupRow, Hit};
use rayon::prelude::*;

pub const GROUPS: Table<GroupRow> = Table::new("ray_class_groups", Stage::RayClass);
pub const HITS: Table<Hit> = Table::new("highly_irregular", Stage::RayClass);
pub const CERTIFICATES: Table<Certificate> = Table::new("ray_class_certificates", Stage::Certificates);
pub const PRIMARY: Table<PrimaryRow> = Table::new("singular_primary", Stage::Certificates);

fn groups(inputs: &Inputs, h: u64, max_discriminant: u64, primes: &Cell) -> Result<Vec<GroupRow>> {
    let mut rows = Vec::new();
    for row in inputs.read(&QUADRATIC_FIELDS)?.iter().filter(|row| row.discriminant.unsigned_abs() <= max_discriminant)
    {
        let d = FundamentalDiscriminant::new(row.discriminant)?;
        if Form::all_reduced(d).len() as u64 == h {
            let (field, candidates) = (CmField::new(d)?, primes_in(primes.range.start.max(5)..primes.range.end));
            for p in candidates.into_iter().filter(|p| d.kronecker(p.get()) == 1 && !h.is_multiple_of(p.get())) {
                rows.push(GroupRow::from(&field.group(p)?));
            }
        }
    }
    Ok(rows)
}

fn search(inputs: &Inputs) -> Result<Vec<Hit>> {
    let of_field = |rows: &[GroupRow]| -> Result<Vec<Vec<Hit>>> {
        let field = CmField::new(FundamentalDiscriminant::new(rows[0].discriminant)?)?;
        rows.par_iter().map(|row| Ok(field.search(&field.group(Prime::new(row.p)?)?)?)).collect()
    };
    let hits = inputs
        .read(&GROUPS)?
        .par_chunk_by(|a, b| a.discriminant == b.discriminant)
        .map(of_field)
        .collect::<Result<Vec<_>>>()?;
    Ok(hits.concat().concat())
}

/// The results that are within the limits. The others get no row, and so stay `probable`.
fn within_limits<T: Send>(results: impl ParallelIterator<Item = Result<T, Error>>) -> Result<Vec<T>> {
    Ok(results.filter(|result| !matches!(result, Err(Error::Limit(_)))).collect::<Result<_, _>>()?)
}

pub(super) fn plan(plan: &mut Plan, profile: &Profile) {
    let limit = profile.ray_class.max_discriminant;
    let fields = plan.at(&QUADRATIC_FIELDS, DISCRIMINANT.cells(limit).map(|cell| cell.name));
    for h in
        profile.ray_class.searches.iter().map(|search| search.class_number).collect::<std::collections::BTreeSet<_>>()
    {
        for primes in RAY_PRIME.cells(profile.search_reach(h)) {
            let job = |inputs: Vec<usize>, cost: f64| {
                Job { cell: format!("h{h:03}"), parameters: limit.to_string(), extent: limit, inputs, cost }.by(&primes)
            };
            let cell = primes.clone();
            let groups = plan.add(&GROUPS, job(fields.clone(), 0.01), move |inputs| groups(inputs, h, limit, &cell));
            let hits = plan.add(
                &HITS,
                job(vec![groups], 8.0 * primes.primes() * h as f64 * (3e-4 + 3e-7 * primes.middle())),
                search,
            );
            if profile.ray_class.prove && h * primes.range.start <= 6 * certificate::DEGREE_LIMIT {
                let cost = (primes.middle().min(500.0) / 100.0).powi(3);
                let certificates = plan.add(&CERTIFICATES, job(vec![hits], cost), |inputs| {
                    within_limits(inputs.read(&HITS)?.par_iter().map(certificate::prove))
                });
                plan.add(&PRIMARY, job(vec![certificates], cost / 4.0), |inputs| {
                    within_limits(inputs.read(&CERTIFICATES)?.par_iter().map(primary::valuations))
                });
            }
        }
    }
}
