//! The kernel of step 1: one auxiliary prime r for each of 32 primes p that share δ = gcd((l − 1)/2, p − 1).
//!
//! The factor X − x survives when Σ log(bⱼ)·x^(−j) ≡ 0 mod p, with bⱼ the product of the sines in bucket j. Where δ
//! is smooth we take no logarithm: the products Π bⱼ^(x^(−j)) for all x are a fast Fourier transform in the exponent,
//! which stays on the lanes. For other δ the caller takes logarithms.

use crate::arith::lanes::{self, Backend, Kernel, LANES, LaneRing, Lanes, Vector, Words, spread};
use crate::arith::primes::{divisors, prime_divisors, units};
use crate::arith::{Modulus, Residues};
use std::sync::LazyLock;

/// The strong test to one base, for numbers ≡ 3 mod 4.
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
            let powers = ring.integers(ring.pow(ring.splat(self.base), &spread(chunk, |r| r / 2)));
            passed.extend(chunk.iter().zip(powers).map(|(&r, x)| (x == 1) | (x == r - 1)));
        }
        passed
    }
}

/// Bases for which no composite below the bound is a strong probable prime (Jaeschke 1993; Sorenson, Webster 2017).
fn sufficient_bases(largest: u64) -> &'static [u64] {
    const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
    match largest {
        ..2_152_302_898_747 => &BASES[..5],
        2_152_302_898_747..341_550_071_728_321 => &BASES[..7],
        _ => &BASES,
    }
}

/// For each step ≡ 2 mod 4, a prime r ≡ 3 mod 4 above 37 with r ≡ 1 modulo it.
pub(super) fn find_primes(steps: &[u64]) -> Option<Vec<u64>> {
    const WHEEL: u64 = 3 * 5 * 7 * 11 * 13;
    static COPRIME: LazyLock<Vec<bool>> = LazyLock::new(|| units(WHEEL));
    let coprime = &*COPRIME;
    let advance = |r: u64, step: u64| {
        (0..).map(|k| r + 2 * k * step).find(|&r| coprime[(r % WHEEL) as usize] && r > 37).unwrap_or(r)
    };
    let mut primes: Vec<u64> = steps.iter().map(|&step| advance(step + 1, step)).collect();
    // `stage[i]` counts the bases that candidate i has passed; the lowest stage goes first, to keep the lanes full.
    let mut stage = vec![0; steps.len()];
    loop {
        let largest = primes.iter().copied().max().filter(|&r| r < lanes::PORTABLE_LIMIT)?;
        let lowest = stage.iter().copied().min()?;
        let Some(&base) = sufficient_bases(largest).get(lowest) else { return Some(primes) };
        let mut pending: Vec<usize> = (0..steps.len()).filter(|&i| stage[i] == lowest).collect();
        while !pending.is_empty() {
            let candidates: Vec<u64> = pending.iter().map(|&i| primes[i]).collect();
            let largest = candidates.iter().copied().max().filter(|&r| r < lanes::PORTABLE_LIMIT)?;
            let mut passed = lanes::run(largest, StrongTest { candidates: &candidates, base }).into_iter();
            pending.retain(|&i| {
                let passed = passed.next() == Some(true);
                (primes[i], stage[i]) =
                    if passed { (primes[i], lowest + 1) } else { (advance(primes[i] + 2 * steps[i], steps[i]), 0) };
                !passed && lowest == 0
            });
        }
    }
}

/// The radices of the cheapest transform of length δ in the exponent, and its multiplications for one p.
pub(super) fn radices(delta: u64, p: u64) -> (Vec<usize>, u64) {
    // Each output of a pass of radix q is a product of q − 1 powers that share their squarings.
    let (bits, lengths) = (u64::from(p.ilog2() + 1), divisors(delta));
    let mut best = vec![(Vec::new(), 0)];
    for &length in &lengths[1..] {
        let shorter = lengths.iter().zip(&best).filter(|(m, _)| length.is_multiple_of(**m));
        let options = shorter.map(|(m, (list, cost))| {
            (
                [&list[..], &[(length / m) as usize]].concat(),
                cost + (delta - delta / length) * (bits + 2 + (length / m - 1) * bits / 2),
            )
        });
        best.extend(options.min_by_key(|(_, cost)| *cost));
    }
    best.pop().unwrap_or_default()
}

pub(super) struct Strike<'a> {
    pub l: u64,
    pub delta: usize,
    /// The bucket of each a in 1..=(l − 1)/2.
    pub buckets: &'a [u32],
    pub p: &'a [u64],
    pub r: &'a [u64],
    /// The radices of the transform in the exponent, or none for logarithms.
    pub radices: &'a [usize],
}

pub(super) enum Outcome {
    /// For each lane, the x that survive.
    Survivors(Vec<Vec<u64>>),
    /// For each bucket, bⱼ^((r−1)/p) in each lane. All are 1 in a lane whose trial root of unity was 1.
    Powers(Vec<Words>),
}

impl Strike<'_> {
    /// The bⱼ^((r−1)/p), and the lanes in which ζ came out as 1 and so nothing is learnt.
    #[inline(always)]
    fn powers<B: Backend, const K: usize>(&self, ring: &Lanes<B, K>) -> (Vec<Vector<B, K>>, [bool; LANES]) {
        let r = spread(self.r, |&r| r);
        let zeta = ring.pow(ring.splat(2), &r.map(|r| (r - 1) / self.l));
        let trace = ring.add(zeta, ring.pow_all(zeta, self.l - 1));
        let (mut products, mut previous, mut current) = (vec![ring.one(); self.delta], ring.splat(0), ring.one());
        for &bucket in self.buckets {
            let product = &mut products[bucket as usize];
            *product = ring.mul(*product, current);
            (previous, current) = (current, ring.sub(ring.mul(trace, current), previous));
        }
        let p = spread(self.p, |&p| p);
        let cofactors = std::array::from_fn(|i| (r[i] - 1) / p[i]);
        for product in &mut products {
            *product = ring.pow(*product, &cofactors);
        }
        (products, ring.integers(zeta).map(|zeta| zeta == 1))
    }
}

impl Kernel for Strike<'_> {
    type Output = Outcome;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Outcome {
        let (ring, delta) = (Lanes::<B, K>::new(backend, &spread(self.r, |&r| r)), self.delta);
        let (mut powers, failed) = self.powers(&ring);
        if self.radices.is_empty() {
            let mut words = Vec::with_capacity(delta);
            for &power in &powers {
                let integers = ring.integers(power);
                words.push(std::array::from_fn(|i| if failed[i] { 1 } else { integers[i] }));
            }
            return Outcome::Powers(words);
        }
        // roots[k] holds w^k in each lane, for some w of order δ modulo p.
        let (primes, mut roots) = (prime_divisors(delta as u64), vec![[0; LANES]; delta]);
        for (i, field) in self.p.iter().map(|&p| Modulus::new(p)).enumerate() {
            let w = if delta == 2 { field.neg(1) } else { field.root_of_unity(delta as u64, &primes) };
            roots.iter_mut().zip(field.powers(w)).for_each(|(root, power)| root[i] = power);
        }
        let mut exponents = Vec::with_capacity(delta);
        for root in &roots {
            exponents.push(ring.exponents(root));
        }
        let top = self.p.iter().fold(1, |all, p| all | p).ilog2() / 2;
        // Entry r·m + k is the transform of length m, at k, of the buckets ≡ r modulo δ/m (Stockham's order).
        let (mut m, mut next, mut tables) = (1, powers.clone(), Vec::new());
        for &q in self.radices {
            let stride = delta / (m * q);
            for (r, low) in (0..stride).flat_map(|r| (0..m).map(move |low| (r, low))) {
                tables.clear();
                for j in 1..q {
                    tables.push(ring.window(powers[(r + j * stride) * m + low]));
                }
                for k in (low..m * q).step_by(m) {
                    let mut value = ring.one();
                    let first = if k == 0 { 0 } else { top };
                    for bit in (0..=first).rev() {
                        if bit < first {
                            value = ring.mul(value, value);
                            value = ring.mul(value, value);
                        }
                        let mut turn = 0;
                        for table in &tables {
                            turn =
                                if turn + stride * k >= delta { turn + stride * k - delta } else { turn + stride * k };
                            value = ring.mul(value, ring.lookup(&exponents[turn], 2 * bit, table));
                        }
                    }
                    next[r * m * q + k] = ring.mul(value, powers[r * m + low]);
                }
            }
            std::mem::swap(&mut powers, &mut next);
            m *= q;
        }
        let mut survivors = vec![Vec::new(); self.p.len()];
        for (t, &power) in powers.iter().enumerate().skip(1) {
            // Bucket j had the exponent w^(tj), so x = w^(−t).
            let values = ring.integers(power);
            for (i, list) in survivors.iter_mut().enumerate().filter(|(i, _)| values[*i] == 1 || failed[*i]) {
                list.push(roots[delta - t][i]);
            }
        }
        Outcome::Survivors(survivors)
    }
}
