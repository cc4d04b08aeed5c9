//! Intervals of machine numbers that are sure to hold a real number.
//!
//! They rely only on what IEEE 754 promises: that +, −, ·, / and √ are correctly rounded. Each
//! result is widened by a unit in the last place, and the logarithm and exponential are summed from
//! their series. An operation costs a few nanoseconds, and those two about a hundred.

mod ball;
mod complex;
mod enclosure;
#[cfg(test)]
mod tests;

pub use ball::Ball;
pub use complex::ComplexInterval;
pub use enclosure::Enclosure;

use super::lattice::Orthogonal;
use rug::Integer;
use std::f64::consts;
use std::iter::Sum;
use std::ops::{Add, AddAssign, Div, Mul, Neg, Sub};

/// A series is cut once its terms are below this, which is less than one rounding of its sum.
const NEGLIGIBLE: f64 = 1e-17;
/// Every result is widened by this too, which covers underflow. Its square is still a normal number.
const LEAST_WIDTH: f64 = 1e-150;
/// e^(−x) is below the least positive machine number from here on.
const UNDERFLOW: f64 = 700.0;

/// The real numbers from `low` to `high`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub low: f64,
    pub high: f64,
}

/// At least a unit in the last place of x.
#[inline]
const fn last_place(x: f64) -> f64 {
    x.abs() * f64::EPSILON + LEAST_WIDTH
}

impl Interval {
    pub const ZERO: Self = Self::exact(0.0);
    pub const ONE: Self = Self::exact(1.0);
    pub const PI: Self = Self::near(consts::PI);
    pub const LN_2: Self = Self::near(consts::LN_2);
    /// Euler's γ.
    pub const EULER: Self = Self::near(0.577_215_664_901_532_9);
    /// What a division by an interval around zero gives.
    const EVERYTHING: Self = Self { low: -f64::MAX, high: f64::MAX };

    #[inline]
    pub const fn exact(x: f64) -> Self {
        Self { low: x, high: x }
    }

    /// Around a number of which x is a rounding, such as a decimal constant.
    #[inline]
    pub const fn near(x: f64) -> Self {
        Self::widened(x, x)
    }

    #[inline]
    const fn widened(low: f64, high: f64) -> Self {
        Self { low: low - last_place(low), high: high + last_place(high) }
    }

    /// From −radius to radius.
    pub const fn around_zero(radius: f64) -> Self {
        Self { low: -radius, high: radius }
    }

    /// Around m/2^bits, where the integer m is off by at most `error`.
    pub fn from_fixed_point(m: &Integer, bits: u32, error: f64) -> Self {
        let (mantissa, exponent) = m.to_f64_exp();
        let value = Self::near(mantissa * power_of_two(exponent as i32 - bits as i32));
        value + Self::around_zero(error) * power_of_two(-(bits as i32)).max(f64::MIN_POSITIVE)
    }

    #[inline]
    pub fn middle(self) -> f64 {
        0.5 * self.low + 0.5 * self.high
    }

    /// The largest absolute value in it.
    #[inline]
    pub fn magnitude(self) -> f64 {
        self.low.abs().max(self.high.abs())
    }

    pub fn contains(self, x: f64) -> bool {
        self.low <= x && x <= self.high
    }

    pub fn abs(self) -> Self {
        let least = if self.contains(0.0) { 0.0 } else { self.low.abs().min(self.high.abs()) };
        Self { low: least, high: self.magnitude() }
    }

    pub fn square(self) -> Self {
        let size = self.abs();
        let square = size * size;
        Self { low: square.low.max(0.0), high: square.high }
    }

    /// The square root of a number that is not negative.
    pub fn sqrt(self) -> Self {
        Self::widened(self.low.max(0.0).sqrt(), self.high.sqrt())
    }

    /// The integer in it, if there is exactly one.
    pub fn only_integer(self) -> Option<i128> {
        let least = self.low.ceil();
        (least == self.high.floor()).then_some(least as i128)
    }

    /// The logarithm of a positive number.
    pub fn ln(self) -> Self {
        if !(self.low >= f64::MIN_POSITIVE && self.high.is_finite()) {
            return Self::EVERYTHING;
        }
        let at_low = ln_of(self.low);
        if self.high > 2.0 * self.low {
            return Self { low: at_low.low, high: ln_of(self.high).high };
        }
        // ln(b/a) ≤ b/a − 1.
        let rise = Self::exact(self.high) / self.low - 1.0;
        Self { low: at_low.low, high: (at_low + rise).high }
    }

    /// The logarithm of a positive integer of any size.
    pub fn ln_of_integer(n: &Integer) -> Self {
        let (mantissa, exponent) = n.to_f64_exp();
        Self::near(mantissa).ln() + Self::LN_2 * f64::from(exponent)
    }

    /// The exponential of a number below 700, in an interval shorter than 1.
    pub fn exp(self) -> Self {
        if self.high < -UNDERFLOW {
            return Self { low: 0.0, high: 1e-300 };
        }
        if !(self.high < UNDERFLOW && self.high - self.low < 1.0) {
            return Self::EVERYTHING;
        }
        let doublings = (self.middle() / consts::LN_2).round();
        let rest = self - Self::LN_2 * doublings;
        let mut sum = Self::ONE;
        let mut term = Self::ONE;
        let mut k = 0.0;
        while term.magnitude() > NEGLIGIBLE {
            k += 1.0;
            term = term * rest / k;
            sum += term;
        }
        // Each further term is at most half of the one before.
        (sum + Self::around_zero(NEGLIGIBLE)) * power_of_two(doublings as i32)
    }
}

/// 2^exponent exactly; zero or infinity past the range of machine numbers.
pub fn power_of_two(exponent: i32) -> f64 {
    f64::from_bits(((exponent + 1023).clamp(0, 2047) as u64) << 52)
}

/// ln x = e·ln 2 + 2·artanh((m − 1)/(m + 1)) for x = m·2ᵉ, with m near 1.
fn ln_of(x: f64) -> Interval {
    let exponent = ((x * consts::SQRT_2).to_bits() >> 52) as i32 - 1023;
    let m = Interval::exact(x * power_of_two(-exponent));
    let z = (m - 1.0) / (m + 1.0);
    let square = z.square();
    let mut power = z;
    let mut sum = z;
    let mut k = 1.0;
    while power.magnitude() > NEGLIGIBLE {
        k += 2.0;
        power = power * square;
        sum += power / k;
    }
    // z² < 1/30, so the further terms are less than the last power.
    (sum + Interval::around_zero(NEGLIGIBLE)) * 2.0 + Interval::LN_2 * f64::from(exponent)
}

/// The absolute determinant of a matrix that is nearly zero above its diagonal, by elimination.
fn nearly_triangular_determinant(mut rows: Vec<Vec<Interval>>) -> Option<Interval> {
    let mut determinant = Interval::ONE;
    for column in 0..rows.len() {
        let (done, rest) = rows.split_at_mut(column + 1);
        let pivot = &done[column];
        if !(pivot[column].low > 0.0 && pivot[column].high.is_finite()) {
            return None;
        }
        determinant = determinant * pivot[column];
        for row in rest {
            let factor = row[column] / pivot[column];
            for (x, &y) in row.iter_mut().zip(pivot).skip(column + 1) {
                *x = *x - factor * y;
            }
        }
    }
    Some(determinant)
}

/// The absolute value of the determinant of a square matrix A, unless it may be zero.
///
/// A plain elimination would lose a bit at each step. But for a nearly orthogonal Q that follows the
/// rows, both AQᵀ and QQᵀ are nearly triangular, and lose nothing.
pub fn absolute_determinant(rows: &[Vec<Interval>]) -> Option<Interval> {
    let middles = |row: &Vec<Interval>| row.iter().map(|x| x.middle()).collect();
    let directions = Orthogonal::new(rows.iter().map(middles).collect()).directions;
    let turned = |row: &Vec<Interval>| {
        let along = |unit: &Vec<f64>| row.iter().zip(unit).map(|(&x, &y)| x * y).sum();
        directions.iter().map(along).collect::<Vec<Interval>>()
    };
    let exact = |unit: &Vec<f64>| turned(&unit.iter().map(|&x| x.into()).collect());
    let squared_scale = nearly_triangular_determinant(directions.iter().map(exact).collect())?;
    Some(nearly_triangular_determinant(rows.iter().map(turned).collect())? / squared_scale.sqrt())
}

impl From<u64> for Interval {
    #[inline]
    fn from(n: u64) -> Self {
        if n < 1 << f64::MANTISSA_DIGITS { Self::exact(n as f64) } else { Self::near(n as f64) }
    }
}

impl From<i128> for Interval {
    fn from(n: i128) -> Self {
        if n.unsigned_abs() < 1 << f64::MANTISSA_DIGITS {
            Self::exact(n as i64 as f64)
        } else {
            Self::near(n as f64)
        }
    }
}

impl From<&Integer> for Interval {
    fn from(n: &Integer) -> Self {
        Self::near(n.to_f64())
    }
}

impl From<f64> for Interval {
    #[inline]
    fn from(x: f64) -> Self {
        Self::exact(x)
    }
}

impl Neg for Interval {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self { low: -self.high, high: -self.low }
    }
}

impl<T: Into<Interval>> Add<T> for Interval {
    type Output = Self;

    #[inline]
    fn add(self, other: T) -> Self {
        let other = other.into();
        Self::widened(self.low + other.low, self.high + other.high)
    }
}

impl AddAssign for Interval {
    #[inline]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl<T: Into<Interval>> Sub<T> for Interval {
    type Output = Self;

    #[inline]
    fn sub(self, other: T) -> Self {
        let other = other.into();
        Self::widened(self.low - other.high, self.high - other.low)
    }
}

/// The hull of four rounded values.
#[inline]
fn hull(values: [f64; 4]) -> Interval {
    let smaller = |a: f64, b: f64| if a < b { a } else { b };
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    let [a, b, c, d] = values;
    Interval::widened(smaller(smaller(a, b), smaller(c, d)), larger(larger(a, b), larger(c, d)))
}

impl<T: Into<Interval>> Mul<T> for Interval {
    type Output = Self;

    #[inline]
    fn mul(self, other: T) -> Self {
        let Self { low, high } = other.into();
        hull([self.low * low, self.low * high, self.high * low, self.high * high])
    }
}

impl<T: Into<Interval>> Div<T> for Interval {
    type Output = Self;

    #[inline]
    fn div(self, other: T) -> Self {
        let divisor: Self = other.into();
        if divisor.contains(0.0) {
            return Self::EVERYTHING;
        }
        let Self { low, high } = divisor;
        hull([self.low / low, self.low / high, self.high / low, self.high / high])
    }
}

impl Sum for Interval {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
