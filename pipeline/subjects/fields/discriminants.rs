//! The option `--disc`: a SET, which for class groups may go far past the size of a word.

use crate::base::sets::{self, Set};
use crate::base::within_limit;
use crate::library::Context;
use crate::subjects::common::Key;
use anyhow::{Result, ensure};
use cyclotab_stages::arith::parallel;
use cyclotab_stages::characters::CONDUCTOR_LIMIT;
use cyclotab_stages::fields::large_quadratic;
use cyclotab_stages::if_reached;
use rug::Integer;
use std::str::FromStr;

/// The most integers that the ranges of large discriminants may span; three in ten are fundamental.
const SPAN_LIMIT: u64 = 16_000_000;
/// The numbers of a range are tested this many at a time, so that the others take no memory.
const LISTING_RUN: usize = 1 << 16;

/// A number or a range.
#[derive(Clone, Debug)]
struct Item {
    low: Integer,
    high: Integer,
    is_single: bool,
}

#[derive(Clone, Debug)]
pub struct Discriminants {
    text: String,
    items: Vec<Item>,
}

/// A number of any size, with an optional offset: `-1e30-3`.
fn number(text: &str) -> Result<Integer> {
    let plain = text.trim().replace('−', "-").replace('_', "");
    let long =
        sets::formula(&plain).or_else(|| sets::big_number(&plain)).or_else(|| plain.parse().ok());
    match long.filter(|n| n.significant_bits() > 62) {
        Some(long) => Ok(long),
        None => Ok(sets::number(text)?.into()),
    }
}

impl FromStr for Discriminants {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let item = |part: &str| {
            let (low, high) = part.split_once("..").unwrap_or((part, part));
            let item =
                Item { low: number(low)?, high: number(high)?, is_single: !part.contains("..") };
            ensure!(
                item.low <= item.high,
                "the range {part} is empty; did you mean {}..{}?",
                item.high,
                item.low
            );
            Ok(item)
        };
        Ok(Self { text: text.into(), items: text.split(',').map(item).collect::<Result<_>>()? })
    }
}

/// The outcome of a test that factors a number. There is none if the number is past the limit, or if it is long
/// and the budget of one row is not enough.
fn factored<T>(
    d: &Integer,
    context: &Context,
    test: fn(&Integer) -> cyclotab_stages::Result<T>,
) -> Result<Option<T>> {
    if large_quadratic::short(d).is_some() {
        return Ok(Some(test(d)?));
    }
    Ok(if_reached(large_quadratic::check_size(d).and_then(|()| context.search(|| test(d))))?)
}

impl Discriminants {
    /// Whether some member is larger than a bound, in absolute value.
    pub fn passes(&self, bound: u64) -> bool {
        let is_past = |n: &Integer| n.clone().abs() > bound;
        self.items.iter().any(|item| is_past(&item.low) || is_past(&item.high))
    }

    /// Its positive part, or its negative one, unless that is empty.
    pub fn of_sign(&self, is_positive: bool) -> Option<Self> {
        let mut items = self.items.clone();
        for item in &mut items {
            if is_positive {
                item.low = item.low.clone().max(1.into());
            } else {
                item.high = item.high.clone().min((-1).into());
            }
        }
        items.retain(|item| item.low <= item.high);
        let written = |item: &Item| {
            if item.is_single {
                item.low.to_string()
            } else {
                format!("{}..{}", item.low, item.high)
            }
        };
        let text = items.iter().map(written).collect::<Vec<String>>().join(",");
        (!items.is_empty()).then_some(Self { text, items })
    }

    /// As an ordinary SET.
    pub fn set(&self) -> Result<Set> {
        within_limit!(
            !self.passes((1 << 62) - 1),
            "{} is past the limit for discriminants here; only class-group and hminus go so far",
            self.text
        );
        self.text.parse()
    }

    /// The fundamental discriminants: the negative ones and then the positive, each by increasing
    /// size.
    pub fn of_either_sign(&self, context: &Context) -> Result<Vec<Integer>> {
        if !self.passes(CONDUCTOR_LIMIT) {
            let set = self.set()?;
            let [negative, positive] = set.by_sign();
            let mut all: Vec<Integer> = Vec::new();
            if negative.is_some() || positive.is_none() {
                all.extend(
                    negative.unwrap_or(set).discriminants()?.iter().map(|d| Integer::from(d.get())),
                );
            }
            if let Some(positive) = positive {
                all.extend(positive.real_discriminants()?.into_iter().map(Integer::from));
            }
            return Ok(all);
        }
        let span: Integer = self.items.iter().map(|item| item.high.clone() - &item.low).sum();
        within_limit!(
            span <= SPAN_LIMIT,
            "{} spans {span} integers, past the limit {SPAN_LIMIT} for a list of discriminants",
            self.text
        );
        let mut all = Vec::new();
        for item in &self.items {
            let nearest = item.low.clone().max(item.high.clone().min(Integer::ZERO));
            large_quadratic::check_size(&nearest)?;
            if item.is_single {
                factored(&item.low, context, large_quadratic::check_discriminant)?;
                all.push(item.low.clone());
                continue;
            }
            // A number that may be fundamental, and is past the limit or the budget, gets an open row.
            let kept = |offset: usize| -> Result<Option<Integer>> {
                let d = Integer::from(&item.low + offset);
                let is_kept = large_quadratic::may_be_fundamental(&d)
                    && factored(&d, context, large_quadratic::is_fundamental)? != Some(false);
                Ok(is_kept.then_some(d))
            };
            let count = Integer::from(&item.high - &item.low).to_usize_wrapping() + 1;
            for start in (0..count).step_by(LISTING_RUN) {
                let length = LISTING_RUN.min(count - start);
                let run = parallel::try_indices(length, &|offset| kept(start + offset))?;
                all.extend(run.into_iter().flatten());
            }
        }
        ensure!(!all.is_empty(), "{} holds no fundamental discriminant", self.text);
        all.sort_by(|a, b| (*a > 0).cmp(&(*b > 0)).then(a.cmp_abs(b)));
        all.dedup();
        Ok(all)
    }
}

/// The keys of the open rows of some discriminants.
pub fn keys_of_discriminants(discriminants: &[i64]) -> Vec<Key> {
    discriminants.iter().map(|&d| vec![("discriminant", d.into())]).collect()
}

/// Why those rows are open.
pub fn past_size(limit: u64) -> String {
    format!("the discriminant is past the limit |D| ≤ {limit}")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn large_numbers_and_both_signs_are_listed_in_order() {
        let list = |text: &str| text.parse::<Discriminants>()?.of_either_sign(&Context::default());
        assert_eq!(list("-8..13").unwrap(), [-3, -4, -7, -8, 5, 8, 12, 13]);
        assert_eq!(list("-8..13,-25000003").unwrap(), [-3, -4, -7, -8, -25000003, 5, 8, 12, 13]);
        assert_eq!(list("1e30+57").unwrap(), [10i128.pow(30) + 57]);
        assert_eq!(list("-10^30-3..-1e30").unwrap(), [-10i128.pow(30) - 3]);
        for (bad, cause) in [("1e30", "square"), ("-1e30", "not fundamental"), ("1e80+1", "limit")]
        {
            assert!(list(bad).unwrap_err().to_string().contains(cause), "{bad}");
        }
    }
}
