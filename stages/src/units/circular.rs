//! The units that we know: circular ones, and the roots that have been found.

use crate::Result;
use crate::arith::{Modulus, Residues};
use crate::fields::galois::Galois;
use crate::fields::periods::Sum;
use crate::fields::place::{Numbers, Place, Roots};
use rug::Integer;

/// A unit of a real field, up to a sign that all its conjugates share.
///
/// For a divisor d of f, let s = Π 2·sin(πa/d) over the a of H modulo d and ±1. Then s² is the norm
/// of 1 − ζ_d, and s lies in an abelian field, so each τs/s lies in ours.
#[derive(Clone)]
pub enum Unit {
    /// τs/s. The angles are in units of π/f.
    Quotient { angles: Vec<u64>, tau: u64 },
    /// s², if d is no prime power.
    Square { angles: Vec<u64> },
    /// (1/f)·Σ c·ζᵏ, with one coefficient c for each orbit of k.
    Periods(Vec<Integer>),
}

/// The angles of s.
pub fn angles(field: &Galois, d: u64) -> Vec<u64> {
    let mut is_met = vec![false; d as usize];
    for &h in field.subgroup.iter() {
        is_met[(h % d) as usize] = true;
    }
    (1..d.div_ceil(2)).filter(|&a| is_met[a as usize]).map(|a| a * (field.modulus / d)).collect()
}

/// The divisors d > 1 of f that are prime to f/d. Norm relations give all other circular numbers.
pub fn levels(field: &Galois) -> Vec<u64> {
    let mut levels = vec![1];
    for power in field.prime_powers() {
        levels.extend(levels.clone().iter().map(|d| d * power));
    }
    levels.reverse();
    levels.pop();
    levels
}

/// For each conjugate of each unit, a numerator and a denominator.
struct Fractions<'a> {
    field: &'a Galois,
    units: &'a [Unit],
}

/// Reading a larger table at random waits for the memory.
const CACHE_BYTES: usize = 16 << 20;

impl Numbers for Fractions<'_> {
    fn at<R: Residues>(&self, roots: &Roots<R>) -> Vec<R::Element> {
        let ring = roots.ring;
        let f = self.field.modulus;
        let circle = Modulus::new(2 * f);
        crate::budget::spend(2 * f * ring.product_cost());
        // With ζ of order 2f, ζᵏ − ζ⁻ᵏ = ζᵏ + ζ^(f−k). The factors i cancel, or give a common sign.
        let powers: Vec<R::Element> = ring.powers(roots.zeta(2 * f)).take(f as usize + 1).collect();
        let sine = |k: u64| match k.checked_sub(f) {
            None => ring.add(powers[k as usize], powers[(f - k) as usize]),
            Some(k) => ring.neg(ring.add(powers[k as usize], powers[(f - k) as usize])),
        };
        let is_cached = size_of_val(&powers[..]) <= CACHE_BYTES;
        let waiting = if is_cached { 0 } else { 60 + size_of::<R::Element>() as u64 };
        let angle_cost = 4 + 2 * ring.product_cost() + waiting;
        let product = |angles: &[u64], t: u64| {
            crate::budget::spend(angles.len() as u64 * angle_cost);
            angles.iter().fold(ring.one(), |product, &k| ring.mul(product, sine(circle.mul(k, t))))
        };
        let mut values = Vec::new();
        for unit in self.units {
            let (angles, tau) = match unit {
                Unit::Quotient { angles, tau } => (angles, Some(*tau)),
                Unit::Square { angles } => (angles, None),
                Unit::Periods(coefficients) => {
                    values.extend(
                        Sum { field: self.field, coefficients }
                            .at(roots)
                            .into_iter()
                            .flat_map(|value| [value, ring.one()]),
                    );
                    continue;
                }
            };
            for &t in &self.field.representatives {
                // s alone may lie outside F_r, so the fraction is extended by it.
                let sines = product(angles, t);
                let square = ring.mul(sines, sines);
                values.extend(tau.map_or([square, ring.one()], |tau| {
                    [ring.mul(product(angles, circle.mul(t, tau)), sines), square]
                }));
            }
        }
        values
    }
}

/// For each unit, the logarithms of its conjugates modulo a power of p.
pub fn logs(
    field: &Galois,
    units: &[Unit],
    place: &Place,
    p: u64,
    ring: Modulus,
) -> Result<Vec<Vec<u64>>> {
    let fractions = place.logs(&Fractions { field, units }, p, ring.get())?;
    let differences: Vec<u64> =
        fractions.chunks(2).map(|pair| ring.sub(pair[0], pair[1])).collect();
    Ok(differences.chunks(field.degree()).map(<[u64]>::to_vec).collect())
}
