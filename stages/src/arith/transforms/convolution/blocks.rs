//! The product of two polynomials modulo one prime, by splitting the modulus into blocks.
//!
//! A register holds W consecutive coefficients, and the transform is in y = x^W, so every butterfly
//! is between whole registers. What is left at the end are products modulo x^W − w, done directly.
//! The two factors go down together, two levels to a pass and depth first, so all but a few passes
//! stay in the cache; the quarters go to other threads.
//!
//! The transform is truncated, so its cost has no jump at a power of 2. A product is taken modulo
//! as many blocks as its degree needs, each at most half of the one before, and put together from
//! those by the Chinese remainder theorem.

use crate::arith::Residues;
use crate::arith::lanes::{self, Backend};
use crate::arith::montgomery::Montgomery64;
use rayon::prelude::*;
use std::ops::Range;

/// The largest number of registers in a block that is finished level by level.
const LEAF: usize = 256;
/// A larger one than this is shared between threads.
const SHARED: usize = 1 << 13;
/// The twiddle of a block is the product of two from tables. This is the number of bits in an index of the first.
const LOW_BITS: u32 = 12;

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
pub(super) struct Transform<B: Backend> {
    backend: B,
    prime: u64,
    forward: Twiddles,
    backward: Twiddles,
    /// The registers of the first block, which is the longest. Every product is scaled by this.
    longest: usize,
}

/// The residues in one block of two factors, and of what is taken off their product.
struct Operands<'a, R> {
    a: &'a mut [R],
    b: &'a mut [R],
    offset: &'a mut [R],
}

impl<B: Backend> Transform<B> {
    /// The prime is 1 modulo 2³², and `longest` is a power of 2.
    pub fn new(backend: B, prime: u64, longest: usize) -> Self {
        let ring = Montgomery64::new(prime);
        let root = ring.root_of_unity(1 << 32, &[2]);
        let radix = ring.integer(ring.element(1 << B::RADIX_BITS));
        let forward = Twiddles::new(ring, root, longest, radix);
        let backward = Twiddles::new(ring, ring.inv(root), longest, radix);
        Self { backend, prime, forward, backward, longest }
    }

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

    /// Splits a block into its halves, or puts it together again, times 2.
    fn halves<const BACK: bool>(&self, block: &mut [B::Register], index: usize) {
        let backend = self.backend;
        let twiddles = if BACK { &self.backward } else { &self.forward };
        let (low, high) = block.split_at_mut(block.len() / 2);
        self.combine(
            [low, high],
            [twiddles.at(index)],
            #[inline(always)]
            |x, y, [w], n| {
                if BACK {
                    [backend.add(x, y, n), backend.mul(backend.sub(x, y, n), w, n)]
                } else {
                    let turned = backend.mul(y, w, n);
                    [backend.add(x, turned, n), backend.sub(x, turned, n)]
                }
            },
        );
    }

    /// Replaces each pair of registers by what the rule makes of it and of some constants.
    fn combine<const N: usize>(
        &self,
        [some, others]: [&mut [B::Register]; 2],
        constants: [u64; N],
        rule: impl Fn(B::Register, B::Register, [B::Register; N], B::Moduli) -> [B::Register; 2],
    ) {
        let backend = self.backend;
        backend.enabled(
            #[inline(always)]
            || {
                let n = backend.moduli(&[self.prime; 8]).0;
                let mut loaded = [self.splat(0); N];
                for (register, constant) in loaded.iter_mut().zip(constants) {
                    *register = backend.centred(self.splat(constant), n);
                }
                for (x, y) in some.iter_mut().zip(others) {
                    [*x, *y] = rule(*x, *y, loaded, n);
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
            if parts == 2 {
                self.halves::<false>(block, index)
            } else {
                self.pass::<false>(block, index)
            }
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
        if parts == 2 { self.halves::<true>(a, index) } else { self.pass::<true>(a, index) }
    }

    /// Replaces a by ab − offset, modulo the first `kept` registers of a block.
    fn multiply_part(&self, operands: Operands<B::Register>, index: usize, kept: usize) {
        let backend = self.backend;
        let ring = self.forward.ring;
        let Operands { a, b, offset } = operands;
        if kept == a.len() {
            self.multiply(a, b, index);
            let scale = ring.mul(self.forward.at(0), ring.element((self.longest / kept) as u128));
            return self.combine(
                [a, offset],
                [scale],
                #[inline(always)]
                |x, y, [scale], n| [backend.sub(backend.mul(x, scale, n), y, n), y],
            );
        }
        let half = a.len() / 2;
        let [(a_low, a_high), (b_low, b_high), (offset_low, offset_high)] =
            [a, b, offset].map(|block| {
                self.halves::<false>(block, index);
                block.split_at_mut(half)
            });
        let low = Operands { a: a_low, b: b_low, offset: offset_low };
        self.multiply_part(low, 2 * index, kept.min(half));
        if kept > half {
            self.combine(
                [offset_high, a_low],
                [],
                #[inline(always)]
                |x, y, [], n| [backend.add(x, y, n), y],
            );
            let high = Operands { a: a_high, b: b_high, offset: offset_high };
            self.extend(a_low, high, index, kept - half);
        }
    }

    /// Extends a product c from the first half of a block, modulo yⁿ − w, to `kept` registers of the
    /// second half, whose offset must include c. The result is c + (yⁿ − w)·q, and yⁿ − w is −2w there.
    fn extend(
        &self,
        known: &mut [B::Register],
        high: Operands<B::Register>,
        index: usize,
        kept: usize,
    ) {
        let backend = self.backend;
        let ring = self.forward.ring;
        let Operands { a, b, offset } = high;
        self.multiply_part(Operands { a, b, offset }, 2 * index + 1, kept);
        let half = ring.inv(ring.element(2));
        let low_factor = ring.mul(self.forward.at(0), half);
        let high_factor = ring.neg(ring.mul(self.backward.at(index), half));
        self.combine(
            [known, &mut a[..kept]],
            [low_factor, high_factor],
            #[inline(always)]
            |x, y, [low, high], n| {
                [backend.add(x, backend.mul(y, low, n), n), backend.mul(y, high, n)]
            },
        );
    }

    /// Replaces a by the whole product, which has `kept` registers. Each factor has been loaded twice,
    /// as its residues in the two halves.
    pub fn multiply_whole(&self, a: &mut [B::Register], b: &mut [B::Register], kept: usize) {
        let backend = self.backend;
        let (a_low, a_high) = a.split_at_mut(self.longest);
        let (b_low, b_high) = b.split_at_mut(self.longest);
        self.multiply(a_low, b_low, 0);
        self.combine(
            [a_low, b_low],
            [],
            #[inline(always)]
            |x, _, [], n| [backend.centred(x, n); 2],
        );
        let high = Operands { a: a_high, b: b_high, offset: b_low };
        self.extend(a_low, high, 0, kept - self.longest);
    }

    /// Loads a factor into both halves.
    #[inline(always)]
    pub fn load(&self, registers: &mut Vec<B::Register>, values: &[u32]) {
        registers.clear();
        registers.reserve_exact(2 * self.longest);
        lanes::prefer_huge_pages(registers.spare_capacity_mut());
        for chunk in values.chunks(B::WIDTH) {
            let mut words = [0; 8];
            for (word, &value) in words.iter_mut().zip(chunk) {
                *word = value.into();
            }
            registers.push(self.backend.raw(&words));
        }
        registers.resize(self.longest, self.splat(0));
        registers.extend_from_within(..);
    }

    /// The integers of `count` coefficients from `start` on, by way of a buffer.
    #[inline(always)]
    pub fn unload<'a>(
        &self,
        registers: &[B::Register],
        start: usize,
        count: usize,
        buffer: &'a mut [i64],
    ) -> &'a [i64] {
        let needed = &registers[start / B::WIDTH..(start + count).div_ceil(B::WIDTH)];
        for (i, &register) in needed.iter().enumerate() {
            self.backend.store(register, &mut buffer[i * B::WIDTH..]);
        }
        &buffer[start % B::WIDTH..][..count]
    }
}
