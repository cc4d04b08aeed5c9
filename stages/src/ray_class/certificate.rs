//! The proof of a hit, and what its maker and its verifier share.

use super::group::{RayClass, RayClassGroup};
use crate::arith::{Form, FundamentalDiscriminant, Prime, Residues};
use crate::{Result, require};
use serde::{Deserialize, Serialize};

/// The largest degree over K of a ray class field that gets a certificate. The check costs about
/// its fourth power.
pub const DEGREE_LIMIT: u64 = 500;

/// The proof that a prime is highly irregular, and a row of the table `ray_class_certificates`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Certificate {
    /// The discriminant of K.
    pub discriminant: i64,
    /// The prime.
    pub p: u64,
    /// The index i.
    pub index: u64,
    /// The x_c. The exponent of the conjugate at (c, k) is x_c·k^(−i), between −p/2 and p/2.
    pub character: String,
    /// The minimal polynomial f of ε over K: `t y` for each coefficient (t + y√D)/2, the constant
    /// term first.
    pub polynomial: String,
    /// The polynomial B, written likewise, with α = B(ε)/f′(ε).
    pub root: String,
    /// `proved`.
    pub status: String,
}

/// The ray class group of a discriminant and a prime, if its field is small enough for a
/// certificate.
pub(super) fn small_group(discriminant: i64, p: u64) -> Result<RayClassGroup> {
    let d = FundamentalDiscriminant::new(discriminant)?;
    let forms = Form::all_reduced(d);
    let degree = (forms.len() as u64).saturating_mul(p.saturating_sub(1)) / d.roots_of_unity();
    require!(
        degree <= DEGREE_LIMIT,
        Limit,
        "the ray class field for discriminant {d} and p = {p} has degree {degree}, past the limit \
         {DEGREE_LIMIT} for certificates"
    );
    RayClassGroup::new(d, &forms, Prime::new(p)?)
}

/// The exponent x at a ray class.
pub(super) fn exponent(
    group: &RayClassGroup,
    index: u64,
    character: &[u64],
    (c, k): RayClass,
) -> i64 {
    group.field.centred(group.field.mul(character[c], group.field.pow(k, group.p() - 1 - index)))
}
