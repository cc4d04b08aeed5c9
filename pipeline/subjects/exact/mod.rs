//! h⁺ itself, with no bound on its factors assumed. The query is `hplus --exact`.

pub mod library;
mod published;
mod report;
pub mod tables;

use super::common::{Results, Subject};
use crate::engine::{Inputs, Listing, Plan, Profile, audit::Audit, check_key};
use crate::output::document::Exhibits;
use anyhow::Result;
use library::Exact;
use serde::Deserialize;
use serde_json::Value;
use tables::ExactClassNumbers;

const NAME: &str = "exact";

/// The section `[exact]` of a profile. Without it, nothing is computed.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Ranges {
    max_conductor: u64,
    /// Single conductors past 2,000.
    further: Vec<u64>,
}

impl Ranges {
    fn of(profile: &Profile) -> Result<Self> {
        let ranges: Self = profile.section(NAME)?;
        check_key("exact.max_conductor", ranges.max_conductor, 0, 20_000)?;
        for &conductor in &ranges.further {
            check_key("exact.further", conductor, ranges.max_conductor.max(2_000) + 1, 20_000)?;
        }
        Ok(ranges)
    }
}

pub struct ExactClassNumber;

impl Subject for ExactClassNumber {
    fn name(&self) -> &'static str {
        NAME
    }

    fn tables(&self) -> Vec<Listing> {
        vec![Listing::of::<ExactClassNumbers>()]
    }

    fn section(&self) -> Option<&'static str> {
        Some(NAME)
    }

    fn plan(&self, plan: &mut Plan, profile: &Profile) -> Result<()> {
        tables::plan(plan, &Ranges::of(profile)?);
        Ok(())
    }

    /// Computing a shard again makes its certificates again, which the verifier checks.
    fn audit(&self, audit: &mut Audit) -> Result<()> {
        audit.cannot_check::<ExactClassNumbers>("the hypothesis GRH", |row| row.exact == Exact::Grh)
    }

    fn statistics(&self, inputs: &Inputs, profile: &Profile) -> Result<Value> {
        let ranges = Ranges::of(profile)?;
        if ranges.max_conductor == 0 && ranges.further.is_empty() {
            return Ok(Value::Null);
        }
        Ok(serde_json::to_value(report::statistics(inputs, ranges.max_conductor)?)?)
    }

    fn report(&self) -> Option<&'static str> {
        Some(NAME)
    }

    fn summary(&self) -> Option<&'static str> {
        self.report()
    }

    fn exhibits(&self, results: &Results, exhibits: &mut Exhibits) -> Result<()> {
        report::exhibits(results, exhibits)
    }
}
