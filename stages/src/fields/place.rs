//! Primes of degree one of an abelian field, and the logarithms of its numbers there.
//!
//! A place lies over a prime r that splits in the field. Usually r ≡ 1 mod 2f, so that ζ is in F_r.
//! But such primes see no difference between 1 and a number whose root lies in Q(ζ), so some places
//! have another residue in H, and compute with ζ in a small extension of F_r.

use super::galois::Galois;
use crate::arith::extension::{DEGREE_LIMIT, Extension};
use crate::arith::logarithm::residue_symbols;
use crate::arith::montgomery::{Montgomery64, Montgomery128};
use crate::arith::primes::{is_prime, p_part, prime_divisors, totient};
use crate::arith::{Modulus, Residues, gcd};
use crate::{Error, Result};
use rug::Integer;

/// [`Places`] lie above this, so that a number over smaller primes is a unit at each.
pub const PLACE_FLOOR: u64 = 1 << 27;
/// A prime has a primitive root below this, but for a vanishing share that is passed over.
const GENERATOR_END: u128 = 1000;
/// With [`TRIALS`] multiples of a smaller step, a place stays below 2¹²⁶.
const STEP_END: u128 = 1 << 112;
/// The multiples of the step that are tried, among which over a hundred are prime.
const TRIALS: u128 = 1 << 14;
/// A twisted place must lie over a prime that is a word.
const TWISTED_STEP_END: u128 = 1 << 50;

/// The roots of unity of a place.
pub struct Roots<R: Residues> {
    pub ring: R,
    /// ζ, and its order 2f.
    zeta: R::Element,
    order: u64,
    /// A primitive root of F_r.
    generator: R::Element,
}

impl<R: Residues> Roots<R> {
    /// The power of ζ whose order is a divisor of 2f.
    pub fn zeta(&self, order: u64) -> R::Element {
        self.ring.pow(self.zeta, self.order / order)
    }

    /// A root of unity whose order divides r − 1, as a power of the primitive root.
    pub fn rational_root(&self, order: u64) -> R::Element {
        self.ring.pow(self.generator, (self.ring.size() - 1) / u128::from(order))
    }
}

/// Some numbers of the field, which are written with roots of unity.
pub trait Numbers {
    /// Their residues, which lie in F_r.
    fn at<R: Residues>(&self, roots: &Roots<R>) -> Vec<R::Element>;
}

/// A rational integer.
pub struct Rational(pub u64);

impl Numbers for Rational {
    fn at<R: Residues>(&self, roots: &Roots<R>) -> Vec<R::Element> {
        vec![roots.ring.element(self.0.into())]
    }
}

pub enum Place {
    Word(Roots<Montgomery64>),
    Wide(Roots<Montgomery128>),
    Twisted(Box<Roots<Extension>>),
}

/// The least primitive root, given the primes of r − 1. Finding one proves r prime (Lucas).
fn primitive_root<R: Residues>(ring: R, primes: &[u64]) -> Option<R::Element> {
    let order = ring.size() - 1;
    let mut trials = (2..GENERATOR_END)
        .map(|g| ring.element(g))
        .take_while(|&g| ring.pow(g, order) == ring.one());
    trials.find(|&g| primes.iter().all(|&q| ring.pow(g, order / u128::from(q)) != ring.one()))
}

/// The roots of a place with r ≡ 1 mod 2f. Its ζ is the *inverse* of a power of the primitive root.
fn split_roots<R: Residues>(ring: R, primes: &[u64], order: u64) -> Option<Roots<R>> {
    let generator = primitive_root(ring, primes)?;
    let zeta = ring.inv(ring.pow(generator, (ring.size() - 1) / u128::from(order)));
    Some(Roots { ring, zeta, order, generator })
}

/// Logarithms to the primitive root modulo M = pᵏ.
fn logarithms<R: Residues>(
    ring: R,
    generator: R::Element,
    values: &[R::Element],
    p: u64,
    modulus: u64,
) -> Result<Vec<u64>> {
    let root = ring.pow(generator, (ring.size() - 1) / u128::from(modulus));
    residue_symbols(ring, root, values, p, modulus)
}

impl Place {
    /// The place over a prime r that splits in the field, unless ζ needs too large an extension.
    pub fn over(r: u64, field: &Galois) -> Option<Self> {
        let ring = Montgomery64::new(r);
        let order = 2 * field.modulus;
        let degree = Modulus::new(order).order(r % order, totient(order));
        if degree == 1 {
            return split_roots(ring, &prime_divisors(r - 1), order).map(Self::Word);
        } else if !Extension::exists(r, degree) {
            return None;
        }
        let generator = primitive_root(ring, &prime_divisors(r - 1))?;
        let ring = Extension::new(ring, degree as usize, generator);
        let zeta = ring.element_of_order(order, &prime_divisors(order));
        Some(Self::Twisted(Box::new(Roots {
            ring,
            zeta,
            order,
            generator: ring.element(ring.base.integer(generator).into()),
        })))
    }

    /// What one multiplication there counts for, in those of words.
    pub fn weight(&self) -> u64 {
        match self {
            Self::Word(_) => 1,
            Self::Wide(_) => 4,
            // An element always has room for the largest degree.
            Self::Twisted(roots) => (roots.ring.degree.pow(2) as u64).max(DEGREE_LIMIT as u64 - 2),
        }
    }

    /// The logarithms of some numbers modulo a power of p that divides r − 1.
    pub fn logs(&self, numbers: &impl Numbers, p: u64, modulus: u64) -> Result<Vec<u64>> {
        match self {
            Self::Word(roots) => {
                logarithms(roots.ring, roots.generator, &numbers.at(roots), p, modulus)
            }
            Self::Wide(roots) => {
                logarithms(roots.ring, roots.generator, &numbers.at(roots), p, modulus)
            }
            Self::Twisted(roots) => {
                let rational = |value: &[u64; DEGREE_LIMIT]| {
                    value[1..].iter().all(|&c| c == 0).then_some(value[0])
                };
                let values: Option<Vec<u64>> = numbers.at(roots).iter().map(rational).collect();
                let values = values
                    .ok_or_else(|| Error::Check("a number does not lie in its field".into()))?;
                logarithms(roots.ring.base, roots.generator[0], &values, p, modulus)
            }
        }
    }
}

/// Gives one place after another, over primes that are 1 modulo some numbers.
pub struct Places<'a> {
    field: &'a Galois,
    p: u64,
    /// The least common multiple of those numbers and 2f, and its primes.
    step: Integer,
    primes: Vec<u64>,
    /// The residues modulo 2f that the primes may have, and the part of 2f on which those are 1.
    twists: Vec<u64>,
    fixed: Integer,
    random: fastrand::Rng,
    used: Vec<u128>,
}

impl<'a> Places<'a> {
    pub fn new(field: &'a Galois, p: u64, moduli: &[u64]) -> Self {
        let order = 2 * field.modulus;
        let fixed = moduli.iter().fold(Integer::from(2), |all, &modulus| all.lcm(&modulus.into()));
        let mut primes: Vec<u64> =
            moduli.iter().chain([&order]).flat_map(|&modulus| prime_divisors(modulus)).collect();
        primes.sort_unstable();
        primes.dedup();
        let step = fixed.clone().lcm(&order.into());
        Self {
            field,
            p,
            step,
            primes,
            twists: Vec::new(),
            fixed,
            random: fastrand::Rng::with_seed(p),
            used: Vec::new(),
        }
    }

    /// A residue in H of p-power order that is within the reach of an extension.
    fn twist(&mut self) -> u64 {
        let f = self.field.modulus;
        let p = self.p;
        let ring = Modulus::new(2 * f);
        if self.twists.is_empty() {
            let common = self.fixed.clone().gcd(&(2 * f).into()).to_u64_wrapping();
            self.twists = self
                .field
                .subgroup
                .iter()
                .flat_map(|&h| [h, h + f])
                .filter(|h| h % common == 1)
                .collect();
        }
        let units = totient(2 * f);
        let mut twist =
            ring.pow(self.twists[self.random.usize(..self.twists.len())], units / p_part(units, p));
        while ring.order(twist, units) > DEGREE_LIMIT as u64 {
            twist = ring.pow(twist, p);
        }
        twist
    }

    /// The next place. Unless `may_twist`, its prime is 1 modulo 2f.
    pub fn next(&mut self, may_twist: bool) -> Result<Place> {
        let past = || Error::Limit("the auxiliary primes would pass the limit 2^126".into());
        let step = self.step.to_u128().filter(|&step| step < STEP_END).ok_or_else(past)?;
        let order = 2 * self.field.modulus;
        let fixed = self.fixed.to_u128_wrapping();
        let twist = if may_twist && step < TWISTED_STEP_END { self.twist() } else { 1 };
        // The least start that is 1 modulo `fixed` and the twist modulo 2f.
        let common = gcd((fixed % u128::from(order)) as u64, order);
        let rest = Modulus::new(order / common);
        let multiple =
            rest.mul((twist - 1) / common, rest.inv(rest.element(fixed / u128::from(common))));
        let start = 1 + fixed * u128::from(multiple);
        let first = 1 + u128::from(PLACE_FLOOR) / step;
        for k in first..first + TRIALS {
            let r = start + k * step;
            let place = match u64::try_from(r).ok().filter(|&r| r < 1 << 63) {
                _ if self.used.contains(&r) => None,
                Some(r) => is_prime(r).then(|| Place::over(r, self.field)).flatten(),
                None => split_roots(
                    Montgomery128::new(r),
                    &[self.primes.clone(), prime_divisors(k as u64)].concat(),
                    order,
                )
                .map(Place::Wide),
            };
            if let Some(place) = place {
                self.used.push(r);
                return Ok(place);
            }
        }
        Err(past())
    }
}
