//! Roots of unity on lanes.

use super::{Backend, LANES, LaneRing, Lanes, Vector, each_lane};
use crate::arith::primes::{factorize, is_prime};

impl<B: Backend, const K: usize> Lanes<B, K> {
    /// An element whose order is exactly `order`. Every modulus must be a prime ≡ 1 mod `order`.
    #[inline(always)]
    pub fn root_of_unity(&self, order: u64) -> Vector<B, K> {
        // The least a that is no q-th power gives the part of order qᵉ. It is a prime below the
        // modulus, and soon found.
        let mut missing: Vec<_> =
            factorize(order).into_iter().map(|(q, e)| (q, q.pow(e), [0; LANES])).collect();
        let cofactors = each_lane(|i| (self.words[i] - 1) / order);
        let mut root = self.one;
        let mut a = 2;
        while !missing.is_empty() {
            let trial = self.pow(self.splat(a), &cofactors);
            for (q, power, part) in &mut missing {
                let candidate = self.pow_all(trial, order / *power);
                let value = self.integers(candidate);
                let top = self.integers(self.pow_all(candidate, *power / *q));
                *part = each_lane(|i| if part[i] == 0 && top[i] != 1 { value[i] } else { part[i] });
                if !part.contains(&0) {
                    root = self.mul(root, self.load(part));
                }
            }
            missing.retain(|(_, _, part)| part.contains(&0));
            a += 1;
            while !is_prime(a) {
                a += 1;
            }
        }
        root
    }
}
