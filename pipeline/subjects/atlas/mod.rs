//! Every abelian field of small conductor and degree, with its class group and its λ.

mod page;
mod report;
pub mod tables;

use super::common::{Results, Subject};
use crate::base::progress::say;
use crate::engine::{Inputs, Listing, Plan, Profile, audit::Audit, check_key};
use crate::output::document::{Exhibits, File};
use crate::output::{Content, Templates};
use anyhow::{Context, Result, ensure};
use cyclotab_stages::arith::{Prime, groups::Partition, primes::primes_in};
use cyclotab_stages::class_groups::{DEFAULT_EFFORT, Goal, claims, small, structures, verify};
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::lambda::reference;
use rug::Integer;
use serde::Deserialize;
use serde_json::Value;
use tables::{AtlasRow, Fields};

const NAME: &str = "atlas";
/// Up to this degree, relations certify any field of the atlas in seconds.
const CERTIFIED_DEGREE: u64 = 10;
/// In a larger degree, the structure is certified at the primes below this.
const CERTIFIED_PRIME_END: u64 = 1 << 16;
/// The number of a field's primes that the slow reference for λ⁻ takes.
const SAMPLED_PRIMES: usize = 4;

/// The section `[atlas]` of a profile. Without it, nothing is computed.
#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Ranges {
    max_conductor: u64,
    max_degree: u64,
}

impl Ranges {
    fn of(profile: &Profile) -> Result<Self> {
        let ranges: Self = profile.section(NAME)?;
        if ranges.max_conductor > 0 {
            check_key("atlas.max_conductor", ranges.max_conductor, 3, 20_000)?;
            check_key("atlas.max_degree", ranges.max_degree, 2, 100)?;
        }
        Ok(ranges)
    }
}

/// The polynomial names the field, and λ⁻ is that of the definition.
fn agrees_with_references(row: &AtlasRow) -> Result<bool> {
    let field: AbelianField = row.label.parse()?;
    let mut at_odd_primes = tables::primes()
        .into_iter()
        .map(Prime::get)
        .zip(&row.lambda_minus_by_p)
        .skip(1)
        .take(SAMPLED_PRIMES);
    Ok(row.polynomial.parse::<AbelianField>()? == field
        && at_odd_primes.all(|(p, &lambda)| reference::lambda_minus(&field, p) == lambda))
}

/// Relations give the same group, with a certificate that the verifier accepts.
fn has_certificate(row: &AtlasRow) -> Result<()> {
    let field: AbelianField = row.label.parse()?;
    let searched = small::class_group(&field, DEFAULT_EFFORT, Goal::Certificate)?;
    let found =
        claims::of_relations(&field, &searched.certificate.context("there is no certificate")?)?;
    let factors: Vec<String> = found.factors.iter().map(ToString::to_string).collect();
    ensure!(
        row.class_group.as_ref().is_none_or(|stored| *stored == factors),
        "the certificate proves {factors:?}"
    );
    Ok(())
}

/// At each small prime whose square divides the class number, a certificate shows the same structure.
/// Where its evidence is out of reach, that is said.
fn has_structure(row: &AtlasRow) -> Result<()> {
    let field: AbelianField = row.label.parse()?;
    let orders = row.class_group.iter().flatten().map(|order| order.parse());
    let orders: Vec<Integer> = orders.collect::<Result<_, _>>()?;
    let order: Integer = orders.iter().product();
    ensure!(order.to_string() == row.class_number, "the group has the order {order}");
    for p in primes_in(2..CERTIFIED_PRIME_END) {
        let stored = Partition::of_orders(&orders, p.get());
        if stored.length() < 2 {
            continue;
        }
        let Some(certificate) = structures::certificate(&field, p, DEFAULT_EFFORT)? else {
            say(format!("note: the structure of {} at p = {p} has no certificate", row.label));
            continue;
        };
        verify::check_structure(&field, &certificate)?;
        let proved = certificate.group();
        ensure!(
            proved == stored,
            "at p = {p} the certificate has the exponents {:?}",
            proved.exponents()
        );
    }
    Ok(())
}

pub struct Atlas;

impl Subject for Atlas {
    fn name(&self) -> &'static str {
        NAME
    }

    fn tables(&self) -> Vec<Listing> {
        vec![Listing::of::<Fields>()]
    }

    fn section(&self) -> Option<&'static str> {
        Some(NAME)
    }

    fn plan(&self, plan: &mut Plan, profile: &Profile) -> Result<()> {
        tables::plan(plan, &Ranges::of(profile)?);
        Ok(())
    }

    fn contents(&self) -> &'static [(&'static str, Content)] {
        &[
            ("galois_group", Content::List),
            ("class_group", Content::List),
            ("lambda_minus_by_p", Content::List),
            ("lambda_plus_zero_at", Content::List),
            ("lambda_plus_open_at", Content::List),
        ]
    }

    fn audit(&self, audit: &mut Audit) -> Result<()> {
        audit.sample::<Fields>(|_| true, agrees_with_references)?;
        let is_small = |row: &AtlasRow| row.degree <= CERTIFIED_DEGREE;
        audit.check_sample::<Fields>("certificates of the atlas", is_small, has_certificate)?;
        let is_large = |row: &AtlasRow| !is_small(row) && row.class_group.is_some();
        audit.check_sample::<Fields>("structures of the atlas", is_large, has_structure)
    }

    fn statistics(&self, inputs: &Inputs, profile: &Profile) -> Result<Value> {
        if Ranges::of(profile)?.max_conductor == 0 {
            return Ok(Value::Null);
        }
        Ok(serde_json::to_value(report::statistics(&inputs.read::<Fields>()?)?)?)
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

    fn pages(&self, results: &Results, templates: &Templates) -> Result<Vec<File>> {
        let rows = results.inputs.read::<Fields>()?;
        if rows.is_empty() {
            return Ok(Vec::new());
        }
        Ok(vec![File { path: "atlas.html".into(), text: page::render(&rows, templates)? }])
    }
}
