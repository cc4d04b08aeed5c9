//! Guessing which column names the field, how it does so, and which columns describe that field.

use super::super::header::{Key, Role, Values, normal, role};
use super::super::identity::{self, Fact};
use super::super::layout::Row;
use super::super::position::is_count;
use super::super::quadratic::{self, Style};
use super::super::reading::Naming;
use super::Columns;
use crate::input::grammar::{self, Refusal};
use crate::input::groups;
use crate::subjects::common::quantity::{Name, Of};
use crate::subjects::fields::naming::field_of;
use cyclotab_stages::arith::primes::{is_squarefree, totient};
use rug::Integer;

/// The number of rows that tell how two columns go together.
const SAMPLE: usize = 2_000;

/// Headers that only tables of real fields have.
const OF_REAL_FIELDS: [&str; 10] = [
    "regulator",
    "fundamentalunit",
    "unit",
    "ε",
    "epsilon",
    "nε",
    "narrowclassnumber",
    "narrowclassgroup",
    "signaturerank",
    "module",
];

impl Columns<'_> {
    /// The field in the first cell of a column, if that is an abelian one.
    fn first_field(&self, column: usize) -> Option<Name> {
        let name = identity::name(self.block.cells(column).next()?).ok()?;
        (name.kind() != Of::Field || field_of(&name).is_ok()).then_some(name)
    }

    /// Settles the keys that depend on their neighbours or their values.
    pub(super) fn settle_keys(&mut self) {
        for label in self.with(Key::Label) {
            let dots = self.block.cells(label).next().map_or(0, |cell| cell.matches('.').count());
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
            let is_name = ["field", "k"].contains(&&normal(&self.block.header(field))[..]);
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
            let numbers = self.block.numbers(conductor);
            let others = self.all(|key| matches!(key, Key::Conductor | Key::Prime)).len() - 1;
            if numbers.iter().filter(|n| n.is_negative()).count() * 2 > numbers.len()
                && !has_quadratic
            {
                self.roles[conductor] = Role::Key(Key::Quadratic(Style::EITHER));
            } else if others > usize::from(has_prime_value)
                && is_count(&numbers)
                && self.block.header(conductor) == "n"
            {
                self.roles[conductor] = Role::Other;
            }
        }
    }

    /// What the options, the other headers and the caption say of a quadratic key.
    fn hinted_style(&self) -> Style {
        let is_only_imaginary =
            |values: &Values| values.is_of(Of::Imaginary) && !values.is_of(Of::Real);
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
        let style = told.or(from_values.unwrap_or(Style::EITHER)).or(context);
        if self.values().any(|(_, values)| is_only_imaginary(values)) {
            return style.or(Style::EITHER.imaginary_if_positive());
        }
        style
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
        let has_signs = self.block.cells(column).any(|cell| cell.starts_with('-'));
        let style = self.style_of_header(column);
        match (style.has_sign(), has_signs) {
            (true, _) => style,
            (false, true) => style.real(),
            (false, false) => style.of_either_sign(),
        }
    }

    /// The styles of the key that fit a second column of discriminants or radicands.
    fn styles_beside(&self, key: usize, known: Style) -> Vec<Style> {
        let quadratic_columns = self.all(|key| matches!(key, Key::Quadratic(_)));
        let Some(second) = quadratic_columns.into_iter().find(|&column| column != key) else {
            return Vec::new();
        };
        let pair = |row: &Row| {
            let number = |column: usize| grammar::wide_key(row.cells.get(column)?, "").ok();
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
        let header = normal(&self.block.header(column));
        let first = self.block.cells(column).next()?;
        let is_field = naming == Naming::Field;
        let is_mapped = self.is_mapped[column];
        Some(match self.roles[column] {
            _ if column == key || matches!(naming, Naming::Conductor | Naming::Character) => {
                return None;
            }
            Role::Key(Key::Quadratic(_)) => Fact::Discriminant(self.second_style(column)),
            Role::Key(Key::Conductor) if normal(&self.block.header(key)) == "generators" => {
                Fact::Modulus
            }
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

    /// The role of a column that holds no values, once the key is known.
    pub(super) fn role_beside(&self, column: usize, key: usize, naming: Naming) -> Role {
        match (self.fact(column, key, naming), &self.roles[column]) {
            (Some(fact), _) => Role::Stated(fact),
            (None, Role::Values(_)) => Role::Other,
            (None, Role::Key(Key::Prime)) => Role::Key(Key::Prime),
            (None, other) if other.is_main_key() => Role::Other,
            (None, other) => other.clone(),
        }
    }

    fn quadratic_style(&self, column: usize) -> Result<Style, Refusal> {
        let of_column = self.style_of_header(column);
        let header = self.block.header(column);
        let numbers = self.block.numbers(column);
        let known = of_column.or(self.hinted_style());
        if let Some(sequence) = self.options.sequence() {
            return Ok(quadratic::settle(
                sequence.style().or(known).or(Style::EITHER.imaginary()),
                &header,
                &[],
            )[0]);
        }
        let number = self.block.number_of(column);
        let only_style = |styles: Vec<Style>| match styles[..] {
            [first, second, ..] => Err(format!(
                "either {}, or {}; choose with --map {number}={} or --map {number}={}",
                first.describe(&header),
                second.describe(&header),
                first.option(),
                second.option(),
            )),
            _ => Ok(styles[0]),
        };
        let beside = self.styles_beside(column, known);
        if !beside.is_empty() {
            return only_style(beside);
        }
        let is_named =
            matches!(role(&header), Role::Key(Key::Quadratic(_))) || of_column != Style::EITHER;
        if !is_named && is_count(&numbers) {
            return Err(format!(
                "{header} counts {}, {}, …, so it may be a position in a sequence; choose with \
                 --position squarefree or \
                 --position discriminants, or with --map {number}=radicand if it is the radicand itself",
                numbers[0], numbers[1],
            ));
        }
        only_style(quadratic::settle(known, &header, &numbers))
    }

    /// Whether most rows have a conductor and, in another column, a number that passes a test.
    fn most_rows(
        &self,
        conductor: usize,
        other: usize,
        test: impl Fn(u64, Integer) -> bool,
    ) -> bool {
        let outcome = |row: &Row| {
            let f = u64::try_from(grammar::key(row.cells.get(conductor)?, "").ok()?).ok()?;
            let number = identity::integer(row.cells.get(other)?).ok()?;
            (f > 2).then(|| test(identity::least_conductor(f), number))
        };
        let outcomes: Vec<bool> = self.block.rows.iter().take(SAMPLE).filter_map(outcome).collect();
        2 * outcomes.iter().filter(|&&passes| passes).count() > outcomes.len()
    }

    /// Whether a column has the discriminants of fields of degree above 2 with these conductors f.
    /// Such a discriminant is a multiple of f², and has no other primes.
    fn has_higher_discriminants(&self, conductor: usize, discriminant: usize) -> bool {
        self.most_rows(conductor, discriminant, |f, d| {
            let f = Integer::from(f);
            let exponent = d.significant_bits().into();
            d != 0
                && d.is_divisible(&f.clone().square())
                && f.pow_mod(&exponent, &d.abs()).is_ok_and(|power| power == 0)
        })
    }

    /// Whether a column of degrees makes the conductors name subfields. A table of h⁺ or h⁻ may give
    /// the degree of either Q(ζₙ) or its real subfield.
    fn has_subfield_degrees(&self, conductor: usize) -> bool {
        let Some(&degree) = self.with(Key::Degree).first() else { return false };
        let is_of_cyclotomic = |row: &Row| {
            let number = |column: usize| grammar::key(row.cells.get(column)?, "").ok();
            let whole = totient(number(conductor).filter(|&f| f > 2)? as u64);
            Some([whole, whole / 2].contains(&number(degree)?.unsigned_abs()))
        };
        let has_smaller = self.block.rows.iter().filter_map(is_of_cyclotomic).any(|is| !is);
        let has_value_of = |kind: Of| self.values().any(|(_, values)| values.is_of(kind));
        has_value_of(Of::Field) && (has_smaller || has_value_of(Of::Real))
    }

    /// Whether a bare letter over squarefree numbers may be a radicand as well as a conductor.
    fn may_be_radicand(&self, column: usize) -> bool {
        let is_radicand = |n: &rug::Integer| n.to_u64().is_some_and(|n| n > 1 && is_squarefree(n));
        let is_told = self.is_mapped[column] || self.options.quantity().is_some();
        let context = &self.block.context;
        ["m", "n"].contains(&&normal(&self.block.header(column))[..])
            && !is_told
            && self.options.sequence().is_none()
            && !["cyclotomic", "ζ", "zeta"].iter().any(|word| context.contains(word))
            && self.values().next().is_some()
            && self.values().all(|(_, values)| values.is_of(Of::Real))
            && self.block.numbers(column).iter().all(is_radicand)
    }

    /// How a column of conductors or primes names the field, if no other column does.
    fn naming_by(&self, column: usize) -> Result<Naming, Refusal> {
        if self.has_subfield_degrees(column) {
            return Ok(Naming::Subfield);
        }
        if !self.may_be_radicand(column) {
            return Ok(Naming::Conductor);
        }
        if self.block.context.contains("quadratic") || normal(&self.block.context).contains('√') {
            return Ok(Naming::Quadratic(self.quadratic_style(column)?));
        }
        let header = self.block.header(column);
        let number = self.block.number_of(column);
        Err(format!(
            "{header} may give the field Q(ζ_{header}), Q(√{header}) or Q(√−{header}); choose with \
             --map {number}=conductor, --map {number}=real_radicand or --map {number}=radicand"
        ))
    }

    /// The column that names the field, and how.
    pub(super) fn naming(&self) -> Result<(usize, Naming), Refusal> {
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
        } else if let Some(&conductor) = self.with(Key::SubfieldConductor).first() {
            return Ok((conductor, Naming::Subfield));
        } else if let ([conductor], [discriminant]) =
            (&self.with(Key::Conductor)[..], &quadratic[..])
            && !self.is_mapped[*discriminant]
            && self.has_higher_discriminants(*conductor, *discriminant)
        {
            return Ok((*conductor, Naming::Subfield));
        } else if quadratic.is_empty()
            && (is_told_quadratic
                || is_mapped_quadratic
                || self.values().any(|(_, values)| values.style.is_some()))
        {
            quadratic = vec![self.only(&plain)?];
        }
        match quadratic.first() {
            Some(&column) => Ok((column, Naming::Quadratic(self.quadratic_style(column)?))),
            None => {
                let column = self.only(&plain)?;
                Ok((column, self.naming_by(column)?))
            }
        }
    }
}
