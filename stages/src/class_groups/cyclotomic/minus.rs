//! The minus part: its order from Bernoulli numbers, and its structure from Jacobi sums.
//!
//! A quotient w = J/J̄ with (w) = (𝔞/𝔞̄)ᴹ is fixed by 𝔞 up to a root of unity, and is an M-th power
//! if 𝔞 is principal. So its logarithms are a homomorphism on the class group, and no unit is
//! needed. For odd p it sees the minus part. For p = 2 it sees the classes modulo those of the
//! ambiguous ideals.

use super::jacobi::{self, Jacobi};
use super::selmer::Pairing;
use crate::arith::elimination::echelon;
use crate::arith::groups::Partition;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{divisors, one_modulo, p_part, stable_primitive_root};
use crate::arith::transforms::padded_length;
use crate::arith::{Modulus, Residues, checked, lcm};
use crate::characters::{PrimitiveCharacter, ZERO};
use crate::class_groups::evidence::Evidence;
use crate::fields::galois::Galois;
use crate::fields::genus::genus_group;
use crate::fields::place::{Place, Places};
use crate::units::block::{Block, BlockField, Pick, Translates, distinct, residue_degree, rows};
use crate::{Error, Result};

/// The odds that nothing more will come, at which the search gives up.
const ODDS: u64 = 1 << 12;
/// From this conductor on, a transform over an extension field is too slow to try.
const TWIST_CONDUCTOR_END: u64 = 20_000;

/// The product of the primes above p that divide B₁,χ, for odd p prime to the order of χ. Those
/// that it vanishes at are the ones where χ⁻¹ has a part of the class group.
pub fn bernoulli_zeros(character: &PrimitiveCharacter, p: u64) -> Vec<u64> {
    let f = character.conductor();
    let order = character.order();
    // For f = p, the factor g − χ⁻¹(g) removes the pole, and is a unit at every other prime. It
    // vanishes only to the first order at the pole if g is a primitive root modulo p² too.
    let generator = if f == p { stable_primitive_root(p) } else { 0 };
    let shared = if f == p { 1 } else { p_part(f, p) };
    let mut sums = vec![0; order as usize];
    for (a, &e) in (0..f).zip(&character.exponents()).filter(|(_, e)| **e != ZERO) {
        sums[(order - u64::from(e)) as usize % order as usize] +=
            if f == p { generator * a / p } else { a };
    }
    let wide = Polynomials(Modulus::new(p * shared));
    let narrow = Polynomials(Modulus::new(p));
    let reduced =
        wide.rem(sums.iter().map(|&sum| wide.0.reduce(sum)).collect(), &wide.cyclotomic(order));
    narrow.gcd(narrow.cyclotomic(order), reduced.iter().map(|c| c / shared).collect())
}

/// The levels of the Jacobi sums that a block can see.
pub fn jacobi_levels(field: &BlockField) -> Vec<u64> {
    divisors(field.group.modulus)
        .into_iter()
        .rev()
        .filter(|&d| d > 2 && d.is_multiple_of(field.character.conductor()))
        .collect()
}

/// The values at the conjugates of J/J̄ for each level, given those of the J by orbit.
fn of_quotients(group: &Galois, levels: &[u64], by_orbit: &[u64], ring: Modulus) -> Vec<Vec<u64>> {
    let of_level = |&level: &u64| {
        let values = group.at_level(level, by_orbit);
        let conjugate =
            |element: usize| ring.reduce(values[group.times(element, group.conjugation())]);
        (0..values.len())
            .map(|element| ring.sub(ring.reduce(values[element]), conjugate(element)))
            .collect()
    };
    levels.iter().map(of_level).collect()
}

/// A basis of the Jacobi sums in one block.
struct Basis {
    picks: Vec<Pick>,
    /// The least k for which every 𝔞/𝔞̄ to the power pᵏ is a product of them.
    precision: u32,
}

fn basis(field: &BlockField, factor: &[u64], levels: &[u64], valuations: &[u64]) -> Result<Basis> {
    for precision in field.precisions() {
        let block = Block::new(field, factor, precision);
        let images: Vec<Translates> = of_quotients(&field.group, levels, valuations, block.ring)
            .iter()
            .map(|values| block.image(values))
            .collect();
        let all = distinct(&images, 0);
        let pivots = echelon(rows(&images, &all), block.rank(), field.p, block.ring).pivots;
        if pivots.len() == block.rank() / p_part(2, field.p) as usize {
            let picks = pivots.iter().map(|pivot| all[pivot.index]).collect();
            return Ok(Basis { picks, precision: pivots[pivots.len() - 1].valuation });
        }
    }
    Err(Error::Inapplicable(format!(
        "the Jacobi sums at p = {} need a precision past the limit 2^62",
        field.p
    )))
}

/// Lower bounds for some blocks of an imaginary field. The search ends when their lengths add up to
/// `target`, when they have long stopped growing, or when `effort` is spent.
pub fn structures(
    field: &BlockField,
    factors: &[Vec<u64>],
    target: u32,
    effort: u64,
) -> Result<Vec<Partition>> {
    let step = lcm(2, field.group.modulus);
    let primes = one_modulo(step, 0..jacobi::PRIME_LIMIT);
    search(field, factors, target, primes, effort, |pairings| {
        pairings.iter().map(Pairing::group).collect()
    })
}

/// The positions of the fewest among some primes ℓ ≡ 1 mod 2f whose classes generate what Jacobi
/// sums see of a block, which has the length `target`.
pub fn generators(
    field: &BlockField,
    factor: &[u64],
    target: u32,
    primes: impl Iterator<Item = u64>,
    effort: u64,
) -> Result<Vec<usize>> {
    search(field, &[factor.to_vec()], target, primes, effort, |pairings| {
        pairings[0].needed_sources()
    })
}

/// The fewest primes whose Jacobi sums show as much of a block as any do, up to the length `target`.
pub fn evidence(field: &BlockField, factor: &[u64], target: u32, effort: u64) -> Result<Evidence> {
    let all = one_modulo(lcm(2, field.group.modulus), 0..jacobi::PRIME_LIMIT);
    let needed = generators(field, factor, target, all.clone(), effort)?;
    let primes = needed.into_iter().filter_map(|position| all.clone().nth(position)).collect();
    Ok(Evidence::JacobiSums { precision: precision(field, factor)?.max(1), primes })
}

/// The least k for which every 𝔞/𝔞̄ to the power pᵏ is a product of Jacobi sums, in one block.
pub fn precision(field: &BlockField, factor: &[u64]) -> Result<u32> {
    Ok(basis(field, factor, &jacobi_levels(field), &Jacobi::valuations(&field.group))?.precision)
}

/// Fills the table of logarithms of each block, with one source for each prime, and reads them.
fn search<T>(
    field: &BlockField,
    factors: &[Vec<u64>],
    target: u32,
    primes: impl Iterator<Item = u64>,
    effort: u64,
    read: impl FnOnce(&[Pairing]) -> T,
) -> Result<T> {
    let p = field.p;
    let group = &field.group;
    let levels = jacobi_levels(field);
    let f = group.modulus;
    let valuations = Jacobi::valuations(group);
    let bases: Vec<Basis> = factors
        .iter()
        .map(|factor| basis(field, factor, &levels, &valuations))
        .collect::<Result<_>>()?;
    let precision = bases.iter().map(|basis| basis.precision).max().unwrap_or(0).max(1);
    let blocks: Vec<Block> =
        factors.iter().map(|factor| Block::new(field, factor, precision)).collect();
    let ring = Modulus::new(checked::power(p, precision));
    // The roots of unity must be M-th powers at every place.
    let congruence = ring
        .get()
        .checked_mul(p_part(2 * f, p))
        .ok_or_else(|| Error::Inapplicable(format!("the places at p = {p} are past the limit")))?;
    let mut supply = Places::new(group, p, &[congruence, padded_length(f)]);
    let mut pairings: Vec<Pairing> =
        blocks.iter().map(|block| Pairing::new(block, target as usize)).collect();
    let mut sources = Vec::<Jacobi>::new();
    let mut places = Vec::<Place>::new();
    let mut groups = vec![Partition::default(); factors.len()];
    let mut unchanged = 0;
    let patience = ODDS.ilog(p.saturating_pow(residue_degree(field.character.order(), p))) + 4;
    let mut spent = 0u64;
    for prime in primes {
        // Only a field with the p-th roots of unity has classes that the usual places miss.
        let may_twist = unchanged > 1
            && (2 * f).is_multiple_of(p)
            && f < TWIST_CONDUCTOR_END
            && genus_group(group, p).length() > 0;
        let mut place = supply.next(may_twist)?;
        // The new source meets every place, and the new place every source.
        let cost = |place: &Place| {
            let weights = places.iter().map(Place::weight).sum::<u64>()
                + place.weight() * (sources.len() as u64 + 1);
            prime + weights * Jacobi::cost(group)
        };
        if cost(&place) > effort / crate::class_groups::PARTS && may_twist {
            place = supply.next(false)?;
        }
        spent += cost(&place);
        if spent > effort {
            break;
        }
        places.push(place);
        sources.push(Jacobi::new(group, prime, field.character.conductor()));
        for (pairing, basis) in pairings.iter_mut().zip(&bases) {
            pairing
                .add_source(&of_quotients(group, &levels, &valuations, ring), Some(&basis.picks));
        }
        let last = sources.len() - 1;
        for (source, place) in
            (0..last).map(|source| (source, last)).chain((0..=last).map(|place| (last, place)))
        {
            let logs = of_quotients(
                group,
                &levels,
                &places[place].logs(&sources[source], p, ring.get())?,
                ring,
            );
            for pairing in pairings.iter_mut() {
                pairing.add_logs(source, &logs);
            }
        }
        let grown: Vec<Partition> = pairings.iter().map(Pairing::group).collect();
        unchanged = if grown == groups { unchanged + 1 } else { 0 };
        groups = grown;
        if Partition::sum(&groups).length() >= target || unchanged >= patience {
            break;
        }
    }
    Ok(read(&pairings))
}
