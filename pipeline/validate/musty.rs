//! Tables 1 to 12 of Musty (2014), and his closing observation.

use super::{Check, Data, tally::Tally, tally::read_csv};
use anyhow::Result;
use cyclotab_stages::arith::primes::{divisors, is_prime};
use cyclotab_stages::{arith::Prime, lambda::imprimitive::Imprimitive};
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::RangeInclusive;

pub(super) const TABLES: &str = include_str!("../../data/published/musty_2014_lambda_cyclotomic.csv");
/// The name under which the cells with p dividing the conductor are counted.
pub const ASTERISKS: &str = "Asterisks";

/// The number, the conductors and the primes of each of his tables.
pub fn layout() -> impl Iterator<Item = (usize, RangeInclusive<u64>, RangeInclusive<u64>)> {
    let blocks = [3..=97, 101..=199, 211..=331]
        .into_iter()
        .flat_map(|primes| [3..=26, 27..=50, 51..=75, 76..=100].map(|conductors| (conductors, primes.clone())));
    (1..).zip(blocks).map(|(number, (conductors, primes))| (number, conductors, primes))
}

/// The name of a cell.
pub fn cell(conductor: u64, p: u64) -> String {
    format!("l={conductor} p={p}")
}

fn printed() -> Result<BTreeMap<(u64, u64), String>> {
    Ok(read_csv::<(u32, u64, u64, String)>(TABLES)?
        .into_iter()
        .map(|(_, conductor, p, value)| ((conductor, p), value))
        .collect())
}

/// The cells whose printed value contradicts another of his: it is below that of a subfield, or differs from that of
/// the same field at half the conductor.
pub fn impossible() -> Result<BTreeSet<(u64, u64)>> {
    let values: BTreeMap<(u64, u64), u64> =
        printed()?.into_iter().filter_map(|(key, value)| Some((key, value.parse().ok()?))).collect();
    let contradicts = |(&(n, p), &value): (&(u64, u64), &u64)| {
        let clash = |f: u64| {
            values.get(&(f, p)).is_some_and(|&other| other > value || (other != value && n == 2 * f && f % 2 == 1))
        };
        divisors(n).into_iter().any(clash).then_some((n, p))
    };
    Ok(values.iter().filter_map(contradicts).collect())
}

/// Returns whether all his tables were within the profile.
pub(super) fn compare(data: &Data, tally: &mut Tally) -> Result<bool> {
    let (printed, mut asterisks) = (printed()?, Vec::new());
    for (number, conductors, primes) in layout() {
        for (&(n, p), &lambda) in
            data.cyclotomic.iter().filter(|((n, p), _)| conductors.contains(n) && primes.contains(p))
        {
            match printed.get(&(n, p)).map_or("", String::as_str) {
                value if value == "*" || n.is_multiple_of(p) => asterisks.push((n, p, value, lambda)),
                value => tally.equal(&format!("Table {number}"), &cell(n, p), value, lambda),
            }
        }
    }
    for (n, p, value, lambda) in asterisks {
        let agrees = (!value.is_empty()).then_some(value == "*" && n.is_multiple_of(p));
        tally.record(ASTERISKS, &cell(n, p), value, lambda, agrees).settled = true;
    }
    let whole = data.cyclotomic.contains_key(&(100, 331));
    if whole {
        let split = data.cyclotomic.iter().filter(|&(&(l, p), _)| l <= 100 && p <= 331 && is_prime(l) && p % l == 1);
        let exceptions = split.filter(|&(&(l, _), &lambda)| lambda != l / 2).map(|((l, p), _)| format!("{l}:{p}"));
        tally.claim("Section 7", "exceptions to lambda = (l-1)/2 for prime l and p = 1 mod l", exceptions)?;
    }
    Ok(whole)
}

/// The name of the check of [`explanation`].
pub const EXPLANATION: &str = "the inferred calculation gives Musty's value, except where the errata blame the scan";

/// Sets his printed values against the calculation that we infer he made.
pub(super) fn explanation(data: &Data, errata: &str) -> Result<Check> {
    let misread: BTreeSet<String> = read_csv::<[String; 7]>(errata)?
        .into_iter()
        .filter(|[paper, .., kind, _]| paper == "musty" && kind == "scan")
        .map(|[_, _, cell, ..]| cell)
        .collect();
    let mut by_prime: BTreeMap<u64, Vec<(u64, u64)>> = BTreeMap::new();
    for ((n, p), value) in printed()?.into_iter().filter(|(key, _)| data.cyclotomic.contains_key(key)) {
        by_prime.entry(p).or_default().extend(value.parse().map(|value| (n, value)));
    }
    let at_prime = |(p, values): (u64, Vec<(u64, u64)>)| {
        let mut calculation = Imprimitive::new(Prime::new(p)?);
        let case = |(n, value): (u64, u64)| {
            Ok(((n, p), (calculation.total(n)? == Some(value)) != misread.contains(&cell(n, p))))
        };
        values.into_iter().map(case).collect::<Result<Vec<_>>>()
    };
    let cases = by_prime.into_par_iter().map(at_prime).collect::<Result<Vec<_>>>()?;
    Ok(super::checks::check(EXPLANATION, cases.into_iter().flatten()))
}
