//! Deciding what the columns of a block mean, from their headers and all their values together.
//!
//! Nothing is computed here, so a reading is never chosen because it agrees.

use super::header::{Key, Notation, QUANTITIES, Role, Values, normal, role};
use super::identity::{self, Fact};
use super::layout::{Block, Row};
use super::options::Options;
use super::position::{Members, is_count};
use super::quadratic::{self, Style};
use crate::input::grammar::{self, Refusal};
use crate::input::groups;
use crate::input::marks::shown;
use crate::subjects::common::quantity::{Name, Of, Quantity, Shape};
use crate::subjects::fields::naming::field_of;
use rug::Integer;

/// How the rows of a block name their field.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Naming {
    Conductor,
    Quadratic(Style),
    Character,
    Field,
}

/// A column that is compared.
pub(super) struct Compared {
    /// None if being listed is the claim.
    pub column: Option<usize>,
    pub values: Values,
}

/// A column that is checked against the key.
pub(super) struct Stated {
    pub column: usize,
    pub fact: Fact,
}

/// How a block is read.
pub(super) struct Reading {
    pub roles: Vec<Role>,
    /// The column that names the field, and how.
    pub key: usize,
    pub naming: Naming,
    pub stated: Vec<Stated>,
    /// What is added to each key.
    pub shift: i64,
    /// If the key is a position, what the positions from 1 stand for.
    pub members: Option<Members>,
    pub compared: Vec<Compared>,
    /// All this in one line, and the headers that are passed over.
    pub description: String,
    pub unused: Vec<String>,
}

impl Reading {
    pub fn column(&self, key: Key) -> Option<usize> {
        self.roles.iter().position(|role| *role == Role::Key(key))
    }
}

/// The number of rows that tell how two columns go together.
const SAMPLE: usize = 2_000;

/// Headers that only tables of real fields have.
const OF_REAL_FIELDS: [&str; 7] =
    ["regulator", "fundamentalunit", "unit", "ε", "epsilon", "narrowclassnumber", "module"];

struct Columns<'a> {
    block: &'a Block,
    options: &'a Options,
    roles: Vec<Role>,
}

impl Columns<'_> {
    fn header(&self, column: usize) -> String {
        let stated_header = self.block.headers.get(column).filter(|header| !header.is_empty());
        stated_header.map_or(format!("column {}", column + 1), |header| {
            shown(header).replace(['{', '}'], "")
        })
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        let rows = self.block.rows.iter().filter(|row| row.fault.is_none());
        rows.filter_map(move |row| row.cells.get(column))
            .map(String::as_str)
            .filter(|cell| !cell.is_empty())
    }

    fn numbers(&self, column: usize) -> Vec<i64> {
        self.cells(column).filter_map(|cell| grammar::key(cell, "").ok()).collect()
    }

    /// The field in the first cell of a column, if that is an abelian one.
    fn first_field(&self, column: usize) -> Option<Name> {
        let name = identity::name(self.cells(column).next()?).ok()?;
        (name.kind() != Of::Field || field_of(&name).is_ok()).then_some(name)
    }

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

    /// Gives a role to the columns of a grid or of a table without a header, and applies `--map`.
    fn complete(&mut self) -> Result<(), Refusal> {
        let told = self.options.quantity();
        let field_key = match told.map(|quantity| quantity.of[0]) {
            Some(Of::Imaginary | Of::Real) => Key::Quadratic(Style::EITHER),
            Some(Of::Character) => Key::Character,
            _ => Key::Conductor,
        };
        if self.block.is_grid {
            for role in self.roles[..2].iter_mut().filter(|role| **role == Role::Other) {
                *role = Role::Key(field_key);
            }
            let only_yes =
                self.cells(2).next().is_some() && self.cells(2).all(|cell| cell == "yes");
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
        for mapping in &self.options.map {
            let applies = |&i: &usize| {
                mapping.applies_to(i, self.block.headers.get(i).map_or("", String::as_str))
            };
            let column = (0..self.roles.len()).find(applies).ok_or(format!(
                "--map names the column {}, which this table lacks",
                mapping.column()
            ))?;
            self.roles[column] = mapping.role.clone();
        }
        Ok(())
    }

    /// Settles the keys that depend on their neighbours or their values.
    fn settle_keys(&mut self) {
        for label in self.with(Key::Label) {
            let dots = self.cells(label).next().map_or(0, |cell| cell.matches('.').count());
            self.roles[label] = match dots {
                1 => Role::Key(Key::Character),
                3 => Role::Key(Key::Label),
                _ => Role::Other,
            };
        }
        // Our own tables of characters have p, and then the prime above it.
        if let ([_, second], [_]) = (&self.with(Key::Prime)[..], &self.with(Key::Character)[..]) {
            self.roles[*second] = Role::Key(Key::Ideal);
        }
        let has_quadratic = !self.all(|key| matches!(key, Key::Quadratic(_))).is_empty();
        for field in self.with(Key::Field) {
            // An Iwasawa polynomial comes with its precision, and a discriminant is surer than a
            // name.
            let is_name = ["field", "k"].contains(&&normal(&self.header(field))[..]);
            let has_higher_degree =
                || self.first_field(field).is_some_and(|name| name.kind() == Of::Field);
            if self.has_header(&["digits"]) || (is_name && has_quadratic && !has_higher_degree()) {
                self.roles[field] = Role::Other;
            }
        }
        let has_prime_value = self
            .values()
            .any(|(_, values)| values.quantities.iter().any(|quantity| quantity.has_prime));
        for conductor in self.with(Key::Conductor) {
            let numbers = self.numbers(conductor);
            let others = self.all(|key| matches!(key, Key::Conductor | Key::Prime)).len() - 1;
            if numbers.iter().filter(|&&n| n < 0).count() * 2 > numbers.len() && !has_quadratic {
                self.roles[conductor] = Role::Key(Key::Quadratic(Style::EITHER));
            } else if others > usize::from(has_prime_value)
                && is_count(&numbers)
                && self.header(conductor) == "n"
            {
                self.roles[conductor] = Role::Other;
            }
        }
    }

    fn only(&self, columns: &[usize]) -> Result<usize, Refusal> {
        match columns {
            [only] => Ok(*only),
            [] => Err("no column names a field or a prime; say which does with --map, such as --map 1=conductor".into()),
            [first, second, ..] => Err(format!(
                "both {} and {} could be the key; choose with --map {}=ignore or --map {}=ignore",
                self.header(*first), self.header(*second), first + 1, second + 1
            )),
        }
    }

    /// What the options, the other headers and the caption say of a quadratic key.
    fn hinted_style(&self) -> Style {
        let told = match self.options.quantity().map(|quantity| quantity.of) {
            Some([Of::Real]) => Style::EITHER.real(),
            Some([Of::Imaginary]) => Style::EITHER.imaginary_if_positive(),
            _ => Style::EITHER,
        };
        let words: Vec<&str> = self.block.context.split(|c: char| !c.is_alphabetic()).collect();
        let formulas = normal(&self.block.context);
        let says_imaginary =
            words.contains(&"imaginary") || words.contains(&"complex") || formulas.contains("√-");
        let says_real = words.contains(&"real")
            || (formulas.contains("q√") && !formulas.contains("√-"))
            || self.has_header(&OF_REAL_FIELDS);
        let context = match (says_imaginary, says_real) {
            (false, true) => Style::EITHER.real(),
            (true, false) => Style::EITHER.imaginary_if_positive(),
            _ => Style::EITHER,
        };
        let mapped_real = self
            .values()
            .any(|(_, values)| matches!(values.quantities[..], [only] if only.of == [Of::Real]));
        let from_values = self
            .values()
            .find_map(|(_, values)| values.style)
            .or(mapped_real.then_some(Style::EITHER.real()));
        told.or(from_values.unwrap_or(Style::EITHER)).or(context)
    }

    fn style_of_header(&self, column: usize) -> Style {
        if let Role::Key(Key::Quadratic(style)) = self.roles[column] {
            style
        } else {
            Style::EITHER
        }
    }

    /// The style of a column that is not the key. One negative number shows that all have their signs.
    fn second_style(&self, column: usize) -> Style {
        let has_signs = self.cells(column).any(|cell| cell.starts_with('-'));
        self.style_of_header(column).or(if has_signs {
            Style::EITHER.real()
        } else {
            Style::EITHER
        })
    }

    /// The style of the key, if a second column of discriminants or radicands settles it.
    fn style_beside(&self, key: usize, known: Style) -> Option<Style> {
        let second = self
            .all(|key| matches!(key, Key::Quadratic(_)))
            .into_iter()
            .find(|&column| column != key)?;
        let pair = |row: &Row| {
            let number = |column: usize| grammar::key(row.cells.get(column)?, "").ok();
            Some([number(key)?, number(second)?])
        };
        let rows = self.block.rows.iter().step_by(1 + self.block.rows.len() / SAMPLE);
        quadratic::settle_beside(
            known,
            self.second_style(second),
            &rows.filter_map(pair).collect::<Vec<_>>(),
        )
    }

    /// What a column states of the field that the key names, if it is one that we can check.
    fn fact(&self, column: usize, key: usize, naming: Naming) -> Option<Fact> {
        let header = normal(&self.header(column));
        let first = self.cells(column).next()?;
        let is_field = naming == Naming::Field;
        let is_mapped = self.options.map.iter().any(|mapping| mapping.applies_to(column, &header));
        Some(match self.roles[column] {
            _ if column == key || matches!(naming, Naming::Conductor | Naming::Character) => {
                return None;
            }
            Role::Key(Key::Quadratic(_)) => Fact::Discriminant(self.second_style(column)),
            Role::Key(Key::Conductor) if normal(&self.header(key)) == "generators" => Fact::Modulus,
            // Beside a discriminant it may be the conductor of an order, and n may be anything.
            Role::Key(Key::Conductor)
                if is_field && (is_mapped || header.starts_with("cond") || header == "f") =>
            {
                Fact::Conductor
            }
            Role::Key(Key::Degree) if is_field => Fact::Degree,
            Role::Key(Key::Label) => Fact::Label,
            Role::Key(Key::Field) if self.first_field(column).is_some() => Fact::Name,
            Role::Other if is_mapped => return None,
            Role::Other
                if ["field", "k"].contains(&&header[..]) && self.first_field(column).is_some() =>
            {
                Fact::Name
            }
            Role::Other if header == "signature" => Fact::Signature,
            // A bare number may count transitive groups.
            Role::Other
                if header == "galoisgroup"
                    && first.parse::<u64>().is_err()
                    && groups::orders(first).is_ok() =>
            {
                Fact::GaloisGroup
            }
            _ => return None,
        })
    }

    fn quadratic_style(&self, column: usize) -> Result<Style, Refusal> {
        let of_column = self.style_of_header(column);
        let header = self.header(column);
        let numbers = self.numbers(column);
        let known = of_column.or(self.hinted_style());
        if let Some(sequence) = self.options.sequence() {
            return Ok(quadratic::settle(
                sequence.style().or(known).or(Style::EITHER.imaginary()),
                &header,
                &[],
            )[0]);
        }
        if let Some(style) = self.style_beside(column, known) {
            return Ok(style);
        }
        let is_named =
            matches!(role(&header), Role::Key(Key::Quadratic(_))) || of_column != Style::EITHER;
        if !is_named && is_count(&numbers) {
            return Err(format!(
                "{header} counts {}, {}, …, so it may be a position in a sequence; choose with \
                 --position squarefree or \
                 --position discriminants, or with --map {}=radicand if it is the radicand itself",
                numbers[0],
                numbers[1],
                column + 1
            ));
        }
        match quadratic::settle(known, &header, &numbers)[..] {
            [first, second, ..] => Err(format!(
                "either {}, or {}; choose with --map {number}={} or --map {number}={}",
                first.describe(&header),
                second.describe(&header),
                first.option(),
                second.option(),
                number = column + 1
            )),
            ref best => Ok(best[0]),
        }
    }

    /// The column that names the field, and how.
    fn naming(&self) -> Result<(usize, Naming), Refusal> {
        let mut quadratic = self.all(|key| matches!(key, Key::Quadratic(_)));
        let fields = [self.with(Key::Field), self.with(Key::Label)].concat();
        let conductors = self.with(Key::Conductor);
        let has_prime_value = self.values().any(|(_, values)| {
            values.p.is_none() && values.quantities.iter().any(|quantity| quantity.has_prime)
        });
        let plain = if has_prime_value && !conductors.is_empty() {
            conductors
        } else {
            [conductors, self.with(Key::Prime)].concat()
        };
        let is_told_quadratic =
            self.options.quantity().is_some_and(|quantity| !quantity.of.contains(&Of::Cyclotomic));
        let is_mapped_quadratic = self.values().any(|(_, values)| {
            matches!(values.quantities[..], [only] if !only.of.contains(&Of::Cyclotomic))
                && values.loose.is_empty()
                && !self.options.map.is_empty()
        });
        if !self.with(Key::Character).is_empty() {
            return Ok((self.only(&self.with(Key::Character))?, Naming::Character));
        } else if let Some(&field) = fields.first() {
            return Ok((field, Naming::Field));
        } else if quadratic.is_empty()
            && (is_told_quadratic
                || is_mapped_quadratic
                || self.values().any(|(_, values)| values.style.is_some()))
        {
            quadratic = vec![self.only(&plain)?];
        }
        match quadratic.first() {
            Some(&column) => Ok((column, Naming::Quadratic(self.quadratic_style(column)?))),
            None => Ok((self.only(&plain)?, Naming::Conductor)),
        }
    }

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
        if (column < key && is_count(&self.numbers(column)))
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
            self.header(key),
            self.header(column),
            choices.join(", or ")
        ))
    }

    fn compared(&self, key: usize, naming: Naming) -> Result<Vec<Compared>, Refusal> {
        let kinds: &[Of] = match naming {
            Naming::Conductor => &[Of::Cyclotomic],
            Naming::Quadratic(_) => &[Of::Imaginary, Of::Real],
            Naming::Character => &[Of::Character],
            Naming::Field => &[Of::Field, Of::Imaginary, Of::Real],
        };
        let has_prime =
            self.with(Key::Prime).iter().any(|&p| p != key || naming == Naming::Conductor);
        let applies = |quantity: &Quantity, values: &Values| {
            let knows_prime =
                has_prime || values.p.is_some() || values.notation == Notation::PrimeList;
            quantity.of.iter().any(|kind| kinds.contains(kind))
                && (knows_prime || !quantity.has_prime)
        };
        let mut compared = Vec::new();
        for (column, values) in self.values() {
            let mut values = values.clone();
            if naming == Naming::Conductor && !values.loose.is_empty() {
                values.quantities = self.choose(column, key, &values)?;
            }
            let original = values.clone();
            values.quantities.retain(|quantity| {
                applies(quantity, &original)
                    && (original.notation != Notation::PrimeList || quantity.of == [Of::Imaginary])
            });
            // A header that can go with a prime or without one has it if the table has both keys.
            if values.quantities.iter().any(|quantity| quantity.has_prime)
                && values.quantities.iter().any(|quantity| !quantity.has_prime)
            {
                let has_both = self.with(Key::Prime).iter().any(|&p| p != key);
                values.quantities.retain(|quantity| quantity.has_prime == has_both);
            }
            // Alone, `order` may be that of a character, and `structure` that of a Galois module.
            let is_alone = match &normal(&self.header(column))[..] {
                "order" => !self.has_header(&["structure"]),
                "structure" => !self.has_header(&["order", "h", "classnumber"]),
                _ => false,
            };
            if is_alone && self.options.map.is_empty() {
                values.quantities.clear();
            }
            compared.push(Compared { column: Some(column), values });
        }
        // A column of factors belongs to the number before it, or else to the one after it.
        let plain_numbers: Vec<(Option<usize>, Vec<&'static Quantity>)> =
            compared
                .iter()
                .filter(|candidate| {
                    candidate.values.quantities.first().is_some_and(|quantity| {
                        !quantity.has_prime && quantity.shape == Shape::Number
                    })
                })
                .map(|candidate| (candidate.column, candidate.values.quantities.clone()))
                .collect();
        for factors in compared.iter_mut().filter(|candidate| {
            candidate.values.notation == Notation::Factors && candidate.values.quantities.is_empty()
        }) {
            let owner = plain_numbers
                .iter()
                .rfind(|(column, _)| *column < factors.column)
                .or(plain_numbers.first());
            let alone = if self.has_header(&["orders"]) { "h_plus" } else { "h_minus" };
            let default = self
                .options
                .quantity()
                .or(QUANTITIES.iter().copied().find(|quantity| quantity.name() == alone));
            factors.values.quantities = owner.map_or(
                default
                    .into_iter()
                    .filter(|quantity| applies(quantity, &Values::default()))
                    .collect(),
                |(_, quantities)| quantities.clone(),
            );
        }
        compared.retain(|candidate| !candidate.values.quantities.is_empty());

        let has_prime_value =
            compared.iter().any(|candidate| candidate.values.quantities[0].has_prime);
        let lists_hits = matches!(naming, Naming::Quadratic(_))
            && self.has_header(&["status", "indices", "squarefree", "squarefreed"]);
        let implied = QUANTITIES
            .iter()
            .copied()
            .find(|quantity| quantity.name() == "highly_irregular" && lists_hits);
        match self
            .options
            .quantity()
            .or(implied)
            .filter(|quantity| applies(quantity, &Values::default()))
        {
            Some(flag) if flag.shape == Shape::Flag && !has_prime_value => {
                compared.push(Compared {
                    column: None,
                    values: Values { quantities: vec![flag], ..Values::default() },
                });
            }
            // The kind of table says what the one column that is left holds.
            Some(told) if compared.is_empty() => {
                let left: Vec<usize> = (0..self.roles.len())
                    .filter(|&i| {
                        !matches!(self.roles[i], Role::Key(_)) && self.cells(i).next().is_some()
                    })
                    .collect();
                let [column] = left[..] else {
                    return Err(format!(
                        "{} columns could hold {}; say which with --map COLUMN={}",
                        left.len(),
                        told.meaning,
                        told.name()
                    ));
                };
                compared.push(Compared {
                    column: Some(column),
                    values: Values { quantities: vec![told], ..Values::default() },
                });
            }
            _ => {}
        }
        Ok(compared)
    }

    fn describe(&self, key: usize, naming: Naming, compared: &[Compared]) -> String {
        let header = match self.options.shift {
            0 => self.header(key),
            shift @ 1.. => format!("{} + {shift}", self.header(key)),
            shift => format!("{} − {}", self.header(key), shift.unsigned_abs()),
        };
        let mut parts = match (naming, self.options.sequence()) {
            (Naming::Quadratic(style), Some(sequence)) => vec![
                format!("{header} is the position of the {} d", sequence.member()),
                style.describe("d"),
            ],
            (Naming::Conductor, Some(sequence)) => vec![format!(
                "{header} is the position of the {} that is the conductor",
                sequence.member()
            )],
            (Naming::Conductor, None) if self.roles[key] == Role::Key(Key::Prime) => {
                vec![format!("{header} is the prime p of Q(ζ_p)")]
            }
            (Naming::Conductor, None) => vec![format!("{header} is the conductor n of Q(ζ_n)")],
            (Naming::Quadratic(style), None) => vec![style.describe(&header)],
            (Naming::Character, _) => vec![format!("{header} is a Conrey label")],
            (Naming::Field, _) => vec![format!("{header} names the field")],
        };
        for Compared { column, values } in compared {
            let place = match column {
                Some(_) if self.block.is_grid => "the grid".into(),
                Some(column) => self.header(*column),
                None => "being listed".into(),
            };
            let meaning = match values.quantities[..] {
                [only] => only.meaning,
                _ => values.quantities[0].meaning.split(" of a").next().unwrap_or_default(),
            };
            parts.push(format!(
                "{place} gives {meaning}{}",
                values.p.map_or(String::new(), |p| format!(" = {p}"))
            ));
        }
        parts.join("; ")
    }
}

/// How to read a block, or what the user must say first.
pub(super) fn decide(block: &Block, options: &Options) -> Result<Reading, Refusal> {
    let mut roles: Vec<Role> = block.headers.iter().map(|header| role(header)).collect();
    if roles.is_empty() {
        roles = vec![Role::Other; block.rows.first().map_or(0, |row| row.cells.len())];
    }
    let mut columns = Columns { block, options, roles };
    columns.complete()?;
    columns.settle_keys();
    let (key, naming) = columns.naming()?;
    let compared = columns.compared(key, naming)?;
    if columns.with(Key::Prime).len() > 1 && !compared.is_empty() {
        columns.only(&columns.with(Key::Prime))?;
    }
    let stated_in =
        |column: usize| Some(Stated { column, fact: columns.fact(column, key, naming)? });
    let stated: Vec<Stated> = (0..columns.roles.len()).filter_map(stated_in).collect();
    let shift = i64::from(options.shift);
    let members = options.sequence().map(|sequence| {
        let positions = columns.numbers(key).into_iter().map(|number| number + shift);
        let is_real = matches!(naming, Naming::Quadratic(style) if style.is_real());
        Members::new(sequence, positions, is_real)
    });
    let is_unused = |&i: &usize| {
        let qualifies = match columns.roles[i] {
            Role::Key(Key::Conductor | Key::Quadratic(_) | Key::Label | Key::Field) => i == key,
            Role::Key(_) => true,
            _ => false,
        };
        !qualifies
            && stated.iter().all(|checked| checked.column != i)
            && compared.iter().all(|candidate| candidate.column != Some(i))
            && block.headers.get(i).is_none_or(|header| {
                !header.is_empty() && !header.starts_with(crate::input::marks::SPAN)
            })
    };
    let unused = (0..columns.roles.len()).filter(is_unused).map(|i| columns.header(i)).collect();
    let mut description = columns.describe(key, naming, &compared);
    if !stated.is_empty() {
        let headers: Vec<String> =
            stated.iter().map(|checked| columns.header(checked.column)).collect();
        description += &format!("; {} must fit that field", headers.join(", "));
    }
    Ok(Reading {
        roles: columns.roles,
        key,
        naming,
        stated,
        shift,
        members,
        compared,
        description,
        unused,
    })
}
