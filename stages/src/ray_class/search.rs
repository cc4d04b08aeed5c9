//! Schoof's test for elliptic units, modulo primes r that split completely in K_𝔭(ζ_p).
//!
//! Take π with π − 1 divisible by exactly 𝔭²·𝔭̄ and some small split primes 𝔮 that generate the
//! class group, and with r = Nπ prime. Over F_r there is a curve E with Frobenius π, so E[𝔭] and
//! each E[𝔮] are rational and can be told apart by their orders. A ray class is a pair (E, P) with
//! P in E[𝔭]: (k) multiplies P, and 𝔮 divides by E[𝔮].
//!
//! For the first 𝔮, u(E, P) = Π (x(P) − x(Q)) over half of E[𝔮] is the elliptic unit to the power
//! N𝔮 − σ_𝔮, up to a constant. Characters that are trivial on the (k) use Δ(E/E[𝔮])/Δ(E) instead,
//! which has the factor 1 − σ_𝔮. An exponent x on the ray class group survives if Σ x(g)·log u(gg′)
//! = 0 for every g′. We write x(c, k) = x_c·k^(−i); one Fourier transform for each ideal class then
//! gives the linear equations for all indices i.
//!
//! Where its factor vanishes, a unit says nothing about a character. So a round counts for an index
//! only if it *reaches* all its characters. At index 0 it always does: every 𝔮 gives its Δ, and
//! together they generate the class group. At another index, [`reaches`] decides. Each round has a
//! new r, and then by Chebotarev's theorem a component that is no p-th power survives it with
//! chance at most 1/p.

use super::curve::{Curve, Point};
use super::group::{RayClassGroup, reduced_basis, split_primes};
use crate::arith::factor::{Primality, factor};
use crate::arith::forms::Element;
use crate::arith::logarithm::Logarithms;
use crate::arith::montgomery::{Montgomery64, Montgomery128};
use crate::arith::poly::Polynomials;
use crate::arith::primes::is_prime;
use crate::arith::{Form, Modulus, Residues};
use crate::{Error, Result};
use rug::{Integer, integer::IsPrime};

/// A false hit has a chance below 2 to the minus this, for all the characters of a field and a
/// prime together.
const CONFIDENCE_BITS: f64 = 40.0;
/// A random point or twist serves with a chance of at least about 1/12, so these all but never
/// fail.
const TRIALS: u32 = 1000;
/// The split primes that are tried for a unit; nearly always one of the first few serves.
const UNIT_TRIALS: usize = 10_000;

/// Whether N𝔮 − χ(𝔮) is a unit at p for every character χ of an index above 0.
///
/// If 𝔮ᵐ is the least principal power (k), then χ(𝔮)ᵐ = k^(±i) for all of them, and it suffices
/// that N𝔮ᵐ is neither.
pub(super) fn reaches(group: &RayClassGroup, unit_prime: Form, index: u64) -> bool {
    let field = group.field;
    let step = group.class_of(unit_prime);
    let mut power = step;
    let mut m = 1u64;
    while power.0 != 0 {
        power = group.mul(power, step);
        m += 1;
    }
    let value = field.pow(power.1, index);
    let norm = field.pow(field.signed(unit_prime.a), m);
    value != norm && field.mul(value, norm) != 1
}

/// The unit prime, followed by enough others to generate the class group.
fn isogeny_primes(group: &RayClassGroup, unit_prime: Form) -> Vec<Form> {
    let all = split_primes(group.d, group.p());
    let mut chosen = Vec::new();
    let mut reached = vec![0];
    for ideal in [unit_prime].into_iter().chain(all) {
        let step = group.class_of(ideal);
        let before = reached.len();
        for i in 0.. {
            let Some(next) = reached.get(i).map(|&c| group.mul((c, 1), step).0) else { break };
            if !reached.contains(&next) {
                reached.push(next);
            }
        }
        if chosen.is_empty() || reached.len() > before {
            chosen.push(ideal);
        }
        if reached.len() == group.class_number() {
            break;
        }
    }
    chosen
}

fn is_proved_prime(r: u128) -> bool {
    u64::try_from(r).map_or_else(
        |_| {
            let r = Integer::from(r);
            r.is_probably_prime(1) != IsPrime::No
                && factor(&r, 1, 1 << 16).get(&r) == Some(&(1, Primality::Prime))
        },
        is_prime,
    )
}

/// The first pair (Nπ, N(π − 1)) for the given primes whose Nπ is not among the `used`.
fn frobenius(group: &RayClassGroup, primes: &[Form], used: &[u128]) -> Result<(u128, u128)> {
    let too_large = || {
        Error::Limit(format!(
            "discriminant {} at p = {} needs auxiliary primes past the limit 2^120",
            group.d,
            group.p()
        ))
    };
    let p = i128::from(group.p());
    let norm = primes
        .iter()
        .try_fold(p, |norm, q| norm.checked_mul(q.a).filter(|&n| n < 1 << 56))
        .ok_or_else(too_large)?;
    let (form, [v, w]) =
        reduced_basis(group.d, primes.iter().fold(group.prime, |ideal, &q| ideal.times(q).1));
    // Lattice points by shells in which the value of the form doubles.
    let shell = |bits: u32| {
        let rows = (form.a << (bits + 2)) / i128::from(group.d.size());
        let columns = (2 << bits) / form.a;
        let points = (-rows.isqrt()..=rows.isqrt())
            .flat_map(move |y| (-columns.isqrt()..=columns.isqrt()).map(move |x| (x, y)));
        points
            .map(move |(x, y)| (x, y, form.a * x * x + form.b * x * y + form.c * y * y))
            .filter(move |point| point.2 >> (bits - 1) == 1)
    };
    let exact = |&(_, _, value): &(i128, i128, i128)| {
        value % p != 0 && primes.iter().all(|q| value % q.a != 0)
    };
    let pair = |(x, y, value): (i128, i128, i128)| {
        let mu = Element { t: x * v.t + y * w.t, y: x * v.y + y * w.y };
        let points = p * p * norm * value;
        ((points + p * mu.t + 1) as u128, points as u128)
    };
    let shells = 1..(120 - (p * p * norm).ilog2()).min(40);
    shells
        .flat_map(shell)
        .filter(exact)
        .map(pair)
        .find(|&(r, _)| !used.contains(&r) && is_proved_prime(r))
        .ok_or_else(too_large)
}

/// A curve with Frobenius π and a point of E[𝔭]. The other twists have no point of order p.
fn first_curve<R: Residues>(
    f: R,
    hilbert: &[Integer],
    p: u64,
    points: u128,
    random: &mut fastrand::Rng,
) -> Result<(Curve<R>, Point<R>)> {
    let reduced =
        hilbert.iter().map(|c| f.signed(Integer::from(c % f.size()).to_i128_wrapping())).collect();
    let j = f.neg(Polynomials(f).one_factor(reduced, 1)[0]);
    let k = f.mul(j, f.inv(f.sub(f.element(1728), j)));
    let attempt = |_| {
        let twist = f.element(random.u128(1..f.size()));
        let (a, b) = match j {
            j if j == f.zero() => (f.zero(), twist),
            j if j == f.element(1728) => (twist, f.zero()),
            _ => (
                f.mul(f.mul(f.element(3), k), f.pow(twist, 2u32)),
                f.mul(f.add(k, k), f.pow(twist, 3u32)),
            ),
        };
        let curve = Curve { field: f, a, b };
        let point = curve.multiple(curve.random_point(random), points / u128::from(p * p))?;
        curve.multiple(point, p.into()).is_none().then_some((curve, point))
    };
    (0..TRIALS)
        .find_map(attempt)
        .ok_or_else(|| Error::Check(format!("no curve over F_{} has {points} points", f.size())))
}

/// The values to the power `exponent`, four at a time so that the multiplications overlap.
fn raise<R: Residues>(f: R, values: &mut [R::Element], exponent: u128) {
    for chunk in values.chunks_mut(4) {
        let mut base = [f.one(); 4];
        base[..chunk.len()].copy_from_slice(chunk);
        let mut power = base;
        for bit in (0..exponent.ilog2()).rev() {
            for x in power.iter_mut() {
                *x = f.mul(*x, *x);
            }
            if exponent >> bit & 1 == 1 {
                for (x, b) in power.iter_mut().zip(base) {
                    *x = f.mul(*x, b);
                }
            }
        }
        chunk.copy_from_slice(&power[..chunk.len()]);
    }
}

/// What one round finds at one ideal class c.
#[derive(Clone, Default)]
struct Sums {
    /// The logarithm of Δ′/Δ for each isogeny prime.
    unramified: Vec<u64>,
    /// Σₖ k^(−i)·log u(c, k) for i = 0, 2, 4, ….
    by_index: Vec<u64>,
}

fn sums<R: Residues>(
    f: R,
    group: &RayClassGroup,
    hilbert: &[Integer],
    primes: &[Form],
    points: u128,
) -> Result<Vec<Sums>> {
    let p = group.p();
    let small = group.field;
    let g = group.generator();
    let mut random = fastrand::Rng::with_seed(points as u64);
    let table = Logarithms::new(f, f.root_of_unity(p, &[p]), p, 2 * p as usize);
    let (curve, point) = first_curve(f, hilbert, p, points, &mut random)?;
    let mut sums = vec![Sums::default(); group.class_number()];
    let mut pending = vec![((0, 1), curve, point)];
    while let Some((class, curve, point)) = pending.pop() {
        if !sums[class.0].by_index.is_empty() {
            continue;
        }
        crate::budget::spend(p * (100 + 60 * f.product_cost()));
        let mut values = Vec::new();
        let mut quotients = Vec::new();
        for (i, &ideal) in primes.iter().enumerate() {
            let n = ideal.a as u64;
            let generator = (0..TRIALS).find_map(|_| {
                curve.multiple(curve.random_point(&mut random), points / u128::from(n))
            });
            let kernel = curve.half_subgroup(
                generator
                    .ok_or_else(|| Error::Check(format!("a curve has no point of order {n}")))?,
                n,
            );
            let (next, image) = curve.quotient(&kernel, point);
            pending.push((group.mul(class, group.class_of(ideal)), next, image));
            quotients.push(f.mul(next.discriminant(), f.inv(curve.discriminant())));
            if i == 0 {
                let unit = |&[x, _]: &Point<R>| {
                    kernel.iter().fold(f.one(), |product, q| f.mul(product, f.sub(x, q[0])))
                };
                values.extend(curve.half_subgroup(point, p).iter().map(unit));
            }
        }
        raise(f, &mut values, (f.size() - 1) / u128::from(p));
        raise(f, &mut quotients, (f.size() - 1) / u128::from(p));
        // The point k·P belongs to the ray class (c, k·k_c).
        let back = small.inv(class.1);
        let mut logarithms = Vec::with_capacity(p as usize / 2);
        for k in small.powers(g).take(p as usize / 2).map(|k| small.mul(k, back)) {
            logarithms.push(table.of(values[k.min(p - k) as usize - 1])?);
        }
        sums[class.0] = Sums {
            unramified: quotients
                .into_iter()
                .map(|quotient| table.of(quotient))
                .collect::<Result<_>>()?,
            by_index: small.fourier(logarithms.clone(), small.inv(small.mul(g, g)), &|_| true),
        };
    }
    Ok(sums)
}

/// Cuts a basis down to the vectors orthogonal to `equation`.
fn restrict(field: Modulus, basis: &mut Vec<Vec<u64>>, equation: &[u64]) {
    crate::budget::spend(30 + 2 * (basis.len() * equation.len()) as u64);
    let dot = |x: &[u64]| field.reduce(x.iter().zip(equation).map(|(a, b)| a * b).sum());
    if let Some(at) = basis.iter().position(|x| dot(x) != 0) {
        let pivot = basis.remove(at);
        let scale = dot(&pivot);
        for x in basis {
            let of_vector = dot(x);
            for (a, &b) in x.iter_mut().zip(&pivot) {
                *a = field.sub(field.mul(*a, scale), field.mul(b, of_vector));
            }
        }
    }
}

/// An index with exponents that no round has struck out.
pub(super) struct Survivor {
    pub index: u64,
    /// A basis of the exponent vectors that are left.
    pub basis: Vec<Vec<u64>>,
    /// How many rounds have reached all its characters.
    rounds: u32,
}

impl Survivor {
    fn new(field: Modulus, h: usize, index: u64) -> Self {
        let mut basis: Vec<Vec<u64>> =
            (0..h).map(|c| (0..h).map(|other| u64::from(c == other)).collect()).collect();
        if index == 0 {
            restrict(field, &mut basis, &vec![1; h]); // The trivial character has no unit.
        }
        Self { index, basis, rounds: 0 }
    }

    /// One exponent vector, whose first non-zero entry is 1.
    pub fn character(&self, field: Modulus) -> Vec<u64> {
        let scale = field.inv(self.basis[0].iter().copied().find(|&c| c != 0).unwrap_or(1));
        self.basis[0].iter().map(|&c| field.mul(c, scale)).collect()
    }
}

/// The multiplication of the ideal classes, from which the equations of a round are made.
struct Products {
    field: Modulus,
    /// The powers of the primitive root.
    powers: Vec<u64>,
    /// For each pair of classes, the class of the product and the logarithm of its k.
    table: Vec<(usize, u64)>,
}

impl Products {
    fn new(group: &RayClassGroup) -> Self {
        let p = group.p() as usize;
        let h = group.class_number();
        let field = group.field;
        let powers: Vec<u64> = field.powers(group.generator()).take(p - 1).collect();
        let mut logarithms = vec![0; p];
        for (&x, k) in powers.iter().zip(0..) {
            logarithms[x as usize] = k;
        }
        let products = (0..h * h).map(|i| group.mul((i / h, 1), (i % h, 1)));
        Self { field, powers, table: products.map(|(c, k)| (c, logarithms[k as usize])).collect() }
    }

    /// Applies the equations of a round, and says whether anything is left.
    fn strike(&self, survivor: &mut Survivor, sums: &[Sums], equation: &mut Vec<u64>) -> bool {
        let index = survivor.index;
        let units = if index == 0 { sums[0].unramified.len() } else { 1 };
        for (unit, row) in
            (0..units).flat_map(|unit| self.table.chunks(sums.len()).map(move |row| (unit, row)))
        {
            let entry = |&(c, k): &(usize, u64)| match index {
                0 => sums[c].unramified[unit],
                _ => {
                    let twist = self.powers[(k * index % self.powers.len() as u64) as usize];
                    self.field.mul(twist, sums[c].by_index[index as usize / 2])
                }
            };
            equation.clear();
            equation.extend(row.iter().map(entry));
            restrict(self.field, &mut survivor.basis, equation);
        }
        !survivor.basis.is_empty()
    }
}

/// The indices that survive, and the auxiliary primes that were used.
pub(super) fn survivors(
    group: &RayClassGroup,
    hilbert: &[Integer],
) -> Result<(Vec<Survivor>, Vec<u128>)> {
    let p = group.p();
    let products = Products::new(group);
    let enough =
        ((CONFIDENCE_BITS + (group.order() as f64).log2()) / (p as f64).log2()).ceil() as u32;
    let (mut alive, mut used, mut equation): (Vec<Survivor>, Vec<u128>, Vec<u64>) =
        Default::default();
    loop {
        let neediest = alive
            .iter()
            .filter(|survivor| survivor.rounds < enough)
            .min_by_key(|survivor| survivor.rounds);
        if neediest.is_none() && !used.is_empty() {
            return Ok((alive, used));
        }
        let is_reached = |ideal: Form, index: u64| index == 0 || reaches(group, ideal, index);
        let index = neediest.map_or(0, |survivor| survivor.index);
        let unit_prime =
            split_primes(group.d, p).take(UNIT_TRIALS).find(|&ideal| is_reached(ideal, index));
        let unit_prime = unit_prime
            .ok_or_else(|| Error::Check(format!("no unit reaches the index {index} at p = {p}")))?;
        let primes = isogeny_primes(group, unit_prime);
        let (r, points) = frobenius(group, &primes, &used)?;
        let sums = match u64::try_from(r) {
            Ok(r) if r < 1 << 63 => sums(Montgomery64::new(r), group, hilbert, &primes, points),
            _ => sums(Montgomery128::new(r), group, hilbert, &primes, points),
        }?;
        if used.is_empty() {
            // One at a time, since all the bases together would take h²·p/2 words.
            for index in (0..p - 1).step_by(group.d.roots_of_unity() as usize) {
                let mut survivor = Survivor::new(group.field, group.class_number(), index);
                if products.strike(&mut survivor, &sums, &mut equation) {
                    alive.push(survivor);
                }
            }
        } else {
            alive.retain_mut(|survivor| products.strike(survivor, &sums, &mut equation));
        }
        for survivor in alive.iter_mut() {
            if is_reached(unit_prime, survivor.index) {
                survivor.rounds += 1;
            }
        }
        used.push(r);
    }
}
