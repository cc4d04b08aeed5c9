//! Exact solutions of a dense system with small entries, by p-adic lifting (Dixon, 1982).
//!
//! The matrix is factored once modulo a prime, in n³/3 steps. Each digit of a solution then takes 2n². The
//! lifting stops when the digits look like those of fractions with a common denominator, which is far sooner
//! than Hadamard's bound would allow. So a solution is only very likely right, and no proof may rest on it.

use crate::arith::lanes::{self, Backend, Kernel};
use crate::arith::primes::one_modulo;
use crate::arith::{Modulus, Residues};
use crate::budget;
use rug::Integer;
use rug::ops::Pow;

/// The prime is below 2²⁵, so that a sum of 2¹⁴ products of centred residues fits a word.
const PRIME_BITS: u32 = 25;
pub const MOST_COLUMNS: usize = 1 << 14;
/// A partial quotient with this many bits marks a fraction; by chance it hardly ever occurs.
const MARK_BITS: u32 = 48;
/// The digits that are lifted beyond the first sign of a fraction, since another entry may need a few more.
const SPARE_DIGITS: usize = 3;
/// The number of digits grows by at least this share from one look to the next.
const GROWTH_PARTS: usize = 8;

#[inline(always)]
fn dot(a: &[i32], b: &[i32]) -> i64 {
    let products = a.iter().zip(b).map(|(&x, &y)| i64::from(x).wrapping_mul(y.into()));
    products.fold(0, i64::wrapping_add)
}

/// The residue nearest to 0, or nearly so, of a number below 2⁶³.
#[derive(Clone, Copy)]
struct Prime(i64);

impl Prime {
    #[inline(always)]
    fn reduce(self, x: i64) -> i32 {
        (x.wrapping_add(self.0 / 2).rem_euclid(self.0) - self.0 / 2) as i32
    }

    #[inline(always)]
    fn mul(self, x: i32, y: i32) -> i32 {
        self.reduce(i64::from(x) * i64::from(y))
    }

    fn inverse(self, x: i32) -> i32 {
        let field = Modulus::new(self.0 as u64);
        field.centred(field.inv(field.signed(x.into()))) as i32
    }
}

/// An invertible square matrix A, with its factors L·U modulo a prime. U has a unit diagonal.
pub struct Square {
    prime: Prime,
    /// The places of its rows among those that were offered, and the rows.
    pub chosen: Vec<usize>,
    rows: Vec<Vec<i32>>,
    /// The rows of L before the diagonal, and the inverses of that.
    lower: Vec<Vec<i32>>,
    inverses: Vec<i32>,
    /// The rows of U after the diagonal, and the column of A at each place of the diagonal.
    upper: Vec<Vec<i32>>,
    order: Vec<usize>,
}

/// The choice of independent rows.
struct Factoring<'a> {
    offered: &'a [Vec<i32>],
    width: usize,
    prime: Prime,
}

impl Kernel for Factoring<'_> {
    type Output = Option<Square>;

    /// Crout's order of the steps makes each entry one scalar product, with one reduction.
    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, _: B) -> Option<Square> {
        let Self { offered, width, prime } = self;
        let mut square = Square {
            prime,
            chosen: Vec::new(),
            rows: Vec::new(),
            lower: Vec::new(),
            inverses: Vec::new(),
            upper: Vec::new(),
            order: (0..width).collect(),
        };
        // The columns of U above the diagonal, in the order of `square.order`.
        let mut columns: Vec<Vec<i32>> = vec![Vec::new(); width];
        for (number, row) in offered.iter().enumerate() {
            let rank = square.chosen.len();
            if rank == width {
                break;
            }
            budget::spend((width * (60 + rank) / 4) as u64);
            let mut entries: Vec<i32> = Vec::with_capacity(width);
            for (column, &place) in columns.iter().zip(&square.order) {
                entries.push(prime.reduce(i64::from(row[place]) - dot(&entries, column)));
            }
            let Some(pivot) = (rank..width).find(|&place| entries[place] != 0) else { continue };
            entries.swap(rank, pivot);
            columns.swap(rank, pivot);
            square.order.swap(rank, pivot);
            let inverse = prime.inverse(entries[rank]);
            for (column, &entry) in columns.iter_mut().zip(&entries).skip(rank + 1) {
                column.push(prime.mul(entry, inverse));
            }
            square.lower.push(entries[..rank].to_vec());
            square.inverses.push(inverse);
            square.chosen.push(number);
            square.rows.push(row.clone());
        }
        if square.chosen.len() < width {
            return None;
        }
        let upper_row = |i: usize| columns[i + 1..].iter().map(|column| column[i]).collect();
        square.upper = (0..width).map(upper_row).collect();
        Some(square)
    }
}

/// The lifting of one solution of A·x = b.
struct Lifting<'a> {
    square: &'a Square,
    /// The digits of b that have not had their turn, and what the others have left over.
    waiting: Vec<Integer>,
    residual: Vec<i64>,
    /// The digits of x so far, the lowest first.
    digits: Vec<Vec<i32>>,
}

impl Kernel for &mut Lifting<'_> {
    type Output = ();

    /// Finds one more digit.
    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, _: B) {
        let Square { prime, rows, lower, inverses, upper, order, .. } = self.square;
        let width = rows.len();
        budget::spend((width * (120 + width) / 2) as u64);
        for (residual, waiting) in self.residual.iter_mut().zip(&mut self.waiting) {
            if *waiting != 0 {
                // The quotient is rounded toward 0, so that it ends for either sign.
                let digit = i64::from(waiting.as_abs().mod_u(prime.0 as u32));
                *residual += if waiting.is_negative() { -digit } else { digit };
                *waiting /= prime.0 as u32;
            }
        }
        let mut solution: Vec<i32> = Vec::with_capacity(width);
        for ((row, &inverse), &residual) in lower.iter().zip(inverses).zip(&self.residual) {
            solution.push(prime.mul(prime.reduce(residual - dot(row, &solution)), inverse));
        }
        let mut digits = vec![0; width];
        for i in (0..width).rev() {
            solution[i] = prime.reduce(i64::from(solution[i]) - dot(&upper[i], &solution[i + 1..]));
            digits[order[i]] = solution[i];
        }
        for (residual, row) in self.residual.iter_mut().zip(rows) {
            *residual = (*residual - dot(row, &digits)) / prime.0;
        }
        self.digits.push(digits);
    }
}

impl Lifting<'_> {
    fn modulus(&self) -> Integer {
        Integer::from(self.square.prime.0).pow(self.digits.len() as u32)
    }

    /// The number that has one digit from each vector of digits.
    fn number(&self, digit_of: impl Fn(&[i32]) -> i64) -> Integer {
        let count = self.digits.len() as u64;
        budget::spend(count * (15 + count / 8));
        let mut number = Integer::new();
        for digits in self.digits.iter().rev() {
            number *= self.square.prime.0;
            number += digit_of(digits);
        }
        number
    }
}

/// The least multiplier that makes a residue small, if its continued fraction has the mark of one.
fn denominator_of(residue: &Integer, modulus: &Integer) -> Option<Integer> {
    let mut remainders = [modulus.clone(), residue.clone().modulo(modulus)];
    let mut multipliers = [Integer::new(), Integer::from(1)];
    while remainders[1] != 0 {
        if remainders[0].significant_bits() > remainders[1].significant_bits() + MARK_BITS {
            return Some(multipliers[1].clone().abs());
        }
        budget::spend(80 + u64::from(modulus.significant_bits()) / 40);
        let quotient = Integer::from(&remainders[0] / &remainders[1]);
        for [older, newer] in [&mut remainders, &mut multipliers] {
            *older -= &quotient * &*newer;
            std::mem::swap(older, newer);
        }
    }
    (multipliers[1] == 1).then(|| Integer::from(1))
}

/// A vector of fractions.
pub struct Solution {
    pub numerators: Vec<Integer>,
    pub denominator: Integer,
}

impl Solution {
    /// Writes it with a multiple of its denominator.
    pub fn extend_to(&mut self, denominator: &Integer) {
        let factor = Integer::from(denominator / &self.denominator);
        for numerator in &mut self.numerators {
            *numerator *= &factor;
        }
        self.denominator.clone_from(denominator);
    }

    /// The numerator of its scalar product with a row.
    pub fn times(&self, row: &[i32]) -> Integer {
        let bits = self.numerators.first().map_or(0, Integer::significant_bits);
        budget::spend(row.len() as u64 * (10 + u64::from(bits) / 100));
        let mut sum = Integer::new();
        for (numerator, &entry) in self.numerators.iter().zip(row) {
            sum += numerator * entry;
        }
        sum
    }
}

impl Square {
    /// The first independent rows among some, if they are as many as the columns. A prime that divides every
    /// minor hides that, so each `attempt` takes another.
    pub fn among(offered: &[Vec<i32>], width: usize, attempt: usize) -> Option<Self> {
        let prime = one_modulo(2, 2..1 << PRIME_BITS).rev().nth(attempt)?;
        if width > MOST_COLUMNS {
            return None;
        }
        lanes::run(0, Factoring { offered, width, prime: Prime(prime as i64) })
    }

    /// The fractions that the digits so far stand for, if they all have the mark.
    fn read(lifting: &Lifting, mut denominator: Integer) -> Option<Solution> {
        let modulus = lifting.modulus();
        let mut solution = Solution { numerators: Vec::new(), denominator: denominator.clone() };
        for place in 0..lifting.residual.len() {
            budget::spend(4 * budget::product_cost(modulus.significant_bits()));
            let residue = lifting.number(|digits| digits[place].into());
            let least = |multiple: Integer| multiple.div_rem_round(modulus.clone()).1;
            let mut numerator = least(residue * &denominator);
            if numerator.significant_bits() + MARK_BITS > modulus.significant_bits() {
                let missing = denominator_of(&numerator, &modulus)?;
                numerator = least(numerator * &missing);
                denominator *= missing;
                solution.extend_to(&denominator);
            }
            solution.numerators.push(numerator);
        }
        Some(solution)
    }

    /// The x with A·x = b. Its denominator is made a multiple of one that is given. With that of an earlier
    /// solution, half as many digits are needed.
    pub fn solve(&self, b: Vec<Integer>, known: &Integer) -> Solution {
        let bits = b.iter().map(Integer::significant_bits).max().unwrap_or(0);
        let mut wanted = ((bits + known.significant_bits() + MARK_BITS) / PRIME_BITS) as usize + 1;
        let residual = vec![0; b.len()];
        let mut lifting = Lifting { square: self, waiting: b, residual, digits: Vec::new() };
        let mut denominator = None;
        loop {
            while lifting.digits.len() < wanted {
                lanes::run(0, &mut lifting);
            }
            if let Some(solution) = denominator.and_then(|found| Self::read(&lifting, found)) {
                return solution;
            }
            let sum = lifting.number(|digits| digits.iter().map(|&digit| i64::from(digit)).sum());
            denominator =
                denominator_of(&(sum * known), &lifting.modulus()).map(|more| more * known);
            wanted += SPARE_DIGITS + if denominator.is_some() { 0 } else { wanted / GROWTH_PARTS };
        }
    }
}
