//! The discriminants of real quadratic fields.

use crate::arith::primes::factorize;
use crate::{Result, require};

/// The discriminant of Q(√m), for m ≥ 1.
pub fn discriminant_of(m: u64) -> u64 {
    let core: u64 = factorize(m).iter().filter(|(_, e)| e % 2 == 1).map(|(q, _)| q).product();
    if core % 4 == 1 { core } else { 4 * core }
}

/// Whether `d` is the discriminant of a real quadratic field.
pub fn is_discriminant(d: u64) -> bool {
    d > 1 && d < crate::characters::LARGE_CONDUCTOR_LIMIT && discriminant_of(d) == d
}

/// Refuses a number that is no such discriminant, and says what was probably meant.
pub fn check_discriminant(d: i64) -> Result<()> {
    let size = d.unsigned_abs();
    require!(
        size < crate::characters::LARGE_CONDUCTOR_LIMIT,
        Limit,
        "discriminant {d} is past every limit"
    );
    require!(
        size.isqrt().pow(2) != size,
        Invalid,
        "{size} is a square, so it gives no real quadratic field"
    );
    let meant = discriminant_of(size);
    require!(
        d > 0,
        Invalid,
        "discriminant {d} is negative, so its field is imaginary; the real field Q(√{size}) has \
         discriminant {meant}"
    );
    require!(
        meant == size,
        Invalid,
        "discriminant {d} is not fundamental: Q(√{size}) has discriminant {meant}"
    );
    Ok(())
}
