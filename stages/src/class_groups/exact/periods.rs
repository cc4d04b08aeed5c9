//! A short basis of the integers of a real cyclic field of any degree and small conductor.
//!
//! The field of χ has one subfield in each Q(ζ_L) with L dividing the conductor, and the traces of the
//! roots of unity down to those span its integers. A number is held by its conjugates: in machine
//! numbers to estimate its norm, and modulo two large primes to find that exactly.

use crate::arith::interval::Interval;
use crate::arith::lattice::{combine, span};
use crate::arith::montgomery::Montgomery64;
use crate::arith::primes::{AUXILIARY_LIMIT, divisors, one_modulo, prime_divisors};
use crate::arith::{Residues, gcd};
use crate::characters::PrimitiveCharacter;
use crate::class_groups::certificate::PeriodTerm;
use crate::{Error, Result};
use rug::{Float, Integer};

/// The number of bits to which the cosines are rounded. A period sums fewer than 2^`ERROR_BITS` of them.
const BITS: u32 = 192;
const ERROR_BITS: u32 = 24;

/// One period, by its conjugates.
struct Period {
    level: u64,
    /// It is the trace of ζ to this power.
    power: u64,
    real: Vec<Integer>,
    residues: [Vec<u64>; 2],
}

/// The conjugate periods of one level.
fn of_level(character: &PrimitiveCharacter, level: u64, fields: [Montgomery64; 2]) -> Vec<Period> {
    let degree = character.order() as usize;
    let powers = divisors(character.order()).into_iter().map(|t| character.pow(t));
    let mut within = powers.filter(|power| level.is_multiple_of(power.conductor()));
    let subfield = within.next().expect("the trivial character is at every level");
    let classes = subfield.exponents();
    let count = subfield.order() as usize;
    let mut real = vec![Integer::new(); count];
    let mut representatives = vec![0; count];
    let f = character.conductor();
    let sums_in = |field: Montgomery64| {
        let root = field.pow(field.root_of_unity(f, &prime_divisors(f)), f / level);
        let mut sums = vec![0; count];
        for (a, image) in (0..level).zip(field.powers(root)).filter(|&(a, _)| gcd(a, level) == 1) {
            let class = classes[a as usize % classes.len()] as usize;
            sums[class] = field.add(sums[class], image);
        }
        sums
    };
    let residues = fields.map(sums_in);
    for a in (0..level).filter(|&a| gcd(a, level) == 1) {
        let class = classes[a as usize % classes.len()] as usize;
        let cosine = Float::with_val(BITS + 8, a).cos_u(level as u32) << BITS;
        real[class] += cosine.to_integer().unwrap_or_default();
        representatives[class] = a;
    }
    let period = |class: usize| Period {
        level,
        power: representatives[class],
        real: (0..degree).map(|s| real[(class + s) % count].clone()).collect(),
        residues: residues
            .each_ref()
            .map(|sums| (0..degree).map(|s| sums[(class + s) % count]).collect()),
    };
    (0..count).map(period).collect()
}

pub struct Basis {
    pub fields: [Montgomery64; 2],
    /// For each number of the basis: its conjugates, the same modulo each prime, and its terms.
    pub conjugates: Vec<Vec<Interval>>,
    pub residues: Vec<[Vec<u64>; 2]>,
    pub terms: Vec<Vec<PeriodTerm>>,
}

impl Basis {
    pub fn degree(&self) -> usize {
        self.conjugates[0].len()
    }

    /// It costs the conductor in cosines, and a reduction in the dimension of the degree.
    pub fn new(character: &PrimitiveCharacter) -> Result<Self> {
        let f = character.conductor();
        let mut large = one_modulo(f, 0..AUXILIARY_LIMIT).rev();
        let fields = [(); 2].map(|()| Montgomery64::new(large.next().expect("there are many")));
        let primes = prime_divisors(f);
        let odd_primes: u64 = primes.iter().filter(|&&q| q > 2).product();
        let levels = divisors(f / odd_primes).into_iter().map(|d| d * odd_primes);
        let levels = [1].into_iter().chain(levels.filter(|level| level % 4 != 2 && *level > 1));
        let periods: Vec<Period> =
            levels.flat_map(|level| of_level(character, level, fields)).collect();
        let reals: Vec<Vec<Integer>> = periods.iter().map(|period| period.real.clone()).collect();
        let failure =
            || Error::Inapplicable(format!("the periods of {character} gave no short basis"));
        let mut basis =
            Self { fields, conjugates: Vec::new(), residues: Vec::new(), terms: Vec::new() };
        for row in span(&reals, BITS, ERROR_BITS).ok_or_else(failure)? {
            let mut residues = fields.map(|_| vec![0; character.order() as usize]);
            let mut terms = Vec::new();
            for (coefficient, period) in row.iter().zip(&periods).filter(|(c, _)| **c != 0) {
                let coefficient = coefficient.to_i32().ok_or_else(failure)?;
                for ((field, sums), images) in
                    fields.iter().zip(&mut residues).zip(&period.residues)
                {
                    field.accumulate(sums, field.signed(coefficient.into()), images);
                }
                terms.push(PeriodTerm { coefficient, level: period.level, power: period.power });
            }
            // Each of the terms has a coefficient below 2³¹ and an error below 2^ERROR_BITS.
            let error = terms.len() as f64 * 2f64.powi(31 + ERROR_BITS as i32);
            let conjugate = |x: &Integer| Interval::from_fixed_point(x, BITS, error);
            basis.conjugates.push(combine(&row, &reals).iter().map(conjugate).collect());
            basis.residues.push(residues);
            basis.terms.push(terms);
        }
        Ok(basis)
    }
}
