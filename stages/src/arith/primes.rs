//! Primes and the multiplicative structure of word-sized integers.

pub use super::modular::p_part;
use super::{Modulus, Residues};
use crate::{Error, Result};
use num_prime::nt_funcs::{factorize64, is_prime64};
use std::{fmt, ops::Range};

/// Auxiliary primes are below this, so that a sum of four residues is a word.
pub const AUXILIARY_LIMIT: u64 = 1 << 62;
/// The approximate cost of a test of primality, in steps of the sieve.
const TEST_COST: u64 = 32;
/// Below this, plain trial division takes less time than setting up a general method.
const TRIAL_DIVISION_END: u64 = 1 << 18;

/// A lower bound for the number of bits of a prime from the top of that range.
pub const AUXILIARY_BITS: usize = 61;

/// A prime number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Prime(u64);

impl Prime {
    /// Checks that `n` is prime. The test is deterministic.
    ///
    /// # Errors
    /// [`Error::Invalid`], with the factorization and the nearest primes, if it is not.
    pub fn new(n: u64) -> Result<Self> {
        if is_prime(n) {
            return Ok(Self(n));
        }
        if n < 2 {
            return Err(Error::Invalid(format!("{n} is not prime; the least prime is 2")));
        }
        let power = |&(q, e): &(u64, u32)| if e == 1 { q.to_string() } else { format!("{q}^{e}") };
        let factors = factorize(n).iter().map(power).collect::<Vec<_>>().join("·");
        let near = [(2..n).rev().find(|&m| is_prime(m)), (n..u64::MAX).find(|&m| is_prime(m))];
        let near = near.iter().flatten().map(u64::to_string).collect::<Vec<_>>().join(" and ");
        Err(Error::Invalid(format!("{n} = {factors} is not prime; the nearest primes are {near}")))
    }

    /// The prime as an integer.
    pub fn get(self) -> u64 {
        self.0
    }
}

impl fmt::Display for Prime {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// Whether `n` is prime, by a test that is deterministic below 2⁶⁴.
pub fn is_prime(n: u64) -> bool {
    is_prime64(n)
}

/// The primes r ≡ 1 mod `step` in a window, increasing; `rev` gives them from the top.
///
/// Each costs about log r tests. A verifier lists its primes itself, and `plus::sieve` has a tuned
/// kernel that finds one prime for each of many steps.
pub fn one_modulo(step: u64, window: Range<u64>) -> impl DoubleEndedIterator<Item = u64> + Clone {
    let first = window.start.saturating_sub(1).div_ceil(step);
    let end = window.end.saturating_sub(1).div_ceil(step);
    (first..end).map(move |k| k * step + 1).filter(|&r| is_prime(r))
}

/// The primes of `n` ≥ 1 in increasing order, each with its exponent.
pub fn factorize(n: u64) -> Vec<(u64, u32)> {
    if !(1..TRIAL_DIVISION_END).contains(&n) {
        return factorize64(n).into_iter().map(|(q, e)| (q, e as u32)).collect();
    }
    let mut factors = Vec::new();
    let mut rest = n as u32;
    let mut q = 2;
    while q * q <= rest {
        let mut exponent = 0;
        while rest.is_multiple_of(q) {
            rest /= q;
            exponent += 1;
        }
        if exponent > 0 {
            factors.push((q.into(), exponent));
        }
        q += 1 + q % 2;
    }
    if rest > 1 {
        factors.push((rest.into(), 1));
    }
    factors
}

/// The distinct primes of `n` ≥ 1, increasing.
pub fn prime_divisors(n: u64) -> Vec<u64> {
    factorize(n).into_iter().map(|(q, _)| q).collect()
}

/// The Möbius function.
pub fn moebius(n: u64) -> i32 {
    factorize(n).iter().map(|&(_, e)| if e == 1 { -1 } else { 0 }).product()
}

/// Whether no square above 1 divides `n` ≥ 1.
pub fn is_squarefree(n: u64) -> bool {
    let Ok(mut rest) = u32::try_from(n) else { return factorize(n).iter().all(|&(_, e)| e == 1) };
    // What is left after the primes up to its cube root has at most two factors.
    for q in [2].into_iter().chain((3u32..).step_by(2)) {
        if u64::from(q).pow(3) > u64::from(rest) {
            break;
        } else if rest.is_multiple_of(q) {
            rest /= q;
            if rest.is_multiple_of(q) {
                return false;
            }
        }
    }
    rest == 1 || rest.isqrt().pow(2) != rest
}

/// The divisors of `n` ≥ 1, increasing.
pub fn divisors(n: u64) -> Vec<u64> {
    let mut all = vec![1];
    for (q, e) in factorize(n) {
        all = all.iter().flat_map(|d| (0..=e).map(move |k| d * q.pow(k))).collect();
    }
    all.sort_unstable();
    all
}

/// Euler's φ.
pub fn totient(n: u64) -> u64 {
    prime_divisors(n).iter().fold(n, |t, q| t / q * (q - 1))
}

/// For each residue modulo n, whether it is a unit.
pub fn units(n: u64) -> Vec<bool> {
    let mut unit = vec![true; n as usize];
    for (q, _) in factorize(n) {
        unit.iter_mut().step_by(q as usize).for_each(|flag| *flag = false);
    }
    unit
}

impl Modulus {
    /// The order of the unit `a`, given a multiple of it.
    pub fn order(&self, a: u64, multiple: u64) -> u64 {
        let mut order = multiple;
        for q in prime_divisors(multiple) {
            while order.is_multiple_of(q) && self.pow(a, order / q) == self.one() {
                order /= q;
            }
        }
        order
    }
}

/// The least primitive root modulo a prime.
pub fn primitive_root(p: u64) -> u64 {
    let field = Modulus::new(p);
    let primes = prime_divisors(p - 1);
    (1..p)
        .find(|&g| primes.iter().all(|q| field.pow(g, (p - 1) / q) != 1))
        .expect("the units of a prime field are cyclic")
}

/// The least integer that generates the units modulo every power of the odd prime `p`, as in
/// Conrey's labels.
pub fn stable_primitive_root(p: u64) -> u64 {
    let field = Modulus::new(p);
    let square = super::montgomery::Montgomery128::new(u128::from(p).pow(2));
    let generates = |g: &u64| field.order(*g, p - 1) == p - 1;
    (2..)
        .filter(generates)
        .find(|&g| square.pow(square.element(g.into()), p - 1) != square.one())
        .expect("endless")
}

/// The odd primes of a window, one bit each.
///
/// The sieving crates start from zero; this one starts anywhere, so that the cost follows the
/// window.
pub struct Sieve {
    /// The odd number that bit 0 stands for.
    pub first: u64,
    /// Bit i is set when `first + 2i` is a prime of the window.
    pub bits: Vec<u64>,
}

impl Sieve {
    /// Sieves a window. A window much shorter than the square root of its end is tested number by
    /// number.
    pub fn new(window: Range<u64>) -> Self {
        crate::budget::spend(2 * window.end.saturating_sub(window.start));
        let first = window.start.max(3) | 1;
        let count = window.end.saturating_sub(first).div_ceil(2) as usize;
        let mut bits = vec![u64::MAX; count.div_ceil(64)];
        if !count.is_multiple_of(64) {
            bits[count / 64] = (1 << (count % 64)) - 1;
        }
        let mut strike = |i: usize| bits[i / 64] &= !(1 << (i % 64));
        let root = window.end.isqrt();
        if (count as u64) < root / TEST_COST || root < 4 {
            (0..count).filter(|&i| !is_prime(first + 2 * i as u64)).for_each(strike);
        } else {
            for q in Self::new(3..root + 1).primes() {
                let start = (first.div_ceil(q).max(q) | 1) * q;
                (((start - first) / 2) as usize..count).step_by(q as usize).for_each(&mut strike);
            }
        }
        Self { first, bits }
    }

    /// The odd primes of the window, increasing.
    pub fn primes(&self) -> impl Iterator<Item = u64> {
        self.bits.iter().zip((self.first..).step_by(128)).flat_map(|(&word, base)| {
            let nonzero = |w: u64| (w != 0).then_some(w);
            std::iter::successors(nonzero(word), move |w| nonzero(w & (w - 1)))
                .map(move |w| base + 2 * u64::from(w.trailing_zeros()))
        })
    }
}

/// The primes of a window, increasing.
pub fn primes_in(window: Range<u64>) -> Vec<Prime> {
    window
        .contains(&2)
        .then_some(2)
        .into_iter()
        .chain(Sieve::new(window).primes())
        .map(Prime)
        .collect()
}
