//! A bound from Poitou's inequality and principal primes (Miller, 2014 and 2015), in the field of one
//! character χ of order d.
//!
//! Look at the part of the class group at χ, away from 2d, and call a prime *known* if its class there
//! lies in the group of a small base (`start`), which is often empty. A prime that does not split
//! completely is known, since an automorphism fixes it. If the norm of a number is p times known
//! primes, the primes above p are known too. Poitou's inequality bounds the index of the known primes.

use super::forecast::{FREE_END, Forecast, Primes, WIDTH_UNDER_GRH};
use super::known::{Finding, Known, TRIAL_PRIMES};
use super::periods::Basis;
use super::sparse::Sampler;
use super::start::{Relation, Relations};
use super::weights::{Choice, Weights};
use crate::Result;
use crate::arith::lanes::{self, Backend, Kernel};
use crate::arith::parallel;
use crate::characters::PrimitiveCharacter;
use crate::class_groups::certificate::{PrincipalPrimes, Step, Sum};
use crate::class_groups::poitou::Poitou;
use crate::class_groups::verify::{Base, Norms};

/// New primes are kept up to this multiple of the norm that the forecast needs, and up to at least
/// `LEAST_CAP`: a large one can still be the step to a small one.
const CAP_FACTOR: f64 = 5.0;
const LEAST_CAP: u64 = 1 << 26;
const CAP_UNDER_GRH: u64 = 1 << 36;
/// Under GRH, the primes past this add next to nothing to the sum.
const SMALL_NORM_UNDER_GRH: f64 = 1e6;
/// A norm must be its own least residue modulo a prime of 62 bits.
const LARGEST_NORM: f32 = 2e18;
/// The norms that are examined reach at least this multiple of the one that the forecast needs.
const LEAST_COFACTOR: f32 = 1e3;
/// The number of walks in a round, which can go to different threads, and the most stems in each walk.
/// The first are short, since an easy field needs no more.
const WALKS: u64 = 4;
const MOST_STEMS: u64 = 256;
/// The number of rounds in a row that gain nothing, after which the search gives up.
const MOST_IDLE_ROUNDS: u64 = 500;
/// The rounds of search before a factor base is tried. Sums of every length have been drawn by then.
const FIRST_BASE_ROUND: u64 = 20;
/// A larger multiple of the order of a base's group comes from too few relations. Its primes must be
/// within the limit of the blocks.
const LARGEST_MULTIPLE: u64 = crate::class_groups::PRIME_LIMIT;
/// A step takes some 55 bytes with its check, so this many take 3 GiB.
const MOST_STEPS: usize = 58_000_000;
/// The verifier adds its millions of intervals in another order, so its bound may be a little larger.
const MARGIN: f64 = 1.01;
/// The number of times that the pace of the search is judged within the effort.
const REVIEWS: u64 = 8;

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
    pub effort: u64,
    pub assumes_grh: bool,
}

/// One walk, and what its norms say.
struct Walk<'a> {
    sampler: &'a Sampler<'a>,
    known: &'a Known<'a>,
    relations: Option<&'a Relations>,
    choice: Choice,
    stems: u64,
    seed: u64,
}

struct Harvest {
    examined: usize,
    findings: Vec<(Finding, Sum)>,
    smooth: Vec<Relation>,
}

impl Kernel for Walk<'_> {
    type Output = Harvest;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, _: B) -> Harvest {
        let candidates =
            self.sampler.walk(self.choice.weight, self.choice.limit, self.stems, self.seed);
        let mut smooth = Vec::new();
        let mut findings = self.known.examine(&candidates, self.relations, &mut smooth);
        findings.retain(|(_, number)| self.sampler.is_exact(number));
        smooth.retain(|relation| self.sampler.is_exact(&relation.number));
        Harvest { examined: candidates.len(), findings, smooth }
    }
}

struct PrincipalPrimeSearch<'a> {
    character: &'a PrimitiveCharacter,
    aim: Aim,
    primes: &'a Primes,
    sampler: &'a Sampler<'a>,
    weights: Weights,
    known: Known<'a>,
    /// They are collected for as long as a base may be needed.
    relations: Option<Relations>,
    multiple: u64,
    without_grh: Poitou,
    under_grh: Poitou,
    is_bounded_under_grh: bool,
    certificate: PrincipalPrimes,
    /// A prime below this gains as much as any, so that one lucky prime does not steer the search.
    small_norm: f64,
    /// The multiplications so far.
    spent: u64,
}

impl PrincipalPrimeSearch<'_> {
    fn reaches(&self, sum: &Poitou) -> bool {
        sum.bound().is_some_and(|bound| bound * MARGIN <= self.aim.target)
    }

    /// Counts a new prime, and returns the steps that waited for it.
    fn count(&mut self, prime: u64) -> Vec<Step> {
        let splitting = self.primes.splitting(prime);
        self.without_grh.add(splitting);
        if !self.is_bounded_under_grh {
            self.under_grh.add(splitting);
            self.is_bounded_under_grh = self.reaches(&self.under_grh);
        }
        self.known.insert(prime)
    }

    /// Takes the steps whose primes are new, and all that follow from them. Returns about what they
    /// add to Poitou's sum.
    fn take(&mut self, mut steps: Vec<Step>) -> f64 {
        let mut gain = 0.0;
        while let Some(step) = steps.pop() {
            if !self.known.contains(step.prime) {
                steps.extend(self.count(step.prime));
                self.certificate.steps.push(step);
                gain += 1.0 / (step.prime as f64).max(self.small_norm);
            }
        }
        gain
    }

    /// Makes the primes of a base known, if the relations give one.
    fn try_base(&mut self) -> Result<()> {
        let Some(numbers) = self.relations.as_mut().and_then(Relations::propose) else {
            return Ok(());
        };
        let degree = self.character.order();
        crate::budget::spend(numbers.len() as u64 * (degree + 20).pow(3));
        self.spent += numbers.len() as u64 * (degree + 20).pow(3);
        let norms = Norms::new(self.character, &self.certificate.basis)?;
        let Ok(base) = Base::new(&norms, &numbers) else { return Ok(()) };
        let Some(multiple) = base.multiple.to_u64().filter(|&m| m < LARGEST_MULTIPLE) else {
            return Ok(());
        };
        self.multiple = multiple;
        self.certificate.base = numbers;
        self.relations = None;
        let mut steps = Vec::new();
        for prime in base.primes {
            if !self.known.contains(prime) {
                steps.extend(self.count(prime));
            }
        }
        self.take(steps);
        self.weights.forget();
        Ok(())
    }

    /// Returns whether it gained anything.
    fn round(&mut self, round: u64) -> Result<bool> {
        let choice = self.weights.choose(round);
        let stems = (4 + 2 * round).min(MOST_STEMS);
        let walk = |part: usize| {
            let relations = self.relations.as_ref();
            let seed = round * WALKS + part as u64;
            lanes::run(
                0,
                Walk { sampler: self.sampler, known: &self.known, relations, choice, stems, seed },
            )
        };
        let harvests: Vec<Harvest> = parallel::indices(WALKS as usize, walk);
        // The costs are in the time of one multiplication of words, as measured with AVX2.
        let degree = self.character.order();
        let walks_cost = WALKS * stems * (degree * degree / 12 + 3 * degree + 80);
        let mut norms_cost = 0;
        let mut gain = 0.0;
        let mut steps = Vec::new();
        for harvest in harvests {
            norms_cost += harvest.examined as u64 * (TRIAL_PRIMES as u64 / 3 + 2 * degree + 40);
            norms_cost += harvest.findings.len() as u64 * (10 * degree + 800);
            for (finding, number) in harvest.findings {
                match finding {
                    Finding::New(prime) => steps.push(Step { prime, number }),
                    Finding::Pair { small, large } => self.known.add_pair(small, large, number),
                }
            }
            for relation in harvest.smooth {
                if self.relations.as_mut().is_some_and(|relations| relations.add(relation)) {
                    gain += 1.0 / self.small_norm;
                }
            }
        }
        gain += self.take(steps);
        crate::budget::spend(walks_cost + norms_cost);
        self.spent += walks_cost + norms_cost;
        self.weights.record(choice.weight, gain, walks_cost, norms_cost);
        if !self.known.is_stuck() {
            self.relations = None;
        } else if round >= FIRST_BASE_ROUND {
            self.try_base()?;
        }
        Ok(gain > 0.0)
    }

    fn is_done(&self) -> bool {
        self.reaches(if self.aim.assumes_grh { &self.under_grh } else { &self.without_grh })
    }

    fn run(&mut self) -> Result<()> {
        let review_cost = self.aim.effort / REVIEWS;
        let mut next_review = review_cost;
        let mut last_deficit = f64::INFINITY;
        let mut last_fruitful = 0;
        for round in 0.. {
            let is_spent =
                self.spent > self.aim.effort || self.certificate.steps.len() > MOST_STEPS;
            if self.is_done() || is_spent || round > last_fruitful + MOST_IDLE_ROUNDS {
                break;
            }
            if self.spent > next_review {
                // The pace only falls, so what it would not bring in time is given up.
                let reviews_left = (self.aim.effort - self.spent) as f64 / review_cost as f64;
                let deficit = self.without_grh.deficit();
                if self.is_bounded_under_grh {
                    if (last_deficit - deficit) * reviews_left < deficit {
                        break;
                    }
                    last_deficit = deficit;
                } else if round > FIRST_BASE_ROUND
                    && self.relations.as_ref().is_some_and(Relations::is_barren)
                {
                    break;
                }
                next_review = self.spent + review_cost;
            }
            if self.round(round)? {
                last_fruitful = round;
            }
        }
        Ok(())
    }
}

/// Searches within an effort. The bound assumes GRH if the aim does, or if the search ends before
/// there is another.
pub fn search(
    character: &PrimitiveCharacter,
    forecast: &Forecast,
    aim: Aim,
) -> Result<Option<OrderBound>> {
    let [without_grh, under_grh] = forecast.sums.clone();
    let end = forecast.end;
    let basis = Basis::new(character)?;
    let cap = ((end * CAP_FACTOR) as u64).max(LEAST_CAP);
    let cap = if aim.assumes_grh { cap.min(CAP_UNDER_GRH) } else { cap };
    let least_limit = (end as f32 * LEAST_COFACTOR).min(LARGEST_NORM);
    let mut search = PrincipalPrimeSearch {
        character,
        aim,
        primes: &forecast.primes,
        sampler: &Sampler::new(&basis),
        weights: Weights::new(least_limit..=LARGEST_NORM),
        known: Known::new(&forecast.primes, &forecast.free, cap),
        relations: Some(Relations::default()),
        multiple: 1,
        without_grh,
        under_grh,
        is_bounded_under_grh: false,
        certificate: PrincipalPrimes {
            basis: basis.terms.clone(),
            base: Vec::new(),
            steps: Vec::new(),
            free_end: FREE_END,
            width_under_grh: None,
        },
        small_norm: if aim.assumes_grh { SMALL_NORM_UNDER_GRH } else { end / CAP_FACTOR },
        spent: 0,
    };
    search.run()?;
    let assumes_grh = !search.reaches(&search.without_grh);
    let sum = if assumes_grh { &search.under_grh } else { &search.without_grh };
    let Some(bound) = sum.bound().filter(|_| search.reaches(sum)) else { return Ok(None) };
    let bound = bound * MARGIN;
    search.certificate.width_under_grh = assumes_grh.then_some(WIDTH_UNDER_GRH);
    Ok(Some(OrderBound { multiple: search.multiple, bound, certificate: search.certificate }))
}
