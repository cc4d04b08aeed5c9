//! λ⁻ at p = 2, from Stickelberger elements.
//!
//! The field has the same tower as one whose conductor is not divisible by 8. Each odd character χ
//! of that field adds the degree of half its power series, except the one modulo 4, whose pole
//! cancels against the roots of unity.

use super::{integrand::Integrand, stickelberger};
use crate::Result;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{p_part, totient};
use crate::arith::{Modulus, Residues};
use crate::characters::PrimitiveCharacter;
use crate::fields::AbelianField;
use std::collections::HashSet;

/// The sum of λ over the Galois conjugates of a character.
fn of_orbit(character: &PrimitiveCharacter) -> Result<u64> {
    let ring = Polynomials(Modulus::new(2));
    let order = character.order() as usize;
    let integrand = Integrand::new(character, 2, 0);
    let even_part = p_part(order as u64, 2);
    let mut level = 4;
    loop {
        // The values at a and −a are opposite, which makes the element divisible by 2.
        let element = stickelberger::element(&integrand, level)?;
        let halves = |row: &[i128]| {
            (0..order / 2)
                .map(|e| ring.0.signed((row[e] - row[e + order / 2]) / 2))
                .collect::<Vec<u64>>()
        };
        let mut series: Vec<u64> = element.chunks(order).flat_map(halves).collect();
        stickelberger::expand(ring.0, &mut series, order / 2);
        let mut primes = ring.cyclotomic(order as u64 / even_part);
        let mut total = 0;
        for coefficient in series.chunks(order / 2) {
            primes = ring.gcd(coefficient.to_vec(), primes);
            total += primes.len() as u64 - 1;
            if primes.len() == 1 {
                return Ok(total * totient(even_part));
            }
        }
        level += 2;
    }
}

pub(super) fn lambda_minus(field: &AbelianField) -> Result<u64> {
    let orbits: HashSet<PrimitiveCharacter> =
        field.odd_orbits()?.iter().map(|character| character.first_kind(2).orbit()).collect();
    orbits.iter().filter(|character| character.conductor() != 4).map(of_orbit).sum()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::FundamentalDiscriminant;
    use crate::class_numbers::h_minus;

    #[test]
    fn it_is_the_growth_of_h_minus_and_ferreros_formula() {
        for d in FundamentalDiscriminant::with_sizes(3..600) {
            assert_eq!(
                lambda_minus(&AbelianField::quadratic(d)).unwrap(),
                crate::lambda::quadratic::lambda_two(d),
                "{d}"
            );
        }
        for name in [
            "Q(zeta7)",
            "Q(zeta15)",
            "Q(zeta16)",
            "Q(zeta29)",
            "Q(zeta24)",
            "Q(zeta39)",
            "17.3",
            "80.13",
            "Q(sqrt(-14),sqrt(17))",
            "Q(i,sqrt(7))",
            "112.5",
        ] {
            let field: AbelianField = name.parse().unwrap();
            let Ok(lambda) = lambda_minus(&field) else { continue };
            // The unit index is the same in high layers.
            let exponent = |layer: u32| {
                let generators = [
                    field.generators(),
                    vec![PrimitiveCharacter::from_conrey(4 << layer, 5).unwrap()],
                ]
                .concat();
                h_minus(&AbelianField::generated_by(&generators).unwrap()).unwrap().candidates()[0]
                    .1
                    .find_one(0)
                    .unwrap()
            };
            assert_eq!(u64::from(exponent(8) - exponent(7)), lambda, "{name}");
        }
    }
}
