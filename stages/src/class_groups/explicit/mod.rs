//! What a field has beside its class group: its units, its narrow group, and the classes of its primes.
//!
//! Where relations reach the field, all of it is read from its S-units, and in a large quadratic field from the
//! certificate of the sieve. Past that, the class number formula gives the regulator from h, and the circular units
//! give the signs. `docs/proofs/units.md` has the proofs.

pub mod ideals;
pub mod proof;
mod sieve;
#[cfg(test)]
mod tests;
pub mod units;

use crate::characters::SMALL_DEGREE;
use crate::class_groups::method::NumberField;
use crate::class_groups::relations::presentation::Factor;
use crate::class_groups::relations::s_units::SUnits;
use crate::class_groups::relations::units::FundamentalUnits;
use crate::class_groups::relations::{Goal, InvariantFactors};
use crate::class_groups::session::Session;
use crate::class_groups::{sieved, small};
use crate::fields::ring::{PowerBasis, Ring};
use crate::fields::{AbelianField, large_quadratic};
use crate::{Result, budget, if_reached, require};
use rug::Integer;

/// The percentage of the budget for relations in the field itself. The other ways get the rest if those fail.
const RELATIONS_SHARE: u32 = 70;

/// The discriminant of a quadratic field, if the sieve is the quickest way to its class group.
fn sieve_discriminant(field: NumberField) -> Option<Integer> {
    field.discriminant().filter(sieved::is_quickest)
}

/// Finds the S-units of a field, and reads an answer from them and from the class group of its real subfield.
fn with_s_units<T>(
    field: NumberField,
    session: &Session,
    read: impl FnOnce(&SUnits, &InvariantFactors) -> Result<T>,
) -> Result<T> {
    let effort = session.reach.relations;
    let goal = if session.proves { Goal::Certificate } else { Goal::Proof };
    let mut plus = None;
    let ring = match field.discriminant() {
        Some(d) => Ring::quadratic(large_quadratic::for_relations(&d)?)?,
        None => {
            let field = field.by_characters()?;
            require!(
                field.degree() <= SMALL_DEGREE,
                Limit,
                "this needs relations in the field itself, whose degree is past the limit {SMALL_DEGREE}"
            );
            small::check_reach(&field)?;
            if !field.is_real() {
                plus = Some(small::class_group(&field.real_subfield(), effort, goal)?);
            }
            Ring::new(&field)?
        }
    };
    let s_units = SUnits::new(&ring, plus.as_ref(), effort, goal)?;
    if field.is_real() {
        return read(&s_units, &s_units.class_group);
    }
    read(&s_units, &plus.unwrap_or(InvariantFactors::proved(Vec::new())))
}

/// Tries relations in the field itself, and then another way if the field is not quadratic.
fn relations_or<T>(
    field: NumberField,
    by_relations: impl FnOnce() -> Result<T>,
    otherwise: impl FnOnce(&AbelianField) -> Result<T>,
) -> Result<T> {
    if field.degree() == 2 {
        return by_relations();
    }
    match if_reached(budget::share(RELATIONS_SHARE, by_relations))? {
        Some(found) => Ok(found),
        None => otherwise(&*field.by_characters()?),
    }
}

/// A power of a number, which is written as a polynomial in a root x of the field's polynomial.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Power {
    /// The number, as in `(x + 1)/2`.
    pub base: String,
    /// Its exponent.
    pub exponent: Integer,
}

fn written(basis: &PowerBasis, number: &[i128]) -> String {
    basis.write(&number.iter().map(|&c| c.into()).collect::<Vec<Integer>>())
}

/// An integer of the field as one number if that is short, and otherwise as the product that it is.
fn powers_of(
    product: &[Factor],
    units: &FundamentalUnits,
    basis: &PowerBasis,
) -> Result<Vec<Power>> {
    if let Some(number) = units.written_out(product)? {
        return Ok(vec![Power { base: basis.write(&number), exponent: 1.into() }]);
    }
    let power = |factor: &Factor| Power {
        base: written(basis, &factor.number),
        exponent: factor.exponent.clone(),
    };
    Ok(product.iter().map(power).collect())
}
