//! An abelian field in other terms than its characters: by its signature, its subfields, its subgroup, and a polynomial.

use super::galois::Galois;
use super::{AbelianField, naming, ring};
use crate::arith::primes::totient;
use crate::characters::CONDUCTOR_LIMIT;
use crate::{Result, require};
use rug::Integer;
use std::collections::HashSet;

/// The most subfields that are listed.
pub const SUBFIELD_LIMIT: usize = 100_000;

impl AbelianField {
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
