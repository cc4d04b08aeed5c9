//! Queries: they compute at once, print their rows and store nothing.

use super::members::Many;
use super::options::Spending;
use super::{columns, families};
use crate::base::sets::Set;
use crate::output::selection::Selection;
use crate::output::{Column, Notation, Output, Printer};
use anyhow::Result;
use clap::{Arg, ArgMatches, Args, Command, FromArgMatches, value_parser};

/// The arguments of a query. The comment on the type is its line in `--help`.
pub trait Ask: Args + Clone + Sync {
    /// The command.
    const NAME: &str;
    /// The end of its help.
    const EXAMPLES: &str;
    /// For the note under a table: what the status of a row speaks of, and what it is computed from.
    const CLAIM: &str;
    const METHOD: &str;
    /// Its columns that are not what their names are in other queries.
    const COLUMNS: &[Column] = &[];
    /// The group of its arguments that name fields, if it has one.
    const FIELD_GROUP: Option<&str> = Some("fields");

    /// The names of its option `--field`, which each member of a list or a family replaces in turn.
    fn names(&mut self) -> Option<&mut Vec<String>>;

    /// Changes what its columns and its claim are called, where its options do.
    fn describe(&self, _notation: &mut Notation) {}

    /// Computes the rows, and gives them to the printer.
    fn answer(&self, spending: Spending, printer: &mut Printer) -> Result<()>;

    /// Does what comes once, after the rows of all members.
    fn finish(&self, _printer: &mut Printer) -> Result<()> {
        Ok(())
    }
}

/// A query without its type, so that one list can hold them all.
pub struct Query {
    pub name: &'static str,
    pub command: fn() -> Command,
    pub answer: fn(&ArgMatches, &mut Printer) -> Result<()>,
}

fn command<Q: Ask>() -> Command {
    let mut command = Q::augment_args(Command::new(Q::NAME));
    let about = command.get_about().cloned().unwrap_or_default();
    let has = |name: &str| command.get_arguments().any(|argument| argument.get_id() == name);
    if has("layer") && !has("p") {
        let prime = Arg::new("p").long("p").value_name("P").help("The prime of --layer");
        command = command.arg(prime.value_parser(value_parser!(Set)).requires("layer"));
    }
    if let Some(group) = Q::FIELD_GROUP {
        command = Many::augment_args(command).mut_arg("field_list", |list| list.group(group));
    }
    let command = Output::augment_args(Selection::augment_args(Spending::augment_args(command)));
    command.about(about).after_help(Q::EXAMPLES)
}

fn answer<Q: Ask>(matches: &ArgMatches, printer: &mut Printer) -> Result<()> {
    let mut query = Q::from_arg_matches(matches)?;
    let spending = Spending::from_arg_matches(matches)?;
    let members = match query.names() {
        Some(names) => Many::from_arg_matches(matches)?.members(names)?,
        None => None,
    };
    printer.describe(|notation| {
        notation.columns = [Q::COLUMNS, columns::SHARED].concat();
        notation.claim = Q::CLAIM;
        notation.method = Q::METHOD.into();
        query.describe(notation);
    });
    let of_member = |names: Vec<String>, printer: &mut Printer| {
        let mut query = query.clone();
        if let Some(field_option) = query.names() {
            *field_option = names;
        }
        query.answer(spending, printer)
    };
    printer.select(Selection::from_arg_matches(matches)?, |printer| {
        match &members {
            Some(members) => families::print(members, printer, of_member)?,
            None => query.answer(spending, printer)?,
        }
        query.finish(printer)
    })
}

impl Query {
    pub fn of<Q: Ask>() -> Self {
        Self { name: Q::NAME, command: command::<Q>, answer: answer::<Q> }
    }
}
