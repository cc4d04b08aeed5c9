//! The characters of the group that the core of the relations leaves.
//!
//! Let A be an invertible square part of the core. For an integer vector b, the solution x of A·x = b gives the
//! character Pⱼ → xⱼ mod 1 of the primes, which kills the rows of A. A few random b give all of those. The
//! characters of the class group are their combinations that kill the other rows too.
//!
//! In a real field the rows have distances ℓ. Solve A·t = ℓ, and give each prime the offset tⱼ. The rows of A then have
//! the distance 0, and the others have multiples of R/det A. So the circle can be replaced by one more generator
//! of finite order, the *tick*, which is the greatest common divisor of those distances.

use crate::arith::sparse::{Solution, Square};
use crate::budget;
use rug::Integer;
use std::mem::swap;

/// The entries of a random right side are below this, so that they are nearly uniform modulo a small prime.
const LARGEST_ENTRY: i32 = 1 << 16;
/// The bits of the distances that the filtering and the solving may spoil.
const GUARD_BITS: u32 = 160;
/// A regulator is above 2⁻⁸, so a smaller multiple of one is 0 but for rounding.
const ZERO_BITS: u32 = 8;

/// The circle of a real field. Its lengths are in fixed point.
struct Circle {
    bits: u32,
    /// The tⱼ.
    offsets: Solution,
    /// The tick times their denominator, which is a multiple of the regulator.
    lap: Integer,
    /// The distance of each other row, as a number of ticks.
    ticks: Vec<Integer>,
}

/// Where the primes of the core lie on the circle, in fixed point.
pub struct Positions {
    pub bits: u32,
    pub regulator: Integer,
    pub of_primes: Vec<Integer>,
}

/// What tells the classes of divisors apart.
pub struct Characters {
    /// For each of some characters of the class group, its values at the primes of the core, times `denominator`.
    pub values: Vec<Vec<Integer>>,
    pub denominator: Integer,
    pub positions: Option<Positions>,
}

pub struct Solutions<'a> {
    square: &'a Square,
    /// The rows of the core that are not in the square, with their places.
    others: Vec<(usize, &'a [i32])>,
    all: Vec<Solution>,
    denominator: Integer,
    circle: Option<Circle>,
    random: fastrand::Rng,
}

/// A character, by its multiples of the solutions. In a real field the last entry is its value at the tick.
type Combination = Vec<Integer>;

fn scalar_product<'a>(
    combination: &Combination,
    values: impl IntoIterator<Item = &'a Integer>,
    modulus: &Integer,
) -> Integer {
    budget::spend(
        (combination.len() as u64 + 2) * budget::product_cost(modulus.significant_bits()),
    );
    let mut sum = Integer::new();
    for (multiple, value) in combination.iter().zip(values) {
        sum += multiple * value;
    }
    sum.modulo(modulus)
}

/// Changes some characters for others that generate the same group, of which only the first can have a value other
/// than 0 at an element. Returns that value.
fn gather(characters: &mut [Combination], element: &[Integer], modulus: &Integer) -> Integer {
    let (first, others) = characters.split_first_mut().expect("there is a solution");
    let mut value = scalar_product(first, element, modulus);
    for other in others {
        let other_value = scalar_product(other, element, modulus);
        if other_value == 0 {
            continue;
        }
        budget::spend(
            (20 + 8 * first.len() as u64) * budget::product_cost(modulus.significant_bits()),
        );
        let (common, u, v) = value.clone().extended_gcd(other_value.clone(), Integer::new());
        let [s, t] = [value, other_value].map(|x| x.div_exact(&common));
        for (x, y) in first.iter_mut().zip(other) {
            let sum = Integer::from(&u * &*x) + &v * &*y;
            *y = (Integer::from(&s * &*y) - &t * &*x) % modulus;
            *x = sum % modulus;
        }
        value = common;
    }
    value
}

fn multiple(character: &Combination, factor: &Integer, modulus: &Integer) -> Combination {
    character.iter().map(|x| Integer::from(x * factor) % modulus).collect()
}

fn nearest_quotient(dividend: Integer, divisor: &Integer) -> Integer {
    dividend.div_rem_round(divisor.clone()).0
}

/// The least number of equal parts of `whole` of which another length is a multiple. A length below 2^`zero_bits` is 0.
fn parts_for(whole: &Integer, other: Integer, zero_bits: u32) -> Integer {
    let mut lengths = [whole.clone(), other.div_rem_round(whole.clone()).1];
    let mut multipliers = [Integer::new(), Integer::from(1)];
    while lengths[1].significant_bits() > zero_bits {
        budget::spend(150 + u64::from(whole.significant_bits()) / 30);
        let quotient = nearest_quotient(lengths[0].clone(), &lengths[1]);
        for [older, newer] in [&mut lengths, &mut multipliers] {
            *older -= &quotient * &*newer;
            swap(older, newer);
        }
    }
    multipliers[1].clone().abs()
}

impl<'a> Solutions<'a> {
    pub fn new(square: &'a Square, core: &'a [Vec<i32>], seed: u64) -> Self {
        let rows = core.iter().map(Vec::as_slice).enumerate();
        Self {
            square,
            others: rows.filter(|(place, _)| square.chosen.binary_search(place).is_err()).collect(),
            all: Vec::new(),
            denominator: 1.into(),
            circle: None,
            random: fastrand::Rng::with_seed(seed),
        }
    }

    fn solve(&mut self, right_side: Vec<Integer>) -> Solution {
        let solution = self.square.solve(right_side, &self.denominator);
        if solution.denominator != self.denominator {
            self.denominator.clone_from(&solution.denominator);
            for earlier in &mut self.all {
                earlier.extend_to(&self.denominator);
            }
        }
        solution
    }

    /// Solves for one more random right side.
    pub fn add_one(&mut self) {
        let draw = |_| self.random.i32(0..LARGEST_ENTRY);
        let right_side = self.square.chosen.iter().map(draw).map(Integer::from).collect();
        let solution = self.solve(right_side);
        self.all.push(solution);
    }

    /// Whether the circle is known, for the denominator as it is now.
    pub fn has_circle(&self) -> bool {
        self.circle.as_ref().is_some_and(|circle| circle.offsets.denominator == self.denominator)
    }

    /// The bits that the distances need, for some to be right in the end. A greatest common divisor of real
    /// numbers loses twice as many as its multipliers have.
    pub fn bits_for_distances(&self, wanted: u32) -> u32 {
        2 * self.denominator.significant_bits() + wanted + GUARD_BITS
    }

    /// Finds the tick from the distances of the rows of the core, unless those give no unit.
    pub fn add_circle(&mut self, distances: Vec<Integer>, bits: u32) -> Option<()> {
        let offsets =
            self.solve(self.square.chosen.iter().map(|&i| distances[i].clone()).collect());
        let of_unit = |&(place, row): &(usize, &[i32])| {
            Integer::from(&distances[place] * &self.denominator) - offsets.times(row)
        };
        let multiples: Vec<Integer> = self.others.iter().map(of_unit).collect();
        let whole = multiples.iter().max_by(|a, b| a.cmp_abs(b))?.clone().abs();
        if whole.significant_bits() + ZERO_BITS < bits {
            return None;
        }
        let mut parts = Integer::from(1);
        for multiple in &multiples {
            let zero_bits = bits + parts.significant_bits() - ZERO_BITS;
            parts *= parts_for(&whole, Integer::from(multiple * &parts), zero_bits);
        }
        let in_ticks = |multiple: Integer| nearest_quotient(multiple * &parts, &whole);
        let ticks = multiples.into_iter().map(in_ticks).collect();
        self.circle = Some(Circle { bits, offsets, lap: whole / parts, ticks });
        Some(())
    }

    /// The values of a character at the primes of the core.
    fn at_primes(&self, character: &Combination) -> Vec<Integer> {
        let at_prime = |place: usize| {
            let values = self.all.iter().map(|solution| &solution.numerators[place]);
            scalar_product(character, values, &self.denominator)
        };
        (0..self.square.chosen.len()).map(at_prime).collect()
    }

    /// Takes the character that measures the circle from among those of the whole group, and leaves those of
    /// the class group.
    fn split_off(&self, circle: &Circle, characters: &mut [Combination]) -> Positions {
        let denominator = &self.denominator;
        let mut tick = vec![Integer::new(); self.all.len()];
        tick.push(1.into());
        let value = gather(characters, &tick, denominator);
        let regulators_a_lap = Integer::from(value.gcd_ref(denominator));
        let order = Integer::from(denominator / &regulators_a_lap);
        let inverse = (value / &regulators_a_lap).invert(&order).unwrap_or_default();
        let measure = multiple(&characters[0], &inverse, denominator);
        characters[0] = multiple(&characters[0], &order, denominator);
        let regulator = &circle.lap / regulators_a_lap;
        let position = |(turns, offset): (Integer, &Integer)| {
            budget::spend(6 * budget::product_cost(circle.bits));
            ((turns * &regulator - offset) / denominator).modulo(&regulator)
        };
        let turns = self.at_primes(&measure).into_iter();
        let of_primes = turns.zip(&circle.offsets.numerators).map(position).collect();
        Positions { bits: circle.bits, regulator, of_primes }
    }

    /// The characters that the solutions so far give.
    pub fn characters(&self) -> Characters {
        let denominator = &self.denominator;
        let count = self.all.len() + usize::from(self.circle.is_some());
        let unit = |i: usize| (0..count).map(|j| Integer::from(i == j)).collect();
        let mut characters: Vec<Combination> = (0..count).map(unit).collect();
        for (number, (_, row)) in self.others.iter().enumerate() {
            let mut element: Vec<Integer> = self.all.iter().map(|x| x.times(row)).collect();
            element.extend(self.circle.as_ref().map(|circle| circle.ticks[number].clone()));
            let value = gather(&mut characters, &element, denominator);
            let order = denominator / value.gcd(denominator);
            characters[0] = multiple(&characters[0], &order, denominator);
        }
        let positions = self.circle.as_ref().map(|circle| self.split_off(circle, &mut characters));
        Characters {
            values: characters.iter().map(|character| self.at_primes(character)).collect(),
            denominator: denominator.clone(),
            positions,
        }
    }
}
