//! The Galois group G of an abelian field, as the units modulo f over a subgroup H.
//!
//! An element of G is an index below the degree, and 0 is the identity. The conjugates of a number
//! are a slice with one entry for each element.

use crate::arith::primes::{AUXILIARY_LIMIT, factorize, one_modulo, units};
use crate::arith::{Modulus, Residues, lcm};
use crate::characters::PrimitiveCharacter;
use std::collections::HashMap;
use std::sync::OnceLock;

/// In a table of classes, the mark of a residue that is no unit.
pub const NO_CLASS: u32 = u32::MAX;
/// A table of pairs with more entries than this, or 16 MB, gives way to a hash map.
const DENSE_LIMIT: usize = 1 << 22;

pub struct Galois {
    /// The conductor f.
    pub modulus: u64,
    ring: Modulus,
    /// The element of each residue.
    pub classes: Vec<u32>,
    /// An odd number in each class.
    pub representatives: Vec<u64>,
    /// H.
    pub subgroup: Vec<u64>,
    orbits: OnceLock<Orbits>,
}

/// The orbits of H on all the residues modulo f. Summing or multiplying over one gives a number of
/// the field.
pub struct Orbits {
    /// The orbit of each residue.
    pub of: Vec<u32>,
    /// The least residue of each orbit, and how many it has.
    pub first: Vec<u64>,
    pub sizes: Vec<u64>,
}

impl Galois {
    /// The group of the field that these characters generate.
    pub fn new<'a>(characters: impl IntoIterator<Item = &'a PrimitiveCharacter> + Clone) -> Self {
        let modulus =
            characters.clone().into_iter().map(PrimitiveCharacter::conductor).fold(1, lcm);
        let mut classes: Vec<u32> =
            units(modulus).iter().map(|&is_unit| if is_unit { 0 } else { NO_CLASS }).collect();
        let mut count = 1;
        for character in characters {
            // Each character splits the classes so far; new ones are numbered as they are met.
            let exponents = character.exponents();
            crate::budget::spend(5 * modulus);
            let order = character.order() as usize;
            let mut sparse: HashMap<usize, u32> = HashMap::new();
            let mut dense =
                vec![NO_CLASS; if count * order <= DENSE_LIMIT { count * order } else { 0 }];
            count = 0;
            for (class, &e) in classes
                .iter_mut()
                .zip(exponents.iter().cycle())
                .filter(|(class, _)| **class != NO_CLASS)
            {
                let pair = *class as usize * order + e as usize;
                let slot =
                    dense.get_mut(pair).unwrap_or_else(|| sparse.entry(pair).or_insert(NO_CLASS));
                if *slot == NO_CLASS {
                    *slot = count as u32;
                    count += 1;
                }
                *class = *slot;
            }
        }
        let mut representatives = Vec::new();
        let mut subgroup = Vec::new();
        for (t, &class) in (0..).zip(&classes) {
            if class as usize == representatives.len() {
                representatives.push(if t % 2 == 1 { t } else { t + modulus });
            }
            if class == 0 {
                subgroup.push(t);
            }
        }
        Self {
            modulus,
            ring: Modulus::new(modulus),
            classes,
            representatives,
            subgroup,
            orbits: OnceLock::new(),
        }
    }

    pub fn degree(&self) -> usize {
        self.representatives.len()
    }

    /// The element of a unit t.
    pub fn class(&self, t: u64) -> usize {
        self.classes[self.ring.reduce(t) as usize] as usize
    }

    pub fn times(&self, a: usize, b: usize) -> usize {
        self.class(self.representatives[a] * self.representatives[b])
    }

    pub fn inverse(&self, a: usize) -> usize {
        self.class(self.ring.inv(self.representatives[a]))
    }

    /// Complex conjugation.
    pub fn conjugation(&self) -> usize {
        self.class(self.modulus - 1)
    }

    /// The subgroup that some elements generate, and those of them that it needs.
    pub fn generate(&self, candidates: impl IntoIterator<Item = usize>) -> Subgroup {
        let mut group = Subgroup { members: vec![0], generators: Vec::new() };
        let mut is_member = vec![false; self.degree()];
        is_member[0] = true;
        for candidate in candidates {
            if is_member[candidate] {
                continue;
            }
            group.generators.push(candidate);
            let mut next = 0;
            while let Some(&member) = group.members.get(next) {
                let product = self.times(member, candidate);
                if !std::mem::replace(&mut is_member[product], true) {
                    group.members.push(product);
                }
                next += 1;
            }
        }
        group
    }

    /// A few residues that generate H.
    pub fn subgroup_generators(&self) -> Vec<u64> {
        let ring = Modulus::new(self.modulus);
        let mut members = std::collections::BTreeSet::from([1]);
        let mut generators = Vec::new();
        for &h in &self.subgroup {
            let powers: Vec<u64> =
                ring.powers(h).skip(1).take_while(|power| !members.contains(power)).collect();
            if !powers.is_empty() {
                generators.push(h);
            }
            let products: Vec<u64> = powers
                .iter()
                .flat_map(|&power| members.iter().map(move |&member| ring.mul(power, member)))
                .collect();
            members.extend(products);
        }
        generators
    }

    /// The primes that are 1 modulo 2f, from 2⁶² down.
    pub fn large_split_primes(&self) -> impl Iterator<Item = u64> + use<> {
        one_modulo(2 * self.modulus, 0..AUXILIARY_LIMIT).rev()
    }

    /// The prime powers that exactly divide f.
    pub fn prime_powers(&self) -> Vec<u64> {
        factorize(self.modulus).iter().map(|&(q, e)| q.pow(e)).collect()
    }

    /// The inertia group of a prime, given its power in f, and the inverse of a Frobenius element.
    pub fn decomposition(&self, power: u64) -> (Subgroup, usize) {
        let rest = self.modulus / power;
        let q = factorize(power)[0].0;
        let congruent = |residue: u64| {
            (0..power)
                .map(move |k| self.class(residue + k * rest))
                .filter(|&class| class != NO_CLASS as usize)
        };
        (self.generate(congruent(1)), self.inverse(congruent(q).next().unwrap_or(0)))
    }

    pub fn orbits(&self) -> &Orbits {
        self.orbits.get_or_init(|| {
            let mut orbits = Orbits {
                of: vec![NO_CLASS; self.modulus as usize],
                first: Vec::new(),
                sizes: Vec::new(),
            };
            // The orbits of the multiples of f/d need only one element of H for each residue modulo
            // d.
            for d in crate::arith::primes::divisors(self.modulus) {
                let level = Modulus::new(d);
                let step = self.modulus / d;
                let mut is_met = vec![false; d as usize];
                let reduced = self.subgroup.iter().map(|&h| level.reduce(h));
                let image: Vec<u64> = reduced
                    .filter(|&h| !std::mem::replace(&mut is_met[h as usize], true))
                    .collect();
                for (a, _) in (0..d).zip(units(d)).filter(|&(_, is_unit)| is_unit) {
                    if orbits.of[(a * step) as usize] == NO_CLASS {
                        for &h in image.iter() {
                            orbits.of[(level.mul(a, h) * step) as usize] =
                                orbits.first.len() as u32;
                        }
                        orbits.first.push(a * step);
                        orbits.sizes.push(image.len() as u64);
                    }
                }
            }
            orbits
        })
    }

    /// The orbit to which an element of G takes that of the residue k.
    pub fn moved(&self, k: u64, element: usize) -> usize {
        self.orbits().of[self.ring.mul(k, self.representatives[element]) as usize] as usize
    }

    /// The conjugates of the number at the orbit of f/d, given the numbers at all orbits.
    pub fn at_level<T: Copy>(&self, d: u64, by_orbit: &[T]) -> Vec<T> {
        (0..self.degree()).map(|element| by_orbit[self.moved(self.modulus / d, element)]).collect()
    }

    /// The conjugates of a number of a subfield, given those over the subfield's own group.
    pub fn lifted<T: Copy>(&self, subfield: &Self, conjugates: &[T]) -> Vec<T> {
        self.representatives.iter().map(|&t| conjugates[subfield.class(t)]).collect()
    }
}

pub struct Subgroup {
    pub members: Vec<usize>,
    pub generators: Vec<usize>,
}
