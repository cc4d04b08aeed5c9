//! The counts and the lists of errata in the report `comparison`.

use super::{NAME, Subjects};
use crate::base::frame::Frame;
use crate::compare::{Comparison, Counts, Kind, Outcome};
use crate::output::document::Exhibits;
use crate::output::markup::thousands;
use crate::output::{Cell, Table, cells};
use crate::subjects::common::Results;
use anyhow::Result;
use serde::{Deserialize, Serialize};
use serde_json::Value;

/// A paper with more errata of one kind than this shows them in a section of its own.
const LONGEST_LIST: usize = 50;

#[derive(Serialize, Deserialize)]
struct Statistics {
    passes: bool,
    papers: Vec<Counts>,
    tables: Vec<Counts>,
}

pub(super) fn statistics(outcome: &Outcome, subjects: Subjects) -> Result<Value> {
    let mut papers = Vec::new();
    let cells = Frame::new(&outcome.cells)?;
    for paper in subjects.iter().filter_map(|subject| subject.paper()) {
        papers.push(Counts::of(paper.key, "", &cells.with("paper", paper.key)?)?);
    }
    Ok(serde_json::to_value(Statistics {
        passes: outcome.passes(),
        papers,
        tables: outcome.by_table()?,
    })?)
}

fn citation(subjects: Subjects, key: &str) -> &'static str {
    let mut papers = subjects.iter().filter_map(|subject| subject.paper());
    papers.find(|paper| paper.key == key).map_or("", |paper| paper.citation)
}

fn counts_row(place: String, counts: impl IntoIterator<Item = usize>) -> Vec<Cell> {
    [place].into_iter().chain(counts.into_iter().map(thousands)).map(Cell::new).collect()
}

fn list<'a>(name: &str, subjects: Subjects, cells: impl Iterator<Item = &'a Comparison>) -> Table {
    let row = |cell: &Comparison| {
        let place = format!("{}, {}: {}", citation(subjects, &cell.paper), cell.table, cell.cell);
        let evidence = if cell.evidence.is_empty() { cell.class.name() } else { &cell.evidence };
        [&place, &cell.printed, &cell.computed, evidence].map(Cell::literal).into()
    };
    Table::new(name, &["place", "printed", "correction", "evidence"], cells.map(row).collect())
}

pub(super) fn exhibits(
    results: &Results,
    subjects: Subjects,
    exhibits: &mut Exhibits,
) -> Result<()> {
    let Statistics { papers, tables, .. } = results.figures(NAME)?;
    let outcome = results.outcome;
    let by_paper = papers.iter().map(|counts| {
        let figures = [
            &[counts.compared, counts.agreeing][..],
            &counts.by_kind,
            &[counts.reported, counts.new],
        ]
        .concat();
        counts_row(citation(subjects, &counts.paper).into(), figures)
    });
    let headers = [
        "paper",
        "compared",
        "agreeing",
        "print",
        "scan",
        "either",
        "following",
        "reported",
        "new",
    ];
    exhibits
        .tables
        .push(Table::new("comparison-papers", &headers, by_paper.collect()).with_keys(&[]));

    exhibits.tables.push(list(
        "errata-new",
        subjects,
        outcome.cells.iter().filter(|cell| cell.fails()),
    ));
    for (at, kind) in Kind::ALL.into_iter().enumerate() {
        let is_listed = |paper: &str| {
            papers.iter().all(|counts| counts.paper != paper || counts.by_kind[at] <= LONGEST_LIST)
        };
        let cells = outcome.cells.iter().filter(|cell| cell.kind == kind && is_listed(&cell.paper));
        exhibits.tables.push(list(&format!("errata-{}", kind.name()), subjects, cells));
    }

    let in_hand = tables.iter().filter(|counts| counts.reported == 0);
    let by_table = in_hand.map(|counts| {
        counts_row(
            format!("{}, {}", citation(subjects, &counts.paper), counts.table),
            counts.by_class(),
        )
    });
    let headers = ["table", "compared", "agreeing", "corrected", "new", "unreadable", "settled"];
    exhibits
        .tables
        .push(Table::new("comparison-tables", &headers, by_table.collect()).with_keys(&[]));
    let checks = outcome
        .checks
        .iter()
        .map(|check| cells![&check.check, thousands(check.cases), check.failures]);
    exhibits.tables.push(
        Table::new("comparison-checks", &["check", "cases", "failures"], checks.collect())
            .with_keys(&[]),
    );
    Ok(())
}
