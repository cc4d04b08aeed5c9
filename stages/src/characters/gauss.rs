//! Gauss sums g(χ) = Σ χ(a)·exp(2πia/f) of characters of small order, to any precision, in about
//! √f steps.
//!
//! They are products of those of prime-power conductor, and a small conductor is summed directly.
//! For a character ψ of order d and a large prime conductor p, the functional equation of the theta
//! function gives every g(ψʲ) to some ten digits. That determines the Jacobi sums
//! Jₖ = g(ψ)·g(ψᵏ)/g(ψᵏ⁺¹) exactly, since they lie in Z[ζ_d]. Then g(ψ) is the d-th root of
//! ψ(−1)·p·Π Jₖ that its first digits pick.

use super::values::Values;
use super::{Component, PrimitiveCharacter, ZERO};
use crate::arith::interval::{Ball, ComplexInterval, Interval};
use crate::arith::lcm;
use crate::{Error, Result, require};
use rug::{Complex, Float};
use std::collections::HashMap;
use std::ops::Range;

/// The sums are computed in discs with this many more bits than are wanted. The final radius is checked.
const GUARD_BITS: u32 = 32;
/// [`ComplexInterval::near`] needs a centre with this many correct bits.
const ROUGH_BITS: u32 = 64;
/// Up to this prime the definition is quicker than the theta series.
const DIRECT_MODULUS: u64 = 20;
/// The theta series is cut where its terms fall below e^(−this). The rest is bounded, not dropped.
const DECAY: f64 = 32.0;
/// The points at which it is tried, since it can vanish at one, or nearly. Its terms come from a
/// recurrence, which starts afresh after the second number of them; that of the first try is quick,
/// and loses two more digits.
const TRIES: [(f64, usize); 5] = [(1.0, 64), (1.0, 8), (1.25, 8), (1.5, 8), (1.75, 8)];

/// The terms nᵃ·exp(−πn²t/p) of a theta series, summed by the value of ψ(n), for a = 0 and 1.
struct Series<'a> {
    table: &'a [u8],
    order: usize,
    is_odd: bool,
    /// πt/p, and the exponential of −2 times that.
    rate: Interval,
    step: Interval,
    run: usize,
}

impl Series<'_> {
    /// Long sums are split in halves, so that their roundings do not build up.
    fn sums(&self, terms: Range<usize>) -> Vec<[Interval; 2]> {
        if terms.len() > self.run {
            let middle = terms.start + (terms.len() / 2).next_multiple_of(self.run);
            let mut sums = self.sums(terms.start..middle);
            for (sum, other) in sums.iter_mut().zip(self.sums(middle..terms.end)) {
                *sum = [sum[0] + other[0], sum[1] + other[1]];
            }
            return sums;
        }
        let mut sums = vec![[Interval::ZERO; 2]; self.order];
        let first = Interval::from(terms.start as u64);
        let mut term = (-self.rate * first.square()).exp();
        let mut ratio = (-self.rate * (first * 2.0 + 1.0)).exp();
        for n in terms {
            if let Some(sum) = sums.get_mut(self.table[n] as usize) {
                sum[0] += term;
                if self.is_odd {
                    sum[1] += term * n as f64;
                }
            }
            term = term * ratio;
            ratio = ratio * self.step;
        }
        sums
    }
}

/// Σ_{n≥1} nᵃ·ψʲ(n)·exp(−πn²t/p) for each j, where a is 0 or 1 as ψʲ is even or odd.
fn theta(table: &[u8], component: &Component, t: Interval, run: usize) -> Vec<ComplexInterval> {
    let order = component.order() as usize;
    let rate = Interval::PI * t / component.prime;
    let step = (-rate * 2.0).exp();
    let sums = Series { table, order, is_odd: component.odd, rate, step, run }.sums(1..table.len());
    // The terms of the odd series decrease from the last on, so an integral bounds the rest.
    let last = Interval::from(table.len() as u64 - 1);
    let odd_rest = (-rate * last.square()).exp() / (rate * 2.0);
    let rests = [(odd_rest / last).high, odd_rest.high].map(Interval::around_zero);
    let roots = ComplexInterval::roots_of_unity(order as u32);
    let at_power = |j: usize| {
        let parity = usize::from(component.odd && j % 2 == 1);
        let terms = (0..order).map(|e| roots[e * j % order].scaled(sums[e][parity]));
        terms.sum::<ComplexInterval>() + ComplexInterval { re: rests[parity], im: rests[parity] }
    };
    (0..order).map(at_power).collect()
}

/// Every g(ψʲ), roughly: θ(ψ, 1/t) = W·t^(a + ½)·θ(ψ̄, t), where g(ψ) = iᵃ·W·√p.
fn rough_sums(component: &Component, t: f64, run: usize) -> Vec<ComplexInterval> {
    let p = Interval::from(component.prime);
    let end = (DECAY * p.high * t / std::f64::consts::PI).sqrt() as usize + 2;
    let table = Values::new(&PrimitiveCharacter::from_components([component.clone()])).table(end);
    let at_t = theta(&table, component, t.into(), run);
    let at_inverse =
        if t == 1.0 { at_t.clone() } else { theta(&table, component, Interval::ONE / t, run) };
    let at_power = |j: usize| {
        let even = (at_inverse[j] / at_t[j].conjugate()).scaled((p / t).sqrt());
        if component.odd && j % 2 == 1 {
            (even * ComplexInterval::I).scaled(Interval::ONE / t)
        } else {
            even
        }
    };
    (0..at_t.len()).map(at_power).collect()
}

/// The coefficients of Jₖ in the powers of ζ. The e-th is the number of x with ψ(x)·ψᵏ(1 − x) = ζᵉ,
/// less a constant, so the sums J(ψᵃ, ψᵃᵏ) are its Fourier transform.
fn jacobi_sum(
    component: &Component,
    rough: &[ComplexInterval],
    roots: &[ComplexInterval],
    k: usize,
) -> Option<Vec<i128>> {
    let order = rough.len();
    let transform = |a: usize| {
        if a == 0 {
            ComplexInterval::real(((component.prime - 2) % order as u64).into())
        } else if (a * k).is_multiple_of(order) {
            ComplexInterval::real(-Interval::ONE)
        } else if (a * (k + 1)).is_multiple_of(order) {
            let is_odd = component.odd && a % 2 == 1;
            ComplexInterval::real(if is_odd { Interval::ONE } else { -Interval::ONE })
        } else {
            rough[a] * rough[a * k % order] / rough[a * (k + 1) % order]
        }
    };
    let transforms: Vec<ComplexInterval> = (0..order).map(transform).collect();
    let coefficient = |e: usize| {
        let terms = (0..order).map(|a| (transforms[a] * roots[a * e % order].conjugate()).re);
        (terms.sum::<Interval>() / order as f64).only_integer()
    };
    (0..order).map(coefficient).collect()
}

/// What determines the Gauss sums of the powers of one character of large prime conductor.
struct Exact {
    /// Jₖ for k from 1 to d − 2.
    jacobi_sums: Vec<Vec<i128>>,
    first: ComplexInterval,
}

impl Exact {
    fn new(component: &Component) -> Result<Self> {
        let order = component.order() as usize;
        let roots = ComplexInterval::roots_of_unity(order as u32);
        let at_point = |&(t, run): &(f64, usize)| {
            let rough = rough_sums(component, t, run);
            let sums = (1..order - 1).map(|k| jacobi_sum(component, &rough, &roots, k));
            Some(Self { jacobi_sums: sums.collect::<Option<_>>()?, first: rough[1] })
        };
        TRIES.iter().find_map(at_point).ok_or_else(|| {
            Error::Limit(format!("the Gauss sums modulo {} need more digits", component.prime))
        })
    }

    /// g(ψʲ) for j from 1 to d − 1.
    fn sums(&self, component: &Component, precision: u32) -> Result<Vec<Ball>> {
        let order = component.order() as u32;
        let root = Ball::root_of_unity(order, 1, precision);
        let value = |coefficients: &Vec<i128>| {
            let terms = coefficients.iter().map(|&c| Ball::rational(c, precision));
            polynomial_at(&terms.collect::<Vec<Ball>>(), &root)
        };
        let jacobi_sums: Vec<Ball> = self.jacobi_sums.iter().map(value).collect();
        let sign: i64 = if component.odd { -1 } else { 1 };
        let mut power = Ball::rational(sign * component.prime as i64, precision);
        for sum in &jacobi_sums {
            power = &power * sum;
        }
        let mut candidate = power.root(order);
        let mut fitting = Vec::new();
        for _ in 0..order {
            if ComplexInterval::near(&accurate(&candidate, ROUGH_BITS)?).meets(self.first) {
                fitting.push(candidate.clone());
            }
            candidate = &candidate * &root;
        }
        let [first] = &fitting[..] else {
            return Err(Error::Check(format!("no Gauss sum modulo {} fits", component.prime)));
        };
        // g(ψᵏ⁺¹) = g(ψᵏ)·g(ψ)/Jₖ, and |Jₖ|² = p.
        let step = first * &Ball::rational((1, component.prime), precision);
        let mut sums = vec![first.clone()];
        for jacobi in jacobi_sums {
            sums.push(&(&sums[sums.len() - 1] * &step) * &jacobi.conjugate());
        }
        Ok(sums)
    }
}

/// The centre of a disc, which must have a relative error below 2^(−bits).
fn accurate(ball: &Ball, bits: u32) -> Result<Complex> {
    require!(ball.has_correct_bits(bits), Check, "a Gauss sum has fewer than {bits} correct bits");
    Ok(ball.centre.clone())
}

/// The value of a polynomial whose constant comes first.
fn polynomial_at(coefficients: &[Ball], x: &Ball) -> Ball {
    let zero = Ball::rational(0, x.precision());
    coefficients.iter().rev().fold(zero, |sum, c| &(&sum * x) + c)
}

/// The Gauss sum from its definition, or for a quadratic character from Gauss's theorem.
fn small_sum(component: &Component, precision: u32) -> Ball {
    let order = component.order();
    if order == 2 {
        let root = Float::with_val(precision, component.modulus).sqrt();
        let even = Complex::with_val(precision, root);
        return Ball::once_rounded(if component.odd { even.mul_i(false) } else { even });
    }
    let step = Ball::root_of_unity(component.modulus as u32, 1, precision);
    let mut power = Ball::rational(1, precision);
    let mut periods = vec![Ball::rational(0, precision); order as usize];
    for exponent in component.exponents(order) {
        if exponent != ZERO {
            periods[exponent as usize] = &periods[exponent as usize] + &power;
        }
        power = &power * &step;
    }
    polynomial_at(&periods, &Ball::root_of_unity(order as u32, 1, precision))
}

/// The Gauss sums of the characters of one group of order at most 16.
pub struct GaussSums {
    /// For each large prime at which the group is not quadratic, a component that generates the
    /// others there.
    large: Vec<(Component, Exact)>,
}

impl GaussSums {
    pub fn new(group: &[PrimitiveCharacter]) -> Result<Self> {
        let mut components: Vec<&Component> =
            group.iter().flat_map(|character| &character.components).collect();
        components.retain(|part| part.modulus > DIRECT_MODULUS && part.order() > 2);
        components.retain(|part| part.modulus == part.prime);
        components.sort_by_key(|part| (part.prime, std::cmp::Reverse(part.order())));
        components.dedup_by_key(|part| part.prime);
        let with_sums = |part: &Component| Ok((part.clone(), Exact::new(part)?));
        Ok(Self { large: components.into_iter().map(with_sums).collect::<Result<_>>()? })
    }

    /// g(χ) for the characters of the group, with relative errors below 2^(−bits).
    pub fn all(&self, group: &[PrimitiveCharacter], bits: u32) -> Result<Vec<Complex>> {
        let precision = bits.max(ROUGH_BITS) + GUARD_BITS;
        let mut local: HashMap<Component, Ball> = HashMap::new();
        for (generator, exact) in &self.large {
            local.extend((1..).map(|j| generator.pow(j)).zip(exact.sums(generator, precision)?));
        }
        let exponent = group.iter().map(PrimitiveCharacter::order).fold(1, lcm) as u32;
        let root = Ball::root_of_unity(exponent, 1, precision);
        let mut sums = Vec::new();
        for character in group {
            let mut product = Ball::rational(1, precision);
            // g(χψ) = χ(f_ψ)·ψ(f_χ)·g(χ)·g(ψ) for coprime conductors.
            let mut twist = 0;
            for part in &character.components {
                let sum = local.entry(part.clone()).or_insert_with(|| small_sum(part, precision));
                product = &product * sum;
                let values = Values::new(&PrimitiveCharacter::from_components([part.clone()]));
                let at_others = values.at(character.conductor / part.modulus).unwrap_or(0);
                twist += at_others * (exponent / values.order());
            }
            sums.push(accurate(&(&product * &root.power(twist % exponent)), bits)?);
        }
        Ok(sums)
    }
}
