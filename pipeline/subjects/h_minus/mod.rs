//! Relative class numbers, and the tables of Newman (1970).

mod audit;
mod guesses;
mod published;
mod quantities;
mod query;
mod report;
mod statistics;
pub mod tables;

use super::common::quantity::Quantity;
use super::common::{Query, Results, Subject};
use super::irregular_primes;
use crate::compare::{Check, Paper, Tally};
use crate::engine::{Inputs, Listing, Plan, Profile, audit::Audit, check_key};
use crate::output::{Content, document::Exhibits};
use anyhow::Result;
use serde::Deserialize;

const NAME: &str = "h_minus";
const SECTION: &str = "class_numbers";

/// The section `[class_numbers]` of a profile.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Ranges {
    max_conductor: u64,
    max_prime: u64,
    max_factored: u64,
}

pub struct HMinus;

impl Subject for HMinus {
    fn name(&self) -> &'static str {
        NAME
    }

    fn quantities(&self) -> &'static [Quantity] {
        quantities::ALL
    }

    fn contents(&self) -> &'static [(&'static str, Content)] {
        &[("factors", Content::Text), ("norm", Content::Text)]
    }

    fn tables(&self) -> Vec<Listing> {
        vec![
            Listing::of::<tables::Norms>(),
            Listing::of::<tables::HMinus>(),
            Listing::of::<tables::Newman>(),
        ]
    }

    fn section(&self) -> Option<&'static str> {
        Some(SECTION)
    }

    fn plan(&self, plan: &mut Plan, profile: &Profile) -> Result<()> {
        let ranges: Ranges = profile.section(SECTION)?;
        check_key("class_numbers.max_conductor", ranges.max_conductor, 3, 100_000)?;
        check_key("class_numbers.max_prime", ranges.max_prime, 0, 200_000)?;
        check_key("class_numbers.max_factored", ranges.max_factored, 0, 1_000)?;
        tables::plan(plan, &ranges);
        Ok(())
    }

    fn queries(&self) -> Vec<Query> {
        vec![Query::of::<query::HMinus>()]
    }

    fn symbols(&self) -> &'static [(&'static str, &'static str)] {
        &[("h_minus", "h^−")]
    }

    fn paper(&self) -> Option<&'static Paper> {
        Some(&published::PAPER)
    }

    fn compare(&self, inputs: &Inputs, _: &Profile, tally: &mut Tally) -> Result<()> {
        published::compare(inputs, tally)
    }

    fn checks(&self, inputs: &Inputs, profile: &Profile) -> Result<Vec<Check>> {
        audit::identities(inputs, irregular_primes::last(profile)?)
    }

    fn audit(&self, audit: &mut Audit) -> Result<()> {
        audit::sample(audit)
    }

    fn statistics(&self, inputs: &Inputs, _: &Profile) -> Result<serde_json::Value> {
        Ok(serde_json::to_value(statistics::compute(inputs)?)?)
    }

    fn report(&self) -> Option<&'static str> {
        Some("newman")
    }

    fn summary(&self) -> Option<&'static str> {
        Some("h-minus")
    }

    fn exhibits(&self, results: &Results, exhibits: &mut Exhibits) -> Result<()> {
        report::exhibits(results, exhibits)
    }

    fn summary_exhibits(&self, results: &Results, exhibits: &mut Exhibits) -> Result<()> {
        report::summary_exhibits(results, exhibits)
    }
}
