//! The query `greenberg`.

use super::rows::{self, FieldRow};
use crate::base::sets::{self, Set};
use crate::base::{Value, row};
use crate::output::Printer;
use crate::subjects::common::{Ask, Cases, Rows, Standing, check_rows};
use crate::subjects::fields::naming::{FieldOptions, GivenField};
use anyhow::Result;
use cyclotab_stages::arith::{Prime, expression::join};
use cyclotab_stages::greenberg::{self, DEFAULT_EFFORT, Survey};
use rug::Integer;

/// Prove λ = 0 for real abelian fields, as Greenberg conjectured; of an imaginary field, λ⁺
#[derive(Clone, Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("fields").required(true)))]
pub struct Greenberg {
    #[command(flatten)]
    options: FieldOptions,
    /// The primes
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    p: Set,
    /// One row for each Galois orbit of characters
    #[arg(long)]
    by_character: bool,
    /// With --disc: check the proof of λ = 0 with separate code, and take roots of units to prove ν
    /// where the layer is small enough
    #[arg(long, requires = "disc", conflicts_with = "by_character")]
    prove: bool,
    /// The most multiplications to spend on one layer, before a case is left open
    #[arg(long, value_name = "STEPS", default_value_t = DEFAULT_EFFORT, value_parser = sets::bound)]
    effort: u64,
}

/// λ is 0 where that is proved.
fn lambda(is_proved: bool) -> Value {
    if is_proved { Value::Integer(Integer::ZERO) } else { Value::Open }
}

impl Greenberg {
    fn of_quadratic_fields(
        &self,
        discriminants: &[u64],
        primes: &[Prime],
        printer: &mut Printer,
    ) -> Result<()> {
        check_rows(discriminants.len(), primes.len())?;
        let pair = |case: usize| (discriminants[case / primes.len()], primes[case % primes.len()]);
        let rows = |case: usize| {
            let (d, p) = pair(case);
            let growth = greenberg::quadratic(d, p, self.effort, self.prove)?;
            let (module, module_length) = growth.module.clone().unzip();
            Ok(vec![row![
                d,
                p.get(),
                lambda(growth.is_proved),
                Value::or_open(growth.nu.map(|(nu, _)| Integer::from(nu))),
                Standing::of(growth.is_proved),
                rows::standing_of_nu(&growth),
                Value::or_open(module),
                Value::or_open(module_length.map(Integer::from)),
                growth.layer,
                Value::list(growth.exponents)
            ]])
        };
        let columns = [
            "discriminant",
            "p",
            "lambda",
            "nu",
            "status",
            "nu_status",
            "module",
            "module_length",
            "layer",
            "exponents",
        ];
        let cases = Cases {
            label: "greenberg",
            columns: &columns,
            count: discriminants.len() * primes.len(),
            cost: &|case| pair(case).0 as f64,
            key: &|case| {
                vec![("discriminant", pair(case).0.into()), ("p", pair(case).1.get().into())]
            },
        };
        cases.print(printer, rows)
    }

    fn of_field(&self, given: &GivenField, p: Prime, survey: &Survey) -> Result<Rows> {
        let field = given.build()?;
        let conductor = given.conductor();
        let parts = survey.parts(&field)?;
        let line = |is_proved: bool, layer: u32, last: String| {
            let mut row =
                row![conductor, p.get(), lambda(is_proved), Standing::of(is_proved), layer, last];
            if given.is_general() {
                row.extend(row![field.degree(), join(field.generators())]);
            }
            row
        };
        if self.by_character {
            return Ok(parts
                .iter()
                .map(|part| line(part.is_proved, part.layer, part.character.to_string()))
                .collect());
        }
        let whole = FieldRow::new(conductor, p.get(), &parts);
        Ok(vec![line(whole.status == Standing::Proved, whole.layer, whole.open)])
    }
}

impl Ask for Greenberg {
    const NAME: &str = "greenberg";
    const EXAMPLES: &str = "Examples:\n  cyclotab greenberg --disc 5..1000 --p 3\n  cyclotab greenberg --conductor 3..40 --p 3..31 --grid";

    fn answer(&self, printer: &mut Printer) -> Result<()> {
        let primes = self.p.primes(2, greenberg::PRIME_LIMIT - 1)?;
        let fields =
            match self.options.disc_set()?.as_ref().map(Set::real_discriminants).transpose()? {
                Some(all) if !self.by_character => {
                    return self.of_quadratic_fields(&all, &primes, printer);
                }
                Some(all) => all.into_iter().map(GivenField::RealQuadratic).collect(),
                None => self.options.fields()?,
            };
        check_rows(fields.len(), primes.len())?;
        let surveys: Vec<Survey> = primes
            .iter()
            .map(|&p| Survey::with_modules(p, self.effort))
            .collect::<Result<_, _>>()?;
        let mut columns = vec![
            "conductor",
            "p",
            "lambda_plus",
            "status",
            "layer",
            if self.by_character { "character" } else { "open" },
        ];
        columns.extend(["degree", "generators"].iter().filter(|_| fields[0].is_general()));
        let field = |case: usize| &fields[case / primes.len()];
        let prime = |case: usize| primes[case % primes.len()];
        let cases = Cases {
            label: "greenberg",
            columns: &columns,
            count: fields.len() * primes.len(),
            cost: &|case| prime(case).get() as f64,
            key: &|case| [field(case).key(), vec![("p", prime(case).get().into())]].concat(),
        };
        cases.print(printer, |case| {
            self.of_field(field(case), prime(case), &surveys[case % primes.len()])
        })
    }
}
