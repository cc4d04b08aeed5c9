//! Reading the text in which certificates and ideals are stored.

use crate::{Error, Result};
use std::{collections::BTreeMap, iter::Peekable, str::Chars, str::FromStr};

/// No stored ideal comes near this degree, and a damaged one must not fill the memory.
const DEGREE_LIMIT: u32 = 4096;

/// Joins values with spaces.
pub fn join<T: ToString>(values: impl IntoIterator<Item = T>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(" ")
}

/// Reads what [`join`] wrote.
pub fn split<T: FromStr>(text: &str) -> Result<Vec<T>> {
    text.split_whitespace()
        .map(|word| word.parse().map_err(|_| Error::Check(format!("{word:?} is not a number"))))
        .collect()
}

/// A polynomial in T and z: the coefficient of each (power of T, power of z).
pub type Bivariate = BTreeMap<(u32, u32), i64>;

fn product(a: &Bivariate, b: &Bivariate) -> Option<Bivariate> {
    let mut result = Bivariate::new();
    for (&(t, z), x) in a {
        for (&(u, w), y) in b {
            let entry = result.entry((t + u, z + w)).or_default();
            *entry =
                entry.checked_add(x.checked_mul(*y)?).filter(|_| t + u + z + w < DEGREE_LIMIT)?;
        }
    }
    Some(result)
}

fn number(text: &mut Peekable<Chars>) -> Option<i64> {
    std::iter::from_fn(|| text.next_if(char::is_ascii_digit)).collect::<String>().parse().ok()
}

fn factor(text: &mut Peekable<Chars>, depth: u32) -> Option<Bivariate> {
    let base = match text.next_if(|c| !c.is_ascii_digit()) {
        None => Bivariate::from([((0, 0), number(text)?)]),
        Some('T') => Bivariate::from([((1, 0), 1)]),
        Some('z') => Bivariate::from([((0, 1), 1)]),
        Some('(') if depth < 8 => sum(text, depth + 1).filter(|_| text.next() == Some(')'))?,
        Some(_) => return None,
    };
    let exponent = if text.next_if_eq(&'^').is_some() {
        number(text).filter(|&e| e < i64::from(DEGREE_LIMIT))?
    } else {
        1
    };
    (0..exponent).try_fold(Bivariate::from([((0, 0), 1)]), |power, _| product(&power, &base))
}

fn sum(text: &mut Peekable<Chars>, depth: u32) -> Option<Bivariate> {
    let mut total = Bivariate::new();
    loop {
        let sign = if text.next_if(|c| "+-".contains(*c)) == Some('-') { -1 } else { 1 };
        let mut term = product(&Bivariate::from([((0, 0), sign)]), &factor(text, depth)?)?;
        while text.peek().is_some_and(|c| !"+-),".contains(*c)) {
            text.next_if_eq(&'*');
            term = product(&term, &factor(text, depth)?)?;
        }
        for (monomial, c) in term {
            let entry = total.entry(monomial).or_default();
            *entry = entry.checked_add(c)?;
        }
        if text.peek().is_none_or(|c| !"+-".contains(*c)) {
            total.retain(|_, c| *c != 0);
            return Some(total);
        }
    }
}

/// Reads a list of generators such as `(T^2, 2T - 4(zeta + 1), 8)`; `z` and `zeta` mean the same.
pub fn parse_ideal(text: &str) -> Result<Vec<Bivariate>> {
    let compact = text.replace("zeta", "z").replace(' ', "");
    let generator = |part: &str| {
        let mut chars = part.chars().peekable();
        sum(&mut chars, 0).filter(|_| chars.next().is_none())
    };
    let inside = compact.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    inside
        .and_then(|list| list.split(',').map(generator).collect())
        .ok_or_else(|| Error::Check(format!("{text:?} is not an ideal")))
}
