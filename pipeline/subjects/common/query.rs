//! Queries: they compute at once, print their rows and store nothing.

use super::options::Spending;
use crate::base::within_limit;
use crate::output::{Output, Printer};
use anyhow::Result;
use clap::{ArgMatches, Args, Command, FromArgMatches};

/// The most rows that a query may have.
pub(super) const ROW_LIMIT: usize = 5_000_000;

/// Refuses a query whose fields and primes would give too many rows.
pub fn check_rows(fields: usize, primes: usize) -> Result<()> {
    let rows = fields.saturating_mul(primes);
    within_limit!(
        rows <= ROW_LIMIT,
        "the query has {rows} rows, past the limit {ROW_LIMIT}; split it, or run a profile"
    );
    Ok(())
}

/// The arguments of a query. The comment on the type is its line in `--help`.
pub trait Ask: Args {
    /// The command.
    const NAME: &str;
    /// The end of its help.
    const EXAMPLES: &str;

    /// Computes the rows, and gives them to the printer.
    fn answer(&self, spending: Spending, printer: &mut Printer) -> Result<()>;
}

/// A query without its type, so that one list can hold them all.
pub struct Query {
    pub name: &'static str,
    pub command: fn() -> Command,
    pub answer: fn(&ArgMatches, &mut Printer) -> Result<()>,
}

impl Query {
    pub fn of<Q: Ask>() -> Self {
        let command = || {
            let command = Q::augment_args(Command::new(Q::NAME));
            let about = command.get_about().cloned().unwrap_or_default();
            Output::augment_args(Spending::augment_args(command))
                .about(about)
                .after_help(Q::EXAMPLES)
        };
        Self {
            name: Q::NAME,
            command,
            answer: |matches, printer| {
                let spending = Spending::from_arg_matches(matches)?;
                Q::from_arg_matches(matches)?.answer(spending, printer)
            },
        }
    }
}
