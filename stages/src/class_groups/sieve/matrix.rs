//! The relations of the sieve as a matrix. A row says that its primes, with the distance of its number as the
//! offset, make a principal divisor.

use crate::arith::ideals::QuadraticRing;
use crate::arith::interval::Interval;
use crate::arith::quadratic_sieve::{QuadraticSieve, Relation};
use crate::arith::sparse::{Entry, Filtered};
use rug::{Float, Integer};

/// The proof for a real field needs the logarithms of the primes up to about this root of `SCALE`·√D. More
/// primes take longer to check, and fewer leave more primes at which to saturate.
const ROOT: f64 = 6.3;
const SCALE: f64 = 1e6;
/// The bits that a distance has before its point, with some to spare.
const WHOLE_BITS: u32 = 16;

/// A number in fixed point, with some bits after the point.
pub fn fixed_point(x: Float, bits: u32) -> Integer {
    (x << bits).to_integer().unwrap_or_default()
}

pub struct Matrix<'a> {
    pub ring: &'a QuadraticRing,
    /// The prime of each column, increasing.
    pub primes: Vec<u32>,
    /// The logarithms of the primes up to here are wanted.
    pub end: u32,
    /// Those of the first rows. The others say that the square of a ramified prime is rational.
    relations: Vec<&'a Relation>,
    pub filtered: Filtered,
    pub core_columns: Vec<usize>,
}

impl<'a> Matrix<'a> {
    pub fn new(ring: &'a QuadraticRing, sieve: &'a QuadraticSieve) -> Self {
        let mut primes = sieve.primes().to_vec();
        let mut end = 0;
        if ring.is_real() {
            let scale = Interval::from(&ring.discriminant).sqrt() * SCALE;
            end = primes[primes.len() - 1].max((scale.ln() / ROOT).exp().low as u32);
        }
        let mut relations = Vec::new();
        for relation in &sieve.relations {
            let large_prime = sieve.large_prime(relation);
            if large_prime.is_none_or(|prime| prime <= end || sieve.is_repeated(prime)) {
                relations.push(relation);
                primes.extend(large_prime);
            }
        }
        primes.sort_unstable();
        primes.dedup();
        let entry = |prime: u32, value: i32| Entry {
            column: primes.partition_point(|&other| other < prime) as u32,
            value,
        };
        let row = |relation: &&Relation| -> Vec<Entry> {
            relation.factors.iter().map(|factor| entry(factor.prime, factor.exponent)).collect()
        };
        let mut rows: Vec<Vec<Entry>> = relations.iter().map(row).collect();
        let ramified = primes.iter().filter(|&&prime| ring.discriminant.is_divisible_u(prime));
        rows.extend(ramified.map(|&prime| vec![entry(prime, 2)]));
        let filtered = Filtered::new(rows, primes.len());
        Self { ring, primes, end, relations, core_columns: filtered.core_columns(), filtered }
    }

    /// The distances of some rows after the filtering, in fixed point.
    pub fn distances(&self, rows: &[usize], bits: u32) -> Vec<Integer> {
        let Self { ring, relations, .. } = self;
        self.filtered.carried_along(rows, |row| {
            let Some(relation) = relations.get(row) else { return Integer::new() };
            fixed_point(ring.distance(&relation.trace, Integer::ONE, bits + WHOLE_BITS), bits)
        })
    }
}
