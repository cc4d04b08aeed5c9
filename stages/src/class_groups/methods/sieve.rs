//! The class group of a large quadratic field, from the quadratic sieve.

use super::quadratic::QuadraticMethod;
use crate::class_groups::method::{Finding, NumberField, Offer, Offers, decline};
use crate::class_groups::relations::InvariantFactors;
use crate::class_groups::saved::Certificate;
use crate::class_groups::session::Session;
use crate::class_groups::sieved;
use crate::class_groups::small::Pair;
use crate::{Hypotheses, Result, require};

/// The cost of a field is within this factor of its estimate, so a far smaller effort is refused at once.
const ESTIMATE_FACTOR: f64 = 8.0;

pub struct Sieve;

impl QuadraticMethod for Sieve {
    const NAME: &str = "sieve";

    fn offer<'a, T>(
        field: NumberField<'a>,
        session: &'a Session,
        read: impl FnOnce(Pair) -> Result<T> + 'a,
    ) -> Offers<'a, T> {
        let Some(d) = field.discriminant() else { return decline("the field is not quadratic") };
        if !sieved::reaches(&d) {
            return decline("the discriminant is too small for it");
        }
        let cost = sieved::cost(&d);
        // The estimates of two methods are too rough to tell where one overtakes the other.
        let ranked_cost = if sieved::is_quickest(&d) { cost } else { cost * ESTIMATE_FACTOR };
        let run = move || {
            let is_hopeful = cost / ESTIMATE_FACTOR <= crate::budget::left() as f64;
            require!(is_hopeful, Budget, "the sieve needs an effort of about {cost:.0e}");
            let certificate = sieved::certificate(&d)?;
            let pair = Pair::of_quadratic(d > 0, InvariantFactors::proved(certificate.factors()));
            let saved = session.proves.then(|| Certificate::of_quadratic(&d, certificate));
            Ok(Finding { value: read(pair)?, certificates: saved.into_iter().collect() })
        };
        Ok(vec![Offer {
            what: "the quadratic sieve, with a count of ideals from above",
            at_best: Hypotheses::NONE,
            cost: ranked_cost,
            run: Box::new(run),
        }])
    }
}
