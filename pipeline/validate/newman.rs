//! Tables 1 and 2 of Newman (1970), and his closing remarks.

use super::{Data, tally::Tally, tally::read_csv};
use anyhow::Result;
use cyclotab_stages::arith::expression::join;
use rug::Integer;
use std::collections::BTreeMap;

pub(super) const TABLE: &str = include_str!("../../data/published/newman_1970_table2.csv");

/// The factors of `3^2 * 7`, with repetition.
fn expand(factors: &str) -> Result<Vec<&str>> {
    let repeat = |term| {
        Ok(match str::split_once(term, '^') {
            Some((base, exponent)) => vec![base; exponent.parse()?],
            None => vec![term],
        })
    };
    Ok(factors.split(" * ").map(repeat).collect::<Result<Vec<_>>>()?.concat())
}

/// Returns whether the whole table was within the profile.
pub(super) fn compare(data: &Data, tally: &mut Tally) -> Result<bool> {
    let printed: BTreeMap<u64, String> = read_csv(TABLE)?.into_iter().collect();
    let ours = data.newman.iter().filter(|row| printed.contains_key(&row.p));
    let ours = ours
        .map(|row| Ok((row.p, &data.h_minus[&row.p], expand(&row.factors)?)))
        .collect::<Result<Vec<(u64, &Integer, Vec<&str>)>>>()?;
    for (p, h, _) in &ours {
        tally.equal("Table 1", &format!("p={p}"), "", h);
    }
    for (p, _, factors) in &ours {
        tally.equal("Table 2", &format!("p={p}"), if printed[p].is_empty() { "1" } else { &printed[p] }, join(factors));
    }
    if ours.len() < printed.len() {
        return Ok(false);
    }
    let dividing = |divisor: fn(u64) -> u64| {
        ours.iter().filter(move |(p, h, _)| h.is_divisible(&divisor(*p).into())).map(|(p, ..)| p)
    };
    tally.claim("Remarks", "primes with even h*", dividing(|_| 2))?;
    tally.claim("Remarks", "primes with h* divisible by 4", dividing(|_| 4))?;
    tally.claim("Remarks", "primes that divide their h*", dividing(|p| p))?;
    tally.claim("Remarks", "primes whose square divides their h*", dividing(|p| p * p))?;
    tally.claim(
        "Remarks",
        "primes from 59 on with prime h*",
        ours.iter().filter(|(p, _, factors)| *p >= 59 && factors.len() == 1).map(|(p, ..)| p),
    )?;
    let squarefree = ours.iter().filter(|(.., factors)| factors.windows(2).all(|pair| pair[0] != pair[1])).count();
    tally.claim("Remarks", "square-free values among the 45", [squarefree])?;
    Ok(true)
}
