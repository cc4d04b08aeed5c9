//! Queries: they compute at once, print a sheet and store nothing.

mod class_numbers;
mod gold;
mod irregular;
mod lambda;

pub use class_numbers::{HMinus, HPlus, meaning_of_h_plus};
pub use gold::Gold;
pub use irregular::{Irregular, IrregularPrimes, RayClass};
pub use lambda::Lambda;

use crate::progress::say;
use crate::sets::{self, Set};
use anyhow::{Result, ensure};
use cyclotab_stages::arith::FundamentalDiscriminant;
use cyclotab_stages::characters::{PrimitiveCharacter, parse_label};
use cyclotab_stages::fields::AbelianField;

/// The most rows that a query may have.
const ROW_LIMIT: usize = 5_000_000;

/// Counts the rows of a query as they come, where their number is not known at the start.
#[derive(Default)]
struct RowCount(std::sync::atomic::AtomicUsize);

impl RowCount {
    fn add(&self, rows: usize) -> Result<()> {
        let total = rows + self.0.fetch_add(rows, std::sync::atomic::Ordering::Relaxed);
        ensure!(total <= ROW_LIMIT, "the query has more rows than the limit {ROW_LIMIT}; split it, or run a profile");
        Ok(())
    }
}

fn check_rows(fields: usize, primes: usize) -> Result<()> {
    let rows = fields.saturating_mul(primes);
    ensure!(rows <= ROW_LIMIT, "the query has {rows} rows, past the limit {ROW_LIMIT}; split it, or run a profile");
    Ok(())
}

/// The primitive character of a label, with a note if the label is not primitive.
fn character(label: &str) -> Result<PrimitiveCharacter> {
    let character: PrimitiveCharacter = label.parse()?;
    if parse_label(label)?.0 != character.conductor() {
        say(format!(
            "note: character {} is imprimitive; using the primitive character {character} that induces it",
            label.trim()
        ));
    }
    Ok(character)
}

/// The ways to name abelian fields.
#[derive(Clone, Debug, clap::Args)]
struct FieldOptions {
    /// Cyclotomic fields Q(ζ_n), for n in this set
    #[arg(long, value_name = "SET", group = "fields", allow_hyphen_values = true)]
    conductor: Option<Set>,
    /// With a conductor: the subfield fixed by these units, such as 4,11 or -1
    #[arg(long, value_name = "UNITS", value_delimiter = ',', allow_hyphen_values = true, value_parser = sets::number, conflicts_with_all = ["disc", "field"])]
    subgroup: Vec<i64>,
    /// Imaginary quadratic fields, for the discriminants in this set
    #[arg(long, value_name = "SET", group = "fields", allow_hyphen_values = true)]
    disc: Option<Set>,
    /// The field whose characters these Conrey labels generate, such as 5.2,7.2
    #[arg(long, value_name = "LABELS", group = "fields", value_delimiter = ',')]
    field: Vec<String>,
}

/// One field of a query, not yet built.
enum Field {
    Cyclotomic(u64),
    Fixed(u64, Vec<i64>),
    Quadratic(FundamentalDiscriminant),
    Built(AbelianField),
}

impl FieldOptions {
    fn fields(&self) -> Result<Vec<Field>> {
        if let Some(set) = &self.disc {
            let discriminants = set.discriminants()?;
            check_rows(discriminants.len(), 1)?;
            return Ok(discriminants.into_iter().map(Field::Quadratic).collect());
        }
        let Some(set) = &self.conductor else {
            let characters = self.field.iter().map(|label| character(label)).collect::<Result<Vec<_>>>()?;
            return Ok(vec![Field::Built(AbelianField::generated_by(&characters)?)]);
        };
        let conductors = set.conductors()?;
        check_rows(conductors.len(), 1)?;
        if self.subgroup.is_empty() {
            // Refuse before any work. Only a conductor above the limit can have a character of order above it.
            let large = conductors.iter().rev().take_while(|&&n| n > cyclotab_stages::characters::ORDER_LIMIT);
            large.copied().try_for_each(AbelianField::check_cyclotomic)?;
        }
        Ok(conductors
            .into_iter()
            .map(
                |n| {
                    if self.subgroup.is_empty() { Field::Cyclotomic(n) } else { Field::Fixed(n, self.subgroup.clone()) }
                },
            )
            .collect())
    }
}

impl Field {
    /// The conductor as the user gave it.
    fn conductor(&self) -> u64 {
        match self {
            Self::Cyclotomic(n) | Self::Fixed(n, _) => *n,
            Self::Quadratic(d) => d.size(),
            Self::Built(field) => field.conductor(),
        }
    }

    fn build(&self) -> Result<AbelianField> {
        Ok(match self {
            Self::Cyclotomic(n) => AbelianField::cyclotomic(*n)?,
            Self::Fixed(n, subgroup) => AbelianField::fixed_by(*n, subgroup)?,
            Self::Quadratic(d) => AbelianField::quadratic(*d),
            Self::Built(field) => field.clone(),
        })
    }

    /// Whether the conductor alone does not name the field, so that rows show its degree too.
    fn is_general(&self) -> bool {
        !matches!(self, Self::Cyclotomic(_))
    }
}
