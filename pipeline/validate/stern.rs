//! Theorem 4.0.5 of Stern (2014), and the figures in his chapters 4 and 5.

use super::{Data, tally::Tally, tally::read_csv};
use anyhow::Result;
use cyclotab_stages::arith::FundamentalDiscriminant;
use cyclotab_stages::ray_class::{self, GroupRow, primary::PrimaryRow};
use std::collections::BTreeSet;

pub(super) const TABLE: &str = include_str!("../../data/published/stern_2014_highly_irregular.csv");
pub(super) const VALUATIONS: &str = "Section 5.1";

/// Whether Stern searched this prime, or Kucuksakalli before him.
pub fn was_searched(row: &GroupRow) -> bool {
    (row.h == 1 && row.p < 700) || (row.h == 2 && row.p <= 307 && row.cyclic)
}

/// The square-free m of Q(√m).
pub fn squarefree(discriminant: i64) -> i64 {
    FundamentalDiscriminant::new(discriminant).map_or(discriminant, FundamentalDiscriminant::squarefree)
}

/// The number of hits that his heuristic expects among some primes.
pub fn expected<'a>(rows: impl Iterator<Item = &'a GroupRow>) -> f64 {
    rows.filter_map(|row| Some(ray_class::expected(FundamentalDiscriminant::new(row.discriminant).ok()?, row.p)))
        .fold(0.0, |sum, x| sum + x)
}

/// The Poisson chances, in percent, of exactly k events and of at least k.
pub fn poisson(mean: f64, k: usize) -> (f64, f64) {
    let terms: Vec<f64> =
        (0..=k).scan((-mean).exp(), |term, i| Some(std::mem::replace(term, *term * mean / (i + 1) as f64))).collect();
    (100.0 * terms[k], 100.0 * (1.0 - terms[..k].iter().sum::<f64>()))
}

/// The (m, p) of the hits among some primes.
fn hits(data: &Data, among: impl Fn(&GroupRow) -> bool) -> BTreeSet<(i64, u64)> {
    data.hits
        .iter()
        .filter(|hit| data.group_of(hit).is_some_and(&among))
        .map(|hit| (squarefree(hit.discriminant), hit.p))
        .collect()
}

/// Returns whether his whole range was within the profile.
pub(super) fn compare(data: &Data, tally: &mut Tally) -> Result<bool> {
    let searched = |h: u64| data.groups.iter().filter(move |row| row.h == h && was_searched(row));
    let (printed, ours) = (read_csv::<(i64, u64)>(TABLE)?, hits(data, |row| row.h == 2 && was_searched(row)));
    let verdict = |hit: bool| if hit { "highly irregular" } else { "not highly irregular" };
    for key in searched(2).map(|row| (squarefree(row.discriminant), row.p)) {
        tally.equal(
            "Theorem 4.0.5",
            &format!("d={} p={}", key.0, key.1),
            verdict(printed.contains(&key)),
            verdict(ours.contains(&key)),
        );
    }
    let profile = &data.profile;
    if profile.search_reach(1) < 699
        || profile.search_reach(2) < 307
        || profile.search_reach(3) < 5
        || profile.ray_class.max_discriminant < 907
    {
        return Ok(false);
    }
    let all = || data.groups.iter().filter(|row| row.h == 2 && row.p <= 307);
    let fields: BTreeSet<i64> = all().map(|row| squarefree(row.discriminant)).collect();
    tally.claim("Chapter 2", "fields of class number 2", fields.iter().rev())?;
    let (chapter, first, second) = ("Chapter 4", expected(searched(1)), expected(searched(2)));
    tally.claim(chapter, "split primes for class number 2", [all().count()])?;
    tally.claim(chapter, "of these with cyclic ray class group", [searched(2).count()])?;
    tally.claim(chapter, "of these with non-cyclic ray class group", [all().filter(|row| !row.cyclic).count()])?;
    tally.estimate(chapter, "expected hits for class number 2", second)?;
    tally.estimate(chapter, "percentage chance of exactly 5", poisson(second, 5).0)?;
    tally.estimate(chapter, "percentage chance of at least 5", poisson(second, 5).1)?;
    tally.claim(chapter, "split primes for class number 1", [searched(1).count()])?;
    tally.claim(
        chapter,
        "hits for class number 1",
        hits(data, |row| row.h == 1 && was_searched(row)).iter().map(|(m, p)| format!("{m}:{p}")),
    )?;
    tally.estimate(chapter, "expected hits for class number 1", first)?;
    tally.claim(chapter, "split primes checked in all", [searched(1).count() + searched(2).count()])?;
    tally.estimate(chapter, "expected hits in all", first + second)?;
    tally.estimate(chapter, "percentage chance of exactly 6", poisson(first + second, 6).0)?;
    tally.estimate(chapter, "percentage chance of at least 6", poisson(first + second, 6).1)?;
    let open = data.groups.iter().filter(|row| row.h == 3 && row.p == 5).map(|row| row.discriminant);
    tally.claim("Section 5.3", "discriminants of class number 3 where 5 splits", open)?;
    tally.rows.last_mut().into_iter().for_each(|row| row.settled = true);
    Ok(true)
}

/// The two valuations, scaled to a field of degree p − 1 as he has them.
pub fn scaled_valuations(row: &PrimaryRow) -> [u64; 2] {
    [row.at_conductor, row.at_conjugate].map(|v| v * ((row.p - 1) / row.degree).max(1))
}

pub(super) fn compare_valuations(rows: &[PrimaryRow], tally: &mut Tally) -> Result<()> {
    let known = [read_csv::<(i64, u64)>(TABLE)?, vec![(-163, 307)]].concat();
    for row in rows.iter().filter(|row| known.contains(&(squarefree(row.discriminant), row.p))) {
        let printed = tally
            .printed("valuations in the test for singular primary units")?
            .replace("p-1", &(row.p - 1).to_string());
        let [first, second] = scaled_valuations(row);
        tally.equal(
            VALUATIONS,
            &format!("d={} p={}", squarefree(row.discriminant), row.p),
            printed,
            format!("{first} {second}"),
        );
    }
    Ok(())
}
