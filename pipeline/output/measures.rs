//! The numbers of a group that can stand for a column in `--where`, `--sort`, `--count-by` and `--columns`.

use anyhow::{Result, ensure};
use cyclotab_stages::arith::{groups::invariant_factors, primes::is_prime};
use rug::Integer;

/// The column of a measure that names none.
const USUAL_COLUMN: &str = "structure";

#[derive(Clone, Copy, Debug, PartialEq)]
enum Number {
    Order,
    Exponent,
    /// The least number of generators.
    Rank,
    RankAt(u64),
}

/// A name such as `exponent`, `3-rank` or `order(minus)`.
#[derive(Clone, Debug, PartialEq)]
pub struct Measure {
    pub name: String,
    /// The column that holds the group.
    pub column: String,
    number: Number,
}

impl Measure {
    pub fn parse(name: &str) -> Option<Self> {
        let (word, column) = match name.strip_suffix(')') {
            Some(call) => call.split_once('(')?,
            None => (name, USUAL_COLUMN),
        };
        let number = match word {
            "order" => Number::Order,
            "exponent" => Number::Exponent,
            "rank" => Number::Rank,
            _ => Number::RankAt(word.strip_suffix("-rank")?.parse().ok().filter(|&p| is_prime(p))?),
        };
        Some(Self { name: name.into(), column: column.into(), number })
    }

    pub fn is_rank(&self) -> bool {
        matches!(self.number, Number::Rank | Number::RankAt(_))
    }

    /// Its value on the product of the cyclic groups whose orders are written between spaces.
    pub fn of(&self, text: &str) -> Result<Integer> {
        let mut orders = Vec::new();
        for word in text.split_whitespace() {
            let order = word.parse::<Integer>().unwrap_or_default();
            ensure!(order > 0, "the column {} holds {text:?}, which is no group", self.column);
            orders.push(order);
        }
        let factors = invariant_factors(orders);
        Ok(match self.number {
            Number::Order => factors.iter().product(),
            Number::Exponent => factors.first().cloned().unwrap_or(1.into()),
            Number::Rank => factors.len().into(),
            Number::RankAt(p) => {
                factors.iter().filter(|order| order.is_divisible(&p.into())).count().into()
            }
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_measures_of_a_group_and_of_the_trivial_one() {
        let of = |name: &str, text: &str| Measure::parse(name).unwrap().of(text).unwrap();
        let names = ["order(plus)", "exponent", "rank", "2-rank", "3-rank(minus)", "5-rank"];
        assert_eq!(names.map(|name| of(name, "12 6 2")), [144, 12, 3, 3, 2, 0]);
        assert_eq!(names.map(|name| of(name, "1")), [1, 1, 0, 0, 0, 0]);
        assert!(["4-rank", "size", "rank(plus"].iter().all(|name| Measure::parse(name).is_none()));
        assert!(Measure::parse("rank").unwrap().of("W[T]/(T, 2)").is_err());
    }
}
