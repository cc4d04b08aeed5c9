//! The factor base S: all the primes above some rational primes, and the valuations at them.

use crate::arith::divider::Divider;
use crate::arith::elimination::combination;
use crate::arith::{Modulus, Residues};
use crate::class_groups::certificate::Witness;
use crate::fields::ring::{Number, Quotient, Ring, Splitting};

/// The primes above one rational prime. With 𝔭 the first, the others are σ⁻¹𝔭.
pub struct Orbit {
    pub splitting: Splitting,
    pub first_column: usize,
    /// For each σ, the place of σ⁻¹𝔭 among them.
    cosets: Vec<usize>,
    /// One σ for each of them.
    pub representatives: Vec<usize>,
    /// The tests of each of them.
    pub tests: Vec<Vec<Vec<u64>>>,
    /// A number τ such that τ/p has a simple pole at 𝔭 and no other.
    pub pole: Number,
    /// The products τ·bⱼ modulo a high power of p.
    pole_multiples: Vec<Vec<u64>>,
    high_power: Modulus,
}

impl Orbit {
    fn new(ring: &Ring, splitting: Splitting, first_column: usize) -> Self {
        let p = splitting.prime;
        let quotient = Quotient::new(ring, p);
        let prime = quotient.prime(splitting);
        let members = quotient.members(&prime);
        let tests_after = |automorphism: usize| -> Vec<Vec<u64>> {
            prime.tests.iter().map(|test| quotient.after(test, automorphism)).collect()
        };
        let fixes = |&automorphism: &usize| {
            let tests = tests_after(automorphism);
            tests.iter().all(|test| members.iter().all(|x| quotient.dot(test, x) == 0))
        };
        let decomposition_group: Vec<usize> = (0..ring.degree).filter(fixes).collect();
        let mut cosets = vec![usize::MAX; ring.degree];
        let mut representatives = Vec::new();
        for automorphism in 0..ring.degree {
            if cosets[automorphism] == usize::MAX {
                for &fixing in &decomposition_group {
                    cosets[ring.composition[automorphism][fixing]] = representatives.len();
                }
                representatives.push(automorphism);
            }
        }
        let pole = quotient.pole(&prime);
        let high = Quotient::new(ring, p.pow((Quotient::LIMIT - 1).ilog(p)));
        Self {
            splitting,
            first_column,
            cosets,
            tests: representatives.iter().map(|&automorphism| tests_after(automorphism)).collect(),
            representatives,
            pole_multiples: high.multiples(&pole),
            pole: pole.into_iter().map(i128::from).collect(),
            high_power: high.modulus,
        }
    }

    /// The valuation at 𝔭: how often x can be multiplied by τ/p. There is none if it is too high.
    fn valuation(&self, x: &[i128]) -> Option<i64> {
        let p = Modulus::new(self.splitting.prime);
        let mut rest: Vec<u64> = x.iter().map(|&c| self.high_power.signed(c)).collect();
        for valuation in 0..self.high_power.get().ilog(p.get()) {
            rest = combination(&rest, &self.pole_multiples, self.high_power);
            if rest.iter().any(|&c| p.reduce(c) != 0) {
                return Some(valuation.into());
            }
            rest.iter_mut().for_each(|c| *c = p.div_rem(*c).0);
        }
        None
    }

    /// The valuations of a number at these primes.
    fn valuations(&self, ring: &Ring, x: &[i128]) -> Option<Vec<i64>> {
        let p = Modulus::new(self.splitting.prime);
        let reduced: Vec<u64> = x.iter().map(|&c| p.signed(c)).collect();
        let passes = |test: &Vec<u64>| {
            test.iter().zip(&reduced).fold(0, |sum, (&a, &b)| p.add(sum, p.mul(a, b))) == 0
        };
        let at = |(tests, &automorphism): (&Vec<Vec<u64>>, &usize)| {
            if tests.iter().all(passes) {
                self.valuation(&ring.conjugate(x, automorphism))
            } else {
                Some(0)
            }
        };
        self.tests.iter().zip(&self.representatives).map(at).collect()
    }
}

/// A number whose ideal is a product of primes of the base.
pub struct Relation {
    pub number: Number,
    /// By column; those of primes that joined the base later are zero, and missing.
    valuations: Vec<i64>,
}

/// One prime of the base.
#[derive(Clone, Copy, PartialEq)]
pub struct Column {
    pub orbit: usize,
    pub place: usize,
}

#[derive(Default)]
pub struct FactorBase {
    pub orbits: Vec<Orbit>,
    pub columns: Vec<Column>,
    pub dividers: Vec<Divider>,
}

impl FactorBase {
    pub fn add(&mut self, ring: &Ring, splitting: Splitting) {
        let orbit = self.orbits.len();
        self.orbits.push(Orbit::new(ring, splitting, self.columns.len()));
        self.columns.extend((0..splitting.count as usize).map(|place| Column { orbit, place }));
        self.dividers.push(Divider::new(splitting.prime));
    }

    pub fn contains(&self, prime: u64) -> bool {
        self.orbits.iter().any(|orbit| orbit.splitting.prime == prime)
    }

    /// For each of its primes, a number τ such that τ/p has its only pole there.
    pub fn poles(&self, ring: &Ring) -> Vec<Witness> {
        let mut poles = Vec::new();
        for orbit in &self.orbits {
            for &automorphism in &orbit.representatives {
                let number = ring.conjugate(&orbit.pole, automorphism);
                poles.push(Witness { prime: orbit.splitting.prime, number });
            }
        }
        poles
    }

    /// The relation of a number whose norm has only primes of the base.
    pub fn relation(&self, ring: &Ring, number: Number) -> Option<Relation> {
        let mut valuations = Vec::new();
        for orbit in &self.orbits {
            valuations.extend(orbit.valuations(ring, &number)?);
        }
        Some(Relation { number, valuations })
    }

    /// The valuations of the conjugate of one of its primes.
    pub fn conjugate_prime(&self, ring: &Ring, column: usize, automorphism: usize) -> Vec<i64> {
        let valuations = (0..=column).map(|other| i64::from(other == column)).collect();
        self.row(ring, &Relation { number: Vec::new(), valuations }, automorphism)
    }

    /// The valuations of a conjugate of a relation: v_{σ⁻¹𝔭}(τx) = v_𝔭(στx).
    pub fn row(&self, ring: &Ring, relation: &Relation, automorphism: usize) -> Vec<i64> {
        let at = |column: &Column| {
            let orbit = &self.orbits[column.orbit];
            let product = ring.composition[orbit.representatives[column.place]][automorphism];
            relation
                .valuations
                .get(orbit.first_column + orbit.cosets[product])
                .copied()
                .unwrap_or(0)
        };
        self.columns.iter().map(at).collect()
    }
}
