//! What is drawn from all subjects together: the comparison with the papers, the checks, the
//! statistics and the reports. It is given the subjects, and names none.

pub mod render;
mod report;
#[cfg(test)]
mod tests;

use super::common::statistics::{STATISTICS, to_rows};
use super::common::{CHECKS, COMPARISON, Subject, outcome};
use crate::compare::{CLAIMS, Check, Comparison, Errata, Tally};
use crate::engine::{Inputs, Plan, Profile, hash};
use anyhow::Result;
use serde::Deserialize;
use serde_json::Value;

/// The name of its statistics, and its section of a profile.
const NAME: &str = "papers";
pub const SECTION: &str = "reports";

type Subjects = &'static [&'static dyn Subject];

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Reports {
    summary_only: bool,
    /// The one subject whose summary is written, to a folder of its own.
    only: Option<String>,
}

/// The cells of every paper that `record` puts into its tally, classed by the errata.
fn compare(
    subjects: Subjects,
    errata: &str,
    record: impl Fn(&dyn Subject, &mut Tally) -> Result<()>,
) -> Result<Vec<Comparison>> {
    let errata = Errata::parse(errata)?;
    let mut cells = Vec::new();
    for &subject in subjects {
        if let Some(paper) = subject.paper() {
            let mut tally = Tally::new(paper)?;
            record(subject, &mut tally)?;
            cells.extend(tally.classify(&errata)?);
        }
    }
    Ok(cells)
}

fn checks(subjects: Subjects, inputs: &Inputs, profile: &Profile) -> Result<Vec<Check>> {
    let mut checks = Vec::new();
    for subject in subjects {
        checks.extend(subject.checks(inputs, profile)?);
    }
    Ok(checks)
}

/// The cell of the statistics that count the optional results too.
fn with_proofs(name: &str) -> String {
    format!("{name}-with-proofs")
}

/// Adds the shard of some statistics, and a second one if they also read `optional` shards.
fn plan_statistics(
    plan: &mut Plan,
    profile: &Profile,
    name: &'static str,
    [needed, optional]: [&[usize]; 2],
    compute: impl Fn(&Inputs, &Profile) -> Result<Value> + Copy + Send + Sync + 'static,
) {
    let mut shards = vec![(name.to_string(), needed.to_vec())];
    if !optional.is_empty() {
        shards.push((with_proofs(name), [needed, optional].concat()));
    }
    for (cell, inputs) in shards {
        let ranges = profile.ranges();
        let profile = profile.clone();
        let subject = cell.clone();
        plan.add_summary(&STATISTICS, &cell, &ranges, inputs, move |inputs| {
            Ok(to_rows(&subject, compute(inputs, &profile)?))
        });
    }
}

/// Adds the summaries, after the shards of every subject.
pub fn plan(plan: &mut Plan, profile: &Profile, subjects: Subjects) -> Result<()> {
    profile.section::<Reports>(SECTION)?;
    let files = subjects.iter().filter_map(|subject| subject.paper()).flat_map(|paper| paper.files);
    let published = hash(files.copied().chain([CLAIMS, Errata::TEXT]));
    let parameters = profile.ranges() + &published;
    let (mut optional, mut needed): (Vec<usize>, Vec<usize>) =
        (0..plan.shards.len()).partition(|&i| plan.shards[i].optional);

    let for_cells = profile.clone();
    let cells =
        plan.add_summary(&COMPARISON, "tables", &parameters, needed.clone(), move |inputs| {
            compare(subjects, Errata::TEXT, |subject, tally| {
                subject.compare(inputs, &for_cells, tally)
            })
        });
    let for_checks = profile.clone();
    let checked = plan.add_summary(&CHECKS, "tables", &parameters, needed.clone(), move |inputs| {
        checks(subjects, inputs, &for_checks)
    });
    needed.extend([cells, checked]);
    // A shard of its own, so that the tables do not wait for the certificates.
    if !optional.is_empty() {
        optional.push(plan.add_summary(
            &COMPARISON,
            "units",
            &published,
            optional.clone(),
            move |inputs| {
                compare(subjects, Errata::TEXT, |subject, tally| {
                    subject.compare_late(inputs, tally)
                })
            },
        ));
    }

    for &subject in subjects {
        let tables: Vec<&str> = subject.tables().iter().map(|table| table.name).collect();
        let of_subject: Vec<usize> = optional
            .iter()
            .copied()
            .filter(|&i| tables.contains(&plan.shards[i].table.name))
            .collect();
        plan_statistics(
            plan,
            profile,
            subject.name(),
            [&needed, &of_subject],
            move |inputs, profile| subject.statistics(inputs, profile),
        );
    }
    plan_statistics(plan, profile, NAME, [&needed, &optional], move |inputs, _| {
        report::statistics(&outcome(inputs)?, subjects)
    });
    Ok(())
}
