//! The subjects, and the one list that ties them together.

pub mod costs;
pub mod fields;
pub mod gold;
pub mod h_minus;
pub mod h_plus;
pub mod lambda;
pub mod ray_class;
#[cfg(test)]
pub mod tests;

use crate::engine::{Listing, Plan, Store};
use crate::profile::Profile;
use anyhow::Result;
use std::path::Path;

/// The stages that `run` takes, in the order that `status` shows them.
pub const STAGES: [&str; 10] = [
    "fields",
    "characters",
    "class-numbers",
    "lambda",
    "gold",
    "schoof",
    "ray-class",
    "validate",
    "render",
    "certificates",
];

/// Every stored table.
pub const TABLES: &[Listing] = &[
    Listing::of::<fields::tables::QuadraticFields>(),
    Listing::of::<fields::tables::RealFields>(),
    Listing::of::<fields::tables::CyclotomicFields>(),
    Listing::of::<fields::tables::CharacterOrbits>(),
    Listing::of::<fields::tables::Characters>(),
    Listing::of::<fields::tables::ClassNumbers>(),
    Listing::of::<h_minus::tables::Norms>(),
    Listing::of::<h_minus::tables::HMinus>(),
    Listing::of::<h_minus::tables::Newman>(),
    Listing::of::<lambda::tables::ByCharacter>(),
    Listing::of::<lambda::tables::Cyclotomic>(),
    Listing::of::<lambda::tables::Quadratic>(),
    Listing::of::<lambda::tables::IrregularPrimes>(),
    Listing::of::<gold::tables::Gold>(),
    Listing::of::<h_plus::tables::Modules>(),
    Listing::of::<h_plus::tables::Certificates>(),
    Listing::of::<h_plus::tables::HPlus>(),
    Listing::of::<ray_class::tables::Groups>(),
    Listing::of::<ray_class::tables::Hits>(),
    Listing::of::<ray_class::tables::Certificates>(),
    Listing::of::<ray_class::tables::Primary>(),
    crate::validate::COMPARISON.listing(),
    crate::validate::CHECKS.listing(),
];

/// The store under a folder, which need not exist yet.
pub fn store(out: &Path) -> Result<Store> {
    Store::open(out, TABLES)
}

/// The store under a folder, which must exist.
pub fn existing_store(out: &Path) -> Result<Store> {
    Store::existing(out, TABLES)
}

/// All shards of a profile.
pub fn plan(profile: &Profile) -> Result<Plan> {
    let mut plan = Plan::new(&profile.name, &profile.to_toml()?);
    for add in [
        fields::tables::plan,
        h_minus::tables::plan,
        lambda::tables::plan,
        gold::tables::plan,
        h_plus::tables::plan,
        ray_class::tables::plan,
        crate::validate::plan,
    ] {
        add(&mut plan, profile);
    }
    Ok(plan)
}
