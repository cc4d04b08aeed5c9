//! Finite abelian groups.

use rug::Integer;

/// The invariant factors of a product of cyclic groups of the given positive orders, largest first.
/// Nothing is factored.
pub fn invariant_factors(orders: impl IntoIterator<Item = Integer>) -> Vec<Integer> {
    let mut factors: Vec<Integer> = Vec::new();
    for mut order in orders {
        // Z/a × Z/b is Z/lcm × Z/gcd.
        for factor in &mut factors {
            let common = Integer::from(factor.gcd_ref(&order));
            *factor *= order / &common;
            order = common;
        }
        factors.extend((order > 1).then_some(order));
    }
    factors
}
