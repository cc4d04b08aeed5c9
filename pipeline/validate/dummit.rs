//! Table I of Dummit et al. (1991).

use super::{Data, tally::Tally, tally::read_csv};
use anyhow::Result;
use cyclotab_stages::arith::primes::is_prime;
use std::collections::BTreeMap;

pub(super) const TABLE: &str = include_str!("../../data/published/dummit_1991_lambda_quadratic.csv");
const NAME: &str = "Table I";
/// The table lists the primes below this, and gives the exact λ for those below the second bound.
const LAST: u64 = 9_999_999;
const EXACT_BELOW: u64 = 20_000;

fn value((lambda, exact): (u64, bool)) -> String {
    if exact { lambda.to_string() } else { "> 1".into() }
}

/// Returns whether the whole table was within the profile.
pub(super) fn compare(data: &Data, tally: &mut Tally) -> Result<bool> {
    let mut whole = true;
    for (d, h, lambda_two, primes, row) in read_csv::<(u64, String, String, String, String)>(TABLE)? {
        let last = data.profile.gold_reach(d).min(LAST);
        whole &= last == LAST;
        let (Some(our_h), Some(our_two)) = (data.class_numbers.get(&d), data.quadratic.get(&(d, 2))) else { continue };
        tally.equal(NAME, &format!("d={d} h"), h, our_h);
        tally.equal(NAME, &format!("d={d} p=2"), lambda_two, our_two);

        let mut ours: BTreeMap<u64, (u64, bool)> =
            data.gold_hits(d, last).map(|(p, lambda, exact)| (p, (lambda, exact))).collect();
        let mut composites = Vec::new();
        for entry in primes.split_whitespace() {
            let (p, rest) = entry.split_at(entry.find(['*', '(']).unwrap_or(entry.len()));
            let (p, printed) = (
                p.parse::<u64>()?,
                if rest == "*" {
                    "> 1"
                } else if rest.is_empty() {
                    "2"
                } else {
                    rest.trim_matches(['(', ')'])
                },
            );
            if p > last {
                continue;
            }
            if !is_prime(p) {
                composites.push(p);
                continue;
            }
            let found = ours.remove(&p);
            let computed = found.map_or("≤ 1".into(), value);
            let agrees = found.is_some_and(|(_, exact)| rest == "*" || !exact || computed == printed);
            tally.record(NAME, &format!("d={d} p={p}"), printed, computed, Some(agrees)).settled =
                p > EXACT_BELOW && found.is_some_and(|(_, exact)| exact);
        }
        // A listed number that is not prime stands in the place of the nearest prime that is missing.
        for printed in composites {
            let nearest = ours.keys().copied().min_by_key(|p| p.abs_diff(printed));
            nearest.and_then(|p| ours.remove(&p));
            tally.equal(
                NAME,
                &format!("d={d} p={}", nearest.unwrap_or(printed)),
                format!("p = {printed}"),
                nearest.map_or("no entry".into(), |p| format!("p = {p}")),
            );
        }
        let complete = row == "complete";
        if complete && ours.is_empty() {
            tally.equal(NAME, &format!("d={d} other primes"), "≤ 1", "≤ 1");
        }
        for (p, found) in ours {
            tally
                .record(
                    NAME,
                    &format!("d={d} p={p}"),
                    if complete { "≤ 1" } else { "" },
                    value(found),
                    complete.then_some(false),
                )
                .settled = p > EXACT_BELOW && found.1;
        }
    }
    Ok(whole)
}
