//! The query `l-value`.

use crate::base::sets::{self, Set};
use crate::base::{Value, row};
use crate::library::{Context, CyclotomicNumber, PAdicNumber, Prime, PrimitiveCharacter, Rational};
use crate::output::{Column, Kind, Printer};
use crate::subjects::common::{Ask, Cases, Rows, Spending, check_rows};
use crate::subjects::fields::naming::character;
use anyhow::{Result, ensure};
use cyclotab_stages::l_values::exact;
use cyclotab_stages::lambda::{self, function::LFunction};

/// The p-adic L-function of a character: its values, power series and zeros; and the exact L(1 − n, χ)
#[derive(Clone, Debug, clap::Args)]
#[command(group(clap::ArgGroup::new("what").required(true)))]
pub struct LValues {
    /// The characters, by Conrey label, such as 5.4; 1.1 is the trivial one
    #[arg(long, value_name = "LABELS", value_delimiter = ',', required = true)]
    character: Vec<String>,
    /// Use χω^R, where ω is the Teichmüller character. The product must be even
    #[arg(long, value_name = "R", allow_hyphen_values = true, value_parser = sets::number)]
    twist: Option<i64>,
    /// The primes
    #[arg(long, value_name = "SET", allow_hyphen_values = true, required_unless_present = "exact")]
    p: Option<Set>,
    /// Only this prime above p, such as 'z + 5'; otherwise each has its rows
    #[arg(long, value_name = "IDEAL")]
    prime: Option<String>,
    /// The value and the derivative at these points of Z_p: integers, ranges and fractions, such as 1,-3..0,1/2
    #[arg(
        long,
        value_name = "S",
        group = "what",
        value_delimiter = ',',
        allow_hyphen_values = true
    )]
    at: Vec<String>,
    /// This many coefficients of the G with L_p(s, χ) = G((1 + q)^s − 1), where q is p, or 4 if p = 2
    #[arg(long, value_name = "TERMS", group = "what")]
    series: Option<u32>,
    /// The zeros s in Z_p
    #[arg(long, group = "what")]
    zeros: bool,
    /// B_{n,χ} and the complex L(1 − n, χ) for these n, exactly
    #[arg(long, value_name = "SET", group = "what", conflicts_with_all = ["p", "twist", "prime", "digits"], allow_hyphen_values = true)]
    exact: Option<Set>,
    /// The results are right modulo p to this power
    #[arg(long, value_name = "K", default_value_t = 10)]
    digits: u32,
}

fn points(texts: &[String]) -> Result<Vec<Rational>> {
    let mut all = Vec::new();
    for text in texts {
        if let Some((numerator, denominator)) = text.split_once('/') {
            let denominator = sets::number(denominator)?;
            ensure!(denominator != 0, "{text} has the denominator 0");
            all.push(Rational::from((sets::number(numerator)?, denominator)));
        } else if let Some(long) = sets::big_number(text).filter(|_| !text.contains("..")) {
            all.push(long.into());
        } else {
            all.extend(text.parse::<Set>()?.integers()?.into_iter().map(Rational::from));
        }
    }
    Ok(all)
}

/// An integer is one in every format, and any other number is a formula.
fn of_number(number: &CyclotomicNumber) -> Value {
    let is_integer = number.denominator == 1 && number.coordinates[1..].iter().all(|c| *c == 0);
    if is_integer { number.coordinates[0].clone().into() } else { number.to_string().into() }
}

fn of_rational(number: &Rational) -> Value {
    if number.is_integer() { Value::key(number.numer().clone()) } else { number.to_string().into() }
}

/// The entries of a number and of its valuation.
fn with_valuation(number: &PAdicNumber) -> Vec<Value> {
    row![
        of_number(&number.approximation),
        Value::or_open(number.valuation.as_ref().map(of_rational))
    ]
}

impl LValues {
    fn print_exact(
        &self,
        characters: &[PrimitiveCharacter],
        set: &Set,
        context: &Context,
        printer: &mut Printer,
    ) -> Result<()> {
        let indices = set.integers()?;
        check_rows(characters.len(), indices.len())?;
        let key = |case: usize| {
            row![characters[case / indices.len()].to_string(), indices[case % indices.len()]]
        };
        let cases = Cases {
            label: "values",
            columns: &["character", "n", "bernoulli", "value", "status"],
            count: characters.len() * indices.len(),
            cost: &|_| 1.0,
            key: &|case| ["character", "n"].into_iter().zip(key(case)).collect(),
        };
        cases.print_within(context, printer, |case| {
            let n = indices[case % indices.len()].clamp(0, u32::MAX.into()) as u32;
            let found = exact::bernoulli(&characters[case / indices.len()], n)?;
            Ok(vec![
                [
                    key(case),
                    row![of_number(&found), of_number(&exact::l_value(&found, n)), "proved"],
                ]
                .concat(),
            ])
        })
    }

    /// The columns between the prime p and the status.
    fn own_columns(&self) -> &'static [&'static str] {
        if self.zeros {
            &["zeros", "zero_count", "prime"]
        } else if self.series.is_some() {
            &["power", "coefficient", "valuation", "prime"]
        } else {
            &["s", "value", "valuation", "derivative", "prime"]
        }
    }

    /// The entries of those columns.
    fn own_rows(
        &self,
        character: &PrimitiveCharacter,
        p: Prime,
        point: Option<&Rational>,
    ) -> Result<Rows> {
        let mut function = LFunction::new(character, self.twist.unwrap_or(0), p)?;
        if let Some(name) = &self.prime {
            function.keep_prime(name)?;
        }
        let mut rows = Rows::new();
        if let Some(s) = point {
            for found in function.values(s, self.digits)? {
                let rest = row![of_number(&found.derivative.approximation), found.prime];
                rows.push([vec![of_rational(s)], with_valuation(&found.value), rest].concat());
            }
        } else if let Some(terms) = self.series {
            for found in function.power_series(terms, self.digits)? {
                for (power, coefficient) in (0u32..).zip(&found.coefficients) {
                    rows.push(
                        [row![power], with_valuation(coefficient), row![&*found.prime]].concat(),
                    );
                }
            }
        } else {
            for found in function.zeros(self.digits)? {
                rows.push(row![Value::List(found.zeros.clone()), found.zeros.len(), found.prime]);
            }
        }
        Ok(rows)
    }
}

impl Ask for LValues {
    const NAME: &str = "l-value";
    const EXAMPLES: &str = "Examples:
  cyclotab l-value --character 8.5 --p 13 --at 1 --digits 20
  cyclotab l-value --character 1.1 --twist 32 --p 37 --zeros
  cyclotab l-value --character 239.238 --twist 1 --p 3 --series 8
  cyclotab l-value --character 5.2,5.4 --exact 1..6";
    const CLAIM: &str = "Each value";
    const METHOD: &str = "the generalised Bernoulli numbers";
    const FIELD_GROUP: Option<&str> = None;
    const COLUMNS: &[Column] = &[
        Column::new("s", Kind::Text, "$s$"),
        Column::new("n", Kind::Word, "$n$"),
        Column::new("value", Kind::Formula, "value"),
        Column::new("valuation", Kind::Text, "valuation"),
        Column::new("derivative", Kind::Formula, "derivative"),
        Column::new("bernoulli", Kind::Formula, "$B_{n,χ}$"),
        Column::new("power", Kind::Word, "power"),
        Column::new("coefficient", Kind::Formula, "coefficient"),
        Column::new("zeros", Kind::Text, "zeros"),
        Column::new("zero_count", Kind::Word, "number"),
    ];

    fn names(&mut self) -> Option<&mut Vec<String>> {
        None
    }

    fn answer(&self, spending: Spending, printer: &mut Printer) -> Result<()> {
        let context = &spending.context()?;
        let characters: Vec<PrimitiveCharacter> =
            self.character.iter().map(|label| character(label)).collect::<Result<_>>()?;
        if let Some(set) = &self.exact {
            return self.print_exact(&characters, set, context, printer);
        }
        let primes = self
            .p
            .as_ref()
            .map(|set| set.primes(2, lambda::PRIME_LIMIT - 1))
            .transpose()?
            .unwrap_or_default();
        let points = points(&self.at)?;
        let each = points.len().max(1);
        check_rows(characters.len().saturating_mul(each), primes.len())?;
        let character = |case: usize| &characters[case / each / primes.len()];
        let prime = |case: usize| primes[case / each % primes.len()];
        let mut columns = [&["character", "p"], self.own_columns(), &["digits", "status"]].concat();
        columns.extend(self.twist.map(|_| "twist"));
        let key = |case: usize| {
            let mut key = vec![
                ("character", character(case).to_string().into()),
                ("p", prime(case).get().into()),
            ];
            key.extend(points.get(case % each).map(|s| ("s", of_rational(s))));
            key
        };
        let count = characters.len() * primes.len() * each;
        let cases = Cases {
            label: "values",
            columns: &columns,
            count,
            cost: &|case| prime(case).get() as f64,
            key: &key,
        };
        cases.print_within(context, printer, |case| {
            let first = row![character(case).to_string(), prime(case).get()];
            let mut last = row![self.digits, "proved"];
            last.extend(self.twist.map(Value::from));
            let rows = self.own_rows(character(case), prime(case), points.get(case % each))?;
            let whole_row = |middle: Vec<Value>| [first.clone(), middle, last.clone()].concat();
            Ok(rows.into_iter().map(whole_row).collect())
        })
    }
}
