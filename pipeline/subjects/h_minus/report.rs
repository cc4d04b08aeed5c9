//! Relative class numbers, in the layout of Newman (1970).

use super::NAME;
use super::published::{self, FACTORS, PAPER, REMARKS, WRONG_IN_KUMMER};
use super::statistics::Statistics;
use super::tables::{HMinus, Newman};
use crate::output::document::Exhibits;
use crate::output::markup::grouped;
use crate::output::plot::{Axis, BLACK, GREY, Plot, Tick, ticks};
use crate::output::{Cell, Table, cells};
use crate::subjects::common::Results;
use anyhow::Result;
use cyclotab_stages::arith::primes::is_prime;

fn guesses(results: &Results) -> Result<Table> {
    let Statistics { guesses, .. } = results.figures(NAME)?;
    let mut rows = Vec::new();
    for range in guesses.ranges {
        rows.push(cells![
            format!("{} to {}", range.first, range.last),
            range.primes,
            range.composite,
            range.squarefree,
            range.not_squarefree,
            range.unknown,
            range.divisible_by_square
        ]);
    }
    let headers = [
        "$p$",
        "primes",
        "composite",
        "no square factor",
        "a square factor",
        "unknown",
        "with $p^2$",
    ];
    Ok(Table::new("newman-guesses", &headers, rows).with_keys(&[]))
}

pub(super) fn exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    let values = results.inputs.read::<HMinus>()?;
    let rows = |of_primes: bool| {
        let chosen = values.iter().filter(|row| is_prime(row.conductor) == of_primes);
        chosen.map(|row| cells![row.conductor, grouped(&row.h_minus)]).collect()
    };
    exhibits.tables.push(Table::new("newman-1", &["$p$", "$h^*$"], rows(true)));
    exhibits
        .tables
        .push(Table::new("newman-composite", &["$n$", "$h^−$"], rows(false)).in_groups(2));

    let mut factored = Vec::new();
    let mut corrected = Vec::new();
    for row in results.inputs.read::<Newman>()? {
        let product = if row.factors == "1" {
            "–".into()
        } else {
            published::expand(&row.factors)?.join(" · ")
        };
        factored.push(vec![
            Cell::new(row.p),
            results.cell(&PAPER, FACTORS, &published::cell(row.p), product),
        ]);
        if let Some(by_norms) =
            values.iter().find(|value| value.conductor == row.p && WRONG_IN_KUMMER.contains(&row.p))
        {
            corrected.push(cells![row.p, "Kummer's norms", grouped(&by_norms.h_minus)]);
            corrected.push(cells![row.p, "Newman's determinant", grouped(&row.determinant)]);
        }
    }
    exhibits.tables.push(Table::new("newman-2", &["$p$", "Factorization of $h^*$"], factored));
    exhibits.tables.push(Table::new("kummer-corrected", &["$p$", "method", "$h^*$"], corrected));
    exhibits.tables.push(results.statements(&PAPER, &[REMARKS], &[]));
    exhibits.tables.push(guesses(results)?);
    Ok(())
}

pub(super) fn summary_exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    let Statistics { last, plotted, ratios, .. } = results.figures(NAME)?;
    let last = last as f64;
    let [lowest, highest] = [0.4, 1.8];
    let labels = [0.5, 1.0, 1.5].map(|value| Tick { value, label: value.to_string() });
    let across = Axis { title: "$p$", range: [0.0, last * 1.02], ticks: ticks(last) };
    let up = Axis { title: "ratio", range: [lowest, highest], ticks: labels.into() };
    let mut plot =
        Plot::new("h-minus-ratio", [across, up], &[(BLACK, "observed"), (GREY, "Kummer")]);
    plot.line(&[[0.0, 1.0], [last, 1.0]], GREY);
    for (p, ratio) in plotted.into_iter().zip(ratios) {
        let x = p as f64;
        let y = ratio.clamp(lowest, highest);
        plot.rectangle([x - last / 500.0, y - 0.005], [x + last / 500.0, y + 0.005], BLACK);
    }
    exhibits.figures.push(plot);
    exhibits.tables.push(guesses(results)?);
    Ok(())
}
