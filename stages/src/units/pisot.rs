//! Square roots, whose conjugates have unknown signs.
//!
//! Multiply the root u by a circular unit ε so that all conjugates but one are tiny. Then the trace
//! of uε times any period is the integer nearest to one real number, and no sign is needed.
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

/// One conjugate of the norm of 1 − ζ_d.
struct Factor {
    level: u64,
    element: usize,
    /// The logarithms of its conjugates, less their mean.
    logs: Vec<f64>,
}

/// Real exponents for the factors that make the first conjugate large, and each other one 1/e.
pub struct Direction {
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
        residual[0] += n as f64;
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
        Ok(Self { factors, exponents })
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

    /// The exponents of ε and the logarithm of the large conjugate of uε, given the logarithms of
    /// u.
    fn multiplier(&self, field: &Galois, logs: &[f64]) -> Result<(Vec<i64>, f64)> {
        let tiny = -((field.degree() * field.subgroup.len()) as f64).ln() - 12.0;
        for scale in (0..200).map(|step| 16.0 * 1.15f64.powi(step)) {
            let whole = self.rounded(scale);
            let mut product = logs.to_vec();
            for (factor, &e) in self.factors.iter().zip(&whole) {
                add_scaled(&mut product, e as f64, &factor.logs);
            }
            if product[1..].iter().all(|&log| log < tiny) {
                return Ok((whole, product[0]));
            }
        }
        Err(crate::Error::Check("no circular unit has just one large conjugate".into()))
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

    /// The coefficients of the algebraic integer u, if there is one in the field, given the
    /// logarithms of its conjugates and a way to compute its first. That needs `guard` more bits.
    pub fn recognise(
        &self,
        field: &Galois,
        logs: &[f64],
        guard: u32,
        first: impl Fn(&Reals) -> Float,
    ) -> Result<Option<Vec<Integer>>> {
        let (exponents, large) = self.multiplier(field, logs)?;
        let reals = Reals::new(field, (large.max(0.0) / LN_2) as u32 + guard + SPARE_BITS)?;
        let mut product = first(&reals);
        for (factor, &e) in self.factors.iter().zip(&exponents).filter(|(_, e)| **e != 0) {
            product *= reals
                .sines(&angles(field, factor.level), field.representatives[factor.element])
                .pow(2 * e);
        }
        let by_orbit = reals.periods.iter().enumerate();
        let large: Option<Vec<Integer>> = by_orbit
            .map(|(orbit, period)| {
                Some(coefficient(field, orbit, nearest(product.clone() * period)?))
            })
            .collect();
        let Some(large) = large else { return Ok(None) };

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
