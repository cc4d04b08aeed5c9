//! The query `p-rational`.

use crate::base::sets::Set;
use crate::base::{Value, row};
use crate::library::{Context, Obstacle, Prime, Rationality};
use crate::output::{Column, Kind, Printer, Sheet};
use crate::subjects::common::{Ask, Cases, Rows, Spending, check_rows, within};
use crate::subjects::fields::naming::{FieldOptions, GivenField};
use anyhow::Result;
use cyclotab_stages::arith::{expression::join, primes::primes_in};
use cyclotab_stages::rationality::{KnownNorms, PRIME_LIMIT, Torsion};
use std::ops::Range;

/// A range of primes is cut into parts, which grow from the first length to the second, so that rows come early.
const PART_LENGTHS: [u64; 2] = [1 << 10, 1 << 22];
const COLUMNS: [&str; 7] =
    ["conductor", "p", "p_rational", "torsion_order", "status", "degree", "generators"];

/// Whether abelian fields are p-rational, and the order of the torsion that prevents it
#[derive(Clone, Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("fields").required(true)))]
pub struct PRational {
    /// The conductors n of the fields Q(ζ_n); the same as --conductor
    #[arg(value_name = "SET", group = "fields", allow_negative_numbers = true)]
    set: Option<Set>,
    #[command(flatten)]
    options: FieldOptions,
    /// The primes
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    p: Set,
    /// List only the primes at which a field is not p-rational, or is not decided
    #[arg(long)]
    exceptions: bool,
}

/// The windows of primes in parts. A part holds several windows if they are short.
fn parts_of(windows: Vec<Range<u64>>) -> Vec<Vec<Range<u64>>> {
    let mut parts: Vec<Vec<Range<u64>>> = Vec::new();
    let mut room = 0;
    for mut window in windows {
        while !window.is_empty() {
            if room == 0 {
                room = window.start.clamp(PART_LENGTHS[0], PART_LENGTHS[1]);
                parts.push(Vec::new());
            }
            let end = window.end.min(window.start + room);
            room -= end - window.start;
            parts.last_mut().expect("one was begun").push(window.start..end);
            window.start = end;
        }
    }
    parts
}

fn entries(found: Rationality, p: Prime) -> Vec<Value> {
    let reason = if p.get() == 2 { "the 2-class group is in the way" } else { "p divides h⁻" };
    let status = match (found.is_rational, &found.torsion_order) {
        (None, _) => format!("open: {reason}"),
        (_, None) if p.get() == 2 => {
            "proved; the order is not determined for an imaginary field at 2".into()
        }
        (_, None) => format!("proved; the order is not determined, since {reason}"),
        _ => "proved".into(),
    };
    row![Value::or_open(found.is_rational), Value::or_open(found.torsion_order), status]
}

impl PRational {
    fn rows(
        &self,
        given: &GivenField,
        primes: &[Prime],
        known: &KnownNorms,
        context: &Context,
    ) -> Result<Rows> {
        let field = within(context, || given.build())?;
        let name = row![field.degree(), join(field.generators())];
        let torsion = context.run(|| Torsion::new(&field, primes, known));
        let doubtful = match &torsion {
            Ok(torsion) => context.run(|| Ok(torsion.doubtful(primes))),
            Err(cause) => Err(cause.clone()),
        };
        // If the scan is out of reach, each prime gets its own budget, or its own open row.
        let doubtful = cyclotab_stages::if_reached(doubtful)?.unwrap_or_else(|| primes.to_vec());
        let mut rows = Rows::new();
        for &p in if self.exceptions { &doubtful[..] } else { primes } {
            let mut values = row![true, Value::Integer(1.into()), "proved"];
            if doubtful.binary_search(&p).is_ok() {
                values = match context.run(|| torsion.as_ref().map_err(Clone::clone)?.at(p)) {
                    Ok(found) if self.exceptions && found.is_rational == Some(true) => continue,
                    Ok(found) => entries(found, p),
                    Err(cause) if cause.is_obstacle() => {
                        row![Value::Open, Value::Open, format!("open: {}", Obstacle::new(cause))]
                    }
                    Err(error) => return Err(error.into()),
                };
            }
            rows.push([row![given.conductor(), p.get()], values, name.clone()].concat());
        }
        Ok(rows)
    }
}

impl Ask for PRational {
    const NAME: &str = "p-rational";
    const EXAMPLES: &str = "Examples:
  cyclotab p-rational --disc 8 --p 2..1e9 --exceptions
  cyclotab p-rational --conductor 3..50 --degree 3 --p 2..20 --grid";
    const CLAIM: &str = "The torsion";
    const METHOD: &str = "the $p$-adic $L$-values at 1, or the units";
    const COLUMNS: &[Column] = &[
        Column::new("p_rational", Kind::Truth, "$p$-rational"),
        Column::new("torsion_order", Kind::Integer, "torsion"),
    ];

    fn names(&mut self) -> Option<&mut Vec<String>> {
        Some(&mut self.options.field)
    }

    fn answer(&self, spending: Spending, printer: &mut Printer) -> Result<()> {
        let context = &spending.context()?;
        let fields = self.options.or_conductors(self.set.as_ref()).fields_of_any_size(context)?;
        let parts = parts_of(self.p.prime_windows(2, PRIME_LIMIT - 1)?);
        let count =
            if self.exceptions { parts.len() } else { self.p.primes(2, PRIME_LIMIT - 1)?.len() };
        check_rows(fields.len(), count)?;
        let known = KnownNorms::default();
        let part = |case: usize| &parts[case % parts.len()];
        let cases = Cases {
            label: "primes",
            columns: &COLUMNS,
            count: fields.len() * parts.len(),
            cost: &|case| part(case).iter().map(|window| (window.end - window.start) as f64).sum(),
            key: &|case| fields[case / parts.len()].key(context),
        };
        cases.print(printer, |case| {
            let primes: Vec<Prime> = part(case).iter().cloned().flat_map(primes_in).collect();
            self.rows(&fields[case / parts.len()], &primes, &known, context)
        })?;
        printer.push(Sheet { lists_hits: self.exceptions, ..Sheet::new(&COLUMNS, Vec::new()) })
    }
}
