//! The stage `schoof`.

use super::cells::REAL_CONDUCTOR;
use super::fields::REAL_FIELDS;
use super::{Job, Plan, Stage, Table};
use crate::profile::Profile;
use anyhow::Result;
use cyclotab_stages::arith::{Prime, Status};
use cyclotab_stages::schoof::certificate::{self, Certificate};
use cyclotab_stages::schoof::{Eigenspace, HPlusRow, RealField, total_order};
use rayon::prelude::*;

pub const MODULES: Table<Eigenspace> = Table::new("schoof_modules", Stage::Schoof);
pub const CERTIFICATES: Table<Certificate> = Table::new("schoof_certificates", Stage::Schoof);
pub const H_PLUS: Table<HPlusRow> = Table::new("h_plus", Stage::Schoof);

fn field(l: u64) -> Result<RealField> {
    Ok(RealField::new(Prime::new(l)?)?)
}

pub(super) fn plan(plan: &mut Plan, profile: &Profile) {
    let (max_order, prove) = (profile.schoof.max_order, profile.schoof.prove);
    for cell in REAL_CONDUCTOR.cells(profile.schoof.max_l) {
        let fields = plan.at(&REAL_FIELDS, [cell.name.clone()]);
        let cost = cell.primes() * max_order as f64 * (2e-7 + 2e-11 * cell.middle());
        let modules =
            plan.add(&MODULES, Job::over(&cell, fields.clone(), cost).and(max_order, max_order), move |inputs| {
                let spaces =
                    inputs.read(&REAL_FIELDS)?.into_par_iter().map(|row| Ok(field(row.l)?.eigenspaces(max_order)?));
                Ok(spaces.collect::<Result<Vec<_>>>()?.concat())
            });
        let mut inputs = [fields, vec![modules]].concat();
        if prove {
            let job = Job::over(&cell, vec![modules], 1e-6 * cell.primes() * cell.middle()).and(max_order, max_order);
            inputs.push(plan.add(&CERTIFICATES, job, |inputs| {
                inputs
                    .read(&MODULES)?
                    .par_iter()
                    .map(|space| Ok(certificate::prove(&field(space.l)?, space)?))
                    .collect()
            }));
        }
        plan.add(
            &H_PLUS,
            Job::over(&cell, inputs, 0.0).and(max_order, 2 * max_order + u64::from(prove)),
            move |inputs| {
                let (spaces, certificates) = (inputs.read(&MODULES)?, inputs.read(&CERTIFICATES)?);
                let row = |l: u64| {
                    let mut own = spaces.iter().filter(|space| space.l == l);
                    let h_plus = total_order(own.clone()).to_string();
                    let proved = own.all(|space| certificates.iter().any(|certificate| certificate.is_for(space)));
                    HPlusRow {
                        l,
                        h_plus,
                        max_order,
                        status: if proved { Status::Proved } else { Status::Probable }.to_string(),
                    }
                };
                Ok(inputs.read(&REAL_FIELDS)?.iter().map(|field| row(field.l)).collect())
            },
        );
    }
}
