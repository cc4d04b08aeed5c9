//! h and λ of very many imaginary quadratic fields, or of very large ones, at the primes up to 13.
//!
//! λ follows from a few values of the complex L-function (`differences`), which are coefficients of
//! Cohen's series (`cohen`). A long range takes them from products of power series (`series`), for
//! as long as that is cheaper than treating the fields that are left one by one (`single`).

mod cohen;
mod differences;
mod series;
mod single;
#[cfg(test)]
mod tests;

use crate::arith::factor::values::Siever;
use crate::arith::parallel;
use crate::arith::primes::{factorize, p_part, primes_in};
use crate::arith::{FundamentalDiscriminant, Modulus, Prime, Residues};
use crate::class_numbers::counting;
use crate::lambda::quadratic::lambda_two_of_size;
use crate::{Result, require};
use differences::{Difference, precision, weight};

pub use counting::class_numbers;
use series::Series;
use single::Evaluator;
use std::ops::Range;
use std::sync::OnceLock;

/// The largest |D|.
pub const SIZE_LIMIT: u64 = 10_000_000_000_000;
/// The largest prime.
pub const PRIME_LIMIT: u64 = 13;
/// The most terms of a power series.
pub const SERIES_LIMIT: u64 = 1 << 26;
/// Below this, the p-adic L-function is as quick, and knows the exceptions.
const SMALL: u64 = 100;
/// Measured, for a product of series.
const NANOSECONDS_A_TERM: f64 = 30.0;
/// The work for the generators, and then for each weight, in products of the whole length.
const PRODUCTS_TO_START: f64 = 3.0;
const PRODUCTS_A_WEIGHT: f64 = 1.5;
/// About the share of the open fields that one more weight settles; it is 2/3 at p = 3.
const SHARE_SPARED: f64 = 0.7;
/// The series are taken for weights below this; the few fields that are left go one by one.
const WEIGHT_END: u32 = 28;
/// Far above any λ in range. A larger one is refused.
const LAMBDA_END: usize = 40;
/// A range below this takes seconds, so it is not cut for early results.
const SMALL_RANGE: u64 = 2_000_000;
/// The approximate number of terms in one part of single fields, which takes a few seconds.
const STEPS_A_PART: u64 = 30_000_000;

/// Refuses a number that is no discriminant of an imaginary quadratic field within the limit.
pub fn check_discriminant(d: i64) -> Result<()> {
    let size = d.unsigned_abs();
    if size <= FundamentalDiscriminant::LIMIT {
        return FundamentalDiscriminant::new(d).map(drop);
    }
    require!(size <= SIZE_LIMIT, Limit, "discriminant {d} is past the limit |D| ≤ 10^13");
    let core: u64 = factorize(size).iter().filter(|(_, e)| e % 2 == 1).map(|(q, _)| q).product();
    let meant = if core % 4 == 3 { core } else { 4 * core };
    require!(
        d < 0 && meant == size,
        Invalid,
        "discriminant {d} is not negative and fundamental: Q(√−{size}) has discriminant −{meant}"
    );
    Ok(())
}

/// The sizes |D| of the fundamental discriminants in a window.
pub fn sizes_in(window: Range<u64>) -> Vec<u64> {
    let mut has_square = vec![false; window.end.saturating_sub(window.start) as usize];
    for square in primes_in(3..window.end.isqrt() + 1).iter().map(|q| q.get().pow(2)) {
        let first = window.start.next_multiple_of(square) - window.start;
        has_square
            .iter_mut()
            .skip(first as usize)
            .step_by(square as usize)
            .for_each(|flag| *flag = true);
    }
    window
        .zip(has_square)
        .filter(|&(size, has_square)| !has_square && (size % 4 == 3 || matches!(size % 16, 4 | 8)))
        .map(|(size, _)| size)
        .collect()
}

/// 1, 0 or −1 as p splits, ramifies or is inert.
pub fn splitting(size: u64, p: u64) -> i32 {
    match (size % p, p) {
        (0, _) => 0,
        (_, 2) => {
            if size % 8 == 7 {
                1
            } else {
                -1
            }
        }
        (residue, _) => {
            if (1..p).any(|x| (x * x + residue).is_multiple_of(p)) {
                1
            } else {
                -1
            }
        }
    }
}

/// The second number of the Conrey label of the field's character.
pub fn conrey_index(size: u64) -> u64 {
    let even = p_part(size, 2);
    let odd = size / p_part(size, 2);
    let at_two = if even == 8 && odd % 4 == 3 { 5 } else { 3 };
    (1..=even).map(|k| k * odd - 1).find(|index| index % even == at_two % even).unwrap_or(size - 1)
}

/// A field whose λ is not known yet, with its values so far.
struct Open {
    index: usize,
    values: Vec<u64>,
}

/// The nanoseconds for the values of one field up to a weight.
fn cost_of_single(size: u64, k: u32) -> f64 {
    (size as f64).sqrt() * (25.0 + 12.0 * f64::from(k) + f64::from(k * k) / 5.0)
}

/// The nanoseconds for one product of series.
fn cost_of_product(size: u64) -> f64 {
    2.0 * size as f64 * NANOSECONDS_A_TERM
}

/// Finds λ for most fields of a long range, and returns those that are left.
fn by_series(p: u64, sizes: &[u64], mut open: Vec<Open>, lambdas: &mut [u64]) -> Result<Vec<Open>> {
    let last = sizes[sizes.len() - 1];
    let mut series = None::<Series>;
    let mut known = u32::MAX;
    for j in 1.. {
        let k = weight(p, j);
        let products = PRODUCTS_A_WEIGHT + if series.is_none() { PRODUCTS_TO_START } else { 0.0 };
        // A further weight spares the work on all but one in p of the open fields.
        let is_cheaper = products * cost_of_product(last)
            < SHARE_SPARED * open.len() as f64 * cost_of_single(last, k + p as u32);
        let Some(difference) =
            Difference::new(p, j).filter(|_| is_cheaper && last < SERIES_LIMIT && k < WEIGHT_END)
        else {
            break;
        };
        let found = series
            .get_or_insert_with(|| Series::new(p, last as usize + 1))
            .values(k, open.iter().map(|field| sizes[field.index]))?;
        known = known.min(found.precision);
        if known < precision(p, j) {
            break;
        }
        for (field, value) in open.iter_mut().zip(found.values) {
            field.values.push(value.into());
        }
        open.retain(|field| {
            lambdas[field.index] = j as u64;
            !difference.is_unit(splitting(sizes[field.index], p), &field.values)
        });
    }
    Ok(open)
}

/// The values up to some last j, and their differences.
struct Stage {
    evaluator: Evaluator,
    differences: Vec<Difference>,
}

/// The work that single fields share.
struct Stages {
    p: u64,
    siever: Siever,
    stages: Vec<OnceLock<Result<Stage>>>,
}

impl Stages {
    fn stage(&self, last: usize) -> Result<&Stage> {
        let past = || {
            crate::Error::Limit(format!(
                "λ is at least {last} at p = {}, which is past the limit for so large a field",
                self.p
            ))
        };
        let prepare = || {
            let differences = (0..=last)
                .map(|j| Difference::new(self.p, j))
                .collect::<Option<Vec<Difference>>>()
                .ok_or_else(past)?;
            let weights = (1..=last).map(|j| weight(self.p, j));
            Ok(Stage {
                evaluator: Evaluator::new(self.p, precision(self.p, last), weights)?,
                differences,
            })
        };
        self.stages
            .get(last)
            .ok_or_else(past)?
            .get_or_init(|| crate::budget::free(prepare))
            .as_ref()
            .map_err(Clone::clone)
    }

    /// λ, which is at least `least`.
    fn lambda(&self, size: u64, h: u64, least: usize) -> Result<u64> {
        let factored = self.siever.factor(size, -1, size.isqrt() as usize + 1);
        let splitting = splitting(size, self.p);
        let mut next = least;
        loop {
            // At p = 3 the next value is cheap, and often needed.
            let last = next + usize::from(self.p == 3);
            let Stage { evaluator, differences } = self.stage(last)?;
            let values = [vec![h], evaluator.values(size, &factored)?].concat();
            if let Some(lambda) = (0..=last).find(|&j| differences[j].is_unit(splitting, &values)) {
                require!(
                    lambda >= least,
                    Check,
                    "two methods disagree on λ of discriminant -{size}"
                );
                return Ok(lambda as u64);
            }
            next = last + 1;
        }
    }
}

/// λ at a prime up to 13 for some fields, given their increasing sizes and their class numbers.
pub fn lambdas(sizes: &[u64], class_numbers: &[u64], p: Prime) -> Result<Vec<u64>> {
    let prime = p;
    let p = p.get();
    require!(
        p <= PRIME_LIMIT,
        Limit,
        "p = {p} is past the limit {PRIME_LIMIT} of the method for large or many fields"
    );
    if p == 2 || sizes.is_empty() {
        return Ok(parallel::map(sizes, |&size| lambda_two_of_size(size)));
    }
    let classical = |size: u64| {
        crate::lambda::quadratic::lambda(FundamentalDiscriminant::new(-(size as i64))?, prime)
    };
    let mut lambdas = vec![0; sizes.len()];
    let mut open = Vec::new();
    let ring = Modulus::new(p);
    for (index, (&size, &h)) in sizes.iter().zip(class_numbers).enumerate() {
        if size < SMALL {
            lambdas[index] = classical(size)?;
        } else if ring.reduce(h) == ring.zero() || splitting(size, p) == 1 {
            open.push(Open { index, values: vec![h] });
        }
    }
    let open = by_series(p, sizes, open, &mut lambdas)?;
    let siever = Siever::new(sizes[sizes.len() - 1], open.len());
    let stages = Stages { p, siever, stages: (0..LAMBDA_END).map(|_| OnceLock::new()).collect() };
    let one =
        |field: &Open| match stages.lambda(sizes[field.index], field.values[0], field.values.len())
        {
            Err(crate::Error::Limit(_)) if sizes[field.index] <= FundamentalDiscriminant::LIMIT => {
                classical(sizes[field.index])
            }
            found => found,
        };
    let found: Vec<u64> = parallel::try_map(&open, one)?;
    for (field, lambda) in open.iter().zip(found) {
        lambdas[field.index] = lambda;
    }
    Ok(lambdas)
}

/// About the seconds for h and λ of all fields in a window.
pub fn cost(window: &Range<u64>, p: u64) -> f64 {
    let one_by_one =
        0.3 * (window.end - window.start) as f64 * cost_of_single(window.end, weight(p, 2).min(9));
    1e-9 * if window.end < SERIES_LIMIT {
        one_by_one.min(30.0 * cost_of_product(window.end))
    } else {
        one_by_one
    }
}

/// Cuts a window into parts that give results early, at little cost.
pub fn parts(window: Range<u64>) -> Vec<Range<u64>> {
    let mut parts = Vec::new();
    let mut end = window.end;
    while end > window.start {
        let is_long = end <= SERIES_LIMIT && end - window.start > end / 50;
        let start = match (is_long, end) {
            (true, ..SMALL_RANGE) => 0,
            (true, _) => end / 10,
            (false, _) => end.saturating_sub((STEPS_A_PART / end.isqrt()).max(100)),
        };
        parts.push(start.max(window.start)..end);
        end = start;
    }
    parts.reverse();
    parts
}
