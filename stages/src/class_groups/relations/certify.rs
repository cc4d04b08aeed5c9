//! The certificate of a search that has succeeded.

use super::InvariantFactors;
use super::collection::Collection;
use super::cover::Cover;
use super::group::Group;
use crate::class_groups::certificate::{Certificate, Long};

/// The index is bounded either by a cover, or by the certificate of the real subfield.
pub fn certificate(
    collection: &Collection,
    group: &Group,
    cover: Option<&Cover>,
    real_subfield: Option<Certificate>,
    found: &InvariantFactors,
) -> Certificate {
    let ring = collection.ring;
    Certificate {
        factors: found.factors.iter().cloned().map(Long).collect(),
        assumes_grh: found.rests_on.includes(crate::Hypotheses::GRH),
        table: ring.table.clone(),
        poles: collection.base.poles(ring),
        numbers: group.numbers(&collection.relations),
        units: group.products(),
        count: cover.and_then(|cover| cover.count),
        end: cover.map_or(0, Cover::end),
        witnesses: cover.and_then(|cover| cover.witnesses.clone()).unwrap_or_default(),
        real_subfield: real_subfield.map(Box::new),
    }
}
