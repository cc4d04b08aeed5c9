//! The Iwasawa polynomial: the distinguished factor of G, where L_p(s, χω) = G((1 + p)ˢ − 1).
//!
//! At s = −j, the value is the Abel sum of χ(x)·⟨x⟩ʲ over the x prime to p, which running sums over
//! a period give as in `moments`. Newton's interpolation through N such points is G modulo (p, T)ᴺ.
//! If p has ramification e in the ring of values, T^(eλ) lies in the ideal of p and the polynomial,
//! so N = eλ(k + 1) points fix it modulo pᵏ.

use super::{Tower, integrand::Integrand};
use crate::arith::padic::{Local, LocalRing};
use crate::arith::primes::{p_part, totient};
use crate::arith::{Modulus, Prime, Residues, poly};
use crate::characters::PrimitiveCharacter;
use crate::{Error, Result, require};
use rug::{Integer, ops::Pow, ops::RemRounding};

/// The most p-adic digits that can be asked for.
pub const PRECISION_LIMIT: u32 = 100;
/// The most operations on big integers that one call may take.
pub(crate) const WORK_LIMIT: f64 = 2e9;

/// The Iwasawa polynomial of a character at one prime above p.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct IwasawaPolynomial {
    /// The prime, such as `(13, z + 5)`, or `all` if there is only one.
    pub prime: String,
    /// The coefficients, constant term first and the leading 1 included. Each is a list of
    /// coordinates in 1, ζ, ζ², …, modulo the power of p, where ζ = exp(2πi/n) and n is the order
    /// of the character.
    pub coefficients: Vec<Vec<Integer>>,
}

impl IwasawaPolynomial {
    /// The degree λ.
    pub fn lambda(&self) -> u64 {
        self.coefficients.len() as u64 - 1
    }
}

impl std::fmt::Display for IwasawaPolynomial {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let coefficients: Vec<_> =
            self.coefficients.iter().map(|c| poly::display(c, "zeta")).collect();
        f.write_str(&poly::display(&coefficients, "T"))
    }
}

fn power(base: &Integer, exponent: impl Into<Integer>, ring: &LocalRing) -> Integer {
    base.clone().pow_mod(&exponent.into(), &ring.modulus).expect("the base is prime to p")
}

/// Entry [c][k] is the Abel sum of ψ(c + py)·C(y, k) over y ≥ 0, for the classes c below p.
fn binomial_sums(
    integrand: &Integrand,
    ring: &LocalRing,
    roots: &[Local],
    count: usize,
) -> Vec<Vec<Local>> {
    let period = Modulus::new(integrand.period);
    let classes: Vec<u64> = (0..period.get()).map(|t| period.mul(t, integrand.p)).collect();
    let inverse = power(&period.get().into(), -1, ring);
    let mut sums = vec![vec![Local::new(); count]; period.get().min(integrand.p) as usize];
    for coordinates in
        (0..ring.degree()).map(|i| roots.iter().map(|root| &root[i]).collect::<Vec<_>>())
    {
        let value = |&c: &u64| Integer::from(coordinates[integrand.psi(c).0] * integrand.psi(c).1);
        let mut row: Vec<Integer> = classes.iter().map(value).collect();
        // Each sum is minus the running sum of the one before, with mean zero; the first lags by
        // one place.
        row.rotate_right(1);
        for k in 0..count {
            let mut running = Integer::new();
            let mut total = Integer::new();
            for x in &mut row {
                running -= &*x;
                x.clone_from(&running);
                total += &running;
            }
            let mean = total * &inverse % &ring.modulus;
            for (x, &c) in row.iter_mut().zip(&classes) {
                *x -= &mean;
                *x %= &ring.modulus;
                if let Some(class) = sums.get_mut(c as usize) {
                    class[k].push(x.clone());
                }
            }
        }
    }
    sums
}

/// G((1 + p)^(−j) − 1) for j below `count`.
fn values(integrand: &Integrand, ring: &LocalRing, count: usize) -> Vec<Local> {
    let p = integrand.p;
    let zeta = ring.reduce(vec![0.into(), 1.into()]);
    let roots: Vec<Local> =
        std::iter::successors(Some(ring.integer(1)), |x| Some(ring.mul(x, &zeta)))
            .take(integrand.order)
            .collect();
    let sums = binomial_sums(integrand, ring, &roots, count);
    let mut values = vec![ring.integer(0); count];
    for i in 1..=p / 2 {
        crate::budget::spend(
            (count * count + 4 * ring.modulus.significant_bits() as usize) as u64
                * crate::budget::product_cost(ring.modulus.significant_bits()),
        );
        let teichmuller = power(&i.into(), ring.modulus.clone(), ring);
        let inverse = power(&teichmuller, -1, ring);
        // The coefficients of ω(i)^r·⟨i + py⟩ʲ in the basis C(y, k).
        let mut differences = vec![power(&teichmuller, integrand.twist, ring)];
        for value in &mut values {
            let mut term = ring.integer(0);
            for (difference, sum) in differences.iter().zip(&sums[(i % integrand.period) as usize])
            {
                for (x, y) in term.iter_mut().zip(sum) {
                    *x += difference * y;
                }
            }
            *value = ring.add(value, &ring.mul(&term, &roots[integrand.tau(i)]));
            differences.push(Integer::new());
            for k in (0..differences.len()).rev() {
                let lower = if k > 0 {
                    differences[k - 1].clone() * (p * k as u64)
                } else {
                    Integer::new()
                };
                differences[k] =
                    (lower + &differences[k] * (i + p * k as u64)) * &inverse % &ring.modulus;
            }
        }
    }
    values
}

/// The polynomial through the values, by divided differences. Each division by p costs a digit of
/// precision.
fn interpolate(ring: &LocalRing, mut values: Vec<Local>) -> Vec<Local> {
    let nodes: Vec<Integer> =
        (0..values.len() as i64).map(|j| power(&(ring.p + 1).into(), -j, ring) - 1).collect();
    for gap in 1..values.len() {
        for j in (gap..values.len()).rev() {
            let (unit, v) =
                Integer::from(&nodes[j] - &nodes[j - gap]).remove_factor(&ring.p.into());
            let inverse = power(&unit, -1, ring);
            let divisor = Integer::from(ring.p).pow(v);
            values[j] = ring.reduce(
                ring.sub(&values[j], &values[j - 1])
                    .into_iter()
                    .map(|x| x / &divisor * &inverse)
                    .collect(),
            );
        }
    }
    for low in (0..values.len() - 1).rev() {
        for j in low..values.len() - 1 {
            values[j] = ring.sub(&values[j], &ring.mul(&ring.integer(&nodes[low]), &values[j + 1]));
        }
    }
    values
}

/// The distinguished factor of degree λ of a polynomial, by Hensel's iteration from T^λ.
fn distinguished(ring: &LocalRing, series: &[Local], lambda: usize) -> Result<Vec<Local>> {
    let fault =
        || Error::Check(format!("the power series does not have the λ = {lambda} found modulo p"));
    if !series[..lambda].iter().all(|c| ring.is_nonunit(c)) {
        return Err(fault());
    }
    let mut tail = vec![ring.integer(0); lambda];
    for _ in 0..=ring.precision as usize * ring.degree() {
        // Division in place: the remainder ends up in the first λ places, and the quotient after
        // them.
        let mut work = series.to_vec();
        for top in (lambda..work.len()).rev() {
            for i in 0..lambda {
                work[top - lambda + i] =
                    ring.sub(&work[top - lambda + i], &ring.mul(&work[top], &tail[i]));
            }
        }
        let (remainder, quotient) = work.split_at_mut(lambda);
        let inverse = ring.inv(&quotient[0]).ok_or_else(fault)?;
        if remainder.iter().flatten().all(Integer::is_zero) {
            tail.push(ring.integer(1));
            return Ok(tail);
        }
        for i in 0..lambda {
            let correction = ring.mul(&remainder[i], &inverse);
            for (x, q) in remainder[i..].iter_mut().zip(&*quotient) {
                *x = ring.sub(x, &ring.mul(&correction, q));
            }
            tail[i] = ring.add(&tail[i], &correction);
        }
    }
    Err(fault())
}

/// The Iwasawa polynomial of χω^twist modulo p^precision, at each prime above p except one at which
/// it is ω⁻¹.
pub fn iwasawa_polynomials(
    character: &PrimitiveCharacter,
    twist: u64,
    p: Prime,
    precision: u32,
) -> Result<Vec<IwasawaPolynomial>> {
    check_digits(precision)?;
    let spectrum = Tower::new(p)?.spectrum(character, twist, None)?;
    let character = character.first_kind(p.get());
    let p = p.get();
    let order = character.order();
    let ramification = totient(p_part(character.order(), p));
    let points = |lambda: u64| (ramification * lambda * u64::from(precision + 1)) as usize;
    let most = spectrum.choices().iter().map(|choice| choice.lambda).max().unwrap_or(0);
    let n = points(most) as f64;
    let degree = totient(order) as f64;
    let work = degree
        * (n * (n * p as f64 + character.conductor() as f64)
            + degree * n * n * (1.0 + most as f64)
            + degree * 100.0);
    require!(
        work * (1.0 + n / 200.0) <= WORK_LIMIT,
        Limit,
        "the polynomial of {character} at p = {p} to {precision} digits needs about {work:.0e} \
         operations, past the limit of {WORK_LIMIT:.0e}"
    );
    let integrand = Integrand::new(&character, p, twist % (p - 1));
    let primes = spectrum.primes();
    let at = |prime: &Vec<u64>| {
        let lambda = spectrum.at(prime);
        let mut coefficients = vec![vec![Integer::from(1)]];
        if lambda > 0 {
            let count = points(lambda);
            let wide = LocalRing::new(p, precision + 2 * count as u32, order, prime);
            let ring = LocalRing::new(p, precision, order, prime);
            let series = interpolate(&wide, values(&integrand, &wide, count));
            let series: Vec<Local> = series
                .into_iter()
                .map(|c| c.into_iter().map(|x| x.rem_euc(&ring.modulus)).collect())
                .collect();
            coefficients = distinguished(&ring, &series, lambda as usize)?;
        }
        Ok(IwasawaPolynomial {
            prime: if primes.len() == 1 { "all".into() } else { spectrum.name(prime) },
            coefficients,
        })
    };
    let polynomials = primes
        .iter()
        .filter(|prime| !spectrum.is_excluded(prime))
        .map(at)
        .collect::<Result<Vec<_>>>()?;
    require!(
        !polynomials.is_empty(),
        Invalid,
        "the character is ω⁻¹ at p = {p}: its L-function has a pole and no polynomial"
    );
    Ok(polynomials)
}

/// Refuses a number of p-adic digits that is outside the limits.
pub fn check_digits(precision: u32) -> Result<()> {
    require!(
        (1..=PRECISION_LIMIT).contains(&precision),
        Limit,
        "precision {precision} is outside the limits 1..{PRECISION_LIMIT}"
    );
    Ok(())
}
