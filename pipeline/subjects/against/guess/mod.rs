//! Filling in the roles that `--map` does not give, from the headers and all the cells together.
//!
//! No value is computed here, so a reading is never chosen because it agrees. Where two readings fit,
//! the result is a question.

mod keys;
mod values;

use super::header::{Key, Role, Values, normal, role};
use super::layout::Block;
use super::options::{Arrangement, Options};
use super::quadratic::Style;
use super::reading::{Naming, Reading};
use crate::input::grammar::Refusal;
use crate::subjects::common::quantity::{Of, Shape};

/// The roles of the columns while they are being settled.
struct Columns<'a> {
    block: &'a Block,
    options: &'a Options,
    roles: Vec<Role>,
    /// Whether `--map` names each column.
    is_mapped: Vec<bool>,
}

impl Columns<'_> {
    fn all(&self, wanted: impl Fn(Key) -> bool) -> Vec<usize> {
        (0..self.roles.len())
            .filter(|&i| matches!(self.roles[i], Role::Key(key) if wanted(key)))
            .collect()
    }

    fn with(&self, key: Key) -> Vec<usize> {
        self.all(|other| other == key)
    }

    fn values(&self) -> impl Iterator<Item = (usize, &Values)> {
        self.roles.iter().enumerate().filter_map(|(i, role)| {
            if let Role::Values(values) = role { Some((i, values)) } else { None }
        })
    }

    fn has_header(&self, names: &[&str]) -> bool {
        self.block.headers.iter().any(|header| names.contains(&&normal(header)[..]))
    }

    fn only(&self, columns: &[usize]) -> Result<usize, Refusal> {
        match columns {
            [only] => Ok(*only),
            [] => Err("no column names a field or a prime; say which does with --map, such as --map 1=conductor".into()),
            [first, second, ..] => Err(format!(
                "both {} and {} could be the key; choose with --map {}=ignore or --map {}=ignore",
                self.block.header(*first), self.block.header(*second), self.block.number_of(*first), self.block.number_of(*second)
            )),
        }
    }

    /// Gives a role to the columns of a grid or of a table without a header.
    fn fill_missing_headers(&mut self) {
        let told = self.options.quantity();
        let field_key = match told.map(|quantity| quantity.of[0]) {
            Some(Of::Imaginary | Of::Real) => Key::Quadratic(Style::EITHER),
            Some(Of::Character) => Key::Character,
            _ => Key::Conductor,
        };
        if self.block.arrangement == Arrangement::Grid {
            for role in self.roles[..2].iter_mut().filter(|role| **role == Role::Other) {
                *role = Role::Key(field_key);
            }
            let only_yes = self.block.cells(2).next().is_some()
                && self.block.cells(2).all(|cell| cell == "yes");
            let of_numbers = told.filter(|quantity| quantity.shape != Shape::Flag || only_yes);
            self.roles[2] = of_numbers.map_or_else(
                || role(if only_yes { "highly irregular" } else { "lambda" }),
                Role::of,
            );
        } else if let Some(quantity) =
            told.filter(|_| self.block.headers.is_empty() && self.options.map.is_empty())
        {
            let mut roles = vec![Role::Key(field_key)];
            if quantity.has_prime {
                roles.push(Role::Key(Key::Prime));
            }
            if quantity.shape != Shape::Flag {
                roles.push(Role::of(quantity));
            }
            self.roles = roles;
        }
    }

    fn apply_map(&mut self) -> Result<(), Refusal> {
        self.is_mapped = vec![false; self.roles.len()];
        for mapping in &self.options.map {
            let column = self.block.column_of(mapping).ok_or(format!(
                "--map names the column {}, which this table lacks",
                mapping.column
            ))?;
            self.roles[column] = mapping.role.clone();
            self.is_mapped[column] = true;
        }
        Ok(())
    }
}

/// How to read a block, or what the user must say first.
pub(super) fn reading(block: &Block, options: &Options) -> Result<Reading, Refusal> {
    let mut roles: Vec<Role> = block.headers.iter().map(|header| role(header)).collect();
    roles.resize(block.width(), Role::Other);
    let mut columns = Columns { block, options, roles, is_mapped: Vec::new() };
    columns.fill_missing_headers();
    columns.apply_map()?;
    if !columns.is_mapped.contains(&false)
        && let Some(given) = Reading::new(block, columns.roles.clone(), options.quantity(), options)
        && !given.compared.is_empty()
    {
        return Ok(given);
    }
    columns.settle_keys();
    let (key, naming) = columns.naming()?;
    let mut roles: Vec<Role> =
        (0..columns.roles.len()).map(|column| columns.role_beside(column, key, naming)).collect();
    if naming != Naming::Conductor || roles[key] != Role::Key(Key::Prime) {
        roles[key] = naming.role();
    }
    let kind = columns.kind(naming);
    let compared = columns.compared(key, naming, kind)?;
    let primes = columns.with(Key::Prime);
    if primes.len() > 1 && !compared.is_empty() {
        columns.only(&primes)?;
    }
    for &second in primes.iter().skip(1).filter(|&&column| column != key) {
        roles[second] = Role::Other;
    }
    for (column, values) in compared {
        roles[column] = Role::Values(Values { loose: Vec::new(), style: None, ..values });
    }
    Reading::new(block, roles, kind, options)
        .ok_or("the columns do not go together; say what each holds with --map".into())
}
