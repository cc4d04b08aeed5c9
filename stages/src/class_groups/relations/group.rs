//! The group of S-units that the relations generate, as a lattice.
//!
//! An S-unit is the vector of its valuations and of its logarithms at all infinite places but one.
//! All of them form a lattice of volume R times the order of the subgroup that S generates. After
//! the sparse elimination few columns are left, and there the lattice gets a reduced basis. A number
//! is kept as its exponents in the conjugates of the relations, and is never multiplied out.

use super::base::{FactorBase, Relation};
use super::sparse::{Row, Sparse};
use crate::arith::interval::{Interval, absolute_determinant, power_of_two};
use crate::arith::lattice::{Orthogonal, combine, quotient, span};
use crate::class_groups::certificate::{Long, Power};
use crate::fields::ring::{Number, Ring};
use crate::{Error, Result, require};
use rug::{Float, Integer};

/// The number of bits that the embedding has beyond those of the logarithms, for what cancels in a number.
const CANCELLED_BITS: u32 = 96;
/// A logarithm is off by at most this in its last place.
pub const LOGARITHM_ERROR: u32 = 2;
/// The number of new rows that are reduced with the basis at a time; the cost grows as the cube of their sum.
const BATCH: usize = 6;
/// A vector below 2⁻²⁴ is zero but for rounding.
const ZERO_BITS: u32 = 24;
/// Each rounding towards the lattice gains some 40 bits.
const ROUNDINGS: usize = 12;

/// One conjugate of one relation.
#[derive(Clone, Copy)]
pub struct Conjugate {
    pub relation: usize,
    pub automorphism: usize,
}

/// The logarithms of the relations, in fixed point.
pub struct Logarithms {
    pub bits: u32,
    embedding: Vec<Vec<Integer>>,
    /// For each relation and each σ: log |σx| at a real place, and twice that at a complex one.
    values: Vec<Vec<Integer>>,
}

impl Logarithms {
    pub fn new(ring: &Ring, bits: u32) -> Result<Self> {
        let embedding = ring.long_embedding(bits + CANCELLED_BITS)?;
        Ok(Self { bits, embedding, values: Vec::new() })
    }

    fn coordinates(&self, number: &[i128]) -> Vec<Integer> {
        combine(&number.iter().map(|&c| c.into()).collect::<Vec<Integer>>(), &self.embedding)
    }

    /// Which conjugates of a number of a real field are negative. None is near 0 if it has its logarithms.
    pub fn signs(&self, ring: &Ring, number: &[i128]) -> Result<Vec<bool>> {
        self.of(ring, number)?;
        Ok(self.coordinates(number).iter().map(Integer::is_negative).collect())
    }

    /// For each σ: log |σx| at a real place, and twice that at a complex one.
    pub fn of(&self, ring: &Ring, number: &[i128]) -> Result<Vec<Integer>> {
        let coordinates = self.coordinates(number);
        let error: Integer = number.iter().map(|&c| Integer::from(c).abs() * 4u32).sum();
        let scale = 2 * (self.bits + CANCELLED_BITS) + 1;
        let mut values = vec![Integer::new(); ring.degree];
        for place in ring.places() {
            let mirror = ring.composition[ring.conjugation][place];
            let square = coordinates[place].clone().square() + coordinates[mirror].square_ref();
            require!(
                square.significant_bits() / 2 > error.significant_bits() + self.bits + 4,
                Inapplicable,
                "a conjugate of a relation is too near to zero"
            );
            // A logarithm is below 2¹², so 16 more bits keep the two roundings within one unit.
            let logarithm = (Float::with_val(self.bits + 16, square) >> scale).ln();
            let weighted = logarithm << (self.bits - u32::from(ring.is_real()));
            values[place] = weighted.to_integer().unwrap_or_default();
            values[mirror] = values[place].clone();
        }
        Ok(values)
    }

    fn catch_up(&mut self, ring: &Ring, relations: &[Relation]) -> Result<()> {
        for relation in &relations[self.values.len()..] {
            let values = if ring.degree == 2 && !ring.is_real() {
                Vec::new()
            } else {
                self.of(ring, &relation.number)?
            };
            self.values.push(values);
        }
        Ok(())
    }
}

/// An S-unit with no valuation at the pivots' columns.
struct Element {
    /// Its other valuations and its logarithms, in fixed point.
    vector: Vec<Integer>,
    /// Its exponent of each conjugate.
    exponents: Vec<Integer>,
}

impl Element {
    /// A bound on the errors of its vector.
    fn error(&self) -> Integer {
        self.exponents.iter().map(|e| e.clone().abs()).sum::<Integer>() * LOGARITHM_ERROR
    }
}

/// What became of some new relations.
#[derive(PartialEq)]
pub enum Growth {
    Grew,
    Unchanged,
    /// The logarithms need more bits.
    TooRough,
}

pub struct Group<'a> {
    ring: &'a Ring,
    bits: u32,
    pub conjugates: Vec<Conjugate>,
    pub sparse: Sparse,
    /// The rows that were not yet looked at, and the number of relations that have had their turn.
    waiting: Vec<Row>,
    taken: usize,
    basis: Vec<Element>,
}

/// The rows of the relations from one on. The product of all conjugates is rational, and the
/// rational primes are relations themselves, so one conjugate is left out.
fn rows_from(
    first: usize,
    relations: &[Relation],
    ring: &Ring,
    base: &FactorBase,
    conjugates: &mut Vec<Conjugate>,
) -> Vec<Row> {
    let mut rows = Vec::new();
    for (index, relation) in relations.iter().enumerate().skip(first) {
        let is_rational =
            (1..ring.degree).all(|s| ring.conjugate(&relation.number, s) == relation.number);
        for automorphism in 0..if is_rational { 1 } else { ring.degree - 1 } {
            rows.push(Row::new(conjugates.len(), base.row(ring, relation, automorphism)));
            conjugates.push(Conjugate { relation: index, automorphism });
        }
    }
    rows
}

impl<'a> Group<'a> {
    pub fn new(ring: &'a Ring, base: &FactorBase, relations: &[Relation], bits: u32) -> Self {
        let mut conjugates = Vec::new();
        let rows = rows_from(0, relations, ring, base, &mut conjugates);
        let (sparse, waiting) = Sparse::new(rows, base.columns.len());
        Self { ring, bits, conjugates, sparse, waiting, taken: relations.len(), basis: Vec::new() }
    }

    /// The rank that the basis must reach.
    fn full_rank(&self) -> usize {
        self.sparse.dense_columns.len() + self.ring.places().len() - 1
    }

    fn element(&self, row: &Row, logarithms: &Logarithms) -> Element {
        let places = self.ring.places();
        let mut exponents = vec![Integer::new(); self.conjugates.len()];
        let mut sums = vec![Integer::new(); places.len() - 1];
        let pivots = self.sparse.origins().zip(row.exponents().iter().copied());
        for (origin, exponent) in pivots.chain([(row.origin, 1)]).filter(|(_, e)| *e != 0) {
            exponents[origin] = exponent.into();
            let Conjugate { relation, automorphism } = self.conjugates[origin];
            for (sum, &place) in sums.iter_mut().zip(&places) {
                *sum += &logarithms.values[relation][self.ring.composition[place][automorphism]]
                    * exponent;
            }
        }
        let valuation = |&column: &usize| Integer::from(row.valuation(column)) << self.bits;
        let vector = self.sparse.dense_columns.iter().map(valuation).chain(sums).collect();
        Element { vector, exponents }
    }

    fn rough(&self, vector: &[Integer]) -> Vec<f64> {
        let entry = |x: &Integer| {
            let (mantissa, size) = x.to_f64_exp();
            mantissa * power_of_two(size as i32 - self.bits as i32)
        };
        vector.iter().map(entry).collect()
    }

    /// Whether a vector seems to lie in the lattice already. A wrong answer only costs time.
    fn holds(&self, lattice: &Orthogonal, vector: &[Integer]) -> bool {
        let vectors: Vec<&[Integer]> = self.basis.iter().map(|x| &x.vector[..]).collect();
        let mut rest = vector.to_vec();
        for _ in 0..ROUNDINGS {
            if rest.iter().all(|x| x.significant_bits() + ZERO_BITS < self.bits) {
                return true;
            }
            let point = lattice.nearest_point(&self.rough(&rest));
            if point.iter().all(|&c| c == 0.0) {
                break;
            }
            let whole = |&c: &f64| Integer::from_f64(c).unwrap_or_default();
            let near = combine(&point.iter().map(whole).collect::<Vec<Integer>>(), &vectors);
            rest.iter_mut().zip(near).for_each(|(x, y)| *x -= y);
        }
        false
    }

    /// Takes in the relations that are new.
    pub fn absorb(
        &mut self,
        base: &FactorBase,
        relations: &[Relation],
        logarithms: &mut Logarithms,
    ) -> Result<Growth> {
        logarithms.catch_up(self.ring, relations)?;
        let rows = rows_from(self.taken, relations, self.ring, base, &mut self.conjugates);
        self.taken = relations.len();
        self.waiting.extend(rows.into_iter().filter_map(|row| self.sparse.reduce(row)));
        self.waiting.sort_by_key(|row| std::cmp::Reverse(row.height()));
        let mut growth = Growth::Unchanged;
        while !self.waiting.is_empty() {
            let lattice =
                Orthogonal::new(self.basis.iter().map(|x| self.rough(&x.vector)).collect());
            let mut batch = Vec::new();
            while self.basis.len() + batch.len() < self.full_rank() + BATCH {
                let Some(row) = self.waiting.pop() else { break };
                let element = self.element(&row, logarithms);
                if !self.holds(&lattice, &element.vector) {
                    batch.push(element);
                }
            }
            if batch.is_empty() {
                break;
            }
            batch.splice(0..0, self.basis.drain(..));
            let error_bits = batch.iter().map(|x| x.error().significant_bits()).max().unwrap_or(0);
            let (vectors, exponents): (Vec<_>, Vec<_>) =
                batch.into_iter().map(|x| (x.vector, x.exponents)).unzip();
            let Some(change) = span(&vectors, self.bits, error_bits) else {
                return Ok(Growth::TooRough);
            };
            let combined = |row: &Vec<Integer>| Element {
                vector: combine(row, &vectors),
                exponents: combine(row, &exponents),
            };
            self.basis = change.iter().map(combined).collect();
            growth = Growth::Grew;
        }
        Ok(growth)
    }

    /// The volume h′R′ of the lattice, once it has the full rank.
    pub fn volume(&self) -> Option<Interval> {
        let row = |element: &Element| {
            let error = Interval::from(&element.error()).high;
            element.vector.iter().map(|x| Interval::from_fixed_point(x, self.bits, error)).collect()
        };
        if self.basis.len() < self.full_rank() {
            return None;
        }
        absolute_determinant(&self.basis.iter().map(row).collect::<Vec<Vec<Interval>>>())
    }

    /// The valuations of the basis at the dense columns.
    pub fn valuations(&self) -> Vec<Vec<Integer>> {
        let width = self.sparse.dense_columns.len();
        let whole = |x: &Integer| Integer::from(x >> self.bits);
        self.basis
            .iter()
            .map(|element| element.vector[..width].iter().map(whole).collect())
            .collect()
    }

    /// The exponents of the basis; a short row ends in zeros.
    pub fn exponents(&self) -> impl Iterator<Item = &[Integer]> {
        self.basis.iter().map(|element| &element.exponents[..])
    }

    /// The conjugates of the relations, written out.
    pub fn numbers(&self, relations: &[Relation]) -> Vec<Number> {
        let number = |conjugate: &Conjugate| {
            self.ring.conjugate(&relations[conjugate.relation].number, conjugate.automorphism)
        };
        self.conjugates.iter().map(number).collect()
    }

    /// A basis of the whole group, as products of those numbers.
    pub fn products(&self) -> Vec<Vec<Power>> {
        let pivot = |number: usize| vec![Power { number, exponent: Long(1.into()) }];
        let product = |exponents: &[Integer]| {
            let powers = exponents.iter().enumerate().filter(|(_, exponent)| **exponent != 0);
            powers
                .map(|(number, exponent)| Power { number, exponent: Long(exponent.clone()) })
                .collect()
        };
        self.sparse.origins().map(pivot).chain(self.exponents().map(product)).collect()
    }

    /// The invariant factors of the products of S modulo the ideals of the group.
    pub fn classes(&self) -> Result<Vec<Integer>> {
        quotient(self.valuations(), self.sparse.dense_columns.len())
            .ok_or_else(|| Error::Check("the relations leave an infinite group".into()))
    }
}
