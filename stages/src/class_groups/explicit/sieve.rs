//! The unit and the generators of a large quadratic field, from the certificate of the sieve.
//!
//! Numbers are written in x = √m, where m is the squarefree part of the discriminant.

use super::Power;
use crate::arith::ideals::Number;
use crate::class_groups::certificate::Generator;
use crate::class_groups::relations::units::SHORT_BITS;
use crate::class_groups::verify::quadratic::RealUnits;
use crate::fields::ring::written_polynomial;
use rug::{Integer, Rational};

/// The minimal polynomial of x, constant first.
pub fn polynomial(discriminant: &Integer) -> Vec<Integer> {
    let radicand =
        if discriminant.is_even() { discriminant.clone() / 4u32 } else { discriminant.clone() };
    vec![-radicand, 0.into(), 1.into()]
}

/// The number with these coefficients of 1 and √D.
fn written(discriminant: &Integer, [rational, of_root]: [Rational; 2]) -> String {
    let of_x = if discriminant.is_even() { of_root * 2u32 } else { of_root };
    written_polynomial(vec![rational, of_x])
}

/// The fundamental unit. If it is written out, it is the one above 1.
pub fn unit(found: &RealUnits) -> Vec<Power> {
    let RealUnits { ring, unit, .. } = found;
    // 3/2 is more than 1/log 2.
    if ring.distance_of_compact(unit).high * 1.5 <= f64::from(SHORT_BITS) {
        let base = written(&ring.discriminant, ring.written_out(unit).map(Rational::abs));
        return vec![Power { base, exponent: 1.into() }];
    }
    let mut powers = Vec::new();
    for (Number { t, y, denominator }, exponent) in unit.powers() {
        let base = written(&ring.discriminant, [t, y].map(|x| Rational::from((x, denominator))));
        if base != "1" {
            powers.push(Power { base, exponent });
        }
    }
    powers
}

/// The ideal of a generator, by two elements.
pub fn ideal(discriminant: &Integer, generator: &Generator) -> Power {
    let number = [Rational::from((&generator.b.0, 2)), Rational::from((1, 2))];
    let base = format!("({}, {})", generator.a.0, written(discriminant, number));
    Power { base, exponent: 1.into() }
}
