//! The stage `gold`.

use super::cells::{Cell, DISCRIMINANT, GOLD_PRIME};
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

pub(super) fn plan(plan: &mut Plan, profile: &Profile) {
    for whole in DISCRIMINANT.cells(fields::gold_limit(profile)) {
        for primes in GOLD_PRIME.cells(profile.gold_reach(whole.range.start)) {
            let reaching = profile.gold.ranges.iter().filter(|range| range.max_p >= primes.range.start);
            let end = reaching.map(|range| range.max_discriminant + 1).max().unwrap_or(0).min(whole.range.end);
            let cell = Cell { range: whole.range.start..end, ..whole.clone() };
            let mut inputs = plan.at(&CLASS_NUMBERS, [cell.name.clone()]);
            // Within the limit on |D|, every class number is inside the first cell of primes.
            if primes.range.start == 0 {
                inputs.extend(plan.at(&lambda::QUADRATIC, [cell.name.clone()]));
            }
            let exact_up_to = profile.gold.exact_up_to.clamp(primes.range.start.max(1) - 1, primes.range.end);
            let (tests, exact) = (0.15 * cell.len() as f64 * primes.primes(), exact_up_to >= primes.range.start);
            let cost = tests * (if primes.middle() < 3e7 { 2.5e-8 } else { 6e-8 } + if exact { 3e-9 } else { 0.0 });
            let job = Job::over(&cell, inputs, cost).by(&primes).and(exact_up_to, 1 + u64::from(exact));
            let exact_up_to = if exact { exact_up_to.min(profile.gold.exact_up_to) } else { 0 };
            plan.add(&GOLD, job, move |inputs| scan(inputs, &cell.range, &primes.range, exact_up_to));
        }
    }
}
