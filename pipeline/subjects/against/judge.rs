//! A claim against our answer.

use super::claims::{Parsed, Said};
use crate::input::grammar::{Relation, Statement, Value};
use crate::input::numbers::{is_padded, starts_like};
use crate::subjects::common::quantity::Shape;
use cyclotab_stages::{Error, arith::groups::invariant_factors};
use rug::Integer;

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
    pub fn of_error(error: &anyhow::Error) -> Self {
        match error.downcast_ref() {
            Some(Error::Invalid(_)) => Self::Unreadable(format!("{error:#}")),
            _ => Self::NotCovered(format!("{error:#}")),
        }
    }

    fn rounded(fits: bool) -> Self {
        let digits = if fits { "fit" } else { "do not fit" };
        Self::Rounded(format!(
            "this number has been rounded, so it is not compared; its leading digits {digits}"
        ))
    }
}

fn number(parsed: &Parsed, statement: &Statement, value: &Value, ours: &[Integer]) -> Verdict {
    let holds =
        |printed: &Integer| ours.iter().any(|computed| statement.relation.holds(computed, printed));
    let printed = match value {
        Value::Exact(printed) => printed,
        Value::Rounded(shown) => {
            return Verdict::rounded(
                ours.iter().any(|computed| starts_like(&shown.digits, shown.length, computed)),
            );
        }
    };
    if holds(printed) {
        Verdict::Agrees
    } else if ours.iter().any(|computed| computed != printed && is_padded(printed, computed)) {
        Verdict::rounded(true)
    } else if statement.if_footnote.as_ref().is_some_and(holds) {
        Verdict::Unreadable("the last superscript may be a power or the mark of a footnote".into())
    } else if statement.relation == Relation::Equal {
        doubted(parsed, printed, &ours[0])
    } else {
        Verdict::Differs
    }
}

fn doubted(parsed: &Parsed, printed: &Integer, ours: &Integer) -> Verdict {
    match (parsed.quantity.doubt)(&parsed.case, printed, ours) {
        Ok(None) => Verdict::Differs,
        Ok(Some(cause)) => Verdict::NotCovered(cause),
        Err(error) => Verdict::NotCovered(format!("{error:#}")),
    }
}

pub(super) fn judge(parsed: &Parsed, ours: &[Integer]) -> Verdict {
    match (&parsed.said, parsed.quantity.shape) {
        (Said::Number(statement), _) => {
            let mut verdicts: Vec<Verdict> = statement
                .values
                .iter()
                .map(|value| number(parsed, statement, value, ours))
                .collect();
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
            doubted(parsed, &orders.iter().product(), &ours.iter().product())
        }
        (Said::List(members), _) if members.iter().all(|member| ours.contains(member)) => {
            Verdict::Agrees
        }
        (Said::List(_), _) => Verdict::Differs,
    }
}
