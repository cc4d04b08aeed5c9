//! The index of Sinnott's circular units in the group of all units.
//!
//! Let G be the Galois group of the real subfield, and I the augmentation ideal of Z[G]. The logarithms of the circular
//! units form a lattice ω·U, where ω·I has the regulator h⁺R⁺. So the index is Q·h⁺·(I : U), and U is rational.
//! `docs/proofs/units.md` derives its generators.

use crate::arith::elimination::elementary_divisors;
use crate::arith::primes::{factorize, moebius, p_part, prime_divisors, totient};
use crate::arith::{Modulus, Residues, gcd};
use crate::characters::values::{VANISHES, Values};
use crate::characters::{COMPOSITUM_DEGREE, PrimitiveCharacter, ZERO};
use crate::fields::AbelianField;
use crate::{Result, budget, require};
use rug::{Integer, Rational, ops::Pow};
use std::collections::{BTreeSet, HashMap};

/// For each of some integers a, the e with χ(a) = exp(2πi·e/order), unless χ(a) = 0.
fn values_at(character: &PrimitiveCharacter, points: &[u64]) -> Vec<Option<u32>> {
    if character.order() < u64::from(VANISHES) {
        budget::spend(500 * points.len() as u64);
        let values = Values::new(character);
        return points.iter().map(|&a| values.at(a)).collect();
    }
    let table = character.exponents();
    let entry = |a: u64| table[(a % character.conductor()) as usize];
    points.iter().map(|&a| Some(entry(a)).filter(|&e| e != ZERO)).collect()
}

/// The Galois group of a field of any conductor. The identity comes first.
struct Group {
    /// For each element, an a for which it is ζ ↦ ζᵃ.
    residues: Vec<u64>,
    products: Vec<Vec<usize>>,
}

impl Group {
    /// The residues are prime to `modulus`, which is a multiple of the conductor.
    fn new(field: &AbelianField, modulus: u64) -> Self {
        let degree = field.degree() as usize;
        let generators = field.generators();
        let mut residues = Vec::new();
        // An element is known by the values of the generating characters.
        let mut keys: Vec<Vec<u32>> = Vec::new();
        let mut places: HashMap<Vec<u32>, usize> = HashMap::new();
        let mut units = (1..).filter(|&a| gcd(a, modulus) == 1);
        while residues.len() < degree {
            let batch: Vec<u64> = units.by_ref().take(4 * degree).collect();
            let values: Vec<_> = generators.iter().map(|c| values_at(c, &batch)).collect();
            for (at, &a) in batch.iter().enumerate() {
                let key: Vec<u32> = values.iter().filter_map(|of_one| of_one[at]).collect();
                if !places.contains_key(&key) {
                    places.insert(key.clone(), residues.len());
                    residues.push(a);
                    keys.push(key);
                }
            }
        }
        budget::spend(80 * (degree * degree) as u64);
        let product = |x: &Vec<u32>, y: &Vec<u32>| {
            let sum = |i: usize| (x[i] + y[i]) % generators[i].order() as u32;
            places[&(0..generators.len()).map(sum).collect::<Vec<u32>>()]
        };
        let products = keys.iter().map(|x| keys.iter().map(|y| product(x, y)).collect()).collect();
        Self { residues, products }
    }
}

/// The traces to Q of the powers of a root of unity of some order (Ramanujan's sums).
fn traces_of_powers(order: u64) -> Vec<i64> {
    let trace = |k: u64| {
        let least = order / gcd(k, order);
        i64::from(moebius(least)) * (totient(order) / totient(least)) as i64
    };
    (0..order).map(trace).collect()
}

/// The element of Z[G] whose value is |G|·Π (1 − χ(p)) at each χ ≠ 1 with a conductor that divides the level, and 0
/// at the other characters. The product is over the primes of the level.
fn element_of_level(real: &AbelianField, group: &Group, level: u64) -> Vec<i64> {
    let primes = prime_divisors(level);
    let mut element = vec![0; group.residues.len()];
    for character in &real.orbits()[1..] {
        if !level.is_multiple_of(character.conductor()) {
            continue;
        }
        let order = character.order() as usize;
        // The entry k is the trace of ζᵏ times the factors so far.
        let mut traces = traces_of_powers(character.order());
        for shift in values_at(character, &primes).into_iter().flatten() {
            traces = (0..order).map(|k| traces[k] - traces[(k + shift as usize) % order]).collect();
        }
        let values = values_at(character, &group.residues).into_iter().flatten();
        for (coefficient, exponent) in element.iter_mut().zip(values) {
            *coefficient += traces[(order - exponent as usize) % order];
        }
    }
    element
}

/// Generators of |G|·U, without their coefficients at the identity.
fn generators(field: &AbelianField, real: &AbelianField) -> BTreeSet<Vec<i64>> {
    let group = Group::new(real, field.conductor());
    let mut levels = vec![1];
    for (p, exponent) in factorize(field.conductor()) {
        levels.extend(levels.clone().into_iter().map(|level| level * p.pow(exponent)));
    }
    let mut rows = BTreeSet::new();
    for &level in &levels[1..] {
        let inside = field.orbits().iter().filter(|c| level.is_multiple_of(c.conductor()));
        let subdegree: u64 = inside.map(|character| totient(character.order())).sum();
        let weight = (2 * real.degree() / subdegree) as i64;
        let element = element_of_level(real, &group, level);
        // At a prime power, only a quotient of two conjugates is a unit.
        let is_prime_power = prime_divisors(level).len() == 1;
        budget::spend(10 * real.degree().pow(2));
        for products in &group.products {
            let entry = |at: usize| {
                let divisor = if is_prime_power { element[at] } else { 0 };
                weight * (element[products[at]] - divisor)
            };
            rows.insert((1..element.len()).map(entry).collect());
        }
    }
    rows
}

/// The index, given the class number h⁺ of the real subfield and Hasse's unit index, which is 1 for a real field.
pub fn circular_index(field: &AbelianField, h_plus: &Integer, unit_index: u32) -> Result<Integer> {
    let real = field.real_subfield();
    let degree = real.degree();
    require!(
        degree <= COMPOSITUM_DEGREE,
        Limit,
        "the degree of the real subfield is past the limit {COMPOSITUM_DEGREE}"
    );
    let mut index = Rational::from(h_plus.clone() * unit_index);
    if degree > 1 {
        let rank = degree as i32 - 1;
        let rows = generators(field, &real);
        for p in prime_divisors(2 * degree) {
            let ring = Modulus::new(p.pow((1u64 << 62).ilog(p) - 1));
            let reduced = |row: &Vec<i64>| row.iter().map(|&x| ring.signed(x.into())).collect();
            let valuations = elementary_divisors(rows.iter().map(reduced).collect(), p, ring);
            require!(valuations.len() == rank as usize, Limit, "an index is past the limit 2^61");
            let length = valuations.iter().sum::<u32>() as i32;
            index *= Rational::from(p).pow(length - rank * p_part(degree, p).ilog(p) as i32);
        }
    }
    require!(index.is_integer(), Check, "the index of the circular units is no integer");
    Ok(index.into_numer_denom().0)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Sinnott (1978): with g primes in the conductor, the index is 2ᵇ·h⁺, where b = 2^(g − 2) + 1 − g for g > 1.
    #[test]
    fn cyclotomic_fields_have_sinnotts_index() {
        for n in (3..160).chain([420, 1155]).filter(|n| n % 4 != 2) {
            let field = AbelianField::cyclotomic(n).unwrap();
            let g = prime_divisors(n).len() as u32;
            let (unit_index, b) = if g == 1 { (1, 0) } else { (2, (1 << (g - 2)) + 1 - g) };
            assert_eq!(circular_index(&field, &5.into(), unit_index).unwrap(), 5 << b, "{n}");
        }
    }
}
