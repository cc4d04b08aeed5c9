//! A monic polynomial with integer coefficients, and arithmetic modulo it and an integer.

use crate::arith::montgomery::Montgomery64;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{AUXILIARY_BITS, AUXILIARY_LIMIT, one_modulo};
use crate::arith::remainders::{centred, from_residues, residue};
use crate::arith::{Modulus, Residues};
use rug::{Integer, ops::Pow};

pub struct Monic(pub Vec<Integer>);

pub fn product(a: &[Integer], b: &[Integer]) -> Vec<Integer> {
    let mut result = vec![Integer::new(); (a.len() + b.len()).saturating_sub(1)];
    for (i, x) in a.iter().enumerate() {
        for (sum, y) in result[i..].iter_mut().zip(b) {
            *sum += x * y;
        }
    }
    result
}

pub fn integers(a: &[u64]) -> Vec<Integer> {
    a.iter().map(|&c| c.into()).collect()
}

impl Monic {
    pub fn degree(&self) -> usize {
        self.0.len() - 1
    }

    pub fn derivative(&self) -> Vec<Integer> {
        (1..).zip(&self.0[1..]).map(|(i, c): (u32, _)| c.clone() * i).collect()
    }

    pub fn modulo(&self, q: u64) -> Vec<u64> {
        self.0.iter().map(|c| residue(c, q)).collect()
    }

    /// The degree of its greatest common divisor with its derivative, modulo a prime.
    pub fn repeated_degree(&self, q: u64) -> usize {
        let ring = Modulus::new(q);
        let reduced = self.modulo(q);
        let derivative =
            (1..).zip(&reduced[1..]).map(|(i, &c)| ring.mul(ring.reduce(i), c)).collect();
        Polynomials(ring).gcd(reduced, derivative).len() - 1
    }

    /// A bound on the bits of its roots (Fujiwara).
    pub fn root_bits(&self) -> u32 {
        (1..)
            .zip(self.0.iter().rev().skip(1))
            .map(|(k, c): (u32, _)| c.significant_bits().div_ceil(k))
            .max()
            .unwrap_or(0)
            + 1
    }

    /// The remainder of a by it, modulo an integer.
    pub fn reduce(&self, mut a: Vec<Integer>, modulus: &Integer) -> Vec<Integer> {
        while a.len() > self.degree() {
            let top = a.pop().unwrap_or_default() % modulus;
            let start = a.len() - self.degree();
            for (x, c) in a[start..].iter_mut().zip(&self.0) {
                *x -= &top * c;
            }
        }
        a.resize(self.degree(), Integer::new());
        a.into_iter().map(|c| c % modulus).collect()
    }

    /// The remainder of a by it.
    pub fn remainder(&self, mut a: Vec<Integer>) -> Vec<Integer> {
        while a.len() > self.degree() {
            let top = a.pop().unwrap_or_default();
            let start = a.len() - self.degree();
            for (x, c) in a[start..].iter_mut().zip(&self.0) {
                *x -= &top * c;
            }
        }
        a.resize(self.degree(), Integer::new());
        a
    }

    /// Whether y/G′ is a root of it modulo G: G′ⁿ·F(y/G′) = 0 there.
    pub fn has_root(&self, g: &Self, y: &[Integer]) -> bool {
        let slope = g.derivative();
        let mut sum = vec![Integer::from(1)];
        let mut power = vec![Integer::from(1)];
        for coefficient in self.0.iter().rev().skip(1) {
            power = g.remainder(product(&power, &slope));
            sum = g.remainder(product(&sum, y));
            sum.iter_mut().zip(&power).for_each(|(x, term)| *x += coefficient * term);
        }
        sum.iter().all(Integer::is_zero)
    }

    /// A simple root modulo a prime, lifted to the given number of digits.
    pub fn lifted_root(&self, root: u64, prime: u64, digits: u32) -> Option<Integer> {
        let modulus = Integer::from(prime).pow(digits);
        let value = |coefficients: &[Integer], x: &Integer| {
            coefficients.iter().rev().fold(Integer::new(), |sum, c| (sum * x + c) % &modulus)
        };
        let derivative = self.derivative();
        let mut x = Integer::from(root);
        for _ in 0..=digits.ilog2() {
            x -= value(&self.0, &x) * value(&derivative, &x).invert(&modulus).ok()?;
            x %= &modulus;
        }
        Some(x)
    }

    /// Where the automorphism of [`Self::frobenius`] takes a simple root modulo a prime.
    pub fn image_of_root(&self, scaled: &[Integer], root: u64, prime: u64) -> u64 {
        let ring = Polynomials(Modulus::new(prime));
        let at_root = |a: &[Integer]| {
            ring.eval(&a.iter().map(|c| residue(c, prime)).collect::<Vec<u64>>(), root)
        };
        ring.0.mul(at_root(scaled), ring.0.inv(at_root(&self.derivative())))
    }

    /// Whether it is a product of distinct linear factors modulo a prime.
    pub fn splits(&self, prime: u64) -> bool {
        Polynomials(Modulus::new(prime)).pow_mod(&[0, 1], &prime.into(), &self.modulo(prime))
            == [0, 1]
    }

    /// Its discriminant, up to sign, from resultants modulo primes.
    pub fn discriminant(&self) -> Integer {
        let n = self.degree() as u32;
        let resultant = |r: u64| {
            let field = Montgomery64::new(r);
            let lift = |a: &[Integer]| {
                a.iter().map(|c| field.element(residue(c, r).into())).collect::<Vec<u64>>()
            };
            let mut a = lift(&self.0);
            let mut b = lift(&self.derivative());
            let mut value = field.one();
            while let Some(&lead) = b.last().filter(|_| b.len() > 1) {
                let remainder = Polynomials(field).rem(a.clone(), &b);
                let sign =
                    if (a.len() - 1) * (b.len() - 1) % 2 == 1 { field.neg(value) } else { value };
                value = field.mul(sign, field.pow(lead, (a.len() - remainder.len().max(1)) as u64));
                a = b;
                b = remainder;
            }
            (
                r,
                vec![b.first().map_or(0, |&last| {
                    field.integer(field.mul(value, field.pow(last, a.len() as u64 - 1)))
                })],
            )
        };
        let primes = one_modulo(2, 0..AUXILIARY_LIMIT).rev();
        from_residues(
            primes
                .take((n * n * (self.root_bits() + 1)) as usize / AUXILIARY_BITS + 2)
                .map(resultant),
        )
        .remove(0)
    }

    /// If x ↦ x^q modulo q comes from an automorphism σ, the integer polynomial σ(x)·F′(x). F must
    /// have no repeated factor modulo q. By Lagrange's formula its coefficients are below n·(2R)ⁿ.
    pub fn frobenius(&self, q: u64) -> Option<Vec<Integer>> {
        let small = Polynomials(Modulus::new(q));
        let reduced = self.modulo(q);
        let n = self.degree();
        let bits = n as u32 * (self.root_bits() + 1) + n.ilog2() + 2;
        let mut y = integers(&small.pow_mod(&[0, 1], &q.into(), &reduced));
        // 1/F′(y) modulo q: the units have an exponent that divides q^m − 1, where m is the order
        // of x ↦ x^q.
        let next = |power: &Vec<u64>| Some(small.pow_mod(power, &q.into(), &reduced));
        let order = 1 + std::iter::successors(next(&vec![0, 1]), next)
            .take(n)
            .position(|power| power == [0, 1])?;
        let slope: Vec<u64> = self.derivative().iter().map(|c| residue(c, q)).collect();
        let mut inverse = integers(&small.pow_mod(
            &slope,
            &((Integer::from(q).pow(order as u32) - 2) * q),
            &reduced,
        ));
        let mut precisions = vec![(bits + 64) / q.ilog2() + 1];
        while precisions[0] > 2 {
            precisions.insert(0, precisions[0].div_ceil(2));
        }
        let mut modulus = Integer::from(q);
        for precision in precisions {
            modulus = Integer::from(q).pow(precision);
            let times = |a: &[Integer], b: &[Integer]| self.reduce(product(a, b), &modulus);
            let powers: Vec<Vec<Integer>> =
                std::iter::successors(Some(self.reduce(vec![1.into()], &modulus)), |power| {
                    Some(times(power, &y))
                })
                .take(n + 1)
                .collect();
            let at_y = |polynomial: &[Integer]| {
                (0..n)
                    .map(|i| {
                        polynomial
                            .iter()
                            .zip(&powers)
                            .map(|(c, power)| Integer::from(c * &power[i]))
                            .sum()
                    })
                    .collect::<Vec<Integer>>()
            };
            let mut correction: Vec<Integer> =
                times(&at_y(&self.derivative()), &inverse).into_iter().map(|c| -c).collect();
            correction[0] += 2;
            inverse = times(&inverse, &correction);
            let step = times(&at_y(&self.0), &inverse);
            y = self.reduce(y, &modulus).into_iter().zip(step).map(|(c, step)| c - step).collect();
        }
        let scaled = centred(self.reduce(product(&y, &self.derivative()), &modulus), &modulus);
        scaled.iter().all(|c| c.significant_bits() <= bits).then_some(scaled)
    }
}
