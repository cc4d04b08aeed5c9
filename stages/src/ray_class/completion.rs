//! The integers of K modulo a power of one of its two primes above p.

use super::group::RayClassGroup;
use crate::arith::numeric::Integral;
use crate::arith::remainders::residue;
use crate::arith::{Modulus, Residues};
use serde::{Deserialize, Serialize};

/// One of the two primes of K above p.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum PrimeAbove {
    /// 𝔭, the conductor of the ray class field.
    Conductor,
    /// 𝔭̄.
    Conjugate,
}

/// The ring Z/pᵏ, with the image of √D in it.
pub(super) struct Completion {
    pub ring: Modulus,
    surd: u64,
}

impl Completion {
    /// `precision` is the k, with pᵏ < 2⁶³.
    pub fn new(group: &RayClassGroup, prime: PrimeAbove, precision: u32) -> Self {
        let ring = Modulus::new(group.p().pow(precision));
        let discriminant = ring.signed(group.d.get().into());
        let mut surd = match prime {
            PrimeAbove::Conductor => ring.signed(-group.prime.b),
            PrimeAbove::Conjugate => ring.signed(group.prime.b),
        };
        // Each step of Newton's method doubles the precision.
        for _ in 0..=precision.ilog2() {
            let numerator = ring.add(ring.mul(surd, surd), discriminant);
            surd = ring.mul(numerator, ring.inv(ring.add(surd, surd)));
        }
        Self { ring, surd }
    }

    /// The images of some integers of K.
    pub fn reduce(&self, integers: &[Integral]) -> Vec<u64> {
        let half = self.ring.inv(2);
        let image = |[t, y]: &Integral| {
            let twice = residue(&(y.clone() * self.surd + t), self.ring.get());
            self.ring.mul(twice, half)
        };
        integers.iter().map(image).collect()
    }
}
