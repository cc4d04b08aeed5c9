//! Greenberg's conjecture: λ = 0 in the cyclotomic Z_p-extension of a real abelian field.
//!
//! `climb` proves it for a character of order prime to an odd p, and `verify` checks that proof.
//! `layers` treats the other cases. What neither settles within the effort is open, never 0.

mod certificate;
mod climb;
mod layers;
mod module;
mod relations;
#[cfg(test)]
mod tests;
pub mod vandiver;
pub mod verify;

pub use certificate::Certificate;

use crate::arith::primes::p_part;
use crate::arith::{Prime, Status};
use crate::characters::PrimitiveCharacter;
use crate::class_groups::{Characters, real_length};
use crate::class_numbers::real::class_number;
use crate::fields::AbelianField;
use crate::{Error, Result, require};
use climb::Climb;
use std::collections::HashMap;

/// Every prime is below this.
pub const PRIME_LIMIT: u64 = 1 << 30;
/// The default for the multiplications in one layer: up to a few minutes.
pub const DEFAULT_EFFORT: u64 = 1_000_000_000_000;

/// The tower of a real quadratic field.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RealGrowth {
    /// Whether λ = 0 is proved. If not, the case is open.
    pub is_proved: bool,
    /// The ν for which p^ν exactly divides the class numbers of all high layers. A probable one is
    /// a proved upper bound.
    pub nu: Option<(u32, Status)>,
    /// For odd p, the ideal J of the module Z_p[[T]]/J, and the exponent of p in its order.
    pub module: Option<(String, u32)>,
    /// The layer at which the module stabilises, or the last that was reached.
    pub layer: u32,
    /// The exponents of p in the class numbers of the layers from 0; upper bounds unless ν is
    /// proved.
    pub exponents: Vec<u32>,
    /// The proof of λ = 0, for odd p.
    pub certificate: Option<String>,
}

fn check_prime(p: Prime) -> Result<u64> {
    require!(
        p.get() < PRIME_LIMIT,
        Limit,
        "p = {p} is past the limit 2^30 for Greenberg's conjecture"
    );
    Ok(p.get())
}

/// Whether roots of units show that a layer has this exponent.
fn has_exponent(character: &PrimitiveCharacter, p: u64, layer: u32, exponent: u32) -> Result<bool> {
    let top = p.saturating_pow(layer + 1);
    if top.saturating_mul(character.conductor()) > 4_000_000 || top > 1000 {
        return Ok(false);
    }
    match real_length(p, character, &[PrimitiveCharacter::from_conrey(top, 1 + p)?]) {
        Err(Error::Limit(_)) => Ok(false),
        length => {
            require!(
                length.clone()? == exponent,
                Check,
                "two methods disagree on layer {layer} of {character} at p = {p}"
            );
            Ok(true)
        }
    }
}

/// The tower of the field of discriminant d. With `prove`, roots of units are taken to prove ν.
pub fn quadratic(d: u64, p: Prime, effort: u64, prove: bool) -> Result<RealGrowth> {
    let (p, field) = (check_prime(p)?, AbelianField::real_quadratic(d)?);
    let character = &field.orbits()[1];
    if p == 2 {
        let layers::Growth { exponents, is_final } =
            layers::growth(&field.orbits()[0], std::slice::from_ref(character), p, effort)?;
        let (nu, layer) = (
            exponents.last().filter(|_| is_final).map(|&nu| (nu, Status::Proved)),
            exponents.len().saturating_sub(1) as u32,
        );
        return Ok(RealGrowth {
            is_proved: is_final,
            nu,
            module: None,
            layer,
            exponents,
            certificate: None,
        });
    }
    let found = Climb { character, p, wants_module: true, effort }.run()?;
    let mut nu = None;
    if let Some(&bound) = found.exponents.last().filter(|_| found.is_final) {
        // The class number of the base divides those of the layers.
        let of_base = if bound == 0 { 0 } else { p_part(class_number(d)?, p).ilog(p) };
        require!(
            of_base == found.exponents[0],
            Check,
            "the class number of discriminant {d} disagrees with its module at p = {p}"
        );
        let is_exact = bound == of_base
            || (prove && has_exponent(character, p, found.exponents.len() as u32 - 1, bound)?);
        nu = Some((bound, if is_exact { Status::Proved } else { Status::Probable }));
    }
    let (is_proved, certificate) =
        (found.certificate.is_some(), found.certificate.map(|certificate| certificate.to_string()));
    Ok(RealGrowth {
        is_proved,
        nu,
        module: is_proved.then_some((found.ideal, found.index)),
        layer: found.layer,
        exponents: found.exponents,
        certificate,
    })
}

/// The part of a real field's tower at one Galois orbit of characters of order prime to p.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RealPart {
    /// The character.
    pub character: PrimitiveCharacter,
    /// Whether λ = 0 is proved. If not, the case is open.
    pub is_proved: bool,
    /// The layer at which it stabilises, or the last that was reached.
    pub layer: u32,
    /// The proof, if p is odd and prime to the degree.
    pub certificate: Option<String>,
}

/// Treats fields at one prime, and remembers the characters that they share.
pub struct Survey {
    p: u64,
    effort: u64,
    known: HashMap<(PrimitiveCharacter, Vec<PrimitiveCharacter>), RealPart>,
}

impl Survey {
    /// `effort` bounds the multiplications for one layer of one character.
    pub fn new(p: Prime, effort: u64) -> Result<Self> {
        Ok(Self { p: check_prime(p)?, effort, known: HashMap::new() })
    }

    fn part(
        &self,
        character: &PrimitiveCharacter,
        wild: &[PrimitiveCharacter],
    ) -> Result<RealPart> {
        let (p, effort, own) = (self.p, self.effort, character.clone());
        if wild.is_empty() && p > 2 {
            let found = Climb { character, p, wants_module: false, effort }.run()?;
            let certificate = found.certificate.map(|certificate| certificate.to_string());
            return Ok(RealPart {
                character: own,
                is_proved: certificate.is_some(),
                layer: found.layer,
                certificate,
            });
        }
        let growth = layers::growth(character, wild, p, effort)?;
        Ok(RealPart {
            character: own,
            is_proved: growth.is_final,
            layer: growth.exponents.len().saturating_sub(1) as u32,
            certificate: None,
        })
    }

    /// The parts of the real subfield of a field. λ⁺ = 0 if it is proved for them all.
    pub fn parts(&mut self, field: &AbelianField) -> Result<Vec<RealPart>> {
        let first_kind =
            if self.p > 2 { field.first_kind(self.p) } else { std::borrow::Cow::Borrowed(field) };
        let Characters { tame, wild } = Characters::of_real_subfield(&first_kind, self.p)?;
        let mut parts = Vec::new();
        for character in
            tame.into_iter().filter(|character| character.order() > 1 || !wild.is_empty())
        {
            let key = (character.clone(), wild.clone());
            let part =
                self.known.get(&key).cloned().map_or_else(|| self.part(character, &wild), Ok)?;
            self.known.insert(key, part.clone());
            parts.push(part);
        }
        Ok(parts)
    }
}
