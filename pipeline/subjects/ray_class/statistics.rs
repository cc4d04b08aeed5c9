//! The counts of the search for highly irregular primes, beside Stern's heuristic.

use super::Ranges;
use super::search::{self, Case, expected};
use super::tables::{Certificates, Primary, Reflections};
use crate::base::{frame, row};
use crate::engine::Inputs;
use crate::output::plot::{Sample, samples};
use anyhow::Result;
use cyclotab_stages::arith::gcd;
use cyclotab_stages::ray_class::certificate::DEGREE_LIMIT;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize)]
pub(super) struct Statistics {
    /// The groups that are not cyclic, which he skipped, and his open question on p = 5.
    pub skipped: IrregularPrime,
    pub open: IrregularPrime,
    pub fields: Vec<FieldWithPrimes>,
    pub searches: Vec<FieldsOfClassNumber>,
    pub twists: Vec<Twist>,
    pub curve: Vec<Sample>,
    pub degree_limit: u64,
    /// The roots that were tested for being singular primary.
    pub valuations: usize,
    /// The proved hits, and those whose reflected part is proved cyclic.
    pub certified: usize,
    pub cyclic: usize,
}

#[derive(Serialize, Deserialize)]
pub(super) struct IrregularPrime {
    cases: usize,
    proved: usize,
    probable: usize,
}

#[derive(Serialize, Deserialize)]
pub(super) struct FieldWithPrimes {
    pub discriminant: i64,
    pub h: u64,
    pub last: u64,
    pub split: usize,
    pub not_cyclic: usize,
}

/// All fields of one class number.
#[derive(Serialize, Deserialize)]
pub(super) struct FieldsOfClassNumber {
    pub h: u64,
    pub fields: usize,
    pub last: u64,
    pub split: usize,
    pub hits: usize,
    pub without_twists: usize,
    pub expected: f64,
}

/// A hit whose character is k times one of small order.
#[derive(Serialize, Deserialize)]
pub(super) struct Twist {
    pub discriminant: i64,
    pub p: u64,
    pub order: u64,
}

fn found(cases: &[Case], is_among: impl Fn(&Case) -> bool) -> IrregularPrime {
    let among: Vec<&Case> = cases.iter().filter(|case| is_among(case)).collect();
    let proved = among.iter().filter(|case| case.hits.iter().any(|hit| hit.is_proved)).count();
    IrregularPrime {
        cases: among.len(),
        proved,
        probable: among.iter().filter(|case| case.has_hit()).count() - proved,
    }
}

/// For a hit of index i, the order of k ↦ k^(i−1) modulo p, if its square is below p.
fn twist(case: &Case) -> Option<Twist> {
    let p = case.group.p;
    let mut orders = case.hits.iter().map(|hit| (p - 1) / gcd(hit.index + p - 2, p - 1));
    orders.rfind(|order| order.pow(2) < p).map(|order| Twist {
        discriminant: case.group.discriminant,
        p,
        order,
    })
}

pub(super) fn compute(inputs: &Inputs, ranges: &Ranges) -> Result<Statistics> {
    let cases = search::cases(inputs)?;
    let mut fields = Vec::new();
    let mut searches = Vec::new();
    for of_field in frame::groups(&cases, |case| row![case.group.discriminant])? {
        let discriminant = of_field[0].group.discriminant;
        let h = of_field[0].group.h;
        let not_cyclic = of_field.iter().filter(|case| !case.group.cyclic).count();
        fields.push(FieldWithPrimes {
            discriminant,
            h,
            last: ranges.reach(h),
            split: of_field.len(),
            not_cyclic,
        });
    }
    for alike in frame::groups(&cases, |case| row![case.group.h])? {
        let h = alike[0].group.h;
        searches.push(FieldsOfClassNumber {
            h,
            fields: fields.iter().filter(|field| field.h == h).count(),
            last: ranges.reach(h),
            split: alike.len(),
            hits: alike.iter().filter(|case| case.has_hit()).count(),
            without_twists: alike
                .iter()
                .filter(|case| case.has_hit() && twist(case).is_none())
                .count(),
            expected: expected(alike),
        });
    }
    let mut twists: Vec<Twist> = cases.iter().filter_map(twist).collect();
    twists.sort_by_key(|twist| (twist.p, twist.discriminant));
    let up_to = |x: u64| cases.iter().filter(move |case| case.group.p <= x);
    let last = cases.iter().map(|case| case.group.p).max().unwrap_or(5);
    Ok(Statistics {
        skipped: found(&cases, |case| {
            case.group.h == 2 && case.group.p <= 307 && !case.group.cyclic
        }),
        open: found(&cases, |case| case.group.h == 3 && case.group.p == 5),
        fields,
        searches,
        twists,
        curve: samples(
            5,
            last,
            |x| up_to(x).filter(|case| case.has_hit()).count(),
            |x| expected(up_to(x)),
        ),
        degree_limit: DEGREE_LIMIT,
        valuations: inputs.read::<Primary>()?.len(),
        certified: inputs.read::<Certificates>()?.len(),
        cyclic: inputs.read::<Reflections>()?.len(),
    })
}
