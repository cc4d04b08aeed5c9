//! Imaginary quadratic discriminants, and binary quadratic forms as ideals.
//!
//! The form (a, b, c) of discriminant D stands for the ideal [a, (b + √D)/2]. An element of the
//! ring of integers is written (t + y√D)/2.

use super::modular::extended_gcd;
use super::{Modulus, Prime, Residues, primes::factorize};
use crate::{Error, Result, require};
use rug::Integer;
use std::fmt;

/// The discriminant of an imaginary quadratic field.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FundamentalDiscriminant(i64);

fn squarefree_part(n: u64) -> u64 {
    factorize(n).iter().filter(|(_, e)| e % 2 == 1).map(|(q, _)| q).product()
}

impl FundamentalDiscriminant {
    /// The largest |D| accepted.
    pub const LIMIT: u64 = 20_000_000;

    /// Checks that `d` is negative and fundamental.
    ///
    /// # Errors
    /// [`Error::Invalid`], with the discriminant that was probably meant, or [`Error::Limit`] past
    /// [`Self::LIMIT`].
    pub fn new(d: i64) -> Result<Self> {
        let size = d.unsigned_abs();
        require!(d != 0, Invalid, "0 is not a discriminant");
        require!(
            size <= Self::LIMIT,
            Limit,
            "discriminant {d} is past the limit |D| ≤ {}",
            Self::LIMIT
        );
        let core = squarefree_part(size);
        let meant = if core % 4 == 3 { core } else { 4 * core };
        if d < 0 && meant == size {
            return Ok(Self(d));
        }
        let fault = if d > 0 {
            "is positive, so its field is real (for λ of those, see `cyclotab greenberg`)"
        } else {
            "is not fundamental"
        };
        Err(Error::Invalid(format!(
            "discriminant {d} {fault}: Q(√−{size}) has discriminant −{meant}"
        )))
    }

    /// The fundamental discriminants −d with d in `sizes`, by increasing d.
    pub fn with_sizes(sizes: std::ops::Range<u64>) -> impl Iterator<Item = Self> {
        let sizes = sizes.start..sizes.end.min(Self::LIMIT + 1);
        let mut has_odd_square = vec![false; sizes.end.saturating_sub(sizes.start) as usize];
        for square in (3..=sizes.end.isqrt()).step_by(2).map(|k| k * k) {
            let first = sizes.start.next_multiple_of(square) - sizes.start;
            has_odd_square
                .iter_mut()
                .skip(first as usize)
                .step_by(square as usize)
                .for_each(|flag| *flag = true);
        }
        let is_fundamental = |&(d, has_odd_square): &(u64, bool)| {
            !has_odd_square && (d % 4 == 3 || matches!(d % 16, 4 | 8))
        };
        sizes.zip(has_odd_square).filter(is_fundamental).map(|(d, _)| Self(-(d as i64)))
    }

    /// The discriminant, which is negative.
    pub fn get(self) -> i64 {
        self.0
    }

    /// Its absolute value, the conductor of the field.
    pub fn size(self) -> u64 {
        self.0.unsigned_abs()
    }

    /// The negative square-free m with field Q(√m).
    pub fn squarefree(self) -> i64 {
        if self.0 % 4 == 0 { self.0 / 4 } else { self.0 }
    }

    /// The number of roots of unity in the field.
    pub fn roots_of_unity(self) -> u64 {
        match self.0 {
            -3 => 6,
            -4 => 4,
            _ => 2,
        }
    }

    /// The Kronecker symbol (D/n): for a prime n it is 1, 0 or −1 as n splits, ramifies or is
    /// inert.
    pub fn kronecker(self, n: u64) -> i32 {
        Integer::from(self.0).kronecker(&Integer::from(n))
    }
}

impl fmt::Display for FundamentalDiscriminant {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// The algebraic integer (t + y√D)/2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Element {
    /// The trace.
    pub t: i128,
    /// Twice the coefficient of √D.
    pub y: i128,
}

impl Element {
    /// The norm.
    pub fn norm(self, d: FundamentalDiscriminant) -> i128 {
        (self.t * self.t - self.y * self.y * i128::from(d.get())) / 4
    }
}

/// A positive definite form ax² + bxy + cy², and the ideal [a, (b + √D)/2] of norm a.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Form {
    /// The coefficient of x².
    pub a: i128,
    /// The coefficient of xy.
    pub b: i128,
    /// The coefficient of y².
    pub c: i128,
}

impl Form {
    fn new(a: i128, b: i128, d: i128) -> Self {
        Self { a, b, c: (b * b - d) / (4 * a) }
    }

    fn discriminant(self) -> i128 {
        self.b * self.b - 4 * self.a * self.c
    }

    /// The reduced forms, one for each ideal class, the principal one first. The cost is O(|D|).
    pub fn all_reduced(d: FundamentalDiscriminant) -> Vec<Self> {
        crate::budget::spend(d.size() / 8);
        let size = d.size() as u32;
        let mut forms = Vec::new();
        for b in (size % 2..=(size / 3).isqrt()).step_by(2) {
            let product = (b * b + size) / 4;
            for a in (b.max(1)..=product.isqrt()).filter(|&a| product.is_multiple_of(a)) {
                let form = Self { a: a.into(), b: b.into(), c: (product / a).into() };
                forms.push(form);
                if b > 0 && b < a && form.a < form.c {
                    forms.push(form.conjugate());
                }
            }
        }
        forms.sort_unstable();
        forms
    }

    /// The prime ideal above `p` with the least b ≥ 0, if `p` splits.
    pub fn split_prime(d: FundamentalDiscriminant, p: Prime) -> Option<Self> {
        let field = Modulus::new(p.get());
        let p = p.get();
        let root = match p {
            2 => (d.size() % 8 == 7).then_some(1),
            _ => field.sqrt(field.signed(d.get().into())).filter(|&root| root != 0),
        }?;
        let b = if root % 2 == d.size() % 2 { root } else { p - root };
        Some(Self::new(p.into(), b.into(), d.get().into()))
    }

    /// The conjugate ideal.
    pub fn conjugate(self) -> Self {
        Self { b: -self.b, ..self }
    }

    /// The product of two ideals, as an integer times a primitive ideal (Dirichlet composition).
    pub fn times(self, other: Self) -> (i128, Self) {
        let d = self.discriminant();
        let (g, u, v) = extended_gcd(self.a, other.a);
        let (content, x, w) = extended_gcd(g, (self.b + other.b) / 2);
        let a = self.a / content * (other.a / content);
        let modulus = 2 * a * content;
        let crossed = (u * self.a * other.b + v * other.a * self.b) % modulus;
        let b = (x * crossed + w * ((self.b * other.b + d) / 2)).rem_euclid(modulus) / content;
        (content, Self::new(a, b, d))
    }

    /// The reduced ideal 𝔟 in the class of this ideal 𝔞, and a shortest element v of 𝔞, with 𝔞 =
    /// (v/N𝔟)·𝔟.
    pub fn reduce(self) -> (Self, Element) {
        let Self { mut a, mut b, mut c } = self;
        let mut first = Element { t: 2 * a, y: 0 };
        let mut second = Element { t: b, y: 1 };
        loop {
            let k = (a - b).div_euclid(2 * a);
            (b, c) = (b + 2 * k * a, c + k * (b + k * a));
            second = Element { t: second.t + k * first.t, y: second.y + k * first.y };
            if a < c || (a == c && b >= 0) {
                return (Self { a, b, c }, first);
            }
            (a, b, c) = (c, -b, a);
            (first, second) = (second, Element { t: -first.t, y: -first.y });
        }
    }

    /// (A, B) such that (A + B√D)/2 generates the power 𝔞^exponent, which must be principal.
    pub fn generator_of_power(self, exponent: u64) -> (Integer, Integer) {
        let d = self.discriminant();
        let mul = |x: &(Integer, Integer), y: &(Integer, Integer)| -> (Integer, Integer) {
            (
                (Integer::from(&x.1 * &y.1) * d + &x.0 * &y.0) >> 1,
                (Integer::from(&x.0 * &y.1) + &x.1 * &y.0) >> 1,
            )
        };
        // Each state is (v, 𝔟) with 𝔞^k = (v/N𝔟)·𝔟 and v integral, so the ideals stay small.
        let combine = |(v, left): &((Integer, Integer), Self),
                       (w, right): &((Integer, Integer), Self)| {
            let (content, product) = left.times(*right);
            let (reduced, u) = product.reduce();
            let (t, y) = mul(&mul(v, w), &((u.t * content).into(), (u.y * content).into()));
            ((t / (left.a * right.a), y / (left.a * right.a)), reduced)
        };
        let (reduced, v) = self.reduce();
        let base = ((v.t.into(), v.y.into()), reduced);
        let (generator, rest) = (0..exponent.ilog2()).rev().fold(base.clone(), |power, bit| {
            let square = combine(&power, &power);
            if exponent >> bit & 1 == 1 { combine(&square, &base) } else { square }
        });
        assert_eq!(rest.a, 1, "the power is not principal");
        generator
    }
}
