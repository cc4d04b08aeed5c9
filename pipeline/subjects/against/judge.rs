//! A claim against our answer.

use super::claims::{Claim, Fault, Parsed, Said};
use super::real;
use crate::base::progress::Progress;
use crate::input::grammar::{Relation, Statement, Value};
use crate::input::numbers::{Rounded, is_padded, starts_like};
use crate::library::Context;
use crate::subjects::common::quantity::{Answer, Case, Quantity, Shape};
use crate::subjects::common::{Spending, within};
use anyhow::Result;
use cyclotab_stages::arith::parallel;
use cyclotab_stages::{Error, arith::groups::invariant_factors};
use rug::Integer;
use std::collections::{HashMap, HashSet};

/// The number of digits that are right even in single precision.
const SURE_DIGITS: usize = 6;

/// What is found of a cell, with the cause if it is not decided.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Verdict {
    Agrees,
    Differs,
    Rounded(String),
    Unreadable(String),
    NotCovered(String),
}

impl Verdict {
    /// A value that we cannot compute is not covered, and a key that names nothing is unreadable.
    /// A failed check is no verdict on the cell, and ends the comparison.
    fn of_error(error: &anyhow::Error) -> Result<Self> {
        match error.downcast_ref() {
            Some(Error::Invalid(_)) => Ok(Self::Unreadable(format!("{error:#}"))),
            Some(failure @ Error::Check(_)) => Err(failure.clone().into()),
            _ => Ok(Self::NotCovered(format!("{error:#}"))),
        }
    }

    fn rounded(fits: bool) -> Self {
        let digits = if fits { "fit" } else { "do not fit" };
        Self::Rounded(format!(
            "this number has been rounded, so it is not compared; its leading digits {digits}"
        ))
    }
}

fn number(
    parsed: &Parsed,
    statement: &Statement,
    value: &Value,
    ours: &[Integer],
) -> Result<Verdict> {
    let holds =
        |printed: &Integer| ours.iter().any(|computed| statement.relation.holds(computed, printed));
    let printed = match value {
        Value::Exact(printed) => printed,
        Value::Rounded(shown) => {
            let fit = |digits: &str| {
                ours.iter().any(|computed| starts_like(digits, shown.length, computed))
            };
            let sure = &shown.digits[..shown.digits.len().min(SURE_DIGITS)];
            // The last digit may have been rounded up, and 1e30 is of another size than 37.
            let has_length =
                |computed: &Integer| computed.to_string().len().abs_diff(shown.length) <= 1;
            if statement.relation == Relation::Equal
                && !(ours.iter().any(has_length) && (fit(sure) || fit(&shown.digits)))
            {
                return doubted(parsed, &nearest_multiple(shown, &ours[0]), &ours[0]);
            }
            return Ok(Verdict::rounded(fit(&shown.digits)));
        }
    };
    Ok(if holds(printed) {
        Verdict::Agrees
    } else if ours.iter().any(|computed| computed != printed && is_padded(printed, computed)) {
        Verdict::rounded(true)
    } else if statement.if_footnote.as_ref().is_some_and(holds) {
        Verdict::Unreadable("the last superscript may be a power or the mark of a footnote".into())
    } else {
        doubted_relation(parsed, statement.relation, printed, &ours[0])?
    })
}

/// The multiple of our value that a rounded number could stand for, or else that number.
fn nearest_multiple(shown: &Rounded, ours: &Integer) -> Integer {
    let value = shown.value();
    if *ours <= 0 {
        return value;
    }
    let multiple = value.clone().div_rem_round(ours.clone()).0 * ours;
    if starts_like(&shown.digits, shown.length, &multiple) { multiple } else { value }
}

/// A relation that our value does not satisfy. Where ours is not proved, the true one is smaller or
/// a large multiple of it, so one value of each kind that the relation allows is asked about.
fn doubted_relation(
    parsed: &Parsed,
    relation: Relation,
    printed: &Integer,
    ours: &Integer,
) -> Result<Verdict> {
    let smaller = printed.clone() - 1;
    let large_multiple = (printed.clone().abs() + 1) * ours * u64::MAX;
    for value in [printed.clone(), smaller, large_multiple] {
        if relation.holds(&value, printed) {
            let verdict = doubted(parsed, &value, ours)?;
            if verdict != Verdict::Differs {
                return Ok(verdict);
            }
        }
    }
    Ok(Verdict::Differs)
}

fn doubted(parsed: &Parsed, printed: &Integer, ours: &Integer) -> Result<Verdict> {
    match (parsed.quantity.doubt)(&parsed.case, printed, ours) {
        Ok(None) => Ok(Verdict::Differs),
        Ok(Some(cause)) => Ok(Verdict::NotCovered(cause)),
        Err(error) => Verdict::of_error(&error),
    }
}

fn judge(parsed: &Parsed, ours: &[Integer]) -> Result<Verdict> {
    Ok(match (&parsed.said, parsed.quantity.shape) {
        (Said::Decimal(printed), _) => real::judge_decimal(printed, ours),
        (Said::Formula(formula), _) => real::judge_unit(formula, ours),
        (Said::Number(statement), _) => {
            let of_value = |value: &Value| number(parsed, statement, value, ours);
            let mut verdicts: Vec<Verdict> =
                statement.values.iter().map(of_value).collect::<Result<_>>()?;
            verdicts.retain(|verdict| *verdict != Verdict::Agrees);
            if verdicts.contains(&Verdict::Differs) {
                Verdict::Differs
            } else {
                verdicts.pop().unwrap_or(Verdict::Agrees)
            }
        }
        (Said::List(orders), Shape::Group) if orders.contains(&Integer::ZERO) => {
            Verdict::Unreadable("a cyclic factor has order 0".into())
        }
        (Said::List(orders), Shape::Group) if invariant_factors(orders.iter().cloned()) == ours => {
            Verdict::Agrees
        }
        (Said::List(orders), Shape::Group) => {
            doubted(parsed, &orders.iter().product(), &ours.iter().product())?
        }
        (Said::List(members), _) if members.iter().all(|member| ours.contains(member)) => {
            Verdict::Agrees
        }
        (Said::List(_), _) => Verdict::Differs,
    })
}

/// The answers of each quantity, by its name and then by case.
pub(super) type Answers<'a> = HashMap<&'static str, HashMap<&'a Case, Result<Answer>>>;

pub(super) fn solve<'a>(
    claims: &'a [Claim],
    spending: Spending,
    progress: &Progress,
    cost: f64,
) -> Result<Answers<'a>> {
    let context = spending.context()?;
    let mut answers = Answers::new();
    let mut used: Vec<&'static Quantity> = Vec::new();
    for parsed in claims.iter().filter_map(|claim| claim.parsed.as_ref().ok()) {
        if !used.contains(&parsed.quantity) {
            used.push(parsed.quantity);
        }
    }
    for quantity in used {
        let of_quantity = claims
            .iter()
            .filter_map(|claim| claim.parsed.as_ref().ok())
            .filter(|parsed| parsed.quantity == quantity);
        let all: Vec<&Case> = of_quantity.map(|parsed| &parsed.case).collect();
        let cases: Vec<&Case> = all.iter().copied().collect::<HashSet<_>>().into_iter().collect();
        if !cases.is_empty() {
            // Within a stated budget, each case pays for itself.
            let together = if context.is_bounded() { &[] } else { &cases[..] };
            let solver = (quantity.solver)(together, spending)?;
            let share = cost * all.len() as f64 / (claims.len() * cases.len()) as f64;
            let solved = parallel::map(&cases, |&case| {
                let answer = within(&context, || solver(case));
                progress.advance(share);
                (case, answer)
            });
            answers.insert(quantity.names, solved.into_iter().collect());
        }
    }
    Ok(answers)
}

/// The verdict on a claim that is among those solved.
pub(super) fn verdict(claim: &Claim, answers: &Answers, context: &Context) -> Result<Verdict> {
    match &claim.parsed {
        Ok(parsed) => match &answers[parsed.quantity.names][&parsed.case] {
            Ok(ours) => match context.run(|| Ok(judge(parsed, &ours.values))) {
                Ok(verdict) => verdict,
                Err(error) => Verdict::of_error(&error.into()),
            },
            Err(error) => Verdict::of_error(error),
        },
        Err(Fault::Refused(error)) => Verdict::of_error(&error.clone().into()),
        Err(Fault::Contradicts { .. }) => Ok(Verdict::Differs),
    }
}
