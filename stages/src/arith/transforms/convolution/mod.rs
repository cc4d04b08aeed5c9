//! Products of long polynomials modulo an integer, by a number-theoretic transform on the vector
//! units.
//!
//! The product is taken modulo one or two primes below 2⁴⁸, each by a truncated transform (`blocks`).

mod blocks;

use crate::arith::lanes::{Backend, Kernel, LOOSE_LIMIT};
use crate::arith::montgomery::Montgomery64;
use crate::arith::primes::one_modulo;
use crate::arith::{Modulus, Residues, lanes};
use blocks::Transform;
use std::sync::LazyLock;

/// A transform is truncated to a multiple of this share of its length. A finer share would save less
/// than its further passes cost.
const SHARES: usize = 16;
/// The coefficients that leave the registers at a time, which stay in the cache.
const BATCH: usize = 512;

static PRIMES: LazyLock<Vec<u64>> = LazyLock::new(|| {
    crate::budget::free(|| one_modulo(1 << 32, 0..LOOSE_LIMIT).rev().take(2).collect())
});

/// The constant c of a product modulo xⁿ − c.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wrap {
    Zero = 0,
    One = 1,
    MinusOne = -1,
}

/// A product modulo xⁿ − c, of two factors with n coefficients.
struct Product<'a> {
    modulus: Modulus,
    factors: [&'a [u32]; 2],
    wrap: Wrap,
}

/// The length of the transform for two factors with `terms` coefficients each. It fills a whole number of registers.
fn truncated_length(terms: usize) -> usize {
    let whole = (2 * terms).next_power_of_two().max(16);
    (2 * terms).max(16).next_multiple_of((whole / SHARES).max(8))
}

impl Kernel for Product<'_> {
    type Output = Vec<u32>;

    #[inline(always)]
    fn run<B: Backend, const K: usize>(self, backend: B) -> Vec<u32> {
        let modulus = self.modulus;
        let terms = self.factors[0].len();
        let kept = truncated_length(terms) / B::WIDTH;
        let longest = kept.next_power_of_two() / 2;
        // No coefficient passes this in size. It is a multiple of the modulus, so it can be added to make all positive.
        let bound = terms as u128 * modulus.size().pow(2);
        let bias = if self.wrap == Wrap::MinusOne { bound } else { 0 };
        let count = if bound + bias < u128::from(PRIMES[0]) { 1 } else { 2 };
        let sign = self.wrap as i64;
        let mut a = Vec::new();
        let mut b = Vec::new();
        let mut by_first_prime = Vec::new();
        let mut results = Vec::with_capacity(terms);
        for (round, &prime) in PRIMES[..count].iter().enumerate() {
            let ring = Montgomery64::new(prime);
            let radix = ring.element(1 << B::RADIX_BITS);
            let transform = Transform::new(backend, prime, longest);
            transform.load(&mut a, self.factors[0]);
            transform.load(&mut b, self.factors[1]);
            transform.multiply_whole(&mut a, &mut b, kept);
            // These are in Montgomery's form, so a plain integer times one of them is plain.
            let scale = ring.mul(radix, ring.inv(ring.element(longest as u128)));
            let inverse = ring.inv(ring.element(PRIMES[0].into()));
            let first_prime = modulus.reduce(PRIMES[0]);
            let bias = (bias % u128::from(prime)) as u64;
            let mut low_buffer = [0; BATCH + 16];
            let mut high_buffer = [0; BATCH + 16];
            for start in (0..terms).step_by(BATCH) {
                let length = BATCH.min(terms - start);
                let low = transform.unload(&a, start, length, &mut low_buffer);
                let high = transform.unload(&a, start + terms, length, &mut high_buffer);
                // A register holds integers below twice the prime in size.
                let residues = low.iter().zip(high).map(|(&low, &high)| {
                    let sum = low.wrapping_add(high.wrapping_mul(sign));
                    ring.add(ring.mul(sum.wrapping_add(4 * prime as i64) as u64, scale), bias)
                });
                if count == 1 {
                    results.extend(residues.map(|residue| modulus.reduce(residue) as u32));
                } else if round == 0 {
                    by_first_prime.reserve_exact(terms - start);
                    by_first_prime.extend(residues);
                } else {
                    // The Chinese remainder of two primes, without long integers.
                    let joined = residues.zip(&by_first_prime[start..]).map(|(second, &first)| {
                        let multiple =
                            modulus.reduce(ring.mul(second + 2 * prime - first, inverse));
                        let multiple = modulus.reduce(multiple.wrapping_mul(first_prime));
                        modulus.reduce(multiple.wrapping_add(first)) as u32
                    });
                    results.extend(joined);
                }
            }
        }
        results
    }
}

/// The product modulo xⁿ − c of two polynomials with n coefficients, which are residues of a modulus below 2³².
pub fn product(modulus: Modulus, a: &[u32], b: &[u32], wrap: Wrap) -> Vec<u32> {
    assert!(modulus.get() < 1 << 32 && a.len() == b.len() && a.len() <= 1 << 29);
    let length = truncated_length(a.len()) as u64;
    crate::budget::spend(3 * length * u64::from(length.next_power_of_two().ilog2()));
    lanes::run(PRIMES[0], Product { modulus, factors: [a, b], wrap })
}

/// The product of two power series of one length, to that length.
pub fn series_product(modulus: Modulus, a: &[u32], b: &[u32]) -> Vec<u32> {
    product(modulus, a, b, Wrap::Zero)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kernel_agrees_with_the_schoolbook_product() {
        let mut random = fastrand::Rng::with_seed(17);
        for path in lanes::Path::available() {
            // Every share of a power of 2 is met, at an odd and at an even exponent.
            let shares = (9..=16).flat_map(|share| [16 * share, 512 * share - 1]);
            for length in (1..40).chain(shares).chain([500, 1024, 2049, 5000, 70_000]) {
                let modulus = Modulus::new(random.choice([2, 243, 65_537, (1 << 32) - 1]).unwrap());
                let is_extreme = random.bool();
                let mut series = || {
                    let largest = modulus.get() as u32 - 1;
                    (0..length)
                        .map(|_| if is_extreme { largest } else { random.u32(..=largest) })
                        .collect::<Vec<u32>>()
                };
                let a = series();
                let b = series();
                for wrap in [Wrap::Zero, Wrap::One, Wrap::MinusOne] {
                    let found = path.force(|| product(modulus, &a, &b, wrap));
                    for at in (0..length).rev().step_by(1 + length / 50).chain([0]) {
                        let term = |i: usize| {
                            let sign = if i > at { wrap as i128 } else { 1 };
                            sign * i128::from(a[i]) * i128::from(b[(at + length - i) % length])
                        };
                        let direct = modulus.signed((0..length).map(term).sum());
                        let name = path.name();
                        assert_eq!(u64::from(found[at]), direct, "{name} at {at} of {length}");
                    }
                }
            }
        }
    }
}
