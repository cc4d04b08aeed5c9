//! From the norms of some sums to relations among the split primes.

use super::forecast::Forecast;
use super::peeling::Relation;
use super::sparse::{Candidate, Sampler};
use crate::arith::parallel;
use crate::arith::primes::{Sieve, is_prime};
use crate::arith::smooth::{Smooth, SmoothnessTest};

/// The verifier divides by the split primes up to here.
const LARGEST_LISTED: u64 = 1 << 26;
/// The primes are listed in windows of this length.
const WINDOW: u64 = 1 << 18;
/// A prime that does not split is looked for up to about this power, which few norms pass.
const LARGEST_FREE_POWER: u64 = 1 << 30;
/// One tree takes as many norms as the listed primes, divided by this.
const PRIMES_A_NORM: usize = 4;
/// The work of the tree for one norm, and of factoring and storing one that is smooth.
pub const NORM_COST: u64 = 1_200;
const RELATION_COST: u64 = 2_500;

pub struct Factoring<'a> {
    forecast: &'a Forecast,
    sampler: &'a Sampler<'a>,
    /// The first split primes. A norm may have one more, up to `largest_prime`.
    pub listed: Vec<u64>,
    largest_prime: u32,
    test: SmoothnessTest,
}

impl<'a> Factoring<'a> {
    pub fn new(
        forecast: &'a Forecast,
        sampler: &'a Sampler<'a>,
        count: usize,
        largest_prime: u32,
    ) -> Self {
        let mut listed: Vec<u64> = [2].into_iter().filter(|&q| forecast.primes.splits(q)).collect();
        for start in (0..LARGEST_LISTED).step_by(WINDOW as usize) {
            listed.extend(
                Sieve::new(start..start + WINDOW).primes().filter(|&q| forecast.primes.splits(q)),
            );
            if listed.len() >= count {
                break;
            }
        }
        listed.truncate(count);
        let mut powers: Vec<(u64, u32)> = listed.iter().map(|&q| (q, 1)).collect();
        for free in &forecast.free {
            powers.push((free.prime, free.degree * LARGEST_FREE_POWER.ilog(free.norm())));
        }
        Self { forecast, sampler, listed, largest_prime, test: SmoothnessTest::new(powers) }
    }

    /// The number of norms that one tree takes.
    pub fn batch(&self) -> usize {
        self.listed.len() / PRIMES_A_NORM
    }

    /// The relation of a smooth norm, unless that has a split prime twice.
    fn relation(&self, candidate: &Candidate, smooth: Smooth) -> Option<Relation> {
        let Smooth { mut primes, rest } = smooth;
        match candidate.norm.trailing_zeros() {
            0 => {}
            1 => primes.insert(0, 2),
            _ if self.forecast.primes.splits(2) => return None,
            _ => {}
        }
        primes.retain(|&q| self.forecast.primes.splits(q));
        if rest > 1 {
            let is_large_prime = Some(&rest) > self.listed.last() && is_prime(rest);
            if !is_large_prime || !self.forecast.primes.splits(rest) {
                return None;
            }
            primes.push(rest);
        }
        Relation::new(candidate.number, &primes).filter(|_| self.sampler.is_exact(candidate))
    }

    /// The relations among some sums, and the work that they took.
    pub fn relations(&self, candidates: &[Candidate]) -> (Vec<Relation>, u64) {
        let of_batch = |batch: &&[Candidate]| -> Vec<Relation> {
            let norms: Vec<u128> = batch.iter().map(|candidate| candidate.norm).collect();
            let factored = batch.iter().zip(self.test.factor(&norms, self.largest_prime.into()));
            factored.filter_map(|(candidate, smooth)| self.relation(candidate, smooth?)).collect()
        };
        let batches: Vec<&[Candidate]> = candidates.chunks(self.batch()).collect();
        let relations = parallel::map(&batches, of_batch).concat();
        let cost = NORM_COST * candidates.len() as u64 + RELATION_COST * relations.len() as u64;
        (relations, cost)
    }
}
