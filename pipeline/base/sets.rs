//! SET arguments: comma-separated numbers and inclusive ranges, such as `5,11..19` or `3..1e7`.

use crate::base::within_limit;
use anyhow::{Context, Result, anyhow, bail, ensure};
use cyclotab_stages::arith::{FundamentalDiscriminant, Prime, primes};
use cyclotab_stages::census;
use cyclotab_stages::characters::CONDUCTOR_LIMIT;
use cyclotab_stages::fields::{large_quadratic, real_quadratic};
use std::{fmt, ops::Range, str::FromStr};

/// The most integers that a set of primes may span when each prime is listed.
const SPAN_LIMIT: u64 = 200_000_000;

/// The most integers that a set may have past a limit, where each member only gets an open row.
const OVERHANG_LIMIT: u64 = 1_000_000;

/// A number or a range. A range keeps its valid members; a single number must be valid.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Item {
    low: i64,
    high: i64,
    single: bool,
}

/// A parsed SET.
#[derive(Clone, Debug)]
pub struct Set {
    text: String,
    items: Vec<Item>,
}

/// A term such as `1_000`, `1e7`, `1.5e9` or `2^40`.
fn term(text: &str) -> Option<i64> {
    let digits = |text: &str| {
        text.replace('_', "")
            .parse::<i64>()
            .ok()
            .filter(|_| text.starts_with(|c: char| c.is_ascii_digit()))
    };
    match (text.split_once(['e', 'E']), text.split_once('^')) {
        (Some((mantissa, exponent)), _) => {
            let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
            digits(whole)?;
            let fraction = fraction.replace('_', "");
            let zeros = u32::try_from(digits(exponent)?)
                .ok()?
                .checked_sub(fraction.len().try_into().ok()?)?;
            digits(&format!("{whole}{fraction}"))?.checked_mul(10i64.checked_pow(zeros)?)
        }
        (_, Some((base, exponent))) => {
            digits(base)?.checked_pow(digits(exponent)?.try_into().ok()?)
        }
        _ => digits(text),
    }
}

/// A number with a product or a power in it. Without one, `3-7` is more likely a mistaken range.
pub fn formula(text: &str) -> Option<rug::Integer> {
    let has_product =
        text.contains(['*', '·', '×', '^', 'e', '(', '\\']) || !text.replace('−', "").is_ascii();
    has_product.then(|| cyclotab_stages::fields::naming::integer(text).ok()).flatten()
}

/// A signed term, with an optional offset, or a formula: `-23`, `1e7`, `2^40+1000`, `8*53^2`.
pub fn number(text: &str) -> Result<i64> {
    let plain = text.trim().replace('−', "-");
    let (sign, rest) = plain.strip_prefix('-').map_or((1, &plain[..]), |rest| (-1, rest));
    let value = match rest.find(['+', '-']).filter(|&at| rest[..at].contains(['^', 'e', 'E'])) {
        Some(at) => term(&rest[..at])
            .zip(term(&rest[at + 1..]))
            .and_then(|(a, b)| (sign * a).checked_add(if &rest[at..=at] == "+" { b } else { -b })),
        None => term(rest).map(|a| sign * a),
    };
    value.or_else(|| formula(text)?.to_i64()).filter(|v| v.unsigned_abs() < 1 << 62).ok_or_else(|| {
        anyhow!("{text:?} is not a whole number below 2^62; write numbers like 13, 1e7 or 8*53^2, and ranges like 3..100")
    })
}

/// The same at any size up to a million digits.
pub fn big_number(text: &str) -> Option<rug::Integer> {
    use rug::{Integer, ops::Pow};
    let power = |base: &str, exponent: &str| {
        let base = number(base).ok()?;
        let exponent = exponent.parse::<u32>().ok()?;
        (exponent <= 50_000).then(|| Integer::from(base.abs()).pow(exponent) * base.signum())
    };
    match (number(text), text.split_once(['e', 'E']), text.split_once('^')) {
        (Ok(small), ..) => Some(small.into()),
        (_, Some((mantissa, exponent)), _) => {
            let places = mantissa.split_once('.').map_or(0, |(_, digits)| digits.len());
            let zeros = exponent.parse::<usize>().ok()?.checked_sub(places)?;
            Some(power("10", &zeros.to_string())? * number(&format!("{mantissa}e{places}")).ok()?)
        }
        (.., Some((base, exponent))) => power(base, exponent),
        _ => None,
    }
}

/// A number that is not negative, for options that take a bound.
pub fn bound(text: &str) -> Result<u64> {
    u64::try_from(number(text)?).with_context(|| format!("{text} is negative"))
}

impl FromStr for Set {
    type Err = anyhow::Error;

    fn from_str(text: &str) -> Result<Self> {
        let item = |part: &str| {
            let (low, high) = part.split_once("..").unwrap_or((part, part));
            let item =
                Item { low: number(low)?, high: number(high)?, single: !part.contains("..") };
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

impl fmt::Display for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

impl Set {
    /// The numbers that were given on their own.
    pub fn singles(&self) -> impl Iterator<Item = i64> {
        self.items.iter().filter(|item| item.single).map(|item| item.low)
    }

    pub fn contains(&self, n: u64) -> bool {
        self.items.iter().any(|item| (item.low..=item.high).contains(&(n as i64)))
    }

    /// Its members whose size is within a limit, and then the valid ones past it, by increasing size.
    ///
    /// The set is left whole, for the caller to refuse, if no valid member is within the limit or too
    /// much lies past it.
    pub fn split_at_size(&self, limit: u64, is_valid: impl Fn(i64) -> bool) -> (Self, Vec<i64>) {
        let mut past = Vec::new();
        let mut overhang = 0;
        for sign in [1, -1] {
            for window in self.windows(sign, limit + 1) {
                overhang += window.end - window.start;
                if overhang > OVERHANG_LIMIT {
                    return (self.clone(), Vec::new());
                }
                past.extend(window.map(|size| sign * size as i64).filter(|&n| is_valid(n)));
            }
        }
        let limit = limit as i64;
        let clipped =
            |item: &Item| Item { low: item.low.max(-limit), high: item.high.min(limit), ..*item };
        let items: Vec<Item> =
            self.items.iter().map(clipped).filter(|item| item.low <= item.high).collect();
        let has_member = || items.iter().any(|item| (item.low..=item.high).any(&is_valid));
        if overhang == 0 || !self.singles().all(&is_valid) || !has_member() {
            return (self.clone(), Vec::new());
        }
        (Self { text: self.text.clone(), items }, past)
    }

    /// The same for a set of negative fundamental discriminants.
    pub fn split_discriminants(&self, limit: u64) -> (Self, Vec<i64>) {
        self.split_at_size(limit, |d| {
            d < 0 && large_quadratic::is_fundamental(&d.into()) == Ok(true)
        })
    }

    /// The same for a set of primes.
    pub fn split_primes(&self, limit: u64) -> (Self, Vec<i64>) {
        self.split_at_size(limit, |p| p > 0 && primes::is_prime(p as u64))
    }

    /// All its members, increasing.
    pub fn integers(&self) -> Result<Vec<i64>> {
        let span: i128 =
            self.items.iter().map(|item| i128::from(item.high) - i128::from(item.low) + 1).sum();
        within_limit!(
            span <= i128::from(CONDUCTOR_LIMIT),
            "{self} spans {span} integers, past the limit {CONDUCTOR_LIMIT}"
        );
        let mut all: Vec<i64> = self.items.iter().flat_map(|item| item.low..=item.high).collect();
        all.sort_unstable();
        all.dedup();
        Ok(all)
    }

    /// The largest member.
    pub fn largest(&self) -> i64 {
        self.items.iter().map(|item| item.high).max().unwrap_or(0)
    }

    /// The members times `sign` that are at least `least`, as disjoint increasing windows.
    fn windows(&self, sign: i64, least: u64) -> Vec<Range<u64>> {
        let ends = self
            .items
            .iter()
            .map(|item| if sign > 0 { (item.low, item.high) } else { (-item.high, -item.low) });
        let mut ends: Vec<(u64, u64)> = ends
            .map(|(low, high)| ((low.max(0) as u64).max(least), (high + 1).max(0) as u64))
            .collect();
        ends.sort_unstable();
        let mut windows: Vec<Range<u64>> = Vec::new();
        for (start, end) in ends.into_iter().filter(|(start, end)| start < end) {
            match windows.last_mut() {
                Some(last) if start <= last.end => last.end = last.end.max(end),
                _ => windows.push(start..end),
            }
        }
        windows
    }

    /// Windows that hold exactly the primes of the set from `least` on, none of which may pass
    /// `limit`.
    pub fn prime_windows(&self, least: u64, limit: u64) -> Result<Vec<Range<u64>>> {
        for n in self.singles() {
            Prime::new(
                u64::try_from(n).map_err(|_| anyhow!("{n} is negative, so it is not prime"))?,
            )?;
        }
        within_limit!(
            self.largest() <= limit as i64,
            "{} is past the limit {limit} for primes here",
            self.largest()
        );
        let windows = self.windows(1, least);
        let kind = if least > 2 { format!("prime from {least} on") } else { "prime".into() };
        ensure!(windows.iter().cloned().flatten().any(primes::is_prime), "{self} holds no {kind}");
        Ok(windows)
    }

    /// The primes of the set from `least` on. The last may pass the limit, and are then refused one by one.
    pub fn primes(&self, least: u64, limit: u64) -> Result<Vec<Prime>> {
        let (within, past) = self.split_primes(limit);
        let windows = within.prime_windows(least, limit)?;
        let span: u64 = windows.iter().map(|window| window.end - window.start).sum();
        within_limit!(
            span <= SPAN_LIMIT,
            "{self} spans {span} integers, past the limit {SPAN_LIMIT} for a list of primes"
        );
        let past = past.into_iter().flat_map(|p| Prime::new(p as u64));
        Ok(windows.into_iter().flat_map(primes::primes_in).chain(past).collect())
    }

    /// The fundamental discriminants of the set, by increasing size.
    pub fn discriminants(&self) -> Result<Vec<FundamentalDiscriminant>> {
        self.singles().try_for_each(|d| FundamentalDiscriminant::new(d).map(drop))?;
        let windows = self.windows(-1, 3);
        let limit = FundamentalDiscriminant::LIMIT;
        let last = windows.last().map_or(0, |last| last.end - 1);
        within_limit!(last <= limit, "discriminant -{last} is past the limit |D| ≤ {limit}");
        let all: Vec<_> =
            windows.into_iter().flat_map(FundamentalDiscriminant::with_sizes).collect();
        ensure!(
            !all.is_empty(),
            "{self} holds no fundamental discriminant; they are negative, as in -999..-3"
        );
        Ok(all)
    }

    /// Whether some member is below the discriminants that every method takes.
    pub fn has_large_discriminant(&self) -> bool {
        self.items.iter().any(|item| item.low < -(FundamentalDiscriminant::LIMIT as i64))
    }

    /// Windows of the sizes |D| in the set, which may be large, and about how many fields they
    /// hold.
    pub fn size_windows(&self) -> Result<(Vec<Range<u64>>, usize)> {
        self.singles().try_for_each(census::check_discriminant)?;
        let windows = self.windows(-1, 3);
        let last = windows.last().map_or(0, |last| last.end - 1);
        within_limit!(
            last <= census::SIZE_LIMIT,
            "discriminant -{last} is past the limit |D| ≤ 10^13"
        );
        let has_field = |window: &Range<u64>| {
            window.end - window.start > 1000 || !census::sizes_in(window.clone()).is_empty()
        };
        ensure!(
            windows.iter().any(has_field),
            "{self} holds no fundamental discriminant; they are negative, as in -999..-3"
        );
        let span: u64 = windows.iter().map(|window| window.end - window.start).sum();
        Ok((windows, (span as f64 * 0.304).ceil() as usize))
    }

    /// The discriminants of real quadratic fields in the set, increasing.
    pub fn real_discriminants(&self) -> Result<Vec<u64>> {
        self.singles().try_for_each(real_quadratic::check_discriminant)?;
        let is_valid = |d: i64| d > 0 && real_quadratic::is_discriminant(d as u64);
        let (within, past) = self.split_at_size(CONDUCTOR_LIMIT, is_valid);
        within_limit!(
            within.largest() <= CONDUCTOR_LIMIT as i64,
            "discriminant {} is past the limit {CONDUCTOR_LIMIT}",
            within.largest()
        );
        let mut all: Vec<u64> =
            within.windows(1, 5).into_iter().flatten().filter(|&d| is_valid(d as i64)).collect();
        all.extend(past.into_iter().map(i64::unsigned_abs));
        ensure!(
            !all.is_empty(),
            "{self} holds no discriminant of a real quadratic field; they are positive, as in \
             5..999"
        );
        Ok(all)
    }

    /// Some of its numbers and ranges, if there are any.
    fn part(&self, keeps: fn(&Item) -> bool) -> Option<Self> {
        let items: Vec<Item> = self.items.iter().copied().filter(keeps).collect();
        (!items.is_empty()).then(|| Self { text: self.text.clone(), items })
    }

    pub fn only_singles(&self) -> Option<Self> {
        self.part(|item| item.single)
    }

    pub fn only_ranges(&self) -> Option<Self> {
        self.part(|item| !item.single)
    }

    /// Its negative and its positive part, each if it can hold a discriminant.
    pub fn by_sign(&self) -> [Option<Self>; 2] {
        [
            self.part(|item| item.low <= if item.single { 0 } else { -3 }),
            self.part(|item| item.high >= if item.single { 1 } else { 5 }),
        ]
    }

    /// The members from 3 on. The last may pass the limit, and are then refused one by one.
    pub fn conductors(&self, limit: u64) -> Result<Vec<u64>> {
        if let Some(n) = self.singles().find(|&n| n < 3) {
            bail!("{n} is no conductor; the least is 3");
        }
        let largest = self.split_at_size(limit, |n| n >= 3).0.largest();
        within_limit!(largest <= limit as i64, "conductor {largest} is past the limit {limit}");
        let windows = self.windows(1, 3);
        let span: u64 = windows.iter().map(|window| window.end - window.start).sum();
        let most = CONDUCTOR_LIMIT + OVERHANG_LIMIT;
        within_limit!(
            span <= most,
            "{self} spans {span} integers, past the limit {most} for a list of conductors"
        );
        let all: Vec<u64> = windows.into_iter().flatten().collect();
        ensure!(!all.is_empty(), "{self} holds no conductor; the least is 3");
        Ok(all)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers() {
        for (text, value) in [
            ("1e7", 10_000_000),
            ("2^40+5", (1 << 40) + 5),
            ("−23", -23),
            ("1_000", 1000),
            ("-1e3+1", -999),
            ("1.05e3", 1050),
        ] {
            assert_eq!(number(text).unwrap(), value);
        }
        for bad in [
            "", "-", "1e30", "2^63", "1.5", "3-7", "1e-3", "--3", "+3", "e", "3...5", "3...5e1",
            "1.25e1", "1.2.3e5",
        ] {
            assert!(bad.parse::<Set>().is_err(), "{bad}");
        }
    }

    #[test]
    fn random_sets_hold_exactly_their_valid_members() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let ranges: Vec<(i64, i64)> =
                (0..3).map(|_| random.i64(-120..120)).map(|a| (a, a + a.rem_euclid(37))).collect();
            let set: Set = ranges
                .iter()
                .map(|(a, b)| format!("{a}..{b}"))
                .collect::<Vec<_>>()
                .join(", ")
                .parse()
                .unwrap();
            let inside = |n: &i64| ranges.iter().any(|(a, b)| (a..=b).contains(&n));
            let primes = (0..200).filter(inside).filter_map(|n| Prime::new(n as u64).ok());
            assert_eq!(set.primes(2, 1000).unwrap_or_default(), primes.collect::<Vec<_>>());
            let discriminants =
                (-200..0).rev().filter(inside).filter_map(|n| FundamentalDiscriminant::new(n).ok());
            assert_eq!(set.discriminants().unwrap_or_default(), discriminants.collect::<Vec<_>>());
        }
    }

    #[test]
    fn a_set_is_split_at_a_limit_only_if_something_lies_within() {
        let split = |text: &str| {
            let (within, past) = text.parse::<Set>().unwrap().split_primes(20);
            (within.largest(), past)
        };
        assert_eq!(split("3,17..30,101"), (20, vec![23, 29, 101]));
        assert_eq!(split("20..30"), (30, vec![]));
        assert_eq!(split("3,25"), (25, vec![]));
        assert_eq!(split("3..1e9"), (1_000_000_000, vec![]));
    }

    #[test]
    fn random_text_is_refused_or_read_but_never_panics() {
        let mut random = fastrand::Rng::with_seed(2);
        let alphabet = "0123999..,-−+e^_ é".chars().collect::<Vec<_>>();
        for _ in 0..20_000 {
            let text: String =
                (0..random.usize(..9)).map(|_| alphabet[random.usize(..alphabet.len())]).collect();
            if let Ok(primes) = text.parse::<Set>().and_then(|set| set.primes(2, 10_000)) {
                assert!(primes.is_sorted() && !primes.is_empty(), "{text}");
            }
            if let Ok(character) = text.parse::<cyclotab_stages::characters::PrimitiveCharacter>() {
                assert_eq!(character.to_string().parse(), Ok(character));
            }
        }
    }
}
