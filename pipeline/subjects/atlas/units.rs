//! The table of the regulators, signature ranks and narrow class groups of the atlas. It starts from the class groups.

use super::tables::{AtlasRow, Fields, Subfields};
use crate::engine::{Block, Table, Work};
use crate::library::Context;
use anyhow::{Context as _, Result, ensure};
use cyclotab_stages::arith::parallel;
use cyclotab_stages::class_groups::explicit::units;
use cyclotab_stages::class_groups::method::NumberField;
use cyclotab_stages::class_groups::session::Session;
use cyclotab_stages::context::basis::{Basis, Clause};
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::{Hypotheses, if_reached};
use rug::Integer;
use serde::{Deserialize, Serialize};

/// The significant digits of a regulator.
pub const DIGITS: u32 = 15;

/// A value is empty if it is not determined.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct UnitsRow {
    pub conductor: u64,
    pub degree: u64,
    pub number: u64,
    pub regulator: Option<String>,
    pub signature_rank: Option<u64>,
    pub narrow_class_number: Option<String>,
    pub narrow_class_group: Option<Vec<String>>,
    /// The status of the class group from which these were found.
    pub units_status: Basis,
}

/// The narrow class group of a real field, from its signs if those suffice, and otherwise by relations.
fn narrow_group(
    field: &AbelianField,
    group: &[Integer],
    missing_signs: usize,
    session: &Session,
) -> cyclotab_stages::Result<Option<Vec<Integer>>> {
    if let Some(factors) = units::extended_by_signs(group, missing_signs) {
        return Ok(Some(factors));
    }
    let found = if_reached(units::narrow_by_relations(NumberField::Abelian(field), session))?;
    Ok(found.filter(|whole| whole.rests_on == Hypotheses::NONE).map(|whole| whole.factors))
}

fn row_of(known: &AtlasRow, context: &Context) -> Result<UnitsRow> {
    let field: AbelianField = known.label.parse()?;
    let h_plus: Integer = known.h_plus.parse()?;
    let mut row = UnitsRow {
        conductor: known.conductor,
        degree: known.degree,
        number: known.number,
        regulator: None,
        signature_rank: context.explicit(|_| units::circular_signature_rank(&field))?,
        narrow_class_number: Some(known.class_number.clone()).filter(|digits| !digits.is_empty()),
        narrow_class_group: known.class_group.clone(),
        units_status: known.status.clone(),
    };
    if let Some(index) = known.unit_index.or(field.is_real().then_some(1)) {
        let find = |session: &Session| {
            units::regulator_by_formula(&field, &h_plus, index, DIGITS, session)
        };
        row.regulator = Some(context.explicit(find)?);
    }
    if !field.is_real() {
        return Ok(row);
    }
    row.narrow_class_number = None;
    row.narrow_class_group = None;
    let Some(rank) = row.signature_rank else { return Ok(row) };
    let missing = (known.degree - rank) as usize;
    let order = h_plus << missing;
    row.narrow_class_number = Some(order.to_string());
    let Some(group) = &known.class_group else { return Ok(row) };
    let group: Vec<Integer> =
        group.iter().map(|factor| factor.parse()).collect::<Result<_, _>>()?;
    if let Some(factors) =
        context.explicit(|session| narrow_group(&field, &group, missing, session))?
    {
        ensure!(
            factors.iter().product::<Integer>() == order,
            "relations and the circular units give different narrow class numbers"
        );
        row.narrow_class_group = Some(factors.iter().map(Integer::to_string).collect());
    }
    Ok(row)
}

pub struct AtlasUnits;

impl Table for AtlasUnits {
    type Row = UnitsRow;
    const NAME: &str = "atlas_units";
    const STAGE: &str = "atlas";
    const EFFORT: u64 = Fields::EFFORT;

    fn place(row: &UnitsRow) -> Vec<u64> {
        vec![row.conductor, row.degree, row.number]
    }

    fn compute(work: &Work<UnitsRow>) -> Result<Vec<UnitsRow>> {
        let subfields = Subfields::with_effort(work.effort);
        let known = work.inputs.read_in::<Fields>(work.block)?;
        parallel::try_map(&known, |row| {
            row_of(row, &subfields.for_groups).with_context(|| format!("the field {}", row.label))
        })
    }

    fn keys(block: &Block) -> Option<Vec<Vec<u64>>> {
        Fields::keys(block)
    }

    fn is_unsettled(row: &UnitsRow) -> bool {
        let is_whole = row.regulator.is_some() && row.narrow_class_group.is_some();
        !is_whole || row.units_status.0 != [Clause::Proved]
    }

    fn follows_from(row: &UnitsRow, better: &UnitsRow) -> bool {
        fn holds<T: PartialEq>(value: &Option<T>, better: &Option<T>) -> bool {
            value.is_none() || value == better
        }
        let has_values = holds(&row.regulator, &better.regulator)
            && holds(&row.narrow_class_number, &better.narrow_class_number)
            && holds(&row.narrow_class_group, &better.narrow_class_group);
        // If h̃⁺ = h⁺ was false, the values that rested on it change.
        let was_assumed = row.units_status.assumes(Hypotheses::H_PLUS)
            && !better.units_status.assumes(Hypotheses::H_PLUS);
        Self::place(row) == Self::place(better)
            && row.units_status.follows_from(&better.units_status)
            && holds(&row.signature_rank, &better.signature_rank)
            && (has_values || was_assumed)
    }

    fn cost(block: &Block) -> f64 {
        Fields::cost(block) / 40.0
    }
}
