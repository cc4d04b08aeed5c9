//! Cells that hold a real number: a decimal, or a unit of a real quadratic field.

use super::judge::Verdict;
use crate::input::numbers::Decimal;
use crate::subjects::common::quantity::DECIMAL_DIGITS;
use cyclotab_stages::arith::interval::Enclosure;
use cyclotab_stages::fields::naming::quadratic_number;
use rug::{Integer, Rational, ops::Pow};

/// A cell with this many digits may come from a machine number, of which only the first `SURE_DIGITS` are right.
const MACHINE_DIGITS: std::ops::RangeInclusive<u32> = 15..=18;
const SURE_DIGITS: i32 = 13;
/// The digits of ours that are shown beside a cell, beyond as many as it has.
const MORE_SHOWN: u32 = 3;

fn digit_count(printed: &Decimal) -> u32 {
    printed.digits.to_string().len() as u32
}

fn power_of_ten(exponent: i32) -> Rational {
    Rational::from(10).pow(exponent)
}

fn value_of(ours: &[Integer]) -> Rational {
    power_of_ten(ours[1].to_i32_wrapping()) * &ours[0]
}

/// A decimal agrees if it is our value rounded up or down at its last digit.
pub(super) fn judge_decimal(printed: &Decimal, ours: &[Integer]) -> Verdict {
    let count = digit_count(printed);
    if count + MORE_SHOWN > DECIMAL_DIGITS {
        return Verdict::NotCovered(format!(
            "it has {count} digits; `units --digits` gives so many"
        ));
    }
    let last_place = power_of_ten(printed.exponent);
    let value = value_of(ours);
    let distance = (last_place.clone() * &printed.digits - &value).abs();
    if distance < last_place {
        Verdict::Agrees
    } else if MACHINE_DIGITS.contains(&count) && distance < value * power_of_ten(-SURE_DIGITS) {
        Verdict::Rounded(format!(
            "its first {SURE_DIGITS} digits fit, as those of a machine number would"
        ))
    } else {
        Verdict::Differs
    }
}

pub(super) fn shown_decimal(printed: &Decimal, ours: &[Integer]) -> String {
    let count = DECIMAL_DIGITS.min(digit_count(printed) + MORE_SHOWN);
    Enclosure::exact(value_of(ours)).decimal(count).unwrap_or_default()
}

/// Each of ±ε and ±1/ε is a fundamental unit. Those have the coefficients of ε, but for their signs.
pub(super) fn judge_unit(formula: &str, ours: &[Integer]) -> Verdict {
    match quadratic_number(formula, &ours[2]) {
        Ok([a, b]) if a.clone().abs() * 2u32 == ours[0] && b.clone().abs() * 2u32 == ours[1] => {
            Verdict::Agrees
        }
        Ok(_) => Verdict::Differs,
        Err(error) => Verdict::Unreadable(error.to_string()),
    }
}

pub(super) fn shown_unit(ours: &[Integer]) -> String {
    let [a, b, m] = ours else { return String::new() };
    if a.is_odd() {
        format!("({a}+{b}*sqrt({m}))/2")
    } else {
        format!("{}+{}*sqrt({m})", a.clone() / 2, b.clone() / 2)
    }
}
