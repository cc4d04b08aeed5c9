//! The class group of a quadratic field of moderate size, from its reduced ideals.

use crate::class_groups::method::{Method, NumberField, Offer, Offers, Part, PartAt, decline};
use crate::class_groups::relations::InvariantFactors;
use crate::class_groups::session::Session;
use crate::class_groups::small::{self, Pair, Quadratics};
use crate::class_groups::whole::Whole;
use crate::class_numbers::RelativeClassNumber;
use crate::fields::AbelianField;
use crate::{Hypotheses, Result};

pub struct ReducedIdeals;

/// The offer to find the class group, and to read a value from it.
fn offer<'a, T>(
    field: NumberField<'a>,
    session: &'a Session,
    read: impl FnOnce(Pair) -> Result<T> + 'a,
) -> Offers<'a, T> {
    if field.degree() != 2 {
        return decline("the field is not quadratic");
    }
    if session.proves {
        return decline("it makes no certificate");
    }
    let counted = |d: i128| session.quadratics.as_ref().filter(|counted| counted.covers(d));
    let is_covered = |&d: &i128| counted(d).is_some() || Quadratics::covers_alone(d);
    let Some(d) = field.short_discriminant().filter(is_covered) else {
        return decline("the discriminant is too large for it");
    };
    let counted = counted(d);
    let run = move || {
        let factors = match counted {
            Some(counted) => counted.structure(d)?,
            None => Quadratics::new(&[d]).structure(d)?,
        };
        Ok(read(Pair::of_quadratic(d > 0, InvariantFactors::proved(factors)))?.into())
    };
    let root = (d.abs() as f64).sqrt();
    Ok(vec![Offer {
        what: "the reduced ideals of a quadratic field",
        at_best: Hypotheses::NONE,
        cost: if d > 0 { 2.0 * root } else { 100.0 * root.sqrt() },
        run: Box::new(run),
    }])
}

impl Method for ReducedIdeals {
    fn name(&self) -> &'static str {
        "reduced-ideals"
    }

    fn class_group<'a>(&self, field: NumberField<'a>, session: &'a Session) -> Offers<'a, Whole> {
        offer(field, session, |pair| Ok(Whole::of_groups(pair.whole, &pair.plus)))
    }

    fn p_class_group<'a>(&self, question: PartAt<'a>, session: &'a Session) -> Offers<'a, Part> {
        offer(NumberField::Abelian(question.field), session, move |pair| {
            super::relations::part_of_groups(question, session, pair, &mut Vec::new())
        })
    }

    fn h_minus<'a>(
        &self,
        field: &'a AbelianField,
        session: &'a Session,
    ) -> Offers<'a, RelativeClassNumber> {
        offer(NumberField::Abelian(field), session, |pair| small::h_minus_from_groups(field, &pair))
    }
}
