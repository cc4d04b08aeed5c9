//! The products of `relations` in a high layer, by Fourier transforms.
//!
//! Some d factors are multiplied out, which takes d²/2 steps. That polynomial is evaluated on whole
//! cosets of the roots of unity of order L > d, a power of p. So a factor costs about the square
//! root of the number of points. Every class gets the same spare factors and the same power of x,
//! which the character cancels.

use crate::arith::lanes::{Backend, Kernel, LANES, LaneRing, Lanes, Vector, Words, each_lane};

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

    /// About the multiplications for one factor at so many points.
    pub fn cost(self, points: f64) -> f64 {
        let per_point = 3 + self.p * self.length.ilog(self.p) as usize;
        self.factors() as f64 + points * per_point as f64 / self.factors() as f64
    }

    /// The t for which an entry of a transform belongs to the t-th power of the root of order L.
    pub fn exponent_at(self, mut entry: usize) -> usize {
        let mut reversed = 0;
        for _ in 0..self.length.ilog(self.p) {
            (reversed, entry) = (reversed * self.p + entry % self.p, entry / self.p);
        }
        reversed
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
        let (k, count, zero) = (self.constants.len(), self.shape.factors(), ring.splat(0));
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

    /// The transform in place, by decimation in frequency. `powers` are those of the root.
    #[inline(always)]
    fn transform<B: Backend, const K: usize>(
        &self,
        ring: &Lanes<B, K>,
        values: &mut [Vector<B, K>],
        powers: &[Vector<B, K>],
    ) {
        let Shape { p, length, .. } = self.shape;
        let (mut apart, mut inputs) = (length / p, vec![ring.one(); p]);
        while apart > 0 {
            let stride = length / p / apart;
            for block in values.chunks_exact_mut(p * apart) {
                for i in 0..apart {
                    for (j, input) in inputs.iter_mut().enumerate() {
                        *input = block[i + j * apart];
                    }
                    for t in 0..p {
                        let (mut sum, mut turn) = (inputs[0], 0);
                        for &input in &inputs[1..] {
                            turn = if turn + t >= p { turn + t - p } else { turn + t };
                            let root = powers[turn * stride * apart];
                            sum = ring.add(sum, if t == 0 { input } else { ring.mul(input, root) });
                        }
                        block[i + t * apart] =
                            if i * t == 0 { sum } else { ring.mul(sum, powers[i * t * stride]) };
                    }
                }
            }
            apart /= p;
        }
    }
}

impl Kernel for Products<'_> {
    /// For each coset, the entries of its transform.
    type Output = Vec<Words>;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Vec<Words> {
        let (ring, length) = (Lanes::<B, K>::new(backend, &self.moduli), self.shape.length);
        let (root, mut powers) = (ring.load(&self.root), vec![ring.one(); length]);
        for i in 1..length {
            powers[i] = ring.mul(powers[i - 1], root);
        }
        let (mut products, mut values) =
            (vec![ring.one(); self.cosets.len() * length], powers.clone());
        let at_once = self.shape.factors() * LANES / self.constants.len();
        for first in (0..self.constants[0].len()).step_by(at_once) {
            crate::interrupt::check();
            let terms = self.expand(&ring, first);
            for (coset, products) in self.cosets.iter().zip(products.chunks_mut(length)) {
                let (point, mut power) = (ring.load(coset), ring.one());
                for (value, &term) in values.iter_mut().zip(&terms) {
                    (*value, power) = (ring.mul(term, power), ring.mul(power, point));
                }
                self.transform(&ring, &mut values, &powers);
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
