//! What may stand around a name when it is copied from a session or from the LMFDB: a prompt, the
//! declaration of a ring of polynomials, an assignment, and quotation marks.
//!
//! Each of these is matched whole. Whatever does not match stays in the name, whose grammar refuses it.

use super::syntax::{self, Form, Node};

/// The prompts of Sage, GP, Magma and Oscar, and those that the LMFDB prints for them.
const PROMPTS: [&str; 9] =
    ["sage:", "gp:", "pari:", "magma:", "oscar:", "julia>", "gp >", "?", ">"];
/// The comment with which the LMFDB heads the lines, after the sign of a comment in each system.
const HEADING: &str = "Define the number field";
const COMMENT_SIGNS: [&str; 4] = ["#", "\\\\", "//", "comment:"];

/// A name without its frame.
pub struct Statement<'a> {
    pub name: &'a str,
    /// The name that a declaration gave to the ring of polynomials over Q.
    pub ring: Option<&'a str>,
}

fn without_prompt(text: &str) -> &str {
    let text = text.trim();
    PROMPTS.iter().find_map(|prompt| text.strip_prefix(prompt)).map_or(text, str::trim_start)
}

fn without_heading(text: &str) -> &str {
    let after_sign = COMMENT_SIGNS.iter().find_map(|sign| text.trim_start().strip_prefix(sign));
    let after_heading = after_sign.and_then(|rest| rest.trim_start().strip_prefix(HEADING));
    after_heading.map_or(text, |rest| rest.strip_prefix(':').unwrap_or(rest))
}

fn without_quotes(text: &str) -> &str {
    let inside = |(open, close): (char, char)| text.strip_prefix(open)?.strip_suffix(close);
    [('"', '"'), ('\'', '\''), ('“', '”'), ('‘', '’')].into_iter().find_map(inside).unwrap_or(text)
}

fn is_identifier(word: &str) -> bool {
    word.starts_with(char::is_alphabetic)
        && word.chars().all(|c| c.is_alphanumeric() || "_{}".contains(c))
}

/// The variables on the left of an assignment: `K`, `K.<a>`, `K<a, b>` or `K, a`.
fn variables(target: &str) -> Option<Vec<&str>> {
    let target = target.trim_matches(['$', ' ', '\t', ':', '\\']);
    let mut all: Vec<&str> = Vec::new();
    match target.strip_suffix('>').and_then(|rest| rest.split_once('<')) {
        Some((first, generators)) => {
            all.push(first.strip_suffix('.').unwrap_or(first).trim());
            all.extend(generators.split(',').map(str::trim));
        }
        None => all.extend(target.split(',').map(str::trim)),
    }
    all.iter().all(|word| is_identifier(word)).then_some(all)
}

struct Assignment<'a> {
    /// The first of the variables on the left.
    variable: &'a str,
    value: &'a str,
}

fn assignment(text: &str) -> Option<Assignment<'_>> {
    let (target, value) = text.split_once('=')?;
    Some(Assignment { variable: variables(target)?[0], value: value.trim() })
}

/// Whether a value is the ring of polynomials over Q or Z, or its variable.
fn is_declaration(value: &str) -> bool {
    let Ok(Node { form: Form::Call(function, arguments), .. }) =
        syntax::parse(value, 0..value.len(), None)
    else {
        return false;
    };
    let has_rational_base = arguments.first().is_some_and(Node::is_rational_ring)
        && arguments[1..].iter().all(Node::is_name);
    match &function[..] {
        "polygen" | "PolynomialRing" | "polynomial_ring" | syntax::ADJOIN => has_rational_base,
        "var" => arguments.iter().all(Node::is_name),
        _ => false,
    }
}

/// Takes the frame off a text.
pub fn unframed(text: &str) -> Statement<'_> {
    let mut rest = without_prompt(without_heading(without_quotes(text.trim())));
    let mut ring = None;
    if let Some((first, later)) = rest.split_once([';', '\n'])
        && let Some(declared) = assignment(first)
        && is_declaration(declared.value)
        && !later.trim().is_empty()
    {
        ring = Some(declared.variable);
        rest = without_prompt(later);
    }
    if let Some(Assignment { variable, value }) = assignment(rest) {
        // With the variable on both sides, as in x = x² − 1, this is an equation.
        let mut words = value.split(|c: char| !c.is_alphabetic());
        if !words.any(|word| word == variable) {
            rest = value;
        }
    }
    Statement { name: without_quotes(rest).trim(), ring }
}
