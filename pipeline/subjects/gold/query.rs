//! The query `gold`.

use crate::base::Value;
use crate::base::row;
use crate::base::sets::{self, Set};
use crate::output::{Printer, Sheet};
use crate::subjects::common::{Ask, Cases, Key, Spending, print_open_rows};
use crate::subjects::fields::discriminants::{keys_of_discriminants, past_size};
use crate::subjects::fields::naming::QuadraticOptions;
use crate::subjects::lambda::quadratic::each_hit;
use anyhow::Result;
use cyclotab_stages::arith::FundamentalDiscriminant;
use cyclotab_stages::gold::{GoldRow, PRIME_LIMIT};

const COLUMNS: &[&str] = &["discriminant", "p", "lambda", "exact"];

fn rows(hits: &[GoldRow]) -> Vec<Vec<Value>> {
    hits.iter().map(|hit| row![hit.discriminant, hit.p, hit.lambda, hit.exact]).collect()
}

/// The odd primes with λ > 1 in imaginary quadratic fields, by Gold's criterion
#[derive(Clone, Debug, clap::Args)]
pub struct Gold {
    #[command(flatten)]
    fields: QuadraticOptions,
    /// The primes; the cost follows the length of a range, not its end
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    p: Set,
    /// Find the exact λ of a hit up to this p; past it, the row says 2 and false for "at least 2"
    #[arg(long, value_name = "P", default_value = "1e8", value_parser = sets::bound)]
    exact_up_to: u64,
}

impl Ask for Gold {
    const NAME: &str = "gold";
    const EXAMPLES: &str = "Example:\n  cyclotab gold --disc -3 --p 1321e6..1322e6";
    const CLAIM: &str = "The list of primes";
    const METHOD: &str = "Gold's criterion and the $p$-adic $L$-function";
    const FIELD_GROUP: Option<&str> = Some("QuadraticOptions");

    fn names(&mut self) -> Option<&mut Vec<String>> {
        Some(&mut self.fields.field)
    }

    fn answer(&self, spending: Spending, printer: &mut Printer) -> Result<()> {
        let context = &spending.context()?;
        let (set, past_fields) =
            self.fields.set(context)?.split_discriminants(FundamentalDiscriminant::LIMIT);
        let fields = set.discriminants()?;
        let (primes, past_primes) = self.p.split_primes(PRIME_LIMIT - 1);
        let windows = primes.prime_windows(3, PRIME_LIMIT - 1)?;
        let key = |case: usize| -> Key { vec![("discriminant", fields[case].get().into())] };
        if context.is_bounded() {
            // A row is a hit, so the budget is that of the search in one field.
            let cases = Cases {
                label: "gold",
                columns: COLUMNS,
                count: fields.len(),
                cost: &|_| 1.0,
                key: &key,
            };
            cases.print_within(context, printer, |case| {
                let mut found = Vec::new();
                for window in &windows {
                    found.extend(crate::library::gold(
                        fields[case],
                        window.start..=window.end - 1,
                        self.exact_up_to,
                    )?);
                }
                Ok(rows(&found))
            })?;
        } else {
            each_hit(&fields, &windows, self.exact_up_to, |ready, waiting| {
                printer.push_and_keep(
                    Sheet::new(COLUMNS, rows(ready)),
                    Sheet::new(COLUMNS, rows(waiting)),
                )
            })?;
        }
        if let Some(first) = past_primes.first() {
            let reason =
                format!("the primes from {first} on are past the limit {}", PRIME_LIMIT - 1);
            print_open_rows(
                printer,
                COLUMNS,
                &Vec::from_iter((0..fields.len()).map(key)),
                &reason,
            )?;
        }
        print_open_rows(
            printer,
            COLUMNS,
            &keys_of_discriminants(&past_fields),
            &past_size(FundamentalDiscriminant::LIMIT),
        )
    }
}
