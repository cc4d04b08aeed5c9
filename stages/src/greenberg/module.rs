//! Submodules of O[T]/(pᵏ, Tᵐ) ⊕ O, on whose second part T acts as zero. O is Z_p[z] at some primes
//! above p.
//!
//! A row has the coefficients of 1, T, …, T^(m−1) and then the second part, each an element of O. A
//! submodule is kept in Howell's form: at most one row ends at each position, with a power of p
//! there.

use super::relations::Relation;
use crate::arith::local_ring::cyclotomic_divisor;
use crate::arith::poly::{Polynomials, display};
use crate::arith::primes::p_part;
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
    /// O is the polynomials modulo this, and has these powers of z.
    factor: Vec<u64>,
    powers: Vec<Vec<u64>>,
}

impl Space {
    /// `primes` names the primes above p, as the factor of a certificate does.
    pub fn new(p: u64, precision: u32, terms: usize, order: usize, primes: &[u64]) -> Self {
        let ring = Modulus::new(p.pow(precision));
        let factor = cyclotomic_divisor(p, precision, order as u64, primes);
        let times_z =
            |power: &Vec<u64>| Polynomials(ring).rem([&[0], &power[..]].concat(), &factor);
        let powers = std::iter::successors(Some(vec![1]), |power| Some(times_z(power)))
            .take(order)
            .collect();
        Self { p, ring, terms, factor, powers }
    }

    fn degree(&self) -> usize {
        self.factor.len() - 1
    }

    /// c times the unit of a position: Tⁱ, or for i = m the second part.
    pub fn monomial(&self, c: u64, i: usize) -> Row {
        let mut row = vec![0; (self.terms + 1) * self.degree()];
        row[i * self.degree()] = c;
        row
    }

    /// ωₙ = (1 + T)^(pⁿ) − 1, or ωₙ/T.
    pub fn omega(&self, layer: u32, over_t: bool) -> Row {
        let (mut row, power) = (self.monomial(0, 0), Integer::from(self.p).pow(layer));
        for i in usize::from(!over_t)..self.terms {
            let binomial = power.clone().binomial((i + usize::from(over_t)) as u32);
            row[i * self.degree()] = (binomial % self.ring.get()).to_u64_wrapping();
        }
        row
    }

    fn value(&self, logs: &[u64]) -> Vec<u64> {
        let mut sum = vec![0; self.degree()];
        logs.iter()
            .zip(&self.powers)
            .for_each(|(&log, power)| self.ring.accumulate(&mut sum, self.ring.reduce(log), power));
        sum
    }

    /// The power series Σ log·zᵉ·(1 + T)ʲ of a relation, divided by T where p splits, and its part
    /// from the base.
    pub fn row(&self, relation: &Relation, is_split: bool) -> Row {
        let degree = self.degree();
        let mut series = vec![0; (self.terms + 1) * degree];
        for logs in relation.logs.chunks(self.powers.len()).rev() {
            (degree..series.len())
                .rev()
                .for_each(|i| series[i] = self.ring.add(series[i], series[i - degree]));
            series
                .iter_mut()
                .zip(self.value(logs))
                .for_each(|(sum, c)| *sum = self.ring.add(*sum, c));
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

    fn times_variable(&self, row: &Row) -> Row {
        let times = |c: &[u64]| {
            let mut product = Polynomials(self.ring).rem([&[0], c].concat(), &self.factor);
            product.resize(c.len(), 0);
            product
        };
        row.chunks(self.degree()).flat_map(times).collect()
    }
}

#[derive(Clone)]
pub struct Submodule<'a> {
    space: &'a Space,
    rows: Vec<Option<Row>>,
}

impl<'a> Submodule<'a> {
    pub fn new(space: &'a Space) -> Self {
        Self { space, rows: vec![None; (space.terms + 1) * space.degree()] }
    }

    /// The remainder of a row: each entry is below the pivot at its position.
    fn reduce(&self, mut row: Row, below: usize) -> Row {
        let ring = self.space.ring;
        for position in (0..below).rev() {
            if let Some(pivot) =
                self.rows[position].as_ref().filter(|pivot| row[position] >= pivot[position])
            {
                let quotient = row[position] / pivot[position];
                ring.accumulate(&mut row[..=position], ring.neg(quotient), pivot);
            }
        }
        row
    }

    pub fn contains(&self, row: Row) -> bool {
        self.reduce(row, self.rows.len()).iter().all(|&x| x == 0)
    }

    /// Adds the submodule that a row generates, and says whether that was new.
    pub fn add(&mut self, row: Row) -> bool {
        let (space, ring) = (self.space, self.space.ring);
        let (mut pending, mut has_grown) = (vec![row], false);
        while let Some(row) = pending.pop() {
            let row = self.reduce(row, self.rows.len());
            let Some(last) = row.iter().rposition(|&x| x != 0) else { continue };
            let power = p_part(row[last], space.p);
            let inverse = ring.inv(row[last] / power);
            let pivot: Row = row.iter().map(|&x| ring.mul(x, inverse)).collect();
            pending.push(
                pivot.iter().map(|&x| ring.mul(x, ring.reduce(ring.get() / power))).collect(),
            );
            pending.extend(
                [space.times_t(&pivot)]
                    .into_iter()
                    .chain((space.degree() > 1).then(|| space.times_variable(&pivot))),
            );
            pending.extend(self.rows[last].replace(pivot));
            has_grown = true;
        }
        has_grown
    }

    pub fn with(&self, row: Row) -> Self {
        let mut larger = self.clone();
        larger.add(row);
        larger
    }

    /// The exponent of p in its index.
    pub fn index(&self) -> u32 {
        let pivot = |(position, row): (usize, &Option<Row>)| {
            row.as_ref().map_or(self.space.ring.get(), |row| row[position])
        };
        self.rows.iter().enumerate().map(pivot).map(|power| power.ilog(self.space.p)).sum()
    }

    /// The reduced generators of an ideal of Z_p[T], from the monic one down, as in `(T - 3, 9)`.
    pub fn presentation(&self) -> String {
        let (mut generators, mut least) = (Vec::new(), u64::MAX);
        let constant = self.rows[0].as_ref().map_or(self.space.ring.get(), |row| row[0]);
        for (position, row) in self.rows[..self.space.terms].iter().enumerate() {
            let Some(row) = row.as_ref().filter(|row| row[position] < least) else { continue };
            least = row[position];
            let mut signed: Vec<i64> =
                self.reduce(row.clone(), position)[..=position].iter().map(|&c| c as i64).collect();
            signed[0] = if position > 0 {
                Modulus::new(constant).centred(signed[0] as u64)
            } else {
                signed[0]
            };
            generators.insert(0, display(&signed, "T"));
        }
        format!("({})", generators.join(", "))
    }
}
