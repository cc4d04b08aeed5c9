//! The class group in coordinates: its generators, the class of any prime, and the narrow group.
//!
//! The sparse elimination writes each prime of S in terms of a few dense ones, and Smith's form of the valuations
//! there gives the generators.

use super::group::Logarithms;
use super::s_units::SUnits;
use super::sparse::Row;
use super::{FIRST_BITS, InvariantFactors};
use crate::arith::elimination::{combination, elementary_divisors};
use crate::arith::lattice::{Smith, combine, quotient};
use crate::arith::{Modulus, Residues};
use crate::fields::ring::{Number, PrimeIdeal, Quotient};
use crate::{Error, Result, require};
use rug::Integer;
use rug::ops::RemRounding;

/// The lattice of a prime of larger norm is too skew for a reduction in machine numbers.
pub const NORM_LIMIT: u64 = 1 << 40;

/// A power of a number of the ring.
#[derive(Clone)]
pub struct Factor {
    pub number: Number,
    pub exponent: Integer,
}

/// The ideal that a rational prime and one more number generate.
pub struct TwoElements {
    pub prime: u64,
    pub number: Number,
}

/// What is known of one prime above a rational one.
pub struct PrimeClass {
    pub ideal: TwoElements,
    /// Its exponent of each generator of the class group.
    pub class: Vec<Integer>,
    /// A number that generates it, if it is principal.
    pub generator: Option<Vec<Factor>>,
    /// A number whose ideal is the prime times primes of S, unless it is inert or in S.
    pub witness: Option<Number>,
}

/// A product of the primes of S, divided by a principal ideal so that only the dense primes are left.
struct Reduced {
    /// Its coordinates in the basis of Smith's form.
    coordinates: Vec<Integer>,
    /// The generator of the principal ideal.
    divisor: Vec<Factor>,
}

pub struct Presentation<'a> {
    pub s_units: &'a SUnits<'a>,
    smith: Smith,
}

impl<'a> Presentation<'a> {
    pub fn new(s_units: &'a SUnits<'a>) -> Result<Self> {
        let group = &s_units.group;
        let smith = Smith::new(group.valuations(), group.sparse.dense_columns.len())
            .ok_or_else(|| Error::Check("the relations leave an infinite group".into()))?;
        let presentation = Self { s_units, smith };
        let orders = presentation.places().map(|place| &presentation.smith.diagonal[place]);
        require!(
            orders.eq(&s_units.class_group.factors),
            Check,
            "Smith's form gives another group"
        );
        Ok(presentation)
    }

    /// The places on the diagonal of the generators, by decreasing order.
    fn places(&self) -> impl Iterator<Item = usize> {
        (0..self.smith.diagonal.len()).rev().filter(|&place| self.smith.diagonal[place] > 1)
    }

    /// The exponents of the numbers of the S-units in a product of the dense basis.
    fn exponents(&self, coefficients: &[Integer]) -> Vec<Integer> {
        combine(coefficients, &self.s_units.group.exponents().collect::<Vec<&[Integer]>>())
    }

    /// The same for a basis of the units, which may be far from short.
    pub(super) fn units(&self) -> Vec<Vec<Integer>> {
        let relations = &self.smith.left[self.smith.diagonal.len()..];
        relations.iter().map(|relation| self.exponents(relation)).collect()
    }

    pub(super) fn factors(&self, exponents: Vec<Integer>) -> Vec<Factor> {
        let pairs = self.s_units.numbers.iter().zip(exponents).filter(|(_, e)| *e != 0);
        pairs.map(|(x, exponent)| Factor { number: x.number.clone(), exponent }).collect()
    }

    fn reduce(&self, valuations: Vec<i64>) -> Result<Reduced> {
        let sparse = &self.s_units.group.sparse;
        let row = sparse.reduce(Row::new(0, valuations));
        let row = row.ok_or_else(|| Error::Limit("an ideal has exponents past 2^50".into()))?;
        let coordinate = |column: &Vec<Integer>| {
            sparse
                .dense_columns
                .iter()
                .zip(column)
                .map(|(&at, c)| c.clone() * row.valuation(at))
                .sum()
        };
        let mut exponents = vec![Integer::new(); self.s_units.numbers.len()];
        for (origin, exponent) in sparse.origins().zip(row.exponents()) {
            exponents[origin] = (-exponent).into();
        }
        let coordinates = self.smith.right.iter().map(coordinate).collect();
        Ok(Reduced { coordinates, divisor: self.factors(exponents) })
    }

    fn class(&self, coordinates: &[Integer]) -> Vec<Integer> {
        self.places().map(|at| coordinates[at].clone().rem_euc(&self.smith.diagonal[at])).collect()
    }

    /// A prime ideal by two elements. A random member does, unless it lies in too much else.
    fn two_elements(&self, prime: &PrimeIdeal) -> TwoElements {
        let ring = self.s_units.ring();
        let p = prime.splitting.prime;
        let field = Modulus::new(p);
        let quotient = Quotient::new(ring, p);
        let members = quotient.members(prime);
        let mut random = fastrand::Rng::with_seed(p);
        let mut number = members[0].clone();
        while elementary_divisors(quotient.multiples(&number), p, field).len() < members.len() {
            let coefficients: Vec<u64> = members.iter().map(|_| random.u64(..p)).collect();
            number = combination(&coefficients, &members, field);
        }
        TwoElements { prime: p, number: number.iter().map(|&c| field.centred(c).into()).collect() }
    }

    /// The exponents of the dense primes in each generator. None is negative, and each is below the exponent of the group.
    fn generator_exponents(&self) -> Vec<Vec<Integer>> {
        let Some(exponent) = self.smith.diagonal.last() else { return Vec::new() };
        let reduced =
            |row: &Vec<Integer>| row.iter().map(|x| x.clone().rem_euc(exponent)).collect();
        self.places().map(|place| reduced(&self.smith.right_inverse[place])).collect()
    }

    /// The generators, by decreasing order, as products of powers of primes.
    pub fn generators(&self) -> Vec<Vec<(TwoElements, Integer)>> {
        let base = &self.s_units.collection.base;
        let prime = |column: usize| {
            let orbit = &base.orbits[base.columns[column].orbit];
            let tests = orbit.tests[base.columns[column].place].clone();
            self.two_elements(&PrimeIdeal { splitting: orbit.splitting, tests })
        };
        let product = |exponents: Vec<Integer>| {
            let powers = self.s_units.group.sparse.dense_columns.iter().zip(exponents);
            powers.filter(|(_, e)| *e != 0).map(|(&column, e)| (prime(column), e)).collect()
        };
        self.generator_exponents().into_iter().map(product).collect()
    }

    /// The class of the image of each generator under an automorphism.
    pub fn action(&self, automorphism: usize) -> Result<Vec<Vec<Integer>>> {
        let base = &self.s_units.collection.base;
        let mut images = Vec::new();
        for &column in &self.s_units.group.sparse.dense_columns {
            let image = base.conjugate_prime(self.s_units.ring(), column, automorphism);
            images.push(self.reduce(image)?.coordinates);
        }
        let image = |exponents: &Vec<Integer>| self.class(&combine(exponents, &images));
        Ok(self.generator_exponents().iter().map(image).collect())
    }

    /// The class of one prime above p.
    pub fn prime_class(&self, p: u64) -> Result<PrimeClass> {
        let ring = self.s_units.ring();
        let splitting = ring.splitting(p);
        let power = |number: Number| Factor { number, exponent: 1.into() };
        if splitting.degree as usize == ring.degree {
            let number: Number = ring.one.iter().map(|c| c * i128::from(p)).collect();
            return Ok(PrimeClass {
                ideal: TwoElements { prime: p, number: number.clone() },
                class: self.places().map(|_| Integer::new()).collect(),
                generator: Some(vec![power(number)]),
                witness: None,
            });
        }
        require!(
            splitting.norm() <= NORM_LIMIT,
            Limit,
            "the norm of the prime is past the limit 2^40"
        );
        let prime = Quotient::new(ring, p).prime(splitting);
        // The prime is the ideal of `factors`, times a product of the primes of S.
        let mut factors = Vec::new();
        let base = &self.s_units.collection.base;
        let valuations = match base.orbits.iter().find(|orbit| orbit.splitting.prime == p) {
            Some(orbit) => base.conjugate_prime(ring, orbit.first_column, 0),
            None => {
                let witness = self.s_units.witnesses(&prime).map(|mut all| all.swap_remove(0));
                let witness = witness.ok_or_else(|| {
                    Error::Inapplicable("no relation was found for the prime".into())
                })?;
                factors.push(power(witness.number));
                witness.valuations.iter().map(|v| -v).collect()
            }
        };
        let witness = factors.first().map(|factor| factor.number.clone());
        let Reduced { coordinates, divisor } = self.reduce(valuations)?;
        let class = self.class(&coordinates);
        let mut generator = None;
        if class.iter().all(Integer::is_zero) {
            let quotients = coordinates.into_iter().zip(&self.smith.diagonal).map(|(x, d)| x / d);
            let coefficients = combine(&quotients.collect::<Vec<Integer>>(), &self.smith.left);
            generator =
                Some([factors, divisor, self.factors(self.exponents(&coefficients))].concat());
        }
        Ok(PrimeClass { ideal: self.two_elements(&prime), class, generator, witness })
    }
}

/// The narrow class group of a real field: the products of S with a sign at each place, modulo the S-units.
pub fn narrow_class_group(s_units: &SUnits) -> Result<InvariantFactors> {
    let ring = s_units.ring();
    let logarithms = Logarithms::new(ring, FIRST_BITS)?;
    let two = Modulus::new(2);
    let mut signs: Vec<Vec<u64>> = Vec::new();
    for valued in &s_units.numbers {
        signs.push(logarithms.signs(ring, &valued.number)?.into_iter().map(u64::from).collect());
    }
    let mut rows = s_units.group.valuations();
    for (row, exponents) in rows.iter_mut().zip(s_units.group.exponents()) {
        let parities: Vec<u64> = exponents.iter().map(|e| two.element(e.is_odd().into())).collect();
        row.extend(combination(&parities, &signs, two).into_iter().map(Integer::from));
    }
    let dense = s_units.group.sparse.dense_columns.len();
    let width = dense + ring.degree;
    // The number −1 has every sign, and each sign has the order 2.
    rows.push((0..width).map(|column| Integer::from(column >= dense)).collect());
    for place in dense..width {
        rows.push((0..width).map(|column| Integer::from(column == place) * 2).collect());
    }
    let factors =
        quotient(rows, width).ok_or_else(|| Error::Check("the narrow group is infinite".into()))?;
    Ok(InvariantFactors { factors, rests_on: s_units.class_group.rests_on, certificate: None })
}
