//! The primes with λ > 1 in imaginary quadratic fields, after Dummit et al. (1991).

mod audit;
mod published;
mod quantities;
mod query;
mod report;
mod statistics;
pub mod tables;

use super::common::quantity::Quantity;
use super::common::{Query, Results, Subject};
use super::lambda;
use crate::compare::{Check, Paper, Tally};
use crate::engine::{Inputs, Listing, Plan, Profile, audit::Audit, check_key};
use crate::output::document::Exhibits;
use anyhow::Result;
use serde::Deserialize;

const NAME: &str = "gold";

/// The section `[gold]` of a profile.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Ranges {
    ranges: Vec<Rectangle>,
    exact_up_to: u64,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Rectangle {
    max_discriminant: u64,
    max_p: u64,
}

impl Ranges {
    fn of(profile: &Profile) -> Result<Self> {
        let section: Self = profile.section(NAME)?;
        check_key(
            "gold.exact_up_to",
            section.exact_up_to,
            0,
            cyclotab_stages::lambda::PRIME_LIMIT - 1,
        )?;
        for range in &section.ranges {
            check_key("gold.ranges.max_discriminant", range.max_discriminant, 3, 1_000_000)?;
            check_key(
                "gold.ranges.max_p",
                range.max_p,
                3,
                10_000_000_000_000 / range.max_discriminant.div_ceil(1000),
            )?;
        }
        Ok(section)
    }

    /// The largest |D| of the scan.
    fn largest_size(&self) -> u64 {
        self.ranges.iter().map(|range| range.max_discriminant).max().unwrap_or(0)
    }

    /// The largest p of the scan for |D| = `size`, or 0.
    fn reach(&self, size: u64) -> u64 {
        let reaching = self.ranges.iter().filter(|range| size <= range.max_discriminant);
        reaching.map(|range| range.max_p).max().unwrap_or(0)
    }
}

pub struct Gold;

impl Subject for Gold {
    fn name(&self) -> &'static str {
        NAME
    }

    fn quantities(&self) -> &'static [Quantity] {
        quantities::ALL
    }

    fn tables(&self) -> Vec<Listing> {
        vec![Listing::of::<tables::Gold>()]
    }

    fn section(&self) -> Option<&'static str> {
        Some(NAME)
    }

    fn plan(&self, plan: &mut Plan, profile: &Profile) -> Result<()> {
        let ranges = Ranges::of(profile)?;
        lambda::tables::plan_quadratic(plan, &lambda::Ranges::of(profile)?, ranges.largest_size());
        tables::plan(plan, &ranges);
        Ok(())
    }

    fn queries(&self) -> Vec<Query> {
        vec![Query::of::<query::Gold>()]
    }

    fn paper(&self) -> Option<&'static Paper> {
        Some(&published::PAPER)
    }

    fn compare(&self, inputs: &Inputs, profile: &Profile, tally: &mut Tally) -> Result<()> {
        published::compare(inputs, &Ranges::of(profile)?, tally)
    }

    fn checks(&self, inputs: &Inputs, profile: &Profile) -> Result<Vec<Check>> {
        Ok(vec![audit::against_the_l_function(inputs, &Ranges::of(profile)?)?])
    }

    fn audit(&self, audit: &mut Audit) -> Result<()> {
        audit::sample(audit)
    }

    fn statistics(&self, inputs: &Inputs, profile: &Profile) -> Result<serde_json::Value> {
        Ok(serde_json::to_value(statistics::compute(inputs, &Ranges::of(profile)?)?)?)
    }

    fn report(&self) -> Option<&'static str> {
        Some("dummit")
    }

    fn summary(&self) -> Option<&'static str> {
        Some("gold")
    }

    fn exhibits(&self, results: &Results, exhibits: &mut Exhibits) -> Result<()> {
        report::exhibits(results, exhibits)
    }

    fn summary_exhibits(&self, results: &Results, exhibits: &mut Exhibits) -> Result<()> {
        report::summary_exhibits(results, exhibits)
    }
}
