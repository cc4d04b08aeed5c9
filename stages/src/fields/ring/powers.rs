//! The numbers of a ring as polynomials in one generator, which is how other programs take them.

use super::{Number, Ring};
use crate::arith::poly::display;
use rug::{Integer, Rational};

pub struct PowerBasis {
    /// The minimal polynomial of the generator x, constant first.
    pub polynomial: Vec<Integer>,
    /// Each number of the integral basis as a polynomial in x.
    basis: Vec<Vec<Rational>>,
}

/// A short integer whose conjugates differ. In a quadratic field it is the root of a squarefree number.
fn generator(ring: &Ring) -> Number {
    if let Some(d) = ring.quadratic_discriminant() {
        return if d % 2 == 0 { vec![0, 1] } else { vec![-1, 2] };
    }
    let generates = |x: &Number| (1..ring.degree).all(|s| ring.conjugate(x, s) != *x);
    let unit = |i: usize| (0..ring.degree).map(|j| i128::from(i == j)).collect::<Number>();
    if let Some(number) = (0..ring.degree).map(unit).find(generates) {
        return number;
    }
    let mut random = fastrand::Rng::with_seed(0);
    let mut number = unit(ring.degree - 1);
    while !generates(&number) {
        number[random.usize(..ring.degree)] += 1;
    }
    number
}

fn times(ring: &Ring, long: &[Integer], short: &Number) -> Vec<Integer> {
    let mut product = vec![Integer::new(); ring.degree];
    for (i, a) in long.iter().enumerate() {
        for (j, &b) in short.iter().enumerate().filter(|(_, b)| **b != 0) {
            let coefficient = Integer::from(a * b);
            for (sum, &c) in product.iter_mut().zip(ring.product(i, j)) {
                *sum += Integer::from(&coefficient * c);
            }
        }
    }
    product
}

/// The inverse of a matrix that has one, by Gauss and Jordan.
fn inverse(matrix: &[Vec<Integer>]) -> Vec<Vec<Rational>> {
    let size = matrix.len();
    let mut rows: Vec<Vec<Rational>> = Vec::new();
    for (i, row) in matrix.iter().enumerate() {
        let unit = (0..size).map(|j| Rational::from(u32::from(i == j)));
        rows.push(row.iter().map(Rational::from).chain(unit).collect());
    }
    for column in 0..size {
        let place = (column..size).find(|&i| rows[i][column] != 0).expect("it has an inverse");
        rows.swap(place, column);
        let pivot: Vec<Rational> =
            rows[column].iter().map(|x| x.clone() / &rows[column][column]).collect();
        for row in &mut rows {
            let factor = row[column].clone();
            row.iter_mut().zip(&pivot).for_each(|(x, y)| *x -= factor.clone() * y);
        }
        rows[column] = pivot;
    }
    rows.into_iter().map(|mut row| row.split_off(size)).collect()
}

impl PowerBasis {
    pub fn new(ring: &Ring) -> Self {
        crate::budget::spend(2_000 * ring.degree.pow(3) as u64);
        let generator = generator(ring);
        let mut powers: Vec<Vec<Integer>> = vec![ring.one.iter().map(|&c| c.into()).collect()];
        for k in 0..ring.degree {
            powers.push(times(ring, &powers[k], &generator));
        }
        let mut found = Self { polynomial: Vec::new(), basis: inverse(&powers[..ring.degree]) };
        let lower_terms = found.coefficients(&powers[ring.degree]);
        found.polynomial = lower_terms.into_iter().map(|c| -c.into_numer_denom().0).collect();
        found.polynomial.push(1.into());
        found
    }

    fn coefficients(&self, number: &[Integer]) -> Vec<Rational> {
        let coefficient =
            |k: usize| number.iter().zip(&self.basis).map(|(c, b)| b[k].clone() * c).sum();
        (0..self.basis.len()).map(coefficient).collect()
    }

    /// A number, given by its coefficients in the integral basis, as in `(x + 1)/2`.
    pub fn write(&self, number: &[Integer]) -> String {
        written_polynomial(self.coefficients(number))
    }
}

/// A polynomial in x, constant first, over the least denominator of its coefficients.
pub fn written_polynomial(coefficients: Vec<Rational>) -> String {
    let denominator = coefficients.iter().fold(Integer::from(1), |all, c| all.lcm(c.denom()));
    let numerator = |c: Rational| (c * &denominator).into_numer_denom().0;
    let text = display(&coefficients.into_iter().map(numerator).collect::<Vec<Integer>>(), "x");
    if denominator == 1 { text } else { format!("({text})/{denominator}") }
}
