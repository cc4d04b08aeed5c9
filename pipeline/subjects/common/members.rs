//! The members of a list or a family of fields: the options `--fields` and `--for`.

use super::cases::check_rows;
use crate::base::sets::Set;
use crate::base::{Value, row};
use crate::input;
use anyhow::{Context, Result, ensure};
use std::path::PathBuf;

/// Many fields for one query.
#[derive(Clone, Debug, Default, clap::Args)]
#[group(skip)]
pub struct Many {
    /// A file of fields, or - for standard input: one name on each line, or a column of a table. Adds
    /// the columns `input` and `reason`
    #[arg(long = "fields", id = "field_list", value_name = "FILE")]
    file: Option<PathBuf>,
    /// The header of that column, unless it is field, polynomial, label, discriminant or conductor
    #[arg(long, value_name = "HEADER", requires = "field_list")]
    fields_column: Option<String>,
    /// Each value of a parameter in the name of the field: n=-1..100, or p=primes(3..100). May be
    /// repeated. Adds its column, and `reason`
    #[arg(long = "for", value_name = "PARAMETER=SET", value_parser = Parameter::parse, conflicts_with = "field_list")]
    parameters: Vec<Parameter>,
}

/// One `--for`.
#[derive(Clone, Debug)]
struct Parameter {
    name: String,
    values: Vec<i64>,
}

impl Parameter {
    fn parse(text: &str) -> Result<Self> {
        let (name, set) =
            text.split_once('=').context("write it as n=1..100, or as p=primes(3..100)")?;
        let name = name.trim();
        ensure!(
            !name.is_empty() && name.chars().all(|c| c.is_ascii_alphabetic()),
            "a parameter is made of letters, and {name:?} is not"
        );
        let values = match set
            .trim()
            .strip_prefix("primes(")
            .and_then(|rest| rest.strip_suffix(')'))
        {
            Some(inner) => {
                inner.parse::<Set>()?.primes(2, 1 << 62)?.iter().map(|p| p.get() as i64).collect()
            }
            None => set.parse::<Set>()?.integers()?,
        };
        Ok(Self { name: name.into(), values })
    }
}

/// The runs of letters of a text, and what is between them.
fn runs(text: &str) -> Vec<String> {
    let characters: Vec<char> = text.chars().collect();
    characters
        .chunk_by(|a, b| a.is_ascii_alphabetic() == b.is_ascii_alphabetic())
        .map(String::from_iter)
        .collect()
}

/// A name with a value in the place of a parameter. Brackets keep it apart from a sign or a digit.
fn substituted(name: &str, parameter: &str, value: i64) -> String {
    let runs = runs(name);
    let mut text = String::new();
    for (at, run) in runs.iter().enumerate() {
        if run != parameter {
            text += run;
            continue;
        }
        let before = text.trim_end().chars().last();
        let after = runs.get(at + 1).and_then(|next| next.trim_start().chars().next());
        let touches_digit = [before, after].into_iter().flatten().any(|c| c.is_ascii_digit());
        text += &if value < 0 || touches_digit { format!("({value})") } else { value.to_string() };
    }
    text
}

/// One field of many.
pub struct Member {
    /// Its entries in the columns that are added.
    pub key: Vec<Value>,
    /// The names of which it is the compositum, or why it has none.
    pub names: Result<Vec<String>, String>,
}

/// A list or a family, whose members are made as they are needed.
pub struct Members {
    entries: Vec<input::names::Entry>,
    parameters: Vec<Parameter>,
    names: Vec<String>,
}

impl Many {
    /// The members, if the options ask for many. `names` are those of `--field`.
    pub fn members(self, names: &[String]) -> Result<Option<Members>> {
        let mut members =
            Members { entries: Vec::new(), parameters: self.parameters, names: names.to_vec() };
        if let Some(path) = &self.file {
            let entries =
                input::names::entries(input::bytes_of(path)?, self.fields_column.as_deref());
            members.entries = entries.with_context(|| path.display().to_string())?;
            ensure!(!members.entries.is_empty(), "{} names no field", path.display());
        } else if members.parameters.is_empty() {
            return Ok(None);
        }
        for (at, Parameter { name, .. }) in members.parameters.iter().enumerate() {
            ensure!(
                !names.is_empty(),
                "--for needs the name of a field with {name} in it, as in --field 'Q(sqrt({name}^2+1))'"
            );
            ensure!(
                names.iter().any(|text| runs(text).contains(name)),
                "the name of the field has no {name} that stands apart from other letters"
            );
            ensure!(
                members.parameters[..at].iter().all(|earlier| earlier.name != *name),
                "the parameter {name} is given twice"
            );
        }
        check_rows(members.count(), 1)?;
        Ok(Some(members))
    }
}

impl Members {
    pub fn count(&self) -> usize {
        let counts = self.parameters.iter().map(|parameter| parameter.values.len());
        counts.reduce(usize::saturating_mul).unwrap_or(self.entries.len())
    }

    pub fn parameters(&self) -> Vec<String> {
        self.parameters.iter().map(|parameter| parameter.name.clone()).collect()
    }

    /// The last parameter varies fastest.
    pub fn member(&self, mut number: usize) -> Member {
        if let Some(entry) = self.entries.get(number) {
            return Member {
                key: row![&*entry.text],
                names: entry.name.clone().map(|name| vec![name]),
            };
        }
        let mut key = Vec::new();
        let mut names = self.names.clone();
        for parameter in self.parameters.iter().rev() {
            let value = parameter.values[number % parameter.values.len()];
            number /= parameter.values.len();
            key.insert(0, value.into());
            for name in &mut names {
                *name = substituted(name, &parameter.name, value);
            }
        }
        Member { key, names: Ok(names) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_value_never_joins_its_neighbours() {
        assert_eq!(substituted("x^3-n*x^2-(n+3)*x-1", "n", -1), "x^3-(-1)*x^2-((-1)+3)*x-1");
        assert_eq!(substituted("x^2+2n+n 3+n^2", "n", 5), "x^2+2(5)+(5) 3+5^2");
        assert_eq!(substituted("Q(sqrt(t),zeta_t)", "t", 7), "Q(sqrt(7),zeta_7)");
    }
}
