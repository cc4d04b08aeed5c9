//! Products of long polynomials modulo an integer, by a number-theoretic transform on the vector
//! units.
//!
//! The product is taken modulo one or two primes below 2⁴⁸. A register holds W consecutive
//! coefficients, and the transform is in y = x^W, so every butterfly is between whole registers.
//! What is left at the end are products modulo x^W − w, done directly. The two factors go down
//! together, two levels to a pass and depth first, so all but a few passes stay in the cache; the
//! quarters go to other threads.

use crate::arith::lanes::{Backend, Kernel, LOOSE_LIMIT};
use crate::arith::montgomery::Montgomery64;
use crate::arith::primes::one_modulo;
use crate::arith::{Modulus, Residues, lanes};
use rayon::prelude::*;
use std::{ops::Range, sync::LazyLock};

/// The largest number of registers in a block that is finished level by level.
const LEAF: usize = 256;
/// A larger one than this is shared between threads.
const SHARED: usize = 1 << 13;
/// The twiddle of a block is the product of two from tables. This is the number of bits in an index of the first.
const LOW_BITS: u32 = 12;

static PRIMES: LazyLock<Vec<u64>> = LazyLock::new(|| {
    crate::budget::free(|| one_modulo(1 << 32, 0..LOOSE_LIMIT).rev().take(2).collect())
});

/// The square root of the constant of each block: block i is modulo yⁿ − w², and has the halves 2i
/// and 2i + 1.
struct Twiddles {
    ring: Montgomery64,
    low: Vec<u64>,
    /// These carry the factor that the backend's product takes out.
    high: Vec<u64>,
}

impl Twiddles {
    /// `root` has order 2³².
    fn new(ring: Montgomery64, root: u64, blocks: usize, radix: u64) -> Self {
        let table = |first: u64, bits: Range<u32>| {
            let mut table = vec![first];
            for bit in bits.take_while(|&bit| 1 << bit < blocks) {
                let step = ring.pow(root, 1u64 << (30 - bit));
                table.extend(table.clone().iter().map(|&w| ring.mul(w, step)));
            }
            table
        };
        Self { ring, low: table(ring.one(), 0..LOW_BITS), high: table(radix, LOW_BITS..30) }
    }

    #[inline(always)]
    fn at(&self, block: usize) -> u64 {
        self.ring.mul(self.low[block & ((1 << LOW_BITS) - 1)], self.high[block >> LOW_BITS])
    }
}

/// The transform modulo one prime.
struct Transform<B: Backend> {
    backend: B,
    prime: u64,
    forward: Twiddles,
    backward: Twiddles,
}

impl<B: Backend> Transform<B> {
    #[inline(always)]
    fn splat(&self, x: u64) -> B::Register {
        self.backend.raw(&[x; 8])
    }

    /// Splits a block into its quarters, or puts it together again, times 4. One reduction in four is
    /// enough: what it gives is a sum of at most three terms going down, and of two going back.
    #[inline(always)]
    fn quarters<const BACK: bool>(&self, block: &mut [B::Register], index: usize, n: B::Moduli) {
        let backend = self.backend;
        let twiddles = if BACK { &self.backward } else { &self.forward };
        let w = backend.centred(self.splat(twiddles.at(index)), n);
        let left = backend.centred(self.splat(twiddles.at(2 * index)), n);
        let right = backend.centred(self.splat(twiddles.at(2 * index + 1)), n);
        let (front, back) = block.split_at_mut(block.len() / 2);
        let (first, second) = front.split_at_mut(front.len() / 2);
        let (third, fourth) = back.split_at_mut(back.len() / 2);
        for (((a, b), c), d) in first.iter_mut().zip(second).zip(third).zip(fourth) {
            if BACK {
                let p = backend.add_loosely(*a, *b, n);
                let r = backend.add_loosely(*c, *d, n);
                let q = backend.mul(backend.sub_loosely(*a, *b, n), left, n);
                let s = backend.mul(backend.sub_loosely(*c, *d, n), right, n);
                *a = backend.add(p, r, n);
                *c = backend.mul(backend.sub_loosely(p, r, n), w, n);
                *b = backend.add_loosely(q, s, n);
                *d = backend.mul(backend.sub_loosely(q, s, n), w, n);
            } else {
                let u = backend.mul(*c, w, n);
                let v = backend.mul(*d, w, n);
                let lead = backend.centred(*a, n);
                let p = backend.add_loosely(lead, u, n);
                let r = backend.sub_loosely(lead, u, n);
                let q = backend.mul(backend.add_loosely(*b, v, n), left, n);
                let s = backend.mul(backend.sub_loosely(*b, v, n), right, n);
                *a = backend.add_loosely(p, q, n);
                *b = backend.sub_loosely(p, q, n);
                *c = backend.add_loosely(r, s, n);
                *d = backend.sub_loosely(r, s, n);
            }
        }
    }

    /// The product of two blocks whose length is a power of 4, times that length.
    #[inline(always)]
    fn leaf(&self, a: &mut [B::Register], b: &mut [B::Register], index: usize) {
        let backend = self.backend;
        let width = B::WIDTH;
        let length = a.len();
        let n = backend.moduli(&[self.prime; 8]).0;
        let levels = length.ilog2() / 2;
        for level in 0..levels {
            for (i, (x, y)) in a
                .chunks_exact_mut(length >> (2 * level))
                .zip(b.chunks_exact_mut(length >> (2 * level)))
                .enumerate()
            {
                self.quarters::<false>(x, (index << (2 * level)) + i, n);
                self.quarters::<false>(y, (index << (2 * level)) + i, n);
            }
        }
        // With w·b stored before b, a load from between the two is b times a power of x.
        let mut words = [[0i64; 24]; 16];
        for (chunk, (some, others)) in a.chunks_mut(16).zip(b.chunks(16)).enumerate() {
            for (i, ((x, &y), stored)) in some.iter().zip(others).zip(&mut words).enumerate() {
                let block = index * length + 16 * chunk + i;
                let w = self.forward.at(block / 2);
                backend.store(
                    backend.mul(
                        y,
                        self.splat(if block.is_multiple_of(2) { w } else { self.prime - w }),
                        n,
                    ),
                    stored,
                );
                backend.store(y, &mut stored[width..]);
                backend.store(backend.centred(*x, n), &mut stored[16..]);
            }
            for (x, stored) in some.iter_mut().zip(&words) {
                let mut sum = self.splat(0);
                for i in 0..width {
                    let shifted: [u64; 8] =
                        std::array::from_fn(|lane| stored[width - i + lane] as u64);
                    sum = backend.add_loosely(
                        sum,
                        backend.mul(self.splat(stored[16 + i] as u64), backend.raw(&shifted), n),
                        n,
                    );
                }
                *x = backend.centred(sum, n);
            }
        }
        for level in (0..levels).rev() {
            for (i, x) in a.chunks_exact_mut(length >> (2 * level)).enumerate() {
                self.quarters::<true>(x, (index << (2 * level)) + i, n);
            }
        }
    }

    /// Splits a block into its halves, or puts it together again, times 2. It is the whole, so w =
    /// 1.
    fn halves(&self, block: &mut [B::Register]) {
        let backend = self.backend;
        let (low, high) = block.split_at_mut(block.len() / 2);
        backend.enabled(
            #[inline(always)]
            || {
                let n = backend.moduli(&[self.prime; 8]).0;
                for (x, y) in low.iter_mut().zip(high) {
                    (*x, *y) = (backend.add(*x, *y, n), backend.sub(*x, *y, n));
                }
            },
        );
    }

    fn pass<const BACK: bool>(&self, block: &mut [B::Register], index: usize) {
        self.backend.enabled(
            #[inline(always)]
            || self.quarters::<BACK>(block, index, self.backend.moduli(&[self.prime; 8]).0),
        );
    }

    /// Replaces a by the product in one block, times the block's length.
    fn multiply(&self, a: &mut [B::Register], b: &mut [B::Register], index: usize) {
        let length = a.len();
        let parts = if a.len().ilog2() % 2 == 1 { 2 } else { 4 };
        if length <= LEAF && parts == 4 {
            return self.backend.enabled(
                #[inline(always)]
                || self.leaf(a, b, index),
            );
        }
        let split = |block: &mut [B::Register]| {
            if parts == 2 { self.halves(block) } else { self.pass::<false>(block, index) }
        };
        let part = |i: usize, x: &mut [B::Register], y: &mut [B::Register]| {
            self.multiply(x, y, index * parts + i)
        };
        if length > SHARED {
            rayon::join(|| split(a), || split(b));
            a.par_chunks_mut(length / parts)
                .zip(b.par_chunks_mut(length / parts))
                .enumerate()
                .for_each(|(i, (x, y))| part(i, x, y));
        } else {
            split(a);
            split(b);
            for (i, (x, y)) in
                a.chunks_mut(length / parts).zip(b.chunks_mut(length / parts)).enumerate()
            {
                part(i, x, y);
            }
        }
        if parts == 2 { self.halves(a) } else { self.pass::<true>(a, index) }
    }

    #[inline(always)]
    fn load(
        &self,
        registers: &mut Vec<B::Register>,
        mut values: impl Iterator<Item = u64>,
        length: usize,
    ) {
        registers.clear();
        registers.reserve_exact(length);
        lanes::prefer_huge_pages(registers.spare_capacity_mut());
        while let Some(first) = values.next() {
            let mut words = [0; 8];
            words[0] = first;
            for (word, value) in words[1..B::WIDTH].iter_mut().zip(&mut values) {
                *word = value;
            }
            registers.push(self.backend.raw(&words));
        }
        registers.resize(length, self.splat(0));
    }
}

/// A product modulo x^length − 1. The factors are given by functions that list their coefficients,
/// so that they need no memory of their own.
pub struct Product<F, G> {
    /// Below 2³².
    pub modulus: Modulus,
    /// A power of 2 from 16 to 2³⁰, which neither factor passes.
    pub length: usize,
    pub first: F,
    pub second: G,
    /// The most terms in one coefficient, and the coefficients that are wanted, counted round the cycle.
    pub terms: usize,
    pub wanted: Range<usize>,
}

impl<I: Iterator<Item = u64>, J: Iterator<Item = u64>, F: Fn() -> I, G: Fn() -> J> Kernel
    for Product<F, G>
{
    type Output = Vec<u64>;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Vec<u64> {
        let modulus = self.modulus;
        let registers = self.length / B::WIDTH;
        let count =
            if self.terms as u128 * modulus.size().pow(2) < u128::from(PRIMES[0]) { 1 } else { 2 };
        let mut a = Vec::new();
        let mut b = Vec::new();
        let mut results = vec![0; self.wanted.len()];
        for (round, &prime) in PRIMES[..count].iter().enumerate() {
            let ring = Montgomery64::new(prime);
            let root = ring.root_of_unity(1 << 32, &[2]);
            let radix = ring.element(1 << B::RADIX_BITS);
            let twiddles =
                |root: u64| Twiddles::new(ring, root, registers / 2, ring.integer(radix));
            let transform = Transform {
                backend,
                prime,
                forward: twiddles(root),
                backward: twiddles(ring.inv(root)),
            };
            transform.load(&mut a, (self.first)(), registers);
            transform.load(&mut b, (self.second)(), registers);
            transform.multiply(&mut a, &mut b, 0);
            // These are in Montgomery's form, so a plain integer times one of them is plain.
            let scale = ring.mul(radix, ring.inv(ring.element(registers as u128)));
            let inverse = ring.inv(ring.element(PRIMES[0].into()));
            let first_prime = modulus.reduce(PRIMES[0]);
            let mut words = [0; 8];
            for (result, at) in results.iter_mut().zip(self.wanted.clone()) {
                if at % B::WIDTH == 0 || at == self.wanted.start {
                    backend.store(a[(at / B::WIDTH) & (registers - 1)], &mut words);
                }
                let residue =
                    ring.mul(words[at % B::WIDTH].wrapping_add(2 * prime as i64) as u64, scale);
                // The Chinese remainder of two primes, in place and without long integers.
                *result = if round == 1 {
                    let multiple = ring.mul(residue + 2 * prime - *result, inverse);
                    modulus.add(
                        modulus.reduce(*result),
                        modulus.reduce(modulus.reduce(multiple) * first_prime),
                    )
                } else if count == 1 {
                    modulus.reduce(residue)
                } else {
                    residue
                };
            }
        }
        results
    }
}

impl<I: Iterator<Item = u64>, J: Iterator<Item = u64>, F: Fn() -> I, G: Fn() -> J> Product<F, G> {
    /// The wanted coefficients.
    pub fn coefficients(self) -> Vec<u64> {
        assert!(
            self.modulus.get() < 1 << 32
                && self.length.is_power_of_two()
                && (16..=1 << 30).contains(&self.length)
                && self.terms <= 1 << 30
        );
        crate::budget::spend(self.length as u64 * u64::from(self.length.ilog2()) * 3);
        lanes::run(PRIMES[0], self)
    }
}

/// The product of two power series of one length, to that length.
pub fn series_product(modulus: Modulus, a: &[u32], b: &[u32]) -> Vec<u32> {
    let first = || a.iter().map(|&c| u64::from(c));
    let second = || b.iter().map(|&c| u64::from(c));
    let length = (2 * a.len()).next_power_of_two().max(16);
    Product { modulus, length, first, second, terms: a.len(), wanted: 0..a.len() }
        .coefficients()
        .iter()
        .map(|&c| c as u32)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kernel_agrees_with_the_schoolbook_product() {
        let mut random = fastrand::Rng::with_seed(17);
        for path in lanes::Path::available() {
            for length in [1, 7, 8, 9, 33, 500, 1024, 2049, 5000, 70_000] {
                let modulus = Modulus::new(random.choice([2, 243, 65_537, (1 << 32) - 1]).unwrap());
                let is_extreme = random.bool();
                let mut series = || {
                    (0..length)
                        .map(|_| {
                            if is_extreme { modulus.get() - 1 } else { random.u64(..modulus.get()) }
                        })
                        .collect::<Vec<u64>>()
                };
                let a = series();
                let b = series();
                let narrow =
                    |series: &[u64]| series.iter().map(|&c| c as u32).collect::<Vec<u32>>();
                let product = path.force(|| series_product(modulus, &narrow(&a), &narrow(&b)));
                for at in (0..length).rev().step_by(1 + length / 200) {
                    let direct =
                        (0..=at).fold(0, |sum, i| modulus.add(sum, modulus.mul(a[i], b[at - i])));
                    assert_eq!(
                        u64::from(product[at]),
                        direct,
                        "{} at {at} of {length}",
                        path.name()
                    );
                }
            }
        }
    }
}
