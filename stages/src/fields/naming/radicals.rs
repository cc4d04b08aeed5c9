//! What a tree means as a number built from roots of unity and square roots.

use super::formula::Formulas;
use super::syntax::{Form, Node};
use crate::{Error, Result, require};
use rug::{Integer, Rational, ops::Pow};

/// A larger power, or a root of a larger index, is past every other limit.
const EXPONENT_LIMIT: u32 = 1 << 12;
const UNITS: [&str; 3] = ["i", "I", "im"];

#[derive(Clone, Debug, PartialEq)]
pub enum Number {
    Rational(Rational),
    /// exp(2πi·this).
    Turn(Rational),
    /// The principal square root.
    Root(Box<Number>),
    Sum(Vec<Number>),
    Product(Vec<Number>),
    Inverse(Box<Number>),
    Power(Box<Number>, u32),
}

impl Number {
    fn times(self, factor: impl Into<Rational>) -> Self {
        Self::Product(vec![Self::Rational(factor.into()), self])
    }

    /// ζ + sign/ζ.
    fn with_inverse(turn: &Rational, sign: i32) -> Self {
        Self::Sum(vec![Self::Turn(turn.clone()), Self::Turn(-turn.clone()).times(sign)])
    }

    fn cosine(turn: &Rational) -> Self {
        Self::with_inverse(turn, 1).times((1, 2))
    }

    fn sine(turn: &Rational) -> Self {
        Self::cosine(&(Rational::from((1, 4)) - turn))
    }
}

/// A rational multiple of π, or of πi.
struct Angle {
    factor: Rational,
    pis: i32,
    /// The exponent of i.
    units: i32,
}

impl Formulas<'_> {
    fn angle(&mut self, node: &Node) -> Result<Angle> {
        let mut angle = Angle { factor: 1.into(), pis: 0, units: 0 };
        match &node.form {
            Form::Word(word) if word == "pi" || word == "Pi" => angle.pis = 1,
            Form::Word(word) if UNITS.contains(&&word[..]) => angle.units = 1,
            Form::Call(name, arguments) if name == "Pi" && arguments.is_empty() => angle.pis = 1,
            Form::Negative(inside) => {
                angle = self.angle(inside)?;
                angle.units += 2;
            }
            Form::Product(factors) => {
                for factor in factors {
                    let of_factor = self.angle(factor)?;
                    angle.factor *= of_factor.factor;
                    angle.pis += of_factor.pis;
                    angle.units += of_factor.units;
                }
            }
            _ => angle.factor = self.rational(node)?,
        }
        Ok(angle)
    }

    /// The q for which a formula is 2π·q, or 2πi·q.
    fn turn(&mut self, node: &Node, is_imaginary: bool) -> Result<Rational> {
        let angle = self.angle(node)?;
        if angle.pis != 1 || (angle.units % 2 == 1) != is_imaginary {
            let unit = if is_imaginary { "πi" } else { "π" };
            return Err(self.fault(node, format!("a rational multiple of {unit} is needed here")));
        }
        Ok(angle.factor / if angle.units % 4 < 2 { 2 } else { -2 })
    }

    /// The principal value of a power, or nothing if that lies in no abelian field.
    fn raised(&mut self, base: Number, exponent: Rational, node: &Node) -> Result<Option<Number>> {
        if let Number::Turn(turn) = base {
            let principal = (turn + Rational::from((1, 2))).rem_ceil() + Rational::from((1, 2));
            return Ok(Some(Number::Turn(principal * exponent)));
        }
        let small = |n: &Integer| n.as_abs().to_u32().filter(|&n| n <= EXPONENT_LIMIT);
        let (Some(times), Some(index)) = (small(exponent.numer()), small(exponent.denom())) else {
            return Err(Error::Limit(format!("an exponent is past the limit {EXPONENT_LIMIT}")));
        };
        let odd = index >> index.trailing_zeros();
        let mut root = match base {
            _ if odd == 1 => base,
            Number::Rational(q) => {
                let [top, bottom] = [q.numer(), q.denom()].map(|n| n.clone().abs().root(odd));
                let size = Rational::from((top, bottom));
                if size.clone().pow(odd) != *q.as_abs() {
                    // A conjugate of the real root would be no real number.
                    return Ok(None);
                }
                Number::Turn((u32::from(q < 0), 2 * odd).into()).times(size)
            }
            _ => {
                return Err(
                    self.fault(node, "only a rational number may have a root of odd index here")
                );
            }
        };
        for _ in 0..index.trailing_zeros() {
            root = Number::Root(Box::new(root));
        }
        let power = if times == 1 { root } else { Number::Power(Box::new(root), times) };
        Ok(Some(if exponent < 0 { Number::Inverse(Box::new(power)) } else { power }))
    }

    /// A root sign gives the real root of a negative number, where there is one.
    fn root(&mut self, radicand: &Node, index: u64) -> Result<Option<Number>> {
        match self.number(radicand)? {
            Some(Number::Rational(q)) if q < 0 && index % 2 == 1 => Ok(self
                .raised(Number::Rational(-q), (1, index).into(), radicand)?
                .map(|root| root.times(-1))),
            Some(base) => self.raised(base, (1, index).into(), radicand),
            None => Ok(None),
        }
    }

    fn call(&mut self, node: &Node, name: &str, arguments: &[Node]) -> Result<Option<Number>> {
        Ok(Some(match (&name.to_lowercase()[..], arguments) {
            ("zeta" | "e" | "rootofunity", [order]) => {
                Number::Turn((1, self.positive(order)?).into())
            }
            ("sqrt" | "root", [radicand]) => return self.root(radicand, 2),
            ("cbrt", [radicand]) => return self.root(radicand, 3),
            ("root", [radicand, index]) => {
                return self.positive(index).and_then(|index| self.root(radicand, index));
            }
            // GP's root is the principal one, also of a negative number.
            ("sqrtn", [radicand, index]) => {
                let exponent = (1, self.positive(index)?).into();
                let Some(base) = self.number(radicand)? else { return Ok(None) };
                return self.raised(base, exponent, radicand);
            }
            ("quadgen", [d, names @ ..]) if names.iter().all(Node::is_name) => {
                let d = self.integer(d)?;
                let trace = Number::Rational(d.is_odd().into());
                Number::Sum(vec![trace, Number::Root(Box::new(Number::Rational(d.into())))])
                    .times((1, 2))
            }
            ("exp", [exponent]) => Number::Turn(self.turn(exponent, true)?),
            ("cos", [angle]) => Number::cosine(&self.turn(angle, false)?),
            ("sin", [angle]) => Number::sine(&self.turn(angle, false)?),
            ("tan", [angle]) => {
                let turn = self.turn(angle, false)?;
                Number::Product(vec![
                    Number::sine(&turn),
                    Number::Inverse(Box::new(Number::cosine(&turn))),
                ])
            }
            ("bar" | "overline" | "conj" | "conjugate", [inside]) => match self.number(inside)? {
                Some(Number::Turn(turn)) => Number::Turn(-turn),
                _ => return Err(self.fault(node, "only a root of unity may be conjugated here")),
            },
            _ => {
                return Err(self.fault(
                    node,
                    format!("{name} with {} arguments is not understood", arguments.len()),
                ));
            }
        }))
    }

    fn numbers(&mut self, nodes: &[Node]) -> Result<Option<Vec<Number>>> {
        nodes.iter().map(|node| self.number(node)).collect()
    }

    /// The number, or nothing if it has a root of odd index that lies in no abelian field.
    pub fn number(&mut self, node: &Node) -> Result<Option<Number>> {
        match self.rational(node) {
            Ok(q) => return Ok(Some(Number::Rational(q))),
            Err(limit @ Error::Limit(_)) if !node.has_word() => return Err(limit),
            // It is not rational, and is read again as a number, which names any fault.
            Err(Error::Invalid(_) | Error::Limit(_)) => {}
            Err(failure) => return Err(failure),
        }
        Ok(match &node.form {
            Form::Word(word) if UNITS.contains(&&word[..]) => Some(Number::Turn((1, 4).into())),
            Form::Call(name, arguments) => self.call(node, name, arguments)?,
            Form::Sum(terms) => self.numbers(terms)?.map(Number::Sum),
            Form::Product(factors) => self.numbers(factors)?.map(Number::Product),
            Form::Negative(inside) => self.number(inside)?.map(|number| number.times(-1)),
            Form::Inverse(inside) => {
                let found = self.number(inside)?;
                require!(
                    found != Some(Number::Rational(0.into())),
                    Invalid,
                    "the name divides by 0"
                );
                found.map(|number| Number::Inverse(Box::new(number)))
            }
            Form::Power(base, exponent) if matches!(&base.form, Form::Word(word) if word == "e") => {
                Some(Number::Turn(self.turn(exponent, true)?))
            }
            Form::Power(base, exponent) => {
                let exponent = self.rational(exponent)?;
                let Some(number) = self.number(base)? else { return Ok(None) };
                self.raised(number, exponent, base)?
            }
            _ => {
                return Err(self.fault(node, "this is not understood as a number; write square roots, roots of unity and cosines, as in Q(sqrt(-5),zeta7)"));
            }
        })
    }
}

impl Node {
    fn has_word(&self) -> bool {
        match &self.form {
            Form::Number(_) => false,
            Form::Sum(parts) | Form::Product(parts) => parts.iter().any(Self::has_word),
            Form::Negative(inside) | Form::Inverse(inside) | Form::Factorial(inside) => {
                inside.has_word()
            }
            Form::Power(base, exponent) => base.has_word() || exponent.has_word(),
            _ => true,
        }
    }
}
