//! The irregular indices of a prime: the even k in 2..=p−3 such that p divides the numerator of Bₖ.
//!
//! Voronoi's congruence (gᵏ − 1)·Bₖ/k ≡ g^(k−1)·Σ i^(k−1)·⌊gi/p⌋, for a primitive root g, makes all
//! Bₖ modulo p one Fourier transform. Pairing i with p − i halves its length.

use crate::arith::primes::primitive_root;
use crate::arith::{Modulus, Prime, Residues};
use crate::{Result, require};

/// The largest prime accepted.
pub const LIMIT: u64 = 20_000_000;

/// The irregular indices of `p`, increasing. The cost is O(p log p).
pub fn irregular_indices(p: Prime) -> Result<Vec<u64>> {
    let p = p.get();
    require!(p <= LIMIT, Limit, "p = {p} is past the limit {LIMIT} for irregular indices");
    let field = Modulus::new(p);
    let g = primitive_root(p);
    let mut terms = Vec::with_capacity(p as usize / 2);
    let mut i = 1;
    for _ in 0..p / 2 {
        let (quotient, next) = field.div_rem(g * i);
        terms.push(field.reduce((2 * quotient + 1 + p - g) * i));
        i = next;
    }
    // Entry j is the sum with exponent 2j + 1, which belongs to k = 2j + 2.
    let sums = field.fourier(terms, field.mul(g, g), &|_| true);
    Ok((2..p - 1).step_by(2).filter(|&k| sums[k as usize / 2 - 1] == 0).collect())
}
