//! The certificate of a search that has succeeded.

use super::InvariantFactors;
use super::collection::Collection;
use super::cover::Cover;
use super::group::{Conjugate, Group};
use crate::class_groups::certificate::{Certificate, Long, Power};
use rug::Integer;

/// The index is bounded either by a cover, or by the certificate of the real subfield.
pub fn certificate(
    collection: &Collection,
    group: &Group,
    cover: Option<&Cover>,
    real_subfield: Option<Certificate>,
    found: &InvariantFactors,
) -> Certificate {
    let ring = collection.ring;
    let conjugate =
        |c: &Conjugate| ring.conjugate(&collection.relations[c.relation].number, c.automorphism);
    let pivot = |number: usize| vec![Power { number, exponent: Long(1.into()) }];
    let product = |exponents: &[Integer]| {
        let powers = exponents.iter().enumerate().filter(|(_, exponent)| **exponent != 0);
        powers
            .map(|(number, exponent)| Power { number, exponent: Long(exponent.clone()) })
            .collect()
    };
    Certificate {
        factors: found.factors.iter().cloned().map(Long).collect(),
        assumes_grh: found.rests_on.includes(crate::Hypotheses::GRH),
        table: ring.table.clone(),
        poles: collection.base.poles(ring),
        numbers: group.conjugates.iter().map(conjugate).collect(),
        units: group.sparse.origins().map(pivot).chain(group.exponents().map(product)).collect(),
        count: cover.and_then(|cover| cover.count),
        end: cover.map_or(0, Cover::end),
        witnesses: cover.and_then(|cover| cover.witnesses.clone()).unwrap_or_default(),
        real_subfield: real_subfield.map(Box::new),
    }
}
