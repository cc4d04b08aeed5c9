//! The integers modulo a rational integer, and the prime ideals.
//!
//! An ideal that holds p is the common kernel of some linear forms modulo p, its *tests*. To find a
//! prime, start from (p) and add random numbers that vanish at about half of the primes above p,
//! keeping each that leaves a proper ideal, until the norm is that of a prime.

use super::{Ring, Splitting};
use crate::arith::elimination::{combination, relations};
use crate::arith::{Modulus, Residues};

/// Below this, a random number too often vanishes at some prime above p for the tuned method.
const SMALL_PRIME: u64 = 64;

/// The integers of a field modulo m < 2⁶⁰. A product costs n³/2 steps.
pub struct Quotient<'a> {
    ring: &'a Ring,
    pub modulus: Modulus,
    /// For each k, the k-th coefficient of bᵢ·bⱼ for all j ≤ i in turn.
    table: Vec<u64>,
    pairs: usize,
}

impl<'a> Quotient<'a> {
    /// Below this, a sum of 256 products fits two words.
    pub const LIMIT: u64 = 1 << 60;

    pub fn new(ring: &'a Ring, m: u64) -> Self {
        assert!(m < Self::LIMIT, "modulus {m} out of range");
        let modulus = Modulus::new(m);
        let pairs = ring.degree * (ring.degree + 1) / 2;
        let mut table = vec![0; pairs * ring.degree];
        for (pair, product) in ring.table.iter().flatten().enumerate() {
            for (k, &c) in product.iter().enumerate() {
                table[k * pairs + pair] = modulus.signed(c);
            }
        }
        Self { ring, modulus, table, pairs }
    }

    pub fn reduce(&self, x: &[i128]) -> Vec<u64> {
        x.iter().map(|&c| self.modulus.signed(c)).collect()
    }

    /// Σ aᵢbᵢ, for at most 256 terms.
    #[inline]
    pub fn dot(&self, a: &[u64], b: &[u64]) -> u64 {
        let products = a.iter().zip(b).map(|(&x, &y)| u128::from(x).wrapping_mul(y.into()));
        self.modulus.element(products.fold(0, u128::wrapping_add))
    }

    /// Multiplies x by y, or squares it. `pairs` is room to work in.
    fn multiply(&self, x: &mut [u64], y: Option<&[u64]>, pairs: &mut Vec<u64>) {
        let y = y.unwrap_or(x);
        pairs.clear();
        for i in 0..x.len() {
            pairs.extend((0..i).map(|j| self.dot(&[x[i], x[j]], &[y[j], y[i]])));
            pairs.push(self.modulus.mul(x[i], y[i]));
        }
        for (c, row) in x.iter_mut().zip(self.table.chunks(self.pairs)) {
            *c = self.dot(pairs, row);
        }
    }

    fn power(&self, base: &[u64], exponent: u64) -> Vec<u64> {
        let mut power = base.to_vec();
        let mut room = Vec::with_capacity(self.pairs);
        for bit in (0..exponent.ilog2()).rev() {
            self.multiply(&mut power, None, &mut room);
            if exponent >> bit & 1 == 1 {
                self.multiply(&mut power, Some(base), &mut room);
            }
        }
        power
    }

    /// The products x·bⱼ.
    pub fn multiples(&self, x: &[u64]) -> Vec<Vec<u64>> {
        let coefficient = |j: usize, row: &[u64]| {
            let term = |(i, &c): (usize, &u64)| {
                let larger = i.max(j);
                u128::from(c).wrapping_mul(row[larger * (larger + 1) / 2 + i.min(j)].into())
            };
            self.modulus.element(x.iter().enumerate().map(term).fold(0, u128::wrapping_add))
        };
        let multiple =
            |j: usize| self.table.chunks(self.pairs).map(|row| coefficient(j, row)).collect();
        (0..x.len()).map(multiple).collect()
    }

    /// The images σbᵢ.
    fn action(&self, automorphism: usize) -> Vec<Vec<u64>> {
        self.ring.actions[automorphism].iter().map(|image| self.reduce(image)).collect()
    }

    /// The linear form x ↦ form(σx).
    pub fn after(&self, form: &[u64], automorphism: usize) -> Vec<u64> {
        let value = |image: &Vec<i128>| {
            let term = |(&c, &y): (&i128, &u64)| self.modulus.mul(self.modulus.signed(c), y);
            image.iter().zip(form).map(term).fold(0, |sum, term| self.modulus.add(sum, term))
        };
        self.ring.actions[automorphism].iter().map(value).collect()
    }

    /// A random number that is 0 at about half of the primes: α^((q − 1)/2) − 1, or for p = 2 the
    /// trace α + α² + … of the residue field.
    fn separator(&self, splitting: Splitting, random: &mut fastrand::Rng) -> Vec<u64> {
        let p = splitting.prime;
        let mut number: Vec<u64> = (0..self.ring.degree).map(|_| random.u64(..p)).collect();
        if p > 2 {
            let mut power = self.power(&number, splitting.norm() / 2);
            self.modulus.accumulate(&mut power, p - 1, &self.reduce(&self.ring.one));
            return power;
        }
        let mut trace = number.clone();
        for _ in 1..splitting.degree {
            number = self.power(&number, 2);
            self.modulus.accumulate(&mut trace, 1, &number);
        }
        trace
    }

    /// The tuned case of a prime that splits completely. A random β = α^((p − 1)/2) is ±1 at each
    /// prime above p, so products of the (1 ± σβ)/2 are idempotents, whose traces count their primes.
    /// If one has the trace 1, x ↦ Tr(ex) is a homomorphism.
    fn homomorphism(&self, random: &mut fastrand::Rng) -> Option<Vec<u64>> {
        let field = self.modulus;
        let p = field.get();
        let one = self.reduce(&self.ring.one);
        let number: Vec<u64> = one.iter().map(|_| random.u64(..p)).collect();
        let signs = self.power(&number, p / 2);
        if self.power(&signs, 2) != one {
            return None;
        }
        let traces = self.reduce(&self.ring.traces);
        let mut room = Vec::with_capacity(self.pairs);
        let mut idempotent = one.clone();
        let mut count = one.len() as u64;
        for action in &self.ring.actions {
            let mut part = one.clone();
            for (image, &sign) in action.iter().zip(&signs) {
                for (x, &c) in part.iter_mut().zip(image) {
                    *x = field.add(*x, field.mul(sign, field.signed(c)));
                }
            }
            part.iter_mut().for_each(|x| *x = field.mul(*x, p / 2 + 1));
            self.multiply(&mut part, Some(&idempotent), &mut room);
            let part_count = self.dot(&part, &traces);
            if part_count == 0 || part_count == count {
                continue;
            }
            // The smaller of the part and its complement.
            if 2 * part_count <= count {
                idempotent = part;
            } else {
                field.accumulate(&mut idempotent, p - 1, &part);
            }
            count = part_count.min(count - part_count);
            if count == 1 {
                return Some(
                    self.multiples(&idempotent).iter().map(|x| self.dot(x, &traces)).collect(),
                );
            }
        }
        None
    }

    /// One prime above the modulus, which is that of the splitting. It costs some 2·log q products.
    pub fn prime(&self, splitting: Splitting) -> PrimeIdeal {
        let n = self.ring.degree;
        let p = splitting.prime;
        let mut random = fastrand::Rng::with_seed(p);
        if splitting.count as usize == n && p > SMALL_PRIME {
            let homomorphism = std::iter::repeat_with(|| self.homomorphism(&mut random)).flatten();
            return PrimeIdeal { splitting, tests: homomorphism.take(1).collect() };
        }
        let unit = |i: usize| (0..n).map(|j| u64::from(i == j)).collect::<Vec<u64>>();
        let mut tests: Vec<Vec<u64>> = (0..n).map(unit).collect();
        while tests.len() > splitting.degree as usize {
            let separator = self.separator(splitting, &mut random);
            for automorphism in 0..n {
                let number = combination(&separator, &self.action(automorphism), self.modulus);
                let multiples = self.multiples(&number);
                let values =
                    |test: &Vec<u64>| multiples.iter().map(|x| self.dot(test, x)).collect();
                let kept = relations(tests.iter().map(values).collect(), p, self.modulus);
                if !kept.is_empty() {
                    tests = kept.iter().map(|row| combination(row, &tests, self.modulus)).collect();
                }
                if tests.len() <= splitting.degree as usize {
                    break;
                }
            }
        }
        PrimeIdeal { splitting, tests }
    }

    /// The n homomorphisms to Z/p, for a prime that splits completely: x ↦ φ(σx) for each σ.
    pub fn homomorphisms(&self) -> Vec<Vec<u64>> {
        let prime = self.modulus.get();
        let splitting = Splitting { prime, degree: 1, count: self.ring.degree as u32 };
        let test = self.prime(splitting).tests.remove(0);
        let scale = self.modulus.inv(self.dot(&test, &self.reduce(&self.ring.one)));
        let first: Vec<u64> = test.iter().map(|&c| self.modulus.mul(c, scale)).collect();
        (0..self.ring.degree).map(|automorphism| self.after(&first, automorphism)).collect()
    }

    /// A basis of a prime ideal modulo p.
    pub fn members(&self, prime: &PrimeIdeal) -> Vec<Vec<u64>> {
        let column = |i: usize| prime.tests.iter().map(|test| test[i]).collect();
        relations((0..self.ring.degree).map(column).collect(), self.modulus.get(), self.modulus)
    }

    /// A number τ with a simple pole of τ/p at a prime, and no other: τ𝔭 lies in (p), and τ does not.
    pub fn pole(&self, prime: &PrimeIdeal) -> Vec<u64> {
        let mut rows = vec![Vec::new(); self.ring.degree];
        for member in self.members(prime) {
            for (row, multiple) in rows.iter_mut().zip(self.multiples(&member)) {
                row.extend(multiple);
            }
        }
        relations(rows, self.modulus.get(), self.modulus).swap_remove(0)
    }
}

#[derive(Clone, Debug)]
pub struct PrimeIdeal {
    pub splitting: Splitting,
    /// As many linear forms modulo p as its degree, of which it is the kernel.
    pub tests: Vec<Vec<u64>>,
}
