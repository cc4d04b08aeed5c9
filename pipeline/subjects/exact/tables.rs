//! The table of h⁺ itself, for every conductor.
//!
//! A conductor that is twice an odd number has no row, since its half gives the same field.

use super::library::{Exact, Finding};
use crate::engine::{Axis, Block, Job, Measure, ON, Plan, Table, Work};
use anyhow::Result;
use cyclotab_stages::class_groups::exact::Bounds;
use serde::{Deserialize, Serialize};

/// A hard conductor should not hold up many others.
const CONDUCTOR: Axis =
    Axis { letter: 'n', digits: 7, widths: &[(140, 140), (260, 2), (2000, 20), (ON, 1)] };

/// The multiplications for each character: some five seconds. The conductors that are next in line
/// get minutes. A change of these is a revision of the table.
const EFFORT: u64 = 8_000_000_000;
const LONG_EFFORTS: [(u64, u64); 7] = [
    (149, 800_000_000_000),
    (151, 800_000_000_000),
    (212, 100_000_000_000),
    (227, 100_000_000_000),
    (229, 100_000_000_000),
    (239, 300_000_000_000),
    (241, 300_000_000_000),
];
/// The multiplications of one CPU second.
const RATE: f64 = 1.5e9;

pub fn effort(conductor: u64) -> u64 {
    LONG_EFFORTS.iter().find(|(n, _)| *n == conductor).map_or(EFFORT, |&(_, effort)| effort)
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
    pub fn new(conductor: u64, bounds: &Bounds) -> Result<Self> {
        let finding = Finding::new(conductor, bounds)?;
        let mut row = Self {
            conductor,
            h_plus: String::new(),
            exact: finding.exact(),
            character: "1.1".into(),
            degree: 1,
            way: String::new(),
            bound: String::new(),
            witnesses: 0,
            effort: effort(conductor),
        };
        let character = match finding {
            Finding::Blocked(character) => character,
            Finding::Known { class_number, hardest } => {
                row.h_plus = class_number.value.to_string();
                let Some(hardest) = hardest else { return Ok(row) };
                row.way = hardest.way.to_string();
                row.bound = hardest.order.to_string();
                row.witnesses = hardest.witnesses as u64;
                hardest.character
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

    fn place(row: &ExactRow) -> Vec<u64> {
        vec![row.conductor]
    }

    /// Every bound passes the verifier before its row is stored.
    fn compute(work: &Work<ExactRow>) -> Result<Vec<ExactRow>> {
        let [range] = work.block.sides();
        let usual = Bounds::new(EFFORT, true);
        let row = |n: u64| {
            if effort(n) == EFFORT {
                ExactRow::new(n, &usual)
            } else {
                ExactRow::new(n, &Bounds::new(effort(n), true))
            }
        };
        range.filter(|&n| n >= 3 && n % 4 != 2).map(row).collect()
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
