//! Proving a hit: the p-th root α of the elliptic unit ε^x, as an element of K(ε).
//!
//! Each conjugate of α has p complex candidates, which stops Stern (2014, section 3.6) from using
//! them. But the conjugates of x span a space of small dimension k, nearly always 1, so only pᵏ
//! choices are consistent with the Galois action. The right one has an integral trace.

use super::certificate::{Certificate, exponent, small_group};
use super::group::{RayClass, RayClassGroup};
use super::{Hit, siegel};
use crate::arith::Residues;
use crate::arith::elimination::elementary_divisors;
use crate::arith::expression::split;
use crate::arith::numeric::{self, GUARD_BITS};
use crate::{Error, Result, require};
use rug::Complex;

/// The most choices of roots of unity that are tried.
const CHOICE_LIMIT: u64 = 100_000;

/// The conjugates of ε, and one p-th root of each conjugate of ε^x.
fn rough_roots(group: &RayClassGroup, x: &[i64], precision: u32) -> (Vec<Complex>, Vec<Complex>) {
    let classes = group.elements();
    let units = siegel::units(group, group.generator(), precision);
    let logs: Vec<Complex> = units.iter().map(|unit| unit.clone().ln()).collect();
    let root = |&g: &RayClass| {
        let terms = classes
            .iter()
            .zip(x)
            .map(|(&h, &e)| logs[classes.partition_point(|&a| a < group.mul(g, h))].clone() * e);
        (terms.fold(Complex::new(precision), |sum, term| sum + term) / group.p()).exp()
    };
    (units, classes.iter().map(root).collect())
}

/// Makes the certificate of a hit, and checks it.
pub fn prove(hit: &Hit) -> Result<Certificate> {
    let group = small_group(hit.discriminant, hit.p)?;
    let character = split::<u64>(&hit.character)?;
    require!(
        hit.index > 0,
        Inapplicable,
        "the hit for discriminant {} at p = {} has index 0, so it stays probable: p probably \
         divides the class \
         number of the Hilbert class field, and no certificate covers that",
        hit.discriminant,
        hit.p
    );
    require!(
        character.len() == group.class_number() && hit.index < hit.p,
        Check,
        "the character does not fit the field"
    );
    let p = hit.p;
    let field = group.field;
    let classes = group.elements();
    let x: Vec<i64> = classes.iter().map(|&g| exponent(&group, hit.index, &character, g)).collect();
    let (units, roots) = rough_roots(&group, &x, GUARD_BITS);
    let height = units.iter().map(numeric::bits).sum::<f64>()
        + roots.iter().map(numeric::bits).fold(0.0, f64::max);
    let precision = height as u32 + GUARD_BITS;
    let (units, roots) = rough_roots(&group, &x, precision);

    // Changing the branch of log ε at one class u turns the root at g by x(u/g)/p of a circle.
    let mut basis: Vec<Vec<u64>> = Vec::new();
    for c in 0..group.class_number() {
        basis.push(
            classes
                .iter()
                .map(|&g| {
                    field.signed(
                        exponent(&group, hit.index, &character, group.mul((c, 1), group.inv(g)))
                            .into(),
                    )
                })
                .collect(),
        );
        basis.truncate(elementary_divisors(basis.clone(), p, field).len());
    }
    let choices = p.saturating_pow(basis.len() as u32);
    require!(
        choices <= CHOICE_LIMIT,
        Limit,
        "the root has {choices} candidates, past the limit {CHOICE_LIMIT}"
    );
    let turns: Vec<Complex> = (0..p as u32)
        .map(|k| Complex::with_val(precision, Complex::root_of_unity(p as u32, k)))
        .collect();
    let attempt = |choice: u64| {
        let turn = |g: usize| {
            (0..).zip(&basis).map(|(j, shift)| choice / p.pow(j) % p * shift[g]).sum::<u64>() % p
        };
        let values: Vec<Complex> = roots
            .iter()
            .enumerate()
            .map(|(g, root)| root.clone() * &turns[turn(g) as usize])
            .collect();
        numeric::round(group.d, &Complex::with_val(precision, Complex::sum(values.iter())))?;
        numeric::polynomial(group.d, &units, Some(&values)).ok()
    };
    let root = (0..choices).find_map(attempt);
    let root = root.ok_or_else(|| {
        Error::Check(format!(
            "the unit for discriminant {} at p = {p} is no p-th power",
            hit.discriminant
        ))
    })?;
    let certificate = Certificate {
        discriminant: hit.discriminant,
        p,
        index: hit.index,
        character: hit.character.clone(),
        polynomial: numeric::write(&numeric::polynomial(group.d, &units, None)?),
        root: numeric::write(&root),
        status: "proved".into(),
    };
    super::verify::verify(&certificate)?;
    Ok(certificate)
}
