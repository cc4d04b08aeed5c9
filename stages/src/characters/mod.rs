//! Dirichlet characters, named by Conrey labels as in the LMFDB.
//!
//! The label q.n names χ(m) = e(log n · log m / φ(q)) for an odd prime power q, with logarithms to
//! the least primitive root modulo p²; powers of 2 use the generators −1 and 5; other moduli are
//! products. So n ↦ χ is an isomorphism from the units modulo q to their characters. Only primitive
//! characters can be built: a label is reduced at once.

pub mod gauss;
mod orbit_labels;
#[cfg(test)]
mod tests;
pub mod values;

use crate::arith::logarithm::Logarithms;
use crate::arith::primes::{factorize, p_part, stable_primitive_root, units};
use crate::arith::remainders::word_from_residues;
use crate::arith::{FundamentalDiscriminant, Modulus, Residues, gcd, lcm};
use crate::{Result, require};
use serde::{Deserialize, Serialize};
use std::fmt;

/// The largest conductor for which all values of a character are listed, as most methods need.
pub const CONDUCTOR_LIMIT: u64 = FundamentalDiscriminant::LIMIT;
/// A character of at most this order, and a field of at most this degree, need no such list for
/// their class groups.
pub const SMALL_DEGREE: u64 = 16;
/// The largest degree of a field that is taken as the compositum of such small ones.
pub const COMPOSITUM_DEGREE: u64 = 1_024;
/// Their conductors can be as large as this.
pub const LARGE_CONDUCTOR_LIMIT: u64 = 1 << 60;
/// Past this conductor, machine numbers no longer determine the table of products. It does not
/// apply to quadratic fields.
pub const SMALL_DEGREE_CONDUCTOR_LIMIT: u64 = 10_000_000_000_000;
/// The largest order of a character whose Bernoulli norm or λ is computed.
pub const ORDER_LIMIT: u64 = 200_000;
/// In a table of exponents, the mark of χ(a) = 0.
pub const ZERO: u32 = u32::MAX;

/// The part of a character at one prime: it sends `generator`, of order `cycle`, to
/// e(`index`/`cycle`).
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
struct Component {
    prime: u64,
    modulus: u64,
    generator: u64,
    cycle: u64,
    index: u64,
    odd: bool,
}

impl Component {
    fn new(prime: u64, modulus: u64, label: u64) -> Result<Self> {
        Self::with_generator(
            prime,
            modulus,
            if prime == 2 { 5 } else { stable_primitive_root(prime) },
            label,
        )
    }

    fn with_generator(prime: u64, modulus: u64, generator: u64, label: u64) -> Result<Self> {
        let ring = Modulus::new(modulus);
        let cycle = if prime == 2 { modulus / 4 } else { modulus / prime * (prime - 1) };
        let negated = prime == 2 && label % 4 == 3;
        let power = if negated { modulus - label } else { label };
        // The logarithm is taken in the subgroup that the label generates, which may be far smaller.
        let order = ring.order(ring.reduce(power), cycle);
        require!(
            modulus <= CONDUCTOR_LIMIT || order <= SMALL_DEGREE,
            Limit,
            "modulus {modulus} is past the limit {CONDUCTOR_LIMIT} for a character of order above \
             {SMALL_DEGREE}"
        );
        let base = ring.pow(generator % modulus, cycle / order);
        let index = Logarithms::new(ring, base, order, 1).of(power)? * (cycle / order);
        Ok(Self {
            prime,
            modulus,
            generator,
            cycle,
            index,
            odd: if prime == 2 { negated } else { index % 2 == 1 },
        })
    }

    fn pow(&self, k: u64) -> Self {
        Self {
            index: Modulus::new(self.cycle).mul(self.index, k),
            odd: self.odd && k % 2 == 1,
            ..self.clone()
        }
    }

    /// The primitive component that induces this one, unless it is trivial.
    fn primitive(mut self) -> Option<Self> {
        while self.cycle.is_multiple_of(self.prime) && self.index.is_multiple_of(self.prime) {
            (self.modulus, self.cycle, self.index) =
                (self.modulus / self.prime, self.cycle / self.prime, self.index / self.prime);
        }
        (self.index != 0 || self.odd).then_some(self)
    }

    fn order(&self) -> u64 {
        lcm(self.cycle / gcd(self.cycle, self.index), if self.odd { 2 } else { 1 })
    }

    fn label(&self) -> u64 {
        let power = Modulus::new(self.modulus).pow(self.generator % self.modulus, self.index);
        if self.prime == 2 && self.odd { self.modulus - power } else { power }
    }

    /// The exponents of its values, as multiples of 1/`order`.
    fn exponents(&self, order: u64) -> Vec<u32> {
        let ring = Modulus::new(self.modulus);
        let circle = Modulus::new(order);
        let step = self.index * order / self.cycle;
        let flip = if self.odd { order / 2 } else { 0 };
        let mut table = vec![ZERO; self.modulus as usize];
        let mut exponent = 0;
        for a in ring
            .powers(self.generator)
            .take((self.modulus / self.prime * (self.prime - 1) / 2) as usize)
        {
            table[a as usize] = exponent as u32;
            table[(self.modulus - a) as usize] = circle.add(exponent, flip) as u32;
            exponent = circle.add(exponent, step);
        }
        table
    }
}

/// A primitive Dirichlet character with complex values.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct PrimitiveCharacter {
    components: Vec<Component>,
    conductor: u64,
    order: u64,
}

impl PrimitiveCharacter {
    fn from_components(components: impl IntoIterator<Item = Component>) -> Self {
        let components: Vec<_> = components.into_iter().filter_map(Component::primitive).collect();
        let conductor = components.iter().map(|c| c.modulus).product();
        Self { conductor, order: components.iter().map(Component::order).fold(1, lcm), components }
    }

    /// The primitive character that induces the one with Conrey label `modulus.label`.
    ///
    /// # Errors
    /// If `label` is no unit in 1..=`modulus`, or the modulus passes 20,000,000. For a character of
    /// order at most 16 the limit is 2⁶⁰.
    pub fn from_conrey(modulus: u64, label: u64) -> Result<Self> {
        require!(
            modulus <= LARGE_CONDUCTOR_LIMIT,
            Limit,
            "modulus {modulus} is past the limit 2^60"
        );
        require!(
            (1..=modulus).contains(&label) && gcd(modulus, label) == 1,
            Invalid,
            "{modulus}.{label} is no Conrey label: the second number must be prime to the first, \
             and in 1..{modulus}"
        );
        let powers = factorize(modulus)
            .into_iter()
            .map(|(q, e)| (q, q.pow(e)))
            .filter(|&(_, power)| power > 2);
        let components = powers.map(|(q, power)| Component::new(q, power, label % power));
        let character = Self::from_components(components.collect::<Result<Vec<_>>>()?);
        require!(
            modulus <= CONDUCTOR_LIMIT || character.order <= SMALL_DEGREE,
            Limit,
            "modulus {modulus} is past the limit {CONDUCTOR_LIMIT} for a character of order above \
             {SMALL_DEGREE}"
        );
        Ok(character)
    }

    /// The character of an imaginary quadratic field.
    pub fn quadratic(d: FundamentalDiscriminant) -> Self {
        Self::of_discriminant(d.get())
    }

    /// The character of a fundamental discriminant of either sign.
    pub(crate) fn of_discriminant(d: i64) -> Self {
        let size = d.unsigned_abs();
        let odd_part = size / p_part(size, 2);
        Self::from_components(factorize(size).into_iter().map(|(prime, e)| {
            let modulus = prime.pow(e);
            if prime == 2 {
                return Component {
                    prime,
                    modulus,
                    generator: 5,
                    cycle: modulus / 4,
                    index: modulus / 8,
                    odd: (odd_part % 4 == 1) == (d < 0),
                };
            }
            let generator = stable_primitive_root(prime);
            Component {
                prime,
                modulus,
                generator,
                cycle: prime - 1,
                index: prime / 2,
                odd: prime % 4 == 3,
            }
        }))
    }

    /// The conductor.
    pub fn conductor(&self) -> u64 {
        self.conductor
    }

    /// The order.
    pub fn order(&self) -> u64 {
        self.order
    }

    /// Whether χ(−1) = −1.
    pub fn is_odd(&self) -> bool {
        self.components.iter().filter(|c| c.odd).count() % 2 == 1
    }

    /// The second number of the Conrey label.
    pub fn label(&self) -> u64 {
        word_from_residues(self.components.iter().map(|c| (c.modulus, c.label()))).max(1)
    }

    /// The same for the character that it induces modulo a multiple of its conductor.
    #[doc(hidden)]
    pub fn label_modulo(&self, modulus: u64) -> u64 {
        let at_prime = |(prime, exponent): (u64, u32)| {
            let power = prime.pow(exponent);
            let Some(component) = self.components.iter().find(|c| c.prime == prime) else {
                return (power, 1);
            };
            let ring = Modulus::new(power);
            // At 2 a label is ±5ᵏ, and its sign stays.
            let is_negative = prime == 2 && component.label() % 4 == 3;
            let signed = |x: u64| if is_negative { ring.neg(x) } else { x };
            (power, signed(ring.pow(signed(component.label()), power / component.modulus)))
        };
        word_from_residues(factorize(modulus).into_iter().map(at_prime))
    }

    /// The primitive character that induces χᵏ.
    pub fn pow(&self, k: u64) -> Self {
        Self::from_components(self.components.iter().map(|c| c.pow(k)))
    }

    /// Whether χ(a) = 1, without a table of all the values.
    #[doc(hidden)]
    pub fn is_one_at(&self, a: u64) -> bool {
        if self.conductor > CONDUCTOR_LIMIT {
            return values::Values::new(self).at(a) == Some(0);
        }
        let exponent = |c: &Component| {
            let at =
                Component::with_generator(c.prime, c.modulus, c.generator, a % c.modulus).ok()?;
            let flip = if c.prime == 2 && c.odd && at.odd { self.order / 2 } else { 0 };
            Some(c.index * self.order / c.cycle * at.index + flip)
        };
        gcd(a, self.conductor) == 1
            && self
                .components
                .iter()
                .map(exponent)
                .sum::<Option<u64>>()
                .is_some_and(|e| e.is_multiple_of(self.order))
    }

    /// The Galois conjugates χᵏ, as (label, k).
    fn conjugates(&self) -> impl Iterator<Item = (u64, u64)> {
        let ring = Modulus::new(self.conductor);
        let label = self.label();
        let order = self.order;
        (1..=order)
            .scan(1, move |power, k| {
                *power = ring.mul(*power, label).max(1);
                Some((*power, k))
            })
            .filter(move |&(_, k)| gcd(k, order) == 1)
    }

    /// The Galois conjugate with the least label, which names the orbit.
    pub fn orbit(&self) -> Self {
        crate::budget::spend(3 * self.order * u64::from(self.order.ilog2()));
        self.pow(self.conjugates().min().map_or(1, |(_, k)| k))
    }

    /// The exponent that projects onto the part of order prime to p.
    fn tame_exponent(&self, p: u64) -> u64 {
        let wild = p_part(self.order, p);
        if wild == self.order { 0 } else { wild * Modulus::new(self.order / wild).inv(wild) }
    }

    /// The part of χ of order prime to p. It is congruent to χ modulo every prime above p.
    #[doc(hidden)]
    pub fn tame_part(&self, p: u64) -> Self {
        self.pow(self.tame_exponent(p))
    }

    /// χ without its factor of the second kind at p, so that p², or 8 if p = 2, does not divide
    /// the conductor.
    pub fn first_kind(&self, p: u64) -> Self {
        if p == 2 {
            return self.first_kind_at_two();
        }
        let k = self.tame_exponent(p);
        Self::from_components(
            self.components.iter().map(|c| c.pow(if c.prime == p { k } else { 1 })),
        )
    }

    /// χ without its even factor of 2-power conductor.
    fn first_kind_at_two(&self) -> Self {
        let without_even_part = |c: &Component| Component {
            index: if c.prime == 2 { 0 } else { c.index },
            ..c.clone()
        };
        Self::from_components(self.components.iter().map(without_even_part))
    }

    /// The table of e with χ(a) = exp(2πi·e/order) for a modulo the conductor, and `u32::MAX` where
    /// χ(a) = 0.
    ///
    /// # Panics
    /// If the conductor passes 20,000,000.
    pub fn exponents(&self) -> Vec<u32> {
        self.exponents_at(|_| true)
    }

    /// The same table for the product of the components at the chosen primes, modulo their
    /// conductor.
    #[doc(hidden)]
    pub fn exponents_at(&self, chosen: impl Fn(u64) -> bool) -> Vec<u32> {
        crate::budget::spend(
            8 * self
                .components
                .iter()
                .filter(|c| chosen(c.prime))
                .map(|c| c.modulus)
                .product::<u64>(),
        );
        assert!(self.conductor <= CONDUCTOR_LIMIT, "character {self} has too many values to list");
        let order = self.order as u32;
        let tables =
            self.components.iter().filter(|c| chosen(c.prime)).map(|c| c.exponents(self.order));
        let product = tables.reduce(|a, b| {
            let (long, short) = if a.len() > b.len() { (a, b) } else { (b, a) };
            let mut table = short.repeat(long.len());
            for chunk in table.chunks_mut(long.len()) {
                for (x, &y) in chunk.iter_mut().zip(&long) {
                    let sum = x.wrapping_add(y);
                    *x = if (*x | y) == ZERO { ZERO } else { sum.min(sum.wrapping_sub(order)) };
                }
            }
            table
        });
        product.unwrap_or_else(|| vec![0])
    }

    /// Refuses a character whose order or conductor is past the limit of the methods that list its
    /// values.
    #[doc(hidden)]
    pub fn within_order_limit(&self) -> Result<()> {
        require!(
            self.conductor <= CONDUCTOR_LIMIT,
            Limit,
            "conductor {} is past the limit {CONDUCTOR_LIMIT}",
            self.conductor
        );
        require!(
            self.order <= ORDER_LIMIT,
            Limit,
            "character {self} has order {}, past the limit {ORDER_LIMIT}",
            self.order
        );
        Ok(())
    }
}

impl fmt::Display for PrimitiveCharacter {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.conductor, self.label())
    }
}

/// Splits a label such as `5.2` into its modulus and index.
pub fn parse_label(text: &str) -> Result<(u64, u64)> {
    let number =
        |digits: &str| digits.parse().ok().filter(|_| digits.bytes().all(|b| b.is_ascii_digit()));
    let parts =
        text.trim().split_once('.').and_then(|(modulus, label)| number(modulus).zip(number(label)));
    parts.ok_or_else(|| {
        crate::Error::Invalid(format!(
            "{text:?} is no Conrey label; write it as modulus.index, like 5.2"
        ))
    })
}

impl std::str::FromStr for PrimitiveCharacter {
    type Err = crate::Error;

    fn from_str(text: &str) -> Result<Self> {
        let is_letters = |letters: &str| {
            !letters.is_empty() && letters.bytes().all(|byte| byte.is_ascii_lowercase())
        };
        let orbit = text.trim().split_once('.').filter(|(_, letters)| is_letters(letters));
        if let Some((modulus, letters)) =
            orbit.and_then(|(modulus, letters)| Some((modulus.parse().ok()?, letters)))
        {
            return orbit_labels::character(modulus, letters);
        }
        parse_label(text).and_then(|(modulus, label)| Self::from_conrey(modulus, label))
    }
}

/// One character for each Galois orbit in a group of labels modulo `modulus`, given in increasing
/// order.
pub fn orbits_among(
    modulus: u64,
    labels: impl Iterator<Item = u64>,
) -> Result<Vec<PrimitiveCharacter>> {
    crate::budget::spend(10 * modulus);
    let ring = Modulus::new(modulus);
    let mut seen = vec![false; modulus as usize + 1];
    let mut orbits = Vec::new();
    for label in labels {
        if !seen[label as usize] && gcd(label, modulus) == 1 {
            let character = PrimitiveCharacter::from_conrey(modulus, label)?;
            let generators = units(character.order);
            crate::budget::spend(500 + 6 * character.order);
            for (power, _) in
                ring.powers(ring.reduce(label)).zip(generators).filter(|&(_, generates)| generates)
            {
                seen[power as usize] = true;
            }
            orbits.push(character);
        }
    }
    Ok(orbits)
}

/// The Galois orbits of primitive characters of the given conductor, each by its least label.
pub fn primitive_orbits(conductor: u64) -> Result<Vec<PrimitiveCharacter>> {
    require!(
        conductor <= CONDUCTOR_LIMIT,
        Limit,
        "conductor {conductor} is past the limit {CONDUCTOR_LIMIT}"
    );
    let mut orbits =
        if conductor % 4 == 2 { Vec::new() } else { orbits_among(conductor, 1..=conductor)? };
    orbits.retain(|character| character.conductor == conductor);
    Ok(orbits)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Parity {
    Odd,
    Even,
}

/// A row of the tables `character_orbits` and `characters`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct CharacterRow {
    /// The Conrey label.
    pub character: String,
    /// The conductor.
    pub conductor: u64,
    /// The order.
    pub order: u64,
    /// The sign of χ(−1).
    pub parity: Parity,
    /// The least label in the Galois orbit.
    pub orbit: String,
}

impl CharacterRow {
    /// The row of the character that names an orbit.
    pub fn of_orbit(orbit: &PrimitiveCharacter) -> Self {
        let parity = if orbit.is_odd() { Parity::Odd } else { Parity::Even };
        Self {
            character: orbit.to_string(),
            conductor: orbit.conductor,
            order: orbit.order,
            parity,
            orbit: orbit.to_string(),
        }
    }

    /// The rows of all characters in that orbit.
    pub fn of_members(orbit: &PrimitiveCharacter) -> Vec<Self> {
        let mut labels: Vec<_> = orbit.conjugates().map(|(label, _)| label).collect();
        labels.sort_unstable();
        let row = Self::of_orbit(orbit);
        labels
            .iter()
            .map(|label| Self { character: format!("{}.{label}", orbit.conductor), ..row.clone() })
            .collect()
    }
}
