//! What the methods for quadratic fields share. Each finds the whole class group, and every answer is read from that.

use crate::Result;
use crate::class_groups::method::{Method, NumberField, Offers, Part, PartAt};
use crate::class_groups::session::Session;
use crate::class_groups::small::{self, Pair};
use crate::class_groups::whole::Whole;
use crate::class_numbers::RelativeClassNumber;
use crate::fields::AbelianField;

pub trait QuadraticMethod: Sync {
    const NAME: &str;

    /// The offer to find the class group, and to read a value from it.
    fn offer<'a, T>(
        field: NumberField<'a>,
        session: &'a Session,
        read: impl FnOnce(Pair) -> Result<T> + 'a,
    ) -> Offers<'a, T>;
}

impl<M: QuadraticMethod> Method for M {
    fn name(&self) -> &'static str {
        M::NAME
    }

    fn class_group<'a>(&self, field: NumberField<'a>, session: &'a Session) -> Offers<'a, Whole> {
        M::offer(field, session, |pair| Ok(Whole::of_groups(pair.whole, &pair.plus)))
    }

    fn p_class_group<'a>(&self, question: PartAt<'a>, session: &'a Session) -> Offers<'a, Part> {
        M::offer(NumberField::Abelian(question.field), session, move |pair| {
            super::relations::part_of_groups(question, session, pair, &mut Vec::new())
        })
    }

    fn h_minus<'a>(
        &self,
        field: &'a AbelianField,
        session: &'a Session,
    ) -> Offers<'a, RelativeClassNumber> {
        M::offer(NumberField::Abelian(field), session, |pair| {
            small::h_minus_from_groups(field, &pair)
        })
    }
}
