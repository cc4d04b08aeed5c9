//! The Stickelberger element of level n: the power series modulo (1 + T)^(pⁿ) − 1 (Dummit et al.
//! 1991, Theorem 1.2).
//!
//! Its coefficients are sums of B(i) = Σ j·ψ(i + jP) over j below the period f, with P = p^(n+1),
//! or 2^(n+2). Let A(i) be the sum of ψ(a) over the a below f with a ≡ i mod P. Then B(i) = B(i −
//! f) − f·A(i), so one pass over the period, in order, and one around the classes modulo P give
//! them all: O(f + P) steps, not O(f·P).

use super::integrand::Integrand;
use crate::arith::{Modulus, Residues, primes::primitive_root};
use crate::{Result, require};

/// The most terms, P times the order of the character, that one element may have.
pub(crate) const TERM_LIMIT: u64 = 1 << 26;

/// −f times the element. Entry k·order + e is the coefficient of the class of uᵏ, with u = 1 + p or
/// 5, at the e-th power of the root of unity. It is exact without a twist, and right modulo p with
/// one.
pub(super) fn element(integrand: &Integrand, level: u32) -> Result<Vec<i128>> {
    let p = integrand.p;
    let n = integrand.order;
    let base = if p == 2 { 4 } else { p };
    let size = p.saturating_pow(level);
    require!(
        size.saturating_mul(base).saturating_mul(n as u64) <= TERM_LIMIT,
        Limit,
        "level {level} of the tower at p = {p} needs more than the limit of 2^26 terms"
    );
    crate::budget::spend(5 * size * base * n as u64);
    let ring = Modulus::new(size * base);
    let f = integrand.period;
    let field = Modulus::new(p);
    let torsion: Vec<u64> = match p {
        2 => vec![1, ring.neg(1)],
        _ => ring.powers(ring.pow(primitive_root(p), size)).take(p as usize - 1).collect(),
    };
    let mut sums = vec![0i64; ring.get() as usize * n];
    let mut running = vec![0i64; n];
    for start in (0..f).step_by(ring.get() as usize) {
        for (a, class) in (start..f).zip(sums.chunks_exact_mut(n)) {
            let (e, factor) = integrand.psi(a);
            // Neither sum can pass f².
            class[e] = class[e].wrapping_add(factor);
            running[e] = running[e].wrapping_add(factor.wrapping_mul(a as i64));
        }
    }
    // B(0) = ψ(P)·Σ a·ψ(a). The walk then overwrites each A(i) with B(i).
    running.rotate_right(integrand.psi(ring.get() % f).0);
    for i in (1..ring.get()).map(|t| ring.mul(t, f)) {
        for (b, a) in running.iter_mut().zip(&mut sums[i as usize * n..]) {
            *b -= f as i64 * *a;
            *a = *b;
        }
    }
    let mut element = vec![0i128; size as usize * n];
    let principal = (0..size).zip(ring.powers(1 + base));
    for (k, i) in
        principal.flat_map(|(k, power)| torsion.iter().map(move |&w| (k, ring.mul(w, power))))
    {
        let shift = integrand.tau(i);
        let scale = field.pow(field.reduce(i), integrand.twist);
        let row = &mut element[k as usize * n..][..n];
        let (wrapped, direct) = row.split_at_mut(shift);
        for (sum, &x) in direct.iter_mut().chain(wrapped).zip(&sums[i as usize * n..]) {
            *sum += i128::from(x) * i128::from(scale);
        }
    }
    Ok(element)
}

/// Rewrites Σ bₖ·(1 + T)ᵏ modulo p in powers of T, where each bₖ takes `width` entries and their
/// number is a power of p. Since (1 + T)^p = 1 + T^p, this goes one base-p digit at a time.
pub(super) fn expand(field: Modulus, b: &mut [u64], width: usize) {
    let p = field.get() as usize;
    let mut stride = width;
    while stride < b.len() {
        for block in b.chunks_mut(stride * p) {
            for low in 0..p - 1 {
                for i in (low * stride..(p - 1) * stride).rev() {
                    block[i] = field.add(block[i], block[i + stride]);
                }
            }
        }
        stride *= p;
    }
}

/// The coefficients of the power series modulo p, up to a unit: more than `m` of them.
pub(super) fn series(integrand: &Integrand, m: usize) -> Result<Vec<Vec<u64>>> {
    let p = integrand.p;
    let field = Modulus::new(integrand.p);
    // The passes over the period dominate while P is small, so a few more levels come free.
    let free = (integrand.period / (64 * p * integrand.order as u64)).clamp(1, 100).ilog(p);
    let level = free.max((m as u64).checked_ilog(p).map_or(0, |digits| digits + 1));
    let mut b: Vec<u64> = element(integrand, level)?.into_iter().map(|x| field.signed(x)).collect();
    expand(field, &mut b, integrand.order);
    Ok(b.chunks(integrand.order).map(<[u64]>::to_vec).collect())
}
