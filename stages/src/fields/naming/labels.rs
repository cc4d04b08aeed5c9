//! The LMFDB's labels of fields: degree, real places, size of the discriminant, and a number.
//!
//! The number counts all fields with the first three, abelian or not, in an order that needs their
//! reduced polynomials. So a label is read only where just one field can have those three.

use super::generated::Characters;
use crate::arith::expression::join;
use crate::arith::factor::{Primality, factor};
use crate::arith::modular::kronecker;
use crate::arith::primes::{divisors, factorize, p_part};
use crate::fields::{AbelianField, families, large_quadratic};
use crate::{Error, Result, require};
use rug::Integer;

/// The multiplications for a composite part of the discriminant: a tenth of a second.
const FACTORING_EFFORT: u64 = 3_000_000;
/// A field that is tamely ramified at just one prime below this is cyclotomic (Harbater, 1994).
const CYCLOTOMIC_PRIME_END: u64 = 23;
/// The least discriminant of a real cubic field that is not cyclic.
const LEAST_REAL_CUBIC: u64 = 148;
/// The least discriminant of a real quadratic field whose class number is a multiple of 3.
const LEAST_WITH_THREE_CLASSES: u64 = 229;
/// Up to this, a quartic discriminant is examined for the fields that are not abelian.
const QUARTIC_LIMIT: u64 = 1 << 33;
/// The most candidate fields that an error message lists.
const MOST_LISTED: usize = 8;

#[derive(Clone, Debug, PartialEq)]
pub struct Label {
    pub degree: u64,
    pub real_places: u64,
    pub size: Integer,
    pub number: u64,
}

impl Label {
    /// The LMFDB writes a large discriminant by its factors, as `2e8_3e4`.
    pub fn read(text: &str) -> Option<Self> {
        let [degree, real_places, size, number] = text.split('.').collect::<Vec<&str>>()[..] else {
            return None;
        };
        let power = |text: &str| {
            let (base, exponent) = text.split_once('e').unwrap_or((text, "1"));
            let base: Integer = Some(base)
                .filter(|base| base.bytes().all(|byte| byte.is_ascii_digit()))?
                .parse()
                .ok()?;
            Some(rug::ops::Pow::pow(base, u32::from(exponent.parse::<u8>().ok()?)))
        };
        let size = Some(size)
            .filter(|size| size.len() < 2_000)?
            .split('_')
            .map(power)
            .product::<Option<Integer>>()?;
        Some(Self {
            degree: degree.parse().ok()?,
            real_places: real_places.parse().ok()?,
            size,
            number: number.parse().ok()?,
        })
    }

    /// The discriminant, with its sign.
    pub fn discriminant(&self) -> Integer {
        self.size.clone()
            * if self.degree.saturating_sub(self.real_places) % 4 == 2 { -1 } else { 1 }
    }

    /// Whether the first three parts are those of a field.
    pub fn fits(&self, field: &AbelianField) -> bool {
        let real_places = if field.is_real() { field.degree() } else { 0 };
        (self.degree, self.real_places) == (field.degree(), real_places)
            && self.size == field.absolute_discriminant()
    }

    /// The abelian fields that fit. In a Galois field each ramified prime has an exponent of at least n/2.
    fn candidates(&self) -> Result<Vec<AbelianField>> {
        let too_large = || Error::Limit("the conductor of this label is past every limit".into());
        let mut conductors = vec![1u64];
        for (p, (exponent, kind)) in factor(&self.size, 1, FACTORING_EFFORT) {
            if 2 * u64::from(exponent) < self.degree && kind != Primality::Composite {
                return Ok(Vec::new());
            }
            let p = p.to_u64().filter(|_| kind == Primality::Prime).ok_or_else(too_large)?;
            let most = p_part(self.degree, p).ilog(p) + if p == 2 { 2 } else { 1 };
            let larger = |&f: &u64| {
                (1..=most).map(move |e| {
                    p.checked_pow(e)?
                        .checked_mul(f)
                        .filter(|&f| f <= crate::characters::LARGE_CONDUCTOR_LIMIT)
                })
            };
            conductors =
                conductors.iter().flat_map(larger).collect::<Option<_>>().ok_or_else(too_large)?;
        }
        let mut found = Vec::new();
        for f in conductors {
            let listed = families::of_conductor(f, |degree| degree == self.degree)?;
            require!(
                listed.len() <= 1 << 16,
                Limit,
                "too many fields could have this label; give its polynomial"
            );
            for listed in listed.iter().filter(|listed| listed.is_real == (self.real_places > 0)) {
                found.extend(Some(listed.build()?).filter(|field| self.fits(field)));
            }
        }
        Ok(found)
    }

    /// Whether a field with the first three parts might not be abelian, given that one is.
    fn may_have_others(&self, abelian: &AbelianField) -> Result<bool> {
        Ok(match (self.degree, self.size.to_u64()) {
            // A cubic field whose discriminant is a square is cyclic.
            (2 | 3, _) => false,
            _ if matches!(factorize(abelian.conductor())[..], [(p, 1)] if p < CYCLOTOMIC_PRIME_END) => {
                false
            }
            (4, Some(size @ ..QUARTIC_LIMIT)) => {
                may_be_dihedral(size, self.real_places > 0)? || may_have_cubic_resolvent(size)?
            }
            _ => true,
        })
    }

    /// Nothing if no abelian field has it.
    pub fn characters(&self, text: &str) -> Result<Characters> {
        let Self { degree, real_places, number, .. } = *self;
        let is_possible = (1..=1 << 16).contains(&degree)
            && real_places <= degree
            && (degree - real_places).is_multiple_of(2)
            && number > 0
            && (self.size > 1) == (degree > 1);
        require!(is_possible, Invalid, "no field has the label {text}");
        let candidates =
            if real_places == 0 || real_places == degree { self.candidates()? } else { Vec::new() };
        let Some(first) = candidates.first() else {
            require!(degree != 2, Invalid, "no field has the label {text}");
            return Ok((degree == 1).then(Vec::new));
        };
        let has_others = self.may_have_others(first)?;
        require!(
            has_others || number <= candidates.len() as u64,
            Invalid,
            "no field has the label {text}"
        );
        if candidates.len() == 1 && !has_others {
            return Ok(Some(first.generators()));
        }
        let name = |field: &AbelianField| join(field.generators()).replace(' ', ",");
        let names: Vec<String> = candidates.iter().take(MOST_LISTED).map(name).collect();
        Err(Error::Limit(format!(
            "the label {text} leaves a doubt. The abelian fields of its degree, signature and discriminant are {}{}{}; give one of these names, or the polynomial",
            names.join(" and "),
            if candidates.len() > MOST_LISTED { " and more" } else { "" },
            if has_others { ", and there may be others that are not abelian" } else { "" }
        )))
    }
}

/// The discriminant of Q(√n), for |n| below [`QUARTIC_LIMIT`].
fn discriminant_of(n: i64) -> Result<i64> {
    Ok(large_quadratic::discriminant_of(&n.into())?.to_i64_wrapping())
}

/// A dihedral quartic field of positive discriminant D has a quadratic subfield other than Q(√D), the
/// square of whose discriminant divides D; and D is no square.
fn may_be_dihedral(size: u64, is_real: bool) -> Result<bool> {
    let of_root = discriminant_of(size as i64)?;
    if of_root == 1 {
        return Ok(false);
    }
    let signed = divisors(size)
        .into_iter()
        .filter(|&d| d > 2 && (size / d).is_multiple_of(d))
        .flat_map(|d| [d as i64, -(d as i64)]);
    for d in signed.filter(|&d| d > 0 || !is_real) {
        if d != of_root && discriminant_of(d)? == d {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A quartic field with no subfield has a cubic resolvent field of discriminant d·f², where Q(√D) has the
/// discriminant d and (d·f²)·m² = D. That needs 3 to divide a ring class number (Hasse, 1930). If the
/// resolvent is cyclic, an odd prime of m that does not divide f splits in it.
fn may_have_cubic_resolvent(size: u64) -> Result<bool> {
    let d = discriminant_of(size as i64)? as u64;
    let square_root = (size / d).isqrt();
    let is_possible = |f: u64| -> Result<bool> {
        let primes = factorize(f);
        let can_ramify = |&(p, e): &(u64, u32)| {
            if p == 3 {
                e <= 2 && (d > 1 || e == 2)
            } else {
                e == 1 && (p as i64 - i64::from(kronecker(d.into(), p))) % 3 == 0
            }
        };
        Ok(if !primes.iter().all(can_ramify) {
            false
        } else if d > 1 {
            d * f * f >= LEAST_REAL_CUBIC && (f > 1 || d >= LEAST_WITH_THREE_CLASSES)
        } else {
            let listed = families::of_conductor(f, |degree| degree == 3)?;
            let cubic: Vec<AbelianField> =
                listed.iter().map(families::Listed::build).collect::<Result<_>>()?;
            let others: Vec<u64> = factorize(square_root / f)
                .into_iter()
                .map(|(p, _)| p)
                .filter(|p| !f.is_multiple_of(*p) && *p > 2)
                .collect();
            cubic.iter().any(|field| others.iter().all(|&p| field.orbits()[1].is_one_at(p)))
        })
    };
    for f in divisors(square_root) {
        if is_possible(f)? {
            return Ok(true);
        }
    }
    Ok(false)
}
