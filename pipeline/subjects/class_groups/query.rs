//! The query `class-group`.

use super::library::{ClassGroup, Group, USUAL_EFFORT, p_class_group_within};
use crate::base::progress::{self, say};
use crate::base::sets::{self, Set};
use crate::base::{Value, row};
use crate::output::{Printer, Sheet};
use crate::subjects::common::{Ask, check_rows};
use crate::subjects::fields::naming::{Field, FieldOptions};
use anyhow::{Context, Result};
use cyclotab_stages::arith::Prime;
use cyclotab_stages::arith::expression::join;
use cyclotab_stages::class_groups::{self, DEFAULT_EFFORT, Effort};
use cyclotab_stages::class_numbers::plus::schoof;
use cyclotab_stages::fields::AbelianField;

/// The class group of abelian fields, or its p-part
#[derive(Clone, Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("fields").required(true)))]
pub struct ClassGroups {
    #[command(flatten)]
    options: FieldOptions,
    /// Only the p-parts for these primes, which need no assumption
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    p: Option<Set>,
    /// With --p: one row for each character and prime above p that has a part
    #[arg(long, requires = "p")]
    by_character: bool,
    /// Without --p: look for the simple factors of the plus part up to this order
    #[arg(long, value_name = "Q", default_value_t = schoof::DEFAULT_MAX_ORDER, value_parser = sets::bound, conflicts_with = "p")]
    max_order: u64,
    /// The most multiplications to spend on the structure of one part
    #[arg(long, value_name = "STEPS", default_value_t = DEFAULT_EFFORT, value_parser = sets::bound)]
    effort: u64,
}

/// The rows of one field.
#[derive(Default)]
struct Rows {
    rows: Vec<Vec<Value>>,
    assumes_h_plus: bool,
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
        let found = p_class_group_within(field, p, self.effort)?;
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

    fn whole(&self, field: &AbelianField, conductor: u64) -> Result<Rows> {
        schoof::check_bounds(3, self.max_order)?;
        let effort = Effort { max_order: self.max_order, structure: self.effort, ..USUAL_EFFORT };
        let found = ClassGroup::of(&class_groups::whole(field, effort)?);
        let group = &found.group;
        let row = row![
            conductor,
            group.order_value(),
            group.structure_value(),
            found.status(),
            found.h_plus.clone(),
            group.at_least_value()
        ];
        Ok(Rows { rows: vec![row], assumes_h_plus: found.assumes_h_plus })
    }

    fn rows(&self, given: &Field, primes: Option<&[Prime]>) -> Result<Rows> {
        let field = given.build()?;
        let mut found = Rows::default();
        if let Some(primes) = primes {
            for &p in primes {
                found.rows.extend(self.at_prime(&field, given.conductor(), p)?);
            }
        } else {
            found = self.whole(&field, given.conductor())?;
        }
        if given.is_general() {
            let identity = row![field.degree(), join(field.generators())];
            for row in &mut found.rows {
                row.extend(identity.clone());
            }
        }
        Ok(found)
    }
}

impl Ask for ClassGroups {
    const NAME: &str = "class-group";
    const EXAMPLES: &str = "Examples:
  cyclotab class-group --conductor 3..100
  cyclotab class-group --conductor 259 --p 2,3 --by-character
  cyclotab class-group --conductor 163 --subgroup -1 --p 2";

    fn answer(&self, printer: &mut Printer) -> Result<()> {
        let fields = self.options.real_or_imaginary()?;
        let primes =
            self.p.as_ref().map(|set| set.primes(2, class_groups::PRIME_LIMIT - 1)).transpose()?;
        check_rows(fields.len(), primes.as_ref().map_or(1, Vec::len))?;
        let mut columns = match (&primes, self.by_character) {
            (None, _) => {
                vec!["conductor", "order", "structure", "status", "h_plus", "determined_part"]
            }
            (_, false) => vec!["conductor", "p", "order", "structure", "status", "plus", "minus"],
            (_, true) => vec![
                "conductor",
                "p",
                "order",
                "structure",
                "status",
                "character",
                "parity",
                "prime",
            ],
        };
        columns.extend(["degree", "generators"].iter().filter(|_| fields[0].is_general()));
        let of_field = |field: &Field| {
            self.rows(field, primes.as_deref())
                .with_context(|| format!("conductor {}", field.conductor()))
        };
        let by_field = progress::map(
            "class groups",
            &fields,
            |field| (field.conductor() as f64).powi(2),
            of_field,
        )?;
        if by_field.iter().any(|found| found.assumes_h_plus) {
            say(format!(
                "note: h̃⁺ is the part of h⁺ whose simple factors have order below {}; with --p \
                 nothing is assumed",
                self.max_order
            ));
        }
        printer
            .push(Sheet::new(&columns, by_field.into_iter().flat_map(|found| found.rows).collect()))
    }
}
