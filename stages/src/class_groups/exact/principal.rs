//! A bound from Poitou's inequality and principal primes (Miller, 2014 and 2015), in the field of one
//! character χ of order d.
//!
//! Call a prime *known* if its class has no part at χ, away from 2d. A prime that does not split
//! completely is known, since an automorphism fixes it. If the norm of a number is p times known
//! primes, the primes above p are known too. The part at χ then has an order of at most the index of
//! the known primes, which Poitou's inequality bounds.

use super::periods::Basis;
use super::sparse::Sampler;
use crate::Result;
use crate::arith::divider::Divider;
use crate::arith::primes::{is_prime, one_modulo, primes_in};
use crate::characters::PrimitiveCharacter;
use crate::class_groups::certificate::{PrincipalPrimes, Sum};
use crate::class_groups::poitou::Poitou;
use crate::fields::AbelianField;
use crate::fields::ring::Splitting;
use rayon::prelude::*;
use std::collections::{HashMap, HashSet};

/// The terms of a sum are numbered by signed bytes.
const MOST_DEGREE: u64 = 126;
const MOST_CONDUCTOR: u64 = 20_000;
/// The search stops at a bound this low, up to which Schoof's test takes a moment.
const TARGET: f64 = 200_000.0;
/// The primes that do not split count up to this norm; the others would add less than 10⁻³.
const FREE_END: u64 = 1 << 24;
/// The forecast counts the split primes up to here, and extrapolates beyond.
const FORECAST_END: u64 = 1 << 18;
/// Past this, the norms of sums of four terms, as a logarithm, no search finds small primes.
const MOST_LOG_NORM: f64 = 52.0;
/// New primes are kept up to so many times the norm that the forecast needs, and up to at least
/// `LEAST_CAP`: a large one can still be the step to a small one.
const CAP_FACTOR: f64 = 8.0;
const LEAST_CAP: u64 = 1 << 22;
const CAP_UNDER_GRH: u64 = 1 << 40;
/// A norm is divided by so many split primes, and what is left must be one prime.
const TRIAL_PRIMES: usize = 512;
/// The norms that wait for a prime take some 200 bytes each.
const MOST_PAIRS: usize = 1 << 20;
/// A round has so many parts, which can go to different threads, of so many stems each.
const PARTS: u64 = 4;
const STEMS: u64 = 256;
/// Each so many rounds, one tries a weight that has not been the best.
const EXPLORE_EVERY: u64 = 8;
/// In multiplications, a prime costs at least this; most of them are found several times.
const PRIME_COST: f64 = 40_000.0;
/// The search gives up after so many rounds in a row with no new prime.
const MOST_IDLE_ROUNDS: u64 = 400;

/// How the primes of the field of a character split.
struct Primes {
    order: u64,
    /// The values of χᵗ for each t that divides d, by increasing t.
    powers: Vec<(u64, Vec<u32>)>,
}

impl Primes {
    fn new(character: &PrimitiveCharacter) -> Self {
        let order = character.order();
        let values = |t: u64| (order / t, character.pow(t).exponents());
        Self {
            order,
            powers: crate::arith::primes::divisors(order).into_iter().map(values).collect(),
        }
    }

    /// The first power that does not vanish at p is the character of its inertia field.
    fn splitting(&self, prime: u64) -> Splitting {
        let at = |(order, values): &(u64, Vec<u32>)| {
            let exponent = values[(prime % values.len() as u64) as usize];
            (exponent != crate::characters::ZERO).then_some((*order, u64::from(exponent)))
        };
        let (order, exponent) = self.powers.iter().find_map(at).expect("1 does not vanish");
        let count = crate::arith::gcd(order, exponent);
        Splitting { prime, degree: (order / count) as u32, count: count as u32 }
    }

    fn splits(&self, prime: u64) -> bool {
        u64::from(self.splitting(prime).count) == self.order
    }
}

/// What a search would face.
pub struct Forecast {
    /// Poitou's sums with the primes that do not split, without GRH and under it.
    sums: [Poitou; 2],
    free: Vec<Splitting>,
    primes: Primes,
    /// The norm up to which all split primes would give a bound, and how many those are.
    end: f64,
    count: f64,
}

impl Forecast {
    /// There is none if the norms are too large for any search.
    pub fn new(character: &PrimitiveCharacter) -> Option<Self> {
        let degree = character.order() as f64;
        if character.order() > MOST_DEGREE || character.conductor() > MOST_CONDUCTOR {
            return None;
        }
        let field = AbelianField::generated_by(std::slice::from_ref(character)).ok()?;
        let discriminant = field.absolute_discriminant();
        // A conjugate of a sum of four terms is about normal, with the variance 4·rd/d.
        let log_discriminant = f64::from(discriminant.significant_bits()) * std::f64::consts::LN_2;
        if 0.5 * log_discriminant + degree * (0.5 * (4.0 / degree).ln() - 0.635) > MOST_LOG_NORM {
            return None;
        }
        let primes = Primes::new(character);
        let mut sums =
            [false, true].map(|grh| Poitou::new(character.order(), true, &discriminant, grh));
        let listed = primes_in(2..FORECAST_END);
        let (split, mut free): (Vec<Splitting>, Vec<Splitting>) =
            listed.iter().map(|p| primes.splitting(p.get())).partition(|s| primes.splits(s.prime));
        free.retain(|splitting| splitting.norm() <= FREE_END);
        for sum in &mut sums {
            free.iter().for_each(|&splitting| sum.add(splitting));
        }
        let mut whole = sums[0].clone();
        let mut end = 2;
        for splitting in split {
            if whole.bound().is_some_and(|bound| bound <= TARGET) {
                break;
            }
            whole.add(splitting);
            end = splitting.prime;
        }
        let count = whole.forecast(end);
        Some(Self { sums, free, primes, end: whole.needed_norm(end), count })
    }

    /// The least effort that a proof without GRH would take.
    pub fn least_effort(&self) -> f64 {
        self.count * PRIME_COST
    }
}

/// What a norm is divided by, and the primes that are known.
struct Sieve<'a> {
    primes: &'a Primes,
    free: Vec<Divider>,
    trial: Vec<(u64, Divider)>,
    cap: u64,
    known: HashSet<u64>,
}

/// What a norm says.
#[derive(Clone, Copy)]
enum Finding {
    Nothing,
    /// This is its one prime that is not known.
    New(u64),
    /// It has two, of which the small one is known as soon as the large one is.
    Pair {
        small: u64,
        large: u64,
    },
}

impl Sieve<'_> {
    fn examine(&self, norm: u64) -> Finding {
        if norm == 0 {
            return Finding::Nothing;
        }
        let mut rest = self.free.iter().fold(norm, |rest, divider| divider.strip(rest));
        let mut unknown = None;
        // Nearly every run has no divisor, and testing a whole run takes no branch.
        let divides = |(_, divider): &&(u64, Divider)| divider.divides(norm);
        let runs = self.trial.as_chunks::<8>().0.iter();
        let hit = runs.filter(|run| run.iter().fold(false, |any, entry| any | divides(&entry)));
        for &(q, divider) in hit.flatten().filter(divides) {
            let stripped = divider.strip(rest);
            if !self.known.contains(&q) && (rest / stripped > q || unknown.replace(q).is_some()) {
                return Finding::Nothing;
            }
            rest = stripped;
        }
        if rest == 1 || (rest <= self.cap && self.known.contains(&rest)) {
            return unknown.map_or(Finding::Nothing, Finding::New);
        }
        if rest > self.cap || !is_prime(rest) || !self.primes.splits(rest) {
            return Finding::Nothing;
        }
        unknown.map_or(Finding::New(rest), |small| Finding::Pair { small, large: rest })
    }
}

/// The norms with two unknown primes, under each of those, with the other.
#[derive(Default)]
struct Pairs(HashMap<u64, Vec<(u64, Sum)>>);

impl Pairs {
    fn add(&mut self, small: u64, large: u64, sum: Sum) {
        if self.0.len() >= MOST_PAIRS {
            return;
        }
        let at_large = self.0.entry(large).or_default();
        if at_large.iter().all(|&(other, _)| other != small) {
            at_large.push((small, sum));
            self.0.entry(small).or_default().push((large, sum));
        }
    }
}

/// A bound on the order of the part at χ.
pub struct Found {
    pub bound: f64,
    pub certificate: PrincipalPrimes,
}

/// Chooses the number of terms: few give small norms, but are soon used up.
struct Weights {
    /// The recent gain of a round, for each weight from 2 on.
    gains: Vec<f64>,
}

impl Weights {
    fn choose(&self, round: u64) -> usize {
        let indices = 0..self.gains.len();
        let best = indices.max_by(|&a, &b| self.gains[a].total_cmp(&self.gains[b])).unwrap_or(0);
        let turn = (round / EXPLORE_EVERY) as usize;
        if !round.is_multiple_of(EXPLORE_EVERY) {
            best + 2
        } else if turn.is_multiple_of(2) && self.gains[best] > 0.0 {
            (best + turn % 4).saturating_sub(1).min(self.gains.len() - 1) + 2
        } else {
            turn / 2 % self.gains.len() + 2
        }
    }

    fn record(&mut self, weight: usize, gain: f64) {
        let recent = &mut self.gains[weight - 2];
        *recent = if recent.is_finite() { 0.8 * *recent + 0.2 * gain } else { gain };
    }
}

/// Searches within an effort. The bound assumes GRH if `assumes_grh` is set, or if the effort is spent
/// before there is another.
pub fn search(
    character: &PrimitiveCharacter,
    forecast: Forecast,
    effort: u64,
    assumes_grh: bool,
) -> Result<Option<Found>> {
    let Forecast { mut sums, free, primes, end, .. } = forecast;
    let basis = Basis::new(character)?;
    let sampler = Sampler::new(&basis);
    let split = one_modulo(1, 2..u64::MAX).filter(|&q| primes.splits(q));
    let mut sieve = Sieve {
        primes: &primes,
        free: free
            .iter()
            .filter(|s| s.norm() <= FORECAST_END)
            .map(|s| Divider::new(s.prime))
            .collect(),
        trial: split.take(TRIAL_PRIMES).map(|q| (q, Divider::new(q))).collect(),
        cap: if assumes_grh { CAP_UNDER_GRH } else { ((end * CAP_FACTOR) as u64).max(LEAST_CAP) },
        known: HashSet::new(),
    };
    // Above this, a norm has no trial prime that leaves a useful one; and it must fit a word.
    let limit =
        ((sieve.cap as f64 / CAP_FACTOR) as f32 * sieve.trial[TRIAL_PRIMES - 1].0 as f32).min(1e18);
    let mut weights = Weights { gains: vec![f64::INFINITY; Sum::MOST_TERMS - 1] };
    let mut numbers = Vec::new();
    let mut pairs = Pairs::default();
    let mut idle = 0;
    let is_low = |sum: &Poitou| sum.bound().is_some_and(|bound| bound <= TARGET);
    // A stem costs 2d² multiplications, about four at a time, and a norm that passes its trial divisions.
    let stems_cost = PARTS * STEMS * character.order().pow(2) / 2;
    let norm_cost = TRIAL_PRIMES as u64 + 8 * character.order();
    let mut spent = 0;
    for round in 0.. {
        if is_low(&sums[usize::from(assumes_grh)]) || idle > MOST_IDLE_ROUNDS || spent > effort {
            break;
        }
        let weight = weights.choose(round);
        let of_part = |part: u64| {
            crate::interrupt::check();
            let mut random = fastrand::Rng::with_seed(round * PARTS + part);
            let mut tried = Vec::new();
            for _ in 0..STEMS {
                sampler.try_stem(weight, limit, &mut random, |sum, norm| {
                    tried.push((sieve.examine(norm), sum));
                });
            }
            tried
        };
        let tried: Vec<Vec<(Finding, Sum)>> = (0..PARTS).into_par_iter().map(of_part).collect();
        let cost = stems_cost + norm_cost * tried.iter().map(Vec::len).sum::<usize>() as u64;
        spent += cost;
        let mut gain = 0.0;
        let mut hits = Vec::new();
        for (finding, sum) in tried.into_iter().flatten() {
            match finding {
                Finding::Nothing => {}
                Finding::New(prime) => hits.push((prime, sum)),
                Finding::Pair { small, large } => pairs.add(small, large, sum),
            }
        }
        while let Some((prime, sum)) = hits.pop() {
            if !sieve.known.contains(&prime) && sampler.is_exact(&sum) {
                sieve.known.insert(prime);
                numbers.push(sum);
                hits.extend(pairs.0.remove(&prime).unwrap_or_default());
                sums.iter_mut().for_each(|sum| sum.add(primes.splitting(prime)));
                // About its term of Poitou's sum, but so that one lucky small prime does not decide.
                gain += 1.0 / (prime as f64).max(end / 8.0);
            }
        }
        idle = if gain > 0.0 { 0 } else { idle + 1 };
        weights.record(weight, gain * stems_cost as f64 / cost as f64);
    }
    let assumes_grh = !is_low(&sums[0]);
    let Some(bound) = sums[usize::from(assumes_grh)].bound().filter(|&bound| bound <= TARGET)
    else {
        return Ok(None);
    };
    let free_end = FREE_END;
    Ok(Some(Found {
        bound,
        certificate: PrincipalPrimes { basis: basis.terms.clone(), numbers, free_end, assumes_grh },
    }))
}
