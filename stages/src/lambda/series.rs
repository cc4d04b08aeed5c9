//! The power series G of a character, where L_p(s, χω) = 2·G((1 + q)ˢ − 1), and q is p, or 4 if p = 2.
//!
//! At s = −j, the value is the Abel sum of χ(x)·⟨x⟩ʲ over the x prime to p, which running sums over a period give as
//! in `moments`. Newton's interpolation through N such points is G modulo (q, T)ᴺ. If the conductor is a power of p,
//! all this holds for the product of G with the factor that `integrand` describes.

use super::integrand::Integrand;
use crate::arith::padic::{Local, LocalRing};
use crate::arith::{Modulus, Residues};
use rug::{Integer, ops::Pow};

pub(super) fn power(number: &Integer, exponent: impl Into<Integer>, ring: &LocalRing) -> Integer {
    number.clone().pow_mod(&exponent.into(), &ring.modulus).expect("the base is prime to p")
}

/// The q of a prime: ⟨x⟩ lies in 1 + qZ_p.
pub(super) fn base(p: u64) -> u64 {
    if p == 2 { 4 } else { p }
}

/// ω(a), for a prime to p.
pub(super) fn teichmuller(a: u64, ring: &LocalRing) -> Integer {
    if ring.p == 2 {
        return Integer::from(2 - (a % 4) as i32);
    }
    power(&a.into(), &ring.modulus, ring)
}

/// The digits that [`interpolate`] loses on some values: those of q and of each gap between two of them.
pub(super) fn lost_digits(p: u64, count: usize) -> u32 {
    (count as u64 * u64::from(base(p).ilog(p)) + count as u64 / (p - 1)) as u32
}

/// Entry [c][k] is the Abel sum of ψ(c + Qy)·C(y, k) over y ≥ 0, for the classes c below the step Q.
fn binomial_sums(
    integrand: &Integrand,
    ring: &LocalRing,
    roots: &[Local],
    count: usize,
) -> Vec<Vec<Local>> {
    let period = Modulus::new(integrand.period);
    let classes: Vec<u64> =
        (0..period.get()).map(|t| period.mul(t, period.reduce(integrand.step()))).collect();
    let inverse = power(&period.get().into(), -1, ring);
    let mut sums = vec![vec![Local::new(); count]; period.get().min(integrand.step()) as usize];
    for coordinates in
        (0..ring.degree()).map(|i| roots.iter().map(|root| &root[i]).collect::<Vec<_>>())
    {
        let value = |&c: &u64| Integer::from(coordinates[integrand.psi(c).0] * integrand.psi(c).1);
        let mut row: Vec<Integer> = classes.iter().map(value).collect();
        // Each sum is minus the running sum of the one before, with mean zero; the first lags by
        // one place.
        row.rotate_right(1);
        for k in 0..count {
            crate::budget::spend(
                period.get() * (60 + u64::from(ring.modulus.significant_bits()) / 8),
            );
            let mut running = Integer::new();
            let mut total = Integer::new();
            for x in &mut row {
                running -= &*x;
                x.clone_from(&running);
                total += &running;
            }
            let mean = total * &inverse % &ring.modulus;
            for (x, &c) in row.iter_mut().zip(&classes) {
                *x -= &mean;
                *x %= &ring.modulus;
                if let Some(class) = sums.get_mut(c as usize) {
                    class[k].push(x.clone());
                }
            }
        }
    }
    sums
}

/// G((1 + q)^(−j) − 1) for j below `count`.
pub(super) fn values(integrand: &Integrand, ring: &LocalRing, count: usize) -> Vec<Local> {
    let step = integrand.step();
    let zeta = ring.reduce(vec![0.into(), 1.into()]);
    let roots: Vec<Local> =
        std::iter::successors(Some(ring.integer(1)), |x| Some(ring.mul(x, &zeta)))
            .take(integrand.order)
            .collect();
    let sums = binomial_sums(integrand, ring, &roots, count);
    let mut values = vec![ring.integer(0); count];
    // The powers of a generator meet one of each pair of classes ±i, and the two contribute equally.
    let generator = integrand.generator();
    let root = teichmuller(generator, ring);
    let factors = [power(&root, -1, ring), power(&root, integrand.twist, ring)];
    let [mut inverse, mut twisted] = [Integer::from(1), Integer::from(1)];
    let half = (step - step / ring.p) / 2;
    for i in Modulus::new(step).powers(generator % step).take(half as usize) {
        crate::budget::spend(
            (count * (count + ring.degree()) * (2 + ring.degree())) as u64
                * crate::budget::product_cost(ring.modulus.significant_bits()),
        );
        // The coefficients of ω(i)^r·⟨i + Qy⟩ʲ in the basis C(y, k).
        let mut differences = vec![twisted.clone()];
        for value in &mut values {
            let mut term = ring.integer(0);
            for (difference, sum) in differences.iter().zip(&sums[(i % integrand.period) as usize])
            {
                for (x, y) in term.iter_mut().zip(sum) {
                    *x += difference * y;
                }
            }
            *value = ring.add(value, &ring.mul(&term, &roots[integrand.tau(i)]));
            differences.push(Integer::new());
            for k in (0..differences.len()).rev() {
                let lower = if k > 0 {
                    differences[k - 1].clone() * (step * k as u64)
                } else {
                    Integer::new()
                };
                differences[k] =
                    (lower + &differences[k] * (i + step * k as u64)) * &inverse % &ring.modulus;
            }
        }
        inverse = inverse * &factors[0] % &ring.modulus;
        twisted = twisted * &factors[1] % &ring.modulus;
    }
    values
}

/// The polynomial through the values, by divided differences. Each division by p costs a digit of
/// precision.
pub(super) fn interpolate(ring: &LocalRing, mut values: Vec<Local>) -> Vec<Local> {
    let nodes: Vec<Integer> =
        (0..values.len() as i64).map(|j| power(&(base(ring.p) + 1).into(), -j, ring) - 1).collect();
    for gap in 1..values.len() {
        crate::budget::spend(
            (values.len() * (40 + 4 * ring.degree().pow(2))) as u64
                * crate::budget::product_cost(ring.modulus.significant_bits()),
        );
        for j in (gap..values.len()).rev() {
            let (unit, v) =
                Integer::from(&nodes[j] - &nodes[j - gap]).remove_factor(&ring.p.into());
            let inverse = power(&unit, -1, ring);
            let divisor = Integer::from(ring.p).pow(v);
            values[j] = ring.reduce(
                ring.sub(&values[j], &values[j - 1])
                    .into_iter()
                    .map(|x| x / &divisor * &inverse)
                    .collect(),
            );
        }
    }
    for low in (0..values.len() - 1).rev() {
        for j in low..values.len() - 1 {
            values[j] = ring.sub(&values[j], &ring.mul(&ring.integer(&nodes[low]), &values[j + 1]));
        }
    }
    values
}
