//! What a tree means as a field: Q with numbers adjoined, a polynomial, or a constructor of Sage, GP, Magma,
//! Oscar or GAP.

use super::formula::{Formulas, Polynomial};
use super::radicals::Number;
use super::syntax::{ADJOIN, Form, Node, REAL, is_rationals};
use crate::Result;
use rug::Rational;

/// One of the fields whose compositum a name stands for.
pub enum Part {
    Cyclotomic(u64),
    /// The subfield of Q(ζₙ) of a degree, and the one that some units fix.
    OfDegree {
        conductor: u64,
        degree: u64,
    },
    FixedBy {
        conductor: u64,
        units: Vec<i64>,
    },
    SquareRoot(Rational),
    Polynomial(Polynomial),
    Number(Number),
    RealSubfield(Vec<Part>),
    Compositum(Vec<Part>),
    NotAbelian,
}

impl Part {
    /// The number under the root, if some parts are one square root or one quadratic polynomial.
    pub fn radicand(parts: &[Self]) -> Option<Rational> {
        match parts {
            [Self::SquareRoot(radicand)] => Some(radicand.clone()),
            [Self::Polynomial(c)] if c.len() == 3 && c[2] != 0 => {
                Some(c[1].clone().square() - c[0].clone() * &c[2] * 4)
            }
            _ => None,
        }
    }

    /// Whether it is a polynomial of degree 1.
    pub fn is_linear(&self) -> bool {
        matches!(self, Self::Polynomial(c) if c.iter().skip(2).all(|c| *c == 0))
    }
}

/// The end of the message for a name that gives Q, which is mostly a number given to the wrong option.
pub const NAMES_ONLY_Q: &str = "names no field other than Q; a conductor goes with --conductor, and a discriminant with --disc";

/// The constructors by what they take, in lower case and without underscores.
const OF_ORDER: &str = "cyclotomicfield cf polcyclo cyclotomicpolynomial cyclotomic qzeta";
const OF_REAL_ORDER: &str = "cyclotomicrealsubfield cosminpoly";
const OF_RADICAND: &str = "quadraticfield quadpoly qsqrt";
const OF_FIELD: &str = "numberfield absolutefield absolutesimplefield simplify optimizedrepresentation \
    optimisedrepresentation nfinit bnfinit polredabs polredbest";
/// These may end in a flag, which is a number.
const WITH_FLAG: &str = "nfinit bnfinit polredabs polredbest polcompositum nfcompositum";
const OF_FIELDS: &str = "compositum polcompositum nfcompositum extension";
const OF_IMAGINARY_FIELD: &str = "maximalrealsubfield maximaltotallyrealsubfield";

/// The functions of GP that give a polynomial, so that Q(…) adjoins one of its roots.
const OF_POLYNOMIALS: &str =
    "polcyclo polsubcyclo galoissubcyclo quadpoly polcompositum polredabs polredbest pol polrev";
/// The words that people use for a variable, beside single letters.
const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta xi rho tau phi psi omega";

fn is_among(names: &str, word: &str) -> bool {
    names.split_whitespace().any(|known| known == word)
}

impl Node {
    /// Whether it only names a generator or a variable. A capital letter would more likely be a field
    /// that the name does not define, but for the usual variables.
    pub fn is_name(&self) -> bool {
        match &self.form {
            Form::Text => true,
            Form::Word(word) => {
                let stem = word.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
                let is_letter = |c: char| c.is_lowercase() || "TXY".contains(c);
                stem.parse().is_ok_and(is_letter) || is_among(GREEK, stem)
            }
            Form::List(entries) => entries.iter().all(Self::is_name),
            _ => false,
        }
    }

    /// Whether it is Q or Z, as a ring of coefficients.
    pub fn is_rational_ring(&self) -> bool {
        let is_ring = |word: &str| is_rationals(word) || is_among("ZZ Integers IntegerRing", word);
        match &self.form {
            Form::Word(word) => is_ring(word),
            Form::Call(name, arguments) => is_ring(name) && arguments.is_empty(),
            _ => false,
        }
    }

    fn is_field_itself(&self) -> bool {
        matches!(&self.form, Form::Call(name, _) if [ADJOIN, REAL].contains(&&name[..]))
    }
}

impl Formulas<'_> {
    fn generator(&mut self, node: &Node) -> Result<Part> {
        if let Form::Call(name, arguments) = &node.form
            && let ("mu", [order]) = (&name[..], &arguments[..])
        {
            return Ok(Part::Cyclotomic(self.positive(order)?));
        }
        if let Form::Call(name, _) = &node.form
            && is_among(OF_POLYNOMIALS, &name.to_lowercase())
        {
            return Ok(Part::Compositum(self.field(node)?));
        }
        // This is more likely an index, or the last digits of a number with a comma in it.
        if let Form::Number(n) = &node.form {
            return Err(self.fault(node, format!("adjoining {n} adds nothing to a field")));
        }
        Ok(match self.number(node)? {
            None => Part::NotAbelian,
            Some(Number::Turn(turn)) => Part::Cyclotomic(turn.denom().to_u64().unwrap_or(u64::MAX)),
            Some(Number::Root(inside)) => match *inside {
                Number::Rational(radicand) => Part::SquareRoot(radicand),
                inside => Part::Number(Number::Root(Box::new(inside))),
            },
            Some(number) => Part::Number(number),
        })
    }

    fn coefficients(&mut self, entries: &[Node]) -> Result<Polynomial> {
        entries.iter().map(|entry| self.rational(entry)).collect()
    }

    fn compositum(&mut self, nodes: &[Node]) -> Result<Vec<Part>> {
        let mut parts = Vec::new();
        for node in nodes {
            parts.extend(self.field(node)?);
        }
        Ok(parts)
    }

    fn units(&mut self, node: &Node) -> Result<Vec<i64>> {
        let entries = if let Form::List(entries) = &node.form {
            &entries[..]
        } else {
            std::slice::from_ref(node)
        };
        entries
            .iter()
            .map(|entry| {
                self.integer(entry)?.to_i64().ok_or_else(|| self.fault(entry, "this is too large"))
            })
            .collect()
    }

    fn constructor(&mut self, node: &Node, name: &str, given: &[Node]) -> Result<Vec<Part>> {
        let plain = name.to_lowercase().replace('_', "");
        let is_among = |names: &str| is_among(names, &plain);
        let names = given.iter().skip(1).rev().take_while(|argument| argument.is_name()).count();
        let mut arguments = &given[..given.len() - names];
        if let [fields @ .., Node { form: Form::Number(_), .. }] = arguments
            && is_among(WITH_FLAG)
        {
            arguments = fields;
        }
        let part = match (&plain[..], arguments) {
            (ADJOIN, [_, ..]) => {
                let mut parts = self.field(&given[0])?;
                for generator in &given[1..] {
                    parts.push(self.generator(generator)?);
                }
                return Ok(parts);
            }
            (_, []) if is_rationals(name) => return Ok(Vec::new()),
            ("gaussianfield" | "gaussianrationals", []) => Part::Cyclotomic(4),
            (_, [order]) if is_among(OF_ORDER) => Part::Cyclotomic(self.positive(order)?),
            (_, [order]) if is_among(OF_REAL_ORDER) => {
                Part::RealSubfield(vec![Part::Cyclotomic(self.positive(order)?)])
            }
            (_, [radicand]) if is_among(OF_RADICAND) => Part::SquareRoot(self.rational(radicand)?),
            (_, [field]) if is_among(OF_FIELD) => return self.field(field),
            (_, [field]) if is_among(OF_IMAGINARY_FIELD) => Part::RealSubfield(self.field(field)?),
            (_, fields @ [_, _, ..]) if is_among(OF_FIELDS) => return self.compositum(fields),
            ("polsubcyclo", [n, degree]) => {
                Part::OfDegree { conductor: self.positive(n)?, degree: self.positive(degree)? }
            }
            ("galoissubcyclo", [n, units]) => {
                Part::FixedBy { conductor: self.positive(n)?, units: self.units(units)? }
            }
            ("polrev" | "polynomial", [rings @ .., Node { form: Form::List(entries), .. }])
                if rings.iter().all(Node::is_rational_ring) =>
            {
                Part::Polynomial(self.coefficients(entries)?)
            }
            ("pol", [Node { form: Form::List(entries), .. }]) => {
                Part::Polynomial(self.coefficients(entries)?.into_iter().rev().collect())
            }
            _ => {
                let is_number = self.number(node).is_ok();
                let advice = if is_number {
                    "is a number, and its field is written Q(…)"
                } else {
                    "with these arguments is not understood as a field"
                };
                return Err(self.fault(node, format!("{name} {advice}")));
            }
        };
        Ok(vec![part])
    }

    pub fn field(&mut self, node: &Node) -> Result<Vec<Part>> {
        let polynomial = match &node.form {
            Form::Word(word) if is_rationals(word) => return Ok(Vec::new()),
            Form::Word(word) if word == "Qi" => return Ok(vec![Part::Cyclotomic(4)]),
            Form::Word(word) if word.chars().count() > 1 || !node.is_name() => {
                return Err(self.fault(node, format!("{word} is not understood as a field")));
            }
            Form::Call(name, arguments) => return self.constructor(node, name, arguments),
            Form::Product(factors) if factors.iter().all(Node::is_field_itself) => {
                return self.compositum(factors);
            }
            Form::List(entries) => match self.coefficients(entries) {
                Ok(coefficients) => coefficients,
                // Sage and Magma take a list of polynomials for their compositum.
                Err(_) if entries.iter().all(|entry| self.rational(entry).is_err()) => {
                    return self.compositum(entries);
                }
                Err(error) => return Err(error),
            },
            _ => self.polynomial(node)?,
        };
        if polynomial.iter().skip(1).all(|c| *c == 0) {
            return Err(self.fault(node, format!("a constant {NAMES_ONLY_Q}")));
        }
        Ok(vec![Part::Polynomial(polynomial)])
    }
}
