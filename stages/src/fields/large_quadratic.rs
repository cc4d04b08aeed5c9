//! Quadratic fields by their discriminants alone, which may be too large for a character.

use crate::arith::factor::{FULL_EFFORT, Primality, factor};
use crate::arith::primes::is_squarefree;
use crate::{Result, require};
use rug::Integer;

/// The largest |D|: a little past 10³⁰, so that a range can lie around that.
pub const LIMIT: u128 = 1 << 104;

/// The discriminant of Q(√m), for m other than 0.
pub fn discriminant_of(m: &Integer) -> Result<Integer> {
    let mut core = m.clone().signum();
    for (q, (exponent, kind)) in factor(&m.clone().abs(), 1, FULL_EFFORT) {
        if exponent % 2 == 1 {
            require!(
                kind == Primality::Prime,
                Limit,
                "the factor {q} of the discriminant is past the limit of what we prove squarefree"
            );
            core *= q;
        }
    }
    Ok(if core.mod_u(4) == 1 { core } else { core * 4 })
}

/// Whether a number is the discriminant of a quadratic field.
pub fn is_fundamental(d: i128) -> Result<bool> {
    if d == 1 || !(d.rem_euclid(4) == 1 || matches!(d.rem_euclid(16), 8 | 12)) {
        return Ok(false);
    }
    match u64::try_from(d.unsigned_abs() >> d.trailing_zeros()) {
        Ok(odd_part) => Ok(is_squarefree(odd_part)),
        Err(_) => Ok(discriminant_of(&d.into())? == d),
    }
}

/// The number, if it is within the limit.
pub fn within_limit(d: &Integer) -> Result<i128> {
    let short = d.to_i128().filter(|d| d.unsigned_abs() <= LIMIT);
    short.ok_or_else(|| {
        crate::Error::Limit(format!("discriminant {d} is past the limit |D| ≤ 2^104"))
    })
}

/// Refuses a number that is no fundamental discriminant within the limit, and says what was probably
/// meant.
pub fn check_discriminant(d: &Integer) -> Result<i128> {
    let short = within_limit(d)?;
    require!(!d.is_perfect_square(), Invalid, "{d} is a square, so it gives no quadratic field");
    let meant = discriminant_of(d)?;
    require!(
        meant == *d,
        Invalid,
        "discriminant {d} is not fundamental: Q(√{d}) has discriminant {meant}"
    );
    Ok(short)
}

/// The Conrey label of the field's character, whose index is −1 modulo every odd prime.
pub fn label(d: i128) -> String {
    let size = d.unsigned_abs().max(1);
    let even = 1 << size.trailing_zeros();
    let odd = size / even;
    let is_odd_at_two = (odd % 4 == 1) == (d < 0);
    let at_two = if even == 8 && !is_odd_at_two { 5 } else { 3 };
    let index = (1..=even.min(8)).map(|k| k * odd - 1).find(|index| index % even == at_two % even);
    format!("{size}.{}", index.unwrap_or(size - 1))
}
