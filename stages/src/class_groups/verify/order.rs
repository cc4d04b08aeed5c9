//! The ring that a certificate's table defines, and the proof that it is the ring of integers of the
//! field. Everything here is exact, and written for plainness.

use crate::arith::poly::{Polynomials, display};
use crate::arith::remainders::residue;
use crate::arith::{Modulus, Residues};
use crate::fields::AbelianField;
use crate::{Error, Result, require};
use rug::Integer;

/// A random small number generates the field but for a small chance, so these many are plenty.
const GENERATOR_TRIALS: usize = 100;

pub type Matrix = Vec<Vec<Integer>>;

/// Eliminates without fractions (Bareiss) in the first `width` columns, above and below each pivot
/// if `is_full`. It returns the pivots, each a minor up to sign, and stops at a column with none.
pub fn eliminate(rows: &mut Matrix, width: usize, is_full: bool) -> Vec<Integer> {
    let mut pivots: Vec<Integer> = Vec::new();
    for k in 0..width {
        crate::budget::spend(
            (rows.len() * (width - k)) as u64
                * 3
                * crate::budget::product_cost(pivots.last().map_or(0, Integer::significant_bits)),
        );
        let Some(at) = (k..rows.len()).find(|&i| rows[i][k] != 0) else { break };
        rows.swap(k, at);
        let pivot = rows[k].clone();
        let previous = pivots.last().cloned().unwrap_or(1.into());
        for i in (0..rows.len()).filter(|&i| i > k || (is_full && i < k)) {
            let factor = rows[i][k].clone();
            for (x, y) in rows[i].iter_mut().zip(&pivot).skip(k) {
                *x *= &pivot[k];
                *x -= y * &factor;
                x.div_exact_mut(&previous);
            }
        }
        pivots.push(pivot[k].clone());
    }
    pivots
}

/// The absolute value of the determinant.
pub fn determinant(mut rows: Matrix) -> Integer {
    let size = rows.len();
    let pivots = eliminate(&mut rows, size, false);
    if pivots.len() < size {
        Integer::new()
    } else {
        pivots.last().map_or(1.into(), |p| p.clone().abs())
    }
}

/// The vector times the matrix.
pub fn apply(vector: &[Integer], matrix: &Matrix) -> Vec<Integer> {
    let entry = |j: usize| vector.iter().zip(matrix).map(|(x, row)| x * &row[j]).sum();
    (0..matrix[0].len()).map(entry).collect()
}

pub struct Order {
    pub degree: usize,
    /// For each bᵢ, the rows bᵢ·bⱼ.
    table: Vec<Matrix>,
    /// The minimal polynomial of a generator θ, constant first.
    pub polynomial: Vec<Integer>,
    /// Each bᵢ as a polynomial in θ, times the denominator.
    pub numerators: Matrix,
    pub denominator: Integer,
}

impl Order {
    pub fn new(field: &AbelianField, half: &[Vec<Vec<i128>>]) -> Result<Self> {
        let order = Self::of_table(half)?;
        let named: AbelianField = display(&order.polynomial, "x").parse()?;
        require!(named == *field, Check, "the table is that of another field");
        order.check_discriminant(&field.absolute_discriminant())?;
        Ok(order)
    }

    /// The same for a quadratic field, which may be too large to have a character.
    pub fn quadratic(d: i128, half: &[Vec<Vec<i128>>]) -> Result<Self> {
        let order = Self::of_table(half)?;
        require!(order.degree == 2, Check, "the table is not quadratic");
        let square = order.polynomial[1].clone().square() - order.polynomial[0].clone() * 4u32;
        require!((square * d).is_perfect_square(), Check, "the table is that of another field");
        order.check_discriminant(&d.unsigned_abs().into())?;
        Ok(order)
    }

    fn of_table(half: &[Vec<Vec<i128>>]) -> Result<Self> {
        let n = half.len();
        let has_shape = |(i, row): (usize, &Vec<Vec<i128>>)| {
            row.len() == i + 1 && row.iter().all(|product| product.len() == n)
        };
        require!(n >= 2 && half.iter().enumerate().all(has_shape), Check, "the table is misshapen");
        let product =
            |i: usize, j: usize| half[i.max(j)][i.min(j)].iter().map(|&c| c.into()).collect();
        let mut order = Self {
            degree: n,
            table: (0..n).map(|i| (0..n).map(|j| product(i, j)).collect()).collect(),
            polynomial: Vec::new(),
            numerators: Vec::new(),
            denominator: Integer::new(),
        };
        for i in 0..n {
            for j in 0..=i {
                let twice: Matrix =
                    order.table[j].iter().map(|x| apply(x, &order.table[i])).collect();
                let at_once = order.multiples(&order.table[i][j]);
                require!(twice == at_once, Check, "the table is not associative");
            }
        }
        let mut random = fastrand::Rng::with_seed(0);
        for _ in 0..GENERATOR_TRIALS {
            let theta: Vec<Integer> = (0..n).map(|_| random.i32(-9..=9).into()).collect();
            if order.take_generator(&theta) {
                return Ok(order);
            }
        }
        Err(Error::Check("the table defines no field".into()))
    }

    /// If θ, θ², …, θⁿ are independent, writes θⁿ⁺¹ and the basis in them.
    fn take_generator(&mut self, theta: &[Integer]) -> bool {
        let n = self.degree;
        let multiples = self.multiples(theta);
        let next = |power: &Vec<Integer>| Some(apply(power, &multiples));
        let powers: Matrix =
            std::iter::successors(Some(theta.to_vec()), next).take(n + 1).collect();
        let equation = |i: usize| {
            let unit = (0..n).map(|j| Integer::from(i == j));
            powers.iter().map(|power| power[i].clone()).chain(unit).collect()
        };
        let mut rows: Matrix = (0..n).map(equation).collect();
        let pivots = eliminate(&mut rows, n, true);
        let Some(denominator) = pivots.get(n - 1) else { return false };
        self.polynomial = rows.iter().map(|row| -(row[n].clone() / denominator)).collect();
        self.polynomial.push(1.into());
        let in_powers = |i: usize| {
            [Integer::new()]
                .into_iter()
                .chain(rows.iter().map(|row| row[n + 1 + i].clone()))
                .collect()
        };
        self.numerators = (0..n).map(in_powers).collect();
        self.denominator = denominator.clone();
        self.polynomial[0] != 0
    }

    /// A lattice of a field that is closed under products lies in its integers, and is all of them
    /// if it has their discriminant.
    fn check_discriminant(&self, discriminant: &Integer) -> Result<()> {
        let n = self.degree;
        let trace_of_basis = |rows: &Matrix| vec![(0..n).map(|j| &rows[j][j]).sum()];
        let traces: Matrix = self.table.iter().map(trace_of_basis).collect();
        let row = |rows: &Matrix| rows.iter().map(|x| apply(x, &traces).remove(0)).collect();
        let found = determinant(self.table.iter().map(row).collect());
        require!(found == *discriminant, Check, "the table is not that of all the integers");
        Ok(())
    }

    /// A number of a certificate.
    pub fn number(&self, coefficients: &[i128]) -> Result<Vec<Integer>> {
        require!(
            coefficients.len() == self.degree && coefficients.iter().any(|&c| c != 0),
            Check,
            "a number is zero or misshapen"
        );
        Ok(coefficients.iter().map(|&c| c.into()).collect())
    }

    /// The rows x·bⱼ.
    pub fn multiples(&self, x: &[Integer]) -> Matrix {
        self.table.iter().map(|rows| apply(x, rows)).collect()
    }

    /// The absolute value of the norm.
    pub fn norm(&self, x: &[Integer]) -> Integer {
        determinant(self.multiples(x))
    }

    /// The images of the basis under each homomorphism to Z/q, if the polynomial has n roots there.
    pub fn homomorphisms(&self, q: u64) -> Option<Vec<Vec<u64>>> {
        let field = Modulus::new(q);
        let ring = Polynomials(field);
        let reduced = |a: &[Integer]| a.iter().map(|c| residue(c, q)).collect::<Vec<u64>>();
        let polynomial = reduced(&self.polynomial);
        let denominator = residue(&self.denominator, q);
        if denominator == 0 || ring.pow_mod(&[0, 1], &q.into(), &polynomial) != [0, 1] {
            return None;
        }
        let images = |linear: &Vec<u64>| {
            let value = |a: &Vec<Integer>| ring.eval(&reduced(a), field.neg(linear[0]));
            self.numerators.iter().map(|a| field.mul(value(a), field.inv(denominator))).collect()
        };
        Some(ring.factors(polynomial, 1).iter().map(images).collect())
    }
}
