//! Ideals of W[T] modulo a monic polynomial, where W = Z_p[z] and z is the root of unity with φ(z)
//! ≡ 0.
//!
//! The generator X of the Galois group acts as z·(1 + T), so 1 + T is its part of p-power order.

use crate::Result;
use crate::arith::expression::{Bivariate, parse_ideal, split};
use crate::arith::padic::{Howell, Local, LocalRing};
use crate::arith::{Modulus, poly};
use rug::{Integer, ops::Pow};

/// A polynomial in T, with the constant term first.
pub(super) type Row = Vec<Local>;
/// A submodule of Wⁿ.
pub(super) type Submodule<'a> = Howell<'a, LocalRing>;

/// W[T] modulo a monic polynomial.
pub(super) struct Algebra {
    pub ring: LocalRing,
    /// The monic polynomial without its leading term.
    tail: Vec<Integer>,
}

impl Algebra {
    /// W[T]/Tⁿ.
    pub fn truncated(ring: LocalRing, n: usize) -> Self {
        Self { ring, tail: vec![Integer::new(); n] }
    }

    /// The group ring W[T]/((1 + T)ⁿ − 1).
    pub fn cyclic(ring: LocalRing, n: u32) -> Self {
        Self {
            ring,
            tail: (0..n)
                .map(|k| if k == 0 { Integer::new() } else { Integer::from(n).binomial(k) })
                .collect(),
        }
    }

    pub fn width(&self) -> usize {
        self.tail.len()
    }

    pub fn constant(&self, c: Local) -> Row {
        std::iter::once(c)
            .chain(std::iter::repeat(self.ring.integer(0)))
            .take(self.width())
            .collect()
    }

    pub fn integer(&self, n: impl Into<Integer>) -> Row {
        self.constant(self.ring.integer(n))
    }

    pub fn add(&self, a: &Row, b: &Row) -> Row {
        a.iter().zip(b).map(|(x, y)| self.ring.add(x, y)).collect()
    }

    pub fn times_t(&self, a: &Row) -> Row {
        let top = &a[a.len() - 1];
        let shifted = std::iter::once(self.ring.integer(0)).chain(a.iter().cloned());
        shifted
            .zip(&self.tail)
            .map(|(x, c)| self.ring.sub(&x, &self.ring.mul(top, &self.ring.integer(c))))
            .collect()
    }

    pub fn mul(&self, a: &Row, b: &Row) -> Row {
        b.iter().rev().fold(self.integer(0), |sum, c| {
            self.add(&self.times_t(&sum), &a.iter().map(|x| self.ring.mul(x, c)).collect())
        })
    }

    pub fn pow(&self, a: &Row, exponent: u64) -> Row {
        (0..64 - exponent.leading_zeros()).rev().fold(self.integer(1), |power, bit| {
            let square = self.mul(&power, &power);
            if exponent >> bit & 1 == 1 { self.mul(&square, a) } else { square }
        })
    }

    /// (1 + T)ᵏ.
    pub fn group_element(&self, k: u64) -> Row {
        self.pow(&self.add(&self.integer(1), &self.times_t(&self.integer(1))), k)
    }

    /// (1 + T)ᵏ − 1.
    pub fn omega(&self, k: u64) -> Row {
        self.add(&self.group_element(k), &self.integer(-1))
    }

    /// a, Ta, T²a, …: the ideal of `a` as a module, and the matrix of multiplication by it.
    pub fn multiples(&self, a: Row) -> Vec<Row> {
        std::iter::successors(Some(a), |a| Some(self.times_t(a))).take(self.width()).collect()
    }

    pub fn ideal(&self, generators: impl IntoIterator<Item = Row>) -> Submodule<'_> {
        Submodule::new(&self.ring, self.width())
            .with(generators.into_iter().flat_map(|a| self.multiples(a)))
    }

    /// The product of an ideal with (p, T).
    pub fn times_maximal_ideal(&self, ideal: &Submodule) -> Submodule<'_> {
        let p = self.integer(self.ring.p);
        Submodule::new(&self.ring, self.width())
            .with(ideal.generators().flat_map(|a| [self.times_t(&a), self.mul(&a, &p)]))
    }

    /// The value of a polynomial with `t` put for T and z^`frobenius` for z.
    pub fn evaluate(&self, polynomial: &Bivariate, t: &Row, frobenius: u64) -> Row {
        let z = self.ring.reduce(vec![0.into(), 1.into()]);
        polynomial.iter().fold(self.integer(0), |sum, (&(i, j), &c)| {
            let coefficient = self
                .ring
                .mul(&self.ring.integer(c), &self.ring.pow(&z, &(u64::from(j) * frobenius).into()));
            self.add(&sum, &self.mul(&self.pow(t, i.into()), &self.constant(coefficient)))
        })
    }
}

/// The canonical generators of an ideal: for each degree at which the least valuation v of a
/// leading coefficient drops, the element p^v·Tⁱ + … with its lower coefficients reduced. This is
/// the reduced Gröbner basis.
pub(super) fn canonical(algebra: &Algebra, ideal: &Submodule) -> String {
    let text = |row: &Row| {
        let coefficients: Vec<String> = row.iter().map(|c| poly::display(c, "z")).collect();
        poly::display(&coefficients, "T")
    };
    let generators: Vec<String> =
        ideal.reduced_basis(algebra.width()).iter().rev().map(text).collect();
    format!("({})", generators.join(", "))
}

/// The least number of generators of an ideal that contains the last powers of p and T that the
/// algebra can hold.
pub(super) fn generator_count(algebra: &Algebra, ideal: &Submodule) -> u32 {
    algebra.times_maximal_ideal(ideal).colength() - ideal.colength()
}

/// The orders of the cyclic factors of ker(a)/im(b) on the algebra modulo the ideal.
fn homology(algebra: &Algebra, ideal: &Submodule, a: &Row, b: &Row) -> Vec<Integer> {
    let cycles = ideal.preimage(algebra.multiples(a.clone()));
    let boundaries = ideal.clone().with(algebra.multiples(b.clone()));
    let power = |i: u32| Integer::from(algebra.ring.p).pow(i);
    let colength = |i: u32| {
        boundaries
            .clone()
            .with(cycles.generators().map(|x| algebra.mul(&x, &algebra.integer(power(i)))))
            .colength()
    };
    let colengths: Vec<u32> = (0..=algebra.ring.precision + 1).map(colength).collect();
    // The steps between colengths count the factors of order above pⁱ.
    let exactly = |(i, c): (u32, &[u32])| {
        std::iter::repeat_n(power(i), (2 * c[1] - c[0] - c[2]) as usize * algebra.ring.degree())
    };
    (1..).zip(colengths.windows(3)).flat_map(exactly).collect()
}

/// Ĥ⁰(H, B) and Ĥ¹(H, B), for B the dual of the algebra modulo the ideal, and H generated by (1 +
/// T)^`index`, of order p^`exponent`. Duality swaps the two groups.
pub(super) fn cohomology(
    algebra: &Algebra,
    ideal: &Submodule,
    index: u64,
    exponent: u32,
) -> [Vec<Integer>; 2] {
    let p = algebra.ring.p;
    let norm = (0..exponent).fold(algebra.integer(1), |norm, j| {
        let tau = algebra.group_element(index * p.pow(j));
        algebra.mul(
            &norm,
            &(0..p).fold(algebra.integer(0), |sum, _| {
                algebra.add(&algebra.mul(&sum, &tau), &algebra.integer(1))
            }),
        )
    });
    let difference = algebra.omega(index);
    [homology(algebra, ideal, &norm, &difference), homology(algebra, ideal, &difference, &norm)]
}

/// The orders of the cyclic factors of an eigenspace, which are those of its dual W[T]/I.
pub fn cyclic_factors(space: &super::Eigenspace) -> Result<Vec<Integer>> {
    let factor = split::<u64>(&space.factor)?;
    // A module is killed by the powers of p and of T whose exponent is its length.
    let ring = LocalRing::new(space.p, space.length + 1, space.degree, &factor);
    let algebra = Algebra::truncated(ring, space.length as usize + 1);
    let t = algebra.omega(1);
    let generators = parse_ideal(&space.ideal)?;
    let ideal = algebra.ideal(generators.iter().map(|g| algebra.evaluate(g, &t, 1)));
    let zero = algebra.integer(0);
    Ok(homology(&algebra, &ideal, &zero, &zero))
}

/// Whether `other`, a list of generators in T and ζ, is the ideal of an eigenspace for some choice
/// of the generator 1 + T and of ζ among the conjugates of z.
pub fn matches(space: &super::Eigenspace, other: &str) -> Result<bool> {
    let p = space.p;
    let factor = split::<u64>(&space.factor)?;
    // At this precision the algebra sees the ideal modulo its product with (p, T), which by
    // Nakayama decides.
    let algebra = Algebra::truncated(
        LocalRing::new(p, space.length + 1, space.degree, &factor),
        space.length as usize + 1,
    );
    let build = |generators: &[Bivariate], u: u64, frobenius: u64| {
        canonical(
            &algebra,
            &algebra.ideal(
                generators.iter().map(|g| algebra.evaluate(g, &algebra.omega(u), frobenius)),
            ),
        )
    };
    let theirs = parse_ideal(other)?;
    let conjugates: Vec<u64> =
        crate::arith::Residues::powers(&Modulus::new(space.degree), p % space.degree)
            .take(factor.len() - 1)
            .collect();
    let mut units = (1..=space.p_part).filter(|u| !u.is_multiple_of(p));
    Ok(units
        .any(|u| conjugates.iter().any(|&frobenius| build(&theirs, u, frobenius) == space.ideal)))
}
