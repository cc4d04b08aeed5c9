//! The figures and the table of the report on exact values of h⁺.

use super::column::Exact;
use super::published;
use super::tables::{ExactClassNumbers, ExactRow};
use crate::engine::Inputs;
use crate::output::{Table, cells, document::Exhibits};
use crate::subjects::common::Results;
use anyhow::Result;
use cyclotab_stages::arith::primes::is_prime;
use serde::Serialize;

#[derive(Serialize)]
pub(super) struct Statistics {
    /// These three count the conductors of the range, without the further ones.
    fields: usize,
    proved: usize,
    under_grh: usize,
    /// The least primes that are not proved, and that are not known under GRH; 0 if there is none.
    first_unproved_prime: u64,
    first_open_prime: u64,
    /// The earlier values that we have too, and the conductors at which one differs.
    compared: usize,
    differing: Vec<u64>,
    /// The conductors in the range with an earlier value that we do not reach.
    unreached: Vec<u64>,
    not_in_sources: usize,
}

pub(super) fn statistics(inputs: &Inputs, max_conductor: u64) -> Result<Statistics> {
    let rows = inputs.read::<ExactClassNumbers>()?;
    let earlier = published::all()?;
    let in_range = || rows.iter().filter(|row| row.conductor <= max_conductor);
    let first_prime = |is_wanted: fn(&ExactRow) -> bool| {
        in_range()
            .find(|row| is_prime(row.conductor) && is_wanted(row))
            .map_or(0, |row| row.conductor)
    };
    let mut statistics = Statistics {
        fields: in_range().count(),
        proved: in_range().filter(|row| row.exact == Exact::Proved).count(),
        under_grh: in_range().filter(|row| row.exact == Exact::Grh).count(),
        first_unproved_prime: first_prime(|row| row.exact != Exact::Proved),
        first_open_prime: first_prime(|row| row.exact == Exact::Open),
        compared: 0,
        differing: Vec::new(),
        unreached: Vec::new(),
        not_in_sources: 0,
    };
    for row in &rows {
        let mut theirs = earlier.iter().filter(|other| other.conductor == row.conductor).peekable();
        match (theirs.peek(), row.exact) {
            (None, Exact::Open) => {}
            (None, _) => statistics.not_in_sources += 1,
            (Some(_), Exact::Open) => statistics.unreached.push(row.conductor),
            (Some(_), _) => {
                statistics.compared += 1;
                if theirs.any(|other| other.h_plus != row.h_plus) {
                    statistics.differing.push(row.conductor);
                }
            }
        }
    }
    Ok(statistics)
}

pub(super) fn exhibits(results: &Results, exhibits: &mut Exhibits) -> Result<()> {
    if results.statistics[super::NAME].is_null() {
        return Ok(());
    }
    let earlier = published::all()?;
    let line = |row: &ExactRow| {
        let first = earlier.iter().find(|other| other.conductor == row.conductor);
        let credit = first.map_or("not in these sources", |other| &other.credit);
        cells![row.conductor, &row.h_plus, row.exact.word(), row.degree, &row.way, credit]
    };
    let rows = results.inputs.read::<ExactClassNumbers>()?;
    let known = rows.iter().filter(|row| row.exact != Exact::Open).map(line).collect();
    let headers = ["$n$", "$h^+$", "rests on", "hardest subfield", "way", "earlier"];
    exhibits.tables.push(Table::new("exact-class-numbers", &headers, known));
    Ok(())
}
