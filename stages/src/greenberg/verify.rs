//! The verifier of λ = 0: the relations from their definition, whole matrices, and none of the
//! search.

use super::certificate::Certificate;
use crate::arith::elimination::elementary_divisors;
use crate::arith::logarithm::Logarithms;
use crate::arith::montgomery::Montgomery64;
use crate::arith::padic::cyclotomic_divisor;
use crate::arith::poly::Polynomials;
use crate::arith::primes::{is_prime, p_part, prime_divisors, totient};
use crate::arith::{Modulus, Residues, checked};
use crate::characters::{CONDUCTOR_LIMIT, PrimitiveCharacter, ZERO};
use crate::{Error, Result, require};
use rug::{Integer, ops::Pow};

/// A power series in T, whose coefficients are polynomials in z.
type Series = Vec<Vec<u64>>;

struct Setting {
    p: u64,
    order: usize,
    /// The exponents of the character away from p, and at p.
    away: Vec<u32>,
    at_p: Vec<u32>,
    is_split: bool,
}

impl Setting {
    /// Σ log(ξᵇ − ζᵃ)·ψ(a, b)·(1 + T)ʲ, where b is a root of unity times (1 + q)ʲ; over T if p
    /// splits. Here q is p, or 4 if p = 2, and ξ has order qpⁿ.
    fn relation(&self, r: u64, layer: u32, ring: Modulus, terms: usize) -> Result<Series> {
        let p = self.p;
        let f = self.away.len() as u64;
        let count = checked::power(self.p, layer);
        let q = if p == 2 { 4 } else { p };
        let top = q * count;
        // At p = 2, the square roots of the units must split too, and −1 must have logarithm 0.
        let orders = if p == 2 { [f, 4 * top, 2 * ring.get()] } else { [f, top, ring.get()] };
        let fits = r < 1 << 62
            && is_prime(r)
            && orders.iter().all(|&modulus| (r - 1).is_multiple_of(modulus));
        require!(fits, Check, "{r} is no auxiliary prime");
        let size = count.saturating_mul(self.order as u64);
        require!(size <= super::climb::LOGARITHM_LIMIT, Check, "the layer is too high");
        let field = Montgomery64::new(r);
        let circle = Modulus::new(top);
        let zetas = field.powers(field.root_of_unity(f, &prime_divisors(f))).zip(&self.away);
        let zetas: Vec<(u64, usize)> =
            zetas.filter(|(_, e)| **e != ZERO).map(|(zeta, &e)| (zeta, e as usize)).collect();
        let xi = field.root_of_unity(top, &[p]);
        let table = Logarithms::new(
            field,
            field.root_of_unity(ring.get(), &[p]),
            ring.get(),
            count as usize * self.order,
        );
        let mut all_products = vec![vec![field.one(); self.order]; count as usize];
        for t in 1..=p / 2 {
            let shift = self.at_p[t as usize % self.at_p.len()] as usize;
            let mut x = field.pow(xi, circle.pow(t, count));
            for products in &mut all_products {
                // Without ζ the root of unity in ξᵇ − 1 would not cancel, so the real number is
                // taken.
                let of_point =
                    if f == 1 { field.sub(field.add(x, field.inv(x)), field.one()) } else { x };
                for &(zeta, e) in &zetas {
                    let class =
                        if e + shift >= self.order { e + shift - self.order } else { e + shift };
                    products[class] = field.mul(products[class], field.sub(of_point, zeta));
                }
                x = field.pow(x, 1 + q);
            }
        }
        let mut series = vec![vec![0; self.order]; terms + 1];
        let mut power = vec![0; terms + 1];
        power[0] = ring.one();
        for products in all_products {
            let logs = products
                .iter()
                .map(|&x| table.of(field.pow(x, (r - 1) / ring.get())))
                .collect::<Result<Vec<u64>>>()?;
            for (coefficient, &c) in series.iter_mut().zip(&power) {
                ring.accumulate(coefficient, c, &logs);
            }
            (1..=terms).rev().for_each(|i| power[i] = ring.add(power[i], power[i - 1]));
        }
        Ok(series[usize::from(self.is_split)..][..terms].to_vec())
    }

    fn omega(&self, layer: u32, ring: Modulus, terms: usize) -> Series {
        let coefficient = |i: u32| {
            if i == 0 {
                0
            } else {
                (Integer::from(checked::power(self.p, layer)).binomial(i) % ring.get())
                    .to_u64_wrapping()
            }
        };
        (u32::from(self.is_split)..).take(terms).map(|i| vec![coefficient(i)]).collect()
    }

    /// The polynomial of O modulo pᵏ: the divisor of the cyclotomic one at the primes of `factor`.
    fn polynomial(&self, factor: &[u64], ring: Modulus) -> Result<Vec<u64>> {
        let p = self.p;
        let order = self.order as u64;
        let residues = Polynomials(Modulus::new(self.p));
        let divisor = cyclotomic_divisor(p, ring.get().ilog(p), order, factor);
        let power =
            (0..totient(p_part(order, p))).fold(vec![1], |power, _| residues.mul(&power, factor));
        let is_right =
            Polynomials(ring).rem(Polynomials(ring).cyclotomic(order), &divisor).is_empty()
                && divisor.iter().map(|c| c % p).eq(power);
        require!(is_right, Check, "the factor does not lift");
        Ok(divisor)
    }

    /// The exponent of p in the index of an ideal of O[T]/(pᵏ, Tᵐ), where O has the given
    /// polynomial.
    fn index(&self, generators: &[Series], factor: &[u64], ring: Modulus) -> u32 {
        let polynomials = Polynomials(ring);
        let degree = factor.len() - 1;
        let precision = ring.get().ilog(self.p);
        let at_z = |c: &Vec<u64>| polynomials.rem(c.clone(), factor);
        let terms = generators[0].len();
        let mut rows = Vec::new();
        for generator in generators {
            let mut multiple: Series = generator.iter().map(at_z).collect();
            for _ in 0..degree {
                let flat: Vec<u64> = multiple
                    .iter()
                    .flat_map(|c| (0..degree).map(|i| c.get(i).copied().unwrap_or(0)))
                    .collect();
                rows.extend((0..terms).map(|shift| {
                    [&vec![0; shift * degree], &flat[..(terms - shift) * degree]].concat()
                }));
                multiple = multiple
                    .iter()
                    .map(|c| polynomials.rem([&[0], &c[..]].concat(), factor))
                    .collect();
            }
        }
        let divisors = elementary_divisors(rows, self.p, ring);
        divisors.iter().sum::<u32>() + precision * (terms * degree - divisors.len()) as u32
    }
}

/// A lower bound for ν of the real quadratic field of discriminant d at an odd p: the exponent of p in
/// h, and where p splits, that in the number of the classes that the Galois group fixes.
///
/// The fundamental unit is the product of the (b + √d)/2a over the principal cycle, taken in Z_p.
pub fn least_nu(d: u64, p: u64) -> Result<u32> {
    /// The least number of p-adic digits to which the unit is known. A lower bound may be cut there.
    const DIGITS: u32 = 24;
    let cycles = crate::class_numbers::real::cycles(d)?;
    let of_base = p_part(cycles.len() as u64, p).ilog(p);
    let field = Modulus::new(p);
    let Some(root) = field.sqrt(field.reduce(d)).filter(|&root| root != 0) else {
        return Ok(of_base);
    };
    let prime = Integer::from(p);
    let modulus = prime.clone().pow(DIGITS + d.ilog(p));
    let inverse =
        |x: Integer| x.invert(&modulus).map_err(|_| Error::Check("a unit has no inverse".into()));
    let mut root = Integer::from(root);
    while !(root.clone().square() - d).is_divisible(&modulus) {
        root = (root.clone().square() + d) * inverse(root * 2)? % &modulus;
    }
    let mut numerator = Integer::from(1);
    let mut denominator = Integer::from(1);
    for &(a, b) in cycles.iter().filter(|cycle| cycle.iter().any(|&(a, _)| a == 1)).flatten() {
        numerator = numerator * (root.clone() + b).remove_factor(&prime).0 % &modulus;
        denominator = denominator * (2 * a / p_part(a, p)) % &modulus;
    }
    let power =
        (numerator * inverse(denominator)?).pow_mod(&(p - 1).into(), &modulus).unwrap_or_default();
    let common = (power - 1u32).gcd(&prime.clone().pow(DIGITS));
    Ok(of_base + common.remove_factor(&prime).1 - 1)
}

/// Whether L_p(0, χ) is a unit at every prime above p, which divides neither the conductor f nor the order. Modulo p it
/// is −1/f times the sum of χ(i + py)·y/i, over 0 < i < p and 0 ≤ y < f.
fn has_unit_value(character: &PrimitiveCharacter, p: u64) -> bool {
    let field = Modulus::new(p);
    let f = character.conductor();
    let exponents = character.exponents();
    let mut value = vec![0; character.order() as usize];
    for class in 1..=f.min(p - 1) {
        crate::budget::spend(10 * (f + p / f));
        let mut numerator = 0;
        let mut denominator = 1;
        for i in (class..p).step_by(f as usize) {
            numerator = field.add(field.mul(numerator, i), denominator);
            denominator = field.mul(denominator, i);
        }
        let harmonic = field.mul(numerator, field.inv(denominator));
        for y in 0..f {
            let exponent = exponents[((class + p * y) % f) as usize];
            if exponent != ZERO {
                let sum = &mut value[exponent as usize];
                *sum = field.add(*sum, field.mul(harmonic, field.reduce(y)));
            }
        }
    }
    let residues = Polynomials(field);
    residues.gcd(value, residues.cyclotomic(character.order())).len() == 1
}

/// Checks that λ = 0 at the character, and returns a bound for the exponent of p in the index of J.
pub fn verify(certificate: &Certificate) -> Result<u32> {
    let Certificate { p, layer, precision, terms, ref factor, .. } = *certificate;
    let character: PrimitiveCharacter = certificate.character.parse()?;
    let order = character.order();
    require!(
        p < 1 << 31
            && is_prime(p)
            && order > 1
            && p_part(character.conductor(), p) <= p.max(4)
            && !character.is_odd(),
        Check,
        "the method does not apply to {character} at {p}"
    );
    require!(character.conductor() <= CONDUCTOR_LIMIT, Check, "the conductor is too large");
    if certificate.screen.is_empty() && *factor == [1] {
        let holds = if order == 2 && p > 2 && character.is_one_at(p) {
            least_nu(character.conductor(), p)? == 0
        } else {
            !(2 * order * character.conductor()).is_multiple_of(p) && has_unit_value(&character, p)
        };
        require!(holds, Check, "the unit of {character} proves nothing at {p}");
        return Ok(0);
    }
    let away = character.exponents_at(|q| q != p);
    let at_p = character.exponents_at(|q| q == p);
    let setting =
        Setting { p, order: order as usize, is_split: character.is_one_at(p), away, at_p };

    let residues = Polynomials(Modulus::new(p));
    let mut left = residues.cyclotomic(order / p_part(order, p));
    for &r in &certificate.screen {
        left = residues
            .gcd(setting.relation(r, setting.is_split.into(), residues.0, 1)?.remove(0), left);
    }
    require!(left == *factor, Check, "the screen leaves another factor");
    if factor.len() == 1 {
        return Ok(0);
    }
    let is_in_range = |exponent: u32| p.checked_pow(exponent).is_some_and(|power| power < 1 << 60);
    require!(
        is_in_range(precision)
            && is_in_range(layer.saturating_add(if p == 2 { 4 } else { 1 }))
            && precision > 0
            && (1..=1024).contains(&terms)
            && layer >= u32::from(setting.is_split),
        Check,
        "the sizes are out of range"
    );
    let ring = Modulus::new(checked::power(p, precision));
    let mut generators = vec![setting.omega(layer, ring, terms)];
    for &r in &certificate.witnesses {
        generators.push(setting.relation(r, layer, ring, terms)?);
    }
    let polynomial = setting.polynomial(factor, ring)?;
    let index = setting.index(&generators, &polynomial, ring);
    let monomial = |c: u64, at: usize| {
        (0..terms).map(|i| vec![if i == at { c } else { 0 }]).collect::<Series>()
    };
    let before = if layer == 0 { monomial(1, 0) } else { setting.omega(layer - 1, ring, terms) };
    generators.extend([before, monomial(ring.get() / p, 0), monomial(1, terms - 1)]);
    require!(
        setting.index(&generators, &polynomial, ring) == index,
        Check,
        "the module of {character} is not shown to be stable at {p}"
    );
    Ok(index)
}
