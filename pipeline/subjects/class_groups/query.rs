//! The query `class-group`.

use super::values;
use crate::base::progress::{Progress, say};
use crate::base::sets::{self, Set};
use crate::base::within_limit;
use crate::base::{Value, row};
use crate::library::{Answer, Certificate, ClassGroup, Context, Group, Hypotheses, Obstacle};
use crate::output::{Column, Kind, Notation, Printer};
use crate::subjects::common::{
    Ask, Cases, Planning, Rows, Spending, certificates, check_rows, value_or_obstacle, within,
};
use crate::subjects::fields::naming::{FieldOptions, GivenField};
use crate::subjects::units;
use anyhow::{Context as _, Result};
use cyclotab_stages::arith::Prime;
use cyclotab_stages::arith::expression::join;
use cyclotab_stages::arith::groups::Partition;
use cyclotab_stages::class_groups::{self, method::NumberField};
use cyclotab_stages::class_numbers::plus::schoof;
use cyclotab_stages::fields::{AbelianField, large_quadratic};
use rug::Integer;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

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
    /// The narrow class group, which only a real field has larger
    #[arg(long, conflicts_with_all = ["p", "method"])]
    narrow: bool,
    /// With --disc: every quadratic order, and not only the rings of all integers. With --narrow this is the
    /// class group of the primitive forms
    #[arg(long, requires = "disc", conflicts_with_all = ["p", "prove", "method", "ideals"])]
    orders: bool,
    /// One row for each generator of the class group, with its images under the Galois group
    #[arg(long, conflicts_with_all = ["p", "prove", "method", "narrow"])]
    ideals: bool,
    /// Where h⁺ cannot be bounded: look for the simple factors of the plus part up to this order
    #[arg(long, value_name = "Q", default_value_t = schoof::DEFAULT_MAX_ORDER, value_parser = sets::bound, conflicts_with = "p")]
    max_order: u64,
    /// Make certificates, check them with separate code, and print only what they show
    #[arg(long)]
    prove: bool,
    /// With --prove: write them to this file, which `verify --certificates` checks
    #[arg(long, value_name = "FILE", requires = "prove")]
    certificates: Option<PathBuf>,
    #[command(flatten)]
    planning: Planning,
    /// The members of a family share these.
    #[arg(skip)]
    notes: Arc<Mutex<Notes>>,
}

/// What the fields of a query have shown, beside their rows.
#[derive(Debug, Default)]
struct Notes {
    methods: BTreeSet<&'static str>,
    assumes_h_plus: bool,
    /// What is in the way where a part of a row is open, with the number of such rows.
    obstacles: BTreeMap<String, usize>,
    /// By the names of their member, and the number of their case.
    certificates: BTreeMap<(Vec<String>, usize), Vec<Certificate>>,
}

/// A query while it is answered.
struct Answering<'a> {
    context: &'a Context,
    query: &'a ClassGroups,
}

fn whole_row(conductor: Value, found: &ClassGroup) -> Vec<Value> {
    let group = &found.group;
    row![
        conductor,
        values::order(group),
        values::structure(group),
        found.status(),
        found.h_plus.clone(),
        values::at_least(group)
    ]
}

/// The status of a p-part or of one of its pieces.
fn status(group: &Group, rests_on: Hypotheses) -> String {
    let what = if group.order.is_some() { "structure" } else { "order" };
    if group.structure.is_some() {
        rests_on.to_string()
    } else if group.at_least.is_empty() {
        format!("{what} not determined")
    } else {
        format!("{what} not determined; has a subquotient {}", values::at_least(group))
    }
}

/// The columns `degree` and `generators`, unless the conductor alone names the field.
fn identity(given: &GivenField, field: &AbelianField) -> Vec<Value> {
    if given.is_general() { row![field.degree(), join(field.generators())] } else { Vec::new() }
}

impl Answering<'_> {
    /// The value of an answer. All else that it says goes to the notes.
    fn keep<T>(&self, case: usize, mut answer: Answer<T>) -> Result<T> {
        let mut notes = self.query.notes();
        notes.methods.extend(answer.method);
        let obstacle =
            answer.obstacle.as_ref().filter(|_| answer.value.is_some()).map(Obstacle::to_string);
        if let Some(obstacle) = obstacle {
            *notes.obstacles.entry(obstacle).or_default() += 1;
        }
        if answer.rests_on.includes(Hypotheses::H_PLUS) {
            notes.assumes_h_plus = true;
        }
        if !answer.certificates.is_empty() {
            notes.certificates.insert(
                (self.query.options.field.clone(), case),
                std::mem::take(&mut answer.certificates),
            );
        }
        value_or_obstacle(answer)
    }

    /// The discriminant was tested when it was listed, and the field needs no character.
    fn of_discriminant(&self, d: &Integer, case: usize) -> Result<ClassGroup> {
        large_quadratic::check_size(d)?;
        self.keep(case, self.context.whole(NumberField::Quadratic(d), |_, group| group)?)
    }

    /// The p-part of a quadratic field that is too large for its character.
    fn row_of_large_part(&self, d: &Integer, p: Prime, case: usize) -> Result<Vec<Value>> {
        within_limit!(!self.query.by_character, "--by-character is limited to |D| ≤ 2^60");
        let found = self.of_discriminant(d, case)?;
        let part = Partition::of_orders(&found.group.at_least, p.get()).orders(&p.get().into());
        let order: Integer = part.iter().product();
        let [plus, minus] = if *d > 0 { [&part[..], &[]] } else { [&[], &part[..]] };
        let [whole, plus, minus] = [&part[..], plus, minus].map(|group| Value::Group(group.into()));
        let conductor = Value::key(d.clone().abs());
        let label = large_quadratic::label(d);
        Ok(row![conductor, p.get(), order, whole, found.status(), plus, minus, 2, label])
    }

    fn rows_at_prime(&self, given: &GivenField, p: Prime, case: usize) -> Result<Rows> {
        if let Some(d) = given.large_discriminant() {
            return Ok(vec![self.row_of_large_part(d, p, case)?]);
        }
        let field = within(self.context, || given.build())?;
        let answer = self.context.p_part(&field, p, self.query.by_character)?;
        let rests_on = answer.rests_on;
        let found = self.keep(case, answer)?;
        let start = |group: &Group| {
            row![
                given.conductor(),
                p.get(),
                values::order(group),
                values::structure(group),
                status(group, rests_on)
            ]
        };
        let identity = identity(given, &field);
        if !self.query.by_character {
            let parts = row![values::structure(&found.plus), values::structure(&found.minus)];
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

    fn row_of_whole(&self, given: &GivenField, case: usize) -> Result<Vec<Value>> {
        given.ask(self.context, |field| {
            let answer = if self.query.narrow {
                self.context.narrow(field)?
            } else {
                self.context.whole(field, |_, group| group)?
            };
            let mut row = whole_row(given.conductor(), &self.keep(case, answer)?);
            if given.is_general() {
                row.extend(row![field.degree(), field.to_string()]);
            }
            Ok(row)
        })
    }

    fn print(
        &self,
        fields: &[GivenField],
        primes: &[Prime],
        columns: &[&str],
        printer: &mut Printer,
    ) -> Result<()> {
        let each = primes.len().max(1);
        let field = |case: usize| &fields[case / each];
        let prime = |case: usize| primes.get(case % each).copied();
        let key = |case: usize| {
            let mut key = field(case).key(self.context);
            key.extend(prime(case).map(|p| ("p", p.get().into())));
            key
        };
        let cost = |case: usize| match field(case) {
            GivenField::Quadratic(_) => 1.0,
            other => other.size().to_f64().powi(2),
        };
        let cases = Cases {
            label: "class groups",
            columns,
            count: fields.len() * each,
            cost: &cost,
            key: &key,
        };
        cases.print(printer, |case| match prime(case) {
            Some(p) => self.rows_at_prime(field(case), p, case),
            None => Ok(vec![self.row_of_whole(field(case), case)?]),
        })
    }
}

impl ClassGroups {
    fn notes(&self) -> MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn columns(&self, is_general: bool) -> Vec<&'static str> {
        let mut columns = vec!["conductor", "p", "order", "structure", "status"];
        if self.p.is_none() {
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
        if self.by_character {
            columns.push("lambda_prime");
        }
        columns
    }

    fn say_notes(&self, notes: &Notes) {
        for (obstacle, count) in &notes.obstacles {
            say(format!("note: a part is open in {count} of the rows: {obstacle}"));
        }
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
  cyclotab class-group --conductor 163 --subgroup -1 --p 2
  cyclotab class-group --disc 5..400 --narrow
  cyclotab class-group --disc -100..-3 --orders
  cyclotab class-group 15015 --seconds 2 --explain";
    const CLAIM: &str = "The class group";
    const METHOD: &str = "the methods for class groups";
    const COLUMNS: &[Column] = &[
        Column::new("order", Kind::Integer, "$h$"),
        Column::new("structure", Kind::Group, "Cl$(K)$"),
        Column::new("field_discriminant", Kind::Word, "$D_K$"),
        Column::new("order_index", Kind::Word, "$f$"),
    ];

    fn names(&mut self) -> Option<&mut Vec<String>> {
        Some(&mut self.options.field)
    }

    fn answer(&self, spending: Spending, printer: &mut Printer) -> Result<()> {
        let mut options = spending.options();
        options.prove = self.prove;
        options.max_order = self.max_order;
        let mut context = self.planning.context(options)?;
        if self.orders {
            let set = self.options.disc_set()?.context("--orders needs --disc")?;
            return units::print_orders(&set, self.narrow, &context, printer);
        }
        let primes = self
            .p
            .as_ref()
            .map(|set| set.primes(2, class_groups::PRIME_LIMIT - 1))
            .transpose()?
            .unwrap_or_default();
        let fields: Vec<GivenField> = match self.options.discriminants(&context)? {
            Some(all) => {
                check_rows(all.len(), primes.len().max(1))?;
                let _counting = Progress::new("class numbers", 1.0);
                context.prepare_quadratic_fields(&all);
                all.into_iter().map(GivenField::Quadratic).collect()
            }
            None => self.options.or_conductors(self.set.as_ref()).fields(&context)?,
        };
        check_rows(fields.len(), primes.len().max(1))?;
        if self.ideals {
            return units::print_generators(&fields, &context, printer);
        }
        let is_general = fields[0].is_general();
        printer.describe(|notation| notation.are_cyclotomic = !is_general);
        let answering = Answering { context: &context, query: self };
        answering.print(&fields, &primes, &self.columns(is_general), printer)
    }

    fn describe(&self, notation: &mut Notation) {
        if self.p.is_none() && !self.ideals {
            notation.synonyms = vec![("order", "class_number"), ("structure", "class_group")];
        }
        if self.narrow {
            notation.synonyms =
                vec![("order", "narrow_class_number"), ("structure", "narrow_class_group")];
            notation.columns.insert(0, Column::new("order", Kind::Integer, "narrow $h$"));
            notation.columns.insert(0, Column::new("structure", Kind::Group, "narrow Cl$(K)$"));
            notation.claim = "The narrow class group";
        }
        if self.p.is_some() {
            notation.columns.insert(0, Column::new("order", Kind::Integer, "$#$Cl$_p$"));
            notation.columns.insert(0, Column::new("structure", Kind::Group, "Cl$_p$"));
            notation.claim = "The $p$-class group";
        }
    }

    fn finish(&self, printer: &mut Printer) -> Result<()> {
        let notes = self.notes();
        printer.describe(|notation| {
            let names: Vec<String> = notes.methods.iter().map(|name| format!("`{name}`")).collect();
            match &names[..] {
                [] => {}
                [only] => notation.method = format!("its method {only}"),
                _ => notation.method = format!("its methods {}", names.join(" and ")),
            }
            if self.prove {
                notation.method += ", checked by its verifier";
            }
        });
        self.say_notes(&notes);
        if let Some(path) = &self.certificates {
            certificates::write(path, notes.certificates.values().flatten())?;
        }
        Ok(())
    }
}
