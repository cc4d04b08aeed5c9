//! The function of the library for h⁺ itself.

use cyclotab_stages::Result;
use cyclotab_stages::characters::PrimitiveCharacter;
use cyclotab_stages::class_groups::DEFAULT_EFFORT;
use cyclotab_stages::class_groups::exact::{Bound, Bounds, ClassNumber, Outcome};
use cyclotab_stages::fields::AbelianField;
use rug::Integer;
use serde::{Deserialize, Serialize};

/// What an exact h⁺ rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Exact {
    #[serde(rename = "proved")]
    Proved,
    #[serde(rename = "GRH")]
    Grh,
    #[serde(rename = "")]
    Open,
}

impl Exact {
    pub fn word(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Grh => "GRH",
            Self::Open => "",
        }
    }
}

/// What is known of h⁺ at one conductor.
pub enum Finding {
    Known {
        class_number: ClassNumber,
        /// The bound that took the most; there is none for a real subfield Q.
        hardest: Option<Bound>,
    },
    /// The field of this character is in the way.
    Blocked(PrimitiveCharacter),
}

impl Finding {
    pub fn new(conductor: u64, bounds: &Bounds) -> Result<Self> {
        AbelianField::check_cyclotomic(conductor)?;
        let field = AbelianField::cyclotomic(conductor)?;
        let found = match bounds.of_field(&field)? {
            Outcome::Blocked(character) => return Ok(Self::Blocked(character)),
            Outcome::Bounded(found) => found,
        };
        let weight =
            |b: &&Bound| (b.assumes_grh, b.witnesses, b.character.order(), b.character.conductor());
        let hardest = found.iter().max_by_key(weight).cloned();
        Ok(Self::Known { class_number: ClassNumber::new(&field, &found)?, hardest })
    }

    pub fn exact(&self) -> Exact {
        match self {
            Self::Known { class_number, .. } if class_number.assumes_grh => Exact::Grh,
            Self::Known { .. } => Exact::Proved,
            Self::Blocked(_) => Exact::Open,
        }
    }
}

/// The class number h⁺ of a real cyclotomic field, with no bound on its factors assumed.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ExactClassNumber {
    /// h⁺.
    pub value: Integer,
    /// Whether the proof needs the generalised Riemann hypothesis.
    pub assumes_grh: bool,
}

/// h⁺ of Q(ζₙ) itself, unless one of its cyclic subfields is out of reach within about a minute.
///
/// # Errors
/// If n is below 3, or has a character of order above 200,000.
///
/// ```
/// let h = cyclotab::exact_h_plus(136)?.unwrap();
/// assert!(h.value == 2 && !h.assumes_grh);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn exact_h_plus(conductor: u64) -> Result<Option<ExactClassNumber>> {
    Ok(match Finding::new(conductor, &Bounds::new(DEFAULT_EFFORT, false))? {
        Finding::Known { class_number: ClassNumber { value, assumes_grh, .. }, .. } => {
            Some(ExactClassNumber { value, assumes_grh })
        }
        Finding::Blocked(_) => None,
    })
}
