//! The power series at one prime above p, and the values that it gives.

use super::PAdicNumber;
use crate::arith::padic::{Local, LocalRing};
use crate::l_values::exact::CyclotomicNumber;
use crate::lambda::integrand::Integrand;
use crate::lambda::series::{self, base, power, teichmuller};
use crate::{Error, Result};
use rug::{Integer, Rational, ops::Pow, ops::RemRounding};

/// Two roots of unity that agree to this many digits are equal.
const SEPARATING_DIGITS: u32 = 3;

/// A power of a number of 1 + qZ_p, with any exponent in Z_p.
fn raised(number: &Integer, exponent: &Rational, ring: &LocalRing) -> Integer {
    power(number, power(exponent.denom(), -1, ring) * exponent.numer(), ring)
}

/// The logarithm of a number of 1 + qZ_p, as the limit of (x^(pᵏ) − 1)/pᵏ.
pub(super) fn logarithm(number: &Integer, ring: &LocalRing) -> Integer {
    let square = ring.modulus.clone().square();
    let limit = number.clone().pow_mod(&ring.modulus, &square).expect("the exponent is positive");
    (limit - 1u32) / &ring.modulus
}

fn scaled(a: &Local, factor: impl Into<Integer>, ring: &LocalRing) -> Local {
    let factor = factor.into();
    ring.reduce(a.iter().map(|x| x.clone() * &factor).collect())
}

/// ⟨g⟩ = g/ω(g), for the g of the integrand.
fn principal_part(integrand: &Integrand, ring: &LocalRing) -> Integer {
    let g = integrand.generator();
    power(&teichmuller(g, ring), -1, ring) * g
}

/// Where the conductor is a power of p, the series is multiplied by E(s) = 1 − χ(g)·⟨g⟩^(1−s).
fn regulariser(integrand: &Integrand, s: &Rational, ring: &LocalRing) -> Local {
    let g = integrand.generator();
    let zeta = ring.reduce(vec![0.into(), 1.into()]);
    let twisted = power(&teichmuller(g, ring), integrand.twist + 1, ring);
    let scale = twisted * raised(&principal_part(integrand, ring), &(1u32 - s.clone()), ring);
    let term = scaled(&ring.pow(&zeta, &integrand.tau(g).into()), scale, ring);
    ring.sub(&ring.integer(1), &term)
}

/// The digits that a value and a derivative at s lose in the division by E. There are none at a pole.
pub(super) fn guard_digits(integrand: &Integrand, factor: &[u64], s: &Rational) -> Option<u32> {
    if integrand.conductor() > 1 {
        return Some(0);
    }
    let p = integrand.p;
    let ring = LocalRing::new(p, SEPARATING_DIGITS, integrand.order as u64, factor);
    let at_one = regulariser(integrand, &1.into(), &ring);
    // This is at least the valuation of E(s).
    let mut valuation = u32::from(ring.is_nonunit(&at_one));
    if at_one.iter().all(Integer::is_zero) {
        let distance = Some(s.clone() - 1u32).filter(|distance| *distance != 0)?;
        valuation = base(p).ilog(p) + distance.numer().clone().remove_factor(&p.into()).1;
    }
    Some(4 * valuation)
}

pub(super) struct LocalSeries<'a> {
    integrand: &'a Integrand,
    factor: &'a [u64],
    /// Its precision is the number of values, which is also that of the series at every T in qZ_p.
    pub ring: LocalRing,
    /// The polynomial through the values of G/2, or of E·G/2 if E is no unit.
    pub polynomial: Vec<Local>,
    has_pole: bool,
}

/// A quotient whose denominator is a power of p.
struct Quotient {
    numerator: Local,
    exponent: u32,
}

impl<'a> LocalSeries<'a> {
    pub fn new(integrand: &'a Integrand, factor: &'a [u64], count: u32) -> Self {
        let p = integrand.p;
        let order = integrand.order as u64;
        let wide = LocalRing::new(p, count + series::lost_digits(p, count as usize), order, factor);
        let mut values = series::values(integrand, &wide, count as usize);
        let mut has_pole = false;
        if integrand.conductor() == 1 {
            for (j, value) in (0..).zip(&mut values) {
                // E is a unit at every s or at none.
                match wide.inv(&regulariser(integrand, &Rational::from(-j), &wide)) {
                    Some(inverse) => *value = wide.mul(value, &inverse),
                    None => has_pole = true,
                }
            }
        }
        let ring = LocalRing::new(p, count, order, factor);
        let polynomial =
            series::interpolate(&wide, values).into_iter().map(|c| ring.reduce(c)).collect();
        Self { integrand, factor, ring, polynomial, has_pole }
    }

    /// A quotient, modulo p^digits.
    fn number(&self, Quotient { numerator, exponent }: Quotient, digits: u32) -> PAdicNumber {
        let p = Integer::from(self.ring.p);
        let ramification = (self.ring.degree() / (self.factor.len() - 1)) as i64;
        let modulus = p.clone().pow(digits + exponent);
        let numerator: Local = numerator.into_iter().map(|x| x.rem_euc(&modulus)).collect();
        let valuation = self.ring.valuation(&numerator, self.factor);
        PAdicNumber {
            valuation: valuation.map(|v| Rational::from((v, ramification)) - exponent),
            approximation: CyclotomicNumber::new(numerator, p.pow(exponent)),
        }
    }

    /// The polynomial at T = (1 + q)ˢ − 1, and its derivative in s.
    fn at(&self, s: &Rational) -> [Local; 2] {
        let ring = &self.ring;
        let generator = Integer::from(1 + base(ring.p));
        let t = raised(&generator, s, ring) - 1u32;
        let mut value = ring.integer(0);
        let mut slope = ring.integer(0);
        for coefficient in self.polynomial.iter().rev() {
            slope = ring.add(&scaled(&slope, &t, ring), &value);
            value = ring.add(&scaled(&value, &t, ring), coefficient);
        }
        [value, scaled(&slope, (t + 1u32) * logarithm(&generator, ring), ring)]
    }

    /// The inverse of a number that is not 0. With the ramification e, its e-th power is a unit times a power of p.
    fn inverse(&self, a: &Local) -> Result<Quotient> {
        let ring = &self.ring;
        let cofactor = ring.pow(a, &(ring.degree() / (self.factor.len() - 1) - 1).into());
        let whole_power = ring.mul(a, &cofactor);
        let exponent = ring.content(&whole_power);
        let divisor = Integer::from(ring.p).pow(exponent);
        let unit: Local = whole_power.into_iter().map(|x| x / &divisor).collect();
        let inverse =
            ring.inv(&unit).ok_or_else(|| Error::Check("a p-adic divisor is 0".into()))?;
        Ok(Quotient { numerator: ring.mul(&inverse, &cofactor), exponent })
    }

    /// The precision must pass `digits` by the [`guard_digits`].
    pub fn value_and_derivative(&self, s: &Rational, digits: u32) -> Result<[PAdicNumber; 2]> {
        let ring = &self.ring;
        let [mut value, mut slope] = self.at(s).map(|half| scaled(&half, 2, ring));
        let mut exponent = 0;
        if self.has_pole {
            let divisor = regulariser(self.integrand, s, ring);
            let log_g = logarithm(&principal_part(self.integrand, ring), ring);
            let divisor_slope = scaled(&ring.sub(&ring.integer(1), &divisor), log_g, ring);
            let inverse = self.inverse(&divisor)?;
            slope = ring.sub(&ring.mul(&slope, &divisor), &ring.mul(&value, &divisor_slope));
            slope = ring.mul(&slope, &ring.mul(&inverse.numerator, &inverse.numerator));
            value = ring.mul(&value, &inverse.numerator);
            exponent = inverse.exponent;
        }
        Ok([
            self.number(Quotient { numerator: value, exponent }, digits),
            self.number(Quotient { numerator: slope, exponent: 2 * exponent }, digits),
        ])
    }

    /// The first coefficients of G, unless it has a pole. The precision must pass `digits` by their number.
    pub fn coefficients(&self, terms: u32, digits: u32) -> Option<Vec<PAdicNumber>> {
        let doubled = |half: &Local| {
            self.number(Quotient { numerator: scaled(half, 2, &self.ring), exponent: 0 }, digits)
        };
        (!self.has_pole).then(|| self.polynomial[..terms as usize].iter().map(doubled).collect())
    }

    /// The exponent of the maximal ideal in L_p(1, χ)/2, if the precision shows it.
    pub fn valuation_at_one(&self) -> Option<u32> {
        self.ring.valuation(&self.at(&1.into())[0], self.factor)
    }
}
