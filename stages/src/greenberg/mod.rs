//! Greenberg's conjecture: λ = 0 in the cyclotomic Z_p-extension of a real abelian field.
//!
//! `climb` proves it for one character, and `verify` checks that proof. What it does not settle
//! within the effort is open, never 0. `layers` gives the lower bounds that an exact ν needs.

mod auxiliary;
mod certificate;
mod climb;
mod complement;
mod fixed_classes;
mod layers;
mod module;
mod points;
mod relations;
#[cfg(test)]
mod tests;
mod transform;
pub mod vandiver;
pub mod verify;

pub use certificate::Certificate;

use crate::arith::primes::p_part;
use crate::arith::{Prime, Status};
use crate::characters::PrimitiveCharacter;
use crate::class_numbers::real::class_number;
use crate::fields::AbelianField;
use crate::{Result, require};
use climb::Climb;
use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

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
    /// The proof of λ = 0. Q(√2) needs none at p = 2.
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

/// λ comes from the climb, and ν from the class numbers of the layers.
fn quadratic_at_two(field: &AbelianField, effort: u64) -> Result<RealGrowth> {
    // Q(√2) has no part, since its tower is that of Q.
    let part = Survey::new(Prime::new(2)?, effort)?.parts(field)?.pop();
    let is_proved = part.as_ref().is_none_or(|part| part.is_proved);
    let layers::Growth { exponents, is_final } = layers::growth_at_two(&field.orbits()[1], effort)?;
    Ok(RealGrowth {
        is_proved,
        nu: exponents.last().filter(|_| is_proved && is_final).map(|&nu| (nu, Status::Proved)),
        module: None,
        layer: part.as_ref().map_or(0, |part| part.layer),
        exponents,
        certificate: part.and_then(|part| part.certificate),
    })
}

/// The tower of the field of discriminant d. With `prove`, roots of units are taken to prove ν, and
/// the verifier checks the proof of λ = 0.
pub fn quadratic(d: u64, p: Prime, effort: u64, prove: bool) -> Result<RealGrowth> {
    let growth = quadratic_growth(d, p, effort, prove)?;
    if prove && let Some(certificate) = &growth.certificate {
        let module_length = growth.module.as_ref().map(|&(_, length)| length);
        check_quadratic(d, p.get(), certificate, module_length)?;
    }
    Ok(growth)
}

/// Checks that a certificate proves λ = 0 for the field of discriminant d, and allows a module of the
/// stated length.
pub fn check_quadratic(d: u64, p: u64, text: &str, module_length: Option<u32>) -> Result<()> {
    let certificate: Certificate = text.parse()?;
    let of_field = characters(&AbelianField::real_quadratic(d)?, p);
    let is_of_field = of_field.iter().map(ToString::to_string).eq([certificate.character.clone()]);
    require!(is_of_field && certificate.p == p, Check, "the certificate is of another field");
    let bound = verify::verify(&certificate)?;
    require!(
        module_length.is_none_or(|length| length <= bound),
        Check,
        "the module is smaller than the row says"
    );
    Ok(())
}

fn quadratic_growth(d: u64, p: Prime, effort: u64, prove: bool) -> Result<RealGrowth> {
    let p = check_prime(p)?;
    let field = AbelianField::real_quadratic(d)?;
    field.within_conductor_limit()?;
    let character = &field.orbits()[1];
    if p == 2 {
        return quadratic_at_two(&field, effort);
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
        let at_least = if bound > of_base { climb::least_exponent(character, p)? } else { of_base };
        require!(
            at_least <= bound,
            Check,
            "the fixed classes of discriminant {d} outnumber its module at p = {p}"
        );
        let is_exact = bound == at_least
            || (prove
                && layers::has_exponent(character, p, found.exponents.len() as u32 - 1, bound)?);
        nu = Some((bound, if is_exact { Status::Proved } else { Status::Probable }));
    }
    let is_proved = found.certificate.is_some();
    let certificate = found.certificate.map(|certificate| certificate.to_string());
    Ok(RealGrowth {
        is_proved,
        nu,
        module: is_proved.then_some((found.ideal, found.index)),
        layer: found.layer,
        exponents: found.exponents,
        certificate,
    })
}

/// The part of a real field's tower at one Galois orbit of characters of the first kind.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct RealPart {
    /// The character.
    pub character: PrimitiveCharacter,
    /// Whether λ = 0 is proved. If not, the case is open.
    pub is_proved: bool,
    /// The layer at which it stabilises, or the last that was reached.
    pub layer: u32,
    /// The proof.
    pub certificate: Option<String>,
}

/// Treats fields at one prime, and remembers the characters that they share.
pub struct Survey {
    p: u64,
    effort: u64,
    /// Whether a quadratic character gets its whole module, as in [`quadratic`].
    finds_modules: bool,
    known: Mutex<HashMap<PrimitiveCharacter, RealPart>>,
}

impl Survey {
    /// `effort` bounds the multiplications for one layer of one character.
    pub fn new(p: Prime, effort: u64) -> Result<Self> {
        Ok(Self { p: check_prime(p)?, effort, finds_modules: false, known: Mutex::default() })
    }

    /// The same, but a quadratic character gets the very layer that [`quadratic`] gives its field.
    pub fn with_modules(p: Prime, effort: u64) -> Result<Self> {
        Ok(Self { finds_modules: true, ..Self::new(p, effort)? })
    }

    fn part(&self, character: &PrimitiveCharacter) -> Result<RealPart> {
        let wants_module = self.finds_modules && character.order() == 2 && self.p > 2;
        let climb = Climb { character, p: self.p, wants_module, effort: self.effort };
        let mut found = climb.run()?;
        if wants_module && found.certificate.is_none() {
            // λ = 0 alone may still be within the effort.
            let plain = Climb { wants_module: false, ..climb }.run()?;
            if plain.certificate.is_some() {
                found = plain;
            }
        }
        let certificate = found.certificate.map(|certificate| certificate.to_string());
        Ok(RealPart {
            character: character.clone(),
            is_proved: certificate.is_some(),
            layer: found.layer,
            certificate,
        })
    }

    /// The parts of the real subfield of a field. λ⁺ = 0 if it is proved for them all.
    pub fn parts(&self, field: &AbelianField) -> Result<Vec<RealPart>> {
        field.real_subfield().within_conductor_limit()?;
        let characters = characters(field, self.p);
        characters.iter().try_for_each(PrimitiveCharacter::within_order_limit)?;
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let mut parts = Vec::new();
        for character in characters {
            let found = known().get(&character).cloned();
            let part = found.map_or_else(|| self.part(&character), Ok)?;
            known().insert(character, part.clone());
            parts.push(part);
        }
        Ok(parts)
    }
}

/// The characters that each need a proof: one of every even orbit, other than 1, of the field of
/// the first kind with the same tower.
pub fn characters(field: &AbelianField, p: u64) -> Vec<PrimitiveCharacter> {
    field.first_kind(p).even_orbits().into_iter().cloned().collect()
}
