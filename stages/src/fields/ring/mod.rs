//! The ring of integers of an abelian field of small degree and any conductor: a short basis, its
//! table of products, its automorphisms, and its prime ideals.
//!
//! A number x lies in Rⁿ by its *coordinates*: Re σx + Im σx for each automorphism σ. That is an
//! isometry for Σ |σx|², whether the field is real or not. Building a ring costs about √f steps for
//! the Gauss sums, and n⁴ for the table.

mod basis;
mod describe;
mod powers;
mod primes;
mod sizes;
mod symmetries;
#[cfg(test)]
mod tests;

pub use describe::{fixing_units, small_polynomial};
pub use powers::{PowerBasis, written_polynomial};
pub use primes::{PrimeIdeal, Quotient};
pub use symmetries::Splitting;

use super::AbelianField;
use super::periods::PeriodTerm;
use crate::arith::checked;
use crate::arith::interval::{ComplexInterval, Interval, absolute_determinant};
use crate::arith::lattice::Orthogonal;
use crate::arith::modular::kronecker;
use crate::arith::primes::{factorize, moebius};
use crate::characters::SMALL_DEGREE_CONDUCTOR_LIMIT;
use crate::characters::{PrimitiveCharacter, SMALL_DEGREE};
use crate::{Error, Result, require};
use basis::Basis;
use rug::Integer;

/// Enough bits to round a coordinate to a machine number.
const ROUGH_BITS: u32 = 96;

/// An algebraic integer, by its coefficients in the basis.
pub type Number = Vec<i128>;

enum Origin {
    /// The basis is 1 and (δ + √D)/2, where δ is 0 or 1.
    Quadratic(i128),
    Periods(Box<Basis>),
}

impl Origin {
    fn coordinates(&self, bits: u32) -> Result<Vec<Vec<Integer>>> {
        match self {
            Self::Periods(basis) => basis.coordinates(bits),
            Self::Quadratic(d) => {
                let one = Integer::from(1) << bits;
                let root = (Integer::from(d.abs()) << (2 * bits)).sqrt();
                let trace = one.clone() * d.rem_euclid(2);
                let second = vec![(trace.clone() + &root) >> 1u32, (trace - root) >> 1u32];
                Ok(vec![vec![one; 2], second])
            }
        }
    }
}

pub struct Ring {
    origin: Origin,
    pub degree: usize,
    /// The absolute value of the discriminant.
    pub discriminant: Integer,
    pub roots_of_unity: u64,
    /// The automorphisms are numbered from 0, the identity; this is their table of products.
    pub composition: Vec<Vec<usize>>,
    /// The number of complex conjugation.
    pub conjugation: usize,
    pub one: Number,
    /// The trace of each bᵢ.
    traces: Vec<i128>,
    /// bᵢ·bⱼ at `table[i][j]`, for j ≤ i.
    pub table: Vec<Vec<Number>>,
    /// σbᵢ at `actions[σ][i]`.
    pub actions: Vec<Vec<Number>>,
    /// The coordinates of each bᵢ.
    pub embedding: Vec<Vec<Interval>>,
}

fn intervals(origin: &Origin) -> Result<Vec<Vec<Interval>>> {
    let entry = |x: &Integer| Interval::from_fixed_point(x, ROUGH_BITS, 2.0);
    Ok(origin.coordinates(ROUGH_BITS)?.iter().map(|row| row.iter().map(entry).collect()).collect())
}

impl Ring {
    /// That of the quadratic field of a fundamental discriminant.
    pub fn quadratic(d: i128) -> Result<Self> {
        let origin = Origin::Quadratic(d);
        let trace = d.rem_euclid(2);
        Ok(Self {
            degree: 2,
            discriminant: d.unsigned_abs().into(),
            roots_of_unity: match d {
                -3 => 6,
                -4 => 4,
                _ => 2,
            },
            composition: vec![vec![0, 1], vec![1, 0]],
            conjugation: usize::from(d < 0),
            one: vec![1, 0],
            traces: vec![2, trace],
            table: vec![vec![vec![1, 0]], vec![vec![0, 1], vec![(d - trace) / 4, trace]]],
            actions: vec![vec![vec![1, 0], vec![0, 1]], vec![vec![1, 0], vec![trace, -1]]],
            embedding: intervals(&origin)?,
            origin,
        })
    }

    pub fn new(field: &AbelianField) -> Result<Self> {
        if let Some(d) = field.signed_discriminant_if_quadratic() {
            return Self::quadratic(d.into());
        }
        require!(
            field.degree() <= SMALL_DEGREE && field.conductor() <= SMALL_DEGREE_CONDUCTOR_LIMIT,
            Limit,
            "the integers of a field are listed up to the degree {SMALL_DEGREE} and the conductor \
             10^13"
        );
        let basis = Basis::new(field)?;
        let composition = basis.group.products();
        let conjugation = basis.group.conjugation();
        let origin = Origin::Periods(Box::new(basis));
        let mut ring = Self {
            degree: composition.len(),
            discriminant: field.absolute_discriminant(),
            roots_of_unity: field.roots_of_unity(),
            composition,
            conjugation,
            one: Vec::new(),
            traces: Vec::new(),
            table: Vec::new(),
            actions: Vec::new(),
            embedding: intervals(&origin)?,
            origin,
        };
        // The volume is √disc times the index of the span, which is an integer.
        let volume = absolute_determinant(&ring.embedding).unwrap_or(Interval::ZERO);
        let index = volume / Interval::from(&ring.discriminant).sqrt();
        require!(index.only_integer() == Some(1), Check, "the periods do not span the integers");
        ring.fill_tables()?;
        Ok(ring)
    }

    fn fill_tables(&mut self) -> Result<()> {
        let middles = |row: &[Interval]| row.iter().map(|x| x.middle()).collect::<Vec<f64>>();
        let lattice = Orthogonal::new(self.embedding.iter().map(|row| middles(row)).collect());
        // An algebraic integer other than 0 has Σ |σx|² ≥ n, so a nearer point is the number itself.
        let identify = |vector: Vec<Interval>| -> Result<Number> {
            let point = lattice.nearest_point(&middles(&vector));
            let number: Number = point.iter().map(|&c| (c as i64).into()).collect();
            let misses = self.coordinates_of(&number).into_iter().zip(vector);
            let distance: Interval = misses.map(|(a, b)| (a - b).square()).sum();
            require!(
                distance.high < self.degree as f64,
                Limit,
                "the products of the integers of this field need more digits"
            );
            Ok(number)
        };
        let mirror = &self.composition[self.conjugation];
        let product = |x: &[Interval], y: &[Interval]| {
            let at = |(s, &t): (usize, &usize)| ((x[s] + x[t]) * y[s] + (x[s] - x[t]) * y[t]) * 0.5;
            identify(mirror.iter().enumerate().map(at).collect())
        };
        let mut table = Vec::new();
        for (i, x) in self.embedding.iter().enumerate() {
            table.push(self.embedding[..=i].iter().map(|y| product(x, y)).collect::<Result<_>>()?);
        }
        let mut actions = Vec::new();
        for moved in &self.composition {
            let image = |x: &Vec<Interval>| identify(moved.iter().map(|&s| x[s]).collect());
            actions.push(self.embedding.iter().map(image).collect::<Result<_>>()?);
        }
        self.one = identify(vec![Interval::ONE; self.degree])?;
        self.table = table;
        self.actions = actions;
        let trace = |i: usize| (0..self.degree).map(|j| self.product(i, j)[j]).sum();
        self.traces = (0..self.degree).map(trace).collect();
        Ok(())
    }

    pub fn is_real(&self) -> bool {
        self.conjugation == 0
    }

    /// One automorphism for each infinite place.
    pub fn places(&self) -> Vec<usize> {
        (0..self.degree).filter(|&s| s <= self.composition[self.conjugation][s]).collect()
    }

    pub fn quadratic_discriminant(&self) -> Option<i128> {
        match self.origin {
            Origin::Quadratic(d) => Some(d),
            Origin::Periods(_) => None,
        }
    }

    /// The characters other than 1 with their Gauss sums, unless the field is quadratic.
    pub fn gauss_sums(&self) -> Vec<(&PrimitiveCharacter, ComplexInterval)> {
        let Origin::Periods(basis) = &self.origin else { return Vec::new() };
        basis.group.characters.iter().zip(basis.rough_gauss_sums.clone()).skip(1).collect()
    }

    pub fn splitting(&self, prime: u64) -> Splitting {
        match &self.origin {
            Origin::Periods(basis) => basis.group.splitting(prime),
            Origin::Quadratic(d) => match kronecker(*d, prime) {
                1 => Splitting { prime, degree: 1, count: 2 },
                0 => Splitting { prime, degree: 1, count: 1 },
                _ => Splitting { prime, degree: 2, count: 1 },
            },
        }
    }

    /// Whether a prime splits completely.
    pub fn splits(&self, prime: u64) -> bool {
        match &self.origin {
            Origin::Periods(basis) => basis.group.is_trivial_at(prime),
            Origin::Quadratic(d) => kronecker(*d, prime) == 1,
        }
    }

    /// Each bᵢ as a sum of Gaussian periods.
    pub fn basis_in_periods(&self) -> Result<Vec<Vec<PeriodTerm>>> {
        let d = match &self.origin {
            Origin::Periods(basis) => return basis.terms(),
            Origin::Quadratic(d) => *d,
        };
        let level = u64::try_from(d.abs())
            .map_err(|_| Error::Limit(format!("the periods of discriminant {d} are too long")))?;
        // The two periods are (μ(|D|) ± √D)/2.
        let shift = (i32::from(d % 2 != 0) - moebius(level)) / 2;
        let rational = |coefficient: i32| PeriodTerm { coefficient, level: 1, power: 0 };
        let period = PeriodTerm { coefficient: 1, level, power: 1 };
        Ok(vec![vec![rational(1)], vec![rational(shift), period]])
    }

    /// The number of the automorphism ζ ↦ ζᵃ, for a prime to the conductor.
    pub fn automorphism(&self, a: u64) -> usize {
        match &self.origin {
            Origin::Periods(basis) => basis.group.automorphism(a),
            Origin::Quadratic(d) => {
                let symbols = factorize(a).into_iter().map(|(q, e)| kronecker(*d, q).pow(e));
                usize::from(symbols.product::<i32>() < 0)
            }
        }
    }

    /// The coordinates of the basis times 2^bits, with errors below 2.
    pub fn long_embedding(&self, bits: u32) -> Result<Vec<Vec<Integer>>> {
        self.origin.coordinates(bits)
    }

    pub fn coordinates_of(&self, x: &[i128]) -> Vec<Interval> {
        let mut sum = vec![Interval::ZERO; self.degree];
        for (&c, row) in x.iter().zip(&self.embedding).filter(|(c, _)| **c != 0) {
            let coefficient = Interval::from(c);
            sum.iter_mut().zip(row).for_each(|(total, &y)| *total += coefficient * y);
        }
        sum
    }

    /// The absolute value of the norm.
    pub fn rough_norm(&self, x: &[i128]) -> Interval {
        let coordinates = self.coordinates_of(x);
        let mirror = &self.composition[self.conjugation];
        let size = |(s, &t): (usize, &usize)| {
            ((coordinates[s].square() + coordinates[t].square()) * 0.5).sqrt()
        };
        mirror.iter().enumerate().map(size).fold(Interval::ONE, |product, size| product * size)
    }

    /// bᵢ·bⱼ.
    fn product(&self, i: usize, j: usize) -> &Number {
        &self.table[i.max(j)][i.min(j)]
    }

    /// σx.
    pub fn conjugate(&self, x: &[i128], automorphism: usize) -> Number {
        combination(x.iter().copied(), &self.actions[automorphism])
    }
}

/// Σ cᵢ·xᵢ.
pub fn combination(coefficients: impl IntoIterator<Item = i128>, numbers: &[Number]) -> Number {
    let mut sum = vec![0i128; numbers.first().map_or(0, Vec::len)];
    for (c, number) in coefficients.into_iter().zip(numbers).filter(|(c, _)| *c != 0) {
        for (total, &x) in sum.iter_mut().zip(number) {
            *total = checked::sum_with_product(*total, c, x);
        }
    }
    sum
}
