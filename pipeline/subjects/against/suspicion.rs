//! When many cells differ, the reading may be at fault. Another is offered, and never taken.

use super::claims;
use super::judge::{self, Verdict};
use super::layout::Block;
use super::options::{self, Options, Sequence, spelled};
use super::reading::{Naming, Reading};
use super::{guess, map};
use crate::base::progress::Progress;
use crate::input::grammar;
use crate::subjects::common::Spending;
use anyhow::Result;
use clap::ValueEnum;

/// Another reading is tried on the first few rows, and if those agree, on some more.
const FIRST_ROWS: usize = 6;
const MORE_ROWS: usize = 100;
/// Fewer wrong cells than this are misprints.
const LEAST_WRONG: usize = 3;
/// A reading is suspect if the wrong cells, times this number, are at least all the cells. Small values often agree by chance.
const SUSPECT_SHARE: usize = 10;
/// A reading fits if the wrong cells, times this number, are at most all the cells.
const MISPRINT_SHARE: usize = 30;
/// Only the first columns are tried as the key.
const KEY_COLUMNS: usize = 4;

/// Other options, and how a user gives them.
struct Alternative {
    options: Options,
    flags: String,
}

/// The readings in which the key is shifted, or counts the members of a sequence.
fn of_positions(given: &Options) -> Vec<Alternative> {
    let sequences =
        Sequence::value_variants().iter().copied().filter(|&other| Some(other) != given.sequence());
    let mut all = Vec::new();
    for sequence in [None].into_iter().chain(sequences.map(Some)) {
        for shift in [0, -1, 1, -2, 2] {
            let position = sequence.map(|sequence| format!("--position {}", spelled(&sequence)));
            let mut flags: Vec<String> = position.into_iter().collect();
            if shift != given.shift {
                flags.push(format!("--shift {shift}"));
            }
            let options = Options { position: sequence.or(given.position), shift, ..given.clone() };
            if !flags.is_empty() {
                all.push(Alternative { options, flags: flags.join(" ") });
            }
        }
    }
    // A shifted list of primes is the list of odd primes, which is the plainer way to say it.
    all.sort_by_key(|alternative| alternative.options.shift != given.shift);
    all
}

/// The readings with another sign or form of the key, another kind of table, or another key.
fn of_keys(block: &Block, given: &Options, reading: &Reading) -> Vec<Alternative> {
    let mut all = Vec::new();
    if given.table.is_some() {
        for name in ["quadratic_class_numbers", "real_class_numbers", "h_minus"] {
            let options = Options { table: options::kind(name).ok(), ..given.clone() };
            all.push(Alternative { options, flags: format!("--table {name}") });
        }
    }
    let is_value =
        |column: usize| reading.compared.iter().any(|compared| compared.column == Some(column));
    let others = (0..reading.roles.len().min(KEY_COLUMNS))
        .filter(|&column| column != reading.key && !is_value(column));
    for column in [reading.key].into_iter().chain(others) {
        for meaning in
            ["discriminant", "real_discriminant", "radicand", "real_radicand", "conductor"]
        {
            let mut entries = vec![format!("{}={meaning}", block.number_of(column))];
            if column != reading.key {
                entries.push(format!("{}=ignore", block.number_of(reading.key)));
            }
            let mut options = given.clone();
            options.map.extend(entries.iter().filter_map(|entry| map::mapping(entry).ok()));
            all.push(Alternative { options, flags: format!("--map {}", entries.join(",")) });
        }
    }
    all
}

/// Whether nearly all the cells of the first rows agree.
fn fits(
    block: &Block,
    reading: &Reading,
    count: usize,
    spending: Spending,
    progress: &Progress,
) -> Result<bool> {
    let context = spending.context()?;
    let claims = claims::of_rows(block, reading, &block.rows[..block.rows.len().min(count)]).all;
    let answers = judge::solve(&claims, spending, progress, 0.0)?;
    let mut wrong = 0;
    for claim in &claims {
        if judge::verdict(claim, &answers, &context)? != Verdict::Agrees {
            wrong += 1;
        }
    }
    // A column of ones fits many readings.
    let varies = count == FIRST_ROWS || claims.iter().any(|claim| claim.text != claims[0].text);
    let allowed = if count == FIRST_ROWS { 1 } else { claims.len() / MISPRINT_SHARE };
    Ok(claims.len() >= LEAST_WRONG && varies && wrong <= allowed)
}

/// What to ask the user, if these verdicts are bad and another reading fits.
pub(super) fn question(
    block: &Block,
    reading: &Reading,
    given: &Options,
    verdicts: &[Verdict],
    progress: &Progress,
) -> Result<Option<String>> {
    let wrong = verdicts
        .iter()
        .filter(|verdict| matches!(verdict, Verdict::Differs | Verdict::Unreadable(_)))
        .count();
    let is_suspect = wrong >= LEAST_WRONG && wrong * SUSPECT_SHARE >= verdicts.len();
    if given.as_given
        || !is_suspect
        || matches!(reading.naming, Naming::Field | Naming::Subfield | Naming::Character)
    {
        return Ok(None);
    }
    // The members of a sequence are listed as far as the keys go, so the trials see few rows.
    let block = block.with_rows(MORE_ROWS);
    let keys: Vec<i64> = block
        .rows
        .iter()
        .filter_map(|row| grammar::key(row.cells.get(reading.key)?, "").ok())
        .collect();
    let mut alternatives = of_keys(&block, given, reading);
    if keys.windows(2).all(|pair| pair[1] == pair[0] + 1)
        && keys.first().is_some_and(|&first| first <= MORE_ROWS as i64)
    {
        alternatives.splice(..0, of_positions(given));
    }
    // If the first rows agree as they are, they say nothing for another reading.
    if fits(&block, reading, MORE_ROWS, given.spending, progress)? {
        return Ok(None);
    }
    for Alternative { options, flags } in alternatives {
        let Ok(other) = guess::reading(&block, &options) else { continue };
        if other.compared.len() == reading.compared.len()
            && fits(&block, &other, FIRST_ROWS, given.spending, progress)?
            && fits(&block, &other, MORE_ROWS, given.spending, progress)?
        {
            return Ok(Some(format!(
                "{wrong} of {} cells do not agree if {}. The first {} rows fit another reading: {}. \
                 If that is meant, give {flags}; if not, give --as-given",
                verdicts.len(),
                reading.describe(&block),
                block.rows.len(),
                other.describe(&block)
            )));
        }
    }
    Ok(None)
}
