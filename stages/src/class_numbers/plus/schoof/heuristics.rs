//! The Cohen–Lenstra estimates of Schoof (2003, section 6). They are heuristics, computed in
//! floating point.

use crate::arith::gcd;
use crate::arith::primes::{divisors, primes_in, totient};

/// A prime power q = p^f.
#[derive(Clone, Copy, Debug)]
pub struct Order {
    /// The prime power.
    pub q: u64,
    p: u64,
    f: u32,
}

/// The prime powers below a bound, increasing.
pub fn orders(bound: u64) -> Vec<Order> {
    let powers = |p: u64| {
        (1..).map(move |f| Order { q: p.pow(f), p, f }).take_while(move |order| order.q < bound)
    };
    let mut all: Vec<Order> = primes_in(2..bound).iter().flat_map(|p| powers(p.get())).collect();
    all.sort_by_key(|order| order.q);
    all
}

impl Order {
    /// The number of simple factors of this order and of degree above 1 in the group ring of a
    /// cyclic group.
    pub fn factors(self, group_order: u64) -> u64 {
        // Those of all orders p^e with e | f have, together, as many roots as there are roots of
        // unity.
        let roots = gcd(group_order, self.q - 1) - 1;
        let below = (1..self.f).filter(|e| self.f.is_multiple_of(*e));
        let lower: u64 = below
            .map(|e| u64::from(e) * Self { q: self.p.pow(e), f: e, ..self }.factors(group_order))
            .sum();
        (roots - lower) / u64::from(self.f)
    }

    /// The logarithm of the chance that one simple factor of this order is absent: Σ log(1 − q⁻ᵏ)
    /// over k ≥ 2.
    fn log_absent(self) -> f64 {
        (2..64).map(|k| (-(self.q as f64).powi(-k)).ln_1p()).sum()
    }

    /// 1 − P(q): the share of primes l for which a factor of this order occurs.
    pub fn share(self) -> f64 {
        // The share with gcd((l − 1)/2, q − 1) = δ, from the shares 1/φ(2δ) with δ dividing it,
        // largest δ first.
        let mut shares: Vec<(u64, f64)> = Vec::new();
        for delta in divisors(self.q - 1).into_iter().rev() {
            let multiples: f64 = shares
                .iter()
                .filter(|(other, _)| other.is_multiple_of(delta))
                .map(|(_, share)| share)
                .sum();
            shares.push((delta, 1.0 / totient(2 * delta) as f64 - multiples));
        }
        let log_absent = self.log_absent();
        shares
            .iter()
            .map(|&(delta, share)| -share * (log_absent * self.factors(delta) as f64).exp_m1())
            .sum()
    }
}

/// c = (2/3)·ζ(2)·ζ(3)/ζ(6).
pub fn constant() -> f64 {
    let zeta = |s: u32| rug::Float::with_val(64, rug::Float::zeta_u(s)).to_f64();
    2.0 / 3.0 * zeta(2) * zeta(3) / zeta(6)
}
