//! `cyclotab verify`: every checksum, every certificate, and a sample of cells by the slow references.

use crate::engine::{Found, Plan, Shelf, Store, Table, cell_of};
use crate::progress::{self, say};
use crate::sheet::{Sheet, row};
use crate::subjects::{fields, gold, h_minus, h_plus, lambda, ray_class};
use anyhow::{Result, ensure};
use cyclotab_stages as stages;
use rug::{Integer, Rational};
use stages::arith::primes::{divisors, primes_in, totient};
use stages::arith::{FundamentalDiscriminant, Modulus, Residues, expression::split, poly::Polynomials};
use stages::fields::{AbelianField, UnitIndex};
use std::fmt::Debug;

struct Audit<'a> {
    store: &'a Store,
    sample: usize,
    random: fastrand::Rng,
    rows: Vec<Vec<serde_json::Value>>,
    failures: usize,
}

impl Audit<'_> {
    fn record(&mut self, check: &str, cases: usize, failures: Vec<String>) {
        failures.iter().for_each(|failure| say(format!("FAILED {check}: {failure}")));
        self.failures += failures.len();
        self.rows.push(row![check, cases, failures.len()]);
    }

    /// The rows of every intact shard of a table.
    fn read<T: Table>(&self) -> Result<Vec<T::Row>> {
        crate::engine::export::intact_rows::<T>(self.store)
    }

    fn check<R: Sync + Debug>(&mut self, name: &str, rows: &[R], test: impl Fn(&R) -> Result<()> + Sync) -> Result<()> {
        let brief = |row: &R| format!("{row:?}").chars().take(100).collect::<String>();
        let outcomes = progress::map(
            name,
            rows,
            |_| 1.0,
            |row| Ok(test(row).err().map(|error| format!("{}: {error}", brief(row)))),
        )?;
        self.record(name, rows.len(), outcomes.into_iter().flatten().collect());
        Ok(())
    }

    /// Checks a sample of the rows that are small enough for the reference.
    fn sample<T: Table<Row: Sync + Debug>>(
        &mut self,
        small: impl Fn(&T::Row) -> bool,
        agrees: impl Fn(&T::Row) -> Result<bool> + Sync,
    ) -> Result<()> {
        let rows = self.read::<T>()?.into_iter().filter(small);
        let rows = self.random.choose_multiple(rows, self.sample);
        self.check(&format!("sample of {}", T::NAME), &rows, |row| {
            ensure!(agrees(row)?, "the slow reference disagrees");
            Ok(())
        })
    }

    fn checksums(&mut self, plan: Option<&Plan>) -> Result<()> {
        let mut names = Vec::new();
        for table in self.store.tables(Shelf::Current)? {
            names.extend(self.store.shards(Shelf::Current, &table)?);
        }
        let mut failures = Vec::new();
        for name in &names {
            if let Found::Damaged(reason) = self.store.find(Shelf::Current, name)? {
                failures.push(format!("shard {name} is damaged: {reason}"));
            }
        }
        let cells: std::collections::BTreeSet<&str> = names.iter().map(|name| cell_of(name)).collect();
        let absent: Vec<_> =
            plan.iter().flat_map(|plan| &plan.shards).filter(|shard| !cells.contains(cell_of(&shard.name))).collect();
        if let Some(first) = absent.first() {
            say(format!(
                "note: {} shards of the last profile are missing and so not checked, such as {}",
                absent.len(),
                first.name
            ));
        }
        self.record("checksums", names.len(), failures);
        Ok(())
    }

    fn certificates(&mut self) -> Result<()> {
        let certificates = self.read::<h_plus::tables::Certificates>()?;
        self.check("schoof_certificates", &certificates, |certificate| {
            Ok(stages::schoof::verify::verify(certificate)?)
        })?;
        let claims: Vec<_> =
            self.read::<h_plus::tables::HPlus>()?.into_iter().filter(|row| row.status == "proved").collect();
        self.check("h_plus is what the certificates prove", &claims, |row| {
            let mut orders = std::collections::BTreeMap::new();
            for certificate in certificates.iter().filter(|certificate| certificate.l == row.l) {
                let order = rug::ops::Pow::pow(
                    Integer::from(certificate.p),
                    split::<u64>(&certificate.factor)?.len().saturating_sub(1) as u32,
                );
                let length: u32 = split::<u32>(&certificate.layers)?.iter().sum();
                orders.extend(
                    (order < row.max_order)
                        .then(|| ((certificate.p, &certificate.factor), rug::ops::Pow::pow(order, length))),
                );
            }
            let proved: Integer = orders.values().product();
            ensure!(proved.to_string() == row.h_plus, "the stored certificates prove {proved}");
            Ok(())
        })?;
        self.check("ray_class_certificates", &self.read::<ray_class::tables::Certificates>()?, |certificate| {
            Ok(stages::ray_class::verify::verify(certificate)?)
        })
    }

    fn samples(&mut self) -> Result<()> {
        use stages::class_numbers::{RelativeClassNumber, reference};
        let quadratic = |d: i64| FundamentalDiscriminant::new(d);
        self.sample::<fields::tables::ClassNumbers>(
            |_| true,
            |row| Ok(reference::class_number(quadratic(row.discriminant)?) == row.h),
        )?;
        self.sample::<h_minus::tables::Norms>(
            |row| totient(row.order) <= 150,
            |row| Ok(reference::bernoulli_norm(&row.orbit.parse()?) == row.norm.parse::<Rational>()?),
        )?;
        let small = |row: &stages::class_numbers::HMinusRow| row.conductor <= 400;
        self.sample::<h_minus::tables::HMinus>(small, |row| {
            let field = AbelianField::cyclotomic(row.conductor)?;
            let norms = field
                .odd_orbits()?
                .into_iter()
                .map(|character| (character.order(), reference::bernoulli_norm(character)))
                .collect();
            let unit_index: UnitIndex = field.unit_index();
            Ok(RelativeClassNumber::from_norms(norms, field.roots_of_unity(), unit_index)?.value()
                == Some(&row.h_minus.parse()?))
        })?;
        let lambda = |field: &AbelianField, p: u64| stages::lambda::reference::lambda_minus(field, p);
        self.sample::<lambda::tables::Cyclotomic>(
            |row| row.conductor <= 150 && row.p <= 400,
            |row| Ok(lambda(&AbelianField::cyclotomic(row.conductor)?, row.p) == row.lambda_minus),
        )?;
        self.sample::<lambda::tables::Quadratic>(
            |row| row.p > 2 && row.p < 2000 && row.discriminant > -5000,
            |row| Ok(lambda(&AbelianField::quadratic(quadratic(row.discriminant)?), row.p) == row.lambda),
        )?;
        self.sample::<lambda::tables::IrregularPrimes>(
            |row| row.p < 3000,
            |row| {
                // The sum of the k-th powers below p is p·Bₖ modulo p².
                let square = Modulus::new(row.p * row.p);
                let vanishes = |&k: &u64| (1..row.p).fold(0, |sum, a| square.add(sum, square.pow(a, k))) == 0;
                Ok((2..row.p - 1).step_by(2).filter(vanishes).eq(split::<u64>(&row.indices)?))
            },
        )?;
        self.sample::<gold::tables::Gold>(
            |_| true,
            |row| {
                let d = quadratic(row.discriminant)?;
                let h = reference::class_number(d);
                Ok(if h.is_multiple_of(row.p) {
                    lambda(&AbelianField::quadratic(d), row.p) == row.lambda
                } else {
                    stages::gold::definition::exceeds_one(d, h, row.p)
                })
            },
        )?;
        let spaces = self.read::<h_plus::tables::Modules>()?;
        self.sample::<h_plus::tables::HPlus>(
            |row| row.l < 30_000,
            |row| {
                // The reference finds factors of every order, so it must agree on those below the bound.
                Ok(primes_in(2..14).iter().map(|p| p.get()).all(|p| {
                    let (ring, survivors) =
                        (Polynomials(Modulus::new(p)), stages::schoof::reference::surviving_factors(row.l, p, 30));
                    let counted = |d: &u64| {
                        *d > 1
                            && !d.is_multiple_of(p)
                            && p.saturating_pow(Modulus::new(*d).order(p % d, totient(*d)) as u32) < row.max_order
                    };
                    let found: usize = divisors(row.l / 2)
                        .into_iter()
                        .filter(counted)
                        .map(|d| ring.gcd(ring.cyclotomic(d), survivors.clone()).len() - 1)
                        .sum();
                    let own =
                        spaces.iter().filter(|space| (space.l, space.p) == (row.l, p) && space.order < row.max_order);
                    let stored: std::collections::BTreeMap<_, _> =
                        own.map(|space| (&space.factor, space.order.ilog(p) as usize)).collect();
                    found == stored.values().sum::<usize>()
                        && (found > 0) == row.h_plus.parse::<Integer>().is_ok_and(|h| h.is_divisible(&p.into()))
                }))
            },
        )
    }
}

/// Runs every check on a store, and returns a line for each and whether all passed.
pub fn verify(store: &Store, plan: Option<&Plan>, sample: usize, seed: u64) -> Result<(Sheet, bool)> {
    let mut audit = Audit { store, sample, random: fastrand::Rng::with_seed(seed), rows: Vec::new(), failures: 0 };
    audit.checksums(plan)?;
    audit.certificates()?;
    audit.samples()?;
    Ok((Sheet::new(&["check", "cases", "failures"], audit.rows), audit.failures == 0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::engine::{Rows, encode};

    /// Rewrites every shard of a table with a right checksum, as a faulty computation would.
    fn forge<T: Table>(store: &Store, change: impl Fn(&mut T::Row)) {
        for name in store.shards(Shelf::Current, T::NAME).unwrap() {
            let Found::Valid(description, parquet) = store.find(Shelf::Current, &name).unwrap() else {
                panic!("{name}")
            };
            let mut rows: Vec<T::Row> = parquet.rows().unwrap();
            rows.iter_mut().for_each(&change);
            store.put(&name, &encode(&description, &Rows::new(&rows).unwrap()).unwrap()).unwrap();
        }
    }

    #[test]
    fn every_check_notices_wrong_rows_behind_a_right_checksum() {
        let (_folder, store, plan) = crate::subjects::tests::quick_store();
        assert!(verify(&store, Some(&plan), 5, 1).unwrap().1);
        forge::<h_plus::tables::Certificates>(&store, |certificate| certificate.roots.push('0'));
        forge::<ray_class::tables::Certificates>(&store, |certificate| certificate.root.insert_str(0, "2 0; "));
        forge::<fields::tables::ClassNumbers>(&store, |row| row.h += 1);
        forge::<h_minus::tables::Norms>(&store, |row| row.norm.push('0'));
        forge::<h_minus::tables::HMinus>(&store, |row| row.h_minus.push('0'));
        forge::<lambda::tables::Cyclotomic>(&store, |row| row.lambda_minus += 1);
        forge::<lambda::tables::Quadratic>(&store, |row| row.lambda += 1);
        forge::<lambda::tables::IrregularPrimes>(&store, |row| row.indices.push('0'));
        forge::<gold::tables::Gold>(&store, |row| row.p = 1009);
        forge::<h_plus::tables::HPlus>(&store, |row| row.h_plus.push('0'));
        let (sheet, passed) = verify(&store, Some(&plan), 5, 1).unwrap();
        assert!(!passed);
        for row in &sheet.rows {
            assert_eq!(row[2] == 0, row[0] == "checksums", "{row:?}");
        }
    }
}
