//! The certificates of λ = 0.

use super::tables::{Cyclotomic, Quadratic};
use crate::engine::audit::Audit;
use crate::subjects::common::Standing;
use anyhow::{Result, ensure};
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::greenberg::{Certificate, characters, verify::verify};
use std::collections::BTreeSet;

pub(super) fn all(audit: &mut Audit) -> Result<()> {
    let mut quadratic = audit.read::<Quadratic>()?;
    // The tower of Q(√2) at 2 is that of Q, and needs no certificate.
    quadratic.retain(|row| row.status == Standing::Proved && (row.discriminant, row.p) != (8, 2));
    audit.check("greenberg_quadratic", &quadratic, |row| {
        let certificate: Certificate = row.certificate.parse()?;
        let of_field = characters(&AbelianField::real_quadratic(row.discriminant)?, row.p);
        ensure!(
            certificate.character == of_field[0].to_string() && certificate.p == row.p,
            "the certificate is of another field"
        );
        let bound = verify(&certificate)?;
        ensure!(
            row.p == 2 || bound >= row.module_length.parse::<u32>()?,
            "the module is smaller than the row says"
        );
        Ok(())
    })?;

    let mut rows = audit.read::<Cyclotomic>()?;
    let distinct: BTreeSet<&str> =
        rows.iter().flat_map(|row| row.certificates.split_terminator(';')).collect();
    audit.check("greenberg_cyclotomic", &Vec::from_iter(distinct), |text| {
        Ok(verify(&text.parse()?).map(drop)?)
    })?;
    rows.retain(|row| row.status == Standing::Proved);
    audit.check("every character has its certificate of λ = 0", &rows, |row| {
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
