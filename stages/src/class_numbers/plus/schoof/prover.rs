//! Step 3: proving that an eigenspace is as large as step 2 believes.
//!
//! For each generator x of the annihilator of I, the cyclotomic unit η^x must be ± an M-th power.
//! We compute the real conjugates of the root u at a precision set by their size, and round u into
//! the basis of Gaussian periods. Schoof checks a polynomial of M times the height of u; the
//! coordinates are as small as u itself. The floating point proves nothing:
//! [`verify`](super::verify::verify) does, in exact integers.

use super::certificate::Certificate;
use super::ideal::{Algebra, Row, Submodule};
use super::periods::{Embeddings, square_root};
use super::{Eigenspace, RealField};
use crate::arith::Modulus;
use crate::arith::expression::{join, parse_ideal, split};
use crate::arith::padic::LocalRing;
use crate::{Error, Result};
use rug::{Float, Integer};

/// Bits beyond the size of the root, for the recurrences and the rounding.
const GUARD_BITS: u32 = 192;

/// The fewest generators, as an ideal, of the annihilator of the given elements.
fn annihilator(algebra: &Algebra, generators: &[Row]) -> Vec<Row> {
    let images = generators.iter().map(|g| algebra.multiples(g.clone()));
    let joined = images
        .reduce(|a, b| a.into_iter().zip(b).map(|(x, y)| [x, y].concat()).collect())
        .unwrap_or_default();
    let kernel = Submodule::new(&algebra.ring, algebra.width() * generators.len()).preimage(joined);
    // By Nakayama's lemma, a basis modulo (p, T) is a minimal set of generators.
    let mut chosen = Vec::new();
    let mut ideal = algebra.times_maximal_ideal(&kernel);
    for row in kernel.generators() {
        if ideal.close(row.clone(), |_| Vec::new()) {
            chosen.push(row);
        }
    }
    chosen
}

/// An element of Z[X]/(X^D − 1) that maps to a unit times `element`, and to zero in the other
/// eigenspaces.
fn to_group_ring(algebra: &Algebra, mut element: Row, degree: u64, power: Modulus) -> Vec<i64> {
    let ring = &algebra.ring;
    let width = algebra.width();
    for low in 0..width - 1 {
        for i in (low..width - 1).rev() {
            element[i] = ring.sub(&element[i], &element[i + 1]);
        }
    }
    // Now entry k is the coefficient of (1 + T)ᵏ. Fourier inversion takes a trace; any coordinate
    // does as well.
    let back = ring.pow(&ring.reduce(vec![0.into(), 1.into()]), &(degree - 1).into());
    let turns = std::iter::successors(Some(ring.integer(1)), |turn| Some(ring.mul(turn, &back)));
    let terms = turns.zip(element.iter().cycle()).take(width * degree as usize);
    terms.map(|(turn, c)| power.centred(ring.mul(&turn, c)[0].to_u64_wrapping())).collect()
}

/// log|Xʲ(η^x)|/M and whether Xʲ(η^x) is negative, for each j.
pub(super) fn root_logarithms(
    embeddings: &Embeddings,
    x: &[i64],
    power: u64,
) -> Vec<(Float, bool)> {
    let logs: Vec<Float> = embeddings.units.iter().map(|unit| unit.clone().abs().ln()).collect();
    let conjugate = |j: usize| {
        let terms = || x.iter().enumerate().map(move |(k, &e)| ((j + k) % x.len(), e));
        let sum = terms().fold(Float::new(logs[0].prec()), |sum, (k, e)| sum + logs[k].clone() * e);
        (
            sum / power,
            terms().filter(|&(k, e)| e % 2 != 0 && embeddings.units[k] < 0).count() % 2 == 1,
        )
    };
    (0..x.len()).map(conjugate).collect()
}

/// The coordinates of an M-th root of ±η^x.
pub(super) fn root(field: &RealField, x: &[i64], power: u64) -> Result<Vec<Integer>> {
    let rough = root_logarithms(&Embeddings::new(field, x.len(), GUARD_BITS), x, power);
    let bits = rough
        .iter()
        .map(|(log, _)| log.to_f64().abs() / std::f64::consts::LN_2)
        .fold(0.0, f64::max) as u32
        + 32;
    let even = power.is_multiple_of(2);
    let embeddings =
        Embeddings::new(field, x.len(), GUARD_BITS + if even { 2 * bits } else { bits });
    let logs = root_logarithms(&embeddings, x, power);
    let conjugates = |scale: i32| -> Vec<Float> {
        logs.iter()
            .map(|(log, negative)| {
                (log.clone() * scale).exp() * if *negative && !even { -1 } else { 1 }
            })
            .collect()
    };
    if even {
        // The signs of the root are unknown, but its square is totally positive.
        square_root(
            field,
            &embeddings.coordinates(&conjugates(2))?,
            &embeddings.coordinates(&conjugates(-2))?,
            bits,
        )
    } else {
        embeddings.coordinates(&conjugates(1))
    }
}

/// Makes the certificate of an eigenspace, and checks it.
pub fn prove(field: &RealField, space: &Eigenspace) -> Result<Certificate> {
    let generators = parse_ideal(&space.ideal)?;
    // The last canonical generator is the least power of p in the ideal.
    let power = generators
        .last()
        .and_then(|g| u64::try_from(*g.get(&(0, 0))?).ok())
        .filter(|&power| power >= space.p);
    let power =
        power.ok_or_else(|| Error::Check(format!("{} is not a canonical ideal", space.ideal)))?;
    let ring = LocalRing::new(space.p, power.ilog(space.p), space.degree, &split(&space.factor)?);
    let algebra = Algebra::cyclic(ring, space.p.pow(space.terms()?.len() as u32 - 1) as u32);
    let generators: Vec<Row> =
        generators.iter().map(|g| algebra.evaluate(g, &algebra.omega(1), 1)).collect();
    let lift = |element: Row| to_group_ring(&algebra, element, space.degree, Modulus::new(power));
    let exponents: Vec<Vec<i64>> =
        annihilator(&algebra, &generators).into_iter().map(lift).collect();
    let roots =
        exponents.iter().map(|x| root(field, x, power).map(join)).collect::<Result<Vec<_>>>()?;
    let certificate = Certificate {
        l: space.l,
        p: space.p,
        degree: space.degree,
        factor: space.factor.clone(),
        layers: space.layers.clone(),
        ideal: space.ideal.clone(),
        witnesses: space.witnesses.clone(),
        power,
        exponents: exponents.iter().map(join).collect::<Vec<_>>().join("; "),
        roots: roots.join("; "),
        status: "proved".into(),
    };
    super::verify::verify(&certificate)?;
    Ok(certificate)
}
