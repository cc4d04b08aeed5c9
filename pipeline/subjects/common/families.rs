//! One query on each member of a list or a family of fields, in one table.

use super::cases::{Cases, Rows};
use super::members::{Member, Members};
use crate::base::Value;
use crate::base::progress::{self, say};
use crate::library::Error;
use crate::output::{Printer, Sheet};
use anyhow::{Result, anyhow};
use std::sync::atomic::{AtomicUsize, Ordering};

/// The error of a query whose options leave it no field. In a family such a member has no row.
#[derive(Debug)]
pub struct NoField(pub &'static str);

impl std::fmt::Display for NoField {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.0)
    }
}

impl std::error::Error for NoField {}

/// The rows of one member, or why it has none.
type Outcome = Result<Sheet>;

/// Whether an error is no fault of one member, and so ends the query.
fn is_fatal(error: &anyhow::Error) -> bool {
    matches!(error.downcast_ref(), Some(Error::Check(_) | Error::Cancelled))
}

/// The rows of a member, between its key and its reason. `columns` are those of the query.
fn rows_of(key: &[Value], outcome: &Outcome, columns: &[String]) -> Rows {
    let whole = |entries: Vec<Value>, reason: Value| [key.to_vec(), entries, vec![reason]].concat();
    match outcome {
        Ok(sheet) => {
            let places: Vec<Option<usize>> =
                columns.iter().map(|name| sheet.position(name)).collect();
            let entries = |row: &Vec<Value>| {
                places.iter().map(|at| at.map_or(Value::Missing, |at| row[at].clone())).collect()
            };
            sheet.rows.iter().map(|row| whole(entries(row), Value::Missing)).collect()
        }
        Err(error) if error.is::<NoField>() => Vec::new(),
        Err(error) => {
            let entry = |name: &String| if name == "status" { "open".into() } else { Value::Open };
            vec![whole(columns.iter().map(entry).collect(), format!("{error:#}").into())]
        }
    }
}

/// Prints the rows that `answer` gives for the names of each member.
pub(super) fn print(
    members: &Members,
    printer: &mut Printer,
    answer: impl Fn(Vec<String>, &mut Printer) -> Result<()> + Sync,
) -> Result<()> {
    let outcome = |Member { names, .. }: Member| -> Outcome {
        let mut collector = Printer::collecting(Default::default());
        let names = names.map_err(|reason| anyhow!(reason))?;
        progress::as_part(|| answer(names, &mut collector))?;
        Ok(collector.into_sheet())
    };

    // The first member that has an answer shows the columns. If none has, the options may be at fault.
    let mut first: Vec<Outcome> = Vec::new();
    let model = loop {
        if first.len() == members.count() {
            let is_fault = |error: &anyhow::Error| !error.is::<NoField>();
            let error =
                first.into_iter().filter_map(Result::err).min_by_key(|error| !is_fault(error));
            return Err(error
                .unwrap_or(anyhow!("the family is empty"))
                .context("no field has an answer; for the first"));
        }
        match outcome(members.member(first.len())) {
            Err(error) if is_fatal(&error) => return Err(error),
            Err(error) => first.push(Err(error)),
            Ok(sheet) => break sheet,
        }
    };
    first.push(Ok(model.clone()));

    let mut added = members.parameters();
    for name in added.iter_mut().filter(|name| model.columns.contains(name) || *name == "reason") {
        *name = format!("for_{name}");
    }
    printer.describe(|notation| notation.parameters = added.clone());
    if added.is_empty() {
        added.push("input".into());
    }
    let columns: Vec<&str> =
        added.iter().chain(&model.columns).map(String::as_str).chain(["reason"]).collect();
    let refused = AtomicUsize::new(0);
    let key =
        |case: usize| members.member(case).key.into_iter().map(|value| ("member", value)).collect();
    let cases = Cases {
        label: "fields",
        columns: &columns,
        count: members.count(),
        cost: &|_| 1.0,
        key: &key,
    };
    cases.print(printer, |case| {
        let member = members.member(case);
        let key = member.key.clone();
        let later = match (case >= first.len()).then(|| outcome(member)) {
            Some(Err(error)) if is_fatal(&error) => return Err(error),
            later => later,
        };
        let outcome = later.as_ref().unwrap_or_else(|| &first[case]);
        let is_refused = outcome.as_ref().is_err_and(|error| !error.is::<NoField>());
        refused.fetch_add(is_refused.into(), Ordering::Relaxed);
        Ok(rows_of(&key, outcome, &model.columns))
    })?;
    let refused = refused.into_inner();
    if refused > 0 {
        say(format!(
            "note: {refused} of the {} fields have no answer; the column `reason` says why",
            members.count()
        ));
    }
    printer.push(Sheet { lists_hits: model.lists_hits, ..Sheet::new(&columns, Vec::new()) })
}
