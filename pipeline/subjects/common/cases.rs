//! The cases of a query: computed on all threads, and printed in order as they finish.
//!
//! A case that is past a limit or its budget gets a row that says so, and the others go on. If every case
//! is past a limit, the query is refused.

use super::options::within;
use crate::base::progress::{Progress, say};
use crate::base::{Value, within_limit};
use crate::library::{Answer, Context, Obstacle};
use crate::output::{Printer, Sheet};
use anyhow::Result;
use cyclotab_stages::Error;
use cyclotab_stages::arith::parallel;
use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, PoisonError};

/// Many quick cases are taken in runs, so that the lock costs little; this is the least number of runs in a query.
const LEAST_RUNS: usize = 4096;
const LONGEST_RUN: usize = 256;

/// The most rows that a query may have.
const ROW_LIMIT: usize = 5_000_000;

/// Refuses a query whose fields and primes would give too many rows.
pub fn check_rows(fields: usize, primes: usize) -> Result<()> {
    let rows = fields.saturating_mul(primes);
    within_limit!(
        rows <= ROW_LIMIT,
        "the query has {rows} rows, past the limit {ROW_LIMIT}; split it, or run a profile"
    );
    Ok(())
}

pub type Rows = Vec<Vec<Value>>;
/// The columns that say which case a row is of, with their values.
pub type Key = Vec<(&'static str, Value)>;

/// What a query asks.
pub struct Cases<'a> {
    /// What the progress bar calls the work.
    pub label: &'a str,
    pub columns: &'a [&'a str],
    pub count: usize,
    /// Of the case with this number, in any unit.
    pub cost: &'a (dyn Fn(usize) -> f64 + Sync),
    pub key: &'a (dyn Fn(usize) -> Key + Sync),
}

/// The rows of a run of cases.
#[derive(Default)]
struct Run {
    rows: Rows,
    has_answer: bool,
    refusals: Vec<anyhow::Error>,
    /// What ended it early, and ends the query.
    failure: Option<anyhow::Error>,
}

struct Queue<'a> {
    printer: &'a mut Printer,
    /// The runs that wait for an earlier one, and the number of the next to be printed.
    waiting: BTreeMap<usize, Run>,
    next: usize,
    /// All that has come so far, but for the rows that are printed.
    so_far: Run,
    count: usize,
}

impl Queue<'_> {
    fn print(&mut self, mut run: Run, columns: &[&str]) -> Result<()> {
        self.count += run.rows.len();
        within_limit!(
            self.count <= ROW_LIMIT,
            "the query has more rows than the limit {ROW_LIMIT}; split it, or run a profile"
        );
        self.so_far.rows.append(&mut run.rows);
        self.so_far.refusals.append(&mut run.refusals);
        self.so_far.has_answer |= run.has_answer;
        if self.so_far.has_answer {
            self.so_far.refusals.drain(..).for_each(|refusal| say(format!("note: {refusal:#}")));
            self.printer.push(Sheet::new(columns, std::mem::take(&mut self.so_far.rows)))?;
        }
        run.failure.map_or(Ok(()), Err)
    }

    fn add(&mut self, number: usize, run: Run, columns: &[&str]) {
        self.waiting.insert(number, run);
        while self.so_far.failure.is_none() {
            let Some(run) = self.waiting.remove(&self.next) else { break };
            self.next += 1;
            self.so_far.failure = self.print(run, columns).err();
        }
    }
}

/// The value of an answer. If it has none, the error becomes an open row that says what is known.
pub fn value_or_obstacle<T>(answer: Answer<T>) -> Result<T> {
    match answer.obstacle {
        Some(obstacle) if answer.value.is_none() => Err(obstacle.into()),
        _ => Ok(answer.into_value()?),
    }
}

/// What is in the way, if an error leaves a case open and does not end the query.
fn obstacle_of(error: &anyhow::Error) -> Option<Obstacle> {
    let cause = error.downcast_ref::<Error>().filter(|cause| cause.is_obstacle());
    cause.cloned().map(Obstacle::new).or_else(|| error.downcast_ref().cloned())
}

fn open_row(columns: &[&str], key: &Key, reason: &str) -> Vec<Value> {
    let entry = |&column: &&str| match key.iter().find(|(name, _)| *name == column) {
        Some((_, value)) => value.clone(),
        None if column == "status" => format!("open: {reason}").into(),
        None if column == "obstacle" => reason.into(),
        None => Value::Open,
    };
    columns.iter().map(entry).collect()
}

fn name_of(key: &Key) -> String {
    let parts: Vec<String> =
        key.iter().map(|(column, value)| format!("{column} {value}")).collect();
    parts.join(", ")
}

/// Prints an open row for each of some cases that are past the same limit, after all the others.
pub fn print_open_rows(
    printer: &mut Printer,
    columns: &[&str],
    keys: &[Key],
    reason: &str,
) -> Result<()> {
    let Some(first) = keys.first() else { return Ok(()) };
    say(format!("note: the rows from {} on are open: {reason}", name_of(first)));
    printer
        .push(Sheet::new(columns, keys.iter().map(|key| open_row(columns, key, reason)).collect()))
}

impl Cases<'_> {
    fn run(
        &self,
        cases: std::ops::Range<usize>,
        answer: &impl Fn(usize) -> Result<Rows>,
        progress: &Progress,
    ) -> Run {
        let mut run = Run::default();
        for case in cases {
            let outcome = answer(case);
            progress.advance((self.cost)(case));
            let error = match outcome {
                Ok(rows) => {
                    run.rows.extend(rows);
                    run.has_answer = true;
                    continue;
                }
                Err(error) => error,
            };
            let key = (self.key)(case);
            let named = |error: anyhow::Error| {
                if self.count > 1 { error.context(name_of(&key)) } else { error }
            };
            let Some(obstacle) = obstacle_of(&error) else {
                run.failure = Some(named(error));
                break;
            };
            run.rows.push(open_row(self.columns, &key, &obstacle.to_string()));
            if matches!(obstacle.cause, Error::Budget(_)) {
                run.has_answer = true;
                run.refusals.push(named(obstacle.into()));
            } else {
                run.refusals.push(named(error));
            }
        }
        run
    }

    /// Gives the printer the rows of every case, each of which is one question of the context.
    pub fn print_within(
        &self,
        context: &Context,
        printer: &mut Printer,
        answer: impl Fn(usize) -> Result<Rows> + Sync,
    ) -> Result<()> {
        self.print(printer, |case| within(context, || answer(case)))
    }

    /// The same where each case asks the context itself.
    pub fn print(
        &self,
        printer: &mut Printer,
        answer: impl Fn(usize) -> Result<Rows> + Sync,
    ) -> Result<()> {
        let progress = Progress::new(self.label, (0..self.count).map(self.cost).sum());
        let length = (self.count / LEAST_RUNS).clamp(1, LONGEST_RUN);
        let queue = Mutex::new(Queue {
            printer,
            waiting: BTreeMap::new(),
            next: 0,
            so_far: Run::default(),
            count: 0,
        });
        let lock = || queue.lock().unwrap_or_else(PoisonError::into_inner);
        let taken = AtomicUsize::new(0);
        let work = |_| {
            while lock().so_far.failure.is_none() {
                let number = taken.fetch_add(1, Ordering::Relaxed);
                if number * length >= self.count {
                    break;
                }
                let run = self.run(
                    number * length..self.count.min((number + 1) * length),
                    &answer,
                    &progress,
                );
                lock().add(number, run, self.columns);
            }
        };
        if self.count == 1 {
            work(0);
        } else {
            parallel::indices(rayon::current_num_threads(), work);
        }
        let Queue { printer, so_far, .. } =
            queue.into_inner().unwrap_or_else(PoisonError::into_inner);
        if let Some(failure) = so_far.failure {
            return printer.hurry().and(Err(failure));
        }
        so_far.refusals.into_iter().next().map_or(Ok(()), Err)
    }
}
