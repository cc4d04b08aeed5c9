//! How a block is read. A reading follows from a role for each column and the options, with no guess.

use super::header::{Key, Notation, Role, Values};
use super::identity::Fact;
use super::layout::Block;
use super::map;
use super::options::{Arrangement, Options, Sequence, spelled};
use super::position::Members;
use super::quadratic::Style;
use crate::input::marks::SPAN;
use crate::subjects::common::quantity::{Of, Quantity, Shape};

/// How the rows of a block name their field.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Naming {
    Conductor,
    /// By a conductor together with a degree or a discriminant.
    Subfield,
    Quadratic(Style),
    Character,
    Field,
}

impl Naming {
    /// The naming that a column gives, if it is the key.
    fn of(role: &Role) -> Option<Self> {
        match role {
            Role::Key(Key::Conductor) => Some(Self::Conductor),
            Role::Key(Key::SubfieldConductor) => Some(Self::Subfield),
            Role::Key(Key::Quadratic(style)) => Some(Self::Quadratic(*style)),
            Role::Key(Key::Character) => Some(Self::Character),
            Role::Key(Key::Field) => Some(Self::Field),
            _ => None,
        }
    }

    pub fn role(self) -> Role {
        Role::Key(match self {
            Self::Conductor => Key::Conductor,
            Self::Subfield => Key::SubfieldConductor,
            Self::Quadratic(style) => Key::Quadratic(style),
            Self::Character => Key::Character,
            Self::Field => Key::Field,
        })
    }

    /// Whether a quantity is defined for some of the fields that are named in this way.
    pub fn has(self, quantity: &Quantity) -> bool {
        let kinds: &[Of] = match self {
            Self::Conductor => &[Of::Cyclotomic],
            Self::Quadratic(_) => &[Of::Imaginary, Of::Real],
            Self::Character => &[Of::Character],
            Self::Field | Self::Subfield => &[Of::Field, Of::Imaginary, Of::Real],
        };
        quantity.of.iter().any(|kind| kinds.contains(kind))
    }
}

/// A column that is compared.
pub(super) struct Compared {
    /// None if being listed is the claim.
    pub column: Option<usize>,
    pub values: Values,
}

pub(super) struct Reading {
    pub roles: Vec<Role>,
    /// The column that names the field, and how.
    pub key: usize,
    pub naming: Naming,
    /// What is added to each key.
    pub shift: i128,
    /// If the key is a position, what the positions from 1 stand for.
    pub members: Option<Members>,
    pub compared: Vec<Compared>,
}

impl Reading {
    /// The reading that some roles give, unless they leave something open. `kind` is what the table
    /// holds; if that is a yes or a no, and no column has it, then each row says yes.
    pub fn new(
        block: &Block,
        roles: Vec<Role>,
        kind: Option<&'static Quantity>,
        options: &Options,
    ) -> Option<Self> {
        let with = |wanted: fn(&Role) -> bool| -> Vec<usize> {
            (0..roles.len()).filter(|&column| wanted(&roles[column])).collect()
        };
        let primes = with(|role| *role == Role::Key(Key::Prime));
        let (key, naming) = match (&with(|role| Naming::of(role).is_some())[..], &primes[..]) {
            (&[key], [] | [_]) => (key, Naming::of(&roles[key])?),
            ([], &[p]) => (p, Naming::Conductor),
            _ => return None,
        };
        if matches!(naming, Naming::Quadratic(style) if !style.is_settled()) {
            return None;
        }
        let applies = |quantity: &Quantity, values: &Values| {
            let has_own_prime = values.p.is_some() || values.notation == Notation::PrimeList;
            naming.has(quantity) && (!quantity.has_prime || has_own_prime || !primes.is_empty())
        };
        let mut compared = Vec::new();
        for (column, role) in roles.iter().enumerate() {
            if let Role::Values(values) = role {
                let all_apply = values.quantities.iter().all(|quantity| applies(quantity, values));
                if values.quantities.is_empty() || !values.loose.is_empty() || !all_apply {
                    return None;
                }
                compared.push(Compared { column: Some(column), values: values.clone() });
            }
        }
        if let Some(flag) = kind.filter(|kind| kind.shape == Shape::Flag)
            && applies(flag, &Values::default())
            && compared.iter().all(|column| !column.values.quantities[0].has_prime)
        {
            let values = Values { quantities: vec![flag], ..Values::default() };
            compared.push(Compared { column: None, values });
        }
        let shift = i128::from(options.shift);
        let members = options.sequence().map(|sequence| {
            let positions = block.numbers(key).into_iter().map(|number| number + shift);
            let is_real = matches!(naming, Naming::Quadratic(style) if style.is_real());
            Members::new(sequence, positions, is_real)
        });
        Some(Self { roles, key, naming, shift, members, compared })
    }

    pub fn column(&self, role: &Role) -> Option<usize> {
        self.roles.iter().position(|other| other == role)
    }

    /// The columns that are checked against the key.
    pub fn stated(&self) -> impl Iterator<Item = (usize, Fact)> {
        self.roles.iter().enumerate().filter_map(|(column, role)| match role {
            Role::Stated(fact) => Some((column, *fact)),
            _ => None,
        })
    }

    /// The headers that are passed over.
    pub fn unused(&self, block: &Block) -> Vec<String> {
        let is_unused = |&column: &usize| {
            let header = block.headers.get(column);
            self.roles[column] == Role::Other
                && header.is_none_or(|header| !header.is_empty() && !header.starts_with(SPAN))
        };
        (0..self.roles.len()).filter(is_unused).map(|column| block.header(column)).collect()
    }

    fn sequence(&self) -> Option<Sequence> {
        self.members.as_ref().map(|members| members.sequence)
    }

    /// The options that give this reading with no guess.
    pub fn as_options(&self, block: &Block) -> String {
        let entry = |(column, role): (usize, &Role)| {
            format!("{}={}", block.number_of(column), map::word(role))
        };
        let entries: Vec<String> = self.roles.iter().enumerate().map(entry).collect();
        let mut options = vec![format!("--map {}", entries.join(","))];
        if let Some(listed) = self.compared.iter().find(|compared| compared.column.is_none()) {
            options.push(format!("--table {}", listed.values.quantities[0].name()));
        }
        if block.arrangement != Arrangement::Rows {
            options.push(format!("--layout {}", spelled(&block.arrangement)));
        }
        if let Some(sequence) = self.sequence() {
            options.push(format!("--position {}", spelled(&sequence)));
        }
        if self.shift != 0 {
            options.push(format!("--shift {}", self.shift));
        }
        options.join(" ")
    }

    fn describe_key(&self, block: &Block) -> String {
        let header = match self.shift {
            0 => block.header(self.key),
            shift @ 1.. => format!("{} + {shift}", block.header(self.key)),
            shift => format!("{} − {}", block.header(self.key), -shift),
        };
        match (self.naming, self.sequence()) {
            (Naming::Quadratic(style), Some(sequence)) => {
                format!(
                    "{header} is the position of the {} d; {}",
                    sequence.member(),
                    style.describe("d")
                )
            }
            (Naming::Conductor | Naming::Subfield, Some(sequence)) => {
                format!(
                    "{header} is the position of the {} that is the conductor",
                    sequence.member()
                )
            }
            (Naming::Conductor, None) if self.roles[self.key] == Role::Key(Key::Prime) => {
                format!("{header} is the prime p of Q(ζ_p)")
            }
            (Naming::Conductor, None) => format!("{header} is the conductor n of Q(ζ_n)"),
            (Naming::Subfield, None) => {
                format!(
                    "{header} is the conductor of the field with the row's degree or discriminant"
                )
            }
            (Naming::Quadratic(style), None) => style.describe(&header),
            (Naming::Character, _) => format!("{header} is a Conrey label"),
            (Naming::Field, _) => format!("{header} names the field"),
        }
    }

    /// The reading in one line of words.
    pub fn describe(&self, block: &Block) -> String {
        let mut parts = vec![self.describe_key(block)];
        for Compared { column, values } in &self.compared {
            let place = match column {
                Some(_) if block.arrangement == Arrangement::Grid => "the grid".into(),
                Some(column) => block.header(*column),
                None => "being listed".into(),
            };
            let meaning = match values.quantities[..] {
                [only] => only.meaning,
                _ => values.quantities[0].meaning.split(" of a").next().unwrap_or_default(),
            };
            let prime = values.p.map_or(String::new(), |p| format!(" = {p}"));
            parts.push(format!("{place} gives {meaning}{prime}"));
        }
        let checked: Vec<String> = self.stated().map(|(column, _)| block.header(column)).collect();
        if !checked.is_empty() {
            parts.push(format!("{} must fit that field", checked.join(", ")));
        }
        parts.join("; ")
    }
}
