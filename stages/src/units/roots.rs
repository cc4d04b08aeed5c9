//! Taking the p-th root of a unit, and proving it.
//!
//! If u is an algebraic integer and x a unit, then w = uᵖ/x is a totally real integer. If all its
//! conjugates are near ±1, then those of w² − 1 are below 1, so w = ±1. Intervals around the
//! logarithms of the conjugates show that.

use super::circular::Unit;
use super::pisot::Direction;
use super::reals::{ROUGH_BITS, Reals, SPARE_BITS, coefficient, is_integral, nearest};
use crate::Result;
use crate::arith::interval::Interval;
use crate::fields::galois::Galois;
use rug::{Float, Integer, ops::Pow};
use std::f64::consts::LN_2;

/// An error below this in every conjugate is a proof, as the opening says.
const MARGIN: f64 = 0.1;

/// A power of one conjugate of a known unit.
pub struct Power {
    pub unit: usize,
    pub element: usize,
    pub exponent: i64,
}

/// Takes roots in one field.
pub struct RootFinder<'a> {
    field: &'a Galois,
    /// The logarithms of the conjugates of each unit, as far as they were needed.
    logs: Vec<Option<Vec<Interval>>>,
    /// The most bits by which the sum of a root so far cancels.
    guard: u32,
    direction: Option<Direction>,
}

/// The bits from the smallest conjugate to the largest.
fn spread(logs: &[f64]) -> u32 {
    ((logs.iter().copied().fold(0.0, f64::max) - logs.iter().copied().fold(0.0, f64::min)) / LN_2)
        as u32
}

impl<'a> RootFinder<'a> {
    pub fn new(field: &'a Galois) -> Self {
        Self { field, logs: Vec::new(), guard: 0, direction: None }
    }

    /// The logarithms of the conjugates of the root.
    fn logs_of_root(&mut self, units: &[Unit], powers: &[Power], p: u64) -> Result<Vec<Interval>> {
        self.logs.resize(units.len(), None);
        let reals = Reals::new(self.field, self.guard + 64)?;
        let mut sums = vec![Interval::ZERO; self.field.degree()];
        for power in powers {
            let of_unit =
                self.logs[power.unit].get_or_insert_with(|| reals.logarithms(&units[power.unit]));
            for (element, sum) in sums.iter_mut().enumerate() {
                *sum += of_unit[self.field.times(element, power.element)]
                    * i128::from(power.exponent)
                    / p;
            }
        }
        Ok(sums)
    }

    /// For odd p each conjugate has one real root, and the traces follow.
    fn odd_root(
        &self,
        units: &[Unit],
        powers: &[Power],
        p: u64,
        bits: u32,
    ) -> Result<Option<Vec<Integer>>> {
        let field = self.field;
        let reals = Reals::new(self.field, bits + self.guard + SPARE_BITS)?;
        let mut sums = vec![Float::new(reals.precision); field.degree()];
        let mut is_negative = vec![false; field.degree()];
        for of_one_unit in powers.chunk_by(|a, b| a.unit == b.unit) {
            let values = reals.conjugates(&units[of_one_unit[0].unit]);
            let logs: Vec<Float> = values.iter().map(|value| value.clone().abs().ln()).collect();
            for power in of_one_unit {
                for element in 0..field.degree() {
                    let moved = field.times(element, power.element);
                    sums[element] += logs[moved].clone() * power.exponent;
                    is_negative[element] ^=
                        power.exponent % 2 != 0 && values[moved].is_sign_negative();
                }
            }
        }
        let root =
            |(sum, is_negative): (Float, bool)| (sum / p).exp() * if is_negative { -1 } else { 1 };
        let conjugates: Vec<Float> = sums.into_iter().zip(is_negative).map(root).collect();
        let of_orbit = |(orbit, &k): (usize, &u64)| {
            let mut trace = Float::new(reals.precision);
            for (element, value) in conjugates.iter().enumerate() {
                trace += value * &reals.periods[field.moved(k, element)];
            }
            Some(coefficient(field, orbit, nearest(trace)?))
        };
        Ok(field.orbits().first.iter().enumerate().map(of_orbit).collect())
    }

    /// Whether ± a product of algebraic integers, which need not be units, is a square. The
    /// difference of the two is an integer, so it is zero if all its conjugates are small.
    pub fn has_square_root(&mut self, numbers: &[Unit], powers: &[Power]) -> Result<bool> {
        let sizes = numbers
            .iter()
            .flat_map(|number| if let Unit::Periods(c) = number { &c[..] } else { &[] });
        let bits = sizes.map(Integer::significant_bits).max().unwrap_or(0);
        self.guard = self.guard.max(bits * self.field.degree() as u32 + 64);
        let Some(root) = self.root(numbers, powers, 2)? else { return Ok(false) };
        let logs = Reals::new(self.field, self.guard + SPARE_BITS)?.logarithms(&root);
        let height = logs.iter().map(|log| log.middle()).fold(0.0, f64::max);
        let reals = Reals::new(self.field, self.guard + (2.0 * height / LN_2) as u32 + SPARE_BITS)?;
        let is_near = |element: usize, sign: i32| {
            let mut product = Float::with_val(reals.precision, sign);
            // The error of the product as a share of it, which is at most twice this while that is small.
            let mut share = Float::new(ROUGH_BITS);
            for power in powers {
                let number = &numbers[power.unit];
                let value = reals.conjugate(number, self.field.times(element, power.element));
                share += (reals.error(number, &value) / &value * power.exponent).abs() * 2;
                product *= value.pow(power.exponent);
            }
            let value = reals.conjugate(&root, element);
            let of_root = reals.error(&root, &value);
            let of_square = (value.clone().abs() * 4 + &of_root) * of_root;
            let error: Float = product.clone().abs() * &share * 2 + of_square;
            share < MARGIN && (product - value.square()).abs() + error < MARGIN
        };
        Ok([1, -1]
            .iter()
            .any(|&sign| (0..self.field.degree()).all(|element| is_near(element, sign))))
    }

    /// The p-th root of ± a product of powers, if it lies in the field. The powers are sorted by
    /// unit.
    pub fn root(&mut self, units: &[Unit], powers: &[Power], p: u64) -> Result<Option<Unit>> {
        let field = self.field;
        let wanted = self.logs_of_root(units, powers, p)?;
        let logs: Vec<f64> = wanted.iter().map(|log| log.middle()).collect();
        let coefficients = if p == 2 {
            let size = |reals: &Reals, element: usize| {
                let factor = |power: &Power| {
                    let moved = field.times(element, power.element);
                    reals.conjugate(&units[power.unit], moved).pow(power.exponent)
                };
                powers
                    .iter()
                    .fold(Float::with_val(reals.precision, 1), |product, power| {
                        product * factor(power)
                    })
                    .abs()
                    .sqrt()
            };
            let direction = self.direction.take().map_or_else(|| Direction::new(field), Ok)?;
            self.direction.insert(direction).recognise(field, &logs, self.guard, size)?
        } else {
            self.odd_root(units, powers, p, spread(&logs))?
        };
        let Some(root) =
            coefficients.filter(|coefficients| is_integral(field, coefficients)).map(Unit::Periods)
        else {
            return Ok(None);
        };
        let guard = self.guard.max(spread(&logs) + 32);
        let found = Reals::new(field, guard + SPARE_BITS)?.logarithms(&root);
        let is_near =
            |(&found, &wanted): (&Interval, &Interval)| ((found - wanted) * p).magnitude() < MARGIN;
        let is_root = found.iter().zip(&wanted).all(is_near);
        if is_root {
            self.guard = guard;
        }
        Ok(is_root.then_some(root))
    }
}
