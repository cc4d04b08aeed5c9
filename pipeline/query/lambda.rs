//! The query `lambda`.

use super::{Field, FieldOptions, RowCount, character, check_rows};
use crate::progress::{self, Progress, say};
use crate::sets::{self, Set};
use crate::sheet::{Sheet, row};
use anyhow::{Result, ensure};
use cyclotab_stages::arith::{FundamentalDiscriminant, Prime, expression::join};
use cyclotab_stages::characters::PrimitiveCharacter;
use cyclotab_stages::gold;
use cyclotab_stages::lambda::{self, MinusPart, Tower, polynomial, quadratic};
use rayon::prelude::*;
use serde_json::Value;
use std::collections::HashMap;

#[derive(Clone, Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("fields").required(true)))]
pub struct Lambda {
    #[command(flatten)]
    options: FieldOptions,
    /// Single characters, by Conrey label, such as 5.2
    #[arg(long, value_name = "LABELS", group = "fields", value_delimiter = ',', conflicts_with = "subgroup")]
    character: Vec<String>,
    /// With --character ψ: use ψω^R, where ω is the Teichmüller character; 1.1 is the trivial ψ
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = sets::number, conflicts_with_all = ["conductor", "disc", "field"])]
    twist: Option<i64>,
    /// The primes
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    p: Set,
    /// Break λ⁻ of a field down by Galois orbits of characters
    #[arg(long, conflicts_with = "character")]
    by_character: bool,
    /// With --disc: add ν and the exponents e₀, e₁, … of the first layers
    #[arg(long, conflicts_with_all = ["conductor", "field", "character", "by_character"])]
    nu: bool,
    /// With --character or --disc: add the Iwasawa polynomial modulo p^DIGITS
    #[arg(long, value_name = "DIGITS", conflicts_with_all = ["conductor", "field", "by_character"])]
    polynomial: Option<u32>,
}

impl Lambda {
    /// The odd primes; a 2 given on its own is explained.
    fn odd_primes(&self) -> Result<Vec<Prime>> {
        if self.p.singles().any(|p| p == 2) {
            lambda::check_prime(Prime::new(2)?)?;
        }
        self.p.primes(3, lambda::PRIME_LIMIT - 1)
    }

    fn of_characters(&self) -> Result<Sheet> {
        let (characters, primes) =
            (self.character.iter().map(|label| character(label)).collect::<Result<Vec<_>>>()?, self.odd_primes()?);
        check_rows(characters.len(), primes.len())?;
        let cases: Vec<_> =
            characters.iter().flat_map(|character| primes.iter().map(move |&p| (character, p))).collect();
        let count = RowCount::default();
        let rows = |&(character, p): &(&PrimitiveCharacter, Prime)| {
            let twist = self.twist.unwrap_or(0).rem_euclid(p.get() as i64 - 1) as u64;
            let spectrum = Tower::new(p)?.spectrum(character, twist, None)?;
            let first = character.first_kind(p.get());
            if first != *character {
                say(format!(
                    "note: {p}² divides the conductor of {character}; its part of the first kind, {first}, has the same λ and is used"
                ));
            }
            if let Some(prime) = spectrum.excluded() {
                say(format!(
                    "note: at the prime {prime}, this character is ω⁻¹; it has no power series and counts as λ = 0"
                ));
            }
            let start = |lambda: u64, prime: String| row![character.to_string(), p.get(), lambda, prime];
            let rows: Vec<Vec<Value>> = match self.polynomial {
                None => spectrum
                    .choices()
                    .into_iter()
                    .map(|choice| [start(choice.lambda, choice.prime), row![choice.characters]].concat())
                    .collect(),
                Some(digits) => {
                    let polynomials = polynomial::iwasawa_polynomials(character, twist, p, digits)?;
                    polynomials
                        .iter()
                        .map(|f| [start(f.lambda(), f.prime.clone()), row![f.to_string(), digits]].concat())
                        .collect()
                }
            };
            count.add(rows.len())?;
            Ok(rows
                .into_iter()
                .map(|row| [row, self.twist.map_or(Vec::new(), |twist| row![twist])].concat())
                .collect::<Vec<_>>())
        };
        let more: &[&str] = if self.polynomial.is_some() { &["polynomial", "digits"] } else { &["characters"] };
        let columns =
            [&["character", "p", "lambda", "prime"][..], more, if self.twist.is_some() { &["twist"] } else { &[] }]
                .concat();
        Ok(Sheet::new(&columns, progress::map("lambda", &cases, |(_, p)| p.get() as f64, rows)?.concat()))
    }

    /// Gold's criterion finds the few primes at which the L-function is needed.
    fn of_quadratic_fields(&self, discriminants: &[FundamentalDiscriminant]) -> Result<Sheet> {
        self.polynomial.map_or(Ok(()), polynomial::check_digits)?;
        let primes =
            if self.polynomial.is_some() { self.odd_primes()? } else { self.p.primes(2, gold::PRIME_LIMIT - 1)? };
        check_rows(discriminants.len(), primes.len())?;
        let hits = super::gold::hits(
            discriminants,
            &self.p.prime_windows(2, gold::PRIME_LIMIT - 1)?,
            lambda::PRIME_LIMIT - 1,
        )?;
        if let Some(hit) = hits.iter().find(|hit| !hit.exact) {
            gold::exact_lambda(FundamentalDiscriminant::new(hit.discriminant)?, Prime::new(hit.p)?)?;
        }
        let hits: HashMap<(i64, u64), u64> = hits.iter().map(|hit| ((hit.discriminant, hit.p), hit.lambda)).collect();
        let rows = |&d: &FundamentalDiscriminant| {
            let h = cyclotab_stages::class_numbers::class_number(d);
            let row = |&p: &Prime| {
                let lambda = match hits.get(&(d.get(), p.get())) {
                    _ if p.get() == 2 => quadratic::lambda_two(d),
                    Some(&lambda) => lambda,
                    None => u64::from(d.kronecker(p.get()) == 1 || h.is_multiple_of(p.get())),
                };
                let mut row = row![d.get(), p.get(), lambda];
                if self.nu {
                    let growth = quadratic::growth(d, h, p, lambda)?;
                    row.extend(row![growth.nu, join(growth.exponents)]);
                }
                if let Some(digits) = self.polynomial {
                    // Q(√−3) at 3 has only the character ω⁻¹, and λ = 0.
                    let polynomials = if lambda == 0 {
                        Vec::new()
                    } else {
                        polynomial::iwasawa_polynomials(&PrimitiveCharacter::quadratic(d), 0, p, digits)?
                    };
                    row.extend(row![polynomials.first().map_or("1".into(), ToString::to_string), digits]);
                }
                Ok(row)
            };
            primes.par_iter().map(row).collect::<Result<Vec<_>>>()
        };
        let more: [&[&str]; 2] = [
            if self.nu { &["nu", "exponents"] } else { &[] },
            if self.polynomial.is_some() { &["polynomial", "digits"] } else { &[] },
        ];
        Ok(Sheet::new(
            &[&["discriminant", "p", "lambda"], more[0], more[1]].concat(),
            progress::map("lambda", discriminants, |_| 1.0, rows)?.concat(),
        ))
    }

    fn of_fields(&self, fields: &[Field]) -> Result<Sheet> {
        let (primes, general) = (self.p.primes(2, lambda::PRIME_LIMIT - 1)?, fields[0].is_general());
        check_rows(fields.len(), primes.len())?;
        let progress = Progress::new(
            "lambda",
            fields.iter().map(|field| field.conductor() as f64).sum::<f64>() * primes.len() as f64,
        );
        let count = RowCount::default();
        let rows = |given: &Field| {
            let (field, conductor) = (given.build()?, given.conductor());
            let minus = MinusPart::new(&field, primes.len())?;
            let generators = if general { join(field.generators()) } else { String::new() };
            // A range keeps p = 2 only where it is covered.
            let covered = |p: &&Prime| {
                p.get() > 2 || self.p.singles().any(|p| p == 2) || (field.degree() == 2 && !self.by_character)
            };
            let at = |&p: &Prime| {
                let rows = if self.by_character {
                    let orbits = minus.by_character(p)?.into_iter().flat_map(|(orbit, spectrum)| {
                        spectrum.choices().into_iter().map(move |choice| (orbit.clone(), choice))
                    });
                    orbits
                        .map(|(orbit, choice)| {
                            row![
                                orbit.to_string(),
                                p.get(),
                                choice.lambda,
                                choice.prime,
                                choice.characters,
                                orbit.order(),
                                conductor
                            ]
                        })
                        .collect()
                } else {
                    vec![
                        [
                            row![conductor, p.get(), minus.lambda(p)?],
                            if general { row![field.degree(), generators.clone()] } else { Vec::new() },
                        ]
                        .concat(),
                    ]
                };
                progress.advance(conductor as f64);
                count.add(rows.len())?;
                Ok(rows)
            };
            Ok(primes.par_iter().filter(covered).map(at).collect::<Result<Vec<Vec<_>>>>()?.concat())
        };
        let rows = fields.par_iter().with_max_len(1).map(rows).collect::<Result<Vec<_>>>()?.concat();
        ensure!(
            !rows.is_empty(),
            "{} holds no odd prime, and p = 2 is covered only for imaginary quadratic fields",
            self.p
        );
        let columns: &[&str] = match (self.by_character, general) {
            (true, _) => &["character", "p", "lambda", "prime", "characters", "order", "field_conductor"],
            (false, true) => &["conductor", "p", "lambda_minus", "degree", "generators"],
            (false, false) => &["conductor", "p", "lambda_minus"],
        };
        Ok(Sheet::new(columns, rows))
    }

    pub fn run(&self) -> Result<Sheet> {
        match &self.options.disc {
            _ if !self.character.is_empty() => self.of_characters(),
            Some(set) if !self.by_character => self.of_quadratic_fields(&set.discriminants()?),
            _ => self.of_fields(&self.options.fields()?),
        }
    }
}
