//! The query `hminus`.

use super::library::h_minus;
use crate::base::progress::say;
use crate::base::sets::{self, Set};
use crate::base::{Value, row};
use crate::output::{Printer, Sheet};
use crate::subjects::common::{Ask, Cases, Standing, check_rows};
use crate::subjects::fields::naming::{FieldOptions, GivenField, quadratic_field};
use anyhow::Result;
use cyclotab_stages::arith::{expression::join, factor::factor};
use cyclotab_stages::census;
use cyclotab_stages::class_numbers::{display_factors, factor_status};
use rug::Integer;

/// The relative class number h⁻ of imaginary abelian fields
#[derive(Clone, Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("fields").required(true)))]
pub struct HMinus {
    /// The conductors n of the fields Q(ζ_n); the same as --conductor
    #[arg(value_name = "SET", group = "fields", allow_negative_numbers = true)]
    set: Option<Set>,
    #[command(flatten)]
    options: FieldOptions,
    /// Factor h⁻: q? is only probably prime, and [n] is composite
    #[arg(long)]
    factor: bool,
    /// With --factor: the most multiplications to spend on one composite. The default splits all of
    /// up to 60 digits, and 4e9 finds most factors of 25 digits in those of up to 150
    #[arg(long, value_name = "STEPS", default_value = "1e7", value_parser = sets::bound, requires = "factor")]
    effort: u64,
}

impl HMinus {
    /// The rows of quadratic fields, by the sizes of their discriminants. Counting forms is far
    /// quicker than a sum over each character.
    fn of_quadratic_fields(&self, sizes: &[u64]) -> Sheet {
        let mut columns =
            vec!["conductor", "h_minus", "degree", "generators", "unit_index", "status"];
        columns.extend(["factors", "factor_status"].iter().filter(|_| self.factor));
        let mut increasing = sizes.to_vec();
        increasing.sort_unstable();
        let class_numbers = census::class_numbers(&increasing);
        let line = |&size: &u64| {
            let h = class_numbers[increasing.partition_point(|&other| other < size)];
            let label = format!("{size}.{}", census::conrey_index(size));
            let mut row = row![size, Integer::from(h), 2, label, 1, Standing::Proved];
            if self.factor {
                row.extend(row![display_factors(&factor(&h.into(), 1, 0)), Standing::Proved]);
            }
            row
        };
        Sheet::new(&columns, sizes.iter().map(line).collect())
    }

    /// Those of fields that are too large for a table of their character.
    fn print_large(&self, set: &Set, printer: &mut Printer) -> Result<()> {
        let (windows, fields) = set.size_windows()?;
        check_rows(fields, 1)?;
        for sizes in windows.into_iter().flat_map(census::parts).map(census::sizes_in) {
            printer.push(self.of_quadratic_fields(&sizes))?;
        }
        Ok(())
    }

    /// One row, or two if the unit index is not determined.
    fn rows(&self, given: &GivenField) -> Result<Vec<Vec<Value>>> {
        let field = given.build()?;
        let conductor = given.conductor();
        let h = h_minus(&field)?;
        if h.value().is_none() {
            say(format!(
                "note: the unit index Q of the field of conductor {conductor} is not determined; \
                 h⁻ is one of the two values shown"
            ));
        }
        let mut rows = Vec::new();
        for (unit_index, value) in h.candidates() {
            let mut row = row![conductor, value.clone()];
            if given.is_general() {
                let status =
                    if h.value().is_some() { Standing::Proved } else { Standing::Candidate };
                row.extend(row![field.degree(), join(field.generators()), unit_index, status]);
            }
            if self.factor {
                let factors = h.factor(&value, self.effort);
                row.extend(row![display_factors(&factors), factor_status(&factors).to_string()]);
            }
            rows.push(row);
        }
        Ok(rows)
    }
}

impl Ask for HMinus {
    const NAME: &str = "hminus";
    const EXAMPLES: &str =
        "Examples:\n  cyclotab hminus 199 --factor\n  cyclotab hminus --field 5.2,7.6";

    fn answer(&self, printer: &mut Printer) -> Result<()> {
        let uncounted = self.options.disc.as_ref().filter(|disc| disc.passes(census::SIZE_LIMIT));
        let counted = self.options.disc_set()?.filter(|_| uncounted.is_none());
        if let Some(set) = counted.as_ref().filter(|set| set.has_large_discriminant()) {
            return self.print_large(set, printer);
        }
        let conductor = self.set.clone().or(self.options.conductor.clone());
        let fields = match uncounted {
            Some(disc) => {
                let built = |d: i128| quadratic_field(d).map(GivenField::Built);
                disc.of_either_sign()?.into_iter().map(built).collect::<Result<_>>()?
            }
            None => FieldOptions { conductor, ..self.options.clone() }.imaginary_fields()?,
        };
        if counted.is_some() {
            let sizes: Vec<u64> = fields.iter().map(GivenField::conductor).collect();
            return printer.push(self.of_quadratic_fields(&sizes));
        }
        let mut columns = vec!["conductor", "h_minus"];
        columns.extend(
            ["degree", "generators", "unit_index", "status"]
                .iter()
                .filter(|_| fields[0].is_general()),
        );
        columns.extend(["factors", "factor_status"].iter().filter(|_| self.factor));
        let cases = Cases {
            label: "hminus",
            columns: &columns,
            count: fields.len(),
            cost: &|case| (fields[case].conductor() as f64).powi(2),
            key: &|case| fields[case].key(),
        };
        cases.print(printer, |case| self.rows(&fields[case]))
    }
}
