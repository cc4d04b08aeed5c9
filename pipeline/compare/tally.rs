//! Collecting the cells of one paper, and classing them by the errata.

use super::errata::Erratum;
use super::{CLAIMS, Class, Comparison, Errata, Kind, Paper, read_csv};
use crate::base::frame::Frame;
use anyhow::{Context, Result};
use cyclotab_stages::arith::expression::join;
use serde::{Deserialize, Serialize};

/// A published cell beside our value.
#[derive(Serialize, Deserialize)]
pub struct Finding {
    table: String,
    cell: String,
    printed: String,
    computed: String,
    /// `None` if the cell is unreadable in the source.
    agrees: Option<bool>,
    /// Whether we give a value that the paper left open.
    pub settled: bool,
    /// For a cell that is not in hand, what a later author says of it.
    hearsay: Option<String>,
}

/// A figure in the text of a paper.
#[derive(Deserialize)]
struct Claim {
    paper: String,
    claim: String,
    value: String,
}

/// The cells of one paper so far.
pub struct Tally<'a> {
    paper: &'a Paper,
    findings: Vec<Finding>,
    claims: Vec<Claim>,
    /// Whether the profile covers the whole paper, so that every erratum must have met its cell.
    pub is_whole: bool,
}

fn class(finding: &Finding, erratum: Option<&Erratum>) -> Class {
    let is_as_listed =
        |known: &Erratum| known.printed == finding.printed && known.computed == finding.computed;
    match (finding.agrees, erratum) {
        (Some(false), Some(known)) if is_as_listed(known) => Class::Erratum,
        (Some(false), _) => Class::Difference,
        (_, Some(_)) => Class::StaleErratum,
        (Some(true), None) if finding.hearsay.is_some() => Class::ReportedErratum,
        (Some(true), None) => Class::Agrees,
        (None, None) => Class::Unreadable,
    }
}

impl<'a> Tally<'a> {
    pub fn new(paper: &'a Paper) -> Result<Self> {
        Ok(Self { paper, findings: Vec::new(), claims: read_csv(CLAIMS)?, is_whole: false })
    }

    /// Records a cell. `agrees` is `None` if it is unreadable in the source.
    pub fn record(
        &mut self,
        table: &str,
        cell: &str,
        printed: impl ToString,
        computed: impl ToString,
        agrees: Option<bool>,
    ) -> &mut Finding {
        let printed = printed.to_string();
        let computed = computed.to_string();
        let last = self.findings.len();
        self.findings.push(Finding {
            table: table.into(),
            cell: cell.into(),
            printed,
            computed,
            agrees,
            settled: false,
            hearsay: None,
        });
        &mut self.findings[last]
    }

    /// Records a cell that agrees when the two texts are equal. An empty printed text is
    /// unreadable.
    pub fn equal(
        &mut self,
        table: &str,
        cell: &str,
        printed: impl ToString,
        computed: impl ToString,
    ) -> &mut Finding {
        let printed = printed.to_string();
        let computed = computed.to_string();
        let agrees = (!printed.is_empty()).then_some(printed == computed);
        self.record(table, cell, printed, computed, agrees)
    }

    /// Records a cell that is not in hand, but which a later paper corrects. Its printed value stays
    /// empty.
    pub fn reported(&mut self, table: &str, cell: &str, by: &Paper, correction: u64, ours: u64) {
        let hearsay = format!(
            "{} marks this cell as a correction, to {correction}; the printed value is not in hand",
            by.citation
        );
        self.record(table, cell, "", ours, Some(correction == ours)).hearsay = Some(hearsay);
    }

    /// Records a decimal, which agrees when rounding or cutting off ours gives the printed digits.
    pub fn decimal(&mut self, table: &str, cell: &str, printed: &str, computed: f64) -> Result<()> {
        let places = printed.split_once('.').map_or(0, |(_, digits)| digits.len());
        let scale = 10f64.powi(places as i32);
        let value = printed.parse::<f64>()?;
        let agrees = [(computed * scale).round(), (computed * scale).floor()]
            .contains(&(value * scale).round());
        self.record(table, cell, printed, format!("{computed:.*}", places + 1), Some(agrees));
        Ok(())
    }

    /// The value that the paper's text gives for a claim.
    pub fn printed(&self, claim: &str) -> Result<String> {
        let found =
            self.claims.iter().find(|known| known.paper == self.paper.key && known.claim == claim);
        found
            .map(|known| known.value.clone())
            .with_context(|| format!("text_claims.csv has no claim {claim:?}"))
    }

    /// Compares a claim in the text with a list of values.
    pub fn claim<T: ToString>(
        &mut self,
        table: &str,
        claim: &str,
        values: impl IntoIterator<Item = T>,
    ) -> Result<&mut Finding> {
        let computed = join(values);
        Ok(self.equal(
            table,
            claim,
            self.printed(claim)?,
            if computed.is_empty() { "none" } else { &computed },
        ))
    }

    /// Compares a decimal in the text.
    pub fn estimate(&mut self, table: &str, claim: &str, computed: f64) -> Result<()> {
        self.decimal(table, claim, &self.printed(claim)?, computed)
    }

    /// Joins the cells with the errata. If the paper is whole, an erratum that meets no cell is
    /// stale.
    pub fn classify(mut self, errata: &Errata) -> Result<Vec<Comparison>> {
        let errata = errata.of(self.paper.key)?;
        let on = ["table", "cell"];
        if self.is_whole {
            let mut unmet = Vec::new();
            for pair in errata.left_join(&Frame::new(&self.findings)?, &on)? {
                let is_late = self.paper.late_tables.contains(&pair.left.table.as_str());
                if pair.right.is_none() && !is_late {
                    unmet.push(pair.left.clone());
                }
            }
            for erratum in unmet {
                self.record(&erratum.table, &erratum.cell, "no such cell", "", None);
            }
        }
        let mut rows = Vec::new();
        for pair in Frame::new(&self.findings)?.left_join(&errata, &on)? {
            let finding = pair.left;
            let class = class(finding, pair.right);
            let erratum = pair.right.filter(|_| class == Class::Erratum);
            let evidence = erratum.map(|erratum| &erratum.evidence).or(finding.hearsay.as_ref());
            rows.push(Comparison {
                paper: self.paper.key.into(),
                table: finding.table.clone(),
                cell: finding.cell.clone(),
                printed: finding.printed.clone(),
                computed: finding.computed.clone(),
                class,
                settled: finding.settled,
                kind: erratum.map_or(Kind::None, |erratum| erratum.kind),
                evidence: evidence.cloned().unwrap_or_default(),
            });
        }
        Ok(rows)
    }
}
