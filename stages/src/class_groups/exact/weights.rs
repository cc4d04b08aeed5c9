//! Steers the search for principal primes: how many terms a sum has, and which norms are examined.
//!
//! Few terms give small norms, but are soon used up. So the weight that has gained most lately goes
//! on, and the others get a turn now and then.

use crate::arith::interval::power_of_two;
use crate::class_groups::certificate::Sum;

const LEAST_WEIGHT: usize = 2;
/// A norm must be its own least residue modulo two primes of 62 bits, and its partial products must be
/// machine numbers of single precision.
const LARGEST_NORM: f32 = 1e35;
/// The number of rounds from one trial of a weight that has not been the best to the next.
const EXPLORE_EVERY: u64 = 8;
/// The ratio of the cost of the new norms to that of the walk, at which the search is quickest.
const NORMS_OVER_WALKS: u64 = 1;
/// The share of the last round in the recent gain.
const FRESH_SHARE: f64 = 0.2;
/// The chance that a norm is smooth halves with about this many bits.
const HALVING_BITS: u32 = 5;

/// That chance, up to a constant.
pub fn promise(norm: u128) -> f64 {
    let bits = norm.ilog2();
    let between = 1.0 - f64::from(bits % HALVING_BITS) / f64::from(2 * HALVING_BITS);
    between * power_of_two(-((bits / HALVING_BITS) as i32))
}

#[derive(Clone, Copy)]
pub struct Choice {
    pub weight: usize,
    /// Only the norms below this are examined.
    pub limit: f32,
}

pub struct Weights {
    /// For each weight, what it has lately gained for a unit of work.
    recent_gains: Vec<f64>,
    limit: f32,
    least_limit: f32,
}

impl Weights {
    pub fn new(least_limit: f32) -> Self {
        let recent_gains = vec![f64::INFINITY; Sum::MOST_TERMS - LEAST_WEIGHT + 1];
        Self { recent_gains, limit: least_limit, least_limit }
    }

    fn best(&self) -> usize {
        let places = (0..self.recent_gains.len()).rev();
        places.max_by(|&a, &b| self.recent_gains[a].total_cmp(&self.recent_gains[b])).unwrap_or(0)
    }

    pub fn choose(&self, round: u64) -> Choice {
        let count = self.recent_gains.len();
        let best = self.best();
        let turn = (round / EXPLORE_EVERY) as usize;
        let place = if self.recent_gains[best] == 0.0 {
            round as usize % count
        } else if !round.is_multiple_of(EXPLORE_EVERY) {
            best
        } else if turn.is_multiple_of(2) {
            (best + turn % 4).saturating_sub(1).min(count - 1)
        } else {
            turn / 2 % count
        };
        Choice { weight: LEAST_WEIGHT + place, limit: self.limit }
    }

    /// Notes what a round gained and cost, and moves the limit toward the best share of new norms.
    pub fn record(&mut self, weight: usize, total_gain: f64, walks_cost: u64, norms_cost: u64) {
        let place = weight - LEAST_WEIGHT;
        let best = self.best();
        if place == best || self.recent_gains[best] == 0.0 {
            let factor = match norms_cost {
                0 => 4.0,
                cost if cost < NORMS_OVER_WALKS * walks_cost => 1.25,
                _ => 0.8,
            };
            self.limit = (self.limit * factor).clamp(self.least_limit, LARGEST_NORM);
        }
        let gain = total_gain / (walks_cost + norms_cost) as f64;
        let recent = &mut self.recent_gains[place];
        *recent = if recent.is_finite() {
            (1.0 - FRESH_SHARE) * *recent + FRESH_SHARE * gain
        } else {
            gain
        };
    }
}
