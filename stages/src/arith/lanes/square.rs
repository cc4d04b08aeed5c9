//! Arithmetic modulo p² on lanes: one unit for each size of p.

use super::{Backend, LANES, LaneRing, Lanes, Vector, Words, each, each_lane};

/// Below this, p² fits a lane.
pub const ONE_DIGIT_LIMIT: u64 = 1 << 25;
/// Below this, two digits in base p work.
pub const TWO_DIGIT_LIMIT: u64 = 1 << 44;
/// Integers below 2^`LOAD_BITS` can be loaded.
pub const LOAD_BITS: u32 = 45;

/// The rings Z/p² over the lanes.
pub trait SquareRing<B>: LaneRing {
    /// The rings for odd p ≥ 3.
    fn modulo_square(backend: B, p: &Words) -> Self;
    /// The residues of integers below 2^[`LOAD_BITS`].
    fn small(&self, x: &Words) -> Self::Element;
    /// −1.
    fn minus_one(&self) -> Self::Element;
    /// a + b. A sum of up to three products may go into a product.
    fn plus(&self, a: Self::Element, b: Self::Element) -> Self::Element;
    /// A mask of the lanes that hold 1 or −1.
    fn is_sign(&self, x: Self::Element) -> u32;
}

impl<B: Backend, const K: usize> SquareRing<B> for Lanes<B, K> {
    #[inline(always)]
    fn modulo_square(backend: B, p: &Words) -> Self {
        Self::new(backend, &each_lane(|i| p[i].wrapping_mul(p[i])))
    }

    #[inline(always)]
    fn small(&self, x: &Words) -> Self::Element {
        self.load(x)
    }

    #[inline(always)]
    fn minus_one(&self) -> Self::Element {
        self.sub(self.raw(&[0; LANES]), self.one)
    }

    #[inline(always)]
    fn plus(&self, a: Self::Element, b: Self::Element) -> Self::Element {
        self.add(a, b)
    }

    #[inline(always)]
    fn is_sign(&self, x: Self::Element) -> u32 {
        let x = self.integers(x);
        (0..LANES).fold(0, |mask, i| mask | u32::from((x[i] == 1) | (x[i].wrapping_add(1) == self.words[i])) << i)
    }
}

/// Z/p² with each residue written x₀ + x₁p, so that all arithmetic is modulo p.
pub struct TwoDigits<B: Backend, const K: usize> {
    lanes: Lanes<B, K>,
    r_squared: [Vector<B, K>; 2],
    one: [Vector<B, K>; 2],
}

impl<B: Backend, const K: usize> TwoDigits<B, K> {
    #[inline(always)]
    fn raw(&self, low: &Words) -> [Vector<B, K>; 2] {
        [self.lanes.raw(low), self.lanes.raw(&[0; LANES])]
    }
}

impl<B: Backend, const K: usize> LaneRing for TwoDigits<B, K> {
    type Element = [Vector<B, K>; 2];
    type Exponents = [B::Bits; K];

    #[inline(always)]
    fn one(&self) -> Self::Element {
        self.one
    }

    #[inline(always)]
    fn mul(&self, a: Self::Element, b: Self::Element) -> Self::Element {
        let Lanes { backend, moduli, .. } = &self.lanes;
        let digits: [_; K] = each!(i => backend.mul_digits([a[0][i], a[1][i]], [b[0][i], b[1][i]], moduli[i]));
        [each!(i => digits[i][0]), each!(i => digits[i][1])]
    }

    #[inline(always)]
    fn exponents(&self, e: &Words) -> Self::Exponents {
        self.lanes.exponents(e)
    }

    #[inline(always)]
    fn select(&self, e: &Self::Exponents, bit: u32, set: Self::Element, clear: Self::Element) -> Self::Element {
        [self.lanes.select(e, bit, set[0], clear[0]), self.lanes.select(e, bit, set[1], clear[1])]
    }
}

impl<B: Backend, const K: usize> SquareRing<B> for TwoDigits<B, K> {
    #[inline(always)]
    fn modulo_square(backend: B, p: &Words) -> Self {
        let lanes = Lanes::<B, K>::new(backend, p);
        let (mut low, mut high) = ([0; LANES], [0; LANES]);
        for i in 0..LANES {
            // The digits of R² − 1, which fits two words for every R; then add the 1.
            let below = u128::MAX.checked_shr(128 - 2 * B::RADIX_BITS).unwrap_or(0);
            let quotient = below / u128::from(p[i]);
            low[i] = (below as u64).wrapping_sub((quotient as u64).wrapping_mul(p[i])) + 1;
            high[i] = (quotient % u128::from(p[i])) as u64;
        }
        let r_squared = [lanes.raw(&low), lanes.raw(&high)];
        let mut ring = Self { lanes, r_squared, one: r_squared };
        ring.one = ring.small(&[1; LANES]);
        ring
    }

    #[inline(always)]
    fn small(&self, x: &Words) -> Self::Element {
        self.mul(self.raw(x), self.r_squared)
    }

    #[inline(always)]
    fn minus_one(&self) -> Self::Element {
        let top = self.lanes.raw(&each_lane(|i| self.lanes.words[i].wrapping_sub(1)));
        self.mul([top, top], self.r_squared)
    }

    #[inline(always)]
    fn plus(&self, a: Self::Element, b: Self::Element) -> Self::Element {
        let backend = self.lanes.backend;
        [each!(i => backend.add_unreduced(a[0][i], b[0][i])), each!(i => backend.add_unreduced(a[1][i], b[1][i]))]
    }

    #[inline(always)]
    fn is_sign(&self, x: Self::Element) -> u32 {
        // After a division by R the digits lie in −p..=2p, so a few comparisons find the carries.
        let [low, high] = self.mul(x, self.raw(&[1; LANES]));
        let (low, high) = (self.lanes.held(low), self.lanes.held(high));
        let mut mask = 0;
        for i in 0..LANES {
            let p = self.lanes.words[i] as i64;
            for carry in 0..2 {
                let (rest, top) = (low[i].wrapping_sub(p.wrapping_mul(carry)), high[i].wrapping_add(carry));
                mask |= u32::from(((rest == 1) | (rest == -1)) & ((top == 0) | (top == p))) << i;
            }
        }
        mask
    }
}
