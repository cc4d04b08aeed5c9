//! The class number formula of a field of small degree, to a few digits with a proved error:
//! hR = w·√disc·Π L(1, χ)/(2ⁿ for a real field, and (2π)^(n/2) otherwise).

use crate::Result;
use crate::arith::interval::Interval;
use crate::characters::PrimitiveCharacter;
use crate::fields::ring::Ring;
use crate::l_values::at_one;

/// The ends of the estimate have at most this ratio, so that a factor of 2 shows.
const SPREAD: f64 = 1.6;
/// Past this, the table of a quadratic character would take more than 128 MiB.
pub const QUADRATIC_LIMIT: u64 = 1 << 54;
/// In multiplications, the cost of one term of an L-series.
const TERM_COST: u64 = 20;

/// Whether the estimate needs no hypothesis, within an effort. Only a quadratic field has another.
pub fn is_within(ring: &Ring, effort: u64) -> bool {
    ring.quadratic_discriminant().is_none_or(|d| {
        d.unsigned_abs() <= u128::from(QUADRATIC_LIMIT)
            && d.unsigned_abs().isqrt() <= u128::from(effort / TERM_COST)
    })
}

/// hR.
pub fn estimate(ring: &Ring, assumes_grh: bool) -> Result<Interval> {
    Ok(volume(ring, residue(ring, assumes_grh)?))
}

/// The residue of the zeta function at 1.
pub fn residue(ring: &Ring, assumes_grh: bool) -> Result<Interval> {
    Ok(match ring.quadratic_discriminant() {
        Some(d) if assumes_grh => at_one::quadratic_value_under_grh(d, SPREAD),
        Some(d) => {
            let is_small = d.unsigned_abs() <= u128::from(QUADRATIC_LIMIT);
            crate::require!(is_small, Limit, "past |D| = 2^54, L(1, χ) is known only under GRH");
            at_one::quadratic_value(&PrimitiveCharacter::of_discriminant(d as i64), SPREAD)?
        }
        None => at_one::product(&ring.gauss_sums(), SPREAD)?,
    })
}

/// hR, from that residue.
pub fn volume(ring: &Ring, residue: Interval) -> Interval {
    let at_place = if ring.is_real() { Interval::exact(2.0) } else { Interval::PI * 2.0 };
    let numerator = residue * ring.roots_of_unity * Interval::from(&ring.discriminant).sqrt();
    ring.places().iter().fold(numerator, |quotient, _| quotient / at_place)
}

/// h⁻/Q = w·Π √f·|L(1, χ)|/2π over the odd characters, for an imaginary field that is not quadratic.
pub fn minus_estimate(ring: &Ring) -> Result<Interval> {
    let mut odd = ring.gauss_sums();
    odd.retain(|(character, _)| character.is_odd());
    let scales =
        odd.iter().map(|(c, _)| Interval::from(c.conductor()).sqrt() / (Interval::PI * 2.0));
    Ok(scales.fold(at_one::product(&odd, SPREAD)? * ring.roots_of_unity, |product, x| product * x))
}
