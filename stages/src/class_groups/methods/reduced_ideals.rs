//! The class group of a quadratic field of moderate size, from its reduced ideals.

use super::quadratic::QuadraticMethod;
use crate::class_groups::method::{NumberField, Offer, Offers, decline};
use crate::class_groups::relations::InvariantFactors;
use crate::class_groups::session::Session;
use crate::class_groups::small::{Pair, Quadratics};
use crate::{Hypotheses, Result};

pub struct ReducedIdeals;

impl QuadraticMethod for ReducedIdeals {
    const NAME: &str = "reduced-ideals";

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
        let Some(d) = field.short_discriminant().filter(|&d| Quadratics::covers_alone(d)) else {
            return decline("the discriminant is too large for it");
        };
        let counted = session.quadratics.as_ref().filter(|counted| counted.covers(d));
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
}
