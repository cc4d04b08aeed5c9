//! The primes that are known, and what a norm adds to them.

use super::forecast::{FORECAST_END, Primes};
use super::sparse::Candidate;
use super::start::{Relation, Relations};
use crate::arith::divider::Trial;
use crate::arith::primes::{is_prime, one_modulo};
use crate::class_groups::certificate::{Step, Sum};
use crate::fields::ring::Splitting;
use foldhash::{HashMap, HashSet};

/// The number of primes by which a norm is divided. What is left must be one prime.
pub const TRIAL_PRIMES: usize = 512;
/// A class in a subfield leaves half of the primes unknown or more; this has a margin.
const STUCK_PARTS: usize = 3;
/// The norms that wait for a prime take some 200 bytes each.
const MOST_PAIRS: usize = 1 << 20;

/// What a norm says.
#[derive(Clone, Copy)]
pub enum Finding {
    /// This is its one prime that is not known.
    New(u64),
    /// It has two, and each is known as soon as the other is.
    Pair { small: u64, large: u64 },
}

/// A number after the trial division of its norm.
struct Divided {
    number: Sum,
    /// What it would say if the rest were known.
    open: Option<Finding>,
    rest: u64,
}

pub struct Known<'a> {
    primes: &'a Primes,
    /// The primes that do not split and have small norms, and the first that split.
    trial: Trial,
    /// Those of them that split and are not known yet, increasing.
    open: Vec<u64>,
    /// No larger prime is kept.
    cap: u64,
    found: HashSet<u64>,
    /// The norms with two unknown primes, under each of those, with the other.
    pairs: HashMap<u64, Vec<Step>>,
}

impl<'a> Known<'a> {
    pub fn new(primes: &'a Primes, free: &[Splitting], cap: u64) -> Self {
        let mut listed: Vec<u64> =
            free.iter().filter(|s| s.norm() <= FORECAST_END).map(|s| s.prime).collect();
        let split = one_modulo(1, 2..u64::MAX).filter(|&q| primes.splits(q));
        let open: Vec<u64> = split.take(TRIAL_PRIMES - listed.len()).collect();
        listed.extend(&open);
        Self {
            primes,
            trial: Trial::new(&listed),
            open,
            cap,
            found: HashSet::default(),
            pairs: HashMap::default(),
        }
    }

    pub fn contains(&self, prime: u64) -> bool {
        self.found.contains(&prime)
    }

    fn relation(
        &self,
        number: Sum,
        factors: &[(u64, u32)],
        relations: &Relations,
    ) -> Option<Relation> {
        let split = || factors.iter().filter(|&&(q, _)| self.primes.splits(q));
        let product: u64 = split().map(|&(q, _)| q).product();
        let is_useful = product > 1 && relations.is_new(product) && split().all(|&(_, e)| e == 1);
        is_useful.then(|| Relation { number, primes: split().map(|&(q, _)| q).collect() })
    }

    #[inline(always)]
    fn unknown_part(
        &self,
        number: Sum,
        factors: &mut Vec<(u64, u32)>,
        rest: u64,
    ) -> Option<Divided> {
        factors.retain(|(q, _)| self.open.binary_search(q).is_ok());
        let open = match factors[..] {
            [] => None,
            [(prime, 1)] => Some(Finding::New(prime)),
            [(small, 1), (large, 1)] => Some(Finding::Pair { small, large }),
            _ => return None,
        };
        Some(Divided { number, open, rest })
    }

    /// Whether many of the first split primes are still unknown.
    pub fn is_stuck(&self) -> bool {
        self.open.len() * STUCK_PARTS > TRIAL_PRIMES
    }

    /// What the norms of some numbers say, for those that say something. If relations are wanted, the
    /// new ones are added to `smooth`.
    #[inline(always)]
    pub fn examine(
        &self,
        candidates: &[Candidate],
        wanted: Option<&Relations>,
        smooth: &mut Vec<Relation>,
    ) -> Vec<(Finding, Sum)> {
        let mut factors = Vec::new();
        let mut divided = Vec::new();
        for &Candidate { number, norm } in candidates.iter().filter(|candidate| candidate.norm > 1)
        {
            let rest = self.trial.divide(norm, &mut factors);
            if let Some(relations) = wanted.filter(|_| rest == 1) {
                smooth.extend(self.relation(number, &factors, relations));
            }
            if rest <= self.cap {
                divided.extend(self.unknown_part(number, &mut factors, rest));
            }
        }
        // A loop of their own lets the look-ups wait for memory together.
        let known: Vec<bool> =
            divided.iter().map(|d| d.rest == 1 || self.contains(d.rest)).collect();
        let mut findings = Vec::new();
        for (Divided { number, open, rest }, is_known) in divided.into_iter().zip(known) {
            let finding = match open {
                _ if is_known => open,
                Some(Finding::Pair { .. }) => None,
                _ if !is_prime(rest) || !self.primes.splits(rest) => None,
                Some(Finding::New(small)) => Some(Finding::Pair { small, large: rest }),
                None => Some(Finding::New(rest)),
            };
            findings.extend(finding.map(|finding| (finding, number)));
        }
        findings
    }

    /// Keeps a number with two unknown primes.
    pub fn add_pair(&mut self, small: u64, large: u64, number: Sum) {
        let mut at_large = self.pairs.get(&large).into_iter().flatten();
        if self.pairs.len() < MOST_PAIRS && at_large.all(|step| step.prime != small) {
            self.pairs.entry(large).or_default().push(Step { prime: small, number });
            self.pairs.entry(small).or_default().push(Step { prime: large, number });
        }
    }

    /// Counts a prime as known, and returns the steps that waited for it.
    pub fn insert(&mut self, prime: u64) -> Vec<Step> {
        self.found.insert(prime);
        if let Ok(place) = self.open.binary_search(&prime) {
            self.open.remove(place);
        }
        self.pairs.remove(&prime).unwrap_or_default()
    }
}
