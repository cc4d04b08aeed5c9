//! Step 2: the ideal I that presents the dual of one eigenspace as W[T]/I.
//!
//! Schoof works in the whole group ring of the p-part. We work modulo (pᵐ, Tⁿ), and raise m and n
//! until p^(m−1) and T^(n−1) lie in the ideal. By Nakayama's lemma nothing is then lost, and a
//! large p-part costs nothing.

use super::ideal::{Algebra, Row, Submodule, canonical, cohomology, generator_count};
use super::{Eigenspace, RealField, Simple, patience};
use crate::Result;
use crate::arith::expression::join;
use crate::arith::padic::LocalRing;
use crate::arith::primes::p_part;
use crate::arith::{Modulus, Residues};
use rug::{Integer, ops::Pow};

/// The image of Σ cₖ·Xᵏ under X ↦ z·(1 + T).
fn image(algebra: &Algebra, degree: usize, coefficients: &[u64], modulus: Modulus) -> Row {
    let mut sums = vec![vec![0; degree]; algebra.width()];
    let mut binomials = vec![0; algebra.width()];
    binomials[0] = 1;
    for (k, &c) in coefficients.iter().enumerate() {
        for (sum, &b) in sums.iter_mut().zip(&binomials) {
            sum[k % degree] = modulus.add(sum[k % degree], modulus.mul(c, b));
        }
        for i in (1..binomials.len()).rev() {
            binomials[i] = modulus.add(binomials[i], binomials[i - 1]);
        }
    }
    sums.into_iter()
        .map(|sum| algebra.ring.reduce(sum.into_iter().map(Integer::from).collect()))
        .collect()
}

/// The ideal of the relations in the algebra, once it has stopped growing, and the primes that made
/// it grow.
pub(super) fn stable_ideal<'a>(
    field: &RealField,
    simple: &Simple,
    algebra: &'a Algebra,
) -> Result<(Submodule<'a>, Vec<u64>)> {
    let p = simple.p;
    let wild = p_part(field.degree(), simple.p);
    let modulus = p.saturating_pow(algebra.ring.precision);
    let mut ideal = algebra.ideal([algebra.omega(wild)]);
    let mut witnesses = Vec::new();
    let length = simple.degree * wild;
    let sieve = field.sieve(length);
    let mut primes = sieve.auxiliary_primes(modulus);
    let mut quiet = 0;
    while quiet < patience(simple.order()) && ideal.colength() > 0 {
        let r = primes.next().ok_or_else(|| sieve.out_of_primes(modulus))?;
        let relation =
            sieve.relation(&sieve.logarithms(r, p, modulus)?, 0, length, Modulus::new(modulus));
        let element = image(algebra, simple.degree as usize, &relation, Modulus::new(modulus));
        quiet += 1;
        if !ideal.contains(element.clone()) {
            ideal = ideal.with(algebra.multiples(element));
            quiet = 0;
            witnesses.push(r);
        }
    }
    Ok((ideal, witnesses))
}

fn describe(
    field: &RealField,
    simple: &Simple,
    algebra: &Algebra,
    ideal: &Submodule,
    witnesses: Vec<u64>,
) -> Eigenspace {
    let p = simple.p;
    let wild = p_part(field.degree(), simple.p);
    let length = ideal.colength();
    let mut lengths: Vec<u32> = (0..=wild.ilog(p))
        .map(|i| ideal.clone().with(algebra.multiples(algebra.omega(p.pow(i)))).colength())
        .collect();
    lengths.dedup();
    let group = |orders: &[Integer]| if orders.is_empty() { "1".into() } else { join(orders) };
    let groups = (1..=wild.ilog(p)).map(|k| {
        let [even, odd] = cohomology(algebra, ideal, wild / p.pow(k), k);
        format!("{}: {} / {}", p.pow(k), group(&even), group(&odd))
    });
    Eigenspace {
        l: field.l,
        p,
        order: simple.order(),
        degree: simple.degree,
        factor: join(&simple.factor),
        p_part: wild,
        length,
        layers: join(
            lengths.iter().scan(0, |below, &total| Some(total - std::mem::replace(below, total))),
        ),
        ideal: canonical(algebra, ideal),
        // W[T]/I is self-dual when it is Gorenstein, and in dimension two that means a complete
        // intersection.
        self_dual: generator_count(algebra, ideal) == 2,
        cohomology: groups.collect::<Vec<_>>().join("; "),
        witnesses: join(witnesses),
        status: "upper_bound".into(),
    }
}

/// The eigenspace of a simple factor, or `None` if it is struck out after all.
pub(super) fn eigenspace(field: &RealField, simple: &Simple) -> Result<Option<Eigenspace>> {
    let mut m = 2;
    let mut n = 2;
    loop {
        let algebra =
            Algebra::truncated(LocalRing::new(simple.p, m, simple.degree, &simple.factor), n);
        let (ideal, witnesses) = stable_ideal(field, simple, &algebra)?;
        let killed_by_p = ideal.contains(algebra.integer(Integer::from(simple.p).pow(m - 1)));
        let killed_by_t = ideal.contains(algebra.pow(&algebra.omega(1), n as u64 - 1));
        if killed_by_p && killed_by_t {
            return Ok((ideal.colength() > 0)
                .then(|| describe(field, simple, &algebra, &ideal, witnesses)));
        }
        if !killed_by_p {
            m += 1;
        }
        if !killed_by_t {
            n += 1;
        }
    }
}
