//! Independent generators of the class group from its characters, and the logarithms of the primes.
//!
//! If a character has the largest possible order at an element, the group is the direct sum of the multiples of that
//! element and the kernel of that character. A random pair does so often enough.

use super::characters::{Characters, Positions};
use super::matrix::{Matrix, fixed_point};
use crate::arith::ideals::{Divisor, ROUGH};
use crate::arith::sparse::Pivot;
use crate::budget;
use crate::class_groups::certificate::{Generator, Logarithm, Long, offset_bits};
use rug::{Float, Integer};

/// A random element starts as a product of this many primes, and has one more after each failure.
const FIRST_FACTORS: usize = 1;
/// The bits that an offset has before its point, with some to spare.
const WHOLE_BITS: u32 = 16;

/// A cyclic factor of the class group.
struct Summand {
    order: Integer,
    /// The places in the core of some primes, whose product generates it modulo the earlier summands.
    factors: Vec<usize>,
    /// For each prime of the core, the exponent of the generator in it.
    exponents: Vec<Integer>,
}

pub struct Basis {
    /// By decreasing order.
    summands: Vec<Summand>,
    positions: Option<Positions>,
}

fn sum_at(values: &[Integer], places: &[usize]) -> Integer {
    places.iter().map(|&place| &values[place]).sum()
}

/// Writes fractions modulo 1 with their least common denominator, and returns that.
fn in_lowest_terms(values: &mut [Vec<Integer>], denominator: &Integer) -> Integer {
    let mut common = denominator.clone();
    for value in values.iter().flatten() {
        budget::spend(2 * budget::product_cost(denominator.significant_bits()));
        common.gcd_mut(value);
    }
    for value in values.iter_mut().flatten() {
        value.div_exact_mut(&common);
    }
    denominator / common
}

impl Summand {
    /// One whose order is the least common denominator of the values of some characters.
    fn find(characters: &[Vec<Integer>], order: Integer, random: &mut fastrand::Rng) -> Self {
        let width = characters[0].len();
        for count in FIRST_FACTORS.. {
            budget::spend(50 * (count * characters.len()) as u64);
            let factors: Vec<usize> = (0..count).map(|_| random.usize(..width)).collect();
            let multiples: Vec<u32> = characters.iter().map(|_| random.u32(..)).collect();
            let value_at = |places: &[usize]| -> Integer {
                characters
                    .iter()
                    .zip(&multiples)
                    .map(|(values, &k)| sum_at(values, places) * k)
                    .sum()
            };
            if let Ok(inverse) = value_at(&factors).invert(&order) {
                let exponent = |place: usize| value_at(&[place]) * &inverse % &order;
                return Self { exponents: (0..width).map(exponent).collect(), order, factors };
            }
        }
        unreachable!("the counts have no end")
    }
}

impl Basis {
    pub fn new(characters: Characters) -> Self {
        let Characters { mut values, denominator, positions } = characters;
        let mut random = fastrand::Rng::with_seed(1);
        let mut summands = Vec::new();
        let mut order = in_lowest_terms(&mut values, &denominator);
        while order > 1 {
            let summand = Summand::find(&values, order.clone(), &mut random);
            // What is left of each character is 0 at the generator.
            for character in &mut values {
                let at_generator = sum_at(character, &summand.factors);
                for (value, exponent) in character.iter_mut().zip(&summand.exponents) {
                    *value -= &at_generator * exponent;
                    value.modulo_mut(&order);
                }
            }
            summands.push(summand);
            order = in_lowest_terms(&mut values, &order);
        }
        Self { summands, positions }
    }

    /// About h, or hR for a real field.
    pub fn volume(&self) -> f64 {
        let order: Integer = self.summands.iter().map(|summand| &summand.order).product();
        let regulator = self.positions.as_ref().map_or(1.0, |positions| {
            (Float::with_val(ROUGH, &positions.regulator) >> positions.bits).to_f64()
        });
        order.to_f64() * regulator
    }

    /// The regulator of a real field, with the bits of a certificate.
    pub fn regulator(&self, matrix: &Matrix) -> Option<Integer> {
        let Positions { bits, regulator, .. } = self.positions.as_ref()?;
        Some(Integer::from(regulator >> (bits - offset_bits(&matrix.ring.discriminant))))
    }

    /// The product of some primes of the core, moved to the position 0 on the circle.
    fn product(&self, matrix: &Matrix, factors: &[usize]) -> Divisor {
        let ring = matrix.ring;
        let precision = 2 * offset_bits(&ring.discriminant);
        let mut product = ring.on_circle(Float::new(precision));
        if let Some(Positions { bits, of_primes, .. }) = &self.positions {
            let position = Float::with_val(precision, sum_at(of_primes, factors)) >> *bits;
            let (step, steps) = ring.step_of(&position);
            product = ring.power(&step, &steps).divisor.inverse();
        }
        for &place in factors {
            let prime = matrix.primes[matrix.core_columns[place]];
            product =
                ring.times(&product, &ring.prime(prime.into(), precision).expect("it splits"));
        }
        product
    }

    pub fn generators(&self, matrix: &Matrix) -> Vec<Generator> {
        let ring = matrix.ring;
        let mut divisors: Vec<Divisor> = Vec::new();
        for summand in &self.summands {
            let mut divisor = self.product(matrix, &summand.factors);
            for (earlier, generator) in self.summands.iter().zip(&divisors) {
                let exponent = sum_at(&earlier.exponents, &summand.factors) % &earlier.order;
                divisor = ring.times(&divisor, &ring.power(generator, &exponent).divisor.inverse());
            }
            divisors.push(divisor);
        }
        let generator = |(Divisor { ideal, offset }, summand): (Divisor, &Summand)| Generator {
            order: Long(summand.order.clone()),
            a: Long(ideal.a),
            b: Long(ideal.b),
            offset: Long(fixed_point(offset, offset_bits(&ring.discriminant))),
        };
        divisors.into_iter().zip(&self.summands).map(generator).collect()
    }

    /// The logarithms of the wanted primes of a real field, as far as the relations give them. Those of the
    /// core are known, and each pivot gives one more from those that were eliminated after it.
    pub fn logarithms(&self, matrix: &Matrix) -> Vec<Logarithm> {
        let (Some(positions), Some(regulator)) = (&self.positions, self.regulator(matrix)) else {
            return Vec::new();
        };
        let bits = offset_bits(&matrix.ring.discriminant);
        // The coordinates of a prime are its exponents, and then its position.
        let orders = self.summands.iter().map(|summand| &summand.order);
        let moduli: Vec<&Integer> = orders.chain([&regulator]).collect();
        let mut known: Vec<Option<Vec<Integer>>> = vec![None; matrix.primes.len()];
        for (place, &column) in matrix.core_columns.iter().enumerate() {
            let exponents = self.summands.iter().map(|summand| summand.exponents[place].clone());
            let position = Integer::from(&positions.of_primes[place] >> (positions.bits - bits));
            known[column] = Some(exponents.chain([position]).collect());
        }
        let pivots = &matrix.filtered.pivots;
        let rows: Vec<usize> = pivots.iter().map(|pivot| pivot.row).collect();
        for (pivot, distance) in pivots.iter().zip(matrix.distances(&rows, bits)).rev() {
            known[pivot.column] = solved(matrix, pivot, distance, &known, &moduli);
        }
        let length = Float::with_val(bits + WHOLE_BITS, &regulator) >> bits;
        let (_, steps) = matrix.ring.step_of(&length);
        let logarithm = |(&prime, coordinates): (&u32, Option<Vec<Integer>>)| {
            let mut exponents = coordinates.filter(|_| prime <= matrix.end)?;
            let position = exponents.pop()?;
            exponents.push(position * &steps / &regulator);
            Some(Logarithm {
                prime: prime.into(),
                exponents: exponents.into_iter().map(Long).collect(),
            })
        };
        matrix.primes.iter().zip(known).filter_map(logarithm).collect()
    }
}

/// The coordinates of the prime of a pivot, if those of the other primes of its row are known.
fn solved(
    matrix: &Matrix,
    pivot: &Pivot,
    distance: Integer,
    known: &[Option<Vec<Integer>>],
    moduli: &[&Integer],
) -> Option<Vec<Integer>> {
    let row = &matrix.filtered.rows[pivot.row];
    budget::spend(15 * ((row.len() + 10) * moduli.len()) as u64);
    let mut sums = vec![Integer::new(); moduli.len() - 1];
    sums.push(distance);
    for entry in row.iter().filter(|entry| entry.column as usize != pivot.column) {
        for (sum, coordinate) in sums.iter_mut().zip(known[entry.column as usize].as_ref()?) {
            *sum += coordinate * entry.value;
        }
    }
    let coordinate = |(sum, modulus): (Integer, &&Integer)| (sum * -pivot.sign).modulo(modulus);
    Some(sums.into_iter().zip(moduli).map(coordinate).collect())
}
