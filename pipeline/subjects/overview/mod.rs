//! The query `field`: one field on one screen.

use super::class_groups::library::ClassGroup;
use super::common::{Ask, Query, Subject};
use crate::base::{Value, row};
use crate::engine::Listing;
use crate::output::{Printer, Sheet};
use anyhow::Result;
use cyclotab_stages::arith::primes::primes_in;
use cyclotab_stages::arith::{Prime, expression::join, poly::display};
use cyclotab_stages::class_groups::{self, Effort};
use cyclotab_stages::class_numbers::plus::schoof;
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::{class_numbers, greenberg, lambda};

/// A longer value is left to its own command.
const WIDEST: usize = 400;

/// Show one abelian field: its conductor, Galois group, characters, polynomial, class group and λ
#[derive(Clone, Debug, clap::Args)]
pub struct Field {
    /// A polynomial, Q(…), or labels: x^2+239, Q(sqrt(5),zeta7), Q(zeta39)+, 2.0.239.1, 35.f,
    /// 5.2,7.6
    #[arg(value_name = "NAME", allow_hyphen_values = true)]
    name: String,
}

/// Values at the primes up to 13, as `2: 1, 3: 0`; `?` where one is not quick to find.
fn at_small_primes(value: impl Fn(Prime) -> Option<u64>) -> String {
    let entry =
        |&p: &Prime| format!("{p}: {}", value(p).map_or("?".into(), |value| value.to_string()));
    primes_in(2..14).iter().map(entry).collect::<Vec<String>>().join(", ")
}

fn is_proved_zero(field: &AbelianField, p: Prime) -> Option<u64> {
    let parts =
        greenberg::Survey::new(p, 100_000_000).and_then(|mut survey| survey.parts(field)).ok()?;
    parts.iter().all(|part| part.is_proved).then_some(0)
}

impl Ask for Field {
    const NAME: &str = "field";
    const EXAMPLES: &str =
        "Examples:\n  cyclotab field 'x^2+239'\n  cyclotab field 'Q(sqrt(-458),sqrt(-629))'";

    fn answer(&self, printer: &mut Printer) -> Result<()> {
        let field: AbelianField = self.name.parse()?;
        let conductor = field.conductor();
        let degree = field.degree();
        let mut rows = Vec::new();
        let mut show = |property: &str, value: String| {
            let count = value.chars().count();
            rows.push(row![
                property,
                if count > WIDEST { format!("({count} characters)") } else { value }
            ]);
        };
        show("conductor", conductor.to_string());
        show("degree", degree.to_string());
        show("signature", if field.is_real() { "real" } else { "imaginary" }.into());
        show("galois_group", join(field.galois_group()));
        show(
            "subgroup",
            Some(join(field.subgroup())).filter(|text| !text.is_empty()).unwrap_or("1".into()),
        );
        show("generators", join(field.generators()));
        show(
            "character_orbits",
            if field.orbits().len() > 40 {
                format!("({} orbits)", field.orbits().len())
            } else {
                join(field.orbits())
            },
        );
        if degree == 2 {
            show("lmfdb_label", format!("2.{}.{conductor}.1", if field.is_real() { 2 } else { 0 }));
            let d = conductor as i64 * if field.is_real() { 1 } else { -1 };
            show("polynomial", display(&[(d.rem_euclid(4) - d) / 4, -d.rem_euclid(4), 1], "x"));
        } else if degree <= 100 {
            show("polynomial", display(&field.polynomial(), "x"));
        }

        let steps = conductor * field.orbits().len() as u64;
        let is_quick = degree <= 2_000 && steps <= 50_000_000;
        if is_quick && !field.is_real() {
            let h_minus = class_numbers::h_minus(&field)?;
            show("h_minus", join(h_minus.candidates().iter().map(|(_, h)| h)).replace(' ', " or "));
            let minus = lambda::MinusPart::new(&field, 1)?;
            show("lambda_minus", at_small_primes(|p| minus.lambda(p).ok()));
        }
        if is_quick && steps <= 4_000_000 {
            show("lambda_plus", at_small_primes(|p| is_proved_zero(&field, p)));
        }
        let is_elementary = field.galois_group()[0] == 2;
        if degree == 2
            || (degree <= 100 && conductor <= 5_000)
            || (is_elementary && degree == 4 && conductor <= 100_000)
        {
            let effort = Effort {
                max_order: schoof::DEFAULT_MAX_ORDER,
                factoring: 100_000,
                structure: 30_000_000,
            };
            if let Ok(found) =
                class_groups::whole(&field, effort).map(|whole| ClassGroup::of(&whole))
            {
                show("class_number", found.group.order_value().to_string());
                show(
                    "class_group",
                    found
                        .group
                        .structure
                        .clone()
                        .map_or("?".into(), |factors| Value::Group(factors).to_string()),
                );
                show("class_group_status", found.status());
            }
        }
        printer.push(Sheet::new(&["property", "value"], rows))
    }
}

pub struct Overview;

impl Subject for Overview {
    fn name(&self) -> &'static str {
        "overview"
    }

    fn tables(&self) -> Vec<Listing> {
        Vec::new()
    }

    fn queries(&self) -> Vec<Query> {
        vec![Query::of::<Field>()]
    }
}
