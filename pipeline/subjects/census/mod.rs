//! λ of every imaginary quadratic field in a range, at a small prime. The query is `lambda --disc`.

mod audit;
mod report;
pub mod tables;

use super::common::{Results, Subject};
use crate::engine::{Inputs, Listing, Plan, Profile, audit::Audit, check_key};
use crate::output::document::Exhibits;
use anyhow::{Context, Result};
use cyclotab_stages::arith::Prime;
use cyclotab_stages::census;
use serde::Deserialize;
use serde_json::Value;

const NAME: &str = "census";

/// The section `[census]` of a profile. Without it, nothing is computed.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Ranges {
    ranges: Vec<AtPrime>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct AtPrime {
    p: u64,
    max_discriminant: u64,
}

impl Ranges {
    fn of(profile: &Profile) -> Result<Self> {
        let ranges: Self = profile.section(NAME)?;
        for range in &ranges.ranges {
            check_key("census.ranges.p", range.p, 3, census::PRIME_LIMIT)?;
            Prime::new(range.p).context("census.ranges.p")?;
            check_key("census.ranges.max_discriminant", range.max_discriminant, 3, 10_000_000_000)?;
        }
        Ok(ranges)
    }
}

pub struct Census;

impl Subject for Census {
    fn name(&self) -> &'static str {
        NAME
    }

    fn tables(&self) -> Vec<Listing> {
        vec![Listing::of::<tables::Census>()]
    }

    fn section(&self) -> Option<&'static str> {
        Some(NAME)
    }

    fn plan(&self, plan: &mut Plan, profile: &Profile) -> Result<()> {
        tables::plan(plan, &Ranges::of(profile)?);
        Ok(())
    }

    fn audit(&self, audit: &mut Audit) -> Result<()> {
        audit::all(audit)
    }

    fn statistics(&self, inputs: &Inputs, profile: &Profile) -> Result<Value> {
        let ranges = Ranges::of(profile)?;
        if ranges.ranges.is_empty() {
            return Ok(Value::Null);
        }
        Ok(serde_json::to_value(report::statistics(inputs)?)?)
    }

    fn report(&self) -> Option<&'static str> {
        Some("census")
    }

    fn summary(&self) -> Option<&'static str> {
        self.report()
    }

    fn exhibits(&self, results: &Results, exhibits: &mut Exhibits) -> Result<()> {
        report::exhibits(results, exhibits)
    }
}
