//! What the verifier finds in a saved certificate, in words.

use super::groups::ClassGroup;
use crate::arith::expression::join;
use crate::class_groups::certificate::{FurtherClaims, PrimeOrder};
use crate::class_groups::claims;
use crate::class_groups::evidence::{BlocksCertificate, PlusEvidence, StructureCertificate};
use crate::class_groups::explicit::proof::{self, Checked};
use crate::class_groups::relations::InvariantFactors;
use crate::class_groups::saved::{Certificate, FieldName};
use crate::fields::AbelianField;
use crate::{Error, Hypotheses, Result};
use rug::Integer;

/// What the verifier has found in a certificate, or in one part of it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Claim {
    /// The invariant factors of the class group or of its p-part, if they are determined.
    pub structure: Option<Vec<Integer>>,
    /// What that rests on.
    pub rests_on: Hypotheses,
    /// The same in words, with the prime if the claim is of a p-part.
    pub status: String,
    /// The claim as a sentence, with whatever was computed again and not taken from the certificate.
    pub statement: String,
}

fn claim_of_relations(found: InvariantFactors) -> Claim {
    let start = if found.rests_on == Hypotheses::NONE { "This" } else { "Under GRH, this" };
    Claim {
        structure: Some(found.factors),
        rests_on: found.rests_on,
        status: found.rests_on.to_string(),
        statement: format!("{start} is the class group."),
    }
}

/// The claim of a certificate that `claims` has accepted.
fn claim_of_structure(structure: &StructureCertificate) -> Claim {
    let p = structure.p;
    let group = structure.group();
    let mut claim = Claim {
        structure: Some(group.orders(&p.into())),
        rests_on: Hypotheses::NONE,
        status: format!("proved at p = {p}"),
        statement: format!(
            "The certificate shows that the class group has this subquotient. It is the whole {p}-part, \
             by the power of {p} in the class number, which was computed again."
        ),
    };
    if group.length() == 0 {
        claim.status += " by computing again; the certificate shows nothing";
        claim.statement = format!(
            "{p} does not divide the class number. That was computed again, and has no certificate."
        );
    }
    claim
}

/// The claim of the whole, and then that of each structure in it.
fn claims_of_blocks(field: &AbelianField, certificate: &BlocksCertificate) -> Result<Vec<Claim>> {
    let found = ClassGroup::of(&claims::of_blocks(field, certificate)?);
    let of_plus = match &certificate.plus {
        PlusEvidence::Bounds(_) if found.assumes_grh => {
            "Under GRH, the certificate bounds h⁺".into()
        }
        PlusEvidence::Bounds(_) => "The certificate bounds h⁺".into(),
        PlusEvidence::SimpleFactors { max_order, .. } if found.assumes_h_plus => {
            format!("It is assumed that h⁺ has no other simple factor of order {max_order} or more")
        }
        PlusEvidence::SimpleFactors { .. } => {
            "The quadratic subfields give the primes of h⁺".into()
        }
    };
    let order = found.group.order.as_ref().map_or("not determined".into(), ToString::to_string);
    let primes: Vec<String> =
        certificate.structures.iter().map(|part| part.p.to_string()).collect();
    let of_structure = if primes.is_empty() {
        "Any structure that is given follows from the orders of the blocks".into()
    } else {
        format!(
            "The certificate shows the structure at p = {}; any other follows from the orders of the blocks",
            primes.join(", ")
        )
    };
    let whole = Claim {
        structure: found.group.structure.clone(),
        rests_on: found.rests_on(),
        status: found.status(),
        statement: format!(
            "The class number is {order}, and h⁺ = {}. {of_plus}; Schoof's test and the orders of the \
             blocks were computed again. {of_structure}.",
            found.h_plus
        ),
    };
    Ok([whole].into_iter().chain(certificate.structures.iter().map(claim_of_structure)).collect())
}

/// The claim of what a certificate states beside its class group, which rests on some hypotheses.
fn further_claim(
    saved: &Certificate,
    stated: &FurtherClaims,
    of_group: Hypotheses,
) -> Result<Claim> {
    let mut sentences = Vec::new();
    if let Some(regulator) = &stated.regulator {
        sentences.push(format!("The regulator rounds to {regulator}."));
    }
    if let Some(rank) = stated.signature_rank {
        sentences.push(format!("The signature rank is {rank}."));
    }
    if let Some(narrow) = &stated.narrow {
        let factors = join(narrow.iter().map(|factor| &factor.0));
        sentences.push(format!("The narrow class group is [{factors}]."));
    }
    for PrimeOrder { prime, order, .. } in &stated.primes {
        sentences.push(format!("A prime above {prime} has the order {}.", order.0));
    }
    let mut rests_on = of_group;
    if let Checked::ComputedAgain(hypotheses) = proof::check(saved, stated)? {
        rests_on = rests_on.and(hypotheses);
        sentences.push("The certificate holds no units, so this was computed again.".into());
    }
    Ok(Claim {
        structure: None,
        rests_on,
        status: rests_on.to_string(),
        statement: sentences.join(" "),
    })
}

/// Checks a certificate. The claim of the whole comes first, then those of any parts, and then any further one.
pub(super) fn check(saved: &Certificate) -> Result<Vec<Claim>> {
    let mut claims = check_group(saved)?;
    if let Some(stated) = &saved.further {
        claims.push(further_claim(saved, stated, claims[0].rests_on)?);
    }
    Ok(claims)
}

fn check_group(saved: &Certificate) -> Result<Vec<Claim>> {
    let Certificate { field, certificate, structure, whole, sieve, subfields, .. } = saved;
    let claim = match (field, certificate, structure, whole, sieve, subfields) {
        (FieldName::Discriminant(d), Some(certificate), None, None, None, None) => {
            claim_of_relations(claims::of_quadratic(&(*d).into(), certificate)?)
        }
        (FieldName::Quadratic(d), None, None, None, Some(certificate), None) => {
            claim_of_relations(claims::of_sieve(&d.0, certificate)?)
        }
        (FieldName::Generators(labels), Some(certificate), None, None, None, None) => {
            claim_of_relations(claims::of_relations(&labels.parse()?, certificate)?)
        }
        (FieldName::Generators(labels), None, Some(structure), None, None, None) => {
            claims::of_structure(&labels.parse()?, structure)?;
            claim_of_structure(structure)
        }
        (FieldName::Generators(labels), None, None, Some(whole), None, None) => {
            return claims_of_blocks(&labels.parse()?, whole);
        }
        (FieldName::Generators(labels), None, None, None, None, Some(subfields)) => {
            let mut claim = claim_of_relations(claims::of_subfields(&labels.parse()?, subfields)?);
            claim.statement += " The certificate shows the class group of each cyclic subfield; \
                                their S-units and the step from them to the field were computed again.";
            claim
        }
        _ => {
            let fault = "it must have a certificate, or generators and a structure, a whole or \
                         subfields, or a quadratic field and a sieve";
            return Err(Error::Check(fault.into()));
        }
    };
    Ok(vec![claim])
}
