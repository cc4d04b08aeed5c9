//! The kernel of step 1: one auxiliary prime r for each of 32 primes p that share δ = gcd((l −
//! 1)/2, p − 1).
//!
//! The factor X − x survives when Σ log(bⱼ)·x^(−j) ≡ 0 mod p, with bⱼ the product of the sines in
//! bucket j. Where δ is smooth we take no logarithm: the products Π bⱼ^(x^(−j)) for all x are a
//! fast Fourier transform in the exponent, which stays on the lanes. For other δ the caller takes
//! logarithms.

use crate::arith::lanes::{Backend, Kernel, LANES, LaneRing, Lanes, Vector, Words, spread};
use crate::arith::transforms::exponent::{roots, transform};

pub(super) struct Strike<'a> {
    pub l: u64,
    pub delta: usize,
    /// The bucket of each a in 1..=(l − 1)/2.
    pub buckets: &'a [u32],
    pub p: &'a [u64],
    pub r: &'a [u64],
    /// The radices of the transform in the exponent, or none for logarithms.
    pub radices: &'a [usize],
}

pub(super) enum Outcome {
    /// For each lane, the x that survive.
    Survivors(Vec<Vec<u64>>),
    /// For each bucket, bⱼ^((r−1)/p) in each lane. All are 1 in a lane whose trial root of unity
    /// was 1.
    Powers(Vec<Words>),
}

impl Strike<'_> {
    /// The bⱼ^((r−1)/p), and the lanes in which ζ came out as 1 and so nothing is learnt.
    #[inline(always)]
    fn powers<B: Backend, const K: usize>(
        &self,
        ring: &Lanes<B, K>,
    ) -> (Vec<Vector<B, K>>, [bool; LANES]) {
        let r = spread(self.r, |&r| r);
        let zeta = ring.pow(ring.splat(2), &r.map(|r| (r - 1) / self.l));
        let trace = ring.add(zeta, ring.pow_all(zeta, self.l - 1));
        let (mut products, mut previous, mut current) =
            (vec![ring.one(); self.delta], ring.splat(0), ring.one());
        for &bucket in self.buckets {
            let product = &mut products[bucket as usize];
            *product = ring.mul(*product, current);
            (previous, current) = (current, ring.sub(ring.mul(trace, current), previous));
        }
        let p = spread(self.p, |&p| p);
        let cofactors = std::array::from_fn(|i| (r[i] - 1) / p[i]);
        for product in &mut products {
            *product = ring.pow(*product, &cofactors);
        }
        (products, ring.integers(zeta).map(|zeta| zeta == 1))
    }
}

impl Kernel for Strike<'_> {
    type Output = Outcome;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Outcome {
        let (ring, delta) = (Lanes::<B, K>::new(backend, &spread(self.r, |&r| r)), self.delta);
        let (mut powers, failed) = self.powers(&ring);
        if self.radices.is_empty() {
            let mut words = Vec::with_capacity(delta);
            for &power in &powers {
                let integers = ring.integers(power);
                words.push(std::array::from_fn(|i| if failed[i] { 1 } else { integers[i] }));
            }
            return Outcome::Powers(words);
        }
        let p = spread(self.p, |&p| p);
        let roots = roots::<B, K>(backend, &p, delta as u64);
        transform(&ring, &mut powers, &p, &roots, self.radices);
        let (mut survivors, any_failed) = (vec![Vec::new(); self.p.len()], failed.contains(&true));
        for (t, &power) in powers.iter().enumerate().skip(1) {
            // Bucket j had the exponent w^(tj), so x = w^(−t).
            let values = ring.integers(power);
            if !any_failed && values.iter().fold(true, |none, &value| none & (value != 1)) {
                continue;
            }
            for (i, list) in
                survivors.iter_mut().enumerate().filter(|(i, _)| values[*i] == 1 || failed[*i])
            {
                list.push(roots[delta - t][i]);
            }
        }
        Outcome::Survivors(survivors)
    }
}
