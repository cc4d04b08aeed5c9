//! p-adic L-values, and the p-rationality that those at 1 decide.

mod l_value;
mod query;
mod report;
pub mod tables;

use super::common::{Query, Results, Subject};
use crate::engine::{Inputs, Listing, Plan, Profile, audit::Audit, check_key};
use crate::output::document::Exhibits;
use anyhow::Result;
use cyclotab_stages::arith::Prime;
use cyclotab_stages::characters::CONDUCTOR_LIMIT;
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::lambda;
use serde::Deserialize;
use serde_json::Value;
use tables::{ExceptionRow, Exceptions};

const NAME: &str = "rationality";
/// The L-function checks an exception below this within a second.
const CHECKED_PRIME_END: u64 = 100_000_000;

/// The section `[rationality]` of a profile. Without it, nothing is computed.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Ranges {
    max_discriminant: u64,
    max_p: u64,
}

impl Ranges {
    fn of(profile: &Profile) -> Result<Self> {
        let ranges: Self = profile.section(NAME)?;
        if ranges.max_discriminant > 0 {
            check_key(
                "rationality.max_discriminant",
                ranges.max_discriminant,
                5,
                CONDUCTOR_LIMIT / 200,
            )?;
            check_key("rationality.max_p", ranges.max_p, 2, 100_000_000_000)?;
        }
        Ok(ranges)
    }
}

/// The exception was found from the unit, and the L-function must be no unit there.
fn has_zero_of_l(row: &ExceptionRow) -> Result<bool> {
    let field = AbelianField::real_quadratic(row.discriminant)?;
    Ok(!lambda::has_unit_values(&field.orbits()[1], Prime::new(row.p)?)?)
}

pub struct Rationality;

impl Subject for Rationality {
    fn name(&self) -> &'static str {
        NAME
    }

    fn tables(&self) -> Vec<Listing> {
        vec![Listing::of::<Exceptions>()]
    }

    fn section(&self) -> Option<&'static str> {
        Some(NAME)
    }

    fn plan(&self, plan: &mut Plan, profile: &Profile) -> Result<()> {
        tables::plan(plan, &Ranges::of(profile)?);
        Ok(())
    }

    fn queries(&self) -> Vec<Query> {
        vec![Query::of::<l_value::LValues>(), Query::of::<query::PRational>()]
    }

    fn grid_values(&self) -> &'static [&'static str] {
        &["torsion_order"]
    }

    fn audit(&self, audit: &mut Audit) -> Result<()> {
        audit.sample::<Exceptions>(|row| (3..CHECKED_PRIME_END).contains(&row.p), has_zero_of_l)
    }

    fn statistics(&self, inputs: &Inputs, profile: &Profile) -> Result<Value> {
        let ranges = Ranges::of(profile)?;
        if ranges.max_discriminant == 0 {
            return Ok(Value::Null);
        }
        Ok(serde_json::to_value(report::statistics(&inputs.read::<Exceptions>()?, &ranges))?)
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
