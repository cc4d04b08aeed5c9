//! Class numbers of real cyclotomic fields of prime conductor l (Schoof 2003).
//!
//! The units modulo the cyclotomic units form a Galois module B of order h⁺. Its simple factors are
//! the fields F_p[X]/φ, of *order* q = p^f and *degree* d, the order of X; here X is the
//! automorphism given by the least primitive root g. h̃⁺ is the order of the part of B whose simple
//! factors have order below a bound.
//!
//! An auxiliary prime r ≡ 1 mod 2lM gives an element f_r = Σ log(ζ^(gᵏ) − ζ^(−gᵏ))·X^(−k) modulo M,
//! and the dual of B is the group ring modulo all of them. So finitely many r give an upper bound:
//! step 1 (`survivors`) strikes out nearly every φ, step 2 (`structure`) presents what is left, and
//! step 3 (`certificate`) proves the bound exact.

pub mod certificate;
mod eigenspace;
pub mod families;
pub mod heuristics;
pub mod ideal;
mod periods;
pub mod prover;
pub mod reference;
mod structure;
mod survivors;
#[cfg(test)]
mod tests;
pub mod verify;
mod workload;

pub use eigenspace::Eigenspace;
pub use workload::{kernel_alone, multiplications};

use super::sieve::Sieve;
use crate::arith::primes::primitive_root;
use crate::arith::{Modulus, Prime, Residues};
use crate::characters::PrimitiveCharacter;
use crate::{Result, require};
use rug::{Integer, ops::Pow};
use serde::{Deserialize, Serialize};

/// The largest conductor accepted.
pub const PRIME_CONDUCTOR_LIMIT: u64 = 10_000_000;
/// The largest bound on the order of a simple factor.
pub const ORDER_LIMIT: u64 = 1_000_000_000;
/// The largest product of the two, which keeps the auxiliary primes below 2⁶².
pub const PRODUCT_LIMIT: u64 = 1_000_000_000_000_000;
/// The bound of Schoof's tables.
pub const DEFAULT_MAX_ORDER: u64 = 80_000;
/// The approximate odds against a probable result being wrong.
const ODDS: u64 = 1 << 40;

/// The real cyclotomic field of an odd prime conductor.
pub struct RealField {
    l: u64,
    /// Entry a − 1 is the k below (l − 1)/2 with gᵏ ≡ ±a.
    index: Vec<u32>,
}

impl RealField {
    /// Tabulates the discrete logarithms modulo l.
    pub fn new(l: Prime) -> Result<Self> {
        let l = l.get();
        require!(l > 2, Invalid, "the conductor must be an odd prime, not 2");
        require!(
            l <= PRIME_CONDUCTOR_LIMIT,
            Limit,
            "l = {l} is past the limit {PRIME_CONDUCTOR_LIMIT}"
        );
        let mut index = vec![0; l as usize / 2];
        for (k, a) in (0..l as u32 / 2).zip(Modulus::new(l).powers(primitive_root(l))) {
            index[a.min(l - a) as usize - 1] = k;
        }
        Ok(Self { l, index })
    }

    /// The degree (l − 1)/2.
    fn degree(&self) -> u64 {
        self.l / 2
    }

    /// The characters whose order divides δ, a divisor of the degree.
    fn sieve(&self, delta: u64) -> Sieve {
        Sieve::at_prime(self.l, &self.index, delta)
    }

    /// Steps 1 and 2: the eigenspaces of B whose simple factors have order below `max_order`, by
    /// degree and order.
    ///
    /// An eigenspace that is not listed is proved zero. One that is listed is a proved upper bound,
    /// and exact unless an event of probability about 2⁻⁴⁰ occurred; [`prover::prove`] removes
    /// that doubt.
    pub fn eigenspaces(&self, max_order: u64) -> Result<Vec<Eigenspace>> {
        self.eigenspaces_of_orders(0..max_order)
    }

    /// The same for the simple factors whose order lies in a range.
    pub fn eigenspaces_of_orders(&self, orders: std::ops::Range<u64>) -> Result<Vec<Eigenspace>> {
        check_bounds(self.l, orders.end)?;
        let mut simple = survivors::of_orders(self, orders)?;
        simple.sort_by_key(|s| (s.degree, s.order(), s.factor.clone()));
        simple.iter().filter_map(|simple| structure::eigenspace(self, simple).transpose()).collect()
    }
}

/// Refuses a conductor and a bound on the order that are past the limits.
pub fn check_bounds(l: u64, max_order: u64) -> Result<()> {
    require!(
        l <= PRIME_CONDUCTOR_LIMIT,
        Limit,
        "l = {l} is past the limit {PRIME_CONDUCTOR_LIMIT}"
    );
    require!(max_order >= 3, Invalid, "the bound on the order must be at least 3, not {max_order}");
    require!(max_order <= ORDER_LIMIT, Limit, "order {max_order} is past the limit {ORDER_LIMIT}");
    require!(
        l * max_order <= PRODUCT_LIMIT,
        Limit,
        "l = {l} times order {max_order} is past the limit 10^15"
    );
    Ok(())
}

/// A simple factor F_p[X]/φ of the group ring.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Simple {
    p: u64,
    degree: u64,
    /// φ, a monic irreducible factor of the cyclotomic polynomial of that degree.
    factor: Vec<u64>,
}

impl Simple {
    fn order(&self) -> u64 {
        self.p.pow(self.factor.len() as u32 - 1)
    }
}

/// How many auxiliary primes in a row must change nothing before we believe a factor of order q.
/// Each has a chance of at most 1/q to miss.
fn patience(q: u64) -> u32 {
    ODDS.ilog(q) + 1
}

/// The order of a product of eigenspaces.
pub fn total_order<'a>(spaces: impl IntoIterator<Item = &'a Eigenspace>) -> Integer {
    spaces.into_iter().map(|space| Integer::from(space.order).pow(space.length)).product()
}

/// A row of the table `h_plus`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct HPlusRow {
    /// The conductor.
    pub l: u64,
    /// h̃⁺.
    pub h_plus: String,
    /// The simple factors counted have order below this.
    pub max_order: u64,
    /// That of the value of h̃⁺.
    pub status: crate::arith::Status,
}

/// Characters that generate a subfield whose class group has all of an eigenspace.
pub fn subfield(space: &Eigenspace) -> Result<Vec<PrimitiveCharacter>> {
    let field = Modulus::new(space.l);
    let of_order = |order: u64| {
        let label = field.pow(primitive_root(space.l), (space.l - 1) / order);
        Ok(PrimitiveCharacter::from_conrey(space.l, label)?.orbit())
    };
    [space.p_part, space.degree].into_iter().filter(|&order| order > 1).map(of_order).collect()
}
