//! What a whole class group rests on, and the words for it in the column `status`.

use crate::{Error, Hypotheses, Result};
use rug::Integer;
use serde::{Deserialize, Serialize};
use std::fmt;

/// One thing that a result says of itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Clause {
    Proved,
    OrderOpenAt(Integer),
    StructureOpenAt(Integer),
    /// One hypothesis.
    Assumes(Hypotheses),
}

impl fmt::Display for Clause {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Proved => f.write_str("proved"),
            Self::OrderOpenAt(p) => write!(f, "order not determined at p = {p}"),
            Self::StructureOpenAt(p) => write!(f, "structure not determined at p = {p}"),
            Self::Assumes(hypothesis) => hypothesis.fmt(f),
        }
    }
}

/// All its clauses. The released table stores them in words, which are read here and nowhere else.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Basis(pub Vec<Clause>);

impl Basis {
    pub fn assumes(&self, hypothesis: Hypotheses) -> bool {
        self.0.contains(&Clause::Assumes(hypothesis))
    }

    /// Whether another assumes and leaves open no more than this does. GRH counts as less than h̃⁺ = h⁺.
    pub fn follows_from(&self, better: &Self) -> bool {
        let is_granted = |clause: &Clause| match clause {
            Clause::Proved => true,
            Clause::Assumes(Hypotheses::GRH) if self.assumes(Hypotheses::H_PLUS) => true,
            Clause::StructureOpenAt(p) if self.0.contains(&Clause::OrderOpenAt(p.clone())) => true,
            _ => self.0.contains(clause),
        };
        better.0.iter().all(is_granted)
    }

    /// The primes at which the structure, or even the order, is not determined.
    pub fn open_primes(&self) -> Vec<&Integer> {
        let mut primes = Vec::new();
        for clause in &self.0 {
            if let Clause::OrderOpenAt(p) | Clause::StructureOpenAt(p) = clause {
                primes.push(p);
            }
        }
        primes
    }
}

/// Whether two values of h⁺ can both be right, where the first has only the simple factors of order
/// below a bound.
pub fn is_part_of(part: &Integer, bound: u64, whole: &Integer) -> bool {
    part == whole || (*part > 0 && whole.is_divisible(part) && Integer::from(whole / part) >= bound)
}

impl From<Basis> for String {
    fn from(basis: Basis) -> Self {
        basis.0.iter().map(Clause::to_string).collect::<Vec<String>>().join("; ")
    }
}

impl TryFrom<String> for Basis {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        let mut clauses = Vec::new();
        for words in text.split_terminator("; ") {
            let mut possible = vec![
                Clause::Proved,
                Clause::Assumes(Hypotheses::GRH),
                Clause::Assumes(Hypotheses::H_PLUS),
                Clause::Assumes(Hypotheses::SQUAREFREE_COFACTOR),
            ];
            if let Some(p) = words.rsplit(' ').next().and_then(|p| p.parse::<Integer>().ok()) {
                possible = vec![Clause::OrderOpenAt(p.clone()), Clause::StructureOpenAt(p)];
            }
            match possible.into_iter().find(|clause| clause.to_string() == words) {
                Some(clause) => clauses.push(clause),
                None => {
                    return Err(Error::Invalid(format!("{words:?} is no status of a class group")));
                }
            }
        }
        Ok(Self(clauses))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn stored_words_are_read_back_and_no_others() {
        let basis = Basis(vec![
            Clause::OrderOpenAt(2.into()),
            Clause::StructureOpenAt(31.into()),
            Clause::Assumes(Hypotheses::GRH),
            Clause::Assumes(Hypotheses::H_PLUS),
            Clause::Assumes(Hypotheses::SQUAREFREE_COFACTOR),
        ]);
        assert_eq!(Basis::try_from(String::from(basis.clone())).unwrap(), basis);
        assert!(Basis::try_from("nearly proved".to_string()).is_err());
    }
}
