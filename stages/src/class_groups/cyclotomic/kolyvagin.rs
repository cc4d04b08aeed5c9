//! Kolyvagin's derivatives of circular units: numbers of a real field with a known factorization,
//! both modulo M-th powers.
//!
//! Let ℓ ≡ 1 mod 2M split in the field, let g be its least primitive root, and let σ raise ξ = ζ_ℓ
//! to the g-th power. The unit η = Π (ξ + ξ⁻¹ − ζᵃ − ζ⁻ᵃ), over an orbit of a up to sign, has norm
//! ±1 to the field, and is s² modulo the primes above ℓ. If the norm is 1, Hilbert's theorem 90
//! makes Π σᵇ(η)ᵇ an M-th power times a number κ of the field, whose valuation above ℓ is
//! −log(s²)/2.

use crate::Result;
use crate::arith::powers::Powers;
use crate::arith::primes::primitive_root;
use crate::arith::{Modulus, Residues};
use crate::fields::galois::Galois;
use crate::fields::periods::Norms;
use crate::fields::place::{Numbers, Place, Roots};

/// For each orbit of some levels, its κ, or κ² if the norm may be −1. The other orbits give 1.
pub struct Derivatives<'a> {
    field: &'a Galois,
    prime: u64,
    pub modulus: u64,
    /// The residues below f/2 of those levels.
    residues: Vec<u64>,
    is_squared: bool,
}

impl<'a> Derivatives<'a> {
    pub fn new(field: &'a Galois, prime: u64, modulus: u64, levels: &[u64]) -> Self {
        let f = field.modulus;
        let residues = (1..f.div_ceil(2))
            .filter(|&k| levels.contains(&(f / crate::arith::gcd(f, k))))
            .collect();
        Self {
            field,
            prime,
            modulus,
            residues,
            is_squared: modulus % 2 == 1 || prime % (2 * f) != 1,
        }
    }

    /// The multiplications that one place takes.
    pub fn cost(&self) -> u64 {
        (self.residues.len() as u64 + 8) * self.prime / 2
    }

    /// For each orbit, the valuation modulo M at a place over ℓ.
    pub fn valuations(&self, place: &Place, p: u64) -> Result<Vec<u64>> {
        let divisor = if self.is_squared { 1 } else { 2 };
        let logs = place.logs(&Norms(self.field), p, divisor * self.modulus)?;
        Ok(logs.iter().map(|log| Modulus::new(self.modulus).neg(log / divisor)).collect())
    }
}

impl Numbers for Derivatives<'_> {
    fn at<R: Residues>(&self, roots: &Roots<R>) -> Vec<R::Element> {
        let ring = roots.ring;
        let f = self.field.modulus;
        let circle = Modulus::new(self.prime);
        crate::budget::spend(
            (self.prime * self.residues.len() as u64 + 3 * f) * ring.product_cost(),
        );
        let zetas: Vec<R::Element> = ring.powers(roots.zeta(f)).take(f as usize).collect();
        let cosines: Vec<R::Element> = self
            .residues
            .iter()
            .map(|&k| ring.add(zetas[k as usize], zetas[(f - k) as usize]))
            .collect();
        let xi = Powers::new(ring, roots.rational_root(self.prime), self.prime);
        // Going down through the classes of b modulo M, the running product enters the total b
        // times.
        let generator = primitive_root(self.prime);
        let mut running = vec![ring.one(); cosines.len()];
        let mut totals = vec![ring.one(); cosines.len()];
        for class in (1..self.modulus).rev() {
            let exponents = circle
                .powers(circle.pow(generator, self.modulus))
                .take((self.prime / 2 / self.modulus) as usize);
            let first = circle.pow(generator, class);
            for e in exponents.map(|e| circle.mul(e, first)) {
                let trace = ring.add(xi.at(e), xi.at(self.prime - e));
                for (product, &cosine) in running.iter_mut().zip(&cosines) {
                    *product = ring.mul(*product, ring.sub(trace, cosine));
                }
            }
            for (total, &product) in totals.iter_mut().zip(&running) {
                *total = ring.mul(*total, product);
            }
        }
        let mut products = vec![ring.one(); self.field.orbits().first.len()];
        for (&k, &total) in self.residues.iter().zip(&totals) {
            let product = &mut products[self.field.orbits().of[k as usize] as usize];
            *product =
                ring.mul(*product, if self.is_squared { ring.mul(total, total) } else { total });
        }
        products
    }
}
