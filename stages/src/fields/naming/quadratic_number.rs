//! A number of a real quadratic field, as a table of units writes it.

use super::formula::Formulas;
use super::radicals::Number;
use super::syntax;
use crate::{Error, Result};
use rug::{Integer, Rational};

/// No table writes a unit with a higher power, or with more bits.
const LARGEST_POWER: u32 = 64;
const MOST_BITS: u32 = 1 << 20;

/// The coefficients of 1 and of √m.
type Coefficients = [Rational; 2];

fn product([a, b]: &Coefficients, [c, d]: &Coefficients, m: &Integer) -> Option<Coefficients> {
    let result = [a.clone() * c + b.clone() * d * m, a.clone() * d + b.clone() * c];
    let bits = |x: &Rational| x.numer().significant_bits() + x.denom().significant_bits();
    result.iter().all(|x| bits(x) <= MOST_BITS).then_some(result)
}

fn rational_root(x: Rational) -> Option<Rational> {
    let (numerator, denominator) = x.into_numer_denom();
    let is_square = numerator.is_perfect_square() && denominator.is_perfect_square();
    is_square.then(|| Rational::from((numerator.sqrt(), denominator.sqrt())))
}

fn value(number: &Number, m: &Integer) -> Option<Coefficients> {
    let one = [Rational::from(1), Rational::new()];
    match number {
        Number::Rational(x) => Some([x.clone(), Rational::new()]),
        Number::Root(inside) => {
            let [x, _] = value(inside, m).filter(|[_, of_root]| *of_root == 0)?;
            match rational_root(x.clone()) {
                Some(root) => Some([root, Rational::new()]),
                None => Some([Rational::new(), rational_root(x / m)?]),
            }
        }
        Number::Sum(terms) => terms.iter().try_fold(Coefficients::default(), |[a, b], term| {
            value(term, m).map(|[c, d]| [a + c, b + d])
        }),
        Number::Product(factors) => {
            factors.iter().try_fold(one, |all, factor| product(&all, &value(factor, m)?, m))
        }
        Number::Inverse(inside) => {
            let [a, b] = value(inside, m)?;
            let norm = a.clone().square() - b.clone().square() * m;
            (norm != 0).then(|| [a / &norm, -b / norm])
        }
        Number::Power(base, exponent) if *exponent <= LARGEST_POWER => {
            let base = value(base, m)?;
            (0..*exponent).try_fold(one, |power, _| product(&power, &base, m))
        }
        Number::Power(..) | Number::Turn(_) => None,
    }
}

/// The a and b for which a formula such as `(1+sqrt(5))/2` is a + b√m, where m is positive and no square.
pub fn quadratic_number(text: &str, m: &Integer) -> Result<[Rational; 2]> {
    let number = Formulas::new(text).number(&syntax::parse(text, 0..text.len(), None)?)?;
    let found = number.and_then(|number| value(&number, m));
    found.ok_or_else(|| Error::Invalid(format!("this is not written as a number of Q(√{m})")))
}
