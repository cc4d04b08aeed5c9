//! The queries `irregular` and `ray-class`.

use crate::base::progress::{self, say};
use crate::base::sets::Set;
use crate::base::{Value, row};
use crate::output::{Printer, Sheet};
use crate::subjects::common::{Ask, check_rows};
use crate::subjects::fields::naming::QuadraticOptions;
use anyhow::{Result, ensure};
use cyclotab_stages::Error;
use cyclotab_stages::arith::{Prime, Status};
use cyclotab_stages::ray_class::group::RayClassGroup;
use cyclotab_stages::ray_class::{self, CmField, GroupRow, certificate};

/// The ray class groups of split primes in imaginary quadratic fields
#[derive(Clone, Debug, clap::Args)]
pub struct RayClass {
    #[command(flatten)]
    fields: QuadraticOptions,
    /// The primes; a range keeps those from 5 on that split and do not divide the class number
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    p: Set,
}

impl RayClass {
    /// Applies `work` to each pair of a field and a prime that qualifies. A prime given on its own
    /// must qualify for some field.
    fn each<T: Send>(
        &self,
        work: impl Fn(&CmField, &RayClassGroup) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let discriminants = self.fields.set()?.discriminants()?;
        let primes = self.p.primes(2, ray_class::PRIME_LIMIT)?;
        check_rows(discriminants.len(), primes.len())?;
        let fields =
            progress::map("class groups", &discriminants, |_| 1.0, |&d| Ok(CmField::new(d)?))?;
        for p in self.p.singles().flat_map(|p| Prime::new(p as u64)) {
            let refusals: Vec<Error> =
                fields.iter().filter_map(|field| field.group(p).err()).collect();
            if let Some(first) = refusals.first() {
                ensure!(refusals.len() < fields.len(), "{first}");
                say(format!(
                    "note: p = {p} is left out for {} of the fields; for one, {first}",
                    refusals.len()
                ));
            }
        }
        let pairs: Vec<_> =
            fields.iter().flat_map(|field| primes.iter().map(move |&p| (field, p))).collect();
        let one = |&(field, p): &(&CmField, Prime)| {
            field.group(p).ok().map(|group| work(field, &group)).transpose()
        };
        let results: Vec<T> = progress::map("ray classes", &pairs, |(_, p)| p.get() as f64, one)?
            .into_iter()
            .flatten()
            .collect();
        ensure!(
            !results.is_empty(),
            "{} holds no prime from 5 on that splits and does not divide the class number",
            self.p
        );
        Ok(results)
    }
}

impl Ask for RayClass {
    const NAME: &str = "ray-class";
    const EXAMPLES: &str = "Example:\n  cyclotab ray-class --disc -24 --p 5..100";

    fn answer(&self, printer: &mut Printer) -> Result<()> {
        let rows = self.each(|_, group| {
            let GroupRow { discriminant, p, h, order, cyclic, .. } = GroupRow::from(group);
            let structure = Value::Group(group.structure().into_iter().map(Into::into).collect());
            Ok(row![discriminant, p, h, order, structure, cyclic])
        })?;
        printer.push(Sheet::new(&["discriminant", "p", "h", "order", "structure", "cyclic"], rows))
    }
}

/// The highly irregular primes of imaginary quadratic fields, proved or probable
#[derive(Clone, Debug, clap::Args)]
pub struct Irregular {
    #[command(flatten)]
    pairs: RayClass,
    /// Certify each hit, where the ray class field has degree at most 500 over the quadratic field
    #[arg(long)]
    prove: bool,
}

/// A prime with a hit.
struct Found {
    group: GroupRow,
    indices: Vec<u64>,
    status: Status,
}

impl Irregular {
    fn search(&self, field: &CmField, group: &RayClassGroup) -> Result<Option<Found>> {
        let hits = field.search(group)?;
        let mut status = Status::Probable;
        for hit in hits.iter().filter(|_| self.prove) {
            match certificate::prove(hit) {
                Err(Error::Limit(reason)) => say(format!("note: no certificate: {reason}")),
                other => status = other.map(|_| Status::Proved)?,
            }
        }
        let indices: Vec<u64> = hits.iter().map(|hit| hit.index).collect();
        Ok((!hits.is_empty()).then(|| Found { group: group.into(), indices, status }))
    }
}

impl Ask for Irregular {
    const NAME: &str = "irregular";
    const EXAMPLES: &str = "Example:\n  cyclotab irregular --disc -267,-40 --p 5..307 --prove";

    fn answer(&self, printer: &mut Printer) -> Result<()> {
        let found: Vec<Found> = self
            .pairs
            .each(|field, group| self.search(field, group))?
            .into_iter()
            .flatten()
            .collect();
        if found.iter().any(|prime| prime.status == Status::Probable) {
            say("note: a `probable` row is not proved highly irregular; a prime without a row is \
                 proved not to be");
        }
        let rows = found.into_iter().map(|Found { group, indices, status }| {
            row![
                group.discriminant,
                group.p,
                Value::list(indices),
                group.structure,
                status.to_string()
            ]
        });
        let sheet =
            Sheet::new(&["discriminant", "p", "indices", "structure", "status"], rows.collect());
        printer.push(Sheet { lists_hits: true, ..sheet })
    }
}
