//! The query `hminus`.

use crate::base::progress::say;
use crate::base::sets::Set;
use crate::base::{Value, row};
use crate::library::Context;
use crate::library::RelativeClassNumber;
use crate::output::{Printer, Sheet};
use crate::subjects::common::{
    Ask, Cases, Planning, Spending, Standing, check_rows, value_or_obstacle, within,
};
use crate::subjects::fields::naming::{FieldOptions, GivenField};
use anyhow::Result;
use cyclotab_stages::arith::{expression::join, factor::factor};
use cyclotab_stages::class_numbers::{display_factors, factor_status};
use cyclotab_stages::fields::large_quadratic;
use cyclotab_stages::{census, if_reached};
use rug::Integer;

/// The multiplications for one composite, unless `--effort` says otherwise.
const FACTORING_EFFORT: u64 = 10_000_000;
/// The work that a row may take for each of those. A row has many composites, which may be long.
const WORK_A_MULTIPLICATION: u64 = 10_000;

/// The columns `factors` and `factor_status`. If the budget ends the search, only the small factors are taken.
fn factor_columns(
    h: &RelativeClassNumber,
    value: &Integer,
    effort: u64,
    context: &Context,
) -> Result<Vec<Value>> {
    for effort in [effort, 0] {
        if let Some(factors) = if_reached(context.run(|| Ok(h.factor(value, effort))))? {
            return Ok(row![display_factors(&factors), factor_status(&factors).to_string()]);
        }
    }
    Ok(row![Value::Open, Standing::Open])
}

/// The relative class number h⁻ of imaginary abelian fields
#[derive(Clone, Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("fields").required(true)))]
pub struct HMinus {
    /// The conductors n of the fields Q(ζ_n); the same as --conductor
    #[arg(value_name = "SET", group = "fields", allow_negative_numbers = true)]
    set: Option<Set>,
    #[command(flatten)]
    options: FieldOptions,
    /// Factor h⁻: q? is only probably prime (past 300 digits), and [n] is composite. --effort then counts the
    /// multiplications for one composite: the default 1e7 splits all of up to 60 digits, and 4e9
    /// finds most factors of 25 digits in those of up to 150
    #[arg(long)]
    factor: bool,
    #[command(flatten)]
    planning: Planning,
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
    fn rows(
        &self,
        given: &GivenField,
        factoring: u64,
        context: &Context,
    ) -> Result<Vec<Vec<Value>>> {
        let conductor = given.size();
        let (h, identity) = if let Some(d) = given.large_discriminant() {
            let h = context.quadratic_h_minus(d)?;
            (value_or_obstacle(h)?, row![2, large_quadratic::label(d)])
        } else {
            let field = within(context, || given.build())?;
            let h = context.h_minus(&field)?;
            let identity = || row![field.degree(), join(field.generators())];
            (value_or_obstacle(h)?, given.is_general().then(identity).unwrap_or_default())
        };
        if h.value().is_none() {
            say(format!(
                "note: the unit index Q of the field of conductor {conductor} is not determined; \
                 h⁻ is one of the two values shown"
            ));
        }
        let mut rows = Vec::new();
        for (unit_index, value) in h.candidates() {
            let mut row = row![given.conductor(), value.clone()];
            if given.is_general() {
                let status =
                    if h.value().is_some() { Standing::Proved } else { Standing::Candidate };
                row.extend(identity.iter().cloned().chain(row![unit_index, status]));
            }
            if self.factor {
                row.extend(factor_columns(&h, &value, factoring, context)?);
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
    const CLAIM: &str = "$h^−$";
    const METHOD: &str = "the class number formula, or from $h/h^+$";

    fn names(&mut self) -> Option<&mut Vec<String>> {
        Some(&mut self.options.field)
    }

    fn answer(&self, spending: Spending, printer: &mut Printer) -> Result<()> {
        let mut options = spending.options();
        if self.factor {
            options.effort =
                spending.effort.map(|effort| effort.saturating_mul(WORK_A_MULTIPLICATION));
        }
        let context = &self.planning.context(options)?;
        let factoring = spending.effort.unwrap_or(FACTORING_EFFORT);
        let disc = self.options.disc()?;
        let is_alone = context.is_bounded() || self.planning.is_given();
        let uncounted = disc.as_ref().filter(|disc| is_alone || disc.passes(census::SIZE_LIMIT));
        let counted = if uncounted.is_none() { self.options.disc_set()? } else { None };
        if let Some(set) = counted.as_ref().filter(|set| set.has_large_discriminant()) {
            return self.print_large(set, printer);
        }
        let listed = if counted.is_none() { self.options.discriminants(context)? } else { None };
        let fields = match listed {
            Some(all) => all.into_iter().map(GivenField::Quadratic).collect(),
            None => self.options.or_conductors(self.set.as_ref()).imaginary_fields(context)?,
        };
        if counted.is_some() {
            let sizes: Vec<u64> =
                fields.iter().map(|field| field.size().to_u64_wrapping()).collect();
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
            cost: &|case| fields[case].size().to_f64().powi(2),
            key: &|case| fields[case].key(context),
        };
        cases.print(printer, |case| self.rows(&fields[case], factoring, context))
    }
}
