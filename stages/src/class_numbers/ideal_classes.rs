//! The class groups of quadratic fields, by multiplying ideals [a, (b + √D)/2].

use crate::Result;
use crate::arith::groups::Partition;
use crate::arith::modular::extended_gcd;
use crate::arith::primes::p_part;
use crate::arith::{Form, FundamentalDiscriminant};
use crate::characters::PrimitiveCharacter;
use crate::class_numbers::real;
use std::collections::{HashMap, HashSet};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Ideal {
    a: i128,
    b: i128,
}

/// The classes of one field.
pub struct QuadraticClasses {
    discriminant: i128,
    /// The class of each reduced ideal, and one ideal of each class.
    classes: HashMap<Ideal, usize>,
    ideals: Vec<Ideal>,
}

impl QuadraticClasses {
    /// Those of the field of a character of order 2.
    pub fn new(character: &PrimitiveCharacter) -> Result<Self> {
        let f = character.conductor();
        let cycles: Vec<Vec<Ideal>> = if character.is_odd() {
            let forms = Form::all_reduced(FundamentalDiscriminant::new(-(f as i64))?);
            forms.iter().map(|form| vec![Ideal { a: form.a, b: form.b }]).collect()
        } else {
            let ideals = |cycle: &Vec<(u64, u64)>| {
                cycle.iter().map(|&(a, b)| Ideal { a: a.into(), b: b.into() }).collect()
            };
            real::cycles(f)?.iter().map(ideals).collect()
        };
        let classes = cycles
            .iter()
            .enumerate()
            .flat_map(|(class, cycle)| cycle.iter().map(move |&ideal| (ideal, class)))
            .collect();
        let discriminant = if character.is_odd() { -i128::from(f) } else { f.into() };
        Ok(Self { discriminant, classes, ideals: cycles.iter().map(|cycle| cycle[0]).collect() })
    }

    pub fn class_number(&self) -> u64 {
        self.ideals.len() as u64
    }

    /// Follows the continued fraction to a reduced ideal.
    fn class(&self, Ideal { mut a, mut b }: Ideal) -> usize {
        let root = self.discriminant.max(0).isqrt();
        loop {
            let top = if a > root { a } else { root };
            b = top - (top - b).rem_euclid(2 * a);
            if let Some(&class) = self.classes.get(&Ideal { a, b }) {
                return class;
            }
            a = ((b * b - self.discriminant) / (4 * a)).abs();
            b = -b;
        }
    }

    fn times(&self, first: usize, second: usize) -> usize {
        let x = self.ideals[first];
        let y = self.ideals[second];
        let (common, u, v) = extended_gcd(x.a, y.a);
        let (content, s, t) = extended_gcd(common, (x.b + y.b) / 2);
        let b = (s * (u * x.a * y.b + v * y.a * x.b) + t * (x.b * y.b + self.discriminant) / 2)
            / content;
        self.class(Ideal { a: x.a * y.a / (content * content), b })
    }

    fn power(&self, class: usize, exponent: u64) -> usize {
        (0..exponent.ilog2()).rev().fold(class, |power, bit| {
            let square = self.times(power, power);
            if exponent >> bit & 1 == 1 { self.times(square, class) } else { square }
        })
    }

    /// The p-part of the class group.
    pub fn part(&self, p: u64) -> Partition {
        let length = |order: usize| p_part(order as u64, p).ilog(p);
        let mut powers: HashSet<usize> = (0..self.ideals.len()).collect();
        let mut lengths = vec![length(self.ideals.len())];
        while lengths.last() != Some(&0) {
            powers = powers.iter().map(|&class| self.power(class, p)).collect();
            lengths.push(length(powers.len()));
        }
        Partition::from_lengths(&lengths)
    }
}
