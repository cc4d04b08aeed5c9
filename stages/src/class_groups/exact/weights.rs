//! Steers the search for principal primes: how many terms a sum has, and which norms are examined.
//!
//! Few terms give small norms, but are soon used up. So the weight that has gained most lately goes
//! on, and the others get a turn now and then.

use crate::class_groups::certificate::Sum;
use std::ops::RangeInclusive;

const LEAST_WEIGHT: usize = 2;
/// The number of rounds from one trial of a weight that has not been the best to the next.
const EXPLORE_EVERY: u64 = 8;
/// The ratio of the cost of the norms that pass to that of the walk, at which the search is quickest.
const NORMS_OVER_WALKS: u64 = 7;
/// The share of the last round in the recent gain.
const FRESH_SHARE: f64 = 0.2;

#[derive(Clone, Copy)]
pub struct Choice {
    pub weight: usize,
    /// Only the norms below this are examined.
    pub limit: f32,
    /// For each multiplication.
    recent_gain: f64,
}

pub struct Weights {
    choices: Vec<Choice>,
    limits: RangeInclusive<f32>,
}

impl Weights {
    pub fn new(limits: RangeInclusive<f32>) -> Self {
        let choice =
            |weight: usize| Choice { weight, limit: *limits.end(), recent_gain: f64::INFINITY };
        Self { choices: (LEAST_WEIGHT..=Sum::MOST_TERMS).map(choice).collect(), limits }
    }

    pub fn choose(&self, round: u64) -> Choice {
        let gain = |place: &usize| self.choices[*place].recent_gain;
        let places = 0..self.choices.len();
        let best = places.rev().max_by(|a, b| gain(a).total_cmp(&gain(b))).unwrap_or(0);
        let turn = (round / EXPLORE_EVERY) as usize;
        let place = if gain(&best) == 0.0 {
            round as usize % self.choices.len()
        } else if !round.is_multiple_of(EXPLORE_EVERY) {
            best
        } else if turn.is_multiple_of(2) {
            (best + turn % 4).saturating_sub(1).min(self.choices.len() - 1)
        } else {
            turn / 2 % self.choices.len()
        };
        self.choices[place]
    }

    /// Gives each weight a turn again.
    pub fn forget(&mut self) {
        self.choices.iter_mut().for_each(|choice| choice.recent_gain = f64::INFINITY);
    }

    /// Notes what a round gained and cost, and moves the limit toward the best share of the norms.
    pub fn record(&mut self, weight: usize, total_gain: f64, walks_cost: u64, norms_cost: u64) {
        let gain = total_gain / (walks_cost + norms_cost) as f64;
        let choice = &mut self.choices[weight - LEAST_WEIGHT];
        choice.recent_gain = if choice.recent_gain.is_finite() {
            (1.0 - FRESH_SHARE) * choice.recent_gain + FRESH_SHARE * gain
        } else {
            gain
        };
        let moved =
            choice.limit * if norms_cost > NORMS_OVER_WALKS * walks_cost { 0.5 } else { 2.0 };
        choice.limit = moved.clamp(*self.limits.start(), *self.limits.end());
    }
}
