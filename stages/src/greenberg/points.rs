//! The products of `relations` point by point: for each class, that of x − cₐ over its a.
//!
//! The constant cₐ is ζᵃ + ζ⁻ᵃ, or ζᵃ if the character is odd. Each power is the product of two from short
//! tables, so the a of other classes cost nothing, and no step waits for the one before.

use crate::arith::lanes::{Backend, Kernel, LANES, LaneRing, Lanes, Vector, Words};

pub struct Products<'a> {
    /// The a of each class, all below the modulus f.
    pub residues: &'a [Vec<u32>],
    pub modulus: u64,
    pub is_even: bool,
    /// The number of lanes that are used. Each has a prime, its ζ, and some points x.
    pub lanes: usize,
    pub primes: Words,
    pub zeta: Words,
    pub points: &'a [Words],
}

/// The powers of a number below an end.
struct Powers<B: Backend> {
    low_bits: u32,
    low: Vec<Vector<B, 1>>,
    high: Vec<Vector<B, 1>>,
}

impl<B: Backend> Powers<B> {
    #[inline(always)]
    fn new(ring: &Lanes<B, 1>, base: Vector<B, 1>, end: u64) -> Self {
        let low_bits = end.ilog2().div_ceil(2);
        let mut low = vec![ring.one()];
        let mut high = vec![ring.one()];
        for k in 0..1 << low_bits {
            low.push(ring.mul(low[k], base));
        }
        for k in 0..end as usize >> low_bits {
            high.push(ring.mul(high[k], low[1 << low_bits]));
        }
        Self { low_bits, low, high }
    }

    #[inline(always)]
    fn at(&self, ring: &Lanes<B, 1>, a: u32) -> Vector<B, 1> {
        let low_digit = a & (1u32 << self.low_bits).wrapping_sub(1);
        ring.mul(self.low[low_digit as usize], self.high[(a >> self.low_bits) as usize])
    }
}

impl Products<'_> {
    /// cₐ, centred, from the powers of ζ and of its inverse.
    #[inline(always)]
    fn constant<B: Backend>(
        &self,
        ring: &Lanes<B, 1>,
        [up, down]: &[Powers<B>; 2],
        a: u32,
    ) -> Vector<B, 1> {
        if self.is_even {
            ring.add(up.at(ring, a), down.at(ring, a))
        } else {
            ring.centred(up.at(ring, a))
        }
    }
}

impl Kernel for Products<'_> {
    /// Entry e·points + i belongs to class e and point i.
    type Output = Vec<Words>;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Vec<Words> {
        let mut words = vec![[0; LANES]; self.residues.len() * self.points.len()];
        for first in (0..self.lanes).step_by(B::WIDTH) {
            let part = |all: &Words| {
                let mut words = [0; LANES];
                words[..B::WIDTH].copy_from_slice(&all[first..][..B::WIDTH]);
                words
            };
            let ring = Lanes::<B, 1>::new(backend, &part(&self.primes));
            let zeta = ring.load(&part(&self.zeta));
            let inverse = ring.pow_all(zeta, self.modulus - 1);
            let powers =
                [Powers::new(&ring, zeta, self.modulus), Powers::new(&ring, inverse, self.modulus)];
            let mut points = Vec::new();
            for point in self.points {
                points.push(ring.centred(ring.load(&part(point))));
            }
            for (residues, of_class) in self.residues.iter().zip(words.chunks_mut(points.len())) {
                let mut products = vec![ring.one(); points.len()];
                // Two factors at a time halve the chain of products, which few points would wait for.
                let (pairs, rest) = residues.as_chunks::<2>();
                for &[a, b] in pairs {
                    let first_constant = self.constant(&ring, &powers, a);
                    let second_constant = self.constant(&ring, &powers, b);
                    for (product, &x) in products.iter_mut().zip(&points) {
                        let factor = ring.short_difference(x, first_constant);
                        let both = ring.difference_times(x, second_constant, factor);
                        *product = ring.mul(*product, both);
                    }
                }
                for &a in rest {
                    let constant = self.constant(&ring, &powers, a);
                    for (product, &x) in products.iter_mut().zip(&points) {
                        *product = ring.difference_times(x, constant, *product);
                    }
                }
                for (lanes, product) in of_class.iter_mut().zip(products) {
                    lanes[first..][..B::WIDTH].copy_from_slice(&ring.integers(product)[..B::WIDTH]);
                }
            }
        }
        words
    }
}
