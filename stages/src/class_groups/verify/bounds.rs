//! The check of the bounds behind an exact h⁺, from the definitions.

use crate::arith::primes::{factorize, one_modulo, prime_divisors, primes_in, totient};
use crate::arith::remainders::from_residues;
use crate::arith::{Modulus, Residues, gcd};
use crate::characters::{PrimitiveCharacter, ZERO};
use crate::class_groups::certificate::{PeriodTerm, PrincipalPrimes, Sum};
use crate::fields::AbelianField;
use crate::fields::ring::Splitting;
use crate::{Error, Result, require};
use rayon::prelude::*;
use rug::float::Constant;
use rug::ops::Pow;
use rug::{Complex, Float, Integer};
use std::collections::HashSet;

/// Some million correctly rounded steps at this precision stay far within the margin below.
const PRECISION: u32 = 128;
const MARGIN: f64 = 1e-18;

/// Checks that the index of the circular unit of an even character of order at least 3 is at most
/// `claimed`: its volume over the least that Hermite's constant allows a lattice of such units.
pub fn check_unit_bound(character: &PrimitiveCharacter, claimed: u64) -> Result<()> {
    let d = character.order() as u32;
    let f = character.conductor() as u32;
    let rank = totient(d.into()) as u32;
    let real = |x: u32| Float::with_val(PRECISION, x);
    let root = |k: u32| Complex::with_val(PRECISION, Complex::root_of_unity(d, k));
    let mut logarithms = vec![real(0); d as usize];
    for (a, e) in (0..f.div_ceil(2)).zip(character.exponents()).filter(|&(_, e)| e != ZERO) {
        logarithms[e as usize] += (real(a).sin_u(2 * f) * 2u32).ln();
    }
    let primes: Vec<u32> = prime_divisors(d.into()).iter().map(|&q| q as u32).collect();
    // The root of the discriminant of Q(ζ_d), and then the eigenvalues of the unit.
    let mut volume =
        primes.iter().fold(real(d).pow(rank), |x, &q| x / real(q).pow(rank / (q - 1))).sqrt();
    for k in (1..d).filter(|&k| gcd(k.into(), d.into()) == 1) {
        let terms = (0..d).map(|e| root(e * k % d) * &logarithms[e as usize]);
        let sum = terms.fold(Complex::new(PRECISION), |sum, term| sum + term);
        let eigenvalue = primes.iter().fold(sum, |x, &q| x * (1 - root(k * (d / q) % d)));
        volume *= eigenvalue.abs().real().clone() / real(d).sqrt();
    }
    let hermite =
        match [(2, 4, 3), (4, 4, 1), (6, 64, 3), (8, 256, 1)].iter().find(|row| row.0 == rank) {
            Some(&(_, top, bottom)) => (real(top) / real(bottom)).root(rank),
            None => {
                real(2 + rank / 2).gamma().square().root(rank) * 2u32
                    / Float::with_val(PRECISION, Constant::Pi)
            }
        };
    let least_square = ((real(5).sqrt() + 1u32) / 2u32).ln().square() * d;
    let index = volume * (hermite / least_square).sqrt().pow(rank) * (real(1) + MARGIN);
    require!(
        index < claimed + 1,
        Check,
        "the circular unit of {character} gives no bound {claimed}"
    );
    Ok(())
}

/// The field of one even character.
struct Cyclic {
    conductor: u64,
    order: u64,
    values: Vec<u32>,
    /// One unit for each automorphism.
    representatives: Vec<u64>,
    /// The values of all the powers of the character.
    powers: Vec<Vec<u32>>,
}

impl Cyclic {
    fn new(character: &PrimitiveCharacter) -> Self {
        let values = character.exponents();
        let order = character.order();
        let first = |e: u32| values.iter().position(|&value| value == e).map(|a| a as u64);
        Self {
            conductor: character.conductor(),
            order,
            representatives: (0..order as u32).filter_map(first).collect(),
            powers: (0..order).map(|k| character.pow(k).exponents()).collect(),
            values,
        }
    }

    fn splits(&self, prime: u64) -> bool {
        self.values[(prime % self.conductor) as usize] == 0
    }

    fn splitting(&self, prime: u64) -> Splitting {
        let values =
            || self.powers.iter().map(|table| table[(prime % table.len() as u64) as usize]);
        let count = values().filter(|&e| e == 0).count() as u32;
        Splitting { prime, degree: values().filter(|&e| e != ZERO).count() as u32 / count, count }
    }

    /// The exponents of the distinct conjugates of a root of unity over the field.
    fn orbit(&self, term: &PeriodTerm) -> Result<HashSet<u64>> {
        require!(
            term.level > 0 && self.conductor.is_multiple_of(term.level),
            Check,
            "a period is not in the field"
        );
        let exponent = term.power % term.level * (self.conductor / term.level);
        let subgroup = (0..self.conductor).filter(|&h| self.splits(h));
        Ok(subgroup.map(|h| exponent * h % self.conductor).collect())
    }
}

/// The conjugates of the basis modulo enough primes to give the norm of any sum exactly.
struct Conjugates(Vec<(Modulus, Vec<Vec<u64>>)>);

impl Conjugates {
    fn new(field: &Cyclic, basis: &[Vec<PeriodTerm>]) -> Result<Self> {
        let f = field.conductor;
        let mut expansions = vec![vec![0i64; f as usize]; basis.len()];
        for (expansion, terms) in expansions.iter_mut().zip(basis) {
            for term in terms {
                field
                    .orbit(term)?
                    .into_iter()
                    .for_each(|k| expansion[k as usize] += i64::from(term.coefficient));
            }
        }
        // The mean square of the conjugates of Σ cₖζᵏ is at most (f/φ(f))·Σ cₖ², and bounds the norm.
        let square =
            |row: &Vec<i64>| row.iter().map(|&c| Integer::from(c).square()).sum::<Integer>();
        let largest = expansions.iter().map(square).max().unwrap_or_default();
        let mean_square = largest * f.div_ceil(totient(f)) * (Sum::MOST_TERMS as u64).pow(2);
        let bits = mean_square.significant_bits() as usize * field.order as usize / 2 + 2;
        let modulo = |prime: u64| {
            let ring = Modulus::new(prime);
            let powers: Vec<u64> =
                ring.powers(ring.root_of_unity(f, &prime_divisors(f))).take(f as usize).collect();
            let conjugates = |expansion: &Vec<i64>| {
                let at = |&a: &u64| {
                    let terms = (0..f).zip(expansion).filter(|(_, c)| **c != 0);
                    terms.fold(0, |sum, (k, &c)| {
                        ring.add(sum, ring.mul(ring.signed(c.into()), powers[(k * a % f) as usize]))
                    })
                };
                field.representatives.iter().map(at).collect()
            };
            (ring, expansions.iter().map(conjugates).collect())
        };
        Ok(Self(one_modulo(f, 0..1 << 62).rev().take(bits / 61 + 1).map(modulo).collect()))
    }

    fn norm(&self, sum: &Sum) -> Integer {
        let residue = |(ring, basis): &(Modulus, Vec<Vec<u64>>)| {
            let conjugate = |s: usize| {
                sum.terms().iter().fold(0, |total, &term| {
                    let x = basis[Sum::index(term)][s];
                    if term > 0 { ring.add(total, x) } else { ring.sub(total, x) }
                })
            };
            (ring.get(), vec![(0..basis[0].len()).map(conjugate).fold(1, |a, b| ring.mul(a, b))])
        };
        from_residues(self.0.iter().map(residue)).remove(0).abs()
    }
}

/// Checks that the part of the class group at an even character has an order of at most `claimed`,
/// away from twice its order. It costs some ten microseconds for each number.
pub fn check_principal_primes(
    character: &PrimitiveCharacter,
    certificate: &PrincipalPrimes,
    claimed: u64,
) -> Result<()> {
    let field = Cyclic::new(character);
    let conjugates = Conjugates::new(&field, &certificate.basis)?;
    let split_primes = |sum: &Sum| {
        let is_listed = |&term: &i8| Sum::index(term) < certificate.basis.len();
        require!(
            !sum.terms().is_empty() && sum.terms().iter().all(is_listed),
            Check,
            "a sum is misshapen"
        );
        let norm = conjugates.norm(sum).to_u64().filter(|&norm| norm > 0);
        let mut factors =
            factorize(norm.ok_or_else(|| Error::Check("a norm is zero or too large".into()))?);
        factors.retain(|&(q, _)| field.splits(q));
        Ok(factors)
    };
    let norms: Vec<Vec<(u64, u32)>> =
        certificate.numbers.par_iter().map(split_primes).collect::<Result<_>>()?;
    let mut known = HashSet::new();
    let mut primes = Vec::new();
    for mut factors in norms {
        factors.retain(|(q, _)| !known.contains(q));
        let [(prime, 1)] = factors[..] else {
            return Err(Error::Check(format!(
                "a norm has the new primes {factors:?}, and not one"
            )));
        };
        known.insert(prime);
        primes.push(Splitting { prime, degree: 1, count: field.order as u32 });
    }
    // A prime that does not split divides the conductor, or has a degree of at least 2.
    let small = primes_in(2..certificate.free_end.isqrt().max(field.conductor) + 1);
    let free = small.iter().filter(|p| !field.splits(p.get())).map(|p| field.splitting(p.get()));
    primes.extend(free.filter(|splitting| splitting.norm() <= certificate.free_end));
    let discriminant =
        AbelianField::generated_by(std::slice::from_ref(character))?.absolute_discriminant();
    let facts =
        super::poitou::Facts { degree: field.order, is_real: true, discriminant: &discriminant };
    let bound = facts.index_bound(&primes, certificate.assumes_grh)?;
    require!(
        bound < claimed as f64 + 1.0,
        Check,
        "the primes of {character} give the bound {bound}, and not {claimed}"
    );
    Ok(())
}
