//! Classing published cells, with the errata.

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::collections::BTreeMap;

pub(super) const CLAIMS: &str = include_str!("../../data/published/text_claims.csv");

/// What became of a published cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Agrees,
    Erratum,
    Difference,
    /// The errata list the cell, but it does not differ.
    StaleErratum,
    Unreadable,
}

impl Class {
    fn name(self) -> &'static str {
        match self {
            Self::Agrees => "agrees",
            Self::Erratum => "erratum",
            Self::Difference => "new_difference",
            Self::StaleErratum => "stale_erratum",
            Self::Unreadable => "unreadable",
        }
    }
}

/// A row of the table `comparison`.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Comparison {
    pub paper: String,
    pub table: String,
    pub cell: String,
    pub printed: String,
    pub computed: String,
    pub class: String,
    /// Whether we give a value that the paper left open.
    pub settled: bool,
    pub kind: String,
    pub evidence: String,
}

impl Comparison {
    pub fn is(&self, class: Class) -> bool {
        self.class == class.name()
    }

    /// Whether our value is not the printed one.
    pub fn differs(&self) -> bool {
        self.is(Class::Erratum) || self.is(Class::Difference)
    }
}

#[derive(Deserialize)]
struct Erratum {
    paper: String,
    table: String,
    cell: String,
    printed: String,
    computed: String,
    kind: String,
    evidence: String,
}

pub(super) fn read_csv<R: DeserializeOwned>(text: &str) -> Result<Vec<R>> {
    Ok(csv::Reader::from_reader(text.as_bytes()).deserialize().collect::<Result<_, _>>()?)
}

/// The cells classed so far.
pub struct Tally {
    /// The paper that the next cells belong to.
    pub paper: &'static str,
    pub rows: Vec<Comparison>,
    /// The errata not yet met.
    errata: BTreeMap<[String; 3], Erratum>,
    claims: Vec<(String, String, String)>,
}

impl Tally {
    pub fn new(errata: &str) -> Result<Self> {
        let mut tally = Self { paper: "", rows: Vec::new(), errata: BTreeMap::new(), claims: read_csv(CLAIMS)? };
        for erratum in read_csv::<Erratum>(errata).context("data/errata.csv")? {
            let key = [erratum.paper.clone(), erratum.table.clone(), erratum.cell.clone()];
            let complete =
                ["scan", "print", "unknown", "follows"].contains(&&erratum.kind[..]) && !erratum.evidence.is_empty();
            ensure!(
                complete,
                "data/errata.csv: {key:?} needs evidence, and a kind that is scan, print, unknown or follows"
            );
            ensure!(tally.errata.insert(key.clone(), erratum).is_none(), "data/errata.csv lists {key:?} twice");
        }
        Ok(tally)
    }

    /// Records a cell. `agrees` is `None` if it is unreadable in the source.
    pub fn record(
        &mut self,
        table: &str,
        cell: &str,
        printed: impl ToString,
        computed: impl ToString,
        agrees: Option<bool>,
    ) -> &mut Comparison {
        let (printed, computed) = (printed.to_string(), computed.to_string());
        let erratum = self.errata.remove(&[self.paper.into(), table.into(), cell.into()]);
        let class = match (agrees, &erratum) {
            (Some(false), Some(known)) if known.printed == printed && known.computed == computed => Class::Erratum,
            (Some(false), _) => Class::Difference,
            (_, Some(_)) => Class::StaleErratum,
            (Some(true), None) => Class::Agrees,
            (None, None) => Class::Unreadable,
        };
        let (kind, evidence) =
            erratum.filter(|_| class == Class::Erratum).map(|known| (known.kind, known.evidence)).unwrap_or_default();
        let (paper, table, cell, class) = (self.paper.into(), table.into(), cell.into(), class.name().into());
        self.rows.push(Comparison { paper, table, cell, printed, computed, class, settled: false, kind, evidence });
        let last = self.rows.len() - 1;
        &mut self.rows[last]
    }

    /// Records a cell that agrees when the two texts are equal. An empty printed text is unreadable.
    pub fn equal(&mut self, table: &str, cell: &str, printed: impl ToString, computed: impl ToString) {
        let (printed, computed) = (printed.to_string(), computed.to_string());
        let agrees = (!printed.is_empty()).then_some(printed == computed);
        self.record(table, cell, printed, computed, agrees);
    }

    /// Records a decimal, which agrees when rounding or cutting off ours gives the printed digits.
    pub fn decimal(&mut self, table: &str, cell: &str, printed: &str, computed: f64) -> Result<()> {
        let places = printed.split_once('.').map_or(0, |(_, digits)| digits.len());
        let (scale, value) = (10f64.powi(places as i32), printed.parse::<f64>()?);
        let agrees = [(computed * scale).round(), (computed * scale).floor()].contains(&(value * scale).round());
        self.record(table, cell, printed, format!("{computed:.*}", places + 1), Some(agrees));
        Ok(())
    }

    /// The value that the paper's text gives for a claim.
    pub fn printed(&self, claim: &str) -> Result<String> {
        let found = self.claims.iter().find(|(paper, name, _)| paper == self.paper && name == claim);
        found.map(|(.., value)| value.clone()).with_context(|| format!("text_claims.csv has no claim {claim:?}"))
    }

    /// Compares a claim in the text with a list of values.
    pub fn claim<T: ToString>(&mut self, table: &str, claim: &str, values: impl IntoIterator<Item = T>) -> Result<()> {
        let computed = cyclotab_stages::arith::expression::join(values);
        self.equal(table, claim, self.printed(claim)?, if computed.is_empty() { "none" } else { &computed });
        Ok(())
    }

    /// Compares a decimal in the text.
    pub fn estimate(&mut self, table: &str, claim: &str, computed: f64) -> Result<()> {
        self.decimal(table, claim, &self.printed(claim)?, computed)
    }

    /// Once a paper has been compared in full, an erratum that met no cell is stale.
    pub fn flag_unused_errata(&mut self) {
        let unused: Vec<_> = self
            .errata
            .keys()
            .filter(|[paper, table, _]| paper == self.paper && table != super::stern::VALUATIONS)
            .cloned()
            .collect();
        for [_, table, cell] in unused {
            self.record(&table, &cell, "no such cell", "", None);
        }
    }
}
