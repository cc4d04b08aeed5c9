//! The LMFDB's labels of Galois orbits, such as `35.f`.
//!
//! The orbits modulo q are sorted by order, and then by the traces to Q of χ(1), χ(2), …. The
//! letters count from a = 0 in base 26.

use super::{CONDUCTOR_LIMIT, PrimitiveCharacter, orbits_among};
use crate::arith::gcd;
use crate::arith::primes::{moebius, totient};
use crate::{Error, Result, require};

/// The most traces that are held to order the orbits, at four bytes each.
const TRACE_LIMIT: u64 = 200_000_000;

/// The traces of a character's values at the units below a modulus.
fn traces(character: &PrimitiveCharacter, modulus: u64) -> Vec<i32> {
    let order = character.order();
    let exponents = character.exponents();
    let of_order =
        |root_order: u64| moebius(root_order) * (totient(order) / totient(root_order)) as i32;
    let by_exponent: Vec<i32> = (0..order).map(|e| of_order(order / gcd(order, e))).collect();
    (1..modulus)
        .filter(|&a| gcd(a, modulus) == 1)
        .map(|a| by_exponent[exponents[a as usize % exponents.len()] as usize])
        .collect()
}

/// The primitive character with the least label that induces one of the orbit.
pub(super) fn character(modulus: u64, letters: &str) -> Result<PrimitiveCharacter> {
    require!(
        (1..=CONDUCTOR_LIMIT).contains(&modulus),
        Limit,
        "modulus {modulus} is past the limit {CONDUCTOR_LIMIT}"
    );
    let index = letters.bytes().fold(0usize, |index, letter| {
        index.saturating_mul(26).saturating_add(usize::from(letter - b'a'))
    });
    let mut orbits = orbits_among(modulus, 1..=modulus)?;
    orbits.sort_by_key(PrimitiveCharacter::order);
    let missing = || {
        Error::Invalid(format!(
            "there is no orbit {modulus}.{letters}: the modulus has only {} orbits",
            orbits.len()
        ))
    };
    let order = orbits.get(index).ok_or_else(missing)?.order();
    let first = orbits.partition_point(|character| character.order() < order);
    orbits.retain(|character| character.order() == order);
    require!(
        orbits.len() as u64 * modulus <= TRACE_LIMIT,
        Limit,
        "ordering the orbits modulo {modulus} is past the limit; give a Conrey label"
    );
    orbits.sort_by_cached_key(|character| traces(character, modulus));
    Ok(orbits[index - first].orbit())
}
