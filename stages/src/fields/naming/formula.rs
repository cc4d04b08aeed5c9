//! What a tree means as a polynomial in one variable with rational coefficients, or as a number.

use super::syntax::{Form, Node};
use super::tokens::fault;
use crate::{Error, Result, require};
use rug::{Integer, Rational, ops::Pow};

/// The largest degree of a defining polynomial.
pub const DEGREE_LIMIT: usize = 256;
/// These bound the time and the memory that a short text can ask for.
const COEFFICIENT_BITS: u32 = 1 << 17;
const WORK_LIMIT: u64 = 1 << 26;

/// The coefficients, constant first.
pub type Polynomial = Vec<Rational>;

fn bits(x: &Rational) -> u32 {
    x.numer().significant_bits() + x.denom().significant_bits()
}

fn check_size(bits: u64) -> Result<()> {
    require!(
        bits < u64::from(COEFFICIENT_BITS),
        Limit,
        "a coefficient is past the limit of 2^17 bits"
    );
    Ok(())
}

fn check_degree(degree: usize) -> Result<()> {
    require!(
        degree <= DEGREE_LIMIT,
        Limit,
        "the polynomial is past the limit of degree {DEGREE_LIMIT}"
    );
    Ok(())
}

/// Reads the formulas of one name.
pub struct Formulas<'a> {
    pub name: &'a str,
    variable: Option<String>,
    /// The words of all the products of coefficients so far.
    work: u64,
}

impl<'a> Formulas<'a> {
    pub fn new(name: &'a str) -> Self {
        Self { name, variable: None, work: 0 }
    }

    pub fn fault(&self, node: &Node, what: impl std::fmt::Display) -> Error {
        fault(self.name, node.at, what)
    }

    fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        check_degree(a.len() + b.len() - 2)?;
        let mut result = vec![Rational::new(); a.len() + b.len() - 1];
        for (i, x) in a.iter().enumerate().filter(|(_, x)| **x != 0) {
            for (sum, y) in result[i..].iter_mut().zip(b).filter(|(_, y)| **y != 0) {
                *sum += x.clone() * y;
                check_size(bits(sum).into())?;
                self.work += 1 + u64::from(bits(sum) / 64) * if sum.is_integer() { 1 } else { 16 };
            }
            require!(
                self.work <= WORK_LIMIT,
                Limit,
                "expanding the polynomial is past the limit of 2^26 steps"
            );
        }
        Ok(result)
    }

    fn power(&mut self, base: &Node, exponent: &Node) -> Result<Polynomial> {
        let mut factor = self.expand(base)?;
        let times = self.integer(exponent)?;
        if times < 0 {
            factor = self.inverse(factor, base)?;
        }
        let times = times.abs().to_u32().unwrap_or(u32::MAX);
        if let [constant] = &factor[..] {
            check_size(u64::from(bits(constant).saturating_sub(2)) * u64::from(times))?;
            return Ok(vec![constant.clone().pow(times)]);
        }
        check_degree((factor.len() - 1).saturating_mul(times as usize))?;
        (0..times).try_fold(vec![1.into()], |power, _| self.product(&power, &factor))
    }

    fn inverse(&self, polynomial: Polynomial, node: &Node) -> Result<Polynomial> {
        match &polynomial[..] {
            [constant] if *constant != 0 => Ok(vec![constant.clone().recip()]),
            _ => Err(self.fault(node, "a polynomial can be divided only by a number other than 0")),
        }
    }

    fn factorial(&mut self, node: &Node) -> Result<Polynomial> {
        let n = self.integer(node)?;
        if n < 0 {
            return Err(self.fault(node, "a negative number has no factorial"));
        }
        // From 4 on, n! has more than n bits, so this refuses before a long product.
        let n = n.to_u32().unwrap_or(u32::MAX);
        check_size(n.into())?;
        let value = Rational::from(Integer::from(Integer::factorial(n)));
        check_size(bits(&value).into())?;
        Ok(vec![value])
    }

    fn expand(&mut self, node: &Node) -> Result<Polynomial> {
        match &node.form {
            Form::Number(n) => Ok(vec![n.into()]),
            Form::Word(word) => {
                let first = self.variable.get_or_insert(word.clone()).clone();
                if first != *word {
                    return Err(self.fault(
                        node,
                        format!("the polynomial has two variables, {first} and {word}"),
                    ));
                }
                Ok(vec![0.into(), 1.into()])
            }
            Form::Negative(inside) => Ok(self.expand(inside)?.into_iter().map(|c| -c).collect()),
            Form::Inverse(inside) => {
                self.expand(inside).and_then(|found| self.inverse(found, inside))
            }
            Form::Power(base, exponent) => self.power(base, exponent),
            Form::Factorial(inside) => self.factorial(inside),
            Form::Product(factors) => factors.iter().try_fold(vec![1.into()], |product, factor| {
                let factor = self.expand(factor)?;
                self.product(&product, &factor)
            }),
            Form::Sum(terms) => {
                let mut total = Polynomial::new();
                for term in terms {
                    let term = self.expand(term)?;
                    total.resize(total.len().max(term.len()), Rational::new());
                    for (sum, c) in total.iter_mut().zip(term) {
                        *sum += c;
                        check_size(bits(sum).into())?;
                    }
                }
                Ok(total)
            }
            Form::Call(name, _) => Err(self.fault(
                node,
                format!("{name} is not understood in a polynomial with rational coefficients"),
            )),
            Form::Text | Form::List(_) => {
                Err(self.fault(node, "this is not understood in a polynomial"))
            }
        }
    }

    /// Each polynomial may have a variable of its own.
    pub fn polynomial(&mut self, node: &Node) -> Result<Polynomial> {
        self.variable = None;
        self.expand(node)
    }

    pub fn rational(&mut self, node: &Node) -> Result<Rational> {
        let outer = self.variable.take();
        let found = self.expand(node);
        self.variable = outer;
        match &found?[..] {
            [constant] => Ok(constant.clone()),
            _ => Err(self.fault(node, "a number is needed here")),
        }
    }

    pub fn integer(&mut self, node: &Node) -> Result<Integer> {
        let (numerator, denominator) = self.rational(node)?.into_numer_denom();
        if denominator == 1 {
            Ok(numerator)
        } else {
            Err(self.fault(node, "a whole number is needed here"))
        }
    }

    /// An order, a conductor or a degree.
    pub fn positive(&mut self, node: &Node) -> Result<u64> {
        let n = self.integer(node)?;
        require!(
            n < crate::characters::LARGE_CONDUCTOR_LIMIT,
            Limit,
            "{n} is past every limit for a conductor"
        );
        n.to_u64()
            .filter(|&n| n > 0)
            .ok_or_else(|| self.fault(node, "a positive number is needed here"))
    }
}

/// A monic polynomial with integer coefficients and the same field.
pub fn monic(mut coefficients: Polynomial) -> Result<Vec<Integer>> {
    coefficients.truncate(coefficients.iter().rposition(|c| *c != 0).map_or(0, |last| last + 1));
    let lead = coefficients.last().cloned().unwrap_or_default();
    require!(lead != 0, Invalid, "the polynomial is 0");
    let degree = coefficients.len() - 1;
    check_degree(degree)?;
    for c in coefficients.iter_mut() {
        *c /= &lead;
    }
    let mut scale = Integer::from(1);
    for (k, c) in (0..).zip(coefficients.iter().rev()) {
        scale *= (c.clone() * scale.clone().pow(k as u32)).denom();
        check_size(u64::from(scale.significant_bits() - 1) * degree as u64 / 16)?;
    }
    let scaled = |(i, c): (usize, Rational)| {
        (c * scale.clone().pow((degree - i) as u32)).into_numer_denom().0
    };
    Ok(coefficients.into_iter().enumerate().map(scaled).collect())
}
