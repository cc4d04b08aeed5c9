//! The query `class-group`.

use super::basis::Clause;
use super::certificates::{self, Line};
use super::library::{ClassGroup, Group, PClassGroup, USUAL_EFFORT, of_discriminant};
use crate::base::progress::{Progress, say};
use crate::base::sets::{self, Set};
use crate::base::{Value, row};
use crate::output::Printer;
use crate::subjects::common::{Ask, Cases, Rows, check_rows};
use crate::subjects::fields::naming::{FieldOptions, GivenField, quadratic_field};
use anyhow::Result;
use cyclotab_stages::arith::Prime;
use cyclotab_stages::arith::expression::join;
use cyclotab_stages::class_groups::certified::{self, Certified};
use cyclotab_stages::class_groups::small::Quadratics;
use cyclotab_stages::class_groups::{self, DEFAULT_EFFORT, Effort, Goal};
use cyclotab_stages::class_numbers::plus::schoof;
use cyclotab_stages::fields::{AbelianField, large_quadratic, naming};
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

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
    /// With --p: one row for each character and prime above p that has a part. `lambda
    /// --by-character` lists the χ-part under χ⁻¹, which is χ at the prime in `lambda_prime`
    #[arg(long, requires = "p")]
    by_character: bool,
    /// Where h⁺ cannot be bounded: look for the simple factors of the plus part up to this order
    #[arg(long, value_name = "Q", default_value_t = schoof::DEFAULT_MAX_ORDER, value_parser = sets::bound, conflicts_with = "p")]
    max_order: u64,
    /// The most multiplications to spend on one step: a search, a proof, or the structure of a part
    #[arg(long, value_name = "STEPS", default_value_t = DEFAULT_EFFORT, value_parser = sets::bound)]
    effort: u64,
    /// Make certificates, check them with separate code, and print only what they show
    #[arg(long)]
    prove: bool,
    /// With --prove: write them to this file, which `verify --certificates` checks
    #[arg(long, value_name = "FILE", requires = "prove")]
    certificates: Option<PathBuf>,
}

/// What the fields of a query have shown, beside their rows.
#[derive(Default)]
struct Notes {
    assumes_h_plus: bool,
    /// By the number of their case.
    certificates: BTreeMap<usize, Vec<Line>>,
}

/// The fields of a query.
enum Asked {
    /// The whole groups of quadratic fields need no characters.
    Discriminants(Vec<i128>),
    Fields(Vec<GivenField>),
}

fn locked(notes: &Mutex<Notes>) -> MutexGuard<'_, Notes> {
    notes.lock().unwrap_or_else(PoisonError::into_inner)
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

/// The status of a p-part or of one of its pieces.
fn status(group: &Group, assumes_grh: bool) -> String {
    let what = if group.order.is_some() { "structure" } else { "order" };
    match &group.at_least[..] {
        _ if group.structure.is_some() && assumes_grh => Clause::AssumesGrh.to_string(),
        _ if group.structure.is_some() => Clause::Proved.to_string(),
        [] => format!("{what} not determined"),
        _ => format!("{what} not determined; has a subquotient {}", group.at_least_value()),
    }
}

/// Keeps the certificates of a case, and gives the value that they show.
fn keep<T>(certified: Certified<T>, case: usize, notes: &Mutex<Notes>) -> T {
    let lines = certified.proofs.into_iter().map(|(field, proof)| Line::new(&field, proof));
    locked(notes).certificates.insert(case, lines.collect());
    certified.value
}

/// The columns `degree` and `generators`, unless the conductor alone names the field.
fn identity(given: &GivenField, field: &AbelianField) -> Vec<Value> {
    if given.is_general() { row![field.degree(), join(field.generators())] } else { Vec::new() }
}

impl ClassGroups {
    fn rows_at_prime(
        &self,
        given: &GivenField,
        p: Prime,
        case: usize,
        notes: &Mutex<Notes>,
    ) -> Result<Rows> {
        let field = given.build()?;
        let certified::Part { sylow, assumes_grh } = if self.prove {
            let found = certified::p_class_group(&field, p, self.effort, self.by_character)?;
            if found.proofs.is_empty() {
                let labels = join(field.generators());
                say(format!(
                    "note: the structure of the field {labels} at p = {p} has no certificate; without \
                     --prove, the row may say more"
                ));
            }
            keep(found, case, notes)
        } else {
            let sylow = class_groups::p_class_group(&field, p, self.effort, self.by_character)?;
            certified::Part { sylow, assumes_grh: false }
        };
        let found = PClassGroup::of(sylow, p);
        let start = |group: &Group| {
            let status = status(group, assumes_grh);
            row![given.conductor(), p.get(), group.order_value(), group.structure_value(), status]
        };
        let identity = identity(given, &field);
        if !self.by_character {
            let parts = row![found.plus.structure_value(), found.minus.structure_value()];
            return Ok(vec![[start(&found.whole), parts, identity].concat()]);
        }
        let mut rows = Rows::new();
        for part in &found.by_character {
            let is_odd = part.character.is_odd();
            let parity = if is_odd { "odd" } else { "even" };
            let place = row![part.character.to_string(), parity, &*part.prime];
            let in_lambda = row![is_odd.then_some(&*part.conjugate_prime)];
            rows.push([start(&part.group), place, identity.clone(), in_lambda].concat());
        }
        Ok(rows)
    }

    fn row_of_whole(
        &self,
        given: &GivenField,
        case: usize,
        notes: &Mutex<Notes>,
    ) -> Result<Vec<Value>> {
        let field = given.build()?;
        let effort = Effort {
            max_order: self.max_order,
            structure: self.effort,
            relations: self.effort,
            ..USUAL_EFFORT
        };
        let found = if self.prove {
            keep(certified::class_group(&field, effort)?, case, notes)
        } else {
            class_groups::whole(&field, effort)?
        };
        let whole = ClassGroup::of(&found);
        locked(notes).assumes_h_plus |= whole.assumes_h_plus;
        Ok([whole_row(given.conductor().into(), &whole), identity(given, &field)].concat())
    }

    fn of_discriminants(
        &self,
        discriminants: &[i128],
        columns: &[&str],
        notes: &Mutex<Notes>,
        printer: &mut Printer,
    ) -> Result<()> {
        check_rows(discriminants.len(), 1)?;
        let goal = if self.prove { Goal::Certificate } else { Goal::Proof };
        let counting = Progress::new("class numbers", 1.0);
        let all = Quadratics::new(if self.prove { &[] } else { discriminants });
        drop(counting);
        let key = |case: usize| {
            let d = discriminants[case];
            vec![
                ("conductor", Value::Word(d.abs())),
                ("degree", 2.into()),
                ("generators", large_quadratic::label(d).into()),
            ]
        };
        let cases = Cases {
            label: "class groups",
            columns,
            count: discriminants.len(),
            cost: &|_| 1.0,
            key: &key,
        };
        cases.print(printer, |case| {
            let d = discriminants[case];
            let (found, certificate) = of_discriminant(&all, d, self.effort, goal)?;
            if let Some(certificate) = certificate {
                locked(notes)
                    .certificates
                    .insert(case, vec![Line::of_discriminant(d, certificate)]);
            }
            let mut row = whole_row(Value::Word(d.abs()), &found);
            row.extend(row![2, large_quadratic::label(d)]);
            Ok(vec![row])
        })
    }

    fn of_fields(
        &self,
        fields: &[GivenField],
        primes: &[Prime],
        columns: &[&str],
        notes: &Mutex<Notes>,
        printer: &mut Printer,
    ) -> Result<()> {
        let each = primes.len().max(1);
        check_rows(fields.len(), each)?;
        let field = |case: usize| &fields[case / each];
        let prime = |case: usize| primes.get(case % each).copied();
        let key = |case: usize| {
            let mut key = field(case).key();
            key.extend(prime(case).map(|p| ("p", p.get().into())));
            key
        };
        let cost = |case: usize| (field(case).conductor() as f64).powi(2);
        let cases = Cases {
            label: "class groups",
            columns,
            count: fields.len() * each,
            cost: &cost,
            key: &key,
        };
        cases.print(printer, |case| match prime(case) {
            Some(p) => self.rows_at_prime(field(case), p, case, notes),
            None => Ok(vec![self.row_of_whole(field(case), case, notes)?]),
        })
    }

    /// The discriminants, if the fields are given by those, or by the name of a very large one.
    fn discriminants(&self) -> Result<Option<Vec<i128>>> {
        match (&self.options.disc, &self.options.field[..]) {
            (Some(disc), _) => disc.of_either_sign().map(Some),
            (None, [name]) => Ok(naming::large_quadratic_discriminant(name)?.map(|d| vec![d])),
            _ => Ok(None),
        }
    }

    fn say_notes(&self, notes: &Notes) {
        if notes.assumes_h_plus {
            say(format!(
                "note: h̃⁺ is the part of h⁺ whose simple factors have order below {}; with --p \
                 nothing is assumed",
                self.max_order
            ));
        }
        if self.prove {
            let checked: usize = notes.certificates.values().map(Vec::len).sum();
            say(format!("certificates made and checked: {checked}"));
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
        let asked = match (self.discriminants()?, &primes) {
            (Some(discriminants), None) => Asked::Discriminants(discriminants),
            (Some(discriminants), Some(primes)) => {
                check_rows(discriminants.len(), primes.len())?;
                let built = |&d: &i128| quadratic_field(d).map(GivenField::Built);
                Asked::Fields(discriminants.iter().map(built).collect::<Result<_>>()?)
            }
            (None, _) => {
                let conductor = self.set.clone().or(self.options.conductor.clone());
                Asked::Fields(FieldOptions { conductor, ..self.options.clone() }.fields()?)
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
        if !matches!(&asked, Asked::Fields(fields) if !fields[0].is_general()) {
            columns.extend(["degree", "generators"]);
        }
        if self.by_character {
            columns.push("lambda_prime");
        }
        let notes = Mutex::default();
        match &asked {
            Asked::Discriminants(all) => self.of_discriminants(all, &columns, &notes, printer)?,
            Asked::Fields(all) => {
                self.of_fields(all, &primes.unwrap_or_default(), &columns, &notes, printer)?
            }
        }
        let notes = locked(&notes);
        self.say_notes(&notes);
        if let Some(path) = &self.certificates {
            certificates::write(path, notes.certificates.values().flatten())?;
        }
        Ok(())
    }
}
