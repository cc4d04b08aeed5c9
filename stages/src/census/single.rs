//! The values L(1 − k, χ) of one field, as sums of about √|D| divisor sums.

use super::cohen::{Combination, bracket, in_brackets};
use crate::arith::Residues;
use crate::arith::factor::values::Factored;
use crate::arith::montgomery::{Montgomery64, Montgomery128};
use crate::{Error, Result};
use rug::{Integer, ops::Pow};
use std::sync::Arc;

/// The sums over s of s^(2i) times the coefficient of A_(2a+1) at N − s², for a + i ≤ n; and of
/// that of B_(2a+1).
struct Moments<E> {
    of_a: Vec<Vec<E>>,
    of_b: Vec<E>,
}

fn moments<R: Residues>(ring: R, size: u64, factored: &Factored, n: usize) -> Moments<R::Element> {
    let mut sums = Moments {
        of_a: (0..=n).map(|a| vec![ring.zero(); n + 1 - a]).collect(),
        of_b: vec![ring.zero(); n + 1],
    };
    let mut series = vec![ring.one(); n + 1];
    let mut powers = vec![ring.one(); n + 1];
    let one = ring.one();
    let two = ring.element(2);
    let of_two: Vec<Vec<R::Element>> = ring
        .powers(ring.element(4))
        .take(size.ilog2() as usize + 1)
        .map(|base| ring.powers(base).take(n + 1).collect())
        .collect();
    for s in 0..=size.isqrt() {
        // s and −s give the same term.
        series.fill(if s == 0 { one } else { two });
        for (q, exponent) in factored.primes(s as usize) {
            let square = ring.pow(ring.element(q.into()), 2u8);
            let mut power = if q % 4 == 1 { one } else { ring.neg(one) };
            for value in &mut series {
                let sum = (1..exponent)
                    .fold(ring.add(power, one), |sum, _| ring.add(ring.mul(sum, power), one));
                *value = ring.mul(*value, sum);
                power = ring.mul(power, square);
            }
        }
        let x = ring.element((s * s).into());
        let twos = (size - s * s).trailing_zeros();
        (1..=n).for_each(|i| powers[i] = ring.mul(powers[i - 1], x));
        let is_negated = ((size - s * s) >> twos) % 4 == 3;
        for (a, &value) in series.iter().enumerate() {
            ring.accumulate(&mut sums.of_a[a], value, &powers);
            let term = ring.mul(value, of_two[twos as usize][a]);
            sums.of_b[a] = if is_negated {
                ring.sub(sums.of_b[a], term)
            } else {
                ring.add(sums.of_b[a], term)
            };
        }
    }
    sums
}

/// The values of some weights modulo a power of p, for any field.
pub struct Evaluator {
    /// For each weight: k, its identity, and the brackets in it.
    identities: Vec<(u32, Arc<Combination>, Vec<Vec<Integer>>)>,
    wanted: Integer,
    /// That times the denominators' power of p.
    working: u128,
}

impl Evaluator {
    pub fn new(p: u64, precision: u32, weights: impl Iterator<Item = u32>) -> Result<Self> {
        let identity =
            |k: u32| Ok((k, in_brackets(k)?, (0..=k / 2).map(|j| bracket(j, k - 2 * j)).collect()));
        let identities: Vec<(u32, Arc<Combination>, _)> =
            weights.map(identity).collect::<Result<_>>()?;
        let lost = identities
            .iter()
            .map(|(_, identity, _)| identity.denominator.clone().remove_factor(&p.into()).1)
            .max()
            .unwrap_or(0);
        let working = u128::from(p).checked_pow(precision + lost).filter(|&power| power < 1 << 127);
        let working = working.ok_or_else(|| {
            Error::Limit(format!("so large a λ at p = {p} needs a precision past the limit 2^127"))
        })?;
        Ok(Self { identities, wanted: Integer::from(p).pow(precision), working })
    }

    fn values_in<R: Residues>(
        &self,
        ring: R,
        integer: impl Fn(R::Element) -> u128,
        size: u64,
        factored: &Factored,
    ) -> Result<Vec<u64>> {
        let n = self.identities.iter().map(|(k, ..)| *k as usize / 2).max().unwrap_or(0);
        let sums = moments(ring, size, factored, n);
        let modulus = Integer::from(self.working);
        let element = |x: &Integer| ring.signed(Integer::from(x % &modulus).to_i128_wrapping());
        let value = |(k, identity, brackets): &(u32, Arc<Combination>, Vec<Vec<Integer>>)| {
            let top = *k as usize / 2;
            let mut total = ring.mul(element(&identity.numerators[0]), sums.of_b[top]);
            for (j, (numerator, bracket)) in
                identity.numerators[1..].iter().zip(brackets).enumerate()
            {
                // Multiplying by m = N − x turns the sums of xⁱ·mˡ into those of xⁱ·m^(l+1).
                let mut mixed = sums.of_a[top - j][..=j].to_vec();
                let mut sum = ring.zero();
                for i in (0..=j).rev() {
                    sum = ring.add(sum, ring.mul(element(&bracket[i]), mixed[i]));
                    for t in 0..i {
                        mixed[t] =
                            ring.sub(ring.mul(mixed[t], ring.element(size.into())), mixed[t + 1]);
                    }
                }
                total = ring.add(total, ring.mul(element(numerator), sum));
            }
            let common = identity.denominator.clone().gcd(&modulus);
            let (quotient, remainder) = Integer::from(integer(total)).div_rem(common.clone());
            let inverse = (identity.denominator.clone() / common)
                .invert(&self.wanted)
                .ok()
                .filter(|_| remainder == 0);
            let inverse = inverse.ok_or_else(|| {
                Error::Check(format!(
                    "a value of the L-function of discriminant -{size} is not integral"
                ))
            })?;
            Ok((quotient * inverse % &self.wanted).to_u64_wrapping())
        };
        self.identities.iter().map(value).collect()
    }

    /// The values for a size that is no square, given the factors of size − s².
    pub fn values(&self, size: u64, factored: &Factored) -> Result<Vec<u64>> {
        crate::budget::spend(100 * size.isqrt());
        if self.working < 1 << 63 {
            let ring = Montgomery64::new(self.working as u64);
            self.values_in(ring, |x| ring.integer(x).into(), size, factored)
        } else {
            let ring = Montgomery128::new(self.working);
            self.values_in(ring, |x| ring.integer(x), size, factored)
        }
    }
}
