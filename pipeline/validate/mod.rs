//! The stage `validate`: every published cell against ours, and the checks that need no paper.
//!
//! This is the only module that reads `data/published/`.

mod checks;
mod data;
mod dummit;
pub mod musty;
mod newman;
pub mod schoof;
pub mod stern;
mod tally;
#[cfg(test)]
mod tests;

pub use checks::Check;
pub use data::Data;
pub use tally::{Class, Comparison};

use crate::engine::{Inputs, Plan, Summary, Table};
use crate::profile::Profile;
use crate::progress::say;
use crate::sheet::{Output, Sheet, row};
use crate::subjects::ray_class::tables::Primary;
use anyhow::Result;
use tally::Tally;

pub const COMPARISON: Summary<Comparison> = Summary::new("comparison", "validate", 2);
pub const CHECKS: Summary<Check> = Summary::new("checks", "validate", 2);

const ERRATA: &str = include_str!("../../data/errata.csv");

/// The data that the comparison depends on, beside its inputs.
const PUBLISHED: &[&str] = &[
    ERRATA,
    tally::CLAIMS,
    dummit::TABLE,
    musty::TABLES,
    newman::TABLE,
    schoof::MAIN,
    schoof::SMALL,
    schoof::LARGE,
    schoof::MODULES,
    stern::TABLE,
];

/// The papers: the key in the data, and the citation.
pub const PAPERS: [(&str, &str); 5] = [
    ("dummit", "Dummit et al. (1991)"),
    ("musty", "Musty (2014)"),
    ("newman", "Newman (1970)"),
    ("schoof", "Schoof (2003)"),
    ("stern", "Stern (2014)"),
];

/// Compares every published cell that the profile covers.
fn compare(data: &Data, errata: &str) -> Result<Vec<Comparison>> {
    let mut tally = Tally::new(errata)?;
    let papers: [fn(&Data, &mut Tally) -> Result<bool>; 5] =
        [dummit::compare, musty::compare, newman::compare, schoof::compare, stern::compare];
    for ((paper, _), compare) in PAPERS.into_iter().zip(papers) {
        tally.paper = paper;
        if compare(data, &mut tally)? {
            tally.flag_unused_errata();
        }
    }
    Ok(tally.rows)
}

pub fn plan(plan: &mut Plan, profile: &Profile) {
    let published = crate::engine::hash(PUBLISHED.iter().copied());
    let ranges = Profile { name: String::new(), ..profile.clone() }.to_toml().unwrap_or_default() + &published;
    let inputs = plan.all_of(&data::TABLES);
    let (first, second) = (profile.clone(), profile.clone());
    plan.add_summary(&COMPARISON, "tables", &ranges, inputs.clone(), move |inputs| {
        compare(&Data::load(inputs, &first)?, ERRATA)
    });
    plan.add_summary(&CHECKS, "tables", &ranges, inputs, move |inputs| {
        let data = Data::load(inputs, &second)?;
        let own = checks::run(&data);
        Ok([&own[4..5], &own[..4], &own[7..], &[musty::explanation(&data, ERRATA)?], &own[5..7]].concat())
    });
    // A shard of its own, so that the tables do not wait for the certificates.
    let valuations = plan.all_of(&[Primary::NAME]);
    if !valuations.is_empty() {
        plan.add_summary(&COMPARISON, "units", &published, valuations, |inputs| {
            let mut tally = Tally::new(ERRATA)?;
            tally.paper = "stern";
            stern::compare_valuations(&inputs.read::<Primary>()?, &mut tally)?;
            Ok(tally.rows)
        });
    }
}

/// The kinds of errata.
const KINDS: [&str; 4] = ["print", "scan", "unknown", "follows"];

/// The numbers of cells of each class.
#[derive(Clone, Copy, Debug, Default)]
pub struct Counts {
    pub compared: usize,
    pub agreeing: usize,
    pub corrected: usize,
    /// New differences, and errata that no longer differ.
    pub new: usize,
    pub unreadable: usize,
    pub settled: usize,
    /// The corrected cells by kind: the print's, the scan's, either's, and those that follow from another.
    pub kinds: [usize; 4],
}

impl Counts {
    pub fn of<'a>(rows: impl Iterator<Item = &'a Comparison> + Clone) -> Self {
        let count = |class: Class| rows.clone().filter(|row| row.is(class)).count();
        let (agreeing, corrected, new) =
            (count(Class::Agrees), count(Class::Erratum), count(Class::Difference) + count(Class::StaleErratum));
        Self {
            compared: agreeing + corrected + new,
            agreeing,
            corrected,
            new,
            unreadable: count(Class::Unreadable),
            kinds: KINDS.map(|kind| rows.clone().filter(|row| row.kind == kind).count()),
            settled: rows.filter(|row| row.settled).count(),
        }
    }

    pub fn list(self) -> [usize; 6] {
        [self.compared, self.agreeing, self.corrected, self.new, self.unreadable, self.settled]
    }
}

/// The stored result of this stage.
pub struct Outcome {
    pub cells: Vec<Comparison>,
    pub checks: Vec<Check>,
}

impl Outcome {
    pub fn load(inputs: &Inputs) -> Result<Self> {
        Ok(Self { cells: inputs.summary(&COMPARISON)?, checks: inputs.summary(&CHECKS)? })
    }

    /// The cells that fail a run.
    pub fn failures(&self) -> impl Iterator<Item = &Comparison> {
        self.cells.iter().filter(|row| row.is(Class::Difference) || row.is(Class::StaleErratum))
    }

    /// Whether there are only known errata, and every check holds.
    pub fn passes(&self) -> bool {
        self.failures().next().is_none() && self.checks.iter().all(|check| check.failures == 0)
    }

    /// The paper, the name and the counts of each table.
    pub fn by_table(&self) -> Vec<(&str, &str, Counts)> {
        let mut tables: Vec<(&str, &str)> = Vec::new();
        for row in &self.cells {
            if !tables.contains(&(&row.paper, &row.table)) {
                tables.push((&row.paper, &row.table));
            }
        }
        let counts = |paper: &str, table: &str| {
            Counts::of(self.cells.iter().filter(|row| row.paper == paper && row.table == table))
        };
        tables.into_iter().map(|(paper, table)| (paper, table, counts(paper, table))).collect()
    }

    /// Prints the counts, and says on standard error what fails.
    pub fn print(&self, output: &Output) -> Result<()> {
        let line = |(paper, table, counts): (&str, &str, Counts)| {
            [row![paper, table], counts.list().map(Into::into).to_vec(), counts.kinds.map(Into::into).to_vec()].concat()
        };
        let columns =
            [&["paper", "table", "compared", "agreeing", "errata", "new", "unreadable", "settled"][..], &KINDS]
                .concat();
        Sheet::new(&columns, self.by_table().into_iter().map(line).collect()).print(output)?;

        for row in self.failures() {
            let what = if row.is(Class::Difference) { "new difference" } else { "erratum that no longer differs" };
            say(format!(
                "{what}: {}, {}, {}: printed {}, computed {}",
                row.paper, row.table, row.cell, row.printed, row.computed
            ));
        }
        for check in self.checks.iter().filter(|check| check.failures > 0) {
            say(format!(
                "failed check: {}: {} of {} cases, first {}",
                check.check, check.failures, check.cases, check.first_failure
            ));
        }
        if self.passes() {
            say(format!("every difference is a known erratum, and all {} checks hold", self.checks.len()));
        }
        Ok(())
    }
}
