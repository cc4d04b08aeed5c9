//! The query `gold`.

use crate::base::row;
use crate::base::sets::{self, Set};
use crate::output::{Printer, Sheet};
use crate::subjects::common::Ask;
use crate::subjects::fields::naming::QuadraticOptions;
use crate::subjects::lambda::quadratic::each_hit;
use anyhow::Result;
use cyclotab_stages::gold::{GoldRow, PRIME_LIMIT};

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

    fn answer(&self, printer: &mut Printer) -> Result<()> {
        let fields = self.fields.set()?.discriminants()?;
        let windows = self.p.prime_windows(3, PRIME_LIMIT - 1)?;
        let sheet = |hits: &[GoldRow]| {
            let rows = hits.iter().map(|hit| row![hit.discriminant, hit.p, hit.lambda, hit.exact]);
            Sheet::new(&["discriminant", "p", "lambda", "exact"], rows.collect())
        };
        each_hit(&fields, &windows, self.exact_up_to, |ready, waiting| {
            printer.push_and_keep(sheet(ready), sheet(waiting))
        })
    }
}
