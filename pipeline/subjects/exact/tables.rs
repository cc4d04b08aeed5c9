//! The table of h⁺ itself, for every conductor.
//!
//! A conductor that is twice an odd number has no row, since its half gives the same field.

use super::column::Exact;
use crate::engine::{Axis, Block, Job, Measure, ON, Plan, RATE, Revision, Table, Work};
use crate::library::Context;
use anyhow::Result;
use cyclotab_stages::characters::PrimitiveCharacter;
use cyclotab_stages::class_groups::exact::cyclotomic::{Finding, hardest};
use serde::{Deserialize, Serialize};

/// A hard conductor should not hold up many others.
const CONDUCTOR: Axis =
    Axis { letter: 'n', digits: 7, widths: &[(140, 140), (260, 2), (2000, 20), (ON, 1)] };

/// The conductors that are next in line get minutes. A change of these is a revision of the table.
const LONG_EFFORTS: [(u64, u64); 4] = [
    (241, 100_000_000_000),
    (251, 100_000_000_000),
    (257, 200_000_000_000),
    (512, 200_000_000_000),
];

pub fn effort(conductor: u64, least: u64) -> u64 {
    let long = LONG_EFFORTS.iter().find(|(n, _)| *n == conductor);
    long.map_or(least, |&(_, effort)| effort.max(least))
}

fn conductors(block: &Block) -> impl Iterator<Item = u64> {
    let [range] = block.sides();
    range.filter(|&n| n >= 3 && n % 4 != 2)
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct ExactRow {
    pub conductor: u64,
    /// Empty if `exact` is.
    pub h_plus: String,
    pub exact: Exact,
    /// The character whose part was hardest to bound, or else is in the way, and its order.
    pub character: String,
    pub degree: u64,
    /// How it was bounded, by how much, and from how many numbers.
    pub way: String,
    pub bound: String,
    pub witnesses: u64,
    pub effort: u64,
}

impl ExactRow {
    /// Whether `character` is an even character of the field, whose order is `degree`.
    fn has_its_character(&self) -> bool {
        self.character.parse().is_ok_and(|character: PrimitiveCharacter| {
            self.conductor.is_multiple_of(character.conductor())
                && !character.is_odd()
                && character.order() == self.degree
        })
    }

    pub fn new(conductor: u64, context: &Context, effort: u64) -> Result<Self> {
        let finding = context.bounded_h_plus(conductor)?;
        let mut row = Self {
            conductor,
            h_plus: String::new(),
            exact: Exact::of(&finding),
            character: "1.1".into(),
            degree: 1,
            way: String::new(),
            bound: String::new(),
            witnesses: 0,
            effort,
        };
        let character = match finding {
            Finding::Blocked(character) => character,
            Finding::Known { class_number, bounds } => {
                row.h_plus = class_number.value.to_string();
                let Some(hardest) = hardest(&bounds) else { return Ok(row) };
                row.way = hardest.way.to_string();
                row.bound = hardest.order.to_string();
                row.witnesses = hardest.witnesses as u64;
                hardest.character.clone()
            }
        };
        row.character = character.to_string();
        row.degree = character.order();
        Ok(row)
    }
}

pub struct ExactClassNumbers;

impl Table for ExactClassNumbers {
    type Row = ExactRow;
    const NAME: &str = "exact_class_numbers";
    const STAGE: &str = "exact";
    const REVISIONS: &[Revision<ExactRow>] = &[
        Revision {
            reason: "the search for principal primes reaches further",
            doubts: |_| Ok(false),
        },
        Revision { reason: "a count of ideals bounds the index", doubts: |_| Ok(false) },
    ];
    /// For each character: at worst half a minute.
    const EFFORT: u64 = 30_000_000_000;

    fn place(row: &ExactRow) -> Vec<u64> {
        vec![row.conductor]
    }

    /// Every bound passes the verifier before its row is stored.
    fn compute(work: &Work<ExactRow>) -> Result<Vec<ExactRow>> {
        let usual = Context::for_store(work.effort);
        let row = |n: u64| match effort(n, work.effort) {
            long if long > work.effort => ExactRow::new(n, &Context::for_store(long), long),
            _ => ExactRow::new(n, &usual, work.effort),
        };
        conductors(work.block).map(row).collect()
    }

    fn keys(block: &Block) -> Option<Vec<Vec<u64>>> {
        Some(conductors(block).map(|n| vec![n]).collect())
    }

    fn is_unsettled(row: &ExactRow) -> bool {
        row.exact != Exact::Proved
    }

    fn effort_of(row: &ExactRow) -> Option<u64> {
        Some(row.effort)
    }

    fn follows_from(row: &ExactRow, better: &ExactRow) -> bool {
        let has_same_value = match row.exact {
            Exact::Open => row.h_plus.is_empty() && row.way.is_empty() && row.bound.is_empty(),
            Exact::Grh => row.h_plus == better.h_plus,
            Exact::Proved => row.h_plus == better.h_plus && better.exact == Exact::Proved,
        };
        has_same_value && row.has_its_character()
    }

    fn cost(block: &Block) -> f64 {
        let [range] = block.sides();
        let long: u64 =
            LONG_EFFORTS.iter().filter(|(n, _)| range.contains(n)).map(|(_, e)| e).sum();
        let each = if (140.0..600.0).contains(&range.middle()) { 1.5 } else { 0.3 };
        long as f64 / RATE / 2.0 + each * range.length()
    }

    fn memory(block: &Block) -> f64 {
        let [range] = block.sides();
        if LONG_EFFORTS.iter().any(|(n, _)| range.contains(n)) { 1e9 } else { 0.0 }
    }
}

pub(super) fn plan(plan: &mut Plan, ranges: &super::Ranges) {
    for cell in CONDUCTOR.cells(ranges.max_conductor) {
        plan.add::<ExactClassNumbers>(Job::over(&cell, Vec::new()));
    }
    for &conductor in &ranges.further {
        plan.add::<ExactClassNumbers>(Job::over(&CONDUCTOR.cell(conductor), Vec::new()));
    }
}
