//! What a search for relations leaves beside the class group: a basis of all the S-units, and a way to
//! write any other prime in terms of S.

use super::collection::Collection;
use super::group::Group;
use super::hunt::Hunt;
use super::search::Ideal;
use super::{Goal, InvariantFactors, Solved, search};
use crate::Result;
use crate::class_groups::certificate::Power;
use crate::fields::ring::{Number, PrimeIdeal, Ring};

/// The work that a witness may take, as a multiple of that of a relation.
const PATIENCE: u64 = 500;

/// A number, with its valuations at the primes of S.
#[derive(Clone)]
pub struct Valued {
    pub number: Number,
    pub valuations: Vec<i64>,
}

/// The S-units of a field of small degree. The primes of S generate its class group.
pub struct SUnits<'a> {
    pub class_group: InvariantFactors,
    /// Numbers whose ideals are products of the primes of S.
    pub numbers: Vec<Valued>,
    /// A basis of the S-units modulo the roots of unity, as products of those numbers.
    pub basis: Vec<Vec<Power>>,
    pub(super) collection: Collection<'a>,
    pub(super) group: Group<'a>,
    /// The ideal from which every search for a witness starts.
    start: Ideal,
}

impl<'a> SUnits<'a> {
    /// The arguments are those of [`class_group`](super::class_group).
    pub fn new(
        ring: &'a Ring,
        plus: Option<&InvariantFactors>,
        effort: u64,
        goal: Goal,
    ) -> Result<Self> {
        let Solved { class_group, collection, group } = search(ring, plus, effort, goal)?;
        let Collection { base, relations, searcher, .. } = &collection;
        let mut numbers = Vec::new();
        for (number, conjugate) in group.numbers(relations).into_iter().zip(&group.conjugates) {
            let valuations = base.row(ring, &relations[conjugate.relation], conjugate.automorphism);
            numbers.push(Valued { number, valuations });
        }
        let start =
            searcher.balanced(searcher.whole_ring(), base, &mut fastrand::Rng::with_seed(0));
        Ok(Self { class_group, numbers, basis: group.products(), collection, group, start })
    }

    pub fn ring(&self) -> &'a Ring {
        self.collection.ring
    }

    /// The number of primes in S.
    pub fn prime_count(&self) -> usize {
        self.collection.base.columns.len()
    }

    /// Whether the primes of S include those above a rational prime.
    pub fn has_primes_above(&self, prime: u64) -> bool {
        self.collection.base.contains(prime)
    }

    /// For a prime 𝔮 outside S, the conjugates σα of a number whose ideal is 𝔮 times primes of S.
    pub fn witnesses(&self, prime: &PrimeIdeal) -> Option<Vec<Valued>> {
        let Collection { ring, searcher, base, .. } = &self.collection;
        let patience = PATIENCE * self.collection.usual_ideals();
        let hunt = Hunt { searcher, base, dividers: &base.dividers, rest_end: 2, patience };
        let mut random = fastrand::Rng::with_seed(prime.splitting.prime);
        let relation = base.relation(ring, hunt.witness(prime, &self.start, &mut random)?)?;
        let conjugate = |automorphism: usize| Valued {
            number: ring.conjugate(&relation.number, automorphism),
            valuations: base.row(ring, &relation, automorphism),
        };
        Some((0..ring.degree).map(conjugate).collect())
    }
}
