//! A whole class group, as far as it is known.

use super::PRIME_LIMIT;
use super::relations::InvariantFactors;
use crate::Hypotheses;
use crate::arith::Prime;
use crate::arith::factor::Factorization;
use crate::arith::groups::{Partition, invariant_factors};
use rug::Integer;

/// A class group, and what it rests on.
#[derive(Clone, Debug)]
pub struct Whole {
    /// Unless Hasse's unit index is not determined.
    pub order: Option<Integer>,
    /// h⁺, or h̃⁺ where that is assumed to equal it.
    pub plus_order: Integer,
    /// The invariant factors, without the parts at the open primes.
    pub factors: Vec<Integer>,
    /// The primes at which the structure is not determined.
    pub open: Vec<Integer>,
    pub rests_on: Hypotheses,
    /// The factors of h⁻ and h̃⁺ that were found, if the group came from its blocks.
    pub factorization: Factorization,
}

impl Whole {
    /// That of a field of small degree, given that of its real subfield.
    pub fn of_groups(whole: InvariantFactors, plus: &InvariantFactors) -> Self {
        Self {
            order: Some(whole.order()),
            plus_order: plus.order(),
            factors: whole.factors,
            open: Vec::new(),
            rests_on: whole.rests_on.and(plus.rests_on),
            factorization: Factorization::new(),
        }
    }

    /// The same with further hypotheses.
    pub fn assuming(self, hypotheses: Hypotheses) -> Self {
        Self { rests_on: self.rests_on.and(hypotheses), ..self }
    }

    /// The primes of `factorization` whose squares divide the order, as far as blocks reach them.
    pub fn square_primes(&self) -> Vec<Prime> {
        let squares = self.factorization.iter().filter(|(_, (exponent, _))| *exponent > 1);
        let words = squares.filter_map(|(p, _)| p.to_u64()).filter(|&p| p < PRIME_LIMIT);
        words.flat_map(Prime::new).collect()
    }

    /// Puts a p-part in the place of what was known at p.
    pub(super) fn set_part(&mut self, p: u64, group: &Partition) {
        let p = Integer::from(p);
        let away = self.factors.drain(..).map(|factor| factor.remove_factor(&p).0);
        self.factors = invariant_factors(away.chain(group.orders(&p)).collect::<Vec<Integer>>());
        self.open.retain(|open| *open != p);
    }
}
