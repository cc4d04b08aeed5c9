//! A divisor of the class number, for a field whose class group is out of reach.

use super::Goal;
use super::small::{self, Quadratics};
use crate::arith::primes::prime_divisors;
use crate::fields::AbelianField;
use crate::{Result, budget, class_numbers, if_reached};
use rug::Integer;

/// The percentage of the remaining budget that each part gets.
const SHARE: u32 = 50;

/// A proved divisor of h, made of the parts that the budget allows. h⁻ divides h. At a prime that does not
/// divide the degree, the class groups of the quadratic subfields are distinct direct summands.
pub fn known_divisor(field: &AbelianField) -> Result<Integer> {
    let mut divisor = Integer::from(1);
    let mut has_minus = false;
    if !field.is_real()
        && let Some(h_minus) = if_reached(budget::share(SHARE, || class_numbers::h_minus(field)))?
    {
        divisor *= &h_minus.candidates()[0].1;
        has_minus = true;
    }
    for character in field.orbits().iter().filter(|c| c.order() == 2 && !(has_minus && c.is_odd()))
    {
        let size = character.conductor() as i64;
        let d = if character.is_odd() { -size } else { size };
        if !Quadratics::covers_alone(d.into()) {
            continue;
        }
        let class_group =
            || small::class_group(&AbelianField::of_discriminant(d), 0, Goal::OnlyProof);
        if let Some(found) = if_reached(budget::share(SHARE, class_group))? {
            let mut order = found.order();
            for p in prime_divisors(field.degree()) {
                order.remove_factor_mut(&p.into());
            }
            divisor *= order;
        }
    }
    Ok(divisor)
}
