//! Quadratic fields by their discriminants alone, which may be too large for a character.

use crate::arith::factor::{FULL_EFFORT, Factorization, LONG_EFFORT, Primality, factor};
use crate::arith::primes::is_squarefree;
use crate::memo::Memo;
use crate::{Result, require};
use rug::Integer;
use std::sync::LazyLock;

/// A discriminant has at most this many digits.
pub const DIGIT_LIMIT: u32 = 80;
/// Up to this size a discriminant is factored in a moment, and its field has a [`Ring`](super::ring::Ring).
pub const SHORT_LIMIT: u128 = 1 << 104;

/// A discriminant is factored when its field is named, and again for the proof of its class group.
static ODD_PARTS: LazyLock<Memo<Integer, Factorization>> = LazyLock::new(Memo::default);

fn is_within_limit(d: &Integer) -> bool {
    static END: LazyLock<Integer> = LazyLock::new(|| Integer::u_pow_u(10, DIGIT_LIMIT).into());
    d.cmp_abs(&END).is_lt()
}

/// The primes that divide m to an odd power, increasing. m is not 0.
fn primes_of_core(m: &Integer) -> Result<Vec<Integer>> {
    let (odd_part, twos) = m.clone().abs().remove_factor(&2.into());
    let effort = if is_within_limit(&odd_part) { LONG_EFFORT } else { FULL_EFFORT };
    let factors = if odd_part.to_u64().is_some() {
        factor(&odd_part, 1, effort)
    } else {
        ODD_PARTS.get(odd_part.clone(), || Ok(factor(&odd_part, 1, effort)))?
    };
    let mut primes: Vec<Integer> = (twos % 2 == 1).then(|| 2.into()).into_iter().collect();
    for (q, (exponent, kind)) in factors {
        if exponent % 2 == 1 {
            require!(
                kind == Primality::Prime,
                Limit,
                "the factor {q} of the discriminant is past the limit of what we prove squarefree"
            );
            primes.push(q);
        }
    }
    Ok(primes)
}

/// The discriminant of Q(√m), for m other than 0.
pub fn discriminant_of(m: &Integer) -> Result<Integer> {
    let core = primes_of_core(m)?.into_iter().product::<Integer>() * m.clone().signum();
    Ok(if core.mod_u(4) == 1 { core } else { core * 4 })
}

/// The prime factors of a discriminant, increasing, once it is [checked](check_discriminant).
pub fn ramified_primes(d: &Integer) -> Result<Vec<Integer>> {
    check_discriminant(d)?;
    let mut primes = primes_of_core(d)?;
    if d.mod_u(8) == 4 {
        primes.insert(0, 2.into());
    }
    Ok(primes)
}

/// Whether a number has the power of 2, and the residue modulo 4, of a fundamental discriminant.
pub fn may_be_fundamental(d: &Integer) -> bool {
    *d != 1 && (d.mod_u(4) == 1 || matches!(d.mod_u(16), 8 | 12))
}

/// Whether a number is the discriminant of a quadratic field.
pub fn is_fundamental(d: &Integer) -> Result<bool> {
    if !may_be_fundamental(d) {
        return Ok(false);
    }
    match d.as_abs().to_u64() {
        Some(size) => Ok(is_squarefree(size >> size.trailing_zeros())),
        None => Ok(discriminant_of(d)? == *d),
    }
}

/// The number, if it is within [`SHORT_LIMIT`].
pub fn short(d: &Integer) -> Option<i128> {
    d.to_i128().filter(|d| d.unsigned_abs() <= SHORT_LIMIT)
}

/// The same, or the reason why relations do not reach the field.
pub fn for_relations(d: &Integer) -> Result<i128> {
    let too_long =
        || crate::Error::Limit(format!("discriminant {d} is past the limit 2^104 for relations"));
    short(d).ok_or_else(too_long)
}

/// Refuses a number that is past the limit.
pub fn check_size(d: &Integer) -> Result<()> {
    require!(
        is_within_limit(d),
        Limit,
        "discriminant {d} is past the limit of {DIGIT_LIMIT} digits"
    );
    Ok(())
}

/// Refuses a number that is no fundamental discriminant within the limit, and says what was probably
/// meant. This factors it, which for 80 digits can take minutes.
pub fn check_discriminant(d: &Integer) -> Result<()> {
    check_size(d)?;
    require!(!d.is_perfect_square(), Invalid, "{d} is a square, so it gives no quadratic field");
    let meant = discriminant_of(d)?;
    require!(
        meant == *d,
        Invalid,
        "discriminant {d} is not fundamental: Q(√{d}) has discriminant {meant}"
    );
    Ok(())
}

/// The Conrey label of the field's character, whose index is −1 modulo every odd prime.
pub fn label(d: &Integer) -> String {
    let size = d.clone().abs().max(1.into());
    let (odd, twos) = size.clone().remove_factor(&2.into());
    let even = 1 << twos.min(3);
    let is_odd_at_two = (odd.mod_u(4) == 1) == d.is_negative();
    let at_two = if even == 8 && !is_odd_at_two { 5 } else { 3 };
    let mut indices = (1..=even).map(|k| Integer::from(&odd * k) - 1u32);
    let index = indices.find(|index| index.mod_u(even) == at_two % even);
    format!("{size}.{}", index.unwrap_or(size.clone() - 1u32))
}
