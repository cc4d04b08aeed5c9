//! The zeros in Z_p of a p-adic L-function, digit by digit.
//!
//! With T = qu, the series in u is known modulo a power of p on all of Z_p. Divided by its content, it is a polynomial
//! modulo p. Every zero lies over a root of that, and by Hensel's lemma just one lies over a simple root.

use super::local::{LocalSeries, logarithm};
use crate::arith::padic::LocalRing;
use crate::arith::poly::Polynomials;
use crate::arith::remainders::residue;
use crate::arith::{Modulus, Residues};
use crate::lambda::series::{base, power};
use crate::{Result, budget, require};
use rug::{Integer, ops::Pow, ops::RemRounding};

/// The function on the disc of the u that agree with `centre` to `depth` digits, in a variable that runs over Z_p.
struct Disc {
    centre: Integer,
    depth: u32,
    /// Its coefficients, of which this many digits are right.
    coefficients: Vec<Integer>,
    precision: u32,
}

/// The coefficients of F(root + scale·u).
fn substituted(
    mut coefficients: Vec<Integer>,
    root: u64,
    scale: u64,
    modulus: &Integer,
) -> Vec<Integer> {
    budget::spend(coefficients.len().pow(2) as u64 * 50);
    for low in 0..coefficients.len() - 1 {
        for k in (low..coefficients.len() - 1).rev() {
            let higher = coefficients[k + 1].clone() * root;
            coefficients[k] += higher;
        }
    }
    let term = |(k, c): (u32, Integer)| (c * Integer::from(scale).pow(k)).rem_euc(modulus);
    (0..).zip(coefficients).map(term).collect()
}

fn roots_modulo(polynomial: &[u64], field: Modulus) -> Vec<u64> {
    if let [constant, slope] = *polynomial {
        return vec![field.neg(field.mul(constant, field.inv(slope)))];
    }
    budget::spend(5 * field.get() * polynomial.len() as u64);
    (0..field.get()).filter(|&x| Polynomials(field).eval(polynomial, x) == 0).collect()
}

/// The zeros u to some digits, unless the precision is too low to tell them all.
fn of_disc(first: Disc, p: u64, digits: u32) -> Option<Vec<Integer>> {
    let prime = Integer::from(p);
    let field = Modulus::new(p);
    let mut zeros = Vec::new();
    let mut discs = vec![first];
    while let Some(Disc { centre, depth, coefficients, precision }) = discs.pop() {
        let valuations =
            coefficients.iter().filter(|c| **c != 0).map(|c| c.clone().remove_factor(&prime).1);
        let content = valuations.min()?;
        let divisor = prime.clone().pow(content);
        let coefficients: Vec<Integer> = coefficients.into_iter().map(|c| c / &divisor).collect();
        let reduced = Polynomials(field).trim(coefficients.iter().map(|c| residue(c, p)).collect());
        if reduced.len() == 2 && depth >= digits {
            zeros.push(centre);
            continue;
        }
        let precision = precision - content;
        for root in roots_modulo(&reduced, field) {
            discs.push(Disc {
                centre: prime.clone().pow(depth) * root + &centre,
                depth: depth + 1,
                coefficients: substituted(
                    coefficients.clone(),
                    root,
                    p,
                    &prime.clone().pow(precision),
                ),
                precision,
            });
        }
    }
    Some(zeros)
}

/// The zeros s modulo p^digits, unless the precision of the series is too low.
pub(super) fn all(series: &LocalSeries, digits: u32) -> Result<Option<Vec<Integer>>> {
    let ring = &series.ring;
    let p = ring.p;
    let q = base(p);
    let mut zeros = None;
    for coordinate in 0..ring.degree() {
        let in_t = series.polynomial.iter().map(|c| c[coordinate].clone()).collect();
        let coefficients = substituted(in_t, 0, q, &ring.modulus);
        let whole =
            Disc { centre: Integer::new(), depth: 0, coefficients, precision: ring.precision };
        let Some(of_coordinate) = of_disc(whole, p, digits) else { continue };
        let common = zeros.get_or_insert_with(|| of_coordinate.clone());
        let modulus = Integer::from(p).pow(digits);
        common.retain(|u| of_coordinate.iter().any(|other| other.is_congruent(u, &modulus)));
    }
    let Some(zeros) = zeros else { return Ok(None) };
    require!(
        ring.degree() == 1 || zeros.is_empty(),
        Inapplicable,
        "the values are not in Q_p, so no precision proves a zero; the coordinates have a common one to these digits"
    );
    // Then s = log(1 + qu)/log(1 + q), and both logarithms are multiples of q.
    let wide = LocalRing::new(p, digits + 2, 1, &[p - 1, 1]);
    let inverse = power(&(logarithm(&(1 + q).into(), &wide) / q), -1, &wide);
    let exponent = |u: Integer| {
        (logarithm(&(u * q + 1u32), &wide) / q * &inverse).rem_euc(Integer::from(p).pow(digits))
    };
    let mut zeros: Vec<Integer> = zeros.into_iter().map(exponent).collect();
    zeros.sort();
    Ok(Some(zeros))
}
