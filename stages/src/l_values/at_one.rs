//! |L(1, χ)| to a few digits with a proved error, in about √f steps.
//!
//! With x = n/√f and y = πx², the functional equation gives
//!
//!   √f·L(1, χ) = Σ χ(n)·U(x) + W·Σ χ̄(n)·V(x),
//!
//! where U = erfc(√y)/x, V = E₁(y) and W = g(χ)/√f for even χ, and U = e^(−y)/x, V = π·erfc(√y) and
//! W = g(χ)/(i√f) for odd χ. U and V decrease, so their values at the ends of a block of terms
//! enclose those within. Both are at most e^(−y)/x, so the terms past y add at most e^(−y)/y to L.

use crate::arith::interval::{ComplexInterval, Interval};
use crate::arith::modular::kronecker;
use crate::arith::primes::primes_in;
use crate::characters::values::{VANISHES, Values};
use crate::characters::{PrimitiveCharacter, SMALL_DEGREE};
use crate::{Error, Result};
use std::f64::consts::{PI, TAU};

/// The series of the weights are cut at this size, far below any error that is asked for.
const LAST_TERM: f64 = 1e-9;
/// Past this y those series cancel too many digits. The rest of the sum is then below 10⁻⁶.
const LARGEST_Y: f64 = 12.0;
/// The Euler product to here guesses the size of L within some 10%.
const GUESS_END: u64 = 128;
/// Each new attempt halves the error, and the first nearly always succeeds.
const ATTEMPTS: i32 = 8;

#[derive(Clone, Copy)]
struct Weights {
    direct: Interval,
    dual: Interval,
}

impl Weights {
    /// U and V, from the series of e^(−y), and of its integrals.
    fn at(x: Interval, is_odd: bool) -> Self {
        let y = Interval::PI * x.square();
        let mut term = Interval::ONE;
        let mut error_series = Interval::ONE;
        let mut other_series = if is_odd { Interval::ONE } else { Interval::ZERO };
        let mut k = 0.0;
        while k < y.high || term.magnitude() > LAST_TERM {
            k += 1.0;
            term = -term * y / k;
            error_series += term / (2.0 * k + 1.0);
            other_series += if is_odd { term } else { term / k };
        }
        // The terms alternate and decrease from here on.
        let rest = Interval::around_zero(LAST_TERM);
        let erfc = Interval::ONE - x * 2.0 * (error_series + rest);
        if is_odd {
            Self { direct: (other_series + rest) / x, dual: Interval::PI * erfc }
        } else {
            Self { direct: erfc / x, dual: rest - Interval::EULER - y.ln() - other_series }
        }
    }

    /// What holds the weights from these to those of a later term.
    fn down_to(self, later: Self) -> Self {
        Self {
            direct: Interval { low: later.direct.low, high: self.direct.high },
            dual: Interval { low: later.dual.low, high: self.dual.high },
        }
    }
}

/// |L(1, χ)|, with an error of about the given size.
fn within(
    character: &PrimitiveCharacter,
    values: &Values,
    gauss_sum: ComplexInterval,
    error: f64,
) -> Interval {
    crate::budget::spend(30 * character.conductor().isqrt());
    let root = Interval::from(character.conductor()).sqrt();
    let is_odd = character.is_odd();
    let order = character.order() as usize;
    let mut y: f64 = 1.0;
    while (-y).exp() / y > error / 2.0 && y < LARGEST_Y {
        y += 0.125;
    }
    let table = values.table((root.high * (y / PI).sqrt()) as usize + 2);
    // Blocks of this relative length lose half of it times the sum of the weights, about log √f.
    let block_share = error / (1.0 + root.high.ln());
    let weights_at = |n: usize| Weights::at(Interval::from(n as u64) / root, is_odd);
    let mut sums = vec![Weights { direct: Interval::ZERO, dual: Interval::ZERO }; order];
    let mut start = 1;
    let mut at_start = weights_at(1);
    while start < table.len() {
        let end = (start + 1 + (start as f64 * block_share) as usize).min(table.len());
        let at_end = weights_at(end);
        let weights = if end == start + 1 { at_start } else { at_start.down_to(at_end) };
        let mut counts = [0u64; SMALL_DEGREE as usize];
        for &exponent in table[start..end].iter().filter(|&&exponent| exponent != VANISHES) {
            counts[exponent as usize] += 1;
        }
        for (sum, count) in sums.iter_mut().zip(counts).filter(|(_, count)| *count > 0) {
            sum.direct += weights.direct * count;
            sum.dual += weights.dual * count;
        }
        start = end;
        at_start = at_end;
    }
    let roots = ComplexInterval::roots_of_unity(order as u32);
    let terms = || roots.iter().zip(&sums);
    let direct: ComplexInterval = terms().map(|(root, sum)| root.scaled(sum.direct)).sum();
    let dual: ComplexInterval = terms().map(|(root, sum)| root.conjugate().scaled(sum.dual)).sum();
    let mut sign = gauss_sum.scaled(Interval::ONE / root);
    if is_odd {
        sign = sign * ComplexInterval::I.conjugate();
    }
    let last_y = Interval::PI * (Interval::from(table.len() as u64 - 1) / root).square();
    let rest = Interval::around_zero(((-last_y).exp() / last_y).high);
    (direct + sign * dual).norm().sqrt() / root + rest
}

/// |L(1, χ)| for a character of order 2 to 16 with its Gauss sum, in an interval whose ends have at
/// most the ratio `spread`.
pub fn absolute_value(
    character: &PrimitiveCharacter,
    gauss_sum: ComplexInterval,
    spread: f64,
) -> Result<Interval> {
    let values = Values::new(character);
    let mut guess = 1.0;
    for prime in primes_in(2..GUESS_END) {
        let Some(exponent) = values.at(prime.get()) else { continue };
        let cosine = (TAU * f64::from(exponent) / f64::from(values.order())).cos();
        let inverse = 1.0 / prime.get() as f64;
        guess /= (1.0 - 2.0 * cosine * inverse + inverse * inverse).sqrt();
    }
    let error = guess * spread.ln() / 3.0;
    let attempt = |k: i32| within(character, &values, gauss_sum, error / 2f64.powi(k));
    (0..ATTEMPTS).map(attempt).find(|value| value.high <= spread * value.low).ok_or_else(|| {
        Error::Inapplicable(format!("L(1, χ) needs more digits for χ = {character}"))
    })
}

/// The same for a quadratic character, whose Gauss sum is √f or i√f.
pub fn quadratic_value(character: &PrimitiveCharacter, spread: f64) -> Result<Interval> {
    let unit = if character.is_odd() { ComplexInterval::I } else { ComplexInterval::ONE };
    absolute_value(character, unit.scaled(Interval::from(character.conductor()).sqrt()), spread)
}

/// The product of |L(1, χ)| over some characters, which must include the inverse of each.
pub fn product(
    characters: &[(&PrimitiveCharacter, ComplexInterval)],
    spread: f64,
) -> Result<Interval> {
    let each = spread.powf(1.0 / characters.len() as f64);
    let mut product = Interval::ONE;
    for &(character, gauss_sum) in characters {
        let inverse = character.pow(character.order() - 1);
        if character.order() == 2 {
            product = product * absolute_value(character, gauss_sum, each)?;
        } else if character.label() < inverse.label() {
            product = product * absolute_value(character, gauss_sum, each)?.square();
        }
    }
    Ok(product)
}

/// B(X) of Belabas and Friedman for a quadratic field, less that for Q: the sum over the prime
/// powers q = pᵐ < X of χ(q)·(√X·log X/(mq) − log p/√q).
fn smoothed_sum(d: i128, end: u64) -> Interval {
    crate::budget::spend(30 * end);
    let x = Interval::from(end);
    let scale = x.sqrt() * x.ln();
    let mut sum = Interval::ZERO;
    for prime in primes_in(2..end) {
        let p = prime.get();
        let symbol = kronecker(d, p);
        let logarithm = Interval::from(p).ln();
        for m in (1..).take_while(|&m| p.pow(m) < end) {
            let q = Interval::from(p.pow(m));
            sum += (scale / (q * f64::from(m)) - logarithm / q.sqrt()) * f64::from(symbol.pow(m));
        }
    }
    sum
}

/// L(1, χ) for a fundamental discriminant, under GRH (Belabas and Friedman, 2015, Theorem 1). It
/// costs the primes up to about (log |D|/log spread)².
pub fn quadratic_value_under_grh(d: i128, spread: f64) -> Interval {
    let size = Interval::from(d.abs()).ln();
    let error = |x: Interval| {
        let main = (Interval::near(3.88) / (x / 9.0).ln() + 1.0)
            * (Interval::exact(2.0) / size.sqrt() + 1.0).square();
        let factor = main + Interval::near(4.26) / (x.sqrt() * size);
        Interval::near(2.324) * size / (x.sqrt() * (x * 3.0).ln()) * factor
    };
    // The theorem needs X ≥ 69, and X/9 is to be whole.
    let mut end: u64 = 72;
    while 2.0 * error(end.into()).high > spread.ln() {
        end += end / 36 * 9;
    }
    let x = Interval::from(end);
    let difference = smoothed_sum(d, end) - smoothed_sum(d, end / 9);
    let estimate = difference * 1.5 / (x.sqrt() * (x * 3.0).ln());
    let radius = error(x).high;
    Interval { low: (estimate - radius).exp().low, high: (estimate + radius).exp().high }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::characters::gauss::GaussSums;
    use crate::characters::{ZERO, primitive_orbits};

    /// |Σ χ(a)·log(1 − ζᵃ)|/√f.
    fn by_definition(character: &PrimitiveCharacter) -> f64 {
        let f = character.conductor() as f64;
        let mut sum = [0.0; 2];
        for (a, e) in (0..).zip(character.exponents()).filter(|&(_, e)| e != ZERO) {
            let angle = PI * f64::from(a) / f;
            let term = if character.is_odd() { angle } else { angle.sin().ln() };
            let turn = TAU * f64::from(e) / character.order() as f64;
            sum = [sum[0] + term * turn.cos(), sum[1] + term * turn.sin()];
        }
        sum[0].hypot(sum[1]) / f.sqrt()
    }

    #[test]
    fn the_interval_holds_the_finite_sum() {
        for f in (3..250).chain((250..20_000).step_by(397)) {
            for character in primitive_orbits(f).unwrap().iter().filter(|c| c.order() <= 16) {
                let group: Vec<_> = (0..character.order()).map(|k| character.pow(k)).collect();
                let sums = GaussSums::new(&group).unwrap().all(&group, 64).unwrap();
                for spread in [1.6, 1.005] {
                    let found = absolute_value(character, ComplexInterval::near(&sums[1]), spread);
                    assert!(found.unwrap().contains(by_definition(character)), "{character}");
                }
            }
        }
    }

    #[test]
    fn the_value_under_grh_holds_the_proved_one() {
        for d in [5, -3, -163, 229, -25_000_003, 1_000_000_009, -999_999_999_959] {
            let proved = quadratic_value(&PrimitiveCharacter::of_discriminant(d), 1.01).unwrap();
            let assumed = quadratic_value_under_grh(d.into(), 1.3);
            assert!(assumed.contains(proved.low) && assumed.contains(proved.high), "{d}");
        }
    }
}
