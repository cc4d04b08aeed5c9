//! Submodules of O[T]/(pᵏ, Tᵐ) ⊕ O, on whose second part T acts as zero. O is Z_p[z] at some primes
//! above p.
//!
//! A row has the coefficients of 1, T, …, T^(m−1) and then the second part, each an element of O.

use super::relations::Relation;
use crate::arith::padic::{Howell, PrimePower, WordRing};
use crate::arith::poly::display;
use crate::arith::{Modulus, Residues};
use rug::{Integer, ops::Pow};

pub type Row = Vec<u64>;

/// The ambient module.
#[derive(Clone)]
pub struct Space {
    pub p: u64,
    pub ring: Modulus,
    /// m.
    pub terms: usize,
    scalars: PrimePower,
    /// O.
    coefficients: WordRing,
}

impl Space {
    /// `primes` names the primes above p, as the factor of a certificate does.
    pub fn new(p: u64, precision: u32, terms: usize, order: usize, primes: &[u64]) -> Self {
        let coefficients = WordRing::at_primes(p, precision, order as u64, primes);
        let ring = coefficients.base;
        Self { p, ring, terms, scalars: PrimePower { p, ring }, coefficients }
    }

    fn degree(&self) -> usize {
        self.coefficients.degree()
    }

    /// c times the unit of a position: Tⁱ, or for i = m the second part.
    pub fn monomial(&self, c: u64, i: usize) -> Row {
        let mut row = vec![0; (self.terms + 1) * self.degree()];
        row[i * self.degree()] = c;
        row
    }

    /// ωₙ = (1 + T)^(pⁿ) − 1, or ωₙ/T.
    pub fn omega(&self, layer: u32, over_t: bool) -> Row {
        let mut row = self.monomial(0, 0);
        let power = Integer::from(self.p).pow(layer);
        for i in usize::from(!over_t)..self.terms {
            let binomial = power.clone().binomial((i + usize::from(over_t)) as u32);
            row[i * self.degree()] = (binomial % self.ring.get()).to_u64_wrapping();
        }
        row
    }

    fn value(&self, logs: &[u64]) -> Vec<u64> {
        let mut sum = vec![0; self.degree()];
        for (e, &log) in logs.iter().enumerate().take(self.coefficients.order()) {
            self.coefficients.add_term(&mut sum, log, e);
        }
        sum
    }

    /// The power series Σ log·zᵉ·(1 + T)ʲ of a relation, divided by T where p splits, and its part
    /// from the base.
    pub fn row(&self, relation: &Relation, is_split: bool) -> Row {
        let degree = self.degree();
        let mut series = vec![0; (self.terms + 1) * degree];
        for logs in relation.logs.chunks(self.coefficients.order()).rev() {
            for i in (degree..series.len()).rev() {
                series[i] = self.ring.add(series[i], series[i - degree]);
            }
            for (sum, c) in series.iter_mut().zip(self.value(logs)) {
                *sum = self.ring.add(*sum, c);
            }
        }
        let first = if is_split { degree } else { 0 };
        let second = if is_split {
            self.value(&relation.of_base)
        } else {
            self.monomial(1, 0)[..degree].to_vec()
        };
        [&series[first..first + self.terms * degree], &second].concat()
    }

    /// The row with its second part cleared.
    pub fn first_part(&self, mut row: Row) -> Row {
        row[self.terms * self.degree()..].fill(0);
        row
    }

    fn times_t(&self, row: &Row) -> Row {
        let mut shifted = self.first_part(row.clone());
        shifted.rotate_right(self.degree());
        self.first_part(shifted)
    }

    /// The row times T, and times z unless that is a scalar.
    fn multiples(&self, row: &Row) -> Vec<Row> {
        let mut multiples = vec![self.times_t(row)];
        if self.degree() > 1 {
            multiples.push(self.coefficients.times_z(row));
        }
        multiples
    }
}

/// A submodule over O[T].
#[derive(Clone)]
pub struct Submodule<'a> {
    space: &'a Space,
    rows: Howell<'a, PrimePower>,
}

impl<'a> Submodule<'a> {
    pub fn new(space: &'a Space) -> Self {
        Self { space, rows: Howell::new(&space.scalars, (space.terms + 1) * space.degree()) }
    }

    pub fn contains(&self, row: Row) -> bool {
        self.rows.contains(row)
    }

    /// Adds the submodule that a row generates, and says whether that was new.
    pub fn add(&mut self, row: Row) -> bool {
        self.rows.close(row, |row| self.space.multiples(row))
    }

    pub fn with(&self, row: Row) -> Self {
        let mut larger = self.clone();
        larger.add(row);
        larger
    }

    /// The exponent of p in its index.
    pub fn index(&self) -> u32 {
        self.rows.colength()
    }

    /// The reduced generators of an ideal of Z_p[T], from the monic one down, as in `(T - 3, 9)`.
    pub fn presentation(&self) -> String {
        let mut generators = Vec::new();
        let mut constants = self.space.ring;
        for row in self.rows.reduced_basis(self.space.terms) {
            let mut signed: Vec<i64> = row.iter().map(|&c| c as i64).collect();
            if row.len() == 1 {
                constants = Modulus::new(row[0]);
            } else {
                signed[0] = constants.centred(row[0]);
            }
            generators.insert(0, display(&signed, "T"));
        }
        format!("({})", generators.join(", "))
    }
}
