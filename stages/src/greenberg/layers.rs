//! Greenberg's conjecture where p is 2 or divides the degree, from the class numbers of the layers.
//!
//! If every prime above p ramifies totally from layer n on, and a block of the class group has the
//! same order in layers n and n + 1, it keeps that order (Fukuda, 1994). A block that is zero stays
//! so if the primes above p have no part in it, or if there is only one (Iwasawa, 1956).

use crate::arith::primes::p_part;
use crate::characters::PrimitiveCharacter;
use crate::class_groups::{real_length, residue_degree};
use crate::fields::AbelianField;
use crate::{Error, Result};

/// The exponents of p in the class numbers of the first layers, and whether the last is final.
pub struct Growth {
    pub exponents: Vec<u32>,
    pub is_final: bool,
}

/// Those of the block of ψ, in the field that has these generators of p-power order.
pub fn growth(
    character: &PrimitiveCharacter,
    wild: &[PrimitiveCharacter],
    p: u64,
    effort: u64,
) -> Result<Growth> {
    let base =
        if wild.is_empty() { AbelianField::rationals() } else { AbelianField::generated_by(wild)? };
    let is_undecomposed = base.orbits().iter().all(|own| own.order() == 1 || !own.is_one_at(p));
    let has_no_primes =
        if character.order() == 1 { is_undecomposed } else { !character.is_one_at(p) };
    // The conductor of layer n of Q is q·pⁿ.
    let q = p * p_part(2, p);
    let first_ramified = (p_part(base.conductor(), p) / q).max(1).ilog(p);
    let mut exponents = Vec::new();
    for layer in 0.. {
        let own = q.saturating_mul(p.saturating_pow(layer));
        let conductor = crate::arith::lcm(base.conductor(), character.conductor()) as f64
            * if layer > 0 { own as f64 } else { 1.0 };
        let rank = (base.degree() * u64::from(residue_degree(character.order(), p))) as f64
            * (p as f64).powi(layer as i32);
        if conductor > 4e6 || 100.0 * rank.powi(3) + 2000.0 * rank * conductor > effort as f64 {
            break;
        }
        let mut generators = wild.to_vec();
        if layer > 0 {
            generators.push(PrimitiveCharacter::from_conrey(own, 1 + q)?);
        }
        match real_length(p, character, &generators) {
            Err(Error::Limit(_)) => break,
            Ok(length) if layer > first_ramified && exponents.last() == Some(&length) => {
                return Ok(Growth { exponents, is_final: true });
            }
            Ok(0) if layer == 0 && has_no_primes => {
                return Ok(Growth { exponents: vec![0], is_final: true });
            }
            length => exponents.push(length?),
        }
    }
    Ok(Growth { exponents, is_final: false })
}
