//! A certificate as it is saved: a field, and one of five kinds of proof.

use super::certificate::{self, FurtherClaims, Long, QuadraticCertificate};
use super::evidence::{BlocksCertificate, StructureCertificate, SubfieldsCertificate};
use crate::fields::large_quadratic;
use rug::Integer;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum FieldName {
    /// A quadratic field, by its discriminant.
    Discriminant(i128),
    /// The same, with the digits as text. Many readers of JSON would round them as a number.
    Quadratic(Long),
    /// Any field, by the labels of generators of its character group.
    Generators(String),
}

/// The proof of a class group or of a p-class group. As JSON it is one line of the file that
/// `cyclotab verify --certificates` checks.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Certificate {
    pub(crate) field: FieldName,
    /// Of the whole class group, by relations.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) certificate: Option<certificate::Certificate>,
    /// Of the structure of a p-class group.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) structure: Option<StructureCertificate>,
    /// Of the whole class group, by its blocks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) whole: Option<BlocksCertificate>,
    /// Of the class group of a quadratic field, by the sieve.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) sieve: Option<QuadraticCertificate>,
    /// Of the whole class group, by its cyclic subfields.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) subfields: Option<SubfieldsCertificate>,
    /// What is claimed beside a whole class group.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) further: Option<FurtherClaims>,
}

impl Certificate {
    fn empty(field: FieldName) -> Self {
        Self {
            field,
            certificate: None,
            structure: None,
            whole: None,
            sieve: None,
            subfields: None,
            further: None,
        }
    }

    pub(super) fn of_discriminant(d: &Integer, certificate: certificate::Certificate) -> Self {
        let field = FieldName::Discriminant(d.to_i128().expect("relations reach no further"));
        Self { certificate: Some(certificate), ..Self::empty(field) }
    }

    pub(super) fn of_quadratic(d: &Integer, sieve: QuadraticCertificate) -> Self {
        Self { sieve: Some(sieve), ..Self::empty(FieldName::Quadratic(Long(d.clone()))) }
    }

    pub(super) fn of_relations(labels: String, certificate: certificate::Certificate) -> Self {
        Self { certificate: Some(certificate), ..Self::empty(FieldName::Generators(labels)) }
    }

    pub(super) fn of_structure(labels: String, structure: StructureCertificate) -> Self {
        Self { structure: Some(structure), ..Self::empty(FieldName::Generators(labels)) }
    }

    pub(super) fn of_blocks(labels: String, whole: BlocksCertificate) -> Self {
        Self { whole: Some(whole), ..Self::empty(FieldName::Generators(labels)) }
    }

    pub(super) fn of_subfields(labels: String, subfields: SubfieldsCertificate) -> Self {
        Self { subfields: Some(subfields), ..Self::empty(FieldName::Generators(labels)) }
    }

    /// The Conrey labels of characters that generate those of its field.
    pub fn generators(&self) -> String {
        match &self.field {
            FieldName::Discriminant(d) => large_quadratic::label(&(*d).into()),
            FieldName::Quadratic(Long(d)) => large_quadratic::label(d),
            FieldName::Generators(labels) => labels.clone(),
        }
    }

    /// The group that it states for the whole field, whether or not that is right.
    #[doc(hidden)]
    pub fn stated_group(&self) -> Option<Vec<Integer>> {
        if let Some(sieve) = &self.sieve {
            return Some(sieve.factors());
        }
        let of_relations = self.certificate.as_ref().map(|certificate| &certificate.factors);
        let of_blocks = self.whole.as_ref().map(|whole| &whole.factors);
        let of_subfields = self.subfields.as_ref().map(|subfields| &subfields.factors);
        let factors = of_relations.or(of_blocks).or(of_subfields)?;
        Some(factors.iter().map(|factor| factor.0.clone()).collect())
    }
}
