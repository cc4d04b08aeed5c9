//! What a header can mean by itself, before the other columns and the values are looked at.

use super::identity::Fact;
use super::quadratic::Style;
use crate::input::marks::{GAP, NOTE, RAISED, SPAN};
use crate::subjects::SUBJECTS;
use crate::subjects::common::quantity::{Of, Quantity};
use std::sync::LazyLock;

pub(super) static QUANTITIES: LazyLock<Vec<&'static Quantity>> =
    LazyLock::new(|| SUBJECTS.iter().flat_map(|subject| subject.quantities()).collect());

/// A column that says what a row is about, or qualifies its values.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Key {
    /// The n of Q(ζₙ).
    Conductor,
    /// The conductor of the field that has the degree or the discriminant of the row.
    SubfieldConductor,
    Prime,
    Quadratic(Style),
    Character,
    /// Of a character or of a field, as its values show.
    Label,
    Field,
    Ideal,
    Twist,
    MaxOrder,
    Degree,
    Exact,
    Status,
}

/// How the cells of a column of values are written.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Notation {
    #[default]
    Plain,
    /// As a product, which spaces may separate.
    Factors,
    /// As in Dummit et al.: `p` for λ = 2, `p(k)` for λ = k, and `p*` for λ > 1.
    PrimeList,
}

/// A column of values.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Values {
    /// What it holds, for each kind of field.
    pub quantities: Vec<&'static Quantity>,
    /// What it may hold instead.
    pub loose: Vec<&'static Quantity>,
    pub notation: Notation,
    /// The prime, if the header has it, as `λ₃` does.
    pub p: Option<u64>,
    /// What it says of the key, as `h(−p)` does.
    pub style: Option<Style>,
}

impl Values {
    /// Whether it may hold a quantity of this kind of field.
    pub fn is_of(&self, kind: Of) -> bool {
        self.quantities.iter().any(|quantity| quantity.of.contains(&kind))
    }
}

#[derive(Clone, PartialEq)]
pub(super) enum Role {
    Key(Key),
    Values(Values),
    /// It says something of the field that the key names, which is checked.
    Stated(Fact),
    Other,
}

impl Role {
    pub fn of(quantity: &'static Quantity) -> Self {
        Self::Values(Values { quantities: vec![quantity], ..Values::default() })
    }

    /// Whether it says what a row is about.
    pub fn is_main_key(&self) -> bool {
        use Key::*;
        matches!(
            self,
            Self::Key(
                Conductor | SubfieldConductor | Prime | Quadratic(_) | Character | Label | Field
            )
        )
    }
}

const KEYS: [(Key, &str); 14] = [
    (
        Key::Conductor,
        "conductor conductors cond l ell n m f conductorl conductorn conductorf primel",
    ),
    (Key::Prime, "p prime primep irregularprime"),
    (
        Key::Quadratic(Style::DISCRIMINANT),
        "discriminant disc dk delta δ δk discriminantd fundamentaldiscriminant fielddiscriminant \
         disck discriminants discs fundamentaldiscriminants",
    ),
    (Key::Quadratic(Style::RADICAND), "squarefreed squarefree radicand radicands"),
    (Key::Quadratic(Style::EITHER), "d valuesofd"),
    (Key::Character, "character chi χ conreylabel"),
    (Key::Label, "label lmfdblabel"),
    (
        Key::Field,
        "generators field k polynomial definingpolynomial coeffs coefficients minimalpolynomial minpoly \
         poly pol numberfield fields polynomials",
    ),
    (Key::Ideal, "primeideal"),
    (Key::Twist, "twist"),
    (Key::MaxOrder, "maxorder"),
    (Key::Degree, "degree"),
    (Key::Exact, "exact"),
    (Key::Status, "status"),
];

/// A header without case, spaces and brackets.
pub(super) fn normal(header: &str) -> String {
    let spelled =
        header.to_lowercase().replace('λ', "lambda").replace('ℓ', "l").replace("sqrt", "√");
    spelled
        .chars()
        .filter(|c| !" _^{}$\\().:⟦⟧\u{303}".contains(*c) && ![NOTE, GAP, RAISED].contains(c))
        .collect()
}

/// Whether a header promises several fields in each cell.
pub(super) fn is_plural(header: &str) -> bool {
    const PLURALS: &str = "discriminants discs fundamentaldiscriminants radicands valuesofd fields \
        polynomials conductors";
    is_among(normal(header).trim_start_matches('-'), PLURALS)
}

fn is_among(name: &str, names: &str) -> bool {
    // A hyphen between words is no minus sign.
    let joined =
        if name.len() > 4 && !name.ends_with('-') { name.replace('-', "") } else { String::new() };
    names.split_whitespace().any(|known| known == name || known == joined)
}

fn key(name: &str) -> Option<Key> {
    KEYS.iter().find(|(_, names)| is_among(name, names)).map(|&(key, _)| key)
}

/// What `-d`, `√d`, `Q(√-p)` or `-4p` says of the number behind its letter.
fn style_of(expression: &str) -> Option<Style> {
    let rooted = expression.trim_start_matches('q').strip_prefix('√');
    let signed = rooted.unwrap_or(expression);
    let letter = signed.trim_start_matches(['-', '4']);
    let style = if rooted.is_some() { Style::RADICAND } else { Style::EITHER };
    match &signed[..signed.len() - letter.len()] {
        _ if !["d", "m", "n", "p", "l", "q", "δ"].contains(&letter) => None,
        "" => rooted.map(|_| style.real()),
        "-" => Some(style.imaginary()),
        "-4" => Some(Style::DISCRIMINANT.imaginary().times_four()),
        _ => None,
    }
}

fn values(name: &str) -> Option<Values> {
    let with = |names: fn(&Quantity) -> &str, name: &str| -> Vec<&'static Quantity> {
        QUANTITIES.iter().copied().filter(|quantity| is_among(name, names(quantity))).collect()
    };
    let named = |name: &str| Values {
        quantities: with(|quantity| quantity.headers, name),
        loose: with(|quantity| quantity.loose_headers, name),
        ..Values::default()
    };
    let factored = ["factorizationof", "factorisationof", "factorsof"]
        .iter()
        .find_map(|start| name.strip_prefix(start));
    let prime = name
        .strip_prefix("lambda")
        .or(name.strip_prefix("p="))
        .and_then(|digits| digits.parse().ok());
    let found = match name {
        _ if is_among(name, "factors factorization factorisation factored primefactors orders") => {
            return Some(Values { notation: Notation::Factors, ..Values::default() });
        }
        "oddprimes" | "primes" => Values { notation: Notation::PrimeList, ..named("lambda") },
        _ if prime.is_some() => Values { p: prime, ..named("lambda") },
        _ => factored.map_or_else(
            || named(name),
            |rest| Values { notation: Notation::Factors, ..named(rest) },
        ),
    };
    (!found.quantities.is_empty() || !found.loose.is_empty()).then_some(found)
}

/// A header such as `h(-p)`, `h⁻(n)` or `class number of Q(√d)`.
fn values_with_argument(header: &str) -> Option<Values> {
    let (stem, argument) = header.split_once(" of ").or(header.split_once('('))?;
    let argument = normal(argument);
    let style = style_of(&argument);
    let letters = argument.replace("zeta", "").replace(['q', 'ζ', ','], "");
    let is_plain = letters.chars().count() <= 2 && letters.chars().all(char::is_alphabetic);
    values(&normal(stem))
        .filter(|_| style.is_some() || is_plain)
        .map(|found| Values { style, ..found })
}

pub(super) fn role(header: &str) -> Role {
    if header.len() > 200 || header.starts_with(SPAN) || !header.contains(char::is_alphabetic) {
        return Role::Other;
    }
    let name = normal(header);
    let size_of =
        name.strip_prefix('-').or(name.strip_prefix('|').and_then(|rest| rest.strip_suffix('|')));
    if let Some(Key::Quadratic(style)) = size_of.or(name.strip_prefix("abs")).and_then(key) {
        return Role::Key(Key::Quadratic(style.imaginary()));
    } else if let Some(style) = style_of(&name) {
        return Role::Key(Key::Quadratic(style));
    }
    // A capital K is a field, and a small one an index.
    let key = key(&name).filter(|_| name != "k" || header.contains('K'));
    let found = || values_with_argument(header).or_else(|| values(&name));
    key.map(Role::Key).or_else(|| found().map(Role::Values)).unwrap_or(Role::Other)
}
