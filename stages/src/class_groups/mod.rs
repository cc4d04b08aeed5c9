//! The class groups of abelian fields, with no use of the generalised Riemann hypothesis.
//!
//! A p-class group is a sum of blocks (`block`). Its order comes first: from Bernoulli numbers for
//! the minus part (`minus`), and from the index of the circular units for the plus part (`sieve`,
//! `units`, `roots`). Its structure then needs only a lower bound of that order (`selmer`), which
//! Jacobi sums and Kolyvagin's derivatives give, or in a small field smooth numbers (`smooth`).
//! Where the bound falls short, the structure is left open. That each block obeys its own class
//! number formula is the Gras conjecture, proved by Mazur and Wiles, by Greither for p = 2, and by
//! Burns, Greither and Flach where p divides the degree.

mod block;
mod certificate;
mod circular;
mod derived;
mod galois;
mod genus;
mod integers;
mod jacobi;
mod kolyvagin;
mod minus;
mod part;
mod pisot;
mod place;
mod plus;
mod quadratic;
mod real_order;
mod reals;
mod roots;
mod selmer;
mod sieve;
mod smooth;
#[cfg(test)]
mod tests;
mod unit_index;
mod units;
pub mod verify;
mod whole;

pub use certificate::Certificate;
pub(crate) use circular::{conjugates_modulo, periods_modulo};
pub(crate) use galois::Galois;
pub use part::{Known, Piece, Sylow};
pub use real_order::{
    CONDUCTOR_LIMIT, SimpleFactor, check_bounds, prove, simple_factors, total_order,
};
pub use whole::{Effort, Whole, whole};

use crate::arith::{Prime, primes::p_part};
use crate::characters::PrimitiveCharacter;
use crate::fields::AbelianField;
use crate::{Result, require};

/// Every prime p is below this.
pub const PRIME_LIMIT: u64 = 1 << 30;
/// The default for [`Effort::structure`]: mostly seconds, and at worst a few minutes.
pub const DEFAULT_EFFORT: u64 = 100_000_000_000;

/// A search that is not sure to succeed seldom does so late, so it gets one in so many parts of the
/// effort.
const PARTS: u64 = 25;

/// The characters of a field, as a prime p divides them.
pub(crate) struct Characters<'a> {
    /// One of each Galois orbit of order prime to p.
    pub tame: Vec<&'a PrimitiveCharacter>,
    /// Generators of those of p-power order.
    pub wild: Vec<PrimitiveCharacter>,
}

impl<'a> Characters<'a> {
    fn among(orbits: impl Iterator<Item = &'a PrimitiveCharacter> + Clone, p: u64) -> Result<Self> {
        orbits.clone().try_for_each(PrimitiveCharacter::within_order_limit)?;
        let tame =
            orbits.clone().filter(|character| !character.order().is_multiple_of(p)).collect();
        let all: Vec<PrimitiveCharacter> = orbits
            .filter(|own| own.order() > 1 && p_part(own.order(), p) == own.order())
            .cloned()
            .collect();
        let wild =
            if all.is_empty() { all } else { AbelianField::generated_by(&all)?.generators() };
        Ok(Self { tame, wild })
    }

    fn of(field: &'a AbelianField, p: u64) -> Result<Self> {
        Self::among(field.orbits().iter(), p)
    }

    pub fn of_real_subfield(field: &'a AbelianField, p: u64) -> Result<Self> {
        Self::among(field.orbits().iter().filter(|character| !character.is_odd()), p)
    }
}

/// The p-class group of a field. `effort` bounds the multiplications for the structure of one
/// block.
pub fn p_class_group(field: &AbelianField, p: Prime, effort: u64) -> Result<Sylow> {
    require!(p.get() < PRIME_LIMIT, Limit, "p = {p} is past the limit 2^30 for class groups");
    let real = plus::Search { max_order: u64::MAX, wants_units: false }.at_prime(field, p.get())?;
    part::sylow(field, p.get(), &real.iter().collect::<Vec<_>>(), effort)
}

/// The exponent of p in the part at ψ of the class number of a real field, which ψ and some
/// characters of p-power order generate.
pub(crate) fn real_length(
    p: u64,
    character: &PrimitiveCharacter,
    wild: &[PrimitiveCharacter],
) -> Result<u32> {
    let search = plus::Search { max_order: u64::MAX, wants_units: false };
    Ok(search
        .blocks(block::BlockField::new(p, character, wild)?, None)?
        .iter()
        .map(|block| block.length)
        .sum())
}
