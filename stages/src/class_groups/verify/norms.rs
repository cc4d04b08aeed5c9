//! Exact norms of sums of periods in the field of an even character, from the definitions.

use crate::arith::Residues;
use crate::arith::montgomery::Montgomery64;
use crate::arith::primes::{Sieve, factorize, one_modulo, prime_divisors, totient};
use crate::arith::remainders::{from_residues, residue};
use crate::characters::{PrimitiveCharacter, ZERO};
use crate::class_groups::certificate::{PeriodTerm, Sum};
use crate::fields::ring::Splitting;
use crate::{Error, Result, require};
use std::collections::HashSet;
use std::sync::OnceLock;

/// A norm must fit a word once it is divided by the split primes below the first bound, and all below the second.
const TRIAL_END: u64 = 1 << 26;
const ANY_TRIAL_END: u64 = 1 << 12;

/// The field of one even character.
pub(super) struct Cyclic {
    pub conductor: u64,
    pub order: u64,
    /// At least f/φ(f).
    excess: u64,
    values: Vec<u32>,
    /// One unit for each automorphism.
    representatives: Vec<u64>,
    /// The values of all the powers of the character.
    powers: Vec<Vec<u32>>,
}

impl Cyclic {
    fn new(character: &PrimitiveCharacter) -> Self {
        let values = character.exponents();
        let order = character.order();
        let first = |e: u32| values.iter().position(|&value| value == e).map(|a| a as u64);
        Self {
            conductor: character.conductor(),
            order,
            excess: character.conductor().div_ceil(totient(character.conductor())),
            representatives: (0..order as u32).filter_map(first).collect(),
            powers: (0..order).map(|k| character.pow(k).exponents()).collect(),
            values,
        }
    }

    pub fn splits(&self, prime: u64) -> bool {
        self.values[(prime % self.conductor) as usize] == 0
    }

    pub fn splitting(&self, prime: u64) -> Splitting {
        let values =
            || self.powers.iter().map(|table| table[(prime % table.len() as u64) as usize]);
        let count = values().filter(|&e| e == 0).count() as u32;
        Splitting { prime, degree: values().filter(|&e| e != ZERO).count() as u32 / count, count }
    }

    /// The exponents of the distinct conjugates of a root of unity over the field.
    fn orbit(&self, term: &PeriodTerm) -> Result<HashSet<u64>> {
        require!(
            term.level > 0 && self.conductor.is_multiple_of(term.level),
            Check,
            "a period is not in the field"
        );
        let exponent = term.power % term.level * (self.conductor / term.level);
        let subgroup = (0..self.conductor).filter(|&h| self.splits(h));
        Ok(subgroup.map(|h| exponent * h % self.conductor).collect())
    }
}

/// The conjugates of each number of a basis, modulo one prime.
struct Images {
    ring: Montgomery64,
    rows: Vec<Vec<u64>>,
}

impl Images {
    fn new(field: &Cyclic, expansions: &[Vec<i64>], prime: u64) -> Self {
        let f = field.conductor;
        let ring = Montgomery64::new(prime);
        let zeta = ring.root_of_unity(f, &prime_divisors(f));
        let powers: Vec<u64> = ring.powers(zeta).take(f as usize).collect();
        let conjugates = |expansion: &Vec<i64>| {
            let listed = (0..f).zip(expansion).filter(|(_, c)| **c != 0);
            let terms: Vec<(u64, u64)> = listed.map(|(k, &c)| (k, ring.signed(c.into()))).collect();
            let at = |&a: &u64| {
                let images = terms.iter().map(|&(k, c)| ring.mul(c, powers[(k * a % f) as usize]));
                images.fold(0, |sum, image| ring.add(sum, image))
            };
            field.representatives.iter().map(at).collect()
        };
        Self { ring, rows: expansions.iter().map(conjugates).collect() }
    }

    fn prime(&self) -> u64 {
        self.ring.size() as u64
    }

    fn conjugates(&self, sum: &Sum) -> Vec<u64> {
        let mut total = vec![0; self.rows[0].len()];
        for &term in sum.terms() {
            let pairs = total.iter_mut().zip(&self.rows[Sum::index(term)]);
            if Sum::is_negative(term) {
                pairs.for_each(|(x, &y)| *x = self.ring.sub(*x, y));
            } else {
                pairs.for_each(|(x, &y)| *x = self.ring.add(*x, y));
            }
        }
        total
    }

    /// For each factor, the product of all the others.
    fn products_of_others(&self, factors: &[u64]) -> Vec<u64> {
        let mut products = Vec::with_capacity(factors.len());
        let mut earlier = self.ring.one();
        for &factor in factors {
            products.push(earlier);
            earlier = self.ring.mul(earlier, factor);
        }
        let mut later = self.ring.one();
        for (product, &factor) in products.iter_mut().zip(factors).rev() {
            *product = self.ring.mul(*product, later);
            later = self.ring.mul(later, factor);
        }
        products
    }

    fn product(&self, factors: impl IntoIterator<Item = u64>) -> u64 {
        self.ring.integer(factors.into_iter().fold(self.ring.one(), |a, b| self.ring.mul(a, b)))
    }
}

/// Exact norms of the sums of a basis.
pub struct Norms {
    pub(super) field: Cyclic,
    /// Modulo enough primes for the norm of any sum.
    images: Vec<Images>,
    /// The inner products of the coefficients of the basis on the roots of unity.
    gram: Vec<Vec<i128>>,
    trial_primes: OnceLock<Vec<u64>>,
}

impl Norms {
    pub fn new(character: &PrimitiveCharacter, basis: &[Vec<PeriodTerm>]) -> Result<Self> {
        require!(!basis.is_empty(), Check, "the basis is empty");
        let field = Cyclic::new(character);
        let mut expansions = vec![vec![0i64; field.conductor as usize]; basis.len()];
        for (expansion, terms) in expansions.iter_mut().zip(basis) {
            for term in terms {
                for k in field.orbit(term)? {
                    expansion[k as usize] += i64::from(term.coefficient);
                }
            }
        }
        let is_small = expansions.iter().flatten().all(|&c| i32::try_from(c).is_ok());
        require!(is_small, Check, "a number of the basis is too large");
        let inner = |a: &[i64], b: &[i64]| -> i128 {
            a.iter().zip(b).map(|(&x, &y)| i128::from(x * y)).sum()
        };
        let row = |a: &Vec<i64>| expansions.iter().map(|b| inner(a, b)).collect();
        let gram: Vec<Vec<i128>> = expansions.iter().map(row).collect();
        let largest = gram.iter().flatten().max().copied().unwrap_or(0);
        let mut norms = Self { field, images: Vec::new(), gram, trial_primes: OnceLock::new() };
        let count = norms.primes_needed(largest * (Sum::MOST_TERMS as i128).pow(2));
        let primes = one_modulo(norms.field.conductor, 0..1 << 62).rev().take(count);
        norms.images = primes.map(|prime| Images::new(&norms.field, &expansions, prime)).collect();
        Ok(norms)
    }

    /// The number of primes of over 61 bits that determine a norm, or a trace in [`Self::shift`]. The mean square M of
    /// the conjugates of Σ cₖζᵏ is at most (f/φ(f))·Σ cₖ². The norm is at most M^(d/2), and the trace 2d times that.
    fn primes_needed(&self, square_sum: i128) -> usize {
        let mean_square = square_sum * i128::from(self.field.excess);
        let bits = (mean_square.max(1).ilog2() as usize + 1) * self.field.order as usize / 2;
        (bits + self.field.order.ilog2() as usize + 4).div_ceil(61)
    }

    fn square_sum(&self, sum: &Sum) -> i128 {
        let mut square_sum = 0;
        for &a in sum.terms() {
            for &b in sum.terms() {
                let inner = self.gram[Sum::index(a)][Sum::index(b)];
                square_sum +=
                    if Sum::is_negative(a) == Sum::is_negative(b) { inner } else { -inner };
            }
        }
        square_sum
    }

    /// The absolute norm, which must not be zero and must fit two words.
    pub(super) fn of_sum(&self, sum: &Sum) -> Result<u128> {
        let is_listed = |&term: &u8| Sum::index(term) < self.gram.len();
        require!(sum.terms().iter().all(is_listed), Check, "a sum has a term outside the basis");
        let residue =
            |images: &Images| (images.prime(), vec![images.product(images.conjugates(sum))]);
        let needed = &self.images[..self.primes_needed(self.square_sum(sum))];
        let norm = from_residues(needed.iter().map(residue)).remove(0).abs().to_u128();
        norm.filter(|&norm| norm != 0)
            .ok_or_else(|| Error::Check("a norm is zero or too large".into()))
    }

    /// The primes by which a norm of two words is divided, until one word is left.
    fn trial_primes(&self) -> &[u64] {
        self.trial_primes.get_or_init(|| {
            // Which thread lists them is a matter of chance, so none is charged for it.
            let odd = crate::budget::free(|| Sieve::new(3..TRIAL_END));
            let is_listed =
                |&q: &u64| q < ANY_TRIAL_END.max(self.field.conductor + 1) || self.field.splits(q);
            [2].into_iter().chain(odd.primes().filter(is_listed)).collect()
        })
    }

    /// The split primes of a positive number, with their exponents.
    pub(super) fn split_factors(&self, number: u128) -> Result<Vec<(u64, u32)>> {
        let mut factors = Vec::new();
        let mut rest = number;
        let mut tried = 0;
        while rest > u128::from(u64::MAX) {
            let Some(&q) = self.trial_primes().get(tried) else {
                return Err(Error::Check(format!("the norm {number} is not smooth")));
            };
            tried += 1;
            let mut exponent = 0;
            while rest.is_multiple_of(q.into()) {
                rest /= u128::from(q);
                exponent += 1;
            }
            if exponent > 0 {
                factors.push((q, exponent));
            }
        }
        factors.extend(factorize(rest as u64));
        factors.retain(|&(q, _)| self.field.splits(q));
        Ok(factors)
    }

    /// The k for which σᵏ(`second`) lies in the same prime 𝔮 above q as `first`; each lies in just one.
    /// N(first)/first lies in all the other primes above q, and not in 𝔮. So q divides the trace of its product
    /// with σᵏ(second) for just that k.
    pub(super) fn shift(&self, first: &Sum, second: &Sum, q: u64) -> Result<usize> {
        let traces = |images: &Images| {
            let ring = images.ring;
            let cofactors = images.products_of_others(&images.conjugates(first));
            let conjugates = images.conjugates(second);
            let trace = |shift: usize| {
                let pairs = cofactors.iter().zip(conjugates[shift..].iter().chain(&conjugates));
                ring.integer(pairs.fold(0, |sum, (&a, &b)| ring.add(sum, ring.mul(a, b))))
            };
            (images.prime(), (0..conjugates.len()).map(trace).collect())
        };
        let count = self.primes_needed(self.square_sum(first).max(self.square_sum(second)));
        let traces = from_residues(self.images[..count].iter().map(traces));
        let shift = traces.iter().position(|trace| residue(trace, q) == 0);
        shift.ok_or_else(|| Error::Check(format!("two numbers have no conjugate primes above {q}")))
    }
}
