//! Between long integers and their residues.

use super::{Modulus, Residues};
use rug::{Integer, ops::RemRounding};

/// x modulo a word.
pub fn residue(x: &Integer, modulus: u64) -> u64 {
    Integer::from(x % modulus).rem_euc(Integer::from(modulus)).to_u64_wrapping()
}

/// The residues nearest to zero.
pub fn centred(a: Vec<Integer>, modulus: &Integer) -> Vec<Integer> {
    a.into_iter().map(|c| c.div_rem_round(modulus.clone()).1).collect()
}

/// The integers with the given residues at each of some primes, nearest to zero.
pub fn from_residues(residues: impl Iterator<Item = (u64, Vec<u64>)>) -> Vec<Integer> {
    let (mut values, mut modulus) = (Vec::<Integer>::new(), Integer::from(1));
    for (r, own) in residues {
        let ring = Modulus::new(r);
        let inverse = ring.inv(residue(&modulus, r));
        values.resize(own.len(), Integer::new());
        for (value, x) in values.iter_mut().zip(own) {
            *value += &modulus * ring.mul(ring.sub(x, residue(value, r)), inverse);
        }
        modulus *= r;
    }
    centred(values, &modulus)
}
