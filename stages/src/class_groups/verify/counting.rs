//! The verifier's own form of the bound that counts ideals; `docs/proofs/counting.md` derives it.
//!
//! Every sum and product that bounds a number from below is rounded down.

use super::poitou::Facts;
use crate::arith::interval::{ComplexInterval, Interval};
use crate::arith::primes::primes_in;
use crate::characters::{PrimitiveCharacter, ZERO};
use crate::class_groups::certificate::Count;
use crate::fields::ring::Splitting;
use crate::{Result, require};
use rug::Float;
use std::collections::BTreeMap;

/// Logarithms are multiples of the inverse of this.
const GRID: f64 = 32.0;
/// The largest log(y√D). The work grows with it, and no search comes near.
const LARGEST_LOG_SCALE: f64 = 1_000.0;
/// The powers of a prime count up to this many points of the grid, or as far as the largest prime.
const POWERS_END: usize = 600;
/// A smaller value of a density is taken as 0.
const LEAST_DENSITY: f64 = 5e-12;
/// The σ at which the residue is bounded, where it is not known.
const RESIDUE_SIGMA: f64 = 1.0 + 1.0 / 32_768.0;
/// Without the characters, the Euler product is taken up to here.
const EULER_END: u64 = 1 << 14;

/// Less than the exact result of an operation that was rounded to x, or else 0.
#[inline]
fn down(x: f64) -> f64 {
    if x > 1e-150 { x * (1.0 - 2.0 * f64::EPSILON) } else { 0.0 }
}

/// Adds a multiple of one list to another, from below.
fn add_multiple(sums: &mut [f64], multiple: f64, terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum = down(*sum + down(multiple * term));
    }
}

/// Lower bounds on a log-concave density, at the points of the grid from `start` on.
#[derive(Clone)]
struct Density {
    start: i64,
    values: Vec<f64>,
}

impl Density {
    fn new(mut start: i64, mut values: Vec<f64>) -> Self {
        start += values.iter().take_while(|&&value| value < LEAST_DENSITY).count() as i64;
        let kept = values.iter().copied().skip_while(|&value| value < LEAST_DENSITY);
        values = kept.take_while(|&value| value >= LEAST_DENSITY).collect();
        Self { start, values }
    }

    /// The density of the sum of `places` logarithms, each with the density of its kind of place.
    fn of_places(places: u64, is_real: bool) -> Self {
        if places == 1 {
            let at = |point: i64| {
                let t = Interval::exact(point as f64 / GRID);
                let decay = if is_real { (t * 2.0).exp() } else { t.exp() * 2.0 };
                let scale = if is_real { Interval::exact(2.0) } else { Interval::PI * 2.0 };
                down((scale * (t - Interval::PI * decay).exp()).low)
            };
            return Self::new(-900, (-900..70).map(at).collect());
        }
        let half = Self::of_places(places / 2, is_real);
        let even = half.plus(&half);
        if places.is_multiple_of(2) { even } else { even.plus(&Self::of_places(1, is_real)) }
    }

    /// The density of a sum. Over each cell the integrand is at least log-linear.
    fn plus(&self, other: &Self) -> Self {
        crate::budget::spend((self.values.len() * other.values.len()) as u64 / 2);
        let mean = |ends: &[f64]| down(down(ends[0] * ends[1]).sqrt());
        let cells: Vec<f64> = other.values.windows(2).map(mean).collect();
        let mut sums = vec![0.0; self.values.len() + other.values.len()];
        for (cell, ends) in self.values.windows(2).enumerate() {
            add_multiple(&mut sums[cell + 1..], mean(ends) / GRID, &cells);
        }
        Self::new(self.start + other.start, sums)
    }
}

/// For each point k of the grid, a lower bound on e^(−k/32) times the number of ideals that are made of
/// these primes and have the logarithm k/32, once that of each prime is rounded up.
fn ideals(primes: &[Splitting], length: usize) -> Vec<f64> {
    let mut at_point: BTreeMap<usize, u64> = BTreeMap::new();
    for splitting in primes {
        let log_norm = Interval::from(splitting.prime).ln() * f64::from(splitting.degree);
        *at_point.entry((log_norm * GRID).high.ceil() as usize).or_default() +=
            u64::from(splitting.count);
    }
    let end = at_point.keys().last().map_or(0, |last| last + 1).max(POWERS_END);
    let von_mangoldt = |point: usize| {
        let dividing = at_point.range(..=point).filter(|(k, _)| point.is_multiple_of(**k));
        let sum: u64 = dividing.map(|(&k, count)| k as u64 * count).sum();
        down((Interval::exact(-(point as f64) / GRID).exp() * sum).low)
    };
    let weights: Vec<f64> = (1..end).map(von_mangoldt).collect();
    crate::budget::spend((length * end) as u64 / 2);
    let mut counts = vec![0.0; length];
    for point in 0..length {
        counts[point] = if point == 0 { 1.0 } else { down(counts[point] / point as f64) };
        let (done, later) = counts.split_at_mut(point + 1);
        add_multiple(later, done[point], &weights);
    }
    counts
}

fn power(x: Interval, exponent: Interval) -> Interval {
    (x.ln() * exponent).exp()
}

/// Σ (x + k)^(−σ) over k ≥ 0. Its tail lies between two integrals, since the terms are convex.
fn hurwitz(x: Interval, sigma: Interval, terms: u64) -> Interval {
    let head: Interval = (0..terms).map(|k| power(x + k, -sigma)).sum();
    let integral = |from: Interval| power(from, -sigma + 1.0) / (sigma - 1.0);
    let low = (integral(x + terms) + power(x + terms, -sigma) / 2.0).low;
    head + Interval { low, high: integral(x + terms - 0.5).high }
}

/// How the zeta function of a field is known.
pub enum Zeta<'a> {
    /// It is the field of this character.
    Cyclic(&'a PrimitiveCharacter),
    /// By its residue at 1, and how each prime splits.
    Product { residue: Interval, splitting: &'a dyn Fn(u64) -> Splitting },
}

/// The logarithm of an upper bound on the product of the L(σ, ψ) over the powers ψ of a character, each primitive.
fn log_l_values(character: &PrimitiveCharacter, sigma: Interval) -> Interval {
    let terms = 8 + 3 * character.order().isqrt();
    let mut by_conductor: BTreeMap<u64, Vec<Interval>> = BTreeMap::new();
    let mut logarithm = Interval::ZERO;
    for psi in (0..character.order()).map(|k| character.pow(k)) {
        let f = psi.conductor();
        crate::budget::spend(30 * f + 100 * psi.order());
        let values = by_conductor.entry(f).or_insert_with(|| {
            crate::budget::spend(250 * f * terms);
            (1..=f).map(|a| hurwitz(Interval::from(a) / f, sigma, terms)).collect()
        });
        let exponents = psi.exponents();
        let roots = ComplexInterval::roots_of_unity(psi.order() as u32);
        let mut sum = ComplexInterval::ZERO;
        for (a, &value) in (1..=f).zip(values.iter()) {
            let exponent = exponents[(a % f) as usize];
            if exponent != ZERO {
                sum = sum + roots[exponent as usize].scaled(value);
            }
        }
        logarithm += Interval::exact(sum.norm().high).ln() / 2.0 - Interval::from(f).ln() * sigma;
    }
    logarithm
}

impl Facts<'_> {
    /// The logarithm of an upper bound on ζ_K(σ). No Euler factor is above that of a split prime.
    fn log_zeta(&self, zeta: &Zeta, sigma: Interval) -> Interval {
        let splitting = match zeta {
            Zeta::Cyclic(character) => return log_l_values(character, sigma),
            Zeta::Product { splitting, .. } => splitting,
        };
        let mut logarithm = hurwitz(Interval::ONE, sigma, 32).ln() * self.degree;
        for prime in primes_in(2..EULER_END) {
            let Splitting { prime, degree, count } = splitting(prime.get());
            let log_inverse_factor =
                |degree: u32| (-power(prime.into(), -sigma * f64::from(degree)) + 1.0).ln();
            logarithm +=
                log_inverse_factor(1) * self.degree - log_inverse_factor(degree) * f64::from(count);
        }
        logarithm
    }

    /// The logarithm of an upper bound on Λ(σ)/(γ(1)·√D).
    fn log_completed(&self, zeta: &Zeta, sigma: f64) -> Interval {
        let gamma = |x: f64| Interval::near(Float::with_val(64, x).gamma().to_f64());
        let s = Interval::exact(sigma);
        let at_places = if self.is_real {
            (gamma(sigma / 2.0) * power(Interval::PI, -s / 2.0)).ln() * self.degree
        } else {
            (gamma(sigma) * power(Interval::PI * 2.0, -s + 1.0)).ln() * (self.degree / 2)
        };
        Interval::ln_of_integer(self.discriminant) * (s - 1.0) / 2.0
            + at_places
            + self.log_zeta(zeta, s)
    }

    /// The bound on the index of the subgroup of some distinct primes.
    pub fn counted_bound(&self, primes: &[Splitting], zeta: &Zeta, count: Count) -> Result<f64> {
        let Count { log_scale, sigma } = count;
        let is_on_grid =
            (0.0..=LARGEST_LOG_SCALE).contains(&log_scale) && (log_scale * GRID).fract() == 0.0;
        require!(
            is_on_grid && (RESIDUE_SIGMA..=2.0).contains(&sigma),
            Check,
            "the parameters of the count are out of range"
        );
        let places = if self.is_real { self.degree } else { self.degree / 2 };
        let density = Density::of_places(places, self.is_real);
        let first = density.start + (log_scale * GRID) as i64;
        let counts = ideals(primes, (first + density.values.len() as i64).max(0) as usize);
        let mut theta = Interval::ZERO;
        for (point, &value) in (first..).zip(&density.values).filter(|(point, _)| *point >= 0) {
            theta += Interval::exact(counts[point as usize]) * value;
        }
        let log_y = -Interval::ln_of_integer(self.discriminant) / 2.0 + log_scale;
        let dual = (self.log_completed(zeta, sigma) - log_y * sigma).exp() * sigma;
        let residue = match zeta {
            Zeta::Product { residue, .. } => *residue,
            Zeta::Cyclic(_) => {
                self.log_completed(zeta, RESIDUE_SIGMA).exp()
                    * RESIDUE_SIGMA
                    * (RESIDUE_SIGMA - 1.0)
            }
        };
        require!(theta.low > dual.high, Check, "the count gives no bound on the index");
        Ok((residue / (Interval::exact(theta.low) - dual.high)).high)
    }
}
