//! A column of numbers that name quadratic fields: discriminants or radicands, real or imaginary.

use crate::subjects::common::quantity::Name;
use cyclotab_stages::arith::primes::is_squarefree;
use cyclotab_stages::{Error, Result};
use rug::Integer;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Discriminant,
    Radicand,
}

/// What a positive number stands for.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Sign {
    /// Its negative; a negative number stands for itself.
    Minus,
    /// Its negative, unless the column has negative numbers too.
    MinusIfAlone,
    Plus,
}

/// What is known of such a column.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Style {
    form: Option<Form>,
    sign: Option<Sign>,
    factor: i32,
}

/// Whether a number is squarefree and not 1. Past 64 bits the factoring is left to the solver, which
/// has a budget.
fn may_be_radicand(m: &Integer) -> bool {
    match m.as_abs().to_u64() {
        Some(size) => *m != 0 && *m != 1 && is_squarefree(size),
        None => !m.is_divisible_u(4),
    }
}

impl Style {
    pub const EITHER: Self = Self { form: None, sign: None, factor: 1 };
    pub const DISCRIMINANT: Self = Self { form: Some(Form::Discriminant), ..Self::EITHER };
    pub const RADICAND: Self = Self { form: Some(Form::Radicand), ..Self::EITHER };

    pub const fn imaginary(self) -> Self {
        Self { sign: Some(Sign::Minus), ..self }
    }

    pub const fn imaginary_if_positive(self) -> Self {
        Self { sign: Some(Sign::MinusIfAlone), ..self }
    }

    pub const fn real(self) -> Self {
        Self { sign: Some(Sign::Plus), ..self }
    }

    pub const fn of_either_sign(self) -> Self {
        Self { sign: None, ..self }
    }

    pub const fn times_four(self) -> Self {
        Self { factor: 4, ..self }
    }

    /// This style, with what it leaves open taken from another.
    pub fn or(self, other: Self) -> Self {
        Self {
            form: self.form.or(other.form),
            sign: self.sign.or(other.sign),
            factor: self.factor.max(other.factor),
        }
    }

    pub fn is_real(self) -> bool {
        self.sign == Some(Sign::Plus)
    }

    pub fn is_radicand(self) -> bool {
        self.form == Some(Form::Radicand)
    }

    /// The field of a number, once the style is [settled](settle).
    pub fn name(self, number: &Integer) -> Result<Name> {
        match self.name_or_order(number)? {
            Name::Order(d) => Err(Error::Invalid(format!("{d} is the discriminant of no field"))),
            field => Ok(field),
        }
    }

    /// The same, where the number may also stand for an order that is not maximal.
    pub fn name_or_order(self, number: &Integer) -> Result<Name> {
        let n = if self.is_real() { number.clone() } else { -number.clone().abs() } * self.factor;
        let discriminant = match n.mod_u(16) {
            _ if self.is_radicand() && !may_be_radicand(&n) => {
                return Err(Error::Invalid(format!("{n} is no squarefree radicand")));
            }
            1 | 5 | 9 | 13 if may_be_radicand(&n) => n,
            _ if self.is_radicand() => n * 4,
            8 | 12 if may_be_radicand(&(n.clone() / 4)) => n,
            residue if residue % 4 < 2 && !n.is_perfect_square() => {
                let too_large = || {
                    Error::Limit(format!(
                        "discriminant {n} is of an order, and past the limit for those"
                    ))
                };
                return n.to_i64().map(Name::Order).ok_or_else(too_large);
            }
            _ => return Err(Error::Invalid(format!("{n} is no discriminant"))),
        };
        Ok(Name::quadratic(discriminant))
    }

    /// Whether it leaves nothing open.
    pub fn is_settled(self) -> bool {
        self.form.is_some() && self.has_sign()
    }

    pub fn has_sign(self) -> bool {
        matches!(self.sign, Some(Sign::Minus | Sign::Plus))
    }

    /// Whether a number can stand for a field, with what this style leaves open chosen to suit.
    pub fn can_name(self, number: &Integer, field: &Name) -> bool {
        choices(self, *number < 0)
            .iter()
            .any(|style| style.name_or_order(number).is_ok_and(|name| name == *field))
    }

    /// A settled style in words, for a column with this header.
    pub fn describe(self, header: &str) -> String {
        match (self.is_radicand(), self.is_real()) {
            _ if self.factor == 4 => format!("−4·{header} is the discriminant"),
            (true, true) => format!("{header} gives the field Q(√{header}), with its sign"),
            (true, false) => format!("{header} gives the imaginary field Q(√−|{header}|)"),
            (false, true) => format!("{header} is the discriminant, with its sign"),
            (false, false) => format!("−|{header}| is the discriminant of an imaginary field"),
        }
    }

    /// The meaning in `--map` that chooses a settled style.
    pub fn option(self) -> String {
        format!(
            "{}{}",
            if self.is_real() { "real_" } else { "" },
            if self.is_radicand() { "radicand" } else { "discriminant" }
        )
    }
}

/// The settled styles that are left.
fn choices(known: Style, has_negative: bool) -> Vec<Style> {
    let signs = match known.sign {
        Some(Sign::Minus) => vec![Sign::Minus],
        Some(Sign::Plus) => vec![Sign::Plus],
        _ if has_negative => vec![Sign::Plus],
        Some(Sign::MinusIfAlone) => vec![Sign::Minus],
        None => vec![Sign::Minus, Sign::Plus],
    };
    let forms = known.form.map_or(vec![Form::Discriminant, Form::Radicand], |form| vec![form]);
    let mut styles = Vec::new();
    for sign in signs {
        styles.extend(forms.iter().map(|&form| Style {
            form: Some(form),
            sign: Some(sign),
            ..known
        }));
    }
    styles
}

/// The styles under which most rows of a column name the same field as a second column does: 7
/// beside 28 is real, and 14 beside 56 may have either sign. Each pair has the key first.
pub(super) fn settle_beside(known: Style, second: Style, pairs: &[[Integer; 2]]) -> Vec<Style> {
    let fitting = |style: &Style| {
        let fits = |[key, other]: &&[Integer; 2]| {
            style.name(key).is_ok_and(|name| second.can_name(other, &name))
        };
        pairs.iter().filter(fits).count()
    };
    let mut styles = choices(known, pairs.iter().any(|[key, _]| *key < 0));
    let most = styles.iter().map(fitting).max().unwrap_or(0);
    styles.retain(|style| fitting(style) == most && 2 * most > pairs.len());
    styles.dedup_by_key(|style| style.sign);
    styles
}

/// The styles that fit a column best: one, or two that the user must choose between.
///
/// The values decide by being valid keys, never by what is computed from them. Positive radicands
/// are imaginary, as in most printed tables, but what can be the discriminant of a real field is in
/// doubt.
pub(super) fn settle(known: Style, header: &str, numbers: &[Integer]) -> Vec<Style> {
    let styles = choices(known, numbers.iter().any(Integer::is_negative));
    // A few thousand values from all over the column tell as much as all.
    let sample: Vec<&Integer> = numbers.iter().step_by(1 + numbers.len() / 2000).collect();
    // Half of all integers are the discriminant of an order, so orders count only where fields leave a tie.
    let valid = |style: &Style| {
        let names: Vec<Name> = sample.iter().filter_map(|&n| style.name_or_order(n).ok()).collect();
        [names.iter().filter(|name| !matches!(name, Name::Order(_))).count(), names.len()]
    };
    let counts: Vec<[usize; 2]> = styles.iter().map(valid).collect();
    let most = counts.iter().copied().max().unwrap_or_default();
    let mut best: Vec<Style> = styles
        .into_iter()
        .zip(counts)
        .filter(|&(_, count)| count == most)
        .map(|(style, _)| style)
        .collect();
    let first = best[0];
    let is_rival = |other: &Style| match other.sign == first.sign {
        true => sample.iter().any(|&n| other.name_or_order(n).ok() != first.name_or_order(n).ok()),
        false => !other.is_radicand() && (!first.is_radicand() || header.contains('D')),
    };
    best.retain(|style| *style == first || is_rival(style));
    best
}
