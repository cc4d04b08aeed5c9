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
        if order > 1 {
            factors.push(order);
        }
    }
    factors
}

/// The largest divisor of a positive integer that is prime to another.
pub fn part_prime_to(n: &Integer, other: &Integer) -> Integer {
    let mut rest = n.clone();
    let mut common = Integer::from(rest.gcd_ref(other));
    while common > 1 {
        rest /= &common;
        common = Integer::from(rest.gcd_ref(&common));
    }
    rest
}

/// The invariant factors of A, given those of A × B and of B, if there is such an A. Nothing is factored.
pub fn complement(whole: &[Integer], summand: &[Integer]) -> Option<Vec<Integer>> {
    let mut factors = whole.to_vec();
    for order in summand {
        for place in 0..factors.len() {
            // A factor stays at the primes where it is larger than the order. At the others, the next moves up.
            let factor = &factors[place];
            let excess = factor / Integer::from(factor.gcd_ref(order));
            let kept = factor / part_prime_to(factor, &excess);
            let next = factors.get(place + 1).map(|next| part_prime_to(next, &excess));
            factors[place] = kept * next.unwrap_or(Integer::from(1));
        }
        factors.retain(|factor| *factor > 1);
    }
    let is_right = invariant_factors(factors.iter().chain(summand).cloned()) == whole;
    is_right.then_some(factors)
}

/// A finite abelian p-group, as the exponents of its cyclic factors, largest first.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Partition(Vec<u32>);

impl Partition {
    pub fn new(exponents: impl IntoIterator<Item = u32>) -> Self {
        let mut exponents: Vec<u32> = exponents.into_iter().collect();
        exponents.retain(|&exponent| exponent > 0);
        exponents.sort_unstable();
        exponents.reverse();
        Self(exponents)
    }

    /// The p-part of a product of cyclic groups.
    pub fn of_orders<'a>(orders: impl IntoIterator<Item = &'a Integer>, p: u64) -> Self {
        Self::new(orders.into_iter().map(|order| order.clone().remove_factor(&p.into()).1))
    }

    /// The group A whose subgroups A, pA, p²A, … have these lengths; the last is 0.
    pub fn from_lengths(lengths: &[u32]) -> Self {
        let ranks: Vec<u32> = lengths.windows(2).map(|pair| pair[0] - pair[1]).collect();
        let exponent = |i: u32| ranks.iter().filter(|&&rank| rank > i).count() as u32;
        Self::new((0..ranks.first().copied().unwrap_or(0)).map(exponent))
    }

    pub fn exponents(&self) -> &[u32] {
        &self.0
    }

    /// The exponent of p in the order.
    pub fn length(&self) -> u32 {
        self.0.iter().sum()
    }

    /// The least group that has both as subquotients.
    pub fn union(&self, other: &Self) -> Self {
        let at = |group: &Self, i: usize| group.0.get(i).copied().unwrap_or(0);
        Self((0..self.0.len().max(other.0.len())).map(|i| at(self, i).max(at(other, i))).collect())
    }

    /// The direct sum.
    pub fn sum<'a>(parts: impl IntoIterator<Item = &'a Self>) -> Self {
        Self::new(parts.into_iter().flat_map(|part| part.0.iter().copied()))
    }

    /// The orders of the cyclic factors.
    pub fn orders(&self, p: &Integer) -> Vec<Integer> {
        self.0.iter().map(|&e| rug::ops::Pow::pow(p.clone(), e)).collect()
    }
}
