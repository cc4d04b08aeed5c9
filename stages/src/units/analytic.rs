//! What the circular units give of a real field in any degree: the product hR, and the signs of all units.

use super::block::{Block, BlockField, Characters, distinct, rows};
use super::circular::{Unit, angles};
use super::reals::{Reals, SPARE_BITS};
use super::saturation::saturate;
use crate::Result;
use crate::arith::elimination::elementary_divisors;
use crate::arith::interval::{Ball, Enclosure};
use crate::arith::{gcd, parallel};
use crate::characters::PrimitiveCharacter;
use crate::fields::AbelianField;
use crate::fields::galois::Galois;
use crate::memo::Memo;
use rug::{Complex, Float};

/// The product over the conjugates ψ of an even character of |Σ ψ(a)·log|1 − ζᵃ||, where a runs up to half the conductor.
fn factor_of_orbit(character: &PrimitiveCharacter, bits: u32) -> Result<Option<Enclosure>> {
    let order = character.order();
    crate::budget::spend(order * order * 10 * crate::budget::product_cost(bits));
    let group = Galois::new([character]);
    let reals = Reals::new(&group, bits)?;
    let angles = angles(&group, group.modulus);
    let exponents = character.exponents();
    // A product of sines is off by less than 2^(−bits) of itself, and its logarithm by less than twice that.
    let error = Float::with_val(64, 2) >> bits;
    let mut logs = Vec::new();
    for &t in &group.representatives {
        let logarithm = Complex::with_val(reals.precision, reals.sines(&angles, t).abs().ln());
        let exponent = u64::from(exponents[t as usize % exponents.len()]);
        logs.push((exponent, Ball::once_rounded(logarithm).widened(error.clone())));
    }
    let root = |k: u64| Ball::root_of_unity(order as u32, k as u32, reals.precision);
    let roots: Vec<Ball> = (0..order).map(root).collect();
    let mut product = Ball::rational(1, reals.precision);
    for k in (1..order).filter(|&k| gcd(k, order) == 1) {
        let mut sum = Ball::rational(0, reals.precision);
        for (exponent, logarithm) in &logs {
            sum = &sum + &(&roots[(exponent * k % order) as usize] * logarithm);
        }
        product = &product * &sum;
    }
    // The product is real, since the conjugates come in pairs.
    let Some(centre) = product.centre.real().to_rational() else { return Ok(None) };
    let radius = (&product - &Ball::rational(centre.clone(), reals.precision)).magnitude();
    Ok(radius.to_rational().and_then(|radius| Enclosure::around(centre.abs(), radius)))
}

/// The factors of the orbits that are known so far, by their bits.
pub type OrbitFactors = Memo<(PrimitiveCharacter, u32), Option<Enclosure>>;

/// hR of the real subfield, by the class number formula, with about this many correct bits if they are not too few.
pub fn class_number_times_regulator(
    field: &AbelianField,
    bits: u32,
    known: &OrbitFactors,
) -> Result<Option<Enclosure>> {
    field.within_conductor_limit()?;
    let factors = parallel::try_map(&field.even_orbits(), |&character| {
        known.get((character.clone(), bits), || factor_of_orbit(character, bits))
    })?;
    Ok(factors
        .into_iter()
        .try_fold(Enclosure::exact(1), |product, factor| Some(product.times(&factor?))))
}

/// For each conjugate of a unit, 1 if it is negative.
fn signs(group: &Galois, unit: &Unit) -> Result<Vec<u64>> {
    let mut bits = SPARE_BITS;
    loop {
        let reals = Reals::new(group, bits)?;
        let conjugates = reals.conjugates(unit);
        if conjugates.iter().all(|x| reals.error(unit, x) < *x.as_abs()) {
            return Ok(conjugates.iter().map(|x| u64::from(x.is_sign_negative())).collect());
        }
        bits *= 2;
    }
}

/// The rank of the signs of the units of a real field. It is the sum of those of the blocks at 2.
pub fn signature_rank(field: &AbelianField) -> Result<u64> {
    field.within_conductor_limit()?;
    let Characters { tame, wild } = Characters::of(field, 2)?;
    let of_character = |character: &&PrimitiveCharacter| -> Result<u64> {
        if character.order() == 1 && wild.is_empty() {
            return Ok(1);
        }
        let field = BlockField::new(2, character, &wild)?;
        let mut rank = 0;
        for factor in field.primes() {
            let block = Block::new(&field, &factor, 1);
            let mut images = vec![block.image(&vec![1; field.group.degree()])];
            for unit in saturate(&field, &factor, false)?.units {
                images.push(block.image(&signs(&field.group, &unit)?));
            }
            rank += elementary_divisors(rows(&images, &distinct(&images, 0)), 2, block.ring).len()
                as u64;
        }
        Ok(rank)
    };
    Ok(parallel::try_map(&tame, of_character)?.into_iter().sum())
}
