//! The distribution of λ, beside the prediction of Ellenberg, Jain and Venkatesh (2011).

use super::{NAME, tables::Census};
use crate::base::frame;
use crate::engine::Inputs;
use crate::output::plot::{Axis, COLOURS, Plot, Tick, decades};
use crate::output::{Table, cells, document::Exhibits};
use crate::subjects::common::Results;
use anyhow::Result;
use cyclotab_stages::census;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;

/// The Kronecker symbols of an inert, a ramified and a split prime.
const SYMBOLS: [i32; 3] = [-1, 0, 1];
/// The number of points of the plot for each power of ten.
const STEPS: f64 = 4.0;

#[derive(Serialize, Deserialize)]
pub(super) struct Statistics {
    primes: Vec<AtPrime>,
}

#[derive(Default, Serialize, Deserialize)]
struct AtPrime {
    p: u64,
    fields: usize,
    last: u64,
    /// For each splitting, entry r counts the fields with λ = r.
    counts: [Vec<usize>; 3],
    /// Entry r is the predicted share of λ = r where p does not split, and the first |D| with λ =
    /// r.
    predicted: Vec<f64>,
    first: Vec<u64>,
    /// Points (log₁₀ x, the share of the fields up to x whose λ is the least possible, over its
    /// prediction).
    convergence: Vec<[f64; 2]>,
}

/// p⁻ʳ·Π (1 − p⁻ᵗ) over t > r.
fn predicted(p: u64, r: usize) -> f64 {
    let power = |t: usize| (p as f64).powi(-(t as i32));
    (r + 1..r + 60).fold(power(r), |product, t| product * (1.0 - power(t)))
}

pub(super) fn statistics(inputs: &Inputs) -> Result<Statistics> {
    let mut primes: BTreeMap<u64, AtPrime> = BTreeMap::new();
    // For each prime and step of the plot: the fields with the least λ, and all.
    let mut by_step: BTreeMap<[u64; 2], [usize; 2]> = BTreeMap::new();
    for rows in inputs.by_shard::<Census>() {
        let rows = rows?;
        let splitting = |index: usize| {
            let symbol = census::splitting(rows[index].discriminant.unsigned_abs(), rows[index].p);
            SYMBOLS.iter().position(|&known| known == symbol).unwrap_or(0)
        };
        let step = |index: usize| {
            (STEPS * (rows[index].discriminant.abs() as f64 + 0.5).log10()).ceil() as u64
        };
        let key = |index: usize| [splitting(index) as u64, rows[index].lambda, step(index)];
        for group in frame::tally((0..rows.len()).map(key))? {
            let row = &rows[group.first];
            let lambda = rows[group.first].lambda as usize;
            let figures = primes.entry(row.p).or_default();
            (figures.p, figures.fields, figures.last) = (
                row.p,
                figures.fields + group.count,
                figures.last.max(rows[rows.len() - 1].discriminant.unsigned_abs()),
            );
            figures.first.resize(figures.first.len().max(lambda + 1), 0);
            for counts in figures.counts.iter_mut() {
                counts.resize(figures.first.len(), 0);
            }
            figures.counts[splitting(group.first)][lambda] += group.count;
            if figures.first[lambda] == 0 || row.discriminant.unsigned_abs() < figures.first[lambda]
            {
                figures.first[lambda] = row.discriminant.unsigned_abs();
            }
            let [least, all] = by_step.entry([row.p, step(group.first)]).or_default();
            *least += if lambda == usize::from(SYMBOLS[splitting(group.first)] == 1) {
                group.count
            } else {
                0
            };
            *all += group.count;
        }
    }
    for figures in primes.values_mut() {
        figures.predicted = (0..figures.first.len()).map(|r| predicted(figures.p, r)).collect();
        let mut least = 0;
        let mut all = 0;
        for ([_, step], counts) in by_step.range([figures.p, 0]..[figures.p + 1, 0]) {
            least += counts[0];
            all += counts[1];
            let log = (*step as f64 / STEPS).min((figures.last as f64).log10());
            if log >= 3.0 {
                figures.convergence.push([log, least as f64 / all as f64 / figures.predicted[0]]);
            }
        }
    }
    Ok(Statistics { primes: primes.into_values().collect() })
}

fn distribution(figures: &AtPrime) -> Table {
    let percent = |share: f64| format!("{:.4}", 100.0 * share);
    let line = |lambda: usize| {
        let [inert, ramified, split] = figures.counts.each_ref().map(|counts| {
            percent(counts[lambda] as f64 / counts.iter().sum::<usize>().max(1) as f64)
        });
        let if_split = lambda.checked_sub(1).map_or(0.0, |r| figures.predicted[r]);
        let first = if figures.first[lambda] == 0 {
            String::new()
        } else {
            format!("$−{}$", figures.first[lambda])
        };
        cells![
            lambda,
            figures.counts.iter().map(|counts| counts[lambda]).sum::<usize>(),
            inert,
            ramified,
            percent(figures.predicted[lambda]),
            split,
            percent(if_split),
            first
        ]
    };
    let headers =
        ["$λ$", "fields", "inert", "ramified", "predicted", "split", "predicted", "first $D$"];
    Table::new(
        &format!("census-{}", figures.p),
        &headers,
        (0..figures.first.len()).map(line).collect(),
    )
}

fn convergence(primes: &[AtPrime]) -> Plot {
    let points = || primes.iter().flat_map(|figures| &figures.convergence);
    let across = [3.0, points().map(|point| point[0]).fold(4.0, f64::max)];
    let up = [
        points().map(|point| point[1]).fold(0.98, f64::min),
        points().map(|point| point[1]).fold(1.02, f64::max),
    ];
    let ticks = (0..100)
        .map(|k| f64::from(k) / 50.0)
        .filter(|value| (up[0]..=up[1]).contains(value))
        .map(|value| Tick { value, label: format!("{value:.2}") });
    let names: Vec<String> = primes.iter().map(|figures| format!("$p = {}$", figures.p)).collect();
    let legend: Vec<(&'static str, &str)> =
        COLOURS.into_iter().zip(names.iter().map(String::as_str)).collect();
    let axes = [
        Axis { title: "$x$", range: across, ticks: decades(across) },
        Axis { title: "ratio", range: up, ticks: ticks.collect() },
    ];
    let mut plot = Plot::new("census-convergence", axes, &legend);
    for (figures, colour) in
        primes.iter().zip(COLOURS).filter(|(figures, _)| !figures.convergence.is_empty())
    {
        plot.line(&figures.convergence, colour);
    }
    plot
}

pub(super) fn exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    if !results.statistics[NAME].is_null() {
        let Statistics { primes } = results.figures(NAME)?;
        exhibits.tables.extend(primes.iter().map(distribution));
        exhibits.figures.push(convergence(&primes));
    }
    Ok(())
}
