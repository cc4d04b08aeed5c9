//! The Iwasawa polynomial: the distinguished factor of G, where L_p(s, χω) = G((1 + p)ˢ − 1).
//!
//! `series` gives G modulo (p, T)ᴺ from N of its values. If p has ramification e in the ring of values, T^(eλ) lies in
//! the ideal of p and the polynomial, so N = eλ(k + 1) points fix it modulo pᵏ.

use super::series::{interpolate, values};
use super::{Tower, integrand::Integrand};
use crate::arith::padic::{Local, LocalRing};
use crate::arith::primes::{p_part, totient};
use crate::arith::{Prime, poly};
use crate::characters::PrimitiveCharacter;
use crate::{Error, Result, require};
use rug::{Integer, ops::RemRounding};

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
