//! The computed tables that validation and the reports read.

use crate::graph::{Inputs, class_numbers, gold, lambda, ray_class, schoof};
use crate::profile::Profile;
use anyhow::Result;
use cyclotab_stages::class_numbers::newman::NewmanRow;
use cyclotab_stages::lambda::IrregularPrime;
use cyclotab_stages::ray_class::{GroupRow, Hit};
use cyclotab_stages::schoof::{Eigenspace, HPlusRow};
use rug::Integer;
use std::collections::BTreeMap;

pub(super) const TABLES: [&str; 11] = [
    class_numbers::CLASS_NUMBERS.name,
    class_numbers::H_MINUS.name,
    class_numbers::NEWMAN.name,
    lambda::CYCLOTOMIC.name,
    lambda::QUADRATIC.name,
    lambda::IRREGULAR_PRIMES.name,
    gold::GOLD.name,
    schoof::MODULES.name,
    schoof::H_PLUS.name,
    ray_class::GROUPS.name,
    ray_class::HITS.name,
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
        let (mut groups, mut hits) = (inputs.read(&ray_class::GROUPS)?, inputs.read(&ray_class::HITS)?);
        groups.sort_by_key(|row| (row.h, -row.discriminant, row.p));
        hits.sort_by_key(|hit| (hit.p, -hit.discriminant, hit.index));
        Ok(Self {
            profile: profile.clone(),
            class_numbers: inputs
                .read(&class_numbers::CLASS_NUMBERS)?
                .iter()
                .map(|row| (row.discriminant.unsigned_abs(), row.h))
                .collect(),
            h_minus: inputs
                .read(&class_numbers::H_MINUS)?
                .iter()
                .map(|row| Ok((row.conductor, row.h_minus.parse()?)))
                .collect::<Result<_>>()?,
            newman: inputs.read(&class_numbers::NEWMAN)?,
            cyclotomic: inputs
                .read(&lambda::CYCLOTOMIC)?
                .iter()
                .map(|row| ((row.conductor, row.p), row.lambda_minus))
                .collect(),
            quadratic: inputs
                .read(&lambda::QUADRATIC)?
                .iter()
                .map(|row| ((row.discriminant.unsigned_abs(), row.p), row.lambda))
                .collect(),
            irregular: inputs.read(&lambda::IRREGULAR_PRIMES)?,
            gold: inputs
                .read(&gold::GOLD)?
                .iter()
                .map(|row| ((row.discriminant.unsigned_abs(), row.p), (row.lambda, row.exact)))
                .collect(),
            spaces: inputs.read(&schoof::MODULES)?,
            h_plus: inputs.read(&schoof::H_PLUS)?,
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
