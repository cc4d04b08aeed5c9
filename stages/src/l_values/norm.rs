//! The norm of B₁,χ, modulo many primes at once and lifted by the Chinese remainder theorem.
//!
//! For χ odd of conductor f and order n = 2m, f·B₁,χ = c(ζ) for an integer polynomial c of degree
//! below m. Modulo a prime r ≡ 1 mod n, the conjugates are values of c at odd powers of ζ: by
//! Horner's rule when m is small, and by Bluestein's transform otherwise. Each lane holds one r.
//!
//! f·N(B₁,χ) is an integer, because B₁,χ is integral except at one prime of degree 1 when f is a
//! prime power. By the inequality of the means and Parseval's identity, |N(c(ζ))|² ≤
//! (m·‖c‖²/φ(n))^φ(n). We take a prime more than this bound needs, and check that the result obeys
//! it.

use crate::arith::lanes::{self, Backend, Kernel, LANES, LaneRing, Lanes, Vector, Words, spread};
use crate::arith::primes::{one_modulo, totient, units};
use crate::arith::remainders::from_residues;
use crate::arith::transforms::lanes::Transform;
use crate::arith::{Modulus, Residues, lcm};
use crate::characters::{PrimitiveCharacter, ZERO};
use crate::{Result, require};
use rayon::prelude::*;
use rug::{Integer, Rational, ops::Pow};
use std::{any::Any, cell::Cell};

/// Buffers for a longer transform would hold several megabytes for each thread.
const LONGEST_KEPT: usize = 1 << 15;
/// The primes pass the bound by so many bits, so that a fault breaks it.
const CHECK_BITS: u32 = 32;

/// The product of c over the primitive 2m-th roots of unity, modulo each of some primes.
struct Conjugates<'a> {
    c: &'a [i64],
    /// Which residues modulo 2m are units.
    units: &'a [bool],
    /// The length of the transform, or 1 for Horner's rule.
    length: usize,
    primes: &'a [u64],
}

/// A transform takes so many registers of primes at a time. More would leave the cache, and would
/// waste more lanes on the last few primes.
const NARROW: usize = 2;

impl Kernel for Conjugates<'_> {
    /// The products, times `length` for each conjugate.
    type Output = Vec<u64>;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Vec<u64> {
        // Fresh pages would cost a quarter as much as the transforms, so a thread keeps its buffers
        // unless they are large.
        thread_local!(static KEPT: Cell<Option<Box<dyn Any>>> = const { Cell::new(None) });
        let mut buffers: Box<[Vec<Vector<B, NARROW>>; 3]> =
            KEPT.take().and_then(|kept| kept.downcast().ok()).unwrap_or_default();
        let mut products = Vec::new();
        let period = lcm(2 * self.c.len() as u64, self.length as u64);
        for primes in self.primes.chunks(LANES) {
            let ring = Lanes::<B, K>::new(backend, &spread(primes, |&r| r));
            let root = ring.root_of_unity(period);
            if self.length == 1 {
                products.extend(&self.by_horner(&ring, root)[..primes.len()]);
                continue;
            }
            let roots = ring.integers(root);
            let width = NARROW * B::WIDTH;
            for (primes, roots) in primes.chunks(width).zip(roots.chunks(width)) {
                crate::interrupt::check();
                let ring = Lanes::<B, NARROW>::new(backend, &spread(primes, |&r| r));
                let root = ring.load(&spread(roots, |&root| root));
                products.extend(&self.by_transform(&ring, root, &mut buffers)[..primes.len()]);
            }
        }
        if self.length <= LONGEST_KEPT {
            KEPT.set(Some(buffers));
        }
        products
    }
}

impl Conjugates<'_> {
    #[inline(always)]
    fn load<B: Backend, const K: usize>(&self, ring: &Lanes<B, K>, a: &mut Vec<Vector<B, K>>) {
        let zero = ring.splat(0);
        a.clear();
        a.reserve(self.length.max(self.c.len()));
        for &c in self.c {
            let size = ring.splat(c.unsigned_abs());
            a.push(if c < 0 { ring.sub(zero, size) } else { size });
        }
    }

    #[inline(always)]
    fn by_horner<B: Backend, const K: usize>(
        &self,
        ring: &Lanes<B, K>,
        zeta: Vector<B, K>,
    ) -> Words {
        let mut a = Vec::new();
        let zeta_squared = ring.mul(zeta, zeta);
        self.load(ring, &mut a);
        let mut x = zeta;
        let mut product = ring.one();
        for k in 0..a.len() {
            if self.units[2 * k + 1] {
                let mut value = ring.splat(0);
                for &c in a.iter().rev() {
                    value = ring.add(ring.mul(value, x), c);
                }
                product = ring.mul(product, value);
            }
            x = ring.mul(x, zeta_squared);
        }
        ring.integers(product)
    }

    /// The order of `root` is the least common multiple of 2m and the length.
    #[inline(always)]
    fn by_transform<B: Backend, const K: usize>(
        &self,
        ring: &Lanes<B, K>,
        root: Vector<B, K>,
        [a, b, twiddles]: &mut [Vec<Vector<B, K>>; 3],
    ) -> Words {
        let m = self.c.len();
        let length = self.length;
        let n = 2 * m as u64;
        let period = lcm(2 * m as u64, length as u64);
        let zeta = ring.pow_all(root, period / n);
        let zero = ring.splat(0);
        let zeta_squared = ring.mul(zeta, zeta);
        self.load(ring, a);
        // c(ζ^(2k+1)) = ζ^(k²) · Σ c_j·ζ^(j²+j) · ζ^(−(k−j)²), a cyclic convolution.
        a.resize(length, zero);
        b.clear();
        b.resize(length, zero);
        let inverse = ring.pow_all(zeta, n - 1);
        let inverse_squared = ring.mul(inverse, inverse);
        let mut up = ring.one();
        let mut up_step = zeta_squared;
        let mut down = ring.one();
        let mut down_step = inverse;
        for j in 0..m {
            a[j] = ring.mul(a[j], up);
            b[j] = down;
            b[(length - j) % length] = down;
            up = ring.mul(up, up_step);
            up_step = ring.mul(up_step, zeta_squared);
            down = ring.mul(down, down_step);
            down_step = ring.mul(down_step, inverse_squared);
        }
        let mut transform = Transform { ring, radix: 2, twiddles };
        transform.prepare(ring.pow_all(root, period / length as u64), length);
        for vector in [&mut *a, &mut *b] {
            transform.forward(vector);
        }
        for (x, &y) in a.iter_mut().zip(&*b) {
            *x = ring.mul(*x, y);
        }
        // Transforming twice in one direction reverses the index.
        transform.backward(a);
        let mut product = ring.one();
        let mut turn = 0;
        for k in (0..m).filter(|k| self.units[2 * k + 1]) {
            product = ring.mul(product, a[(length - k) % length]);
            turn += (k * k) as u64;
        }
        ring.integers(ring.mul(product, ring.pow_all(zeta, turn % n)))
    }
}

/// Primes ≡ 1 mod `period`: first those that the vector backends take, then larger ones.
fn auxiliary_primes(period: u64) -> impl Iterator<Item = u64> {
    // A prime below 2⁴⁰ would give too few bits for its lane.
    let for_vectors = one_modulo(period, lanes::VECTOR_LIMIT >> 10..lanes::VECTOR_LIMIT).rev();
    for_vectors.chain(one_modulo(period, lanes::VECTOR_LIMIT..lanes::PORTABLE_LIMIT).rev())
}

/// The coefficients of f·B₁,χ in 1, ζ, …, ζ^(m−1).
fn coefficients(character: &PrimitiveCharacter) -> Vec<i64> {
    let f = character.conductor() as i64;
    let m = character.order() as usize / 2;
    let mut sums = vec![0i64; 2 * m + 1];
    for (weight, &e) in (-f..0).step_by(2).zip(&character.exponents()) {
        let slot = &mut sums[if e == ZERO { 2 * m } else { e as usize }];
        *slot = slot.wrapping_add(weight); // At most f²/4 in all.
    }
    (0..m).map(|e| sums[e] - sums[e + m]).collect()
}

/// The norm to Q of B₁,χ = (1/f)·Σ a·χ(a), for an odd character χ.
pub fn bernoulli_norm(character: &PrimitiveCharacter) -> Result<Rational> {
    require!(character.is_odd(), Invalid, "character {character} is even, so its B₁ is zero");
    character.within_order_limit()?;
    let f = character.conductor();
    let n = character.order();
    let c = coefficients(character);
    let m = c.len();
    let degree = totient(n);
    if n == 2 {
        return Ok((c[0], f).into());
    }
    let energy: Integer = c.iter().map(|&x| Integer::from(x).square()).sum();
    // The mean of |B₁,χ|², rounded up to a multiple of 2⁻¹⁰.
    let mean: Integer = ((energy * m) << 10) / (Integer::from(f * f) * degree) + 1;
    let bound: Integer = ((mean.pow(degree as u32 / 2) >> (5 * degree as u32)) + 1) * f;

    let padded = (2 * m - 1).next_power_of_two();
    let length =
        if m * degree as usize <= 2 * padded * (padded.ilog2() as usize + 2) { 1 } else { padded };
    let mut primes = Vec::new();
    let mut bits = 0;
    let mut supply = auxiliary_primes(lcm(n, length as u64));
    while bits < bound.significant_bits() + CHECK_BITS {
        primes.push(
            supply
                .next()
                .expect("there are enough primes below 2⁶² for every order within the limit"),
        );
        bits += primes[primes.len() - 1].ilog2();
    }
    let units = units(n);
    let batch = |primes: &[u64]| {
        let largest = primes.iter().copied().max().unwrap_or(0);
        lanes::run(largest, Conjugates { c: &c, units: &units, length, primes })
    };
    let share = LANES * primes.len().div_ceil(LANES * rayon::current_num_threads()).min(16);
    let products: Vec<u64> = primes.par_chunks(share).flat_map_iter(batch).collect();

    let residues = primes.iter().zip(&products).map(|(&r, &product)| {
        let field = Modulus::new(r);
        let scale = field.inv(field.pow(field.mul(f, length as u64), degree));
        (r, vec![field.mul(field.mul(product, f), scale)])
    });
    let value = from_residues(residues).remove(0);
    // The conjugates come in complex pairs, so the norm is positive.
    require!(
        value > 0 && value <= bound,
        Check,
        "the norm of B₁ for character {character} breaks its bound"
    );
    Ok((value, f).into())
}
