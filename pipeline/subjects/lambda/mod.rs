//! Iwasawa's λ from p-adic L-functions, and the tables of Musty (2014).

mod audit;
pub mod childress;
mod growth;
mod published;
pub mod quadratic;
mod quantities;
mod query;
mod report;
mod statistics;
pub mod tables;

use super::common::quantity::Quantity;
use super::common::{Query, Results, Subject};
use crate::compare::{Check, Paper, Tally};
use crate::engine::{Inputs, Listing, Plan, Profile, audit::Audit, check_key};
use crate::output::{Content, document::Exhibits};
use anyhow::Result;
use serde::Deserialize;

const NAME: &str = "lambda";

/// The section `[lambda]` of a profile.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Ranges {
    max_conductor: u64,
    /// λ of single characters goes on to this conductor, if it is the larger.
    #[serde(default)]
    max_character_conductor: u64,
    max_p: u64,
    max_quadratic_p: u64,
    max_irregular: u64,
}

impl Ranges {
    pub fn of(profile: &Profile) -> Result<Self> {
        let ranges: Self = profile.section(NAME)?;
        check_key("lambda.max_conductor", ranges.max_conductor, 3, 10_000)?;
        check_key("lambda.max_character_conductor", ranges.max_character_conductor, 0, 10_000)?;
        check_key("lambda.max_p", ranges.max_p, 3, 100_000)?;
        check_key("lambda.max_quadratic_p", ranges.max_quadratic_p, 2, 10_000)?;
        Ok(ranges)
    }

    fn last_character_conductor(&self) -> u64 {
        self.max_conductor.max(self.max_character_conductor)
    }
}

pub struct Lambda;

impl Subject for Lambda {
    fn name(&self) -> &'static str {
        NAME
    }

    fn quantities(&self) -> &'static [Quantity] {
        quantities::ALL
    }

    fn contents(&self) -> &'static [(&'static str, Content)] {
        &[("exponents", Content::List), ("polynomial", Content::Text)]
    }

    fn tables(&self) -> Vec<Listing> {
        vec![
            Listing::of::<tables::ByCharacter>(),
            Listing::of::<tables::Cyclotomic>(),
            Listing::of::<tables::Quadratic>(),
        ]
    }

    fn section(&self) -> Option<&'static str> {
        Some(NAME)
    }

    fn plan(&self, plan: &mut Plan, profile: &Profile) -> Result<()> {
        tables::plan(plan, &Ranges::of(profile)?);
        Ok(())
    }

    fn queries(&self) -> Vec<Query> {
        vec![Query::of::<query::Lambda>()]
    }

    fn symbols(&self) -> &'static [(&'static str, &'static str)] {
        &[("lambda", "λ"), ("lambda_minus", "λ^−"), ("nu", "ν")]
    }

    fn grid_values(&self) -> &'static [&'static str] {
        &["lambda", "lambda_minus"]
    }

    fn paper(&self) -> Option<&'static Paper> {
        Some(&published::PAPER)
    }

    fn compare(&self, inputs: &Inputs, _: &Profile, tally: &mut Tally) -> Result<()> {
        published::compare(&tables::grid(inputs)?, tally)
    }

    fn checks(&self, inputs: &Inputs, profile: &Profile) -> Result<Vec<Check>> {
        let grid = tables::grid(inputs)?;
        let mut checks = audit::identities(&grid, inputs, &Ranges::of(profile)?)?;
        checks.push(published::explanation(&grid)?);
        Ok(checks)
    }

    fn audit(&self, audit: &mut Audit) -> Result<()> {
        audit::sample(audit)
    }

    fn statistics(&self, inputs: &Inputs, profile: &Profile) -> Result<serde_json::Value> {
        Ok(serde_json::to_value(statistics::compute(inputs, &Ranges::of(profile)?)?)?)
    }

    fn report(&self) -> Option<&'static str> {
        Some("musty")
    }

    fn summary(&self) -> Option<&'static str> {
        Some("lambda")
    }

    fn exhibits(&self, results: &Results, exhibits: &mut Exhibits) -> Result<()> {
        report::exhibits(results, exhibits)
    }

    fn summary_exhibits(&self, results: &Results, exhibits: &mut Exhibits) -> Result<()> {
        report::summary_exhibits(results, exhibits)
    }
}
