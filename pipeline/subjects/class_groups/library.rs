//! The functions of the library for class groups.

use super::basis::{Basis, Clause};
use crate::base::Value;
use cyclotab_stages::arith::Prime;
use cyclotab_stages::arith::factor::FULL_EFFORT;
use cyclotab_stages::characters::PrimitiveCharacter;
use cyclotab_stages::class_groups::certificate::Certificate;
use cyclotab_stages::class_groups::small::Quadratics;
use cyclotab_stages::class_groups::{DEFAULT_EFFORT, Effort, Goal, Known, Whole, claims};
use cyclotab_stages::class_numbers::plus;
use cyclotab_stages::class_numbers::plus::SimpleFactor;
use cyclotab_stages::class_numbers::plus::schoof::DEFAULT_MAX_ORDER;
use cyclotab_stages::fields::{AbelianField, large_quadratic};
use cyclotab_stages::{Result, class_groups};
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
    fn of(known: &Known, p: Prime) -> Self {
        let p = Integer::from(p.get());
        let order = known.length.map(|length| p.clone().pow(length));
        let structure = known.structure().map(|group| group.orders(&p));
        Self { order, structure, at_least: known.at_least.orders(&p) }
    }

    pub(crate) fn order_value(&self) -> Value {
        Value::or_open(self.order.clone())
    }

    pub(crate) fn structure_value(&self) -> Value {
        Value::or_open(self.structure.clone().map(Value::Group))
    }

    pub(crate) fn at_least_value(&self) -> Value {
        Value::Group(self.at_least.clone())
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

/// The p-class group of an abelian field, with no assumption. p may be 2, and may divide the
/// degree.
///
/// # Errors
/// If p ≥ 2³⁰, a character has order above 200,000, or the real subfield's units are past a limit.
///
/// ```
/// let group = cyclotab::p_class_group(&cyclotab::AbelianField::cyclotomic(29)?, cyclotab::Prime::new(2)?)?;
/// assert_eq!(group.whole.structure.unwrap(), [2, 2, 2]);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn p_class_group(field: &AbelianField, p: Prime) -> Result<PClassGroup> {
    Ok(PClassGroup::of(class_groups::p_class_group(field, p, DEFAULT_EFFORT, true)?, p))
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
    pub(crate) fn of(whole: &Whole) -> Self {
        let structure = whole.open.is_empty().then(|| whole.factors.clone());
        Self {
            group: Group { order: whole.order.clone(), structure, at_least: whole.factors.clone() },
            h_plus: whole.plus_order.clone(),
            open_primes: whole.open.clone(),
            assumes_grh: whole.assumes_grh,
            assumes_h_plus: whole.assumes_h_plus,
            assumes_squarefree: whole.assumes_squarefree,
        }
    }

    /// `proved`, or in words what is open and what is assumed.
    pub fn status(&self) -> String {
        self.basis().into()
    }

    pub(crate) fn basis(&self) -> Basis {
        let open_at = match self.group.order {
            Some(_) => Clause::StructureOpenAt,
            None => Clause::OrderOpenAt,
        };
        let mut clauses: Vec<Clause> = self.open_primes.iter().cloned().map(open_at).collect();
        if self.assumes_grh {
            clauses.push(Clause::AssumesGrh);
        }
        if self.assumes_h_plus {
            clauses.push(Clause::AssumesHPlus);
        }
        if self.assumes_squarefree {
            clauses.push(Clause::AssumesSquarefree);
        }
        if clauses.is_empty() {
            clauses.push(Clause::Proved);
        }
        Basis(clauses)
    }
}

pub(crate) const USUAL_EFFORT: Effort = Effort {
    max_order: DEFAULT_MAX_ORDER,
    factoring: FULL_EFFORT,
    structure: DEFAULT_EFFORT,
    relations: DEFAULT_EFFORT,
};

/// The class group of an abelian field, by the method that proves the most; see its
/// [`status`](ClassGroup::status). Where h⁺ cannot be bounded, the simple factors of the plus part
/// are looked for up to the order 80,000.
///
/// # Errors
/// As [`p_class_group`].
///
/// ```
/// let class_group = cyclotab::class_group(&cyclotab::AbelianField::cyclotomic(77)?)?;
/// assert_eq!(class_group.group.structure.unwrap(), [20, 4, 4, 4]);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn class_group(field: &AbelianField) -> Result<ClassGroup> {
    Ok(ClassGroup::of(&class_groups::whole(field, USUAL_EFFORT)?))
}

/// The group of a fundamental discriminant, among those that were prepared together. With a
/// certificate, it is the group that the verifier finds in that.
pub(crate) fn of_discriminant(
    all: &Quadratics,
    d: i128,
    effort: u64,
    goal: Goal,
) -> Result<(ClassGroup, Option<Certificate>)> {
    let mut found = all.class_group(d, effort, goal)?;
    let certificate = found.certificate.take();
    if let Some(certificate) = &certificate {
        found = claims::of_quadratic(d, certificate)?;
    }
    let plus_order = if d < 0 { Some(1.into()) } else { None };
    Ok((ClassGroup::of(&Whole::of_found(found, plus_order)), certificate))
}

/// The class group of the quadratic field of discriminant `d`, which may be too large for an
/// [`AbelianField`]. It is proved up to |d| = 2⁵⁴, and assumes GRH from there on.
///
/// # Errors
/// If `d` is not fundamental, or |d| passes 2¹⁰⁴.
///
/// ```
/// let class_group = cyclotab::quadratic_class_group(-25_000_003)?;
/// assert_eq!(class_group.group.structure.unwrap(), [728]);
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn quadratic_class_group(d: i128) -> Result<ClassGroup> {
    large_quadratic::check_discriminant(&d.into())?;
    Ok(of_discriminant(&Quadratics::new(&[d]), d, DEFAULT_EFFORT, Goal::Proof)?.0)
}

/// The simple factors of order below `max_order` in the class group of the real subfield of Q(ζₙ),
/// for any n. Their orders multiply to h̃⁺, which is proved to divide h⁺.
///
/// # Errors
/// If n is outside 3..=10⁶, or `max_order` outside 3..=10⁹.
///
/// ```
/// let factors = cyclotab::h_plus_factors(212, 80_000)?;
/// assert_eq!((factors.len(), factors[0].order, factors[0].multiplicity), (1, 5, 1));
/// # Ok::<(), cyclotab::Error>(())
/// ```
pub fn h_plus_factors(conductor: u64, max_order: u64) -> Result<Vec<SimpleFactor>> {
    plus::simple_factors(conductor, max_order)
}
