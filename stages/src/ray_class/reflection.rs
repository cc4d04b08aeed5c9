//! The question of Stern (2014, section 5.2): whether the reflected part of the class group of
//! K_𝔭(ζ_p) is cyclic.
//!
//! Let χ be the character of a hit, and ε_χ that component of the elliptic unit. It is a p-th
//! power. Suppose that no other component is one, and that ε_χ is no p²-th power in the completions
//! above 𝔭, or in those above 𝔭̄. Then p divides h(K_𝔭) exactly once, and the p-th root of ε_χ is not
//! singular primary; so by reflection the ωχ⁻¹-part is cyclic. The manual has the argument.
//!
//! The test is one trace. For any integer δ of K_𝔭, the trace of δ·log ε_χ to the completion of K
//! is divisible by p², and it would be by p³ if ε_χ were a local p²-th power. It equals the trace
//! of θ·log ε, where θ is the resolvent Σ χ(g)·g⁻¹δ.

use super::certificate::exponent;
use super::completion::PrimeAbove;
use super::group::{RayClass, RayClassGroup};
use crate::arith::{Modulus, Residues};
use crate::{Result, require};
use rug::{Integer, ops::Pow};
use serde::{Deserialize, Serialize};

/// δ is a power of ε up to this. Each fails with a chance of about 1/p where any would succeed.
pub(super) const LAST_POWER: u32 = 4;
/// The trace is needed modulo p³, and the logarithm comes with a factor p².
pub(super) const DIGITS: u32 = 5;

/// The proof that p divides h(K_𝔭) exactly once and that the reflected part is cyclic, and a row of
/// the table `reflected_parts`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reflection {
    /// The discriminant of K.
    pub discriminant: i64,
    /// The prime.
    pub p: u64,
    /// The index of the hit.
    pub index: u64,
    /// The values of χ at the ideal classes, as in the hit.
    pub character: Vec<u64>,
    /// The prime of K above which ε_χ is no p²-th power.
    pub prime: PrimeAbove,
    /// δ is ε to this power.
    pub power: u32,
    /// The trace of δ·log ε_χ, divided by p², modulo p. It is not 0.
    pub trace: u64,
}

/// The values of χ modulo p², in the order of the ray classes. They are roots of unity.
pub(super) fn lifted_character(
    group: &RayClassGroup,
    index: u64,
    character: &[u64],
) -> Result<Vec<u64>> {
    let p = group.p();
    let classes = group.elements();
    let value = |g: RayClass| group.field.signed(exponent(group, index, character, g).into());
    let is_multiplicative_at = |g: RayClass| {
        classes.iter().all(|&h| value(group.mul(g, h)) == group.field.mul(value(g), value(h)))
    };
    require!(
        value((0, 1)) == 1 && classes.iter().all(|&g| is_multiplicative_at(g)),
        Inapplicable,
        "the character of the hit at p = {p} does not have its values in F_p"
    );
    let modulo_square = Modulus::new(p * p);
    Ok(classes.iter().map(|&g| modulo_square.pow(value(g), p)).collect())
}

/// An exponent that takes every unit to 1 modulo the primes above the given one, times p².
pub(super) fn logarithm_exponent(group: &RayClassGroup, prime: PrimeAbove) -> Integer {
    let residue_degree_multiple = match prime {
        PrimeAbove::Conductor => group.class_number() as u32,
        PrimeAbove::Conjugate => group.order() as u32,
    };
    let p = Integer::from(group.p());
    (p.clone().pow(residue_degree_multiple) - 1u32) * p.square()
}
