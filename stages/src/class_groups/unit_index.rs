//! Hasse's unit index Q, where no classical criterion decides it.
//!
//! Take δ = −(η − η̄)² for a period η, or δ = 2 + ζ + ζ⁻¹ for the root of unity ζ of largest
//! 2-power order if the field has i. Then Q = 2 exactly when δ times some real unit is a square in
//! the real subfield. Places can prove that it is not, and a square root that it is. An extension
//! of odd degree keeps Q, so all this happens in the subfield of 2-power degree.

use crate::arith::Modulus;
use crate::arith::elimination::{combination, relations};
use crate::arith::primes::p_part;
use crate::fields::galois::Galois;
use crate::fields::place::Places;
use crate::fields::{AbelianField, UnitIndex};
use crate::units::block::{BlockField, Characters};
use crate::units::circular::Unit;
use crate::units::reals::coefficient;
use crate::units::roots::{Power, RootFinder};
use crate::units::{circular, saturation};
use crate::{Error, Result};
use rug::{Float, Integer, float::Constant};

/// The bits for δ. Its traces are below 2⁸⁰ within the limit on the conductor.
const PRECISION: u32 = 160;
/// From here on the sines of δ take too long, and Q is left open.
const CONDUCTOR_END: u64 = 200_000;
/// A square root is tried after so many places, each of which exposes half of the non-squares.
const ROUNDS_A_ROOT: u32 = 16;

/// δ as a sum of the periods of the real subfield.
fn delta(field: &Galois, real: &Galois, two_power: u64) -> Option<Unit> {
    let angle = |k: u64, f: u64| Float::with_val(PRECISION, Constant::Pi) * (2 * (k % f)) / f;
    let conjugate = |t: u64| -> Float {
        if two_power > 2 {
            return angle(t, two_power).cos() * 2 + 2;
        }
        // The sum over the divisors keeps the period from vanishing.
        let steps = crate::arith::primes::divisors(field.modulus);
        let terms = steps.iter().flat_map(|step| {
            field
                .subgroup
                .iter()
                .map(move |h| angle(step * (h * t % field.modulus), field.modulus).sin())
        });
        terms.fold(Float::new(PRECISION), |sum, term| sum + term * 2).square()
    };
    let mut conjugates = vec![None; real.degree()];
    field
        .representatives
        .iter()
        .for_each(|&t| _ = conjugates[real.class(t)].get_or_insert_with(|| conjugate(t)));
    let conjugates: Vec<Float> = conjugates
        .into_iter()
        .collect::<Option<_>>()
        .filter(|all: &Vec<Float>| all.iter().all(|x| *x > 1e-12))?;
    let reals = crate::units::reals::Reals::new(real, PRECISION).ok()?;
    let of_orbit = |(orbit, &k): (usize, &u64)| {
        let terms = conjugates
            .iter()
            .enumerate()
            .map(|(element, value)| value.clone() * &reals.periods[real.moved(k, element)]);
        Some(coefficient(
            real,
            orbit,
            crate::units::reals::nearest(
                terms.fold(Float::new(PRECISION), |sum, term| sum + term),
            )?,
        ))
    };
    real.orbits()
        .first
        .iter()
        .enumerate()
        .map(of_orbit)
        .collect::<Option<Vec<Integer>>>()
        .map(Unit::Periods)
}

fn by_units(field: &AbelianField) -> Result<UnitIndex> {
    let trivial = &field.orbits()[0];
    let two = Modulus::new(2);
    let real = BlockField::new(2, trivial, &Characters::of_real_subfield(field, 2)?.wild)?;
    let group = &real.group;
    let imaginary = Galois::new(&Characters::of(field, 2)?.wild);
    if group.degree() == 1 {
        return Ok(UnitIndex::Known(1));
    }
    let Some(delta) = (imaginary.modulus < CONDUCTOR_END)
        .then(|| delta(&imaginary, group, p_part(field.roots_of_unity(), 2)))
        .flatten()
    else {
        return Ok(UnitIndex::Undetermined);
    };
    let mut numbers = saturation::saturate(&real, &[1, 1], false)?.units;
    let n = group.degree();
    numbers.push(delta);
    // The combinations of all conjugates of the units, and then δ, that are squares at the places
    // so far.
    let count = (numbers.len() - 1) * n + 1;
    let mut candidates: Vec<Vec<u64>> =
        (0..count).map(|i| (0..count).map(|j| u64::from(i == j)).collect()).collect();
    let mut places = Places::new(group, 2, &[4]);
    let mut finder = RootFinder::new(group);
    for round in 1..=64 {
        let logs = circular::logs(group, &numbers, &places.next(true)?, 2, two)?;
        let rows: Vec<Vec<u64>> = (0..count)
            .map(|i| (0..n).map(|element| logs[i / n][group.times(element, i % n)]).collect())
            .collect();
        let images = candidates.iter().map(|c| combination(c, &rows, two)).collect();
        candidates =
            relations(images, 2, two).iter().map(|c| combination(c, &candidates, two)).collect();
        let Some(square) = candidates.iter().find(|c| c[count - 1] == 1) else {
            return Ok(UnitIndex::Known(1));
        };
        let powers: Vec<Power> = (0..count)
            .filter(|&i| square[i] == 1)
            .map(|i| Power { unit: i / n, element: i % n, exponent: 1 })
            .collect();
        if round % ROUNDS_A_ROOT == 0 && finder.has_square_root(&numbers, &powers)? {
            return Ok(UnitIndex::Known(2));
        }
    }
    Ok(UnitIndex::Undetermined)
}

/// Q for an imaginary field.
pub fn unit_index(field: &AbelianField) -> Result<UnitIndex> {
    match field.unit_index() {
        UnitIndex::Undetermined => match by_units(field) {
            Err(Error::Limit(_)) => Ok(UnitIndex::Undetermined),
            other => other,
        },
        known => Ok(known),
    }
}
