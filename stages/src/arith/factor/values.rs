//! The factorizations of N − s² or N + s² for all s in a range, by a sieve.

use crate::arith::primes::primes_in;
use crate::arith::{Modulus, Residues};

/// Up to this, a prime may have a table of square roots.
const TABLE_LIMIT: u64 = 8_000;
const NONE: u32 = u32::MAX;

struct SievingPrime {
    ring: Modulus,
    /// The inverse modulo 2⁶⁴, and the largest multiple's quotient: they divide exactly.
    inverse: u64,
    largest: u64,
    /// A square root of each residue; empty unless there are many numbers to sieve.
    roots: Vec<u16>,
}

/// The odd primes for numbers up to a bound.
pub struct Siever(Vec<SievingPrime>);

#[derive(Clone, Copy)]
struct Link {
    prime: u32,
    exponent: u32,
    next: u32,
}

/// The odd parts of some numbers, factored.
pub struct Factored {
    /// What the sieve has left of each: 1 or a prime.
    rests: Vec<u64>,
    heads: Vec<u32>,
    links: Vec<Link>,
}

impl Siever {
    /// Prepares for about `fields` values of N, with all the numbers at most `bound`.
    pub fn new(bound: u64, fields: usize) -> Self {
        let prepared = |q: u64| {
            let inverse =
                (0..6).fold(q, |x: u64, _| x.wrapping_mul(2u64.wrapping_sub(q.wrapping_mul(x))));
            let ring = Modulus::new(q);
            let mut roots =
                vec![
                    u16::MAX;
                    if q <= TABLE_LIMIT.min(100 * fields as u64) { q as usize } else { 0 }
                ];
            for root in 0..roots.len().div_ceil(2) as u64 {
                roots[ring.reduce(root * root) as usize] = root as u16;
            }
            SievingPrime { ring, inverse, largest: u64::MAX / q, roots }
        };
        Self(primes_in(3..bound.isqrt() + 1).iter().map(|q| prepared(q.get())).collect())
    }

    /// Factors the positive numbers n + sign·s², for s below `count`.
    pub fn factor(&self, n: u64, sign: i64, count: usize) -> Factored {
        crate::budget::spend(150 * count as u64);
        let values = (0..count as i64).map(|s| (n as i64 + sign * s * s) as u64);
        let mut found = Factored {
            rests: values.map(|value| value >> value.trailing_zeros()).collect(),
            heads: vec![NONE; count],
            links: Vec::with_capacity(3 * count),
        };
        for SievingPrime { ring, inverse, largest, roots } in &self.0 {
            let q = ring.get();
            let square = if sign < 0 { ring.reduce(n) } else { ring.neg(ring.reduce(n)) };
            let root = roots.get(square as usize).map_or_else(
                || ring.sqrt(square),
                |&root| (root != u16::MAX).then_some(root.into()),
            );
            let Some(root) = root else { continue };
            for mut s in [root, q - root]
                .into_iter()
                .take(if root == 0 { 1 } else { 2 })
                .map(|start| start as usize)
            {
                while let Some(rest) = found.rests.get_mut(s) {
                    let mut exponent = 0;
                    while rest.wrapping_mul(*inverse) <= *largest {
                        *rest = rest.wrapping_mul(*inverse);
                        exponent += 1;
                    }
                    let next = std::mem::replace(&mut found.heads[s], found.links.len() as u32);
                    found.links.push(Link { prime: q as u32, exponent, next });
                    s += q as usize;
                }
            }
        }
        found
    }
}

impl Factored {
    /// The odd primes of the number at s, with their exponents.
    #[inline]
    pub fn primes(&self, s: usize) -> impl Iterator<Item = (u64, u32)> {
        let links = std::iter::successors(self.links.get(self.heads[s] as usize), |link| {
            self.links.get(link.next as usize)
        });
        links
            .map(|link| (u64::from(link.prime), link.exponent))
            .chain((self.rests[s] > 1).then_some((self.rests[s], 1)))
    }
}
