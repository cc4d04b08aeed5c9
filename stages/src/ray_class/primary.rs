//! Stern's test for singular primary units (2014, section 5.1).
//!
//! With N the degree of the ray class field over K, β = α^(pᴺ−1) is ≡ 1 at every prime above p. The
//! test is the p-adic valuation of the norm of β − 1 to K, at 𝔭 and at 𝔭̄; scaled to degree p − 1,
//! both must reach p for α to be primary. Stern follows power sums through a recurrence. We take
//! the determinant of t^(pᴺ−1) − 1 modulo the polynomial of α.
//!
//! The valuations belong to this α: multiplying it by an elliptic unit can change them. Stern's α
//! generates the ray class field. Ours is fixed by the principal classes on which its character is
//! trivial, which would multiply the valuation at 𝔭 by their number; where there are such classes,
//! we test αε, an equally good root.

use super::certificate::{Certificate, small_group};
use super::completion::{Completion, PrimeAbove};
use super::siegel;
use crate::arith::elimination::elementary_divisors;
use crate::arith::numeric::{self, GUARD_BITS, Integral};
use crate::arith::{gcd, poly::Polynomials};
use crate::{Result, require};
use rug::{Complex, Float, Integer, ops::Pow};
use serde::{Deserialize, Serialize};

/// A row of the table `singular_primary`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PrimaryRow {
    /// The discriminant of K.
    pub discriminant: i64,
    /// The prime.
    pub p: u64,
    /// The index of the hit.
    pub index: u64,
    /// The degree N of the ray class field over K.
    pub degree: u64,
    /// The valuation of the norm of β − 1 at 𝔭.
    pub at_conductor: u64,
    /// The same at 𝔭̄.
    pub at_conjugate: u64,
}

/// The characteristic polynomial of α over K.
fn root_polynomial(certificate: &Certificate) -> Result<Vec<Integral>> {
    let group = small_group(certificate.discriminant, certificate.p)?;
    let d = group.d;
    let numerator = numeric::read(group.d, &certificate.root)?;
    let fixed = gcd(certificate.index, group.p() - 1) > d.roots_of_unity();
    let conjugates = |precision: u32| -> Vec<Complex> {
        let units = siegel::units(&group, group.generator(), precision);
        let surd = Float::with_val(precision, d.size()).sqrt();
        let at = |(g, unit): (usize, &Complex)| {
            let value = numerator.iter().rev().fold(Complex::new(precision), |value, [t, y]| {
                value * unit + Complex::with_val(precision, (t, surd.clone() * y))
            });
            let others = units.iter().enumerate().filter(|&(h, _)| h != g);
            let root = value
                / others.fold(Complex::with_val(precision, 2), |product, (_, other)| {
                    product * (unit.clone() - other)
                });
            if fixed { root * unit } else { root }
        };
        units.iter().enumerate().map(at).collect()
    };
    // Evaluating B at ε cancels at most the size of B and that of 1/f′(ε); rounding fails if that
    // is misjudged.
    let size = numerator.iter().flatten().map(Integer::significant_bits).max().unwrap_or(0);
    let rough = 3 * size + 8 * numerator.len() as u32 + GUARD_BITS;
    numeric::polynomial(
        d,
        &conjugates(rough + conjugates(rough).iter().map(numeric::bits).sum::<f64>() as u32),
        None,
    )
}

/// The two valuations for the root of a certificate.
pub fn valuations(certificate: &Certificate) -> Result<PrimaryRow> {
    let group = small_group(certificate.discriminant, certificate.p)?;
    let polynomial = root_polynomial(certificate)?;
    let p = group.p();
    let degree = group.order();
    let with_precision = |prime: PrimeAbove, limit: u64| -> Result<u64> {
        let completion = Completion::new(&group, prime, limit.ilog(p));
        let residues = completion.ring;
        let ring = Polynomials(residues);
        let modulus = completion.reduce(&polynomial);
        let element = ring.sub(
            ring.pow_mod(&[0, 1], &(Integer::from(p).pow(degree as u32) - 1u32), &modulus),
            &[1],
        );
        let rows = std::iter::successors(Some(element), |row| {
            Some(ring.rem(ring.mul(&[0, 1], row), &modulus))
        });
        let divisors = elementary_divisors(rows.take(degree as usize).collect(), p, residues);
        require!(
            divisors.len() as u64 == degree,
            Limit,
            "the valuation at p = {p} is past the precision {}",
            residues.get()
        );
        Ok(divisors.into_iter().map(u64::from).sum())
    };
    // Half a word is faster, and nearly always enough.
    let valuation = |prime: PrimeAbove| match with_precision(prime, 1 << 32) {
        Err(crate::Error::Limit(_)) => with_precision(prime, 1 << 62),
        outcome => outcome,
    };
    let both = crate::arith::parallel::try_map(
        &[PrimeAbove::Conductor, PrimeAbove::Conjugate],
        |&prime| valuation(prime),
    )?;
    Ok(PrimaryRow {
        discriminant: certificate.discriminant,
        p,
        index: certificate.index,
        degree,
        at_conductor: both[0],
        at_conjugate: both[1],
    })
}
