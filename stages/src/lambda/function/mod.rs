//! The p-adic L-function of Kubota and Leopoldt: its values, its derivative, its power series and its zeros.
//!
//! All of them come from the power series of `series`. `docs/proofs/l-values.md` has the conventions and the bounds on
//! the errors.

mod local;
#[cfg(test)]
mod tests;
mod zeros;

use crate::arith::Prime;
use crate::arith::primes::{p_part, totient};
use crate::characters::{CONDUCTOR_LIMIT, PrimitiveCharacter};
use crate::l_values::exact::CyclotomicNumber;
use crate::lambda::integrand::Integrand;
use crate::lambda::polynomial::check_digits;
use crate::lambda::{PRIME_LIMIT, Spectrum, series};
use crate::{Error, Result, require};
use local::LocalSeries;
use rug::{Integer, Rational};

/// The most terms of a power series that can be asked for.
pub const TERM_LIMIT: u32 = 100;
/// The most operations on words that one question may take: a few minutes.
pub(crate) const WORK_LIMIT: f64 = 1e11;
/// The most long integers that it may hold.
const SIZE_LIMIT: f64 = 2e7;
/// The number of times that the precision is doubled to tell a value from 0, or two zeros apart.
const DOUBLINGS: u32 = 6;

/// A number of the completion at a prime above p, modulo a power of p.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PAdicNumber {
    /// A number that is congruent to it. Its denominator is a power of p, and a number of Z_p has one coordinate.
    pub approximation: CyclotomicNumber,
    /// Its valuation, with v(p) = 1, unless it is 0 to the precision.
    pub valuation: Option<Rational>,
}

/// L_p(s, χ) and its derivative in s, at one prime above p.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LValue {
    /// The prime, such as `(13, z + 5)`, or `all` if there is only one.
    pub prime: String,
    /// The value.
    pub value: PAdicNumber,
    /// The derivative.
    pub derivative: PAdicNumber,
}

/// The power series G at one prime above p, where L_p(s, χ) = G((1 + q)ˢ − 1), and q is p, or 4 if p = 2.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LSeries {
    /// The prime, such as `(13, z + 5)`, or `all` if there is only one.
    pub prime: String,
    /// The first coefficients, from the constant on.
    pub coefficients: Vec<PAdicNumber>,
}

/// The zeros in Z_p of L_p(s, χ), at one prime above p. Each is simple.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LZeros {
    /// The prime, such as `(13, z + 5)`, or `all` if there is only one.
    pub prime: String,
    /// The zeros modulo the power of p, increasing.
    pub zeros: Vec<Integer>,
}

/// L_p(s, χω^twist), for a product that is even.
pub struct LFunction {
    character: PrimitiveCharacter,
    /// That of χω^(twist − 1).
    integrand: Integrand,
    /// The primes above p, each with its name.
    primes: Vec<(Vec<u64>, String)>,
}

impl LFunction {
    pub fn new(character: &PrimitiveCharacter, twist: i64, p: Prime) -> Result<Self> {
        let p = p.get();
        require!(p < PRIME_LIMIT, Limit, "p = {p} is past the limit 2^32 of the p-adic L-function");
        let f = character.conductor();
        require!(f <= CONDUCTOR_LIMIT, Limit, "conductor {f} is past the limit {CONDUCTOR_LIMIT}");
        let degree = totient(character.order());
        require!(
            (character.order() * degree) as f64 <= SIZE_LIMIT,
            Limit,
            "the order {} is past the limit for p-adic values",
            character.order()
        );
        let name = if twist == 0 {
            character.to_string()
        } else {
            format!("{character} times ω^{twist}")
        };
        require!(
            character.is_odd() == (twist % 2 != 0),
            Invalid,
            "character {name} is odd, so its p-adic L-function is 0; an odd twist by a power of ω gives an even one"
        );
        let period = totient(series::base(p)) as i64;
        let integrand =
            Integrand::new(character, p, (twist % period - 1).rem_euclid(period) as u64);
        crate::budget::spend(100 * degree * degree);
        let names = Spectrum::zero(p, character.order());
        let factors = names.primes();
        let named = |factor: &Vec<u64>| {
            (factor.clone(), if factors.len() == 1 { "all".into() } else { names.name(factor) })
        };
        Ok(Self {
            character: character.clone(),
            integrand,
            primes: factors.iter().map(named).collect(),
        })
    }

    /// Keeps one prime, which is named as in `(13, z + 5)` or by its factor alone.
    pub fn keep_prime(&mut self, name: &str) -> Result<()> {
        let plain = |text: &str| text.replace([' ', '(', ')'], "").replace('−', "-");
        let names = Spectrum::zero(self.integrand.p, self.character.order());
        let is_named = |factor: &Vec<u64>| {
            let whole = plain(&names.name(factor));
            whole == plain(name)
                || whole.split_once(',').is_some_and(|(_, rest)| rest == plain(name))
        };
        let all: Vec<String> = self.primes.iter().map(|(factor, _)| names.name(factor)).collect();
        self.primes.retain(|(factor, printed_name)| is_named(factor) || *printed_name == name);
        require!(
            !self.primes.is_empty(),
            Invalid,
            "{name} is none of the primes {}",
            all.join(", ")
        );
        Ok(())
    }

    /// The series at one prime, from some number of its values.
    fn series<'a>(&'a self, factor: &'a [u64], count: u32) -> Result<LocalSeries<'a>> {
        let p = self.integrand.p;
        let terms = f64::from(count);
        let degree =
            ((factor.len() - 1) as u64 * totient(p_part(self.character.order(), p))) as f64;
        let words = 1.0 + 2.0 * terms * (p as f64).log2() / 64.0;
        let step = self.integrand.step() as f64;
        let period = self.integrand.period as f64;
        let of_classes =
            step * terms * (terms + degree) * (2.0 + degree) * (8.0 + words * words) / 4.0;
        let of_period = period * terms * degree * (20.0 + 4.0 * words);
        let work = (of_classes + of_period) * self.primes.len() as f64;
        require!(
            work <= WORK_LIMIT && step.min(period) * terms * degree <= SIZE_LIMIT,
            Limit,
            "L_p of {} at p = {p} to {count} digits needs about {work:.0e} operations, and is past the limit on time or memory",
            self.character
        );
        Ok(LocalSeries::new(&self.integrand, factor, count))
    }

    /// The value and the derivative at s, modulo p^digits. A prime at which s is a pole has none.
    pub fn values(&self, s: &Rational, digits: u32) -> Result<Vec<LValue>> {
        check_digits(digits)?;
        let p = self.integrand.p;
        require!(!s.denom().is_divisible(&p.into()), Inapplicable, "s = {s} is not in Z_{p}");
        let mut all = Vec::new();
        for (factor, name) in &self.primes {
            let Some(guard) = local::guard_digits(&self.integrand, factor, s) else { continue };
            let [value, derivative] =
                self.series(factor, digits + guard)?.value_and_derivative(s, digits)?;
            all.push(LValue { prime: name.clone(), value, derivative });
        }
        require!(!all.is_empty(), Inapplicable, "the function has a pole at s = 1");
        Ok(all)
    }

    /// The first terms of the power series modulo p^digits. A character of the second kind has none.
    pub fn power_series(&self, terms: u32, digits: u32) -> Result<Vec<LSeries>> {
        check_digits(digits)?;
        require!(
            (1..=TERM_LIMIT).contains(&terms),
            Limit,
            "{terms} terms are outside the limits 1..{TERM_LIMIT}"
        );
        let mut all = Vec::new();
        for (factor, name) in &self.primes {
            if let Some(coefficients) =
                self.series(factor, digits + terms)?.coefficients(terms, digits)
            {
                all.push(LSeries { prime: name.clone(), coefficients });
            }
        }
        require!(
            !all.is_empty(),
            Inapplicable,
            "the character is of the second kind, so its function has a pole in T"
        );
        Ok(all)
    }

    /// The first answer that some precision gives, which starts from `count`.
    fn by_doubling<T>(
        &self,
        factor: &[u64],
        count: u32,
        read: impl Fn(&LocalSeries) -> Result<Option<T>>,
    ) -> Result<T> {
        for doubling in 0..DOUBLINGS {
            if let Some(found) = read(&self.series(factor, count << doubling)?)? {
                return Ok(found);
            }
        }
        Err(Error::Limit("the precision that this needs is past the limit".into()))
    }

    /// The zeros in Z_p, modulo p^digits.
    pub fn zeros(&self, digits: u32) -> Result<Vec<LZeros>> {
        check_digits(digits)?;
        let at_prime = |(factor, name): &(Vec<u64>, String)| {
            let zeros =
                self.by_doubling(factor, digits + 4, |series| zeros::all(series, digits))?;
            Ok(LZeros { prime: name.clone(), zeros })
        };
        self.primes.iter().map(at_prime).collect()
    }

    /// The exponent of p in the norm to Q of L_p(1, χ)/2, which is not 0 (Brumer, 1967). χ is not of the second kind.
    pub(crate) fn valuation_of_norm_at_one(&self) -> Result<u32> {
        let at_prime = |(factor, _): &(Vec<u64>, String)| {
            let valuation = self.by_doubling(factor, 2, |series| Ok(series.valuation_at_one()))?;
            Ok(valuation * (factor.len() as u32 - 1))
        };
        self.primes.iter().map(at_prime).sum()
    }
}
