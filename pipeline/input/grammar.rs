//! What a cell says. Whatever this grammar does not allow is refused, with the piece named.
//!
//! ```text
//! cell     = [relation] value {"=" value} {note}
//! relation = "=" | "≠" | "<" | "≤" | ">" | "≥"
//! value    = ["-"] (rounded | power {times power})
//! power    = digits ["^" digits] {note}
//! note     = a footnote | "*" | "†" | "[1]" | a raised letter or sign
//! ```

use super::marks::{self, GAP, NOTE, RAISED, SPAN};
pub use super::numbers::Value;
use super::numbers::{self};
use rug::{Integer, ops::Pow};
use std::cmp::Ordering;

/// The most bits that a value may have.
const BIT_LIMIT: u64 = 1 << 22;
const TIMES: [char; 7] = ['*', '·', '×', '⋅', '∙', '•', 'x'];
const NOTE_SIGNS: [char; 8] = [NOTE, '*', '†', '‡', '§', '¶', '★', '‖'];

/// Why a cell cannot be read.
pub type Refusal = String;

/// How the true value stands to the printed one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Relation {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

impl Relation {
    pub fn holds(self, actual: &Integer, printed: &Integer) -> bool {
        let order: Ordering = actual.cmp(printed);
        match self {
            Self::Equal => order.is_eq(),
            Self::Unequal => order.is_ne(),
            Self::Less => order.is_lt(),
            Self::AtMost => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::AtLeast => order.is_ge(),
        }
    }
}

/// The meaning of a cell.
#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub relation: Relation,
    /// One value, or the sides of an equation such as `8 = 2^3`.
    pub values: Vec<Value>,
    /// The last value if its final superscript were the mark of a footnote.
    pub if_footnote: Option<Integer>,
}

impl Statement {
    pub fn new(relation: Relation, value: impl Into<Integer>) -> Self {
        Self { relation, values: vec![Value::Exact(value.into())], if_footnote: None }
    }
}

fn is_space(c: char) -> bool {
    c == ' ' || c == GAP
}

fn unexpected(rest: &str) -> Refusal {
    match rest.chars().take(12).collect::<String>() {
        piece if piece.is_empty() => "a number is missing".into(),
        piece => format!("{:?} is not understood here", marks::shown(&piece)),
    }
}

/// Takes what a `^` raises: a group in braces or parentheses, or a run of digits, or one character.
fn script<'a>(rest: &mut &'a str) -> &'a str {
    let text = rest.trim_start();
    let closed = [('{', '}'), ('(', ')')]
        .iter()
        .find_map(|&(open, close)| text.strip_prefix(open)?.split_once(close));
    let digits = text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len());
    let length = if digits > 0 { digits } else { text.chars().next().map_or(0, char::len_utf8) };
    let inside;
    (inside, *rest) = closed.unwrap_or(text.split_at(length));
    inside.trim()
}

/// Whether a superscript can only be the mark of a footnote.
fn is_note(script: &str) -> bool {
    let is_mark = |part: &str| {
        let part = part.trim();
        let is_bracketed = part.ends_with([']', ')']);
        is_bracketed
            || matches!(part.as_bytes(), [b'a'..=b'h'])
            || (!part.is_empty() && part.chars().all(|c| NOTE_SIGNS.contains(&c)))
    };
    script.split(',').all(is_mark)
}

/// The cell without the marks of footnotes at its end.
pub fn without_notes(mut text: &str) -> &str {
    loop {
        text = text.trim_matches(is_space);
        let raised = text.rfind(['^', RAISED]).filter(|&at| {
            let mut rest = text[at..].trim_start_matches(['^', RAISED]);
            is_note(script(&mut rest)) && rest.is_empty()
        });
        let reference = text.strip_suffix(']').and_then(|rest| rest.rsplit_once('[')).filter(
            |(before, mark)| {
                mark.len() <= 3
                    && before.trim_end().ends_with(|c: char| c.is_ascii_digit() || c == ']')
            },
        );
        match text.strip_suffix(NOTE_SIGNS).filter(|before| !before.ends_with('^')) {
            Some(before) => text = before,
            None => match raised.map(|at| &text[..at]).or(reference.map(|(before, _)| before)) {
                Some(before) => text = before,
                None => return text,
            },
        }
    }
}

/// Reads products of powers.
struct Product {
    /// In a column of factors, spaces multiply.
    of_factors: bool,
    if_footnote: Option<Integer>,
}

impl Product {
    fn base(&self, rest: &mut &str) -> Result<Integer, Refusal> {
        let is_part =
            |c: char| c.is_ascii_digit() || ",.'’_".contains(c) || (c == ' ' && !self.of_factors);
        let digits = rest[..rest.find(|c: char| !is_part(c)).unwrap_or(rest.len())].trim_end();
        if !digits.starts_with(|c: char| c.is_ascii_digit()) || digits.ends_with('_') {
            return Err(unexpected(rest));
        }
        *rest = &rest[digits.len()..];
        numbers::natural(digits)
    }

    fn read(&mut self, mut rest: &str) -> Result<Integer, Refusal> {
        let mut product = Integer::from(1);
        loop {
            let base = self.base(&mut rest)?;
            let mut exponent = 1;
            let operator = rest.trim_start_matches(' ');
            let after_operator =
                operator.strip_prefix(['^', RAISED]).or(operator.strip_prefix("**"));
            self.if_footnote = None;
            if let Some(after) = after_operator {
                rest = after;
                let raised = script(&mut rest);
                if !is_note(raised) {
                    exponent = raised
                        .parse()
                        .map_err(|_| format!("the exponent {raised:?} is no whole number"))?;
                    self.if_footnote =
                        operator.starts_with(RAISED).then(|| Integer::from(&product * &base));
                }
            }
            let bits = u64::from(exponent) * u64::from(base.significant_bits());
            if bits + u64::from(product.significant_bits()) > BIT_LIMIT {
                return Err("the number is past the limit of 2^22 bits".into());
            }
            product *= base.pow(exponent);
            let next = rest.trim_start_matches(|c: char| is_space(c) || c == NOTE);
            let is_set_apart = (self.of_factors && rest.starts_with(is_space)) || exponent != 1;
            match next.strip_prefix(TIMES) {
                _ if next.is_empty() => return Ok(product),
                Some(after) => rest = after.trim_start_matches(is_space),
                None if is_set_apart => rest = next,
                None => return Err(unexpected(next)),
            }
        }
    }
}

/// Reads a tidy cell. In a column of factors, spaces alone multiply too.
pub fn statement(cell: &str, of_factors: bool) -> Result<Statement, Refusal> {
    if let Ok(small) = cell.parse::<i64>() {
        return Ok(Statement::new(Relation::Equal, small));
    } else if let Some(piece) = marks::first_unknown(cell) {
        return Err(format!("{piece} is not understood"));
    } else if cell.starts_with(SPAN) {
        return Err("the cell on the left spans this column too".into());
    } else if cell.len() as u64 > BIT_LIMIT / 2 {
        return Err("the cell is past the limit of 2 MiB".into());
    } else if cell.starts_with('=') && !cell.starts_with("= ") && cell[1..].parse::<i64>().is_err()
    {
        return Err("this is a formula, and its value is not saved".into());
    }
    use Relation::*;
    let signs = [
        (">=", AtLeast),
        ("<=", AtMost),
        ("!=", Unequal),
        ("≥", AtLeast),
        ("≤", AtMost),
        ("≠", Unequal),
        (">", Greater),
        ("<", Less),
        ("=", Equal),
    ];
    let text = without_notes(cell);
    let signed =
        signs.iter().find_map(|&(sign, relation)| Some((relation, text.strip_prefix(sign)?)));
    let (relation, text) = signed.unwrap_or((Equal, text));
    let mut values = Vec::new();
    let mut if_footnote = None;
    for side in text.split('=').map(|side| side.trim_matches(is_space)) {
        let size = side.strip_prefix(['-', '+']).unwrap_or(side).trim_start();
        let mut product =
            Product { of_factors: of_factors && !size.contains(TIMES), if_footnote: None };
        // Our own factorizations mark probable primes and composites.
        let cleaned = if of_factors { size.replace(['[', ']', '?'], "") } else { size.into() };
        let value = match numbers::scientific(size) {
            Some(value) => value,
            None => Value::Exact(product.read(&cleaned)?),
        };
        values.push(match value {
            Value::Exact(n) if side.starts_with('-') => Value::Exact(-n),
            other => other,
        });
        if_footnote = product.if_footnote;
    }
    Ok(Statement { relation, values, if_footnote })
}

/// A conductor, a prime or a discriminant.
pub fn key(cell: &str, name: &str) -> Result<i64, Refusal> {
    let number = wide_key(cell, name)?;
    let short = number.to_i64().filter(|short| short.unsigned_abs() < 1 << 62);
    short.ok_or(format!("the {name} {number} is past every limit"))
}

/// The most bits of a key. No discriminant within the limit has as many.
const KEY_BITS: u32 = 512;

/// The same as [`key`], for a key that may be a large discriminant.
pub fn wide_key(cell: &str, name: &str) -> Result<Integer, Refusal> {
    if let Ok(small) = cell.parse::<i64>() {
        return Ok(small.into());
    } else if cell.is_empty() {
        return Err(format!("the {name} is missing"));
    }
    let text = marks::shown(cell);
    // A key is often written with its factors, as in `p = 23` or `15 = 3·5`.
    let named = cell.split_once('=').filter(|(letter, _)| {
        letter.trim().chars().count() == 1 && letter.starts_with(char::is_alphabetic)
    });
    let read = statement(named.map_or(cell, |(_, value)| value.trim()), false)
        .map_err(|cause| format!("the {name} {text}: {cause}"))?;
    match &read.values[0] {
        _ if read.relation != Relation::Equal
            || read.values.iter().any(|value| *value != read.values[0]) =>
        {
            Err(format!("the {name} {text} is not one number"))
        }
        // The powers of small primes are the only ones that are written as keys.
        _ if read.if_footnote.is_some_and(|base| base > 13) => {
            Err(format!("the superscript in the {name} {text} may be a power or a footnote"))
        }
        Value::Exact(n) => Some(n.clone())
            .filter(|n| n.significant_bits() <= KEY_BITS)
            .ok_or(format!("the {name} {text} is past every limit")),
        Value::Rounded(_) => Err(format!("the {name} {text} has been rounded")),
    }
}

/// A list such as `[3, 3]`, `(2,4)`, `62 110` or `C_3 × C_9`. In a list, `3^2` is refused, since it
/// may be one entry or two.
pub fn list(cell: &str) -> Result<Vec<Integer>, Refusal> {
    if let Some(piece) = marks::first_unknown(cell) {
        return Err(format!("{piece} is not understood"));
    }
    let inside = without_notes(cell).trim_matches(['[', ']', '(', ')', '{', '}']);
    let entries = inside
        .split(|c: char| is_space(c) || ",;×x⊕".contains(c))
        .filter(|entry| !entry.is_empty());
    let number = |entry: &str| {
        let order =
            entry.trim_start_matches(['C', 'Z', '/', '_', '{']).trim_end_matches(['Z', '}']);
        order.parse().ok().filter(|_| numbers::all_digits(order)).ok_or_else(|| unexpected(entry))
    };
    entries.map(number).collect()
}
