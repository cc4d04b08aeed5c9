//! The counts of the exceptions beside the heuristic Σ 1/p, and the largest of them.

use super::tables::{ExceptionRow, Exceptions};
use super::{NAME, Ranges};
use crate::output::{Table, cells, document::Exhibits};
use crate::subjects::common::Results;
use anyhow::Result;
use cyclotab_stages::arith::primes::primes_in;
use cyclotab_stages::fields::real_quadratic::is_discriminant;
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::ops::Range;

/// Past this, the sum of 1/p is log log p to four decimals (Mertens, 1874).
const SUMMED_END: u64 = 10_000_000;

/// The exceptions whose primes have one number of digits.
#[derive(Serialize, Deserialize)]
struct Decade {
    first: u64,
    last: u64,
    observed: usize,
    expected: f64,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Statistics {
    fields: usize,
    /// The next two are of the odd primes.
    observed: usize,
    expected: f64,
    decades: Vec<Decade>,
}

fn sum_of_reciprocals(range: Range<u64>) -> f64 {
    if range.start >= SUMMED_END {
        return ((range.end as f64).ln() / (range.start as f64).ln()).ln();
    }
    primes_in(range).iter().map(|p| (p.get() as f64).recip()).sum()
}

pub(super) fn statistics(rows: &[ExceptionRow], ranges: &Ranges) -> Statistics {
    let fields = (0..=ranges.max_discriminant).filter(|&d| is_discriminant(d)).count();
    let mut decades = Vec::new();
    for digits in 0..=ranges.max_p.ilog10() {
        let range = 10u64.pow(digits).max(3)..10u64.pow(digits + 1).min(ranges.max_p + 1);
        decades.push(Decade {
            first: range.start,
            last: range.end - 1,
            observed: rows.iter().filter(|row| range.contains(&row.p)).count(),
            expected: fields as f64 * sum_of_reciprocals(range),
        });
    }
    let observed = decades.iter().map(|decade| decade.observed).sum();
    Statistics {
        fields,
        observed,
        expected: decades.iter().map(|decade| decade.expected).sum(),
        decades,
    }
}

pub(super) fn exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    if results.statistics[NAME].is_null() {
        return Ok(());
    }
    let Statistics { decades, .. } = results.figures(NAME)?;
    let of_decade = |decade: &Decade| {
        cells![
            format!("{} to {}", decade.first, decade.last),
            decade.observed,
            format!("{:.1}", decade.expected)
        ]
    };
    let headers = ["$p$", "exceptions", "expected"];
    exhibits.tables.push(Table::new(
        "rationality-counts",
        &headers,
        decades.iter().map(of_decade).collect(),
    ));
    let mut by_field: BTreeMap<u64, Vec<String>> = BTreeMap::new();
    for ExceptionRow { discriminant, p, torsion_exponent } in results.inputs.read::<Exceptions>()? {
        let order = if torsion_exponent == 1 {
            p.to_string()
        } else {
            format!("${p}^{{{torsion_exponent}}}$")
        };
        by_field.entry(discriminant).or_default().push(order);
    }
    let rows = by_field.into_iter().map(|(d, orders)| cells![d, orders.join(", ")]).collect();
    exhibits.tables.push(Table::new(
        "rationality-exceptions",
        &["$D$", "orders of the torsion"],
        rows,
    ));
    Ok(())
}
