//! The rows that the query and the tables share. What is not determined is empty, so `lambda` and
//! `nu` are text.

use cyclotab_stages::arith::expression::join;
use cyclotab_stages::greenberg::{RealGrowth, RealPart};
use serde::{Deserialize, Serialize};

pub(super) fn status(is_proved: bool) -> &'static str {
    if is_proved { "proved" } else { "open" }
}

pub(super) fn lambda(is_proved: bool) -> &'static str {
    if is_proved { "0" } else { "" }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct QuadraticRow {
    pub discriminant: u64,
    pub p: u64,
    pub lambda: String,
    pub nu: String,
    /// Of λ, and of ν with the module and the exponents.
    pub status: String,
    pub nu_status: String,
    /// J, and the exponent of p in its index.
    pub module: String,
    pub module_length: String,
    pub layer: u32,
    pub exponents: String,
    pub certificate: String,
}

impl QuadraticRow {
    pub fn new(discriminant: u64, p: u64, growth: RealGrowth) -> Self {
        let (module, module_length) =
            growth.module.map(|(ideal, length)| (ideal, length.to_string())).unwrap_or_default();
        Self {
            discriminant,
            p,
            lambda: lambda(growth.is_proved).into(),
            nu: growth.nu.map(|(nu, _)| nu.to_string()).unwrap_or_default(),
            status: status(growth.is_proved).into(),
            nu_status: growth.nu.map_or("open".into(), |(_, status)| status.to_string()),
            module,
            module_length,
            layer: growth.layer,
            exponents: join(growth.exponents),
            certificate: growth.certificate.unwrap_or_default(),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct FieldRow {
    pub conductor: u64,
    pub p: u64,
    pub lambda_plus: String,
    pub status: String,
    /// The highest layer that a character needed or reached.
    pub layer: u32,
    /// The characters that are open.
    pub open: String,
    /// One for each character that is proved, separated by `;`.
    pub certificates: String,
}

impl FieldRow {
    pub fn new(conductor: u64, p: u64, parts: &[RealPart]) -> Self {
        let is_proved = parts.iter().all(|part| part.is_proved);
        Self {
            conductor,
            p,
            lambda_plus: lambda(is_proved).into(),
            status: status(is_proved).into(),
            layer: parts.iter().map(|part| part.layer).max().unwrap_or(0),
            open: join(parts.iter().filter(|part| !part.is_proved).map(|part| &part.character)),
            certificates: parts
                .iter()
                .filter_map(|part| part.certificate.clone())
                .collect::<Vec<String>>()
                .join(";"),
        }
    }
}
