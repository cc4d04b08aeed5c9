//! The figures, the tables and the plot of the report on Greenberg's conjecture.

use super::NAME;
use super::tables::{Cyclotomic, Quadratic};
use crate::base::frame::Frame;
use crate::engine::Inputs;
use crate::output::plot::{Axis, COLOURS, Plot, decades};
use crate::output::{Table, cells, document::Exhibits};
use crate::subjects::common::{Results, Standing};
use anyhow::Result;
use cyclotab_stages::arith::expression::join;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(super) struct Statistics {
    cells: usize,
    proved: usize,
    open: Vec<OpenAt>,
    quadratic: Vec<AtPrime>,
}

#[derive(Serialize, Deserialize)]
struct OpenAt {
    p: u64,
    conductors: Vec<u64>,
}

#[derive(Serialize, Deserialize)]
struct AtPrime {
    p: u64,
    last: u64,
    fields: usize,
    /// The discriminants at which λ is open.
    open: Vec<u64>,
    nu_proved: usize,
    nu_open: usize,
    /// Entry k counts the modules of order pᵏ.
    by_length: Vec<usize>,
}

pub(super) fn statistics(inputs: &Inputs) -> Result<Statistics> {
    let grid = inputs.read::<Cyclotomic>()?;
    let quadratic = inputs.read::<Quadratic>()?;
    let open = Frame::new(&grid)?.with("status", Standing::Open)?;
    let mut open_at = Vec::new();
    for at_prime in open.groups(&["p"])? {
        let rows = at_prime.rows()?;
        open_at.push(OpenAt {
            p: rows[0].p,
            conductors: rows.iter().map(|row| row.conductor).collect(),
        });
    }
    open_at.sort_by_key(|line| line.p);
    let mut by_prime = Vec::new();
    for at_prime in Frame::new(&quadratic)?.groups(&["p"])? {
        let rows = at_prime.rows()?;
        let mut by_length = Vec::new();
        for length in rows.iter().filter_map(|row| row.module_length.parse::<usize>().ok()) {
            by_length.resize(by_length.len().max(length + 1), 0);
            by_length[length] += 1;
        }
        let open_fields = at_prime.with("status", Standing::Open)?.rows()?;
        by_prime.push(AtPrime {
            p: rows[0].p,
            last: rows.iter().map(|row| row.discriminant).max().unwrap_or(0),
            fields: rows.len(),
            open: open_fields.iter().map(|row| row.discriminant).collect(),
            nu_proved: at_prime.with("nu_status", Standing::Proved)?.count(),
            nu_open: at_prime.with("nu_status", Standing::Open)?.count(),
            by_length,
        });
    }
    Ok(Statistics {
        cells: grid.len(),
        proved: grid.len() - open.count(),
        open: open_at,
        quadratic: by_prime,
    })
}

fn plot(quadratic: &[AtPrime]) -> Plot {
    let longest = quadratic.iter().map(|figures| figures.by_length.len()).max().unwrap_or(1) as f64;
    let top = quadratic.iter().map(|figures| (figures.fields as f64).log10()).fold(1.0, f64::max);
    let names: Vec<String> =
        quadratic.iter().map(|figures| format!("$p = {}$", figures.p)).collect();
    let legend: Vec<(&'static str, &str)> =
        COLOURS.into_iter().zip(names.iter().map(String::as_str)).collect();
    let counts = Axis { title: "fields", range: [0.0, top], ticks: decades([0.0, top]) };
    let mut plot = Plot::new("greenberg-orders", [Axis::up_to("$k$", longest), counts], &legend);
    for (figures, colour) in quadratic.iter().zip(COLOURS) {
        let present = figures.by_length.iter().enumerate().filter(|(_, count)| **count > 0);
        plot.line(
            &present
                .map(|(length, &count)| [length as f64, (count as f64).log10()])
                .collect::<Vec<_>>(),
            colour,
        );
    }
    plot
}

pub(super) fn exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    if results.statistics[NAME].is_null() {
        return Ok(());
    }
    let Statistics { open, quadratic, .. } = results.figures(NAME)?;
    let rows =
        open.iter().map(|line| cells![line.p, join(&line.conductors).replace(' ', ", ")]).collect();
    exhibits.tables.push(Table::new("greenberg-open", &["$p$", "$ℓ$"], rows));
    let line = |figures: &AtPrime| {
        let nonzero: usize = figures.by_length.iter().skip(1).sum();
        cells![
            figures.p,
            figures.last,
            figures.fields,
            figures.fields - figures.open.len(),
            nonzero,
            figures.by_length.len().saturating_sub(1),
            figures.nu_proved,
            figures.nu_open
        ]
    };
    let headers = [
        "$p$",
        "last $D$",
        "fields",
        "$λ = 0$ proved",
        "modules not zero",
        "largest $k$",
        "$ν$ proved",
        "$ν$ open",
    ];
    exhibits.tables.push(Table::new(
        "greenberg-quadratic",
        &headers,
        quadratic.iter().map(line).collect(),
    ));
    exhibits.figures.push(plot(&quadratic));
    Ok(())
}
