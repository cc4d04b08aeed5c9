//! The stored rows. What is not determined is empty, so `lambda` and
//! `nu` are text.

use crate::subjects::common::Standing;
use cyclotab_stages::arith::expression::join;
use cyclotab_stages::greenberg::{RealGrowth, RealPart};
use serde::{Deserialize, Serialize};

pub(super) fn standing_of_nu(growth: &RealGrowth) -> Standing {
    growth.nu.map_or(Standing::Open, |(_, status)| status.into())
}

fn lambda(is_proved: bool) -> &'static str {
    if is_proved { "0" } else { "" }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct QuadraticRow {
    pub discriminant: u64,
    pub p: u64,
    pub lambda: String,
    pub nu: String,
    /// Of λ, and of ν with the module and the exponents.
    pub status: Standing,
    pub nu_status: Standing,
    /// J, and the exponent of p in its index.
    pub module: String,
    pub module_length: String,
    pub layer: u32,
    pub exponents: String,
    pub certificate: String,
}

impl QuadraticRow {
    pub fn new(discriminant: u64, p: u64, growth: RealGrowth) -> Self {
        let nu_status = standing_of_nu(&growth);
        let (module, module_length) =
            growth.module.map(|(ideal, length)| (ideal, length.to_string())).unwrap_or_default();
        Self {
            discriminant,
            p,
            lambda: lambda(growth.is_proved).into(),
            nu: growth.nu.map(|(nu, _)| nu.to_string()).unwrap_or_default(),
            status: Standing::of(growth.is_proved),
            nu_status,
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
    pub status: Standing,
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
            status: Standing::of(is_proved),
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
