//! The proof that a power of p divides h⁺, which is all that its maker and its verifier share.

use serde::{Deserialize, Serialize};

/// A row of the table `real_certificates`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Certificate {
    /// The n of Q(ζₙ).
    pub conductor: u64,
    pub p: u64,
    /// p to this power divides h⁺.
    pub exponent: u32,
    /// Units whose conjugates enlarge the circular units by that index, separated by `;`. Each is
    /// `f | generators of H | u | ±1/u`, where `k:c` stands for c/f times the sum of the ζ_f^j over
    /// the orbit of k under H.
    pub units: String,
}
