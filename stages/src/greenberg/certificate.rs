//! The proof that λ = 0 at one character, which is all that its maker and its verifier share.

use crate::arith::expression::{join, split};
use crate::{Error, Result};
use std::{fmt, str::FromStr};

/// Written as its fields between bars, with spaces within a list.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Certificate {
    /// The Conrey label.
    pub character: String,
    pub p: u64,
    /// Auxiliary primes of the lowest layer, which show that the module is zero at every prime
    /// above p that does not divide `factor`.
    pub screen: Vec<u64>,
    /// A divisor modulo p of the cyclotomic polynomial of the part of the order that is prime to p.
    pub factor: Vec<u64>,
    /// At that factor, the relations of the witnesses in this layer, modulo p to this precision and
    /// T to the power `terms`, generate an ideal that holds the ω of the layer before.
    pub layer: u32,
    pub precision: u32,
    pub terms: usize,
    pub witnesses: Vec<u64>,
}

impl fmt::Display for Certificate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { character, p, layer, precision, terms, .. } = self;
        let [screen, factor, witnesses] = [&self.screen, &self.factor, &self.witnesses].map(join);
        write!(f, "{character}|{p}|{screen}|{factor}|{layer} {precision} {terms}|{witnesses}")
    }
}

impl FromStr for Certificate {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let damaged = || Error::Check(format!("{text:?} is no certificate"));
        let [character, p, screen, factor, sizes, witnesses] =
            text.trim().split('|').collect::<Vec<&str>>()[..]
        else {
            return Err(damaged());
        };
        let [layer, precision, terms] = split::<u32>(sizes)?[..] else { return Err(damaged()) };
        let character = character.into();
        let p = p.parse().map_err(|_| damaged())?;
        Ok(Self {
            character,
            p,
            screen: split(screen)?,
            factor: split(factor)?,
            layer,
            precision,
            terms: terms as usize,
            witnesses: split(witnesses)?,
        })
    }
}
