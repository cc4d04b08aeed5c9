//! Rectangles that are sure to hold a complex number.

use super::Interval;
use rug::Complex;
use std::iter::Sum;
use std::ops::{Add, Div, Mul};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct ComplexInterval {
    pub re: Interval,
    pub im: Interval,
}

impl ComplexInterval {
    pub const ZERO: Self = Self::real(Interval::ZERO);
    pub const ONE: Self = Self::real(Interval::ONE);
    pub const I: Self = Self { re: Interval::ZERO, im: Interval::ONE };

    pub const fn real(re: Interval) -> Self {
        Self { re, im: Interval::ZERO }
    }

    /// Around a number that is known to within 2⁻⁶⁴ of its size.
    pub fn near(z: &Complex) -> Self {
        let re = Interval::near(z.real().to_f64());
        let im = Interval::near(z.imag().to_f64());
        let error = Interval::around_zero((re.magnitude() + im.magnitude()) * f64::EPSILON);
        Self { re: re + error, im: im + error }
    }

    /// exp(2πik/n) for k in 0..n. Each step adds a relative error below 2⁻⁹⁴, so the powers stay within
    /// 2⁻⁶², which is less than the widening by [`Self::near`].
    pub fn roots_of_unity(n: u32) -> Vec<Self> {
        let precision = 96;
        let root = Complex::with_val(precision, Complex::root_of_unity(n, 1));
        let mut power = Complex::with_val(precision, 1);
        let mut roots = Vec::new();
        for _ in 0..n {
            roots.push(Self::near(&power));
            power *= &root;
        }
        roots
    }

    pub fn conjugate(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    /// The square of the absolute value.
    pub fn norm(self) -> Interval {
        self.re.square() + self.im.square()
    }

    pub fn scaled(self, factor: Interval) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }

    /// Whether the two can be the same number.
    pub fn meets(self, other: Self) -> bool {
        (self.re - other.re).contains(0.0) && (self.im - other.im).contains(0.0)
    }
}

impl Add for ComplexInterval {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Mul for ComplexInterval {
    type Output = Self;

    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re * other.re - self.im * other.im,
            im: self.re * other.im + self.im * other.re,
        }
    }
}

impl Div for ComplexInterval {
    type Output = Self;

    fn div(self, other: Self) -> Self {
        (self * other.conjugate()).scaled(Interval::ONE / other.norm())
    }
}

impl Sum for ComplexInterval {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
