//! The class group and the regulator of a large quadratic field, from the relations of a sieve.
//!
//! The relations are filtered to a dense core (`matrix`). A few solutions of equations with that core give all
//! the characters of the group of divisors, and with them the regulator (`characters`). Those give independent
//! generators, and the logarithms of the primes (`basis`). The Euler product tells when there are enough
//! relations. None of this is a proof: it only proposes a certificate, and the verifier decides.

mod basis;
mod characters;
mod matrix;
#[cfg(test)]
mod tests;

use super::certificate::{Long, QuadraticCertificate, offset_bits};
use crate::arith::ideals::{QuadraticRing, kronecker};
use crate::arith::interval::Interval;
use crate::arith::primes::primes_in;
use crate::arith::quadratic_sieve::QuadraticSieve;
use crate::arith::sparse::Square;
use crate::{Error, Result};
use basis::Basis;
use characters::Solutions;
use matrix::Matrix;
use rug::Integer;

/// The sieve has too few polynomials for a smaller discriminant.
pub const LEAST_SIZE: u64 = 1 << 30;
/// The relations beyond one for each prime, at first. Each halves the chance that they leave too large a group.
const SPARE_RELATIONS: usize = 24;
/// The core must have at least this many rows more than columns.
const LEAST_EXCESS: usize = 12;
/// Each further attempt adds this share of the relations.
const GROWTH_PARTS: usize = 12;
const MOST_ATTEMPTS: usize = 20;
/// The solutions beyond the 2-rank that are taken at first, and at most. A large odd rank needs more.
const FIRST_SOLUTIONS: usize = 2;
const MOST_SOLUTIONS: usize = 24;
/// The Euler product up to here is within a few percent of L(1, χ), and a wrong group is off by a factor of 2.
const EULER_END: u64 = 1 << 12;
const TOLERANCE: f64 = 1.4;

/// About h, or hR for a real field.
fn estimate(discriminant: &Integer) -> f64 {
    crate::budget::spend(15 * EULER_END);
    let factor = |p: u64| p as f64 / (p as f64 - f64::from(kronecker(discriminant, p)));
    let value: f64 = primes_in(2..EULER_END).iter().map(|p| factor(p.get())).product();
    let scale = if *discriminant > 0 { 2.0 } else { Interval::PI.low };
    value * discriminant.to_f64().abs().sqrt() / scale
}

/// The search for one field.
pub struct Search<'a> {
    ring: QuadraticRing,
    /// The prime factors of the discriminant.
    primes: &'a [Integer],
    estimate: f64,
    sieve: QuadraticSieve,
    attempts: usize,
}

impl<'a> Search<'a> {
    pub fn new(discriminant: &Integer, primes: &'a [Integer]) -> Self {
        Self {
            ring: QuadraticRing::new(discriminant),
            primes,
            estimate: estimate(discriminant),
            sieve: QuadraticSieve::new(discriminant),
            attempts: 0,
        }
    }

    /// A basis of the group that the relations leave, if that has the size that the Euler product asks for.
    fn basis(&self, matrix: &Matrix) -> Option<Basis> {
        let width = matrix.core_columns.len();
        let rows = matrix.filtered.core_rows();
        if rows.len() < width + LEAST_EXCESS {
            return None;
        }
        let dense = |&row: &usize| matrix.filtered.dense_row(row, &matrix.core_columns);
        let core: Vec<Vec<i32>> = rows.iter().map(dense).collect();
        let square = Square::among(&core, width, self.attempts)?;
        let mut solutions = Solutions::new(&square, &core, self.attempts as u64);
        let two_rank = self.primes.len() - 1;
        for count in 1..=two_rank + MOST_SOLUTIONS {
            solutions.add_one();
            if count < two_rank + FIRST_SOLUTIONS {
                continue;
            }
            if self.ring.is_real() && !solutions.has_circle() {
                let bits = solutions.bits_for_distances(offset_bits(&self.ring.discriminant));
                solutions.add_circle(matrix.distances(&rows, bits), bits)?;
            }
            let basis = Basis::new(solutions.characters());
            let ratio = basis.volume() / self.estimate;
            if ratio > 1.0 / TOLERANCE {
                return (ratio < TOLERANCE).then_some(basis);
            }
        }
        None
    }

    /// A certificate that is very likely right. Each call sieves further than the last.
    pub fn propose(&mut self) -> Result<QuadraticCertificate> {
        while self.attempts < MOST_ATTEMPTS {
            let count = self.sieve.count();
            let first = self.sieve.primes().len() + SPARE_RELATIONS;
            self.sieve.collect(first.max(count + count / GROWTH_PARTS + LEAST_EXCESS))?;
            self.attempts += 1;
            let matrix = Matrix::new(&self.ring, &self.sieve);
            if let Some(basis) = self.basis(&matrix) {
                return Ok(QuadraticCertificate {
                    primes: self.primes.iter().cloned().map(Long).collect(),
                    generators: basis.generators(&matrix),
                    regulator: basis.regulator(&matrix).map(Long),
                    logarithms: basis.logarithms(&matrix),
                });
            }
        }
        Err(Error::Inapplicable("the relations of the sieve do not give the class group".into()))
    }
}
