//! Making the proof that [`reflection`](super::reflection) describes.

use super::certificate::{Certificate, small_group};
use super::completion::{Completion, PrimeAbove};
use super::group::RayClassGroup;
use super::reflection::{DIGITS, LAST_POWER, Reflection, lifted_character, logarithm_exponent};
use super::{CmField, siegel};
use crate::arith::expression::split;
use crate::arith::numeric::{self, GUARD_BITS, Integral};
use crate::arith::{Residues, poly::Polynomials};
use crate::{Error, Result, require};
use rug::{Complex, ops::Pow};

/// The conjugates of the resolvent θ of ε^power.
fn resolvent(group: &RayClassGroup, chi: &[u64], units: &[Complex], power: u32) -> Vec<Complex> {
    let classes = group.elements();
    let deltas: Vec<Complex> = units.iter().map(|unit| unit.clone().pow(power)).collect();
    let mut conjugates = vec![Complex::new(units[0].prec()); classes.len()];
    for (&g, delta) in classes.iter().zip(&deltas) {
        for (&h, &value) in classes.iter().zip(chi) {
            let product = group.mul(g, h);
            conjugates[classes.partition_point(|&class| class < product)] += delta.clone() * value;
        }
    }
    conjugates
}

/// The trace of θ·log ε over p², modulo p. `minimal` is the polynomial f of ε, and `numerator` the
/// polynomial whose value at ε is θ·f′(ε).
fn trace(
    group: &RayClassGroup,
    prime: PrimeAbove,
    minimal: &[Integral],
    numerator: &[Integral],
) -> Result<u64> {
    let p = group.p();
    let completion = Completion::new(group, prime, DIGITS);
    let ring = Polynomials(completion.ring);
    let minimal = completion.reduce(minimal);
    // With N ≡ −1 mod p, ε^(Np²) − 1 is Np²·log ε as nearly as a trace modulo p⁵ can tell.
    let near_one = ring.pow_mod(&[0, 1], &logarithm_exponent(group, prime), &minimal);
    let logarithm = ring.sub(near_one, &[1]);
    // By Euler's lemma, the trace of g(ε)/f′(ε) is the top coefficient of g modulo f.
    let product = ring.rem(ring.mul(&logarithm, &completion.reduce(numerator)), &minimal);
    let top = product.get(minimal.len() - 2).copied().unwrap_or(0);
    require!(top.is_multiple_of(p.pow(4)), Check, "the unit is no local power at p = {p}");
    Ok(group.field.neg(top / p.pow(4)))
}

/// Makes the proof for a certified hit, and checks it.
///
/// # Errors
/// [`Error::Inapplicable`] if the argument does not apply, which leaves the question open.
pub fn prove(certificate: &Certificate) -> Result<Reflection> {
    let group = small_group(certificate.discriminant, certificate.p)?;
    let p = group.p();
    let rank = CmField::new(group.d)?.rank_bound(&group)?;
    require!(rank == 1, Inapplicable, "at p = {p} more than one component may be a p-th power");
    let character: Vec<u64> = split(&certificate.character)?;
    let chi = lifted_character(&group, certificate.index, &character)?;

    let rough_units = siegel::units(&group, group.generator(), GUARD_BITS);
    let sizes: Vec<f64> = rough_units.iter().map(numeric::bits).collect();
    let largest = sizes.iter().copied().fold(0.0, f64::max);
    let height = sizes.iter().sum::<f64>() + f64::from(LAST_POWER) * largest;
    let units = siegel::units(&group, group.generator(), height as u32 + GUARD_BITS);
    let minimal = numeric::polynomial(group.d, &units, None)?;
    // The conductor comes first, since its exponent is the shorter.
    for prime in [PrimeAbove::Conductor, PrimeAbove::Conjugate] {
        for power in 1..=LAST_POWER {
            let theta = resolvent(&group, &chi, &units, power);
            let numerator = numeric::polynomial(group.d, &units, Some(&theta))?;
            let trace = trace(&group, prime, &minimal, &numerator)?;
            if trace != 0 {
                let Certificate { discriminant, index, .. } = *certificate;
                let proof = Reflection { discriminant, p, index, character, prime, power, trace };
                super::verify_reflection::verify(&proof)?;
                return Ok(proof);
            }
        }
    }
    Err(Error::Inapplicable(format!("at p = {p} the root seems to be singular primary")))
}

#[cfg(test)]
mod tests {
    use super::super::{prover, verify_reflection::verify};
    use super::*;
    use crate::arith::Modulus;

    fn certified_hit() -> (RayClassGroup, Certificate) {
        let group = small_group(-267, 41).unwrap();
        let hits = CmField::new(group.d).unwrap().search(&group).unwrap();
        (group, prover::prove(&hits[0]).unwrap())
    }

    #[test]
    fn a_proof_is_made_and_no_altered_one_passes() {
        let proof = prove(&certified_hit().1).unwrap();
        let altered = [
            Reflection { trace: proof.trace % 40 + 1, ..proof.clone() },
            Reflection { trace: 0, ..proof.clone() },
            Reflection { index: proof.index + 2, ..proof.clone() },
            Reflection { power: proof.power + 1, ..proof.clone() },
            Reflection { prime: PrimeAbove::Conjugate, ..proof.clone() },
            Reflection { character: vec![1, 41 - proof.character[1]], ..proof.clone() },
            Reflection { p: 43, ..proof.clone() },
        ];
        for wrong in altered {
            assert!(matches!(verify(&wrong), Err(Error::Check(_))), "{wrong:?}");
        }
    }

    /// The trace sees the hit at both primes, sees no power at the inverse character, and vanishes
    /// once the unit is a p²-th power.
    #[test]
    fn the_trace_tells_how_high_a_power_the_unit_is() {
        let (group, certificate) = certified_hit();
        let chi = lifted_character(&group, 18, &split(&certificate.character).unwrap()).unwrap();
        let inverse: Vec<u64> = chi.iter().map(|&x| Modulus::new(41 * 41).inv(x)).collect();
        let units = siegel::units(&group, group.generator(), 20_000);
        let powers: Vec<Complex> = units.iter().map(|unit| unit.clone().pow(41u32)).collect();
        for prime in [PrimeAbove::Conductor, PrimeAbove::Conjugate] {
            let trace_of = |numbers: &[Complex], chi: &[u64]| {
                let theta = resolvent(&group, chi, &units, 1);
                let minimal = numeric::polynomial(group.d, numbers, None).unwrap();
                let numerator = numeric::polynomial(group.d, numbers, Some(&theta)).unwrap();
                trace(&group, prime, &minimal, &numerator)
            };
            assert_ne!(trace_of(&units, &chi).unwrap(), 0);
            assert_eq!(trace_of(&powers, &chi).unwrap(), 0);
            assert!(trace_of(&units, &inverse).is_err());
        }
    }
}
