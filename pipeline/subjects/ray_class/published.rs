//! Theorem 4.0.5 of Stern (2014), and the figures in his chapters 4 and 5.

use super::Ranges;
use super::search::{Case, expected, squarefree};
use crate::base::{frame, row};
use crate::compare::{Paper, Tally, read_csv};
use crate::subjects::common::statistics::poisson;
use anyhow::Result;
use cyclotab_stages::ray_class::primary::PrimaryRow;
use serde::Deserialize;
use std::collections::BTreeSet;

const FILE: &str = include_str!("../../../data/published/stern_2014_highly_irregular.csv");
const VALUATIONS: &str = "Section 5.1";
pub(super) const PAPER: Paper =
    Paper { key: "stern", citation: "Stern (2014)", files: &[FILE], late_tables: &[VALUATIONS] };

/// A highly irregular prime p of Q(√m).
#[derive(Deserialize)]
struct Printed {
    #[serde(rename = "squarefree_d")]
    m: i64,
    p: u64,
}

/// The one that Kucuksakalli found.
const OF_CLASS_NUMBER_ONE: Printed = Printed { m: -163, p: 307 };

fn cell(discriminant: i64, p: u64) -> String {
    format!("d={} p={p}", squarefree(discriminant))
}

fn compare_chances(mean: f64, k: u64, tally: &mut Tally) -> Result<()> {
    let fewer: f64 = (0..k).map(|i| poisson(mean, i)).sum();
    tally.estimate(
        "Chapter 4",
        &format!("percentage chance of exactly {k}"),
        100.0 * poisson(mean, k),
    )?;
    tally.estimate(
        "Chapter 4",
        &format!("percentage chance of at least {k}"),
        100.0 * (1.0 - fewer),
    )
}

fn compare_text(cases: &[Case], tally: &mut Tally) -> Result<()> {
    let chapter = "Chapter 4";
    let searched =
        |h: u64| cases.iter().filter(move |case| case.group.h == h && case.was_searched());
    let [first, second] = [1, 2].map(|h| expected(searched(h)));
    let split: Vec<&Case> =
        cases.iter().filter(|case| case.group.h == 2 && case.group.p <= 307).collect();
    let fields: BTreeSet<i64> =
        split.iter().map(|case| squarefree(case.group.discriminant)).collect();
    tally.claim("Chapter 2", "fields of class number 2", fields.iter().rev())?;
    tally.claim(chapter, "split primes for class number 2", [split.len()])?;
    tally.claim(chapter, "of these with cyclic ray class group", [searched(2).count()])?;
    tally.claim(
        chapter,
        "of these with non-cyclic ray class group",
        [split.len() - searched(2).count()],
    )?;
    tally.estimate(chapter, "expected hits for class number 2", second)?;
    compare_chances(second, 5, tally)?;

    tally.claim(chapter, "split primes for class number 1", [searched(1).count()])?;
    let hits = searched(1).filter(|case| case.has_hit());
    tally.claim(
        chapter,
        "hits for class number 1",
        hits.map(|case| format!("{}:{}", squarefree(case.group.discriminant), case.group.p)),
    )?;
    tally.estimate(chapter, "expected hits for class number 1", first)?;
    tally.claim(
        chapter,
        "split primes checked in all",
        [searched(1).count() + searched(2).count()],
    )?;
    tally.estimate(chapter, "expected hits in all", first + second)?;
    compare_chances(first + second, 6, tally)?;

    let open = cases
        .iter()
        .filter(|case| case.group.h == 3 && case.group.p == 5)
        .map(|case| case.group.discriminant);
    tally.claim("Section 5.3", "discriminants of class number 3 where 5 splits", open)?.settled =
        true;
    Ok(())
}

pub(super) fn compare(cases: &[Case], ranges: &Ranges, tally: &mut Tally) -> Result<()> {
    let his: Vec<&Case> =
        cases.iter().filter(|case| case.group.h == 2 && case.was_searched()).collect();
    let printed: Vec<Printed> = read_csv(FILE)?;
    let verdict = |is_hit: bool| if is_hit { "highly irregular" } else { "not highly irregular" };
    for pair in frame::left_join(
        &his,
        |case| row![squarefree(case.group.discriminant), case.group.p],
        &printed,
        |hit| row![hit.m, hit.p],
    )? {
        let name = cell(pair.left.group.discriminant, pair.left.group.p);
        tally.equal(
            "Theorem 4.0.5",
            &name,
            verdict(pair.right.is_some()),
            verdict(pair.left.has_hit()),
        );
    }
    tally.is_whole = ranges.reach(1) >= 699
        && ranges.reach(2) >= 307
        && ranges.reach(3) >= 5
        && ranges.max_discriminant >= 907;
    if tally.is_whole { compare_text(cases, tally) } else { Ok(()) }
}

/// The two valuations, scaled to a field of degree p − 1 as he has them.
pub(super) fn scaled_valuations(row: &PrimaryRow) -> [u64; 2] {
    [row.at_conductor, row.at_conjugate]
        .map(|valuation| valuation * ((row.p - 1) / row.degree).max(1))
}

pub(super) fn compare_valuations(rows: &[PrimaryRow], tally: &mut Tally) -> Result<()> {
    let mut known: Vec<Printed> = read_csv(FILE)?;
    known.push(OF_CLASS_NUMBER_ONE);
    let claim = tally.printed("valuations in the test for singular primary units")?;
    for row in rows.iter().filter(|row| {
        known.iter().any(|hit| hit.m == squarefree(row.discriminant) && hit.p == row.p)
    }) {
        let [first, second] = scaled_valuations(row);
        let printed = claim.replace("p-1", &(row.p - 1).to_string());
        tally.equal(
            VALUATIONS,
            &cell(row.discriminant, row.p),
            printed,
            format!("{first} {second}"),
        );
    }
    Ok(())
}
