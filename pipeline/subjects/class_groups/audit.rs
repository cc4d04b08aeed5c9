//! The certificates of h̃⁺ and of the structures, and the slow checks of both tables.

use super::tables::{Certificates, ClassGroups, GroupRow, RealClassNumbers, StructureCertificates};
use crate::engine::{Table, audit::Audit};
use anyhow::{Result, ensure};
use cyclotab_stages::Hypotheses;
use cyclotab_stages::arith::expression::split;
use cyclotab_stages::arith::{Prime, groups::Partition, primes::primes_in};
use cyclotab_stages::class_groups::verify::{check_structure, classes_seen};
use cyclotab_stages::class_numbers::h_minus;
use cyclotab_stages::class_numbers::plus::verify;
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::if_reached;
use rug::{Integer, integer::IsPrime, ops::Pow};
use std::collections::BTreeSet;

/// The check by Jacobi sums takes seconds from this conductor on. Past this prime it is not tried.
const JACOBI_CONDUCTOR_END: u64 = 300;
const JACOBI_PRIME_END: u64 = 1 << 16;

/// From 24 on, GMP applies the test of Baillie, Pomerance, Selfridge and Wagstaff.
const PRIMALITY_ROUNDS: u32 = 24;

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

/// At each prime whose square divides the order, Jacobi sums must see no class that the structure has
/// not. At an odd prime that does not divide h̃⁺, they must see them all.
fn has_structure(row: &GroupRow) -> Result<()> {
    let factors: Vec<Integer> = split(&row.structure)?;
    for p in primes_in(2..JACOBI_PRIME_END).into_iter().map(Prime::get) {
        let claimed = Partition::of_orders(&factors, p);
        if claimed.length() < 2 {
            continue;
        }
        let Some(seen) = if_reached(classes_seen(row.conductor, p, claimed.length()))? else {
            continue;
        };
        let sees_all = p > 2 && exponent(&row.h_plus, p)? == 0;
        let fits = if sees_all { seen == claimed } else { seen.union(&claimed) == claimed };
        ensure!(fits, "Jacobi sums give the exponents {:?} at p = {p}", seen.exponents());
    }
    Ok(())
}

/// That the column `factors` is a factorization of the order into coprime powers, and that the structure
/// has that order. It is then cyclic wherever the exponent is 1.
fn follows_from_factors(row: &GroupRow) -> Result<()> {
    let mut product = Integer::from(1);
    for (number, exponent) in row.powers()? {
        let is_prime = number == 1 || number.is_probably_prime(PRIMALITY_ROUNDS) != IsPrime::No;
        let is_assumed = row.status.assumes(Hypotheses::SQUAREFREE_COFACTOR);
        ensure!(is_prime || is_assumed, "{number} is not prime");
        ensure!(product.clone().gcd(&number) == 1, "{number} is not prime to the other factors");
        product *= number.pow(exponent);
    }
    ensure!(product.to_string() == row.order, "the factors do not multiply to the order");
    let cyclic: Vec<Integer> = split(&row.structure)?;
    ensure!(cyclic.iter().product::<Integer>() == product, "the structure has another order");
    ensure!(
        cyclic.windows(2).all(|pair| pair[0].is_divisible(&pair[1])),
        "these are no invariant factors"
    );
    Ok(())
}

/// Each certificate holds, and proves the p-part of its row.
fn structures(audit: &mut Audit) -> Result<()> {
    let mut groups = audit.read::<ClassGroups>()?;
    groups.retain(|row| !row.structure.is_empty());
    audit.check::<ClassGroups, _>("factors of the class numbers", &groups, follows_from_factors)?;
    let certificates = audit.read::<StructureCertificates>()?;
    audit.check::<StructureCertificates, _>(
        StructureCertificates::NAME,
        &certificates,
        |stored| {
            let certificate = stored.certificate()?;
            check_structure(&AbelianField::cyclotomic(stored.conductor)?, &certificate)?;
            let proved = certificate.group();
            ensure!(proved.exponents() == stored.exponents, "the blocks have other exponents");
            if let Some(row) = groups.iter().find(|row| row.conductor == stored.conductor) {
                let factors: Vec<Integer> = split(&row.structure)?;
                let structure = &row.structure;
                ensure!(
                    Partition::of_orders(&factors, stored.p) == proved,
                    "the table has the group {structure}"
                );
            }
            Ok(())
        },
    )?;
    let certified = BTreeSet::from_iter(certificates.iter().map(|row| (row.conductor, row.p)));
    audit.cannot_check::<ClassGroups>("the structure has no certificate at some prime", |row| {
        let primes = row.square_primes().unwrap_or_default();
        primes.iter().any(|p| !certified.contains(&(row.conductor, p.get())))
    })
}

pub(super) fn all(audit: &mut Audit) -> Result<()> {
    let certificates = audit.read::<Certificates>()?;
    let rows = audit.read::<RealClassNumbers>()?;
    audit.check::<Certificates, _>("real_certificates", &certificates, |certificate| {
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
    audit.cannot_check::<RealClassNumbers>(
        "that no factor below max_order is missed has no certificate",
        |_| true,
    )?;
    audit.sample::<ClassGroups>(|row| row.conductor < 400, is_consistent)?;
    let is_reached =
        |row: &GroupRow| row.conductor < JACOBI_CONDUCTOR_END && !row.structure.is_empty();
    audit.check_sample::<ClassGroups>(
        "structures by Jacobi sums",
        |row| is_reached(row) && row.order != "1",
        has_structure,
    )?;
    structures(audit)
}
