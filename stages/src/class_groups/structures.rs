//! Certificates of the structure of a p-class group, in any degree.
//!
//! Each block gets evidence from one search after another, until the verifier sees all of it. That goes
//! also for a block whose order alone determines it, so a certificate needs nothing but the class number.

use super::Sylow;
use super::cyclotomic::derived::{self, Problem};
use super::cyclotomic::minus;
use super::evidence::{BlockCertificate, Evidence, LowerBound, StructureCertificate};
use super::relations::{Goal, subfields};
use super::{Piece, p_class_group_by_blocks, small, verify};
use crate::arith::Prime;
use crate::arith::parallel;
use crate::fields::AbelianField;
use crate::units::block::{BlockField, Characters};
use crate::units::saturation;
use crate::{Result, if_reached, require};

/// The search for the evidence of one block.
struct Case<'a> {
    whole: &'a AbelianField,
    field: &'a BlockField,
    factor: &'a [u64],
    target: u32,
    effort: u64,
    known: LowerBound,
}

impl Case<'_> {
    /// Unless the block is whole, runs a search, and keeps what the verifier sees in its evidence. It
    /// returns the greatest length that some of that shows.
    fn try_with(&mut self, search: impl FnOnce(&Self) -> Result<Vec<Evidence>>) -> Result<u32> {
        let mut longest = 0;
        if self.known.group.length() >= self.target {
            return Ok(longest);
        }
        for evidence in if_reached(search(self))?.unwrap_or_default() {
            let shown = verify::shown_by(self.field, self.factor, &evidence, self.target);
            if let Some(group) = if_reached(shown)? {
                longest = longest.max(group.length());
                self.known.absorb(LowerBound { group, evidence: vec![evidence] });
            }
        }
        Ok(longest)
    }

    fn by_class_group(&self) -> Result<Vec<Evidence>> {
        let field = self.field.whole()?;
        if self.field.character.order() > 1 || !small::reaches(&field) {
            return Ok(Vec::new());
        }
        let found = small::class_group(&field, self.effort, Goal::Certificate)?;
        let proved = found.certificate.filter(|certificate| !certificate.assumes_grh);
        Ok(proved
            .map(|certificate| Evidence::ClassGroup(Box::new(certificate)))
            .into_iter()
            .collect())
    }

    fn by_real_derivatives(&self) -> Result<Vec<Evidence>> {
        let Self { field, factor, target, .. } = *self;
        let units = saturation::saturate(field, factor, false)?.units;
        let problem =
            Problem { field, factor, real: field, units: &units, has_complex_unit: false, target };
        Ok(problem.solve(&self.known.group, self.effort)?.evidence)
    }

    fn by_real_subfield(&self) -> Result<Vec<Evidence>> {
        let real = self.field.real_subfield()?;
        if real.group.degree() == 1 {
            return Ok(Vec::new());
        }
        let target = saturation::saturate(&real, self.factor, false)?.length;
        let found = Case { field: &real, target, known: LowerBound::default(), ..*self }.solve()?;
        Ok(found
            .evidence
            .into_iter()
            .map(|evidence| Evidence::OfRealSubfield(Box::new(evidence)))
            .collect())
    }

    fn solve(mut self) -> Result<LowerBound> {
        let Self { whole, field, factor, target, effort, .. } = self;
        let mut seen = 0;
        self.try_with(|_| Ok(vec![Evidence::Evident]))?;
        if !field.is_real() {
            seen = self.try_with(|_| Ok(vec![minus::evidence(field, factor, target, effort)?]))?;
        }
        self.try_with(|_| Ok(subfields::subquotient(field, factor, target, effort)?.evidence))?;
        self.try_with(Self::by_class_group)?;
        if field.is_real() {
            self.try_with(Self::by_real_derivatives)?;
        } else if field.p == 2 {
            self.try_with(Self::by_real_subfield)?;
            self.try_with(|case| {
                let goal = derived::Goal { known: &case.known.group, seen, target };
                Ok(derived::at_two(whole, field, factor, goal, effort)?.evidence)
            })?;
        }
        Ok(self.known)
    }
}

/// The blocks of one piece, as far as they can be shown.
fn of_piece(
    whole: &AbelianField,
    p: u64,
    piece: &Piece,
    effort: u64,
) -> Result<Vec<BlockCertificate>> {
    let field = &BlockField::new(p, &piece.character, &Characters::of(whole, p)?.wild)?;
    let mut target = piece.group.at_least.length();
    let mut blocks = Vec::new();
    for factor in &field.primes() {
        if piece.factor.as_ref().is_some_and(|only| only != factor) {
            continue;
        }
        let known = LowerBound::default();
        let LowerBound { group, evidence } =
            Case { whole, field, factor, target, effort, known }.solve()?;
        require!(group.length() <= target, Check, "a certificate shows more than the class number");
        target -= group.length();
        if group.length() > 0 {
            let character = piece.character.to_string();
            let exponents = group.exponents().to_vec();
            blocks.push(BlockCertificate {
                character,
                factor: factor.clone(),
                exponents,
                evidence,
            });
        }
    }
    Ok(blocks)
}

/// A certificate of the whole p-class group, unless its structure is open or the evidence falls short.
pub fn certificate(
    field: &AbelianField,
    p: Prime,
    effort: u64,
) -> Result<Option<StructureCertificate>> {
    of_group(field, p, &p_class_group_by_blocks(field, p, effort)?, effort)
}

/// The same for a group that has been found by blocks.
pub fn of_group(
    field: &AbelianField,
    p: Prime,
    sylow: &Sylow,
    effort: u64,
) -> Result<Option<StructureCertificate>> {
    field.within_conductor_limit()?;
    let Some(structure) = sylow.whole.structure() else { return Ok(None) };
    let blocks =
        parallel::try_map(&sylow.pieces, |piece| of_piece(field, p.get(), piece, effort))?.concat();
    let certificate = StructureCertificate { p: p.get(), blocks };
    let shown = certificate.group();
    require!(
        shown.union(structure) == *structure,
        Check,
        "a certificate shows another structure at p = {p}"
    );
    Ok((shown == *structure).then_some(certificate))
}
