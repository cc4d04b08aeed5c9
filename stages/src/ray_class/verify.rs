//! Checking the certificate of a highly irregular prime. It shares the ray class group with the
//! search, and no more.
//!
//! **What ε is.** An elliptic unit is defined analytically, so we evaluate it again, by the product
//! formula instead of the theta series. Its polynomial f, and the polynomials that give the Galois
//! action, have integral coefficients by the theory of complex multiplication; `enclosures` finds
//! each as the only such integer in a disc that is sure to hold it.
//!
//! **That ε^x is a p-th power.** From there on all is exact. Let σ be a principal ray class with σx
//! ≡ (a/b)·x mod p and |a| ≠ b, and y = (bσ − a)x/p. We check α^(bσ−a) = ε^y, which is far smaller
//! than αᵖ = ε^x and implies it up to a root of unity, because bσ − a is no zero divisor. The check
//! is modulo ρᵏ in every embedding, for a prime ρ that splits completely, with k so large that the
//! norm of the difference must vanish.

use super::certificate::{Certificate, exponent, small_group};
use super::enclosures::{self, units};
use super::group::{RayClass, RayClassGroup, reduced_basis};
use crate::arith::expression::split;
use crate::arith::numeric::{self, GUARD_BITS, Integral};
use crate::arith::parallel;
use crate::arith::{Modulus, Residues, poly::Polynomials, primes::is_prime};
use crate::{Error, Result, require};
use rug::{Integer, ops::Pow, ops::RemRounding};

/// The ring of integers of K modulo ρᵏ.
struct Embedding {
    modulus: Integer,
    /// The image of √D.
    surd: Integer,
}

impl Embedding {
    fn mul(&self, a: &Integer, b: &Integer) -> Integer {
        Integer::from(a * b).rem_euc(&self.modulus)
    }

    fn pow(&self, a: &Integer, exponent: i64) -> Result<Integer> {
        a.clone()
            .pow_mod(&exponent.into(), &self.modulus)
            .map_err(|_| Error::Check("a value is not invertible".into()))
    }

    /// Twice the values of polynomials at x. Blocks of small coefficients meet a table of powers
    /// (Paterson and Stockmeyer), so few products are of full size.
    fn values<const N: usize>(&self, polynomials: [&[Integral]; N], x: &Integer) -> [Integer; N] {
        const BLOCK: usize = 24;
        let powers: Vec<Integer> =
            std::iter::successors(Some(Integer::from(1)), |power| Some(self.mul(power, x)))
                .take(BLOCK + 1)
                .collect();
        polynomials.map(|polynomial| {
            let [t, y] = [0, 1].map(|part| {
                polynomial.chunks(BLOCK).rev().fold(Integer::new(), |value, block| {
                    block
                        .iter()
                        .zip(&powers)
                        .fold(value * &powers[BLOCK], |sum, (c, power)| sum + &c[part] * power)
                        % &self.modulus
                })
            });
            (t + y * &self.surd).rem_euc(&self.modulus)
        })
    }

    /// a(x)/b(x).
    fn quotient(&self, a: &[Integral], b: &[Integral], x: &Integer) -> Result<Integer> {
        let [a, b] = self.values([a, b], x);
        Ok(self.mul(&a, &self.pow(&b, -1)?))
    }
}

/// An embedding of more than `bits` bits at a prime modulo which f has distinct roots only, and one
/// root.
fn split_embedding(
    group: &RayClassGroup,
    f: &[Integral],
    derivative: &[Integral],
    bits: u32,
) -> Result<(Embedding, Integer)> {
    let (_, [v, w]) = reduced_basis(group.d, group.prime);
    // ρ = (π) with π ≡ 1 mod 𝔭 splits completely in the ray class field.
    let candidate = |(x, y): (i128, i128)| {
        let pi = crate::arith::forms::Element { t: 2 + x * v.t + y * w.t, y: x * v.y + y * w.y };
        let r = u64::try_from(pi.norm(group.d)).ok().filter(|&r| r > 1 << 20 && is_prime(r))?;
        let field = Modulus::new(r);
        let ring = Polynomials(Modulus::new(r));
        let surd = field.mul(field.signed(-pi.t), field.inv(field.signed(pi.y)));
        let reduce = |a: &[Integral]| {
            a.iter()
                .map(|[t, y]| field.signed((y.clone() * surd + t).rem_euc(r).to_i128_wrapping()))
                .collect::<Vec<_>>()
        };
        let f = reduce(f);
        let derivative = reduce(derivative);
        (ring.gcd(f.clone(), derivative).len() == 1)
            .then(|| (0..r).find(|&x| ring.eval(&f, x) == 0).map(|root| (r, surd, root)))?
    };
    let found = (1..2000).flat_map(|x| (1..=4).map(move |y| (x, y))).find_map(candidate);
    let (r, surd, root) = found
        .ok_or_else(|| Error::Check("the unit does not generate the ray class field".into()))?;
    let mut embedding = Embedding { modulus: r.into(), surd: surd.into() };
    let mut root = Integer::from(root);
    let exponent = bits / r.ilog2() + 1;
    for step in (0..=exponent.ilog2()).rev() {
        embedding.modulus = Integer::from(r).pow(exponent.div_ceil(1 << step));
        let error = embedding.mul(
            &(embedding.surd.clone().square() - group.d.get()),
            &embedding.pow(&(embedding.surd.clone() * 2), -1)?,
        );
        embedding.surd = (embedding.surd - error).rem_euc(&embedding.modulus);
        root -= embedding.quotient(f, derivative, &root)?;
    }
    require!(embedding.values([f], &root)[0] == 0, Check, "the root of f did not lift");
    Ok((embedding, root))
}

/// (σ, a, b) with a/b the value of the character at σ, |a| ≠ b, and |a| + b least.
fn short_relation(group: &RayClassGroup, index: u64) -> (RayClass, i64, i64) {
    let p = group.p();
    let field = group.field;
    let all = (1..p).flat_map(|k| {
        (1..=p).map(move |b| {
            (group.scale((0, k), 1), field.centred(field.mul(b, field.pow(k, index))), b as i64)
        })
    });
    all.filter(|&(_, a, b)| a.abs() != b).min_by_key(|&(_, a, b)| a.abs() + b).unwrap_or((
        (0, 1),
        0,
        p as i64,
    ))
}

/// Checks a certificate: it passes only if p divides the class number of the ray class field.
///
/// # Errors
/// [`Error::Check`], naming the step that failed.
pub fn verify(certificate: &Certificate) -> Result<()> {
    let group = small_group(certificate.discriminant, certificate.p)
        .map_err(|error| Error::Check(error.to_string()))?;
    let d = group.d;
    let p = group.p();
    let index = certificate.index;
    let character = split::<u64>(&certificate.character)?;
    require!(
        (1..p - 1).contains(&index) && index.is_multiple_of(d.roots_of_unity()),
        Check,
        "{index} is not the index of a ramified character"
    );
    let nonzero = character.len() == group.class_number()
        && character.iter().all(|&c| c < p)
        && character.iter().any(|&c| c != 0);
    require!(
        nonzero && certificate.status == "proved",
        Check,
        "the character or the status is malformed"
    );
    let classes = group.elements();
    let n = classes.len();
    let at = |g: RayClass, h: RayClass| classes.partition_point(|&a| a < group.mul(g, h));

    let sizes: Vec<f64> =
        units(&group, GUARD_BITS).iter().map(|unit| numeric::bits(&unit.centre)).collect();
    let units = units(
        &group,
        (sizes.iter().sum::<f64>() + sizes.iter().copied().fold(0.0, f64::max)) as u32 + GUARD_BITS,
    );
    let f = enclosures::polynomial(d, &units, None)?;
    let root = numeric::read(d, &certificate.root)?;
    require!(
        numeric::read(d, &certificate.polynomial)? == f,
        Check,
        "the polynomial is not that of the elliptic unit"
    );
    require!(root.len() == n, Check, "the root has the wrong degree");
    let derivative: Vec<Integral> =
        f.iter().zip(0u32..).skip(1).map(|(c, k)| c.clone().map(|part| part * k)).collect();

    let (sigma, a, b) = short_relation(&group, index);
    let x = |g: RayClass| exponent(&group, index, &character, g);
    let y: Vec<i64> = classes
        .iter()
        .map(|&g| (b * x(group.mul(group.inv(sigma), g)) - a * x(g)) / p as i64)
        .collect();
    // Over all conjugates, a polynomial at ε averages at most its 1-norm times the Mahler measure
    // of f.
    let norm = |a: &[Integral]| {
        u64::from(
            a.iter()
                .map(|[t, y]| t.clone().abs() + y.clone().abs() * (d.size().isqrt() + 1))
                .sum::<Integer>()
                .significant_bits(),
        )
    };
    let weight: u64 = y.iter().map(|e| e.unsigned_abs()).sum();
    let bits = (a.unsigned_abs() + b as u64) * (norm(&root) + norm(&derivative) + 2 * norm(&f))
        + (weight * norm(&f)).div_ceil(n as u64)
        + 1;
    require!(bits < 1 << 24, Check, "the root is too large");
    let (ring, first) = split_embedding(&group, &f, &derivative, 2 * bits as u32)?;

    // Walk the group from one root, with the polynomial of each step: σ(ε) = A(ε)/f′(ε).
    let mut conjugates: Vec<Option<Integer>> = vec![None; n];
    conjugates[0] = Some(first);
    for step in
        [(0, group.generator())].into_iter().chain((1..group.class_number()).map(|c| (c, 1)))
    {
        let mut pending: Vec<usize> = (0..n).filter(|&g| conjugates[g].is_some()).collect();
        let mut action = Vec::new();
        while let Some((g, next)) = pending.pop().map(|g| (g, at(classes[g], step))) {
            if let (Some(value), None) = (&conjugates[g], &conjugates[next]) {
                if action.is_empty() {
                    action = enclosures::polynomial(
                        d,
                        &units,
                        Some(
                            &classes
                                .iter()
                                .map(|&g| units[at(g, step)].clone())
                                .collect::<Vec<_>>(),
                        ),
                    )?;
                }
                conjugates[next] = Some(ring.quotient(&action, &derivative, value)?);
                pending.push(next);
            }
        }
    }
    let conjugates: Vec<Integer> = conjugates.into_iter().flatten().collect();
    let roots = parallel::try_map(&conjugates, |value| ring.quotient(&root, &derivative, value))?;
    require!(conjugates.len() == n && roots[0] != 0, Check, "the root is zero");
    let check = |g: usize| -> Result<()> {
        let mut sides = [Integer::from(1), Integer::from(1)];
        let units = classes.iter().zip(&y).map(|(&h, &e)| (&conjugates[at(classes[g], h)], -e));
        for (base, e) in units.chain([(&roots[at(classes[g], sigma)], b), (&roots[g], -a)]) {
            let side = &mut sides[usize::from(e < 0)];
            for _ in 0..e.abs() {
                *side = ring.mul(side, base);
            }
        }
        require!(sides[0] == sides[1], Check, "the stated root is not a p-th root of the unit");
        Ok(())
    };
    parallel::try_indices(n, &check)?;
    Ok(())
}
