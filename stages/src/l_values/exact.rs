//! The generalised Bernoulli numbers B_{n,χ}, and so L(1 − n, χ) = −B_{n,χ}/n, exactly.

use crate::arith::Modulus;
use crate::arith::poly::{Polynomials, display};
use crate::arith::primes::AUXILIARY_LIMIT;
use crate::characters::{CONDUCTOR_LIMIT, PrimitiveCharacter, ZERO};
use crate::{Result, budget, require};
use rug::{Integer, Rational, ops::Pow};
use std::fmt;

/// The largest n.
pub const INDEX_LIMIT: u32 = 1_000;

/// B₀, …, B_last, with B₁ = −1/2.
pub fn bernoulli_numbers(last: u32) -> Vec<Rational> {
    let mut numbers = vec![Rational::from(1)];
    for m in 1..=last {
        let sum: Rational = (0..)
            .zip(&numbers)
            .map(|(i, b): (u32, _)| Rational::from(Integer::from(m + 1).binomial(i)) * b)
            .sum();
        numbers.push(-sum / (m + 1));
    }
    numbers
}

/// A number of the field of the values of a character.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CyclotomicNumber {
    /// The coordinates of its numerator in 1, ζ, ζ², …, where ζ = exp(2πi/N) and N is the order of the character.
    pub coordinates: Vec<Integer>,
    /// The least positive denominator.
    pub denominator: Integer,
}

impl CyclotomicNumber {
    pub(crate) fn new(mut coordinates: Vec<Integer>, denominator: Integer) -> Self {
        let common = coordinates.iter().fold(denominator.clone(), Integer::gcd);
        coordinates.iter_mut().for_each(|c| *c /= &common);
        Self { coordinates, denominator: denominator / common }
    }
}

/// It is written as a polynomial in `zeta`, over its denominator.
impl fmt::Display for CyclotomicNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let numerator = display(&self.coordinates, "zeta");
        if self.denominator == 1 {
            f.write_str(&numerator)
        } else if numerator.contains(' ') {
            write!(f, "({numerator})/{}", self.denominator)
        } else {
            write!(f, "{numerator}/{}", self.denominator)
        }
    }
}

/// The remainder of a polynomial by the cyclotomic one whose order is its length.
fn reduced(mut polynomial: Vec<Integer>) -> Vec<Integer> {
    // The coefficients of a cyclotomic polynomial within the limit on the order are far below this modulus.
    let ring = Modulus::new(AUXILIARY_LIMIT - 1);
    let cyclotomic = Polynomials(ring).cyclotomic(polynomial.len() as u64);
    let degree = cyclotomic.len() - 1;
    while polynomial.len() > degree {
        let top = polynomial.pop().unwrap_or_default();
        budget::spend(degree as u64 * (20 + u64::from(top.significant_bits()) / 32));
        let start = polynomial.len() - degree;
        for (x, &c) in polynomial[start..].iter_mut().zip(&cyclotomic) {
            *x -= &top * ring.centred(c);
        }
    }
    polynomial
}

/// B_{n,χ} = f^(n−1)·Σ χ(a)·Bₙ(a/f), over the a from 1 to the conductor f. So B_{1,1} = 1/2.
pub fn bernoulli(character: &PrimitiveCharacter, n: u32) -> Result<CyclotomicNumber> {
    require!(n > 0, Invalid, "the index n of a Bernoulli number must be positive here");
    require!(n <= INDEX_LIMIT, Limit, "the index {n} is past the limit {INDEX_LIMIT}");
    let f = character.conductor();
    require!(f <= CONDUCTOR_LIMIT, Limit, "conductor {f} is past the limit {CONDUCTOR_LIMIT}");
    character.within_order_limit()?;
    budget::spend(u64::from(n).pow(3));
    // The coefficients of fⁿ·Bₙ(x/f), from the highest on.
    let coefficient =
        |(k, b): (u32, Rational)| b * Integer::from(n).binomial(k) * Integer::from(f).pow(k);
    let polynomial: Vec<Rational> = (0..).zip(bernoulli_numbers(n)).map(coefficient).collect();
    let denominator = polynomial.iter().fold(Integer::from(1), |all, c| all.lcm(c.denom()));
    let whole = |c: Rational| (c * &denominator).into_numer_denom().0;
    let polynomial: Vec<Integer> = polynomial.into_iter().map(whole).collect();
    let exponents = character.exponents();
    let mut sums = vec![Integer::new(); character.order() as usize];
    for a in 1..=f {
        let exponent = exponents[(a % f) as usize];
        if exponent != ZERO {
            budget::spend(u64::from(n) * (20 + u64::from(n) / 2));
            sums[exponent as usize] += polynomial.iter().fold(Integer::new(), |sum, c| sum * a + c);
        }
    }
    Ok(CyclotomicNumber::new(reduced(sums), denominator * f))
}

/// L(1 − n, χ), given B_{n,χ}.
pub fn l_value(bernoulli: &CyclotomicNumber, n: u32) -> CyclotomicNumber {
    let negated = bernoulli.coordinates.iter().map(|c| -c.clone()).collect();
    CyclotomicNumber::new(negated, bernoulli.denominator.clone() * n)
}

#[cfg(test)]
#[test]
fn the_classical_values_come_out() {
    let of = |label: &str, n| bernoulli(&label.parse().unwrap(), n).unwrap();
    let written =
        [of("1.1", 1), of("1.1", 12), of("4.3", 3), of("5.4", 2), of("5.4", 3), of("5.2", 1)];
    let expected = ["1/2", "-691/2730", "3/2", "4/5", "0", "(-zeta - 3)/5"];
    assert_eq!(written.map(|value| value.to_string()), expected);
    assert_eq!(l_value(&of("1.1", 2), 2).to_string(), "-1/12");
}
