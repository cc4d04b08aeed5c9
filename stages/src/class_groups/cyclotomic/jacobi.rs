//! Jacobi sums: numbers with a known factorization over a prime ℓ ≡ 1 mod f.
//!
//! With logarithms to the least primitive root g, let Jₖ = Σ ζ^(k·log(x(1 − x))) over x ≠ 0, 1
//! modulo ℓ. At the prime where ζ is g^(−(ℓ−1)/f), its valuation is 1 if k > f/2 and 0 if k < f/2
//! (Stickelberger).

use crate::arith::primes::primitive_root;
use crate::arith::{Modulus, Residues};
use crate::fields::galois::Galois;
use crate::fields::place::{Numbers, Roots};

/// The largest prime. A table of logarithms is kept, and the places must lie above it.
pub const PRIME_LIMIT: u64 = crate::fields::place::PLACE_FLOOR;

/// For each orbit, the product of its Jₖ.
pub struct Jacobi<'a> {
    field: &'a Galois,
    prime: u64,
    /// Only the orbits of levels that are multiples of this are needed, and the others give 1.
    least_level: u64,
    /// How often each power of ζ occurs in J₁.
    counts: Vec<u32>,
}

impl<'a> Jacobi<'a> {
    pub fn new(field: &'a Galois, prime: u64, least_level: u64) -> Self {
        let ring = Modulus::new(prime);
        let f = field.modulus as u32;
        let half = prime as usize / 2;
        // The logarithms of x and −x differ by (ℓ − 1)/2, and x(1 − x) is the same at x and 1 − x.
        let mut logs = vec![0u32; half + 2];
        let sign = half as u32 % f;
        let plus = |a: u32, b: u32| if a + b >= f { a + b - f } else { a + b };
        for (x, log) in ring.powers(primitive_root(prime)).take(half).zip((0..f).cycle()) {
            logs[x.min(prime - x) as usize] =
                if x as usize <= half { log } else { plus(log, sign) };
        }
        let mut counts = vec![0; f as usize];
        logs[1..=half]
            .windows(2)
            .for_each(|pair| counts[plus(plus(pair[0], pair[1]), sign) as usize] += 2);
        let of_half = plus(logs[half], sign);
        counts[plus(of_half, of_half) as usize] += 1;
        Self { field, prime, least_level, counts }
    }

    /// About the multiplications of the transform at one place.
    pub fn cost(field: &Galois) -> u64 {
        4 * field.modulus * u64::from(field.modulus.ilog2())
    }

    /// For each orbit, the valuation of its product.
    pub fn valuations(field: &Galois) -> Vec<u64> {
        let mut valuations = vec![0; field.orbits().first.len()];
        for &orbit in field.orbits().of[field.modulus as usize / 2 + 1..].iter() {
            valuations[orbit as usize] += 1;
        }
        valuations
    }
}

impl Numbers for Jacobi<'_> {
    fn at<R: Residues>(&self, roots: &Roots<R>) -> Vec<R::Element> {
        let ring = roots.ring;
        let f = self.field.modulus;
        let orbits = self.field.orbits();
        let opposite = |orbit: usize| orbits.of[((f - orbits.first[orbit]) % f) as usize] as usize;
        crate::budget::spend(Self::cost(self.field) * ring.product_cost() / 2);
        let is_used = |orbit: usize| {
            let level = f / crate::arith::gcd(f, orbits.first[orbit]);
            level > 2 && level.is_multiple_of(self.least_level)
        };
        // Jₖ·J₋ₖ = ℓ, so one of two opposite orbits is enough.
        let is_computed: Vec<bool> = (0..orbits.first.len())
            .map(|orbit| is_used(orbit) && orbit < opposite(orbit))
            .collect();
        let wanted = |k: usize| is_computed[orbits.of[k] as usize];
        let terms = self.counts.iter().map(|&count| ring.element(count.into())).collect();
        let sums = ring.fourier(terms, roots.zeta(f), &wanted);
        let mut products = vec![ring.one(); orbits.first.len()];
        for (k, &orbit) in orbits.of.iter().enumerate().filter(|&(k, _)| wanted(k)) {
            products[orbit as usize] = ring.mul(products[orbit as usize], sums[k]);
        }
        let prime = ring.element(self.prime.into());
        for orbit in (0..products.len()).filter(|&orbit| is_used(orbit) && !is_computed[orbit]) {
            products[orbit] = match opposite(orbit) {
                same if same == orbit => ring.pow(prime, orbits.sizes[orbit] / 2),
                other => ring.mul(ring.pow(prime, orbits.sizes[orbit]), ring.inv(products[other])),
            };
        }
        products
    }
}
