//! Factoring big integers with a bound on the effort, and proving the factors prime.
//!
//! With enough effort, elliptic curves and the quadratic sieve do the work; the crates for them are
//! unkept, or under a licence that we cannot take. Before that, trial division is followed by
//! Pollard's p − 1 and Brent's rho. Both use a hint n such that most prime factors are ≡ 1 mod n,
//! which holds for norms from Q(ζₙ). With that effort, a factor above 2⁶⁴ is proved prime by
//! `elliptic` curves. With less, it is proved by Pocklington's theorem if enough of its predecessor can be factored.

mod curves;
mod elliptic;
mod sieve;
mod squares;
pub mod values;

use super::primes::{factorize, primes_in};
use rug::{Integer, integer::IsPrime};
use std::{collections::BTreeMap, sync::LazyLock};

/// The quadratic sieve takes numbers of up to 60 digits in seconds, and with [`LONG_EFFORT`] up to 80 in minutes.
const SIEVE_BITS: u32 = 200;
const LONG_SIEVE_BITS: u32 = 268;
/// Elliptic curves prove a prime of up to this many digits, in seconds.
pub const PROVED_DIGITS: u32 = 300;
/// The number of steps of Pollard's rho past which elliptic curves find a factor sooner.
const RHO_STEPS: u64 = 100_000;
/// Past this size n − 1 hardly ever factors far enough for Pocklington's theorem.
const PROOF_BITS: u32 = 512;
/// A prime has a witness below this for all but a vanishing share; without one it stays probable.
const WITNESS_END: u32 = 200;
/// The length in bits of the largest primes that trial division takes.
const TRIAL_BITS: u32 = 17;

/// What is known of a factor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Primality {
    /// Proved prime.
    Prime,
    /// It passed the Baillie–PSW and Miller–Rabin tests.
    ProbablePrime,
    /// Proved composite, but not split within the effort allowed.
    Composite,
}

/// Factors with their exponents and what is known of each.
pub type Factorization = BTreeMap<Integer, (u32, Primality)>;

static SMALL_PRIMES: LazyLock<Vec<u32>> = LazyLock::new(|| {
    crate::budget::free(|| primes_in(2..1 << TRIAL_BITS).iter().map(|q| q.get() as u32).collect())
});

fn is_probably_prime(n: &Integer) -> bool {
    let bits = n.significant_bits();
    crate::budget::spend(4 * u64::from(bits) * crate::budget::product_cost(bits));
    n.is_probably_prime(30) != IsPrime::No
}

fn proper(divisor: Integer, n: &Integer) -> Option<Integer> {
    (divisor > 1 && divisor < *n).then_some(divisor)
}

fn power(base: &Integer, exponent: impl Into<Integer>, n: &Integer) -> Integer {
    let exponent: Integer = exponent.into();
    crate::budget::spend(
        4 * u64::from(exponent.significant_bits() + 3)
            * crate::budget::product_cost(n.significant_bits()),
    );
    base.clone().pow_mod(&exponent, n).expect("the exponent is not negative")
}

fn p_minus_one(n: &Integer, hint: u64, steps: u64) -> Option<Integer> {
    let mut x = power(&3.into(), hint, n);
    SMALL_PRIMES.chunks(16).take_while(|block| u64::from(block[0]) <= steps).find_map(|block| {
        x = power(
            &x,
            block
                .iter()
                .map(|&q| Integer::from(q.pow((1u32 << TRIAL_BITS).ilog(q))))
                .product::<Integer>(),
            n,
        );
        proper((x.clone() - 1u32).gcd(n), n)
    })
}

fn rho(n: &Integer, hint: u64, steps: u64) -> Option<Integer> {
    let exponent = super::lcm(2, hint);
    let mut budget = steps / u64::from(exponent.ilog2());
    for shift in 1u32.. {
        let mut x = Integer::from(2);
        let mut saved = Integer::from(2);
        let mut product = Integer::from(1);
        for step in 1u64.. {
            budget = budget.checked_sub(1)?;
            x = power(&x, exponent, n) + shift;
            product = product * Integer::from(&x - &saved) % n;
            if step.is_power_of_two() {
                saved.clone_from(&x);
            }
            if step % 64 == 0 || step < 4096 {
                match product.clone().gcd(n) {
                    divisor if divisor == *n => break,
                    divisor if divisor > 1 => return Some(divisor),
                    _ => {}
                }
            }
        }
    }
    None
}

/// From this effort on, every composite of up to 60 digits is split, and longer ones go to
/// elliptic curves.
pub const FULL_EFFORT: u64 = 10_000_000;
/// The same for 80 digits.
pub const LONG_EFFORT: u64 = 100 * FULL_EFFORT;

/// A proper divisor of a composite.
fn split(n: &Integer, hint: u64, effort: u64, steps: u64) -> Option<Integer> {
    if effort < FULL_EFFORT {
        return p_minus_one(n, hint, steps).or_else(|| rho(n, hint, steps));
    }
    let exact_root = |k: u32| {
        Some(n.clone().root_rem(Integer::new(), k))
            .filter(|(_, rest)| *rest == 0)
            .map(|(root, _)| root)
    };
    let bits = n.significant_bits();
    let is_sieved = bits <= if effort < LONG_EFFORT { SIEVE_BITS } else { LONG_SIEVE_BITS };
    // The sieve's time depends only on the size, so the other methods get a tenth of it first.
    let steps = if is_sieved { 1 << (bits / 10 + 1) } else { steps };
    let quick_steps = if is_sieved { steps / 16 } else { steps };
    p_minus_one(n, hint, quick_steps)
        .or_else(|| (3..=bits / TRIAL_BITS).filter(|_| n.is_perfect_power()).find_map(exact_root))
        .or_else(|| rho(n, hint, quick_steps.min(RHO_STEPS)))
        .or_else(|| curves::split(n, steps))
        .or_else(|| is_sieved.then(|| sieve::split(n)).flatten())
}

/// Whether a number is proved prime by elliptic curves, or is a prime of one word.
pub fn is_proved_prime(n: &Integer) -> bool {
    let is_short = *n < Integer::from(Integer::u_pow_u(10, PROVED_DIGITS));
    *n > 1 && is_short && is_probably_prime(n) && elliptic::proves(n)
}

fn pocklington(n: &Integer, steps: u64) -> bool {
    let order = Integer::from(n - 1);
    let mut factored = Integer::from(1);
    for (q, (e, _)) in
        factor(&order, 1, steps).into_iter().filter(|(_, (_, kind))| *kind == Primality::Prime)
    {
        let witnessed = (2..WITNESS_END).any(|a: u32| {
            let root = power(&a.into(), Integer::from(&order / &q), n);
            power(&root, &q, n) == 1 && (root - 1u32).gcd(n) == 1
        });
        if witnessed {
            factored *= rug::ops::Pow::pow(q, e);
        }
    }
    factored.square() > *n
}

/// Factors `n` ≥ 1. `effort` bounds the multiplications spent on each composite of up to 256 bits;
/// longer ones get fewer, in proportion to the square of their length, so that the time stays
/// bounded too.
pub fn factor(n: &Integer, hint: u64, effort: u64) -> Factorization {
    let mut found = Factorization::new();
    let mut record =
        |q: Integer, e: u32, kind: Primality| found.entry(q).or_insert((0, kind)).0 += e;
    let mut rest = n.clone();
    if n.significant_bits() > 64 {
        for &q in SMALL_PRIMES.iter().filter(|&&q| n.is_divisible_u(q)) {
            record(q.into(), rest.remove_factor_mut(&q.into()), Primality::Prime);
        }
    }
    // Each number has its exponent, so that the root of a power is searched once.
    let mut pending = vec![(rest, 1)];
    while let Some((m, exponent)) = pending.pop() {
        let steps = effort / u64::from(m.significant_bits().div_ceil(256)).pow(2).max(1);
        if let Some(small) = m.to_u64() {
            for (q, e) in factorize(small) {
                record(q.into(), e * exponent, Primality::Prime);
            }
        } else if is_probably_prime(&m) {
            let proved = (effort >= FULL_EFFORT && is_proved_prime(&m))
                || (m.significant_bits() <= PROOF_BITS && pocklington(&m, steps / 4));
            record(m, exponent, if proved { Primality::Prime } else { Primality::ProbablePrime });
        } else if m.is_perfect_square() {
            pending.push((m.sqrt(), 2 * exponent));
        } else if let Some(divisor) = split(&m, hint, effort, steps) {
            pending.extend([(m / &divisor, exponent), (divisor, exponent)]);
        } else {
            record(m, exponent, Primality::Composite);
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    fn prime(random: &mut fastrand::Rng, bits: u32) -> Integer {
        Integer::from(random.u128(1 << (bits - 1)..1 << bits)).next_prime()
    }

    #[test]
    fn the_sieve_splits_products_of_two_primes_of_every_size() {
        let mut random = fastrand::Rng::with_seed(1);
        for bits in (33..60).chain([70, 80]) {
            let p = prime(&mut random, bits);
            let q = prime(&mut random, bits);
            let divisor = sieve::split(&Integer::from(&p * &q)).unwrap();
            assert!(divisor == p || divisor == q, "{bits}");
        }
    }

    #[test]
    fn curves_find_a_small_factor_of_a_long_number_and_powers_are_seen() {
        let mut random = fastrand::Rng::with_seed(2);
        let small = prime(&mut random, 52);
        let large = prime(&mut random, 120) << 80u32;
        let found = factor(&(large.next_prime() * &small), 1, 10 * FULL_EFFORT);
        assert!(found.len() == 2 && found.contains_key(&small));
        assert_eq!(factor(&rug::ops::Pow::pow(small.clone(), 3u32), 1, FULL_EFFORT)[&small].0, 3);
    }
}
