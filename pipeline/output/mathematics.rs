//! The entries of a table as mathematics, in the markup of the reports.
//!
//! A long number stays outside the dollar signs, where a line can break inside it.

use super::markup::literal;
use super::notation::Kind;

/// The most digits that are set inside a formula.
const LONGEST_NUMBER: usize = 15;

/// How to write Z/4Z × Z/2Z × Z/2Z.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum GroupNotation {
    /// C₄ × C₂²
    #[default]
    Cyclic,
    /// Z/4Z × (Z/2Z)²
    Quotients,
    /// Z/4 ⊕ (Z/2)²
    Sums,
    /// [4, 2, 2]
    List,
}

fn is_number(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// A power of one cyclic group.
fn cyclic_power(order: &str, count: usize, notation: GroupNotation) -> String {
    let is_long = order.len() > LONGEST_NUMBER;
    let number = if is_long { format!("${order}$") } else { order.into() };
    let cyclic = match notation {
        GroupNotation::Quotients => format!("ℤ/{number}ℤ"),
        GroupNotation::Sums => format!("ℤ/{number}"),
        _ if is_long => format!("C({number})"),
        _ => format!("C_{{{number}}}"),
    };
    let power = match notation {
        _ if count == 1 => cyclic,
        GroupNotation::Cyclic => format!("{cyclic}^{{{count}}}"),
        _ => format!("({cyclic})^{{{count}}}"),
    };
    format!("${power}$").replace("$$", "")
}

/// A group whose invariant factors are written between spaces.
fn group(text: &str, notation: GroupNotation) -> Option<String> {
    let orders: Vec<&str> = text.split_whitespace().filter(|&order| order != "1").collect();
    if !orders.iter().all(|order| is_number(order)) {
        return None;
    }
    let powers =
        orders.chunk_by(|a, b| a == b).map(|run| cyclic_power(run[0], run.len(), notation));
    let powers: Vec<String> = powers.collect();
    Some(match notation {
        GroupNotation::List => format!("[{}]", orders.join(", ")),
        GroupNotation::Sums if powers.is_empty() => "0".into(),
        _ if powers.is_empty() => "1".into(),
        GroupNotation::Sums => powers.join(" $⊕$ "),
        _ => powers.join(" $×$ "),
    })
}

/// A part of a formula between spaces. A word, or a number with a mark, stays text.
fn term(text: &str) -> String {
    let is_word = text.as_bytes().windows(2).any(|pair| pair.iter().all(u8::is_ascii_alphabetic));
    let is_plain = text.chars().all(|c| c.is_ascii_alphanumeric() || "^_*+-/(),;[]".contains(c));
    if text == "*" {
        return "$·$".into();
    } else if is_word || !is_plain || is_number(text) || text.ends_with(['^', '_']) {
        return literal(text);
    }
    let mut set = String::new();
    for run in text.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit()) {
        let run = String::from_utf8_lossy(run);
        if set.ends_with(['^', '_']) {
            set += &format!("{{{run}}}");
        } else if run.len() > LONGEST_NUMBER {
            set += &format!("${run}$");
        } else if run == "Z" {
            set.push('ℤ');
        } else if run != "*" {
            set += &run;
        }
    }
    format!("${set}$").replace("$$", "")
}

/// The markup of an entry, given its plain text.
pub(super) fn entry(text: &str, kind: Kind, notation: GroupNotation) -> String {
    match kind {
        _ if text.is_empty() => String::new(),
        Kind::Word | Kind::Integer | Kind::Text
            if text.strip_prefix('-').is_some_and(is_number) =>
        {
            if text.len() > LONGEST_NUMBER {
                format!("$-${}", &text[1..])
            } else {
                format!("${text}$")
            }
        }
        Kind::Group => group(text, notation).unwrap_or_else(|| literal(text)),
        Kind::List => literal(&text.replace(' ', ", ")),
        Kind::Formula => text.split(' ').map(term).collect::<Vec<String>>().join(" "),
        Kind::Truth => if text == "true" { "yes" } else { "no" }.into(),
        _ => literal(text),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::output::markup::{Target, render};

    #[test]
    fn groups_in_each_notation() {
        let set =
            |text: &str, notation| render(&entry(text, Kind::Group, notation), Target::Markdown);
        assert_eq!(set("4 2 2", GroupNotation::Cyclic), "C₄ × C₂²");
        assert_eq!(set("4 2 2", GroupNotation::Quotients), "ℤ/4ℤ × (ℤ/2ℤ)²");
        assert_eq!(set("4 2 2", GroupNotation::Sums), "ℤ/4 ⊕ (ℤ/2)²");
        assert_eq!(set("4 2 2", GroupNotation::List), r"\[4, 2, 2\]");
        assert_eq!(set("1", GroupNotation::Cyclic), "1");
        assert_eq!(set("12345678901234567 3", GroupNotation::Cyclic), "C(12345678901234567) × C₃");
    }

    #[test]
    fn a_formula_has_no_sign_for_a_product_and_breaks_in_a_long_number() {
        let set =
            |text: &str| render(&entry(text, Kind::Formula, GroupNotation::Cyclic), Target::Latex);
        assert_eq!(set("T^12 + 12*T"), "$T^{12}$ $+$ $12T$");
        assert_eq!(set("3^4 * 19 * 727?"), r"$3^{4}$ $\cdot$ 19 $\cdot$ 727?");
        assert_eq!(
            set("1234567890123456*T"),
            r"1\,\allowbreak{}23456\,\allowbreak{}78901\,\allowbreak{}23456$T$"
        );
        assert_eq!(set("all"), "all");
    }
}
