//! The relative class numbers of the layers of an imaginary abelian field, and so ν⁻.
//!
//! A high layer is the field of the first kind joined with a layer Qₖ over Q. The next one then has the further
//! characters θψ, with θ of the first kind and ψ of order pᵏ⁺¹. If φ(pᵏ⁺¹) passes λ of each θ times the ramification of
//! its values, then these add exactly λ⁻ to the exponent of p in h⁻. The layers before that are computed.

use super::MinusPart;
use super::quadratic::Growth;
use crate::arith::Prime;
use crate::arith::primes::{p_part, totient};
use crate::class_numbers::h_minus;
use crate::fields::{AbelianField, UnitIndex};
use crate::{Result, require};

/// The exponent of p in h⁻.
fn exponent(field: &AbelianField, p: u64) -> Result<u64> {
    let candidates = h_minus(field)?.candidates();
    require!(
        p > 2 || candidates.len() == 1,
        Inapplicable,
        "Hasse's unit index of a layer is not determined"
    );
    Ok(candidates[0].1.clone().remove_factor(&p.into()).1.into())
}

/// λ⁻, ν⁻ and the exponents of p in h⁻ of the first layers.
pub fn minus(field: &AbelianField, prime: Prime) -> Result<Growth> {
    let p = prime.get();
    let part = MinusPart::new(field, 1)?;
    let lambda = part.lambda(prime)?;
    // At 2 only the sum of the λ is known, and layer 0 may be cyclic, which decides its unit index alone.
    let mut bound = 0;
    if p == 2 {
        let orders = field.orbits().iter().map(|character| totient(p_part(character.order(), 2)));
        bound = 1.max(lambda * orders.max().unwrap_or(1));
    } else {
        for (character, spectrum) in part.by_character(prime)? {
            let largest = spectrum.choices().iter().map(|choice| choice.lambda).max().unwrap_or(0);
            bound = bound.max(largest * totient(p_part(character.order(), p)));
        }
    }
    let mut exponents = Vec::new();
    for n in 0.. {
        let layer = field.layer(prime, n)?;
        exponents.push(exponent(&layer, p)?);
        let degree = p.saturating_pow(n + field.rational_layer(p));
        let has_first_kind =
            p_part(field.conductor(), p) <= degree.saturating_mul(super::series::base(p));
        if has_first_kind && degree.saturating_mul(p - 1) > bound {
            // Each criterion that decides the unit index of such a layer holds in all higher ones.
            require!(
                p > 2 || layer.unit_index() != UnitIndex::Undetermined,
                Inapplicable,
                "Hasse's unit index of the high layers is not determined"
            );
            break;
        }
    }
    if let [first] = exponents[..] {
        exponents.push(first + lambda);
    }
    let last = exponents.len() - 1;
    Ok(Growth { lambda, nu: exponents[last] as i64 - (lambda * last as u64) as i64, exponents })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::FundamentalDiscriminant;
    use crate::fields::tests::small_fields;

    #[test]
    fn later_layers_follow_the_formula() {
        let mut count = 0;
        for field in
            small_fields(42, 60, 150).iter().filter(|field| !field.is_real() && field.degree() <= 8)
        {
            for p in [2, 3, 5].map(|p| Prime::new(p).unwrap()) {
                let Some(growth) = crate::if_reached(minus(field, p)).unwrap() else { continue };
                for n in
                    (growth.exponents.len() as u32..).take(2).filter(|&n| p.get().pow(n) <= 130)
                {
                    let found = exponent(&field.layer(p, n).unwrap(), p.get()).unwrap();
                    assert_eq!(
                        found as i64,
                        growth.lambda as i64 * i64::from(n) + growth.nu,
                        "{field:?} {p}"
                    );
                    count += 1;
                }
            }
        }
        assert!(count > 40, "{count}");
    }

    #[test]
    fn quadratic_fields_have_the_nu_of_their_stickelberger_elements() {
        for d in FundamentalDiscriminant::with_sizes(3..300) {
            let p = Prime::new(3).unwrap();
            let found = minus(&AbelianField::quadratic(d), p).unwrap();
            let h = crate::class_numbers::class_number(d);
            assert_eq!(
                found,
                crate::lambda::quadratic::growth(d, h, p, found.lambda).unwrap(),
                "{d}"
            );
        }
    }
}
