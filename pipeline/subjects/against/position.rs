//! Keys that count the members of a sequence.

use super::options::Sequence;
use super::quadratic::Style;
use crate::library::irregular_indices;
use cyclotab_stages::arith::parallel;
use cyclotab_stages::arith::primes::{is_squarefree, primes_in};
use cyclotab_stages::{Error, Result};
use rug::Integer;
use std::sync::OnceLock;

/// The last position that is looked up.
const LIMIT: usize = 1_000_000;
/// The same among the irregular primes, which must each be tested. It takes a minute to list them all.
const IRREGULAR_LIMIT: usize = 10_200;
/// The number of integers whose irregular primes are found together.
const IRREGULAR_WINDOW: u64 = 500;

/// The members of a sequence that a table needs. They are listed when the first is looked up, so that
/// merely trying a layout of the file costs nothing.
pub(super) struct Members {
    pub sequence: Sequence,
    count: usize,
    is_real: bool,
    listed: OnceLock<Result<Vec<i64>>>,
}

impl Members {
    pub fn new(
        sequence: Sequence,
        positions: impl Iterator<Item = Integer>,
        is_real: bool,
    ) -> Self {
        let natural = positions.filter_map(|position| position.to_usize());
        Self {
            sequence,
            count: natural.filter(|&position| position <= sequence.limit()).max().unwrap_or(0),
            is_real,
            listed: OnceLock::new(),
        }
    }

    /// Lists the members. It uses all threads, so it must be called before they look any up.
    pub fn prepare(&self) {
        self.listed.get_or_init(|| self.sequence.members(self.count, self.is_real));
    }

    /// The member at a position, counted from 1.
    pub fn at(&self, position: &Integer) -> Result<Integer> {
        self.prepare();
        let listed = self.listed.get().expect("it is prepared").as_ref().map_err(Error::clone)?;
        let member = position.to_usize().and_then(|place| listed.get(place.checked_sub(1)?));
        member.map(|&member| member.into()).ok_or_else(|| {
            let limit = self.sequence.limit();
            Error::Limit(format!("the position {position} is outside 1..{limit}"))
        })
    }
}

fn irregular_primes(count: usize) -> Result<Vec<i64>> {
    let mut found = Vec::new();
    let mut start = 5;
    while found.len() < count {
        let primes = primes_in(start..start + IRREGULAR_WINDOW);
        for (p, indices) in
            primes.iter().zip(parallel::try_map(&primes, |&p| irregular_indices(p))?)
        {
            if !indices.is_empty() {
                found.push(p.get() as i64);
            }
        }
        start += IRREGULAR_WINDOW;
    }
    found.truncate(count);
    Ok(found)
}

impl Sequence {
    fn limit(self) -> usize {
        if self == Self::IrregularPrimes { IRREGULAR_LIMIT } else { LIMIT }
    }

    /// Its first members. They are positive.
    fn members(self, count: usize, is_real: bool) -> Result<Vec<i64>> {
        let primes = |first: u64| {
            primes_in(first..16 * count as u64 + 16).into_iter().map(|p| p.get() as i64)
        };
        let style =
            if is_real { Style::DISCRIMINANT.real() } else { Style::DISCRIMINANT.imaginary() };
        Ok(match self {
            Self::Primes => primes(2).take(count).collect(),
            Self::OddPrimes => primes(3).take(count).collect(),
            Self::IrregularPrimes => irregular_primes(count)?,
            Self::Squarefree => (1..).filter(|&n| is_squarefree(n as u64)).take(count).collect(),
            Self::Discriminants => {
                (1..).filter(|&n: &i64| style.name(&n.into()).is_ok()).take(count).collect()
            }
        })
    }

    pub(super) fn style(self) -> Style {
        if self == Self::Discriminants { Style::DISCRIMINANT } else { Style::RADICAND }
    }

    pub(super) fn member(self) -> &'static str {
        match self {
            Self::Primes => "prime",
            Self::OddPrimes => "odd prime",
            Self::IrregularPrimes => "irregular prime",
            Self::Squarefree => "squarefree number",
            Self::Discriminants => "fundamental discriminant",
        }
    }
}

/// Whether the numbers count up from 0, 1 or 2, as positions do.
pub(super) fn is_count(numbers: &[Integer]) -> bool {
    numbers.len() >= 2
        && (0..=2).contains(&numbers[0])
        && numbers.windows(2).all(|pair| pair[1] == pair[0].clone() + 1)
}
