//! Table I of Dummit et al. (1991).

use super::{Ranges, tables::Gold};
use crate::base::frame::{self, Frame};
use crate::base::row;
use crate::compare::{Paper, Tally, read_csv};
use crate::engine::Inputs;
use crate::subjects::fields::tables::ClassNumbers;
use crate::subjects::lambda::tables::Quadratic;
use anyhow::Result;
use cyclotab_stages::arith::primes::is_prime;
use cyclotab_stages::gold::GoldRow;
use serde::Deserialize;

const FILE: &str = include_str!("../../../data/published/dummit_1991_lambda_quadratic.csv");
pub(super) const PAPER: Paper =
    Paper { key: "dummit", citation: "Dummit et al. (1991)", files: &[FILE], late_tables: &[] };
pub(super) const TABLE: &str = "Table I";
/// The table has d up to the first bound and p up to the second, and exact values up to the third.
pub(super) const LAST_SIZE: u64 = 999;
pub(super) const LAST_PRIME: u64 = 9_999_999;
pub(super) const LAST_EXACT: u64 = 20_000;
/// What stands before a prime where the prime itself is the misprint.
pub(super) const PRIME_ITSELF: &str = "p = ";

/// The name of the cell of a class number.
pub(super) fn class_number_cell(d: u64) -> String {
    format!("d={d} h")
}

/// The name of the cell of a λ.
pub(super) fn cell(d: u64, p: u64) -> String {
    format!("d={d} p={p}")
}

/// One field with all that we have of it.
pub(super) struct TabulatedField {
    pub size: u64,
    pub h: u64,
    pub lambda_two: u64,
    pub hits: Vec<GoldRow>,
}

/// Our side of the table.
pub(super) fn fields(inputs: &Inputs) -> Result<Vec<TabulatedField>> {
    let class_numbers = inputs.read::<ClassNumbers>()?;
    let mut hits = inputs.read::<Gold>()?;
    let at_two: Vec<_> = inputs.read::<Quadratic>()?.into_iter().filter(|row| row.p == 2).collect();
    hits.sort_by_key(|hit| hit.p);
    let by_field = frame::groups(&hits, |hit| row![hit.discriminant])?;
    let with_two =
        Frame::new(&class_numbers)?.left_join(&Frame::new(&at_two)?, &["discriminant"])?;
    let mut fields = Vec::new();
    for pair in frame::left_join(
        &with_two,
        |pair| row![pair.left.discriminant],
        &by_field,
        |of_field| row![of_field[0].discriminant],
    )? {
        if let Some(two) = pair.left.right {
            let hits = pair.right.into_iter().flatten().map(|&hit| hit.clone()).collect();
            fields.push(TabulatedField {
                size: two.discriminant.unsigned_abs(),
                h: pair.left.left.h,
                lambda_two: two.lambda,
                hits,
            });
        }
    }
    Ok(fields)
}

/// A row of the paper.
#[derive(Deserialize)]
struct Printed {
    d: u64,
    h: String,
    lambda_2: String,
    primes: String,
    /// `complete`, or `partial` if the scan lost cells.
    row: String,
}

/// An entry of the column of odd primes: `p` for λ = 2, `p(k)` for λ = k, and `p*` for λ > 1.
struct Entry {
    p: u64,
    lambda: Option<u64>,
}

impl Entry {
    fn parse(text: &str) -> Result<Self> {
        let (p, rest) = text.split_at(text.find(['*', '(']).unwrap_or(text.len()));
        let lambda = match rest {
            "*" => None,
            "" => Some(2),
            _ => Some(rest.trim_matches(['(', ')']).parse()?),
        };
        Ok(Self { p: p.parse()?, lambda })
    }
}

fn describe(lambda: Option<u64>) -> String {
    lambda.map_or("> 1".into(), |lambda| lambda.to_string())
}

fn exact(hit: &GoldRow) -> Option<u64> {
    hit.exact.then_some(hit.lambda)
}

fn compare_odd_primes(
    printed: &Printed,
    field: &TabulatedField,
    last: u64,
    tally: &mut Tally,
) -> Result<()> {
    let d = printed.d;
    let mut unlisted: Vec<&GoldRow> = field.hits.iter().filter(|hit| hit.p <= last).collect();
    let entries: Vec<Entry> =
        printed.primes.split_whitespace().map(Entry::parse).collect::<Result<_>>()?;
    let (primes, composites): (Vec<Entry>, Vec<Entry>) =
        entries.into_iter().filter(|entry| entry.p <= last).partition(|entry| is_prime(entry.p));
    for Entry { p, lambda } in primes {
        let hit = unlisted.iter().position(|hit| hit.p == p).map(|at| unlisted.remove(at));
        let computed = hit.map_or("≤ 1".into(), |hit| describe(exact(hit)));
        let agrees = hit.is_some_and(|hit| lambda.is_none() || !hit.exact || lambda == exact(hit));
        let finding = tally.record(TABLE, &cell(d, p), describe(lambda), computed, Some(agrees));
        finding.settled = p > LAST_EXACT && hit.is_some_and(|hit| hit.exact);
    }
    // A listed number that is not prime stands in the place of the nearest prime that is missing.
    for entry in composites {
        let nearest = (0..unlisted.len()).min_by_key(|&at| unlisted[at].p.abs_diff(entry.p));
        let meant = nearest.map(|at| unlisted.remove(at).p);
        let computed = meant.map_or("no entry".into(), |p| format!("{PRIME_ITSELF}{p}"));
        tally.equal(
            TABLE,
            &cell(d, meant.unwrap_or(entry.p)),
            format!("{PRIME_ITSELF}{}", entry.p),
            computed,
        );
    }
    let claimed = if printed.row == "complete" { "≤ 1" } else { "" };
    if unlisted.is_empty() && !claimed.is_empty() {
        tally.equal(TABLE, &format!("d={d} other primes"), claimed, "≤ 1");
    }
    for hit in unlisted {
        tally.equal(TABLE, &cell(d, hit.p), claimed, describe(exact(hit))).settled =
            hit.p > LAST_EXACT && hit.exact;
    }
    Ok(())
}

pub(super) fn compare(inputs: &Inputs, ranges: &Ranges, tally: &mut Tally) -> Result<()> {
    let table: Vec<Printed> = read_csv(FILE)?;
    let fields = fields(inputs)?;
    tally.is_whole = table.iter().all(|printed| ranges.reach(printed.d) >= LAST_PRIME);
    for pair in
        frame::left_join(&table, |printed| row![printed.d], &fields, |field| row![field.size])?
    {
        let (printed, Some(field)) = (pair.left, pair.right) else { continue };
        tally.equal(TABLE, &class_number_cell(printed.d), &printed.h, field.h);
        tally.equal(TABLE, &cell(printed.d, 2), &printed.lambda_2, field.lambda_two);
        compare_odd_primes(printed, field, ranges.reach(printed.d).min(LAST_PRIME), tally)?;
    }
    Ok(())
}
