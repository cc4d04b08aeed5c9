//! What the stages share: modular arithmetic and its vector kernels, primes, polynomials,
//! transforms and forms.

pub mod checked;
pub mod divider;
pub mod elimination;
pub mod expression;
pub mod extension;
pub mod factor;
pub mod forms;
pub mod groups;
pub mod hilbert;
pub mod ideals;
pub mod interval;
pub mod lanes;
pub mod lattice;
pub mod logarithm;
pub mod modular;
pub mod montgomery;
pub mod numeric;
pub mod padic;
pub mod parallel;
pub mod poly;
pub mod powers;
pub mod primes;
pub mod quadratic_sieve;
pub mod remainders;
pub mod smooth;
pub mod sparse;
#[cfg(test)]
mod tests;
pub mod transforms;

pub use forms::{Form, FundamentalDiscriminant};
pub use modular::{Modulus, Residues, gcd, lcm};
pub use primes::Prime;

/// How far a result can be trusted.
#[derive(
    Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize,
)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Status {
    /// It has a proof.
    Proved,
    /// It passed a test that a wrong value would very rarely pass.
    Probable,
}

impl std::fmt::Display for Status {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Status::Proved => "proved",
            Status::Probable => "probable",
        })
    }
}
