//! Small algebraic integers of an abelian field, and their residues at any prime that splits.
//!
//! The Gaussian periods of all levels span the integers (Leopoldt, 1959). A number is held by its
//! conjugates modulo some large primes, enough to lift its norm. At another split prime, β is
//! B(θ)/g′(θ), where g is the minimal polynomial of θ and B = Σ σβ·g/(X − σθ) has integer
//! coefficients (Euler).

use super::galois::Galois;
use super::periods::periods_modulo;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{AUXILIARY_BITS, divisors};
use crate::arith::remainders::{from_residues, residue};
use crate::arith::{Modulus, Residues};
use rug::Integer;

/// The sizes of the coefficients of a combination add up to less than this.
pub const WEIGHT_LIMIT: u64 = 1 << 16;
/// The number of θ that are tried, since a prime is of no use with one whose discriminant it divides.
const GENERATORS: usize = 10;

#[derive(Clone)]
struct Number {
    /// For each large prime, the residues of its conjugates.
    conjugates: Vec<Vec<u64>>,
    /// The sum of their squared absolute values.
    square: i64,
}

/// The polynomials that belong to one θ.
struct Generator {
    minimal: Vec<Integer>,
    /// The B of each conjugate of each short number.
    scaled: Vec<Integer>,
}

/// Short numbers that span the integers. A combination of them is given by its coefficients.
pub struct Integers<'a> {
    group: &'a Galois,
    rings: Vec<Modulus>,
    short: Vec<Number>,
    generators: Vec<Generator>,
}

/// The conjugates of the short numbers at one prime of the field, modulo a power of it.
pub struct Embedding {
    pub prime: u64,
    ring: Modulus,
    conjugates: Vec<Vec<u64>>,
}

/// Σ cᵢ·xᵢ, conjugate by conjugate.
fn combined<'a>(
    coefficients: &[i64],
    numbers: impl Iterator<Item = &'a Vec<u64>>,
    ring: Modulus,
) -> Vec<u64> {
    let mut sums: Vec<i128> = Vec::new();
    for (&c, conjugates) in coefficients.iter().zip(numbers) {
        sums.resize(conjugates.len(), 0);
        if c != 0 {
            for (sum, &x) in sums.iter_mut().zip(conjugates) {
                *sum += c as i128 * x as i128;
            }
        }
    }
    sums.into_iter().map(|sum| ring.signed(sum)).collect()
}

impl Embedding {
    /// The conjugates of a combination.
    pub fn conjugates(&self, coefficients: &[i64]) -> Vec<u64> {
        combined(coefficients, self.conjugates.iter(), self.ring)
    }
}

impl<'a> Integers<'a> {
    /// Without any numbers yet.
    fn empty(group: &'a Galois) -> Self {
        // No conjugate of a short number passes 6f, and none of a combination has these bits.
        let bits = (6 * group.modulus * WEIGHT_LIMIT).ilog2() as usize + 2;
        let primes = group.large_split_primes().take(group.degree() * bits / AUXILIARY_BITS + 1);
        let rings: Vec<Modulus> = primes.map(Modulus::new).collect();
        Self { group, rings, short: Vec::new(), generators: Vec::new() }
    }

    /// The period of each of some residues.
    fn periods(&self, residues: &[u64]) -> Vec<Number> {
        let group = self.group;
        let periods: Vec<Vec<u64>> =
            self.rings.iter().map(|ring| periods_modulo(group, ring.get())).collect();
        let period = |&k: &u64| {
            let conjugates = |by_orbit: &Vec<u64>| {
                (0..group.degree()).map(|element| by_orbit[group.moved(k, element)]).collect()
            };
            self.number(periods.iter().map(conjugates).collect())
        };
        residues.iter().map(period).collect()
    }

    /// The degree is at most 32, so that a sum of squares of periods is a word.
    pub fn new(group: &'a Galois) -> Self {
        let mut integers = Self::empty(group);
        integers.shorten(integers.periods(&group.orbits().first));
        integers
    }

    fn number(&self, conjugates: Vec<Vec<u64>>) -> Number {
        Number { square: self.inner(&conjugates[0], &conjugates[0]), conjugates }
    }

    /// The trace of xȳ.
    fn inner(&self, x: &[u64], y: &[u64]) -> i64 {
        let ring = self.rings[0];
        let conjugation = self.group.conjugation();
        let terms = (0..x.len()).map(|i| ring.mul(x[i], y[self.group.times(i, conjugation)]));
        ring.centred(terms.fold(0, |sum, term| ring.add(sum, term)))
    }

    /// x less a multiple of y, if that is shorter.
    fn reduced(&self, x: &Number, y: &Number) -> Option<Number> {
        let inner = self.inner(&x.conjugates[0], &y.conjugates[0]);
        let multiple = (2 * inner + y.square).div_euclid(2 * y.square);
        let at_prime = |i: usize| {
            combined(
                &[1, -multiple],
                [x, y].iter().map(|number| &number.conjugates[i]),
                self.rings[i],
            )
        };
        (2 * inner.abs() > y.square)
            .then(|| self.number((0..self.rings.len()).map(at_prime).collect()))
    }

    /// Takes in numbers that span, and reduces them in pairs.
    fn shorten(&mut self, mut pending: Vec<Number>) {
        pending.sort_by_key(|number| std::cmp::Reverse(number.square));
        while let Some(mut x) = pending.pop() {
            while let Some(shorter) = self.short.iter().find_map(|y| self.reduced(&x, y)) {
                x = shorter;
            }
            if x.square > 0 {
                for y in std::mem::take(&mut self.short) {
                    match self.reduced(&y, &x) {
                        Some(shorter) => pending.push(shorter),
                        None => self.short.push(y),
                    }
                }
                self.short.push(x);
            }
        }
    }

    /// For each short number, the typical absolute value of a conjugate.
    pub fn sizes(&self) -> Vec<f64> {
        let size = |number: &Number| (number.square as f64 / self.group.degree() as f64).sqrt();
        self.short.iter().map(size).collect()
    }

    fn conjugates(&self, coefficients: &[i64], index: usize) -> Vec<u64> {
        let numbers = self.short.iter().map(|number| &number.conjugates[index]);
        combined(coefficients, numbers, self.rings[index])
    }

    fn norm_modulo(&self, coefficients: &[i64], index: usize) -> i64 {
        let ring = self.rings[index];
        ring.centred(
            self.conjugates(coefficients, index).iter().fold(1, |norm, &x| ring.mul(norm, x)),
        )
    }

    /// The norm of a combination if it is below 2⁶⁰, and otherwise something else.
    pub fn likely_norm(&self, coefficients: &[i64]) -> i64 {
        self.norm_modulo(coefficients, 0)
    }

    pub fn has_norm(&self, coefficients: &[i64], norm: i64) -> bool {
        (0..self.rings.len()).all(|index| self.norm_modulo(coefficients, index) == norm)
    }

    fn generator(&self, theta: &[i64]) -> Generator {
        let degree = self.group.degree();
        let modulo = |(index, &ring): (usize, &Modulus)| {
            let polynomials = Polynomials(ring);
            let roots = self.conjugates(theta, index);
            let mut all = polynomials.with_roots(roots.iter().copied());
            let quotient = |&root: &u64| polynomials.div_rem(all.clone(), &[ring.neg(root), 1]).0;
            let quotients: Vec<Vec<u64>> = roots.iter().map(quotient).collect();
            for number in &self.short {
                for element in 0..degree {
                    let mut sum = vec![0; degree];
                    for (other, quotient) in quotients.iter().enumerate() {
                        let conjugate = number.conjugates[index][self.group.times(element, other)];
                        ring.accumulate(&mut sum, conjugate, quotient);
                    }
                    all.extend(sum);
                }
            }
            (ring.get(), all)
        };
        let mut minimal = from_residues(self.rings.iter().enumerate().map(modulo));
        Generator { scaled: minimal.split_off(degree + 1), minimal }
    }

    /// Prepares [`Self::embedding`].
    pub fn find_generators(&mut self, random: &mut fastrand::Rng) {
        let mut theta = || self.short.iter().map(|_| random.i64(-4..=4)).collect::<Vec<i64>>();
        self.generators = (0..GENERATORS).map(|_| self.generator(&theta())).collect();
    }

    /// A prime of the field above a rational one, if that splits and some θ tells its primes apart.
    pub fn embedding(&self, prime: u64) -> Option<Embedding> {
        if self.group.class(prime) != 0 {
            return None;
        }
        let ring = Modulus::new(prime.pow((1u64 << 62).ilog(prime)));
        let narrow = Polynomials(Modulus::new(prime));
        let wide = Polynomials(ring);
        let modulo = |a: &[Integer]| a.iter().map(|c| residue(c, ring.get())).collect::<Vec<u64>>();
        let narrowed = |a: &[u64]| narrow.trim(a.iter().map(|c| c % prime).collect());
        self.generators.iter().find_map(|generator| {
            let minimal = modulo(&generator.minimal);
            let slope: Vec<u64> = (1..).zip(&minimal[1..]).map(|(i, &c)| ring.mul(i, c)).collect();
            if narrow.gcd(narrowed(&slope), narrowed(&minimal)).len() > 1 {
                return None;
            }
            // Newton's method doubles the digits of the root each time.
            let mut root = narrow.0.neg(narrow.one_factor(narrowed(&minimal), 1)[0]);
            for _ in 0..6 {
                let step = ring.mul(wide.eval(&minimal, root), ring.inv(wide.eval(&slope, root)));
                root = ring.sub(root, step);
            }
            let degree = slope.len();
            let scale = ring.inv(wide.eval(&slope, root));
            let value = |scaled: &[u64]| ring.mul(wide.eval(scaled, root), scale);
            let values: Vec<u64> = modulo(&generator.scaled).chunks(degree).map(value).collect();
            let conjugates = values.chunks(degree).map(<[u64]>::to_vec).collect();
            Some(Embedding { prime, ring, conjugates })
        })
    }
}

/// The Gaussian periods at any prime that splits, but for the few that divide a discriminant. It
/// takes about n⁴/2 multiplications for each divisor of the conductor.
pub struct SplitPeriods<'a> {
    /// Its numbers are the periods of the residues f/d, the first of which generates the field.
    integers: Integers<'a>,
    residues: Vec<u64>,
}

/// The periods at one prime of the field, modulo a power of it.
pub struct PeriodsAt {
    pub prime: u64,
    pub ring: Modulus,
    pub by_orbit: Vec<u64>,
}

impl<'a> SplitPeriods<'a> {
    pub fn new(group: &'a Galois) -> Self {
        let residues = divisors(group.modulus);
        let mut integers = Integers::empty(group);
        integers.short = integers.periods(&residues);
        integers.generators = vec![integers.generator(&[1])];
        Self { integers, residues }
    }

    pub fn at(&self, prime: u64) -> Option<PeriodsAt> {
        let group = self.integers.group;
        if group.modulus.is_multiple_of(prime) {
            return None;
        }
        let embedding = self.integers.embedding(prime)?;
        let mut by_orbit = vec![0; group.orbits().first.len()];
        for (&k, conjugates) in self.residues.iter().zip(&embedding.conjugates) {
            for (element, &value) in conjugates.iter().enumerate() {
                by_orbit[group.moved(k, element)] = value;
            }
        }
        Some(PeriodsAt { prime, ring: embedding.ring, by_orbit })
    }
}
