//! The counts of pairs with λ > 1, beside the heuristic of Dummit et al. (1991).

use super::published::{LAST_EXACT, LAST_PRIME, LAST_SIZE};
use super::{Ranges, Rectangle, tables::Gold};
use crate::base::frame::Frame;
use crate::engine::Inputs;
use crate::output::plot::{Sample, samples};
use crate::subjects::fields::class_number;
use anyhow::Result;
use cyclotab_stages::arith::{FundamentalDiscriminant, primes::primes_in};
use cyclotab_stages::gold::GoldRow;
use serde::{Deserialize, Serialize};

/// Up to here the expected number of hits is summed over the split primes themselves.
const SUMMED: u64 = 2000;

#[derive(Serialize, Deserialize)]
pub(super) struct Statistics {
    pub fields: usize,
    pub pairs: usize,
    /// The pairs known only to have λ > 1.
    pub inexact: usize,
    /// The paper's starred entries that now have a value, and those of them with λ = 2.
    pub starred: usize,
    pub starred_with_two: usize,
    pub ranges: Vec<InRange>,
    pub values: Vec<WithValue>,
}

/// The pairs in one rectangle of the profile.
#[derive(Serialize, Deserialize)]
pub(super) struct InRange {
    pub max_discriminant: u64,
    pub max_p: u64,
    pub fields: usize,
    pub pairs: usize,
    /// Those with p prime to h, to which the heuristic applies.
    pub observed: usize,
    pub expected: f64,
    pub curve: Vec<Sample>,
    /// Those of them that are known to have λ > 2, which has the chance 1/p², and their largest p.
    pub above_two: usize,
    pub expected_above_two: f64,
    pub last_above_two: u64,
}

/// The pairs with one exact λ, and the one of them with the largest p.
#[derive(Serialize, Deserialize)]
pub(super) struct WithValue {
    pub lambda: u64,
    pub pairs: usize,
    pub largest_p: u64,
    pub its_size: u64,
}

/// Whether the paper stars a pair, and we have its value.
pub(super) fn is_settled_star(hit: &GoldRow) -> bool {
    hit.exact
        && hit.discriminant.unsigned_abs() <= LAST_SIZE
        && (LAST_EXACT..=LAST_PRIME).contains(&hit.p)
}

/// A split prime p that does not divide h has λ > 1 with chance 1/p, and half of the primes split.
fn in_range(&Rectangle { max_discriminant, max_p }: &Rectangle, hits: &[GoldRow]) -> InRange {
    let fields: Vec<FundamentalDiscriminant> =
        FundamentalDiscriminant::with_sizes(0..max_discriminant + 1).collect();
    let is_inside =
        |hit: &&GoldRow| hit.discriminant.unsigned_abs() <= max_discriminant && hit.p <= max_p;
    let pairs: Vec<&GoldRow> = hits.iter().filter(is_inside).collect();
    let is_prime_to_h = |size: u64, p: u64| !class_number(size).is_multiple_of(p);
    let small: Vec<u64> = primes_in(3..SUMMED).iter().map(|p| p.get()).collect();
    let split = |p: u64| {
        fields.iter().filter(|d| d.kronecker(p) == 1 && is_prime_to_h(d.size(), p)).count()
    };
    let chances: Vec<f64> = small.iter().map(|&p| split(p) as f64 / p as f64).collect();

    let observed = |x: u64| {
        pairs
            .iter()
            .filter(|hit| hit.p <= x && is_prime_to_h(hit.discriminant.unsigned_abs(), hit.p))
            .count()
    };
    let expected = |x: u64| {
        let tail =
            fields.len() as f64 / 2.0 * ((x.max(SUMMED) as f64).ln() / (SUMMED as f64).ln()).ln();
        tail + chances[..small.partition_point(|&p| p <= x)].iter().sum::<f64>()
    };
    let above_two: Vec<u64> = pairs
        .iter()
        .filter(|hit| hit.lambda > 2 && is_prime_to_h(hit.discriminant.unsigned_abs(), hit.p))
        .map(|hit| hit.p)
        .collect();
    // The primes past those summed add less than 1/10,000 for each field.
    let within_range = small.iter().zip(&chances).filter(|&(&p, _)| p <= max_p);
    InRange {
        above_two: above_two.len(),
        expected_above_two: within_range.map(|(&p, chance)| chance / p as f64).sum(),
        last_above_two: above_two.into_iter().max().unwrap_or(0),
        max_discriminant,
        max_p,
        fields: fields.len(),
        pairs: pairs.len(),
        observed: observed(max_p),
        expected: expected(max_p),
        curve: samples(3, max_p, observed, expected),
    }
}

pub(super) fn compute(inputs: &Inputs, ranges: &Ranges) -> Result<Statistics> {
    let mut hits = inputs.read::<Gold>()?;
    hits.sort_by_key(|hit| (hit.lambda, hit.p, -hit.discriminant));
    let exact = Frame::new(&hits)?.with("exact", true)?;
    let mut values = Vec::new();
    for alike in exact.groups(&["lambda"])? {
        let alike = alike.rows()?;
        let last = alike[alike.len() - 1];
        values.push(WithValue {
            lambda: last.lambda,
            pairs: alike.len(),
            largest_p: last.p,
            its_size: last.discriminant.unsigned_abs(),
        });
    }
    let starred: Vec<&GoldRow> = hits.iter().filter(|hit| is_settled_star(hit)).collect();
    Ok(Statistics {
        fields: FundamentalDiscriminant::with_sizes(0..ranges.largest_size() + 1).count(),
        pairs: hits.len(),
        inexact: hits.len() - exact.count(),
        starred: starred.len(),
        starred_with_two: starred.iter().filter(|hit| hit.lambda == 2).count(),
        ranges: ranges.ranges.iter().map(|range| in_range(range, &hits)).collect(),
        values,
    })
}
