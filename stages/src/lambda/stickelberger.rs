//! The Stickelberger element of level n: the power series modulo (1 + T)^(pⁿ) − 1 (Dummit et al. 1991, Theorem 1.2).
//!
//! Its coefficients are sums of B(i) = Σ j·ψ(i + jP) over j below the period f, with P = p^(n+1), or 2^(n+2). Since
//! B(i + P) = B(i) + f·ψ(i), all of them cost O(f + P) steps, not O(f·P).

use super::integrand::Integrand;
use crate::arith::{Modulus, Residues, primes::primitive_root};
use crate::{Result, require};

/// The most terms, P times the order of the character, that one element may have.
const TERM_LIMIT: u64 = 1 << 27;

/// −f times the element. Entry k·order + e is the coefficient of the class of uᵏ, with u = 1 + p or 5, at the e-th
/// power of the root of unity. It is exact without a twist, and right modulo p with one.
pub(super) fn element(integrand: &Integrand, level: u32) -> Result<Vec<i128>> {
    let (p, n) = (integrand.p, integrand.order);
    let base = if p == 2 { 4 } else { p };
    let size = p.saturating_pow(level);
    require!(
        size.saturating_mul(base).saturating_mul(n as u64) <= TERM_LIMIT,
        Limit,
        "level {level} of the tower at p = {p} needs more than the limit of 2^27 terms"
    );
    let (ring, period, field) = (Modulus::new(size * base), Modulus::new(integrand.period), Modulus::new(p));
    let torsion: Vec<u64> = match p {
        2 => vec![1, ring.neg(1)],
        _ => ring.powers(ring.pow(primitive_root(p), size)).take(p as usize - 1).collect(),
    };
    // Each unit i, filed under the t with i ≡ tP modulo the period.
    let (step, mut units) = (period.reduce(ring.get()), Vec::new());
    let back = period.inv(step);
    for (k, power) in (0..size as u32).zip(ring.powers(1 + base)) {
        units.extend(torsion.iter().map(|&w| ring.mul(w, power)).map(|i| (period.mul(i, back) as u32, k, i as u32)));
    }
    units.sort_unstable();

    let mut running = vec![0i64; n];
    (0..period.get() as i64).fold(0, |a, j| {
        let (e, factor) = integrand.psi(a);
        running[e] += j * factor;
        period.add(a, step)
    });
    let (mut element, mut position, mut class) = (vec![0i128; size as usize * n], 0, 0);
    for (t, k, i) in units {
        for _ in position..t {
            let (e, factor) = integrand.psi(class);
            running[e] += period.get() as i64 * factor;
            class = period.add(class, step);
        }
        position = t;
        let (shift, scale) = (integrand.tau(i.into()), field.pow(field.reduce(i.into()), integrand.twist));
        let row = &mut element[k as usize * n..][..n];
        let (wrapped, direct) = row.split_at_mut(shift);
        for (sum, &x) in direct.iter_mut().chain(wrapped).zip(&running) {
            *sum += i128::from(x) * i128::from(scale);
        }
    }
    Ok(element)
}

/// Rewrites Σ bₖ·(1 + T)ᵏ modulo p in powers of T, where each bₖ takes `width` entries and their number is a power of
/// p. Since (1 + T)^p = 1 + T^p, this goes one base-p digit at a time.
pub(super) fn expand(field: Modulus, b: &mut [u64], width: usize) {
    let (p, mut stride) = (field.get() as usize, width);
    while stride < b.len() {
        for block in b.chunks_mut(stride * p) {
            for low in 0..p - 1 {
                (low * stride..(p - 1) * stride).rev().for_each(|i| block[i] = field.add(block[i], block[i + stride]));
            }
        }
        stride *= p;
    }
}

/// The coefficients of the power series modulo p, up to a unit: more than `m` of them.
pub(super) fn series(integrand: &Integrand, m: usize) -> Result<Vec<Vec<u64>>> {
    let (p, field) = (integrand.p, Modulus::new(integrand.p));
    // The passes over the period dominate while P is small, so a few more levels come free.
    let free = (integrand.period / (64 * p * integrand.order as u64)).clamp(1, 100).ilog(p);
    let level = free.max((m as u64).checked_ilog(p).map_or(0, |digits| digits + 1));
    let mut b: Vec<u64> = element(integrand, level)?.into_iter().map(|x| field.signed(x)).collect();
    expand(field, &mut b, integrand.order);
    Ok(b.chunks(integrand.order).map(<[u64]>::to_vec).collect())
}
