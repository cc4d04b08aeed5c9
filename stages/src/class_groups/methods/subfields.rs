//! The class group of a field that is not cyclic, from its cyclic subfields.

use super::relations::takes_pieces_from_blocks;
use crate::characters::COMPOSITUM_DEGREE;
use crate::class_groups::certificate::Long;
use crate::class_groups::evidence::{CyclicCertificate, SubfieldsCertificate};
use crate::class_groups::method::{
    Finding, Method, NumberField, Offer, Offers, Part, PartAt, decline,
};
use crate::class_groups::norm_relations::{Subfields, cyclic_subfields, is_cyclic, with_subfields};
use crate::class_groups::part::{Known, Piece};
use crate::class_groups::relations::{Goal, InvariantFactors};
use crate::class_groups::saved::Certificate;
use crate::class_groups::session::Session;
use crate::class_groups::small::{self, Pair};
use crate::class_groups::whole::Whole;
use crate::class_groups::{claims, p_class_group_by_blocks, planner};
use crate::class_numbers::RelativeClassNumber;
use crate::fields::AbelianField;
use crate::{Error, Hypotheses, Result, if_reached, require};
use rug::Integer;

/// The estimate of `relations` is too large for a quadratic subfield by this factor, next to that for the whole field.
const QUADRATIC_PARTS: f64 = 8.0;
/// The cost of joining the subfields, for each unit of the cube of the degree.
const COST_A_CUBE: f64 = 1e3;

pub struct FromSubfields;

/// A field that this method takes.
fn not_cyclic(field: NumberField<'_>) -> Result<&AbelianField> {
    match field {
        NumberField::Abelian(field) if field.degree() > COMPOSITUM_DEGREE => {
            decline("the degree is above 1,024")
        }
        NumberField::Abelian(field) if !is_cyclic(field) => Ok(field),
        _ => decline("the field is cyclic"),
    }
}

/// The estimated work for the S-units of all cyclic subfields and for joining them, unless relations do not reach one.
fn cost(field: &AbelianField, session: &Session) -> Result<f64> {
    if field.orbits().iter().any(|c| c.order() > crate::characters::SMALL_DEGREE) {
        return decline("a cyclic subfield has a degree above 16");
    }
    let mut cost = COST_A_CUBE * (field.degree() as f64).powi(3);
    for subfield in cyclic_subfields(field)? {
        let of_subfield = super::relations::cost(NumberField::Abelian(&subfield));
        let of_subfield =
            of_subfield.map_err(|error| Error::Limit(format!("in a cyclic subfield, {error}")))?;
        cost += of_subfield / if subfield.degree() == 2 { QUADRATIC_PARTS } else { 1.0 };
    }
    // The verifier checks all of a certificate of relations with code of its own, so that is tried first.
    let of_relations = if_reached(super::relations::cost(NumberField::Abelian(field)))?;
    Ok(cost + of_relations.filter(|_| session.proves).unwrap_or(0.0))
}

/// The class groups of a field and of its real subfield.
fn groups(field: &AbelianField, subfields: &Subfields) -> Result<Pair> {
    let whole = subfields.class_group(field)?;
    let plus = if field.is_real() {
        whole.clone()
    } else {
        subfields.class_group(&field.real_subfield())?
    };
    Ok(Pair { whole, plus })
}

/// If a proof is asked for, the certificate of the whole field, which the verifier has checked.
fn certificates(
    field: &AbelianField,
    subfields: &Subfields,
    session: &Session,
) -> Result<Vec<Certificate>> {
    if !session.proves {
        return Ok(Vec::new());
    }
    let mut cyclic = Vec::new();
    for subfield in &subfields.0 {
        let certificate = subfield.s_units.class_group.certificate.clone();
        let certificate =
            certificate.ok_or_else(|| Error::Check("the search gave no certificate".into()))?;
        cyclic.push(CyclicCertificate { character: subfield.character.to_string(), certificate });
    }
    claims::check_cyclic_subfields(&cyclic, subfields)?;
    let factors = subfields.class_group(field)?.factors.into_iter().map(Long).collect();
    let labels = NumberField::Abelian(field).to_string();
    Ok(vec![Certificate::of_subfields(labels, SubfieldsCertificate { factors, cyclic })])
}

/// The p-part of the class group of a cyclic subfield or of Q, by whichever method is best for it.
fn by_planner(question: PartAt, session: &Session) -> Result<InvariantFactors> {
    if question.field.degree() == 1 {
        return Ok(InvariantFactors::proved(Vec::new()));
    }
    let outcome = planner::p_class_group(question, session)?;
    let group = outcome.best.and_then(|(_, best)| best.value.sylow.whole.structure().cloned());
    let Some(group) = group else {
        let name = NumberField::Abelian(question.field);
        return Err(Error::Budget(format!("the cyclic subfield {name} needs more effort")));
    };
    Ok(InvariantFactors::proved(group.orders(&question.p.get().into())))
}

/// The p-class group, given a way to that of each field of a character of order prime to p and all those of p-power order.
fn part_of(
    question: PartAt,
    session: &Session,
    of_subfield: impl Fn(&AbelianField) -> Result<InvariantFactors>,
) -> Result<Part> {
    let PartAt { field, p, .. } = question;
    let sum = |pieces: &[Piece]| {
        let group = Known::sum(pieces.iter().map(|piece| &piece.group));
        InvariantFactors::proved(group.at_least.orders(&p.get().into()))
    };
    let pieces = small::pieces(field, p.get(), &of_subfield)?;
    let mut real_pieces = pieces.clone();
    if p.get() == 2 && !field.is_real() {
        real_pieces = small::pieces(&field.real_subfield(), 2, &of_subfield)?;
    }
    real_pieces.retain(|piece| !piece.character.is_odd());
    let mut sylow =
        small::sylow(field, p.get(), Pair { whole: sum(&pieces), plus: sum(&real_pieces) })?;
    sylow.pieces = pieces;
    if takes_pieces_from_blocks(question) && !sylow.pieces.is_empty() {
        sylow.pieces = p_class_group_by_blocks(field, p, session.reach.structure)?.pieces;
    }
    Ok(Part { sylow, rests_on: Hypotheses::NONE })
}

/// A p-class group that is a sum of parts of those of the cyclic subfields, as it is if the p-part of the Galois group is cyclic.
fn part_from_planner(question: PartAt, session: &Session) -> Result<Finding<Part>> {
    let unforced = Session::new(session.reach);
    let of_subfield = |field: &AbelianField| {
        by_planner(PartAt { field, p: question.p, wants_pieces: false }, &unforced)
    };
    Ok(part_of(question, session, of_subfield)?.into())
}

fn part_from_s_units(question: PartAt, session: &Session) -> Result<Finding<Part>> {
    let PartAt { field, p, .. } = question;
    let goal = if session.proves { Goal::Certificate } else { Goal::OnlyProof };
    with_subfields(field, session.reach.relations, goal, |subfields| {
        let mut value =
            part_of(question, session, |subfield| subfields.at_prime(subfield, p.get()))?;
        value.rests_on = subfields.rests_on();
        Ok(Finding { value, certificates: certificates(field, subfields, session)? })
    })
}

impl Method for FromSubfields {
    fn name(&self) -> &'static str {
        "subfields"
    }

    fn class_group<'a>(&self, field: NumberField<'a>, session: &'a Session) -> Offers<'a, Whole> {
        let field = not_cyclic(field)?;
        let goal = if session.proves { Goal::Certificate } else { Goal::Proof };
        let read = |subfields: &Subfields| {
            let pair = groups(field, subfields)?;
            let certificates = certificates(field, subfields, session)?;
            Ok(Finding { value: Whole::of_groups(pair.whole, &pair.plus), certificates })
        };
        Ok(vec![Offer {
            what: "the S-units of the cyclic subfields, joined by residue symbols",
            at_best: Hypotheses::NONE,
            cost: cost(field, session)?,
            run: Box::new(move || with_subfields(field, session.reach.relations, goal, read)),
        }])
    }

    fn p_class_group<'a>(&self, question: PartAt<'a>, session: &'a Session) -> Offers<'a, Part> {
        let field = not_cyclic(NumberField::Abelian(question.field))?;
        let p = question.p.get();
        if session.proves && takes_pieces_from_blocks(question) {
            return decline("its certificate does not tell the primes above p apart");
        }
        let rank = field.galois_group().iter().filter(|order| order.is_multiple_of(p)).count();
        if rank > 1 || session.proves {
            return Ok(vec![Offer {
                what: "the S-units of the cyclic subfields, joined by residue symbols",
                at_best: Hypotheses::NONE,
                cost: cost(field, session)?,
                run: Box::new(move || part_from_s_units(question, session)),
            }]);
        }
        Ok(vec![Offer {
            what: "the p-parts of the cyclic subfields, each by its own plan",
            at_best: Hypotheses::NONE,
            // Blocks do the same in one pass, so this is for where they fail if relations do not reach a subfield.
            cost: if_reached(cost(field, session))?.unwrap_or(f64::INFINITY),
            run: Box::new(move || part_from_planner(question, session)),
        }])
    }

    fn h_minus<'a>(
        &self,
        field: &'a AbelianField,
        session: &'a Session,
    ) -> Offers<'a, RelativeClassNumber> {
        not_cyclic(NumberField::Abelian(field))?;
        let read = |subfields: &Subfields| {
            let pair = groups(field, subfields)?;
            let (value, rest): (Integer, Integer) = pair.whole.order().div_rem(pair.plus.order());
            let index = subfields.minus_over_index(field).recip() * &value;
            require!(
                rest == 0 && (index == 1 || index == 2),
                Check,
                "h/h⁺ contradicts the class number formula"
            );
            Ok(RelativeClassNumber::known(value, if index == 1 { 1 } else { 2 }).into())
        };
        Ok(vec![Offer {
            what: "h/h⁺, from the S-units of the cyclic subfields",
            at_best: Hypotheses::NONE,
            cost: cost(field, session)?,
            run: Box::new(move || {
                with_subfields(field, session.reach.relations, Goal::OnlyProof, read)
            }),
        }])
    }
}
