//! The query `irregular-primes`.

use super::tables::VandiverRow;
use crate::base::sets::Set;
use crate::base::{progress, row};
use crate::output::{Printer, Sheet};
use crate::subjects::common::Ask;
use anyhow::Result;
use cyclotab_stages::l_values::irregular::LIMIT;
use cyclotab_stages::lambda::IrregularPrime;

/// The irregular primes, their indices, λ⁻ of Q(ζ_p) at p, and a proof that p ∤ h⁺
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
        let witnesses = progress::map("Vandiver", &rows, |row| row.p as f64, VandiverRow::new)?;
        let mut lines = Vec::new();
        for (prime, found) in rows.into_iter().zip(witnesses) {
            let IrregularPrime { p, index, indices, lambda_minus, .. } = prime;
            let witness = Some(found.witness).filter(|&r| r > 0);
            lines.push(row![p, index, indices, lambda_minus, found.vandiver, witness]);
        }
        let columns = ["p", "index", "indices", "lambda_minus", "vandiver", "witness"];
        printer.push(Sheet::new(&columns, lines))
    }
}
