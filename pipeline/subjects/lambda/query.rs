//! The query `lambda`.

use super::growth::print_growth;
use super::quadratic::{CENSUS_COLUMNS, each_hit, print_census, print_census_within};
use crate::base::progress::say;
use crate::base::sets::{self, Set};
use crate::base::{Value, row, within_limit};
use crate::library::Context;
use crate::output::Printer;
use crate::subjects::common::{Ask, Cases, Key, Rows, Spending, check_rows, print_open_rows};
use crate::subjects::fields::discriminants::past_size;
use crate::subjects::fields::naming::{FieldOptions, GivenField, character};
use anyhow::{Result, ensure};
use cyclotab_stages::arith::parallel;
use cyclotab_stages::arith::{FundamentalDiscriminant, Prime, expression::join};
use cyclotab_stages::characters::PrimitiveCharacter;
use cyclotab_stages::lambda::{self, Family, MinusPart, Tower, polynomial, quadratic};
use cyclotab_stages::{census, class_numbers, gold};

/// The number of primes that a field takes at a time, so that a long range shows its rows as they come.
const PRIMES_A_CASE: usize = 2048;

/// Iwasawa's λ of quadratic fields and characters, and λ⁻ of abelian fields
#[derive(Clone, Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("fields").required(true)))]
pub struct Lambda {
    #[command(flatten)]
    options: FieldOptions,
    /// Single characters, by Conrey label, such as 5.2
    #[arg(
        long,
        value_name = "LABELS",
        group = "fields",
        value_delimiter = ',',
        conflicts_with_all = ["subgroup", "degree", "signature", "layer"]
    )]
    character: Vec<String>,
    /// With --character ψ: use ψω^R, where ω is the Teichmüller character; 1.1 is the trivial ψ
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = sets::number)]
    #[arg(conflicts_with_all = ["conductor", "disc", "field", "field_list"])]
    twist: Option<i64>,
    /// The primes
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    p: Set,
    /// Break λ⁻ of a field down by Galois orbits of characters. A row is that of L_p(s, χω), which
    /// belongs to the χ⁻¹-part of the class group; `class_group_prime` is the prime under which
    /// `class-group --by-character` lists that part
    #[arg(long, conflicts_with = "character")]
    by_character: bool,
    /// Add ν and the exponents e₀, e₁, … of p in the class numbers of the first layers; of a field that is not
    /// quadratic, those of h⁻
    #[arg(long, conflicts_with_all = ["character", "by_character"])]
    nu: bool,
    /// Add the Iwasawa polynomial modulo p^DIGITS; of a field, character by character
    #[arg(long, value_name = "DIGITS")]
    polynomial: Option<u32>,
}

fn key_of_pair(d: i64, p: Prime) -> Key {
    vec![("discriminant", d.into()), ("p", p.get().into())]
}

fn keys_of_pairs(discriminants: &[i64], primes: &[Prime]) -> Vec<Key> {
    discriminants.iter().flat_map(|&d| primes.iter().map(move |&p| key_of_pair(d, p))).collect()
}

impl Lambda {
    /// The odd primes; a 2 given on its own is explained.
    fn odd_primes(&self) -> Result<Vec<Prime>> {
        if self.p.singles().any(|p| p == 2) {
            lambda::check_prime(Prime::new(2)?)?;
        }
        self.p.primes(3, lambda::PRIME_LIMIT - 1)
    }

    /// One row for each prime above p at which the character has another answer.
    fn of_character(&self, character: &PrimitiveCharacter, p: Prime) -> Result<Rows> {
        let twist = self.twist.unwrap_or(0).rem_euclid(p.get() as i64 - 1) as u64;
        let spectrum = Tower::new(p)?.spectrum(character, twist, None)?;
        let first = character.first_kind(p.get());
        if first != *character {
            say(format!(
                "note: {p}² divides the conductor of {character}; its part of the first kind, \
                 {first}, has the same λ and is used"
            ));
        }
        if let Some(prime) = spectrum.excluded() {
            say(format!(
                "note: at the prime {prime}, this character is ω⁻¹; it has no power series and \
                 counts as λ = 0"
            ));
        }
        let label = character.to_string();
        let mut rows = Rows::new();
        if let Some(digits) = self.polynomial {
            for f in polynomial::iwasawa_polynomials(character, twist, p, digits)? {
                rows.push(row![&*label, p.get(), f.lambda(), &*f.prime, f.to_string(), digits]);
            }
        } else {
            for choice in spectrum.choices() {
                rows.push(row![&*label, p.get(), choice.lambda, choice.prime, choice.characters]);
            }
        }
        for row in rows.iter_mut() {
            row.extend(self.twist.map(Value::from));
        }
        Ok(rows)
    }

    fn of_characters(&self, context: &Context, printer: &mut Printer) -> Result<()> {
        let characters: Vec<PrimitiveCharacter> =
            self.character.iter().map(|label| character(label)).collect::<Result<_>>()?;
        let primes = self.odd_primes()?;
        check_rows(characters.len(), primes.len())?;
        let mut columns = vec!["character", "p", "lambda", "prime"];
        columns.extend(if self.polynomial.is_some() {
            &["polynomial", "digits"][..]
        } else {
            &["characters"]
        });
        columns.extend(self.twist.map(|_| "twist"));
        let character = |case: usize| &characters[case / primes.len()];
        let prime = |case: usize| primes[case % primes.len()];
        let cases = Cases {
            label: "lambda",
            columns: &columns,
            count: characters.len() * primes.len(),
            cost: &|case| prime(case).get() as f64,
            key: &|case| {
                vec![
                    ("character", character(case).to_string().into()),
                    ("p", prime(case).get().into()),
                ]
            },
        };
        cases.print_within(context, printer, |case| self.of_character(character(case), prime(case)))
    }

    /// The row of a quadratic field, given its h and λ.
    fn of_quadratic_field(
        &self,
        d: FundamentalDiscriminant,
        h: u64,
        p: Prime,
        lambda: u64,
    ) -> Result<Vec<Value>> {
        let mut row = row![d.get(), p.get(), lambda];
        if self.nu {
            let growth = quadratic::growth(d, h, p, lambda)?;
            row.extend(row![growth.nu, Value::list(growth.exponents)]);
        }
        if let Some(digits) = self.polynomial {
            // Q(√−3) at 3 has only the character ω⁻¹, and λ = 0.
            let character = PrimitiveCharacter::quadratic(d);
            let all = if lambda == 0 {
                Vec::new()
            } else {
                polynomial::iwasawa_polynomials(&character, 0, p, digits)?
            };
            row.extend(row![all.first().map_or("1".into(), ToString::to_string), digits]);
        }
        Ok(row)
    }

    /// The rows of the discriminants that are within the limit, and then open rows for some others.
    fn of_quadratic_fields(
        &self,
        discriminants: &[FundamentalDiscriminant],
        past: &[i64],
        context: &Context,
        printer: &mut Printer,
    ) -> Result<()> {
        self.polynomial.map_or(Ok(()), polynomial::check_digits)?;
        let primes = if self.polynomial.is_some() {
            self.odd_primes()?
        } else {
            self.p.primes(2, gold::PRIME_LIMIT - 1)?
        };
        check_rows(discriminants.len() + past.len(), primes.len())?;
        let mut columns = vec!["discriminant", "p", "lambda"];
        columns.extend(["nu", "exponents"].iter().filter(|_| self.nu));
        columns.extend(["polynomial", "digits"].iter().filter(|_| self.polynomial.is_some()));
        let limit = if self.polynomial.is_some() { lambda::PRIME_LIMIT } else { gold::PRIME_LIMIT };
        if context.is_bounded() || primes.iter().any(|p| p.get() >= limit) {
            let pair =
                |case: usize| (discriminants[case / primes.len()], primes[case % primes.len()]);
            let cases = Cases {
                label: "lambda",
                columns: &columns,
                count: discriminants.len() * primes.len(),
                cost: &|_| 1.0,
                key: &|case| key_of_pair(pair(case).0.get(), pair(case).1),
            };
            cases.print_within(context, printer, |case| {
                let (d, p) = pair(case);
                let lambda = gold::GoldField::new(d).lambda(p)?;
                Ok(vec![self.of_quadratic_field(d, class_numbers::class_number(d), p, lambda)?])
            })?;
        } else {
            self.of_quadratic_fields_together(discriminants, &primes, &columns, printer)?;
        }
        print_open_rows(
            printer,
            &columns,
            &keys_of_pairs(past, &primes),
            &past_size(FundamentalDiscriminant::LIMIT),
        )
    }

    /// Gold's criterion finds the few primes at which the L-function is needed.
    fn of_quadratic_fields_together(
        &self,
        discriminants: &[FundamentalDiscriminant],
        primes: &[Prime],
        columns: &[&str],
        printer: &mut Printer,
    ) -> Result<()> {
        let windows =
            self.p.split_primes(gold::PRIME_LIMIT - 1).0.prime_windows(2, gold::PRIME_LIMIT - 1)?;
        let mut hits = Vec::new();
        each_hit(discriminants, &windows, lambda::PRIME_LIMIT - 1, |found, _| {
            hits.extend_from_slice(found);
            Ok(())
        })?;
        if let Some(hit) = hits.iter().find(|hit| !hit.exact) {
            gold::exact_lambda(
                FundamentalDiscriminant::new(hit.discriminant)?,
                Prime::new(hit.p)?,
            )?;
        }
        let rows = |case: usize| {
            let d = discriminants[case];
            let h = class_numbers::class_number(d);
            let lambda = |p: u64| match hits
                .binary_search_by_key(&(-d.get(), p), |hit| (-hit.discriminant, hit.p))
            {
                _ if p == 2 => quadratic::lambda_two(d),
                Ok(at) => hits[at].lambda,
                Err(_) => u64::from(d.kronecker(p) == 1 || h.is_multiple_of(p)),
            };
            parallel::try_map(primes, |&p| self.of_quadratic_field(d, h, p, lambda(p.get())))
        };
        let key = |case: usize| vec![("discriminant", discriminants[case].get().into())];
        Cases { label: "lambda", columns, count: discriminants.len(), cost: &|_| 1.0, key: &key }
            .print(printer, rows)
    }

    fn of_whole_field(given: &GivenField, family: &Family, primes: &[Prime]) -> Result<Rows> {
        let field = given.build()?;
        let identity = if given.is_general() {
            row![field.degree(), join(field.generators())]
        } else {
            Vec::new()
        };
        let row = |(p, lambda): (&Prime, u64)| {
            let mut row = row![given.conductor(), p.get(), lambda];
            row.extend_from_slice(&identity);
            row
        };
        Ok(primes.iter().zip(family.lambdas(&field)?).map(row).collect())
    }

    /// The rows of its characters, or of their polynomials.
    fn of_field(&self, given: &GivenField, primes: &[Prime]) -> Result<Rows> {
        let field = given.build()?;
        let minus = MinusPart::new(&field, primes.len())?;
        let at = |&p: &Prime| {
            let mut rows = Rows::new();
            if let Some(digits) = self.polynomial {
                // Q(√−3) at 3 has only the character ω⁻¹, which has no polynomial.
                for (orbit, _) in minus
                    .by_character(p)?
                    .iter()
                    .filter(|(orbit, _)| (orbit.conductor(), p.get()) != (3, 3))
                {
                    for f in polynomial::iwasawa_polynomials(orbit, 0, p, digits)? {
                        rows.push(row![
                            orbit.to_string(),
                            p.get(),
                            f.lambda(),
                            &*f.prime,
                            f.to_string(),
                            digits,
                            given.conductor()
                        ]);
                    }
                }
            } else {
                for (orbit, spectrum) in minus.by_character(p)? {
                    for choice in spectrum.choices() {
                        let label = orbit.to_string();
                        let order = orbit.order();
                        rows.push(row![
                            label,
                            p.get(),
                            choice.lambda,
                            choice.prime,
                            choice.characters,
                            order,
                            given.conductor(),
                            choice.conjugate_prime
                        ]);
                    }
                }
            }
            Ok(rows)
        };
        let by_prime: Result<Vec<Rows>> = parallel::try_map(primes, at);
        Ok(by_prime?.concat())
    }

    fn of_fields(
        &self,
        fields: &[GivenField],
        context: &Context,
        printer: &mut Printer,
    ) -> Result<()> {
        let mut primes = self.p.primes(2, lambda::PRIME_LIMIT - 1)?;
        check_rows(fields.len(), primes.len())?;
        // A range keeps p = 2 only where it is covered.
        if (self.by_character || self.polynomial.is_some()) && self.p.singles().all(|p| p != 2) {
            primes.retain(|p| p.get() > 2);
        }
        ensure!(
            !primes.is_empty(),
            "{} holds no odd prime, and at p = 2 only λ of a whole field is covered",
            self.p
        );
        let columns: &[&str] = match (self.by_character, fields[0].is_general()) {
            _ if self.polynomial.is_some() => {
                &["character", "p", "lambda", "prime", "polynomial", "digits", "field_conductor"]
            }
            (true, _) => &[
                "character",
                "p",
                "lambda",
                "prime",
                "characters",
                "order",
                "field_conductor",
                "class_group_prime",
            ],
            (false, true) => &["conductor", "p", "lambda_minus", "degree", "generators"],
            (false, false) => &["conductor", "p", "lambda_minus"],
        };
        // Each prime is a separate case if its row has a budget, or if it is past the limit.
        let (within, past) =
            primes.split_at(primes.partition_point(|p| p.get() < lambda::PRIME_LIMIT));
        let length = if context.is_bounded() { 1 } else { PRIMES_A_CASE };
        let runs: Vec<&[Prime]> = within.chunks(length).chain(past.chunks(1)).collect();
        let field = |case: usize| &fields[case / runs.len()];
        let cases = Cases {
            label: "lambda",
            columns,
            count: fields.len() * runs.len(),
            cost: &|case| field(case).size().to_f64(),
            key: &|case| {
                let mut key = field(case).key(context);
                if !columns.contains(&"conductor") {
                    key[0].0 = "field_conductor";
                }
                if let [p] = runs[case % runs.len()] {
                    key.push(("p", p.get().into()));
                }
                key
            },
        };
        if self.by_character || self.polynomial.is_some() {
            return cases.print_within(context, printer, |case| {
                self.of_field(field(case), runs[case % runs.len()])
            });
        }
        let families: Vec<Family> = runs.iter().map(|run| Family::new(run)).collect();
        cases.print_within(context, printer, |case| {
            let run = case % runs.len();
            Self::of_whole_field(field(case), &families[run], runs[run])
        })
    }
}

impl Ask for Lambda {
    const NAME: &str = "lambda";
    const EXAMPLES: &str = "Examples:
  cyclotab lambda --disc -239 --p 3 --nu
  cyclotab lambda --conductor 3..26 --p 3..97 --grid
  cyclotab lambda --conductor 91 --subgroup 9 --p 3 --by-character
  cyclotab lambda --character 5.2 --p 11 --polynomial 4";
    const CLAIM: &str = "The invariant";
    const METHOD: &str =
        "the $p$-adic $L$-function, Gold's criterion, or Ferrero's and Kida's formulas at 2";

    fn names(&mut self) -> Option<&mut Vec<String>> {
        Some(&mut self.options.field)
    }

    fn answer(&self, spending: Spending, printer: &mut Printer) -> Result<()> {
        let context = &spending.context()?;
        if !self.character.is_empty() {
            return self.of_characters(context, printer);
        }
        let Some(set) = self.options.disc_set()? else {
            let fields = self.options.imaginary_fields(context)?;
            if !self.nu {
                return self.of_fields(&fields, context, printer);
            }
            if let [GivenField::Built(field)] = &fields[..]
                && let Some(d) = field.signed_discriminant_if_quadratic().filter(|&d| d < 0)
                && !self.options.layer.is_given()
            {
                return self.of_quadratic_fields(
                    &[FundamentalDiscriminant::new(d)?],
                    &[],
                    context,
                    printer,
                );
            }
            ensure!(
                self.polynomial.is_none(),
                "--nu goes with --polynomial only for a quadratic field"
            );
            return print_growth(
                &fields,
                &self.p.primes(2, lambda::PRIME_LIMIT - 1)?,
                context,
                printer,
            );
        };
        let is_plain = !self.by_character && !self.nu && self.polynomial.is_none();
        if is_plain && self.p.largest() < 17 {
            let primes = self.p.primes(2, 16)?;
            let (within, past) = set.split_discriminants(census::SIZE_LIMIT);
            if context.is_bounded() {
                print_census_within(&within, &primes, context, printer)?;
            } else {
                print_census(&within, &primes, printer)?;
            }
            return print_open_rows(
                printer,
                CENSUS_COLUMNS,
                &keys_of_pairs(&past, &primes),
                &past_size(census::SIZE_LIMIT),
            );
        }
        let (within, past) = set.split_discriminants(FundamentalDiscriminant::LIMIT);
        within_limit!(
            !within.has_large_discriminant(),
            "{set} is past the limit |D| ≤ {}; beyond it λ is covered for p ≤ {}, without \
             --nu, --polynomial or --by-character",
            FundamentalDiscriminant::LIMIT,
            census::PRIME_LIMIT
        );
        if self.by_character {
            return self.of_fields(&self.options.imaginary_fields(context)?, context, printer);
        }
        self.of_quadratic_fields(&within.discriminants()?, &past, context, printer)
    }
}
