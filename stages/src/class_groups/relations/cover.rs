//! Writing each prime that the bound on the index needs in terms of the base.
//!
//! The primes are taken by increasing norm. A *witness* for one is a number whose ideal is that
//! prime times primes of the base and primes of smaller norm; its conjugates serve the conjugate
//! primes. A cofactor need not be factored: what is left of it after some trial divisions only has
//! to be less than the norm.

use super::base::FactorBase;
use super::by_norm::ByNorm;
use super::hunt::Hunt;
use super::search::{Ideal, Searcher};
use crate::Result;
use crate::arith::divider::Divider;
use crate::arith::interval::Interval;
use crate::arith::parallel;
use crate::class_groups::certificate::{Count, Witness};
use crate::class_groups::hecke::{Hecke, zeta};
use crate::class_groups::poitou::Poitou;
use crate::fields::ring::{Quotient, Ring, Splitting};

/// The approximate cost of saturating at one prime, as a number of witnesses.
const WITNESSES_A_SATURATION: f64 = 5.0;
/// Poitou's inequality is quicker than setting up the count if it needs no more primes than this.
const FEW_PRIMES: usize = 1_000;
/// The bound of the count falls about as the inverse of the largest norm.
const COUNT_SLOPE: f64 = 1.0;
/// The most primes that trial division takes; each further one finds less than it costs.
const MOST_TRIAL_PRIMES: usize = 384;
/// The number of witnesses that share their starting ideals, and go to one thread.
const CHUNK: usize = 512;
/// The ideals that a chunk starts from.
const STARTS: usize = 4;

/// The primes that give a bound on the index, and how many of them have their witnesses.
pub struct Cover {
    primes: Vec<Splitting>,
    pub bound: f64,
    /// There is none if the bound is Poitou's.
    pub count: Option<Count>,
    pub assumes_grh: bool,
    done: usize,
    /// Kept only for a certificate.
    pub witnesses: Option<Vec<Witness>>,
}

impl Cover {
    /// Lists primes until lowering the bound would cost more than it saves, unless that takes more
    /// than `most` of them. `residue` gives that of ζ_K, and without it GRH is assumed.
    pub fn plan(
        ring: &Ring,
        residue: Option<&dyn Fn() -> Result<Interval>>,
        most: u64,
    ) -> Result<Option<Self>> {
        let assumes_grh = residue.is_none();
        let mut poitou =
            Poitou::new(ring.degree as u64, ring.is_real(), &ring.discriminant, assumes_grh);
        let mut hecke: Option<Hecke> = None;
        let mut next_count = FEW_PRIMES;
        let mut primes = Vec::new();
        let cover = |primes: Vec<Splitting>, bound: f64, count: Option<Count>| {
            Ok(Some(Self { primes, bound, count, assumes_grh, done: 0, witnesses: None }))
        };
        for splitting in ByNorm::new(ring) {
            let listed = primes.len();
            let is_spent = listed as u64 >= most;
            // The slope says by what factor the bound falls, as a logarithm, when the norms go e times as far.
            let is_enough = |bound: f64, slope: f64| {
                let cost = bound / bound.max(3.0).ln() * WITNESSES_A_SATURATION;
                bound < 2.0 || cost * slope <= listed as f64 || (is_spent && cost <= most as f64)
            };
            if let Some(bound) = poitou.bound().filter(|&bound| is_enough(bound, poitou.slope())) {
                return cover(primes, bound, None);
            }
            if let Some(residue) =
                residue.filter(|_| listed == next_count || (is_spent && listed > FEW_PRIMES))
            {
                let hecke = match &mut hecke {
                    Some(hecke) => hecke,
                    none => none.insert(zeta::of_ring(ring, residue()?.high)?),
                };
                let mut counted = hecke.clone();
                for &splitting in &primes {
                    counted.add(splitting);
                }
                if let Some(found) =
                    counted.bound().filter(|found| is_enough(found.bound, COUNT_SLOPE))
                {
                    return cover(primes, found.bound, Some(found.count));
                }
                next_count += next_count / 2;
            }
            if is_spent {
                break;
            }
            poitou.add(splitting);
            primes.push(splitting);
        }
        Ok(None)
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
                let dividers = &dividers[..known];
                let rest_end = splitting.norm().into();
                let hunt = Hunt { searcher, base, dividers, rest_end, patience };
                let start = &starts[random.usize(..starts.len())];
                let prime = Quotient::new(searcher.ring, splitting.prime).prime(*splitting);
                let witness = hunt.witness(&prime, start, &mut random).ok_or(index)?;
                if keeps {
                    witnesses.push(Witness { prime: splitting.prime, number: witness });
                }
            }
            Ok(witnesses)
        };
        let firsts: Vec<usize> = (self.done..self.primes.len()).step_by(CHUNK).collect();
        // The first chunk is where a prime can be stuck, so it goes alone.
        for firsts in [&firsts[..firsts.len().min(1)], &firsts[firsts.len().min(1)..]] {
            let found: Vec<std::result::Result<_, usize>> = parallel::map(firsts, |&i| of_chunk(i));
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
