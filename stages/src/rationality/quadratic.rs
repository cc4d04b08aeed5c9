//! Real quadratic fields, where the fundamental unit ε decides.
//!
//! For an odd p that does not ramify, the exponent of p in the torsion is v(h) + v(ε^(p²−1) − 1) − 1. If the second
//! term passes 1, then the traces of ε² and of its p-th power agree modulo p². That is tested in the vector lanes, by
//! a chain of Lucas with two products for each bit of p.

use super::of_character;
use crate::arith::Prime;
use crate::arith::lanes::square::{
    LOAD_BITS, ONE_DIGIT_LIMIT, SHORT_DIGIT_LIMIT, SquareRing, TwoDigits,
};
use crate::arith::lanes::{self, Backend, Kernel, LANES, Lanes, Words, each_lane, spread};
use crate::arith::primes::p_part;
use crate::arith::remainders::Digits;
use crate::class_numbers::real::class_number;
use crate::fields::{AbelianField, is_of_second_kind};
use crate::units::quadratic::{trace_of_square, valuation_of_power};
use crate::{Result, budget};
use rug::Integer;

/// The bits of a digit of the trace.
const DIGIT_BITS: u32 = LOAD_BITS - 1;

pub struct RealQuadratic {
    field: AbelianField,
    class_number: u64,
    /// The trace of ε².
    trace: Integer,
}

impl RealQuadratic {
    pub fn new(d: u64) -> Result<Self> {
        let field = AbelianField::real_quadratic(d)?;
        field.within_conductor_limit()?;
        Ok(Self { field, class_number: class_number(d)?, trace: trace_of_square(d) })
    }

    /// The exponent of p in the order of the torsion.
    pub fn exponent(&self, prime: Prime) -> Result<u32> {
        let d = self.field.conductor();
        let p = prime.get();
        let character = &self.field.orbits()[1];
        if is_of_second_kind(character, p) {
            Ok(0)
        } else if (2 * d).is_multiple_of(p) {
            of_character(character, prime)
        } else {
            Ok(p_part(self.class_number, p).ilog(p)
                + valuation_of_power(d, p, u128::from(p).pow(2) - 1)
                - 1)
        }
    }

    /// Of some increasing primes, a few that include all those at which the field is not p-rational.
    pub fn doubtful(&self, primes: &[Prime]) -> Vec<Prime> {
        let special = 2 * self.field.conductor() * self.class_number;
        let small = primes.iter().take_while(|p| p.get() <= special);
        let mut doubtful: Vec<Prime> =
            small.copied().filter(|p| special.is_multiple_of(p.get())).collect();
        let odd = &primes[primes.partition_point(|p| p.get() == 2)..];
        doubtful.extend(with_equal_traces(&self.trace, odd));
        doubtful.sort_unstable();
        doubtful.dedup();
        doubtful
    }

    /// The primes among some increasing ones at which it is not p-rational, each with its exponent.
    pub fn exceptions(&self, primes: &[Prime]) -> Result<Vec<(Prime, u32)>> {
        let with_exponent = |p: Prime| Ok((p, self.exponent(p)?));
        let all: Vec<(Prime, u32)> =
            self.doubtful(primes).into_iter().map(with_exponent).collect::<Result<_>>()?;
        Ok(all.into_iter().filter(|&(_, exponent)| exponent > 0).collect())
    }
}

/// Those of some increasing odd primes modulo whose squares a unit of norm 1 and its p-th power have one trace.
pub(super) fn with_equal_traces(trace: &Integer, primes: &[Prime]) -> Vec<Prime> {
    let digits = Digits::new(trace, DIGIT_BITS).digits;
    budget::spend(primes.len() as u64 * (100 + 4 * digits.len() as u64));
    let mut hits = Vec::new();
    lanes::run(0, Scan { trace: &digits, primes, hits: &mut hits });
    hits
}

/// A mask of the lanes in which the two traces agree. Every element has the weight 1.
#[inline(always)]
fn agreeing<B, R: SquareRing<B>>(backend: B, p: &Words, digits: &[u64]) -> u32 {
    let ring = R::modulo_square(backend, p);
    let top = each_lane(|i| p[i].wrapping_sub(1));
    let minus_one = ring.mul(ring.digits(p, &top, &top), ring.r_squared());
    let minus_two = ring.mul(ring.plus(minus_one, minus_one), ring.one());
    let base = ring.mul(ring.integer(&[1 << DIGIT_BITS; LANES]), ring.r_squared());
    let mut trace = ring.mul(ring.integer(&[digits[0]; LANES]), ring.r_squared());
    for &digit in &digits[1..] {
        trace = ring
            .plus(ring.mul(trace, base), ring.mul(ring.integer(&[digit; LANES]), ring.r_squared()));
    }
    let minus_trace = ring.mul(trace, minus_one);
    // These are the traces of the k-th power and the next, by the parity of the exponent, where k is the first bits of
    // p. The one that is squared next is the odd one exactly when the next bit differs from the last.
    let mut even = ring.mul(minus_two, minus_one);
    let mut odd = trace;
    let changes = ring.exponents(&each_lane(|i| p[i] ^ (p[i] >> 1)));
    for bit in (1..=p[LANES - 1].ilog2()).rev() {
        let halfway = ring.select(&changes, bit, odd, even);
        odd = ring.plus(ring.mul(even, odd), minus_trace);
        even = ring.plus(ring.mul(halfway, halfway), minus_two);
    }
    let of_power = ring.plus(ring.mul(even, odd), minus_trace);
    ring.is_sign(ring.plus(of_power, ring.plus(minus_trace, ring.one())))
}

struct Scan<'a> {
    trace: &'a [u64],
    primes: &'a [Prime],
    hits: &'a mut Vec<Prime>,
}

impl Kernel for Scan<'_> {
    type Output = ();

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) {
        for primes in self.primes.chunks(LANES) {
            let p = spread(primes, |p| p.get());
            let mask = match p[LANES - 1] {
                ..ONE_DIGIT_LIMIT => agreeing::<B, Lanes<B, K>>(backend, &p, self.trace),
                // Only a backend of doubles gains from short digits.
                ONE_DIGIT_LIMIT..SHORT_DIGIT_LIMIT if B::RADIX_BITS == 0 => {
                    agreeing::<B, TwoDigits<B, K, true>>(backend, &p, self.trace)
                }
                _ => agreeing::<B, TwoDigits<B, K, false>>(backend, &p, self.trace),
            };
            if mask != 0 {
                self.hits
                    .extend((0..primes.len()).filter(|i| mask >> i & 1 == 1).map(|i| primes[i]));
            }
        }
    }
}
