//! The field that a row names by its conductor together with its degree or its discriminant.

use super::identity::least_conductor;
use crate::subjects::common::quantity::Name;
use crate::subjects::fields::naming::field_of;
use cyclotab_stages::arith::{expression::join, primes::totient};
use cyclotab_stages::characters::SMALL_DEGREE_CONDUCTOR_LIMIT;
use cyclotab_stages::fields::{AbelianField, families};
use cyclotab_stages::{Error, Result, require};
use rug::Integer;

/// The most fields whose discriminants are computed for one row.
const CANDIDATE_LIMIT: usize = 1_000;

fn name_of(field: &AbelianField) -> Name {
    match field.signed_discriminant_if_quadratic() {
        Some(d) => Name::quadratic(d.into()),
        None => Name::Field(join(field.generators()).replace(' ', ",")),
    }
}

/// The one field that fits. A discriminant is used only where the degree leaves a choice, so that a
/// misprint in it can be reported as one.
pub(super) fn name(n: u64, degree: Option<u64>, discriminant: Option<Integer>) -> Result<Name> {
    let f = least_conductor(n);
    require!(f <= SMALL_DEGREE_CONDUCTOR_LIMIT, Limit, "conductor {f} is past the limit 10^13");
    require!(
        degree.is_some() || discriminant.is_some(),
        Invalid,
        "the row has neither a degree nor a discriminant"
    );
    let size = discriminant.map(Integer::abs);
    // The root discriminant is at least √f, which bounds the degree.
    let highest =
        size.as_ref().map_or(0, |size| u64::from(2 * size.significant_bits() / f.max(2).ilog2()));
    let has_size = |field: &AbelianField| Some(field.absolute_discriminant()) == size;
    let is_whole = match degree {
        Some(degree) => degree == totient(f),
        None => {
            totient(f) <= highest
                && field_of(&Name::Cyclotomic(f)).is_ok_and(|field| has_size(&field))
        }
    };
    if is_whole {
        return Ok(Name::Cyclotomic(f));
    }
    let is_wanted = |other: u64| degree.map_or(other <= highest, |degree| other == degree);
    let listed = families::of_conductor(f, is_wanted)?;
    let too_many = |count: usize| {
        Error::Limit(format!(
            "{count} fields of conductor {f} fit this row; name the field by a polynomial"
        ))
    };
    if listed.len() > CANDIDATE_LIMIT {
        return Err(too_many(listed.len()));
    }
    let mut fields: Vec<AbelianField> =
        listed.iter().map(families::Listed::build).collect::<Result<_>>()?;
    if size.is_some() && (fields.len() > 1 || degree.is_none()) {
        fields.retain(has_size);
    }
    match &fields[..] {
        [field] => Ok(name_of(field)),
        [] => Err(Error::Invalid(format!(
            "no abelian field of conductor {f} has the degree or the discriminant of this row"
        ))),
        several => Err(too_many(several.len())),
    }
}
