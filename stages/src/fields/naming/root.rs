//! From a polynomial to its abelian field, with a proof, and back.
//!
//! Frobenius automorphisms put the roots modulo a split prime in the order of the Galois group. The
//! traces of a root times the periods are then small integers, and write it as a sum β of roots of
//! unity. The proof is that F(β) = 0 exactly, and that β has as many conjugates as F has roots.

use super::automorphisms;
use super::candidate::{characters, ramified_primes};
use super::integral::Monic;
use super::reducible::is_reducible;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{AUXILIARY_BITS, AUXILIARY_LIMIT, is_prime, one_modulo, prime_divisors};
use crate::arith::remainders::centred;
use crate::arith::{Modulus, Residues};
use crate::characters::{CONDUCTOR_LIMIT, PrimitiveCharacter, SMALL_DEGREE};
use crate::fields::AbelianField;
use crate::fields::galois::Galois;
use crate::fields::periods::conjugates_modulo;
use crate::{Error, Result};
use rug::{Integer, ops::Pow};

/// Ramified primes are looked for up to this first, which is instant and nearly always enough.
const USUAL_RAMIFIED: u64 = 5_000;
/// The next bound, before the whole range of conductors.
const LARGE_RAMIFIED: u64 = 500_000;
/// With longer roots, the exact check of an automorphism would take seconds.
const SHORT_BITS: u32 = 4_000;
/// Bits beyond those of a trace, so that a wrong one is not taken for small.
const GUARD_BITS: u32 = 40;

/// The roots modulo a prime that is 1 modulo f, by the element of the group that gives each.
fn ordered_roots(polynomial: &Monic, group: &Galois, prime: u64) -> Option<Vec<u64>> {
    let ring = Polynomials(Modulus::new(prime));
    let at_prime = polynomial.modulo(prime);
    if !polynomial.splits(prime) {
        return None;
    }
    let mut roots = vec![None; group.degree()];
    roots[0] = Some(ring.0.neg(ring.one_factor(at_prime, 1)[0]));
    // Elements of large order first, so that few automorphisms are needed.
    let is_usable = |&q: &u64| {
        is_prime(q) && !group.modulus.is_multiple_of(q) && polynomial.repeated_degree(q) == 0
    };
    let mut primes: Vec<u64> = (1000..).filter(is_usable).take(60).collect();
    primes
        .sort_by_cached_key(|&q| std::cmp::Reverse(group.generate([group.class(q)]).members.len()));
    for q in primes.into_iter().chain((5000..).filter(is_usable)) {
        let element: usize = group.class(q);
        let mut reached: Vec<usize> = (0..roots.len()).filter(|&i| roots[i].is_some()).collect();
        if reached.len() == roots.len() {
            break;
        } else if roots[element].is_none() {
            let scaled = polynomial.frobenius(q)?;
            while let Some(from) = reached.pop() {
                let root = roots[from]?;
                let to = group.times(from, element);
                if roots[to].is_none() {
                    roots[to] = Some(polynomial.image_of_root(&scaled, root, prime));
                    reached.push(to);
                }
            }
        }
    }
    roots.into_iter().collect()
}

/// The coefficients, by orbit, of f times a root.
fn root(polynomial: &Monic, group: &Galois) -> Option<Vec<Integer>> {
    let f = group.modulus;
    let orbits = group.orbits();
    let prime = one_modulo(f, 1 << 20..AUXILIARY_LIMIT)
        .find(|&prime| polynomial.repeated_degree(prime) == 0)?;
    let digits = (polynomial.root_bits() + f.ilog2() + GUARD_BITS) / prime.ilog2() + 1;
    let modulus = Integer::from(prime).pow(digits);
    let lift = |root: u64| polynomial.lifted_root(root, prime, digits);
    let roots: Vec<Integer> =
        ordered_roots(polynomial, group, prime)?.into_iter().map(lift).collect::<Option<_>>()?;
    let zeta = Integer::from(Modulus::new(prime).root_of_unity(f, &prime_divisors(f)))
        .pow_mod(&Integer::from(&modulus / prime), &modulus)
        .ok()?;
    let mut periods = vec![Integer::new(); orbits.first.len()];
    let mut power = Integer::from(1);
    for &orbit in &orbits.of {
        periods[orbit as usize] += &power;
        power *= &zeta;
        power %= &modulus;
    }
    let trace = |&k: &u64| {
        roots
            .iter()
            .enumerate()
            .map(|(element, root)| {
                Integer::from(root * &periods[group.moved((f - k) % f, element)])
            })
            .sum()
    };
    let traces = centred(orbits.first.iter().map(trace).collect(), &modulus);
    Some(
        traces
            .into_iter()
            .zip(&orbits.sizes)
            .map(|(trace, size)| trace * (group.subgroup.len() as u64 / size))
            .collect(),
    )
}

/// Whether the polynomial defines the field. fⁿ·F(β) is an integer, so it is zero once the primes
/// that divide it pass its size.
fn defines(polynomial: &Monic, field: &AbelianField) -> bool {
    let group = Galois::new(&field.generators());
    let Some(coefficients) =
        root(polynomial, &group).filter(|_| group.degree() == polynomial.degree())
    else {
        return false;
    };
    let size = coefficients
        .iter()
        .map(Integer::significant_bits)
        .max()
        .unwrap_or(0)
        .max(polynomial.root_bits())
        + group.modulus.ilog2()
        + 2;
    let mut are_distinct = false;
    let vanishes = group
        .large_split_primes()
        .take(size as usize * group.degree() / AUXILIARY_BITS + 1)
        .all(|r| {
            let ring = Polynomials(Modulus::new(r));
            let reduced = polynomial.modulo(r);
            let mut conjugates = conjugates_modulo(&group, &coefficients, r);
            conjugates.sort_unstable();
            are_distinct |= conjugates.windows(2).all(|pair| pair[0] != pair[1]);
            conjugates.len() == group.degree()
                && conjugates.iter().all(|&x| ring.eval(&reduced, x) == 0)
        });
    vanishes && are_distinct
}

/// The characters of the field of a monic polynomial, unless that is not abelian.
pub fn characters_of(polynomial: &Monic) -> Result<Option<Vec<PrimitiveCharacter>>> {
    if polynomial.degree() < 2 {
        return Ok(Some(Vec::new()));
    }
    let is_small =
        polynomial.degree() as u64 <= SMALL_DEGREE && polynomial.root_bits() <= SHORT_BITS;
    if is_small && let Some(field) = automorphisms::field_of(polynomial)? {
        return Ok(Some(field.generators()));
    }
    let good: Vec<u64> = (1000..2000)
        .filter(|&q| is_prime(q) && polynomial.repeated_degree(q) == 0)
        .take(6)
        .collect();
    let attempt = |bound: u64| -> Result<Option<AbelianField>> {
        let Some(generators) = characters(polynomial, &ramified_primes(polynomial, bound))? else {
            return Ok(None);
        };
        Ok(Some(AbelianField::generated_by(&generators)?)
            .filter(|field| field.conductor() <= CONDUCTOR_LIMIT && defines(polynomial, field)))
    };
    if let Some(field) = if good.is_empty() { None } else { attempt(USUAL_RAMIFIED)? } {
        return Ok(Some(field.generators()));
    }
    // In an abelian field every Frobenius is an automorphism.
    let may_be_abelian =
        !good.is_empty() && good.iter().take(2).all(|&q| polynomial.frobenius(q).is_some());
    for bound in [LARGE_RAMIFIED, CONDUCTOR_LIMIT].into_iter().filter(|_| may_be_abelian) {
        if let Some(field) = attempt(bound)? {
            return Ok(Some(field.generators()));
        }
    }
    let later =
        (2000..).filter(|&q| is_prime(q)).take(24).filter(|&q| polynomial.repeated_degree(q) == 0);
    Err(match is_reducible(polynomial) {
        Some(true) => Error::Invalid("the polynomial is reducible, so it defines no field".into()),
        _ if may_be_abelian && later.clone().all(|q| polynomial.frobenius(q).is_some()) => {
            Error::Limit(if is_small {
                "the field of the polynomial is abelian, but its conductor is past the limit (10^13, or \
                 2^60 if it is quadratic), or has a prime that factoring the discriminant did not find"
                    .into()
            } else {
                format!(
                    "the polynomial defines no abelian field of conductor within the limit \
                     {CONDUCTOR_LIMIT}"
                )
            })
        }
        Some(false) => return Ok(None),
        None => Error::Invalid(
            "the polynomial is reducible or not abelian; it is too large, or has too many factors modulo \
             primes, to say which"
                .into(),
        ),
    })
}
