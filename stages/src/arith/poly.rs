//! Polynomials over Z/n, as coefficient vectors with the constant term first and no trailing zero.

use super::{Modulus, Residues, primes::prime_divisors};
use rug::Integer;

/// The ring of polynomials over `R`. Greatest common divisors and factors need a prime modulus.
#[derive(Clone, Copy)]
pub struct Polynomials<R>(pub R);

type Poly<R> = Vec<<R as Residues>::Element>;

impl<R: Residues> Polynomials<R> {
    /// Drops trailing zeros.
    pub fn trim(&self, mut a: Poly<R>) -> Poly<R> {
        while a.last() == Some(&self.0.zero()) {
            a.pop();
        }
        a
    }

    /// a + scale·b.
    pub fn add_scaled(&self, mut a: Poly<R>, scale: R::Element, b: &[R::Element]) -> Poly<R> {
        a.resize(a.len().max(b.len()), self.0.zero());
        self.accumulate(&mut a, scale, b);
        self.trim(a)
    }

    /// a − b.
    pub fn sub(&self, a: Poly<R>, b: &[R::Element]) -> Poly<R> {
        self.add_scaled(a, self.0.neg(self.0.one()), b)
    }

    /// Adds scale·b to the start of `a`.
    #[inline]
    pub fn accumulate(&self, a: &mut [R::Element], scale: R::Element, b: &[R::Element]) {
        if scale != self.0.zero() {
            self.0.accumulate(a, scale, b);
        }
    }

    /// ab.
    pub fn mul(&self, a: &[R::Element], b: &[R::Element]) -> Poly<R> {
        crate::budget::spend((a.len() * b.len()) as u64 * self.0.product_cost() / 2);
        let mut product = vec![self.0.zero(); a.len() + b.len()];
        for (i, &x) in a.iter().enumerate() {
            self.accumulate(&mut product[i..], x, b);
        }
        self.trim(product)
    }

    /// Divides by `b` in place: the remainder takes the places below the degree of `b`, and the
    /// quotient the rest.
    fn divide(&self, a: &mut [R::Element], b: &[R::Element]) {
        let ring = self.0;
        let (&lead, tail) = b.split_last().expect("division by the zero polynomial");
        let inverse = if lead == ring.one() { lead } else { ring.inv(lead) };
        // A long division by a polynomial with few terms, as most cyclotomic ones are, visits those
        // terms alone.
        let terms = || tail.iter().copied().enumerate().filter(|&(_, c)| c != ring.zero());
        let sparse: Option<Vec<_>> =
            (a.len() > b.len() + 8 && 3 * terms().count() < tail.len()).then(|| terms().collect());
        let width = sparse.as_ref().map_or(tail.len(), Vec::len) + 4;
        crate::budget::spend(
            (a.len().saturating_sub(tail.len()) * width) as u64 * ring.product_cost() / 2,
        );
        for top in (tail.len()..a.len()).rev() {
            a[top] = ring.mul(a[top], inverse);
            let scale = ring.neg(a[top]);
            let rest = &mut a[top - tail.len()..];
            match &sparse {
                Some(terms) => {
                    terms.iter().for_each(|&(k, c)| rest[k] = ring.add(rest[k], ring.mul(scale, c)))
                }
                None => self.accumulate(rest, scale, tail),
            }
        }
    }

    /// Quotient and remainder by `b`, whose leading coefficient must be a unit.
    pub fn div_rem(&self, mut a: Poly<R>, b: &[R::Element]) -> (Poly<R>, Poly<R>) {
        self.divide(&mut a, b);
        let quotient = a.split_off(a.len().min(b.len() - 1));
        (self.trim(quotient), self.trim(a))
    }

    /// The remainder of `a` by `b`.
    pub fn rem(&self, mut a: Poly<R>, b: &[R::Element]) -> Poly<R> {
        self.divide(&mut a, b);
        a.truncate(b.len() - 1);
        self.trim(a)
    }

    /// The monic greatest common divisor of two polynomials, not both zero.
    pub fn gcd(&self, a: Poly<R>, b: Poly<R>) -> Poly<R> {
        let mut a = self.trim(a);
        let mut b = self.trim(b);
        while !b.is_empty() {
            let remainder = self.rem(a, &b);
            a = b;
            b = remainder;
        }
        self.add_scaled(Vec::new(), self.0.inv(a[a.len() - 1]), &a)
    }

    /// `base^exponent` modulo `modulus`.
    pub fn pow_mod(
        &self,
        base: &[R::Element],
        exponent: &Integer,
        modulus: &[R::Element],
    ) -> Poly<R> {
        (0..exponent.significant_bits()).rev().fold(
            self.rem(vec![self.0.one()], modulus),
            |power, bit| {
                let square = self.rem(self.mul(&power, &power), modulus);
                if exponent.get_bit(bit) {
                    self.rem(self.mul(base, &square), modulus)
                } else {
                    square
                }
            },
        )
    }

    /// The monic polynomial with the given roots.
    pub fn with_roots(&self, roots: impl IntoIterator<Item = R::Element>) -> Poly<R> {
        roots
            .into_iter()
            .fold(vec![self.0.one()], |a, root| self.mul(&[self.0.neg(root), self.0.one()], &a))
    }

    /// The value of `a` at `x`.
    pub fn eval(&self, a: &[R::Element], x: R::Element) -> R::Element {
        a.iter().rev().fold(self.0.zero(), |value, &c| self.0.add(self.0.mul(value, x), c))
    }

    /// The monic polynomial whose roots are the inverses of those of a, which must not be zero.
    pub fn reciprocal(&self, a: &[R::Element]) -> Poly<R> {
        let scale = self.0.inv(a[0]);
        a.iter().rev().map(|&c| self.0.mul(c, scale)).collect()
    }

    /// The cyclotomic polynomial Φₙ, as the power series Π (1 − x^(n/d))^μ(d).
    pub fn cyclotomic(&self, n: u64) -> Poly<R> {
        let ring = self.0;
        if n == 1 {
            return vec![ring.neg(ring.one()), ring.one()];
        }
        let mut series = vec![ring.zero(); super::primes::totient(n) as usize + 1];
        series[0] = ring.one();
        let primes = prime_divisors(n);
        for subset in 0u32..1 << primes.len() {
            let d: u64 = primes
                .iter()
                .enumerate()
                .filter(|(i, _)| subset >> i & 1 == 1)
                .map(|(_, q)| q)
                .product();
            let step = (n / d) as usize;
            if subset.count_ones() % 2 == 0 {
                for i in (step..series.len()).rev() {
                    series[i] = ring.sub(series[i], series[i - step]);
                }
            } else {
                for i in step..series.len() {
                    series[i] = ring.add(series[i], series[i - step]);
                }
            }
        }
        series
    }

    /// A proper monic factor of `a`, a product of two or more distinct irreducibles of the given
    /// degree (Cantor and Zassenhaus).
    fn split(&self, a: &[R::Element], degree: usize, random: &mut fastrand::Rng) -> Poly<R> {
        let half: Integer = rug::ops::Pow::pow(Integer::from(self.0.size()), degree as u32) >> 1;
        loop {
            let trial =
                self.trim((0..2 * degree).map(|_| self.0.element(random.u128(..))).collect());
            let witness = if self.0.size() == 2 {
                // The trace to F₂ plays the part of the quadratic character.
                (0..degree)
                    .fold(Vec::new(), |sum, _| self.sub(self.rem(self.mul(&sum, &sum), a), &trial))
            } else {
                self.sub(self.pow_mod(&trial, &half, a), &[self.0.one()])
            };
            let factor = self.gcd(a.to_vec(), witness);
            if factor.len() > 1 && factor.len() < a.len() {
                return factor;
            }
        }
    }

    /// One irreducible factor of `a`, a monic product of distinct irreducibles of the given degree.
    pub fn one_factor(&self, mut a: Poly<R>, degree: usize) -> Poly<R> {
        let mut random = fastrand::Rng::with_seed(1);
        while a.len() > degree + 1 {
            a = self.split(&a, degree, &mut random);
        }
        a
    }
}

impl Polynomials<Modulus> {
    /// All irreducible factors, sorted, of `a`, a monic product of distinct irreducibles of the
    /// given degree.
    pub fn factors(&self, a: Vec<u64>, degree: usize) -> Vec<Vec<u64>> {
        let mut random = fastrand::Rng::with_seed(1);
        let mut pending = vec![a];
        let mut factors = Vec::new();
        while let Some(a) = pending.pop() {
            if a.len() > degree + 1 {
                let factor = self.split(&a, degree, &mut random);
                pending.extend([self.div_rem(a, &factor).0, factor]);
            } else if a.len() > 1 {
                factors.push(a);
            }
        }
        factors.sort();
        factors
    }

    /// `a` modulo xⁿ − 1, as exactly n coefficients.
    pub fn fold(&self, a: &[u64], n: usize) -> Vec<u64> {
        let mut folded = vec![0; n];
        for chunk in a.chunks(n) {
            for (x, &y) in folded.iter_mut().zip(chunk) {
                *x = self.0.add(*x, y);
            }
        }
        folded
    }
}

/// Writes a polynomial with the highest power first, such as `T^2 + (z + 1)*T - 3`.
pub fn display<T: ToString>(coefficients: &[T], variable: &str) -> String {
    let mut text = String::new();
    for (k, coefficient) in
        coefficients.iter().map(T::to_string).enumerate().rev().filter(|(_, c)| c != "0")
    {
        let coefficient = if coefficient.contains(' ') && k > 0 {
            format!("({coefficient})")
        } else {
            coefficient
        };
        let (negative, size) =
            coefficient.strip_prefix('-').map_or((false, &coefficient[..]), |size| (true, size));
        text += match (text.is_empty(), negative) {
            (true, false) => "",
            (true, true) => "-",
            (false, false) => " + ",
            (false, true) => " - ",
        };
        let power = if k == 1 { variable.to_string() } else { format!("{variable}^{k}") };
        text += &match (k, size) {
            (0, _) => size.to_string(),
            (_, "1") => power,
            _ => format!("{size}*{power}"),
        };
    }
    if text.is_empty() { "0".into() } else { text }
}
