//! Schoof's first step for any conductor, at odd primes p that do not divide the order of a
//! character.
//!
//! The part of the class group at χ and a prime above p is zero unless that prime divides
//! Σ log(2 − ζᵃ − ζ⁻ᵃ)·χ⁻¹(a) at every place. One place nearly always shows that it does not.

use crate::arith::logarithm::Logarithms;
use crate::arith::montgomery::Montgomery64;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{AUXILIARY_LIMIT, one_modulo, prime_divisors};
use crate::arith::{Modulus, Residues, lcm};
use crate::characters::PrimitiveCharacter;
use crate::fields::galois::{Galois, NO_CLASS};
use crate::{Result, require};

/// Some even characters of one conductor.
pub struct Sieve<'a> {
    pub characters: Vec<&'a PrimitiveCharacter>,
    group: Galois,
    primes: Vec<u64>,
    /// For each character, the exponent of its inverse at each element.
    exponents: Vec<Vec<u32>>,
}

impl<'a> Sieve<'a> {
    pub fn new(characters: Vec<&'a PrimitiveCharacter>) -> Self {
        let group = Galois::new(characters.iter().copied());
        let of_inverse = |character: &&PrimitiveCharacter| {
            let (table, order) = (character.exponents(), character.order() as u32);
            group
                .representatives
                .iter()
                .map(|&t| (order - table[t as usize % table.len()]) % order)
                .collect()
        };
        Self {
            exponents: characters.iter().map(of_inverse).collect(),
            primes: prime_divisors(group.modulus),
            characters,
            group,
        }
    }

    /// The logarithms modulo p of the conjugates of the norm of 1 − ζ, at a prime r.
    fn logs(&self, p: u64, r: u64) -> Result<Vec<u64>> {
        let (ring, f) = (Montgomery64::new(r), self.group.modulus);
        let zeta = ring.root_of_unity(f, &self.primes);
        let (two, trace) = (ring.element(2), ring.add(zeta, ring.pow(zeta, f - 1)));
        // Chebyshev's recurrence in steps of two gives two chains that the processor overlaps.
        let double = ring.sub(ring.mul(trace, trace), two);
        let (mut previous, mut current) = ([double, trace], [two, trace]);
        let mut products = vec![ring.one(); self.group.degree()];
        for classes in self.group.classes[..f.div_ceil(2) as usize].chunks(2) {
            for (&class, &cosine) in
                classes.iter().zip(&current).filter(|(class, _)| **class != NO_CLASS)
            {
                products[class as usize] =
                    ring.mul(products[class as usize], ring.sub(two, cosine));
            }
            (previous, current) =
                (current, [0, 1].map(|i| ring.sub(ring.mul(double, current[i]), previous[i])));
        }
        let table = Logarithms::new(ring, ring.root_of_unity(p, &[p]), p, products.len());
        products.iter().map(|&product| table.of(ring.pow(product, (r - 1) / p))).collect()
    }

    /// For each character, the product of the primes above p that are not ruled out.
    pub fn survivors(&self, p: u64) -> Result<Vec<Vec<u64>>> {
        let (ring, step) = (Polynomials(Modulus::new(p)), lcm(2 * p, self.group.modulus));
        require!(step < 1 << 52, Limit, "p = {p} needs auxiliary primes past the limit 2^62");
        let mut left: Vec<Vec<u64>> =
            self.characters.iter().map(|character| ring.cyclotomic(character.order())).collect();
        let rounds = (1u64 << 16).ilog(p) as usize + 2;
        for r in one_modulo(step, 0..AUXILIARY_LIMIT).take(rounds) {
            let logs = self.logs(p, r)?;
            for ((own, character), exponents) in left
                .iter_mut()
                .zip(&self.characters)
                .zip(&self.exponents)
                .filter(|((own, _), _)| own.len() > 1)
            {
                let mut sums = vec![0; character.order() as usize];
                exponents
                    .iter()
                    .zip(&logs)
                    .for_each(|(&e, &log)| sums[e as usize] = ring.0.add(sums[e as usize], log));
                *own = ring.gcd(sums, std::mem::take(own));
            }
            if left.iter().all(|own| own.len() == 1) {
                break;
            }
        }
        Ok(left)
    }
}
