//! A bound on the index i of the subgroup that some primes generate in the class group, by counting ideals.
//!
//! Let G have the gamma factor γ of the field as its Mellin transform, and let Θ_A(y) be the sum of
//! G(N𝔞/(y√D)) over the ideals of a set A. Hecke's functional equation, added over the classes of the
//! subgroup, gives for the set S of all products of the primes
//!
//!   Θ_S(y) ≤ V·y/i + σ·y^(1−σ)·Λ(σ),
//!
//! where Λ is the completed zeta function, V its residue at 1, and σ > 1. `docs/proofs/counting.md` has the
//! proof. Here every term is divided by γ(1)·y√D. Then V·y becomes the residue of ζ_K, and an ideal of norm N
//! adds p(log N − log y√D)/N, where p is a probability [`density`].

mod density;
#[cfg(test)]
mod tests;
pub mod zeta;

use super::certificate::Count;
use crate::Result;
use crate::arith::interval::Interval;
use crate::fields::ring::Splitting;
use density::{Density, STEP, lowered};
use rug::{Float, Integer};
use std::sync::Arc;

/// The largest log y that is tried. The best y is about the bound times log D.
const LARGEST_LOG_Y: f64 = 45.0;
/// The steps of the grid from one y that is tried to the next.
const STEPS_BETWEEN_SCALES: usize = 16;
/// The powers of the primes count up to at least this logarithm; the later ones would add less than 10⁻³.
const LEAST_LOG_POWER: f64 = 16.0;

/// An upper bound on ζ_K(σ).
#[derive(Clone, Copy)]
pub struct ZetaValue {
    pub sigma: f64,
    pub upper: f64,
}

/// The degree, the signature and the discriminant of a field.
#[derive(Clone, Copy)]
pub struct Shape {
    degree: u64,
    is_real: bool,
    /// log √D.
    log_root: Interval,
}

impl Shape {
    pub fn new(degree: u64, is_real: bool, discriminant: &Integer) -> Self {
        Self { degree, is_real, log_root: Interval::ln_of_integer(discriminant) * 0.5 }
    }

    /// The logarithm of σ·Λ(σ)/(γ(1)·√D), or of an upper bound on that.
    fn log_completed(self, value: ZetaValue) -> Interval {
        let sigma = Interval::exact(value.sigma);
        let log_gamma = |x: f64| Interval::near(Float::with_val(64, x).ln_gamma().to_f64());
        let log_factor = if self.is_real {
            (log_gamma(value.sigma / 2.0) - sigma * 0.5 * Interval::PI.ln()) * self.degree
        } else {
            (log_gamma(value.sigma) - (sigma - 1.0) * (Interval::PI * 2.0).ln()) * (self.degree / 2)
        };
        (sigma * value.upper).ln() + (sigma - 1.0) * self.log_root + log_factor
    }
}

/// A bound on the index, with the parameters that give it.
#[derive(Clone, Copy)]
pub struct IndexBound {
    pub bound: f64,
    pub count: Count,
}

/// The dual term at one σ, without its factor y^(−σ).
#[derive(Clone, Copy)]
struct Dual {
    sigma: f64,
    logarithm: Interval,
}

#[derive(Clone)]
pub struct Hecke {
    shape: Shape,
    density: Arc<Density>,
    /// An upper bound on the residue of ζ_K at 1.
    residue: f64,
    duals: Vec<Dual>,
    /// Entry k is the number of primes in the subgroup whose log N𝔭 rounds up to k steps.
    primes: Vec<u64>,
}

impl Hecke {
    pub fn new(shape: Shape, residue: f64, values: &[ZetaValue]) -> Result<Self> {
        let dual =
            |&value: &ZetaValue| Dual { sigma: value.sigma, logarithm: shape.log_completed(value) };
        Ok(Self {
            shape,
            density: Density::of_field(shape.degree, shape.is_real)?,
            residue,
            duals: values.iter().map(dual).collect(),
            primes: vec![0; (LEAST_LOG_POWER / STEP) as usize],
        })
    }

    /// Counts the primes above a rational prime as lying in the subgroup.
    pub fn add(&mut self, splitting: Splitting) {
        let log_norm = Interval::from(splitting.prime).ln() * f64::from(splitting.degree);
        self.add_at((log_norm.high / STEP).ceil() as usize, splitting.count.into());
    }

    fn add_at(&mut self, steps: usize, count: u64) {
        if self.primes.len() <= steps {
            self.primes.resize(steps + 1, 0);
        }
        self.primes[steps] += count;
    }

    /// Counts as many primes as the prime ideal theorem expects between two powers of 2. This is for a
    /// forecast, and proves nothing.
    pub fn add_expected(&mut self, bits: std::ops::Range<u32>) {
        let steps_at = |bits: u32| (f64::from(bits) * std::f64::consts::LN_2 / STEP) as usize;
        for steps in steps_at(bits.start) + 1..=steps_at(bits.end) {
            let norm = Interval::exact(steps as f64 * STEP).exp().low;
            self.add_at(steps, (norm / steps as f64) as u64);
        }
    }

    /// Entry k is at most e^(−k·STEP) times the number of products of the primes whose rounded logarithms add up
    /// to k steps. They are the coefficients of a product of geometric series, found from its logarithmic derivative.
    fn ideals(&self, length: usize) -> Vec<f64> {
        let mut derivative = vec![0.0; self.primes.len()];
        for (steps, &count) in self.primes.iter().enumerate().skip(1) {
            for entry in derivative.iter_mut().step_by(steps).skip(1) {
                *entry += steps as f64 * count as f64;
            }
        }
        for (steps, entry) in derivative.iter_mut().enumerate() {
            *entry = lowered(*entry * Interval::exact(-(steps as f64) * STEP).exp().low);
        }
        let mut ideals = vec![0.0; length];
        ideals[0] = 1.0;
        for steps in 0..length {
            let finished = lowered(ideals[steps] / steps.max(1) as f64);
            ideals[steps] = finished;
            for (later, factor) in ideals[steps + 1..].iter_mut().zip(&derivative[1..]) {
                *later += finished * factor;
            }
        }
        ideals
    }

    /// The work of [`Self::bound`].
    pub fn cost(&self) -> u64 {
        let length = (self.shape.log_root.high + LARGEST_LOG_Y) / STEP;
        (length as usize * self.primes.len() / 4 + 100 * self.density.values.len()) as u64 + 100_000
    }

    /// The least bound over the y and σ that are tried, once there is one.
    pub fn bound(&self) -> Option<IndexBound> {
        crate::budget::spend(self.cost());
        let log_root = self.shape.log_root;
        let first_scale = (log_root.high / STEP).ceil() as i64;
        let last_scale = first_scale + (LARGEST_LOG_Y / STEP) as i64;
        let ideals = self.ideals((last_scale + self.density.end()).max(1) as usize);
        let mut best: Option<IndexBound> = None;
        for scale in (first_scale..last_scale).step_by(STEPS_BETWEEN_SCALES) {
            let counted = self.density.weighted_sum(&ideals, scale);
            let log_scale = scale as f64 * STEP;
            let log_y = Interval::exact(log_scale) - log_root;
            for dual in &self.duals {
                let surplus =
                    Interval::exact(counted) - (dual.logarithm - log_y * dual.sigma).exp();
                if surplus.low <= 0.0 {
                    continue;
                }
                let bound = (Interval::exact(self.residue) / surplus.low).high;
                if best.is_none_or(|best| bound < best.bound) {
                    best =
                        Some(IndexBound { bound, count: Count { log_scale, sigma: dual.sigma } });
                }
            }
        }
        best
    }
}
