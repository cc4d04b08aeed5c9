//! Class groups as their certificates show them. A search makes the certificates, `claims` checks them,
//! and only what it returns is passed on. So a result here can be weaker than the search's own.

use super::certificate::{Certificate, Long};
use super::claims::{self, FOR_ORDERS};
use super::evidence::{BlocksCertificate, CharacterBound, PlusEvidence, StructureCertificate};
use super::exact::{Bound, Bounds, Outcome};
use super::part::{Known, Sylow};
use super::relations::{Goal, InvariantFactors};
use super::small::{self, Pair};
use super::whole::{self, Effort, Whole};
use super::{p_class_group_by_blocks, structures, takes_pieces_from_blocks};
use crate::arith::Prime;
use crate::fields::AbelianField;
use crate::{Error, Result, require, within_limits};

/// A certificate of any kind.
pub enum Proof {
    /// Of the whole class group, in a small degree.
    Relations(Box<Certificate>),
    /// Of one p-class group.
    Structure(StructureCertificate),
    /// Of the whole class group, in any degree.
    Blocks(BlocksCertificate),
}

/// A value that the verifier has accepted, with the certificates that show it.
pub struct Certified<T> {
    pub value: T,
    /// That of the field itself comes first.
    pub proofs: Vec<(AbelianField, Proof)>,
}

/// The claim of a certificate that the search has made, which is added to the proofs.
fn keep(
    field: &AbelianField,
    found: InvariantFactors,
    proofs: &mut Vec<(AbelianField, Proof)>,
) -> Result<InvariantFactors> {
    let Some(certificate) = found.certificate else {
        require!(field.degree() == 1, Check, "the search gave no certificate");
        return Ok(InvariantFactors { factors: Vec::new(), assumes_grh: false, certificate: None });
    };
    let claim = claims::of_relations(field, &certificate)?;
    if proofs.iter().all(|(other, _)| other != field) {
        proofs.push((field.clone(), Proof::Relations(Box::new(certificate))));
    }
    Ok(claim)
}

/// The class groups of a field that relations reach, and of its real subfield.
fn by_relations(field: &AbelianField, effort: u64) -> Result<Certified<Pair>> {
    let found = small::class_groups(field, effort, Goal::Certificate)?;
    let holds_plus = found.whole.certificate.as_ref().is_some_and(|c| c.real_subfield.is_some());
    let mut proofs = Vec::new();
    let mut whole = keep(field, found.whole, &mut proofs)?;
    let plus = if field.is_real() {
        whole.clone()
    } else {
        keep(&field.real_subfield(), found.plus, &mut proofs)?
    };
    if holds_plus {
        proofs.truncate(1);
    }
    whole.assumes_grh |= plus.assumes_grh;
    Ok(Certified { value: Pair { whole, plus }, proofs })
}

fn with_evidence(bound: &Bound) -> Result<CharacterBound> {
    let evidence = bound.evidence.as_deref().cloned();
    let evidence = evidence.ok_or_else(|| Error::Check("a bound has no evidence".into()))?;
    Ok(CharacterBound { character: bound.character.to_string(), evidence })
}

fn by_blocks(field: &AbelianField, effort: Effort) -> Result<Certified<Whole>> {
    let bounds = Bounds::with_evidence(whole::share_for_bounds(field, effort));
    let for_orders = Effort { max_order: effort.max_order, ..FOR_ORDERS };
    let (mut found, plus) = match bounds.of_field(field)? {
        Outcome::Bounded(bounds) => (
            whole::with_bounds(field, &bounds, for_orders)?,
            PlusEvidence::Bounds(bounds.iter().map(with_evidence).collect::<Result<_>>()?),
        ),
        Outcome::Blocked(_) => {
            let primes = whole::primes_of_subfields(field, effort)?;
            let found = whole::without_bounds(field, &primes, for_orders)?;
            let primes = primes.into_iter().collect();
            (found, PlusEvidence::SimpleFactors { max_order: effort.max_order, primes })
        }
    };
    let mut structures = Vec::new();
    for p in found.square_primes() {
        let searched = within_limits(structures::certificate(field, p, effort.structure))?;
        if let Some(structure) = searched.flatten() {
            claims::set_part(&mut found, p.get(), &structure.group());
            structures.push(structure);
        }
    }
    let factors = found.factors.into_iter().map(Long).collect();
    let certificate = BlocksCertificate { factors, plus, structures };
    let value = claims::of_blocks(field, &certificate)?;
    Ok(Certified { value, proofs: vec![(field.clone(), Proof::Blocks(certificate))] })
}

/// The whole class group, by the certificate that proves the most.
pub fn class_group(field: &AbelianField, effort: Effort) -> Result<Certified<Whole>> {
    let from_relations = || {
        let Certified { value: Pair { whole, plus }, proofs } =
            by_relations(field, effort.relations)?;
        Ok(Certified { value: Whole::of_found(whole, Some(plus.order())), proofs })
    };
    if field.within_conductor_limit().is_err() {
        return from_relations();
    }
    match within_limits(from_relations())? {
        None => by_blocks(field, effort),
        Some(first) if first.value.is_proved() => Ok(first),
        Some(first) => {
            let second = within_limits(by_blocks(field, effort))?;
            Ok(second.filter(|second| second.value.is_proved()).unwrap_or(first))
        }
    }
}

/// A p-class group, and whether its certificate needs GRH.
pub struct Part {
    pub sylow: Sylow,
    pub assumes_grh: bool,
}

fn part_by_relations(
    field: &AbelianField,
    p: Prime,
    effort: u64,
    wants_pieces: bool,
) -> Result<Certified<Part>> {
    let Certified { value: pair, mut proofs } = by_relations(field, effort)?;
    let mut assumes_grh = pair.whole.assumes_grh;
    let whole = pair.whole.clone();
    let mut sylow = small::sylow(field, p.get(), pair)?;
    if wants_pieces && sylow.whole.length != Some(0) {
        sylow.pieces = small::pieces(field, p.get(), |subfield| {
            if subfield == field {
                return Ok(whole.clone());
            }
            let found = small::class_group(subfield, effort, Goal::Certificate)?;
            assumes_grh |= found.assumes_grh;
            keep(subfield, found, &mut proofs)
        })?;
    }
    Ok(Certified { value: Part { sylow, assumes_grh }, proofs })
}

/// With no certificate of the structure, this gives only what the orders of the blocks show.
fn part_by_blocks(field: &AbelianField, p: Prime, effort: u64) -> Result<Certified<Part>> {
    let searched = p_class_group_by_blocks(field, p, effort)?;
    let found = within_limits(structures::of_group(field, p, &searched, effort))?.flatten();
    let Some(certificate) = found else {
        let sylow = p_class_group_by_blocks(field, p, 0)?;
        return Ok(Certified {
            value: Part { sylow: orders_only(sylow), assumes_grh: false },
            proofs: Vec::new(),
        });
    };
    let mut sylow = claims::of_structure(field, &certificate)?;
    // At 2 the certificate does not divide the group of an imaginary field in two parts.
    if p.get() == 2 && !field.is_real() {
        (sylow.plus, sylow.minus) = (searched.plus, searched.minus);
    }
    let proofs = vec![(field.clone(), Proof::Structure(certificate))];
    Ok(Certified { value: Part { sylow, assumes_grh: false }, proofs })
}

/// The same orders, with nothing said of the structure of the whole or of a piece.
fn orders_only(mut sylow: Sylow) -> Sylow {
    let forget = |known: &mut Known| known.at_least = Default::default();
    forget(&mut sylow.whole);
    sylow.pieces.iter_mut().for_each(|piece| forget(&mut piece.group));
    sylow
}

/// The p-class group, by the certificate that proves the most.
pub fn p_class_group(
    field: &AbelianField,
    p: Prime,
    effort: u64,
    wants_pieces: bool,
) -> Result<Certified<Part>> {
    super::check_prime(p)?;
    let from_relations = || part_by_relations(field, p, effort, wants_pieces);
    if field.within_conductor_limit().is_err() {
        return from_relations();
    }
    let needs_blocks = wants_pieces && takes_pieces_from_blocks(field, p);
    let first = if needs_blocks { None } else { within_limits(from_relations())? };
    let Some(mut first) = first else { return part_by_blocks(field, p, effort) };
    if !first.value.assumes_grh {
        let minus = &mut first.value.sylow.minus;
        if minus.structure().is_none() && field.conductor() <= super::QUICK_CONDUCTOR {
            *minus = p_class_group_by_blocks(field, p, effort)?.minus;
        }
        return Ok(first);
    }
    let second = within_limits(part_by_blocks(field, p, effort))?;
    Ok(second.filter(|second| !second.proofs.is_empty()).unwrap_or(first))
}
