//! A polynomial and a subgroup for a field whose conductor is too large to list its residues.

use super::basis::Basis;
use super::symmetries::Symmetries;
use crate::arith::interval::Ball;
use crate::arith::lattice::combine;
use crate::arith::primes::{factorize, stable_primitive_root};
use crate::arith::remainders::word_from_residues;
use crate::arith::{Modulus, Residues};
use crate::characters::SMALL_DEGREE;
use crate::fields::AbelianField;
use crate::{Error, Result};
use rug::{Complex, Float, Integer};

/// The 16 roots have at most 40 bits each, so this many bits determine the coefficients.
const BITS: u32 = 1_024;

/// The sums of the k-th powers of the roots of a monic polynomial, for k up to `last` (Newton).
fn power_sums(polynomial: &[Integer], last: usize) -> Vec<Integer> {
    let degree = polynomial.len() - 1;
    let mut sums = vec![Integer::from(degree)];
    for k in 1..=last {
        let mut sum = if k <= degree { polynomial[degree - k].clone() * k } else { Integer::new() };
        for i in 1..k.min(degree + 1) {
            sum += &polynomial[degree - i] * &sums[k - i];
        }
        sums.push(-sum);
    }
    sums
}

/// The polynomial of a sum of generators of cyclic subfields. Each is the largest that is disjoint from those before
/// it, so the sum generates the field.
fn compositum_polynomial(field: &AbelianField) -> Result<Vec<Integer>> {
    let degree = field.degree() as usize;
    let mut candidates = field.orbits()[1..].to_vec();
    candidates.sort_by_key(|character| std::cmp::Reverse(character.order()));
    let mut chosen = Vec::new();
    let mut sums = power_sums(&[0.into(), 1.into()], degree);
    for character in candidates {
        let cyclic = AbelianField::generated_by(std::slice::from_ref(&character))?;
        chosen.push(character);
        if sums[0] == degree
            || sums[0].clone() * cyclic.degree() != AbelianField::generated_by(&chosen)?.degree()
        {
            chosen.pop();
            continue;
        }
        crate::budget::spend(degree.pow(3) as u64);
        let of_cyclic = power_sums(&small_polynomial(&cyclic)?, degree);
        let of_sum = |k: usize| {
            let term =
                |i: usize| Integer::from(k).binomial(i as u32) * &sums[i] * &of_cyclic[k - i];
            (0..=k).map(term).sum()
        };
        sums = (0..=degree).map(of_sum).collect();
    }
    let mut leading_first = vec![Integer::from(1)];
    for k in 1..=degree {
        let sum: Integer = (1..=k).map(|i| &leading_first[k - i] * &sums[i]).sum();
        leading_first.push(-sum / k);
    }
    leading_first.reverse();
    Ok(leading_first)
}

/// The minimal polynomial of a short integer that generates the field, constant first.
pub fn small_polynomial(field: &AbelianField) -> Result<Vec<Integer>> {
    if let Some(d) = field.signed_discriminant_if_quadratic() {
        let trace = d.rem_euclid(2);
        return Ok(vec![((trace - d) / 4).into(), (-trace).into(), 1.into()]);
    }
    if field.degree() > SMALL_DEGREE {
        return compositum_polynomial(field);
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
