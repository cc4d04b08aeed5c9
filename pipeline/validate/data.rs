//! The computed tables that validation and the reports read.

use crate::engine::{Inputs, Table};
use crate::profile::Profile;
use crate::subjects::{fields, gold, h_minus, h_plus, lambda, ray_class};
use anyhow::Result;
use cyclotab_stages::class_numbers::newman::NewmanRow;
use cyclotab_stages::lambda::IrregularPrime;
use cyclotab_stages::ray_class::{GroupRow, Hit};
use cyclotab_stages::schoof::{Eigenspace, HPlusRow};
use rug::Integer;
use std::collections::BTreeMap;

pub(super) const TABLES: [&str; 11] = [
    fields::tables::ClassNumbers::NAME,
    h_minus::tables::HMinus::NAME,
    h_minus::tables::Newman::NAME,
    lambda::tables::Cyclotomic::NAME,
    lambda::tables::Quadratic::NAME,
    lambda::tables::IrregularPrimes::NAME,
    gold::tables::Gold::NAME,
    h_plus::tables::Modules::NAME,
    h_plus::tables::HPlus::NAME,
    ray_class::tables::Groups::NAME,
    ray_class::tables::Hits::NAME,
];

/// Quadratic fields are keyed by d = |D|.
pub struct Data {
    pub profile: Profile,
    pub class_numbers: BTreeMap<u64, u64>,
    pub h_minus: BTreeMap<u64, Integer>,
    pub newman: Vec<NewmanRow>,
    /// λ⁻ by (conductor, p).
    pub cyclotomic: BTreeMap<(u64, u64), u64>,
    /// λ from the L-function by (d, p).
    pub quadratic: BTreeMap<(u64, u64), u64>,
    pub irregular: Vec<IrregularPrime>,
    /// λ > 1, and whether it is exact, by (d, p).
    pub gold: BTreeMap<(u64, u64), (u64, bool)>,
    pub spaces: Vec<Eigenspace>,
    pub h_plus: Vec<HPlusRow>,
    pub groups: Vec<GroupRow>,
    pub hits: Vec<Hit>,
}

impl Data {
    pub fn load(inputs: &Inputs, profile: &Profile) -> Result<Self> {
        let (mut groups, mut hits) =
            (inputs.read::<ray_class::tables::Groups>()?, inputs.read::<ray_class::tables::Hits>()?);
        groups.sort_by_key(|row| (row.h, -row.discriminant, row.p));
        hits.sort_by_key(|hit| (hit.p, -hit.discriminant, hit.index));
        Ok(Self {
            profile: profile.clone(),
            class_numbers: inputs
                .read::<fields::tables::ClassNumbers>()?
                .iter()
                .map(|row| (row.discriminant.unsigned_abs(), row.h))
                .collect(),
            h_minus: inputs
                .read::<h_minus::tables::HMinus>()?
                .iter()
                .map(|row| Ok((row.conductor, row.h_minus.parse()?)))
                .collect::<Result<_>>()?,
            newman: inputs.read::<h_minus::tables::Newman>()?,
            cyclotomic: inputs
                .read::<lambda::tables::Cyclotomic>()?
                .iter()
                .map(|row| ((row.conductor, row.p), row.lambda_minus))
                .collect(),
            quadratic: inputs
                .read::<lambda::tables::Quadratic>()?
                .iter()
                .map(|row| ((row.discriminant.unsigned_abs(), row.p), row.lambda))
                .collect(),
            irregular: inputs.read::<lambda::tables::IrregularPrimes>()?,
            gold: inputs
                .read::<gold::tables::Gold>()?
                .iter()
                .map(|row| ((row.discriminant.unsigned_abs(), row.p), (row.lambda, row.exact)))
                .collect(),
            spaces: inputs.read::<h_plus::tables::Modules>()?,
            h_plus: inputs.read::<h_plus::tables::HPlus>()?,
            groups,
            hits,
        })
    }

    /// The (p, λ, exact) with λ > 1 of one field, for p up to `last`.
    pub fn gold_hits(&self, d: u64, last: u64) -> impl Iterator<Item = (u64, u64, bool)> {
        self.gold.range((d, 0)..=(d, last)).map(|(&(_, p), &(lambda, exact))| (p, lambda, exact))
    }

    /// The ray class group that a hit belongs to.
    pub fn group_of(&self, hit: &Hit) -> Option<&GroupRow> {
        self.groups.iter().find(|row| (row.discriminant, row.p) == (hit.discriminant, hit.p))
    }
}
