//! The query `irregular-primes`.

use crate::base::{progress, sets::Set};
use crate::output::{Printer, Sheet};
use crate::subjects::common::Ask;
use anyhow::Result;
use cyclotab_stages::class_numbers::irregular::LIMIT;
use cyclotab_stages::lambda::IrregularPrime;

/// The irregular primes, their indices, and λ⁻ of Q(ζ_p) at p
#[derive(Clone, Debug, clap::Args)]
pub struct IrregularPrimes {
    /// The primes
    #[arg(value_name = "SET", allow_negative_numbers = true)]
    set: Set,
    /// List the regular primes of a range too
    #[arg(long)]
    all: bool,
}

impl Ask for IrregularPrimes {
    const NAME: &str = "irregular-primes";
    const EXAMPLES: &str = "Example:\n  cyclotab irregular-primes 3..1000";

    fn answer(&self, printer: &mut Printer) -> Result<()> {
        let primes = self.set.primes(3, LIMIT)?;
        let mut rows = progress::map(
            "irregular primes",
            &primes,
            |p| p.get() as f64,
            |&p| Ok(IrregularPrime::new(p)?),
        )?;
        rows.retain(|row| {
            self.all || row.index > 0 || self.set.singles().any(|p| p as u64 == row.p)
        });
        printer.push(Sheet::of(&["p", "index", "indices", "lambda_minus"], &rows)?)
    }
}
