//! One eigenspace of the units modulo the circular units, as it is stored.

use crate::Result;
use crate::arith::expression::split;
use serde::{Deserialize, Serialize};

/// A non-zero eigenspace B_φ of the units modulo the cyclotomic units, and a row of the table
/// `schoof_modules`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Eigenspace {
    /// The conductor.
    pub l: u64,
    /// The characteristic.
    pub p: u64,
    /// The order q of the simple factor.
    pub order: u64,
    /// The degree d of the simple factor.
    pub degree: u64,
    /// The coefficients of φ modulo p, constant term first.
    pub factor: String,
    /// The order of the p-part of the Galois group.
    pub p_part: u64,
    /// The multiplicity: B_φ has order q^length.
    pub length: u32,
    /// The multiplicity gained at the degrees d, dp, dp², ….
    pub layers: String,
    /// The canonical generators of I, with W[T]/I the dual of B_φ.
    pub ideal: String,
    /// Whether B_φ is isomorphic to its dual.
    pub self_dual: bool,
    /// For each subgroup H of the p-part but the trivial one, `|H|: Ĥ⁰ / Ĥ¹`, with the orders of
    /// the cyclic factors.
    pub cohomology: String,
    /// Auxiliary primes whose relations generate I.
    pub witnesses: String,
    /// `upper_bound` from steps 1 and 2, or `proved` with a certificate.
    pub status: String,
}

impl Eigenspace {
    /// The dual of B_φ as a quotient, such as `Z_3[T]/(T + 3, 9)`. W is Z_p[z], where z is a root
    /// of unity of order d.
    pub fn presentation(&self) -> String {
        if self.order == self.p {
            format!("Z_{}[T]/{}", self.p, self.ideal)
        } else {
            format!("W[T]/{}", self.ideal)
        }
    }

    /// The terms (order, exponent, degree) of Schoof's Main Table.
    pub fn terms(&self) -> Result<Vec<(u64, u32, u64)>> {
        Ok((0..)
            .zip(split(&self.layers)?)
            .map(|(i, s)| (self.order, s, self.degree * self.p.pow(i)))
            .collect())
    }
}
