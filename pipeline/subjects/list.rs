//! The list of subjects, and what is put together from all of them.

use super::common::{CHECKS, COMPARISON, Query, Subject, statistics};
use super::{
    atlas, census, class_groups, exact, fields, gold, greenberg, h_minus, h_plus, irregular_primes,
    lambda, overview, papers, rationality, ray_class, units,
};
use crate::engine::{EffortSection, Listing, Plan, Profile, Store, audit::Audit};
use crate::output::Notation;
use anyhow::{Context, Result};
use std::{path::Path, sync::LazyLock};

/// The subjects, in the order of their reports.
pub const SUBJECTS: &[&dyn Subject] = &[
    &fields::Fields,
    &gold::Gold,
    &lambda::Lambda,
    &lambda::childress::Childress,
    &h_minus::HMinus,
    &irregular_primes::IrregularPrimes,
    &h_plus::HPlus,
    &ray_class::RayClass,
    &class_groups::ClassGroups,
    &exact::ExactClassNumber,
    &units::Units,
    &greenberg::Greenberg,
    &census::Census,
    &rationality::Rationality,
    &atlas::Atlas,
    &overview::Overview,
];

/// Every stored table.
pub static TABLES: LazyLock<Vec<Listing>> = LazyLock::new(|| {
    let summaries = [COMPARISON.listing(), CHECKS.listing(), statistics::STATISTICS.listing()];
    SUBJECTS.iter().flat_map(|subject| subject.tables()).chain(summaries).collect()
});

/// The stages that `run` takes, in the order that `status` shows them.
pub fn stages() -> Vec<&'static str> {
    let mut stages = vec!["fields", "characters", "class-numbers", "lambda"];
    let last = ["validate", "statistics", "render", "certificates"];
    for stage in TABLES.iter().map(|table| table.stage) {
        if !stages.contains(&stage) && !last.contains(&stage) {
            stages.push(stage);
        }
    }
    [stages, last.into()].concat()
}

/// Every query.
pub fn queries() -> Vec<Query> {
    SUBJECTS.iter().flat_map(|subject| subject.queries()).collect()
}

/// The symbols and the values among the columns of every subject.
pub fn notation() -> Notation {
    let symbols = SUBJECTS.iter().flat_map(|subject| subject.symbols()).copied().collect();
    let values = SUBJECTS.iter().flat_map(|subject| subject.grid_values()).copied();
    let contents = SUBJECTS.iter().flat_map(|subject| subject.contents()).copied().collect();
    let values = ["count"].into_iter().chain(values).collect();
    let synonyms = SUBJECTS.iter().flat_map(|subject| subject.synonyms()).copied().collect();
    Notation { symbols, contents, values, synonyms, ..Notation::default() }
}

/// The store under a folder, which need not exist yet.
pub fn store(out: &Path) -> Result<Store> {
    Store::open(out, &TABLES, super::migrations::for_store())
}

/// The store under a folder, which must exist.
pub fn existing_store(out: &Path) -> Result<Store> {
    Store::existing(out, &TABLES, super::migrations::for_store())
}

/// Checks a profile, and lists all its shards.
pub fn plan(profile: &Profile) -> Result<Plan> {
    let mut plan = Plan::new(&profile.name, &profile.to_toml());
    let sections: Vec<&str> = SUBJECTS.iter().filter_map(|subject| subject.section()).collect();
    let mut fill = || -> Result<()> {
        profile.check_sections(
            &[&sections[..], &[papers::SECTION, EffortSection::SECTION]].concat(),
        )?;
        plan.effort = EffortSection::of(profile)?.effort;
        SUBJECTS.iter().try_for_each(|subject| subject.plan(&mut plan, profile))?;
        papers::plan(&mut plan, profile, SUBJECTS)
    };
    fill().with_context(|| profile.describe())?;
    Ok(plan)
}

/// Runs the checks that every table gets, those between tables, and those of every subject.
pub fn audit(audit: &mut Audit, plan: Option<&Plan>) -> Result<()> {
    audit.checksums(plan)?;
    audit.tables(plan)?;
    super::consistency::check(audit)?;
    SUBJECTS.iter().try_for_each(|subject| subject.audit(audit))
}
