//! Upper bounds on ζ_K(σ), and the count that they give for a field.

use super::{Hecke, Shape, ZetaValue};
use crate::Result;
use crate::arith::interval::{ComplexInterval, Interval, power_of_two};
use crate::arith::primes::{prime_divisors, primes_in};
use crate::characters::{PrimitiveCharacter, ZERO};
use crate::fields::ring::{Ring, Splitting};

/// At this σ, the value σ(σ − 1)·Λ(σ) is within 2% of the residue V, and it is never below that.
const NEAR_ONE: f64 = 1.0 + 1.0 / 16_384.0;
/// For a large conductor, the Euler factors are taken up to here, and all larger primes as split.
const EULER_END: u64 = 1 << 14;
/// The σ that are tried then. A larger one makes the later factors matter less, and Λ(σ) larger.
const EULER_SIGMAS: [f64; 3] = [1.0625, 1.125, 1.25];

fn inverse_power(x: Interval, sigma: f64) -> Interval {
    (-x.ln() * sigma).exp()
}

/// The logarithm of the Euler factor of the primes above a rational prime.
fn log_euler_factor(splitting: Splitting, sigma: f64) -> Interval {
    let exponent = Interval::exact(sigma) * f64::from(splitting.degree);
    let inverse_norm = (-Interval::from(splitting.prime).ln() * exponent).exp();
    -(Interval::ONE - inverse_norm).ln() * f64::from(splitting.count)
}

/// The sum of (a + kf)^(−σ) over k ≥ 0. The terms are convex in k, so past the first few, their sum lies between
/// the integrals of the trapezoid rule and of the midpoint rule.
fn progression(a: u64, f: u64, terms: u64, sigma: f64) -> Interval {
    let first: Interval = (0..terms).map(|k| inverse_power((a + k * f).into(), sigma)).sum();
    let integral_from = |x: Interval| inverse_power(x, sigma - 1.0) / (sigma - 1.0) / f;
    let next = Interval::from(a + terms * f);
    let least = integral_from(next) + inverse_power(next, sigma) * 0.5;
    let most = integral_from(next - Interval::from(f) * 0.5);
    first + Interval { low: least.low, high: most.high }
}

/// ζ_K(σ) for the field of a character, as the product of the L-series of its powers.
fn by_characters(
    character: &PrimitiveCharacter,
    splitting: &impl Fn(u64) -> Splitting,
    sigma: f64,
) -> ZetaValue {
    let f = character.conductor();
    let order = character.order() as usize;
    // Each L-value is then off by about 1/(8·terms²), and their product by a few percent.
    let terms = 4 + 2 * character.order().isqrt();
    crate::budget::spend(250 * f * terms);
    let mut sums = vec![Interval::ZERO; order];
    for (a, exponent) in (0..).zip(character.exponents()).filter(|&(_, e)| e != ZERO) {
        sums[exponent as usize] += progression(a, f, terms, sigma);
    }
    let roots = ComplexInterval::roots_of_unity(order as u32);
    let mut logarithm: Interval =
        prime_divisors(f).into_iter().map(|p| log_euler_factor(splitting(p), sigma)).sum();
    for power in 0..order {
        let value: ComplexInterval =
            (0..order).map(|e| roots[e * power % order].scaled(sums[e])).sum();
        logarithm += Interval::exact(value.norm().high).ln() * 0.5;
    }
    ZetaValue { sigma, upper: logarithm.exp().high }
}

/// The count for the field of an even character of small conductor. It costs some 10 µs for each unit of that.
pub fn of_character(
    character: &PrimitiveCharacter,
    shape: Shape,
    splitting: &impl Fn(u64) -> Splitting,
) -> Result<Hecke> {
    let near_one = shape.log_completed(by_characters(character, splitting, NEAR_ONE));
    let residue = near_one.exp() * (NEAR_ONE - 1.0);
    // The best σ − 1 is about the inverse of the logarithm of a typical norm, which is half of log √D.
    let bits = ((shape.log_root.high / 2.0) as u64).max(2).ilog2();
    let sigma = 1.0 + power_of_two(-(bits as i32));
    Hecke::new(shape, residue.high, &[by_characters(character, splitting, sigma)])
}

/// The count for a field of small degree, given an upper bound on the residue of ζ_K.
pub fn of_ring(ring: &Ring, residue: f64) -> Result<Hecke> {
    let primes = primes_in(2..EULER_END);
    crate::budget::spend(3_000 * primes.len() as u64);
    let splittings: Vec<Splitting> = primes.iter().map(|p| ring.splitting(p.get())).collect();
    let value = |sigma: f64| {
        let of_rationals = progression(1, 1, 16, sigma).ln();
        let mut logarithm = of_rationals * ring.degree as u64;
        for &splitting in &splittings {
            let if_split = Splitting { degree: 1, count: ring.degree as u32, ..splitting };
            if splitting != if_split {
                logarithm += log_euler_factor(splitting, sigma) - log_euler_factor(if_split, sigma);
            }
        }
        ZetaValue { sigma, upper: logarithm.exp().high }
    };
    let shape = Shape::new(ring.degree as u64, ring.is_real(), &ring.discriminant);
    Hecke::new(shape, residue, &EULER_SIGMAS.map(value))
}
