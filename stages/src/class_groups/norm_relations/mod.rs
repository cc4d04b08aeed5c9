//! The class group of a field that is not cyclic, from the S-units of its cyclic subfields F.
//!
//! In the group ring, n = Σ a_F·N_F, where n is the degree and N_F the norm to F. So away from n the class group
//! is a sum of parts of theirs. At a prime p of n it is a sum of parts of the class groups of some subfields L,
//! one for each character of order prime to p. If L is not cyclic, residue symbols bound its p-part from both
//! sides, and more of them are taken until the bounds meet:
//!
//! - `upper` bounds the index of the subfields' units, and so the class number;
//! - `lower` maps the class group of L to a known group, and finds the image.
//!
//! No root is taken, except in the special case of Grunwald and Wang (`wang`). The idea is that of Biasse, Fieker,
//! Hofmann and Page (2022). `docs/proofs/subfields.md` has the proofs.

mod local;
mod lower;
mod setting;
#[cfg(test)]
mod tests;
mod upper;
mod wang;

use super::relations::s_units::SUnits;
use super::relations::{Goal, InvariantFactors};
use super::small;
use crate::arith::groups::{Partition, complement, invariant_factors, part_prime_to};
use crate::arith::parallel;
use crate::arith::primes::{divisors, prime_divisors};
use crate::characters::{COMPOSITUM_DEGREE, PrimitiveCharacter, SMALL_DEGREE};
use crate::fields::AbelianField;
use crate::fields::ring::Ring;
use crate::{Error, Hypotheses, Result, require};
use lower::Ideals;
use rug::{Integer, Rational};
use setting::{Sample, Setting};
use upper::Units;
use wang::Wang;

/// The number of times that the sample of primes is enlarged. The first one is enough for nearly every field.
const ROUNDS: u32 = 6;

/// The cyclic subfields other than Q, by increasing degree.
pub fn cyclic_subfields(field: &AbelianField) -> Result<Vec<AbelianField>> {
    let mut characters: Vec<&PrimitiveCharacter> = field.orbits()[1..].iter().collect();
    characters.sort_by_key(|character| character.order());
    let generated = |c: &PrimitiveCharacter| AbelianField::generated_by(std::slice::from_ref(c));
    characters.into_iter().map(generated).collect()
}

pub fn is_cyclic(field: &AbelianField) -> bool {
    field.orbits().iter().any(|character| character.order() == field.degree())
}

/// Whether relations reach every cyclic subfield.
pub fn reaches(field: &AbelianField) -> Result<bool> {
    let are_small = field.orbits().iter().all(|character| character.order() <= SMALL_DEGREE);
    let is_small = are_small && field.degree() <= COMPOSITUM_DEGREE;
    Ok(is_small && cyclic_subfields(field)?.iter().all(small::reaches))
}

/// A cyclic subfield, with its S-units.
pub struct Cyclic<'a> {
    /// The character that names the orbit of its generators.
    pub character: &'a PrimitiveCharacter,
    /// Those of its subfields other than Q, with its own first.
    pub powers: Vec<PrimitiveCharacter>,
    pub s_units: SUnits<'a>,
}

/// All the cyclic subfields of a field other than Q, by increasing degree.
pub struct Subfields<'a>(pub Vec<Cyclic<'a>>);

/// Finds the S-units of all cyclic subfields, which relations must reach, and reads an answer from them.
pub fn with_subfields<T>(
    field: &AbelianField,
    effort: u64,
    goal: Goal,
    read: impl FnOnce(&Subfields) -> Result<T>,
) -> Result<T> {
    let fields = cyclic_subfields(field)?;
    let rings: Vec<Ring> = parallel::try_map(&fields, Ring::new)?;
    let mut subfields = Subfields(Vec::new());
    // An imaginary field needs the class group of its real subfield, whose degree is smaller.
    for alike in fields.chunk_by(|a, b| a.degree() == b.degree()) {
        let first = subfields.0.len();
        let solved = parallel::try_indices(alike.len(), &|index| {
            subfields.solve(&fields[first + index], &rings[first + index], effort, goal)
        })?;
        subfields.0.extend(solved);
    }
    read(&subfields)
}

impl<'a> Subfields<'a> {
    fn of_character(&self, character: &PrimitiveCharacter) -> Option<&Cyclic<'a>> {
        self.0.iter().find(|cyclic| cyclic.character == character)
    }

    /// Those that lie in a subfield.
    fn within(&self, field: &AbelianField) -> Vec<&Cyclic<'a>> {
        self.0.iter().filter(|cyclic| field.orbits().contains(cyclic.character)).collect()
    }

    fn solve(
        &self,
        field: &'a AbelianField,
        ring: &'a Ring,
        effort: u64,
        goal: Goal,
    ) -> Result<Cyclic<'a>> {
        let character = field.orbits().iter().max_by_key(|c| c.order()).expect("1 is a character");
        let mut exponents = divisors(character.order());
        exponents.sort_unstable();
        exponents.pop();
        let powers = exponents.into_iter().map(|k| character.pow(k).orbit()).collect();
        let real = self.of_character(&character.pow(2).orbit()).filter(|_| character.is_odd());
        let plus = real.map(|real| &real.s_units.class_group);
        Ok(Cyclic { character, powers, s_units: SUnits::new(ring, plus, effort, goal)? })
    }

    pub fn rests_on(&self) -> Hypotheses {
        let each = self.0.iter().map(|cyclic| cyclic.s_units.class_group.rests_on);
        each.fold(Hypotheses::NONE, Hypotheses::and)
    }

    /// The class group of a subfield, away from its degree.
    fn tame_part(&self, field: &AbelianField) -> Result<Vec<Integer>> {
        let degree = Integer::from(field.degree());
        let within = self.within(field);
        // For each cyclic subfield, the part of its group that comes from no smaller one.
        let mut parts: Vec<Vec<Integer>> = Vec::new();
        for cyclic in &within {
            let factors = cyclic.s_units.class_group.factors.iter();
            let mut part = invariant_factors(factors.map(|factor| part_prime_to(factor, &degree)));
            for (smaller, its_part) in within.iter().zip(&parts) {
                if cyclic.powers.contains(smaller.character) {
                    part = complement(&part, its_part)
                        .ok_or_else(|| Error::Check("a subfield's classes do not fit".into()))?;
                }
            }
            parts.push(part);
        }
        Ok(parts.concat())
    }

    /// A group that has the same p-part as the class group of a subfield, taken as a whole.
    pub fn at_prime(&self, field: &AbelianField, p: u64) -> Result<InvariantFactors> {
        let within = self.within(field);
        let factors = match within.last() {
            None => Vec::new(),
            Some(largest) if is_cyclic(field) => largest.s_units.class_group.factors.clone(),
            Some(_) => p_class_group(&Setting::new(field, within, p)?)?.orders(&p.into()),
        };
        Ok(InvariantFactors { factors, rests_on: self.rests_on(), certificate: None })
    }

    /// The class group of a subfield.
    pub fn class_group(&self, field: &AbelianField) -> Result<InvariantFactors> {
        let mut orders = self.tame_part(field)?;
        for p in prime_divisors(field.degree()) {
            for piece in small::pieces(field, p, |subfield| self.at_prime(subfield, p))? {
                orders.extend(piece.group.at_least.orders(&p.into()));
            }
        }
        let factors = invariant_factors(orders);
        Ok(InvariantFactors { factors, rests_on: self.rests_on(), certificate: None })
    }

    /// h⁻/Q of the whole field, which must be imaginary. The class number formula makes h⁻/Qw a product over the
    /// odd characters, and a cyclic field has Q = 1.
    pub fn minus_over_index(&self, field: &AbelianField) -> Rational {
        let class_number = |character: &PrimitiveCharacter| {
            let cyclic = self.of_character(character);
            cyclic.map_or(Integer::from(1), |cyclic| cyclic.s_units.class_group.order())
        };
        let odd: Vec<&Cyclic> = self.0.iter().filter(|cyclic| cyclic.character.is_odd()).collect();
        let mut factors: Vec<Rational> = Vec::new();
        for cyclic in &odd {
            let h_plus = class_number(&cyclic.character.pow(2).orbit());
            let roots = cyclic.s_units.ring().roots_of_unity;
            let mut factor = Rational::from((class_number(cyclic.character), h_plus * roots));
            for (smaller, its_factor) in odd.iter().zip(&factors) {
                if cyclic.powers.contains(smaller.character) {
                    factor /= its_factor;
                }
            }
            factors.push(factor);
        }
        factors.into_iter().product::<Rational>() * field.roots_of_unity()
    }
}

/// The p-class group of a field whose p-part of the Galois group is not cyclic.
fn p_class_group(setting: &Setting) -> Result<Partition> {
    let wang = Wang::of(setting);
    for round in 0..ROUNDS {
        let sample = Sample::of_round(setting, round);
        let places = sample.places(setting);
        let Some(units) = Units::new(setting, sample, &places)? else { continue };
        let mut length = units.length_bound;
        let has_false_square = match &wang {
            Some(wang) => wang.has_false_square(&units)?,
            None => false,
        };
        if has_false_square {
            require!(length > 0, Check, "the bound on a class number is below 1");
            length -= 1;
        }
        if length == 0 {
            return Ok(Partition::default());
        }
        let ideals = Ideals::new(setting, sample, &places, length)?;
        let mut group = ideals.image();
        if let Some(wang) = wang.as_ref().filter(|_| group.length() + 1 == units.length_bound)
            && !has_false_square
        {
            if wang.has_false_power(&units)? {
                length -= 1;
            } else if let Some(finer) = wang.finer_image(&ideals)? {
                group = finer;
            }
        }
        require!(group.length() <= length, Check, "a class group is larger than its class number");
        if group.length() == length {
            return Ok(group);
        }
    }
    let p = setting.p;
    Err(Error::Inapplicable(format!("the two bounds on the {p}-class group do not meet")))
}
