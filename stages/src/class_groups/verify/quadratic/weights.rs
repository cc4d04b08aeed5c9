//! The weight G of an ideal in the theta function of a quadratic field, on a grid of logarithms.
//!
//! G(x) is 2·exp(−2πx) for an imaginary field, and 4·K₀(2πx) for a real one. With E(v) = exp(−π·eᵛ), the first is
//! 2·E(t)² at x = eᵗ, and the second is 4·∫ E(t + u)·E(t − u) du over u > 0. That integrand decreases, so the
//! integral lies between two Riemann sums on the same grid.

use crate::arith::interval::Interval;
use crate::budget;
use std::sync::OnceLock;

/// The tables run over the t from the first of these to the second. A smaller x adds little, and is bounded crudely.
/// Past the end, G is below 10⁻¹⁴⁸.
const START: i64 = -10;
pub const END: i64 = 4;
/// The sums here and in `count` have only positive terms, and are far nearer than this share to their true values.
pub const ROUNDING: f64 = 1e-6;

/// A grid of logarithms.
#[derive(Clone, Copy, Debug)]
pub enum Grid {
    Coarse,
    Medium,
    Fine,
}

impl Grid {
    /// The number of its points from one whole number to the next.
    pub fn points(self) -> i64 {
        match self {
            Self::Coarse => 16,
            Self::Medium => 64,
            Self::Fine => 256,
        }
    }

    /// The logarithm at a point.
    pub fn at(self, point: i64) -> Interval {
        Interval::exact(point as f64 / self.points() as f64)
    }
}

pub struct Weights {
    pub grid: Grid,
    is_real: bool,
    values: &'static [Interval],
}

fn table(grid: Grid, is_real: bool) -> Vec<Interval> {
    let first = START * grid.points();
    let last = END * grid.points();
    let decay = |point: i64| (-Interval::PI * grid.at(point).exp()).exp();
    if !is_real {
        return (first..=last).map(|point| decay(point).square() * 2.0).collect();
    }
    let lowest = 2 * first - last;
    let decays: Vec<Interval> = (lowest..=last).map(decay).collect();
    // Past t + u = END, the integral of E(t + u) is below its first value.
    let tail = decays[decays.len() - 1].high;
    let value = |point: i64| {
        let (below, above) = decays.split_at((point - lowest) as usize);
        let pairs = above[1..].iter().zip(below.iter().rev());
        let mut low = 0.0;
        let mut high = above[0].square().high;
        for (rising, falling) in pairs {
            low += rising.low.max(0.0) * falling.low;
            high += rising.high * falling.high;
        }
        let sum = Interval { low: low * (1.0 - ROUNDING), high: high * (1.0 + ROUNDING) };
        (sum * grid.at(1) + Interval { low: 0.0, high: tail }) * 4.0
    };
    (first..=last).map(value).collect()
}

impl Weights {
    pub fn new(grid: Grid, is_real: bool) -> Self {
        static TABLES: [[OnceLock<Vec<Interval>>; 2]; 3] =
            [const { [const { OnceLock::new() }; 2] }; 3];
        let kept = &TABLES[grid as usize][usize::from(is_real)];
        Self { grid, is_real, values: kept.get_or_init(|| budget::free(|| table(grid, is_real))) }
    }

    /// Bounds on G at a point up to the end.
    pub fn at(&self, point: i64) -> Interval {
        match usize::try_from(point - START * self.grid.points()) {
            Ok(place) => self.values[place],
            // E is below 1 up to the end, and its integral from there on is below 1 too.
            Err(_) if self.is_real => {
                Interval { low: 0.0, high: ((-self.grid.at(point) + (END + 1) as f64) * 4.0).high }
            }
            Err(_) => Interval { low: 0.0, high: 2.0 },
        }
    }

    /// A bound on the sum of G(N𝔞/scale) over the ideals past the end. There x²·G(x) decreases, G(x) is
    /// below 4·exp(−2πx), and the sum of N𝔞⁻² is at most ζ(2)² < 3.
    pub fn tail(&self, scale: Interval) -> Interval {
        let x = Interval::exact(END as f64).exp();
        (-Interval::PI * 2.0 * x).exp() * (x * scale).square() * 12.0
    }
}
