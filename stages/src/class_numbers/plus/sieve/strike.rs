//! The kernel of the first round: one auxiliary prime r for each of 32 primes p.
//!
//! The factor X − x survives when Σ log(bⱼ)·x^(−j) ≡ 0 mod p, with bⱼ the product of the sines at
//! which a character has the exponent j. Where its order is smooth we take no logarithm: the
//! products Π bⱼ^(x^(−j)) for all x are a Fourier transform in the exponent, which stays on the
//! lanes. For other orders the caller takes logarithms.

use super::{Sieve, Zero};
use crate::arith::lanes::{Backend, Kernel, LANES, LaneRing, Lanes, Vector, Words, spread};
use crate::arith::lcm;
use crate::arith::transforms::exponent::{roots, transform};

/// Past this p, the logarithms that a failed trial for ξ leads to cost more than the further trials would.
const ONE_TRIAL_END: u64 = 1 << 20;

pub(super) struct Strike<'a> {
    pub sieve: &'a Sieve,
    pub p: &'a [u64],
    pub r: &'a [u64],
    /// For each cycle the radices of its transform, or none at all for logarithms.
    pub radices: &'a [Vec<usize>],
    /// For each cycle, which of its powers are tested.
    pub tested: &'a [Vec<bool>],
}

pub(super) enum Outcome {
    Zeros(Vec<Zero>),
    /// For each bucket, its product to the power (r − 1)/p in each lane.
    Powers(Vec<Words>),
}

impl Strike<'_> {
    /// The product of each bucket to the power (r − 1)/p. All are 1 in a lane that learns nothing.
    #[inline(always)]
    fn powers<B: Backend, const K: usize>(&self, ring: &Lanes<B, K>) -> Vec<Vector<B, K>> {
        let r = spread(self.r, |&r| r);
        let p = spread(self.p, |&p| p);
        let order = self.sieve.root_order();
        // At a prime conductor one trial is nearly always enough, and it fails only by being 1.
        let xi = if self.sieve.has_prime_conductor && self.p[0] < ONE_TRIAL_END {
            ring.pow(ring.splat(2), &r.map(|r| (r - 1) / order))
        } else {
            ring.root_of_unity(order)
        };
        let trace = ring.add(xi, ring.pow_all(xi, order - 1));
        let mut products = vec![ring.one(); self.sieve.count + 1];
        let mut previous = ring.splat(0);
        let mut current = ring.one();
        for &bucket in &self.sieve.buckets {
            let product = &mut products[bucket as usize];
            *product = ring.mul(*product, current);
            (previous, current) = (current, ring.sub(ring.mul(trace, current), previous));
        }
        products.pop();
        let trials = ring.integers(xi);
        let cofactors: Words =
            std::array::from_fn(|i| if trials[i] == 1 { 0 } else { (r[i] - 1) / p[i] });
        for product in &mut products {
            *product = ring.pow(*product, &cofactors);
        }
        products
    }
}

impl Kernel for Strike<'_> {
    type Output = Outcome;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Outcome {
        let ring = Lanes::<B, K>::new(backend, &spread(self.r, |&r| r));
        let powers = self.powers(&ring);
        if self.radices.is_empty() {
            let mut words = Vec::with_capacity(powers.len());
            for &power in &powers {
                words.push(ring.integers(power));
            }
            return Outcome::Powers(words);
        }
        let p = spread(self.p, |&p| p);
        let exponent = self.sieve.cycles.iter().map(|cycle| cycle.order).fold(1, lcm);
        let all_roots = roots::<B, K>(backend, &p, exponent);
        let mut zeros = Vec::new();
        for (index, cycle) in self.sieve.cycles.iter().enumerate() {
            let order = cycle.order as usize;
            let mut values = vec![ring.one(); order];
            for (&e, &power) in cycle.exponents.iter().zip(&powers) {
                values[e as usize] = ring.mul(values[e as usize], power);
            }
            let roots: Vec<Words> =
                all_roots.iter().step_by(exponent as usize / order).copied().collect();
            transform(&ring, &mut values, &p, &roots, &self.radices[index]);
            for (t, &value) in values.iter().enumerate() {
                if !self.tested[index][t] {
                    continue;
                }
                let value: [u64; LANES] = ring.integers(value);
                if value.iter().fold(true, |none, &x| none & (x != 1)) {
                    continue;
                }
                // The exponent j had the weight w^(tj), so x = w^(−t).
                for lane in (0..self.p.len()).filter(|&lane| value[lane] == 1) {
                    zeros.push(Zero { p: p[lane], cycle: index, root: roots[order - t][lane] });
                }
            }
        }
        Outcome::Zeros(zeros)
    }
}
