//! The fields and characters that the other subjects start from.

pub mod conductors;
pub mod discriminants;
pub mod layer;
pub mod naming;
pub mod quantities;
pub mod query;
pub mod solvers;
pub mod tables;

use super::common::Subject;
use super::common::quantity::Quantity;
use crate::engine::{Listing, audit::Audit};
use anyhow::Result;
use cyclotab_stages::arith::FundamentalDiscriminant;
use cyclotab_stages::class_numbers::{all_below, reference};
use std::sync::{Mutex, PoisonError};
use tables::{
    CharacterOrbits, Characters, ClassNumbers, CyclotomicFields, QuadraticFields, RealFields,
};

/// The class number of the fundamental discriminant −`size`, from a table that grows as needed.
/// Any other size gives 0.
pub fn class_number(size: u64) -> u64 {
    static KNOWN: Mutex<Vec<u32>> = Mutex::new(Vec::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    if size >= known.len() as u64 {
        *known = all_below((size + 1).next_power_of_two());
    }
    known[size as usize].into()
}

/// It plans nothing by itself: each subject asks for the fields that it needs.
pub struct Fields;

impl Subject for Fields {
    fn name(&self) -> &'static str {
        "fields"
    }

    fn quantities(&self) -> &'static [Quantity] {
        quantities::ALL
    }

    fn tables(&self) -> Vec<Listing> {
        vec![
            Listing::of::<QuadraticFields>(),
            Listing::of::<RealFields>(),
            Listing::of::<CyclotomicFields>(),
            Listing::of::<CharacterOrbits>(),
            Listing::of::<Characters>(),
            Listing::of::<ClassNumbers>(),
        ]
    }

    fn symbols(&self) -> &'static [(&'static str, &'static str)] {
        &[
            ("discriminant", "D"),
            ("conductor", "f"),
            ("character", "χ"),
            ("p", "p"),
            ("l", "l"),
            ("h", "h"),
        ]
    }

    fn queries(&self) -> Vec<super::common::Query> {
        vec![super::common::Query::of::<query::List>()]
    }

    fn audit(&self, audit: &mut Audit) -> Result<()> {
        audit.sample::<ClassNumbers>(
            |_| true,
            |row| {
                Ok(reference::class_number(FundamentalDiscriminant::new(row.discriminant)?)
                    == row.h)
            },
        )
    }
}
