//! The option `--disc`: a SET, which for class groups may go far past the size of a word.

use crate::base::sets::{self, Set};
use crate::base::within_limit;
use crate::subjects::common::Key;
use anyhow::{Result, ensure};
use cyclotab_stages::arith::parallel;
use cyclotab_stages::characters::CONDUCTOR_LIMIT;
use cyclotab_stages::fields::large_quadratic;
use rug::Integer;
use std::str::FromStr;

/// The most integers that the ranges of large discriminants may span; three in ten are fundamental.
const SPAN_LIMIT: u64 = 16_000_000;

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
            "{} is past the limit for discriminants here; only class-group goes so far",
            self.text
        );
        self.text.parse()
    }

    /// The fundamental discriminants: the negative ones and then the positive, each by increasing
    /// size.
    pub fn of_either_sign(&self) -> Result<Vec<i128>> {
        if !self.passes(CONDUCTOR_LIMIT) {
            let set = self.set()?;
            let [negative, positive] = set.by_sign();
            let mut all: Vec<i128> = Vec::new();
            if negative.is_some() || positive.is_none() {
                all.extend(
                    negative.unwrap_or(set).discriminants()?.iter().map(|d| i128::from(d.get())),
                );
            }
            if let Some(positive) = positive {
                all.extend(positive.real_discriminants()?.into_iter().map(i128::from));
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
            if item.is_single {
                all.push(large_quadratic::check_discriminant(&item.low)?);
                continue;
            }
            let nearest = item.low.clone().max(item.high.clone().min(Integer::ZERO));
            large_quadratic::within_limit(&nearest)?;
            let low = item.low.to_i128_wrapping();
            let high = item.high.to_i128_wrapping();
            // Past the limit, a number that may be fundamental gets an open row.
            let test = |offset: usize| match low + offset as i128 {
                d if d.unsigned_abs() > large_quadratic::LIMIT => {
                    Ok(d.rem_euclid(4) == 1 || matches!(d.rem_euclid(16), 8 | 12))
                }
                d => large_quadratic::is_fundamental(d),
            };
            let are_fundamental = parallel::try_indices((high - low + 1) as usize, &test)?;
            for (d, is_fundamental) in (low..=high).zip(are_fundamental) {
                if is_fundamental {
                    all.push(d);
                }
            }
        }
        ensure!(!all.is_empty(), "{} holds no fundamental discriminant", self.text);
        all.sort_by_key(|&d| (d > 0, d.abs()));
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
        let list = |text: &str| text.parse::<Discriminants>()?.of_either_sign();
        assert_eq!(list("-8..13").unwrap(), [-3, -4, -7, -8, 5, 8, 12, 13]);
        assert_eq!(list("-8..13,-25000003").unwrap(), [-3, -4, -7, -8, -25000003, 5, 8, 12, 13]);
        assert_eq!(list("1e30+57").unwrap(), [10i128.pow(30) + 57]);
        assert_eq!(list("-10^30-3..-1e30").unwrap(), [-10i128.pow(30) - 3]);
        for (bad, cause) in [("1e30", "square"), ("-1e30", "not fundamental"), ("1e40+1", "limit")]
        {
            assert!(list(bad).unwrap_err().to_string().contains(cause), "{bad}");
        }
    }
}
