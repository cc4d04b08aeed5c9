//! An abelian field in other terms than its characters: by its subgroup, and by a polynomial.

use super::galois::Galois;
use super::{AbelianField, naming, ring};
use crate::characters::CONDUCTOR_LIMIT;
use rug::Integer;

impl AbelianField {
    /// Generators of the units modulo the conductor that fix it.
    pub fn subgroup(&self) -> Vec<u64> {
        if self.conductor() > CONDUCTOR_LIMIT {
            return ring::fixing_units(self);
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
