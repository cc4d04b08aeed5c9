//! The figures of the reports on h⁻.

use super::guesses::{self, Guesses};
use super::published::LAST_OF_KUMMER;
use super::tables::{Newman, values};
use crate::base::frame::Frame;
use crate::engine::Inputs;
use anyhow::Result;
use cyclotab_stages::arith::primes::is_prime;
use cyclotab_stages::class_numbers::FactorStatus;
use rug::{Float, Integer};
use serde::{Deserialize, Serialize};

/// The approximate number of points past which the plot is thinned.
const POINTS: usize = 2000;

#[derive(Serialize, Deserialize)]
pub(super) struct Statistics {
    /// The primes whose h⁻ is factored; those with a factor not proved prime; those in Kummer's
    /// range.
    pub factored: usize,
    pub unproved: usize,
    pub in_kummers_range: usize,
    /// All prime conductors, the last, and the length of its h⁻.
    pub primes: usize,
    pub last: u64,
    pub digits: usize,
    pub divisible_by_p: usize,
    pub even: usize,
    pub twice_odd: usize,
    pub guesses: Guesses,
    /// Some of the primes, and the ratio of each h⁻ to Kummer's estimate.
    pub plotted: Vec<u64>,
    pub ratios: Vec<f64>,
}

/// h⁻ divided by Kummer's estimate 2p·(p/4π²)^((p−1)/4).
fn ratio(p: f64, h: &Integer) -> f64 {
    let estimate =
        (2.0 * p).ln() + (p - 1.0) / 4.0 * (p / (4.0 * std::f64::consts::PI.powi(2))).ln();
    (Float::with_val(53, h).ln().to_f64() - estimate).exp()
}

pub(super) fn compute(inputs: &Inputs) -> Result<Statistics> {
    let factored = inputs.read::<Newman>()?;
    let mut values = values(inputs)?;
    values.retain(|&conductor, _| is_prime(conductor));
    let plotted: Vec<u64> = values.keys().copied().step_by(1 + values.len() / POINTS).collect();
    Ok(Statistics {
        factored: factored.len(),
        unproved: factored.len()
            - Frame::new(&factored)?.with("status", FactorStatus::Proved)?.count(),
        in_kummers_range: factored.iter().filter(|row| row.p <= LAST_OF_KUMMER).count(),
        primes: values.len(),
        last: values.keys().last().copied().unwrap_or(0),
        digits: values.values().last().map_or(0, |h| h.to_string().len()),
        divisible_by_p: values.iter().filter(|&(&p, h)| h.is_divisible(&p.into())).count(),
        even: values.values().filter(|h| h.is_even()).count(),
        twice_odd: values.values().filter(|h| h.mod_u(4) == 2).count(),
        guesses: guesses::compute(inputs, &values)?,
        ratios: plotted.iter().map(|p| ratio(*p as f64, &values[p])).collect(),
        plotted,
    })
}
