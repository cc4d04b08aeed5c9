//! The one word that says how far a row can be trusted.

use crate::base::Value;
use cyclotab_stages::arith::Status;
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Standing {
    Proved,
    Probable,
    /// One of several rows, of which one is right.
    Candidate,
    Open,
}

impl Standing {
    /// That of a result which is proved or else open.
    pub fn of(is_proved: bool) -> Self {
        if is_proved { Self::Proved } else { Self::Open }
    }
}

impl From<Status> for Standing {
    fn from(status: Status) -> Self {
        if status == Status::Proved { Self::Proved } else { Self::Probable }
    }
}

impl From<Standing> for Value {
    fn from(standing: Standing) -> Self {
        Self::from(match standing {
            Standing::Proved => "proved",
            Standing::Probable => "probable",
            Standing::Candidate => "candidate",
            Standing::Open => "open",
        })
    }
}
