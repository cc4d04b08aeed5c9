//! A polynomial and a subgroup for a field whose conductor is too large to list its residues.

use super::basis::Basis;
use super::symmetries::Symmetries;
use crate::arith::interval::Ball;
use crate::arith::lattice::combine;
use crate::arith::primes::{factorize, stable_primitive_root};
use crate::arith::remainders::word_from_residues;
use crate::arith::{Modulus, Residues};
use crate::fields::AbelianField;
use crate::{Error, Result};
use rug::{Complex, Float, Integer};

/// The 16 roots have at most 40 bits each, so this many bits determine the coefficients.
const BITS: u32 = 1_024;

/// The minimal polynomial of a short integer that generates the field, constant first.
pub fn small_polynomial(field: &AbelianField) -> Result<Vec<Integer>> {
    if let Some(d) = field.signed_discriminant_if_quadratic() {
        let trace = d.rem_euclid(2);
        return Ok(vec![((trace - d) / 4).into(), (-trace).into(), 1.into()]);
    }
    let basis = Basis::new(field)?;
    let rows = basis.coordinates(BITS)?;
    let mirror = basis.group.products().swap_remove(basis.group.conjugation());
    let mut random = fastrand::Rng::with_seed(0);
    let mut coefficients = vec![Integer::new(); rows.len()];
    coefficients[rows.len() - 1] += 1;
    let coordinates = loop {
        let coordinates = combine(&coefficients, &rows);
        // Its conjugates differ if their vectors do, by more than the errors.
        let differs = |moved: &Vec<usize>| {
            let gap = |s: usize| Integer::from(&coordinates[s] - &coordinates[moved[s]]);
            (0..rows.len()).any(|s| gap(s).significant_bits() > BITS / 2)
        };
        if basis.group.products()[1..].iter().all(differs) {
            break coordinates;
        }
        coefficients[random.usize(..rows.len())] += 1;
    };
    // Each coordinate is off by less than twice the sum of the coefficients, which are not negative.
    let error = Float::with_val(64, coefficients.iter().sum::<Integer>() * 4) >> BITS;
    let mut polynomial = vec![Ball::rational(1, BITS)];
    for (x, &t) in coordinates.iter().zip(&mirror) {
        let parts = (x.clone() + &coordinates[t], x.clone() - &coordinates[t]);
        let root = Ball::once_rounded(Complex::with_val(BITS, parts) >> (BITS + 1));
        Ball::times_linear(&mut polynomial, &root.widened(error.clone()));
    }
    let rounded: Option<Vec<Integer>> = polynomial.iter().map(Ball::only_integer).collect();
    rounded.ok_or_else(|| Error::Check("a polynomial of periods is not integral".into()))
}

/// Generators of the units modulo the conductor at which all characters are 1. Each generator of all
/// the units has a least power that the earlier ones give in the Galois group; the quotient is one.
pub fn fixing_units(field: &AbelianField) -> Vec<u64> {
    let group = Symmetries::new(field);
    let ring = Modulus::new(group.conductor);
    let mut units = Vec::new();
    for (q, e) in factorize(group.conductor) {
        let power = q.pow(e);
        let local = if q == 2 { vec![power - 1, 5] } else { vec![stable_primitive_root(q)] };
        let lifted =
            |&g: &u64| word_from_residues([(power, g % power), (group.conductor / power, 1)]);
        units.extend(local.iter().map(lifted));
    }
    let mut representatives = vec![1];
    let mut fixing = Vec::new();
    for unit in units {
        let earlier = representatives.clone();
        for power in ring.powers(unit).skip(1) {
            let mut quotients = earlier.iter().map(|&other| ring.mul(power, ring.inv(other)));
            if let Some(quotient) = quotients.find(|&a| group.is_trivial_at(a)) {
                fixing.push(quotient);
                break;
            }
            representatives.extend(earlier.iter().map(|&other| ring.mul(power, other)));
        }
    }
    fixing.retain(|&unit| unit != 1);
    fixing
}
