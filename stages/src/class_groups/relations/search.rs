//! The search for numbers of small norm: short vectors of ideals that are products of known primes.
//!
//! The norm of such a number is that of the ideal times a *cofactor* of about √disc, which is found
//! exactly from its residues modulo one or two large primes that split.

use super::BITS_A_DEGREE;
use super::base::{Column, FactorBase};
use super::patterns::{Patterns, Term};
use crate::arith::interval::Interval;
use crate::arith::lattice::reduce;
use crate::arith::montgomery::Montgomery64;
use crate::arith::primes::is_prime;
use crate::arith::remainders::PrimePair;
use crate::arith::{Modulus, Residues, checked};
use crate::characters::SMALL_DEGREE;
use crate::fields::ring::{Number, Quotient, Ring, Splitting, combination};

/// The approximate number of primes from which the random ideals are made. They give variety enough.
const SMALL_PRIMES: usize = 12;
/// The inverse of the share of their primes that is drawn from the whole base.
const RARELY: u32 = 8;

/// The cofactors fit a word if the discriminant has this many bits, and [`BITS_A_DEGREE`] more for each unit of degree.
const ONE_WORD_BITS: u32 = 112;

/// An ideal with a reduced basis.
#[derive(Clone)]
pub struct Ideal {
    basis: Vec<Number>,
    norm: Interval,
    /// The norm modulo each large prime.
    norm_residues: [u64; 2],
    /// Its primes in the base.
    factors: Vec<Column>,
}

/// The values of a number under the homomorphisms to a prime field, in Montgomery's form.
type Values = [u64; SMALL_DEGREE as usize];

/// A large prime that splits.
struct LargePrime<'a> {
    quotient: Quotient<'a>,
    field: Montgomery64,
    homomorphisms: Vec<Vec<u64>>,
}

impl<'a> LargePrime<'a> {
    fn new(ring: &'a Ring, prime: u64) -> Self {
        let quotient = Quotient::new(ring, prime);
        let field = Montgomery64::new(prime);
        let convert = |row: Vec<u64>| row.iter().map(|&x| field.element(x.into())).collect();
        let homomorphisms = quotient.homomorphisms().into_iter().map(convert).collect();
        Self { quotient, field, homomorphisms }
    }
}

/// An ideal modulo a large prime.
struct Reduction {
    field: Montgomery64,
    degree: usize,
    basis: [Values; SMALL_DEGREE as usize],
    /// The inverse of the norm as a plain integer, so that a product with it leaves Montgomery's form.
    inverse_norm: u64,
}

impl Reduction {
    fn new(large: &LargePrime, basis: &[Number], norm_residue: u64) -> Self {
        let mut images = [Values::default(); SMALL_DEGREE as usize];
        for (image, x) in images.iter_mut().zip(basis) {
            let reduced = large.quotient.reduce(x);
            for (value, homomorphism) in image.iter_mut().zip(&large.homomorphisms) {
                *value = large.quotient.dot(&reduced, homomorphism);
            }
        }
        let field = large.field;
        Self {
            field,
            degree: basis.len(),
            basis: images,
            inverse_norm: field.integer(field.inv(norm_residue)),
        }
    }

    #[inline]
    fn values(&self, pattern: &[Term]) -> Values {
        let mut values = Values::default();
        for term in pattern {
            for _ in 0..term.coefficient.abs() {
                for (value, &x) in values[..self.degree].iter_mut().zip(&self.basis[term.index]) {
                    let is_added = term.coefficient > 0;
                    *value = if is_added {
                        self.field.add(*value, x)
                    } else {
                        self.field.sub(*value, x)
                    };
                }
            }
        }
        values
    }

    /// The residue of the cofactor of a number with these values.
    #[inline]
    fn cofactor(&self, values: &Values) -> u64 {
        values[..self.degree]
            .iter()
            .fold(self.inverse_norm, |product, &x| self.field.mul(product, x))
    }
}

pub struct Searcher<'a> {
    pub ring: &'a Ring,
    /// There are two if the cofactors do not fit a word.
    large: Vec<LargePrime<'a>>,
    pair: Option<PrimePair>,
    embedding: Vec<Vec<f64>>,
    patterns: Patterns,
}

impl<'a> Searcher<'a> {
    pub fn new(ring: &'a Ring) -> Self {
        let odd_numbers = (1..Quotient::LIMIT).rev().step_by(2);
        let split = odd_numbers.filter(|&q| is_prime(q) && ring.splits(q));
        let is_long = ring.discriminant.significant_bits()
            > ONE_WORD_BITS + BITS_A_DEGREE * ring.degree as u32;
        let large: Vec<LargePrime> = split
            .take(1 + usize::from(is_long))
            .map(|prime| LargePrime::new(ring, prime))
            .collect();
        let pair = large.get(1).map(|second| PrimePair::new(large[0].field, second.field));
        let patterns = if is_long { Patterns::screened(ring) } else { Patterns::all_tried(ring) };
        let middles = |row: &Vec<Interval>| row.iter().map(|x| x.middle()).collect();
        Self {
            ring,
            large,
            pair,
            embedding: ring.embedding.iter().map(middles).collect(),
            patterns,
        }
    }

    /// How many multiples of one ideal are worth trying, before they repeat.
    pub fn branches(&self, base: &FactorBase) -> usize {
        (base.columns.len() / 2).min(SMALL_PRIMES + self.ring.degree)
    }

    /// How many numbers of each ideal are tried.
    pub fn trials(&self) -> u64 {
        self.patterns.trials() as u64
    }

    fn vector(&self, x: &Number) -> Vec<f64> {
        let mut sum = vec![0.0; x.len()];
        for (&c, row) in x.iter().zip(&self.embedding) {
            let coefficient = i64::try_from(c).map_or_else(|_| c as f64, |c| c as f64);
            sum.iter_mut().zip(row).for_each(|(total, y)| *total += coefficient * y);
        }
        sum
    }

    fn squared_length(&self, x: &Number) -> f64 {
        self.vector(x).iter().map(|c| c * c).sum()
    }

    pub fn whole_ring(&self) -> Ideal {
        let n = self.ring.degree;
        let unit = |i: usize| (0..n).map(|j| i128::from(i == j)).collect();
        let basis: Vec<Number> = (0..n).map(unit).collect();
        let norm_residues =
            std::array::from_fn(|i| self.large.get(i).map_or(0, |large| large.field.one()));
        Ideal { basis, norm: Interval::ONE, norm_residues, factors: Vec::new() }
    }

    /// The product of an ideal with a prime that does not divide it: its numbers that pass the tests.
    pub fn times(&self, ideal: &Ideal, splitting: Splitting, tests: &[Vec<u64>]) -> Ideal {
        crate::budget::spend(12 * (self.ring.degree as u64 + 2).pow(3));
        let p = Modulus::new(splitting.prime);
        let mut basis = ideal.basis.clone();
        for test in tests {
            let value = |x: &Number| {
                x.iter().zip(test).fold(0, |sum, (&c, &y)| p.add(sum, p.mul(p.signed(c), y)))
            };
            let values: Vec<u64> = basis.iter().map(value).collect();
            let at = values.iter().position(|&value| value != 0).expect("the ideals are coprime");
            let inverse = p.inv(values[at]);
            let pivot = basis[at].clone();
            for (index, x) in basis.iter_mut().enumerate() {
                let multiple = if index == at {
                    1 - p.get() as i64
                } else {
                    p.centred(p.mul(values[index], inverse))
                };
                for (c, &y) in x.iter_mut().zip(&pivot) {
                    *c = checked::sum_with_product(*c, (-multiple).into(), y);
                }
            }
        }
        let change = reduce(basis.iter().map(|x| self.vector(x)).collect());
        let combined = |row: &Vec<i64>| combination(row.iter().map(|&c| c.into()), &basis);
        let basis: Vec<Number> = change.iter().map(combined).collect();
        let norm = splitting.norm();
        let mut norm_residues = ideal.norm_residues;
        for (residue, LargePrime { field, .. }) in norm_residues.iter_mut().zip(&self.large) {
            *residue = field.mul(*residue, field.element(norm.into()));
        }
        Ideal { basis, norm: ideal.norm * norm, norm_residues, factors: ideal.factors.clone() }
    }

    pub fn times_column(&self, ideal: &Ideal, base: &FactorBase, column: Column) -> Ideal {
        let orbit = &base.orbits[column.orbit];
        let mut product = self.times(ideal, orbit.splitting, &orbit.tests[column.place]);
        product.factors.push(column);
        product
    }

    /// The product with a random prime among the first of the base, unless it has half of them.
    fn times_one_of(
        &self,
        ideal: &Ideal,
        base: &FactorBase,
        count: usize,
        random: &mut fastrand::Rng,
    ) -> Option<Ideal> {
        if 2 * ideal.factors.len() >= count {
            return None;
        }
        let mut draws = std::iter::repeat_with(|| base.columns[random.usize(..count)]);
        let column = draws.find(|column| !ideal.factors.contains(column))?;
        Some(self.times_column(ideal, base, column))
    }

    /// The product with a random prime of the base. Mostly it is a small one: those occur in most
    /// relations anyway, so the matrix stays sparse.
    pub fn times_any(
        &self,
        ideal: &Ideal,
        base: &FactorBase,
        random: &mut fastrand::Rng,
    ) -> Option<Ideal> {
        let all = base.columns.len();
        let small = (SMALL_PRIMES + self.ring.degree + 2 * ideal.factors.len()).min(all);
        let count = if random.u32(..RARELY) == 0 { all } else { small };
        self.times_one_of(ideal, base, count, random)
    }

    /// A random multiple of an ideal whose short vectors are ordinary numbers of the field. They
    /// must be as long as the whole basis of the ring, whose shorter vectors lie in subfields.
    pub fn balanced(
        &self,
        mut ideal: Ideal,
        base: &FactorBase,
        random: &mut fastrand::Rng,
    ) -> Ideal {
        let lengths = self.embedding.iter().map(|row| row.iter().map(|c| c * c).sum::<f64>());
        let longest = lengths.fold(0.0, f64::max);
        while self.squared_length(&ideal.basis[0]) < longest {
            let Some(multiple) = self.times_any(&ideal, base, random) else { break };
            ideal = multiple;
        }
        ideal
    }

    /// A balanced ideal that is seldom the same twice.
    pub fn another_start(&self, base: &FactorBase, random: &mut fastrand::Rng) -> Ideal {
        let mut ideal = self.whole_ring();
        for _ in 0..2 {
            ideal = self.times_any(&ideal, base, random).unwrap_or(ideal);
        }
        self.balanced(ideal, base, random)
    }

    /// The first small number of an ideal whose cofactor is wanted, after some are skipped.
    pub fn find(
        &self,
        ideal: &Ideal,
        skipped: usize,
        is_wanted: impl Fn(u128) -> bool,
    ) -> Option<Number> {
        let n = self.ring.degree;
        let reduction =
            |i: usize| Reduction::new(&self.large[i], &ideal.basis, ideal.norm_residues[i]);
        let first = reduction(0);
        let second = self.pair.map(|pair| (pair, reduction(1)));
        let field = first.field;
        let modulus = self.pair.map_or(field.size(), PrimePair::product);
        let vectors = || ideal.basis.iter().map(|x| self.vector(x)).collect();
        for pattern in self.patterns.to_try(vectors).into_iter().skip(skipped) {
            crate::budget::spend((200 + 30 * n as u64) * self.large.len() as u64);
            let values = first.values(pattern);
            let residue = match &second {
                None => first.cofactor(&values).into(),
                Some((pair, other)) => {
                    pair.residue(first.cofactor(&values), other.cofactor(&other.values(pattern)))
                }
            };
            if residue == 0 || !is_wanted(residue.min(modulus - residue)) {
                continue;
            }
            // A number that an automorphism fixes up to sign has too few conjugates to be of use.
            if values[1..n].iter().any(|&x| x == values[0] || x == field.neg(values[0])) {
                continue;
            }
            let mut coefficients = vec![0; n];
            for term in pattern {
                coefficients[term.index] = term.coefficient.into();
            }
            let number = combination(coefficients, &ideal.basis);
            // Only then is the least residue the cofactor itself.
            if (self.ring.rough_norm(&number) / ideal.norm * 2.0).high
                < Interval::from(modulus as i128).low
            {
                return Some(number);
            }
        }
        None
    }
}
