//! λ⁻ of many fields at the same primes. It is a sum over their characters, which they share.

use super::{MinusPart, Tower};
use crate::Result;
use crate::arith::Prime;
use crate::arith::parallel;
use crate::arith::primes::p_part;
use crate::characters::PrimitiveCharacter;
use crate::fields::AbelianField;
use crate::l_values::bernoulli_norm;
use rug::Rational;
use std::collections::HashMap;
use std::sync::{Mutex, PoisonError};

/// Up to this conductor, a table of a character's values costs less than finding a few of them.
const TABLE_END: u64 = 1 << 14;
/// With fewer primes, the norms of B₁,χ do not repay their cost.
const FEWEST_PRIMES: usize = 4;
/// The number of characters that are kept. They are the first ones, which mostly have the least conductors.
const MOST_KEPT: usize = 1 << 12;

/// A character that has not been met yet.
struct Prepared<'a> {
    character: &'a PrimitiveCharacter,
    exponents: Vec<u32>,
    norm: Rational,
}

impl Prepared<'_> {
    /// Whether (1 − χ(p))·B₁,χ is a unit at every prime above p, which is odd and below 2³².
    fn has_no_zero(&self, p: u64) -> bool {
        let order = self.character.order();
        let f = self.character.conductor();
        let exponent = u64::from(self.exponents[(p % f) as usize]);
        !f.is_multiple_of(p)
            && !exponent.is_multiple_of(order / p_part(order, p))
            && !self.norm.numer().is_divisible_u(p as u32)
    }
}

pub struct Family<'a> {
    primes: &'a [Prime],
    /// For a character, its sum over the orbit at each prime; or 0 where p is 2 or p² divides the conductor.
    known: Mutex<HashMap<PrimitiveCharacter, Vec<u64>>>,
}

/// Whether every character of this conductor is of the first kind at an odd p.
fn is_plain(conductor: u64, p: Prime) -> bool {
    p.get() > 2 && p_part(conductor, p.get()) <= p.get()
}

impl<'a> Family<'a> {
    pub fn new(primes: &'a [Prime]) -> Self {
        Self { primes, known: Mutex::default() }
    }

    /// The sums of some characters at each prime in turn.
    fn of_characters(&self, characters: &[Prepared]) -> Result<Vec<Vec<u64>>> {
        let at = |&p: &Prime| {
            let mut totals = vec![0; characters.len()];
            if p.get() == 2 {
                return Ok(totals);
            }
            let mut tower = Tower::new(p)?;
            for (total, prepared) in totals.iter_mut().zip(characters) {
                if is_plain(prepared.character.conductor(), p) && !prepared.has_no_zero(p.get()) {
                    *total = tower.spectrum(prepared.character, 0, None)?.total();
                }
            }
            Ok(totals)
        };
        parallel::try_map(self.primes, at)
    }

    /// λ⁻ of a field at each of the primes.
    pub fn lambdas(&self, field: &AbelianField) -> Result<Vec<u64>> {
        // Within a budget, what the field costs must not depend on the fields before it.
        let is_bounded = crate::budget::left() < u64::MAX;
        if is_bounded || field.conductor() > TABLE_END || self.primes.len() < FEWEST_PRIMES {
            let minus = MinusPart::new(field, self.primes.len())?;
            return parallel::try_map(self.primes, |&p| minus.lambda(p));
        }
        let known = || self.known.lock().unwrap_or_else(PoisonError::into_inner);
        let mut lambdas = vec![0; self.primes.len()];
        let mut add =
            |totals: &[u64]| lambdas.iter_mut().zip(totals).for_each(|(sum, total)| *sum += total);
        let mut new = Vec::new();
        for character in field.odd_orbits()? {
            if let Some(totals) = known().get(character) {
                add(totals);
                continue;
            }
            new.push(Prepared {
                character,
                exponents: character.exponents(),
                norm: bernoulli_norm(character)?,
            });
        }
        let by_prime = self.of_characters(&new)?;
        for (index, prepared) in new.iter().enumerate() {
            let totals: Vec<u64> = by_prime.iter().map(|at_prime| at_prime[index]).collect();
            add(&totals);
            let mut known = known();
            if known.len() < MOST_KEPT {
                known.insert(prepared.character.clone(), totals);
            }
        }
        for (lambda, &p) in lambdas.iter_mut().zip(self.primes) {
            if !is_plain(field.conductor(), p) {
                *lambda = MinusPart::new(field, 1)?.lambda(p)?;
            }
        }
        Ok(lambdas)
    }
}
