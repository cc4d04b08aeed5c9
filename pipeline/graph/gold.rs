//! The stage `gold`.

use super::cells::{Cell, DISCRIMINANT, FAR_DISCRIMINANT, GOLD_FAR, GOLD_PRIME};
use super::class_numbers::CLASS_NUMBERS;
use super::{Inputs, Job, Plan, Stage, Table, fields, lambda};
use crate::profile::Profile;
use anyhow::Result;
use cyclotab_stages::arith::FundamentalDiscriminant;
use cyclotab_stages::gold::{self, GoldField, GoldRow};
use std::{collections::BTreeMap, ops::Range};

pub const GOLD: Table<GoldRow> = Table::new("gold", Stage::Gold);

fn scan(inputs: &Inputs, sizes: &Range<u64>, window: &Range<u64>, exact_up_to: u64) -> Result<Vec<GoldRow>> {
    let wanted =
        inputs.read(&CLASS_NUMBERS)?.into_iter().filter(|row| sizes.contains(&row.discriminant.unsigned_abs()));
    let class_numbers: BTreeMap<i64, u64> = wanted.map(|row| (row.discriminant, row.h)).collect();
    let fields = class_numbers
        .keys()
        .map(|&d| Ok(GoldField::new(FundamentalDiscriminant::new(d)?)))
        .collect::<Result<Vec<_>>>()?;
    let mut rows = gold::scan(&fields, window.clone(), exact_up_to)?;
    // The criterion is silent where p divides h.
    let silent =
        |d: i64, p: u64| p > 2 && window.contains(&p) && class_numbers.get(&d).is_some_and(|h| h.is_multiple_of(p));
    let known = inputs.read(&lambda::QUADRATIC)?.into_iter().filter(|row| silent(row.discriminant, row.p));
    rows.extend(known.filter_map(|row| GoldRow::exact(row.discriminant, row.p, row.lambda)));
    rows.sort_by_key(|row| (-row.discriminant, row.p));
    Ok(rows)
}

/// Estimated CPU seconds: a test for each split prime, and the rows of the lattice or else a square root.
fn cost(sizes: &Cell, primes: &Cell, exact: bool) -> f64 {
    let test = if primes.middle() < 3e7 { 2.5e-8 } else { 6e-8 } + if exact { 3e-9 } else { 0.0 };
    let (tests, rows) = (primes.primes() / 2.0, 0.6 * sizes.middle().powf(0.25) * primes.middle().sqrt());
    0.3 * sizes.len() as f64 * (tests * test + (rows * 2e-8).min(tests * 8e-7))
}

fn add(plan: &mut Plan, profile: &Profile, sizes: Cell, primes: Cell) {
    let whole = DISCRIMINANT.cell(sizes.range.start).name;
    let mut inputs = plan.at(&CLASS_NUMBERS, [whole.clone()]);
    // Within the limit on |D|, every class number is inside the first cell of primes.
    if primes.range.start == 0 {
        inputs.extend(plan.at(&lambda::QUADRATIC, [whole]));
    }
    let exact_up_to = profile.gold.exact_up_to.clamp(primes.range.start.max(1) - 1, primes.range.end);
    let exact = exact_up_to >= primes.range.start;
    let job =
        Job::over(&sizes, inputs, cost(&sizes, &primes, exact)).by(&primes).and(exact_up_to, 1 + u64::from(exact));
    let exact_up_to = if exact { exact_up_to.min(profile.gold.exact_up_to) } else { 0 };
    plan.add(&GOLD, job, move |inputs| scan(inputs, &sizes.range, &primes.range, exact_up_to));
}

pub(super) fn plan(plan: &mut Plan, profile: &Profile) {
    for (axis, far) in [(DISCRIMINANT, false), (FAR_DISCRIMINANT, true)] {
        for whole in axis.cells(fields::gold_limit(profile)) {
            let cells = GOLD_PRIME.cells(profile.gold_reach(whole.range.start));
            for primes in cells.filter(|primes| (primes.range.start >= GOLD_FAR) == far) {
                let reaching = profile.gold.ranges.iter().filter(|range| range.max_p >= primes.range.start);
                let end = reaching.map(|range| range.max_discriminant + 1).max().unwrap_or(0).min(whole.range.end);
                add(plan, profile, Cell { range: whole.range.start..end, ..whole.clone() }, primes);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_pair_is_in_one_short_shard() {
        let ranges = "{ max_discriminant = 1250, max_p = 10_150_000_000 }, { max_discriminant = 2500, max_p = 1000 }";
        let profile = Profile::parse(&format!("extends = 'quick'\ngold.ranges = [{ranges}]"), "far").unwrap();
        let plan = Plan::new(&profile);
        let shards: Vec<_> = plan.shards.iter().filter(|shard| shard.table == GOLD.name).collect();
        assert!(shards.iter().all(|shard| shard.cost < 30.0 && !shard.inputs.is_empty()));
        let holds = |span: &str, n: u64| {
            let (first, last) = span[1..].split_once('-').unwrap();
            (first.parse::<u64>().unwrap()..=last.parse().unwrap()).contains(&n)
        };
        let cells: Vec<_> = shards.iter().map(|shard| shard.description.cell.split_once('_').unwrap()).collect();
        for d in [3, 99, 100, 199, 200, 999, 1000, 1250] {
            for p in [3, 10_000_000, GOLD_FAR - 1, GOLD_FAR, GOLD_FAR + 10_000_000, 10_150_000_000] {
                assert_eq!(cells.iter().filter(|cell| holds(cell.0, d) && holds(cell.1, p)).count(), 1, "{d}, {p}");
            }
        }
    }
}
