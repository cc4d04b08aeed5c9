//! The structure of a block by Kolyvagin's derivatives: of a real field, and at p = 2 of an
//! imaginary one, where Jacobi sums at the same primes supply the other half of the relations.
//!
//! Every place must be 1 modulo all the primes ℓ, which bounds how many of them one attempt can
//! have.

use super::block::{Block, BlockField};
use super::circular::{self, Norms, Unit, levels};
use super::galois::Galois;
use super::genus::genus_group;
use super::jacobi::{self, Jacobi};
use super::kolyvagin::Derivatives;
use super::minus::jacobi_levels;
use super::place::{Numbers, Place, Places, Roots};
use super::selmer::Pairing;
use crate::Result;
use crate::arith::groups::Partition;
use crate::arith::primes::{is_prime, p_part};
use crate::arith::{Residues, fourier};

/// One block to be found.
pub struct Problem<'a> {
    pub field: &'a BlockField,
    pub factor: &'a [u64],
    /// The real subfield, and the units of its block.
    pub real: &'a Galois,
    pub units: &'a [Unit],
    /// Whether the norm of 1 − ζ must be added to these to give all units of the field.
    pub has_complex_unit: bool,
    /// The length of the block, or a bound for it.
    pub target: u32,
}

/// A rational integer.
struct Rational(u64);

impl Numbers for Rational {
    fn at<R: Residues>(&self, roots: &Roots<R>) -> Vec<R::Element> {
        vec![roots.ring.element(self.0.into())]
    }
}

/// The numbers over one prime ℓ.
struct Source<'a> {
    prime: u64,
    derivatives: Derivatives<'a>,
    sums: Option<Jacobi<'a>>,
}

impl<'a> Problem<'a> {
    fn real_levels(&self) -> Vec<u64> {
        levels(self.real)
            .into_iter()
            .filter(|level| level.is_multiple_of(self.field.character.conductor()))
            .collect()
    }

    /// The values at the conjugates of all the numbers of a source, given those by orbit.
    fn numbers(&self, of_prime: u64, derivatives: &[u64], sums: Option<Vec<u64>>) -> Vec<Vec<u64>> {
        let group = &self.field.group;
        let mut all = vec![vec![of_prime; group.degree()]];
        all.extend(
            self.real_levels()
                .iter()
                .map(|&level| group.lifted(self.real, &self.real.at_level(level, derivatives))),
        );
        for by_orbit in sums.iter() {
            all.extend(
                jacobi_levels(self.field).iter().map(|&level| group.at_level(level, by_orbit)),
            );
        }
        all
    }

    /// The lower bound from one set of primes, with M = pᵏ. It takes its work from `effort`.
    fn attempt(
        &self,
        precision: u32,
        primes: &mut impl Iterator<Item = (u64, Place)>,
        count: usize,
        effort: &mut u64,
    ) -> Result<Partition> {
        let (p, group, block) =
            (self.field.p, &self.field.group, Block::new(self.field, self.factor, precision));
        let (modulus, is_real) = (block.ring.get(), self.field.is_real());
        let mut moduli = vec![
            modulus * p_part(2 * group.modulus, p),
            if is_real { 1 } else { fourier::padded_length(group.modulus) },
        ];
        let (mut pairing, mut sources) = (Pairing::new(&block, self.target as usize), Vec::new());
        let bits = |moduli: &[u64]| {
            moduli.iter().map(|&m| (m as f64).log2()).sum::<f64>()
                + ((2 * group.modulus / p_part(2 * group.modulus, p)) as f64).log2()
        };
        for (prime, place) in primes.take(count) {
            if bits(&moduli) + (prime as f64).log2() > 111.0 {
                break;
            }
            moduli.push(prime);
            let derivatives = Derivatives::new(self.real, prime, modulus, &self.real_levels());
            let of_sums = (!is_real).then(|| Jacobi::valuations(group));
            pairing
                .add_source(&self.numbers(1, &derivatives.valuations(&place, p)?, of_sums), None);
            let sums =
                (!is_real).then(|| Jacobi::new(group, prime, self.field.character.conductor()));
            sources.push(Source { prime, derivatives, sums });
        }
        let has_genus =
            self.field.character.order() == 1 && p == 2 && genus_group(group, p).length() > 0;
        let mut places = Places::new(group, p, &moduli);
        let (mut found, mut unchanged) = (Partition::default(), 0);
        while found.length() < self.target && unchanged < 2 {
            let place = places.next(has_genus && unchanged > 0)?;
            let weight = match place {
                Place::Word(_) => 1,
                Place::Wide(_) => 4,
                Place::Twisted(_) => 30,
            };
            let cost = weight * sources.iter().map(|source| source.derivatives.cost()).sum::<u64>()
                + 1000 * block.rank().pow(2) as u64;
            let Some(left) = effort.checked_sub(cost).filter(|_| !sources.is_empty()) else {
                *effort = 0;
                return Ok(found);
            };
            *effort = left;
            for (index, Source { prime, derivatives, sums }) in sources.iter().enumerate() {
                let of_sums = sums.as_ref().map(|sums| place.logs(sums, p, modulus)).transpose()?;
                let of_prime = place.logs(&Rational(*prime), p, modulus)?[0];
                pairing.add_logs(
                    index,
                    &self.numbers(of_prime, &place.logs(derivatives, p, modulus)?, of_sums),
                );
            }
            let real_logs = circular::logs(self.real, self.units, &place, p, block.ring)?;
            let mut unit_logs: Vec<Vec<u64>> =
                real_logs.iter().map(|logs| group.lifted(self.real, logs)).collect();
            if self.has_complex_unit {
                unit_logs
                    .push(group.at_level(group.modulus, &place.logs(&Norms(group), p, modulus)?));
            }
            pairing.add_unit_logs(&unit_logs);
            let grown = pairing.group();
            unchanged = if grown == found { unchanged + 1 } else { 0 };
            found = grown;
        }
        Ok(found)
    }

    /// The primes ℓ for M, each with a place over it.
    fn primes(&self, modulus: u64) -> impl Iterator<Item = (u64, Place)> {
        let (group, is_real) = (&self.field.group, self.field.is_real());
        let splits = move |&prime: &u64| {
            if is_real { group.class(prime) == 0 } else { prime % (2 * group.modulus) == 1 }
        };
        let candidates = (1..jacobi::PRIME_LIMIT / (2 * modulus)).map(move |k| 2 * modulus * k + 1);
        candidates
            .filter(splits)
            .filter(|&prime| is_prime(prime))
            .filter_map(|prime| Some((prime, Place::over(prime, group)?)))
    }

    /// Improves a lower bound with ever larger M, until it has the target length or about `effort`
    /// multiplications are spent.
    pub fn solve(&self, mut known: Partition, mut effort: u64) -> Result<Partition> {
        let p = self.field.p;
        // M must pass the exponent, and at p = 2 the relations lose some more factors.
        let least = known.exponents().first().copied().unwrap_or(1).max(2) + u32::from(p == 2);
        for precision in least..=(jacobi::PRIME_LIMIT / 16).ilog(p) {
            let mut primes = self.primes(p.pow(precision));
            let counts: &[usize] = if p > 2 {
                &[2, 2, 3, 5]
            } else if self.field.is_real() {
                &[5]
            } else {
                &[8]
            };
            for &count in counts {
                if known.length() >= self.target || effort == 0 {
                    return Ok(known);
                }
                known = known.union(&self.attempt(precision, &mut primes, count, &mut effort)?);
            }
        }
        Ok(known)
    }
}
