//! Whether an abelian field is p-rational: whether the Galois group of its largest abelian pro-p extension that is
//! unramified outside p, also at infinity, has no torsion.
//!
//! For a real field the order of that torsion is a product of p-adic L-values at 1 (Coates, 1977). Over a range of
//! primes the units pass over nearly all of them sooner (`quadratic`, `units`). `imaginary` has what can be said of the
//! other fields. `docs/proofs/l-values.md` has the proofs.

mod imaginary;
pub mod quadratic;
#[cfg(test)]
mod tests;
mod units;

use crate::arith::Prime;
use crate::characters::PrimitiveCharacter;
use crate::fields::{AbelianField, is_of_second_kind};
use crate::lambda::{self, function::LFunction};
use crate::memo::Memo;
use crate::{Result, if_reached, require};
use imaginary::MinusPart;
use quadratic::RealQuadratic;
use rug::{Integer, ops::Pow};
use units::ShortUnits;

/// Every prime is below this. Only a quadratic field is quick at all of them.
pub const PRIME_LIMIT: u64 = crate::arith::lanes::square::TWO_DIGIT_LIMIT;
/// The units of a field repay their search if the primes and the conductor add up to this, over all primes.
const STEPS_FOR_UNITS: u64 = 3_000_000;

/// What is proved of the torsion at one prime. None of it has a hypothesis.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rationality {
    /// Whether the field is p-rational, unless that is not decided. For a real field it always is.
    pub is_rational: Option<bool>,
    /// The order of the torsion, unless the field is imaginary and its class group is in the way.
    pub torsion_order: Option<Integer>,
}

impl Rationality {
    fn of_exponent(p: u64, exponent: u32) -> Self {
        Self {
            is_rational: Some(exponent == 0),
            torsion_order: Some(Integer::from(p).pow(exponent)),
        }
    }

    /// Only a field that is p-rational has a known order then.
    fn decided(is_rational: Option<bool>) -> Self {
        Self { is_rational, torsion_order: (is_rational == Some(true)).then(|| 1.into()) }
    }
}

/// The exponents of p in the norms of L_p(1, χ)/2 that are known so far.
#[derive(Default)]
pub struct KnownNorms(Memo<(PrimitiveCharacter, Prime), u32>);

/// The exponent of p in the norm of L_p(1, χ)/2.
fn of_character(character: &PrimitiveCharacter, p: Prime) -> Result<u32> {
    if p.get() > 2 && lambda::has_unit_values(character, p)? {
        return Ok(0);
    }
    let exponent = LFunction::new(character, 0, p)?.valuation_of_norm_at_one()?;
    require!(
        p.get() == 2 || exponent > 0,
        Check,
        "two ways to L_p(1, χ) of {character} disagree at p = {p}"
    );
    Ok(exponent)
}

/// The exponent of p in the order of the torsion of the real subfield. The characters of the second kind cancel the
/// degree of the layer over Q that the field contains.
fn by_l_values(field: &AbelianField, p: Prime, known: &KnownNorms) -> Result<u32> {
    field.real_subfield().within_conductor_limit()?;
    let mut characters = field.even_orbits();
    characters.retain(|character| !is_of_second_kind(character, p.get()));
    let exponent = |&c: &&PrimitiveCharacter| known.0.get((c.clone(), p), || of_character(c, p));
    characters.iter().map(exponent).sum()
}

/// How the primes at which the real subfield is plainly p-rational are passed over.
enum Screen {
    /// That subfield is Q.
    Rationals,
    Quadratic(RealQuadratic),
    Units(Box<ShortUnits>),
    None,
}

/// A field that is prepared for some primes.
pub struct Torsion<'a> {
    field: &'a AbelianField,
    screen: Screen,
    minus: Option<MinusPart<'a>>,
    known: &'a KnownNorms,
}

impl<'a> Torsion<'a> {
    pub fn new(field: &'a AbelianField, primes: &[Prime], known: &'a KnownNorms) -> Result<Self> {
        let real = field.real_subfield();
        let steps =
            primes.iter().fold(0u64, |sum, p| sum.saturating_add(p.get() + real.conductor()));
        let screen = match real.degree() {
            1 => Screen::Rationals,
            2 => Screen::Quadratic(RealQuadratic::new(real.conductor())?),
            _ if steps < STEPS_FOR_UNITS => Screen::None,
            _ => if_reached(ShortUnits::new(&real))?
                .map_or(Screen::None, |units| Screen::Units(Box::new(units))),
        };
        let minus = (!field.is_real()).then(|| MinusPart::new(field)).transpose()?;
        Ok(Self { field, screen, minus, known })
    }

    /// Those of some increasing primes that need [`Self::at`]. The field is p-rational at all the others.
    pub fn doubtful(&self, primes: &[Prime]) -> Vec<Prime> {
        let mut doubtful = match &self.screen {
            Screen::Rationals => Vec::new(),
            Screen::Quadratic(field) => field.doubtful(primes),
            Screen::Units(units) => {
                primes.iter().copied().filter(|&p| !units.show_rational(p)).collect()
            }
            Screen::None => primes.to_vec(),
        };
        if let Some(minus) = &self.minus {
            doubtful.extend(primes.iter().filter(|p| !minus.is_plain(p.get())));
            doubtful.sort_unstable();
            doubtful.dedup();
        }
        doubtful
    }

    pub fn at(&self, p: Prime) -> Result<Rationality> {
        let exponent = match &self.screen {
            Screen::Quadratic(field) => field.exponent(p)?,
            Screen::Units(units) if units.show_rational(p) => 0,
            _ => by_l_values(self.field, p, self.known)?,
        };
        match &self.minus {
            Some(minus) => minus.with_real_part(p, exponent),
            None => Ok(Rationality::of_exponent(p.get(), exponent)),
        }
    }
}

/// The answer for one field and one prime.
pub fn rationality(field: &AbelianField, p: Prime) -> Result<Rationality> {
    require!(p.get() < PRIME_LIMIT, Limit, "p = {p} is past the limit 2^44 for p-rationality");
    Torsion::new(field, &[p], &KnownNorms::default())?.at(p)
}
