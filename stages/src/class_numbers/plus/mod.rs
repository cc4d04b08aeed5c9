//! h̃⁺ of any cyclotomic field, and the making of its certificates.
//!
//! `sieve` rules out nearly every simple factor. What it leaves gets its order by saturating the
//! circular units (`blocks`), or at a prime conductor its whole Galois module (`schoof`).

pub mod blocks;
mod certificate;
pub mod schoof;
mod sieve;
#[cfg(test)]
mod tests;
pub mod verify;

pub use certificate::Certificate;

use crate::arith::checked;
use crate::arith::expression::join;
use crate::characters::PrimitiveCharacter;
use crate::fields::AbelianField;
use crate::fields::galois::Galois;
use crate::units::block::{BlockField, prime_name, residue_degree};
use crate::units::circular::Unit;
use crate::{Result, require};
use blocks::{RealBlock, SimpleFactors};
use rug::{Integer, ops::Pow};

/// The largest conductor, unless it is prime.
pub const COMPOSITE_CONDUCTOR_LIMIT: u64 = 1_000_000;

/// One simple factor of the class group of a real field, with its multiplicity.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SimpleFactor {
    /// Its characteristic.
    pub p: u64,
    /// Its order, a power of p.
    pub order: u64,
    /// How often it occurs.
    pub multiplicity: u32,
    /// The character, of order prime to p, by which the Galois group acts on it.
    pub character: PrimitiveCharacter,
    /// The prime above p at which it does.
    pub prime: String,
    /// Characters that generate a subfield whose class group has all these factors too.
    pub subfield: Vec<PrimitiveCharacter>,
}

/// The product of the orders.
pub fn total_order(factors: &[SimpleFactor]) -> Integer {
    factors.iter().map(|factor| Integer::from(factor.order).pow(factor.multiplicity)).product()
}

/// Refuses a conductor and a bound on the order that are past the limits.
pub fn check_bounds(conductor: u64, max_order: u64) -> Result<()> {
    require!(
        conductor <= COMPOSITE_CONDUCTOR_LIMIT,
        Limit,
        "conductor {conductor} is past the limit {COMPOSITE_CONDUCTOR_LIMIT} for h⁺ at a composite conductor"
    );
    AbelianField::check_cyclotomic(conductor)?;
    schoof::check_bounds(conductor, max_order)
}

/// The simple factors of order below `max_order` in the class group of the real subfield of Q(ζₙ).
pub fn simple_factors(conductor: u64, max_order: u64) -> Result<Vec<SimpleFactor>> {
    check_bounds(conductor, max_order)?;
    let blocks = SimpleFactors { max_order, wants_units: false }
        .everywhere(&AbelianField::cyclotomic(conductor)?)?;
    let simple = |block: &RealBlock| {
        let p = block.field.p;
        let character = block.field.character.clone();
        let degree = residue_degree(character.order(), p);
        let prime = prime_name(p, character.order(), &block.factor);
        SimpleFactor {
            p,
            order: checked::power(p, degree),
            multiplicity: block.length / degree,
            character,
            prime,
            subfield: block.field.generators.clone(),
        }
    };
    Ok(blocks.iter().filter(|block| block.length > 0).map(simple).collect())
}

/// A sum of periods as `residue:coefficient`, one for each orbit.
fn written(field: &Galois, unit: &Unit) -> String {
    let Unit::Periods(coefficients) = unit else { return String::new() };
    join(
        field
            .orbits()
            .first
            .iter()
            .zip(coefficients)
            .filter(|(_, c)| **c != 0)
            .map(|(k, c)| format!("{k}:{c}")),
    )
}

/// Makes the certificate for the simple factors of characteristic p and order below `max_order`,
/// and checks it.
pub fn prove(conductor: u64, p: u64, max_order: u64) -> Result<Certificate> {
    let field = AbelianField::cyclotomic(conductor)?;
    verify::check_size(field.conductor())?;
    let blocks = SimpleFactors { max_order, wants_units: true }.at_prime(&field, p)?;
    let mut units = Vec::new();
    for block in &blocks {
        let group = &block.field.group;
        let roots = block.units.iter().filter(|unit| matches!(unit, Unit::Periods(_)));
        for (root, inverse) in roots.zip(&block.inverses) {
            units.push(format!(
                "{} | {} | {} | {}",
                group.modulus,
                join(group.subgroup_generators()),
                written(group, root),
                written(group, inverse)
            ));
        }
    }
    let certificate = Certificate {
        conductor,
        p,
        exponent: blocks.iter().map(|block| block.length).sum(),
        units: units.join("; "),
    };
    verify::verify(&certificate)?;
    Ok(certificate)
}

/// The exponent of p in the part at ψ of the class number of a real field, which ψ and some
/// characters of p-power order generate.
pub fn real_length(
    p: u64,
    character: &PrimitiveCharacter,
    wild: &[PrimitiveCharacter],
) -> Result<u32> {
    let search = SimpleFactors { max_order: u64::MAX, wants_units: false };
    let blocks = search.blocks(BlockField::new(p, character, wild)?, None)?;
    Ok(blocks.iter().map(|block| block.length).sum())
}
