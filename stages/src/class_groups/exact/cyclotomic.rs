//! h⁺ of a cyclotomic field itself, with the bound that took the most.

use super::{Bound, Bounds, ClassNumber, Outcome};
use crate::Result;
use crate::characters::PrimitiveCharacter;
use crate::fields::AbelianField;

/// What is known of h⁺ at one conductor.
pub enum Finding {
    Known {
        class_number: ClassNumber,
        bounds: Vec<Bound>,
    },
    /// The field of this character is in the way.
    Blocked(PrimitiveCharacter),
}

impl Finding {
    pub fn new(conductor: u64, bounds: &Bounds) -> Result<Self> {
        AbelianField::check_cyclotomic(conductor)?;
        let field = AbelianField::cyclotomic(conductor)?;
        Ok(match bounds.of_field(&field)? {
            Outcome::Blocked(character) => Self::Blocked(character),
            Outcome::Bounded(bounds) => {
                Self::Known { class_number: ClassNumber::new(&field, &bounds)?, bounds }
            }
        })
    }
}

/// The bound that took the most. There is none if the real subfield is Q.
pub fn hardest(bounds: &[Bound]) -> Option<&Bound> {
    bounds
        .iter()
        .max_by_key(|b| (b.rests_on, b.witnesses, b.character.order(), b.character.conductor()))
}
