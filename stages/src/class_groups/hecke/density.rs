//! Lower bounds on p(t) = eᵗ·G(eᵗ)/γ(1), at the multiples of a step.
//!
//! It is the density of a sum of independent terms, one for each infinite place. Each has a log-concave density,
//! and so has every partial sum (Prékopa, 1973). The integrand of a convolution is then log-concave too, and its
//! mean over a step is at least the geometric mean of its values at the two ends. So no error term is needed.

use crate::Result;
use crate::arith::interval::Interval;
use crate::memo::Memo;
use std::ops::Range;
use std::sync::{Arc, LazyLock};

/// The step of the grid. Rounding the logarithms of the primes up to it costs the bound about a fifth.
pub const STEP: f64 = 1.0 / 32.0;
/// The density of one place is negligible outside these multiples of the step.
const OF_ONE_PLACE: Range<i64> = -768..64;
/// The values below this are dropped from both ends.
const NEGLIGIBLE: f64 = 1e-11;

/// A lower bound on a number that was computed as x from lower bounds, by at most 10⁵ sums, products and roots of
/// numbers that are not negative. Each of those errs by at most 2⁻⁵³ of its value. A tiny result becomes 0, so no
/// product of two results underflows.
pub fn lowered(x: f64) -> f64 {
    if x < 1e-140 { 0.0 } else { x * (1.0 - 1e-10) }
}

#[derive(Clone)]
pub struct Density {
    /// The number of steps at which the first value is taken.
    pub first: i64,
    pub values: Vec<f64>,
}

impl Density {
    /// 2x·exp(−πx²) at a real place, and 2πx·exp(−2πx) at a complex one, where x = eᵗ.
    fn of_place(is_real: bool) -> Self {
        let value = |steps: i64| {
            let x = Interval::exact(steps as f64 * STEP).exp();
            let density = if is_real {
                x * 2.0 * (-Interval::PI * x.square()).exp()
            } else {
                Interval::PI * x * 2.0 * (-Interval::PI * x * 2.0).exp()
            };
            lowered(density.low)
        };
        Self { first: OF_ONE_PLACE.start, values: OF_ONE_PLACE.map(value).collect() }.trimmed()
    }

    fn trimmed(self) -> Self {
        let matters = |&value: &f64| value > NEGLIGIBLE;
        let start = self.values.iter().position(matters).unwrap_or(0);
        let end = self.values.iter().rposition(matters).map_or(start, |last| last + 1);
        Self { first: self.first + start as i64, values: self.values[start..end].to_vec() }
    }

    fn geometric_means(&self) -> Vec<f64> {
        self.values.windows(2).map(|pair| lowered((pair[0] * pair[1]).sqrt())).collect()
    }

    fn convolution(&self, other: &Self) -> Self {
        crate::budget::spend((self.values.len() * other.values.len() / 4) as u64);
        let own_means = self.geometric_means();
        let other_means = other.geometric_means();
        let mut sums = vec![0.0; own_means.len() + other_means.len()];
        for (offset, own) in own_means.iter().enumerate() {
            for (sum, other) in sums[offset..].iter_mut().zip(&other_means) {
                *sum += own * other;
            }
        }
        // Each mean stands half a step past its first end.
        let first = self.first + other.first + 1;
        Self { first, values: sums.iter().map(|sum| lowered(sum * STEP)).collect() }.trimmed()
    }

    /// That of a totally real or a totally complex field.
    pub fn of_field(degree: u64, is_real: bool) -> Result<Arc<Self>> {
        static KNOWN: LazyLock<Memo<(u64, bool), Arc<Density>>> = LazyLock::new(Memo::default);
        KNOWN.get((degree, is_real), || {
            let places = if is_real { degree } else { degree / 2 };
            let of_place = Self::of_place(is_real);
            let mut density = of_place.clone();
            for bit in (0..places.ilog2()).rev() {
                density = density.convolution(&density);
                if places >> bit & 1 == 1 {
                    density = density.convolution(&of_place);
                }
            }
            Ok(Arc::new(density))
        })
    }

    /// The number of steps just past its last value.
    pub fn end(&self) -> i64 {
        self.first + self.values.len() as i64
    }

    /// A lower bound on the sum of weights[k]·p((k − shift)·STEP).
    pub fn weighted_sum(&self, weights: &[f64], shift: i64) -> f64 {
        let start = self.first + shift;
        let values = self.values.iter().skip((-start).max(0) as usize);
        let weights = weights.iter().skip(start.max(0) as usize);
        lowered(values.zip(weights).map(|(value, weight)| value * weight).sum())
    }
}
