//! The words of `--map`. Every role that a column can have has a word, so any reading can be written down.

use super::header::{Key, Notation, QUANTITIES, Role, Values, normal, role};
use super::identity::Fact;
use super::quadratic::Style;
use crate::subjects::common::quantity::Quantity;
use anyhow::{Context, Result, bail, ensure};

/// The words for the columns that hold no values. Of two words for one role, the first is printed.
const WORDS: [(&str, Role); 30] = [
    ("ignore", Role::Other),
    ("conductor", Role::Key(Key::Conductor)),
    ("subfield_conductor", Role::Key(Key::SubfieldConductor)),
    ("p", Role::Key(Key::Prime)),
    ("discriminant", quadratic(Style::DISCRIMINANT.imaginary_if_positive())),
    ("radicand", quadratic(Style::RADICAND.imaginary_if_positive())),
    ("signed_discriminant", quadratic(Style::DISCRIMINANT.real())),
    ("signed_radicand", quadratic(Style::RADICAND.real())),
    ("real_discriminant", quadratic(Style::DISCRIMINANT.real())),
    ("real_radicand", quadratic(Style::RADICAND.real())),
    ("imaginary_discriminant", quadratic(Style::DISCRIMINANT.imaginary())),
    ("imaginary_radicand", quadratic(Style::RADICAND.imaginary())),
    ("quarter_discriminant", quadratic(Style::DISCRIMINANT.imaginary().times_four())),
    ("field", Role::Key(Key::Field)),
    ("character", Role::Key(Key::Character)),
    ("prime_ideal", Role::Key(Key::Ideal)),
    ("twist", Role::Key(Key::Twist)),
    ("max_order", Role::Key(Key::MaxOrder)),
    ("degree", Role::Key(Key::Degree)),
    ("exact", Role::Key(Key::Exact)),
    ("check_conductor", Role::Stated(Fact::Conductor)),
    ("check_modulus", Role::Stated(Fact::Modulus)),
    ("check_degree", Role::Stated(Fact::Degree)),
    ("check_signature", Role::Stated(Fact::Signature)),
    ("check_galois_group", Role::Stated(Fact::GaloisGroup)),
    ("check_label", Role::Stated(Fact::Label)),
    ("check_field", Role::Stated(Fact::Name)),
    ("check_discriminant_or_radicand", Role::Stated(Fact::Discriminant(Style::EITHER))),
    (
        "check_signed_discriminant_or_radicand",
        Role::Stated(Fact::Discriminant(Style::EITHER.real())),
    ),
    (
        "check_imaginary_discriminant_or_radicand",
        Role::Stated(Fact::Discriminant(Style::EITHER.imaginary())),
    ),
];

const fn quadratic(style: Style) -> Role {
    Role::Key(Key::Quadratic(style))
}

/// Every word with its role. A discriminant or a radicand that is checked has `check_` before its word.
fn words() -> impl Iterator<Item = (String, Role)> {
    let checked = WORDS.into_iter().filter_map(|(word, role)| match role {
        Role::Key(Key::Quadratic(style)) => {
            let style = if style.is_settled() { style } else { style.of_either_sign() };
            Some((format!("check_{word}"), Role::Stated(Fact::Discriminant(style))))
        }
        _ => None,
    });
    WORDS.into_iter().map(|(word, role)| (word.to_string(), role)).chain(checked)
}

/// One entry of `--map`.
#[derive(Clone)]
pub struct Mapping {
    /// A header in normal form, or a number from 1.
    pub(super) column: String,
    pub(super) role: Role,
}

impl Mapping {
    pub(super) fn number(&self) -> Option<usize> {
        self.column.parse().ok()
    }

    pub(super) fn names_header(&self, header: &str) -> bool {
        self.number().is_none() && self.column == normal(header)
    }
}

pub(super) fn quantity(name: &str) -> Option<&'static Quantity> {
    QUANTITIES.iter().copied().find(|quantity| quantity.names.split(' ').any(|known| known == name))
}

pub(super) fn quantity_names() -> String {
    QUANTITIES.iter().map(|quantity| quantity.name()).collect::<Vec<_>>().join(", ")
}

/// Reads `KIND/KIND:NOTATION@P`, in which only the first kind is needed.
fn values(text: &str) -> Result<Values> {
    let (text, p) = match text.split_once('@') {
        Some((rest, p)) => (rest, Some(p.parse().context("write a prime after @, as in @3")?)),
        None => (text, None),
    };
    let (kinds, notation) = match text.split_once(':') {
        None => (text, Notation::Plain),
        Some((kinds, "factors")) => (kinds, Notation::Factors),
        Some((kinds, "primes")) => (kinds, Notation::PrimeList),
        Some((_, other)) => bail!("the notations are :factors and :primes, and not :{other}"),
    };
    let known = |name: &str| {
        quantity(name).with_context(|| {
            let others: Vec<String> = words().map(|(word, _)| word).collect();
            format!("a column can be {}, factors, {}", others.join(", "), quantity_names())
        })
    };
    let quantities: Vec<&Quantity> = kinds.split('/').map(known).collect::<Result<_>>()?;
    let needs_prime = p.is_some() || notation == Notation::PrimeList;
    for quantity in &quantities {
        ensure!(quantity.has_prime || !needs_prime, "{} goes with no prime", quantity.name());
    }
    Ok(Values { quantities, notation, p, ..Values::default() })
}

pub fn mapping(text: &str) -> Result<Mapping> {
    let (column, word) = text
        .rsplit_once('=')
        .context("write it as COLUMN=MEANING, such as 1=conductor or hh=h_minus")?;
    let word = word.trim().replace('-', "_");
    let role = match words().find(|(known, _)| *known == word) {
        Some((_, role)) => role,
        // These mean what the same header would.
        None if ["h", "class_number", "lambda", "nu", "factors"].contains(&&word[..]) => {
            role(&word)
        }
        None => Role::Values(values(&word)?),
    };
    Ok(Mapping { column: normal(column), role })
}

/// The word that [`mapping`] reads as this role.
pub(super) fn word(role: &Role) -> String {
    let Role::Values(values) = role else {
        let found = words().find(|(_, known)| known == role);
        return found.map_or("ignore".into(), |(word, _)| word);
    };
    let kinds: Vec<&str> = values.quantities.iter().map(|quantity| quantity.name()).collect();
    let notation = match values.notation {
        Notation::Plain => "",
        Notation::Factors => ":factors",
        Notation::PrimeList => ":primes",
    };
    let prime = values.p.map_or(String::new(), |p| format!("@{p}"));
    format!("{}{notation}{prime}", kinds.join("/"))
}
