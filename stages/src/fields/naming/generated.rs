//! The field that one number generates, with a proof.
//!
//! An algebraic integer whose conjugates are all below 1 is zero. With no nested root, that and disjoint
//! discs give the subgroup that fixes the number. With one, they give its minimal polynomial.

use super::conjugates::{Conjugates, Evaluation, Group};
use super::formula::{self, DEGREE_LIMIT};
use super::integral::Monic;
use super::radicals::Number;
use super::reducible::is_reducible;
use super::root;
use crate::arith::interval::Ball;
use crate::arith::primes::is_prime;
use crate::arith::remainders::word_from_residues;
use crate::characters::{LARGE_CONDUCTOR_LIMIT, PrimitiveCharacter};
use crate::{Result, require};
use rug::{Integer, Rational, ops::Pow};
use std::collections::BTreeSet;

const FIRST_PRECISION: u32 = 128;
/// The number of Frobenius maps in a row that give no new root, after which all are found but for a chance of 2⁻²⁴. The
/// field of the polynomial is proved afterwards.
const IDLE_MAPS: usize = 24;

/// The characters of a field, or nothing if it is not abelian.
pub type Characters = Option<Vec<PrimitiveCharacter>>;

/// The conjugates times their denominator.
fn integers(found: &Conjugates) -> Vec<Ball> {
    let scale = Ball::rational(&found.denominator, found.values[0].precision());
    found.values.iter().map(|value| value * &scale).collect()
}

/// Enlarges a subgroup by an element.
fn extend(group: &Group, members: &mut BTreeSet<usize>, element: usize) {
    let earlier = members.clone();
    let mut power = element;
    while !earlier.contains(&power) {
        members.extend(earlier.iter().map(|&member| group.times(member, power)));
        power = group.times(power, element);
    }
}

/// Generators of the subgroup that fixes the number, unless the precision is too low.
fn fixing(evaluation: &mut Evaluation, values: &[Ball]) -> Result<Option<Vec<usize>>> {
    let group = evaluation.group;
    let mut members = BTreeSet::from([0]);
    let mut generators = Vec::new();
    for (element, value) in values.iter().enumerate() {
        if members.contains(&element) || (value - &values[0]).is_nonzero() {
            continue;
        }
        evaluation.spend(values.len())?;
        if !(0..values.len())
            .all(|k| (&values[group.times(k, element)] - &values[k]).magnitude() < 1)
        {
            return Ok(None);
        }
        generators.push(element);
        extend(group, &mut members, element);
    }
    Ok(Some(generators))
}

/// Generators of the characters that are 1 on some elements. Those are numbered as the elements are,
/// since Conrey's pairing is symmetric.
fn characters_fixed_by(group: &Group, generators: &[usize]) -> Result<Vec<PrimitiveCharacter>> {
    let mut chosen: Vec<usize> = (0..group.count()).collect();
    for &element in generators {
        let of_unit = PrimitiveCharacter::from_conrey(group.modulus, group.unit(element))?;
        let exponents = of_unit.exponents();
        chosen.retain(|&k| {
            let is_negated = (group.signs(k) & group.signs(element)).count_ones() % 2 == 1;
            2 * u64::from(exponents[group.unit(k) as usize % exponents.len()])
                == if is_negated { of_unit.order() } else { 0 }
        });
    }
    let mut spanned = BTreeSet::from([0]);
    let mut characters = Vec::new();
    for k in chosen {
        if spanned.contains(&k) {
            continue;
        }
        extend(group, &mut spanned, k);
        let primes =
            group.primes.iter().enumerate().filter(|(bit, _)| group.signs(k) >> bit & 1 == 1);
        let mut congruences: Vec<(u64, u64)> = primes.map(|(_, &p)| (p, p - 1)).collect();
        congruences.push((group.modulus, group.unit(k)));
        let modulus = congruences
            .iter()
            .fold(1, |product: u64, (modulus, _)| product.saturating_mul(*modulus));
        require!(modulus <= LARGE_CONDUCTOR_LIMIT, Limit, "the conductor is past the limit 2^60");
        characters.push(PrimitiveCharacter::from_conrey(
            modulus,
            word_from_residues(congruences).max(1),
        )?);
    }
    Ok(characters)
}

fn value_at(polynomial: &[Integer], x: &Ball) -> Ball {
    let precision = x.precision();
    polynomial
        .iter()
        .rev()
        .fold(Ball::rational(0, precision), |sum, c| &(&sum * x) + &Ball::rational(c, precision))
}

/// The polynomial with these roots, if it is seen to have integer coefficients.
fn with_roots(evaluation: &mut Evaluation, roots: &[Ball]) -> Result<Option<Monic>> {
    evaluation.spend(roots.len().pow(2))?;
    let mut product = vec![evaluation.constant(1)];
    for root in roots {
        Ball::times_linear(&mut product, root);
    }
    Ok(product.iter().map(Ball::only_integer).collect::<Option<_>>().map(Monic))
}

/// The roots that Frobenius maps reach from the first, unless some factor is not abelian.
fn orbit(
    evaluation: &mut Evaluation,
    polynomial: &Monic,
    roots: &[Ball],
) -> Result<Option<Vec<Ball>>> {
    let slope = polynomial.derivative();
    let mut reached = vec![0];
    let mut idle = 0;
    for q in (1000..)
        .filter(|&q| is_prime(q))
        .take(40 * IDLE_MAPS)
        .filter(|&q| polynomial.repeated_degree(q) == 0)
    {
        if idle == IDLE_MAPS || reached.len() == roots.len() {
            break;
        }
        evaluation.spend(roots.len().pow(3))?;
        let Some(map) = polynomial.frobenius(q) else { return Ok(None) };
        idle += 1;
        let mut next = 0;
        while let Some(&place) = reached.get(next) {
            let image = &value_at(&map, &roots[place]) * &value_at(&slope, &roots[place]).inverse();
            let found = roots.iter().position(|root| !(root - &image).is_nonzero());
            if let Some(found) = found.filter(|found| !reached.contains(found)) {
                reached.push(found);
                idle = 0;
            }
            next += 1;
        }
    }
    Ok(Some(reached.into_iter().map(|place| roots[place].clone()).collect()))
}

/// Whether the first value is a root: the value of the polynomial there is an integer of norm below 1.
fn has_first_as_root(polynomial: &Monic, values: &[Ball]) -> bool {
    let sizes = values.iter().map(|value| value_at(&polynomial.0, value).magnitude());
    let mut norm = rug::Float::with_val(64, 2);
    for (place, size) in sizes.enumerate() {
        if place == 0 || size.is_nan() || size > 1 {
            norm *= size;
        }
    }
    norm < 1
}

/// By the minimal polynomial, unless the precision is too low.
fn of_nested(evaluation: &mut Evaluation, found: &Conjugates) -> Result<Option<Characters>> {
    let values = integers(found);
    let mut roots: Vec<Ball> = Vec::new();
    for value in &values {
        evaluation.spend(2 * roots.len())?;
        if roots.iter().all(|root| (root - value).is_nonzero()) {
            roots.push(value.clone());
        }
        require!(
            roots.len() <= DEGREE_LIMIT,
            Limit,
            "a nested root is past the limit of degree {DEGREE_LIMIT}"
        );
    }
    let Some(whole) =
        with_roots(evaluation, &roots)?.filter(|whole| has_first_as_root(whole, &values))
    else {
        return Ok(None);
    };
    let Some(orbit) = orbit(evaluation, &whole, &roots)? else {
        require!(
            is_reducible(&whole) == Some(false),
            Limit,
            "a number is not abelian for some signs of its square roots, and we cannot tell for which"
        );
        return Ok(Some(None));
    };
    let Some(minimal) =
        with_roots(evaluation, &orbit)?.filter(|minimal| has_first_as_root(minimal, &values))
    else {
        return Ok(None);
    };
    // The denominator is mostly larger than it need be.
    let unscaled = (0..)
        .zip(minimal.0)
        .map(|(k, c): (u32, Integer)| Rational::from(c * found.denominator.clone().pow(k)));
    root::characters_of(&Monic(formula::monic(unscaled.collect())?)).map(Some)
}

pub fn characters(number: &Number) -> Result<Characters> {
    let group = Group::new(number)?;
    let mut evaluation = Evaluation { group: &group, precision: FIRST_PRECISION, work: 0 };
    // The limit on the work ends this.
    loop {
        if let Some(found) = evaluation.of(number)? {
            if !group.nested.is_empty() {
                if let Some(characters) = of_nested(&mut evaluation, &found)? {
                    return Ok(characters);
                }
            } else if let Some(generators) = fixing(&mut evaluation, &integers(&found))? {
                return characters_fixed_by(&group, &generators).map(Some);
            }
        }
        evaluation.precision *= 2;
    }
}
