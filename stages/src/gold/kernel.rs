//! Gold's test on lanes, with one long power where Dummit et al. (1991) take two.
//!
//! Let 𝔞 have norm a, let 𝔞ᵉ = (γ) with γ = (A + B√D)/2, and let δ = (t + y√D)/2 in 𝔞 have norm ap. Then
//! π = δᵉ·γ̄/aᵉ generates 𝔭ᵉ, and π is congruent to its trace T modulo 𝔭̄². Since δ² = tδ − ap, modulo p²
//!
//! ```text
//! 2T = (t/a)^(e−3) · a⁻³ · ((t² − (e − 2)·ap)·(tA + y·|D|·B) − 2ap·tA)
//! ```
//!
//! and λ > 1 exactly when T^((p−1)/2) = ±1. The only inverse is that of the small number a, which a table gives.

use crate::arith::lanes::square::{LOAD_BITS, ONE_DIGIT_LIMIT, SquareRing, TwoDigits};
use crate::arith::lanes::{self, Backend, Kernel, LANES, Lanes, each_lane, spread};
use crate::arith::{Form, FundamentalDiscriminant, Modulus, Residues, gcd};
use rug::Integer;

/// δ = (t + y√D)/2, of norm ap. Within the limits on D and p, t and y are below 2²⁹.
#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub p: u64,
    pub t: u32,
    pub y: u32,
}

/// A big integer in base 2^(`LOAD_BITS` − 1), the leading digit first.
struct Digits {
    negative: bool,
    digits: Vec<u64>,
}

impl Digits {
    const BITS: u32 = LOAD_BITS - 1;

    fn new(n: Integer) -> Self {
        let (negative, size) = (n < 0, n.abs());
        let digit = |i: u32| Integer::from(&size >> (i * Self::BITS)).keep_bits(Self::BITS).to_u64_wrapping();
        Self { negative, digits: (0..size.significant_bits().div_ceil(Self::BITS).max(1)).rev().map(digit).collect() }
    }

    #[inline(always)]
    fn load<B, R: SquareRing<B>>(&self, ring: &R, minus_one: R::Element) -> R::Element {
        let mut value = ring.small(&[self.digits[0]; LANES]);
        if self.digits.len() > 1 {
            let base = ring.small(&[1 << Self::BITS; LANES]);
            for &digit in &self.digits[1..] {
                value = ring.plus(ring.mul(value, base), ring.small(&[digit; LANES]));
            }
        }
        if self.negative { ring.mul(value, minus_one) } else { value }
    }
}

/// What the test needs of one reduced ideal.
pub(super) struct Class {
    a: Modulus,
    exponent: u64,
    /// A and |D|·B.
    generator: [Digits; 2],
    /// −1/p modulo a, by p modulo a.
    cofactors: Vec<u32>,
}

impl Class {
    pub(super) fn new(d: FundamentalDiscriminant, form: Form, h: u64) -> Self {
        // The formula needs e ≥ 3, and 4 is prime to every odd p.
        let exponent = if form.a == 1 || h <= 2 { 4 } else { h };
        let (trace, surd) = form.generator_of_power(exponent);
        let a = Modulus::new(form.a as u64);
        let cofactors = (0..a.get()).map(|r| if gcd(r, a.get()) == 1 { a.neg(a.inv(r)) as u32 } else { 0 }).collect();
        Self { a, exponent, generator: [Digits::new(trace), Digits::new(surd * d.size())], cofactors }
    }

    /// Adds the primes that pass the test to `hits`. Every prime must exceed a.
    pub(super) fn test(&self, points: &[Point], hits: &mut Vec<u64>) {
        lanes::run(0, Test { class: self, points, hits });
    }

    /// A mask of the lanes that pass.
    #[inline(always)]
    fn passes<B, R: SquareRing<B>>(&self, backend: B, points: &[Point]) -> u32 {
        let p = spread(points, |point| point.p);
        let ring = R::modulo_square(backend, &p);
        let (minus_one, t) = (ring.minus_one(), ring.small(&spread(points, |point| point.t.into())));
        // With av = 1 + kp, the inverse of a modulo p² is v·(1 − kp).
        let k = each_lane(|i| self.cofactors[self.a.reduce(p[i]) as usize].into());
        let v = each_lane(|i| self.a.div_rem(k[i].wrapping_mul(p[i]).wrapping_add(1)).0);
        let (plus_p, y) = (ring.small(&p), ring.small(&spread(points, |point| point.y.into())));
        let minus_p = ring.mul(plus_p, minus_one);
        let inverse = ring.mul(ring.small(&v), ring.plus(ring.one(), ring.mul(ring.small(&k), minus_p)));
        let minus_norm = ring.mul(minus_p, ring.small(&[self.a.get(); LANES]));

        let t_a = ring.mul(t, self.generator[0].load(&ring, minus_one));
        let trace = ring.plus(t_a, ring.mul(y, self.generator[1].load(&ring, minus_one)));
        let lucas = ring.plus(ring.mul(t, t), ring.mul(minus_norm, ring.small(&[self.exponent - 2; LANES])));
        let bracket = ring.plus(ring.mul(lucas, trace), ring.mul(minus_norm, ring.plus(t_a, t_a)));
        // 1/2 = (p² + 1)/2 = p·(p − 1)/2 + (p + 1)/2.
        let exponents = each_lane(|i| p[i] / 2);
        let floor = ring.small(&exponents);
        let half = ring.plus(ring.mul(floor, ring.plus(plus_p, ring.one())), ring.one());
        let scale = ring.mul(ring.mul(inverse, inverse), ring.mul(inverse, half));
        let value = ring.mul(ring.pow_all(ring.mul(t, inverse), self.exponent - 3), ring.mul(scale, bracket));
        ring.is_sign(ring.pow(value, &exponents))
    }
}

/// The multiplications modulo p² in one test, not counting those that grow with the class number.
pub fn multiplications(p: u64) -> u64 {
    // 26 for the trace, 2 for the window, and 3 for each pair of exponent bits after the first.
    28 + 3 * u64::from((p / 2).ilog2() / 2)
}

struct Test<'a> {
    class: &'a Class,
    points: &'a [Point],
    hits: &'a mut Vec<u64>,
}

impl Kernel for Test<'_> {
    type Output = ();

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) {
        let one_digit = self.points.iter().all(|point| point.p < ONE_DIGIT_LIMIT);
        for points in self.points.chunks(LANES) {
            let mask = if one_digit {
                self.class.passes::<B, Lanes<B, K>>(backend, points)
            } else {
                self.class.passes::<B, TwoDigits<B, K>>(backend, points)
            };
            if mask != 0 {
                self.hits
                    .extend(points.iter().enumerate().filter(|(i, _)| mask >> i & 1 == 1).map(|(_, point)| point.p));
            }
        }
    }
}
