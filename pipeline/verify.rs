//! `cyclotab verify`: every checksum, every certificate, and a sample of cells by the slow references.

use crate::graph::{Plan, Table, class_numbers, gold, lambda, ray_class, schoof};
use crate::progress::{self, say};
use crate::sheet::{Sheet, row};
use crate::store::{Found, Store, cell_of};
use anyhow::{Result, ensure};
use cyclotab_stages as stages;
use rug::{Integer, Rational};
use serde::de::DeserializeOwned;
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
    fn read<R: DeserializeOwned>(&self, table: &Table<R>) -> Result<Vec<R>> {
        let mut rows = Vec::new();
        for name in self.store.shards(table.name)? {
            if let Found::Valid(_, parquet) = self.store.find(&name)? {
                rows.extend(parquet.rows()?);
            }
        }
        Ok(rows)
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
    fn sample<R: DeserializeOwned + Sync + Debug>(
        &mut self,
        table: &Table<R>,
        small: impl Fn(&R) -> bool,
        agrees: impl Fn(&R) -> Result<bool> + Sync,
    ) -> Result<()> {
        let rows = self.read(table)?.into_iter().filter(small);
        let rows = self.random.choose_multiple(rows, self.sample);
        self.check(&format!("sample of {}", table.name), &rows, |row| {
            ensure!(agrees(row)?, "the slow reference disagrees");
            Ok(())
        })
    }

    fn checksums(&mut self, plan: Option<&Plan>) -> Result<()> {
        let names =
            self.store.tables()?.iter().map(|table| self.store.shards(table)).collect::<Result<Vec<_>>>()?.concat();
        let mut failures = Vec::new();
        for name in &names {
            if let Found::Damaged(reason) = self.store.find(name)? {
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
        let certificates = self.read(&schoof::CERTIFICATES)?;
        self.check("schoof_certificates", &certificates, |certificate| {
            Ok(stages::schoof::verify::verify(certificate)?)
        })?;
        let claims: Vec<_> = self.read(&schoof::H_PLUS)?.into_iter().filter(|row| row.status == "proved").collect();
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
        self.check("ray_class_certificates", &self.read(&ray_class::CERTIFICATES)?, |certificate| {
            Ok(stages::ray_class::verify::verify(certificate)?)
        })
    }

    fn samples(&mut self) -> Result<()> {
        use stages::class_numbers::{RelativeClassNumber, reference};
        let quadratic = |d: i64| FundamentalDiscriminant::new(d);
        self.sample(
            &class_numbers::CLASS_NUMBERS,
            |_| true,
            |row| Ok(reference::class_number(quadratic(row.discriminant)?) == row.h),
        )?;
        self.sample(
            &class_numbers::NORMS,
            |row| totient(row.order) <= 150,
            |row| Ok(reference::bernoulli_norm(&row.orbit.parse()?) == row.norm.parse::<Rational>()?),
        )?;
        let small = |row: &stages::class_numbers::HMinusRow| row.conductor <= 400;
        self.sample(&class_numbers::H_MINUS, small, |row| {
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
        self.sample(
            &lambda::CYCLOTOMIC,
            |row| row.conductor <= 150 && row.p <= 400,
            |row| Ok(lambda(&AbelianField::cyclotomic(row.conductor)?, row.p) == row.lambda_minus),
        )?;
        self.sample(
            &lambda::QUADRATIC,
            |row| row.p > 2 && row.p < 2000 && row.discriminant > -5000,
            |row| Ok(lambda(&AbelianField::quadratic(quadratic(row.discriminant)?), row.p) == row.lambda),
        )?;
        self.sample(
            &lambda::IRREGULAR_PRIMES,
            |row| row.p < 3000,
            |row| {
                // The sum of the k-th powers below p is p·Bₖ modulo p².
                let square = Modulus::new(row.p * row.p);
                let vanishes = |&k: &u64| (1..row.p).fold(0, |sum, a| square.add(sum, square.pow(a, k))) == 0;
                Ok((2..row.p - 1).step_by(2).filter(vanishes).eq(split::<u64>(&row.indices)?))
            },
        )?;
        self.sample(
            &gold::GOLD,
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
        let spaces = self.read(&schoof::MODULES)?;
        self.sample(
            &schoof::H_PLUS,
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
    use crate::store::{Rows, encode, write_atomically};

    /// Rewrites every shard of a table with a right checksum, as a faulty computation would.
    fn forge<R: DeserializeOwned + serde::Serialize>(store: &Store, table: &Table<R>, change: impl Fn(&mut R)) {
        for name in store.shards(table.name).unwrap() {
            let (description, parquet) = store.read(&name).unwrap();
            let mut rows: Vec<R> = parquet.rows().unwrap();
            rows.iter_mut().for_each(&change);
            write_atomically(&store.root.join(name), &encode(&description, &Rows::new(&rows).unwrap()).unwrap())
                .unwrap();
        }
    }

    #[test]
    fn every_check_notices_wrong_rows_behind_a_right_checksum() {
        let (_folder, store, plan) = crate::validate::tests::quick_store();
        assert!(verify(&store, Some(&plan), 5, 1).unwrap().1);
        forge(&store, &schoof::CERTIFICATES, |certificate| certificate.roots.push('0'));
        forge(&store, &ray_class::CERTIFICATES, |certificate| certificate.root.insert_str(0, "2 0; "));
        forge(&store, &class_numbers::CLASS_NUMBERS, |row| row.h += 1);
        forge(&store, &class_numbers::NORMS, |row| row.norm.push('0'));
        forge(&store, &class_numbers::H_MINUS, |row| row.h_minus.push('0'));
        forge(&store, &lambda::CYCLOTOMIC, |row| row.lambda_minus += 1);
        forge(&store, &lambda::QUADRATIC, |row| row.lambda += 1);
        forge(&store, &lambda::IRREGULAR_PRIMES, |row| row.indices.push('0'));
        forge(&store, &gold::GOLD, |row| row.p = 1009);
        forge(&store, &schoof::H_PLUS, |row| row.h_plus.push('0'));
        let (sheet, passed) = verify(&store, Some(&plan), 5, 1).unwrap();
        assert!(!passed);
        for row in &sheet.rows {
            assert_eq!(row[2] == 0, row[0] == "checksums", "{row:?}");
        }
    }
}
