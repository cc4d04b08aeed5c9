//! The conjugates of a number that is built from roots of unity and square roots, in discs.
//!
//! Its roots of unity and its square roots of rational numbers lie in an abelian field L, whose group is
//! the units modulo some N times a sign for each further prime. Each other square root adds a sign too.
//! All the true conjugates are among these formal ones, and with no such root they are just those.

use super::radicals::Number;
use crate::arith::interval::Ball;
use crate::arith::modular::kronecker;
use crate::arith::primes::{prime_divisors, totient};
use crate::arith::{gcd, lcm};
use crate::characters::ORDER_LIMIT;
use crate::fields::large_quadratic;
use crate::{Error, Result, require};
use rug::{Integer, Rational};

/// The most formal conjugates.
pub(crate) const COUNT_LIMIT: u64 = 1 << 17;
/// The most words in all the discs that are computed for one number: some seconds.
const WORK_LIMIT: u64 = 1 << 26;
const DENOMINATOR_BITS: u32 = 1 << 16;

/// The discriminant of the field of a square root, which is 1 for a square.
pub fn discriminant_of_root(radicand: &Rational) -> Result<Integer> {
    if *radicand == 0 {
        return Ok(1.into());
    }
    large_quadratic::discriminant_of(&(radicand.numer().clone() * radicand.denom()))
}

fn small_discriminant(radicand: &Rational) -> Result<i64> {
    let d = discriminant_of_root(radicand)?;
    d.to_i64()
        .filter(|d| d.unsigned_abs() <= crate::characters::LARGE_CONDUCTOR_LIMIT)
        .ok_or_else(|| Error::Limit(format!("√{radicand} has a conductor past the limit 2^60")))
}

/// Formal conjugate number k has the unit at k mod their count, and its signs in the bits of the quotient.
pub struct Group<'a> {
    pub modulus: u64,
    pub units: Vec<u64>,
    /// The odd primes of the rational radicands that do not divide the modulus.
    pub primes: Vec<u64>,
    /// The other radicands.
    pub nested: Vec<&'a Number>,
}

impl<'a> Group<'a> {
    fn gather(&mut self, number: &'a Number) -> Result<()> {
        match number {
            Number::Rational(_) => {}
            Number::Turn(turn) => {
                let order = turn.denom().to_u64().filter(|&order| order <= ORDER_LIMIT);
                self.modulus = order.map_or(u64::MAX, |order| lcm(self.modulus, order));
                require!(
                    self.modulus <= ORDER_LIMIT,
                    Limit,
                    "the roots of unity in one number are past the order limit {ORDER_LIMIT}"
                );
            }
            Number::Root(inside) => match &**inside {
                Number::Rational(radicand) => {
                    let size = small_discriminant(radicand)?.unsigned_abs();
                    self.modulus = lcm(self.modulus, 1 << size.trailing_zeros());
                    self.primes.extend(prime_divisors(size));
                }
                radicand => {
                    self.gather(radicand)?;
                    if !self.nested.contains(&radicand) {
                        self.nested.push(radicand);
                    }
                }
            },
            Number::Sum(parts) | Number::Product(parts) => {
                parts.iter().try_for_each(|part| self.gather(part))?
            }
            Number::Inverse(inside) | Number::Power(inside, _) => self.gather(inside)?,
        }
        Ok(())
    }

    pub fn new(number: &'a Number) -> Result<Self> {
        let mut group =
            Self { modulus: 1, units: Vec::new(), primes: Vec::new(), nested: Vec::new() };
        group.gather(number)?;
        let modulus = group.modulus;
        group.primes.retain(|&p| !modulus.is_multiple_of(p));
        group.primes.sort_unstable();
        group.primes.dedup();
        let signs = (group.primes.len() + group.nested.len()).min(32);
        require!(
            totient(modulus) << signs <= COUNT_LIMIT,
            Limit,
            "a number has more conjugates than the limit {COUNT_LIMIT}"
        );
        group.units = (1..=modulus).filter(|&a| gcd(a, modulus) == 1).collect();
        Ok(group)
    }

    pub fn count(&self) -> usize {
        self.units.len() << (self.primes.len() + self.nested.len())
    }

    pub fn unit(&self, conjugate: usize) -> u64 {
        self.units[conjugate % self.units.len()]
    }

    pub fn signs(&self, conjugate: usize) -> usize {
        conjugate / self.units.len()
    }

    pub fn times(&self, a: usize, b: usize) -> usize {
        let unit = (self.unit(a) * self.unit(b) - 1) % self.modulus + 1;
        self.units.partition_point(|&other| other < unit)
            + self.units.len() * (self.signs(a) ^ self.signs(b))
    }

    /// For each conjugate, whether it moves the square root of a discriminant. That is a product of the
    /// roots of the ±p ≡ 1 mod 4, and of one whose character is known modulo the modulus.
    fn moves(&self, d: i64) -> Vec<bool> {
        let mut inside = d;
        let mut mask = 0;
        for (bit, &p) in
            self.primes.iter().enumerate().filter(|&(_, &p)| d.unsigned_abs().is_multiple_of(p))
        {
            inside /= if p % 4 == 1 { p as i64 } else { -(p as i64) };
            mask |= 1 << bit;
        }
        let at_unit = |&a: &u64| {
            crate::arith::primes::factorize(a)
                .iter()
                .filter(|&&(q, e)| e % 2 == 1 && kronecker(inside.into(), q) == -1)
                .count()
        };
        let by_unit: Vec<usize> = self.units.iter().map(at_unit).collect();
        (0..self.count())
            .map(|k| {
                (by_unit[k % by_unit.len()] + (self.signs(k) & mask).count_ones() as usize) % 2 == 1
            })
            .collect()
    }
}

/// The formal conjugates of a number, the number itself first.
#[derive(Clone)]
pub struct Conjugates {
    pub values: Vec<Ball>,
    /// Their multiples by this are algebraic integers.
    pub denominator: Integer,
}

pub struct Evaluation<'a> {
    pub group: &'a Group<'a>,
    pub precision: u32,
    /// It goes on from one precision to the next.
    pub work: u64,
}

impl Evaluation<'_> {
    /// Counts operations on discs.
    pub fn spend(&mut self, operations: usize) -> Result<()> {
        crate::budget::spend(operations as u64 * 4 * crate::budget::product_cost(self.precision));
        let words = u64::from(self.precision / 64);
        self.work += operations as u64 * (8 + words * words.isqrt());
        require!(
            self.work <= WORK_LIMIT,
            Limit,
            "finding the field of a number is past the limit of 2^26 steps"
        );
        Ok(())
    }

    pub fn constant(&self, x: impl Into<Rational>) -> Ball {
        Ball::rational(x, self.precision)
    }

    fn product(&mut self, a: &Conjugates, b: &Conjugates) -> Result<Conjugates> {
        self.spend(a.values.len())?;
        let denominator = a.denominator.clone() * &b.denominator;
        require!(
            denominator.significant_bits() <= DENOMINATOR_BITS,
            Limit,
            "a denominator is past the limit of 2^16 bits"
        );
        Ok(Conjugates {
            values: a.values.iter().zip(&b.values).map(|(x, y)| x * y).collect(),
            denominator,
        })
    }

    /// An integer divides the product of its formal conjugates, which is rational.
    fn inverse(&mut self, of: Conjugates) -> Result<Option<Conjugates>> {
        self.spend(4 * of.values.len())?;
        let scale = self.constant(&of.denominator);
        let scaled: Vec<Ball> = of.values.iter().map(|value| value * &scale).collect();
        require!(
            !scaled.iter().all(|value| value.magnitude() < 1),
            Invalid,
            "the name divides by 0"
        );
        let norm = scaled.iter().fold(self.constant(1), |product, value| &product * value);
        let Some(norm) = norm.only_integer() else { return Ok(None) };
        require!(
            norm != 0,
            Limit,
            "a divisor is 0 for some signs of its square roots, which is not covered"
        );
        Ok(Some(Conjugates {
            values: of.values.iter().map(Ball::inverse).collect(),
            denominator: norm.abs(),
        }))
    }

    fn root(&mut self, radicand: &Number) -> Result<Option<Conjugates>> {
        let group = self.group;
        let Some(Conjugates { values, denominator }) = self.of(radicand)? else { return Ok(None) };
        let is_moved: Vec<bool> = match radicand {
            Number::Rational(q) => group.moves(small_discriminant(q)?),
            _ => {
                let bit = group.primes.len()
                    + group.nested.iter().position(|other| *other == radicand).unwrap_or(0);
                (0..values.len()).map(|k| group.signs(k) >> bit & 1 == 1).collect()
            }
        };
        self.spend(4 * values.len())?;
        let signs = [self.constant(1), self.constant(-1)];
        let values = values
            .iter()
            .zip(is_moved)
            .map(|(value, is_moved)| &value.square_root() * &signs[usize::from(is_moved)]);
        Ok(Some(Conjugates { values: values.collect(), denominator }))
    }

    fn rational(&self, q: &Rational) -> Conjugates {
        Conjugates {
            values: vec![self.constant(q); self.group.count()],
            denominator: q.denom().clone(),
        }
    }

    /// Nothing if the precision is too low.
    pub fn of(&mut self, number: &Number) -> Result<Option<Conjugates>> {
        let group = self.group;
        self.spend(group.count())?;
        Ok(Some(match number {
            Number::Rational(q) => self.rational(q),
            Number::Turn(turn) => {
                self.spend(8 * group.units.len())?;
                let at =
                    |&a: &u64| self.constant((turn.clone() * a).rem_floor() * 2u32).half_turns();
                let values: Vec<Ball> = group.units.iter().map(at).collect();
                Conjugates {
                    values: values.iter().cycle().take(group.count()).cloned().collect(),
                    denominator: 1.into(),
                }
            }
            Number::Root(radicand) => return self.root(radicand),
            Number::Inverse(inside) => {
                return self.of(inside)?.map_or(Ok(None), |found| self.inverse(found));
            }
            Number::Power(base, exponent) => {
                let Some(base) = self.of(base)? else { return Ok(None) };
                let mut power = self.rational(Rational::ONE);
                for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
                    power = self.product(&power, &power)?;
                    if exponent >> bit & 1 == 1 {
                        power = self.product(&power, &base)?;
                    }
                }
                power
            }
            Number::Product(factors) => {
                let mut product = self.rational(Rational::ONE);
                for factor in factors {
                    let Some(factor) = self.of(factor)? else { return Ok(None) };
                    product = self.product(&product, &factor)?;
                }
                product
            }
            Number::Sum(terms) => {
                let mut sum = self.rational(Rational::ZERO);
                for term in terms {
                    let Some(term) = self.of(term)? else { return Ok(None) };
                    sum.values.iter_mut().zip(&term.values).for_each(|(x, y)| *x = &*x + y);
                    sum.denominator.lcm_mut(&term.denominator);
                }
                sum
            }
        }))
    }
}
