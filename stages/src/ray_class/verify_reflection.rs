//! Checking the proof that a reflected part is cyclic.
//!
//! The units come from the product formula, as in `verify`. The trace is taken by another route
//! than its maker's: the traces of δ·εᵐ over χ are rounded one by one, and a power of ε is a
//! combination of the εᵐ. That no other component is a p-th power has no certificate, so the search
//! is run again.

use super::CmField;
use super::certificate::small_group;
use super::completion::Completion;
use super::enclosures::{self, units};
use super::group::RayClassGroup;
use super::reflection::{DIGITS, LAST_POWER, Reflection, lifted_character, logarithm_exponent};
use crate::arith::interval::Ball;
use crate::arith::numeric::{self, GUARD_BITS, Integral};
use crate::arith::{Residues, poly::Polynomials};
use crate::{Error, Result, require};

/// For each m below the degree, Σ χ(h)·Tr(δ·hεᵐ).
fn moments(
    group: &RayClassGroup,
    chi: &[u64],
    units: &[Ball],
    power: u32,
) -> Result<Vec<Integral>> {
    let classes = group.elements();
    let precision = units[0].precision();
    let raised = |unit: &Ball| (1..power).fold(unit.clone(), |product, _| &product * unit);
    let deltas: Vec<Ball> = units.iter().map(raised).collect();
    let inverses: Vec<_> = classes.iter().map(|&h| group.inv(h)).collect();
    let mut terms = Vec::new();
    for &k in &classes {
        let mut weight = Ball::rational(0, precision);
        for (&inverse, &value) in inverses.iter().zip(chi) {
            let quotient = group.mul(k, inverse);
            let delta = &deltas[classes.partition_point(|&g| g < quotient)];
            weight = &weight + &(delta * &Ball::rational(value, precision));
        }
        terms.push(weight);
    }
    let mut moments = Vec::new();
    for _ in &classes {
        let sum = terms.iter().fold(Ball::rational(0, precision), |sum, term| &sum + term);
        moments.push(enclosures::integer(group.d, &sum)?);
        for (term, unit) in terms.iter_mut().zip(units) {
            *term = &*term * unit;
        }
    }
    Ok(moments)
}

/// Passes only if p² does not divide h(K_𝔭) and the reflected part is cyclic. That p does divide it
/// is what the certificate of the root proves.
///
/// # Errors
/// [`Error::Check`], naming the step that failed.
pub fn verify(proof: &Reflection) -> Result<()> {
    let as_check = |error: Error| Error::Check(error.to_string());
    let group = small_group(proof.discriminant, proof.p).map_err(as_check)?;
    let p = group.p();
    let field = CmField::new(group.d)?;
    require!(field.rank_bound(&group)? == 1, Check, "the search leaves more than one component");
    let hit = &field.search(&group)?[0];
    let character = crate::arith::expression::join(&proof.character);
    require!(
        hit.index > 0 && hit.index == proof.index && hit.character == character,
        Check,
        "the character is not that of the hit"
    );
    require!((1..=LAST_POWER).contains(&proof.power), Check, "the power is out of range");
    let chi = lifted_character(&group, proof.index, &proof.character).map_err(as_check)?;

    let largest = units(&group, GUARD_BITS)
        .iter()
        .map(|unit| numeric::bits(&unit.centre))
        .fold(0.0, f64::max);
    let height = (group.order() as f64 + f64::from(proof.power)) * largest;
    let units = units(&group, height as u32 + GUARD_BITS);
    let completion = Completion::new(&group, proof.prime, DIGITS);
    let ring = completion.ring;
    let minimal = completion.reduce(&enclosures::polynomial(group.d, &units, None)?);
    let moments = completion.reduce(&moments(&group, &chi, &units, proof.power)?);

    let exponent = logarithm_exponent(&group, proof.prime);
    let near_one = Polynomials(ring).pow_mod(&[0, 1], &exponent, &minimal);
    let mut trace = moments[0];
    for (&coefficient, &moment) in near_one.iter().zip(&moments) {
        trace = ring.sub(trace, ring.mul(coefficient, moment));
    }
    require!(trace != 0, Check, "the trace is divisible by p³");
    require!(
        proof.trace < p && trace == proof.trace * p.pow(4),
        Check,
        "the trace is not the stated one"
    );
    Ok(())
}
