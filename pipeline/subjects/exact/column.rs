//! The column `exact`.

use cyclotab_stages::Hypotheses;
use cyclotab_stages::class_groups::exact::cyclotomic::Finding;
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
    pub fn of(finding: &Finding) -> Self {
        match finding {
            Finding::Known { class_number, .. } if class_number.rests_on == Hypotheses::NONE => {
                Self::Proved
            }
            Finding::Known { .. } => Self::Grh,
            Finding::Blocked(_) => Self::Open,
        }
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Proved => "proved",
            Self::Grh => "GRH",
            Self::Open => "",
        }
    }
}
