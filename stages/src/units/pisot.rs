//! Square roots, whose conjugates have unknown signs.
//!
//! Multiply the root u by a circular unit ε so that all conjugates but a few are tiny. Then the trace
//! of uε times any period is the integer nearest to a short sum, and only the signs of those few are tried.
//! Dividing by ε modulo a few primes gives u itself.

use super::circular::{angles, levels};
use super::reals::{Reals, SPARE_BITS, coefficient, nearest};
use crate::arith::primes::AUXILIARY_BITS;
use crate::arith::{Modulus, Residues};
use crate::fields::galois::Galois;
use crate::fields::periods::{Norms, Periods, Sum};
use crate::fields::place::{Numbers, Place};
use crate::{Result, require};
use rug::{Float, Integer, ops::Pow};
use std::f64::consts::LN_2;

/// The largest degree of a field in which square roots are taken.
const DEGREE_LIMIT: usize = 2048;
/// The squared residual at which the exponents are near enough to be rounded.
const CONVERGED: f64 = 1e-4;
/// The most conjugates that are large. Each one more shares out the digits further, and doubles the signs to be tried.
const MOST_LARGE: usize = 12;
/// There is one large conjugate for this many in all.
const CONJUGATES_A_LARGE_ONE: usize = 12;
/// The tiny conjugates together add less than the exponential of this to a trace.
const LOG_TINY: f64 = -12.0;
/// A sum of the large ones is tried if it is this near to an integer.
const NEAR: f64 = 1e-4;

/// One conjugate of the norm of 1 − ζ_d.
struct Factor {
    level: u64,
    element: usize,
    /// The logarithms of its conjugates, less their mean.
    logs: Vec<f64>,
}

/// Real exponents for the factors that make the first few conjugates large, and each other one 1/e.
pub struct Direction {
    large_count: usize,
    factors: Vec<Factor>,
    exponents: Vec<f64>,
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(x, y)| x * y).sum()
}

fn add_scaled(sum: &mut [f64], scale: f64, term: &[f64]) {
    for (x, y) in sum.iter_mut().zip(term) {
        *x += scale * y;
    }
}

impl Direction {
    pub fn new(field: &Galois) -> Result<Self> {
        let n = field.degree();
        let f = field.modulus;
        require!(
            n <= DEGREE_LIMIT,
            Limit,
            "a square root in degree {n} is past the limit {DEGREE_LIMIT}"
        );
        let mut by_orbit = vec![0.0; field.orbits().first.len()];
        for k in 1..f {
            by_orbit[field.orbits().of[k as usize] as usize] +=
                (2.0 * (std::f64::consts::PI * k as f64 / f as f64).sin()).ln();
        }
        let mut factors = Vec::new();
        let mut is_met = vec![false; by_orbit.len()];
        for level in levels(field) {
            let logs = field.at_level(level, &by_orbit);
            let mean = logs.iter().sum::<f64>() / n as f64;
            for element in (0..n).filter(|&element| {
                !std::mem::replace(&mut is_met[field.moved(f / level, element)], true)
            }) {
                factors.push(Factor {
                    level,
                    element,
                    logs: (0..n).map(|other| logs[field.times(element, other)] - mean).collect(),
                });
            }
        }
        // The least exponents, by conjugate gradients.
        let mut residual = vec![-1.0; n];
        let large_count = (n / CONJUGATES_A_LARGE_ONE).clamp(1, MOST_LARGE);
        residual[..large_count].fill(n as f64 / large_count as f64 - 1.0);
        let mut exponents = vec![0.0; factors.len()];
        let mut search = residual.clone();
        for _ in 0..20 * n {
            let size = dot(&residual, &residual);
            if size < CONVERGED {
                break;
            }
            let change: Vec<f64> =
                factors.iter().map(|factor| dot(&factor.logs, &search)).collect();
            let length = size / dot(&change, &change);
            add_scaled(&mut exponents, length, &change);
            for (factor, c) in factors.iter().zip(&change) {
                add_scaled(&mut residual, -length * c, &factor.logs);
            }
            let ratio = dot(&residual, &residual) / size;
            for (s, r) in search.iter_mut().zip(&residual) {
                *s = r + ratio * *s;
            }
        }
        Ok(Self { large_count, factors, exponents })
    }

    /// Whole exponents near `scale` times the real ones. They sum to zero in each level, so they
    /// give a unit.
    fn rounded(&self, scale: f64) -> Vec<i64> {
        let mut whole: Vec<i64> =
            self.exponents.iter().map(|e| (e * scale).round() as i64).collect();
        let mut start = 0;
        for level in self.factors.chunk_by(|a, b| a.level == b.level) {
            let excess: i64 = whole[start..start + level.len()].iter().sum();
            for i in 0..excess.unsigned_abs() as usize {
                whole[start + i % level.len()] -= excess.signum();
            }
            start += level.len();
        }
        whole
    }

    /// The exponents of ε and the logarithm of the largest conjugate of uε, given the logarithms of
    /// u.
    fn multiplier(&self, field: &Galois, logs: &[f64]) -> Result<(Vec<i64>, f64)> {
        let tiny = LOG_TINY - ((field.degree() * field.subgroup.len()) as f64).ln();
        for scale in (0..200).map(|step| 16.0 * 1.15f64.powi(step)) {
            let whole = self.rounded(scale);
            let mut product = logs.to_vec();
            for (factor, &e) in self.factors.iter().zip(&whole) {
                add_scaled(&mut product, e as f64, &factor.logs);
            }
            let (large, others) = product.split_at(self.large_count);
            if others.iter().all(|&log| log < tiny) {
                return Ok((whole, large.iter().copied().fold(0.0, f64::max)));
            }
        }
        Err(crate::Error::Check("no circular unit has so few large conjugates".into()))
    }

    /// The traces of u times each period, modulo r, given the coefficients of uε.
    fn traces(&self, field: &Galois, large: &[Integer], exponents: &[i64], r: u64) -> Vec<u64> {
        let Some(Place::Word(roots)) = Place::over(r, field) else { return Vec::new() };
        let ring = roots.ring;
        let norms = Norms(field).at(&roots);
        let periods = Periods(field).at(&roots);
        let mut traces = vec![ring.zero(); periods.len()];
        for (element, value) in
            (Sum { field, coefficients: large }).at(&roots).into_iter().enumerate()
        {
            let mut above = value;
            let mut below = ring.one();
            for (factor, &e) in self.factors.iter().zip(exponents) {
                let norm = norms[field
                    .moved(field.modulus / factor.level, field.times(element, factor.element))];
                let side = if e < 0 { &mut above } else { &mut below };
                *side = ring.mul(*side, ring.pow(norm, e.unsigned_abs()));
            }
            let conjugate = ring.mul(above, ring.inv(below));
            for (trace, &k) in traces.iter_mut().zip(&field.orbits().first) {
                *trace = ring.add(*trace, ring.mul(conjugate, periods[field.moved(k, element)]));
            }
        }
        traces.into_iter().map(|trace| ring.integer(trace)).collect()
    }

    /// One conjugate of ε.
    fn conjugate(&self, field: &Galois, reals: &Reals, exponents: &[i64], element: usize) -> Float {
        let mut factors = Vec::new();
        let mut exponents = exponents.iter();
        for of_level in self.factors.chunk_by(|a, b| a.level == b.level) {
            let angles = angles(field, of_level[0].level);
            for (factor, &e) in of_level.iter().zip(&mut exponents).filter(|(_, e)| **e != 0) {
                let residue = field.representatives[field.times(element, factor.element)];
                factors.push((e, reals.sines(&angles, residue)));
            }
        }
        // Many factors have the same exponent.
        factors.sort_by_key(|&(e, _)| e);
        let mut conjugate = Float::with_val(reals.precision, 1);
        for alike in factors.chunk_by(|a, b| a.0 == b.0) {
            let one = Float::with_val(reals.precision, 1);
            let product = alike.iter().fold(one, |product, (_, sines)| product * sines);
            conjugate *= product.pow(2 * alike[0].0);
        }
        conjugate
    }

    /// The coefficients of the algebraic integer u, if there is one in the field, given the
    /// logarithms of its conjugates and a way to compute the size of each. That needs `guard` more bits.
    pub fn recognise(
        &self,
        field: &Galois,
        logs: &[f64],
        guard: u32,
        size: impl Fn(&Reals, usize) -> Float,
    ) -> Result<Option<Vec<Integer>>> {
        let (exponents, largest) = self.multiplier(field, logs)?;
        let reals = Reals::new(field, (largest / LN_2) as u32 + guard + SPARE_BITS)?;
        let of_product = |element: usize| {
            size(&reals, element) * self.conjugate(field, &reals, &exponents, element)
        };
        let sizes: Vec<Float> = (0..self.large_count).map(of_product).collect();
        let Some(large) = with_signs(field, &reals, &sizes) else { return Ok(None) };

        let bits =
            (logs.iter().copied().fold(0.0, f64::max) / LN_2) as u32 + field.modulus.ilog2() + 8;
        let mut traces = vec![Integer::new(); large.len()];
        let mut modulus = Integer::from(1);
        for r in field.large_split_primes().take(bits as usize / AUXILIARY_BITS + 1) {
            let ring = Modulus::new(r);
            let reduce = |x: &Integer| Integer::from(x % r).to_u64_wrapping();
            let inverse = ring.inv(reduce(&modulus));
            for (trace, residue) in traces.iter_mut().zip(self.traces(field, &large, &exponents, r))
            {
                *trace += &modulus * ring.mul(ring.sub(residue, reduce(trace)), inverse);
            }
            modulus *= r;
        }
        let centred = traces.into_iter().map(|trace| trace.div_rem_round(modulus.clone()).1);
        Ok(Some(
            centred.enumerate().map(|(orbit, trace)| coefficient(field, orbit, trace)).collect(),
        ))
    }
}

/// The coefficients of a number from the sizes of its large conjugates, if some signs make its traces integers. The
/// first conjugate is positive.
fn with_signs(field: &Galois, reals: &Reals, sizes: &[Float]) -> Option<Vec<Integer>> {
    let terms = |k: u64| {
        let term = move |(element, size): (usize, &Float)| {
            size.clone() * &reals.periods[field.moved(k, element)]
        };
        sizes.iter().enumerate().map(term)
    };
    // Each bit of a choice is the sign of one conjugate.
    let sign = |choice: usize, element: usize| if choice >> element & 1 == 1 { -1 } else { 1 };
    let fractions: Vec<f64> = terms(1).map(|term| term.fract().to_f64()).collect();
    let is_likely = |&choice: &usize| {
        let signed = fractions.iter().enumerate().map(|(i, x)| x * f64::from(sign(choice, i)));
        let sum: f64 = signed.sum();
        (sum - sum.round()).abs() < NEAR
    };
    let coefficients = |choice: usize| -> Option<Vec<Integer>> {
        let of_orbit = |(orbit, &k): (usize, &u64)| {
            let signed = terms(k).enumerate().map(|(i, term)| term * sign(choice, i));
            Some(coefficient(field, orbit, nearest(signed.reduce(|sum, term| sum + term)?)?))
        };
        field.orbits().first.iter().enumerate().map(of_orbit).collect()
    };
    (0..1 << sizes.len()).step_by(2).filter(is_likely).find_map(coefficients)
}
