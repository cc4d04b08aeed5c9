//! The continued fraction that reduces an ideal, and that walks along the cycle of a real one.

use super::{Ideal, Number, QuadraticRing};
use rug::ops::{DivRoundingAssign, NegAssign};
use rug::{Assign, Integer};
use std::mem::swap;

/// The integer (t + y√D)/2.
pub struct Vector {
    pub t: Integer,
    pub y: Integer,
}

#[derive(Clone, Copy, PartialEq)]
enum Direction {
    /// Toward larger distances.
    Forward,
    Backward,
}

/// The ideal that was given has the basis `first`, `second`. It equals (first/a)·[a, (b + √D)/2].
pub struct Reduction<'a> {
    ring: &'a QuadraticRing,
    a: Integer,
    b: Integer,
    c: Integer,
    pub first: Vector,
    second: Vector,
    /// About the norm of the ideal that was given.
    given_norm: f64,
    /// These keep their memory from one step to the next.
    quotient: Integer,
    scratch: Integer,
}

impl<'a> Reduction<'a> {
    pub fn new(ring: &'a QuadraticRing, ideal: Ideal) -> Self {
        Self {
            ring,
            c: ring.last_coefficient(&ideal).expect("it is an ideal"),
            first: Vector { t: Integer::from(&ideal.a << 1), y: Integer::new() },
            second: Vector { t: ideal.b.clone(), y: 1.into() },
            given_norm: ideal.a.to_f64(),
            a: ideal.a,
            b: ideal.b,
            quotient: Integer::new(),
            scratch: Integer::new(),
        }
    }

    /// Moves b by a multiple of 2a, as far up as it goes within the larger of a and √D, or as far down.
    fn translate(&mut self, direction: Direction) {
        let Self { ring, a, b, c, first, second, quotient, scratch, .. } = self;
        let top = (&*a).max(&ring.root);
        match direction {
            Direction::Forward => quotient.assign(top - &*b),
            Direction::Backward => quotient.assign(top + &*b),
        }
        *quotient >>= 1;
        quotient.div_floor_assign(&*a);
        if direction == Direction::Backward {
            quotient.neg_assign();
        }
        scratch.assign(&*quotient * &*a);
        *b += &*scratch;
        *c += &*quotient * &*b;
        *b += &*scratch;
        second.t += &*quotient * &first.t;
        second.y += &*quotient * &first.y;
    }

    /// Passes from the form (a, b, c) to (|c|, −b, ±a).
    fn turn(&mut self) {
        swap(&mut self.a, &mut self.c);
        swap(&mut self.first, &mut self.second);
        self.b.neg_assign();
        if self.a.is_negative() {
            self.a.neg_assign();
            self.c.neg_assign();
        } else {
            self.second.t.neg_assign();
            self.second.y.neg_assign();
        }
    }

    /// Whether the ideal is reduced, after a translation forward.
    fn is_reduced(&mut self) -> bool {
        if !self.ring.is_real() {
            return self.a < self.c || (self.a == self.c && self.b >= 0);
        }
        if self.a > self.ring.root {
            return false;
        }
        self.scratch.assign(&self.a << 1);
        self.scratch -= &self.b;
        self.scratch <= self.ring.root
    }

    pub fn reduce(&mut self) {
        self.translate(Direction::Forward);
        while !self.is_reduced() {
            self.turn();
            self.translate(Direction::Forward);
        }
    }

    /// About the distance of a vector, whose norm is this multiple of that of the ideal that was given.
    fn rough_distance(&self, vector: &Vector, cofactor: &Integer) -> f64 {
        let larger = vector.t.to_f64().abs() + vector.y.to_f64().abs() * self.ring.rough_root;
        let mean = 2.0 * (self.given_norm * cofactor.to_f64().abs()).sqrt();
        let size = (larger / mean).ln();
        if vector.t.is_negative() == vector.y.is_negative() { size } else { -size }
    }

    /// Walks from a reduced ideal of a real field until the distance of `first` is nearest to a target.
    /// Returns about that distance.
    pub fn approach(&mut self, target: f64) -> f64 {
        let mut distance = self.rough_distance(&self.first, &self.a);
        let direction = if target > distance { Direction::Forward } else { Direction::Backward };
        loop {
            self.translate(direction);
            let next = self.rough_distance(&self.second, &self.c);
            let has_passed = (direction == Direction::Forward) == (next > target);
            if has_passed && (target - next).abs() >= (target - distance).abs() {
                break;
            }
            self.turn();
            distance = next;
            if has_passed {
                break;
            }
        }
        self.translate(Direction::Forward);
        distance
    }

    /// The ideal that was reached, and the number by which a multiple of the given one differs from it.
    pub fn finish(self, multiple: &Integer) -> (Ideal, Number) {
        let number = Number {
            t: self.first.t * multiple,
            y: self.first.y * multiple,
            denominator: Integer::from(&self.a << 1),
        };
        (Ideal { a: self.a, b: self.b }, number)
    }
}
