//! The slow reference for step 1, from Theorem 3.2 of Schoof (2003): every term has its own power
//! and logarithm.

use crate::arith::primes::{is_prime, primitive_root};
use crate::arith::{Modulus, Residues, poly::Polynomials};

/// The product of the φ modulo p, each once, that survive `rounds` auxiliary primes. The cost is
/// O(l² + l·p) a round.
pub fn surviving_factors(l: u64, p: u64, rounds: usize) -> Vec<u64> {
    let ring = Polynomials(Modulus::new(p));
    let tame = l / 2 / crate::arith::primes::p_part(l / 2, p);
    let conjugates: Vec<u64> =
        Modulus::new(l).powers(primitive_root(l)).take(l as usize / 2).collect();
    let primes = (1..).map(|k| 2 * k * l * p + 1).filter(|&r| is_prime(r)).take(rounds);
    primes.fold(vec![1; tame as usize], |common, r| {
        let field = Modulus::new(r);
        let zeta = field.root_of_unity(l, &[l]);
        let omega = field.root_of_unity(p, &[p]);
        let logarithms: std::collections::HashMap<u64, u64> =
            field.powers(omega).zip(0..p).collect();
        let term = |&a: &u64| {
            logarithms
                [&field.pow(field.sub(field.pow(zeta, a), field.pow(zeta, l - a)), (r - 1) / p)]
        };
        ring.gcd(conjugates.iter().rev().map(term).collect(), common)
    })
}
