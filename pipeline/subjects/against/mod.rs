//! `cyclotab diff --against FILE`: a user's own table against our values.
//!
//! `input` turns the file into cells, and `layout` finds the headers. A `reading` gives each column a
//! role, which `map` can spell; `guess` supplies the roles that the user has not given. Then `claims`
//! reads the rows, the subjects' quantities compute, and `judge` compares. `identity` checks what else
//! a row says of its field, and `suspicion` doubts a reading under which much differs. Whatever is not
//! compared is reported.

mod claims;
mod guess;
mod header;
mod identity;
mod judge;
mod layout;
mod map;
mod options;
mod position;
mod quadratic;
mod reading;
mod real;
mod spread;
mod subfield;
mod suspicion;
#[cfg(test)]
mod tests;

pub use options::Options;

use super::common::quantity::{Case, Quantity, Shape};
use crate::base::progress::{Progress, say};
use crate::base::row;
use crate::base::text::printable;
use crate::input::{self, Guide, Table, marks::shown};
use crate::output::Sheet;
use anyhow::{Context, Result, bail, ensure};
use claims::{Claim, Fault};
use cyclotab_stages::Hypotheses;
use cyclotab_stages::arith::expression::join;
use cyclotab_stages::arith::parallel;
use header::{Notation, Role};
use judge::{Answers, Verdict};
use layout::{Block, Scanned};
use reading::{Compared, Reading};
use std::collections::{BTreeMap, HashSet};
use std::path::Path;

/// The number of rows that are read, computed and printed at a time.
const ROWS_AT_ONCE: usize = 1 << 18;

/// How many cells had each verdict.
#[derive(Debug, Default)]
pub struct Counts {
    pub agreeing: usize,
    pub differing: usize,
    /// Rounded or unreadable.
    pub undecided: usize,
    pub not_covered: usize,
}

impl Counts {
    /// 1 for a difference; else 2 if some cell could not be compared; else 0.
    pub fn exit_code(&self) -> u8 {
        if self.differing > 0 { 1 } else { 2 * u8::from(self.undecided + self.not_covered > 0) }
    }
}

impl Guide for Options {
    fn wants(&self, header: &str) -> bool {
        header::role(header) != Role::Other || !self.map.is_empty()
    }

    fn understood(&self, table: Table) -> [usize; 2] {
        let numbers = |line: &input::Line| {
            line.cells.iter().filter(|cell| cell.parse::<i64>().is_ok()).count()
        };
        let rows_of_numbers = table.lines.iter().filter(|line| numbers(line) > 1).count();
        let mut found = Scanned::default();
        layout::scan(table, self, &mut found);
        let mut named = 0;
        let mut readable = 0;
        // Split at its spaces, a sentence in a cell can look like a header with no rows.
        for block in found.blocks.iter_mut().filter(|block| !block.rows.is_empty()) {
            spread::lists(block, self);
            named = named
                .max(block.headers.iter().filter(|name| header::role(name) != Role::Other).count());
            if let Ok(mut reading) = guess::reading(block, self) {
                // A wrong layout can make "7 130" the position 7130, so no position is looked up here.
                reading.members = None;
                let claims =
                    claims::of_rows(block, &reading, &block.rows[..block.rows.len().min(200)]);
                readable += claims.all.iter().filter(|claim| claim.parsed.is_ok()).count();
            }
        }
        [named, readable + rows_of_numbers]
    }
}

/// The most lines that a note lists.
const LISTED_LINES: usize = 8;

/// Some lines of the file, for a note.
#[derive(Default)]
struct Places {
    first: Vec<String>,
    last: String,
    count: usize,
}

impl Places {
    fn add(&mut self, place: String) {
        if place == self.last {
            return;
        }
        if self.count < LISTED_LINES {
            self.first.push(place.clone());
        }
        self.last = place;
        self.count += 1;
    }
}

/// `line 3`, or `12 lines (3, 4, 5, …)`.
impl std::fmt::Display for Places {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let listed = self.first.join(", ");
        match self.count {
            1 => write!(f, "line {listed}"),
            count if count > LISTED_LINES => write!(f, "{count} lines ({listed}, …)"),
            count => write!(f, "{count} lines ({listed})"),
        }
    }
}

/// The comparison of one file.
struct Comparison<'a> {
    /// Takes the rows of the cells that do not simply agree.
    print: &'a mut dyn FnMut(Sheet) -> Result<()>,
    note: &'a mut dyn FnMut(String),
    options: &'a Options,
    /// Whether the file has just one table, so that a question about it ends the comparison.
    is_one_block: bool,
    counts: Counts,
    notes: HashSet<String>,
    /// The lines with cells that state no value, and the number of such cells.
    blank_lines: Places,
    blank_cells: usize,
    /// The lines that were compared with a value of ours, by what that rests on.
    compared_lines: BTreeMap<Hypotheses, Places>,
}

fn describe(quantity: &Quantity, case: &Case) -> String {
    let prime = if quantity.has_prime { format!(" at p = {}", case.p) } else { String::new() };
    format!("{} of {}{prime}", quantity.symbol, case.name)
}

/// Our value for a cell, if we have one.
fn computed(claim: &Claim, answers: &Answers) -> String {
    let parsed = match &claim.parsed {
        Ok(parsed) => parsed,
        Err(Fault::Contradicts { ours, .. }) => return ours.clone(),
        Err(Fault::Refused(_)) => return String::new(),
    };
    match (&answers[parsed.quantity.names][&parsed.case], parsed.quantity.shape) {
        (Ok(ours), Shape::Decimal) => match &parsed.said {
            claims::Said::Decimal(printed) => real::shown_decimal(printed, &ours.values),
            _ => String::new(),
        },
        (Ok(ours), Shape::Unit) => real::shown_unit(&ours.values),
        (Ok(ours), Shape::Number) => join(&ours.values).replace(' ', " or "),
        (Ok(ours), Shape::Flag) => join(&ours.values),
        (Ok(ours), _) => format!("[{}]", join(&ours.values)),
        (Err(_), _) => String::new(),
    }
}

fn rests_on(claim: &Claim, answers: &Answers) -> Hypotheses {
    let Ok(parsed) = &claim.parsed else { return Hypotheses::NONE };
    let answer = &answers[parsed.quantity.names][&parsed.case];
    answer.as_ref().map_or(Hypotheses::NONE, |answer| answer.rests_on)
}

impl Comparison<'_> {
    fn note_once(&mut self, note: String) {
        if self.notes.insert(note.clone()) {
            (self.note)(note);
        }
    }

    fn record(
        &mut self,
        block: &Block,
        claims: &[Claim],
        verdicts: Vec<Verdict>,
        answers: &Answers,
    ) -> Result<()> {
        let mut rows = Vec::new();
        for (claim, verdict) in claims.iter().zip(verdicts) {
            let rests_on = rests_on(claim, answers);
            if matches!(verdict, Verdict::Agrees | Verdict::Differs) {
                let lines = self.compared_lines.entry(rests_on).or_default();
                lines.add(format!("{}{}", block.prefix, claim.line));
            }
            let caveat = match rests_on {
                Hypotheses::NONE => String::new(),
                _ => format!("our value: {rests_on}"),
            };
            let (count, word, cause) = match &verdict {
                Verdict::Agrees => (&mut self.counts.agreeing, "", ""),
                Verdict::Differs => (&mut self.counts.differing, "differs", &caveat[..]),
                Verdict::Rounded(cause) => (&mut self.counts.undecided, "rounded", &cause[..]),
                Verdict::Unreadable(cause) => {
                    (&mut self.counts.undecided, "unreadable", &cause[..])
                }
                Verdict::NotCovered(cause) => {
                    (&mut self.counts.not_covered, "not covered", &cause[..])
                }
            };
            *count += 1;
            if verdict != Verdict::Agrees {
                let cell = match &claim.parsed {
                    Ok(parsed) => describe(parsed.quantity, &parsed.case),
                    Err(Fault::Contradicts { cell, .. }) => cell.clone(),
                    Err(Fault::Refused(_)) => String::new(),
                };
                let ours = computed(claim, answers);
                let place = if claim.line == 0 {
                    "header".into()
                } else {
                    format!("{}{}", block.prefix, claim.line)
                };
                rows.push(row![place, cell, shown(&claim.text), ours, word, shown(cause)]);
            }
        }
        (self.print)(Sheet::new(&["line", "cell", "printed", "computed", "verdict", "cause"], rows))
    }

    /// Counts a whole block as one cell that cannot be read.
    fn refuse(&mut self, block: &Block, cause: String) -> Result<()> {
        if self.is_one_block {
            bail!("{cause}");
        }
        let claim = Claim::unreadable(block.number, block.headers.join(" | "), cause.clone());
        self.record(block, &[claim], vec![Verdict::Unreadable(cause)], &Answers::new())
    }

    fn block(&mut self, block: &Block, reading: &Reading, progress: &Progress) -> Result<()> {
        self.note_once(format!("read as: {}", reading.describe(block)));
        let mut options = reading.as_options(block);
        if !self.is_one_block || self.options.at.is_some() {
            let place = block.place();
            let quote = if place.bytes().all(|byte| byte.is_ascii_digit()) { "" } else { "'" };
            options += &format!(" --at {quote}{}{quote}", place.replace('\'', "'\\''"));
        }
        self.note_once(format!("as options: {options}"));
        let unused = reading.unused(block);
        if !unused.is_empty() {
            self.note_once(format!("these columns are not compared: {}", unused.join(", ")));
        }
        let is_list = |column: &Compared| {
            column.values.notation == Notation::PrimeList
                || column.values.quantities[0].shape == Shape::Members
        };
        if block.is_spread || reading.compared.iter().any(is_list) {
            self.note_once("each listed entry is checked, but not that a list is complete".into());
        }
        let context = self.options.spending.context()?;
        let chunks = block.rows.chunks((ROWS_AT_ONCE / reading.compared.len()).max(1));
        for (index, rows) in chunks.enumerate() {
            let claims = claims::of_rows(block, reading, rows);
            let answers =
                judge::solve(&claims.all, self.options.spending, progress, rows.len() as f64)?;
            let verdicts: Vec<Verdict> =
                parallel::try_map(&claims.all, |claim| judge::verdict(claim, &answers, &context))?;
            if index == 0
                && let Some(question) =
                    suspicion::question(block, reading, self.options, &verdicts, progress)?
            {
                return self.refuse(block, question);
            }
            self.record(block, &claims.all, verdicts, &answers)?;
            self.blank_cells += claims.blanks.len();
            for line in claims.blanks {
                self.blank_lines.add(format!("{}{line}", block.prefix));
            }
        }
        Ok(())
    }
}

/// Compares a file in memory.
fn compare(
    bytes: Vec<u8>,
    options: &Options,
    print: &mut dyn FnMut(Sheet) -> Result<()>,
    note: &mut dyn FnMut(String),
) -> Result<Counts> {
    let reading_file = Progress::new("reading", 1.0);
    let mut found = Scanned::default();
    for table in input::tables(bytes, options)? {
        layout::scan(table, options, &mut found);
    }
    if found.blocks.is_empty() {
        bail!("nothing to compare: {}", layout::why_none(&found.samples));
    }
    if let Some(wanted) = &options.at {
        let mut starts = Places::default();
        for block in &found.blocks {
            starts.add(block.place());
        }
        found.blocks.retain(|block| block.place() == *wanted);
        ensure!(!found.blocks.is_empty(), "no table starts on line {wanted}, only on {starts}");
    }
    for block in &mut found.blocks {
        spread::lists(block, options);
    }
    let mut readings: Vec<_> =
        found.blocks.iter().map(|block| (block, guess::reading(block, options))).collect();
    drop(reading_file);
    let first = &found.blocks[0];
    readings.retain(|(block, reading)| {
        let is_idle = reading.as_ref().is_ok_and(|reading| reading.compared.is_empty());
        if is_idle {
            let place = block.place();
            note(format!("the table at line {place} has no value that we compute for its keys"));
        }
        !is_idle && !block.rows.is_empty()
    });
    match readings.first() {
        None if first.rows.is_empty() => {
            bail!("nothing to compare: the table has a header but no rows")
        }
        None => bail!(
            "nothing to compare: no value in the header \"{}\" goes with its keys; see --map",
            shown(&first.headers.join(", "))
        ),
        Some((_, Err(cause))) if readings.iter().all(|(_, reading)| reading.is_err()) => {
            bail!("{cause}")
        }
        Some(_) => {}
    }

    let counts = Counts::default();
    let notes = HashSet::new();
    let mut comparison = Comparison {
        print,
        note,
        options,
        is_one_block: readings.len() == 1,
        counts,
        notes,
        blank_lines: Places::default(),
        compared_lines: BTreeMap::new(),
        blank_cells: 0,
    };
    let progress =
        Progress::new("comparing", readings.iter().map(|(block, _)| block.rows.len() as f64).sum());
    for (block, reading) in readings {
        match reading {
            Ok(reading) => comparison.block(block, &reading, &progress)?,
            Err(cause) => comparison.refuse(block, cause)?,
        }
    }
    let Comparison { note, counts, blank_lines, blank_cells, compared_lines, .. } = comparison;
    let mut skipped = Places::default();
    for place in found.skipped {
        skipped.add(place);
    }
    if skipped.count > 0 {
        note(format!(
            "{skipped} not read (a title, a remark, dots, or in no table that is recognised)"
        ));
    }
    if blank_cells > 0 {
        note(format!(
            "{blank_cells} cells are empty, or mark p dividing the conductor, on {blank_lines}"
        ));
    }
    for (rests_on, lines) in compared_lines {
        note(format!("our values on {lines}: {rests_on}"));
    }
    if counts.agreeing == 0 && counts.exit_code() == 0 {
        bail!("nothing to compare: every cell of values is empty");
    }
    Ok(counts)
}

/// Compares the table in a file, and prints the cells that do not simply agree.
pub fn against(
    path: &Path,
    options: &Options,
    print: &mut dyn FnMut(Sheet) -> Result<()>,
) -> Result<Counts> {
    options.spending.context()?;
    let bytes = input::bytes_of(path)?;
    let shard = crate::engine::Parquet(bytes.into());
    if shard.0.starts_with(b"PAR1") && shard.is_shard() {
        shard.check().with_context(|| format!("{}: this shard is damaged", path.display()))?;
    }
    let bytes: Vec<u8> = shard.0.into();
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(4096)]);
    let options = options.for_file(&path.file_name().unwrap_or_default().to_string_lossy(), &start);
    compare(bytes, &options, print, &mut |note| say(format!("note: {}", printable(&note))))
        .with_context(|| path.display().to_string())
}
