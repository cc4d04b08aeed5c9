//! Writing each prime that Poitou's bound needs in terms of the base.
//!
//! The primes are taken by increasing norm. A *witness* for one is a number whose ideal is that
//! prime times primes of the base and primes of smaller norm; its conjugates serve the conjugate
//! primes. A cofactor need not be factored: what is left of it after some trial divisions only has
//! to be less than the norm.

use super::base::FactorBase;
use super::by_norm::ByNorm;
use super::search::{Ideal, Searcher};
use crate::arith::divider::Divider;
use crate::arith::parallel;
use crate::class_groups::certificate::Witness;
use crate::class_groups::poitou::Poitou;
use crate::fields::ring::{Number, Quotient, Ring, Splitting};

/// The approximate cost of saturating at one prime, as a number of witnesses.
const WITNESSES_A_SATURATION: f64 = 5.0;
/// The forecast is trusted from this norm on, within a factor of 2.
const FORECAST_NORM: u64 = 1 << 17;
/// The most primes that trial division takes; each further one finds less than it costs.
const MOST_TRIAL_PRIMES: usize = 384;
/// The number of trial divisions between two looks at the rest of the cofactor.
const TRIAL_RUN: usize = 16;
/// The number of witnesses that share their starting ideals, and go to one thread.
const CHUNK: usize = 512;
/// The ideals that a chunk starts from.
const STARTS: usize = 4;

/// The primes that give a bound on the index, and how many of them have their witnesses.
pub struct Cover {
    primes: Vec<Splitting>,
    pub bound: f64,
    pub assumes_grh: bool,
    done: usize,
    /// Kept only for a certificate.
    pub witnesses: Option<Vec<Witness>>,
}

impl Cover {
    /// Lists primes until lowering the bound would cost more than it saves, unless that takes more
    /// than `most` of them.
    pub fn plan(ring: &Ring, assumes_grh: bool, most: u64) -> Option<Self> {
        let mut poitou =
            Poitou::new(ring.degree as u64, ring.is_real(), &ring.discriminant, assumes_grh);
        let mut primes = Vec::new();
        for splitting in ByNorm::new(ring) {
            let is_spent = primes.len() as u64 >= most;
            if let Some(bound) = poitou.bound() {
                let saturations = bound / bound.max(3.0).ln();
                let cost = saturations * WITNESSES_A_SATURATION;
                let is_best = cost * poitou.slope() <= primes.len() as f64;
                if bound < 2.0 || is_best || (is_spent && cost <= most as f64) {
                    return Some(Self { primes, bound, assumes_grh, done: 0, witnesses: None });
                }
            }
            let is_hopeless = !assumes_grh
                && splitting.norm() > FORECAST_NORM
                && primes.len().is_multiple_of(CHUNK)
                && poitou.forecast(splitting.norm()) > 2.0 * most as f64;
            if is_spent || is_hopeless {
                break;
            }
            poitou.add(splitting);
            primes.push(splitting);
        }
        None
    }

    /// The largest norm among the primes.
    pub fn end(&self) -> u64 {
        self.primes.last().map_or(1, |splitting| splitting.norm())
    }

    /// Finds the witnesses, with at most `patience` ideals for each. It stops at a prime that has
    /// none, and returns it.
    pub fn complete(
        &mut self,
        searcher: &Searcher,
        base: &FactorBase,
        patience: u64,
    ) -> Option<Splitting> {
        let is_inert = |s: &Splitting| s.degree as usize == searcher.ring.degree;
        let needs_witness = |s: &Splitting| !is_inert(s) && !base.contains(s.prime);
        // The trial divisors, by their places in the list.
        let small: Vec<usize> = (0..self.primes.len())
            .filter(|&index| needs_witness(&self.primes[index]))
            .take(MOST_TRIAL_PRIMES)
            .collect();
        let mut dividers = base.dividers.clone();
        dividers.extend(small.iter().map(|&index| Divider::new(self.primes[index].prime)));
        let keeps = self.witnesses.is_some();
        let of_chunk = |first: usize| {
            let mut random = fastrand::Rng::with_seed(first as u64);
            let mut starts: Vec<Ideal> = Vec::new();
            let mut witnesses = Vec::new();
            for (index, splitting) in self.primes.iter().enumerate().skip(first).take(CHUNK) {
                if !needs_witness(splitting) {
                    continue;
                }
                if starts.len() < STARTS {
                    starts.push(searcher.balanced(searcher.whole_ring(), base, &mut random));
                }
                let known = base.dividers.len() + small.partition_point(|&other| other < index);
                let hunt = Hunt { searcher, base, dividers: &dividers[..known], patience };
                let start = &starts[random.usize(..starts.len())];
                let witness = hunt.witness(*splitting, start, &mut random).ok_or(index)?;
                if keeps {
                    witnesses.push(Witness { prime: splitting.prime, number: witness });
                }
            }
            Ok(witnesses)
        };
        let firsts: Vec<usize> = (self.done..self.primes.len()).step_by(CHUNK).collect();
        // The first chunk is where a prime can be stuck, so it goes alone.
        for firsts in [&firsts[..firsts.len().min(1)], &firsts[firsts.len().min(1)..]] {
            let found: Vec<Result<_, usize>> = parallel::map(firsts, |&i| of_chunk(i));
            for outcome in found {
                match outcome {
                    Err(index) => return Some(self.primes[index]),
                    Ok(witnesses) => {
                        if let Some(all) = &mut self.witnesses {
                            all.extend(witnesses);
                        }
                    }
                }
                self.done += CHUNK;
            }
        }
        None
    }
}

/// The search for one witness.
struct Hunt<'a> {
    searcher: &'a Searcher<'a>,
    base: &'a FactorBase,
    /// Those of rational primes above which all primes are known to lie in the subgroup.
    dividers: &'a [Divider],
    patience: u64,
}

impl Hunt<'_> {
    fn is_known(&self, mut cofactor: u64, norm: u64) -> bool {
        for run in self.dividers.chunks(TRIAL_RUN) {
            if cofactor < norm {
                return true;
            }
            cofactor = run.iter().fold(cofactor, |rest, divider| divider.strip(rest));
        }
        cofactor < norm
    }

    fn witness(
        &self,
        splitting: Splitting,
        start: &Ideal,
        random: &mut fastrand::Rng,
    ) -> Option<Number> {
        let searcher = self.searcher;
        let is_known = |cofactor: u64| self.is_known(cofactor, splitting.norm());
        let prime = Quotient::new(searcher.ring, splitting.prime).prime(splitting);
        let mut trunk = searcher.times(start, splitting, &prime.tests);
        if let Some(number) = searcher.find(&trunk, 0, is_known) {
            return Some(number);
        }
        for attempt in 1..=self.patience {
            if attempt.is_multiple_of(searcher.branches(self.base) as u64) {
                let other = searcher.another_start(self.base, random);
                trunk = searcher.times(&other, splitting, &prime.tests);
            }
            let branch = searcher.times_any(&trunk, self.base, random);
            if let Some(number) = searcher.find(branch.as_ref().unwrap_or(&trunk), 0, is_known) {
                return Some(number);
            }
        }
        None
    }
}
