//! The grammar of formulas and constructors. It builds a tree, and nothing in it is ever run as code.
//!
//! ```text
//! sum       = product {("+" | "-") product}
//! product   = {"+" | "-"} power {["*" | "/"] power}
//! power     = postfix ["^" exponent]
//! postfix   = atom ["!"] {"(" arguments ")" | "[" arguments "]" | "." word | "^+"}
//! atom      = number | word ["_" index] | function operand | "(" sum ")" | "{" sum "}" | "[" arguments "]"
//! arguments = [argument {"," argument}]
//! argument  = sum | ":" word | keyword "=" setting
//! ```
//!
//! Whether a bracket calls or multiplies, and how far a root reaches, depend on the word before. So the
//! parser is written out, which also lets every fault name its place.

use super::tokens::{Kind, Token, fault, tokens};
use crate::{Error, Result};
use rug::Integer;

/// The deepest brackets, roots and powers.
const DEPTH_LIMIT: u32 = 40;
/// These take the next operand, with or without brackets.
const FUNCTIONS: [&str; 14] = [
    "sqrt", "Sqrt", "cbrt", "cos", "Cos", "sin", "Sin", "tan", "Tan", "exp", "Exp", "Qsqrt", "bar",
    "overline",
];
/// These take an index.
const INDEXED: [&str; 3] = ["zeta", "mu", "Qzeta"];
/// The keyword arguments of Sage, Magma and Oscar that cannot change a field, in lower case.
const KEYWORDS: &str = "name names latex_name latex_names var embedding bracket structure check cached \
    sparse global abs dolinearextension assume_disc_small maximize_at_primes precision prec";

#[derive(Clone, Debug)]
pub struct Node {
    pub form: Form,
    /// The byte at which it starts in the whole name.
    pub at: usize,
}

#[derive(Clone, Debug)]
pub enum Form {
    Number(Integer),
    Word(String),
    Text,
    List(Vec<Node>),
    /// Without the arguments that have one of the [`KEYWORDS`]. A method has its object first.
    Call(String, Vec<Node>),
    Sum(Vec<Node>),
    Negative(Box<Node>),
    Product(Vec<Node>),
    Inverse(Box<Node>),
    Power(Box<Node>, Box<Node>),
    Factorial(Box<Node>),
}

/// The names under which brackets after a field, and a raised plus, are calls.
pub const ADJOIN: &str = "adjoin";
pub const REAL: &str = "maximal_totally_real_subfield";

pub fn is_rationals(word: &str) -> bool {
    ["Q", "QQ", "bQ", "bbQ", "Rationals", "RationalField", "rationals_as_number_field"]
        .contains(&word)
}

/// The functions of GP that give a list of polynomials, all for one field if that is abelian.
fn is_compositum(word: &str) -> bool {
    ["polcompositum", "nfcompositum"].contains(&word)
}

impl Node {
    /// Whether brackets after it adjoin numbers, and a plus takes its real subfield.
    fn is_field(&self) -> bool {
        match &self.form {
            Form::Word(word) => is_rationals(word),
            Form::Call(name, _) => {
                [ADJOIN, REAL, "Qzeta", "Qsqrt"].contains(&&name[..])
                    || is_rationals(name)
                    || name.to_lowercase().ends_with("field")
            }
            _ => false,
        }
    }
}

struct Parser<'a> {
    name: &'a str,
    /// The name that an earlier statement gave to the ring of polynomials over Q.
    ring: Option<&'a str>,
    tokens: Vec<Token>,
    next: usize,
    depth: u32,
}

impl Parser<'_> {
    fn peek(&self, ahead: usize) -> &Kind {
        &self.tokens[(self.next + ahead).min(self.tokens.len() - 1)].kind
    }

    fn at(&self) -> usize {
        self.tokens[self.next].at
    }

    fn sees(&self, signs: &str) -> bool {
        matches!(self.peek(0), Kind::Sign(sign) if signs.contains(*sign))
    }

    /// Takes these signs, if they come next.
    fn take(&mut self, signs: &str) -> bool {
        let follow =
            signs.chars().enumerate().all(|(ahead, sign)| *self.peek(ahead) == Kind::Sign(sign));
        if follow {
            self.next += signs.len();
        }
        follow
    }

    fn unexpected(&self) -> Error {
        let what = if *self.peek(0) == Kind::End {
            "the name ends too soon"
        } else {
            "this is not understood"
        };
        fault(self.name, self.at(), what)
    }

    fn close(&mut self, bracket: &str) -> Result<()> {
        if self.take(bracket) {
            Ok(())
        } else if *self.peek(0) == Kind::End {
            Err(fault(
                self.name,
                self.at(),
                format!("the name lacks its closing bracket {bracket}"),
            ))
        } else {
            Err(self.unexpected())
        }
    }

    fn deeper(&mut self) -> Result<()> {
        self.depth += 1;
        crate::require!(
            self.depth <= DEPTH_LIMIT,
            Limit,
            "the name is nested past the limit of {DEPTH_LIMIT} levels"
        );
        Ok(())
    }

    /// One operand of a setting: `'a'`, `false`, `1.41`, `('a',)` or `AA(2).sqrt()`.
    fn setting_operand(&mut self) -> Result<()> {
        self.deeper()?;
        self.take("-");
        self.take(":");
        match (self.peek(0), self.peek(1)) {
            // Python marks a raw string with r.
            (Kind::Word(word), Kind::Text) if word == "r" => self.next += 2,
            (Kind::Word(_) | Kind::Number(_) | Kind::Text, _) => self.next += 1,
            (Kind::Sign('(' | '['), _) => {}
            _ => return Err(self.unexpected()),
        }
        while self.sees("([") {
            let closing = if self.sees("(") { ")" } else { "]" };
            self.next += 1;
            while !self.sees(closing) {
                self.setting()?;
                if !self.take(",") {
                    break;
                }
            }
            self.close(closing)?;
        }
        self.depth -= 1;
        Ok(())
    }

    /// The value of a keyword argument, which is read and not used.
    fn setting(&mut self) -> Result<()> {
        self.setting_operand()?;
        while self.sees("+-*/^.") {
            self.next += 1;
            self.setting_operand()?;
        }
        Ok(())
    }

    fn sees_keyword(&self, ahead: usize) -> bool {
        matches!(self.peek(ahead), Kind::Word(_)) && *self.peek(ahead + 1) == Kind::Sign('=')
    }

    /// Reads `keyword = setting`, for a keyword that cannot change the field.
    fn keyword_argument(&mut self) -> Result<()> {
        let Kind::Word(keyword) = self.peek(0) else { return Err(self.unexpected()) };
        if !KEYWORDS.split_whitespace().any(|known| known.eq_ignore_ascii_case(keyword)) {
            let what = format!("the argument {keyword} is not understood");
            return Err(fault(self.name, self.at(), what));
        }
        self.next += 2;
        self.setting()
    }

    /// The arguments up to a closing bracket, with one of some signs between each two.
    fn arguments(&mut self, separators: &str, closing: &str) -> Result<Vec<Node>> {
        let mut all = Vec::new();
        while !self.sees(closing) {
            if self.sees_keyword(0) {
                self.keyword_argument()?;
            } else if self.sees(":") && matches!(self.peek(1), Kind::Word(_)) {
                // Julia writes a name as `:a`.
                all.push(Node { form: Form::Text, at: self.at() });
                self.next += 2;
            } else {
                all.push(self.sum()?);
            }
            // Julia and Magma set their keyword arguments apart by a semicolon and a colon.
            let starts_keywords = self.sees(";:") && self.sees_keyword(1);
            if !starts_keywords && !self.sees(separators) {
                break;
            }
            self.next += 1;
        }
        self.close(closing)?;
        Ok(all)
    }

    /// An index, an exponent, or what a root covers: one atom, perhaps with a sign.
    fn operand(&mut self) -> Result<Node> {
        let at = self.at();
        if self.take("-") {
            return Ok(Node { form: Form::Negative(Box::new(self.atom()?)), at });
        }
        self.atom()
    }

    fn function(&mut self, name: String) -> Result<Form> {
        if name == "sqrt" && self.take("[") {
            let first = self.sum()?;
            self.close("]")?;
            // With nothing after it, this is Mathematica's bracket.
            if !self.starts_factor() {
                return Ok(Form::Call(name, vec![first]));
            }
            if matches!(self.peek(0), Kind::Word(_)) {
                let what = "the bracket before this may hold an index or a radicand; write sqrt(…)";
                return Err(fault(self.name, self.at(), what));
            }
            return Ok(Form::Call("root".into(), vec![self.operand()?, first]));
        }
        let argument = if self.take("[") {
            self.arguments(",", "]")?
        } else if self.sees("(") || !["cos", "sin", "tan"].contains(&&name[..]) {
            vec![self.operand()?]
        } else {
            vec![self.product()?]
        };
        Ok(Form::Call(name, argument))
    }

    fn word(&mut self, word: String) -> Result<Form> {
        if FUNCTIONS.contains(&&word[..]) {
            return self.function(word);
        }
        if ["frac", "tfrac", "dfrac"].contains(&&word[..]) {
            let numerator = self.atom()?;
            let at = self.at();
            return Ok(Form::Product(vec![
                numerator,
                Node { form: Form::Inverse(Box::new(self.atom()?)), at },
            ]));
        }
        if INDEXED.contains(&&word[..])
            && (self.take("_") || self.sees("({") || matches!(self.peek(0), Kind::Number(_)))
        {
            return Ok(Form::Call(word, vec![self.atom()?]));
        }
        // Magma writes R!f for the polynomial f in the ring R.
        if self.ring == Some(&word[..]) && self.take("!") {
            return Ok(self.atom()?.form);
        }
        if word == "ext" && self.take("<") {
            return Ok(Form::Call("compositum".into(), self.arguments(",|", ">")?));
        }
        // After one letter a bracket multiplies, as in x(x + 1), but GAP's E(n) is a root of unity.
        let is_called = (word.chars().count() > 1 || word == "E")
            && !["QQ", "bQ", "bbQ", "pi", "Pi", "im"].contains(&&word[..]);
        if is_called && self.take("(") {
            return Ok(Form::Call(word, self.arguments(",", ")")?));
        }
        Ok(Form::Word(word))
    }

    fn atom(&mut self) -> Result<Node> {
        self.deeper()?;
        let Token { kind, at } = self.tokens[self.next].clone();
        if !self.starts_factor() && !self.sees("[") && kind != Kind::Text {
            return Err(self.unexpected());
        }
        self.next += 1;
        let form = match kind {
            Kind::Number(n) => Form::Number(n),
            Kind::Word(word) => self.word(word)?,
            Kind::Sign('[') => Form::List(self.arguments(",", "]")?),
            Kind::Sign(bracket) => {
                let inside = self.sum()?;
                self.close(if bracket == '(' { ")" } else { "}" })?;
                inside.form
            }
            _ => Form::Text,
        };
        self.depth -= 1;
        Ok(Node { form, at })
    }

    /// Takes a plus that marks the real subfield.
    fn take_plus(&mut self) -> bool {
        let is_plus =
            *self.peek(0) == Kind::Sign('+') || *self.peek(0) == Kind::Word("plus".into());
        if is_plus && matches!(self.peek(1), Kind::End | Kind::Sign(',' | ')' | ';')) {
            self.next += 1;
            return true;
        }
        self.take("^+") || self.take("^{+}")
    }

    /// Takes the index of the first entry of a list, in a language that counts from `first`.
    fn take_first_index(&mut self, first: u32) -> bool {
        let is_first = self.sees("[")
            && *self.peek(1) == Kind::Number(first.into())
            && *self.peek(2) == Kind::Sign(']');
        if is_first {
            self.next += 3;
        }
        is_first
    }

    fn postfix(&mut self) -> Result<Node> {
        let depth = self.depth;
        let mut node = self.atom()?;
        let at = node.at;
        if self.take("!") {
            return Ok(Node { form: Form::Factorial(Box::new(node)), at });
        }
        // Oscar's constructors return a field with its generator, and GP's compositum is a list.
        if let Form::Call(name, _) = &node.form
            && (is_compositum(name) || (name.contains('_') && node.is_field()))
        {
            self.take_first_index(1);
        }
        while node.is_field() {
            self.deeper()?;
            let (name, arguments) = if self.take("(") {
                (ADJOIN.into(), self.arguments(",;", ")")?)
            } else if self.take("[") {
                (ADJOIN.into(), self.arguments(",", "]")?)
            } else if self.take_plus() {
                (REAL.into(), Vec::new())
            } else if let (true, Kind::Word(method)) = (self.sees("."), self.peek(1).clone()) {
                self.next += 2;
                self.close("(")?;
                let arguments = self.arguments(",", ")")?;
                // Sage's methods return a field with its morphisms.
                self.take_first_index(0);
                (method, arguments)
            } else {
                break;
            };
            node = Node { form: Form::Call(name, [vec![node], arguments].concat()), at };
        }
        self.depth = depth;
        Ok(node)
    }

    fn power(&mut self) -> Result<Node> {
        let mut base = self.postfix()?;
        let at = base.at;
        if !self.take("^") {
            return Ok(base);
        }
        let exponent = Box::new(self.operand()?);
        // LaTeX allows ζ^k_n as well as ζ_n^k.
        if matches!(&base.form, Form::Word(word) if word == "zeta") && self.take("_") {
            base.form = Form::Call("zeta".into(), vec![self.atom()?]);
        }
        Ok(Node { form: Form::Power(Box::new(base), exponent), at })
    }

    fn starts_factor(&self) -> bool {
        matches!(self.peek(0), Kind::Number(_) | Kind::Word(_)) || self.sees("({")
    }

    fn signed_power(&mut self) -> Result<Node> {
        let at = self.at();
        let mut is_negative = false;
        while self.sees("+-") {
            is_negative ^= self.sees("-");
            self.next += 1;
        }
        let power = self.power()?;
        Ok(if is_negative { Node { form: Form::Negative(Box::new(power)), at } } else { power })
    }

    fn product(&mut self) -> Result<Node> {
        let at = self.at();
        let mut factors = vec![self.signed_power()?];
        loop {
            let at = self.at();
            let follows_number = matches!(self.tokens[self.next - 1].kind, Kind::Number(_));
            if self.take("/") {
                factors.push(Node { form: Form::Inverse(Box::new(self.signed_power()?)), at });
            } else if self.take("*") {
                factors.push(self.signed_power()?);
            } else if self.starts_factor()
                && !(follows_number && matches!(self.peek(0), Kind::Number(_)))
            {
                factors.push(self.power()?);
            } else {
                break;
            }
        }
        Ok(if factors.len() == 1 {
            factors.remove(0)
        } else {
            Node { form: Form::Product(factors), at }
        })
    }

    fn sum(&mut self) -> Result<Node> {
        let at = self.at();
        let mut terms = vec![self.product()?];
        while self.sees("+-") {
            terms.push(self.product()?);
        }
        Ok(if terms.len() == 1 { terms.remove(0) } else { Node { form: Form::Sum(terms), at } })
    }
}

/// The tree of some bytes of a name. They may end as a statement or a sentence does, and a polynomial
/// in `= 0`. `ring` is the name of the ring of polynomials over Q, if one has been declared.
pub fn parse(name: &str, bytes: std::ops::Range<usize>, ring: Option<&str>) -> Result<Node> {
    let mut parser = Parser { name, ring, tokens: tokens(name, bytes)?, next: 0, depth: 0 };
    let tree = parser.sum()?;
    if !tree.is_field() && parser.sees("=") && *parser.peek(1) == Kind::Number(Integer::ZERO) {
        parser.next += 2;
    }
    if parser.sees(";.") && *parser.peek(1) == Kind::End {
        parser.next += 1;
    }
    if *parser.peek(0) == Kind::End { Ok(tree) } else { Err(parser.unexpected()) }
}
