//! The query `hplus`.

use super::library::{RealClassNumber, h_plus};
use super::survey::{Term, terms};
use crate::base::progress::{self, say};
use crate::base::row;
use crate::base::sets::{self, Set};
use crate::output::{Printer, Sheet};
use crate::subjects::common::Ask;
use anyhow::{Context, Result, ensure};
use cyclotab_stages::arith::{Prime, expression::join};
use cyclotab_stages::schoof::{self, Eigenspace};
use serde_json::Value;

/// The factor h̃⁺ of the class number of the real cyclotomic field of prime conductor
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
    fn row(&self, l: Prime) -> Result<Vec<Value>> {
        let RealClassNumber { value, eigenspaces, status } = h_plus(l, self.max_order, self.prove)?;
        let terms = terms(&eigenspaces)?;
        let factors = terms.iter().map(Term::power).collect::<Vec<_>>().join(" * ");
        let degrees = join(terms.iter().map(|term| term.degree));
        let structure =
            eigenspaces.iter().map(Eigenspace::presentation).collect::<Vec<_>>().join("; ");
        Ok(row![
            l.get(),
            value.to_string(),
            factors,
            degrees,
            structure,
            self.max_order,
            status.to_string()
        ])
    }
}

impl Ask for HPlus {
    const NAME: &str = "hplus";
    const EXAMPLES: &str = "Example:\n  cyclotab hplus 4297,8017 --prove";

    fn answer(&self, printer: &mut Printer) -> Result<()> {
        for l in self.set.singles() {
            Prime::new(l.max(0) as u64)
                .with_context(|| format!("Schoof's method needs a prime conductor, not {l}"))?;
            ensure!(l > 2, "Schoof's method needs an odd prime conductor, not 2");
        }
        let primes = self.set.primes(3, schoof::CONDUCTOR_LIMIT)?;
        schoof::check_bounds(primes[primes.len() - 1].get(), self.max_order)?;
        say(super::meaning(&self.max_order.to_string()));
        let rows = progress::map("hplus", &primes, |l| l.get() as f64 + 1e4, |&l| self.row(l))?;
        printer.push(Sheet::new(
            &["l", "h_plus", "factors", "degrees", "structure", "max_order", "status"],
            rows,
        ))
    }
}
