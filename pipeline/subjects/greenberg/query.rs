//! The query `greenberg`.

use super::rows::{self, FieldRow};
use crate::base::sets::{self, Set};
use crate::base::{Value, progress, row};
use crate::output::{Printer, Sheet};
use crate::subjects::common::{Ask, Standing, check_rows};
use crate::subjects::fields::naming::{Field, FieldOptions};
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
    /// With --disc: take roots of units to prove ν, where the layer is small enough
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
    fn of_quadratic_fields(&self, discriminants: &[u64], primes: &[Prime]) -> Result<Sheet> {
        check_rows(discriminants.len(), primes.len())?;
        let cases: Vec<(u64, Prime)> =
            discriminants.iter().flat_map(|&d| primes.iter().map(move |&p| (d, p))).collect();
        let row = |&(d, p): &(u64, Prime)| {
            let growth = greenberg::quadratic(d, p, self.effort, self.prove)?;
            let (module, module_length) = growth.module.clone().unzip();
            Ok(row![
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
            ])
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
        Ok(Sheet::new(&columns, progress::map("greenberg", &cases, |(d, _)| *d as f64, row)?))
    }

    /// The rows of every field at one prime.
    fn at_prime(&self, fields: &[Field], p: Prime) -> Result<Vec<Vec<Vec<Value>>>> {
        let mut survey = Survey::new(p, self.effort)?;
        let mut of_field = |given: &Field| {
            let field = given.build()?;
            let conductor = given.conductor();
            let parts = survey.parts(&field)?;
            let whole = FieldRow::new(conductor, p.get(), &parts);
            let mut rows = vec![row![
                conductor,
                p.get(),
                lambda(whole.status == Standing::Proved),
                whole.status,
                whole.layer,
                whole.open
            ]];
            if self.by_character {
                rows = parts
                    .iter()
                    .map(|part| {
                        row![
                            conductor,
                            p.get(),
                            lambda(part.is_proved),
                            Standing::of(part.is_proved),
                            part.layer,
                            part.character.to_string()
                        ]
                    })
                    .collect();
            }
            if given.is_general() {
                for row in rows.iter_mut() {
                    row.extend(row![field.degree(), join(field.generators())]);
                }
            }
            Ok(rows)
        };
        fields.iter().map(&mut of_field).collect()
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
                    return printer.push(self.of_quadratic_fields(&all, &primes)?);
                }
                Some(all) => all.into_iter().map(Field::RealQuadratic).collect(),
                None => self.options.fields()?,
            };
        check_rows(fields.len(), primes.len())?;
        let by_prime = progress::map(
            "greenberg",
            &primes,
            |p| p.get() as f64,
            |&p| self.at_prime(&fields, p),
        )?;
        let rows = (0..fields.len())
            .flat_map(|field| by_prime.iter().flat_map(move |at_prime| at_prime[field].clone()))
            .collect();
        let mut columns = vec![
            "conductor",
            "p",
            "lambda_plus",
            "status",
            "layer",
            if self.by_character { "character" } else { "open" },
        ];
        columns.extend(["degree", "generators"].iter().filter(|_| fields[0].is_general()));
        printer.push(Sheet::new(&columns, rows))
    }
}
