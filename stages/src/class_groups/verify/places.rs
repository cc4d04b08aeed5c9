//! The infinite places, from the roots of the generator's polynomial.
//!
//! A disc around z of radius n·|F(z)/F′(z)| holds a root, and n disjoint discs hold them all. The
//! centres are fractions with a power of 2 below, so F and the basis are evaluated there exactly.

use super::order::Order;
use crate::{Error, Result, require};
use rug::{Complex, Float, Integer};

/// The roots are told apart at this precision, plus twice the bits of the coefficients.
const SEPARATING_BITS: u32 = 64;
/// The iteration of Durand and Kerner halves its error in about n steps until it is near.
const STEPS_A_BIT: u32 = 32;
/// The number of bits that the values of the basis have beyond those of the logarithms.
const SPARE_BITS: u32 = 256;

/// a + bi.
#[derive(Clone, Default)]
struct Gaussian {
    re: Integer,
    im: Integer,
}

impl Gaussian {
    fn norm(&self) -> Integer {
        self.re.clone().square() + self.im.square_ref()
    }

    /// An exponent e with 2ᵉ⁻¹ ≤ |z| < 2ᵉ⁺¹, unless z = 0.
    fn bits(&self) -> i64 {
        self.re.significant_bits().max(self.im.significant_bits()).into()
    }

    /// A(z/2ˢ)·2^(s·deg A).
    fn value(&self, polynomial: &[Integer], scale: u32) -> Self {
        let mut sum = Self::default();
        for (k, coefficient) in (0..).zip(polynomial.iter().rev()) {
            let re = sum.re.clone() * &self.re - &sum.im * &self.im;
            let im = sum.re * &self.im + sum.im * &self.re;
            sum = Self { re: re + (coefficient.clone() << (k * scale)), im };
        }
        sum
    }
}

fn most_bits(numbers: &[Integer]) -> u32 {
    numbers.iter().map(Integer::significant_bits).max().unwrap_or(0)
}

/// Moves all approximations once, and returns the exponent of the largest move.
fn improve(polynomial: &[Integer], roots: &mut [Complex]) -> i32 {
    let mut largest = i32::MIN;
    for i in 0..roots.len() {
        let z = roots[i].clone();
        let mut step = polynomial.iter().rev().fold(Complex::new(z.prec()), |sum, c| sum * &z + c);
        for other in roots.iter().enumerate().filter(|&(j, _)| j != i) {
            step /= z.clone() - other.1;
        }
        let exponents = [step.real().get_exp(), step.imag().get_exp()];
        largest = exponents.into_iter().flatten().fold(largest, i32::max);
        roots[i] -= step;
    }
    largest
}

/// The roots times 2^scale, with no promise.
fn approximate_roots(polynomial: &[Integer], root_bits: u32, scale: u32) -> Vec<Gaussian> {
    let rough = SEPARATING_BITS + 2 * most_bits(polynomial);
    let start = |k: usize| {
        let angle = 0.4 + std::f64::consts::TAU * k as f64 / (polynomial.len() - 1) as f64;
        Complex::with_val(rough, (angle.cos(), angle.sin())) << root_bits
    };
    let mut roots: Vec<Complex> = (0..polynomial.len() - 1).map(start).collect();
    for bits in [SEPARATING_BITS, scale] {
        roots.iter_mut().for_each(|z| z.set_prec(rough + bits));
        for _ in 0..STEPS_A_BIT * rough {
            crate::budget::spend(
                20 * (polynomial.len() as u64).pow(2) * crate::budget::product_cost(rough + bits),
            );
            if improve(polynomial, &mut roots) < -(bits as i32) {
                break;
            }
        }
    }
    let whole = |x: &Float| (x.clone() << scale).to_integer().unwrap_or_default();
    roots.iter().map(|z| Gaussian { re: whole(z.real()), im: whole(z.imag()) }).collect()
}

pub struct Places {
    bits: u32,
    is_real: bool,
    /// At each place, the values of the basis times 2^(bits + spare), with errors below 4.
    values: Vec<Vec<Gaussian>>,
}

impl Places {
    pub fn new(order: &Order, is_real: bool, bits: u32) -> Result<Self> {
        let n = order.degree as u32;
        let polynomial = &order.polynomial;
        let slope: Vec<Integer> =
            (1u32..).zip(&polynomial[1..]).map(|(k, c)| c.clone() * k).collect();
        let by_degree = (1..).zip(polynomial.iter().rev().skip(1));
        let root_bits = by_degree.map(|(k, c): (u32, _)| c.significant_bits().div_ceil(k)).max();
        // Fujiwara's bound on the roots, doubled to hold the discs.
        let root_bits = root_bits.unwrap_or(0) + 2;
        // The derivative of a numerator is below 2^this there, since n² ≤ 2⁸.
        let numerator_bits = order.numerators.iter().map(|a| most_bits(a)).max().unwrap_or(0);
        let radius_bits = bits + SPARE_BITS + numerator_bits + n * root_bits + 8;
        let scale = radius_bits + SEPARATING_BITS;
        let roots = approximate_roots(polynomial, root_bits, scale);
        let unit = Integer::from(1) << (scale - radius_bits);
        for (i, z) in roots.iter().enumerate() {
            let top = z.value(polynomial, scale).norm() * n * n;
            let is_near = top < z.value(&slope, scale).norm() * unit.clone().square();
            let is_apart = |other: &Gaussian| {
                (z.re.clone() - &other.re).abs().max((z.im.clone() - &other.im).abs())
                    > unit.clone() * 2
            };
            require!(is_near && roots[..i].iter().all(is_apart), Check, "the roots were not found");
        }
        let chosen: Vec<&Gaussian> = roots.iter().filter(|z| is_real || z.im > unit).collect();
        let expected = if is_real { n } else { n / 2 };
        require!(chosen.len() == expected as usize, Check, "the roots are not in pairs");
        let divisor = order.denominator.clone() << (n * scale - bits - SPARE_BITS);
        let at_root = |z: &Gaussian| {
            let values = order.numerators.iter().map(|numerator| z.value(numerator, scale));
            values.map(|v| Gaussian { re: v.re / &divisor, im: v.im / &divisor }).collect()
        };
        Ok(Self { bits, is_real, values: chosen.into_iter().map(at_root).collect() })
    }

    /// The value of a number at one place. Its error is below 2^(−bits − 3) of it.
    fn value(&self, x: &[Integer], basis: &[Gaussian]) -> Result<Gaussian> {
        let error: Integer = x.iter().map(|c| c.clone().abs() * 4u32).sum();
        let value = Gaussian {
            re: x.iter().zip(basis).map(|(c, b)| c * &b.re).sum(),
            im: x.iter().zip(basis).map(|(c, b)| c * &b.im).sum(),
        };
        let needed = error.significant_bits() + self.bits + 4;
        require!(value.bits() > i64::from(needed), Check, "a number is too near to zero");
        Ok(value)
    }

    /// log |x| at all places but one, twice that if they are complex, times 2^bits and with errors
    /// below 2.
    pub fn logarithms(&self, x: &[Integer]) -> Result<Vec<Integer>> {
        let at_place = |basis: &Vec<Gaussian>| {
            let norm = self.value(x, basis)?.norm();
            let square = Float::with_val(self.bits + 32, norm) >> (2 * (self.bits + SPARE_BITS));
            let scaled = square.ln() << (self.bits - u32::from(self.is_real));
            scaled.to_integer().ok_or_else(|| Error::Check("a logarithm is not finite".into()))
        };
        self.values[1..].iter().map(at_place).collect()
    }

    /// For each place of a real field, 1 if the number is negative there, and otherwise 0.
    pub fn signs(&self, x: &[Integer]) -> Result<Vec<Integer>> {
        self.values.iter().map(|basis| Ok(self.value(x, basis)?.re.is_negative().into())).collect()
    }
}
