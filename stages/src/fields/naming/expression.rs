//! Reading a polynomial in one variable with rational coefficients.

use crate::{Error, Result, require};
use rug::{Integer, Rational, ops::Pow};

/// The largest degree of a defining polynomial.
pub const DEGREE_LIMIT: usize = 256;
/// These bound the time and the memory that a short text can ask for.
const COEFFICIENT_BITS: u32 = 1 << 17;
/// The deepest brackets.
const DEPTH_LIMIT: u32 = 20;

/// The coefficients, constant first.
type Polynomial = Vec<Rational>;

fn product(a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
    require!(
        a.len() + b.len() <= DEGREE_LIMIT + 2,
        Limit,
        "the polynomial is past the limit of degree {DEGREE_LIMIT}"
    );
    let mut result = vec![Rational::new(); a.len() + b.len() - 1];
    for (i, x) in a.iter().enumerate().filter(|(_, x)| **x != 0) {
        for (sum, y) in result[i..].iter_mut().zip(b).filter(|(_, y)| **y != 0) {
            *sum += x.clone() * y;
        }
    }
    require!(
        result
            .iter()
            .all(|c| c.numer().significant_bits() + c.denom().significant_bits() < COEFFICIENT_BITS),
        Limit,
        "a coefficient is past the limit of 2^17 bits"
    );
    Ok(result)
}

struct Parser<'a> {
    rest: &'a str,
    variable: Option<&'a str>,
}

impl<'a> Parser<'a> {
    fn take(&mut self, token: char) -> bool {
        self.rest.strip_prefix(token).inspect(|after| self.rest = after).is_some()
    }

    fn run(&mut self, is_part: impl Fn(char) -> bool) -> &'a str {
        let taken;
        (taken, self.rest) =
            self.rest.split_at(self.rest.find(|c| !is_part(c)).unwrap_or(self.rest.len()));
        taken
    }

    fn unexpected(&self) -> Error {
        let piece: String = self.rest.chars().take(12).collect();
        Error::Invalid(if piece.is_empty() {
            "the polynomial ends too soon".into()
        } else {
            format!("{piece:?} is not understood in a polynomial")
        })
    }

    fn power(&mut self, depth: u32) -> Result<Polynomial> {
        let base = if depth < DEPTH_LIMIT && self.take('(') {
            let inside = self.sum(depth + 1)?;
            if !self.take(')') {
                return Err(self.unexpected());
            }
            inside
        } else if let Ok(number) = self.run(|c| c.is_ascii_digit()).parse::<Integer>() {
            vec![number.into()]
        } else {
            let name = self.run(|c| c.is_alphanumeric() || c == '_');
            if name.is_empty() {
                return Err(self.unexpected());
            }
            let first = *self.variable.get_or_insert(name);
            require!(
                first == name,
                Invalid,
                "the polynomial has two variables, {first} and {name}"
            );
            vec![0.into(), 1.into()]
        };
        if !self.take('^') {
            return Ok(base);
        }
        let is_braced = self.take('{');
        let exponent: usize =
            self.run(|c| c.is_ascii_digit()).parse().map_err(|_| self.unexpected())?;
        require!(
            exponent <= 10_000 && (!is_braced || self.take('}')),
            Limit,
            "an exponent is past the limit of degree {DEGREE_LIMIT}"
        );
        (0..exponent).try_fold(vec![1.into()], |power, _| product(&power, &base))
    }

    fn sum(&mut self, depth: u32) -> Result<Polynomial> {
        let mut total = Polynomial::new();
        loop {
            let sign = if self.run(|c| c == '+' || c == '-').matches('-').count() % 2 == 1 {
                -1
            } else {
                1
            };
            let mut term = product(&vec![sign.into()], &self.power(depth)?)?;
            while self.rest.starts_with(|c: char| !"+-)".contains(c)) {
                let is_divided = !self.take('*') && self.take('/');
                let mut factor = self.power(depth)?;
                if is_divided {
                    require!(
                        factor.len() == 1 && factor[0] != 0,
                        Invalid,
                        "a polynomial can be divided only by a number"
                    );
                    factor[0].recip_mut();
                }
                term = product(&term, &factor)?;
            }
            total.resize(total.len().max(term.len()), Rational::new());
            for (sum, c) in total.iter_mut().zip(term) {
                *sum += c;
            }
            if !self.rest.starts_with(['+', '-']) {
                return Ok(total);
            }
        }
    }
}

/// A monic integer polynomial with the same field as the given one, which is a formula or a list of
/// coefficients with the constant first. The text has no spaces.
pub fn monic(text: &str) -> Result<Vec<Integer>> {
    let text = text.replace("$.1", "x").replace("**", "^").replace('$', "");
    let mut coefficients =
        if let Some(list) = text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            let number = |entry: &str| {
                entry
                    .parse::<Rational>()
                    .map_err(|_| Error::Invalid(format!("{entry:?} is no coefficient")))
            };
            list.split(',').map(number).collect::<Result<Polynomial>>()?
        } else {
            let mut parser = Parser { rest: &text, variable: None };
            let polynomial = parser.sum(0)?;
            if !parser.rest.is_empty() {
                return Err(parser.unexpected());
            }
            polynomial
        };
    coefficients.truncate(coefficients.iter().rposition(|c| *c != 0).map_or(0, |last| last + 1));
    let Some(lead) = coefficients.last().cloned().filter(|_| coefficients.len() > 2) else {
        return Err(Error::Invalid(format!(
            "{text} names no field other than Q; a conductor goes with --conductor, and a \
             discriminant with --disc"
        )));
    };
    let degree = coefficients.len() - 1;
    require!(
        degree <= DEGREE_LIMIT,
        Limit,
        "the polynomial is past the limit of degree {DEGREE_LIMIT}"
    );
    for c in coefficients.iter_mut() {
        *c /= &lead;
    }
    // The roots times this are integers.
    let mut scale = Integer::from(1);
    for (k, c) in (0..).zip(coefficients.iter().rev()) {
        scale *= (c.clone() * scale.clone().pow(k as u32)).denom();
    }
    Ok(coefficients
        .into_iter()
        .enumerate()
        .map(|(i, c)| (c * scale.clone().pow((degree - i) as u32)).into_numer_denom().0)
        .collect())
}
