//! The ideals of a quadratic field of any size and either sign, with Shanks's distance.
//!
//! A number α of a real field has the *distance* δ(α) = ½·log |α/ᾱ|. A *divisor* is an ideal with a real
//! offset, and (αI, t + δ(α)) is equivalent to (I, t). The classes of divisors form a group (Lenstra, 1982;
//! Schoof, 2008). It is an extension of the class group by the circle of the (O, t), whose length is the
//! regulator. In an imaginary field every distance is 0, and the group is the class group.
//!
//! The ideals and the numbers here are exact. An offset only steers the choice among equivalent ideals.

mod compact;
mod reduction;
#[cfg(test)]
mod tests;

pub use compact::Compact;

use super::remainders::residue;
use super::{Modulus, Residues};
use crate::budget;
use compact::Step;
use reduction::Reduction;
use rug::{Float, Integer};

/// The precision of an offset that is never multiplied by a large number. Its logarithms are machine numbers.
pub const ROUGH: u32 = 53;

/// The primitive ideal [a, (b + √D)/2], of norm a > 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ideal {
    pub a: Integer,
    pub b: Integer,
}

impl Ideal {
    pub fn is_one(&self) -> bool {
        self.a == 1
    }
}

/// The number (t + y√D)/denominator.
#[derive(Clone, Debug)]
pub struct Number {
    pub t: Integer,
    pub y: Integer,
    pub denominator: Integer,
}

#[derive(Clone, Debug)]
pub struct Divisor {
    pub ideal: Ideal,
    pub offset: Float,
}

impl Divisor {
    pub fn inverse(&self) -> Self {
        let ideal = Ideal { a: self.ideal.a.clone(), b: -self.ideal.b.clone() };
        Self { ideal, offset: -self.offset.clone() }
    }

    /// The same, with an offset of little precision, which is quicker to work with.
    pub fn rough(&self) -> Self {
        Self { ideal: self.ideal.clone(), offset: Float::with_val(ROUGH, &self.offset) }
    }
}

/// The power of a divisor. That of its ideal is the number times the ideal of the result.
pub struct Power {
    pub divisor: Divisor,
    pub number: Compact,
}

/// The Kronecker symbol (D/p) at a prime: 1, 0 or −1 as p splits, ramifies or is inert.
pub fn kronecker(discriminant: &Integer, p: u64) -> i32 {
    let modulus = if p == 2 { 8 } else { p };
    super::modular::kronecker(residue(discriminant, modulus).into(), p)
}

/// The b from 0 to p for which [p, (b + √D)/2] is an ideal, unless p is inert. This is *the* prime above p.
pub fn prime_root(discriminant: &Integer, p: u64) -> Option<u64> {
    if p == 2 {
        let square = u64::from(discriminant.mod_u(8));
        return (0..=2).find(|b| b * b == square);
    }
    if kronecker(discriminant, p) < 0 {
        return None;
    }
    let root = Modulus::new(p).sqrt(residue(discriminant, p))?;
    let has_parity = (root % 2 == 1) == discriminant.is_odd();
    Some(if has_parity { root } else { p - root })
}

/// The integers of a quadratic field.
pub struct QuadraticRing {
    pub discriminant: Integer,
    /// ⌊√D⌋, or 0 for an imaginary field.
    root: Integer,
    rough_root: f64,
}

impl QuadraticRing {
    /// The discriminant must be fundamental.
    pub fn new(discriminant: &Integer) -> Self {
        let size = discriminant.clone().max(Integer::ZERO);
        let rough_root = size.to_f64().sqrt();
        Self { discriminant: discriminant.clone(), root: size.sqrt(), rough_root }
    }

    pub fn is_real(&self) -> bool {
        self.discriminant > 0
    }

    /// The divisor (O, offset).
    pub fn on_circle(&self, offset: Float) -> Divisor {
        let b = Integer::from(self.discriminant.is_odd());
        Divisor { ideal: Ideal { a: 1.into(), b }, offset }
    }

    /// The prime above p with the offset 0, unless p is inert.
    pub fn prime(&self, p: u64, precision: u32) -> Option<Divisor> {
        let ideal = Ideal { a: p.into(), b: prime_root(&self.discriminant, p)?.into() };
        Some(Divisor { ideal, offset: Float::new(precision) })
    }

    /// The c of the form (a, b, c), if the ideal is one.
    pub fn last_coefficient(&self, ideal: &Ideal) -> Option<Integer> {
        let product = Integer::from(ideal.b.square_ref()) - &self.discriminant;
        let divisor = Integer::from(&ideal.a << 2);
        let is_ideal = ideal.a > 0 && product.is_divisible(&divisor);
        is_ideal.then(|| product.div_exact(&divisor))
    }

    /// |t² − Dy²|.
    fn norm_of(&self, t: &Integer, y: &Integer) -> Integer {
        (Integer::from(y.square_ref()) * &self.discriminant - t.square_ref()).abs()
    }

    /// δ(t + y√D) in a real field. Its error is a few units in the last place, or in that of 1.
    pub fn distance(&self, t: &Integer, y: &Integer, precision: u32) -> Float {
        budget::spend(2_500 + 120 * budget::product_cost(precision) / 2);
        let root = Float::with_val(precision, &self.discriminant).sqrt();
        let larger = root * &*y.as_abs() + &*t.as_abs();
        let size = (larger.square() / self.norm_of(t, y)).ln() / 2u32;
        if t.is_negative() == y.is_negative() { size } else { -size }
    }

    /// The product of two ideals, as an integer times a primitive ideal (Dirichlet's composition).
    fn compose(&self, x: &Ideal, y: &Ideal) -> (Integer, Ideal) {
        let mean = Integer::from(&x.b + &y.b) >> 1u32;
        let (common, u, _) = y.a.clone().extended_gcd(x.a.clone(), Integer::new());
        let mut shift = Integer::from(&mean - &y.b) * u;
        let mut content = common;
        if content != 1 {
            let (divisor, v, w) = mean.extended_gcd(content, Integer::new());
            let c = self.last_coefficient(y).expect("it is an ideal");
            shift = shift * w - v * c;
            content = divisor;
        }
        let first = Integer::from(x.a.div_exact_ref(&content));
        let second = Integer::from(y.a.div_exact_ref(&content));
        shift %= &first;
        let b = ((shift * &second) << 1u32) + &y.b;
        (content, Ideal { a: first * second, b })
    }

    /// A reduced divisor in the class of a product, with an offset as small as its neighbours allow, and the
    /// number by which the product of the ideals differs from its ideal.
    fn product(&self, x: &Divisor, y: &Divisor) -> (Divisor, Number) {
        budget::spend(600 + 25 * u64::from(self.discriminant.significant_bits()));
        let (content, ideal) = self.compose(&x.ideal, &y.ideal);
        let mut offset = x.offset.clone() + &y.offset;
        let mut reduction = Reduction::new(self, ideal);
        reduction.reduce();
        if self.is_real() {
            let distance = reduction.approach(offset.to_f64());
            if offset.prec() == ROUGH {
                offset -= distance;
            } else {
                offset -= self.distance(&reduction.first.t, &reduction.first.y, offset.prec());
            }
        }
        let (ideal, number) = reduction.finish(&content);
        (Divisor { ideal, offset }, number)
    }

    /// A reduced divisor in the class of a product. Its offset has the precision of the first.
    pub fn times(&self, x: &Divisor, y: &Divisor) -> Divisor {
        self.product(x, y).0
    }

    /// A power with any exponent but a negative one. The error of the offset is multiplied by it.
    pub fn power(&self, x: &Divisor, exponent: &Integer) -> Power {
        let mut divisor = self.on_circle(Float::new(x.offset.prec()));
        let mut steps = Vec::new();
        for bit in (0..exponent.significant_bits()).rev() {
            let (square, factor) = self.product(&divisor, &divisor);
            divisor = square;
            steps.push(Step { squares_first: true, factor });
            if exponent.get_bit(bit) {
                let (product, factor) = self.product(&divisor, x);
                divisor = product;
                steps.push(Step { squares_first: false, factor });
            }
        }
        Power { divisor, number: Compact(steps) }
    }

    /// The *step* of a length: a divisor on the circle with an offset below ½, and the power of 2 that is the
    /// ratio of the length to that offset.
    pub fn step_of(&self, length: &Float) -> (Divisor, Integer) {
        let halvings = length.get_exp().unwrap_or(0).max(0) as u32 + 1;
        (self.on_circle(length.clone() >> halvings), Integer::from(1) << halvings)
    }
}
