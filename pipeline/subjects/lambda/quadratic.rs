//! λ of many imaginary quadratic fields at many primes, for queries.

use crate::base::{progress::Progress, row, sets::Set};
use crate::library::Context;
use crate::output::{Printer, Sheet};
use crate::subjects::common::{Cases, check_rows};
use anyhow::Result;
use cyclotab_stages::arith::parallel;
use cyclotab_stages::arith::{FundamentalDiscriminant, Prime};
use cyclotab_stages::census;
use cyclotab_stages::gold::{self, GoldField, GoldRow};
use std::ops::Range;

/// The number of fields that are held in memory together.
const BATCH: usize = 512;

pub const CENSUS_COLUMNS: &[&str] = &["discriminant", "p", "lambda"];

/// The odd primes of the windows with λ > 1, by Gold's criterion. `take` gets them in the order of
/// the fields and primes, as soon as no earlier one can come, and then those that must still wait.
pub fn each_hit(
    discriminants: &[FundamentalDiscriminant],
    windows: &[Range<u64>],
    exact_up_to: u64,
    mut take: impl FnMut(&[GoldRow], &[GoldRow]) -> Result<()>,
) -> Result<()> {
    let mut parts: Vec<Range<u64>> = Vec::new();
    for window in windows {
        let step = gold::window_length(window.end) * rayon::current_num_threads() as u64;
        parts.extend(
            window.clone().step_by(step as usize).map(|start| start..window.end.min(start + step)),
        );
    }
    let length = |part: &Range<u64>| (part.end - part.start) as f64;
    let progress =
        Progress::new("gold", parts.iter().map(length).sum::<f64>() * discriminants.len() as f64);
    let mut count = 0;
    for batch in discriminants.chunks(BATCH) {
        let fields: Vec<GoldField> = parallel::map(batch, |&d| GoldField::new(d));
        let mut rows = Vec::new();
        for part in &parts {
            rows.extend(gold::scan(&fields, part.clone(), exact_up_to)?);
            let dividing = parallel::try_map(&fields, |field| field.dividing_class_number(part))?;
            rows.extend(dividing.concat());
            check_rows(count + rows.len(), 1)?;
            progress.advance(length(part) * fields.len() as f64);
            // The fields of a batch share each part, so all but the first wait for the last.
            let is_last = parts.last() == Some(part);
            let is_ready = |row: &mut GoldRow| is_last || row.discriminant == batch[0].get();
            rows.sort_by_key(|row: &GoldRow| (-row.discriminant, row.p));
            let ready: Vec<GoldRow> = rows.extract_if(.., is_ready).collect();
            count += ready.len();
            take(&ready, &rows)?;
        }
    }
    Ok(())
}

/// λ of one field that is too large for a table of its character, at a prime up to 13.
pub fn lambda_of_large_field(size: u64, p: Prime) -> Result<u64> {
    census::check_discriminant(-i64::try_from(size)?)?;
    Ok(crate::library::lambda_census(size..size + 1, p)?[0].lambda)
}

/// The same as [`print_census`], where each row must pay for itself.
pub fn print_census_within(
    set: &Set,
    primes: &[Prime],
    context: &Context,
    printer: &mut Printer,
) -> Result<()> {
    let (windows, fields) = set.size_windows()?;
    check_rows(fields, primes.len())?;
    let sizes: Vec<u64> = windows.into_iter().flat_map(census::sizes_in).collect();
    let size = |case: usize| sizes[case / primes.len()];
    let prime = |case: usize| primes[case % primes.len()];
    let cases = Cases {
        label: "lambda",
        columns: CENSUS_COLUMNS,
        count: sizes.len() * primes.len(),
        cost: &|_| 1.0,
        key: &|case| {
            vec![("discriminant", (-(size(case) as i64)).into()), ("p", prime(case).get().into())]
        },
    };
    cases.print_within(context, printer, |case| {
        let lambda = lambda_of_large_field(size(case), prime(case))?;
        Ok(vec![row![-(size(case) as i64), prime(case).get(), lambda]])
    })
}

/// Prints λ at primes up to 13 for the fields of a set, as it is found.
pub fn print_census(set: &Set, primes: &[Prime], printer: &mut Printer) -> Result<()> {
    let (windows, fields) = set.size_windows()?;
    check_rows(fields, primes.len())?;
    let parts: Vec<Range<u64>> = windows.into_iter().flat_map(census::parts).collect();
    let cost = |part: &Range<u64>| census::cost(part, 3);
    let progress = Progress::new("lambda", parts.iter().map(cost).sum());
    // Scattered fields share their primes for the sieve.
    for batch in parts.chunk_by(|a, b| a.end - a.start == 1 && b.end - b.start == 1) {
        let sizes: Vec<u64> = batch.iter().cloned().flat_map(census::sizes_in).collect();
        let class_numbers = if primes.iter().any(|p| p.get() > 2) {
            census::class_numbers(&sizes)
        } else {
            Vec::new()
        };
        let lambdas = primes
            .iter()
            .map(|&p| census::lambdas(&sizes, &class_numbers, p))
            .collect::<Result<Vec<_>, _>>()?;
        for start in (0..sizes.len()).step_by(1 << 12) {
            let of_field = |i: usize| {
                primes.iter().zip(&lambdas).map(move |(p, at_prime)| (i, p.get(), at_prime[i]))
            };
            let rows = (start..sizes.len().min(start + (1 << 12)))
                .flat_map(of_field)
                .map(|(i, p, lambda)| row![-(sizes[i] as i64), p, lambda]);
            printer.push(Sheet::new(CENSUS_COLUMNS, rows.collect()))?;
        }
        progress.advance(batch.iter().map(cost).sum());
    }
    Ok(())
}
