//! A certificate as it is saved: a field, and one of three kinds of proof.

use super::certificate;
use super::evidence::{BlocksCertificate, StructureCertificate};
use crate::fields::large_quadratic;
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum FieldName {
    /// A quadratic field, by its discriminant.
    Discriminant(i128),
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
}

impl Certificate {
    fn empty(field: FieldName) -> Self {
        Self { field, certificate: None, structure: None, whole: None }
    }

    pub(super) fn of_discriminant(d: i128, certificate: certificate::Certificate) -> Self {
        Self { certificate: Some(certificate), ..Self::empty(FieldName::Discriminant(d)) }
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

    /// The Conrey labels of characters that generate those of its field.
    pub fn generators(&self) -> String {
        match &self.field {
            FieldName::Discriminant(d) => large_quadratic::label(*d),
            FieldName::Generators(labels) => labels.clone(),
        }
    }

    /// The group that it states for the whole field, whether or not that is right.
    #[doc(hidden)]
    pub fn stated_group(&self) -> Option<Vec<rug::Integer>> {
        let of_relations = self.certificate.as_ref().map(|certificate| &certificate.factors);
        let factors = of_relations.or(self.whole.as_ref().map(|whole| &whole.factors))?;
        Some(factors.iter().map(|factor| factor.0.clone()).collect())
    }
}
