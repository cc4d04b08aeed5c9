//! The search for a *witness* of a prime ideal: a number whose ideal is that prime times known ones.

use super::base::FactorBase;
use super::search::{Ideal, Searcher};
use crate::arith::divider::{Divider, strip_all};
use crate::fields::ring::{Number, PrimeIdeal};

/// The number of trial divisions between two looks at the rest of the cofactor.
const TRIAL_RUN: usize = 16;

pub struct Hunt<'a> {
    pub searcher: &'a Searcher<'a>,
    pub base: &'a FactorBase,
    /// The dividers of the rational primes above which all primes are known.
    pub dividers: &'a [Divider],
    /// What those leave of a cofactor must be below this.
    pub rest_end: u128,
    /// The number of ideals that are tried.
    pub patience: u64,
}

impl Hunt<'_> {
    fn is_known(&self, mut cofactor: u128) -> bool {
        for run in self.dividers.chunks(TRIAL_RUN) {
            if cofactor < self.rest_end {
                return true;
            }
            cofactor = strip_all(run, cofactor);
        }
        cofactor < self.rest_end
    }

    /// A witness of a prime outside the base. The first try is in its product with `start`.
    pub fn witness(
        &self,
        prime: &PrimeIdeal,
        start: &Ideal,
        random: &mut fastrand::Rng,
    ) -> Option<Number> {
        let searcher = self.searcher;
        let is_known = |cofactor: u128| self.is_known(cofactor);
        let mut trunk = searcher.times(start, prime.splitting, &prime.tests);
        if let Some(number) = searcher.find(&trunk, 0, is_known) {
            return Some(number);
        }
        for attempt in 1..=self.patience {
            if attempt.is_multiple_of(searcher.branches(self.base) as u64) {
                let other = searcher.another_start(self.base, random);
                trunk = searcher.times(&other, prime.splitting, &prime.tests);
            }
            let branch = searcher.times_any(&trunk, self.base, random);
            if let Some(number) = searcher.find(branch.as_ref().unwrap_or(&trunk), 0, is_known) {
                return Some(number);
            }
        }
        None
    }
}
