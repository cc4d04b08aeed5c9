//! The sentences that Sage, Magma and Oscar print for a field. Case and spacing do not matter.
//!
//! ```text
//! sentence   = ["the"] (subfield | order | cyclotomic | defined | "rational field") ["."]
//! subfield   = ["maximal"] ["totally"] "real subfield of" field
//! order      = ("maximal order in" | "maximal order of" | "ring of integers of") field
//! cyclotomic = "cyclotomic field of order" formula ["and degree" formula]
//! defined    = kind "field" ["in" name] ["over rational field"] definition ["with" name "=" decimal] ["over" field]
//! kind       = ["relative"] ["non-simple"] "number" | ["real" | "imaginary"] "quadratic"
//! definition = ("with defining polynomial" | "with defining polynomials" | "defined by") formula
//! field      = sentence | formula
//! ```
//!
//! What a sentence says beside its definition, such as a degree, must be true.

use super::constructors::Part;
use super::formula::Formulas;
use super::syntax::{self, Node};
use super::tokens::{fault, place};
use crate::arith::primes::totient;
use crate::{Error, Result, require};
use std::cmp::Ordering;

/// The words that end a formula inside a sentence.
const CONNECTIVES: [&str; 3] = ["with", "over", "and"];
/// The most fields that a sentence may build on one another.
const DEPTH_LIMIT: u32 = 16;

/// What the words before "field" say of its polynomial.
#[derive(Clone, Copy)]
enum Kind {
    Any,
    /// With the sign of the discriminant, if that is stated.
    Quadratic(Option<Ordering>),
}

struct Reader<'a> {
    /// The whole name, and the part of it that is not yet read.
    name: &'a str,
    rest: &'a str,
    depth: u32,
}

impl<'a> Reader<'a> {
    fn fault(&self, what: &str) -> Error {
        fault(self.name, place(self.name, self.rest).start, what)
    }

    fn take_word(&mut self) -> &'a str {
        let (word, after) =
            self.rest.split_at(self.rest.find(char::is_whitespace).unwrap_or(self.rest.len()));
        self.rest = after.trim_start();
        word
    }

    /// Takes some words, if all of them come next.
    fn take(&mut self, phrase: &str) -> bool {
        let start = self.rest;
        let follows = phrase.split(' ').all(|word| self.take_word().eq_ignore_ascii_case(word));
        if !follows {
            self.rest = start;
        }
        follows
    }

    fn take_any(&mut self, phrases: &[&str]) -> bool {
        phrases.iter().any(|phrase| self.take(phrase))
    }

    /// The text up to the next connective.
    fn take_clause(&mut self) -> &'a str {
        let start = self.rest;
        let is_connective =
            |word: &&str| CONNECTIVES.iter().any(|known| known.eq_ignore_ascii_case(word));
        let connective = start.split_whitespace().find(is_connective);
        let (clause, after) =
            start.split_at(connective.map_or(start.len(), |word| place(start, word).start));
        self.rest = after;
        clause.trim_end()
    }

    fn formula(&mut self) -> Result<Node> {
        syntax::parse(self.name, place(self.name, self.take_clause()), None)
    }

    /// A field inside a sentence, by any name.
    fn field(&mut self) -> Result<Vec<Part>> {
        self.depth += 1;
        require!(
            self.depth <= DEPTH_LIMIT,
            Limit,
            "the name is nested past the limit of {DEPTH_LIMIT} fields"
        );
        if let Some(parts) = self.sentence()? {
            return Ok(parts);
        }
        if self.take("its base field") {
            return Err(self.fault("the base field is not named; write it after \"over\""));
        }
        Formulas::new(self.name).field(&self.formula()?)
    }

    fn cyclotomic(&mut self) -> Result<Part> {
        let formulas = &mut Formulas::new(self.name);
        let order = formulas.positive(&self.formula()?)?;
        if self.take("and degree") {
            let degree = self.formula()?;
            if formulas.positive(&degree)? != totient(order) {
                let what = format!("Q(ζ_{order}) has degree {}", totient(order));
                return Err(formulas.fault(&degree, what));
            }
        }
        Ok(Part::Cyclotomic(order))
    }

    fn kind(&mut self) -> Option<Kind> {
        let general = [
            "number field",
            "relative number field",
            "non-simple number field",
            "relative non-simple number field",
        ];
        if self.take_any(&general) {
            Some(Kind::Any)
        } else if self.take("quadratic field") {
            Some(Kind::Quadratic(None))
        } else if self.take("real quadratic field") {
            Some(Kind::Quadratic(Some(Ordering::Greater)))
        } else if self.take("imaginary quadratic field") {
            Some(Kind::Quadratic(Some(Ordering::Less)))
        } else {
            None
        }
    }

    /// Sage's `a = 4.79?*I`, which only chooses one root of the polynomial.
    fn embedding(&mut self, generator: &str) -> Result<()> {
        let error = self.fault("this is not understood");
        let Some((variable, value)) = self.take_clause().split_once('=') else { return Err(error) };
        let is_decimal = |c: char| c.is_ascii_digit() || c.is_whitespace() || ".?e+-*I".contains(c);
        if variable.trim() == generator && value.chars().all(is_decimal) {
            Ok(())
        } else {
            Err(error)
        }
    }

    /// What follows the word "field", for one that a polynomial defines.
    fn defined(&mut self, kind: Kind) -> Result<Vec<Part>> {
        let generator = if self.take("in") { self.take_word() } else { "" };
        self.take("over rational field");
        let definitions = ["with defining polynomial", "with defining polynomials", "defined by"];
        if !self.take_any(&definitions) {
            return Err(self.fault("a defining polynomial is needed here"));
        }
        let formulas = &mut Formulas::new(self.name);
        let polynomial = self.formula()?;
        let mut parts = formulas.field(&polynomial)?;
        if let Kind::Quadratic(sign) = kind {
            let found = Part::radicand(&parts).map(|radicand| radicand.cmp0());
            if found.is_none() || (sign.is_some() && found != sign) {
                return Err(formulas.fault(&polynomial, "this defines another kind of field"));
            }
        }
        if self.take("with") {
            self.embedding(generator)?;
        }
        // The polynomial has rational coefficients, so a root of it over a base gives the compositum.
        if self.take("over") {
            parts.extend(self.field()?);
        }
        Ok(parts)
    }

    /// The field of the sentence that starts here, if one does.
    fn sentence(&mut self) -> Result<Option<Vec<Part>>> {
        let start = self.rest;
        self.take("the");
        let real =
            ["maximal real subfield of", "maximal totally real subfield of", "real subfield of"];
        let parts = if self.take_any(&real) {
            vec![Part::RealSubfield(self.field()?)]
        } else if self.take_any(&["maximal order in", "maximal order of", "ring of integers of"]) {
            self.field()?
        } else if self.take("cyclotomic field of order") {
            vec![self.cyclotomic()?]
        } else if self.take("rational field") {
            Vec::new()
        } else if let Some(kind) = self.kind() {
            self.defined(kind)?
        } else {
            self.rest = start;
            return Ok(None);
        };
        Ok(Some(parts))
    }
}

/// The field of a piece of a name, if that starts as a sentence does. It must then be one to its end.
pub fn read(name: &str, piece: &str) -> Result<Option<Vec<Part>>> {
    require!(
        !piece.contains("morphism"),
        Invalid,
        "this is a field together with a morphism, which names other fields too; give the field alone"
    );
    let mut reader = Reader { name, rest: piece.strip_suffix('.').unwrap_or(piece), depth: 0 };
    let parts = reader.sentence()?;
    if parts.is_some() && !reader.rest.is_empty() {
        return Err(reader.fault("this is not understood"));
    }
    Ok(parts)
}
