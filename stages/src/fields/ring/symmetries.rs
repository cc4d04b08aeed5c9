//! The Galois group of a field of small degree, as the values that its characters take together.

use crate::arith::{gcd, lcm};
use crate::characters::PrimitiveCharacter;
use crate::characters::values::Values;
use crate::fields::AbelianField;

/// How a rational prime splits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Splitting {
    pub prime: u64,
    /// The residue degree f.
    pub degree: u32,
    /// The number g of primes above it.
    pub count: u32,
}

impl Splitting {
    /// The norm of a prime above it, or `u64::MAX` if that is larger.
    pub fn norm(self) -> u64 {
        self.prime.saturating_pow(self.degree)
    }
}

pub struct Symmetries {
    pub conductor: u64,
    /// All the characters, the trivial one first.
    pub characters: Vec<PrimitiveCharacter>,
    values: Vec<Values>,
    /// The places of some characters that generate the others.
    generators: Vec<usize>,
    /// The exponent m of the group.
    pub exponent: u32,
    /// For each automorphism σ and each character χ, the e with χ(σ) = exp(2πi·e/m). The identity
    /// is first.
    pub elements: Vec<Vec<u32>>,
}

impl Symmetries {
    pub fn new(field: &AbelianField) -> Self {
        let characters = field.characters();
        let place = |generator: &PrimitiveCharacter| characters.iter().position(|c| c == generator);
        let mut group = Self {
            conductor: field.conductor(),
            values: characters.iter().map(Values::new).collect(),
            generators: field.generators().iter().filter_map(place).collect(),
            exponent: characters.iter().map(PrimitiveCharacter::order).fold(1, lcm) as u32,
            elements: vec![vec![0; characters.len()]],
            characters,
        };
        let mut a = 1;
        while group.elements.len() < group.characters.len() {
            a += 1;
            let Some(element) = group.element_of(a) else { continue };
            let subgroup = group.elements.clone();
            let mut power = element.clone();
            while !subgroup.contains(&power) {
                let coset: Vec<Vec<u32>> = subgroup.iter().map(|x| group.sum(x, &power)).collect();
                group.elements.extend(coset);
                power = group.sum(&power, &element);
            }
        }
        group
    }

    fn sum(&self, a: &[u32], b: &[u32]) -> Vec<u32> {
        a.iter().zip(b).map(|(x, y)| (x + y) % self.exponent).collect()
    }

    /// The e with χ(a) = exp(2πi·e/m) for the character at an index, unless χ(a) = 0.
    pub fn value(&self, index: usize, a: u64) -> Option<u32> {
        let values = &self.values[index];
        Some(values.at(a)? * (self.exponent / values.order()))
    }

    /// The automorphism ζ ↦ ζᵃ, if a is prime to the conductor.
    fn element_of(&self, a: u64) -> Option<Vec<u32>> {
        (0..self.characters.len()).map(|index| self.value(index, a)).collect()
    }

    fn place(&self, element: &[u32]) -> usize {
        self.elements.iter().position(|other| other == element).expect("the group is whole")
    }

    /// The number of the automorphism ζ ↦ ζᵃ, for a prime to the conductor.
    pub fn automorphism(&self, a: u64) -> usize {
        self.place(&self.element_of(a).expect("the number is prime to the conductor"))
    }

    /// The least a for which ζ ↦ ζᵃ is the automorphism with this number.
    pub fn least_residue(&self, automorphism: usize) -> u64 {
        let is_it = |&a: &u64| self.element_of(a).as_ref() == Some(&self.elements[automorphism]);
        (1..).find(is_it).expect("every automorphism has a residue")
    }

    /// The table of products.
    pub fn products(&self) -> Vec<Vec<usize>> {
        let row =
            |a: &Vec<u32>| self.elements.iter().map(|b| self.place(&self.sum(a, b))).collect();
        self.elements.iter().map(row).collect()
    }

    /// The place of complex conjugation.
    pub fn conjugation(&self) -> usize {
        let sign = |c: &PrimitiveCharacter| if c.is_odd() { self.exponent / 2 } else { 0 };
        self.place(&self.characters.iter().map(sign).collect::<Vec<u32>>())
    }

    /// Whether every character is 1 at a number.
    pub fn is_trivial_at(&self, a: u64) -> bool {
        self.generators.iter().all(|&index| self.value(index, a) == Some(0))
    }

    pub fn splitting(&self, prime: u64) -> Splitting {
        let field_degree = self.characters.len() as u32;
        if !self.conductor.is_multiple_of(prime) {
            let values = self.generators.iter().filter_map(|&index| self.value(index, prime));
            let common = values.fold(self.exponent.into(), |common, e| gcd(common, e.into()));
            let degree = self.exponent / common as u32;
            return Splitting { prime, degree, count: field_degree / degree };
        }
        // The characters that do not vanish at p are those of its inertia field.
        let values: Vec<u32> = self.values.iter().filter_map(|values| values.at(prime)).collect();
        let count = values.iter().filter(|&&e| e == 0).count() as u32;
        Splitting { prime, degree: values.len() as u32 / count, count }
    }
}
