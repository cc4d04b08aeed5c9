//! Columns that say what the field of a row is, beside the one that names it.

use super::quadratic::Style;
use crate::input::grammar::{self, Relation, Value};
use crate::input::groups;
use crate::input::marks::shown;
use crate::subjects::common::quantity::Name;
use crate::subjects::fields::naming::field_of;
use cyclotab_stages::arith::{expression::join, groups::invariant_factors, primes::totient};
use cyclotab_stages::fields::AbelianField;
use cyclotab_stages::fields::naming::{self, Label};
use cyclotab_stages::{Error, Result};
use rug::Integer;

/// A name of this many bytes is not made into a field just to see if that is quadratic.
const LONG_NAME: usize = 40;

/// What such a column states.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Fact {
    /// Or a radicand, as the style allows.
    Discriminant(Style),
    Conductor,
    /// A multiple of the conductor, as in our own tables of subfields.
    Modulus,
    Degree,
    Signature,
    GaloisGroup,
    Label,
    /// A second name of the field.
    Name,
}

impl Fact {
    pub fn word(self) -> &'static str {
        match self {
            Self::Discriminant(style) if style.is_radicand() => "radicand",
            Self::Discriminant(_) => "discriminant",
            Self::Conductor | Self::Modulus => "conductor",
            Self::Degree => "degree",
            Self::Signature => "signature",
            Self::GaloisGroup => "Galois group",
            Self::Label => "label",
            Self::Name => "name",
        }
    }
}

/// The conductor of Q(ζₙ), which for odd m is m at n = 2m too.
pub(super) fn least_conductor(n: u64) -> u64 {
    if n % 4 == 2 { n / 2 } else { n }
}

/// A name as it is written. A quadratic field gets its discriminant, since it has quantities of its
/// own.
pub(super) fn name(cell: &str) -> Result<Name> {
    let text = shown(cell).replace("^{+}", "+");
    if let Some(label @ Label { degree: 2, real_places: 0 | 2, number: 1, .. }) = Label::read(&text)
    {
        return Style::DISCRIMINANT.real().name(&label.discriminant());
    }
    let of_field = || {
        let short = Some(&text).filter(|text| text.len() < LONG_NAME)?;
        short.parse::<AbelianField>().ok()?.signed_discriminant_if_quadratic()
    };
    let d = naming::small_quadratic_discriminant(&text).or_else(of_field);
    Ok(d.map_or(Name::Field(text), |d| Name::quadratic(d.into())))
}

pub(super) fn integer(cell: &str) -> Result<Integer> {
    let statement = grammar::statement(cell, false).map_err(Error::Invalid)?;
    match &statement.values[..] {
        [Value::Exact(number), rest @ ..]
            if statement.relation == Relation::Equal
                && rest.iter().all(|side| *side == statement.values[0]) =>
        {
            Ok(number.clone())
        }
        _ => Err(Error::Invalid("this is not one exact number".into())),
    }
}

/// What is known of the field of a row.
pub(super) struct Identity<'a> {
    name: &'a Name,
    conductor: Integer,
    degree: u64,
    is_real: bool,
    discriminant: Integer,
    galois_group: Vec<u64>,
    /// It is not made for a quadratic name.
    field: Option<AbelianField>,
}

impl<'a> Identity<'a> {
    /// Nothing for a field that is not covered: its values say so.
    pub fn of(name: &'a Name) -> Option<Self> {
        let Some(d) = name.discriminant() else {
            let field = field_of(name).ok()?;
            return Some(Self {
                name,
                conductor: field.conductor().into(),
                degree: field.degree(),
                is_real: field.is_real(),
                discriminant: field.discriminant(),
                galois_group: field.galois_group(),
                field: Some(field),
            });
        };
        Some(Self {
            name,
            conductor: d.clone().abs(),
            degree: 2,
            is_real: d > 0,
            discriminant: d,
            galois_group: vec![2],
            field: None,
        })
    }

    /// The numbers of real and of complex places.
    fn signature(&self) -> [u64; 2] {
        if self.is_real { [self.degree, 0] } else { [0, self.degree / 2] }
    }

    fn has_discriminant(&self, style: Style, printed: &Integer) -> bool {
        if self.field.is_none() {
            return style.can_name(printed, self.name);
        }
        // A column with no negative number may have sizes.
        *printed == self.discriminant
            || (!style.is_real() && *printed == *self.discriminant.as_abs())
    }

    /// Q(ζₙ) and its real subfield are also listed under 2n, if n is odd.
    fn has_conductor(&self, printed: &Integer) -> bool {
        let is_cyclotomic = |n: u64| {
            n % 2 == 1 && totient(n) == if self.is_real { 2 * self.degree } else { self.degree }
        };
        *printed == self.conductor
            || (*printed == self.conductor.clone() * 2
                && self.conductor.to_u64().is_some_and(is_cyclotomic))
    }

    fn has_label(&self, cell: &str) -> Result<bool> {
        let label =
            Label::read(cell).ok_or(Error::Invalid("this is no label of a field".into()))?;
        Ok(label.degree == self.degree
            && label.real_places == self.signature()[0]
            && label.size == *self.discriminant.as_abs()
            && (self.degree > 2 || label.number == 1))
    }

    fn has_name(&self, cell: &str) -> Result<bool> {
        Ok(match (name(cell)?, &self.field) {
            (Name::Field(text), field) => {
                let other = naming::abelian_field(&text)?;
                let is_same = |(a, b): (AbelianField, &AbelianField)| a.orbits() == b.orbits();
                other.zip(field.as_ref()).is_some_and(is_same)
            }
            (other, _) => other == *self.name,
        })
    }

    /// Whether a cell is right.
    pub fn has(&self, fact: Fact, cell: &str) -> Result<bool> {
        Ok(match fact {
            Fact::Discriminant(style) => self.has_discriminant(style, &integer(cell)?),
            Fact::Conductor => self.has_conductor(&integer(cell)?),
            Fact::Modulus => integer(cell)?.is_divisible(&self.conductor),
            Fact::Degree => integer(cell)? == self.degree,
            Fact::Signature if cell == "real" || cell == "imaginary" => {
                self.is_real == (cell == "real")
            }
            Fact::Signature => grammar::list(cell).map_err(Error::Invalid)? == self.signature(),
            Fact::GaloisGroup => {
                let ours =
                    invariant_factors(self.galois_group.iter().map(|&order| Integer::from(order)));
                let orders = groups::orders(cell).map_err(Error::Invalid)?;
                !orders.contains(&Integer::ZERO) && invariant_factors(orders) == ours
            }
            Fact::Label => self.has_label(grammar::without_notes(cell))?,
            Fact::Name => self.has_name(grammar::without_notes(cell))?,
        })
    }

    /// What a cell should say.
    pub fn shown(&self, fact: Fact) -> String {
        let [real_places, complex_places] = self.signature();
        match fact {
            Fact::Discriminant(style) if style.is_radicand() && self.discriminant.is_even() => {
                (self.discriminant.clone() / 4u32).to_string()
            }
            Fact::Discriminant(_) => self.discriminant.to_string(),
            Fact::Conductor | Fact::Modulus => self.conductor.to_string(),
            Fact::Degree => self.degree.to_string(),
            Fact::Signature => format!("[{real_places} {complex_places}]"),
            Fact::GaloisGroup => format!("[{}]", join(&self.galois_group)),
            Fact::Label => {
                let number = if self.degree == 2 { "1" } else { "…" };
                format!("{}.{real_places}.{}.{number}", self.degree, *self.discriminant.as_abs())
            }
            Fact::Name => self.name.to_string(),
        }
    }
}
