//! Hasse's unit index Q, where no classical criterion decides it.
//!
//! Take δ = −(η − η̄)² for a period η, or δ = 2 + ζ + ζ⁻¹ for the root of unity ζ of largest
//! 2-power order if the field has i. Then Q = 2 exactly when δ times some real unit is a square in
//! the real subfield. Places can prove that it is not, and a square root that it is. An extension
//! of odd degree keeps Q, so all this happens in the subfield of 2-power degree.

use crate::Result;
use crate::arith::elimination::{combination, relations};
use crate::arith::primes::{AUXILIARY_BITS, divisors, p_part, prime_divisors};
use crate::arith::remainders::from_residues;
use crate::arith::{Modulus, Residues};
use crate::fields::galois::Galois;
use crate::fields::place::Places;
use crate::fields::{AbelianField, UnitIndex};
use crate::units::block::{BlockField, Characters};
use crate::units::circular::Unit;
use crate::units::reals::coefficient;
use crate::units::roots::{Power, RootFinder};
use crate::units::{circular, saturation};
use rug::Integer;

/// From here on the roots of unity in δ take too long, and Q is left open.
const CONDUCTOR_END: u64 = 200_000;
/// The number of places between two tries at a square root. Each exposes half of the non-squares.
const ROUNDS_A_ROOT: u32 = 16;

/// The conjugate of δ under ζ ↦ ζᵗ modulo a prime, given all the powers of ζ there.
fn conjugate_of_delta(
    field: &Galois,
    two_power: u64,
    t: u64,
    powers: &[u64],
    ring: Modulus,
) -> u64 {
    let f = field.modulus;
    let power = |k: u64| powers[(k % f) as usize];
    let inverse = |k: u64| power(f - k % f);
    if two_power > 2 {
        let k = t * (f / two_power);
        return ring.add(2, ring.add(power(k), inverse(k)));
    }
    // The sum over the divisors keeps the period from vanishing.
    let mut difference = 0;
    for step in divisors(f) {
        for k in field.subgroup.iter().map(|h| step * (h * t % f)) {
            difference = ring.add(difference, ring.sub(power(k), inverse(k)));
        }
    }
    ring.neg(ring.mul(difference, difference))
}

/// For each period of the real subfield, the trace of δ times that period, modulo a prime r ≡ 1 mod f.
fn traces_modulo(field: &Galois, real: &Galois, two_power: u64, r: u64) -> Vec<u64> {
    let ring = Modulus::new(r);
    let f = field.modulus;
    let zeta = ring.root_of_unity(f, &prime_divisors(f));
    let powers: Vec<u64> = ring.powers(zeta).take(f as usize).collect();
    let orbits = real.orbits();
    let mut periods = vec![0; orbits.first.len()];
    for (&orbit, &power) in orbits.of.iter().zip(powers.iter().step_by((f / real.modulus) as usize))
    {
        periods[orbit as usize] = ring.add(periods[orbit as usize], power);
    }
    let mut traces = vec![0; orbits.first.len()];
    let mut is_counted = vec![false; real.degree()];
    for &t in &field.representatives {
        let element = real.class(t);
        if std::mem::replace(&mut is_counted[element], true) {
            continue;
        }
        let conjugate = conjugate_of_delta(field, two_power, t, &powers, ring);
        for (trace, &k) in traces.iter_mut().zip(&orbits.first) {
            *trace = ring.add(*trace, ring.mul(conjugate, periods[real.moved(k, element)]));
        }
    }
    traces
}

/// δ as a sum of the periods of the real subfield, unless it is zero. Its traces are integers, which
/// their residues give exactly.
fn delta(field: &Galois, real: &Galois, two_power: u64) -> Option<Unit> {
    // δ is the square of a sum of at most 2f² roots of unity, and the periods of all conjugates have at
    // most f terms together. So a trace is at most 4f⁵, and one more bit is for its sign.
    let bits = 5 * (field.modulus.ilog2() as usize + 1) + 3;
    let primes = field.large_split_primes().take(bits / AUXILIARY_BITS + 1);
    let traces = from_residues(primes.map(|r| (r, traces_modulo(field, real, two_power, r))));
    if traces.iter().all(Integer::is_zero) {
        return None;
    }
    let of_orbit = |(orbit, trace): (usize, Integer)| coefficient(real, orbit, trace);
    Some(Unit::Periods(traces.into_iter().enumerate().map(of_orbit).collect()))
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
            Err(error) if error.is_obstacle() => Ok(UnitIndex::Undetermined),
            other => other,
        },
        known => Ok(known),
    }
}
