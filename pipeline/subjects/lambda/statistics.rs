//! The figures of the reports on λ⁻: Musty's wrong cells, and the exceptions to his observation.

use super::Ranges;
use super::published::{
    self, ASTERISKS, EXPLANATION, LAST_CONDUCTOR, LAST_PRIME, PAPER, Page, is_exception,
    is_totally_split,
};
use super::tables::{self, ByCharacter, Grid};
use crate::compare::{Class, Comparison, Outcome};
use crate::engine::Inputs;
use crate::output::plot::{Sample, samples};
use crate::subjects::common::outcome;
use anyhow::Result;
use cyclotab_stages::arith::Modulus;
use cyclotab_stages::arith::primes::{divisors, prime_divisors, primes_in, totient};
use cyclotab_stages::lambda::{CharacterLambda, CyclotomicLambda};
use serde::{Deserialize, Serialize};
use std::collections::{BTreeSet, HashMap};

#[derive(Serialize, Deserialize)]
pub(super) struct Statistics {
    pub cells: usize,
    /// The cells with p dividing the conductor, with λ⁻ = 0, and within Musty's range.
    pub dividing: usize,
    pub zero: usize,
    pub in_his_range: usize,
    pub largest: Vec<CyclotomicLambda>,
    /// The cells that his observation is about, and the exceptions to it.
    pub totally_split: usize,
    pub exceptions: Vec<CyclotomicLambda>,
    pub expected_exceptions: f64,
    pub curve: Vec<Sample>,
    pub musty: Errors,
    pub remark_15: LargeLambdas,
    /// How the whole grid is cut into tables.
    pub pages: Vec<Part>,
}

/// The characters with λ ≥ p, which his method cannot tell.
#[derive(Serialize, Deserialize)]
pub(super) struct LargeLambdas {
    /// The conductors searched.
    pub last_conductor: u64,
    /// How many such pairs of a Galois orbit and a prime there are: in all, and in his range.
    pub pairs: usize,
    pub in_his_range: usize,
    /// The first few by conductor, and the first for each p.
    pub first: Vec<CharacterLambda>,
}

/// The number that are listed, which fills a short table.
const LISTED: usize = 12;

fn large_lambdas(inputs: &Inputs, ranges: &Ranges) -> Result<LargeLambdas> {
    let mut large = Vec::new();
    for rows in inputs.by_shard::<ByCharacter>() {
        large.extend(rows?.into_iter().filter(|row| row.lambda >= row.p));
    }
    large.sort_by_key(|row| (row.conductor, row.p));
    large.dedup_by(|a, b| a.character == b.character && a.p == b.p);
    let is_his = |row: &&CharacterLambda| row.conductor <= LAST_CONDUCTOR && row.p <= LAST_PRIME;
    let mut first: Vec<CharacterLambda> = Vec::new();
    for row in &large {
        if first.len() < LISTED || first.iter().all(|earlier| earlier.p != row.p) {
            first.push(row.clone());
        }
    }
    Ok(LargeLambdas {
        last_conductor: ranges.last_character_conductor(),
        pairs: large.len(),
        in_his_range: large.iter().filter(is_his).count(),
        first,
    })
}

/// One typeset table of λ⁻.
#[derive(Serialize, Deserialize)]
pub(super) struct Part {
    pub name: String,
    /// The table of the thesis that it recomputes, if any.
    pub original: String,
    pub conductors: Vec<u64>,
    pub primes: Vec<u64>,
    pub has_asterisks: bool,
    pub has_boxes: bool,
}

/// A cell of his grid beside ours.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(super) enum Verdict {
    NotCompared,
    Agrees,
    Differs,
    /// It differs, and contradicts another of his cells.
    Impossible,
}

/// The verdicts for one conductor, one for each odd prime of his range.
#[derive(Serialize, Deserialize)]
pub(super) struct Line {
    pub conductor: u64,
    pub verdicts: Vec<Verdict>,
    pub wrong: usize,
    pub impossible: usize,
}

#[derive(Default, Serialize, Deserialize)]
pub(super) struct Errors {
    pub compared: usize,
    pub wrong: usize,
    /// The wrong cells whose conductor has two or more prime factors.
    pub at_composite: usize,
    /// The cells that contradict another, and those of them that are themselves wrong.
    pub flagged: usize,
    pub impossible: usize,
    /// Whether the inferred calculation fits every cell.
    pub is_explained: bool,
    /// Always 0, since the typeset tables have no error of a scan. Users' templates may name it.
    pub misread: usize,
    pub lines: Vec<Line>,
}

fn errors(outcome: &Outcome) -> Result<Errors> {
    let is_value = |row: &&Comparison| {
        row.paper == PAPER.key && row.table != ASTERISKS && !row.is(Class::Unreadable)
    };
    let compared: HashMap<&str, &Comparison> =
        outcome.cells.iter().filter(is_value).map(|row| (&row.cell[..], row)).collect();
    let flagged = published::impossible()?;
    let is_explained =
        outcome.checks.iter().any(|check| check.check == EXPLANATION && check.failures == 0);
    let mut errors = Errors { is_explained, ..Errors::default() };
    for conductor in 3..=LAST_CONDUCTOR {
        let mut line = Line { conductor, verdicts: Vec::new(), wrong: 0, impossible: 0 };
        for p in primes_in(3..LAST_PRIME + 1) {
            let Some(row) = compared.get(published::cell(conductor, p.get()).as_str()) else {
                line.verdicts.push(Verdict::NotCompared);
                continue;
            };
            let is_flagged = flagged.contains(&row.cell);
            errors.compared += 1;
            if is_flagged {
                errors.flagged += 1;
            }
            if row.differs() {
                line.wrong += 1;
            }
            if row.differs() && is_flagged {
                line.impossible += 1;
            }
            line.verdicts.push(match row.differs() {
                true if is_flagged => Verdict::Impossible,
                true => Verdict::Differs,
                false => Verdict::Agrees,
            });
        }
        errors.wrong += line.wrong;
        errors.impossible += line.impossible;
        errors.at_composite += if prime_divisors(conductor).len() > 1 { line.wrong } else { 0 };
        errors.lines.push(line);
    }
    Ok(errors)
}

/// The chance of an exception: beside its trivial zero, an odd character has another with chance
/// 1/q, where q is the order of its residue field.
fn chance_of_exception(&CyclotomicLambda { conductor: l, p, .. }: &CyclotomicLambda) -> f64 {
    let mut none = 1.0;
    for order in divisors(l - 1).into_iter().filter(|order| (l - 1) / order % 2 == 1) {
        let degree = Modulus::new(order).order(p % order, totient(order));
        none *= (1.0 - (p as f64).powi(-(degree as i32))).powi((totient(order) / degree) as i32);
    }
    1.0 - none
}

/// His twelve tables; then, for a wider profile, the further primes for his conductors, and all
/// primes for the further conductors.
fn pages(grid: &Grid) -> Result<Vec<Part>> {
    let boxes = published::boxes()?;
    let conductors: BTreeSet<u64> = grid.0.iter().map(|cell| cell.conductor).collect();
    let primes: BTreeSet<u64> = grid.0.iter().map(|cell| cell.p).collect();
    let part = |name: String, original: String, conductors: Vec<u64>, primes: Vec<u64>| {
        let has_asterisks = conductors.iter().any(|n| primes.iter().any(|p| n % p == 0));
        let has_boxes = boxes
            .iter()
            .any(|boxed| conductors.contains(&boxed.conductor) && primes.contains(&boxed.p));
        Part { name, original, conductors, primes, has_asterisks, has_boxes }
    };
    let mut parts = Vec::new();
    for page in Page::all() {
        let rows = conductors.range(page.conductors.clone()).copied().collect();
        let columns = primes.range(page.primes.clone()).copied().collect();
        parts.push(part(format!("musty-{}", page.number), page.name(), rows, columns));
    }
    for (rows, first_prime) in
        [(3..LAST_CONDUCTOR + 1, LAST_PRIME + 1), (LAST_CONDUCTOR + 1..u64::MAX, 3)]
    {
        let rows: Vec<u64> = conductors.range(rows).copied().collect();
        for columns in primes.range(first_prime..).copied().collect::<Vec<u64>>().chunks(14) {
            for rows in rows.chunks(50) {
                parts.push(part(
                    format!("musty-beyond-{}-{}", rows[0], columns[0]),
                    String::new(),
                    rows.into(),
                    columns.into(),
                ));
            }
        }
    }
    parts.retain(|part| !part.conductors.is_empty() && !part.primes.is_empty());
    Ok(parts)
}

pub(super) fn compute(inputs: &Inputs, ranges: &Ranges) -> Result<Statistics> {
    let grid = tables::grid(inputs)?;
    let mut largest: Vec<&CyclotomicLambda> =
        grid.0.iter().filter(|cell| cell.conductor % 4 != 2).collect();
    largest.sort_by_key(|cell| std::cmp::Reverse(cell.lambda_minus));
    let split: Vec<&CyclotomicLambda> =
        grid.0.iter().filter(|cell| is_totally_split(cell)).collect();
    let exceptions: Vec<CyclotomicLambda> =
        split.iter().filter(|cell| is_exception(cell)).map(|&cell| cell.clone()).collect();
    let chances: Vec<f64> = split.iter().map(|cell| chance_of_exception(cell)).collect();
    let observed = |x: u64| exceptions.iter().filter(|cell| cell.p <= x).count();
    let expected = |x: u64| {
        split
            .iter()
            .zip(&chances)
            .filter(|(cell, _)| cell.p <= x)
            .fold(0.0, |sum, (_, chance)| sum + chance)
    };
    Ok(Statistics {
        cells: grid.0.len(),
        dividing: grid.0.iter().filter(|cell| cell.conductor % cell.p == 0).count(),
        zero: grid.0.iter().filter(|cell| cell.lambda_minus == 0).count(),
        in_his_range: published::within(&grid).len(),
        largest: largest.into_iter().take(20).cloned().collect(),
        totally_split: split.len(),
        expected_exceptions: expected(ranges.max_p),
        curve: samples(7, ranges.max_p, observed, expected),
        exceptions,
        musty: errors(&outcome(inputs)?)?,
        remark_15: large_lambdas(inputs, ranges)?,
        pages: pages(&grid)?,
    })
}
