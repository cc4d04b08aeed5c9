//! Checking a certificate in exact integers. Nothing here comes from the search: only `arith` is
//! shared.
//!
//! **Lower bound.** If uᴹ = ±η^x with u an algebraic integer, then x lies in B[M]; so the span of
//! the shifts of the x's is a subgroup of B_φ. The identity, with denominators cleared, is checked
//! modulo every prime above split primes whose product exceeds all conjugates of the difference. An
//! algebraic integer that small and that divisible is zero.
//!
//! **Upper bound.** The dual of B_φ is a quotient of the group ring modulo the relations of the
//! witnesses. We compute that modulo (pM, φⁿ), and check that M and φ^(n−1) already kill it. The
//! two bounds must meet.

use super::certificate::Certificate;
use crate::arith::elimination::elementary_divisors;
use crate::arith::expression::{parse_ideal, split};
use crate::arith::logarithm::Logarithms;
use crate::arith::montgomery::Montgomery64;
use crate::arith::parallel;
use crate::arith::primes::{is_prime, p_part, primitive_root, totient};
use crate::arith::{Modulus, Residues, lcm, poly::Polynomials};
use crate::{Result, require};
use rug::Integer;

/// gᵏ modulo l for k below (l − 1)/2.
fn representatives(l: u64) -> Vec<u64> {
    Modulus::new(l).powers(primitive_root(l)).take(l as usize / 2).collect()
}

/// Modulo a prime ≡ 1 mod l: the D periods, and the D products bⱼ of ζ^(gᵏ) − ζ^(−gᵏ) over k ≡ j.
fn periods_and_products(
    field: Montgomery64,
    l: u64,
    representatives: &[u64],
    degree: usize,
) -> (Vec<u64>, Vec<u64>) {
    let roots: Vec<u64> = field.powers(field.root_of_unity(l, &[l])).take(l as usize).collect();
    let mut periods = vec![0; degree];
    let mut products = vec![field.one(); degree];
    for row in representatives.chunks(degree) {
        for ((&a, period), product) in row.iter().zip(&mut periods).zip(&mut products) {
            let root = roots[a as usize];
            let inverse = roots[(l - a) as usize];
            *period = field.add(*period, field.add(root, inverse));
            *product = field.mul(*product, field.sub(root, inverse));
        }
    }
    (periods, products)
}

/// An integer e with |bⱼ| ≤ 2ᵉ for every j, by fixed-point arithmetic that only rounds up.
fn product_bits(l: u64, representatives: &[u64], degree: usize) -> u64 {
    const ONE: u128 = 1 << 60;
    const PI: u128 = 3_622_009_729_038_561_422; // ⌈2⁶⁰·π⌉
    let mut bounds = vec![(ONE, 0i64); degree];
    for (k, a) in representatives.iter().map(|a| 2 * a % l).enumerate() {
        let x = (PI * u128::from(a.min(l - a))).div_ceil(l.into());
        // The Taylor polynomial of degree 13 exceeds the sine on [0, π/2]; 64 units cover its
        // rounding.
        let sine = x * [156, 110, 72, 42, 20, 6]
            .iter()
            .fold(ONE, |rest, c| ONE - x * x / ONE * rest / ONE / c)
            / ONE
            + 64;
        let (mantissa, exponent) = &mut bounds[k % degree];
        let product = *mantissa * 2 * sine;
        let excess = product.ilog2() - 60;
        *mantissa = (product >> excess) + 1;
        *exponent = *exponent + i64::from(excess) - 60;
    }
    bounds.iter().map(|(_, exponent)| exponent + 1).max().unwrap_or(0).max(0) as u64
}

/// Checks uᴹ = ±Π (b_(k+1)/bₖ)^xₖ, where b_D = −b₀.
fn check_power(l: u64, power: u64, x: &[i64], root: &[Integer]) -> Result<()> {
    let degree = x.len();
    let representatives = representatives(l);
    let y: Vec<i64> = (0..degree).map(|k| x[(k + degree - 1) % degree] - x[k]).collect();
    let size = root.iter().map(|c| c.clone().abs()).sum::<Integer>() * ((l - 1) / degree as u64);
    let weight: u64 = y.iter().map(|&e| e.max(0) as u64).sum();
    let bits = u128::from(power) * u128::from(size.significant_bits())
        + u128::from(weight) * u128::from(product_bits(l, &representatives, degree))
        + 1;
    require!(
        bits < 1 << 32,
        Limit,
        "the certificate for l = {l} needs {bits} bits, past the limit 2^32"
    );

    // The sign that holds modulo all primes above r, if one does.
    let sign_modulo = |r: u64| -> Option<bool> {
        let field = Montgomery64::new(r);
        let (periods, mut products) = periods_and_products(field, l, &representatives, degree);
        products.extend(products.clone().into_iter().map(|b| field.neg(b)));
        let root: Vec<u64> =
            root.iter().map(|c| field.signed(Integer::from(c % r).to_i128_wrapping())).collect();
        let sign_at = |j: usize| {
            let u = (0..degree)
                .fold(0, |sum, k| field.add(sum, field.mul(root[k], periods[(j + k) % degree])));
            let mut left = field.pow(u, power);
            let mut right = field.one();
            for (&b, &e) in products[j..].iter().zip(&y) {
                let side = if e < 0 { &mut left } else { &mut right };
                *side = field.mul(*side, field.pow(b, e.unsigned_abs()));
            }
            [right, field.neg(right)].iter().position(|&value| value == left).map(|i| i == 1)
        };
        sign_at(0).filter(|&sign| (1..degree).all(|j| sign_at(j) == Some(sign)))
    };
    let primes: Vec<u64> = ((1 << 61) / l + 1..)
        .map(|k| 2 * k * l + 1)
        .filter(|&r| is_prime(r))
        .take(bits.div_ceil(62) as usize)
        .collect();
    let signs = parallel::map(&primes, |&r| sign_modulo(r));
    require!(
        signs[0].is_some() && signs.iter().all(|sign| *sign == signs[0]),
        Check,
        "a stated root is not a root of its unit"
    );
    Ok(())
}

/// log_p of the order of the span of rows over Z/pᵐ.
fn span(rows: Vec<Vec<u64>>, p: u64, ring: Modulus) -> u64 {
    elementary_divisors(rows, p, ring).iter().map(|v| u64::from(ring.get().ilog(p) - v)).sum()
}

/// log_p of the order of the subgroup of B_φ that the roots exhibit.
fn lower_bound(certificate: &Certificate, factor: &[u64]) -> Result<u64> {
    let &Certificate { l, p, power, .. } = certificate;
    let exponents =
        certificate.exponents.split(';').map(split::<i64>).collect::<Result<Vec<_>>>()?;
    let roots = certificate.roots.split(';').map(split::<Integer>).collect::<Result<Vec<_>>>()?;
    let degree = exponents[0].len();
    let ring = Polynomials(Modulus::new(power));
    let mut rows = Vec::new();
    require!(
        degree > 1 && (l / 2).is_multiple_of(degree as u64) && roots.len() == exponents.len(),
        Check,
        "the lists do not fit a subfield"
    );
    for (x, root) in exponents.iter().zip(&roots) {
        require!(
            x.len() == degree
                && root.len() == degree
                && x.iter().all(|e| e.unsigned_abs() <= power),
            Check,
            "a list is malformed"
        );
        let mut row: Vec<u64> = x.iter().map(|&e| ring.0.signed(e.into())).collect();
        let nilpotency = p_part(degree as u64, p) * u64::from(power.ilog(p));
        let killed =
            (0..nilpotency).fold(row.clone(), |row, _| ring.fold(&ring.mul(factor, &row), degree));
        require!(killed.iter().all(|&c| c == 0), Check, "an exponent is not in the eigenspace");
        check_power(l, power, x, root)?;
        for _ in 0..degree {
            rows.push(row.clone());
            row.rotate_right(1);
        }
    }
    Ok(span(rows, p, ring.0))
}

/// Checks that the witnesses present a module with the ideal and the layers claimed.
fn check_presentation(certificate: &Certificate, factor: &[u64], layers: &[u32]) -> Result<()> {
    let &Certificate { l, p, degree, power, .. } = certificate;
    let modulus = p * power;
    let wild = p_part(l / 2, p);
    let f = factor.len() as u64 - 1;
    let length: u32 = layers.iter().sum();
    let ring = Polynomials(Modulus::new(modulus));
    let nilpotent = (0..length).fold(vec![1], |product, _| ring.mul(&product, factor));
    let cutoff = ring.mul(&nilpotent, factor);
    let x_to = |k: u64| ring.pow_mod(&[0, 1], &k.into(), &cutoff);
    let mut relations = vec![ring.sub(x_to(degree * wild), &[1])];
    for r in split::<u64>(&certificate.witnesses)? {
        require!(
            r < 1 << 63 && is_prime(r) && (r - 1).is_multiple_of(lcm(l, 2 * modulus)),
            Check,
            "{r} is not an auxiliary prime"
        );
        let field = Montgomery64::new(r);
        let (_, products) =
            periods_and_products(field, l, &representatives(l), (degree * wild) as usize);
        let table =
            Logarithms::new(field, field.root_of_unity(modulus, &[p]), modulus, products.len());
        let logs = products
            .iter()
            .rev()
            .map(|&b| table.of(field.pow(b, (r - 1) / modulus)))
            .collect::<Result<_>>()?;
        relations.push(ring.rem(logs, &cutoff));
    }
    // The length of the quotient after more relations.
    let colength = |more: &[Vec<u64>]| {
        let multiples = |a: &Vec<u64>| {
            std::iter::successors(Some(a.clone()), |a| {
                Some(ring.rem(ring.mul(&[0, 1], a), &cutoff))
            })
            .take(cutoff.len() - 1)
        };
        let spanned = span(relations.iter().chain(more).flat_map(multiples).collect(), p, ring.0);
        (u64::from(modulus.ilog(p)) * (cutoff.len() as u64 - 1) - spanned) / f
    };
    require!(
        colength(&[]) == u64::from(length),
        Check,
        "the witnesses give length {}, not {length}",
        colength(&[])
    );
    require!(
        colength(&[vec![power], nilpotent]) == u64::from(length),
        Check,
        "{power} does not kill the module"
    );
    for i in 0..layers.len() {
        let expected: u32 = layers[..=i].iter().sum();
        require!(
            colength(&[ring.sub(x_to(degree * p.pow(i as u32)), &[1])]) == u64::from(expected),
            Check,
            "layer {i} is wrong"
        );
    }

    // z and 1 + T are the parts of X of order d and of p-power order.
    let tame = wild * Modulus::new(degree).inv(wild);
    let t = ring.sub(x_to(degree * wild + 1 - tame), &[1]);
    let mut stated = Vec::new();
    let mut staircase = vec![u32::MAX; length as usize + 1];
    for generator in parse_ideal(&certificate.ideal)? {
        let Some((&(top, 0), &lead)) = generator.last_key_value() else {
            return Err(crate::Error::Check("the ideal is not in canonical form".into()));
        };
        for v in staircase.iter_mut().skip(top as usize) {
            *v = (*v).min(p_part(lead.unsigned_abs(), p).ilog(p));
        }
        stated.push(generator.iter().fold(Vec::new(), |sum, (&(i, j), &c)| {
            let monomial =
                ring.mul(&ring.pow_mod(&t, &i.into(), &cutoff), &x_to(tame * u64::from(j)));
            ring.add_scaled(sum, ring.0.signed(c.into()), &ring.rem(monomial, &cutoff))
        }));
    }
    // The stated ideal lies in the true one, and its leading terms leave no more room.
    let room: u64 = staircase.iter().map(|&v| u64::from(v)).sum();
    require!(
        colength(&stated) == u64::from(length) && room == u64::from(length),
        Check,
        "the ideal is not the one that the witnesses give"
    );
    Ok(())
}

/// Checks a certificate: it passes only if B_φ has exactly the structure that it states.
///
/// # Errors
/// [`Error::Check`](crate::Error::Check), naming the step that failed.
pub fn verify(certificate: &Certificate) -> Result<()> {
    let &Certificate { l, p, degree, power, .. } = certificate;
    let factor = split::<u64>(&certificate.factor)?;
    let layers = split::<u32>(&certificate.layers)?;
    require!(
        is_prime(l) && l <= super::PRIME_CONDUCTOR_LIMIT && is_prime(p),
        Check,
        "l = {l} and p = {p} are not both primes within the limits"
    );
    require!(
        degree > 1 && (l / 2).is_multiple_of(degree) && !degree.is_multiple_of(p),
        Check,
        "{degree} is not a possible degree"
    );
    require!(
        power > 1
            && p_part(power, p) == power
            && u128::from(power) * u128::from(p) < (1 << 62) / u128::from(l),
        Check,
        "{power} is not a usable power of {p}"
    );
    let small = Polynomials(Modulus::new(p));
    let irreducible = factor.last() == Some(&1)
        && factor.iter().all(|&c| c < p)
        && factor.len() as u64 == Modulus::new(degree).order(p % degree, totient(degree)) + 1
        && small.rem(small.cyclotomic(degree), &factor).is_empty();
    require!(irreducible, Check, "φ is not an irreducible factor of the cyclotomic polynomial");
    let plausible = (1..=p_part(l / 2, p).ilog(p) as usize + 1).contains(&layers.len())
        && layers.iter().all(|s| (1..100).contains(s));
    require!(
        plausible && certificate.status == "proved",
        Check,
        "the layers or the status are malformed"
    );
    check_presentation(certificate, &factor, &layers)?;
    let found = lower_bound(certificate, &factor)?;
    let claimed = (factor.len() as u64 - 1) * u64::from(layers.iter().sum::<u32>());
    require!(
        found == claimed,
        Check,
        "the roots give a subgroup of order {p}^{found}, not {p}^{claimed}"
    );
    Ok(())
}
