//! λ of one character at all the primes above p.

use crate::arith::primes::{p_part, totient};
use crate::arith::{Modulus, poly, poly::Polynomials};

/// λ of a character at every prime above p.
///
/// With n the part of the order prime to p and z = exp(2πi/n), a prime is (p, φ(z)) for an
/// irreducible factor φ of Φₙ modulo p. A set of primes is the product of its factors.
#[derive(Clone, Debug)]
pub struct Spectrum {
    p: u64,
    order: u64,
    /// Entry m holds the primes at which the tame part has λ > m.
    pub(super) layers: Vec<Vec<u64>>,
    /// What the Euler factors add at every prime.
    pub(super) euler: u64,
    /// The prime, or none, at which the tame part is ω⁻¹. Its L-function has a pole, which cancels
    /// one zero.
    pub(super) pole: Vec<u64>,
}

/// λ at one or more primes above p.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// λ.
    pub lambda: u64,
    /// `all`, one prime such as `(13, z + 5)`, or `others`. Here z = exp(2πi/n), and n is the order
    /// of the character without its factors p.
    pub prime: String,
    /// The complex conjugate of that prime; `all` and `others` stay as they are. λ of χ at a prime
    /// belongs to the part of the class group at χ⁻¹, which is the part at χ and the conjugate prime.
    pub conjugate_prime: String,
    /// How many Galois conjugates of the character have this λ at any one fixed prime.
    pub characters: u64,
}

impl Spectrum {
    pub(super) fn zero(p: u64, order: u64) -> Self {
        Self { p, order, layers: Vec::new(), euler: 0, pole: vec![1] }
    }

    fn ring(&self) -> Polynomials<Modulus> {
        Polynomials(Modulus::new(self.p))
    }

    fn tame_order(&self) -> u64 {
        self.order / p_part(self.order, self.p)
    }

    fn split(&self, primes: Vec<u64>) -> Vec<Vec<u64>> {
        let n = self.tame_order();
        self.ring().factors(primes, Modulus::new(n).order(self.p % n, totient(n)) as usize)
    }

    /// Every prime above p.
    pub fn primes(&self) -> Vec<Vec<u64>> {
        self.split(self.ring().cyclotomic(self.tame_order()))
    }

    /// The name of a prime.
    pub fn name(&self, prime: &[u64]) -> String {
        format!("({}, {})", self.p, poly::display(prime, "z"))
    }

    /// Whether the character is ω⁻¹ itself at this prime. It then has no power series, and counts
    /// as λ = 0.
    pub fn is_excluded(&self, prime: &[u64]) -> bool {
        self.pole == prime && self.euler == 0
    }

    /// The name of the prime at which the character is ω⁻¹, if there is one.
    pub fn excluded(&self) -> Option<String> {
        (self.pole.len() > 1 && self.euler == 0).then(|| self.name(&self.pole))
    }

    /// λ at one prime.
    pub fn at(&self, prime: &[u64]) -> u64 {
        let depth = self
            .layers
            .iter()
            .take_while(|layer| self.ring().rem(layer.to_vec(), prime).is_empty())
            .count();
        (depth as u64 + self.euler).saturating_sub(u64::from(self.pole == prime))
    }

    /// The sum of λ over the Galois conjugates of the character, at any one prime.
    pub fn total(&self) -> u64 {
        let zeros: u64 = self.layers.iter().map(|layer| layer.len() as u64 - 1).sum();
        let cancelled = if self.euler > 0 { self.pole.len() as u64 - 1 } else { 0 };
        (zeros + self.euler * totient(self.tame_order()) - cancelled)
            * totient(p_part(self.order, self.p))
    }

    /// One row for each prime with an unusual λ, and one for all the rest.
    pub fn choices(&self) -> Vec<Choice> {
        let degree = totient(self.tame_order());
        let wild = totient(p_part(self.order, self.p));
        let common = self.layers.iter().take_while(|layer| layer.len() as u64 > degree).count();
        let mut special =
            self.layers.get(common).map_or_else(Vec::new, |layer| self.split(layer.clone()));
        if self.pole.len() > 1 && self.euler > 0 {
            special.push(self.pole.clone());
        }
        let mut choices: Vec<_> = special
            .iter()
            .map(|prime| Choice {
                lambda: self.at(prime),
                prime: self.name(prime),
                conjugate_prime: self.name(&self.ring().reciprocal(prime)),
                characters: (prime.len() as u64 - 1) * wild,
            })
            .collect();
        let characters =
            degree * wild - choices.iter().map(|choice| choice.characters).sum::<u64>();
        if characters > 0 {
            choices.push(Choice {
                lambda: common as u64 + self.euler,
                prime: "others".into(),
                conjugate_prime: "others".into(),
                characters,
            });
        }
        if let [only] = &mut choices[..] {
            only.prime = "all".into();
            only.conjugate_prime = "all".into();
        }
        choices
    }
}
