//! Imaginary quadratic fields: λ from the L-function, λ₂ in closed form, and the class numbers up
//! the tower.

use super::{Tower, integrand::Integrand, stickelberger};
use crate::arith::primes::{p_part, prime_divisors};
use crate::arith::{FundamentalDiscriminant, Modulus, Prime, Residues, checked};
use crate::characters::PrimitiveCharacter;
use crate::class_numbers::class_number;
use crate::{Error, Result, require};
use rug::Integer;

/// λ₂ = −1 + Σ ((q² − 1)/8)₂ over the odd primes q of D, or 0 if there is none (Ferrero 1980, Kida
/// 1979).
pub fn lambda_two(d: FundamentalDiscriminant) -> u64 {
    lambda_two_of_size(d.size())
}

/// The same from |D|, which may be past the limit of a [`FundamentalDiscriminant`].
pub fn lambda_two_of_size(size: u64) -> u64 {
    let odd_primes = prime_divisors(size).into_iter().filter(|&q| q > 2);
    let sum: u64 = odd_primes.map(|q| p_part(q - 1, 2) * p_part(q + 1, 2) / 8).sum();
    sum.saturating_sub(1)
}

/// λ from the p-adic L-function, or from the closed form for p = 2. The cost is O(p + |D|).
pub fn lambda(d: FundamentalDiscriminant, p: Prime) -> Result<u64> {
    if p.get() == 2 {
        return Ok(lambda_two(d));
    }
    Ok(Tower::new(p)?.spectrum(&PrimitiveCharacter::quadratic(d), 0, None)?.total())
}

/// The growth of the class number in the cyclotomic Z_p-extension: p^eₙ exactly divides h of layer
/// n.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Growth {
    /// λ.
    pub lambda: u64,
    /// ν, with eₙ = λn + ν for all large n.
    pub nu: i64,
    /// e₀, e₁, …, at least up to e₁. The last one, and every later one, is λn + ν.
    pub exponents: Vec<u64>,
}

fn valuation(n: u64, p: u64) -> i64 {
    p_part(n, p).ilog(p).into()
}

/// eₙ − eₙ₋₁: the valuation of the norm of B₁,χρ/2, for ρ of order pⁿ and of the second kind.
/// `top` is the Stickelberger element of this level or a higher one.
fn increment(d: FundamentalDiscriminant, p: u64, top: &[i128], level: u32) -> Result<i64> {
    let field = Modulus::new(p);
    if p == 2 && level == 1 && d.size().is_multiple_of(8) {
        // χρ is the character of the other imaginary quadratic field in the first layer, and 2 may
        // not ramify there.
        let odd = d.get() / 8;
        let other =
            FundamentalDiscriminant::new(if odd.rem_euclid(4) == 1 { odd } else { 4 * odd })?;
        return Ok(valuation(class_number(other), 2) - 1);
    }
    let mut b = vec![0; checked::power(p, level) as usize];
    (0..b.len()).cycle().zip(top.chunks(2)).for_each(|(k, pair)| b[k] += pair[0] - pair[1]);
    // Reduce modulo the cyclotomic polynomial, take out the power of p, and count the factors 1 − ζ
    // that remain.
    let block = b.len() / p as usize;
    let degree = b.len() - block;
    for k in 0..b.len() {
        b[k] -= b[degree + k % block];
    }
    let content = |x: i128| Integer::from(x).remove_factor(&p.into()).1;
    let content = b.iter().filter(|&&x| x != 0).map(|&x| content(x)).min();
    let content = content
        .ok_or_else(|| Error::Check("a Bernoulli number of an odd character vanished".into()))?;
    let mut reduced: Vec<u64> =
        b.iter().map(|x| field.signed(x / i128::from(p).pow(content))).collect();
    stickelberger::expand(field, &mut reduced, 1);
    let zeros = reduced.iter().take_while(|&&c| c == 0).count();
    Ok((i64::from(content) - i64::from(p == 2)) * degree as i64 + zeros as i64)
}

/// λ, ν and the first exponents, given h and λ. Layer n adds exactly λ as soon as φ(pⁿ) > λ; the
/// earlier ones are computed.
pub fn growth(d: FundamentalDiscriminant, h: u64, p: Prime, lambda: u64) -> Result<Growth> {
    let p = p.get();
    let mut exponents = vec![valuation(h, p)];
    let degree = |level: u32| (p - 1).saturating_mul(p.saturating_pow(level - 1));
    // The first layer over Q(√−2m) is special whatever λ is.
    let special = p == 2 && d.size() > 8 && d.size().is_multiple_of(8);
    if let Some(last) =
        (1..).take_while(|&level| degree(level) <= lambda || (special && level == 1)).last()
    {
        let top =
            stickelberger::element(&Integrand::new(&PrimitiveCharacter::quadratic(d), p, 0), last)?;
        for level in 1..=last {
            exponents.push(exponents[exponents.len() - 1] + increment(d, p, &top, level)?);
        }
    } else {
        exponents.push(exponents[0] + lambda as i64);
    }
    require!(
        exponents.iter().all(|&e| e >= 0),
        Check,
        "a class number over discriminant {d} is not integral at p = {p}"
    );
    let nu = exponents[exponents.len() - 1] - (lambda * (exponents.len() as u64 - 1)) as i64;
    Ok(Growth { lambda, nu, exponents: exponents.into_iter().map(|e| e as u64).collect() })
}
