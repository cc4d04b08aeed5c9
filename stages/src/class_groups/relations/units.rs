//! Fundamental units and the regulator, from a basis of the S-units; and products written out where they are short.

use super::FIRST_BITS;
use super::group::{LOGARITHM_ERROR, Logarithms};
use super::presentation::{Factor, Presentation};
use crate::arith::elimination::relations;
use crate::arith::interval::{Enclosure, power_of_two};
use crate::arith::lattice::{Orthogonal, combine, quotient, span};
use crate::arith::primes::is_prime;
use crate::arith::remainders::{from_residues, residue};
use crate::arith::{Modulus, Residues};
use crate::fields::ring::{Number, Quotient, Ring};
use crate::{Error, Result};
use rug::{Integer, Rational};
use std::collections::BTreeMap;

/// A product is written out if its conjugates have at most this many bits, or about 1,000 digits.
pub const SHORT_BITS: u32 = 3_322;
/// A rounding towards the lattice of the units looks at this many leading bits of a vector.
const ROUNDING_BITS: u32 = 40;

/// The logarithms of a product at every infinite place, in fixed point.
struct Logs {
    values: Vec<Integer>,
    /// A bound on the error of each.
    error: Integer,
}

fn logs_of(ring: &Ring, table: &Logarithms, product: &[Factor]) -> Result<Logs> {
    crate::budget::spend(
        (product.len() * ring.degree) as u64 * 100 * crate::budget::product_cost(table.bits),
    );
    let places = ring.places();
    let mut logs = Logs { values: vec![Integer::new(); places.len()], error: Integer::new() };
    for Factor { number, exponent } in product {
        let of_number = table.of(ring, number)?;
        for (sum, &place) in logs.values.iter_mut().zip(&places) {
            *sum += &of_number[place] * exponent;
        }
        logs.error += exponent.clone().abs() * LOGARITHM_ERROR;
    }
    Ok(logs)
}

/// The bits of the largest exponent in some products.
fn exponent_bits<'a>(products: impl IntoIterator<Item = &'a Vec<Factor>>) -> u32 {
    products
        .into_iter()
        .flatten()
        .map(|factor| factor.exponent.significant_bits())
        .max()
        .unwrap_or(0)
}

/// The product of powers of some products, with each number once.
fn product_of<'a>(powers: impl IntoIterator<Item = (&'a Vec<Factor>, &'a Integer)>) -> Vec<Factor> {
    let mut exponents: BTreeMap<&Number, Integer> = BTreeMap::new();
    for (product, power) in powers {
        for factor in product {
            *exponents.entry(&factor.number).or_default() += &factor.exponent * power;
        }
    }
    let used = exponents.into_iter().filter(|(_, exponent)| *exponent != 0);
    used.map(|(number, exponent)| Factor { number: number.clone(), exponent }).collect()
}

pub struct FundamentalUnits<'a> {
    ring: &'a Ring,
    /// A short basis of the units modulo the roots of unity.
    pub units: Vec<Vec<Factor>>,
}

impl<'a> FundamentalUnits<'a> {
    pub fn new(presentation: &Presentation<'a>) -> Result<Self> {
        let ring = presentation.s_units.ring();
        let long: Vec<Vec<Factor>> =
            presentation.units().into_iter().map(|unit| presentation.factors(unit)).collect();
        if long.is_empty() {
            return Ok(Self { ring, units: long });
        }
        let table =
            Logarithms::new(ring, FIRST_BITS + (long.len() as u32 + 2) * exponent_bits(&long))?;
        let logs: Vec<Logs> =
            long.iter().map(|unit| logs_of(ring, &table, unit)).collect::<Result<_>>()?;
        let error_bits = logs.iter().map(|logs| logs.error.significant_bits()).max().unwrap_or(0);
        let vectors: Vec<Vec<Integer>> = logs.into_iter().map(|logs| logs.values).collect();
        // The reduction only proposes a change of basis, so it is checked to be one.
        let is_invertible = |change: &Vec<Vec<Integer>>| {
            change.len() == long.len() && quotient(change.clone(), long.len()) == Some(Vec::new())
        };
        let units = match span(&vectors, table.bits, error_bits).filter(is_invertible) {
            Some(change) => change.iter().map(|row| product_of(long.iter().zip(row))).collect(),
            None => long,
        };
        Ok(Self { ring, units })
    }

    /// Makes each unit of a real field greater than 1 at the first place, as the tables of quadratic fields have it.
    pub fn normalise(&mut self) -> Result<()> {
        if !self.ring.is_real() {
            return Ok(());
        }
        let table = Logarithms::new(self.ring, FIRST_BITS + exponent_bits(&self.units))?;
        for unit in &mut self.units {
            if logs_of(self.ring, &table, unit)?.values[0] < 0 {
                unit.iter_mut().for_each(|factor| factor.exponent *= -1);
            }
            let mut is_negative = false;
            for factor in unit.iter().filter(|factor| factor.exponent.is_odd()) {
                is_negative ^= table.signs(self.ring, &factor.number)?[0];
            }
            if is_negative {
                unit.push(Factor {
                    number: self.ring.one.iter().map(|c| -c).collect(),
                    exponent: 1.into(),
                });
            }
        }
        Ok(())
    }

    /// The regulator, with about this many correct bits if they are not too few.
    pub fn regulator(&self, bits: u32) -> Result<Option<Enclosure>> {
        let rank = self.units.len();
        let table = Logarithms::new(self.ring, bits + exponent_bits(&self.units))?;
        let mut rows = Vec::new();
        // By multilinearity, the errors move the determinant by at most the difference of these two products.
        let mut sizes = Integer::from(1);
        let mut padded_sizes = Integer::from(1);
        for unit in &self.units {
            let Logs { mut values, error } = logs_of(self.ring, &table, unit)?;
            values.pop();
            let size: Integer = values.iter().map(|x| x.clone().abs()).sum();
            padded_sizes *= error * rank + &size;
            sizes *= size;
            rows.push(values);
        }
        let scaled = |x: Integer| Rational::from(x) >> (table.bits * rank as u32);
        Ok(Enclosure::around(scaled(absolute_determinant(rows)), scaled(padded_sizes - sizes)))
    }

    /// A product times the unit that brings the sizes of its conjugates nearest together.
    pub fn balanced(&self, product: Vec<Factor>) -> Result<Vec<Factor>> {
        let one = Integer::from(1);
        if self.units.is_empty() {
            return Ok(product_of([(&product, &one)]));
        }
        let bits = FIRST_BITS + 2 * exponent_bits(self.units.iter().chain([&product]));
        let table = Logarithms::new(self.ring, bits)?;
        let values = |product: &Vec<Factor>| Ok(logs_of(self.ring, &table, product)?.values);
        let basis: Vec<Vec<Integer>> = self.units.iter().map(values).collect::<Result<_>>()?;
        let rough = |vector: &[Integer], shift: u32| -> Vec<f64> {
            let entry = |x: &Integer| {
                let (mantissa, size) = x.to_f64_exp();
                mantissa * power_of_two(size as i32 - (bits + shift) as i32)
            };
            vector.iter().map(entry).collect()
        };
        let most_bits =
            |vector: &[Integer]| vector.iter().map(Integer::significant_bits).max().unwrap_or(0);
        let lattice = Orthogonal::new(basis.iter().map(|unit| rough(unit, 0)).collect());
        let mut rest = values(&product)?;
        let mut exponents = vec![Integer::new(); basis.len()];
        let largest_shift = most_bits(&rest).saturating_sub(bits);
        // The leading bits are rounded first, since a machine number holds no more.
        for shift in
            (0..largest_shift + ROUNDING_BITS / 2).step_by(ROUNDING_BITS as usize / 2).rev()
        {
            let whole = |c: f64| Integer::from_f64(c).unwrap_or_default() << shift;
            let point: Vec<Integer> =
                lattice.nearest_point(&rough(&rest, shift)).into_iter().map(whole).collect();
            rest.iter_mut().zip(combine(&point, &basis)).for_each(|(x, y)| *x -= y);
            exponents.iter_mut().zip(point).for_each(|(x, y)| *x -= y);
        }
        Ok(product_of(self.units.iter().zip(&exponents).chain([(&product, &one)])))
    }

    /// The coefficients in the integral basis of a product that is an integer, unless they are long. Its residues
    /// at enough primes give them.
    pub fn written_out(&self, product: &[Factor]) -> Result<Option<Vec<Integer>>> {
        let ring = self.ring;
        let table = Logarithms::new(ring, FIRST_BITS + exponent_bits([&product.to_vec()]))?;
        let Logs { values, error } = logs_of(ring, &table, product)?;
        let largest = values.into_iter().max().unwrap_or_default().max(Integer::new()) + error;
        // 3/2 is more than 1/log 2, and a complex place has twice the logarithm.
        let size: Integer = (largest * 3u32) >> (table.bits + if ring.is_real() { 1 } else { 2 });
        let Some(bits) = size.to_u32().filter(|&bits| bits <= SHORT_BITS) else { return Ok(None) };
        let count = (bits + ring.dual_bits() + 2).div_ceil(Quotient::LIMIT.ilog2() - 1);
        let primes =
            (1..Quotient::LIMIT).rev().step_by(2).filter(|&q| ring.splits(q) && is_prime(q));
        let at_prime = |prime: u64| Ok((prime, coefficients_modulo(ring, product, prime)?));
        let residues: Vec<(u64, Vec<u64>)> =
            primes.take(count as usize).map(at_prime).collect::<Result<_>>()?;
        Ok(Some(from_residues(residues.into_iter())))
    }
}

/// The coefficients of a product modulo a split prime that divides none of its numbers.
fn coefficients_modulo(ring: &Ring, product: &[Factor], prime: u64) -> Result<Vec<u64>> {
    crate::budget::spend((ring.degree * (1_000 * product.len() + 200 * ring.degree.pow(2))) as u64);
    let quotient = Quotient::new(ring, prime);
    let field = quotient.modulus;
    let homomorphisms = quotient.homomorphisms();
    let mut conjugates = vec![1; ring.degree];
    for Factor { number, exponent } in product {
        let reduced = quotient.reduce(number);
        let exponent = residue(exponent, prime - 1);
        for (conjugate, images) in conjugates.iter_mut().zip(&homomorphisms) {
            *conjugate = field.mul(*conjugate, field.pow(quotient.dot(&reduced, images), exponent));
        }
    }
    let of_basis = |i: usize| homomorphisms.iter().map(|images| images[i]).collect();
    let rows = (0..ring.degree).map(of_basis).chain([conjugates]).collect();
    let relation = relations(rows, prime, Modulus::new(prime)).pop();
    let mut relation =
        relation.ok_or_else(|| Error::Check("a product is not in its field".into()))?;
    let scale = field.neg(field.inv(relation.pop().unwrap_or_default()));
    Ok(relation.into_iter().map(|c| field.mul(c, scale)).collect())
}

/// The absolute value of the determinant of a square matrix of integers (Bareiss).
fn absolute_determinant(mut rows: Vec<Vec<Integer>>) -> Integer {
    let mut last_pivot = Integer::from(1);
    for k in 0..rows.len() {
        let Some(place) = (k..rows.len()).find(|&i| rows[i][k] != 0) else { return Integer::new() };
        rows.swap(k, place);
        let (done, below) = rows.split_at_mut(k + 1);
        let pivot = &done[k];
        crate::budget::spend(
            3 * (below.len() * pivot.len()) as u64
                * crate::budget::product_cost(pivot[k].significant_bits()),
        );
        for row in below {
            let factor = row[k].clone();
            for (x, y) in row.iter_mut().zip(pivot).skip(k) {
                *x = (x.clone() * &pivot[k] - y * &factor).div_exact(&last_pivot);
            }
        }
        last_pivot = pivot[k].clone();
    }
    last_pivot.abs()
}
