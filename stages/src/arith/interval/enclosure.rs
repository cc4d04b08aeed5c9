//! A positive real number between two fractions, and the decimal digits that those prove.

use crate::{Error, Result};
use rug::{Integer, Rational, ops::Pow};

/// The bits beyond those of the digits, in the first try. Each further try has twice as many.
const SPARE_BITS: u32 = 96;
const TRIES: u32 = 8;

#[derive(Clone, Debug)]
pub struct Enclosure {
    low: Rational,
    high: Rational,
}

/// The nearest number with some significant digits, which is `digits`·10^`exponent`.
#[derive(PartialEq)]
struct Rounded {
    digits: String,
    exponent: i32,
}

fn rounded(x: &Rational, count: u32) -> Rounded {
    let length = |n: &Integer| n.to_string().len() as i32;
    let mut exponent = length(x.numer()) - length(x.denom()) - count as i32;
    loop {
        let scaled = x / Rational::from(10).pow(exponent);
        let digits = scaled.round().numer().to_string();
        if digits.len() <= count as usize {
            return Rounded { digits, exponent };
        }
        exponent += 1;
    }
}

impl Enclosure {
    pub fn exact(x: impl Into<Rational>) -> Self {
        let x = x.into();
        Self { low: x.clone(), high: x }
    }

    /// There is none unless the number is sure to be positive.
    pub fn around(centre: Rational, radius: Rational) -> Option<Self> {
        (centre > radius).then(|| Self { low: centre.clone() - &radius, high: centre + radius })
    }

    pub fn times(&self, other: &Self) -> Self {
        Self { low: self.low.clone() * &other.low, high: self.high.clone() * &other.high }
    }

    pub fn power(&self, exponent: i32) -> Self {
        let [low, high] = [&self.low, &self.high].map(|end| end.clone().pow(exponent));
        if exponent < 0 { Self { low: high, high: low } } else { Self { low, high } }
    }

    /// The number rounded to some significant digits, if both ends give the same. It has an exponent, as in
    /// `1.23e45`, if they do not reach the point.
    pub fn decimal(&self, count: u32) -> Option<String> {
        let Rounded { mut digits, exponent } =
            Some(rounded(&self.low, count)).filter(|low| *low == rounded(&self.high, count))?;
        let whole_digits = count as i32 + exponent;
        if exponent > 0 {
            if count > 1 {
                digits.insert(1, '.');
            }
            digits += &format!("e{}", whole_digits - 1);
        } else if whole_digits <= 0 {
            digits = format!("0.{}{digits}", "0".repeat(whole_digits.unsigned_abs() as usize));
        } else if exponent < 0 {
            digits.insert(whole_digits as usize, '.');
        }
        Some(digits)
    }

    /// The same, given a way to enclose the number with about any number of bits.
    pub fn digits_of(count: u32, enclose: impl Fn(u32) -> Result<Option<Self>>) -> Result<String> {
        for round in 0..TRIES {
            // 10/3 is more than the binary logarithm of 10.
            let enclosure = enclose(count * 10 / 3 + (SPARE_BITS << round))?;
            if let Some(decimal) = enclosure.and_then(|enclosure| enclosure.decimal(count)) {
                return Ok(decimal);
            }
        }
        Err(Error::Inapplicable("the number cannot be rounded to these digits".into()))
    }
}

#[cfg(test)]
#[test]
fn only_the_digits_of_both_ends_are_written() {
    let of = |numerator: i64, denominator: i64, count| {
        Enclosure::exact((numerator, denominator)).decimal(count).unwrap()
    };
    assert_eq!(
        [
            of(2, 3, 3),
            of(1, 300, 2),
            of(9999, 1000, 3),
            of(12345, 1, 5),
            of(12346, 1, 4),
            of(1, 1, 3)
        ],
        ["0.667", "0.0033", "10.0", "12345", "1.235e4", "1.00"]
    );
    let wide = Enclosure::around((3141, 1000).into(), (1, 200).into()).unwrap();
    assert_eq!((wide.decimal(2), wide.decimal(3)), (Some("3.1".into()), None));
}
