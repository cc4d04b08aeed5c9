//! Numbers of a quadratic field that are far too large to write out, such as most fundamental units.

use super::{Number, QuadraticRing};
use crate::arith::interval::{Enclosure, Interval};
use crate::arith::remainders::residue;
use crate::arith::{Modulus, Residues};
use crate::budget;
use rug::{Integer, Rational};

/// One step of a [`Compact`] number.
pub(super) struct Step {
    pub squares_first: bool,
    pub factor: Number,
}

/// Starting from 1, each step may square the number, and then multiplies it by a small one (Buchmann, Thiel and
/// Williams, 1995).
#[derive(Default)]
pub struct Compact(pub(super) Vec<Step>);

impl Compact {
    /// Its residue at the prime of degree 1 where √D has a given value, unless that prime meets a step.
    pub fn residue(&self, field: Modulus, root: u64) -> Option<u64> {
        budget::spend(70 * self.0.len() as u64);
        let reduced = |x: &Integer| residue(x, field.get());
        let mut numerator = 1;
        let mut denominator = 1;
        for Step { squares_first, factor } in &self.0 {
            if *squares_first {
                numerator = field.mul(numerator, numerator);
                denominator = field.mul(denominator, denominator);
            }
            let value = field.add(reduced(&factor.t), field.mul(reduced(&factor.y), root));
            numerator = field.mul(numerator, value);
            denominator = field.mul(denominator, reduced(&factor.denominator));
        }
        let is_unit = numerator != 0 && denominator != 0;
        is_unit.then(|| field.mul(numerator, field.inv(denominator)))
    }

    /// Its small factors, each with its exponent, which is a power of 2.
    pub fn powers(&self) -> Vec<(&Number, Integer)> {
        let mut exponent = Integer::from(1);
        let mut powers = Vec::new();
        for Step { squares_first, factor } in self.0.iter().rev() {
            powers.push((factor, exponent.clone()));
            if *squares_first {
                exponent <<= 1;
            }
        }
        powers
    }
}

impl QuadraticRing {
    /// Bounds on the distance of a compact number of a real field.
    pub fn distance_of_compact(&self, number: &Compact) -> Interval {
        let root = Interval::from(&self.discriminant).sqrt();
        let mut sum = Interval::ZERO;
        for Step { squares_first, factor: Number { t, y, .. } } in &number.0 {
            if *squares_first {
                sum = sum * 2.0;
            }
            let larger = Interval::from(y).abs() * root + Interval::from(t).abs();
            let size = larger.ln() - Interval::ln_of_integer(&self.norm_of(t, y)) / 2.0;
            sum += if t.is_negative() == y.is_negative() { size } else { -size };
        }
        sum
    }

    /// The same with about this many bits after the point, if the distance is sure to be positive.
    pub fn close_distance(&self, number: &Compact, bits: u32) -> Option<Enclosure> {
        let precision = bits + number.0.len() as u32;
        let mut centre = Rational::new();
        let mut radius = Rational::new();
        for (Number { t, y, .. }, exponent) in number.powers() {
            budget::spend(300 * budget::product_cost(precision));
            let distance = self.distance(t, y, precision).to_rational()?;
            // Six roundings come before the logarithm, and one after it.
            radius += ((distance.clone().abs() + 16u32) >> (precision - 1)) * &exponent;
            centre += distance * exponent;
        }
        Enclosure::around(centre, radius)
    }

    pub fn has_negative_norm(&self, number: &Compact) -> bool {
        let mut is_negative = false;
        for (Number { t, y, .. }, exponent) in number.powers() {
            if exponent == 1 {
                is_negative ^= t.clone().square() < y.clone().square() * &self.discriminant;
            }
        }
        is_negative
    }

    /// The coefficients of 1 and of √D. Their length is about the distance.
    pub fn written_out(&self, number: &Compact) -> [Rational; 2] {
        let times = |[a, b]: &[Rational; 2], [c, d]: &[Rational; 2]| -> [Rational; 2] {
            [a.clone() * c + b.clone() * d * &self.discriminant, a.clone() * d + b.clone() * c]
        };
        let mut product = [Rational::from(1), Rational::new()];
        for Step { squares_first, factor: Number { t, y, denominator } } in &number.0 {
            if *squares_first {
                product = times(&product, &product);
            }
            product = times(&product, &[t, y].map(|x| Rational::from((x, denominator))));
        }
        product
    }
}
