//! The values of a character of small order, whatever its conductor: they are power residue
//! symbols, which need no table of logarithms.

use super::{Component, PrimitiveCharacter};
use crate::arith::modular::jacobi;
use crate::arith::montgomery::Montgomery64;
use crate::arith::primes::primes_in;
use crate::arith::{Modulus, Residues};

/// In a table of values, the mark of χ(a) = 0.
pub const VANISHES: u8 = u8::MAX;
/// Up to this modulus a table of all values costs less than a few dozen powers.
const TABLE_MODULUS: u64 = 256;
/// The primes are listed in windows of this length, which bounds their memory.
const WINDOW: u64 = 1 << 20;

/// How the value of one component is found.
enum Symbol {
    Table {
        modulus: Modulus,
        exponents: Vec<u32>,
    },
    Legendre {
        prime: Modulus,
    },
    /// a^`exponent` is one of the `roots`, and its place among them gives the value.
    Power {
        ring: Montgomery64,
        exponent: u64,
        roots: Vec<u64>,
        step: u32,
    },
}

impl Symbol {
    fn new(component: &Component, order: u64) -> Self {
        let modulus = Modulus::new(component.modulus);
        let local_order = component.order();
        if component.modulus <= TABLE_MODULUS || component.prime == 2 {
            return Self::Table { modulus, exponents: component.exponents(order) };
        }
        if local_order == 2 {
            return Self::Legendre { prime: modulus };
        }
        let ring = Montgomery64::new(component.modulus);
        let exponent = component.cycle / local_order;
        let root = ring.pow(ring.element(component.generator.into()), exponent);
        let roots = ring.powers(root).take(local_order as usize).collect();
        let step = component.index / exponent * (order / local_order);
        Self::Power { ring, exponent, roots, step: step as u32 }
    }

    #[inline]
    fn at(&self, a: u64, order: u32) -> Option<u32> {
        match self {
            Self::Table { modulus, exponents } => {
                Some(exponents[modulus.reduce(a) as usize]).filter(|&e| e != super::ZERO)
            }
            Self::Legendre { prime } => match jacobi(prime.reduce(a), prime.get()) {
                0 => None,
                1 => Some(0),
                _ => Some(order / 2),
            },
            Self::Power { ring, exponent, roots, step } => {
                let power = ring.pow(ring.element(a.into()), *exponent);
                Some(roots.iter().position(|&root| root == power)? as u32 * step)
            }
        }
    }
}

/// A character of order below 255, ready to be evaluated. A value costs one power for each prime of
/// the conductor.
pub struct Values {
    order: u32,
    symbols: Vec<Symbol>,
}

impl Values {
    pub fn new(character: &PrimitiveCharacter) -> Self {
        let order = character.order;
        assert!(order < u64::from(VANISHES), "the order {order} is not small");
        let symbols = character.components.iter().map(|part| Symbol::new(part, order)).collect();
        Self { order: order as u32, symbols }
    }

    pub fn order(&self) -> u32 {
        self.order
    }

    /// The e with χ(a) = exp(2πi·e/order), unless χ(a) = 0.
    #[inline]
    pub fn at(&self, a: u64) -> Option<u32> {
        let mut sum = 0;
        for symbol in &self.symbols {
            sum += symbol.at(a, self.order)?;
        }
        Some(sum % self.order)
    }

    /// Those exponents for 0 < a < `end`, by multiplicativity from the primes.
    pub fn table(&self, end: usize) -> Vec<u8> {
        let order = self.order as u8;
        let mut table = vec![0u8; end];
        for start in (0..end as u64).step_by(WINDOW as usize) {
            for prime in primes_in(start..(start + WINDOW).min(end as u64)) {
                let p = prime.get() as usize;
                let at_prime = self.at(prime.get()).map(|e| e as u8);
                // The entry of a number is final once its largest prime has had its turn.
                for m in 1..=(end - 1) / p {
                    table[m * p] = match at_prime {
                        Some(e) if table[m] != VANISHES => {
                            let sum = u16::from(table[m]) + u16::from(e);
                            sum.min(sum.wrapping_sub(order.into())) as u8
                        }
                        _ => VANISHES,
                    };
                }
            }
        }
        table
    }
}
