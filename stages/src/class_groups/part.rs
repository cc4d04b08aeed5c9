//! The p-class group of an abelian field, put together from its blocks.

use super::cyclotomic::derived::{self, Problem};
use super::cyclotomic::minus;
use super::evidence::evident;
use super::relations::{Goal, smooth, subfields};
use super::{PARTS, norm_relations, small};
use crate::arith::Modulus;
use crate::arith::groups::Partition;
use crate::arith::parallel;
use crate::arith::poly::Polynomials;
use crate::characters::{PrimitiveCharacter, SMALL_DEGREE};
use crate::class_numbers::plus::blocks::RealBlock;
use crate::fields::{AbelianField, UnitIndex};
use crate::l_values::bernoulli_norm;
use crate::units::block::{BlockField, Characters, prime_name, residue_degree};
use crate::{Result, if_reached, require};
use rug::Integer;

/// What is known of a finite abelian p-group.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Known {
    /// The exponent of p in its order, if that is determined.
    pub length: Option<u32>,
    /// A group that it has as a subquotient.
    pub at_least: Partition,
}

impl Known {
    /// A group over a ring whose residue field has this degree. If it is not zero, it has that
    /// field as a quotient.
    fn new(length: u32, at_least: Partition, degree: u32) -> Result<Self> {
        let at_least = at_least.union(&Partition::new(vec![length.min(1); degree as usize]));
        require!(
            at_least.length() <= length,
            Check,
            "a class group is larger than its class number"
        );
        Ok(Self { length: Some(length), at_least })
    }

    pub fn exactly(group: Partition) -> Self {
        Self { length: Some(group.length()), at_least: group }
    }

    /// The group, if it is determined.
    pub fn structure(&self) -> Option<&Partition> {
        (self.length == Some(self.at_least.length())).then_some(&self.at_least)
    }

    pub fn sum<'a>(parts: impl IntoIterator<Item = &'a Self> + Clone) -> Self {
        let length = parts.clone().into_iter().map(|part| part.length).sum();
        Self { length, at_least: Partition::sum(parts.into_iter().map(|part| &part.at_least)) }
    }
}

/// The part of a p-class group at a character of order prime to p and a prime above p.
#[derive(Clone, Debug)]
pub struct Piece {
    pub character: PrimitiveCharacter,
    /// The prime, as a factor of the cyclotomic polynomial modulo p. With none, the piece stands for
    /// all the primes.
    pub factor: Option<Vec<u64>>,
    pub group: Known,
}

impl Piece {
    /// The name of its prime, which is empty if it stands for all of them.
    pub fn prime(&self, p: u64) -> String {
        let name = |factor: &Vec<u64>| prime_name(p, self.character.order(), factor);
        self.factor.as_ref().map(name).unwrap_or_default()
    }

    /// The name of the complex conjugate of its prime.
    pub fn conjugate_prime(&self, p: u64) -> String {
        let conjugate = |factor: &Vec<u64>| Polynomials(Modulus::new(p)).reciprocal(factor);
        Self { factor: self.factor.as_ref().map(conjugate), ..self.clone() }.prime(p)
    }
}

/// A p-class group.
#[derive(Clone, Debug)]
pub struct Sylow {
    pub whole: Known,
    /// That of the real subfield, and the kernel of the norm to it.
    pub plus: Known,
    pub minus: Known,
    /// The pieces that are not zero.
    pub pieces: Vec<Piece>,
}

/// The whole block, if it is the only one of its character and relations reach the cyclic subfields of its field.
fn by_norm_relations(field: &BlockField, effort: u64) -> Result<Option<Partition>> {
    if effort == 0 || field.primes().len() > 1 {
        return Ok(None);
    }
    let whole = field.whole()?;
    if !norm_relations::reaches(&whole)? {
        return Ok(None);
    }
    let pieces = norm_relations::with_subfields(&whole, effort, Goal::OnlyProof, |subfields| {
        small::pieces(&whole, field.p, |subfield| subfields.at_prime(subfield, field.p))
    });
    let Some(pieces) = if_reached(pieces)? else { return Ok(None) };
    let own = pieces.into_iter().find(|piece| piece.character == field.character);
    Ok(Some(own.map(|piece| piece.group.at_least).unwrap_or_default()))
}

/// Improves a lower bound by smooth numbers, of the field itself and of its cyclic subfields. The field's
/// own come first only in a small degree, where they are quick.
fn by_relations(
    field: &BlockField,
    factor: &[u64],
    mut known: Partition,
    target: u32,
    effort: u64,
) -> Result<Partition> {
    let of_field = || smooth::subgroup(field, factor, target, effort / PARTS);
    let is_small = field.group.degree() as u64 <= SMALL_DEGREE;
    if known.length() < target && is_small {
        known = known.union(&of_field()?);
    }
    if known.length() < target && field.p_order > 1 {
        if let Some(block) = by_norm_relations(field, effort)? {
            require!(block.length() <= target, Check, "the subfields give too large a block");
            return Ok(block);
        }
        known = known.union(&subfields::subquotient(field, factor, target, effort)?.group);
    }
    if known.length() < target && !is_small {
        known = known.union(&of_field()?);
    }
    Ok(known)
}

fn real_group(block: &RealBlock, effort: u64) -> Result<Known> {
    let field = &*block.field;
    let degree = block.factor.len() as u32 - 1;
    let evident = Known::new(block.length, evident(field)?, degree)?.at_least;
    let known = by_relations(field, &block.factor, evident, block.length, effort)?;
    let problem = Problem {
        field,
        factor: &block.factor,
        real: field,
        units: &block.units,
        has_complex_unit: false,
        target: block.length,
    };
    let found = if_reached(problem.solve(&known, effort))?.unwrap_or_default();
    Known::new(block.length, known.union(&found.group), degree)
}

/// The blocks of one Galois orbit of characters ψ in an imaginary field.
struct Orbit<'a> {
    field: &'a AbelianField,
    p: u64,
    character: &'a PrimitiveCharacter,
    wild: &'a [PrimitiveCharacter],
    /// The odd characters whose part of order prime to p is in the orbit.
    odd: Vec<&'a PrimitiveCharacter>,
    /// For p = 2, its blocks of the real subfield.
    real: Vec<(&'a RealBlock, &'a Known)>,
    effort: u64,
}

/// The pieces of an orbit, and the length of its part of h⁻.
struct OrbitResult {
    pieces: Vec<Piece>,
    minus_length: Option<u32>,
}

impl Orbit<'_> {
    fn degree(&self) -> u32 {
        residue_degree(self.character.order(), self.p)
    }

    /// The exponent of p in the orbit's part of h⁻, and whether it may be one more.
    fn minus_length(&self) -> Result<(u32, bool)> {
        let p = Integer::from(self.p);
        let order = self.character.order();
        let valuation = |n: &Integer| i64::from(n.clone().remove_factor(&p).1);
        let mut length = 0;
        for character in &self.odd {
            let norm = bernoulli_norm(character)?;
            let halves = crate::arith::primes::totient(character.order()) as i64;
            length +=
                valuation(norm.numer()) - valuation(norm.denom()) - halves * i64::from(self.p == 2);
        }
        // The roots of unity belong to the Teichmüller character, and Hasse's unit index to the
        // trivial one.
        let has_roots = order == self.p - 1 && self.character.conductor() <= self.p;
        length += if has_roots { valuation(&self.field.roots_of_unity().into()) } else { 0 };
        let unit_index = if has_roots && self.p == 2 {
            super::unit_index::unit_index(self.field)?
        } else {
            UnitIndex::Known(1)
        };
        length += i64::from(unit_index == UnitIndex::Known(2));
        require!(
            length >= -i64::from(unit_index == UnitIndex::Undetermined),
            Check,
            "the class number formula gave a fraction at p = {p}"
        );
        Ok((length.max(0) as u32, unit_index == UnitIndex::Undetermined && length >= 0))
    }

    /// Lower bounds for the blocks at some primes above p, whose lengths add up to at most `total`.
    fn bounds(
        &self,
        factors: &[Vec<u64>],
        minus_length: u32,
        total: u32,
    ) -> Result<Vec<Partition>> {
        let field = BlockField::new(self.p, self.character, self.wild)?;
        let evident = evident(&field)?;
        let of_real = |factor: &Vec<u64>| {
            self.real
                .iter()
                .find(|(block, _)| block.factor == *factor)
                .map(|(_, known)| &known.at_least)
        };
        // The norm to the real subfield is onto.
        let mut bounds: Vec<Partition> = factors
            .iter()
            .map(|factor| evident.union(of_real(factor).unwrap_or(&evident)))
            .collect();
        let missing = |bounds: &[Partition]| total.saturating_sub(Partition::sum(bounds).length());
        let with_relations = |bounds: &mut [Partition]| -> Result<()> {
            for (index, factor) in factors.iter().enumerate() {
                let target = bounds[index].length() + missing(bounds);
                bounds[index] =
                    by_relations(&field, factor, bounds[index].clone(), target, self.effort)?;
            }
            Ok(())
        };
        // Jacobi sums are mostly the quicker, but they reach only the principal genus.
        let has_genus = self.character.order() == 1 && evident.length() > 0;
        if has_genus {
            with_relations(&mut bounds)?;
        }
        let mut seen = vec![0; factors.len()];
        if missing(&bounds) > 0 {
            // In a cyclotomic field the real classes stay distinct, and are all that the Jacobi
            // sums miss.
            let target = if field.group.subgroup.len() % 2 == 1 { minus_length } else { total };
            let found = if_reached(minus::structures(&field, factors, target, self.effort))?
                .unwrap_or_default();
            for (index, found) in found.iter().enumerate() {
                bounds[index] = bounds[index].union(found);
                seen[index] = found.length();
            }
        }
        if !has_genus {
            with_relations(&mut bounds)?;
        }
        for index in (0..factors.len()).filter(|&index| {
            self.p == 2 && (self.real.is_empty() || of_real(&factors[index]).is_some())
        }) {
            if missing(&bounds) > 0 {
                let goal = derived::Goal {
                    known: &bounds[index],
                    seen: seen[index],
                    target: bounds[index].length() + missing(&bounds),
                };
                let found = derived::at_two(self.field, &field, &factors[index], goal, self.effort);
                bounds[index] = bounds[index].union(&if_reached(found)?.unwrap_or_default().group);
            }
        }
        Ok(bounds)
    }

    /// Whether 2 kills a block of this length. If the 2-part of the Galois group is cyclic and the real block is zero,
    /// complex conjugation acts as −1. The block is then a module over the integers of a local field, whose prime π
    /// has πᵉ = 2 up to a unit, for half the order e of that 2-part. A certificate does not use this.
    fn is_elementary(&self, length: u32) -> bool {
        let [generator] = self.wild else { return false };
        let is_local = self.p == 2 && self.real.is_empty() && self.effort > 0;
        is_local && u64::from(length) <= u64::from(self.degree()) * generator.order() / 2
    }

    fn solve(&self) -> Result<OrbitResult> {
        let ring = Polynomials(Modulus::new(self.p));
        let order = self.character.order();
        let degree = self.degree();
        let is_semisimple = self.wild.is_empty() && self.p > 2;
        let zeros = if is_semisimple {
            minus::bernoulli_zeros(self.character, self.p)
        } else {
            ring.cyclotomic(order)
        };
        let (minus_length, is_open) =
            if zeros.len() > 1 { self.minus_length()? } else { (0, false) };
        let total = minus_length
            + u32::from(is_open)
            + self.real.iter().map(|(block, _)| block.length).sum::<u32>();
        if total == 0 {
            return Ok(OrbitResult { pieces: Vec::new(), minus_length: Some(0) });
        }
        let factors = ring.factors(zeros, degree as usize);
        let bounds = if (is_semisimple || factors.len() == 1)
            && total == degree * factors.len() as u32
            && !is_open
        {
            vec![Partition::new(vec![1; degree as usize]); factors.len()]
        } else if factors.len() == 1 && !is_open && self.is_elementary(total) {
            vec![Partition::new(vec![1; total as usize])]
        } else {
            if_reached(self.bounds(&factors, minus_length, total))?.unwrap_or_default()
        };
        let piece = |factor: Option<Vec<u64>>, group: Known| Piece {
            character: self.character.clone(),
            factor,
            group,
        };
        let all = Partition::sum(&bounds);
        let pieces = if all.length() == total {
            let nonzero = factors.iter().zip(bounds).filter(|(_, bound)| bound.length() > 0);
            nonzero
                .map(|(factor, group)| piece(Some(factor.clone()), Known::exactly(group)))
                .collect()
        } else if is_open {
            return Ok(OrbitResult {
                pieces: vec![piece(None, Known { length: None, at_least: all })],
                minus_length: None,
            });
        } else {
            vec![piece(None, Known::new(total, all, degree)?)]
        };
        Ok(OrbitResult { pieces, minus_length: Some(minus_length + u32::from(is_open)) })
    }
}

/// The p-class group, given the blocks at p of the real subfield. `effort` bounds the
/// multiplications for the structure of one block.
pub fn sylow(field: &AbelianField, p: u64, real: &[&RealBlock], effort: u64) -> Result<Sylow> {
    let real: Vec<&RealBlock> = real.iter().copied().filter(|block| block.length > 0).collect();
    let groups: Vec<Known> = parallel::try_map(&real, |block| real_group(block, effort))?;
    let plus = Known::sum(&groups);
    let mut pieces = Vec::new();
    if p > 2 || field.is_real() {
        for (block, group) in real.iter().zip(&groups) {
            pieces.push(Piece {
                character: block.field.character.clone(),
                factor: Some(block.factor.clone()),
                group: group.clone(),
            });
        }
    }
    let mut results = Vec::new();
    if !field.is_real() {
        let Characters { mut tame, wild } = Characters::of(field, p)?;
        let odd: Vec<_> = field
            .odd_orbits()?
            .into_iter()
            .map(|character| (character.tame_part(p).orbit(), character))
            .collect();
        let orbit = |character: &PrimitiveCharacter| {
            let odd =
                odd.iter().filter(|(part, _)| part == character).map(|&(_, odd)| odd).collect();
            let real = real
                .iter()
                .copied()
                .zip(&groups)
                .filter(|(block, _)| block.field.character == *character)
                .collect();
            Orbit { field, p, character, wild: &wild, odd, real, effort }.solve()
        };
        tame.retain(|character| p == 2 || character.is_odd());
        results = parallel::try_map(&tame, |character| orbit(character))?;
    }
    let imaginary: Vec<&Piece> = results.iter().flat_map(|result| &result.pieces).collect();
    // At p = 2 the kernel of the norm is known where the real part is zero, or where it is so
    // small.
    let is_minus = |piece: &&&Piece| {
        p > 2 || real.iter().all(|block| block.field.character != piece.character)
    };
    let mut minus = Known::sum(imaginary.iter().filter(is_minus).map(|piece| &piece.group));
    minus.length = results.iter().map(|result| result.minus_length).sum();
    for result in
        results.iter().filter(|result| result.pieces.iter().any(|piece| !is_minus(&&piece)))
    {
        let degree = residue_degree(result.pieces[0].character.order(), p);
        let simple = Partition::new(vec![result.minus_length.unwrap_or(0).min(1); degree as usize]);
        minus.at_least = Partition::sum([&minus.at_least, &simple]);
    }
    pieces.extend(imaginary.into_iter().cloned());
    Ok(Sylow { whole: Known::sum(pieces.iter().map(|piece| &piece.group)), plus, minus, pieces })
}
