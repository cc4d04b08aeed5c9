//! The conjugates of c(ζ) modulo many primes, where c has degree below m and ζ has the order 2m.
//!
//! They are the values of c at odd powers of ζ: by Horner's rule when m is small, and by Bluestein's
//! transform otherwise. Each lane holds one prime.

use super::descent::{Cosets, NO_COSET};
use crate::arith::lanes::{Backend, Kernel, LANES, LaneRing, Lanes, Vector, Words, spread};
use crate::arith::lcm;
use crate::arith::transforms::lanes::Transform;
use std::{any::Any, cell::Cell};

/// Buffers for a longer transform would hold several megabytes for each thread.
const LONGEST_KEPT: usize = 1 << 15;

/// The product of the conjugates over each coset, modulo each of some primes.
pub struct Conjugates<'a> {
    pub c: &'a [i64],
    pub cosets: &'a Cosets,
    /// The length of the transform, or 1 for Horner's rule.
    pub length: usize,
    pub primes: &'a [u64],
}

/// What one prime gives.
pub struct Products {
    pub zeta: u64,
    /// Each has a factor `length` for each of its conjugates.
    pub by_coset: Vec<u64>,
}

fn by_lane(zetas: Words, products: Vec<Words>, count: usize) -> impl Iterator<Item = Products> {
    (0..count).map(move |lane| Products {
        zeta: zetas[lane],
        by_coset: products.iter().map(|words| words[lane]).collect(),
    })
}

/// The number of registers of primes that a transform takes at a time. More would leave the cache, and would
/// waste more lanes on the last few primes.
pub const NARROW: usize = 2;

impl Kernel for Conjugates<'_> {
    type Output = Vec<Products>;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Vec<Products> {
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
                products.extend(by_lane(
                    ring.integers(root),
                    self.by_horner(&ring, root),
                    primes.len(),
                ));
                continue;
            }
            let roots = ring.integers(root);
            let width = NARROW * B::WIDTH;
            for (primes, roots) in primes.chunks(width).zip(roots.chunks(width)) {
                crate::budget::spend(
                    primes.len() as u64
                        * self.length as u64
                        * 2
                        * u64::from(self.length.max(2).ilog2()),
                );
                let ring = Lanes::<B, NARROW>::new(backend, &spread(primes, |&r| r));
                let root = ring.load(&spread(roots, |&root| root));
                let zeta = ring.pow_all(root, period / (2 * self.c.len() as u64));
                let by_coset = self.by_transform(&ring, root, &mut buffers);
                products.extend(by_lane(ring.integers(zeta), by_coset, primes.len()));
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
    ) -> Vec<Words> {
        let mut a = Vec::new();
        let zeta_squared = ring.mul(zeta, zeta);
        self.load(ring, &mut a);
        let mut x = zeta;
        let mut products = vec![ring.one(); self.cosets.count];
        for k in 0..a.len() {
            let coset = self.cosets.of[2 * k + 1];
            if coset != NO_COSET {
                let mut value = ring.splat(0);
                for &c in a.iter().rev() {
                    value = ring.add(ring.mul(value, x), c);
                }
                products[coset as usize] = ring.mul(products[coset as usize], value);
            }
            x = ring.mul(x, zeta_squared);
        }
        let mut words = Vec::new();
        for product in products {
            words.push(ring.integers(product));
        }
        words
    }

    /// The order of `root` is the least common multiple of 2m and the length.
    #[inline(always)]
    fn by_transform<B: Backend, const K: usize>(
        &self,
        ring: &Lanes<B, K>,
        root: Vector<B, K>,
        [a, b, twiddles]: &mut [Vec<Vector<B, K>>; 3],
    ) -> Vec<Words> {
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
        let mut products = vec![ring.one(); self.cosets.count];
        let mut turns = vec![0; self.cosets.count];
        for k in (0..m).filter(|k| self.cosets.of[2 * k + 1] != NO_COSET) {
            let coset = self.cosets.of[2 * k + 1] as usize;
            products[coset] = ring.mul(products[coset], a[(length - k) % length]);
            turns[coset] += (k * k) as u64;
        }
        let mut words = Vec::new();
        for (product, turn) in products.into_iter().zip(turns) {
            words.push(ring.integers(ring.mul(product, ring.pow_all(zeta, turn % n))));
        }
        words
    }
}
