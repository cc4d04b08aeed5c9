//! The numbers of a real abelian field in floating point.

use super::circular::Unit;
use crate::arith::interval::Interval;
use crate::arith::{Modulus, Residues};
use crate::fields::galois::Galois;
use crate::{Result, require};
use rug::{Float, Integer, float::Constant};

/// The bits beyond those that are wanted, against the rounding of sums and logarithms.
pub const SPARE_BITS: u32 = 96;
/// The most bits that the table of sines may take.
pub(crate) const TABLE_LIMIT: u64 = 1 << 32;
/// A number further than this from an integer is none. A root is checked again afterwards.
const ROUNDING_MARGIN: f64 = 1.0 / 4096.0;

/// The precision in bits of sizes and errors. Rounding to it moves a logarithm by less than `ROUGH_ERROR`.
pub const ROUGH_BITS: u32 = 80;
const ROUGH_ERROR: f64 = 1e-20;
/// The radius around the logarithm of a number that may be zero. It is past the exponents of MPFR.
const UNKNOWN: f64 = 1e10;

pub struct Reals<'a> {
    field: &'a Galois,
    pub precision: u32,
    /// 2·sin(πk/f) for k up to f/2.
    sines: Vec<Float>,
    /// For each orbit, the sum of its ζᵏ.
    pub periods: Vec<Float>,
}

impl<'a> Reals<'a> {
    /// Tables that are right to about the given number of bits.
    pub fn new(field: &'a Galois, bits: u32) -> Result<Self> {
        // The recurrence loses at most f² units in the last place, and a sum or product f more.
        let f = field.modulus;
        let precision = bits + 4 * field.modulus.ilog2() + 16;
        require!(
            f * u64::from(precision) / 2 <= TABLE_LIMIT,
            Limit,
            "a unit of conductor {f} needs {precision} bits, past the limit of memory for its root"
        );
        crate::budget::spend(f * (40 + crate::budget::product_cost(precision) / 2));
        let angle = Float::with_val(precision, Constant::Pi) / f;
        let (sine, cosine) = angle.sin_cos(Float::new(precision));
        let trace: Float = cosine * 2;
        let mut sines: Vec<Float> = vec![Float::new(precision), sine * 2];
        for k in 2..=f as usize / 2 {
            sines.push(Float::with_val(precision, &trace * &sines[k - 1]) - &sines[k - 2]);
        }
        let orbits = field.orbits();
        let mut periods = vec![Float::new(precision); orbits.first.len()];
        for (k, sine) in sines.iter().enumerate() {
            // ζᵏ + ζ⁻ᵏ, which counts once if the two are equal.
            let pair: Float = 2 - sine.clone().square();
            periods[orbits.of[k] as usize] +=
                if (2 * k as u64).is_multiple_of(f) { pair / 2 } else { pair };
        }
        Ok(Self { field, precision, sines, periods })
    }

    /// Π 2·sin(π·k·t/f) over the angles k.
    pub fn sines(&self, angles: &[u64], t: u64) -> Float {
        crate::budget::spend(
            angles.len() as u64 * (120 + crate::budget::product_cost(self.precision)),
        );
        let f = self.field.modulus;
        let mut product = Float::with_val(self.precision, 1);
        let circle = Modulus::new(2 * f);
        let mut is_negative = false;
        for k in angles.iter().map(|&k| circle.mul(k, t)) {
            is_negative ^= k > f;
            product *= &self.sines[(k % f).min(f - k % f) as usize];
        }
        if is_negative { -product } else { product }
    }

    /// One conjugate of a unit. A sum of periods loses the bits by which it cancels.
    pub fn conjugate(&self, unit: &Unit, element: usize) -> Float {
        let field = self.field;
        let t = self.field.representatives[element];
        match unit {
            Unit::Quotient { angles, tau } => self.sines(angles, t * tau) / self.sines(angles, t),
            Unit::Square { angles } => self.sines(angles, t).square(),
            Unit::Periods(coefficients) => {
                crate::budget::spend(
                    coefficients.len() as u64 * crate::budget::product_cost(self.precision),
                );
                let terms =
                    coefficients.iter().zip(&field.orbits().first).filter(|(c, _)| **c != 0);
                let term = |(c, &k): (&Integer, &u64)| {
                    Float::with_val(self.precision, &self.periods[field.moved(k, element)] * c)
                };
                terms.map(term).fold(Float::new(self.precision), |sum, term| sum + term)
                    / field.modulus
            }
        }
    }

    /// A bound on the error of a conjugate that was computed as `value`.
    ///
    /// In units of the last place of 1, a step of the recurrence is off by at most 32, and Chebyshev's
    /// polynomials carry that on at most k times as large; so a sine is off by at most 16f². It is at
    /// least 4/f, so a product of up to 2f sines is off by 16f⁴ of itself. A period is off by 64f³.
    pub fn error(&self, unit: &Unit, value: &Float) -> Float {
        let f = Float::with_val(ROUGH_BITS, self.field.modulus);
        let places = match unit {
            Unit::Periods(coefficients) => {
                let size: Integer = coefficients.iter().map(|c| c.clone().abs()).sum();
                f.square() * size * 128
            }
            _ => f.square().square() * 32 * Float::with_val(ROUGH_BITS, value.abs_ref()),
        };
        places >> self.precision
    }

    /// Intervals that hold the logarithms of the absolute values of the conjugates.
    pub fn logarithms(&self, unit: &Unit) -> Vec<Interval> {
        let logarithm = |value: Float| {
            let size = Float::with_val(ROUGH_BITS, value.abs_ref());
            let share = (self.error(unit, &value) / &size).to_f64();
            let radius = if share < 0.25 { 2.0 * share + ROUGH_ERROR } else { UNKNOWN };
            Interval::near(size.ln().to_f64()) + Interval::around_zero(radius)
        };
        self.conjugates(unit).into_iter().map(logarithm).collect()
    }

    pub fn conjugates(&self, unit: &Unit) -> Vec<Float> {
        (0..self.field.degree()).map(|element| self.conjugate(unit, element)).collect()
    }
}

/// The coefficient of an orbit, given the trace of the number times that orbit's period.
pub fn coefficient(field: &Galois, orbit: usize, trace: Integer) -> Integer {
    trace * (field.subgroup.len() as u64 / field.orbits().sizes[orbit])
}

/// The integer that a number is very near, if there is one.
pub fn nearest(x: Float) -> Option<Integer> {
    let integer = x.to_integer()?;
    ((x - &integer).abs() < ROUNDING_MARGIN).then_some(integer)
}

/// Whether (1/f)·Σ c·ζᵏ is an algebraic integer.
pub fn is_integral(field: &Galois, coefficients: &[Integer]) -> bool {
    let f = field.modulus as usize;
    let ring = Modulus::new(field.modulus);
    let by_orbit: Vec<u64> = coefficients.iter().map(|c| c.mod_u(f as u32).into()).collect();
    let mut c: Vec<u64> = field.orbits().of.iter().map(|&orbit| by_orbit[orbit as usize]).collect();
    // The q-th roots of unity sum to zero. Clearing one term of each such sum leaves a basis.
    for (q, e) in crate::arith::primes::factorize(f as u64) {
        let power = q.pow(e) as usize;
        let step = f / q as usize;
        for k in (0..f).filter(|k| k % power < power / q as usize) {
            let cleared = c[k];
            for other in (0..q as usize).map(|j| (k + j * step) % f) {
                c[other] = ring.sub(c[other], cleared);
            }
        }
    }
    c.iter().all(|&c| c == 0)
}
