//! What decides an imaginary field, beside its real subfield.
//!
//! For odd p the torsion is the sum of that of the real subfield and a minus part. The minus part holds the local roots
//! of unity W⁻ modulo the global ones, and its quotient by them lies in the minus part of the class group. So all is
//! known if p does not divide h⁻. Otherwise a quadratic field is decided by one of its numbers, and another may not be.

use super::Rationality;
use crate::arith::powers::positive_power;
use crate::arith::primes::{is_prime, p_part, totient};
use crate::arith::{Form, FundamentalDiscriminant, Prime, gcd};
use crate::characters::{PrimitiveCharacter, ZERO};
use crate::class_groups::p_class_group_by_blocks;
use crate::class_groups::small::Quadratics;
use crate::fields::AbelianField;
use crate::{Result, class_numbers, if_reached};
use rug::Integer;

pub(super) struct MinusPart<'a> {
    field: &'a AbelianField,
    /// h⁻, but for a factor 2.
    class_number: Integer,
}

/// The number of the primes above p in the field of some orbits of characters.
fn count_of_primes<'a>(orbits: impl Iterator<Item = &'a PrimitiveCharacter>, p: u64) -> u32 {
    let splitting = orbits.filter(|c| !c.conductor().is_multiple_of(p) && c.is_one_at(p));
    splitting.map(|character| totient(character.order()) as u32).sum()
}

/// The m for which a character is, on the decomposition group of the odd p, a generator of those of Q_p(ζ), where ζ has
/// the order pᵐ; or 0.
fn local_level(character: &PrimitiveCharacter, p: u64) -> u32 {
    let power = p_part(character.conductor(), p);
    if power == 1 {
        return 0;
    }
    let at_p = character.exponents_at(|q| q == p).into_iter().filter(|&e| e != ZERO);
    let order = character.order() / at_p.fold(character.order(), |all, e| gcd(all, e.into()));
    let away = character.exponents_at(|q| q != p);
    let is_cyclotomic = order == totient(power) && away[(p % away.len() as u64) as usize] == 0;
    if is_cyclotomic { power.ilog(p) } else { 0 }
}

/// The exponent of p in the order of the roots of unity of all completions above p.
fn local_roots<'a>(orbits: impl Iterator<Item = &'a PrimitiveCharacter> + Clone, p: u64) -> u32 {
    let level = orbits.clone().map(|character| local_level(character, p)).max().unwrap_or(0);
    level * count_of_primes(orbits, p)
}

/// By genus theory, these are Q(√−1), Q(√−2), and Q(√−ℓ) and Q(√−2ℓ) for a prime ℓ ≡ ±3 mod 8.
fn is_two_rational(d: FundamentalDiscriminant) -> bool {
    let odd = d.size() / p_part(d.size(), 2);
    odd == 1 || (is_prime(odd) && matches!(odd % 8, 3 | 5))
}

/// A prime ideal away from p, whose class has as many factors p in its order as h has. The p-class group is cyclic.
fn prime_of_full_order(d: FundamentalDiscriminant, h: u64, p: u64) -> Form {
    let has_full_order = |form: &Form| {
        let times = |x: &Form, y: &Form| x.times(*y).1.reduce().0;
        positive_power(&form.reduce().0, (h / p).into(), times).a != 1
    };
    let primes = (2..).filter(|&l| l != p).flat_map(Prime::new);
    primes
        .filter_map(|l| Form::split_prime(d, l))
        .find(has_full_order)
        .expect("every class has a split prime")
}

/// For an odd p that divides h, and no local roots of unity: the p-class group must be cyclic, and the generator of the
/// p-th power of a class of order p must be no p-th power at p.
fn is_rational_by_generator(d: FundamentalDiscriminant, p: u64) -> Result<bool> {
    let factors = Quadratics::new(&[d.get().into()]).structure(d.get().into())?;
    if factors.get(1).is_some_and(|second| second.is_divisible(&p.into())) {
        return Ok(false);
    }
    let h = factors.iter().product::<Integer>().to_u64_wrapping();
    let (trace, surd) = prime_of_full_order(d, h, p).generator_of_power(h);
    let square = Integer::from(p * p);
    let times = |[a, b]: &[Integer; 2], [x, y]: &[Integer; 2]| -> [Integer; 2] {
        [a.clone() * x + b.clone() * y * d.get(), a.clone() * y + b.clone() * x]
            .map(|c| c % &square)
    };
    let number = [trace, surd].map(|c| c * (p * p).div_ceil(2) % &square);
    let power = positive_power(&number, (p * p - 1).into(), times);
    // The p-th powers among the principal units are those that are 1 modulo p times the radical of p.
    let [rational, of_root] = power;
    let modulus = if d.size().is_multiple_of(p) { p } else { p * p };
    Ok(!(rational - 1u32).is_divisible(&square) || !of_root.is_divisible(&modulus.into()))
}

impl<'a> MinusPart<'a> {
    pub fn new(field: &'a AbelianField) -> Result<Self> {
        field.within_conductor_limit()?;
        let class_number = class_numbers::h_minus(field)?.candidates().swap_remove(0).1;
        Ok(Self { field, class_number })
    }

    fn has_classes(&self, p: u64) -> bool {
        crate::arith::remainders::residue(&self.class_number, p) == 0
    }

    /// Whether the torsion is plainly that of the real subfield.
    pub fn is_plain(&self, p: u64) -> bool {
        p > 2 && !self.field.conductor().is_multiple_of(p) && !self.has_classes(p)
    }

    /// A field is 2-rational exactly when it has one prime above 2, and that generates the 2-class group.
    fn at_two(&self, real_exponent: u32) -> Result<Option<bool>> {
        if let Some(d) = self.field.quadratic_discriminant() {
            return Ok(Some(is_two_rational(d)));
        }
        if real_exponent > 0 || count_of_primes(self.field.orbits().iter(), 2) > 1 {
            return Ok(Some(false));
        }
        let Some(part) = if_reached(p_class_group_by_blocks(self.field, Prime::new(2)?, 0))? else {
            return Ok(None);
        };
        let is_odd = part.whole.length == Some(0);
        Ok((is_odd || part.whole.at_least.exponents().len() > 1).then_some(is_odd))
    }

    /// The answer for the whole field, given the exponent of p in the torsion of the real subfield.
    pub fn with_real_part(&self, prime: Prime, real_exponent: u32) -> Result<Rationality> {
        let p = prime.get();
        if p == 2 {
            return Ok(Rationality::decided(self.at_two(real_exponent)?));
        }
        let orbits = self.field.orbits().iter();
        let of_real = local_roots(orbits.clone().filter(|character| !character.is_odd()), p);
        let of_field = p_part(self.field.roots_of_unity(), p).ilog(p);
        let exponent = real_exponent + local_roots(orbits, p) - of_real - of_field;
        if !self.has_classes(p) {
            return Ok(Rationality::of_exponent(p, exponent));
        }
        Ok(Rationality::decided(match self.field.quadratic_discriminant() {
            _ if exponent > 0 => Some(false),
            Some(d) => Some(is_rational_by_generator(d, p)?),
            None => None,
        }))
    }
}
