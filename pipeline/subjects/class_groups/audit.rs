//! The certificates of h̃⁺, and the slow checks of both tables.

use super::tables::{Certificates, ClassGroups, GroupRow, RealClassNumbers};
use crate::engine::audit::Audit;
use anyhow::{Result, ensure};
use cyclotab_stages::arith::expression::split;
use cyclotab_stages::class_numbers::h_minus;
use cyclotab_stages::class_numbers::plus::verify;
use cyclotab_stages::fields::AbelianField;
use rug::Integer;

fn exponent(number: &str, p: u64) -> Result<u32> {
    Ok(number.parse::<Integer>()?.remove_factor(&p.into()).1)
}

/// Whether whole matrices give the same small primes.
fn has_small_primes(conductor: u64, h_plus: &str) -> Result<bool> {
    for (p, primes) in [(2, 40), (3, 24), (5, 16)] {
        if verify::exponent_at_most(conductor, p, primes)? != exponent(h_plus, p)? {
            return Ok(false);
        }
    }
    Ok(true)
}

fn is_consistent(row: &GroupRow) -> Result<bool> {
    let order = h_minus(&AbelianField::cyclotomic(row.conductor)?)?.candidates().remove(0).1
        * row.h_plus.parse::<Integer>()?;
    let factors: Vec<Integer> = split(&row.structure)?;
    let fits = factors.is_empty() || factors.iter().product::<Integer>() == order;
    Ok(order.to_string() == row.order && fits && has_small_primes(row.conductor, &row.h_plus)?)
}

pub(super) fn all(audit: &mut Audit) -> Result<()> {
    let certificates = audit.read::<Certificates>()?;
    let rows = audit.read::<RealClassNumbers>()?;
    audit.check("real_certificates", &certificates, |certificate| {
        if let Some(row) = rows.iter().find(|row| row.conductor == certificate.conductor) {
            ensure!(
                exponent(&row.h_plus, certificate.p)? == certificate.exponent,
                "the table has h̃⁺ = {}",
                row.h_plus
            );
        }
        Ok(verify::verify(certificate)?)
    })?;
    audit.sample::<RealClassNumbers>(
        |row| row.conductor < 400,
        |row| has_small_primes(row.conductor, &row.h_plus),
    )?;
    audit.sample::<ClassGroups>(|row| row.conductor < 400, is_consistent)
}
