//! The tuned kernel of `primes::one_modulo` for one prime in each of many progressions: a sieve of
//! one word, then strong tests on lanes.

use crate::arith::lanes::{self, Backend, Kernel, LANES, LaneRing, Lanes, spread};
use std::sync::LazyLock;

/// The strong test to one base, for numbers r that all have one power of 2 in r − 1.
struct StrongTest<'a> {
    candidates: &'a [u64],
    base: u64,
}

impl Kernel for StrongTest<'_> {
    type Output = Vec<bool>;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Vec<bool> {
        let mut passed = Vec::with_capacity(self.candidates.len());
        for chunk in self.candidates.chunks(LANES) {
            let ring = Lanes::<B, K>::new(backend, &spread(chunk, |&r| r));
            let twos = (chunk[0] - 1).trailing_zeros();
            let mut power = ring.pow(ring.splat(self.base), &spread(chunk, |r| r >> twos));
            let start = passed.len();
            passed.extend(
                chunk.iter().zip(ring.integers(power)).map(|(&r, x)| (x == 1) | (x == r - 1)),
            );
            for _ in 1..twos {
                power = ring.mul(power, power);
                for ((has_passed, &r), x) in
                    passed[start..].iter_mut().zip(chunk).zip(ring.integers(power))
                {
                    *has_passed |= x == r - 1;
                }
            }
        }
        passed
    }
}

/// Bases for which no composite below the bound is a strong probable prime (Jaeschke 1993;
/// Sorenson, Webster 2017).
fn sufficient_bases(largest: u64) -> &'static [u64] {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    match largest {
        ..2_152_302_898_747 => &BASES[..5],
        2_152_302_898_747..341_550_071_728_321 => &BASES[..7],
        _ => &BASES,
    }
}

const SIEVING_PRIMES: [u64; 11] = [3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

/// The numbers 1 + (2k + 1)·step, without those of the first 64 that a sieving prime divides.
struct Candidates {
    step: u64,
    /// The k of bit 0.
    offset: u64,
    /// The k that are left, as bits; the lowest is the current one.
    left: u64,
}

impl Candidates {
    fn new(step: u64) -> Self {
        static MASKS: LazyLock<[Vec<u64>; 11]> = LazyLock::new(|| {
            let mask = |q: u64, step: u64| {
                (0..64).map(|k| u64::from(!(1 + (2 * k + 1) * step).is_multiple_of(q)) << k).sum()
            };
            SIEVING_PRIMES.map(|q| (0..q).map(|step| mask(q, step)).collect())
        });
        let masks = SIEVING_PRIMES.iter().zip(&*MASKS).map(|(q, masks)| masks[(step % q) as usize]);
        Self { step, offset: 0, left: masks.fold(u64::MAX, |all, mask| all & mask) }
    }

    /// The current number, or `u64::MAX` if it is larger. With no bit left it is the first one past
    /// the word.
    fn current(&self) -> u64 {
        let k = self.offset + u64::from(self.left.trailing_zeros());
        (2 * k + 1).saturating_mul(self.step).saturating_add(1)
    }

    fn advance(&mut self) {
        match self.left {
            0 => self.offset += 1,
            left => self.left &= left - 1,
        }
    }
}

/// For each step, the least prime above 37 that is 1 plus an odd multiple of it, or none if one is
/// too large for lanes. The steps are even, and all have the same power of 2.
pub(super) fn find_primes(steps: &[u64]) -> Option<Vec<u64>> {
    let mut candidates: Vec<Candidates> = steps.iter().map(|&step| Candidates::new(step)).collect();
    // Moves on the candidates among `which` that fail, and returns those that passed and those that
    // moved.
    let mut test = |which: &[usize], pass: usize| -> Option<[Vec<usize>; 2]> {
        let numbers: Vec<u64> = which.iter().map(|&i| candidates[i].current()).collect();
        let largest = numbers.iter().copied().max().filter(|&r| r < lanes::PORTABLE_LIMIT)?;
        let Some(&base) = sufficient_bases(largest).get(pass) else {
            return Some(Default::default());
        };
        let mut sorted = [Vec::with_capacity(which.len()), Vec::with_capacity(which.len())];
        for (&i, passed) in
            which.iter().zip(lanes::run(largest, StrongTest { candidates: &numbers, base }))
        {
            sorted[usize::from(!passed)].push(i);
        }
        for &i in sorted[1].iter() {
            candidates[i].advance();
        }
        Some(sorted)
    };
    // Queue n holds the candidates that have passed n bases. The lowest goes first, which keeps the
    // lanes full.
    let mut queues: [Vec<usize>; 14] = Default::default();
    queues[0].extend(0..steps.len());
    while let Some(pass) = queues.iter().position(|queue| !queue.is_empty()) {
        let [passed, moved] = test(&std::mem::take(&mut queues[pass]), pass)?;
        queues[pass + 1].extend(passed);
        queues[0].extend(moved);
    }
    Some(candidates.iter().map(Candidates::current).collect())
}
