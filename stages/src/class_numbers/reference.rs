//! Slow references, written from the definitions.

use super::newman::determinant;
use crate::arith::{FundamentalDiscriminant, Modulus, poly::Polynomials};
use crate::characters::{PrimitiveCharacter, ZERO};
use rug::{Integer, Rational, ops::Pow};

/// h by Dirichlet's formula, −(w/2|D|)·Σ a·(D/a).
pub fn class_number(d: FundamentalDiscriminant) -> u64 {
    let sum: i64 = (1..d.size()).map(|a| a as i64 * i64::from(d.kronecker(a))).sum();
    sum.unsigned_abs() * d.roots_of_unity() / (2 * d.size())
}

/// The norm of B₁,χ as the determinant of multiplication by it on Q[x]/Φₙ.
pub fn bernoulli_norm(character: &PrimitiveCharacter) -> Rational {
    let large = Modulus::new((1 << 61) - 1);
    let cyclotomic: Vec<i64> = Polynomials(large)
        .cyclotomic(character.order())
        .iter()
        .map(|&c| large.centred(c))
        .collect();
    let degree = cyclotomic.len() - 1;
    let mut row = vec![Integer::new(); character.order() as usize];
    for (a, &e) in character.exponents().iter().enumerate().filter(|(_, e)| **e != ZERO) {
        row[e as usize] += a;
    }
    let mut rows = Vec::new();
    for _ in 0..degree {
        while row.len() > degree {
            let top = row.pop().unwrap_or_default();
            let start = row.len() - degree;
            for (x, &c) in row[start..].iter_mut().zip(&cyclotomic) {
                *x -= &top * c;
            }
        }
        rows.push(row.clone());
        row.insert(0, Integer::new());
    }
    (determinant(rows), Integer::from(character.conductor()).pow(degree as u32)).into()
}

/// The Bernoulli numbers B₀ to Bₙ, by their recurrence.
pub fn bernoulli_numbers(n: u32) -> Vec<Rational> {
    let mut numbers = vec![Rational::from(1)];
    for m in 1..=n {
        let sum: Rational =
            (0..m).map(|k| Integer::from(m + 1).binomial(k) * numbers[k as usize].clone()).sum();
        numbers.push(-sum / (m + 1));
    }
    numbers
}

/// h of a real quadratic field by Dirichlet's formula, −Σ (D/a)·log sin(πa/D) over a < D/2, divided
/// by the logarithm of the fundamental unit, which is the product of the complete quotients of a
/// period.
pub fn real_class_number(d: u64) -> u64 {
    let symbol = |a: u64| f64::from(Integer::from(d).kronecker(&a.into()));
    let sum: f64 = (1..=d / 2)
        .map(|a| -symbol(a) * (std::f64::consts::PI * a as f64 / d as f64).sin().ln())
        .sum();
    let root = d.isqrt();
    let first = (root - (root + d) % 2, 2);
    let (mut top, mut bottom) = first;
    let mut regulator = 0.0;
    loop {
        regulator += ((top as f64 + (d as f64).sqrt()) / bottom as f64).ln();
        top = (top + root) / bottom * bottom - top;
        bottom = (d - top * top) / bottom;
        if (top, bottom) == first {
            return (sum / regulator).round() as u64;
        }
    }
}
