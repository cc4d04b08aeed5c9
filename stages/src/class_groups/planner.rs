//! The one place where a method is chosen.
//!
//! Each method makes its offers. They run in the order of what they could prove, and then of their cost,
//! for as long as one could improve the result. Each gets a share of what is left of the budget.

use super::method::{Finding, Method, NumberField, Offer, Offers, Part, PartAt, Value};
use super::methods::METHODS;
use super::session::Session;
use super::whole::Whole;
use crate::class_numbers::RelativeClassNumber;
use crate::fields::AbelianField;
use crate::{Error, Hypotheses, Result, budget, require};

/// The percentage of the remaining budget that an offer gets while others wait, and that the last one gets.
const SHARE: u32 = 80;
const LAST_SHARE: u32 = 98;

/// What has become of a question.
pub struct Outcome<T> {
    /// The best finding, with the name of its method. There is none only if the budget was spent.
    pub best: Option<(&'static str, Finding<T>)>,
    /// What stopped the last offer that ran out of budget, and any after it.
    pub shortage: Option<String>,
}

struct Step<'a, T> {
    method: &'static str,
    offer: Offer<'a, T>,
}

/// Whether an offer could give more than a value. One that must assume h̃⁺ = h⁺ is not worth a structure.
fn could_improve(at_best: Hypotheses, value: &impl Value) -> bool {
    let is_open = value.open_count() > 0;
    at_best < value.rests_on() || (is_open && at_best <= value.rests_on().max(Hypotheses::GRH))
}

/// A complete value comes before an open one, and then the one that assumes less.
fn rank(value: &impl Value) -> (bool, Hypotheses, usize) {
    (value.open_count() > 0, value.rests_on(), value.open_count())
}

struct Plan<'a, T> {
    steps: Vec<Step<'a, T>>,
    /// Why the other methods stand aside.
    refusals: Vec<Error>,
}

impl<'a, T: Value> Plan<'a, T> {
    fn new(
        session: &Session,
        say: &impl Fn(&dyn Fn() -> String),
        offers_of: impl Fn(&dyn Method) -> Offers<'a, T>,
    ) -> Result<Self> {
        let mut plan = Self { steps: Vec::new(), refusals: Vec::new() };
        let is_allowed = |name: &str| session.forced.as_deref().is_none_or(|forced| forced == name);
        for &method in METHODS.iter().filter(|method| is_allowed(method.name())) {
            let name = method.name();
            match offers_of(method) {
                Ok(offers) => {
                    plan.steps.extend(offers.into_iter().map(|offer| Step { method: name, offer }))
                }
                Err(reason) if reason.is_obstacle() => {
                    say(&|| format!("{name} does not apply: {reason}"));
                    plan.refusals.push(reason);
                }
                Err(error) => return Err(error),
            }
        }
        plan.steps.sort_by(|a, b| {
            a.offer.at_best.cmp(&b.offer.at_best).then(a.offer.cost.total_cmp(&b.offer.cost))
        });
        for (number, Step { method, offer }) in (1..).zip(&plan.steps) {
            let Offer { what, at_best, cost, .. } = offer;
            say(&|| {
                format!(
                    "step {number} is {method}: {what}; at best {at_best}; cost about {cost:.0e}"
                )
            });
        }
        Ok(plan)
    }

    fn run(self, session: &Session, say: &impl Fn(&dyn Fn() -> String)) -> Result<Outcome<T>> {
        let mut outcome: Outcome<T> = Outcome { best: None, shortage: None };
        let mut failure = None;
        let count = self.steps.len();
        for (number, Step { method, offer }) in (1..).zip(self.steps) {
            if outcome
                .best
                .as_ref()
                .is_some_and(|(_, best)| !could_improve(offer.at_best, &best.value))
            {
                continue;
            }
            let percent = if number == count { LAST_SHARE } else { SHARE };
            let (result, work) = budget::measured(|| budget::share(percent, offer.run));
            let finding = match result {
                Ok(finding) => finding,
                Err(error) if error.is_obstacle() => {
                    say(&|| {
                        format!("step {number} stopped after the work {:.1e}: {error}", work as f64)
                    });
                    if let Error::Budget(reason) = &error {
                        outcome.shortage = Some(format!("{reason} in the method {method}"));
                    } else if let Some(shortage) = &mut outcome.shortage {
                        *shortage += &format!(", and in the method {method} {error}");
                    }
                    failure = Some(error);
                    continue;
                }
                Err(error) => return Err(error),
            };
            let value = &finding.value;
            say(&|| {
                let extent = if value.open_count() > 0 { "a part" } else { "all" };
                format!(
                    "step {number} found {extent} with the work {:.1e}: {}",
                    work as f64,
                    value.rests_on()
                )
            });
            if let Some((earlier, best)) = &outcome.best {
                require!(
                    !value.contradicts(&best.value),
                    Check,
                    "the methods {earlier} and {method} disagree"
                );
                if rank(value) >= rank(&best.value) {
                    continue;
                }
            }
            outcome.best = Some((method, finding));
        }
        if let Some((method, best)) = &outcome.best {
            say(&|| format!("the answer is that of {method}: {}", best.value.rests_on()));
        } else if outcome.shortage.is_none() {
            return Err(failure.unwrap_or_else(|| refusal(self.refusals, session)));
        }
        Ok(outcome)
    }
}

/// Why no method has made an offer. A stated limit says more than that a method is for other fields.
fn refusal(mut reasons: Vec<Error>, session: &Session) -> Error {
    if let Some(forced) = &session.forced {
        let reason = reasons
            .pop()
            .map_or("it does not answer this question".into(), |reason| reason.to_string());
        return Error::Inapplicable(format!("the method {forced} does not apply: {reason}"));
    }
    reasons.retain(|reason| matches!(reason, Error::Limit(_)));
    let mut limits: Vec<String> = reasons.iter().map(Error::to_string).collect();
    limits.dedup();
    Error::Limit(limits.join("; "))
}

fn solve<'a, T: Value>(
    session: &Session,
    question: impl Fn() -> String,
    offers_of: impl Fn(&dyn Method) -> Offers<'a, T>,
) -> Result<Outcome<T>> {
    let say = |line: &dyn Fn() -> String| session.explain(|| format!("{}: {}", question(), line()));
    Plan::new(session, &say, offers_of)?.run(session, &say)
}

pub fn class_group(field: NumberField, session: &Session) -> Result<Outcome<Whole>> {
    solve(session, || field.to_string(), |method| method.class_group(field, session))
}

pub fn p_class_group(question: PartAt, session: &Session) -> Result<Outcome<Part>> {
    super::check_prime(question.p)?;
    let name = || format!("{} at p = {}", NumberField::Abelian(question.field), question.p);
    solve(session, name, |method| method.p_class_group(question, session))
}

pub fn h_minus(field: &AbelianField, session: &Session) -> Result<Outcome<RelativeClassNumber>> {
    require!(
        !field.is_real(),
        Invalid,
        "the field is real (all its characters are even), so it has no minus part"
    );
    solve(
        session,
        || NumberField::Abelian(field).to_string(),
        |method| method.h_minus(field, session),
    )
}
