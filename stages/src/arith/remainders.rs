//! The Chinese remainder theorem: between integers and their residues.

use super::montgomery::Montgomery64;
use super::{Modulus, Residues};
use rug::{Integer, ops::RemRounding};

/// x modulo a word.
pub fn residue(x: &Integer, modulus: u64) -> u64 {
    if let Ok(short) = u32::try_from(modulus) {
        return x.mod_u(short).into();
    }
    if let Some(word) = x.to_i64().filter(|word| word.unsigned_abs() < modulus) {
        return if word < 0 { modulus - word.unsigned_abs() } else { word.unsigned_abs() };
    }
    Integer::from(x.rem_euc(modulus)).to_u64_wrapping()
}

/// The residues nearest to zero.
pub fn centred(a: Vec<Integer>, modulus: &Integer) -> Vec<Integer> {
    a.into_iter().map(|c| c.div_rem_round(modulus.clone()).1).collect()
}

/// The least number with the given residues modulo coprime numbers, whose product is below 2⁶³.
/// The pairs are (modulus, residue).
pub fn word_from_residues(congruences: impl IntoIterator<Item = (u64, u64)>) -> u64 {
    let mut value = 0;
    let mut product = 1;
    for (modulus, wanted) in congruences {
        let ring = Modulus::new(modulus);
        let missing = ring.sub(ring.reduce(wanted), ring.reduce(value));
        value += product * ring.mul(missing, ring.inv(product));
        product = super::checked::product(product, modulus);
    }
    value
}

/// The integers with the given residues at each of some primes, nearest to zero. For k primes, each
/// integer costs k² operations on words.
pub fn from_residues(residues: impl Iterator<Item = (u64, Vec<u64>)>) -> Vec<Integer> {
    let mut values = Vec::<Integer>::new();
    let mut modulus = Integer::from(1);
    for (r, at_prime) in residues {
        let ring = Modulus::new(r);
        let inverse = ring.inv(residue(&modulus, r));
        values.resize(at_prime.len(), Integer::new());
        for (value, x) in values.iter_mut().zip(at_prime) {
            *value += &modulus * ring.mul(ring.sub(x, residue(value, r)), inverse);
        }
        modulus *= r;
    }
    centred(values, &modulus)
}

/// Two primes of nearly one size, below 2⁶³, whose residues are often put together.
#[derive(Clone, Copy)]
pub struct PrimePair {
    first: Montgomery64,
    second: Montgomery64,
    /// The inverse of the first in the field of the second.
    inverse: u64,
}

impl PrimePair {
    pub fn new(first: Montgomery64, second: Montgomery64) -> Self {
        assert!(first.size() < 2 * second.size());
        Self { first, second, inverse: second.inv(second.element(first.size())) }
    }

    pub fn product(self) -> u128 {
        self.first.size() * self.second.size()
    }

    /// The least number with two given residues, which are plain integers.
    #[inline]
    pub fn residue(self, at_first: u64, at_second: u64) -> u128 {
        let prime = self.second.size() as u64;
        let reduced = if at_first < prime { at_first } else { at_first - prime };
        // The product of a plain integer and one in Montgomery's form is a plain integer.
        let multiple = self.second.mul(self.second.sub(at_second, reduced), self.inverse);
        u128::from(at_first) + self.first.size() * u128::from(multiple)
    }
}

/// An integer in a base that is a power of 2, as lanes load it.
pub struct Digits {
    pub is_negative: bool,
    /// The leading one first. There is at least one.
    pub digits: Vec<u64>,
}

impl Digits {
    /// The digits of n in the base 2^`bits`, where `bits` is below 64.
    pub fn new(n: &Integer, bits: u32) -> Self {
        let size = n.clone().abs();
        let count = size.significant_bits().div_ceil(bits).max(1);
        let digit = |i: u32| Integer::from(&size >> (i * bits)).keep_bits(bits).to_u64_wrapping();
        Self { is_negative: *n < 0, digits: (0..count).rev().map(digit).collect() }
    }
}
