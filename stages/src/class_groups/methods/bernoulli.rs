//! h⁻ from the norms of Bernoulli numbers, in any degree.

use crate::Hypotheses;
use crate::class_groups::method::{Method, Offer, Offers};
use crate::class_groups::session::Session;
use crate::class_numbers::{self, RelativeClassNumber};
use crate::fields::AbelianField;

pub struct Bernoulli;

impl Method for Bernoulli {
    fn name(&self) -> &'static str {
        "bernoulli"
    }

    fn h_minus<'a>(
        &self,
        field: &'a AbelianField,
        _: &'a Session,
    ) -> Offers<'a, RelativeClassNumber> {
        let largest = field.odd_orbits()?.iter().map(|character| character.conductor()).max();
        Ok(vec![Offer {
            what: "the class number formula, with Hasse's unit index where a criterion gives it",
            at_best: Hypotheses::NONE,
            // A Bernoulli number costs a few steps for each residue.
            cost: 2.0 * largest.unwrap_or(0) as f64,
            run: Box::new(|| Ok(class_numbers::h_minus(field)?.into())),
        }])
    }
}
