//! A character χω^r = ψ·τ·ω^r split for integration: τ is the part at p, and ψ has conductor f
//! prime to p.
//!
//! Everything rests on ψ summing to zero over a period. When f = 1 we put in its place the function
//! 1 − g·[g | a], for a primitive root g modulo p². That multiplies the power series by 1 −
//! g·χω^r(g)·(1 + T)^u, with u a unit, which is a unit unless the character is ω⁻¹; there it
//! cancels the pole.

use crate::arith::primes::stable_primitive_root;
use crate::characters::{PrimitiveCharacter, ZERO};

pub(super) struct Integrand {
    pub p: u64,
    /// The r of ω^r.
    pub twist: u64,
    /// Values are powers of a root of unity of this order.
    pub order: usize,
    /// The period of ψ: f, or g when f = 1.
    pub period: u64,
    psi: Vec<u32>,
    tau: Vec<u32>,
}

/// Its powers and their negatives are all the units modulo any power of p.
fn generator(p: u64) -> u64 {
    if p == 2 { 5 } else { stable_primitive_root(p) }
}

impl Integrand {
    pub fn new(character: &PrimitiveCharacter, p: u64, twist: u64) -> Self {
        let psi = character.exponents_at(|q| q != p);
        let tau = character.exponents_at(|q| q == p);
        let period = if psi.len() == 1 { generator(p) } else { psi.len() as u64 };
        Self { p, twist, order: character.order() as usize, period, psi, tau }
    }

    /// The conductor f of ψ.
    pub fn conductor(&self) -> u64 {
        self.psi.len() as u64
    }

    /// The g of the prime.
    pub fn generator(&self) -> u64 {
        generator(self.p)
    }

    /// The least power Q of p modulo which both τ and ω are defined.
    pub fn step(&self) -> u64 {
        super::series::base(self.p).max(self.tau.len() as u64)
    }

    /// Whether τ is not trivial.
    pub fn is_ramified(&self) -> bool {
        self.tau.len() > 1
    }

    /// ψ(a) for a below the period, as the exponent of a root of unity and an integer factor.
    #[inline]
    pub fn psi(&self, a: u64) -> (usize, i64) {
        if self.psi.len() == 1 {
            return (0, if a == 0 { 1 - self.period as i64 } else { 1 });
        }
        let e = self.psi[a as usize];
        if e == ZERO { (0, 0) } else { (e as usize, 1) }
    }

    /// The exponent of τ(i), for i prime to p.
    #[inline]
    pub fn tau(&self, i: u64) -> usize {
        if self.is_ramified() { self.tau[i as usize % self.tau.len()] as usize } else { 0 }
    }
}
