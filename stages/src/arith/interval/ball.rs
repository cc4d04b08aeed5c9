//! Discs of any precision that are sure to hold a complex number.
//!
//! They rely on the correct rounding of MPC and MPFR. An operation costs one on the centres, and a few
//! on short numbers.

use rug::float::{Constant, Special};
use rug::{Complex, Float, Integer, Rational};
use std::ops::{Add, Mul, Sub};

/// The precision of a radius, in bits.
const RADIUS_BITS: u32 = 64;
/// It is raised by this share after the few roundings of one operation.
const RADIUS_SLACK: f64 = 1.0 + 1e-12;

#[derive(Clone, Debug)]
pub struct Ball {
    pub centre: Complex,
    radius: Float,
}

/// |z|, but for a few roundings of a radius.
fn size(z: &Complex) -> Float {
    Float::with_val(RADIUS_BITS, z.real()).hypot(&Float::with_val(RADIUS_BITS, z.imag()))
}

impl Ball {
    /// A centre that has been rounded once, and the error before that.
    fn rounded(centre: Complex, error: Float) -> Self {
        let rounding = size(&centre) >> (centre.prec().0 - 1);
        Self { centre, radius: (error + rounding) * RADIUS_SLACK }
    }

    /// Around the result of one correctly rounded operation on exact numbers.
    pub fn once_rounded(centre: Complex) -> Self {
        Self::rounded(centre, Float::new(RADIUS_BITS))
    }

    pub fn rational(x: impl Into<Rational>, precision: u32) -> Self {
        Self::once_rounded(Complex::with_val(precision, x.into()))
    }

    /// i·√n.
    pub fn root_of_negative(n: u64, precision: u32) -> Self {
        let root = Float::with_val(precision.max(u64::BITS), n).sqrt();
        Self::once_rounded(Complex::with_val(root.prec(), (0, root)))
    }

    /// exp(2πik/n).
    pub fn root_of_unity(n: u32, k: u32, precision: u32) -> Self {
        Self::once_rounded(Complex::with_val(precision, Complex::root_of_unity(n, k)))
    }

    pub fn conjugate(&self) -> Self {
        Self { centre: self.centre.clone().conj(), radius: self.radius.clone() }
    }

    pub fn power(&self, exponent: u32) -> Self {
        let one = Self::rational(1, self.precision());
        (0..exponent).fold(one, |product, _| &product * self)
    }

    /// Whether the centre is off by less than 2^(−bits) of its size.
    pub fn has_correct_bits(&self, bits: u32) -> bool {
        (self.radius.clone() * RADIUS_SLACK) << bits < size(&self.centre)
    }

    /// The integer that the number must be, if it is known to be one.
    pub fn only_integer(&self) -> Option<Integer> {
        let nearest = self.centre.real().to_integer()?;
        ((self - &Self::rational(&nearest, self.precision())).magnitude() < 0.5).then_some(nearest)
    }

    /// It holds an n-th root of each number, for n ≥ 2. Let c be any guess, and write the number as
    /// cⁿ(1 + w). If |w| ≤ ½, then the root c(1 + w)^(1/n) lies within |c|·|w| of c.
    pub fn root(&self, n: u32) -> Self {
        let guess = Self::once_rounded((self.centre.clone().ln() / n).exp());
        let one = Self::rational(1, self.precision());
        let error = (&(self * &guess.power(n).inverse()) - &one).magnitude();
        if error < 0.5 {
            let distance = guess.magnitude() * error;
            guess.widened(distance)
        } else {
            Self::unknown(self.precision())
        }
    }

    pub fn precision(&self) -> u32 {
        self.centre.prec().0
    }

    /// An upper bound for the absolute value. It is no number if nothing is known.
    pub fn magnitude(&self) -> Float {
        (size(&self.centre) + &self.radius) * RADIUS_SLACK
    }

    /// The numbers within a further distance.
    pub fn widened(self, distance: Float) -> Self {
        Self { radius: (self.radius + distance) * RADIUS_SLACK, ..self }
    }

    fn unknown(precision: u32) -> Self {
        Self { centre: Complex::new(precision), radius: Float::with_val(RADIUS_BITS, Special::Nan) }
    }

    /// Within half of |z| from z, 1/z moves by at most 2/|z|² times as much.
    pub fn inverse(&self) -> Self {
        let size = size(&self.centre);
        if self.radius.clone() * 3 < size {
            Self::rounded(self.centre.clone().recip(), self.radius.clone() * 2 / size.square())
        } else {
            Self::unknown(self.precision())
        }
    }

    /// It holds a square root of each number. That is the principal one, if a number that may lie on the
    /// negative axis is taken to lie there. Within half of |z| from z, a root moves by 1/√|z| as much.
    pub fn square_root(&self) -> Self {
        let size = size(&self.centre);
        if self.radius.clone() * 3 >= size {
            return Self {
                centre: Complex::new(self.precision()),
                radius: self.magnitude().sqrt() * RADIUS_SLACK,
            };
        }
        let is_on_axis = *self.centre.real() < 0 && *self.centre.imag().as_abs() <= self.radius;
        let root = if is_on_axis {
            (-self.centre.clone()).sqrt().mul_i(false)
        } else {
            self.centre.clone().sqrt()
        };
        Self::rounded(root, self.radius.clone() / size.sqrt())
    }

    /// Multiplies a polynomial, with its constant first, by x − root.
    pub fn times_linear(polynomial: &mut Vec<Self>, root: &Self) {
        polynomial.insert(0, Self::rational(0, root.precision()));
        for i in 1..polynomial.len() {
            polynomial[i - 1] = &polynomial[i - 1] - &(&polynomial[i] * root);
        }
    }

    /// Whether it is sure not to hold 0.
    pub fn is_nonzero(&self) -> bool {
        self.radius.clone() * RADIUS_SLACK < size(&self.centre)
    }

    /// exp(πi·z). Within 1 of zero, |exp(w) − 1| ≤ 2|w|.
    pub fn half_turns(&self) -> Self {
        let pi = Float::with_val(self.precision(), Constant::Pi);
        let exponent = self * &Self::once_rounded(Complex::with_val(self.precision(), (0, pi)));
        if exponent.radius < 1 {
            let centre = exponent.centre.exp();
            let error = size(&centre) * exponent.radius * 3;
            Self::rounded(centre, error)
        } else {
            Self::unknown(self.precision())
        }
    }
}

impl Add for &Ball {
    type Output = Ball;

    fn add(self, other: &Ball) -> Ball {
        Ball::rounded(self.centre.clone() + &other.centre, self.radius.clone() + &other.radius)
    }
}

impl Sub for &Ball {
    type Output = Ball;

    fn sub(self, other: &Ball) -> Ball {
        Ball::rounded(self.centre.clone() - &other.centre, self.radius.clone() + &other.radius)
    }
}

impl Mul for &Ball {
    type Output = Ball;

    fn mul(self, other: &Ball) -> Ball {
        let error = self.magnitude() * &other.radius + size(&other.centre) * &self.radius;
        Ball::rounded(self.centre.clone() * &other.centre, error)
    }
}

#[cfg(test)]
#[test]
fn a_root_holds_the_fine_value() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..200 {
        let (n, k, square) = (random.u32(2..17), random.u32(1..50), random.u64(1..1 << 40));
        let at = |precision: u32| {
            let turn = Ball::root_of_unity(101, k, precision);
            (&turn * &Ball::root_of_negative(square, precision)).root(n)
        };
        let (coarse, fine) = (at(70), at(700));
        assert!(size(&(fine.centre - &coarse.centre)) <= coarse.radius);
        assert!(coarse.has_correct_bits(55) && !coarse.has_correct_bits(70));
    }
}

#[cfg(test)]
#[test]
fn a_coarse_ball_holds_the_fine_value() {
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let steps: Vec<(u8, i32, u64)> =
            (0..12).map(|_| (random.u8(..5), random.i32(-9..9), random.u64(1..9))).collect();
        let at = |precision: u32| {
            let mut z = Ball::rational((1, 3), precision);
            for &(operation, top, n) in &steps {
                let w =
                    &Ball::rational((top, 7), precision) + &Ball::root_of_negative(n, precision);
                z = match operation {
                    0 => &z + &w,
                    1 => &z - &w,
                    2 => &z * &w,
                    3 => z.inverse(),
                    _ => (&z
                        * &Ball::rational(
                            Rational::from(1)
                                / z.centre.clone().abs().real().to_integer().unwrap().max(1.into()),
                            precision,
                        ))
                        .half_turns(),
                };
            }
            z
        };
        let coarse = at(70);
        let fine = at(700);
        assert!(size(&(fine.centre - &coarse.centre)) <= coarse.radius, "{steps:?}");
        assert!(coarse.radius < 1e-6);
    }
}
