//! A multiple of the order of the group that a few split primes generate, at an even character χ.
//!
//! That part of the class group is a module over Z[ζ], away from twice the order d of χ. Fix a prime
//! above each q. A number whose norm has its split primes once gives a relation Σ ζ^(a_q)·[q] = 0.
//! Most primes follow from such a relation and a few *seeds*. The other relations hold among the
//! seeds, and the order divides the norm of the determinant of any square matrix of those.

use super::norms::Norms;
use crate::arith::elimination::determinant;
use crate::arith::parallel;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{AUXILIARY_BITS, AUXILIARY_LIMIT, one_modulo, prime_divisors, totient};
use crate::arith::remainders::{from_residues, residue};
use crate::arith::{Modulus, Residues, gcd};
use crate::class_groups::certificate::Sum;
use crate::{Result, require};
use rug::Integer;
use std::collections::{BTreeMap, BTreeSet};

/// The determinant costs the fourth power of their number.
const MOST_SEEDS: usize = 64;
/// Below this, no sum of the coefficients of all relations overflows.
const LARGEST_COEFFICIENT: i128 = 1 << 90;
const MOST_RELATIONS: usize = 1 << 16;
/// The number of determinants after which their norms seldom share a prime by chance.
const DETERMINANTS: usize = 4;
/// A certificate may have got its multiple from other determinants, so more are tried before it is refused.
const MOST_DETERMINANTS: usize = 24;

/// The prime σᵏ(𝔮), where 𝔮 lies above `prime`.
#[derive(Clone, Copy)]
struct Place {
    prime: u64,
    shift: usize,
}

/// For each seed, a polynomial modulo xᵈ − 1.
#[derive(Clone, Default)]
struct Combination(Vec<Vec<i128>>);

impl Combination {
    /// Adds sign·x^shift times another.
    fn add(&mut self, other: &Self, sign: i128, shift: usize) {
        for (seed, polynomial) in other.0.iter().enumerate() {
            let d = polynomial.len();
            if self.0.len() == seed {
                self.0.push(vec![0; d]);
            }
            for (k, &c) in polynomial.iter().enumerate() {
                self.0[seed][(k + shift) % d] += sign * c;
            }
        }
    }
}

/// The ideals of the numbers.
fn ideals(norms: &Norms, numbers: &[Sum]) -> Result<Vec<Vec<Place>>> {
    let mut first_with: BTreeMap<u64, &Sum> = BTreeMap::new();
    let mut factored = Vec::new();
    for number in numbers {
        let factors = norms.split_factors(norms.of_sum(number)?)?;
        require!(factors.iter().all(|&(_, e)| e == 1), Check, "a norm has a split prime twice");
        for &(prime, _) in &factors {
            first_with.entry(prime).or_insert(number);
        }
        factored.push((number, factors));
    }
    let ideal = |(number, factors): &(&Sum, Vec<(u64, u32)>)| {
        crate::budget::spend(10_000);
        let place = |&(prime, _): &(u64, u32)| {
            Ok(Place { prime, shift: norms.shift(number, first_with[&prime], prime)? })
        };
        factors.iter().map(place).collect::<Result<Vec<Place>>>()
    };
    parallel::try_map(&factored, ideal)
}

/// The primes in terms of the seeds, and the relations among those.
#[derive(Default)]
struct Presentation {
    seeds: usize,
    primes: BTreeMap<u64, Combination>,
    relations: Vec<Combination>,
}

impl Presentation {
    fn unsolved(&self, ideal: &[Place]) -> Vec<Place> {
        ideal.iter().copied().filter(|place| !self.primes.contains_key(&place.prime)).collect()
    }

    /// Uses an ideal that has at most one unsolved prime.
    fn take(&mut self, ideal: &[Place], d: usize) -> Result<()> {
        let unsolved = self.unsolved(ideal).pop();
        let offset = d - unsolved.map_or(0, |place| place.shift);
        let mut negated = Combination::default();
        for place in ideal {
            if let Some(combination) = self.primes.get(&place.prime) {
                negated.add(combination, -1, place.shift + offset);
            }
        }
        let is_small = negated.0.iter().flatten().all(|c| c.abs() < LARGEST_COEFFICIENT);
        require!(is_small, Check, "the relations of the base grow too large");
        match unsolved {
            Some(place) => drop(self.primes.insert(place.prime, negated)),
            None => self.relations.push(negated),
        }
        Ok(())
    }

    /// Makes a seed of the first suggested prime that holds up an ideal. Failing that, it takes the prime that
    /// holds up most ideals, above all those with few unsolved primes.
    fn add_seed(&mut self, pending: &[Vec<Place>], suggested: &[u64], d: usize) {
        let mut scores: BTreeMap<u64, u64> = BTreeMap::new();
        for unsolved in pending.iter().map(|ideal| self.unsolved(ideal)) {
            for place in &unsolved {
                *scores.entry(place.prime).or_default() +=
                    1 << 20usize.saturating_sub(3 * unsolved.len());
            }
        }
        let best = scores.keys().max_by_key(|&prime| scores[prime]).expect("an ideal is pending");
        let chosen = suggested.iter().find(|&prime| scores.contains_key(prime)).unwrap_or(best);
        let mut seed = Combination(vec![vec![0; d]; self.seeds + 1]);
        seed.0[self.seeds][0] = 1;
        self.primes.insert(*chosen, seed);
        self.seeds += 1;
    }

    fn new(mut pending: Vec<Vec<Place>>, suggested: &[u64], d: usize) -> Result<Self> {
        let mut found = Self::default();
        while !pending.is_empty() {
            let ready: Vec<Vec<Place>> =
                pending.extract_if(.., |ideal| found.unsolved(ideal).len() <= 1).collect();
            if ready.is_empty() {
                require!(found.seeds < MOST_SEEDS, Check, "the base needs too many seeds");
                found.add_seed(&pending, suggested, d);
            }
            for ideal in ready {
                found.take(&ideal, d)?;
            }
        }
        Ok(found)
    }

    /// As many random combinations of the relations as there are seeds.
    fn square(&self, d: usize, random: &mut fastrand::Rng) -> Vec<Combination> {
        let mut rows = vec![Combination(vec![vec![0; d]; self.seeds]); self.seeds];
        for row in &mut rows {
            for relation in &self.relations {
                row.add(relation, random.i128(-1..=1), random.usize(..d));
            }
        }
        rows
    }
}

/// A prime field with the powers of a primitive d-th root of unity.
struct Roots {
    ring: Modulus,
    powers: Vec<u64>,
}

impl Roots {
    /// Enough primes to tell apart the integers that have the given number of bits.
    fn for_bits(d: u64, bits: usize) -> Vec<Self> {
        let primes = one_modulo(d, 0..AUXILIARY_LIMIT).rev().take((bits + 1) / AUXILIARY_BITS + 1);
        let of_prime = |ring: Modulus| {
            let root = ring.root_of_unity(d, &prime_divisors(d));
            Self { ring, powers: ring.powers(root).take(d as usize).collect() }
        };
        primes.map(Modulus::new).map(of_prime).collect()
    }

    fn values(&self, polynomial: &[u64]) -> Vec<u64> {
        self.powers.iter().map(|&x| Polynomials(self.ring).eval(polynomial, x)).collect()
    }
}

/// The determinant modulo xᵈ − 1. At a root of unity it is at most the product of the rows' sums.
fn determinant_of(rows: &[Combination], d: usize) -> Vec<Integer> {
    let bits = |row: &Combination| {
        row.0.iter().flatten().map(|c| c.abs()).sum::<i128>().max(1).ilog2() as usize + 1
    };
    let modulo = |roots: &Roots| {
        crate::budget::spend(3 * (rows.len().pow(2) * d * (rows.len() + d)) as u64);
        let ring = roots.ring;
        let values = |entry: &Vec<i128>| {
            roots.values(&entry.iter().map(|&c| ring.signed(c)).collect::<Vec<u64>>())
        };
        let matrix: Vec<Vec<Vec<u64>>> =
            rows.iter().map(|row| row.0.iter().map(values).collect()).collect();
        let at = |k: usize| {
            let of_row = |row: &Vec<Vec<u64>>| row.iter().map(|entry| entry[k]).collect();
            determinant(matrix.iter().map(of_row).collect(), ring)
        };
        // The values at the inverse roots transform back to d times the coefficients.
        let mut coefficients = roots.values(&(0..d).map(|k| at((d - k) % d)).collect::<Vec<u64>>());
        let inverse = ring.inv(d as u64);
        coefficients.iter_mut().for_each(|c| *c = ring.mul(*c, inverse));
        (ring.get(), coefficients)
    };
    let primes = Roots::for_bits(d as u64, rows.iter().map(bits).sum());
    from_residues(parallel::map(&primes, modulo).into_iter())
}

/// The norm of its value at a primitive d-th root of unity.
fn norm_of(polynomial: &[Integer]) -> Integer {
    let d = polynomial.len() as u64;
    let size: Integer = polynomial.iter().map(|c| c.clone().abs()).sum();
    let modulo = |roots: &Roots| {
        let ring = roots.ring;
        let reduced: Vec<u64> = polynomial.iter().map(|c| residue(c, ring.get())).collect();
        let primitive = (0..d).zip(roots.values(&reduced)).filter(|&(k, _)| gcd(k, d) == 1);
        (ring.get(), vec![primitive.fold(1, |product, (_, value)| ring.mul(product, value))])
    };
    let primes = Roots::for_bits(d, size.significant_bits() as usize * totient(d) as usize);
    from_residues(primes.iter().map(modulo)).remove(0).abs()
}

/// What the numbers of a base prove.
#[derive(Clone, Debug)]
pub struct Base {
    pub primes: BTreeSet<u64>,
    /// The order of the group that they generate at χ, away from 2d, divides this.
    pub multiple: Integer,
}

impl Base {
    /// It costs some 50·d² multiplications for each number. It stops at a divisor of a `claimed` multiple.
    pub fn new(
        norms: &Norms,
        numbers: &[Sum],
        seeds: &[u64],
        claimed: Option<&Integer>,
    ) -> Result<Self> {
        require!(numbers.len() <= MOST_RELATIONS, Check, "the base has too many numbers");
        let d = norms.field.order as usize;
        let presentation = Presentation::new(ideals(norms, numbers)?, seeds, d)?;
        let mut random = fastrand::Rng::with_seed(0);
        let mut multiple = Integer::new();
        for _ in 0..if claimed.is_some() { MOST_DETERMINANTS } else { DETERMINANTS } {
            multiple.gcd_mut(&norm_of(&determinant_of(&presentation.square(d, &mut random), d)));
            require!(multiple != 0, Check, "the base has too few relations");
            for p in prime_divisors(2 * d as u64) {
                multiple.remove_factor_mut(&p.into());
            }
            if claimed.map_or(multiple == 1, |claimed| claimed.is_divisible(&multiple)) {
                break;
            }
        }
        Ok(Self { primes: presentation.primes.into_keys().collect(), multiple })
    }
}
