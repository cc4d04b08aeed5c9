//! What proves the class group of a field of small degree. `relations` writes it, and `verify`
//! checks it.

use crate::fields::ring::Number;
use rug::Integer;
use serde::{Deserialize, Serialize};

/// An integer of any size, which is stored as its digits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
pub struct Long(pub Integer);

impl From<Long> for String {
    fn from(long: Long) -> Self {
        long.0.to_string()
    }
}

impl TryFrom<String> for Long {
    type Error = rug::integer::ParseIntegerError;

    fn try_from(digits: String) -> Result<Self, Self::Error> {
        digits.parse().map(Self)
    }
}

/// A number that says something of a rational prime.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Witness {
    pub prime: u64,
    pub number: Number,
}

/// A power of one of the numbers of a certificate.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Power {
    pub number: usize,
    pub exponent: Long,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Certificate {
    /// The invariant factors that it claims, largest first.
    pub factors: Vec<Long>,
    pub assumes_grh: bool,
    /// The products bᵢ·bⱼ of an integral basis, for j ≤ i. All numbers are written in that basis.
    pub table: Vec<Vec<Number>>,
    /// The base S. For each of its primes, a number τ such that τ/p has its only pole there.
    pub poles: Vec<Witness>,
    /// Numbers whose ideals are products of the primes of S.
    pub numbers: Vec<Number>,
    /// A basis of the S-units modulo the roots of unity, as products of those numbers.
    pub units: Vec<Vec<Power>>,
    /// Poitou's bound is taken over the primes of norm up to this.
    pub end: u64,
    /// For each of those that is neither inert nor in S, a number whose ideal is one prime above it,
    /// times primes of S or of smaller norm.
    pub witnesses: Vec<Witness>,
    /// An imaginary field may have this in place of the last two: its h⁺ then bounds h.
    pub real_subfield: Option<Box<Certificate>>,
}
