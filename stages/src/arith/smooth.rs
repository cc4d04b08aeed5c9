//! Finding the smooth numbers of a long list together, by a remainder tree (Bernstein, 2004).

use super::divider::Divider;
use rug::Integer;

/// The levels of a product tree, from its leaves to its root.
fn product_tree(leaves: Vec<Integer>) -> Vec<Vec<Integer>> {
    let mut levels = vec![leaves];
    while let Some(level) = levels.last().filter(|level| level.len() > 1) {
        levels.push(level.chunks(2).map(|pair| pair.iter().product()).collect());
    }
    levels
}

/// The greatest common divisor of an odd n and another number, unless it is below `least`.
fn large_gcd(mut n: u128, mut other: u128, least: u128) -> Option<u128> {
    while other != 0 {
        other >>= other.trailing_zeros();
        (n, other) = (n.min(other), n.abs_diff(other));
        if n < least {
            return None;
        }
    }
    Some(n)
}

/// A number that is nearly smooth.
#[derive(Debug, PartialEq)]
pub struct Smooth {
    /// The listed primes that divide it, increasing.
    pub primes: Vec<u64>,
    /// What is left of it after the listed powers of those.
    pub rest: u64,
}

/// Some prime powers, which are looked for in many numbers. Any power of 2 is passed over.
pub struct SmoothnessTest {
    /// Those of the odd primes, increasing.
    dividers: Vec<Divider>,
    product: Integer,
}

impl SmoothnessTest {
    /// Each prime is given with its exponent, and its power must fit a word.
    pub fn new(mut powers: Vec<(u64, u32)>) -> Self {
        crate::budget::spend(500 * powers.len() as u64);
        powers.sort_unstable();
        powers.retain(|&(prime, _)| prime != 2);
        let leaves = powers.iter().map(|&(prime, exponent)| prime.pow(exponent).into()).collect();
        Self {
            dividers: powers.iter().map(|&(prime, _)| Divider::new(prime)).collect(),
            product: product_tree(leaves).iter().last().into_iter().flatten().product(),
        }
    }

    /// The primes of a product of listed powers.
    fn primes_of(&self, mut smooth: u128) -> Vec<u64> {
        let mut found = Vec::new();
        for divider in &self.dividers {
            let rest = divider.strip_wide(smooth);
            if rest < smooth {
                found.push(divider.prime);
                smooth = rest;
                if smooth < u128::from(divider.prime).pow(2) {
                    break;
                }
            }
        }
        if smooth > 1 {
            found.push(smooth as u64);
        }
        found
    }

    /// For each positive number, its factors if the rest is at most `largest_rest`.
    pub fn factor(&self, numbers: &[u128], largest_rest: u64) -> Vec<Option<Smooth>> {
        let odd_parts: Vec<u128> = numbers.iter().map(|n| n >> n.trailing_zeros()).collect();
        let mut remainders = vec![self.product.clone()];
        for level in product_tree(odd_parts.iter().map(|&n| n.into()).collect()).iter().rev() {
            let reduced = |(place, n): (usize, &Integer)| Integer::from(&remainders[place / 2] % n);
            remainders = level.iter().enumerate().map(reduced).collect();
        }
        let factored = |(&n, remainder): (&u128, &Integer)| {
            let smooth =
                large_gcd(n, remainder.to_u128_wrapping(), n.div_ceil(largest_rest.into()))?;
            Some(Smooth { primes: self.primes_of(smooth), rest: (n / smooth) as u64 })
        };
        odd_parts.iter().zip(&remainders).map(factored).collect()
    }
}

#[cfg(test)]
#[test]
fn the_tree_finds_what_trial_division_finds() {
    let mut random = fastrand::Rng::with_seed(1);
    let listed =
        super::primes::one_modulo(1, 2..50).chain(super::primes::one_modulo(314, 2..400_000));
    let powers: Vec<(u64, u32)> = listed.map(|q| (q, if q < 50 { 3 } else { 1 })).collect();
    let test = SmoothnessTest::new(powers.clone());
    let mut draw = || {
        let rest = u128::from(random.u64(1..2_000_000));
        (0..random.usize(..6))
            .fold(rest, |n, _| n * u128::from(powers[random.usize(..powers.len())].0))
    };
    for count in [0, 1, 2, 7, 5_000] {
        let numbers: Vec<u128> = (0..count).map(|_| draw()).collect();
        let by_trial = |&n: &u128| {
            let mut rest = n >> n.trailing_zeros();
            let mut primes = Vec::new();
            for &(q, exponent) in &powers {
                for _ in 0..exponent {
                    if rest.is_multiple_of(q.into()) {
                        rest /= u128::from(q);
                        primes.push(q);
                    }
                }
            }
            primes.dedup();
            (rest <= 500_000).then_some(Smooth { primes, rest: rest as u64 })
        };
        assert_eq!(test.factor(&numbers, 500_000), Vec::from_iter(numbers.iter().map(by_trial)));
    }
}
