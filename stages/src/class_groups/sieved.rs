//! The class group of a quadratic field from the sieve, once the verifier has accepted it.

use super::certificate::QuadraticCertificate;
use super::sieve::{LEAST_SIZE, Search};
use super::verify;
use crate::arith::interval::Interval;
use crate::fields::large_quadratic::ramified_primes;
use crate::{Error, Result};
use rug::Integer;

/// A proposal is wrong if its errors cancel in the class number formula, which happens to about one in a hundred.
const MOST_PROPOSALS: usize = 8;
/// From these sizes on, the sieve is quicker than `relations`.
const QUICKEST_IMAGINARY: f64 = 1e11;
const QUICKEST_REAL: f64 = 1e12;
/// The work is about a constant, and a multiple of L(D) = exp(√(log D · log log D)). These are fitted to runs.
const LEAST_COST: f64 = 1e6;
const COST_OF_L: f64 = 0.03;

pub fn reaches(discriminant: &Integer) -> bool {
    *discriminant.as_abs() >= LEAST_SIZE
}

pub fn is_quickest(discriminant: &Integer) -> bool {
    *discriminant > QUICKEST_REAL || *discriminant < -QUICKEST_IMAGINARY
}

/// About the work for a field that the sieve reaches.
pub fn cost(discriminant: &Integer) -> f64 {
    let logarithm = Interval::ln_of_integer(&discriminant.as_abs());
    LEAST_COST + COST_OF_L * (logarithm * logarithm.ln()).sqrt().exp().low
}

/// A certificate that has been checked. The discriminant is refused unless it is fundamental.
pub fn certificate(discriminant: &Integer) -> Result<QuadraticCertificate> {
    let primes = ramified_primes(discriminant)?;
    let mut search = Search::new(discriminant, &primes);
    let mut checked = || {
        let certificate = search.propose()?;
        verify::quadratic::check(discriminant, &certificate)?;
        Ok(certificate)
    };
    for _ in 1..MOST_PROPOSALS {
        match checked() {
            Err(Error::Check(_)) => {}
            other => return other,
        }
    }
    checked()
}
