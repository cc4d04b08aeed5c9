//! A bound from principal primes (after Miller, 2014 and 2015), in the field of one character χ of order d.
//!
//! Look at the part of the class group at χ, away from 2d, and call a prime *known* if its class there
//! lies in the group of a small base (`start`), which is often empty. A prime that does not split
//! completely is known, since an automorphism fixes it. If the norm of a number is p times known
//! primes, the primes above p are known too (`peeling`). A count of ideals or Poitou's inequality bounds the
//! index of the known primes (`tally`), and the search goes on until Schoof's test up to that bound is the
//! cheaper step.

use super::factoring::{Factoring, NORM_COST};
use super::forecast::{FREE_END, Forecast, WIDTH_UNDER_GRH};
use super::peeling::{Peeling, Relation};
use super::periods::Basis;
use super::sparse::{Candidate, Sampler};
use super::tally::{ProvedBound, Tally};
use super::weights::{Choice, Weights, promise};
use super::{start, test_cost};
use crate::Result;
use crate::arith::lanes::{self, Backend, Kernel};
use crate::arith::parallel;
use crate::characters::PrimitiveCharacter;
use crate::class_groups::certificate::{PrincipalPrimes, Step};
use crate::class_groups::verify::{Base, Norms};
use foldhash::HashSet;

/// The least and the largest number of split primes that are looked for in every norm.
const LEAST_LISTED: u64 = 512;
const MOST_LISTED: u64 = 1 << 15;
/// One more prime is kept up to this multiple of the norm that the forecast needs, and up to at least
/// `LEAST_LARGE_PRIME`: a large one can still be the step to a small one.
const LARGE_PRIME_FACTOR: u64 = 8;
const LEAST_LARGE_PRIME: u64 = 1 << 24;
/// The norms that are examined reach at least this multiple of the one that the forecast needs.
const LEAST_COFACTOR: f32 = 1e3;
/// The number of walks in a round, which can go to different threads, and the most stems in each walk.
/// The first are short, since an easy field needs no more.
const WALKS: u64 = 4;
const MOST_STEMS: u64 = 256;
/// The number of trees that are computed together, once the search is under way.
const TREES: usize = 4;
/// The norms that have been met are forgotten when they are this many, which take about 300 MiB.
const MOST_REMEMBERED: usize = 1 << 24;
/// A relation takes some 130 bytes with its step and their check, so this many take 2 GiB.
const MOST_RELATIONS: usize = 16_000_000;
/// The most seeds of a base. Its determinants cost the fourth power of their number.
const MOST_SEEDS: usize = 64;
/// A larger multiple of the order of a base's group comes from too few relations. Its primes must be
/// within the limit of the blocks.
const LARGEST_MULTIPLE: u64 = crate::class_groups::PRIME_LIMIT;
/// The bound is computed again after this many times its own work, or after this share of all work so far.
const WORK_BETWEEN_BOUNDS: u64 = 8;
const SHARES_BETWEEN_BOUNDS: u64 = 32;

/// The part at χ has a subgroup whose order divides `multiple`, and whose index is at most `bound`.
pub struct OrderBound {
    pub multiple: u64,
    pub bound: f64,
    pub certificate: PrincipalPrimes,
}

/// What a search is for.
#[derive(Clone, Copy)]
pub struct Aim {
    /// It stops at a bound this low.
    pub target: f64,
    /// It also stops at a bound up to this, if Schoof's test is then cheap enough.
    pub largest: f64,
    /// The work of the search and of that test together.
    pub effort: u64,
    pub assumes_grh: bool,
}

/// One walk.
struct Walk<'a> {
    sampler: &'a Sampler<'a>,
    choice: Choice,
    stems: u64,
    seed: u64,
}

impl Kernel for Walk<'_> {
    type Output = Vec<Candidate>;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, _: B) -> Vec<Candidate> {
        self.sampler.walk(self.choice.weight, self.choice.limit, self.stems, self.seed)
    }
}

struct PrincipalPrimeSearch<'a> {
    character: &'a PrimitiveCharacter,
    aim: Aim,
    forecast: &'a Forecast,
    sampler: &'a Sampler<'a>,
    factoring: Factoring<'a>,
    weights: Weights,
    /// The last word of each norm that has been met. Two sums with the same norm are mostly conjugate.
    met: HashSet<u64>,
    /// The sums whose norms wait to be factored.
    pending: Vec<Candidate>,
    relations: Vec<Relation>,
    /// The products of their split primes, for as long as a base may be needed.
    products: HashSet<u64>,
    peeling: Peeling,
    /// The number of relations at the last look for a base, and of the bases that have failed.
    looked_at: usize,
    failures: u32,
    multiple: u64,
    tally: Tally,
    certificate: PrincipalPrimes,
    spent: u64,
}

impl PrincipalPrimeSearch<'_> {
    fn spend(&mut self, work: u64) {
        crate::budget::spend(work);
        self.spent += work;
    }

    fn is_stalled(&self) -> bool {
        start::is_stalled(&self.peeling, &self.factoring.listed)
    }

    fn peel(&mut self) {
        for peeled in self.peeling.peel(&self.relations) {
            let Some(prime) = peeled.prime.map(u64::from) else { continue };
            self.tally.add(self.forecast.primes.splitting(prime));
            let number = self.relations[peeled.relation as usize].number;
            self.certificate.steps.push(Step { prime, number });
        }
    }

    /// Starts the peeling again from a base, if the relations give one that costs no more than they did.
    fn try_base(&mut self) -> Result<()> {
        self.looked_at = self.relations.len();
        self.spend(500 * self.relations.len() as u64);
        let degree = self.character.order();
        let determinants_cost = |seeds: u64| 2 * seeds.pow(3) * degree * (seeds + degree);
        let most_seeds = (1..=MOST_SEEDS)
            .take_while(|&seeds| determinants_cost(seeds as u64) <= self.spent)
            .count();
        let proposal =
            start::propose(&self.relations, &self.factoring.listed, most_seeds, self.failures);
        let Some(start::Proposal { seeds, numbers }) = proposal else { return Ok(()) };
        let cost = numbers.len() as u64 * 50 * (degree + 30).pow(2);
        if cost > self.spent {
            return Ok(());
        }
        self.spend(cost);
        let norms = Norms::new(self.character, &self.certificate.basis)?;
        let base = Base::new(&norms, &numbers, &seeds, None);
        let Some(base) = base.ok().filter(|base| base.multiple < LARGEST_MULTIPLE) else {
            self.failures += 1;
            return Ok(());
        };
        self.multiple = base.multiple.to_u64_wrapping();
        self.certificate.base = numbers;
        self.certificate.seeds = seeds;
        self.certificate.steps.clear();
        self.tally = self.forecast.tally.clone();
        self.peeling = Peeling::default();
        for prime in base.primes {
            self.peeling.assume(prime as u32);
            self.tally.add(self.forecast.primes.splitting(prime));
        }
        self.peel();
        Ok(())
    }

    /// Factors the norms that wait, and peels.
    fn harvest(&mut self) -> Result<()> {
        let (mut relations, cost) = self.factoring.relations(&self.pending);
        self.pending.clear();
        self.spend(cost);
        if self.is_stalled() {
            let product =
                |relation: &Relation| relation.primes().map(u64::from).fold(1, u64::wrapping_mul);
            relations.retain(|relation| self.products.insert(product(relation)));
        } else {
            relations.retain(|relation| relation.primes().any(|prime| !self.peeling.knows(prime)));
        }
        self.relations.extend(relations);
        self.peel();
        if self.is_stalled() && self.relations.len() > self.looked_at + self.looked_at / 6 {
            self.try_base()?;
        }
        Ok(())
    }

    /// Takes some walks, and keeps the norms that are new.
    fn round(&mut self, round: u64) {
        let choice = self.weights.choose(round);
        let stems = (4 + 2 * round).min(MOST_STEMS);
        let walk = |part: usize| {
            let seed = round * WALKS + part as u64;
            lanes::run(0, Walk { sampler: self.sampler, choice, stems, seed })
        };
        let mut candidates = parallel::indices(WALKS as usize, walk).concat();
        let degree = self.character.order();
        let scans_cost = WALKS * stems * (degree * degree / 12 + 4 * degree + 80);
        let walks_cost = scans_cost + candidates.len() as u64 * (3 * degree + 60);
        self.spend(walks_cost);
        if self.met.len() > MOST_REMEMBERED {
            self.met.clear();
        }
        candidates.retain(|candidate| candidate.norm > 1 && self.met.insert(candidate.norm as u64));
        let least_norm = u128::from(self.forecast.end);
        let gain = candidates.iter().map(|candidate| promise(candidate.norm.max(least_norm))).sum();
        self.weights.record(choice.weight, gain, walks_cost, NORM_COST * candidates.len() as u64);
        self.pending.extend(candidates);
    }

    /// The bound under GRH, if it is as low as the aim.
    fn bound_under_grh(&self) -> Option<f64> {
        self.tally.bound_under_grh().filter(|&bound| bound <= self.aim.target)
    }

    /// The bound with no hypothesis, if it is as low as the aim, or Schoof's test up to it costs at most this.
    fn proved_bound(&mut self, affordable: u64) -> Option<ProvedBound> {
        self.spent += self.tally.cost();
        let found = self.tally.proved();
        found.filter(|found| {
            let is_affordable = test_cost(self.character, found.bound) <= affordable as f64;
            found.bound <= self.aim.target || (found.bound <= self.aim.largest && is_affordable)
        })
    }

    /// Returns a bound with no hypothesis, if it reaches one.
    fn run(&mut self) -> Result<Option<ProvedBound>> {
        let mut next_bound = 0;
        for round in 0.. {
            self.round(round);
            let is_spent = self.spent > self.aim.effort || self.relations.len() > MOST_RELATIONS;
            // The first harvests are small, since an easy field needs no more.
            let enough = (TREES * self.factoring.batch()).min(self.met.len() / 4 + 1);
            if self.pending.len() < enough && !is_spent {
                continue;
            }
            self.harvest()?;
            if is_spent || (self.aim.assumes_grh && self.bound_under_grh().is_some()) {
                break;
            }
            if self.spent >= next_bound && !self.aim.assumes_grh {
                let left = self.aim.effort.saturating_sub(self.spent);
                if let Some(found) = self.proved_bound(self.spent.min(left)) {
                    return Ok(Some(found));
                }
                let pause = WORK_BETWEEN_BOUNDS * self.tally.cost();
                next_bound = self.spent + pause.max(self.spent / SHARES_BETWEEN_BOUNDS);
            }
        }
        Ok(self.proved_bound(0))
    }
}

/// The number of split primes that are looked for in every norm. Larger norms need more.
fn listed_count(forecast: &Forecast, aim: Aim) -> usize {
    let doublings = ((forecast.log_norm - 36.0) / 8.0).clamp(0.0, 4.0) as u32;
    let for_bound = if aim.assumes_grh { 0 } else { forecast.count / 8 };
    for_bound.clamp(LEAST_LISTED << doublings, MOST_LISTED) as usize
}

/// Searches within an effort. The bound assumes GRH if the aim does, or if the search ends before
/// there is another.
pub fn search(
    character: &PrimitiveCharacter,
    forecast: &Forecast,
    aim: Aim,
) -> Result<Option<OrderBound>> {
    let basis = Basis::new(character)?;
    let sampler = Sampler::new(&basis);
    let largest_prime =
        (forecast.end * LARGE_PRIME_FACTOR).clamp(LEAST_LARGE_PRIME, u32::MAX.into());
    let mut search = PrincipalPrimeSearch {
        character,
        aim,
        forecast,
        sampler: &sampler,
        factoring: Factoring::new(
            forecast,
            &sampler,
            listed_count(forecast, aim),
            largest_prime as u32,
        ),
        weights: Weights::new(forecast.end as f32 * LEAST_COFACTOR),
        met: HashSet::default(),
        pending: Vec::new(),
        relations: Vec::new(),
        products: HashSet::default(),
        peeling: Peeling::default(),
        looked_at: 0,
        failures: 0,
        multiple: 1,
        tally: forecast.tally.clone(),
        certificate: PrincipalPrimes {
            basis: basis.terms.clone(),
            base: Vec::new(),
            seeds: Vec::new(),
            steps: Vec::new(),
            free_end: FREE_END,
            width_under_grh: None,
            count: None,
        },
        spent: 0,
    };
    let bound = if let Some(proved) = search.run()? {
        search.certificate.count = proved.count;
        proved.bound
    } else {
        let Some(bound) = search.bound_under_grh() else { return Ok(None) };
        search.certificate.width_under_grh = Some(WIDTH_UNDER_GRH);
        bound
    };
    Ok(Some(OrderBound { multiple: search.multiple, bound, certificate: search.certificate }))
}
