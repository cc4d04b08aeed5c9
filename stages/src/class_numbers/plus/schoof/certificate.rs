//! The proof of an eigenspace, which is all that its maker and its verifier share.

use super::Eigenspace;
use serde::{Deserialize, Serialize};

/// The proof of an eigenspace, and a row of the table `schoof_certificates`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Certificate {
    /// The conductor.
    pub l: u64,
    /// The characteristic.
    pub p: u64,
    /// The degree of the simple factor.
    pub degree: u64,
    /// The coefficients of φ.
    pub factor: String,
    /// The multiplicities claimed at the degrees d, dp, ….
    pub layers: String,
    /// The ideal claimed.
    pub ideal: String,
    /// Primes ≡ 1 mod lcm(l, 2pM) whose relations prove the upper bound.
    pub witnesses: String,
    /// M, the exponent of the eigenspace.
    pub power: u64,
    /// Lists x₀ … x_(D−1), separated by `;`. Each gives the unit Π Xᵏ(η)^xₖ of the subfield of
    /// degree D.
    pub exponents: String,
    /// For each list, the coordinates in the Gaussian periods of an M-th root of ± that unit.
    pub roots: String,
    /// `proved`.
    pub status: String,
}

impl Certificate {
    /// Whether this is the certificate of that eigenspace.
    pub fn is_for(&self, space: &Eigenspace) -> bool {
        (self.l, self.p, self.degree) == (space.l, space.p, space.degree)
            && (&self.factor, &self.layers, &self.ideal)
                == (&space.factor, &space.layers, &space.ideal)
    }
}
