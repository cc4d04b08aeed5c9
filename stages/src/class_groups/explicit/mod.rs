//! What a field has beside its class group: its units, its narrow group, and the classes of its primes.
//!
//! Where relations reach the field, all of it is read from its S-units. Past that, the class number formula gives the
//! regulator from h, and the circular units give the signs.

pub mod ideals;
#[cfg(test)]
mod tests;
pub mod units;

use super::method::NumberField;
use super::relations::Goal;
use super::relations::presentation::Factor;
use super::relations::s_units::SUnits;
use super::relations::units::FundamentalUnits;
use super::session::Session;
use super::small;
use crate::characters::SMALL_DEGREE;
use crate::fields::large_quadratic;
use crate::fields::ring::{PowerBasis, Ring};
use crate::{Result, require};
use rug::Integer;

/// Finds the S-units of a field, and reads an answer from them.
fn with_s_units<T>(
    field: NumberField,
    session: &Session,
    read: impl FnOnce(&SUnits) -> Result<T>,
) -> Result<T> {
    let effort = session.reach.relations;
    if let Some(d) = field.discriminant() {
        let ring = Ring::quadratic(large_quadratic::for_relations(&d)?)?;
        return read(&SUnits::new(&ring, None, effort, Goal::Proof)?);
    }
    let field = field.by_characters()?;
    require!(
        field.degree() <= SMALL_DEGREE,
        Limit,
        "this needs relations in the field itself, whose degree is past the limit {SMALL_DEGREE}"
    );
    small::check_reach(&field)?;
    let mut plus = None;
    if !field.is_real() {
        plus = Some(small::class_group(&field.real_subfield(), effort, Goal::Proof)?);
    }
    let ring = Ring::new(&field)?;
    read(&SUnits::new(&ring, plus.as_ref(), effort, Goal::Proof)?)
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
