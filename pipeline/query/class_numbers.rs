//! The queries `hminus` and `hplus`.

use super::{Field, FieldOptions};
use crate::progress::{self, say};
use crate::sets::{self, Set};
use crate::sheet::{Sheet, row};
use anyhow::{Context, Result, ensure};
use cyclotab_stages::arith::{Prime, expression::join};
use cyclotab_stages::class_numbers::{display_factors, factor_status, h_minus};
use cyclotab_stages::schoof::{self, Eigenspace};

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
    /// With --factor: the most multiplications to spend on one composite
    #[arg(long, value_name = "STEPS", default_value = "1e7", value_parser = sets::bound, requires = "factor")]
    effort: u64,
}

impl HMinus {
    pub fn run(&self) -> Result<Sheet> {
        let fields =
            FieldOptions { conductor: self.set.clone().or(self.options.conductor.clone()), ..self.options.clone() }
                .fields()?;
        let rows = |given: &Field| {
            let field = given.build()?;
            let h = h_minus(&field)?;
            if h.value().is_none() {
                say(format!(
                    "note: the unit index Q of the field of conductor {} is not determined; h⁻ is one of the two values shown",
                    given.conductor()
                ));
            }
            let row = |(q, value): (u32, rug::Integer)| {
                let mut row = row![given.conductor(), value.to_string()];
                if given.is_general() {
                    row.extend(row![
                        field.degree(),
                        join(field.generators()),
                        q,
                        if h.value().is_some() { "proved" } else { "candidate" }
                    ]);
                }
                if self.factor {
                    let factors = h.factor(&value, self.effort);
                    row.extend(row![display_factors(&factors), factor_status(&factors)]);
                }
                row
            };
            Ok(h.candidates().into_iter().map(row).collect::<Vec<_>>())
        };
        let more: [&[&str]; 2] = [
            if fields[0].is_general() { &["degree", "generators", "unit_index", "status"] } else { &[] },
            if self.factor { &["factors", "factor_status"] } else { &[] },
        ];
        Ok(Sheet::new(
            &[&["conductor", "h_minus"], more[0], more[1]].concat(),
            progress::map("hminus", &fields, |field| (field.conductor() as f64).powi(2), rows)?.concat(),
        ))
    }
}

#[derive(Clone, Debug, clap::Args)]
pub struct HPlus {
    /// The prime conductors l
    #[arg(value_name = "SET", allow_negative_numbers = true)]
    set: Set,
    /// Count the simple factors of order below this
    #[arg(long, value_name = "Q", default_value_t = schoof::DEFAULT_MAX_ORDER, value_parser = sets::bound)]
    max_order: u64,
    /// Certify each factor, so that h̃⁺ is proved to divide h⁺
    #[arg(long)]
    prove: bool,
}

impl HPlus {
    pub fn run(&self) -> Result<Sheet> {
        for l in self.set.singles() {
            Prime::new(l.max(0) as u64).with_context(|| format!("Schoof's method needs a prime conductor, not {l}"))?;
            ensure!(l > 2, "Schoof's method needs an odd prime conductor, not 2");
        }
        let primes = self.set.primes(3, schoof::CONDUCTOR_LIMIT)?;
        schoof::check_bounds(primes[primes.len() - 1].get(), self.max_order)?;
        let row = |&l: &Prime| {
            let crate::RealClassNumber { value, eigenspaces: spaces, status } =
                crate::h_plus(l, self.max_order, self.prove)?;
            let terms = crate::validate::schoof::terms(&spaces)?;
            let orders: Vec<String> = terms.iter().map(|term| term.power()).collect();
            let degrees: Vec<String> = terms.iter().map(|term| term.degree.to_string()).collect();
            let structure: Vec<String> = spaces.iter().map(Eigenspace::presentation).collect();
            Ok(row![
                l.get(),
                value.to_string(),
                orders.join(" * "),
                degrees.join(" "),
                structure.join("; "),
                self.max_order,
                status.to_string()
            ])
        };
        say(meaning_of_h_plus(&self.max_order.to_string()));
        let columns = ["l", "h_plus", "factors", "degrees", "structure", "max_order", "status"];
        Ok(Sheet::new(&columns, progress::map("hplus", &primes, |l| l.get() as f64 + 1e4, row)?))
    }
}

/// What the columns `h_plus` and `status` say, for a bound on the order.
pub fn meaning_of_h_plus(bound: &str) -> String {
    format!(
        "note: h_plus is h̃⁺, the part of h⁺ whose simple factors have order below {bound}. `proved` means that it is \
         that part, and so divides h⁺; it is not proved to equal h⁺. `probable` means that it is a proved upper bound \
         for that part"
    )
}
