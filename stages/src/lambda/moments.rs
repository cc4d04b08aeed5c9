//! The moments Mₘ = ∫ χ(x)·ℓ(x)ᵐ modulo p, in O(p + f) steps where Dummit et al. (1991) take p².
//!
//! Here ℓ(x) = (1 − x^(p−1))/p is the logarithm modulo p. For m < p, λ is the least m with Mₘ ≠ 0.
//! Write x = i + py with 0 < i < p; then ℓ(x) = ℓ(i) + y/i, and the integral over y is the Abel sum
//! Σ ψ(i + py)·(…). With z the shift of y by one, the Abel sum against C(y, k) is the operator
//! zᵏ/(1 − z)^(k+1), and on functions of mean zero 1/(1 − z) is a running sum. So no Bernoulli
//! number, and no division but by f, is needed.
//!
//! The result is a table of weights w with Mₘ = Σ χ(a)·w(a), shared by all characters of one
//! conductor.

use super::integrand::Integrand;
use crate::arith::{Modulus, Residues, primes::primitive_root};

/// Calls `visit(i, ℓ(i), 1/i, i^twist)` for one i of each pair i, p − i; the two contribute
/// equally.
///
/// i runs through the powers of a primitive root g. From gi = i' + tp follows ℓ(i') = ℓ(i) + ℓ(g) −
/// t/i', so no power and no table of size p is needed.
#[inline(always)]
fn walk(field: Modulus, twist: u64, mut visit: impl FnMut(u64, u64, u64, u64)) {
    let p = field.get();
    let g = primitive_root(field.get());
    let log_g = field.neg(
        ((0..64 - p.leading_zeros()).rev().fold(1, |x: u128, bit| {
            let square = x * x % u128::from(p * p);
            if (p - 1) >> bit & 1 == 1 {
                square * u128::from(g) % u128::from(p * p)
            } else {
                square
            }
        }) as u64)
            / p,
    );
    let g_inverse = field.inv(g);
    let g_twist = field.pow(g, twist);
    let mut i = 1;
    let mut log = 0;
    let mut inverse = 1;
    let mut power = 1;
    for _ in 0..p / 2 {
        visit(i, log, inverse, power);
        let carry;
        (carry, i) = field.div_rem(i.wrapping_mul(g));
        inverse = field.reduce(inverse.wrapping_mul(g_inverse));
        log = field.sub(field.add(log, log_g), field.reduce(carry.wrapping_mul(inverse)));
        if twist != 0 {
            power = field.reduce(power.wrapping_mul(g_twist));
        }
    }
}

/// Row k, column j: the coefficient of C(y, k) in C(m, j)·yʲ.
fn change_of_basis(field: Modulus, m: usize) -> Vec<Vec<u64>> {
    let mut table = vec![Vec::new(); m + 1];
    let mut column = vec![0; m + 1];
    let mut binomial = 1;
    column[0] = 1;
    for j in 0..=m {
        for (row, &c) in table.iter_mut().zip(&column) {
            row.push(field.mul(binomial, c));
        }
        if j < m {
            binomial = field.mul(field.mul(binomial, (m - j) as u64), field.inv(j as u64 + 1));
            (1..=m)
                .rev()
                .for_each(|k| column[k] = field.mul(k as u64, field.add(column[k], column[k - 1])));
            column[0] = 0;
        }
    }
    table
}

/// Applies 1/(1 − z): removes the mean and takes running sums.
fn integrate(field: Modulus, values: &mut [u64]) {
    let mean = field.mul(field.reduce(values.iter().sum()), field.inv(values.len() as u64));
    values.iter_mut().fold(0, |sum, x| {
        *x = field.add(sum, field.sub(*x, mean));
        *x
    });
}

/// scale·log^(m−j)·inverse^j for j = 0..=m, each unreduced.
#[inline(always)]
fn monomials(field: Modulus, log: u64, inverse: u64, scale: u64, out: &mut [u64]) {
    let mut power = scale;
    for slot in out.iter_mut() {
        *slot = power;
        power = field.mul(power, inverse);
    }
    out.iter_mut().rev().fold(1, |power, slot| {
        *slot = slot.wrapping_mul(power);
        field.mul(power, log)
    });
}

fn dot(field: Modulus, a: &[u64], b: impl IntoIterator<Item = u64>) -> u64 {
    field.element(a.iter().zip(b).map(|(&x, y)| u128::from(x) * u128::from(y)).sum())
}

/// The weights modulo the period, when p does not divide the conductor.
fn unramified_weights(integrand: &Integrand, field: Modulus, m: usize) -> Vec<u64> {
    crate::budget::spend((2 * field.get() + 10 * integrand.period) * (m as u64 + 1));
    let period = Modulus::new(integrand.period);
    let twist = integrand.twist;
    let mut sums = vec![0u128; integrand.period.min(field.get()) as usize * (m + 1)];
    let mut add = |i: u64, terms: &[u64]| {
        let start = (period.reduce(i) as usize).wrapping_mul(terms.len());
        for (sum, &x) in sums[start..][..terms.len()].iter_mut().zip(terms) {
            *sum = sum.wrapping_add(x.into());
        }
    };
    let mut terms = vec![0; m + 1];
    // The first two moments decide nearly every λ, and get loops with no reduction in them.
    match (m, twist) {
        (1, 0) => walk(field, 0, |i, log, inverse, _| add(i, &[log, inverse])),
        (2, 0) => walk(field, 0, |i, l, v, _| {
            add(i, &[l.wrapping_mul(l), l.wrapping_mul(v), v.wrapping_mul(v)])
        }),
        _ => walk(field, twist, |i, log, inverse, power| {
            monomials(field, log, inverse, power, &mut terms);
            add(i, &terms);
        }),
    }
    weights_of_sums(field, period, m, &sums)
}

/// The weights of M₀ and of M₁ for several twists of one character, whose conductor is prime to p. The twists share one walk.
pub(super) fn first_weights(integrand: &Integrand, twists: &[u64]) -> Vec<[Vec<u64>; 2]> {
    let field = Modulus::new(integrand.p);
    let period = Modulus::new(integrand.period);
    let count = twists.len();
    crate::budget::spend((2 * field.get() + 10 * integrand.period) * (count as u64 + 1));
    let g = primitive_root(field.get());
    let steps: Vec<u64> = twists.iter().map(|&twist| field.pow(g, twist)).collect();
    let mut powers = vec![1u64; count];
    let mut sums = vec![[0u128; 3]; integrand.period.min(field.get()) as usize * count];
    walk(field, 0, |i, log, inverse, _| {
        let of_class = &mut sums[period.reduce(i) as usize * count..][..count];
        for ((sums, power), &step) in of_class.iter_mut().zip(&mut powers).zip(&steps) {
            for (sum, factor) in sums.iter_mut().zip([1, log, inverse]) {
                *sum = sum.wrapping_add(power.wrapping_mul(factor).into());
            }
            *power = field.reduce(power.wrapping_mul(step));
        }
    });
    let of_twist = |twist: usize| {
        let own = || sums[twist..].iter().step_by(count);
        let zeroth: Vec<u128> = own().map(|sums| sums[0]).collect();
        let first: Vec<u128> = own().flat_map(|sums| [sums[1], sums[2]]).collect();
        [weights_of_sums(field, period, 0, &zeroth), weights_of_sums(field, period, 1, &first)]
    };
    (0..count).map(of_twist).collect()
}

/// The weights, from the sums of the m + 1 monomials in ℓ(i) and 1/i over each class of i.
fn weights_of_sums(field: Modulus, period: Modulus, m: usize, sums: &[u128]) -> Vec<u64> {
    // Position t holds the class t·p, so that the shift of y is a rotation.
    let step = period.reduce(field.get());
    let classes = || {
        std::iter::successors(Some(0), |&c| Some(period.add(c, step))).take(period.get() as usize)
    };
    let mut along = vec![0; period.get() as usize];
    for row in change_of_basis(field, m).iter().rev() {
        along.rotate_right(1);
        for (x, c) in along.iter_mut().zip(classes()).filter(|&(_, c)| c < field.get()) {
            *x = field.add(
                *x,
                dot(field, row, sums[c as usize * (m + 1)..].iter().map(|&sum| field.element(sum))),
            );
        }
        integrate(field, &mut along);
    }
    let mut weights = vec![0; along.len()];
    for (c, x) in classes().zip(along) {
        weights[c as usize] = x;
    }
    weights
}

/// The weights when p divides the conductor: entry i·f + a belongs to the class that is i modulo p
/// and a modulo f.
fn ramified_weights(integrand: &Integrand, field: Modulus, m: usize) -> Vec<u64> {
    crate::budget::spend(2 * integrand.conductor() * field.get() * (m as u64 + 2));
    let period = Modulus::new(integrand.period);
    let f = integrand.conductor();
    // kernels[j·(m+1) + e] is the weight of y ≡ j in the Abel sum of C(m, e)·y^e.
    let mut kernels = vec![0; period.get() as usize * (m + 1)];
    let mut binomial = vec![0; period.get() as usize];
    binomial[0] = 1;
    for row in change_of_basis(field, m) {
        integrate(field, &mut binomial);
        for (kernel, &x) in kernels.chunks_mut(m + 1).zip(&binomial) {
            for (sum, &c) in kernel.iter_mut().zip(&row) {
                *sum = field.add(*sum, field.mul(c, x));
            }
        }
        binomial.rotate_right(1);
    }
    let mut weights = vec![0; (f * field.get()) as usize];
    let mut terms = vec![0; m + 1];
    let step = period.reduce(field.get());
    walk(field, integrand.twist, |i, log, inverse, power| {
        monomials(field, log, inverse, power, &mut terms);
        for term in terms.iter_mut() {
            *term = field.reduce(*term);
        }
        let mut a = period.reduce(i);
        for kernel in kernels.chunks(m + 1) {
            let weight = dot(field, kernel, terms.iter().copied());
            if f > 1 {
                weights[(i * f + a) as usize] = weight;
            } else {
                let signed = field.mul(weight, field.signed(integrand.psi(a).1.into()));
                weights[i as usize] = field.add(weights[i as usize], signed);
            }
            a = period.add(a, step);
        }
    });
    weights
}

/// Whether M₀ is simply (1 − χ(p))·B₁,χ, which needs no walk.
fn is_bernoulli(integrand: &Integrand, m: usize) -> bool {
    m == 0 && integrand.twist == 0 && !integrand.is_ramified() && integrand.conductor() > 1
}

/// The weights of Mₘ, for m < p. They depend only on the conductor and the twist.
pub(super) fn weights(integrand: &Integrand, m: usize) -> Vec<u64> {
    let field = Modulus::new(integrand.p);
    if is_bernoulli(integrand, m) {
        (0..integrand.period).map(|a| field.reduce(a)).collect()
    } else if integrand.is_ramified() {
        ramified_weights(integrand, field, m)
    } else {
        unramified_weights(integrand, field, m)
    }
}

/// Mₘ up to a unit, as a polynomial in the root of unity.
pub(super) fn moment(integrand: &Integrand, m: usize, weights: &[u64]) -> Vec<u64> {
    crate::budget::spend(3 * (weights.len() + integrand.order) as u64);
    let field = Modulus::new(integrand.p);
    let n = integrand.order;
    let mut sums = vec![0i64; 2 * n];
    let mut add = |shift: usize, weights: &[u64]| {
        for (a, &weight) in weights.iter().enumerate() {
            let (e, factor) = integrand.psi(a as u64);
            sums[shift + e] += factor * weight as i64;
        }
    };
    match (integrand.is_ramified(), integrand.conductor() as usize) {
        (false, _) => add(0, weights),
        (true, 1) => {
            (1..weights.len()).for_each(|i| sums[integrand.tau(i as u64)] += weights[i] as i64)
        }
        (true, f) => {
            (1..).zip(weights[f..].chunks(f)).for_each(|(i, row)| add(integrand.tau(i), row))
        }
    }
    let value = |e: usize| field.signed((sums[e] + sums[e + n]).into());
    if is_bernoulli(integrand, m) {
        let (at_p, _) = integrand.psi(integrand.p % integrand.period);
        return (0..n).map(|e| field.sub(value(e), value((e + n - at_p) % n))).collect();
    }
    (0..n).map(value).collect()
}
