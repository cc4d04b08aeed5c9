//! A bound on the index i of the subgroup that some primes generate in the class group.
//!
//! They split completely in an unramified extension of degree i, with the same root discriminant
//! rd. The explicit formula for it (Poitou, 1977), with the test function e^(−x²/c²)/cosh(x/2), gives
//! i ≤ 2c√π/(ns) if s > 0. With e^(−t) ≥ 1 − t its integrals have closed forms, and s ≥ A − B/c²:
//!
//!   A = γ + log 4π + ρ − log rd + (4/n)·Σ log N/(Nᵏ + 1),
//!   B = 7ζ(3)/2 + ρπ²/3 + (4/n)·Σ log N·(k log N)²/(Nᵏ + 1),
//!
//! over the norms N of the primes and any k ≥ 1; ρ is 1 for a real field and 0 otherwise. The best c
//! has c² = 3B/A. Under GRH the test function is e^(−x²/c²) itself, for a given c.

use crate::arith::interval::Interval;
use crate::fields::ring::Splitting;
use rug::Integer;

/// The powers of a norm count up to this; the later ones would add less than 10⁻³.
const LARGEST_POWER: u64 = 1 << 16;
/// The usual c under GRH. A larger one needs fewer primes, and multiplies the bound by e^(c²/16).
const USUAL_WIDTH: f64 = 8.0;

#[derive(Clone)]
pub struct Poitou {
    degree: f64,
    /// The c, if GRH is assumed.
    width_under_grh: Option<f64>,
    /// A, or under GRH s itself.
    main: Interval,
    /// B.
    loss: Interval,
}

impl Poitou {
    pub fn new(degree: u64, is_real: bool, discriminant: &Integer, assumes_grh: bool) -> Self {
        Self::with_width(degree, is_real, discriminant, assumes_grh.then_some(USUAL_WIDTH))
    }

    /// The square of the width must be exact.
    pub fn with_width(
        degree: u64,
        is_real: bool,
        discriminant: &Integer,
        width_under_grh: Option<f64>,
    ) -> Self {
        let degree = degree as f64;
        let real = if is_real { 1.0 } else { 0.0 };
        let start = Interval::EULER - Interval::ln_of_integer(discriminant) / degree;
        // 7ζ(3)/2 < 4.2072, and ∫ x²/(2 sinh(x/2)) is four times that; ∫ x²/(2 cosh(x/2)) = π³/2.
        let seven_halves_zeta = Interval::near(4.2072);
        let loss = seven_halves_zeta + Interval::PI.square() / 3.0 * real;
        let Some(width) = width_under_grh else {
            let main = start + (Interval::PI * 4.0).ln() + real;
            return Self { degree, width_under_grh, main, loss };
        };
        let half_pi = Interval::PI * 0.5 * real;
        let integrals = seven_halves_zeta * 4.0 + half_pi * Interval::PI.square();
        let main = start + (Interval::PI * 8.0).ln() + half_pi - integrals / width.powi(2);
        Self { degree, width_under_grh, main, loss }
    }

    /// Counts the primes above a rational prime as lying in the subgroup.
    pub fn add(&mut self, splitting: Splitting) {
        let norm = splitting.norm();
        let logarithm = Interval::from(norm).ln();
        let weight = logarithm * f64::from(splitting.count) / self.degree;
        for k in 1..=LARGEST_POWER.ilog(norm).max(1) {
            let power = Interval::from(norm.pow(k));
            let square = (logarithm * f64::from(k)).square();
            if let Some(width) = self.width_under_grh {
                let damping = (-square / width.powi(2)).exp();
                self.main += weight * 2.0 * damping / power.sqrt();
            } else {
                let term = weight * 4.0 / (power + 1.0);
                self.main += term;
                self.loss += term * square;
            }
        }
    }

    /// The bound on the index, once there is one.
    pub fn bound(&self) -> Option<f64> {
        if self.main.low <= 0.0 {
            return None;
        }
        let main = Interval::exact(self.main.low);
        let numerator = if let Some(width) = self.width_under_grh {
            Interval::exact(width.powi(2) / 16.0).exp() * width * 2.0
        } else {
            (self.loss * 3.0 / main).sqrt() * 3.0
        };
        Some((numerator * Interval::PI.sqrt() / (main * self.degree)).high)
    }

    /// By what factor the bound falls when the norms go e times as far, roughly and as a logarithm.
    pub fn slope(&self) -> f64 {
        if self.width_under_grh.is_some() { 1.0 } else { 6.0 / (self.degree * self.main.low) }
    }
}
