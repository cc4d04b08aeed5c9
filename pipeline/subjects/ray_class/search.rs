//! The stored search, as one case for each field and split prime.

use super::tables::{Certificates, Groups, Hits};
use crate::base::frame::{self, Frame};
use crate::base::row;
use crate::engine::Inputs;
use anyhow::Result;
use cyclotab_stages::arith::FundamentalDiscriminant;
use cyclotab_stages::ray_class::{self, GroupRow};

/// A character whose component of the elliptic units seems to be a p-th power.
pub(super) struct Index {
    pub index: u64,
    pub is_proved: bool,
}

/// A field and a split prime.
pub(super) struct Case {
    pub group: GroupRow,
    pub hits: Vec<Index>,
}

impl Case {
    /// Whether Stern searched this prime, or Kucuksakalli before him.
    pub fn was_searched(&self) -> bool {
        let GroupRow { h, p, cyclic, .. } = self.group;
        (h == 1 && p < 700) || (h == 2 && p <= 307 && cyclic)
    }

    pub fn has_hit(&self) -> bool {
        !self.hits.is_empty()
    }

    /// The chance of a hit, by Stern's heuristic.
    fn chance(&self) -> f64 {
        FundamentalDiscriminant::new(self.group.discriminant)
            .map_or(0.0, |d| ray_class::expected(d, self.group.p))
    }
}

/// The number of hits that his heuristic expects among some cases.
pub(super) fn expected<'a>(cases: impl IntoIterator<Item = &'a Case>) -> f64 {
    cases.into_iter().fold(0.0, |sum, case| sum + case.chance())
}

/// The square-free m of Q(√m).
pub(super) fn squarefree(discriminant: i64) -> i64 {
    FundamentalDiscriminant::new(discriminant)
        .map_or(discriminant, FundamentalDiscriminant::squarefree)
}

/// All cases, by class number, field and prime. A hit is proved if the inputs hold its certificate.
pub(super) fn cases(inputs: &Inputs) -> Result<Vec<Case>> {
    let mut groups = inputs.read::<Groups>()?;
    let hits = inputs.read::<Hits>()?;
    let certificates = inputs.read::<Certificates>()?;
    groups.sort_by_key(|group| (group.h, -group.discriminant, group.p));
    let proofs = Frame::new(&hits)?
        .left_join(&Frame::new(&certificates)?, &["discriminant", "p", "index"])?;
    let by_case = frame::groups(&proofs, |pair| row![pair.left.discriminant, pair.left.p])?;
    let mut cases = Vec::new();
    for pair in frame::left_join(
        &groups,
        |group| row![group.discriminant, group.p],
        &by_case,
        |of_case| row![of_case[0].left.discriminant, of_case[0].left.p],
    )? {
        let of_case = pair.right.into_iter().flatten();
        let hits = of_case
            .map(|hit| Index { index: hit.left.index, is_proved: hit.right.is_some() })
            .collect();
        cases.push(Case { group: pair.left.clone(), hits });
    }
    Ok(cases)
}
