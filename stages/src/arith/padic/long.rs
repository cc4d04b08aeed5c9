//! The ring Z_p[z] to a finite precision, where z is a root of unity and a prime above p has been
//! chosen.
//!
//! An element is its vector of coordinates in 1, z, z², …, each reduced modulo a power of p.

use crate::arith::poly::Polynomials;
use crate::arith::primes::{p_part, totient};
use crate::arith::{Modulus, checked};
use rug::{Integer, ops::Pow, ops::RemRounding};

/// An element of a [`LocalRing`].
pub type Local = Vec<Integer>;

/// (Z/p^k)[z] modulo the minimal polynomial of z over Q_p.
#[derive(Clone, Debug)]
pub struct LocalRing {
    /// The prime.
    pub p: u64,
    /// The precision k.
    pub precision: u32,
    /// p^k.
    pub modulus: Integer,
    /// The number of elements of the residue field.
    residues: Integer,
    /// The minimal polynomial without its leading 1.
    tail: Vec<Integer>,
}

impl LocalRing {
    /// The ring for a root of unity of the given order, at the prime where `factor` vanishes on its
    /// part of order prime to p. `factor` is an irreducible factor of the cyclotomic polynomial of
    /// that order modulo p.
    pub fn new(p: u64, precision: u32, order: u64, factor: &[u64]) -> Self {
        let degree = factor.len() - 1;
        let tail = factor[..degree].iter().map(|&c| c.into()).collect();
        let modulus = Integer::from(p).pow(precision);
        let residues = Integer::from(p).pow(degree as u32);
        let rough = Self { p, precision, modulus, residues, tail };
        // The root of unity is the limit of z^(q^j), and its conjugates are its p-th powers.
        let mut root = rough
            .pow(&rough.reduce(vec![0.into(), 1.into()]), &rough.residues.clone().pow(precision));
        let mut product = vec![rough.integer(1)];
        for _ in 0..degree {
            product.insert(0, rough.integer(0));
            for i in 0..product.len() - 1 {
                product[i] = rough.sub(&product[i], &rough.mul(&root, &product[i + 1]));
            }
            root = rough.pow(&root, &p.into());
        }
        let unramified: Vec<Integer> = product.into_iter().map(|mut c| c.swap_remove(0)).collect();
        let wild = p_part(order, p) as usize;
        let mut minimal = unramified.clone();
        if wild > 1 {
            // With φ the polynomial so far, the minimal polynomial is φ(x^wild)/φ(x^(wild/p)).
            minimal = vec![Integer::new(); degree * wild + 1];
            for (i, c) in unramified.iter().enumerate() {
                minimal[i * wild].clone_from(c);
            }
            let step = wild / p as usize;
            for top in (degree * step..minimal.len()).rev() {
                let q = minimal[top].clone().rem_euc(&rough.modulus);
                for i in 0..degree {
                    minimal[top - (degree - i) * step] -= &q * &unramified[i];
                }
                minimal[top] = q;
            }
            minimal.drain(..degree * step);
        }
        minimal.pop();
        Self { tail: minimal, ..rough }
    }

    /// The minimal polynomial of z, if the modulus is a word.
    pub fn minimal_polynomial(&self) -> Vec<u64> {
        let reduced = |c: &Integer| c.clone().rem_euc(&self.modulus).to_u64_wrapping();
        self.tail.iter().map(reduced).chain([1]).collect()
    }

    /// The degree over Z_p.
    pub fn degree(&self) -> usize {
        self.tail.len()
    }

    /// The value at z of a polynomial with integer coefficients.
    pub fn reduce(&self, mut a: Vec<Integer>) -> Local {
        while a.len() > self.degree() {
            let top = a.pop().unwrap_or_default().rem_euc(&self.modulus);
            let start = a.len() - self.degree();
            for (x, c) in a[start..].iter_mut().zip(&self.tail) {
                *x -= &top * c;
            }
        }
        a.resize(self.degree(), Integer::new());
        a.into_iter().map(|x| x.rem_euc(&self.modulus)).collect()
    }

    /// A rational integer.
    pub fn integer(&self, n: impl Into<Integer>) -> Local {
        self.reduce(vec![n.into()])
    }

    /// a + b.
    pub fn add(&self, a: &Local, b: &Local) -> Local {
        self.reduce(a.iter().zip(b).map(|(x, y)| (x + y).into()).collect())
    }

    /// a − b.
    pub fn sub(&self, a: &Local, b: &Local) -> Local {
        self.reduce(a.iter().zip(b).map(|(x, y)| (x - y).into()).collect())
    }

    /// ab.
    pub fn mul(&self, a: &Local, b: &Local) -> Local {
        let mut product = vec![Integer::new(); 2 * self.degree() - 1];
        for (i, x) in a.iter().enumerate().filter(|(_, x)| !x.is_zero()) {
            for (sum, y) in product[i..].iter_mut().zip(b) {
                *sum += x * y;
            }
        }
        self.reduce(product)
    }

    /// `base^exponent`.
    pub fn pow(&self, base: &Local, exponent: &Integer) -> Local {
        (0..exponent.significant_bits()).rev().fold(self.integer(1), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent.get_bit(bit) { self.mul(&square, base) } else { square }
        })
    }

    /// The inverse, or `None` for an element of the maximal ideal.
    pub fn inv(&self, a: &Local) -> Option<Local> {
        let mut inverse = self.pow(a, &(self.residues.clone() - 2));
        for _ in 0..=(self.precision as usize * self.degree()).ilog2() + 1 {
            let error = self.sub(&self.integer(1), &self.mul(a, &inverse));
            if error.iter().all(Integer::is_zero) {
                return Some(inverse);
            }
            inverse = self.add(&inverse, &self.mul(&inverse, &error));
        }
        None
    }

    /// The largest v ≤ k such that p^v divides `a`.
    pub fn content(&self, a: &Local) -> u32 {
        let p = Integer::from(self.p);
        a.iter()
            .filter(|x| !x.is_zero())
            .map(|x| x.clone().remove_factor(&p).1)
            .min()
            .unwrap_or(self.precision)
    }

    /// The exponent of the maximal ideal in `a`, unless that is 0 to the precision. `factor` is that of [`Self::new`].
    pub fn valuation(&self, a: &Local, factor: &[u64]) -> Option<u32> {
        let content = Some(self.content(a)).filter(|&content| content < self.precision)?;
        let divisor = Integer::from(self.p).pow(content);
        let residues = Polynomials(Modulus::new(self.p));
        let digit = |x: &Integer| (Integer::from(x / &divisor) % self.p).to_u64_wrapping();
        // Modulo p, the ring is that of the polynomials modulo a power of the factor.
        let mut rest = residues.trim(a.iter().map(digit).collect());
        let mut valuation = content * (self.degree() / (factor.len() - 1)) as u32;
        loop {
            let (quotient, remainder) = residues.div_rem(rest, factor);
            if !remainder.is_empty() {
                return Some(valuation);
            }
            rest = quotient;
            valuation += 1;
        }
    }

    /// Whether `a` lies in the maximal ideal.
    pub fn is_nonunit(&self, a: &Local) -> bool {
        let modulo_p = |v: &[Integer]| {
            v.iter().map(|x| Integer::from(x % self.p).to_u64_wrapping()).collect::<Vec<_>>()
        };
        let minimal = [modulo_p(&self.tail), vec![1]].concat();
        Polynomials(Modulus::new(self.p)).gcd(minimal, modulo_p(a)).len() > 1
    }
}

/// The divisor modulo pᵏ < 2⁶³ of a cyclotomic polynomial that belongs to some primes above p.
/// `primes` names them: it divides, modulo p, the cyclotomic polynomial of the order's part prime
/// to p.
pub fn cyclotomic_divisor(p: u64, precision: u32, order: u64, primes: &[u64]) -> Vec<u64> {
    let tame = order / p_part(order, p);
    let degree = Modulus::new(tame).order(p % tame, totient(tame)) as usize;
    let ring = Polynomials(Modulus::new(checked::power(p, precision)));
    let mut product = vec![1];
    for factor in Polynomials(Modulus::new(p)).factors(primes.to_vec(), degree) {
        let local = LocalRing::new(p, precision, order, &factor);
        product = ring.mul(&product, &local.minimal_polynomial());
    }
    product
}
