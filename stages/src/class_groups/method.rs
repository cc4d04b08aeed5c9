//! What a method of class groups tells the planner: what it covers, what it could prove, and at what cost.

use super::part::Sylow;
use super::saved::Certificate;
use super::session::Session;
use super::whole::Whole;
use crate::arith::Prime;
use crate::arith::expression::join;
use crate::characters::LARGE_CONDUCTOR_LIMIT;
use crate::class_numbers::RelativeClassNumber;
use crate::fields::{AbelianField, large_quadratic};
use crate::{Error, Hypotheses, Result, require};
use rug::Integer;
use std::borrow::Cow;
use std::fmt;

/// The field of a question. A quadratic one may be given by its discriminant alone, which is quicker,
/// and reaches further than characters do.
#[derive(Clone, Copy)]
pub enum NumberField<'a> {
    Quadratic(&'a Integer),
    Abelian(&'a AbelianField),
}

impl<'a> NumberField<'a> {
    /// Its discriminant, if it is quadratic.
    pub fn discriminant(self) -> Option<Integer> {
        match self {
            Self::Quadratic(d) => Some(d.clone()),
            Self::Abelian(field) => field.signed_discriminant_if_quadratic().map(Integer::from),
        }
    }

    /// The same, if it is [short](large_quadratic::short) too.
    pub fn short_discriminant(self) -> Option<i128> {
        large_quadratic::short(&self.discriminant()?)
    }

    /// Its conductor, or the largest word if that is larger.
    pub fn conductor(self) -> u64 {
        match self {
            Self::Quadratic(d) => d.as_abs().to_u64().unwrap_or(u64::MAX),
            Self::Abelian(field) => field.conductor(),
        }
    }

    pub fn degree(self) -> u64 {
        match self {
            Self::Quadratic(_) => 2,
            Self::Abelian(field) => field.degree(),
        }
    }

    pub fn is_real(self) -> bool {
        match self {
            Self::Quadratic(d) => *d > 0,
            Self::Abelian(field) => field.is_real(),
        }
    }

    pub fn by_characters(self) -> Result<Cow<'a, AbelianField>> {
        match self {
            Self::Quadratic(d) => {
                let is_small = self.conductor() <= LARGE_CONDUCTOR_LIMIT;
                require!(is_small, Limit, "discriminant {d} is past the limit |D| ≤ 2^60 here");
                Ok(Cow::Owned(AbelianField::of_discriminant(d.to_i64_wrapping())))
            }
            Self::Abelian(field) => Ok(Cow::Borrowed(field)),
        }
    }
}

/// A field is written as the labels of generators of its character group.
impl fmt::Display for NumberField<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&match self {
            Self::Quadratic(d) => large_quadratic::label(d),
            Self::Abelian(field) => join(field.generators()),
        })
    }
}

/// The question for a p-class group.
#[derive(Clone, Copy)]
pub struct PartAt<'a> {
    pub field: &'a AbelianField,
    pub p: Prime,
    /// Whether the pieces at the characters are wanted. For a large conductor each of them stands for
    /// all the primes above p.
    pub wants_pieces: bool,
}

/// A p-class group, and what it rests on.
pub struct Part {
    pub sylow: Sylow,
    pub rests_on: Hypotheses,
}

/// What the planner must know of a value to compare two of them.
pub trait Value {
    fn rests_on(&self) -> Hypotheses;

    /// The number of things in it that are not determined.
    fn open_count(&self) -> usize;

    /// Whether two methods cannot both be right.
    fn contradicts(&self, other: &Self) -> bool;
}

fn differ<T: PartialEq>(a: Option<T>, b: Option<T>) -> bool {
    a.is_some() && b.is_some() && a != b
}

impl Value for Whole {
    fn rests_on(&self) -> Hypotheses {
        self.rests_on
    }

    fn open_count(&self) -> usize {
        self.open.len()
    }

    fn contradicts(&self, other: &Self) -> bool {
        let both = self.rests_on.and(other.rests_on);
        let have_structures = self.open.is_empty() && other.open.is_empty();
        !both.includes(Hypotheses::H_PLUS)
            && (differ(self.order.as_ref(), other.order.as_ref())
                || (have_structures
                    && Hypotheses::GRH.includes(both)
                    && self.factors != other.factors))
    }
}

impl Value for Part {
    fn rests_on(&self) -> Hypotheses {
        self.rests_on
    }

    fn open_count(&self) -> usize {
        usize::from(self.sylow.whole.structure().is_none())
    }

    fn contradicts(&self, other: &Self) -> bool {
        let [ours, theirs] = [&self.sylow.whole, &other.sylow.whole];
        differ(ours.length, theirs.length) || differ(ours.structure(), theirs.structure())
    }
}

impl Value for RelativeClassNumber {
    fn rests_on(&self) -> Hypotheses {
        Hypotheses::NONE
    }

    fn open_count(&self) -> usize {
        self.candidates().len() - 1
    }

    fn contradicts(&self, other: &Self) -> bool {
        !self.candidates().iter().any(|candidate| other.candidates().contains(candidate))
    }
}

/// What a method has found.
pub struct Finding<T> {
    pub value: T,
    /// The certificates that show it, if a proof was asked for. That of the field itself comes first.
    pub certificates: Vec<Certificate>,
}

impl<T> From<T> for Finding<T> {
    fn from(value: T) -> Self {
        Self { value, certificates: Vec::new() }
    }
}

/// One way in which a method offers to answer.
pub struct Offer<'a, T> {
    /// What it will do, for the plan.
    pub what: &'static str,
    /// The least that its result can rest on.
    pub at_best: Hypotheses,
    /// A rough estimate of its work. Of two offers that can prove as much, the cheaper runs first.
    pub cost: f64,
    pub run: Box<dyn FnOnce() -> Result<Finding<T>> + 'a>,
}

/// The offers of a method, or the reason why it has none.
pub type Offers<'a, T> = Result<Vec<Offer<'a, T>>>;

fn no_offer<'a, T>() -> Offers<'a, T> {
    Ok(Vec::new())
}

/// A reason for a method to stand aside.
pub fn decline<T>(reason: &str) -> Result<T> {
    Err(Error::Inapplicable(reason.into()))
}

/// A method. It makes offers for the questions that it can answer. An offer must be quick to make.
pub trait Method: Sync {
    /// Its name in a plan, and for the option that forces it.
    fn name(&self) -> &'static str;

    fn class_group<'a>(&self, _field: NumberField<'a>, _session: &'a Session) -> Offers<'a, Whole> {
        no_offer()
    }

    fn p_class_group<'a>(&self, _question: PartAt<'a>, _session: &'a Session) -> Offers<'a, Part> {
        no_offer()
    }

    /// For an imaginary field.
    fn h_minus<'a>(
        &self,
        _field: &'a AbelianField,
        _session: &'a Session,
    ) -> Offers<'a, RelativeClassNumber> {
        no_offer()
    }
}
