//! Cohen's Eisenstein series of weight k + ½, for odd k ≥ 3, in two bases (Cohen, 1975).
//!
//! Its coefficient at a fundamental discriminant −N is L(1 − k, χ). With k = 2n + 1, the forms of
//! its weight and level 4 have the basis θ^(4(n−b)+3)·Fᵇ, which starts with qᵇ. So n + 1
//! coefficients determine any of them, and an identity that holds for those is proved. We check a
//! few more.

use crate::arith::primes::{divisors, factorize, moebius};
use crate::l_values::exact::bernoulli_numbers;
use crate::{Result, require};
use rug::{Integer, Rational, ops::Pow};
use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, PoisonError};

/// How many more coefficients than necessary must fit.
const SPARE: usize = 3;

fn kronecker(size: u64, n: u64) -> i32 {
    (-Integer::from(size)).kronecker(&n.into())
}

/// L(1 − k, χ) for the fundamental discriminant −size, from the definition.
pub fn l_value(size: u64, k: u32) -> Rational {
    let mut sum = Rational::new();
    for (i, b) in (0..).zip(bernoulli_numbers(k)).filter(|(_, b)| *b != 0) {
        let powers: Integer =
            (1..size).map(|a| Integer::from(a).pow(k - i) * kronecker(size, a)).sum();
        sum += b * powers * Integer::from(k).binomial(i) * Integer::from(size).pow(i);
    }
    -sum / size / k
}

/// The first coefficients of the series.
fn first_coefficients(k: u32, count: usize) -> Vec<Rational> {
    let of_size = |n: u64| {
        if matches!(n % 4, 1 | 2) {
            return Rational::new();
        }
        let core: u64 = factorize(n).iter().filter(|(_, e)| e % 2 == 1).map(|(q, _)| q).product();
        let size = if core % 4 == 3 { core } else { 4 * core };
        let f = (n / size).isqrt();
        let term = |d: u64| {
            let sigma: Integer =
                divisors(f / d).into_iter().map(|e| Integer::from(e).pow(2 * k - 1)).sum();
            sigma * Integer::from(d).pow(k - 1) * (moebius(d) * kronecker(size, d))
        };
        l_value(size, k) * divisors(f).into_iter().map(term).sum::<Integer>()
    };
    let zeta = -bernoulli_numbers(2 * k).remove(2 * k as usize) / (2 * k);
    [zeta].into_iter().chain((1..count as u64).map(of_size)).collect()
}

/// Some rationals over one denominator.
pub struct Combination {
    pub numerators: Vec<Integer>,
    pub denominator: Integer,
}

/// The series of weight k + ½ as a combination of some forms, given by their first coefficients.
fn solve(k: u32, forms: &[Vec<Rational>]) -> Result<Combination> {
    let target = first_coefficients(k, forms[0].len());
    let mut rows: Vec<Vec<Rational>> = target
        .into_iter()
        .enumerate()
        .map(|(n, value)| forms.iter().map(|form| form[n].clone()).chain([value]).collect())
        .collect();
    let mut solution = vec![Rational::new(); forms.len()];
    let mut pivots = Vec::new();
    for column in 0..forms.len() {
        let Some(at) = rows.iter().position(|row| row[column] != 0) else { continue };
        let pivot = rows.remove(at);
        for row in rows.iter_mut().filter(|row| row[column] != 0) {
            let factor = row[column].clone() / &pivot[column];
            for (x, y) in row.iter_mut().zip(&pivot).skip(column) {
                *x -= factor.clone() * y;
            }
        }
        pivots.push((column, pivot));
    }
    require!(
        rows.iter().flatten().all(|x| *x == 0),
        Limit,
        "Cohen's series of weight {k} + ½ is no combination of the forms that we have"
    );
    for (column, pivot) in pivots.into_iter().rev() {
        let known: Rational = solution.iter().zip(&pivot).map(|(x, c)| x.clone() * c).sum();
        solution[column] = (pivot[forms.len()].clone() - known) / &pivot[column];
    }
    let denominator = solution.iter().fold(Integer::from(1), |all, x| all.lcm(x.denom()));
    Ok(Combination {
        numerators: solution.into_iter().map(|x| (x * &denominator).into_numer_denom().0).collect(),
        denominator,
    })
}

/// The form E₄ᵃ·E₆ᵇ of level 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Monomial {
    pub a: u32,
    pub b: u32,
}

/// The monomials that go with each of the two generators of Kohnen's space, which have the weights 3 + ½ and 5 + ½.
pub fn monomials(k: u32) -> [Vec<Monomial>; 2] {
    [3, 5].map(|generator| {
        let Some(weight) = k.checked_sub(generator) else { return Vec::new() };
        let exponents = (0..=weight / 6).filter(|b| (weight - 6 * b).is_multiple_of(4));
        exponents.map(|b| Monomial { a: (weight - 6 * b) / 4, b }).collect()
    })
}

/// The constant terms of the generators. With these, they are multiples of Cohen's series with integral coefficients.
const CONSTANT_TERMS: [u32; 2] = [1, 7];

/// The coefficients of the [`monomials`] at 4z times their generators (Kohnen, 1980).
pub fn in_products(k: u32) -> Result<Combination> {
    let count = k as usize / 2 + 1 + SPARE;
    let times_eisenstein = |form: &[Rational], weight: u32, factor: i32| {
        let coefficient = |n: usize| {
            let powers = divisors(n as u64).into_iter().map(|d| Integer::from(d).pow(weight - 1));
            powers.sum::<Integer>() * factor
        };
        let lower =
            |at: usize| (1..=at / 4).map(move |n| form[at - 4 * n].clone() * coefficient(n));
        (0..count).map(|at| lower(at).sum::<Rational>() + &form[at]).collect::<Vec<Rational>>()
    };
    let mut forms = Vec::new();
    for ((monomials, weight), constant) in monomials(k).into_iter().zip([3, 5]).zip(CONSTANT_TERMS)
    {
        let series = first_coefficients(weight, count);
        for Monomial { a, b } in monomials {
            let mut form: Vec<Rational> =
                series.iter().map(|c| c.clone() * constant / &series[0]).collect();
            for _ in 0..a {
                form = times_eisenstein(&form, 4, 240);
            }
            for _ in 0..b {
                form = times_eisenstein(&form, 6, -504);
            }
            forms.push(form);
        }
    }
    solve(k, &forms)
}

/// The coefficients of xⁱ·m^(j−i) in the j-th Rankin–Cohen bracket of θ with a form of weight w,
/// times 4ʲ. Here x = s² is the index in θ, and m that in the other form.
pub fn bracket(j: u32, weight: u32) -> Vec<Integer> {
    let coefficient = |i: u32| {
        let half_binomial: Rational =
            (0..j - i).map(|t| Rational::from((2 * (j - t) - 1, 2 * (t + 1)))).product();
        let whole = (half_binomial * Integer::from(j + weight - 1).binomial(i)) << (2 * j);
        whole.into_numer_denom().0 * if i.is_multiple_of(2) { 1 } else { -1 }
    };
    (0..=j).map(coefficient).collect()
}

/// With χ the character modulo 4, let A_w have the coefficients Σ χ(d)·d^(w−1), and B_w the
/// coefficients Σ χ(m/d)·d^(w−1). These are the coefficients of θ·B_k, and then of the brackets of
/// θ with A_(k−2j).
pub fn in_brackets(k: u32) -> Result<Arc<Combination>> {
    static KNOWN: LazyLock<Mutex<HashMap<u32, Arc<Combination>>>> = LazyLock::new(Mutex::default);
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    let count = k as u64 / 2 + 1 + SPARE as u64;
    let form = |j: u32, is_twisted: bool| {
        let weight = k - 2 * j;
        let polynomial = bracket(j, k - 2 * j);
        let term = |m: u64, d: u64| {
            Integer::from(d).pow(weight - 1) * kronecker(4, if is_twisted { m / d } else { d })
        };
        let constant = if is_twisted { Rational::new() } else { l_value(4, weight) / 2 };
        let series: Vec<Rational> = [constant]
            .into_iter()
            .chain(
                (1..count)
                    .map(|m| divisors(m).into_iter().map(|d| term(m, d)).sum::<Integer>().into()),
            )
            .collect();
        let at = |size: u64, s: u64| {
            let x = Integer::from(s * s);
            let m = Integer::from(size - s * s);
            let value: Integer = (0..)
                .zip(&polynomial)
                .map(|(i, c): (u32, _)| x.clone().pow(i) * m.clone().pow(j - i) * c)
                .sum();
            series[(size - s * s) as usize].clone() * value * if s == 0 { 1 } else { 2 }
        };
        (0..count)
            .map(|size| (0..=size.isqrt()).map(|s| at(size, s)).sum())
            .collect::<Vec<Rational>>()
    };
    if let Some(identity) = known.get(&k) {
        return Ok(identity.clone());
    }
    let forms: Vec<Vec<Rational>> =
        [form(0, true)].into_iter().chain((0..=k / 2).map(|j| form(j, false))).collect();
    let identity = Arc::new(solve(k, &forms)?);
    known.insert(k, identity.clone());
    Ok(identity)
}
