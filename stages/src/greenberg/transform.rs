//! The products of `relations` in a high layer, by Fourier transforms.
//!
//! Some d factors are multiplied out, which takes d²/2 steps. That polynomial is evaluated on whole
//! cosets of the roots of unity of order L > d, a power of p. So a factor costs about the square
//! root of the number of points. Every class gets the same spare factors and the same power of x,
//! which the character cancels.

use crate::arith::lanes::{Backend, Kernel, LANES, LaneRing, Lanes, Vector, Words, each_lane};
use crate::arith::transforms::lanes::{Transform, reversed};

/// How a layer is cut into cosets.
#[derive(Clone, Copy)]
pub struct Shape {
    pub p: usize,
    /// L.
    pub length: usize,
    /// Whether a factor is x + 1/x − c, and not x − c.
    pub is_even: bool,
}

impl Shape {
    /// The factors in one polynomial.
    fn factors(self) -> usize {
        (self.length - 1) / (1 + usize::from(self.is_even))
    }

    /// The factors that the lanes of one prime take together.
    pub fn at_once(self, primes: usize) -> usize {
        self.factors() * LANES / primes
    }

    /// The approximate number of multiplications for one factor at a given number of points.
    pub fn cost(self, points: f64) -> f64 {
        let per_point = 3 + self.p * self.length.ilog(self.p) as usize;
        self.factors() as f64 + points * per_point as f64 / self.factors() as f64
    }

    /// The t for which an entry of a transform belongs to the t-th power of the root of order L.
    pub fn exponent_at(self, entry: usize) -> usize {
        reversed(entry, self.p, self.length)
    }
}

/// The product over one class, on some cosets. Lane i has the prime i mod k, and the lanes of one
/// prime share the factors.
pub struct Products<'a> {
    pub shape: Shape,
    pub moduli: Words,
    /// For each of the k primes, the constants c.
    pub constants: &'a [Vec<u64>],
    /// A root of unity of order L, and one point of each coset.
    pub root: Words,
    pub cosets: &'a [Words],
}

impl Products<'_> {
    /// The coefficients of the product of the factors from `first` on, times a power of x.
    #[inline(always)]
    fn expand<B: Backend, const K: usize>(
        &self,
        ring: &Lanes<B, K>,
        first: usize,
    ) -> Vec<Vector<B, K>> {
        let k = self.constants.len();
        let count = self.shape.factors();
        let zero = ring.splat(0);
        // An even product is symmetric, so only its terms from x⁰ up are kept.
        let mut terms = vec![zero; count + 2];
        terms[0] = ring.one();
        for degree in 0..count {
            let index = |lane: usize| first + lane / k * count + degree;
            let constant = |lane: usize| self.constants[lane % k].get(index(lane)).copied();
            let c = ring.load(&each_lane(|lane| constant(lane).unwrap_or(0)));
            let mut below = if self.shape.is_even { terms[1] } else { zero };
            for i in 0..=degree + 1 {
                let shifted =
                    if self.shape.is_even { ring.add(below, terms[i + 1]) } else { below };
                below = terms[i];
                terms[i] = ring.sub(shifted, ring.mul(c, below));
            }
        }
        terms.pop();
        let mirrored = terms[1..].iter().rev().filter(|_| self.shape.is_even);
        let mut all: Vec<Vector<B, K>> = mirrored.chain(&terms).copied().collect();
        all.resize(self.shape.length, zero);
        all
    }
}

impl Kernel for Products<'_> {
    /// For each coset, the entries of its transform.
    type Output = Vec<Words>;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Vec<Words> {
        let ring = Lanes::<B, K>::new(backend, &self.moduli);
        let length = self.shape.length;
        let mut twiddles = Vec::new();
        let mut transform = Transform { ring: &ring, radix: self.shape.p, twiddles: &mut twiddles };
        transform.prepare(ring.load(&self.root), length);
        let mut products = vec![ring.one(); self.cosets.len() * length];
        let mut values = vec![ring.one(); length];
        let at_once = self.shape.at_once(self.constants.len());
        for first in (0..self.constants[0].len()).step_by(at_once) {
            crate::budget::spend(2 * (products.len() as u64) * u64::from(length.ilog2() + 2));
            let terms = self.expand(&ring, first);
            for (coset, products) in self.cosets.iter().zip(products.chunks_mut(length)) {
                let point = ring.load(coset);
                let mut power = ring.one();
                for (value, &term) in values.iter_mut().zip(&terms) {
                    *value = ring.mul(term, power);
                    power = ring.mul(power, point);
                }
                transform.forward(&mut values);
                for (product, &value) in products.iter_mut().zip(&values) {
                    *product = ring.mul(*product, value);
                }
            }
        }
        let mut words = Vec::with_capacity(products.len());
        for &product in &products {
            words.push(ring.integers(product));
        }
        words
    }
}
