//! Splitting a number by the quadratic sieve.
//!
//! For a small multiple D of n, the square of each trace is congruent modulo n to 4 times the norm.

use super::squares::{self, Congruence};
use crate::arith::quadratic_sieve::{QuadraticSieve, Relation, effective_bits};
use foldhash::HashMap;
use rug::Integer;

/// The multipliers that are tried are below this.
const MULTIPLIER_END: u32 = 200;
/// Each spare relation halves the chance that no square splits n.
const SPARE_RELATIONS: usize = 60;

/// The multiple of n that is 1 modulo 8, and has the most small split primes for its size.
fn best_multiple(n: &Integer) -> Integer {
    let multiples = (n.mod_u(8)..MULTIPLIER_END).step_by(8).map(|k| Integer::from(n * k));
    let scored = multiples.map(|multiple| (effective_bits(&multiple), multiple));
    scored.min_by(|a, b| a.0.total_cmp(&b.0)).expect("n is odd").1
}

/// A proper divisor of n, a composite of at least 64 bits that is no power and has no factor below 2¹⁷.
pub(super) fn split(n: &Integer) -> Option<Integer> {
    let multiple = best_multiple(n);
    let mut sieve = QuadraticSieve::new(&multiple);
    sieve.collect(sieve.primes().len() + SPARE_RELATIONS).ok()?;
    let primes = sieve.primes();
    let congruence = |relation: &Relation| {
        let is_negative = Integer::from(relation.trace.square_ref()) < multiple;
        let mut indices: Vec<u32> = is_negative.then_some(0).into_iter().collect();
        for factor in &relation.factors {
            if let Ok(place) = primes.binary_search(&factor.prime) {
                let count = factor.exponent.unsigned_abs() as usize;
                indices.extend(std::iter::repeat_n(place as u32 + 1, count));
            }
        }
        Congruence { x: relation.trace.clone(), cofactor: 2, indices }
    };
    let mut congruences = Vec::new();
    let mut first_with: HashMap<u32, &Relation> = HashMap::default();
    for relation in &sieve.relations {
        let Some(large_prime) = sieve.large_prime(relation) else {
            congruences.push(congruence(relation));
            continue;
        };
        if let Some(&other) = first_with.get(&large_prime) {
            let mut pair = congruence(relation);
            pair.x *= &other.trace;
            pair.cofactor = 4 * u64::from(large_prime);
            pair.indices.extend(congruence(other).indices);
            congruences.push(pair);
        } else {
            first_with.insert(large_prime, relation);
        }
    }
    let base: Vec<i64> = [-1].into_iter().chain(primes.iter().map(|&p| p.into())).collect();
    squares::divisor(n, &base, &congruences)
}
