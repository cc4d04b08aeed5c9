//! Class groups as the library gives them.

use super::basis::{Basis, Clause};
use crate::Hypotheses;
use crate::arith::Prime;
use crate::characters::PrimitiveCharacter;
use crate::class_groups::{self, Known, Whole};
use rug::{Integer, ops::Pow};

/// What is proved of a finite abelian group.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Group {
    /// Its order, unless that is not determined.
    pub order: Option<Integer>,
    /// Its invariant factors, largest first, unless they are not determined.
    pub structure: Option<Vec<Integer>>,
    /// The invariant factors of a group that it has as a subquotient.
    pub at_least: Vec<Integer>,
}

impl Group {
    /// The group with these invariant factors.
    #[doc(hidden)]
    pub fn with_factors(factors: Vec<Integer>) -> Self {
        let order = Some(factors.iter().product());
        Self { order, structure: Some(factors.clone()), at_least: factors }
    }

    fn of(known: &Known, p: Prime) -> Self {
        let p = Integer::from(p.get());
        let order = known.length.map(|length| p.clone().pow(length));
        let structure = known.structure().map(|group| group.orders(&p));
        Self { order, structure, at_least: known.at_least.orders(&p) }
    }
}

/// The part of a p-class group at a character of order prime to p.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CharacterPart {
    /// The character, which names its Galois orbit.
    pub character: PrimitiveCharacter,
    /// The prime above p; empty if the part is that of the whole orbit.
    pub prime: String,
    /// The complex conjugate of that prime. At it, λ of the same character belongs to this part.
    pub conjugate_prime: String,
    /// The part.
    pub group: Group,
}

/// The p-part of a class group.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PClassGroup {
    /// All of it.
    pub whole: Group,
    /// That of the real subfield.
    pub plus: Group,
    /// The kernel of the norm to that. For odd p the whole is the sum of the two.
    pub minus: Group,
    /// Its parts that are not zero.
    pub by_character: Vec<CharacterPart>,
}

impl PClassGroup {
    pub(super) fn of(sylow: class_groups::Sylow, p: Prime) -> Self {
        let parts = sylow.pieces.into_iter().map(|piece| CharacterPart {
            group: Group::of(&piece.group, p),
            prime: piece.prime(p.get()),
            conjugate_prime: piece.conjugate_prime(p.get()),
            character: piece.character,
        });
        Self {
            whole: Group::of(&sylow.whole, p),
            plus: Group::of(&sylow.plus, p),
            minus: Group::of(&sylow.minus, p),
            by_character: parts.collect(),
        }
    }
}

/// A whole class group, and what it rests on.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ClassGroup {
    /// The group. If its structure is open, `at_least` is its part away from the open primes.
    pub group: Group,
    /// The class number h⁺ of the real subfield; where `assumes_h_plus` is set, its factor h̃⁺.
    pub h_plus: Integer,
    /// The primes at which the structure is not determined.
    pub open_primes: Vec<Integer>,
    /// Whether it needs h̃⁺ = h⁺.
    pub assumes_h_plus: bool,
    /// Whether it needs the generalised Riemann hypothesis.
    pub assumes_grh: bool,
    /// Whether it needs a factor of h⁻ that is not proved prime to be squarefree.
    pub assumes_squarefree: bool,
}

impl ClassGroup {
    pub(super) fn of(whole: &Whole) -> Self {
        let structure = whole.open.is_empty().then(|| whole.factors.clone());
        Self {
            group: Group { order: whole.order.clone(), structure, at_least: whole.factors.clone() },
            h_plus: whole.plus_order.clone(),
            open_primes: whole.open.clone(),
            assumes_grh: whole.rests_on.includes(Hypotheses::GRH),
            assumes_h_plus: whole.rests_on.includes(Hypotheses::H_PLUS),
            assumes_squarefree: whole.rests_on.includes(Hypotheses::SQUAREFREE_COFACTOR),
        }
    }

    /// `proved`, or in words what is open and what is assumed.
    pub fn status(&self) -> String {
        self.basis().into()
    }

    /// What it rests on.
    pub fn rests_on(&self) -> Hypotheses {
        let grh = Hypotheses::GRH.only_if(self.assumes_grh);
        let h_plus = Hypotheses::H_PLUS.only_if(self.assumes_h_plus);
        grh.and(h_plus).and(Hypotheses::SQUAREFREE_COFACTOR.only_if(self.assumes_squarefree))
    }

    #[doc(hidden)]
    pub fn basis(&self) -> Basis {
        let open_at = match self.group.order {
            Some(_) => Clause::StructureOpenAt,
            None => Clause::OrderOpenAt,
        };
        let mut clauses: Vec<Clause> = self.open_primes.iter().cloned().map(open_at).collect();
        clauses.extend(self.rests_on().each().map(Clause::Assumes));
        if clauses.is_empty() {
            clauses.push(Clause::Proved);
        }
        Basis(clauses)
    }
}
