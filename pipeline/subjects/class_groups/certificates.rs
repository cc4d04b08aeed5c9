//! Files of certificates of class groups: one line of JSON for each field.

use super::basis::Clause;
use crate::base::files::write_atomically;
use crate::base::{Value, progress, row};
use crate::output::Sheet;
use anyhow::{Context, Result, ensure};
use cyclotab_stages::arith::expression::join;
use cyclotab_stages::class_groups::certificate::Certificate;
use cyclotab_stages::class_groups::verify;
use cyclotab_stages::fields::{AbelianField, large_quadratic};
use serde::{Deserialize, Serialize};
use std::path::Path;

#[derive(Debug, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum FieldName {
    /// A quadratic field, by its discriminant.
    Discriminant(i128),
    /// Any other, by the labels of characters that generate its own.
    Generators(String),
}

impl FieldName {
    pub fn of(field: &AbelianField) -> Self {
        match field.signed_discriminant_if_quadratic() {
            Some(d) => Self::Discriminant(d.into()),
            None => Self::Generators(join(field.generators())),
        }
    }
}

#[derive(Serialize, Deserialize)]
pub struct Line {
    pub field: FieldName,
    pub certificate: Certificate,
}

impl Line {
    fn check(&self) -> Result<()> {
        match &self.field {
            FieldName::Discriminant(d) => {
                large_quadratic::check_discriminant(&(*d).into())?;
                verify::check_quadratic(*d, &self.certificate)?;
            }
            FieldName::Generators(labels) => verify::check(&labels.parse()?, &self.certificate)?,
        }
        Ok(())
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

/// Checks each line of a file. A row gives its field, its group, and what became of it.
pub fn check(path: &Path) -> Result<(Sheet, bool)> {
    let text =
        std::fs::read_to_string(path).with_context(|| format!("reading {}", path.display()))?;
    let mut lines: Vec<Line> = Vec::new();
    for (number, line) in (1..).zip(text.trim_start_matches('\u{feff}').lines()) {
        if !line.trim().is_empty() {
            let context = || format!("line {number} of {} is no certificate", path.display());
            lines.push(serde_json::from_str(line).with_context(context)?);
        }
    }
    ensure!(!lines.is_empty(), "{} holds no certificate", path.display());
    let outcomes = progress::map("certificates", &lines, |_| 1.0, |line| Ok(line.check()))?;
    let row = |(line, outcome): (&Line, &Result<()>)| {
        let field = match &line.field {
            FieldName::Discriminant(d) => large_quadratic::label(*d),
            FieldName::Generators(labels) => labels.clone(),
        };
        let status = match outcome {
            Ok(()) if line.certificate.assumes_grh => Clause::AssumesGrh.to_string(),
            Ok(()) => Clause::Proved.to_string(),
            Err(error) => format!("FAILED: {error}"),
        };
        let factors = line.certificate.factors.iter().map(|factor| factor.0.clone());
        row![field, Value::Group(factors.collect()), status]
    };
    let rows = lines.iter().zip(&outcomes).map(row).collect();
    Ok((
        Sheet::new(&["generators", "structure", "status"], rows),
        outcomes.iter().all(Result::is_ok),
    ))
}
