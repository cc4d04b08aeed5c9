//! The numbers that a prime ℓ gives, from their definitions: ℓ, Jacobi sums and Kolyvagin's derivatives.
//!
//! A number is given by one value for each of its conjugates: a valuation at one prime above ℓ, or a
//! logarithm at one place.

use super::jacobi::counts;
use crate::arith::primes::{divisors, is_prime, p_part, primitive_root};
use crate::arith::{Modulus, Residues, gcd};
use crate::class_groups::evidence::Auxiliary;
use crate::fields::galois::Galois;
use crate::fields::periods::Norms;
use crate::fields::place::{Numbers, PLACE_FLOOR, Place, Rational, Roots};
use crate::units::block::{BlockField, Pick};
use crate::units::circular;
use crate::{Error, Result, require};
use std::collections::HashSet;

/// Whether Jₖ is a Jacobi sum of absolute value √ℓ.
fn is_proper(k: u64, f: u64) -> bool {
    !(2 * k).is_multiple_of(f)
}

/// For each orbit of k, the product of the Jₖ = Σ ζ^(k·log(x(1 − x))).
struct JacobiSums<'a> {
    group: &'a Galois,
    counts: Vec<u64>,
}

impl JacobiSums<'_> {
    /// At the prime above ℓ where ζ is g^(−(ℓ−1)/f). The product of Jₖ and J₋ₖ is ℓ, so each has the
    /// valuation 1 if it vanishes there, and 0 if not.
    fn valuations(&self, prime: u64) -> Result<Vec<u64>> {
        let f = self.group.modulus;
        let ring = Modulus::new(prime);
        let zeta = ring.inv(ring.pow(primitive_root(prime), (prime - 1) / f));
        let sums = ring.fourier(self.counts.clone(), zeta, &|_| true);
        let orbits = self.group.orbits();
        let mut valuations = vec![0; orbits.first.len()];
        for k in (0..f).filter(|&k| is_proper(k, f)) {
            let vanishes = sums[k as usize] == 0;
            let opposite_vanishes = sums[(f - k) as usize] == 0;
            require!(
                vanishes != opposite_vanishes,
                Check,
                "a Jacobi sum of {prime} has another ideal"
            );
            if vanishes {
                valuations[orbits.of[k as usize] as usize] += 1;
            }
        }
        Ok(valuations)
    }
}

impl Numbers for JacobiSums<'_> {
    fn at<R: Residues>(&self, roots: &Roots<R>) -> Vec<R::Element> {
        let ring = roots.ring;
        let f = self.group.modulus;
        let terms = self.counts.iter().map(|&count| ring.element(count.into())).collect();
        let sums = ring.fourier(terms, roots.zeta(f), &|_| true);
        let orbits = self.group.orbits();
        let mut products = vec![ring.one(); orbits.first.len()];
        for k in (0..f).filter(|&k| is_proper(k, f)) {
            let product = &mut products[orbits.of[k as usize] as usize];
            *product = ring.mul(*product, sums[k as usize]);
        }
        products
    }
}

/// For each orbit of a in a real field, Π σᵇ(η)ᵇ, where η = Π (ξ + ξ⁻¹ − ζᵃ − ζ⁻ᵃ) over the orbit up to
/// sign, ξ has the order ℓ, and σ raises it to the least primitive root.
///
/// If η has the norm 1 and 2m divides ℓ − 1, that is an m-th power times a number of the field. Its ideal
/// is an m-th power, but for the valuation −log(s²)/2 at each prime above ℓ, where s² is the product
/// of the 1 − ζᵃ (Thaine, 1988; Rubin, 1990). The norm is ±1, and surely 1 if ℓ ≡ 1 mod 4 and mod 2f.
struct Derivatives<'a> {
    group: &'a Galois,
    auxiliary: Auxiliary,
    /// The a below f/2 that are needed.
    residues: Vec<u64>,
}

impl Derivatives<'_> {
    /// The power of the derivatives that is used, so that the norm is 1.
    fn power(&self) -> u64 {
        let Auxiliary { prime, modulus } = self.auxiliary;
        if modulus.is_multiple_of(2) && prime % (2 * self.group.modulus) == 1 { 1 } else { 2 }
    }

    fn valuations(&self, above: &Place, p: u64) -> Result<Vec<u64>> {
        let ring = Modulus::new(self.auxiliary.modulus);
        let divisor = 2 / self.power();
        let logs = above.logs(&Norms(self.group), p, divisor * ring.get())?;
        let orbit = |a: &u64| self.group.orbits().of[*a as usize] as usize;
        let mut valuations = vec![0; logs.len()];
        for orbit in self.residues.iter().map(orbit) {
            require!(logs[orbit].is_multiple_of(divisor), Check, "a derivative has another ideal");
            valuations[orbit] = ring.neg(logs[orbit] / divisor);
        }
        Ok(valuations)
    }
}

impl Numbers for Derivatives<'_> {
    fn at<R: Residues>(&self, roots: &Roots<R>) -> Vec<R::Element> {
        let ring = roots.ring;
        let f = self.group.modulus;
        let prime = self.auxiliary.prime;
        let orbits = self.group.orbits();
        let zeta = roots.zeta(f);
        crate::budget::spend(2 * prime * self.residues.len() as u64 * ring.product_cost());
        let cosine = |&a: &u64| ring.add(ring.pow(zeta, a), ring.pow(zeta, f - a));
        let cosines: Vec<R::Element> = self.residues.iter().map(cosine).collect();
        let generator = primitive_root(prime);
        let mut xi = roots.rational_root(prime);
        let mut inverse = ring.pow(xi, prime - 1);
        // σᵇ(η) enters the running product at step b, and so the total (ℓ − 1)/2 − b times.
        let mut running = vec![ring.one(); orbits.first.len()];
        let mut totals = running.clone();
        for _ in 0..prime / 2 {
            let trace = ring.add(xi, inverse);
            for (&a, &cosine) in self.residues.iter().zip(&cosines) {
                let product = &mut running[orbits.of[a as usize] as usize];
                *product = ring.mul(*product, ring.sub(trace, cosine));
            }
            for (total, &product) in totals.iter_mut().zip(&running) {
                *total = ring.mul(*total, product);
            }
            xi = ring.pow(xi, generator);
            inverse = ring.pow(inverse, generator);
        }
        totals.into_iter().map(|total| ring.pow(ring.inv(total), self.power())).collect()
    }
}

/// Which numbers are wanted of each prime.
#[derive(Clone, Copy)]
pub enum Kind<'a> {
    /// The J/J̄.
    Quotients,
    /// All, given the group of the real subfield.
    All(&'a Galois),
}

/// The numbers of one prime.
pub struct Source<'a> {
    field: &'a BlockField,
    kind: Kind<'a>,
    prime: u64,
    /// Z/M.
    ring: Modulus,
    sums: Option<JacobiSums<'a>>,
    derivatives: Option<Derivatives<'a>>,
}

/// Only the numbers of these levels have a part in the block.
pub fn seen_by(field: &BlockField, mut levels: Vec<u64>) -> Vec<u64> {
    levels.retain(|level| level.is_multiple_of(field.character.conductor()));
    levels
}

impl<'a> Source<'a> {
    pub fn new(
        field: &'a BlockField,
        kind: Kind<'a>,
        auxiliary: Auxiliary,
        ring: Modulus,
    ) -> Result<Self> {
        let Auxiliary { prime, modulus } = auxiliary;
        let f = field.group.modulus;
        let is_usable = (3..PLACE_FLOOR).contains(&prime) && is_prime(prime);
        let splits = is_usable
            && if field.is_real() { field.group.class(prime) == 0 } else { prime % f == 1 };
        require!(splits, Check, "{prime} is no usable split prime");
        let mut source = Self { field, kind, prime, ring, sums: None, derivatives: None };
        if !field.is_real() {
            source.sums = Some(JacobiSums { group: &field.group, counts: counts(f, prime) });
        }
        if modulus == 1 {
            return Ok(source);
        }
        let Kind::All(group) = kind else { unreachable!("quotients come without derivatives") };
        require!(
            ring.get().is_multiple_of(modulus)
                && p_part(prime / 2, field.p).is_multiple_of(modulus)
                && (field.is_real() || prime % (2 * f) == 1),
            Check,
            "{prime} has no derivatives modulo {modulus}"
        );
        let levels = seen_by(field, circular::levels(group));
        let is_needed = |&a: &u64| levels.contains(&(group.modulus / gcd(group.modulus, a)));
        let residues = (1..group.modulus.div_ceil(2)).filter(is_needed).collect();
        source.derivatives = Some(Derivatives { group, auxiliary, residues });
        Ok(source)
    }

    /// The values at the conjugates of each number, given those by orbit.
    fn numbers(
        &self,
        of_prime: u64,
        sums: Option<Vec<u64>>,
        derivatives: Option<Vec<u64>>,
    ) -> Vec<Vec<u64>> {
        let group = &self.field.group;
        let ring = self.ring;
        let mut all = Vec::new();
        for by_orbit in sums.iter() {
            for level in seen_by(self.field, divisors(group.modulus)) {
                all.push(group.at_level(level, by_orbit).iter().map(|&x| ring.reduce(x)).collect());
            }
        }
        let Kind::All(real) = self.kind else {
            let quotient = |values: &Vec<u64>| {
                let mirrored = |element: usize| values[group.times(element, group.conjugation())];
                (0..values.len())
                    .map(|element| ring.sub(values[element], mirrored(element)))
                    .collect()
            };
            return all.iter().map(quotient).collect();
        };
        all.push(vec![of_prime; group.degree()]);
        // The (M/m)-th power of a derivative is known modulo M-th powers.
        if let Some((by_orbit, numbers)) = derivatives.zip(self.derivatives.as_ref()) {
            let raised: Vec<u64> =
                by_orbit.iter().map(|x| x * (ring.get() / numbers.auxiliary.modulus)).collect();
            for level in seen_by(self.field, circular::levels(real)) {
                all.push(group.lifted(real, &real.at_level(level, &raised)));
            }
        }
        all
    }

    /// The distinct conjugates of its numbers that span a block of this rank.
    pub fn conjugates(&self, rank: usize) -> Vec<Pick> {
        let group = &self.field.group;
        let names = |group: &Galois| Vec::from_iter(0..group.orbits().first.len());
        // For each number, the orbit that gives each of its conjugates.
        let mut orbits: Vec<Vec<usize>> = Vec::new();
        if self.sums.is_some() {
            let levels = seen_by(self.field, divisors(group.modulus));
            orbits.extend(levels.into_iter().map(|level| group.at_level(level, &names(group))));
        }
        if let Kind::All(_) = self.kind {
            orbits.push(vec![0; group.degree()]);
        }
        if let Some(Derivatives { group: real, .. }) = self.derivatives {
            for level in seen_by(self.field, circular::levels(real)) {
                orbits.push(group.lifted(real, &real.at_level(level, &names(real))));
            }
        }
        let mut picks = Vec::new();
        for (number, of_conjugates) in orbits.iter().enumerate() {
            let mut met = HashSet::new();
            let is_new = |&translate: &usize| {
                met.insert(of_conjugates[self.field.element_of_translate(translate)])
            };
            picks.extend((0..rank).filter(is_new).map(|translate| Pick { number, translate }));
        }
        picks
    }

    pub fn valuations(&self) -> Result<Vec<Vec<u64>>> {
        let prime = self.prime;
        let of_sums = self.sums.as_ref().map(|sums| sums.valuations(prime)).transpose()?;
        let mut of_derivatives = None;
        if let Some(derivatives) = &self.derivatives {
            let above = Place::over(prime, &self.field.group)
                .ok_or_else(|| Error::Check(format!("{prime} needs too large an extension")))?;
            of_derivatives = Some(derivatives.valuations(&above, self.field.p)?);
        }
        Ok(self.numbers(1, of_sums, of_derivatives))
    }

    pub fn logarithms(&self, place: &Place) -> Result<Vec<Vec<u64>>> {
        let p = self.field.p;
        let modulus = self.ring.get();
        let of_prime = place.logs(&Rational(self.prime), p, modulus)?[0];
        let of_sums = self.sums.as_ref().map(|sums| place.logs(sums, p, modulus));
        let of_derivatives = self
            .derivatives
            .as_ref()
            .map(|numbers| place.logs(numbers, p, numbers.auxiliary.modulus));
        Ok(self.numbers(of_prime, of_sums.transpose()?, of_derivatives.transpose()?))
    }
}
