//! Tables 1 and 2 of Newman (1970), and his closing remarks.

use super::tables::{Newman, values};
use crate::base::frame::Frame;
use crate::compare::{Paper, Tally, read_csv};
use crate::engine::Inputs;
use anyhow::Result;
use cyclotab_stages::arith::expression::join;
use rug::Integer;
use serde::{Deserialize, Serialize};

const FILE: &str = include_str!("../../../data/published/newman_1970_table2.csv");
pub(super) const PAPER: Paper =
    Paper { key: "newman", citation: "Newman (1970)", files: &[FILE], late_tables: &[] };
pub(super) const FACTORS: &str = "Table 2";
pub(super) const REMARKS: &str = "Remarks";
/// Kummer's table ends here, and Newman says that it is wrong at these primes.
pub(super) const LAST_OF_KUMMER: u64 = 163;
pub(super) const WRONG_IN_KUMMER: [u64; 3] = [103, 139, 163];

/// The name of a cell.
pub(super) fn cell(p: u64) -> String {
    format!("p={p}")
}

/// The factors in the stored column `factors`, such as `3^2 * 7`, with repetition.
pub(super) fn expand(factors: &str) -> Result<Vec<&str>> {
    let mut all = Vec::new();
    for term in factors.split(" * ") {
        let (base, exponent) = term.split_once('^').unwrap_or((term, "1"));
        all.extend(std::iter::repeat_n(base, exponent.parse()?));
    }
    Ok(all)
}

/// A row of his Table 2.
#[derive(Serialize, Deserialize)]
struct Printed {
    p: u64,
    factors: String,
}

/// One of his primes, with our values.
struct Case<'a> {
    p: u64,
    h: &'a Integer,
    factors: Vec<&'a str>,
    printed: &'a str,
}

fn remarks(cases: &[Case], tally: &mut Tally) -> Result<()> {
    let primes_with = |holds: &dyn Fn(&Case) -> bool| {
        cases.iter().filter(|case| holds(case)).map(|case| case.p).collect::<Vec<u64>>()
    };
    let dividing =
        |divisor: fn(u64) -> u64| primes_with(&|case| case.h.is_divisible(&divisor(case.p).into()));
    tally.claim(REMARKS, "primes with even h*", dividing(|_| 2))?;
    tally.claim(REMARKS, "primes with h* divisible by 4", dividing(|_| 4))?;
    tally.claim(REMARKS, "primes that divide their h*", dividing(|p| p))?;
    tally.claim(REMARKS, "primes whose square divides their h*", dividing(|p| p * p))?;
    tally.claim(
        REMARKS,
        "primes from 59 on with prime h*",
        primes_with(&|case| case.p >= 59 && case.factors.len() == 1),
    )?;
    let squarefree = primes_with(&|case| case.factors.windows(2).all(|pair| pair[0] != pair[1]));
    tally.claim(REMARKS, "square-free values among the 45", [squarefree.len()])?;
    Ok(())
}

pub(super) fn compare(inputs: &Inputs, tally: &mut Tally) -> Result<()> {
    let factored = inputs.read::<Newman>()?;
    let values = values(inputs)?;
    let table: Vec<Printed> = read_csv(FILE)?;
    let mut cases = Vec::new();
    for pair in Frame::new(&table)?.left_join(&Frame::new(&factored)?, &["p"])? {
        let Some(ours) = pair.right else { continue };
        let printed = if pair.left.factors.is_empty() { "1" } else { &pair.left.factors };
        cases.push(Case {
            p: ours.p,
            h: &values[&ours.p],
            factors: expand(&ours.factors)?,
            printed,
        });
    }
    for case in &cases {
        tally.equal("Table 1", &cell(case.p), "", case.h);
    }
    for case in &cases {
        tally.equal(FACTORS, &cell(case.p), case.printed, join(&case.factors));
    }
    tally.is_whole = cases.len() == table.len();
    if tally.is_whole { remarks(&cases, tally) } else { Ok(()) }
}
