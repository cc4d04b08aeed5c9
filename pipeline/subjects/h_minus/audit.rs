//! Independent checks of the tables of h⁻.

use super::tables::{HMinus, Newman, Norms, values};
use crate::compare::Check;
use crate::engine::{Inputs, audit::Audit};
use crate::subjects::irregular_primes::tables::IrregularPrimes;
use anyhow::Result;
use cyclotab_stages::arith::primes::{is_prime, totient};
use cyclotab_stages::class_numbers::{RelativeClassNumber, reference};
use cyclotab_stages::fields::AbelianField;
use rug::Rational;

/// h⁻ against Newman's determinant, and against Kummer's criterion for the primes up to `last`.
pub(super) fn identities(inputs: &Inputs, last: u64) -> Result<Vec<Check>> {
    let values = values(inputs)?;
    let irregular = inputs.read::<IrregularPrimes>()?;
    let mut determinant = Check::new("Newman's determinant agrees with the norms");
    for row in inputs.read::<Newman>()? {
        determinant.case(row.p, values.get(&row.p) == Some(&row.determinant.parse()?));
    }
    let mut criterion = Check::new("p divides h⁻ exactly when it divides a Bernoulli numerator");
    for (&p, h) in values.range(..=last).filter(|(p, _)| is_prime(**p)) {
        criterion.case(p, h.is_divisible(&p.into()) == irregular.iter().any(|row| row.p == p));
    }
    Ok(vec![determinant, criterion])
}

pub(super) fn sample(audit: &mut Audit) -> Result<()> {
    audit.sample::<Norms>(
        |row| totient(row.order) <= 150,
        |row| Ok(reference::bernoulli_norm(&row.orbit.parse()?) == row.norm.parse::<Rational>()?),
    )?;
    audit.sample::<HMinus>(
        |row| row.conductor <= 400,
        |row| {
            let field = AbelianField::cyclotomic(row.conductor)?;
            let norms = field
                .odd_orbits()?
                .into_iter()
                .map(|orbit| (orbit.order(), reference::bernoulli_norm(orbit)));
            let h = RelativeClassNumber::from_norms(
                norms.collect(),
                field.roots_of_unity(),
                field.unit_index(),
            )?;
            Ok(h.value() == Some(&row.h_minus.parse()?))
        },
    )
}
