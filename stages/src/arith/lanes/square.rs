//! Arithmetic modulo p² on lanes: one unit for each size of p.

use super::{Backend, LANES, LaneRing, Lanes, Vector, Words, each, each_lane};

/// Below this, p² fits a lane.
pub const ONE_DIGIT_LIMIT: u64 = 1 << 25;
/// Below this, the products of two centred digits in base p add up to less than 2⁵³.
pub const SHORT_DIGIT_LIMIT: u64 = (1 << 27) - 64;
/// Below this, two digits in base p work.
pub const TWO_DIGIT_LIMIT: u64 = 1 << 44;
/// Integers below 2^`LOAD_BITS` can be loaded.
pub const LOAD_BITS: u32 = 45;

/// The rings Z/p² over the lanes.
///
/// An element *of weight k* holds x·Rᵏ. Powers and [`Self::is_sign`] need weight 1, and a product
/// of weights j and k has weight j + k − 1, so a formula that keeps count needs no conversion of
/// its inputs.
pub trait SquareRing<B>: LaneRing {
    /// The rings for odd p ≥ 3.
    fn modulo_square(backend: B, p: &Words) -> Self;
    /// 1, of weight 2.
    fn r_squared(&self) -> Self::Element;
    /// Integers below 2^[`LOAD_BITS`], of weight 0. They serve only as one factor of a product,
    /// unless they are below 2p.
    fn integer(&self, x: &Words) -> Self::Element;
    /// low + high·p, of weight 0. It must be below p², and `low` below 2p.
    fn digits(&self, p: &Words, low: &Words, high: &Words) -> Self::Element;
    /// a + b, for equal weights. A sum of two products may be multiplied by a sum of four.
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
    fn r_squared(&self) -> Self::Element {
        self.r_squared
    }

    #[inline(always)]
    fn integer(&self, x: &Words) -> Self::Element {
        self.raw(x)
    }

    #[inline(always)]
    fn digits(&self, p: &Words, low: &Words, high: &Words) -> Self::Element {
        let word = |x: u64| u64::from(x as u32);
        self.raw(&each_lane(|i| word(high[i]).wrapping_mul(word(p[i])).wrapping_add(low[i])))
    }

    #[inline(always)]
    fn plus(&self, a: Self::Element, b: Self::Element) -> Self::Element {
        self.add(a, b)
    }

    #[inline(always)]
    fn is_sign(&self, x: Self::Element) -> u32 {
        let x = self.integers(x);
        (0..LANES).fold(0, |mask, i| {
            mask | u32::from((x[i] == 1) | (x[i].wrapping_add(1) == self.words[i])) << i
        })
    }
}

/// Z/p² with each residue written x₀ + x₁p, so that all arithmetic is modulo p. If they are `SHORT`,
/// every p is below [`SHORT_DIGIT_LIMIT`], and the digits are kept centred.
pub struct TwoDigits<B: Backend, const K: usize, const SHORT: bool> {
    lanes: Lanes<B, K>,
    r_squared: [Vector<B, K>; 2],
    one: [Vector<B, K>; 2],
}

impl<B: Backend, const K: usize, const SHORT: bool> LaneRing for TwoDigits<B, K, SHORT> {
    type Element = [Vector<B, K>; 2];
    type Exponents = [B::Bits; K];

    #[inline(always)]
    fn one(&self) -> Self::Element {
        self.one
    }

    #[inline(always)]
    fn mul(&self, a: Self::Element, b: Self::Element) -> Self::Element {
        let Lanes { backend, moduli, .. } = &self.lanes;
        let digits: [_; K] = if SHORT {
            each!(i => backend.mul_short_digits([a[0][i], a[1][i]], [b[0][i], b[1][i]], moduli[i]))
        } else {
            each!(i => backend.mul_digits([a[0][i], a[1][i]], [b[0][i], b[1][i]], moduli[i]))
        };
        [each!(i => digits[i][0]), each!(i => digits[i][1])]
    }

    #[inline(always)]
    fn exponents(&self, e: &Words) -> Self::Exponents {
        self.lanes.exponents(e)
    }

    #[inline(always)]
    fn select(
        &self,
        e: &Self::Exponents,
        bit: u32,
        set: Self::Element,
        clear: Self::Element,
    ) -> Self::Element {
        [self.lanes.select(e, bit, set[0], clear[0]), self.lanes.select(e, bit, set[1], clear[1])]
    }
}

impl<B: Backend, const K: usize, const SHORT: bool> TwoDigits<B, K, SHORT> {
    #[inline(always)]
    fn carried(&self, x: [Vector<B, K>; 2]) -> [Vector<B, K>; 2] {
        if !SHORT {
            return x;
        }
        let Lanes { backend, moduli, .. } = &self.lanes;
        let digits: [_; K] = each!(i => backend.short_digits([x[0][i], x[1][i]], moduli[i]));
        [each!(i => digits[i][0]), each!(i => digits[i][1])]
    }
}

impl<B: Backend, const K: usize, const SHORT: bool> SquareRing<B> for TwoDigits<B, K, SHORT> {
    #[inline(always)]
    fn modulo_square(backend: B, p: &Words) -> Self {
        let lanes = Lanes::<B, K>::new(backend, p);
        let x = [lanes.mul(lanes.r_squared, lanes.r_squared), lanes.raw(&[0; LANES])];
        let mut ring = Self { lanes, r_squared: x, one: x };
        if B::RADIX_BITS > 0 {
            // x is R³ modulo p, so x/R³ = 1 + εp, and x·(1 − εp) is R³ modulo p².
            let one = ring.integer(&[1; LANES]);
            let top = each_lane(|i| p[i].wrapping_sub(1));
            let negated = ring.mul(ring.mul(ring.mul(x, one), one), ring.digits(p, &top, &top));
            ring.r_squared = ring.mul(x, ring.plus(negated, ring.integer(&[2; LANES])));
            ring.one = ring.mul(ring.r_squared, one);
        }
        ring
    }

    #[inline(always)]
    fn r_squared(&self) -> Self::Element {
        self.r_squared
    }

    #[inline(always)]
    fn integer(&self, x: &Words) -> Self::Element {
        self.carried([self.lanes.raw(x), self.lanes.raw(&[0; LANES])])
    }

    #[inline(always)]
    fn digits(&self, _: &Words, low: &Words, high: &Words) -> Self::Element {
        self.carried([self.lanes.raw(low), self.lanes.raw(high)])
    }

    #[inline(always)]
    fn plus(&self, a: Self::Element, b: Self::Element) -> Self::Element {
        let backend = self.lanes.backend;
        self.carried([
            each!(i => backend.add_unreduced(a[0][i], b[0][i])),
            each!(i => backend.add_unreduced(a[1][i], b[1][i])),
        ])
    }

    #[inline(always)]
    fn is_sign(&self, x: Self::Element) -> u32 {
        // After a division by R the digits lie in −p..=2p, so a few comparisons find the carries.
        let [low, high] = self.mul(x, self.integer(&[1; LANES]));
        let low = self.lanes.held(low);
        let high = self.lanes.held(high);
        let mut mask = 0;
        for i in 0..LANES {
            let p = self.lanes.words[i] as i64;
            for carry in 0..2 {
                let rest = low[i].wrapping_sub(p.wrapping_mul(carry));
                let top = high[i].wrapping_add(carry);
                mask |= u32::from(((rest == 1) | (rest == -1)) & ((top == 0) | (top == p))) << i;
            }
        }
        mask
    }
}
