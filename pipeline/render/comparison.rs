//! The comparison of all five papers with our values.

use super::plot::{ORANGE, PALE, Plot, RED, ticks};
use super::{Cell, Document, Results, Table, cells, thousands};
use crate::validate::{Class, Comparison, Counts, PAPERS, musty};
use anyhow::Result;
use cyclotab_stages::arith::primes::{prime_divisors, primes_in};
use std::collections::{BTreeMap, BTreeSet};

const COUNTS: [&str; 6] = ["compared", "agreeing", "corrected", "new", "unreadable", "settled"];

fn citation(paper: &str) -> &str {
    PAPERS.iter().find(|(key, _)| *key == paper).map_or(paper, |(_, citation)| citation)
}

fn counts_row(start: Vec<Cell>, counts: Counts) -> Vec<Cell> {
    [start, counts.list().map(|n| Cell::new(thousands(n))).to_vec()].concat()
}

/// The (ℓ, p) of a cell of Musty's grid.
fn grid_cell(row: &Comparison) -> Option<(u64, u64)> {
    let (n, p) = row.cell.strip_prefix("l=").filter(|_| row.paper == "musty")?.split_once(" p=")?;
    n.parse().ok().zip(p.parse().ok())
}

fn list<'a>(name: &str, caption: &str, rows: impl Iterator<Item = &'a Comparison>) -> Table {
    let row = |row: &Comparison| {
        let place = format!("{}, {}: {}", citation(&row.paper), row.table, row.cell);
        [&place, &row.printed, &row.computed, if row.evidence.is_empty() { &row.class } else { &row.evidence }]
            .map(|text| Cell::literal(text))
            .to_vec()
    };
    Table::new(name, caption, &["place", "printed", "correction", "evidence"], rows.map(row).collect())
}

fn map(wrong: &BTreeSet<(u64, u64)>, impossible: &BTreeSet<(u64, u64)>, compared: &BTreeSet<(u64, u64)>) -> Plot {
    let primes: Vec<u64> = primes_in(3..332).iter().map(|p| p.get()).collect();
    let labels = primes.iter().enumerate().step_by(8).map(|(i, p)| (i as f64 + 0.5, p.to_string())).collect();
    let axes =
        [("conductor $ℓ$", [2.5, 100.5], ticks(100.0).split_off(1)), ("prime $p$", [0.0, primes.len() as f64], labels)];
    let caption =
        "The cells of Musty (2014) that differ from ours. The dark ones contradict another cell of his tables.";
    let mut plot = Plot::new("musty-map", caption, axes, &[(PALE, "agrees"), (ORANGE, "differs"), (RED, "impossible")]);
    for n in 3..=100 {
        let colour = |p: &u64| {
            [(impossible, RED), (wrong, ORANGE), (compared, PALE)]
                .iter()
                .find(|(set, _)| set.contains(&(n, *p)))
                .map(|(_, colour)| *colour)
        };
        let mut start = 0;
        for run in primes.chunk_by(|a, b| colour(a) == colour(b)) {
            colour(&run[0]).into_iter().for_each(|colour| {
                plot.rectangle([n as f64 - 0.45, start as f64], [n as f64 + 0.45, (start + run.len()) as f64], colour)
            });
            start += run.len();
        }
    }
    plot
}

fn musty_section(results: &Results, document: &mut Document) -> Result<()> {
    let grid = results.outcome.cells.iter().filter(|row| !row.is(Class::Unreadable) && row.table != musty::ASTERISKS);
    let compared: BTreeSet<_> = grid.clone().filter_map(grid_cell).collect();
    let wrong: BTreeSet<_> = grid.clone().filter(|row| row.differs()).filter_map(grid_cell).collect();
    let flagged: BTreeSet<_> = musty::impossible()?.intersection(&compared).copied().collect();
    let impossible: BTreeSet<_> = flagged.intersection(&wrong).copied().collect();
    document.heading("The wrong cells of Musty's tables");
    document.text(format!(
        "{} of the {} readable values differ from ours, and {} of those have a conductor with two or more prime factors. His tables alone show an \
         error at {} cells: the value is below that of a subfield, or differs from that of the same field at half the conductor. In {} of them that \
         cell is itself wrong; in the rest only the subfield's is. Each correction is confirmed by his own algorithm, run on \
         primitive characters. The tables of $λ^−$ give each printed value beside ours.",
        thousands(wrong.len()),
        thousands(compared.len()),
        thousands(wrong.iter().filter(|(n, _)| prime_divisors(*n).len() > 1).count()),
        thousands(flagged.len()),
        thousands(impossible.len()),
    ));
    let explained =
        results.outcome.checks.iter().find(|check| check.check == musty::EXPLANATION && check.failures == 0);
    if let Some(check) = explained {
        let misread = grid.clone().filter(|row| row.paper == "musty" && row.kind == "scan").count() as u64;
        document.text(format!(
            "One small step seems to account for them all. The method of the thesis is sound, and its Theorem 12 is stated for primitive characters. \
             Suppose that a character is left as one modulo $ℓ$, as a computer algebra system hands it over, while the inner sum still stops at its \
             conductor, and that the outer sum is halved by a symmetry that holds for primitive characters. Both are natural, and harmless when $ℓ$ \
             is a prime power. That calculation gives {} of the {} printed values, the right and the wrong alike; the other {misread} look swapped in our \
             scan. We infer the cause from this fit alone, and have not seen his program.",
            thousands(check.cases - misread),
            thousands(check.cases),
        ));
    }
    document.figure(map(&wrong, &impossible, &compared));
    let mut by_conductor: BTreeMap<u64, [usize; 2]> = BTreeMap::new();
    for key in &wrong {
        let counts = by_conductor.entry(key.0).or_default();
        *counts = [counts[0] + 1, counts[1] + usize::from(impossible.contains(key))];
    }
    let rows = by_conductor.into_iter().map(|(n, [wrong, impossible])| cells![n, wrong, impossible]);
    document.table(
        Table::new(
            "errata-musty",
            "The wrong cells of Musty (2014), by conductor.",
            &["$ℓ$", "wrong", "impossible"],
            rows.collect(),
        )
        .in_groups(3),
    );
    Ok(())
}

fn secondhand_sections(results: &Results, document: &mut Document) {
    let data = results.data;
    document.heading("Childress");
    document.text(format!(
        "The printed values of Childress (1990) are not in hand, so none was compared. Musty (2014) says that his tables agree with hers except in \
         boxed cells, and the boxes are lost in our scan. What was checked is $λ^−$ itself, on {} cells of his grid. At conductors with two or \
         more prime factors his corrections of her values cannot be relied on, since his own often differ from $λ^−$ there. We can tell no more \
         without her table. To check her table, type it in and run `cyclotab diff --against FILE`.",
        thousands(data.cyclotomic.keys().filter(|(n, p)| *n <= 100 && *p <= 331).count())
    ));
    document.heading("Kummer");
    let checked = data.newman.iter().filter(|row| row.p <= 163).count();
    document.text(format!(
        "The printed values of Kummer's table of $h^*$ are not in hand, so none was compared. Newman (1970) says that it is wrong at $p$ = 103, 139 and \
         163, and reports no other error. What was checked is $h^*$ itself for the {checked} odd primes of his range that this profile has, by his own \
         product of norms, by Newman's determinant, and against his criterion with Bernoulli numbers. The same command checks a copy of his table."
    ));
    let wrong = data.newman.iter().filter(|row| [103, 139, 163].contains(&row.p));
    let rows = wrong.flat_map(|row| {
        [("Kummer's norms", data.h_minus[&row.p].to_string()), ("Newman's determinant", row.determinant.clone())]
            .map(|(method, h)| cells![row.p, method, super::markup::grouped(&h)])
    });
    let caption = "The right $h^*$ where Newman (1970) says that Kummer's table is wrong, by both methods.";
    document.table(Table::new("kummer-corrected", caption, &["$p$", "method", "$h^*$"], rows.collect()));
}

pub(super) fn report(results: &Results) -> Result<Document> {
    let (outcome, mut document) = (results.outcome, Document::new("comparison", "The papers against our values"));
    let papers = PAPERS.iter().map(|(key, citation)| {
        let counts = Counts::of(outcome.cells.iter().filter(|row| row.paper == *key));
        let figures = [&[counts.compared, counts.agreeing][..], &counts.kinds, &[counts.new]].concat();
        [cells![citation], figures.into_iter().map(|n| Cell::new(thousands(n))).collect()].concat()
    });
    let headers = ["paper", "compared", "agreeing", "print", "scan", "either", "following", "new"];
    let caption = "The published cells within this profile, and where their errors lie.";
    document.table(Table::new("comparison-papers", caption, &headers, papers.collect()).with_keys(&[]));
    document.text(format!(
        "{} The published values were model-transcribed from scans. Only the first kind of error is put down to an author: it is in the print. The \
         second is probably the scan's, and the third may be either. A following cell differs only because another does, and a new one differs \
         without being in the errata. Musty's errors in the print have one cause, which is given below.",
        if outcome.passes() { "Every difference is a known erratum, and every check holds." } else { "THIS RUN FAILS: it has a new difference, a stale erratum or a failed check." }
    ));
    document.table(list("errata-new", "New differences, and errata that no longer differ.", outcome.failures()));

    document.heading("Errata");
    document
        .text("Each correction is confirmed by a second method or by the paper itself. The kinds are our judgement.");
    let kinds = [
        ("print", "Errors in the print. The cells of Musty's grid follow apart."),
        ("scan", "Errors that are probably the scan's."),
        ("unknown", "Errors that may be in the print or in the scan."),
        ("follows", "Cells that differ only because one of those above does."),
    ];
    for (kind, caption) in kinds {
        document.table(list(
            &format!("errata-{kind}"),
            caption,
            outcome.cells.iter().filter(|row| row.kind == kind && (kind != "print" || grid_cell(row).is_none())),
        ));
    }
    musty_section(results, &mut document)?;
    secondhand_sections(results, &mut document);

    document.heading("Counts and checks");
    document.text(
        "The counts of the first table, broken down, and the checks. Unreadable cells are lost in our scan and were not compared. Settled cells \
         are those that the paper left open and that now have a value.",
    );
    let tables = outcome
        .by_table()
        .into_iter()
        .map(|(paper, table, counts)| counts_row(cells![format!("{}, {table}", citation(paper))], counts));
    document.table(
        Table::new(
            "comparison-tables",
            "The published cells within this profile, by table.",
            &[&["table"], &COUNTS[..]].concat(),
            tables.collect(),
        )
        .with_keys(&[]),
    );
    let checks = outcome.checks.iter().map(|check| cells![&check.check, thousands(check.cases), check.failures]);
    document.table(
        Table::new("comparison-checks", "The checks.", &["check", "cases", "failures"], checks.collect())
            .with_keys(&[]),
    );
    Ok(document)
}
