//! Iwasawa's λ for characters and abelian fields, from p-adic L-functions.
//!
//! λ_χ is the index of the first unit coefficient in the power series of L_p(s, χω), and λ⁻ of a
//! field is the sum of λ_χ over its odd characters of the first kind, leaving out ω⁻¹ (Dummit et
//! al. 1991, Proposition 4.3).
//!
//! A complex character becomes p-adic only through a prime above p, that is, an irreducible factor
//! of Φₙ modulo p. We never choose one. Each coefficient is a polynomial modulo p, and its greatest
//! common divisor with Φₙ names all the primes at which it vanishes. Galois conjugates permute the
//! primes, so one character serves its whole orbit.
//!
//! Where p divides the order, χ is congruent to its tame part, made imprimitive, so λ_χ is λ of the
//! tame part plus that of the missing Euler factors. This is Kida's formula; it has no cap on λ.

mod family;
pub mod function;
pub mod growth;
pub mod imprimitive;
mod integrand;
mod moments;
pub mod polynomial;
pub mod quadratic;
pub mod reference;
mod series;
mod spectrum;
pub(crate) mod stickelberger;
#[cfg(test)]
mod tests;
mod two;

pub use family::Family;
pub use spectrum::{Choice, Spectrum};

use crate::arith::poly::Polynomials;
use crate::arith::primes::{p_part, prime_divisors, stable_primitive_root, totient, units};
use crate::arith::{Modulus, Prime, Residues};
use crate::characters::PrimitiveCharacter;
use crate::fields::AbelianField;
use crate::{Result, require};
use integrand::Integrand;
use rug::Rational;
use serde::{Deserialize, Serialize};
use std::collections::HashMap;

/// The L-function is evaluated for p below this.
pub const PRIME_LIMIT: u64 = 1 << 32;
/// Past this degree a transform beats the quadratic greatest common divisor.
const LONGEST_GCD: usize = 100;
/// Past this order the norm of B₁,χ repays its cost even for one prime.
const ORDER_FOR_NORM: u64 = 2000;

/// Refuses a prime for which the L-function is not evaluated.
pub fn check_prime(p: Prime) -> Result<()> {
    require!(
        p.get() > 2,
        Invalid,
        "at p = 2 only λ of a whole field is covered, and not that of a character or its polynomial"
    );
    require!(
        p.get() < PRIME_LIMIT,
        Limit,
        "p = {p} is past the limit 2^32 of the p-adic L-function"
    );
    Ok(())
}

/// Computes λ at one odd prime, and remembers the work that characters share.
pub struct Tower {
    field: Modulus,
    /// The weights of the moments, by conductor, twist and degree.
    weights: HashMap<(u64, u64, usize), Vec<u64>>,
    /// The layers of each tame character and twist.
    layers: HashMap<(PrimitiveCharacter, u64), Vec<Vec<u64>>>,
}

impl Tower {
    /// Starts work at the prime p.
    pub fn new(p: Prime) -> Result<Self> {
        check_prime(p)?;
        Ok(Self { field: Modulus::new(p.get()), weights: HashMap::new(), layers: HashMap::new() })
    }

    /// Finds the first two moments of several twists together. The conductor of the character is prime to p.
    fn prepare_twists(&mut self, character: &PrimitiveCharacter, twists: &[u64]) {
        if twists.is_empty() {
            return;
        }
        let integrand = Integrand::new(character, self.field.get(), 0);
        for (&twist, weights) in twists.iter().zip(moments::first_weights(&integrand, twists)) {
            for (m, weights) in weights.into_iter().enumerate() {
                self.weights.insert((character.conductor(), twist, m), weights);
            }
        }
    }

    /// The primes among `primes`, a divisor of Φₙ, at which `value` vanishes.
    fn narrow(&self, primes: Vec<u64>, value: Vec<u64>) -> Vec<u64> {
        let ring = Polynomials(self.field);
        let n = value.len() as u64;
        let p = self.field.get();
        if primes.len() > LONGEST_GCD
            && primes.len() as u64 > totient(n)
            && (p - 1).is_multiple_of(n)
        {
            // All the primes have degree 1, so one transform replaces a quadratic gcd.
            let root = self.field.root_of_unity(n, &prime_divisors(n));
            let values =
                self.field.fourier(value.clone(), root, &|_| true).into_iter().zip(units(n));
            let zeros: Vec<_> = self
                .field
                .powers(root)
                .zip(values)
                .filter(|&(_, v)| v == (0, true))
                .map(|z| z.0)
                .collect();
            return if zeros.len() + 1 == primes.len() { primes } else { ring.with_roots(zeros) };
        }
        ring.gcd(value, primes)
    }

    /// For m = 0, 1, …, the product of the primes at which λ > m. The order of χ is prime to p.
    fn tame_layers(&mut self, character: &PrimitiveCharacter, twist: u64) -> Result<Vec<Vec<u64>>> {
        let p = self.field.get();
        let order = character.order();
        let integrand = Integrand::new(character, p, twist);
        let mut series = Vec::new();
        let mut primes = Polynomials(self.field).cyclotomic(order);
        let mut layers = Vec::new();
        loop {
            let m = layers.len();
            // For a small p and a large conductor, one Stickelberger element costs less than one
            // moment.
            let small = p.saturating_mul(p).saturating_mul(order) <= character.conductor();
            let value = if m as u64 >= p || small {
                if series.len() <= m {
                    series = stickelberger::series(&integrand, m)?;
                }
                series[m].clone()
            } else {
                let key = (character.conductor(), twist, m);
                moments::moment(
                    &integrand,
                    m,
                    self.weights.entry(key).or_insert_with(|| moments::weights(&integrand, m)),
                )
            };
            primes = self.narrow(primes, value);
            if primes.len() == 1 {
                return Ok(layers);
            }
            layers.push(primes.clone());
        }
    }

    /// λ of χω^twist at every prime above p. The product must be odd.
    ///
    /// `norm`, the norm of B₁,χ, is optional and only saves time: λ = 0 where (1 − χ(p))·B₁,χ is a
    /// unit.
    pub fn spectrum(
        &mut self,
        character: &PrimitiveCharacter,
        twist: u64,
        norm: Option<&Rational>,
    ) -> Result<Spectrum> {
        let p = self.field.get();
        let twist = twist % (p - 1);
        require!(
            character.is_odd() == twist.is_multiple_of(2),
            Invalid,
            "{}",
            explain_even(character, twist)
        );
        character.within_order_limit()?;
        let character = character.first_kind(p);
        let tame = character.tame_part(p);
        let mut spectrum = Spectrum::zero(p, character.order());

        let unramified = twist == 0 && !character.conductor().is_multiple_of(p);
        if unramified
            && norm.is_some_and(|norm| !norm.numer().is_divisible(&p.into()))
            && !tame.is_one_at(p)
        {
            return Ok(spectrum);
        }
        let lost = prime_divisors(character.conductor())
            .into_iter()
            .filter(|q| !tame.conductor().is_multiple_of(*q));
        spectrum.euler = lost.filter(|&q| tame.is_one_at(q)).map(|q| p_part(q - 1, p) / p).sum();
        if tame.conductor() == 1 || tame.conductor() == p {
            // The prime, if any, at which χω^twist is ω⁻¹.
            let g = stable_primitive_root(p);
            let mut value = vec![0; tame.order() as usize];
            value[tame.exponents()[(g % tame.conductor()) as usize] as usize] =
                self.field.pow(g, twist + 1);
            value[0] = self.field.sub(value[0], 1);
            spectrum.pole = self.narrow(Polynomials(self.field).cyclotomic(tame.order()), value);
        }
        let key = (tame, twist);
        if !self.layers.contains_key(&key) {
            let layers = self.tame_layers(&key.0, twist)?;
            self.layers.insert(key.clone(), layers);
        }
        spectrum.layers.clone_from(&self.layers[&key]);
        Ok(spectrum)
    }
}

/// Whether L_p(s, χ) is a unit at every prime above an odd p, for an even character whose first kind is not trivial.
pub fn has_unit_values(character: &PrimitiveCharacter, p: Prime) -> Result<bool> {
    Ok(Tower::new(p)?.spectrum(character, p.get() - 2, None)?.total() == 0)
}

fn explain_even(character: &PrimitiveCharacter, twist: u64) -> String {
    let name =
        if twist == 0 { character.to_string() } else { format!("{character} times ω^{twist}") };
    let f = character.conductor();
    let field = match (twist, character.order()) {
        (0, 2) => format!(", the character of Q(√{})", if f.is_multiple_of(4) { f / 4 } else { f }),
        _ => String::new(),
    };
    format!(
        "character {name} is even{field}. L_p(s, χω) vanishes for even χ, so λ is defined here \
         only for odd characters; \
         an odd twist by a power of ω gives one"
    )
}

/// A field prepared for λ⁻ at many primes.
pub struct MinusPart<'a> {
    field: &'a AbelianField,
    norms: HashMap<&'a PrimitiveCharacter, Rational>,
}

impl<'a> MinusPart<'a> {
    /// Prepares for about `primes` primes. With several, the norms of B₁,χ repay their cost.
    pub fn new(field: &'a AbelianField, primes: usize) -> Result<Self> {
        let worthwhile = field
            .odd_orbits()?
            .into_iter()
            .filter(|character| primes > 3 || character.order() > ORDER_FOR_NORM);
        let norms = worthwhile
            .map(|character| Ok((character, crate::l_values::bernoulli_norm(character)?)));
        Ok(Self { field, norms: norms.collect::<Result<_>>()? })
    }

    /// λ for each orbit of odd characters of the first kind.
    pub fn by_character(&self, p: Prime) -> Result<Vec<(PrimitiveCharacter, Spectrum)>> {
        let mut tower = Tower::new(p)?;
        let field = self.field.first_kind(p.get());
        let spectrum =
            |c: &PrimitiveCharacter| Ok((c.clone(), tower.spectrum(c, 0, self.norms.get(c))?));
        field.orbits().iter().filter(|character| character.is_odd()).map(spectrum).collect()
    }

    /// λ⁻ of the cyclotomic Z_p-extension.
    pub fn lambda(&self, p: Prime) -> Result<u64> {
        match self.field.quadratic_discriminant() {
            Some(d) if p.get() == 2 => Ok(quadratic::lambda_two(d)),
            _ if p.get() == 2 => two::lambda_minus(self.field),
            _ => Ok(self.by_character(p)?.iter().map(|(_, spectrum)| spectrum.total()).sum()),
        }
    }
}

/// A row of the table `lambda_characters`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CharacterLambda {
    /// The least label of an orbit of odd characters.
    pub character: String,
    /// Their conductor.
    pub conductor: u64,
    /// The prime.
    pub p: u64,
    /// λ of `character` at the primes above p that `prime` names.
    pub lambda: u64,
    /// `all`, one prime such as `(13, z + 5)`, or `others`.
    pub prime: String,
    /// How many characters of the orbit have this λ at any one fixed prime.
    pub characters: u64,
}

/// A row of the table `lambda_cyclotomic`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CyclotomicLambda {
    /// The n of Q(ζₙ).
    pub conductor: u64,
    /// The prime.
    pub p: u64,
    /// λ⁻.
    pub lambda_minus: u64,
}

/// A row of the table `lambda_quadratic`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct QuadraticLambda {
    /// The discriminant.
    pub discriminant: i64,
    /// The prime.
    pub p: u64,
    /// λ.
    pub lambda: u64,
}

/// A row of the table `irregular_primes`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct IrregularPrime {
    /// An irregular prime.
    pub p: u64,
    /// The index of irregularity.
    pub index: u64,
    /// The even k with p dividing Bₖ, separated by spaces.
    pub indices: String,
    /// λ⁻ of Q(ζ_p) at p.
    pub lambda_minus: u64,
}

impl IrregularPrime {
    /// The row of any odd prime; a regular one has index 0.
    pub fn new(p: Prime) -> Result<Self> {
        let indices = crate::l_values::irregular::irregular_indices(p)?;
        // ω^r has λ = 0 unless p divides B_(r+1).
        let mut tower = Tower::new(p)?;
        let trivial = PrimitiveCharacter::from_conrey(1, 1)?;
        tower.prepare_twists(&trivial, &indices.iter().map(|k| k - 1).collect::<Vec<u64>>());
        let lambda_minus = indices
            .iter()
            .map(|k| Ok(tower.spectrum(&trivial, k - 1, None)?.total()))
            .sum::<Result<u64>>()?;
        let text = indices.iter().map(u64::to_string).collect::<Vec<_>>().join(" ");
        Ok(Self { p: p.get(), index: indices.len() as u64, indices: text, lambda_minus })
    }
}
