//! A bound from the circular unit of a character (Gras and Gras, 1977).
//!
//! Let χ be even, of order d and conductor f, and let m = φ(d). The units of its field whose norms to
//! all proper subfields are ±1 form a lattice of rank m under the logarithm. The part of the class
//! group at χ has, away from 2d, the order of the index of the circular unit's conjugates in it. A
//! totally real unit other than ±1 has Σ log²|εᵢ| ≥ d·log²φ, for the golden ratio φ (Schinzel, 1973),
//! so Hermite's constant γₘ bounds the volume of the lattice from below. The index is at most
//!
//!   (γₘ/(d·log²φ))^(m/2) · Π q^(m/(2q − 2)) · Π |Σ_{a<f/2} ψ(a)·log|1 − ζᵃ||,
//!
//! over the primes q of d and the conjugates ψ of χ. It grows like f^(m/2), so it suits a small m.

use crate::arith::gcd;
use crate::arith::interval::{ComplexInterval, Interval};
use crate::arith::primes::{prime_divisors, totient};
use crate::characters::{PrimitiveCharacter, ZERO};
use rug::Float;

/// Past this rank the bound is never within reach.
const MOST_RANK: u64 = 12;
/// Past this conductor it is only within reach for a rank of 2, where relations are quicker.
const MOST_CONDUCTOR: u64 = 100_000;

/// γₘ^(m/2) for even m: exactly up to 8, and then by Blichfeldt's (2/π)^(m/2)·(m/2 + 1)!.
fn hermite_power(rank: u64) -> Interval {
    match rank {
        2 => (Interval::exact(4.0) / 3.0).sqrt(),
        4 => Interval::exact(2.0),
        6 => (Interval::exact(64.0) / 3.0).sqrt(),
        8 => Interval::exact(16.0),
        _ => (2..=rank / 2 + 1).fold(Interval::ONE, |x, k| x * k * 2.0 / Interval::PI),
    }
}

/// The bound for a character of order at least 3, unless it is surely out of reach.
pub fn bound(character: &PrimitiveCharacter) -> Option<f64> {
    let order = character.order();
    let f = character.conductor();
    let rank = totient(order);
    if rank > MOST_RANK || f > MOST_CONDUCTOR {
        return None;
    }
    let mut sums = vec![Interval::ZERO; order as usize];
    for (a, &exponent) in (0u32..).zip(&character.exponents()[..f.div_ceil(2) as usize]) {
        if exponent != ZERO {
            let sine = Float::with_val(64, a).sin_u(2 * f as u32).to_f64();
            sums[exponent as usize] += (Interval::near(sine) * 2.0).ln();
        }
    }
    let roots = ComplexInterval::roots_of_unity(order as u32);
    let golden = (Interval::exact(5.0).sqrt() + 1.0) * 0.5;
    let least_square = golden.ln().square() * order;
    let mut bound = hermite_power(rank);
    // Each k stands for a conjugate and its inverse.
    for k in (1..order.div_ceil(2)).filter(|&k| gcd(k, order) == 1) {
        let terms = (0..order).map(|e| roots[(e * k % order) as usize].scaled(sums[e as usize]));
        bound = bound * terms.sum::<ComplexInterval>().norm() / least_square;
    }
    for q in prime_divisors(order) {
        bound = bound * Interval::from(q.pow((rank / (q - 1)) as u32)).sqrt();
    }
    Some(bound.high)
}
