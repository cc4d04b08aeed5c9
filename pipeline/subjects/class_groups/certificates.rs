//! Files of certificates of class groups: one line of JSON for each field, or field and prime.

use super::basis::Clause;
use super::library::ClassGroup;
use crate::base::files::write_atomically;
use crate::base::{Value, catching, progress, row};
use crate::output::Sheet;
use anyhow::{Context, Result, anyhow, bail, ensure};
use cyclotab_stages::arith::expression::join;
use cyclotab_stages::class_groups::certificate::{Certificate, Long};
use cyclotab_stages::class_groups::certified::Proof;
use cyclotab_stages::class_groups::claims;
use cyclotab_stages::class_groups::evidence::{
    BlocksCertificate, PlusEvidence, StructureCertificate,
};
use cyclotab_stages::class_groups::relations::InvariantFactors;
use cyclotab_stages::fields::{AbelianField, large_quadratic};
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FieldName {
    /// A quadratic field, by its discriminant.
    Discriminant(i128),
    /// Any field, by the labels of characters that generate its own.
    Generators(String),
}

/// It has one of the three kinds.
#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Line {
    field: FieldName,
    /// Of the whole class group, by relations.
    #[serde(skip_serializing_if = "Option::is_none")]
    certificate: Option<Certificate>,
    /// Of the structure of a p-class group.
    #[serde(skip_serializing_if = "Option::is_none")]
    structure: Option<StructureCertificate>,
    /// Of the whole class group, by its blocks.
    #[serde(skip_serializing_if = "Option::is_none")]
    whole: Option<BlocksCertificate>,
}

/// What the verifier has found in a certificate, or in one part of it.
struct Claim {
    group: Value,
    status: String,
    /// The claim as a sentence, with whatever is not taken from the certificate.
    statement: String,
}

fn claim_of_relations(found: InvariantFactors) -> Claim {
    let status = if found.assumes_grh { Clause::AssumesGrh } else { Clause::Proved };
    let start = if found.assumes_grh { "Under GRH, this" } else { "This" };
    Claim {
        group: Value::Group(found.factors),
        status: status.to_string(),
        statement: format!("{start} is the class group."),
    }
}

/// The claim of a certificate that `claims` has accepted.
fn claim_of_structure(structure: &StructureCertificate) -> Claim {
    let p = structure.p;
    let group = structure.group();
    let mut claim = Claim {
        group: Value::Group(group.orders(&p.into())),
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
        group: found.group.structure_value(),
        status: found.status(),
        statement: format!(
            "The class number is {order}, and h⁺ = {}. {of_plus}; Schoof's test and the orders of the \
             blocks were computed again. {of_structure}.",
            found.h_plus
        ),
    };
    Ok([whole].into_iter().chain(certificate.structures.iter().map(claim_of_structure)).collect())
}

impl Line {
    fn empty(field: FieldName) -> Self {
        Self { field, certificate: None, structure: None, whole: None }
    }

    pub fn of_discriminant(d: i128, certificate: Certificate) -> Self {
        Self { certificate: Some(certificate), ..Self::empty(FieldName::Discriminant(d)) }
    }

    pub fn new(field: &AbelianField, proof: Proof) -> Self {
        let empty = Self::empty(FieldName::Generators(join(field.generators())));
        match (proof, field.signed_discriminant_if_quadratic()) {
            (Proof::Relations(certificate), Some(d)) => {
                Self::of_discriminant(d.into(), *certificate)
            }
            (Proof::Relations(certificate), None) => {
                Self { certificate: Some(*certificate), ..empty }
            }
            (Proof::Structure(structure), _) => Self { structure: Some(structure), ..empty },
            (Proof::Blocks(whole), _) => Self { whole: Some(whole), ..empty },
        }
    }

    /// The group that it claims for the whole field, whether or not that is right.
    fn stated_group(&self) -> Value {
        let group = |factors: &[Long]| Value::Group(factors.iter().map(|f| f.0.clone()).collect());
        match (&self.certificate, &self.whole) {
            (Some(certificate), _) => group(&certificate.factors),
            (_, Some(whole)) => group(&whole.factors),
            _ => Value::Open,
        }
    }

    fn check(&self) -> Result<Vec<Claim>> {
        let claim = match (&self.field, &self.certificate, &self.structure, &self.whole) {
            (FieldName::Discriminant(d), Some(certificate), None, None) => {
                claim_of_relations(claims::of_quadratic(*d, certificate)?)
            }
            (FieldName::Generators(labels), Some(certificate), None, None) => {
                claim_of_relations(claims::of_relations(&labels.parse()?, certificate)?)
            }
            (FieldName::Generators(labels), None, Some(structure), None) => {
                claims::of_structure(&labels.parse()?, structure)?;
                claim_of_structure(structure)
            }
            (FieldName::Generators(labels), None, None, Some(whole)) => {
                return claims_of_blocks(&labels.parse()?, whole);
            }
            _ => bail!("it must have a certificate, or else generators and a structure or a whole"),
        };
        Ok(vec![claim])
    }
}

pub fn write<'a>(path: &Path, lines: impl Iterator<Item = &'a Line>) -> Result<()> {
    let mut bytes = Vec::new();
    for line in lines {
        serde_json::to_writer(&mut bytes, line)?;
        bytes.push(b'\n');
    }
    write_atomically(path, &bytes)
}

/// Checks each line of a file. A row gives its field, its group, and what is proved of that.
pub fn check(path: &Path) -> Result<(Sheet, bool)> {
    let text =
        std::fs::read_to_string(path).with_context(|| format!("reading {}", path.display()))?;
    // An editor may have spread a certificate over many lines.
    let stream =
        serde_json::Deserializer::from_str(text.trim_start_matches('\u{feff}')).into_iter();
    let lines: Vec<Line> = stream
        .collect::<Result<_, _>>()
        .with_context(|| format!("{} holds something that is no certificate", path.display()))?;
    ensure!(!lines.is_empty(), "{} holds no certificate", path.display());
    // A certificate may hold anything, so a panic over one is its failure.
    let check_line = |line: &Line| {
        let outcome = catching(|| line.check());
        Ok(outcome.unwrap_or_else(|cause| Err(anyhow!("it cannot be worked with: {cause}"))))
    };
    let outcomes = progress::map("certificates", &lines, |_| 1.0, check_line)?;
    let all_pass = outcomes.iter().all(Result::is_ok);
    let mut rows = Vec::new();
    for (line, outcome) in lines.iter().zip(outcomes) {
        let field = match &line.field {
            FieldName::Discriminant(d) => large_quadratic::label(*d),
            FieldName::Generators(labels) => labels.clone(),
        };
        match outcome {
            Ok(claims) => {
                for Claim { group, status, statement } in claims {
                    rows.push(row![&*field, group, status, statement]);
                }
            }
            Err(error) => {
                rows.push(row![field, line.stated_group(), format!("FAILED: {error}"), "Nothing."]);
            }
        }
    }
    Ok((Sheet::new(&["generators", "structure", "status", "statement"], rows), all_pass))
}
