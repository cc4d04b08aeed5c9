//! Gold's criterion as Dummit et al. (1991, section VI) apply it, in a plain scalar loop with two
//! Montgomery powers for each test. It shares the lattice walk, and is the baseline against which
//! the kernel is tested and timed.

use super::kernel::Point;
use super::{GoldField, lattice};
use crate::arith::montgomery::Montgomery64;
use crate::arith::{FundamentalDiscriminant, Residues, primes::Sieve};
use crate::class_numbers::class_number;

/// Whether [`scan`] covers this pair: p divides neither h nor the first coefficient of a reduced
/// form.
pub fn applies(discriminant: i64, p: u64) -> bool {
    FundamentalDiscriminant::new(discriminant)
        .is_ok_and(|d| 3 * p * p > d.size() && !class_number(d).is_multiple_of(p))
}

/// The pairs (D, p) with λ > 1, for |D| below `sizes` ≤ 1000 and p below `end` ≤ 2³¹.
pub fn scan(sizes: u64, end: u64) -> Vec<(i64, u64)> {
    let sieve = Sieve::new(0..end);
    let mut hits = Vec::new();
    for field in FundamentalDiscriminant::with_sizes(0..sizes).map(GoldField::new) {
        let d = field.d;
        let h = field.h;
        for &form in field.classes.keys() {
            let (trace, surd) = form.generator_of_power(h);
            let trace = trace.to_i128_wrapping();
            let surd = surd.to_i128_wrapping();
            lattice::walk(d, form, &(((d.size() / 3).isqrt() + 1).max(3)..end), &sieve, |points| {
                let points = points
                    .p
                    .iter()
                    .zip(&points.t)
                    .zip(&points.y)
                    .map(|((&p, &t), &y)| Point { p, t, y });
                for point in points.filter(|point| !d.size().is_multiple_of(point.p)) {
                    // Modulo 𝔭̄², δ ≡ (t² − ap)/t and √D ≡ (t² − 2ap)/ty. Compare δʰ with γ,
                    // denominators cleared.
                    let ring = Montgomery64::new(point.p * point.p);
                    let [t, y, norm] = [point.t.into(), point.y.into(), form.a as u64 * point.p]
                        .map(|x| ring.element(x.into()));
                    let delta = ring.sub(ring.mul(t, t), norm);
                    let ty = ring.mul(t, y);
                    let gamma = ring.add(
                        ring.mul(ring.signed(trace), ty),
                        ring.mul(ring.signed(surd), ring.sub(delta, norm)),
                    );
                    let sides = [
                        ring.mul(ring.pow(delta, h), ring.add(ty, ty)),
                        ring.mul(gamma, ring.pow(t, h)),
                    ];
                    if ring.pow(sides[0], point.p - 1) == ring.pow(sides[1], point.p - 1)
                        && applies(d.get(), point.p)
                    {
                        hits.push((d.get(), point.p));
                    }
                }
            });
        }
    }
    hits.sort_unstable_by_key(|&(d, p)| (-d, p));
    hits.dedup();
    hits
}
