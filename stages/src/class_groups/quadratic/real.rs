//! The class group of a real quadratic field, by walking each cycle once: about √D steps in all.
//!
//! The conjugates of the ideals of a cycle form the cycle of the inverse class, backward. Most classes are their own
//! inverses. Such a cycle turns back on itself at two points, and only the half between them is walked.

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

fn is_landmark(ideal: Ideal) -> bool {
    ((ideal.a ^ (ideal.b >> 1)) as u32).is_multiple_of(LANDMARK_GAP)
}

/// A place on a cycle: a reduced ideal, and the norm of the next one.
struct Place {
    a: u32,
    b: u32,
    c: u32,
}

impl Place {
    fn new(field: Discriminant, ideal: Ideal) -> Self {
        Self { a: ideal.a as u32, b: ideal.b as u32, c: field.next_norm(ideal) as u32 }
    }

    /// The next place. All the numbers are below 2√D, so nothing wraps but the difference of the two b.
    fn next(&self, root: u32) -> Self {
        let quotient = (root.wrapping_add(self.b) >> 1) / self.c;
        let b = quotient.wrapping_mul(self.c << 1).wrapping_sub(self.b);
        let half_difference = (self.b.wrapping_sub(b) as i32 >> 1) as u32;
        Self { a: self.c, b, c: self.a.wrapping_add(quotient.wrapping_mul(half_difference)) }
    }
}

impl Cycles {
    /// The class of an ideal that marks its cycle, if that is known. Otherwise it marks the next class from now on.
    fn known_class(&mut self, mark: Ideal) -> Option<usize> {
        let new = self.ideals.len();
        Some(*self.numbers.entry(mark).or_insert(new)).filter(|&class| class != new)
    }

    /// Walks the cycle of a reduced ideal until it meets a known class, or else marks the cycle.
    fn walk(&mut self, start: Ideal) -> Option<usize> {
        let field = self.field;
        let mirrored_start = field.reduce(Ideal { a: start.a, b: -start.b });
        let mut turns = u32::from(mirrored_start == start);
        let mut place = Place::new(field, start);
        let [mut ideal, mut conjugate] = [start, mirrored_start];
        let [mut least, mut least_conjugate] = [start, mirrored_start];
        let mut conjugate_marks = Vec::new();
        let mut is_over = false;
        loop {
            self.has_norm[ideal.a as usize] = true;
            if is_landmark(ideal)
                && let Some(class) = self.known_class(ideal)
            {
                return Some(class);
            }
            if is_landmark(conjugate) {
                conjugate_marks.push(conjugate);
            }
            if ideal.a <= least.a {
                least = least.min(ideal);
                least_conjugate = least_conjugate.min(conjugate);
            }
            if is_over {
                break;
            }
            let next = place.next(field.root as u32);
            ideal = Ideal { a: next.a.into(), b: next.b.into() };
            conjugate = Ideal { a: next.a.into(), b: place.b.into() };
            let is_turn = next.b == place.b || next.a == place.a;
            place = next;
            if is_turn {
                turns += 1;
                place = Place::new(field, mirrored_start);
            }
            is_over = turns == 2 || (turns == 0 && ideal == start);
        }
        if turns == 0 {
            return self.known_class(least);
        }
        conjugate_marks.push(least.min(least_conjugate));
        conjugate_marks.into_iter().find_map(|mark| self.known_class(mark))
    }

    /// The number of the class of a reduced ideal. A new class gets the next number.
    fn class(&mut self, ideal: Ideal) -> usize {
        crate::budget::spend(1_000);
        self.walk(ideal).unwrap_or_else(|| {
            self.ideals.push(ideal);
            self.ideals.len() - 1
        })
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
