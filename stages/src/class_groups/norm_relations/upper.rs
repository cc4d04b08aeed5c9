//! The upper bound on the p-part of the class number of L.
//!
//! For each orbit of even characters χ, with its cyclic field F of degree d, apply to the units of F the product of
//! the 1 − τ, where τ has the order r for each prime r of d. That gives a lattice Λ_χ, and the Λ_χ are orthogonal.
//! Let Q_K be the index of their sum in the units of a subfield K with m infinite places and w roots of unity. By
//! the class number formula there are numbers h_χ that do not depend on K, with
//!
//! h_K = (w/2)·Q_K·Π h_χ/κ, where κ = m^((m − 2)/2), times 2^(m − 1) if K is imaginary.
//!
//! The cyclic subfields give the h_χ. The symbols modulo P factor through the units modulo P-th powers, so the
//! number of values that they take on the sum of the Λ_χ bounds Q_L from above.

use super::setting::{Conjugate, Sample, Setting, lifted, symbols_of_product};
use crate::arith::elimination::elementary_divisors;
use crate::arith::primes::{p_part, prime_divisors};
use crate::arith::{Modulus, Residues, parallel};
use crate::fields::compositum::SplitPrime;
use crate::fields::ring::Ring;
use crate::{Result, require};

/// The units of one cyclic subfield, by their symbols at the primes of L.
struct OfSubfield {
    basis: Vec<Vec<u64>>,
    /// Generators of Λ_χ.
    relative: Vec<Vec<u64>>,
}

pub struct Units {
    /// The symbols of the basis of the units of each cyclic subfield in turn.
    pub rows: Vec<Vec<u64>>,
    /// The exponent of p in the class number is at most this.
    pub length_bound: u32,
}

/// An automorphism of prime order r.
fn of_order(ring: &Ring, r: u64) -> usize {
    let power = |s: usize| (0..r).fold(0, |product, _| ring.composition[product][s]);
    (1..ring.degree).find(|&s| power(s) == 0).expect("the prime divides the degree")
}

/// The symbols of the image in Λ_χ of a unit, from its own.
fn relative_part(mut symbols: Vec<u64>, ring: &Ring, modulus: Modulus) -> Vec<u64> {
    for r in prime_divisors(ring.degree as u64) {
        let moved = &ring.composition[of_order(ring, r)];
        let mut differences = Vec::new();
        for at_place in symbols.chunks(ring.degree) {
            let difference = |(&x, &other): (&u64, &usize)| modulus.sub(x, at_place[other]);
            differences.extend(at_place.iter().zip(moved).map(difference));
        }
        symbols = differences;
    }
    symbols
}

fn of_subfield(
    setting: &Setting,
    member: usize,
    places: &[SplitPrime],
    columns: &[Conjugate],
) -> Result<OfSubfield> {
    let modulus = setting.symbol_ring;
    let s_units = &setting.cyclic[member].s_units;
    let units = &setting.locals[member].units;
    let mut found = OfSubfield { basis: Vec::new(), relative: Vec::new() };
    if units.is_empty() {
        return Ok(found);
    }
    let of_numbers = setting.symbols(member, &s_units.numbers, places, modulus)?;
    for unit in units {
        let symbols = symbols_of_product(&unit.exponents, &of_numbers, modulus);
        found.basis.push(lifted(setting, member, &symbols, columns).collect());
        if s_units.ring().is_real() {
            let relative = relative_part(symbols, s_units.ring(), modulus);
            found.relative.push(lifted(setting, member, &relative, columns).collect());
        }
    }
    Ok(found)
}

/// The exponent of p in the number of values of the symbols on the group that some rows generate.
fn length_of_image(setting: &Setting, rows: Vec<Vec<u64>>) -> i64 {
    let digits = setting.symbol_ring.get().ilog(setting.p);
    let valuations = elementary_divisors(rows, setting.p, setting.symbol_ring);
    valuations.into_iter().map(|valuation| i64::from(digits - valuation)).sum()
}

/// Twice the exponent of p in (w/2)/κ.
fn doubled_constant(p: u64, degree: usize, is_real: bool, roots_of_unity: u64) -> i64 {
    let exponent = |n: u64| i64::from(p_part(n, p).ilog(p));
    let places = if is_real { degree } else { degree / 2 } as i64;
    let of_complex_places = if is_real { 0 } else { 2 * (places - 1) * exponent(2) };
    2 * exponent(roots_of_unity / 2) - (places - 2) * exponent(places as u64) - of_complex_places
}

/// Twice the exponent of p in the product of all h_χ, unless the symbols are too few to give some Q_F.
fn doubled_product(setting: &Setting, subfields: &[OfSubfield]) -> Option<i64> {
    let p = setting.p;
    let mut exponents: Vec<i64> = Vec::new();
    for (cyclic, units) in setting.cyclic.iter().zip(subfields) {
        // If the symbols lose at most two digits of any unit, those that they miss lie in the sum of the Λ_χ.
        let lost = elementary_divisors(units.basis.clone(), p, setting.symbol_ring);
        if lost.len() < units.basis.len() || lost.iter().any(|&digits| digits > 2) {
            return None;
        }
        let is_inside = |&member: &usize| cyclic.powers.contains(setting.cyclic[member].character);
        let inside: Vec<usize> = (0..subfields.len()).filter(is_inside).collect();
        let relative = inside.iter().flat_map(|&member| subfields[member].relative.clone());
        let index = length_of_image(setting, units.basis.clone())
            - length_of_image(setting, relative.collect());
        let ring = cyclic.s_units.ring();
        let length = cyclic.s_units.class_group.order().remove_factor(&p.into()).1;
        let of_smaller: i64 = inside.iter().filter_map(|&member| exponents.get(member)).sum();
        let constant = doubled_constant(p, ring.degree, ring.is_real(), ring.roots_of_unity);
        exponents.push(2 * (i64::from(length) - index) - constant - of_smaller);
    }
    Some(exponents.iter().sum())
}

impl Units {
    /// There are none if the sample is too small for a bound.
    pub fn new(setting: &Setting, sample: Sample, places: &[SplitPrime]) -> Result<Option<Self>> {
        let Setting { field, p, compositum, .. } = setting;
        let columns = sample.conjugates(compositum.degree, setting.unit_rank());
        let subfields: Vec<OfSubfield> = parallel::try_indices(setting.cyclic.len(), &|member| {
            of_subfield(setting, member, places, &columns)
        })?;
        let Some(product) = doubled_product(setting, &subfields) else { return Ok(None) };
        let relative = subfields.iter().flat_map(|units| units.relative.clone());
        let digits = i64::from(setting.symbol_ring.get().ilog(*p));
        let index =
            digits * setting.unit_rank() as i64 - length_of_image(setting, relative.collect());
        let constant =
            doubled_constant(*p, compositum.degree, field.is_real(), field.roots_of_unity());
        let doubled = constant + 2 * index + product;
        require!(
            index >= 0 && doubled >= 0 && doubled % 2 == 0,
            Check,
            "the class number formula gave no integer at p = {p}"
        );
        let rows = subfields.into_iter().flat_map(|units| units.basis).collect();
        Ok(Some(Self { rows, length_bound: (doubled / 2) as u32 }))
    }
}
