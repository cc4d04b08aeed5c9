//! Step 1: strike out the simple factors that do not occur in B.
//!
//! Nearly all the work is the first auxiliary prime for each prime order q = p, which `strike` does
//! on lanes. The few factors that survive it, and the prime powers, go through [`confirm`], one
//! auxiliary prime at a time.

use super::auxiliary::find_primes;
use super::strike::{Outcome, Strike};
use super::{RealField, Simple, out_of_primes, patience};
use crate::Result;
use crate::arith::lanes::{self, LANES};
use crate::arith::logarithm::Logarithms;
use crate::arith::montgomery::Montgomery64;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{Sieve, divisors, prime_divisors, primes_in};
use crate::arith::transforms::exponent::radices;
use crate::arith::{Modulus, Residues, lcm};
use rayon::prelude::*;
use std::collections::BTreeMap;

/// Primes are sieved this many integers at a time, and go to a thread this many primes at a time.
const WINDOW: u64 = 1 << 22;
const TASK: usize = 16 * LANES;

/// Tests candidates until none is left or they have survived long enough. Each is a degree d with a
/// product of irreducible factors of Φ_d modulo p, all of degree f.
fn confirm(
    field: &RealField,
    p: u64,
    f: u32,
    mut candidates: Vec<(u64, Vec<u64>)>,
) -> Result<Vec<Simple>> {
    let (ring, mut primes, mut quiet) =
        (Polynomials(Modulus::new(p)), field.auxiliary_primes(p), 0);
    while !candidates.is_empty() && quiet < patience(p.pow(f)) {
        let length = candidates.iter().map(|(d, _)| *d).fold(1, lcm) as usize;
        let relation = field.relation(
            primes.next().ok_or_else(|| out_of_primes(field.l, p))?,
            p,
            p,
            length,
        )?;
        quiet += 1;
        for (d, product) in &mut candidates {
            let common = ring.gcd(ring.fold(&relation, *d as usize), product.clone());
            if common != *product {
                (*product, quiet) = (common, 0);
            }
        }
        candidates.retain(|(_, product)| product.len() > 1);
    }
    let split = |(degree, product)| {
        ring.factors(product, f as usize).into_iter().map(move |factor| Simple {
            p,
            degree,
            factor,
        })
    };
    Ok(candidates.into_iter().flat_map(split).collect())
}

/// The x ≠ 1 with x^δ = 1 at which Σ log(bⱼ)·x^(−j) vanishes, from the bⱼ^((r−1)/p).
fn zeros_by_logarithms(p: u64, r: u64, powers: impl Iterator<Item = u64>) -> Result<Vec<u64>> {
    let (large, small) = (Montgomery64::new(r), Modulus::new(p));
    let powers: Vec<u64> = powers.map(|x| large.element(x.into())).collect();
    let base = powers
        .iter()
        .copied()
        .find(|&x| x != large.one())
        .unwrap_or_else(|| large.root_of_unity(p, &[p]));
    let table = Logarithms::new(large, base, p, powers.len());
    let logarithms = powers.iter().map(|&x| table.of(x)).collect::<Result<Vec<_>>>()?;
    let w = small.root_of_unity(powers.len() as u64, &prime_divisors(powers.len() as u64));
    let values = small.fourier(logarithms.clone(), w, &|_| true);
    Ok(small
        .powers(small.inv(w))
        .zip(values)
        .skip(1)
        .filter(|&(_, value)| value == 0)
        .map(|(x, _)| x)
        .collect())
}

/// The radices for a transform in the exponent, or none where logarithms are cheaper for so few
/// primes.
fn method(delta: u64, primes: &[u64]) -> Vec<usize> {
    let p = primes[primes.len() / 2];
    let (radices, cost) = radices(delta, p);
    // A baby or giant step costs about 20 multiplications on lanes, and an entry of the scalar
    // transform 300.
    let logarithms = (30 * (p * delta).isqrt() + 300 * delta) * primes.len() as u64;
    if cost * (primes.len().next_multiple_of(LANES) as u64) < logarithms {
        radices
    } else {
        Vec::new()
    }
}

/// The factors of prime order p, for primes that share δ.
fn prime_orders(
    field: &RealField,
    delta: u64,
    buckets: &[u32],
    primes: &[u64],
) -> Result<Vec<Simple>> {
    let steps: Vec<u64> = primes.iter().map(|p| 2 * field.l * p).collect();
    let auxiliary = find_primes(&steps).ok_or_else(|| out_of_primes(field.l, primes[0]))?;
    let (radices, mut found) = (method(delta, primes), Vec::new());
    for (p, r) in primes.chunks(LANES).zip(auxiliary.chunks(LANES)) {
        let strike = Strike { l: field.l, delta: delta as usize, buckets, p, r, radices: &radices };
        let survivors = match lanes::run(r.iter().copied().max().unwrap_or(0), strike) {
            Outcome::Survivors(survivors) => survivors,
            Outcome::Powers(powers) => (0..p.len())
                .map(|i| zeros_by_logarithms(p[i], r[i], powers.iter().map(|lanes| lanes[i])))
                .collect::<Result<_>>()?,
        };
        for (&p, roots) in p.iter().zip(survivors).filter(|(_, roots)| !roots.is_empty()) {
            let small = Modulus::new(p);
            found.extend(confirm(
                field,
                p,
                1,
                roots.iter().map(|&x| (small.order(x, delta), vec![small.neg(x), 1])).collect(),
            )?);
        }
    }
    Ok(found)
}

/// The odd primes of a window with δ > 1, by δ.
pub(super) fn by_delta(field: &RealField, window: std::ops::Range<u64>) -> BTreeMap<u64, Vec<u64>> {
    let (n, degrees) = (Modulus::new(field.degree()), divisors(field.degree()));
    // For each residue modulo n, the place among the divisors of its greatest common divisor with
    // n.
    let mut places = vec![0u16; n.get() as usize];
    for (place, &d) in (0..).zip(&degrees).skip(1) {
        places.iter_mut().step_by(d as usize).for_each(|slot| *slot = place);
    }
    let mut groups = vec![Vec::new(); degrees.len()];
    Sieve::new(window)
        .primes()
        .for_each(|p| groups[usize::from(places[n.reduce(p - 1) as usize])].push(p));
    degrees.into_iter().zip(groups).skip(1).filter(|(_, primes)| !primes.is_empty()).collect()
}

/// The simple factors whose order lies in a range, and that survive.
pub(super) fn survivors(field: &RealField, orders: std::ops::Range<u64>) -> Result<Vec<Simple>> {
    let (degrees, max_order) = (divisors(field.degree()), orders.end);
    let prime_powers = |p: u64| -> Result<Vec<Simple>> {
        let mut found = Vec::new();
        for f in (2..).take_while(|&f| p.pow(f) < max_order).filter(|&f| orders.contains(&p.pow(f)))
        {
            let exact = |d: &&u64| {
                (p.pow(f) - 1).is_multiple_of(**d)
                    && (1..f).all(|e| !(p.pow(e) - 1).is_multiple_of(**d))
            };
            let candidates = degrees
                .iter()
                .filter(exact)
                .map(|&d| (d, Polynomials(Modulus::new(p)).cyclotomic(d)));
            found.extend(confirm(field, p, f, candidates.collect())?);
        }
        Ok(found)
    };
    let mut found: Vec<Vec<Simple>> = primes_in(2..max_order.isqrt() + 1)
        .par_iter()
        .map(|p| prime_powers(p.get()))
        .collect::<Result<_>>()?;
    for start in orders.clone().step_by(WINDOW as usize) {
        let groups = by_delta(field, start..max_order.min(start + WINDOW)).into_par_iter().map(
            |(delta, primes)| {
                let buckets = field.buckets(delta);
                primes
                    .par_chunks(TASK)
                    .map(|primes| prime_orders(field, delta, &buckets, primes))
                    .collect::<Result<Vec<_>>>()
            },
        );
        found.extend(groups.collect::<Result<Vec<_>>>()?.concat());
    }
    Ok(found.concat())
}
