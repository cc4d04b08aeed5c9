//! The class group of a real quadratic field, by walking each cycle once: about √D steps in all.

use super::Presentation;
use super::ideal::{Discriminant, Ideal, Numbers};
use crate::arith::Prime;
use rug::Integer;

/// The approximate number of ideals from one landmark of a cycle to the next. Storing a landmark costs as much as a few steps,
/// and finding a class costs the walk to the next one.
const LANDMARK_GAP: u32 = 32;

struct Cycles {
    field: Discriminant,
    /// The classes of the landmarks, and of the least ideal of each cycle.
    numbers: Numbers,
    /// One ideal of each class.
    ideals: Vec<Ideal>,
    /// Whether a reduced ideal of each norm was met.
    has_norm: Vec<bool>,
}

impl Cycles {
    /// The number of the class of a reduced ideal. A new class gets the next number.
    fn class(&mut self, start: Ideal) -> usize {
        crate::budget::spend(1_000);
        let new = self.ideals.len();
        let root = self.field.root as u32;
        let mut a = start.a as u32;
        let mut b = start.b as u32;
        let mut c = self.field.next_norm(start) as u32;
        let mut least = start;
        loop {
            self.has_norm[a as usize] = true;
            // All of these are below 2√D, so nothing wraps but the difference of the two b.
            let quotient = (root.wrapping_add(b) >> 1) / c;
            let next_b = quotient.wrapping_mul(c << 1).wrapping_sub(b);
            (a, c) = (
                c,
                a.wrapping_add(quotient.wrapping_mul((b.wrapping_sub(next_b) as i32 >> 1) as u32)),
            );
            b = next_b;
            let ideal = Ideal { a: a.into(), b: b.into() };
            if (a ^ (b >> 1)).is_multiple_of(LANDMARK_GAP) {
                let class = *self.numbers.entry(ideal).or_insert(new);
                if class != new {
                    return class;
                }
            }
            if ideal == start {
                break;
            }
            if ideal.a <= least.a {
                least = least.min(ideal);
            }
        }
        let class = *self.numbers.entry(least).or_insert(new);
        if class == new {
            self.ideals.push(start);
        }
        class
    }
}

/// The invariant factors of the class group. The primes must go up to √(D/5).
pub fn structure(discriminant: u64, primes: &[Prime]) -> Vec<Integer> {
    let field = Discriminant::new(discriminant as i64);
    let has_norm = vec![false; field.root as usize + 1];
    let mut cycles = Cycles { field, numbers: Numbers::default(), ideals: Vec::new(), has_norm };
    cycles.class(field.one());
    let mut presentation = Presentation::default();
    for p in primes.iter().map(|p| p.get()).take_while(|&p| 5 * p * p <= discriminant) {
        // An ideal of this norm is a prime above p, and the other is its inverse.
        if cycles.has_norm[p as usize] {
            continue;
        }
        let Some(generator) = field.prime(p) else { continue };
        let size = cycles.ideals.len();
        let mut power = generator;
        loop {
            let count = cycles.ideals.len();
            let class = cycles.class(power);
            if class < count {
                if count > size {
                    presentation.relations.push((count / size, class));
                }
                break;
            }
            for index in 1..size {
                cycles.class(field.times(cycles.ideals[index], power));
            }
            power = field.times(power, generator);
        }
    }
    presentation.invariant_factors()
}
