//! The queries `irregular`, `ray-class` and `irregular-primes`.

use super::check_rows;
use crate::progress::{self, say};
use crate::sets::Set;
use crate::sheet::{Sheet, row};
use anyhow::{Result, ensure};
use cyclotab_stages::Error;
use cyclotab_stages::arith::{Prime, Status};
use cyclotab_stages::class_numbers::irregular;
use cyclotab_stages::lambda::IrregularPrime;
use cyclotab_stages::ray_class::{self, CmField, GroupRow, certificate, group::RayClassGroup};

#[derive(Clone, Debug, clap::Args)]
pub struct RayClass {
    /// The discriminants
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    disc: Set,
    /// The primes; a range keeps those from 5 on that split and do not divide the class number
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    p: Set,
}

impl RayClass {
    /// Applies `work` to each pair of a field and a prime that qualifies. A prime given on its own must qualify for
    /// some field.
    fn each<T: Send>(&self, work: impl Fn(&CmField, &RayClassGroup) -> Result<T> + Sync) -> Result<Vec<T>> {
        let (discriminants, primes) = (self.disc.discriminants()?, self.p.primes(2, ray_class::PRIME_LIMIT)?);
        check_rows(discriminants.len(), primes.len())?;
        let fields = progress::map("class groups", &discriminants, |_| 1.0, |&d| Ok(CmField::new(d)?))?;
        for p in self.p.singles().flat_map(|p| Prime::new(p as u64)) {
            let refusals: Vec<Error> = fields.iter().filter_map(|field| field.group(p).err()).collect();
            if let Some(first) = refusals.first() {
                ensure!(refusals.len() < fields.len(), "{first}");
                say(format!("note: p = {p} is left out for {} of the fields; for one, {first}", refusals.len()));
            }
        }
        let pairs: Vec<_> = fields.iter().flat_map(|field| primes.iter().map(move |&p| (field, p))).collect();
        let one = |&(field, p): &(&CmField, Prime)| field.group(p).ok().map(|group| work(field, &group)).transpose();
        let results: Vec<T> =
            progress::map("ray classes", &pairs, |(_, p)| p.get() as f64, one)?.into_iter().flatten().collect();
        ensure!(
            !results.is_empty(),
            "{} holds no prime from 5 on that splits and does not divide the class number",
            self.p
        );
        Ok(results)
    }

    pub fn run(&self) -> Result<Sheet> {
        Sheet::of(
            &["discriminant", "p", "h", "order", "structure", "cyclic"],
            &self.each(|_, group| Ok(GroupRow::from(group)))?,
        )
    }
}

#[derive(Clone, Debug, clap::Args)]
pub struct Irregular {
    #[command(flatten)]
    pairs: RayClass,
    /// Certify each hit, where the ray class field has degree at most 500 over the quadratic field
    #[arg(long)]
    prove: bool,
}

impl Irregular {
    pub fn run(&self) -> Result<Sheet> {
        let rows = self.pairs.each(|field, group| {
            let (hits, mut status) = (field.search(group)?, Status::Probable);
            for hit in hits.iter().filter(|_| self.prove) {
                match certificate::prove(hit) {
                    Err(Error::Limit(reason)) => say(format!("note: no certificate: {reason}")),
                    other => status = other.map(|_| Status::Proved)?,
                }
            }
            let (row, indices) =
                (GroupRow::from(group), cyclotab_stages::arith::expression::join(hits.iter().map(|hit| hit.index)));
            Ok((!hits.is_empty()).then(|| row![row.discriminant, row.p, indices, row.structure, status.to_string()]))
        })?;
        if rows.iter().flatten().any(|row| row[4] == "probable") {
            say("note: a `probable` row is not proved highly irregular; a prime without a row is proved not to be");
        }
        Ok(Sheet::new(&["discriminant", "p", "indices", "structure", "status"], rows.into_iter().flatten().collect()))
    }
}

#[derive(Clone, Debug, clap::Args)]
pub struct IrregularPrimes {
    /// The primes
    #[arg(value_name = "SET", allow_negative_numbers = true)]
    set: Set,
    /// List the regular primes of a range too
    #[arg(long)]
    all: bool,
}

impl IrregularPrimes {
    pub fn run(&self) -> Result<Sheet> {
        let mut rows = progress::map(
            "irregular primes",
            &self.set.primes(3, irregular::LIMIT)?,
            |p| p.get() as f64,
            |&p| Ok(IrregularPrime::new(p)?),
        )?;
        rows.retain(|row| self.all || row.index > 0 || self.set.singles().any(|p| p as u64 == row.p));
        Sheet::of(&["p", "index", "indices", "lambda_minus"], &rows)
    }
}
