//! Elliptic units as quotients of values of Siegel's function (Stern 2014, chapter 3), summed as
//! theta series.
//!
//! The unit at a ray class is g(αz)/g(z) for the lattice and points of
//! [`RayClassGroup::torsion_points`]. Because α ≡ 1 mod 12 and Nα ≡ 1 mod p, the roots of unity in
//! the transformation law cancel, so the quotient lies in the ray class field itself, with no
//! 12p-th power. This is Stern's choice of q ≡ 1 mod 12p, for any ray class group.

use super::group::RayClassGroup;
use crate::arith::numeric::{self, half_turns};
use rug::{Complex, Integer, Rational};

/// Σ (−1)ⁿ·exp(πi·(τ(n + ½ + a₁)² + (2n + 1)a₂ + a₁a₂)), which is g(a₁τ + a₂) times a function of τ
/// alone.
pub(super) fn theta(tau: &Complex, [top, bottom]: [i128; 2], denominator: u64) -> Complex {
    let precision = tau.prec().0;
    let n = i128::from(denominator);
    let reach = (f64::from(precision) / (4.5 * tau.imag().to_f64())).sqrt() as i128 + 2;
    let first = -top.div_euclid(n) - 1 - reach;
    let turn = |k: i128| {
        let height = Rational::from(((2 * k + 1) * n + 2 * top, 2 * n)).square();
        let phase = (Integer::from(k) * n * n
            + Integer::from(2 * k + 1) * bottom * n
            + Integer::from(top) * bottom)
            % (2 * n * n);
        tau.clone() * height + Rational::from((phase, n * n))
    };
    // The exponent is quadratic in n, so the ratios of the terms are geometric.
    let mut term = half_turns(turn(first));
    let mut ratio = half_turns(turn(first + 1) - turn(first));
    let square = half_turns(tau.clone() * 2u32);
    let mut sum = Complex::new(precision);
    for _ in 0..=2 * reach + 1 {
        sum += &term;
        term *= &ratio;
        ratio *= &square;
    }
    sum
}

/// The conjugates of the unit for one multiplier, in the order of [`RayClassGroup::elements`].
pub(super) fn units(group: &RayClassGroup, multiplier: u64, precision: u32) -> Vec<Complex> {
    let unit = |class| {
        let (form, [z, multiple]) = group.torsion_points(class, multiplier);
        let tau = numeric::tau(group.d, form, precision);
        theta(&tau, multiple, group.p()) / theta(&tau, z, group.p())
    };
    group.elements().into_iter().map(unit).collect()
}
