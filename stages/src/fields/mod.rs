//! The fields under study: imaginary quadratic, cyclotomic, and any abelian field given by its
//! characters.

mod abelian;
pub mod compositum;
mod description;
pub mod families;
pub mod galois;
pub mod genus;
pub mod integers;
pub mod large_quadratic;
pub mod naming;
pub mod periods;
pub mod place;
pub mod real_quadratic;
pub mod ring;
#[cfg(test)]
pub(crate) mod tests;

pub use abelian::{AbelianField, UnitIndex};
pub use description::{SUBFIELD_LIMIT, is_of_second_kind};

use crate::arith::{FundamentalDiscriminant, lcm, primes::totient};
use serde::{Deserialize, Serialize};

/// A row of the table `quadratic_fields`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct QuadraticField {
    /// The discriminant, negative.
    pub discriminant: i64,
    /// The square-free m of Q(√m).
    pub squarefree: i64,
    /// The number of roots of unity.
    pub roots_of_unity: u64,
}

impl From<FundamentalDiscriminant> for QuadraticField {
    fn from(d: FundamentalDiscriminant) -> Self {
        Self {
            discriminant: d.get(),
            squarefree: d.squarefree(),
            roots_of_unity: d.roots_of_unity(),
        }
    }
}

/// A row of the table `cyclotomic_fields`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CyclotomicField {
    /// The n of Q(ζₙ), also when n ≡ 2 mod 4.
    pub conductor: u64,
    /// The least n that gives the same field.
    pub least_conductor: u64,
    /// The degree φ(n).
    pub degree: u64,
    /// The number of roots of unity.
    pub roots_of_unity: u64,
}

impl CyclotomicField {
    /// The row of Q(ζₙ).
    pub fn new(n: u64) -> Self {
        let least_conductor = if n % 4 == 2 { n / 2 } else { n };
        Self { conductor: n, least_conductor, degree: totient(n), roots_of_unity: lcm(n, 2) }
    }
}

/// A row of the table `real_fields`: the real subfield of Q(ζ_l).
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct RealFieldRow {
    /// The odd prime conductor.
    pub l: u64,
    /// The degree (l − 1)/2.
    pub degree: u64,
    /// The least primitive root, which fixes the generator of the Galois group.
    pub primitive_root: u64,
}

impl RealFieldRow {
    /// The row of an odd prime.
    pub fn new(l: crate::arith::Prime) -> Self {
        Self {
            l: l.get(),
            degree: l.get() / 2,
            primitive_root: crate::arith::primes::primitive_root(l.get()),
        }
    }
}
