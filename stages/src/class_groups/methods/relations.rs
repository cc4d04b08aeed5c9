//! The class group of a field of degree at most 16 and any conductor, from relations.

use super::QUICK_CONDUCTOR;
use crate::characters::{CONDUCTOR_LIMIT, SMALL_DEGREE};
use crate::class_groups::method::{
    Finding, Method, NumberField, Offer, Offers, Part, PartAt, decline,
};
use crate::class_groups::relations::{self, Goal, InvariantFactors};
use crate::class_groups::saved::Certificate;
use crate::class_groups::session::Session;
use crate::class_groups::small::{self, Pair};
use crate::class_groups::whole::Whole;
use crate::class_groups::{claims, p_class_group_by_blocks};
use crate::class_numbers::{RelativeClassNumber, formula};
use crate::fields::ring::Ring;
use crate::fields::{AbelianField, large_quadratic};
use crate::{Hypotheses, Result, require};

/// What relations get at a prime that does not divide the degree, where blocks are quick: about a second.
const TAME_EFFORT: u64 = 600_000_000;
/// Where the budget has not allowed a proof, the effort for a certificate under GRH is divided by this.
const GRH_PARTS: u64 = 10;
/// The cost of setting up a search, for each unit of degree.
const COST_A_DEGREE: f64 = 2e6;
/// Poitou's bound needs about as many primes as the fourth root of the discriminant, divided by 4 for each
/// unit of degree. This is the cost of one.
const COST_A_PRIME: f64 = 1e3;

pub struct Relations;

/// The estimated work for a field, unless relations do not reach it.
pub(super) fn cost(field: NumberField) -> Result<f64> {
    let size = match field {
        NumberField::Quadratic(d) => large_quadratic::for_relations(d)?.abs() as f64,
        NumberField::Abelian(field) if field.degree() > SMALL_DEGREE => {
            return decline("the degree is above 16");
        }
        NumberField::Abelian(field) => {
            small::check_reach(field)?;
            field.absolute_discriminant().to_f64()
        }
    };
    let degree = field.degree() as f64;
    Ok(COST_A_DEGREE * degree + COST_A_PRIME * size.sqrt().sqrt() / degree.exp2())
}

/// What the verifier finds in the certificate of a search. The certificate is added to the others.
fn checked(
    field: NumberField,
    found: InvariantFactors,
    all: &mut Vec<Certificate>,
) -> Result<InvariantFactors> {
    let Some(certificate) = found.certificate else {
        require!(field.degree() == 1, Check, "the search gave no certificate");
        return Ok(InvariantFactors::proved(Vec::new()));
    };
    let claim = match field {
        NumberField::Quadratic(d) => claims::of_quadratic(d, &certificate)?,
        NumberField::Abelian(field) => claims::of_relations(field, &certificate)?,
    };
    let saved = match field.discriminant() {
        Some(d) => Certificate::of_discriminant(&d, certificate),
        None => Certificate::of_relations(field.to_string(), certificate),
    };
    if !all.contains(&saved) {
        all.push(saved);
    }
    Ok(claim)
}

/// The class groups of a field and of its real subfield, as the verifier finds them if a proof is asked for.
fn groups(field: NumberField, session: &Session, effort: u64, goal: Goal) -> Result<Finding<Pair>> {
    let goal = if session.proves { Goal::Certificate } else { goal };
    let mut certificates = Vec::new();
    if let Some(d) = field.short_discriminant() {
        let mut found = relations::class_group(&Ring::quadratic(d)?, None, effort, goal)?;
        if session.proves {
            found = checked(NumberField::Quadratic(&d.into()), found, &mut certificates)?;
        }
        return Ok(Finding { value: Pair::of_quadratic(d > 0, found), certificates });
    }
    let abelian = field.by_characters()?;
    let of_real_subfield = |real: &AbelianField| {
        let key = (real.orbits().to_vec(), effort, goal);
        session.real_subfields.get(key, || small::class_group(real, effort, goal))
    };
    let Pair { mut whole, mut plus } =
        small::class_groups_with(&abelian, effort, goal, of_real_subfield)?;
    if session.proves {
        let holds_plus = whole.certificate.as_ref().is_some_and(|c| c.real_subfield.is_some());
        whole = checked(field, whole, &mut certificates)?;
        plus = if abelian.is_real() {
            whole.clone()
        } else {
            checked(NumberField::Abelian(&abelian.real_subfield()), plus, &mut certificates)?
        };
        if holds_plus {
            certificates.truncate(1);
        }
    }
    Ok(Finding { value: Pair { whole, plus }, certificates })
}

/// Whether the pieces come from blocks, which tell the primes above p apart, and not from the class groups
/// of subfields.
pub(super) fn takes_pieces_from_blocks(question: PartAt) -> bool {
    let PartAt { field, p, wants_pieces } = question;
    // At a character of order 1 or 2 there is only one prime above p.
    let has_one_prime = field.orbits().iter().all(|c| c.tame_part(p.get()).order() <= 2);
    wants_pieces
        && field.conductor() <= CONDUCTOR_LIMIT
        && !(has_one_prime && field.conductor() > QUICK_CONDUCTOR)
}

/// The p-part of a class group. The certificates of any subfields that it needs are added to the others.
pub(super) fn part_of_groups(
    question: PartAt,
    session: &Session,
    pair: Pair,
    certificates: &mut Vec<Certificate>,
) -> Result<Part> {
    let PartAt { field, p, wants_pieces } = question;
    let effort = session.reach.relations;
    let whole = pair.whole.clone();
    let mut rests_on = whole.rests_on.and(pair.plus.rests_on);
    let mut sylow = small::sylow(field, p.get(), pair)?;
    let by_blocks =
        std::cell::LazyCell::new(|| p_class_group_by_blocks(field, p, session.reach.structure));
    if sylow.minus.structure().is_none() && field.conductor() <= QUICK_CONDUCTOR {
        sylow.minus = by_blocks.clone()?.minus;
    }
    if !wants_pieces || sylow.whole.length == Some(0) {
        return Ok(Part { sylow, rests_on });
    }
    let of_subfield = |subfield: &AbelianField| {
        if subfield == field {
            return Ok(whole.clone());
        } else if !session.proves {
            return small::class_group(subfield, effort, Goal::OnlyProof);
        }
        let found = small::class_group(subfield, effort, Goal::Certificate)?;
        rests_on = rests_on.and(found.rests_on);
        checked(NumberField::Abelian(subfield), found, certificates)
    };
    sylow.pieces = if takes_pieces_from_blocks(question) {
        by_blocks.clone()?.pieces
    } else {
        small::pieces(field, p.get(), of_subfield)?
    };
    Ok(Part { sylow, rests_on })
}

impl Method for Relations {
    fn name(&self) -> &'static str {
        "relations"
    }

    fn class_group<'a>(&self, field: NumberField<'a>, session: &'a Session) -> Offers<'a, Whole> {
        let needs_grh = field.degree() == 2 && field.conductor() > formula::QUADRATIC_LIMIT;
        let cost = cost(field)?;
        let run = move |effort: u64, goal: Goal| {
            let Finding { value: pair, certificates } = groups(field, session, effort, goal)?;
            Ok(Finding { value: Whole::of_groups(pair.whole, &pair.plus), certificates })
        };
        let effort = session.reach.relations;
        let mut offers = vec![Offer {
            what: "relations, with Poitou's bound on their index, or else that bound under GRH",
            at_best: Hypotheses::GRH.only_if(needs_grh),
            cost,
            run: Box::new(move || run(effort, Goal::Proof)),
        }];
        if !needs_grh {
            // A certificate is of a proof whenever its effort allows one.
            let effort = if session.proves { effort / GRH_PARTS } else { effort };
            offers.push(Offer {
                what: "relations, with the bound under GRH alone",
                at_best: Hypotheses::GRH,
                cost,
                run: Box::new(move || run(effort, Goal::Conjecture)),
            });
        }
        Ok(offers)
    }

    fn p_class_group<'a>(&self, question: PartAt<'a>, session: &'a Session) -> Offers<'a, Part> {
        let field = NumberField::Abelian(question.field);
        let cost = cost(field)?;
        if session.proves && takes_pieces_from_blocks(question) {
            return decline("its certificate does not tell the primes above p apart");
        }
        let has_quick_blocks = session.forced.is_none()
            && !session.proves
            && field.conductor() <= CONDUCTOR_LIMIT
            && !field.degree().is_multiple_of(question.p.get());
        let effort =
            session.reach.relations.min(if has_quick_blocks { TAME_EFFORT } else { u64::MAX });
        let run = move || {
            let Finding { value: pair, mut certificates } =
                groups(field, session, effort, Goal::OnlyProof)?;
            let value = part_of_groups(question, session, pair, &mut certificates)?;
            Ok(Finding { value, certificates })
        };
        Ok(vec![Offer {
            what: "the p-part of the whole group, by relations",
            at_best: Hypotheses::NONE,
            cost,
            run: Box::new(run),
        }])
    }

    fn h_minus<'a>(
        &self,
        field: &'a AbelianField,
        session: &'a Session,
    ) -> Offers<'a, RelativeClassNumber> {
        let asked = NumberField::Abelian(field);
        let run = move || {
            let pair = groups(asked, session, session.reach.relations, Goal::OnlyProof)?.value;
            let is_proved = pair.whole.rests_on.and(pair.plus.rests_on) == Hypotheses::NONE;
            require!(is_proved, Budget, "a proof without GRH needs more effort");
            Ok(small::h_minus_from_groups(field, &pair)?.into())
        };
        // With h⁺ known, an imaginary field needs no primes for Poitou's bound. Past degree 4 the real
        // subfield does, and the Bernoulli numbers are quicker at every conductor that they reach.
        let estimate = cost(asked)?;
        let least = 2.0 * CONDUCTOR_LIMIT as f64 + 1.0;
        Ok(vec![Offer {
            what: "h/h⁺, from the class groups of the field and of its real subfield",
            at_best: Hypotheses::NONE,
            cost: if field.degree() <= 4 { 2.0 * COST_A_DEGREE } else { estimate.max(least) },
            run: Box::new(run),
        }])
    }
}
