//! The subfield of degree D, in its integral basis of Gaussian periods θₖ = Σ 2cos(2πa/l) over the
//! a of index k mod D.

use super::RealField;
use crate::arith::primes::{is_prime, primitive_root};
use crate::arith::{Modulus, Residues, gcd};
use crate::{Error, Result, require};
use rug::{Float, Integer, ops::RemRounding};

/// A coordinate further than this from an integer shows that there is no root. The verifier does
/// not rely on it.
const ROUNDING_MARGIN: f64 = 1e-6;

/// The real conjugates of the periods and of the cyclotomic unit η, the norm of
/// sin(2πg/l)/sin(2π/l).
pub(super) struct Embeddings {
    l: u64,
    periods: Vec<Float>,
    /// ηⱼ = Xʲ(η).
    pub units: Vec<Float>,
}

impl Embeddings {
    /// The recurrences lose about three times the bits of l.
    pub fn new(field: &RealField, degree: usize, precision: u32) -> Self {
        let l = field.l;
        let mut negative = vec![false; field.index.len()];
        for a in
            Modulus::new(l).powers(primitive_root(l)).take(field.index.len()).filter(|&a| a > l / 2)
        {
            negative[(l - a) as usize - 1] = true;
        }
        let float = |x: u32| Float::with_val(precision, x);
        let trace = float(1).cos_u(l as u32) * 2u32;
        // With s_a = sin(2πa/l)/sin(2π/l), 2cos(2πa/l) is s_(a+1) − s_(a−1).
        let mut periods = vec![float(0); degree];
        let mut products = vec![float(1); degree];
        let mut previous = float(0);
        let mut current = float(1);
        for (&k, &negative) in field.index.iter().zip(&negative) {
            let k = k as usize % degree;
            let next = trace.clone() * &current - &previous;
            periods[k] += &next;
            periods[k] -= &previous;
            products[k] *= &current;
            if negative {
                products[k] *= -1;
            }
            previous = std::mem::replace(&mut current, next);
        }
        products.push(-products[0].clone());
        Self {
            l,
            periods,
            units: products.windows(2).map(|pair| pair[1].clone() / &pair[0]).collect(),
        }
    }

    /// The coordinates of the algebraic integer with the given conjugates, from Tr(θᵢθⱼ) = l·[i =
    /// j] − (l − 1)/D.
    pub fn coordinates(&self, conjugates: &[Float]) -> Result<Vec<Integer>> {
        let degree = self.periods.len();
        let precision = self.periods[0].prec();
        let shifted: Vec<Float> = self
            .periods
            .iter()
            .map(|period| period.clone() - (self.l - 1) / degree as u64)
            .collect();
        let coordinate = |j: usize| {
            let terms = conjugates.iter().enumerate().map(|(i, u)| (u, &shifted[(i + j) % degree]));
            let value = Float::with_val(precision, Float::dot(terms)) / self.l;
            let nearest = value.to_integer().unwrap_or_default();
            require!(
                (value - &nearest).abs() < ROUNDING_MARGIN,
                Check,
                "the expected root of a unit is not in the field of conductor {}",
                self.l
            );
            Ok(nearest)
        };
        (0..degree).map(coordinate).collect()
    }
}

/// Multiplication in coordinates, modulo an integer.
struct Table {
    /// θ₀·θₖ = Σ products[k][h]·θₕ.
    products: Vec<Vec<i64>>,
}

impl Table {
    fn new(field: &RealField, degree: usize) -> Self {
        let l = field.l as usize;
        let class = |a: usize| field.index[a.min(l - a) - 1] as usize % degree;
        let mut products = vec![vec![0; degree]; degree];
        for t in 1..l - 1 {
            products[class(t)][class(t + 1)] += 1;
        }
        // t = −1 gives (l − 1)/D times 1, and 1 is minus the sum of the periods.
        for c in products[0].iter_mut() {
            *c -= ((l - 1) / degree) as i64;
        }
        Self { products }
    }

    fn mul(&self, a: &[Integer], b: &[Integer], modulus: &Integer) -> Vec<Integer> {
        let degree = a.len();
        let mut sum = vec![Integer::new(); a.len()];
        for (i, x) in a.iter().enumerate() {
            for (k, row) in self.products.iter().enumerate() {
                let product = Integer::from(x * &b[(i + k) % degree]);
                for (h, &c) in row.iter().enumerate().filter(|(_, c)| **c != 0) {
                    sum[(h + i) % degree] += &product * c;
                }
            }
        }
        sum.into_iter().map(|x| x.rem_euc(modulus)).collect()
    }
}

/// The coordinates, below 2^`bits` in size, of a square root of the unit v, given those of v and
/// 1/v.
///
/// Schoof tries all 2^(D−1) signs of the conjugates. Instead we take an inert prime r: with u² = v,
/// the Frobenius multiplies u by v^((r−1)/2), so Hilbert's Theorem 90 gives u modulo r up to a
/// scalar. Newton's method lifts it.
pub(super) fn square_root(
    field: &RealField,
    v: &[Integer],
    inverse: &[Integer],
    bits: u32,
) -> Result<Vec<Integer>> {
    let l = field.l;
    let degree = v.len();
    let table = Table::new(field, v.len());
    let frobenius = |r: u64| field.index[(r % l).min(l - r % l) as usize - 1] as usize % degree;
    let inert = |&r: &u64| is_prime(r) && r != l && gcd(frobenius(r) as u64, degree as u64) == 1;
    let r = (3..).find(inert).expect("a cyclic field has inert primes");
    let mut modulus = Integer::from(r);
    let one = vec![Integer::from(-1); degree];
    let ratio = (0..r / 2).fold(one.clone(), |power, _| table.mul(&power, v, &modulus));
    let attempt = |i: usize| {
        let mut term: Vec<Integer> = (0..degree).map(|k| u32::from(k == i).into()).collect();
        let mut sum = vec![Integer::new(); degree];
        for _ in 0..degree {
            for (s, t) in sum.iter_mut().zip(&term) {
                *s += t;
            }
            term.rotate_right(frobenius(r));
            term = table.mul(&term, &ratio, &modulus);
        }
        // This is u·Tr(uθᵢ).
        let scaled = table.mul(&sum, v, &modulus);
        let square = table.mul(&table.mul(&scaled, &scaled, &modulus), inverse, &modulus);
        let scale =
            (1..r).find(|&c| (square[0].clone() * (c * c) + 1u32).is_divisible(&modulus))?;
        Some(scaled.into_iter().map(|x| x * scale).collect::<Vec<_>>())
    };
    let mut root = (0..degree)
        .find_map(attempt)
        .ok_or_else(|| Error::Check(format!("a unit of conductor {l} is no square")))?;
    while modulus.significant_bits() <= bits + 2 {
        modulus.square_mut();
        let error = table.mul(&table.mul(&root, &root, &modulus), inverse, &modulus);
        let half: Integer = (modulus.clone() + 1) / 2;
        root = table.mul(
            &root,
            &error.into_iter().map(|x| (-x - 3) * &half).collect::<Vec<_>>(),
            &modulus,
        );
    }
    Ok(root.into_iter().map(|x| x.div_rem_round(modulus.clone()).1).collect())
}
