//! A lower bound for a block of a class group, from S-units of any finite index.
//!
//! S is all the primes above a few that split. The S-units V of the cyclic subfields have finite
//! index in the S-units U of the field, so a power of each y in U lies in V. Map a number to its
//! valuations and to its logarithms at some places, modulo pᵏ. If the image of V has the rank of U,
//! then that of y lies in the *saturation*: the span of an echelon form, each row of which is divided
//! by its power of p. So the products of S modulo the valuations of the saturation are a quotient of
//! the group that S generates. No root is ever taken. Biasse, Fieker, Hofmann and Page (2022) build
//! the S-units from subfields too.
//!
//! With enough places the saturation is U, but for the case of Grunwald and Wang, where it can be
//! twice as large. A principal ideal lies in the principal genus, which often mends that.

use crate::arith::elimination::{combination, echelon, elementary_divisors, relations};
use crate::arith::groups::Partition;
use crate::arith::logarithm::residue_symbols;
use crate::arith::montgomery::Montgomery64;
use crate::arith::primes::{AUXILIARY_LIMIT, one_modulo, p_part};
use crate::arith::remainders::word_from_residues;
use crate::arith::{Modulus, Residues};
use crate::characters::PrimitiveCharacter;
use crate::fields::galois::Galois;
use crate::fields::integers::{PeriodsAt, SplitPeriods};
use crate::fields::periods::PeriodTerm;
use crate::fields::place::PLACE_FLOOR;
use crate::fields::ring::Number;
use crate::units::block::{Block, BlockField, FAST_MODULUS};
use crate::{Result, require};

/// The periods cost the fourth power of the degree.
pub const DEGREE_LIMIT: usize = 128;

/// A cyclic subfield F, of degree d. Its character is exp(2πi/d) at the automorphism τ.
pub struct Subfield<'a> {
    group: &'a Galois,
    pub degree: usize,
    /// For each element of the whole group, the j for which it is τʲ on F.
    cosets: Vec<usize>,
    /// A basis of the integers of F.
    pub basis: Vec<Vec<PeriodTerm>>,
}

impl<'a> Subfield<'a> {
    /// The character is one of the field of `group`, and each level divides its conductor.
    pub fn new(
        group: &'a Galois,
        character: &PrimitiveCharacter,
        basis: Vec<Vec<PeriodTerm>>,
    ) -> Self {
        let exponents = character.exponents();
        let coset = |&t: &u64| exponents[t as usize % exponents.len()] as usize;
        let cosets = group.representatives.iter().map(coset).collect();
        Self { group, degree: character.order() as usize, cosets, basis }
    }

    /// A residue that acts as τʲ.
    pub fn residue(&self, j: usize) -> u64 {
        let element = self.cosets.iter().position(|&coset| coset == j % self.degree);
        self.group.representatives[element.expect("the character takes every value")]
    }

    /// τʲbᵢ at a prime of the whole field, at `[i][j]`.
    pub fn basis_at(&self, place: &PeriodsAt) -> Vec<Vec<u64>> {
        let ring = place.ring;
        let mut all = Vec::new();
        for terms in &self.basis {
            let mut conjugates = vec![0; self.degree];
            for term in terms {
                // A period of F is the sum of the distinct periods of the field that lie in its orbit.
                let k = term.power * (self.group.modulus / term.level);
                let orbit = |element: usize| self.group.moved(k, element);
                let mut orbits: Vec<(usize, usize)> = self
                    .cosets
                    .iter()
                    .enumerate()
                    .map(|(element, &j)| (j, orbit(element)))
                    .collect();
                orbits.sort_unstable();
                orbits.dedup();
                let coefficient = ring.signed(term.coefficient.into());
                for (j, orbit) in orbits {
                    conjugates[j] =
                        ring.add(conjugates[j], ring.mul(coefficient, place.by_orbit[orbit]));
                }
            }
            all.push(conjugates);
        }
        all
    }
}

/// Some numbers of a cyclic subfield.
pub struct Family<'a> {
    pub subfield: &'a Subfield<'a>,
    pub numbers: Vec<Number>,
    /// For each number x and each j in turn, the valuations of τʲx at the primes of the subfield
    /// that lie outside S. It has no others.
    pub foreign: Vec<Vec<i64>>,
}

/// Products that are S-units.
struct Products {
    /// For each, and for each prime and then each place, the values at the conjugates.
    rows: Vec<Vec<u64>>,
    /// The digits of those that cannot be trusted.
    lost: u32,
}

impl Family<'_> {
    /// The τʲx of each number x in turn, at a place.
    fn residues(&self, place: &PeriodsAt) -> Vec<u64> {
        let basis = self.subfield.basis_at(place);
        let conjugates = |number: &Number| {
            let coefficients: Vec<u64> = number.iter().map(|&c| place.ring.signed(c)).collect();
            combination(&coefficients, &basis, place.ring)
        };
        self.numbers.iter().flat_map(conjugates).collect()
    }

    fn valuations(&self, place: &PeriodsAt) -> Result<Vec<u64>> {
        let residues = self.residues(place);
        require!(
            !residues.contains(&0),
            Inapplicable,
            "a relation has too high a power of a prime"
        );
        Ok(residues.iter().map(|&x| p_part(x, place.prime).ilog(place.prime).into()).collect())
    }

    fn logarithms(&self, place: &PeriodsAt, p: u64, ring: Modulus) -> Result<Vec<u64>> {
        let field = Montgomery64::new(place.prime);
        let residues: Vec<u64> =
            self.residues(place).into_iter().map(|x| field.element(x.into())).collect();
        residue_symbols(field, field.root_of_unity(ring.get(), &[p]), &residues, p, ring.get())
    }

    /// The products with no foreign prime, given the values of the numbers at each prime and place.
    /// The elimination is exact over Z_p only if the foreign valuations have full rank.
    fn products(&self, values: &[Vec<u64>], p: u64, ring: Modulus) -> Result<Products> {
        let degree = self.subfield.degree;
        let width = self.foreign.first().map_or(0, Vec::len);
        let mut rows = Vec::new();
        for (index, foreign) in self.foreign.iter().enumerate() {
            let first = index - index % degree;
            let mut row: Vec<u64> = foreign.iter().map(|&v| ring.signed(v.into())).collect();
            for at_place in values {
                row.extend((0..degree).map(|j| at_place[first + (index + j) % degree]));
            }
            rows.push(row);
        }
        let reduced = echelon(rows, width, p, ring);
        require!(reduced.pivots.len() == width, Inapplicable, "a subfield has too few relations");
        Ok(Products {
            rows: reduced.cleared.iter().map(|row| row[width..].to_vec()).collect(),
            lost: reduced.pivots.last().map_or(0, |pivot| pivot.valuation),
        })
    }
}

/// The values at a number of the characters of the genus field, in Z/pᵏ. They are the components of
/// the characters of the field, at each prime of the conductor.
fn genus_characters(field: &BlockField, a: u64, ring: Modulus) -> Vec<u64> {
    let f = field.group.modulus;
    let mut values = Vec::new();
    for character in &field.generators {
        let exponents = character.exponents();
        for power in field.group.prime_powers() {
            let component = word_from_residues([(power, a), (f / power, 1)]);
            let exponent = u64::from(exponents[component as usize % exponents.len()]);
            values.push(exponent * (ring.get() / character.order()));
        }
    }
    values
}

/// The ideals of the principal genus that some ideals span, in the principal block.
fn in_principal_genus(
    field: &BlockField,
    primes: &[PeriodsAt],
    mut ideals: Vec<Vec<u64>>,
    ring: Modulus,
) -> Vec<Vec<u64>> {
    let of_primes: Vec<Vec<u64>> =
        primes.iter().map(|place| genus_characters(field, place.prime, ring)).collect();
    let of_ideal = |ideal: &Vec<u64>| {
        let sum = |above: &[u64]| above.iter().fold(0, |sum, &v| ring.add(sum, v));
        let norm: Vec<u64> = ideal.chunks(field.p_order).map(sum).collect();
        combination(&norm, &of_primes, ring)
    };
    let mut values: Vec<Vec<u64>> = ideals.iter().map(of_ideal).collect();
    // A norm from a real field can be negative.
    if field.is_real() {
        values.push(genus_characters(field, field.group.modulus - 1, ring));
        ideals.push(vec![0; primes.len() * field.p_order]);
    }
    relations(values, field.p, ring).iter().map(|row| combination(row, &ideals, ring)).collect()
}

/// A subquotient of a block. S lies above `primes`, and `places` is the number of places for the logarithms.
pub fn classes(
    field: &BlockField,
    factor: &[u64],
    periods: &SplitPeriods,
    families: &[Family],
    primes: &[PeriodsAt],
    place_count: usize,
) -> Result<Partition> {
    let p = field.p;
    let precision = FAST_MODULUS.ilog(p).max(1);
    let block = Block::new(field, factor, precision);
    // The roots of unity have the logarithm 0 at these places.
    let step = block.ring.get() * p_part(2 * field.group.modulus, p);
    let candidates = one_modulo(step, PLACE_FLOOR..AUXILIARY_LIMIT);
    let places: Vec<PeriodsAt> =
        candidates.filter_map(|r| periods.at(r)).take(place_count).collect();
    let mut rows: Vec<Vec<u64>> = Vec::new();
    let mut lost = 0;
    for family in families {
        let valuations = primes.iter().map(|place| family.valuations(place));
        let logs = places.iter().map(|place| family.logarithms(place, p, block.ring));
        let values: Vec<Vec<u64>> = valuations.chain(logs).collect::<Result<_>>()?;
        let products = family.products(&values, p, block.ring)?;
        lost = lost.max(products.lost);
        let image = |conjugates: &[u64]| {
            let lifted: Vec<u64> = family.subfield.cosets.iter().map(|&j| conjugates[j]).collect();
            block.image(&lifted).row(0)
        };
        let degree = family.subfield.degree;
        rows.extend(products.rows.iter().map(|row| row.chunks(degree).flat_map(image).collect()));
    }

    let trusted = Modulus::new(p.pow(precision - lost));
    rows.iter_mut().flatten().for_each(|x| *x = trusted.reduce(*x));
    let width = primes.len() * block.rank();
    let pivots = echelon(rows, width + places.len() * block.rank(), p, trusted).pivots;
    let rank = width + block.unit_rank();
    require!(pivots.len() <= rank, Check, "the S-units have a larger rank than is possible");
    require!(pivots.len() == rank, Inapplicable, "the subfields have too few S-units");
    let digits = precision - lost - pivots.last().map_or(0, |pivot| pivot.valuation);
    let ring = Modulus::new(p.pow(digits));
    let mut ideals = Vec::new();
    for pivot in &pivots {
        let power = p.pow(pivot.valuation);
        ideals.push(pivot.row[..width].iter().map(|&v| ring.reduce(v / power)).collect());
    }
    if field.character.order() == 1 && ring.get() >= field.p_order as u64 {
        ideals = in_principal_genus(field, primes, ideals, ring);
    }
    let mut exponents = elementary_divisors(ideals, p, ring);
    exponents.resize(width, digits);
    Ok(Partition::new(exponents))
}
