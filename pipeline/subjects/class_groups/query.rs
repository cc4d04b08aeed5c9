//! The query `class-group`.

use super::certificates::{self, FieldName, Line};
use super::library::{ClassGroup, Group, USUAL_EFFORT, of_discriminant, p_class_group_within};
use crate::base::progress::{self, say};
use crate::base::sets::{self, Set};
use crate::base::{Value, row};
use crate::output::{Printer, Sheet};
use crate::subjects::common::{Ask, check_rows};
use crate::subjects::fields::naming::{Field, FieldOptions, quadratic_field};
use anyhow::{Context, Result};
use cyclotab_stages::arith::Prime;
use cyclotab_stages::arith::expression::join;
use cyclotab_stages::class_groups::exact::Bounds;
use cyclotab_stages::class_groups::small::{self, Quadratics};
use cyclotab_stages::class_groups::{self, DEFAULT_EFFORT, Effort, Goal};
use cyclotab_stages::class_numbers::plus::schoof;
use cyclotab_stages::fields::{AbelianField, large_quadratic, naming};
use std::path::PathBuf;

/// The class group of abelian fields, or its p-part
#[derive(Clone, Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("fields").required(true)))]
pub struct ClassGroups {
    /// The conductors n of the fields Q(ζ_n); the same as --conductor
    #[arg(value_name = "SET", group = "fields", allow_negative_numbers = true)]
    set: Option<Set>,
    #[command(flatten)]
    options: FieldOptions,
    /// Only the p-parts for these primes, which need no assumption
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    p: Option<Set>,
    /// With --p: one row for each character and prime above p that has a part
    #[arg(long, requires = "p")]
    by_character: bool,
    /// Where h⁺ cannot be bounded: look for the simple factors of the plus part up to this order
    #[arg(long, value_name = "Q", default_value_t = schoof::DEFAULT_MAX_ORDER, value_parser = sets::bound, conflicts_with = "p")]
    max_order: u64,
    /// The most multiplications to spend on one step: a search, a proof, or the structure of a part
    #[arg(long, value_name = "STEPS", default_value_t = DEFAULT_EFFORT, value_parser = sets::bound)]
    effort: u64,
    /// Make certificates, and check them with separate code
    #[arg(long)]
    prove: bool,
    /// With --prove: write them to this file, which `verify --certificates` checks
    #[arg(long, value_name = "FILE", requires = "prove")]
    certificates: Option<PathBuf>,
}

/// The rows of one field.
#[derive(Default)]
struct Rows {
    rows: Vec<Vec<Value>>,
    assumes_h_plus: bool,
    /// Whether a certificate was asked for, and the field itself has none.
    lacks_certificate: bool,
    certificates: Vec<Line>,
}

fn whole_row(conductor: Value, found: &ClassGroup) -> Vec<Value> {
    let group = &found.group;
    row![
        conductor,
        group.order_value(),
        group.structure_value(),
        found.status(),
        found.h_plus.clone(),
        group.at_least_value()
    ]
}

fn status(group: &Group) -> String {
    let what = if group.order.is_some() { "structure" } else { "order" };
    match &group.at_least[..] {
        _ if group.structure.is_some() => "proved".into(),
        [] => format!("{what} not determined"),
        _ => format!("{what} not determined; has a subquotient {}", group.at_least_value()),
    }
}

impl ClassGroups {
    fn at_prime(&self, field: &AbelianField, conductor: u64, p: Prime) -> Result<Vec<Vec<Value>>> {
        let found = p_class_group_within(field, p, self.effort, self.by_character)?;
        let start = |group: &Group| {
            row![conductor, p.get(), group.order_value(), group.structure_value(), status(group)]
        };
        if !self.by_character {
            return Ok(vec![
                [
                    start(&found.whole),
                    row![found.plus.structure_value(), found.minus.structure_value()],
                ]
                .concat(),
            ]);
        }
        let parity = |is_odd: bool| if is_odd { "odd" } else { "even" };
        let rows = found.by_character.iter().map(|part| {
            [
                start(&part.group),
                row![part.character.to_string(), parity(part.character.is_odd()), &*part.prime],
            ]
            .concat()
        });
        Ok(rows.collect())
    }

    fn rows(&self, given: &Field, primes: Option<&[Prime]>) -> Result<Rows> {
        let field = given.build()?;
        let mut found = Rows::default();
        if let Some(primes) = primes {
            for &p in primes {
                found.rows.extend(self.at_prime(&field, given.conductor(), p)?);
            }
        } else {
            let effort = Effort {
                max_order: self.max_order,
                structure: self.effort,
                relations: self.effort,
                ..USUAL_EFFORT
            };
            let whole = ClassGroup::of(&class_groups::whole(&field, effort)?);
            found.rows.push(whole_row(given.conductor().into(), &whole));
            found.assumes_h_plus = whole.assumes_h_plus;
        }
        if self.prove {
            found.lacks_certificate = !small::reaches(&field);
            if found.lacks_certificate && primes.is_none() && !found.assumes_h_plus {
                Bounds::new(self.effort, true).of_field(&field)?;
            }
            for (certified, certificate) in small::certificates(&field, self.effort)? {
                found.certificates.push(Line { field: FieldName::of(&certified), certificate });
            }
        }
        if given.is_general() {
            let identity = row![field.degree(), join(field.generators())];
            for row in &mut found.rows {
                row.extend(identity.clone());
            }
        }
        Ok(found)
    }

    /// The whole groups of quadratic fields, which need no characters.
    fn of_discriminants(&self, discriminants: &[i128]) -> Result<Vec<Rows>> {
        check_rows(discriminants.len(), 1)?;
        let goal = if self.prove { Goal::Certificate } else { Goal::Proof };
        let all = Quadratics::new(discriminants);
        let of_field = |&d: &i128| {
            let (found, certificate) = of_discriminant(&all, d, self.effort, goal)
                .with_context(|| format!("discriminant {d}"))?;
            let mut row = whole_row(Value::Word(d.abs()), &found);
            row.extend(row![2, large_quadratic::label(d)]);
            let line = |certificate| Line { field: FieldName::Discriminant(d), certificate };
            let certificates = certificate.into_iter().map(line).collect();
            Ok(Rows { rows: vec![row], certificates, ..Rows::default() })
        };
        progress::map("class groups", discriminants, |_| 1.0, of_field)
    }

    fn of_fields(&self, fields: &[Field], primes: Option<&[Prime]>) -> Result<Vec<Rows>> {
        check_rows(fields.len(), primes.map_or(1, <[Prime]>::len))?;
        let of_field = |field: &Field| {
            self.rows(field, primes).with_context(|| format!("conductor {}", field.conductor()))
        };
        progress::map("class groups", fields, |field| (field.conductor() as f64).powi(2), of_field)
    }

    /// The discriminants, if the fields are given by those, or by the name of a very large one.
    fn discriminants(&self) -> Result<Option<Vec<i128>>> {
        match (&self.options.disc, &self.options.field[..]) {
            (Some(disc), _) => disc.of_either_sign().map(Some),
            (None, [name]) => Ok(naming::large_quadratic_discriminant(name)?.map(|d| vec![d])),
            _ => Ok(None),
        }
    }

    fn say_notes(&self, by_field: &[Rows]) {
        if by_field.iter().any(|found| found.assumes_h_plus) {
            say(format!(
                "note: h̃⁺ is the part of h⁺ whose simple factors have order below {}; with --p \
                 nothing is assumed",
                self.max_order
            ));
        }
        if self.prove {
            let checked: usize = by_field.iter().map(|found| found.certificates.len()).sum();
            say(format!("certificates made and checked: {checked}"));
        }
        if by_field.iter().any(|found| found.lacks_certificate) {
            say(
                "note: a field of degree above 16 or of very large discriminant has no certificate \
                 itself; its small real cyclic subfields have, and its bounds on h⁺ are checked",
            );
        }
    }
}

impl Ask for ClassGroups {
    const NAME: &str = "class-group";
    const EXAMPLES: &str = "Examples:
  cyclotab class-group 3..100
  cyclotab class-group --field 'x^3-5949489*x-5546906911' --prove
  cyclotab class-group --disc -1e12-100..-1e12
  cyclotab class-group --conductor 259 --p 2,3 --by-character
  cyclotab class-group --conductor 163 --subgroup -1 --p 2";

    fn answer(&self, printer: &mut Printer) -> Result<()> {
        schoof::check_bounds(3, self.max_order)?;
        let primes =
            self.p.as_ref().map(|set| set.primes(2, class_groups::PRIME_LIMIT - 1)).transpose()?;
        let mut is_general = true;
        let by_field = match (self.discriminants()?, &primes) {
            (Some(discriminants), None) => self.of_discriminants(&discriminants)?,
            (Some(discriminants), Some(primes)) => {
                check_rows(discriminants.len(), primes.len())?;
                let built = |&d: &i128| quadratic_field(d).map(Field::Built);
                let fields: Vec<Field> = discriminants.iter().map(built).collect::<Result<_>>()?;
                self.of_fields(&fields, Some(primes))?
            }
            (None, _) => {
                let conductor = self.set.clone().or(self.options.conductor.clone());
                let fields = FieldOptions { conductor, ..self.options.clone() }.fields()?;
                is_general = fields[0].is_general();
                self.of_fields(&fields, primes.as_deref())?
            }
        };
        let mut columns = vec!["conductor", "p", "order", "structure", "status"];
        if primes.is_none() {
            columns.remove(1);
            columns.extend(["h_plus", "determined_part"]);
        } else if self.by_character {
            columns.extend(["character", "parity", "prime"]);
        } else {
            columns.extend(["plus", "minus"]);
        }
        if is_general {
            columns.extend(["degree", "generators"]);
        }
        self.say_notes(&by_field);
        if let Some(path) = &self.certificates {
            certificates::write(path, by_field.iter().flat_map(|found| &found.certificates))?;
        }
        printer
            .push(Sheet::new(&columns, by_field.into_iter().flat_map(|found| found.rows).collect()))
    }
}
