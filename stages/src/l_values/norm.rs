//! The norm of B₁,χ, modulo many primes at once and lifted by the Chinese remainder theorem.
//!
//! For χ odd of conductor f and order n = 2m, f·B₁,χ = c(ζ) for an integer polynomial c of degree
//! below m. `conjugates` multiplies its conjugates modulo primes r ≡ 1 mod n. A long norm is taken in two
//! steps, by `descent`.
//!
//! f times the norm of B₁,χ to any subfield is integral, because B₁,χ is integral except at one prime of
//! degree 1 when f is a prime power. By the inequality of the means and Parseval's identity, a product of
//! h conjugates of c(ζ) has a square of at most (m·‖c‖²/h)ʰ. We take a prime more than this bound needs,
//! and check that the result obeys it.

use super::conjugates::{Conjugates, NARROW, Products};
use super::descent::{Cosets, DIGIT_BITS, Descent, Norms};
use crate::arith::lanes::{self, LANES};
use crate::arith::montgomery::Montgomery64;
use crate::arith::parallel;
use crate::arith::primes::{divisors, one_modulo, totient};
use crate::arith::remainders::{Digits, from_residues};
use crate::arith::{Residues, gcd, lcm};
use crate::characters::{PrimitiveCharacter, ZERO};
use crate::{Result, require};
use rug::{Integer, Rational, ops::Pow};

/// The number of bits by which the product of the primes passes the bound, so that a fault breaks the bound.
const CHECK_BITS: u32 = 32;
/// The bits that a prime gives.
const PRIME_BITS: f64 = lanes::VECTOR_LIMIT.ilog2() as f64 - 1.0;
/// What the primes, the roots of unity and the tables of a second step cost, in multiplications on lanes.
const DESCENT_COST: f64 = 60_000.0;

/// Primes ≡ 1 mod `period` whose product passes a bound: first those that the vector backends take,
/// then larger ones.
fn primes_beyond(bound: &Integer, period: u64) -> Vec<u64> {
    // A prime below 2⁴⁰ would give too few bits for its lane.
    let for_vectors = one_modulo(period, lanes::VECTOR_LIMIT >> 10..lanes::VECTOR_LIMIT).rev();
    let mut supply =
        for_vectors.chain(one_modulo(period, lanes::VECTOR_LIMIT..lanes::PORTABLE_LIMIT).rev());
    let mut primes = Vec::new();
    let mut bits = 0;
    while bits < bound.significant_bits() + CHECK_BITS {
        let prime = supply
            .next()
            .expect("there are enough primes below 2⁶² for every order within the limit");
        bits += prime.ilog2();
        primes.push(prime);
    }
    primes
}

/// Runs a kernel on all threads, with at least `least` primes for each. It is given the largest of them.
fn shared<T: Send>(
    primes: &[u64],
    least: usize,
    run: impl Fn(&[u64], u64) -> Vec<T> + Sync,
) -> Vec<T> {
    let share = least * primes.len().div_ceil(least * rayon::current_num_threads()).min(16);
    let batch = |&primes: &&[u64]| run(primes, primes.iter().copied().max().unwrap_or(0));
    let batches: Vec<&[u64]> = primes.chunks(share).collect();
    parallel::map(&batches, batch).into_iter().flatten().collect()
}

/// The coefficients of f·B₁,χ in 1, ζ, …, ζ^(m−1).
fn coefficients(character: &PrimitiveCharacter) -> Vec<i64> {
    let f = character.conductor() as i64;
    let m = character.order() as usize / 2;
    let mut sums = vec![0i64; 2 * m + 1];
    for (weight, &e) in (-f..0).step_by(2).zip(&character.exponents()) {
        let slot = &mut sums[if e == ZERO { 2 * m } else { e as usize }];
        *slot = slot.wrapping_add(weight); // At most f²/4 in all.
    }
    (0..m).map(|e| sums[e] - sums[e + m]).collect()
}

/// The number B₁,χ.
struct Bernoulli {
    conductor: u64,
    order: u64,
    degree: u64,
    c: Vec<i64>,
    /// m·‖c‖².
    energy: Integer,
}

impl Bernoulli {
    fn new(character: &PrimitiveCharacter) -> Self {
        let c = coefficients(character);
        let squares: Integer = c.iter().map(|&x| Integer::from(x).square()).sum();
        let order = character.order();
        let energy = squares * c.len();
        Self { conductor: character.conductor(), order, degree: totient(order), c, energy }
    }

    /// A bound on f times a product of the given number of conjugates.
    fn bound(&self, count: u64) -> Integer {
        // The mean of their squares, rounded up to a multiple of 2⁻¹⁰ and to 1.
        let mean: Integer =
            (self.energy.clone() << 10) / (Integer::from(self.conductor).square() * count) + 1;
        let pairs = count.div_ceil(2) as u32;
        ((mean.max(Integer::from(1 << 10)).pow(pairs) >> (10 * pairs)) + 1) * self.conductor
    }

    /// What all the conjugates cost at one prime, by Horner's rule and by a transform.
    fn costs(&self) -> [u64; 2] {
        let padded = (self.order - 1).next_power_of_two();
        [self.order / 2 * self.degree, 2 * padded * (u64::from(padded.ilog2()) + 2)]
    }

    /// The length of the transform, or 1 for Horner's rule.
    fn length(&self) -> u64 {
        let [by_horner, by_transform] = self.costs();
        if by_horner <= by_transform { 1 } else { (self.order - 1).next_power_of_two() }
    }

    /// The degree of the subfield through which the norm is quickest.
    fn best_index(&self) -> u64 {
        let square = self.energy.to_f64() / (self.conductor as f64).powi(2);
        let bits = |count: u64| count as f64 / 2.0 * (square / count as f64).log2().max(0.0) + 64.0;
        let primes = |count: u64, lanes: usize| {
            (bits(count) / PRIME_BITS / lanes as f64).ceil() * lanes as f64
        };
        let [by_horner, by_transform] = self.costs();
        let lanes_used = if by_horner <= by_transform { LANES } else { 4 * NARROW };
        let first_step =
            |count: u64| primes(count, lanes_used) * by_horner.min(by_transform) as f64;
        if first_step(self.degree) < 2.0 * DESCENT_COST {
            return 1;
        }
        let level_degrees: Vec<u64> = divisors(self.order).into_iter().map(totient).collect();
        let cost = |index: u64| {
            let count = self.degree / index;
            if index == 1 {
                return first_step(count);
            }
            let terms =
                level_degrees.iter().map(|&degree| gcd(index, degree)).sum::<u64>() as f64 / 2.0;
            let digits = bits(count) / f64::from(DIGIT_BITS);
            let each = self.c.len() as f64 + terms * (index as f64 + 2.0 * digits);
            DESCENT_COST + first_step(count) + primes(self.degree, LANES) * each
        };
        divisors(self.degree).into_iter().min_by(|&a, &b| cost(a).total_cmp(&cost(b))).unwrap_or(1)
    }

    /// The integers that `read` finds, modulo primes beyond a bound, from ζ and from f times the product of
    /// the conjugates over each coset.
    fn lifted(
        &self,
        cosets: &Cosets,
        bound: &Integer,
        read: impl Fn(Montgomery64, u64, &[u64]) -> Vec<u64> + Sync,
    ) -> Vec<Integer> {
        let length = self.length();
        let primes = primes_beyond(bound, lcm(self.order, length));
        let of_prime = |(&r, products): (&u64, Products)| {
            let field = Montgomery64::new(r);
            let f = field.element(self.conductor.into());
            let excess = field
                .pow(field.mul(f, field.element(length.into())), self.degree / cosets.count as u64);
            let scale = field.mul(f, field.inv(excess));
            let scaled = |&product: &u64| field.mul(field.element(product.into()), scale);
            let conjugates: Vec<u64> = products.by_coset.iter().map(scaled).collect();
            (r, read(field, field.element(products.zeta.into()), &conjugates))
        };
        let least = if length == 1 { LANES } else { LANES / 2 };
        let residues = shared(&primes, least, |primes, largest| {
            let kernel = Conjugates { c: &self.c, cosets, length: length as usize, primes };
            primes.iter().zip(lanes::run(largest, kernel)).map(of_prime).collect()
        });
        from_residues(residues.into_iter())
    }

    /// f times the norm, through a subfield of this degree.
    fn norm_through(&self, index: u64, bound: &Integer) -> Integer {
        let cosets = Cosets::new(self.order, index as usize);
        if index == 1 {
            return self
                .lifted(&cosets, bound, |field, _, norm| vec![field.integer(norm[0])])
                .remove(0);
        }
        let descent = Descent::new(&cosets);
        let of_traces = self.bound(self.degree / index) * self.degree;
        let traces = self.lifted(&cosets, &of_traces, |field, zeta, conjugates| {
            descent.traces(field, zeta, conjugates)
        });
        let traces: Vec<Digits> =
            traces.iter().map(|trace| Digits::new(trace, DIGIT_BITS)).collect();
        // The kernel's norm has the factor f·m for each conjugate, and one f is wanted.
        let excess =
            Integer::from(self.conductor * self.c.len() as u64).pow(index as u32) / self.conductor;
        let primes = primes_beyond(&(excess.clone() * bound), self.order);
        let norms = shared(&primes, LANES, |primes, largest| {
            lanes::run(largest, Norms { descent: &descent, traces: &traces, primes })
        });
        let residues = primes.into_iter().zip(norms).map(|(r, norm)| (r, vec![norm]));
        let (norm, remainder) = from_residues(residues).remove(0).div_rem(excess);
        if remainder == 0 { norm } else { Integer::new() }
    }

    fn norm(&self, index: u64) -> Result<Rational> {
        let bound = self.bound(self.degree);
        let value = self.norm_through(index, &bound);
        // The conjugates come in complex pairs, so the norm is positive.
        require!(
            value > 0 && value <= bound,
            Check,
            "a norm of B₁ of conductor {} breaks its bound",
            self.conductor
        );
        Ok((value, self.conductor).into())
    }
}

/// The norm to Q of B₁,χ = (1/f)·Σ a·χ(a), for an odd character χ.
pub fn bernoulli_norm(character: &PrimitiveCharacter) -> Result<Rational> {
    require!(character.is_odd(), Invalid, "character {character} is even, so its B₁ is zero");
    character.within_order_limit()?;
    if character.order() == 2 {
        return Ok((coefficients(character)[0], character.conductor()).into());
    }
    let number = Bernoulli::new(character);
    number.norm(number.best_index())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::characters::primitive_orbits;

    /// The norm in one step is tested against determinants.
    #[test]
    fn every_subfield_gives_the_same_norm() {
        let mut random = fastrand::Rng::with_seed(28);
        let drawn: Vec<u64> = (0..12).map(|_| random.u64(3..700)).collect();
        for conductor in [5, 16, 27, 125, 241, 256, 359, 421, 1009].into_iter().chain(drawn) {
            let orbits = primitive_orbits(conductor).unwrap();
            for character in orbits.iter().filter(|c| c.is_odd() && c.order() > 2) {
                let number = Bernoulli::new(character);
                let expected = number.norm(1).unwrap();
                for index in divisors(number.degree) {
                    let path = random.choice(lanes::Path::available()).unwrap();
                    assert_eq!(
                        path.force(|| number.norm(index)).unwrap(),
                        expected,
                        "{character}, {index}"
                    );
                }
            }
        }
    }
}
