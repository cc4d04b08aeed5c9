//! Gold's test on lanes, with one long power where Dummit et al. (1991) take two.
//!
//! Let 𝔞 have norm a, let 𝔞ᵉ = (γ) with γ = (A + B√D)/2, and let δ = (t + y√D)/2 in 𝔞 have norm ap.
//! Then π = δᵉ·γ̄/aᵉ generates 𝔭ᵉ, and π is congruent to its trace T modulo 𝔭̄². Since δ² = tδ −
//! ap, modulo p²
//!
//! ```text
//! 2T = (t/a)^(e−3) · a⁻³ · ((t² − (e − 2)·ap)·(tA + y·|D|·B) − 2ap·tA)
//! ```
//!
//! and λ > 1 exactly when T^((p−1)/2) = ±1. The only inverse is that of the small number a, which a
//! table gives.

use crate::arith::lanes::square::{
    LOAD_BITS, ONE_DIGIT_LIMIT, SHORT_DIGIT_LIMIT, SquareRing, TwoDigits,
};
use crate::arith::lanes::{self, Backend, Kernel, LANES, Lanes, Words, each_lane, spread};
use crate::arith::remainders::Digits;
use crate::arith::{Form, FundamentalDiscriminant, Modulus, Residues, gcd};
use rug::Integer;

/// δ = (t + y√D)/2, of norm ap. Within the limits on D and p, t and y are below 2²⁹.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub p: u64,
    pub t: u32,
    pub y: u32,
}

/// Points by column, as the lanes load them.
#[derive(Clone, Default)]
pub(super) struct Points {
    pub p: Vec<u64>,
    pub t: Vec<u32>,
    pub y: Vec<u32>,
}

impl Points {
    pub(super) fn push(&mut self, Point { p, t, y }: Point) {
        self.p.push(p);
        self.t.push(t);
        self.y.push(y);
    }

    pub(super) fn clear(&mut self) {
        self.p.clear();
        self.t.clear();
        self.y.clear();
    }
}

/// A coordinate of a generator, in the base 2^(`LOAD_BITS` − 1).
struct Coordinate(Digits);

impl Coordinate {
    const BITS: u32 = LOAD_BITS - 1;

    fn new(n: Integer) -> Self {
        Self(Digits::new(&n, Self::BITS))
    }

    /// The product with x, of weight −1, for x below 2p.
    #[inline(always)]
    fn times<B, R: SquareRing<B>>(&self, ring: &R, p: &Words, x: &Words) -> R::Element {
        let Digits { is_negative, digits } = &self.0;
        let x = if *is_negative {
            ring.digits(
                p,
                &each_lane(|i| (p[i] << 1).wrapping_sub(x[i])),
                &each_lane(|i| p[i].wrapping_sub(2)),
            )
        } else {
            ring.integer(x)
        };
        let mut value = ring.mul(x, ring.integer(&[digits[0]; LANES]));
        if digits.len() > 1 {
            let base = ring.mul(ring.integer(&[1 << Self::BITS; LANES]), ring.r_squared());
            for &digit in &digits[1..] {
                value =
                    ring.plus(ring.mul(value, base), ring.mul(x, ring.integer(&[digit; LANES])));
            }
        }
        value
    }
}

/// For p = Qa + r, the inverse of a modulo p² is (kQ + c) + (jQ + d)·p. This gives k, c, j and d,
/// 16 bits each.
fn inverse_entry(a: Modulus, r: u64) -> u64 {
    const _: () = assert!(FundamentalDiscriminant::LIMIT / 3 < 1 << 32);
    if gcd(r, a.get()) > 1 {
        return 0;
    }
    // a times the low digit is kp + 1, and a times the high digit is jp − k.
    let k = a.neg(a.inv(r));
    let j = a.neg(a.mul(k, k));
    k | ((k * r + 1) / a.get()) << 16 | j << 32 | ((j * r - k) / a.get()) << 48
}

/// ⌊p/a⌋ for p < 2⁴⁴, in operations that vectorise. (p + ½)/a is at least 1/2a from an integer, and
/// errs by far less.
#[inline(always)]
pub(super) fn quotient(p: u64, a: u32) -> u64 {
    // Near this number, the doubles are the integers.
    const MAGIC: f64 = (3u64 << 51) as f64;
    let p = f64::from_bits(MAGIC.to_bits() | p) - MAGIC;
    ((p + 0.5) * f64::from(a).recip() - 0.5 + MAGIC).to_bits().wrapping_sub(MAGIC.to_bits())
}

/// What the test needs of one reduced ideal.
pub(super) struct Class {
    a: u32,
    pub exponent: u64,
    /// A and |D|·B.
    generator: [Coordinate; 2],
    /// [`inverse_entry`], by p modulo a.
    inverses: Vec<u64>,
}

impl Class {
    pub(super) fn new(d: FundamentalDiscriminant, form: Form, h: u64) -> Self {
        // The formula needs e ≥ 3, and 4 is prime to every odd p.
        let exponent = if form.a == 1 || h <= 2 { 4 } else { h };
        let (trace, surd) = form.generator_of_power(exponent);
        let a = Modulus::new(form.a as u64);
        let inverses = (0..a.get()).map(|r| inverse_entry(a, r)).collect();
        Self {
            a: a.get() as u32,
            exponent,
            generator: [Coordinate::new(trace), Coordinate::new(surd * d.size())],
            inverses,
        }
    }

    /// Adds the primes that pass the test to `hits`. Every prime must exceed a.
    pub(super) fn test(&self, points: &Points, hits: &mut Vec<u64>) {
        lanes::run(0, Test { class: self, points, hits });
    }

    /// A mask of the lanes that pass.
    #[inline(always)]
    fn passes<B, R: SquareRing<B>>(&self, backend: B, points: &[Words; 3]) -> u32 {
        let ring = R::modulo_square(backend, &points[0]);
        ring.is_sign(self.power(&ring, points))
    }

    /// T^((p−1)/2).
    #[inline(always)]
    pub(super) fn power<B, R: SquareRing<B>>(
        &self,
        ring: &R,
        [p, t, y]: &[Words; 3],
    ) -> R::Element {
        let a = self.a;
        let quotients = each_lane(|i| quotient(p[i], a));
        let remainders =
            each_lane(|i| (p[i] as u32).wrapping_sub((quotients[i] as u32).wrapping_mul(a)).into());
        let entries = each_lane(|i| self.inverses[remainders[i] as usize]);
        let digit = |entry: u64, quotient: u64| {
            (entry & 0xffff).wrapping_mul(quotient).wrapping_add(entry >> 16 & 0xffff)
        };
        let low = each_lane(|i| digit(entries[i], quotients[i]));
        let inverse = ring.digits(p, &low, &each_lane(|i| digit(entries[i] >> 32, quotients[i])));
        let exponents = each_lane(|i| p[i] / 2);
        let half = ring.digits(p, &each_lane(|i| exponents[i].wrapping_add(1)), &exponents);
        let minus_p = ring.digits(p, &[0; LANES], &each_lane(|i| p[i].wrapping_sub(1)));

        // These have weight −1, and so the bracket −3. Both t and y are below 2p, because a is
        // below p.
        let t_a = self.generator[0].times(ring, p, t);
        let trace = ring.plus(t_a, self.generator[1].times(ring, p, y));
        let t = ring.integer(t);
        let a = u64::from(a);
        let lucas = ring.plus(
            ring.mul(t, t),
            ring.mul(minus_p, ring.integer(&[(self.exponent - 2) * a; LANES])),
        );
        let bracket = ring.plus(
            ring.mul(lucas, trace),
            ring.mul(ring.mul(minus_p, ring.integer(&[2 * a; LANES])), t_a),
        );
        // These have weight 2, and so the scale 5.
        let r_cubed = ring.mul(ring.r_squared(), ring.r_squared());
        let inverse = ring.mul(inverse, r_cubed);
        let half = ring.mul(half, r_cubed);
        let scale = ring.mul(ring.mul(inverse, inverse), ring.mul(inverse, half));
        let value = ring
            .mul(ring.pow_all(ring.mul(t, inverse), self.exponent - 3), ring.mul(scale, bracket));
        ring.pow(value, &exponents)
    }
}

/// The multiplications modulo p² in one test, not counting those that grow with the class number.
pub fn multiplications(p: u64) -> u64 {
    // 16 for the trace, 2 for the constant 1 and the answer, 2 for the window, and 3 for each
    // further pair of bits.
    20 + 3 * u64::from((p / 2).ilog2() / 2)
}

struct Test<'a> {
    class: &'a Class,
    points: &'a Points,
    hits: &'a mut Vec<u64>,
}

impl Kernel for Test<'_> {
    type Output = ();

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) {
        let Points { p, t, y } = self.points;
        for (p, (t, y)) in p.chunks(LANES).zip(t.chunks(LANES).zip(y.chunks(LANES))) {
            let lanes = [spread(p, |&p| p), spread(t, |&t| t.into()), spread(y, |&y| y.into())];
            let largest = lanes[0].iter().fold(0, |largest, &p| p.max(largest));
            // Only a backend of doubles gains from short digits.
            let mask = if largest < ONE_DIGIT_LIMIT {
                self.class.passes::<B, Lanes<B, K>>(backend, &lanes)
            } else if B::RADIX_BITS == 0 && largest < SHORT_DIGIT_LIMIT {
                self.class.passes::<B, TwoDigits<B, K, true>>(backend, &lanes)
            } else {
                self.class.passes::<B, TwoDigits<B, K, false>>(backend, &lanes)
            };
            if mask != 0 {
                self.hits.extend(
                    p.iter().enumerate().filter(|(i, _)| mask >> i & 1 == 1).map(|(_, p)| p),
                );
            }
        }
    }
}
