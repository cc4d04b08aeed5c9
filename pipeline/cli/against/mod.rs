//! `cyclotab diff --against FILE`: a user's own table against our values.
//!
//! `formats` turns the file into rows of text, `header` finds the headers, `schema` turns rows into
//! claims, `numbers` reads the values, and `quantity` computes them. Whatever is not compared is
//! reported.

mod formats;
mod header;
mod latex;
mod numbers;
mod quantity;
mod schema;
#[cfg(test)]
mod tests;

pub use header::Kind;

use crate::base::progress::{self, say};
use crate::base::row;
use crate::output::{Sheet, inert};
use anyhow::{Context, Result, bail, ensure};
use numbers::Value;
use quantity::Quantity;
use schema::{Claim, Reading};
use std::collections::{BTreeMap, BTreeSet};
use std::{io::Read, path::Path};

/// The largest file, also after unpacking.
const SIZE_LIMIT: u64 = 64 << 20;
/// The most cells in a file.
const CELL_LIMIT: usize = 5_000_000;

/// The result of a comparison.
pub struct Verdict {
    /// One row for each cell that does not simply agree.
    pub sheet: Sheet,
    pub agreeing: usize,
    pub differing: usize,
    /// Cells that are rounded or cannot be read.
    pub undecided: usize,
    /// What was passed over, and how the file was understood.
    pub notes: Vec<String>,
}

impl Verdict {
    /// 1 for a difference; else 2 if some cell could not be compared; else 0.
    pub fn exit_code(&self) -> u8 {
        if self.differing > 0 { 1 } else { 2 * u8::from(self.undecided > 0) }
    }
}

/// `None` if the claim holds, and otherwise the verdict and its cause.
fn judge(
    claim: &Claim,
    value: &Value,
    computed: &[rug::Integer],
) -> Option<(&'static str, String)> {
    let rounded = |fits: bool| {
        Some((
            "rounded",
            format!(
                "a spreadsheet has rounded this number, so it is not compared; its leading digits \
                 {}",
                if fits { "fit" } else { "do not fit" }
            ),
        ))
    };
    match value {
        Value::Exact(n)
            if computed.contains(n) || (claim.at_least && computed.iter().any(|c| c >= n)) =>
        {
            None
        }
        Value::Exact(n) if computed.iter().any(|c| numbers::is_padded(n, c)) => rounded(true),
        Value::Exact(_) => Some(("differs", String::new())),
        Value::Rounded { digits, length } => {
            rounded(computed.iter().any(|c| numbers::starts_like(digits, *length, c)))
        }
    }
}

fn compare(reading: Reading) -> Result<Verdict> {
    let readable = reading.claims.iter().filter_map(|claim| Some(&claim.parsed.as_ref().ok()?.0));
    let quantities: Vec<&Quantity> = readable.collect::<BTreeSet<_>>().into_iter().collect();
    let computed: BTreeMap<_, _> = progress::map(
        "comparing",
        &quantities,
        |_| 1.0,
        |&quantity| Ok((quantity, quantity.compute())),
    )?
    .into_iter()
    .collect();
    let sheet =
        Sheet::new(&["line", "cell", "printed", "computed", "verdict", "cause"], Vec::new());
    let mut verdict =
        Verdict { sheet, agreeing: 0, differing: 0, undecided: 0, notes: reading.notes.clone() };
    for claim in &reading.claims {
        let (cell, ours, outcome) = match claim
            .parsed
            .as_ref()
            .map(|(quantity, value)| (quantity, value, &computed[quantity]))
        {
            Ok((quantity, value, Ok(ours))) => (
                quantity.to_string(),
                ours.iter().map(ToString::to_string).collect::<Vec<_>>().join(" or "),
                judge(claim, value, ours),
            ),
            Ok((quantity, _, Err(error))) => {
                (quantity.to_string(), String::new(), Some(("unreadable", format!("{error:#}"))))
            }
            Err(cause) => (String::new(), String::new(), Some(("unreadable", cause.clone()))),
        };
        *match outcome {
            None => &mut verdict.agreeing,
            Some(("differs", _)) => &mut verdict.differing,
            Some(_) => &mut verdict.undecided,
        } += 1;
        if let Some((word, cause)) = outcome {
            verdict.sheet.rows.push(row![
                inert(&claim.place),
                inert(&cell),
                inert(&claim.text),
                ours,
                word,
                inert(&cause)
            ]);
        }
    }
    Ok(verdict)
}

/// Compares a table in memory. `name` only tells an OEIS b-file of primes from others.
fn compare_bytes(bytes: Vec<u8>, name: &str, kind: Option<Kind>) -> Result<Verdict> {
    let reading = formats::read(bytes, name, kind)?;
    if reading.claims.is_empty() {
        reading.notes.iter().for_each(|note| say(format!("note: {note}")));
        bail!(
            "nothing to compare: {}",
            if reading.headers == 0 {
                schema::NO_HEADER
            } else {
                "the table has a header but no values"
            }
        );
    }
    compare(reading)
}

/// Compares the table in a file.
pub fn against(path: &Path, kind: Option<Kind>) -> Result<Verdict> {
    let mut bytes = Vec::new();
    let read = std::fs::File::open(path)
        .and_then(|file| file.take(SIZE_LIMIT + 1).read_to_end(&mut bytes));
    read.with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(bytes.len() as u64 <= SIZE_LIMIT, "{} is past the limit of 64 MiB", path.display());
    compare_bytes(bytes, &path.file_name().unwrap_or_default().to_string_lossy(), kind)
        .with_context(|| path.display().to_string())
}
