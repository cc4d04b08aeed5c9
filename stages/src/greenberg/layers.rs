//! The class numbers of the first layers of a real quadratic field, from roots of units.
//!
//! If every prime above p ramifies totally from layer n on, and the p-class group has the same
//! order in layers n and n + 1, it keeps that order (Fukuda, 1994). If it is zero in the base and
//! there is only one such prime, it stays zero (Iwasawa, 1956).

use crate::arith::{lcm, primes::p_part};
use crate::characters::PrimitiveCharacter;
use crate::class_numbers::plus::real_length;
use crate::{Result, require};

/// Past this conductor the units of a layer take minutes.
pub const LARGEST_LAYER_CONDUCTOR: u64 = 4_000_000;
/// The same for the power of p in its conductor.
const DEGREE_LIMIT: u64 = 1000;

/// Adds the exponents of 2 in the class numbers of the layers of a quadratic field, until the last is final.
pub fn grow_at_two(
    character: &PrimitiveCharacter,
    effort: u64,
    exponents: &mut Vec<u32>,
) -> Result<()> {
    let trivial = PrimitiveCharacter::from_conrey(1, 1)?;
    let first_ramified = u32::from(p_part(character.conductor(), 2) == 8);
    for layer in 0.. {
        // Layer n of Q has conductor 2ⁿ⁺², unless n = 0.
        let of_layer = if layer > 0 { 4 << layer } else { 1 };
        let conductor = lcm(character.conductor(), of_layer) as f64;
        let rank = f64::from(2 << layer);
        require!(
            conductor <= LARGEST_LAYER_CONDUCTOR as f64,
            Limit,
            "ν needs layer {layer}, whose conductor is past the limit {LARGEST_LAYER_CONDUCTOR}"
        );
        let cost = 100.0 * rank.powi(3) + 2000.0 * rank * conductor;
        require!(
            cost <= effort as f64,
            Budget,
            "ν needs the units of layer {layer}, and so more effort"
        );
        let mut generators = vec![character.clone()];
        if layer > 0 {
            generators.push(PrimitiveCharacter::from_conrey(of_layer, 5)?);
        }
        let length = real_length(2, &trivial, &generators)?;
        if layer > first_ramified && exponents.last() == Some(&length) {
            break;
        }
        exponents.push(length);
        if length == 0 && layer == 0 && !character.is_one_at(2) {
            break;
        }
    }
    Ok(())
}

/// Whether roots of units show that, for odd p, a layer has this exponent.
pub fn has_exponent(
    character: &PrimitiveCharacter,
    p: u64,
    layer: u32,
    exponent: u32,
) -> Result<bool> {
    let top = p.saturating_pow(layer + 1);
    if top.saturating_mul(character.conductor()) > LARGEST_LAYER_CONDUCTOR || top > DEGREE_LIMIT {
        return Ok(false);
    }
    match real_length(p, character, &[PrimitiveCharacter::from_conrey(top, 1 + p)?]) {
        Err(error) if error.is_obstacle() => Ok(false),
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
