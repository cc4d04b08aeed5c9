//! λ⁻ of cyclotomic fields, in the layout of Musty (2014), and the map of his wrong cells.

use super::NAME;
use super::published::{self, Boxed, LAST_PRIME, OBSERVATION, PAPER};
use super::statistics::{Line, Part, Statistics, Verdict};
use super::tables::{self, Grid};
use crate::output::document::Exhibits;
use crate::output::plot::{Axis, ORANGE, PALE, Plot, RED, Tick, ticks};
use crate::output::{Cell, Table, cells};
use crate::subjects::common::Results;
use anyhow::Result;
use cyclotab_stages::arith::primes::primes_in;
use cyclotab_stages::lambda::{CharacterLambda, CyclotomicLambda};

fn page(results: &Results, grid: &Grid, boxes: &[Boxed], part: &Part) -> Table {
    let value = |n: u64, p: u64| match grid.get(n, p) {
        Some(lambda) if !n.is_multiple_of(p) => {
            let cell = results.cell(&PAPER, &part.original, &published::cell(n, p), lambda);
            let is_boxed = boxes.iter().any(|boxed| boxed.conductor == n && boxed.p == p);
            if is_boxed { cell.boxed() } else { cell }
        }
        _ => Cell::new("*"),
    };
    let row = |&n: &u64| {
        [Cell::new(n)].into_iter().chain(part.primes.iter().map(|&p| value(n, p))).collect()
    };
    let headers: Vec<String> =
        ["$ℓ∖p$".into()].into_iter().chain(part.primes.iter().map(u64::to_string)).collect();
    Table {
        kind: "musty".into(),
        grid: true,
        ..Table::new(&part.name, &headers, part.conductors.iter().map(row).collect())
    }
}

fn list<'a>(name: &str, cells: impl IntoIterator<Item = &'a CyclotomicLambda>) -> Table {
    let rows = cells.into_iter().map(|cell| cells![cell.conductor, cell.p, cell.lambda_minus]);
    Table::new(name, &["$ℓ$", "$p$", "$λ^−$"], rows.collect())
}

fn large_lambdas(results: &Results) -> Result<Table> {
    let Statistics { remark_15, .. } = results.figures(NAME)?;
    let row = |row: &CharacterLambda| cells![row.conductor, row.p, &row.character, row.lambda];
    let headers = ["$ℓ$", "$p$", "character", "$λ$"];
    Ok(Table::new("musty-remark-15", &headers, remark_15.first.iter().map(row).collect()))
}

fn map(lines: &[Line]) -> Plot {
    let primes = primes_in(3..LAST_PRIME + 1);
    let labels = primes
        .iter()
        .enumerate()
        .step_by(8)
        .map(|(i, p)| Tick { value: i as f64 + 0.5, label: p.to_string() });
    let across =
        Axis { title: "conductor $ℓ$", range: [2.5, 100.5], ticks: ticks(100.0).split_off(1) };
    let up =
        Axis { title: "prime $p$", range: [0.0, primes.len() as f64], ticks: labels.collect() };
    let mut plot = Plot::new(
        "musty-map",
        [across, up],
        &[(PALE, "agrees"), (ORANGE, "differs"), (RED, "impossible")],
    );
    for line in lines {
        let x = line.conductor as f64;
        let mut top = 0.0;
        for run in line.verdicts.chunk_by(|a, b| a == b) {
            let bottom = top;
            top += run.len() as f64;
            let colour = match run[0] {
                Verdict::NotCompared => continue,
                Verdict::Agrees => PALE,
                Verdict::Differs => ORANGE,
                Verdict::Impossible => RED,
            };
            plot.rectangle([x - 0.45, bottom], [x + 0.45, top], colour);
        }
    }
    plot
}

pub(super) fn exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    let Statistics { pages, musty, .. } = results.figures(NAME)?;
    let grid = tables::grid(results.inputs)?;
    let boxes = published::boxes()?;
    exhibits.tables.extend(pages.iter().map(|part| page(results, &grid, &boxes, part)));
    let dividing = grid.0.iter().filter(|cell| cell.conductor % cell.p == 0);
    exhibits.tables.push(list("musty-asterisks", dividing).with_keys(&[0, 1]).in_groups(5));
    exhibits.tables.push(results.statements(
        &PAPER,
        &[OBSERVATION],
        &[("lambda", "λ⁻"), ("l-1", "l−1")],
    ));

    exhibits.tables.push(large_lambdas(results)?);
    exhibits.figures.push(map(&musty.lines));
    let wrong = musty.lines.iter().filter(|line| line.wrong > 0);
    let rows = wrong.map(|line| cells![line.conductor, line.wrong, line.impossible]).collect();
    exhibits
        .tables
        .push(Table::new("errata-musty", &["$ℓ$", "wrong", "impossible"], rows).in_groups(3));
    Ok(())
}

pub(super) fn summary_exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    let Statistics { largest, exceptions, curve, .. } = results.figures(NAME)?;
    exhibits.tables.push(list("lambda-largest", &largest).in_groups(4));
    exhibits.tables.push(large_lambdas(results)?);
    exhibits.figures.push(Plot::counts("lambda-exceptions", ["$x$", "exceptions"], &curve));
    exhibits.tables.push(list("lambda-exceptions-list", &exceptions).in_groups(3));
    Ok(())
}
