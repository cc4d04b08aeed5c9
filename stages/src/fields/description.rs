//! An abelian field in other terms than its characters: by its signature, its subfields, its layers, its subgroup, and a polynomial.

use super::galois::Galois;
use super::{AbelianField, naming, ring};
use crate::arith::Prime;
use crate::arith::primes::{p_part, totient};
use crate::characters::{CONDUCTOR_LIMIT, PrimitiveCharacter};
use crate::{Result, require};
use rug::Integer;
use std::collections::HashSet;

/// The most subfields that are listed.
pub const SUBFIELD_LIMIT: usize = 100_000;

/// Whether a character is one of the cyclotomic Z_p-extension of Q.
pub fn is_of_second_kind(character: &PrimitiveCharacter, p: u64) -> bool {
    let is_power = |n: u64| p_part(n, p) == n;
    !character.is_odd() && is_power(character.conductor()) && is_power(character.order())
}

impl AbelianField {
    /// The number of the largest layer of the cyclotomic Z_p-extension of Q that lies in the field.
    pub(crate) fn rational_layer(&self, p: u64) -> u32 {
        self.orbits().iter().filter(|character| is_of_second_kind(character, p)).count() as u32 - 1
    }

    /// The layer of degree pⁿ over the field, in its cyclotomic Z_p-extension.
    ///
    /// # Errors
    /// If the conductor of that layer is past the limits of [`Self::generated_by`].
    pub fn layer(&self, p: Prime, n: u32) -> Result<Self> {
        if n == 0 {
            return Ok(self.clone());
        }
        let q = if p.get() == 2 { 4 } else { p.get() };
        let degree = p.get().checked_pow(n.saturating_add(self.rational_layer(p.get())));
        let modulus =
            degree.and_then(|degree| degree.checked_mul(q)).filter(|&m| m <= CONDUCTOR_LIMIT);
        let Some(modulus) = modulus else {
            let cause = format!(
                "the conductor of layer {n} at p = {p} is past the limit {CONDUCTOR_LIMIT}"
            );
            return Err(crate::Error::Limit(cause));
        };
        let mut generators = self.generators();
        generators.push(PrimitiveCharacter::from_conrey(modulus, 1 + q)?);
        Self::generated_by(&generators)
    }

    /// The numbers of its real places and of its complex places.
    pub fn signature(&self) -> (u64, u64) {
        if self.is_real() { (self.degree(), 0) } else { (0, self.degree() / 2) }
    }

    /// Its subfields other than Q, by degree and then by conductor. It is the last of them.
    ///
    /// # Errors
    /// If there are more than 100,000.
    pub fn subfields(&self) -> Result<Vec<Self>> {
        // Every subfield is a compositum of cyclic ones, which are added one at a time.
        let mut found: Vec<Self> = Vec::new();
        let mut seen = HashSet::new();
        for character in &self.orbits()[1..] {
            let mut joins = vec![vec![character.clone()]];
            for earlier in found.iter().filter(|earlier| !earlier.orbits().contains(character)) {
                joins.push([earlier.generators(), vec![character.clone()]].concat());
            }
            for generators in joins {
                let subfield = Self::generated_by(&generators)?;
                if seen.insert(subfield.orbits().to_vec()) {
                    found.push(subfield);
                }
            }
            require!(
                found.len() <= SUBFIELD_LIMIT,
                Limit,
                "the field has more subfields than the limit {SUBFIELD_LIMIT}"
            );
        }
        found.sort_by_cached_key(|subfield| (subfield.degree(), subfield.conductor()));
        Ok(found)
    }

    /// Generators of the units modulo the conductor that fix it.
    pub fn subgroup(&self) -> Vec<u64> {
        if self.conductor() > CONDUCTOR_LIMIT {
            return ring::fixing_units(self);
        } else if self.degree() == totient(self.conductor()) {
            return Vec::new();
        }
        Galois::new(&self.generators()).subgroup_generators()
    }

    /// The coefficients of a defining polynomial, constant first. Up to the conductor 20,000,000 it
    /// is that of a Gaussian period, and costs about the conductor times the degree.
    ///
    /// # Panics
    /// If a Gauss sum of a larger conductor cannot be told from its neighbours, which has never been
    /// seen.
    pub fn polynomial(&self) -> Vec<Integer> {
        if self.conductor() > CONDUCTOR_LIMIT {
            return ring::small_polynomial(self).unwrap_or_else(|error| panic!("{error}"));
        }
        naming::period_polynomial(self)
    }
}
