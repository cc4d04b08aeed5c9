//! The elliptic units for the verifiers: by the product formula, in discs that are sure to hold them.

use super::group::RayClassGroup;
use crate::arith::FundamentalDiscriminant;
use crate::arith::interval::Ball;
use crate::arith::numeric::{self, Integral};
use crate::arith::parallel;
use crate::{Error, Result};
use rug::Rational;

/// Siegel's function at (A₁τ + A₂)/p, up to a factor that depends on τ alone.
fn siegel(tau: &Ball, [top, bottom]: [i128; 2], p: i128) -> Ball {
    let precision = tau.precision();
    let turns = |of_tau: Rational, constant: Rational| {
        (&(tau * &Ball::rational(of_tau, precision)) + &Ball::rational(constant, precision))
            .half_turns()
    };
    // Moving a₁ by an integer m multiplies the function by (−1)ᵐ·exp(−πi·m·a₂).
    let m = top.div_euclid(p);
    let a1 = Rational::from((top.rem_euclid(p), p));
    let a2 = Rational::from((bottom.rem_euclid(2 * p * p), p));
    let phase = ((a1.clone() - 1u32 - m) * &a2 + m) / 2u32;
    let q = turns(2.into(), 0.into());
    let mut up = turns(a1.clone() * 2u32, a2 * 2u32);
    let mut down = &q * &up.inverse();
    let mut product = turns(a1.clone().square() - a1, phase.rem_floor() * 2u32);
    let one = Ball::rational(1, precision);
    // Each factor is 2^(9·Im τ) times as near to 1 as the last.
    for _ in 0..=(f64::from(precision) / (9.0 * tau.centre.imag().to_f64())) as u32 + 1 {
        product = &product * &(&(&one - &up) * &(&one - &down));
        up = &up * &q;
        down = &down * &q;
    }
    // For |q| ≤ ½ the other factors differ from 1 by at most s in all, and their product by eˢ − 1.
    assert!(q.magnitude() <= 0.5, "a form is not reduced");
    let rest = (up.magnitude() + down.magnitude()) * 2u32;
    &product * &one.widened(rest.exp_m1())
}

pub fn units(group: &RayClassGroup, precision: u32) -> Vec<Ball> {
    let surd = Ball::root_of_negative(group.d.size(), precision);
    let unit = |class| {
        let (form, [z, multiple]) = group.torsion_points(class, group.generator());
        let tau = &(&Ball::rational(form.b, precision) + &surd)
            * &Ball::rational((1, 2 * form.a), precision);
        &siegel(&tau, multiple, group.p().into()) * &siegel(&tau, z, group.p().into()).inverse()
    };
    parallel::map(&group.elements(), |&element| unit(element))
}

/// The value of a number that is known to be an integer of the field. Two of those are at least 1 apart.
pub fn integer(d: FundamentalDiscriminant, value: &Ball) -> Result<Integral> {
    let precision = value.precision();
    let is_near = |[t, y]: &Integral| {
        let imaginary = &Ball::root_of_negative(d.size(), precision)
            * &Ball::rational((y.clone(), 2), precision);
        (value - &(&Ball::rational((t.clone(), 2), precision) + &imaginary)).magnitude() < 0.5
    };
    numeric::round(d, &value.centre).filter(is_near).ok_or_else(|| {
        Error::Check(format!(
            "a number is not seen to be an integer of the field of discriminant {d}"
        ))
    })
}

/// As [`numeric::polynomial`], for one that is known to be integral.
pub fn polynomial(
    d: FundamentalDiscriminant,
    roots: &[Ball],
    values: Option<&[Ball]>,
) -> Result<Vec<Integral>> {
    let precision = roots[0].precision();
    let mut product = vec![Ball::rational(1, precision)];
    let mut sum = Vec::new();
    for (g, root) in roots.iter().enumerate() {
        if let Some(values) = values {
            Ball::times_linear(&mut sum, root);
            for (s, c) in sum.iter_mut().zip(&product) {
                *s = &*s + &(c * &values[g]);
            }
        }
        Ball::times_linear(&mut product, root);
    }
    values.map_or(product, |_| sum).iter().map(|c| integer(d, c)).collect()
}
