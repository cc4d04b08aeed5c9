//! The certificates of λ = 0.

use super::tables::{Cyclotomic, Quadratic};
use crate::engine::audit::Audit;
use anyhow::{Result, ensure};
use cyclotab_stages::arith::primes::totient;
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::greenberg::{Certificate, verify::verify};
use std::collections::BTreeSet;

pub(super) fn all(audit: &mut Audit) -> Result<()> {
    let mut quadratic = audit.read::<Quadratic>()?;
    quadratic.retain(|row| row.status == "proved" && row.p > 2);
    audit.check("greenberg_quadratic", &quadratic, |row| {
        let certificate: Certificate = row.certificate.parse()?;
        let own = AbelianField::real_quadratic(row.discriminant)?.orbits()[1].to_string();
        ensure!(
            certificate.character == own && certificate.p == row.p,
            "the certificate is of another field"
        );
        ensure!(
            verify(&certificate)? >= row.module_length.parse::<u32>()?,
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
    rows.retain(|row| row.status == "proved" && !totient(row.conductor).is_multiple_of(row.p));
    audit.check("every character has its certificate of λ = 0", &rows, |row| {
        let field = AbelianField::cyclotomic(row.conductor)?;
        for character in
            field.orbits().iter().filter(|character| !character.is_odd() && character.order() > 1)
        {
            let start = format!("{character}|{}|", row.p);
            ensure!(
                row.certificates.split(';').any(|text| text.starts_with(&start)),
                "{character} has none"
            );
        }
        Ok(())
    })
}
