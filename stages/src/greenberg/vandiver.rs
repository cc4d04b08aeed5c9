//! Vandiver's conjecture that p does not divide h⁺ of Q(ζ_p).
//!
//! Only the irregular indices k can fail. The part at k is zero if Π (2 − ζᵃ − ζ⁻ᵃ)^(a^−k) is no
//! p-th power modulo some prime r ≡ 1 mod p (Washington, Proposition 8.18).

use crate::arith::montgomery::Montgomery64;
use crate::arith::primes::{AUXILIARY_LIMIT, is_prime, one_modulo, primitive_root};
use crate::arith::{Modulus, Residues};

/// Each prime fails with a chance of about 1/p for each index.
const TRIALS: usize = 20;

/// The product of the factors, each to the power of its place. A running product enters it that often.
fn weighted_product(field: Montgomery64, factors: &[u64]) -> u64 {
    let mut running = field.one();
    let mut total = field.one();
    for &factor in factors[1..].iter().rev() {
        running = field.mul(running, factor);
        total = field.mul(total, running);
    }
    total
}

/// The product for one index k, as far as it has come. Its factors are gathered by the digits of their exponents.
struct Unit {
    /// a^−k, for the next a.
    exponent: u64,
    step: u64,
    by_low_digit: Vec<u64>,
    by_high_digit: Vec<u64>,
}

/// Whether r shows it for all the indices. An exponent is taken as two digits, so that every table
/// has about √p entries and stays in the cache.
fn is_witness(p: u64, indices: &[u64], r: u64) -> bool {
    let field = Montgomery64::new(r);
    let ring = Modulus::new(p);
    let g = primitive_root(p);
    let bits = p.ilog2() / 2 + 1;
    let base: usize = 1 << bits;
    let low_digit = |n: u64| n as usize & (base - 1);
    let high_digit = |n: u64| n as usize >> bits;
    let zeta = field.root_of_unity(p, &[p]);
    let low_powers: Vec<u64> = field.powers(zeta).take(base).collect();
    let high_powers: Vec<u64> = field.powers(field.pow(zeta, base as u64)).take(base).collect();
    let power = |a: u64| field.mul(low_powers[low_digit(a)], high_powers[high_digit(a)]);
    let two = field.element(2);
    let empty = || vec![field.one(); base];
    let unit = |&k: &u64| Unit {
        exponent: 1,
        step: ring.pow(g, p - 1 - k),
        by_low_digit: empty(),
        by_high_digit: empty(),
    };
    let mut units: Vec<Unit> = indices.iter().map(unit).collect();
    // The indices share each factor 2 − ζᵃ − ζ⁻ᵃ.
    for a in ring.powers(g).take(if indices.is_empty() { 0 } else { p as usize / 2 }) {
        let factor = field.sub(two, field.add(power(a), power(p - a)));
        for unit in &mut units {
            let low = &mut unit.by_low_digit[low_digit(unit.exponent)];
            *low = field.mul(*low, factor);
            let high = &mut unit.by_high_digit[high_digit(unit.exponent)];
            *high = field.mul(*high, factor);
            unit.exponent = ring.mul(unit.exponent, unit.step);
        }
    }
    units.iter().all(|unit| {
        let high_part = field.pow(weighted_product(field, &unit.by_high_digit), base as u64);
        let total = field.mul(weighted_product(field, &unit.by_low_digit), high_part);
        field.pow(total, (r - 1) / p) != field.one()
    })
}

/// The least prime that proves the conjecture for p, given its irregular indices; none if the first
/// twenty fail.
pub fn witness(p: u64, indices: &[u64]) -> Option<u64> {
    one_modulo(2 * p, 0..AUXILIARY_LIMIT).take(TRIALS).find(|&r| is_witness(p, indices, r))
}

/// Checks a witness term by term, with the sines of the definition.
pub fn verify(p: u64, indices: &[u64], r: u64) -> bool {
    if !is_prime(r) || r % p != 1 || r >= 1 << 62 {
        return false;
    }
    let field = Modulus::new(r);
    let ring = Modulus::new(p);
    let zeta = field.root_of_unity(p, &[p]);
    let sines = || {
        field
            .powers(zeta)
            .zip(field.powers(field.inv(zeta)))
            .map(|(x, y)| field.sub(x, y))
            .skip(1)
            .zip(1..=p / 2)
    };
    let unit = |k: u64| {
        sines().fold(1, |product, (sine, a)| {
            field.mul(product, field.pow(sine, ring.pow(a, p - 1 - k)))
        })
    };
    indices.iter().all(|&k| field.pow(unit(k), (r - 1) / p) != 1)
}
