//! The certificates of λ = 0.

use super::tables::{Cyclotomic, Quadratic};
use crate::engine::audit::Audit;
use crate::subjects::common::Standing;
use anyhow::{Result, ensure};
use cyclotab_stages::arith::{Prime, Status};
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::greenberg::verify::{least_nu, verify};
use cyclotab_stages::greenberg::{self, DEFAULT_EFFORT, characters};
use std::collections::BTreeSet;

pub(super) fn all(audit: &mut Audit) -> Result<()> {
    let mut quadratic = audit.read::<Quadratic>()?;
    // The tower of Q(√2) at 2 is that of Q, and needs no certificate.
    quadratic.retain(|row| row.status == Standing::Proved && (row.discriminant, row.p) != (8, 2));
    audit.check::<Quadratic, _>("greenberg_quadratic", &quadratic, |row| {
        let module_length = if row.p == 2 { None } else { Some(row.module_length.parse()?) };
        Ok(greenberg::check_quadratic(row.discriminant, row.p, &row.certificate, module_length)?)
    })?;
    quadratic.retain(|row| row.nu_status == Standing::Proved && row.p > 2);
    audit.check::<Quadratic, _>("a proved ν has its lower bound", &quadratic, |row| {
        let nu: u32 = row.nu.parse()?;
        let least = least_nu(row.discriminant, row.p)?;
        ensure!(nu >= least, "ν is at least {least}");
        if nu > least {
            let by_roots =
                greenberg::quadratic(row.discriminant, Prime::new(row.p)?, DEFAULT_EFFORT, true)?;
            ensure!(by_roots.nu == Some((nu, Status::Proved)), "only ν ≥ {least} is proved");
        }
        Ok(())
    })?;
    audit.cannot_check::<Quadratic>("that a probable ν is not too large", |row| {
        row.nu_status == Standing::Probable
    })?;

    let mut rows = audit.read::<Cyclotomic>()?;
    let distinct: BTreeSet<&str> =
        rows.iter().flat_map(|row| row.certificates.split_terminator(';')).collect();
    audit.check::<Cyclotomic, _>("greenberg_cyclotomic", &Vec::from_iter(distinct), |text| {
        Ok(verify(&text.parse()?).map(drop)?)
    })?;
    rows.retain(|row| row.status == Standing::Proved);
    audit.check::<Cyclotomic, _>("every character has its certificate of λ = 0", &rows, |row| {
        for character in characters(&AbelianField::cyclotomic(row.conductor)?, row.p) {
            let start = format!("{character}|{}|", row.p);
            ensure!(
                row.certificates.split(';').any(|text| text.starts_with(&start)),
                "{character} has none"
            );
        }
        Ok(())
    })
}
