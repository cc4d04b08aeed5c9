//! What proves the class group of a field of small degree, or a bound on a part of one. `relations`
//! and `exact` write these, and `verify` checks them.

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

/// A multiple of the trace of exp(2πi·`power`/`level`) down to the part of a field at that level.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PeriodTerm {
    pub coefficient: i32,
    pub level: u64,
    pub power: u64,
}

/// A sum of a few numbers of a basis. The term ±k stands for ± the k-th, and 0 ends the list.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Sum(pub [i8; Self::MOST_TERMS]);

impl Sum {
    pub const MOST_TERMS: usize = 16;

    pub fn terms(&self) -> &[i8] {
        &self.0[..self.0.iter().position(|&term| term == 0).unwrap_or(Self::MOST_TERMS)]
    }

    /// The place in the basis of a term.
    pub fn index(term: i8) -> usize {
        usize::from(term.unsigned_abs()) - 1
    }
}

/// What bounds the part of a class group at an even character, by Poitou's inequality. The search is
/// seeded, so it makes the same one again, and none is stored.
#[derive(Clone, Debug, PartialEq)]
pub struct PrincipalPrimes {
    /// Some integers of the character's field.
    pub basis: Vec<Vec<PeriodTerm>>,
    /// The norm of each has one split prime that no earlier one has, to the first power.
    pub numbers: Vec<Sum>,
    /// The primes that do not split completely count up to this norm.
    pub free_end: u64,
    pub assumes_grh: bool,
}
