//! The characters that a polynomial's field must have if it is abelian: those that are 1 at the
//! primes which split, among the characters of the primes that can ramify.

use super::integral::Monic;
use crate::arith::elimination::{elementary_divisors, relations};
use crate::arith::logarithm::Logarithms;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{
    factorize, is_prime, p_part, prime_divisors, primes_in, stable_primitive_root,
};
use crate::arith::remainders::word_from_residues;
use crate::arith::{Modulus, Residues, gcd};
use crate::characters::{LARGE_CONDUCTOR_LIMIT, PrimitiveCharacter};
use crate::{Result, require};
use rug::Integer;

/// Past this, one division of the discriminant is quicker than a test at each prime.
const DIRECT_BOUND: u64 = 20_000;
/// One prime in n splits, so this many times n gives hundreds of them.
const TRIALS_A_DEGREE: usize = 400;

/// The primes up to a bound that can ramify. Modulo such a prime, every factor is repeated.
pub fn ramified_primes(polynomial: &Monic, bound: u64) -> Vec<u64> {
    let n = polynomial.degree() as u64;
    let mut primes: Vec<u64> = primes_in(2..bound + 1)
        .iter()
        .map(|q| q.get())
        .filter(|&q| n.is_multiple_of(q) || gcd(n, q - 1) > 1)
        .collect();
    if bound > DIRECT_BOUND {
        let common =
            Integer::from(Integer::primorial(bound as u32)).gcd(&polynomial.discriminant());
        primes.retain(|&q| common.is_divisible_u(q as u32));
    }
    primes.retain(|&q| 2 * polynomial.repeated_degree(q) >= n as usize);
    primes
}

/// A cyclic factor of the units modulo a prime power, with Conrey's generator.
struct Cycle {
    ring: Modulus,
    generator: u64,
    order: u64,
}

impl Cycle {
    fn all(q: u64, degree: u64) -> Vec<Self> {
        let wild = p_part(degree, q);
        if q > 2 {
            return vec![Self {
                ring: Modulus::new(q * wild),
                generator: stable_primitive_root(q) % (q * wild),
                order: (q - 1) * wild,
            }];
        }
        let ring = Modulus::new(4 * wild);
        vec![
            Self { ring, generator: 4 * wild - 1, order: 2 },
            Self { ring, generator: 5, order: wild },
        ]
    }

    /// The logarithm of a unit modulo a divisor of the order.
    fn log(&self, unit: u64, modulus: u64) -> Result<u64> {
        let ring = self.ring;
        let mut unit = self.ring.reduce(unit);
        if ring.get().is_multiple_of(2) {
            if self.generator == ring.get() - 1 {
                return Ok(u64::from(unit % 4 == 3) % modulus);
            }
            unit = if unit % 4 == 3 { ring.neg(unit) } else { unit };
        }
        let cofactor = self.order / modulus;
        Logarithms::new(ring, ring.pow(self.generator, cofactor), modulus, 1)
            .of(ring.pow(unit, cofactor))
    }
}

/// The characters whose order is a power of one prime t of the degree.
struct Part<'a> {
    t: u64,
    ring: Modulus,
    cycles: &'a [Cycle],
    /// For each cycle, the values of its generating character at the split primes so far.
    values: Vec<Vec<u64>>,
}

impl Part<'_> {
    fn order_in(&self, cycle: &Cycle) -> u64 {
        gcd(cycle.order, self.ring.get())
    }

    fn add(&mut self, prime: u64) -> Result<()> {
        for (index, cycle) in self.cycles.iter().enumerate() {
            let order = self.order_in(cycle);
            self.values[index].push(cycle.log(prime, order)? * (self.ring.get() / order));
        }
        Ok(())
    }

    /// How the number of characters that are left compares with the degree.
    fn surplus(&self) -> std::cmp::Ordering {
        let precision = self.ring.get().ilog(self.t);
        let all: u32 = self.cycles.iter().map(|cycle| self.order_in(cycle).ilog(self.t)).sum();
        let lost: u32 = elementary_divisors(self.values.clone(), self.t, self.ring)
            .iter()
            .map(|valuation| precision - valuation)
            .sum();
        (all - lost).cmp(&precision)
    }

    fn character(&self, exponents: &[u64]) -> Result<PrimitiveCharacter> {
        let mut modulus = 1;
        let mut label = 1;
        let mut pairs = self.cycles.iter().zip(exponents).peekable();
        while let Some(ring) = pairs.peek().map(|(cycle, _)| cycle.ring) {
            let same_prime = std::iter::from_fn(|| pairs.next_if(|(cycle, _)| cycle.ring == ring));
            let local_label = same_prime.fold(1, |label, (cycle, &x)| {
                ring.mul(label, ring.pow(cycle.generator, x * (cycle.order / self.order_in(cycle))))
            });
            let local = PrimitiveCharacter::from_conrey(ring.get(), local_label)?;
            require!(
                local.conductor().saturating_mul(modulus) <= LARGE_CONDUCTOR_LIMIT,
                Limit,
                "the conductor is past the limit 2^60"
            );
            label =
                word_from_residues([(modulus, label), (local.conductor(), local.label())]).max(1);
            modulus *= local.conductor();
        }
        PrimitiveCharacter::from_conrey(modulus, label)
    }
}

/// Generators of the only group of characters of these primes that the field can have. If there is
/// none, the polynomial is reducible, or not abelian, or another prime ramifies.
pub fn characters(polynomial: &Monic, ramified: &[u64]) -> Result<Option<Vec<PrimitiveCharacter>>> {
    let n = polynomial.degree() as u64;
    let cycles: Vec<Cycle> = ramified.iter().flat_map(|&q| Cycle::all(q, n)).collect();
    let part = |(t, e): (u64, u32)| Part {
        t,
        ring: Modulus::new(t.pow(e)),
        cycles: &cycles,
        values: vec![Vec::new(); cycles.len()],
    };
    let mut parts: Vec<Part> = factorize(n).into_iter().map(part).collect();
    let mut confirmations = 0;
    let wanted = 1 + prime_divisors(n).len();
    for prime in (n * n..)
        .filter(|&prime| is_prime(prime) && !ramified.contains(&prime))
        .take(TRIALS_A_DEGREE * n as usize + 100 * cycles.len())
    {
        let ring = Polynomials(Modulus::new(prime));
        let reduced = polynomial.modulo(prime);
        let roots = ring
            .gcd(ring.sub(ring.pow_mod(&[0, 1], &prime.into(), &reduced), &[0, 1]), reduced)
            .len()
            - 1;
        if roots == 0 || (roots < n as usize && polynomial.repeated_degree(prime) > 0) {
            continue;
        } else if roots < n as usize {
            break;
        }
        parts.iter_mut().try_for_each(|part| part.add(prime))?;
        if parts.iter().any(|part| part.surplus().is_lt()) {
            break;
        }
        if parts.iter().all(|part| part.surplus().is_eq()) {
            confirmations += 1;
        }
        if confirmations > wanted {
            let of_part = |part: &Part| {
                relations(part.values.clone(), part.t, part.ring)
                    .iter()
                    .map(|exponents| part.character(exponents))
                    .collect::<Result<Vec<_>>>()
            };
            return Ok(Some(parts.iter().map(of_part).collect::<Result<Vec<_>>>()?.concat()));
        }
    }
    Ok(None)
}
