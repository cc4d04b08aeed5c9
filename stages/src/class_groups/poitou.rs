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
//! has c² = 3B/A. Under GRH the test function is e^(−x²/c²) itself, here with c = 8.

use crate::arith::interval::Interval;
use crate::fields::ring::Splitting;
use rug::Integer;

/// The powers of a norm count up to this; the later ones would add less than 10⁻³.
const LARGEST_POWER: u64 = 1 << 16;
/// The c under GRH. A larger one needs fewer primes, and multiplies the bound by e^(c²/16).
const WIDTH_UNDER_GRH: f64 = 8.0;

#[derive(Clone)]
pub struct Poitou {
    degree: f64,
    assumes_grh: bool,
    /// A, or under GRH s itself.
    main: Interval,
    /// B.
    loss: Interval,
}

impl Poitou {
    pub fn new(degree: u64, is_real: bool, discriminant: &Integer, assumes_grh: bool) -> Self {
        let degree = degree as f64;
        let real = if is_real { 1.0 } else { 0.0 };
        let start = Interval::EULER - Interval::ln_of_integer(discriminant) / degree;
        // 7ζ(3)/2 < 4.2072, and ∫ x²/(2 sinh(x/2)) is four times that; ∫ x²/(2 cosh(x/2)) = π³/2.
        let seven_halves_zeta = Interval::near(4.2072);
        let loss = seven_halves_zeta + Interval::PI.square() / 3.0 * real;
        if !assumes_grh {
            return Self {
                degree,
                assumes_grh,
                main: start + (Interval::PI * 4.0).ln() + real,
                loss,
            };
        }
        let half_pi = Interval::PI * 0.5 * real;
        let integrals = seven_halves_zeta * 4.0 + half_pi * Interval::PI.square();
        let main =
            start + (Interval::PI * 8.0).ln() + half_pi - integrals / WIDTH_UNDER_GRH.powi(2);
        Self { degree, assumes_grh, main, loss }
    }

    /// Counts the primes above a rational prime as lying in the subgroup.
    pub fn add(&mut self, splitting: Splitting) {
        let norm = splitting.norm();
        let logarithm = Interval::from(norm).ln();
        let weight = logarithm * f64::from(splitting.count) / self.degree;
        for k in 1..=LARGEST_POWER.ilog(norm).max(1) {
            let power = Interval::from(norm.pow(k));
            let square = (logarithm * f64::from(k)).square();
            if self.assumes_grh {
                let damping = (-square / WIDTH_UNDER_GRH.powi(2)).exp();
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
        let numerator = if self.assumes_grh {
            Interval::exact(WIDTH_UNDER_GRH.powi(2) / 16.0).exp() * WIDTH_UNDER_GRH * 2.0
        } else {
            (self.loss * 3.0 / main).sqrt() * 3.0
        };
        Some((numerator * Interval::PI.sqrt() / (main * self.degree)).high)
    }

    /// By what factor the bound falls when the norms go e times as far, roughly and as a logarithm.
    pub fn slope(&self) -> f64 {
        if self.assumes_grh { 1.0 } else { 6.0 / (self.degree * self.main.low) }
    }

    /// About how far the norms must go, given the one that is reached. A grows like (4/n)·log of that.
    pub fn needed_norm(&self, norm: u64) -> f64 {
        norm as f64 * (-self.main.low * self.degree / 4.0).exp().max(1.0)
    }

    /// About how many split primes that takes in all.
    pub fn forecast(&self, norm: u64) -> f64 {
        let end = self.needed_norm(norm);
        end / (self.degree * end.ln())
    }
}
