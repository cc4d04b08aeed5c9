//! The volume of a certificate's S-units, and the group that their valuations leave.

use super::order::{Matrix, determinant, eliminate};
use crate::arith::groups::invariant_factors;
use crate::arith::interval::{Enclosure, Interval};
use crate::{Error, Result};
use rug::{Integer, Rational};

/// A number above the length of a row.
fn length(row: &[Integer]) -> Integer {
    row.iter().map(Integer::square_ref).sum::<Integer>().sqrt() + 1u32
}

/// The bits that the logarithms need, so that their errors hardly move the determinant.
pub fn bits_needed(valuations: &Matrix, exponent_sums: &[Integer]) -> u32 {
    // Each logarithm of a number is below 2¹², and there are at most 16 of them.
    let row_bits = |(row, sum): (&Vec<Integer>, &Integer)| {
        (length(row) + (sum.clone() << 14u32)).significant_bits()
    };
    valuations.iter().zip(exponent_sums).map(row_bits).sum::<u32>() + 32
}

/// A positive number and a bound on its error, each in fixed point with its own number of bits.
pub struct Volume {
    centre: Integer,
    centre_bits: u32,
    error: Integer,
    error_bits: u32,
}

impl Volume {
    pub fn interval(&self) -> Interval {
        let error = Interval::from_fixed_point(&self.error, self.error_bits, 0.0);
        Interval::from_fixed_point(&self.centre, self.centre_bits, 0.0)
            + Interval::around_zero(error.high)
    }

    pub fn enclosure(self) -> Option<Enclosure> {
        let centre = Rational::from(self.centre) >> self.centre_bits;
        Enclosure::around(centre, Rational::from(self.error) >> self.error_bits)
    }
}

/// The absolute determinant of the valuations beside the logarithms, which are times 2^bits and off
/// by less than twice the sum of the exponents of their row.
pub fn volume(valuations: &Matrix, logarithms: &Matrix, sums: &[Integer], bits: u32) -> Volume {
    let rank = logarithms.first().map_or(0, Vec::len) as u32;
    let mut rows = Vec::new();
    // By Hadamard's inequality, errors of lengths eᵢ move it by at most Π(lᵢ + eᵢ) − Π lᵢ.
    let mut with_errors = Integer::from(1);
    let mut without = Integer::from(1);
    for ((whole, fractional), sum) in valuations.iter().zip(logarithms).zip(sums) {
        let row_length = (length(whole) << bits) + length(fractional);
        with_errors *= sum.clone() * 2u32 * rank + &row_length;
        without *= row_length;
        rows.push([&whole[..], fractional].concat());
    }
    let error_bits = bits * rows.len() as u32;
    let error = with_errors - without;
    Volume { centre: determinant(rows), centre_bits: bits * rank, error, error_bits }
}

/// Replaces two rows by combinations of which the second is zero in its first column, modulo m.
fn clear(top: &mut [Integer], other: &mut [Integer], m: &Integer) {
    let (divisor, s, t) = if top[0] != 0 && other[0].is_divisible(&top[0]) {
        (top[0].clone(), 1.into(), 0.into())
    } else {
        top[0].clone().extended_gcd(other[0].clone(), Integer::new())
    };
    let a = top[0].clone() / &divisor;
    let b = other[0].clone() / &divisor;
    for (x, y) in top.iter_mut().zip(other) {
        let sum = (s.clone() * &*x + &t * &*y) % m;
        *y = (a.clone() * &*y - &b * &*x) % m;
        *x = sum;
    }
}

fn transposed(rows: &Matrix) -> Matrix {
    (0..rows[0].len()).map(|j| rows.iter().map(|row| row[j].clone()).collect()).collect()
}

/// The invariant factors of Z^width modulo the rows, by Smith's method modulo a minor, which is a
/// multiple of the order.
pub fn classes(valuations: &Matrix, width: usize) -> Result<Vec<Integer>> {
    let pivots = eliminate(&mut valuations.clone(), width, false);
    let minor = pivots
        .get(width - 1)
        .ok_or_else(|| Error::Check("the relations have too low a rank".into()))?;
    let m = minor.clone().abs();
    let mut rows = valuations.clone();
    let mut orders = Vec::new();
    for _ in 0..width {
        crate::budget::spend(
            (rows.len() * width) as u64 * 3 * crate::budget::product_cost(m.significant_bits()),
        );
        // The first column and the first row in turn, until both are clear.
        while rows[1..].iter().any(|row| row[0] != 0) || rows[0][1..].iter().any(|x| *x != 0) {
            for _ in 0..2 {
                let (top, others) = rows.split_at_mut(1);
                for other in others.iter_mut().filter(|other| other[0] != 0) {
                    clear(&mut top[0], other, &m);
                }
                rows = transposed(&rows);
            }
        }
        orders.push(rows.remove(0).remove(0).gcd(&m));
        rows.iter_mut().for_each(|row| drop(row.remove(0)));
    }
    Ok(invariant_factors(orders))
}
