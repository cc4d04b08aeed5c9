//! A calculation that is **not** λ⁻, but gives the values printed by Musty (2014). No result
//! depends on it: it only checks our explanation of where his tables differ from ours.
//!
//! His Theorem 12 has, up to a unit, aₘ ≡ Σᵢ C(−L(i), m)·Σⱼ j·χ(i + jp²), over the i up to p² that
//! are prime to p, and the j below the conductor f of χ. Two changes give his tables:
//!
//! - χ is left as a character modulo ℓ, so it is 0 at every non-unit, while j still stops at f;
//! - i stops at (p² − 1)/2. The two halves of the sum are equal for a primitive χ, but not for
//!   this.
//!
//! L(i) is a multiple of the Fermat quotient of i, and the least m with aₘ ≠ 0 is the same for its
//! powers as for its binomial coefficients.

use crate::Result;
use crate::arith::primes::{p_part, totient, units};
use crate::arith::{Modulus, Prime, Residues, poly::Polynomials};
use crate::characters::PrimitiveCharacter;
use crate::fields::AbelianField;

/// The calculation at one prime.
pub struct Imprimitive {
    field: Modulus,
    /// For each m so far, the m-th power of the Fermat quotient of each i ≤ (p² − 1)/2; 0 where p |
    /// i.
    powers: Vec<Vec<u32>>,
    quotients: Vec<u32>,
}

impl Imprimitive {
    /// Prepares for a small odd prime, in O(p²) steps.
    pub fn new(p: Prime) -> Self {
        let field = Modulus::new(p.get());
        let p = p.get();
        let square = Modulus::new(p * p);
        let quotient = |i: u64| (square.pow(i, p - 1) / p) as u32;
        let ones = (0..=p * p / 2).map(|i| u32::from(i % p != 0)).collect();
        Self { field, powers: vec![ones], quotients: (0..=p * p / 2).map(quotient).collect() }
    }

    /// The sums of the m-th powers over each class of i modulo ℓ.
    fn weights(&mut self, m: usize, l: u64) -> Vec<u64> {
        while self.powers.len() <= m {
            let last = self.powers[self.powers.len() - 1].iter().zip(&self.quotients);
            self.powers.push(
                last.map(|(&power, &q)| self.field.mul(power.into(), q.into()) as u32).collect(),
            );
        }
        let mut sums = vec![0u64; l as usize];
        for period in self.powers[m].chunks(sums.len()) {
            for (sum, &power) in sums.iter_mut().zip(period) {
                *sum = sum.wrapping_add(power.into());
            }
        }
        sums.into_iter().map(|sum| self.field.reduce(sum)).collect()
    }

    /// aₘ as a polynomial in a root of unity of order n, the order of χ without its factors p.
    fn coefficient(&self, character: &PrimitiveCharacter, n: u64, weights: &[u64]) -> Vec<u64> {
        let l = weights.len();
        let f = character.conductor() as usize;
        let p = self.field.get() as usize;
        let exponents = character.exponents();
        let is_unit = units(l as u64);
        let mut at_residue = vec![0; l];
        for j in 0..f {
            let (wrapped, direct) = at_residue.split_at_mut(j * p * p % l);
            direct
                .iter_mut()
                .chain(wrapped)
                .zip(weights)
                .for_each(|(sum, weight)| *sum += j as u64 * weight);
        }
        let mut value = vec![0; n as usize];
        for (a, sum) in at_residue.into_iter().enumerate().filter(|&(a, _)| is_unit[a]) {
            value[exponents[a % f] as usize % n as usize] += sum;
        }
        value.into_iter().map(|c| self.field.reduce(c)).collect()
    }

    /// The sum of the least m over the odd characters modulo ℓ, or `None` if some m reaches p.
    pub fn total(&mut self, l: u64) -> Result<Option<u64>> {
        let p = self.field.get();
        let ring = Polynomials(self.field);
        let mut weights = Vec::new();
        let mut total = 0;
        for character in AbelianField::cyclotomic(l)?.odd_orbits()? {
            let n = character.order() / p_part(character.order(), p);
            // The primes above p at which every coefficient so far vanishes.
            let mut primes = ring.cyclotomic(n);
            for m in 0.. {
                if m == p as usize {
                    return Ok(None);
                }
                if weights.len() == m {
                    weights.push(self.weights(m, l));
                }
                primes = ring.gcd(self.coefficient(character, n, &weights[m]), primes);
                if primes.len() == 1 {
                    break;
                }
                total += (primes.len() as u64 - 1) * totient(character.order()) / totient(n);
            }
        }
        Ok(Some(total))
    }
}
