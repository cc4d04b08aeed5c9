//! Guessing which quantity each column of values holds.

use super::super::header::{Key, Notation, Role, Values, normal};
use super::super::map::quantity;
use super::super::position::is_count;
use super::super::reading::Naming;
use super::Columns;
use crate::input::grammar::{self, Refusal};
use crate::subjects::common::quantity::{Of, Quantity, Shape};
use rug::Integer;

impl Columns<'_> {
    /// Chooses among what a header such as `h` or `index` may mean beside a conductor.
    fn choose(
        &self,
        column: usize,
        key: usize,
        values: &Values,
    ) -> Result<Vec<&'static Quantity>, Refusal> {
        let named_elsewhere = |quantity: &&'static Quantity| {
            self.values().any(|(i, other)| {
                i != column && other.loose.is_empty() && other.quantities.contains(quantity)
            })
        };
        let mut candidates: Vec<&'static Quantity> =
            values.loose.iter().chain(&values.quantities).copied().collect();
        if let Some(told) = self.options.quantity().filter(|told| candidates.contains(told)) {
            return Ok(vec![told]);
        }
        candidates.retain(|quantity| !named_elsewhere(quantity));
        let is_group = |quantity: &&Quantity| quantity.name() == "class_groups";
        let has_group = self.values().any(|(_, other)| other.quantities.iter().any(is_group));
        let order = candidates.iter().copied().find(|quantity| quantity.name() == "class_numbers");
        if let Some(order) = order.filter(|_| has_group) {
            return Ok(vec![order]);
        }
        let numbers: Vec<Integer> = self
            .block
            .cells(column)
            .take(100_000)
            .filter_map(|cell| grammar::list(cell).ok())
            .flatten()
            .collect();
        let has_own = self.values().any(|(i, other)| {
            i != column && other.loose.is_empty() && !other.quantities.is_empty()
        });
        let fitting: Vec<_> = candidates
            .iter()
            .copied()
            .filter(|quantity| {
                (quantity.fits)(&numbers) && (!has_own || quantity.of.contains(&Of::Cyclotomic))
            })
            .collect();
        // The numbering of a data frame is no value.
        if (column < key && is_count(&self.block.numbers(column)))
            || (fitting.is_empty() && (candidates.len() < 2 || has_own))
        {
            return Ok(Vec::new());
        } else if fitting.len() == 1 {
            return Ok(fitting);
        }
        let choices: Vec<String> = candidates
            .iter()
            .map(|quantity| format!("{} (--table {})", quantity.meaning, quantity.name()))
            .collect();
        Err(format!(
            "beside {}, the column {} could be {}",
            self.block.header(key),
            self.block.header(column),
            choices.join(", or ")
        ))
    }

    /// What the table holds: what `--table` says, or else high irregularity for a bare list of pairs.
    pub(super) fn kind(&self, naming: Naming) -> Option<&'static Quantity> {
        let lists_hits = matches!(naming, Naming::Quadratic(_))
            && self.has_header(&["status", "indices", "squarefree", "squarefreed"]);
        self.options.quantity().or(quantity("highly_irregular").filter(|_| lists_hits))
    }

    fn applies(&self, quantity: &Quantity, values: &Values, key: usize, naming: Naming) -> bool {
        let has_prime_column =
            self.with(Key::Prime).iter().any(|&p| p != key || naming == Naming::Conductor);
        let has_prime = has_prime_column || values.p.is_some();
        match values.notation {
            Notation::PrimeList => naming.has(quantity) && quantity.of == [Of::Imaginary],
            _ => naming.has(quantity) && (has_prime || !quantity.has_prime),
        }
    }

    /// What is left of the meanings of a header, once the key is known.
    fn narrowed(
        &self,
        column: usize,
        values: &Values,
        key: usize,
        naming: Naming,
    ) -> Result<Values, Refusal> {
        let mut quantities = values.quantities.clone();
        if naming == Naming::Conductor && !values.loose.is_empty() {
            quantities = self.choose(column, key, values)?;
        }
        quantities.retain(|quantity| self.applies(quantity, values, key, naming));
        // A header that can go with a prime or without one has it if the table has both keys.
        if quantities.iter().any(|quantity| quantity.has_prime != quantities[0].has_prime) {
            let has_both = self.with(Key::Prime).iter().any(|&p| p != key);
            quantities.retain(|quantity| quantity.has_prime == has_both);
        }
        // Alone, `order` may be that of a character, and `structure` that of a Galois module.
        let is_alone = match &normal(&self.block.header(column))[..] {
            "order" => !self.has_header(&["structure"]),
            "structure" => !self.has_header(&["order", "h", "classnumber"]),
            _ => false,
        };
        if is_alone && self.options.map.is_empty() {
            quantities.clear();
        }
        Ok(Values { quantities, ..values.clone() })
    }

    /// A column of factors belongs to the number before it, or else to the one after it.
    fn assign_factors(&self, compared: &mut [(usize, Values)], key: usize, naming: Naming) {
        let is_plain_number =
            |quantity: &&Quantity| !quantity.has_prime && quantity.shape == Shape::Number;
        let mut numbers = compared.to_vec();
        numbers.retain(|(_, values)| values.quantities.first().is_some_and(is_plain_number));
        let usual = if self.has_header(&["orders"]) { "h_plus" } else { "h_minus" };
        let without_owner = self.options.quantity().or(quantity(usual));
        let without_owner = without_owner
            .filter(|quantity| self.applies(quantity, &Values::default(), key, naming));
        for (column, factors) in compared {
            if factors.notation == Notation::Factors && factors.quantities.is_empty() {
                let before = numbers.iter().rfind(|(owner, _)| owner < column);
                factors.quantities = match before.or(numbers.first()) {
                    Some((_, owner)) => owner.quantities.clone(),
                    None => without_owner.into_iter().collect(),
                };
            }
        }
    }

    /// The columns that are compared, each with what it holds.
    pub(super) fn compared(
        &self,
        key: usize,
        naming: Naming,
        kind: Option<&'static Quantity>,
    ) -> Result<Vec<(usize, Values)>, Refusal> {
        let mut compared = Vec::new();
        for (column, values) in self.values() {
            compared.push((column, self.narrowed(column, values, key, naming)?));
        }
        self.assign_factors(&mut compared, key, naming);
        compared.retain(|(_, values)| !values.quantities.is_empty());
        let kind = kind.filter(|kind| self.applies(kind, &Values::default(), key, naming));
        // The kind of table says what the one column that is left holds.
        if let Some(kind) = kind.filter(|kind| compared.is_empty() && kind.shape != Shape::Flag) {
            let is_left = |&column: &usize| {
                matches!(self.roles[column], Role::Other | Role::Values(_))
                    && self.block.cells(column).next().is_some()
            };
            let left: Vec<usize> = (0..self.roles.len()).filter(is_left).collect();
            let [column] = left[..] else {
                return Err(format!(
                    "{} columns could hold {}; say which with --map COLUMN={}",
                    left.len(),
                    kind.meaning,
                    kind.name()
                ));
            };
            compared.push((column, Values { quantities: vec![kind], ..Values::default() }));
        }
        Ok(compared)
    }
}
