//! A short integral basis, from Gaussian periods.
//!
//! For d dividing the conductor, let η_d be the trace of exp(2πi/d) down to the part K_d of the
//! field that lies in Q(ζ_d). The conjugates of the η_d span the integers (Leopoldt, 1959), and d
//! need only run over the multiples of the odd primes of the conductor (Lettl, 1990). They come
//! from Gauss sums: [K_d : Q]·ση_d = Σ χ̄(σ)·μ(d/f_χ)·χ(d/f_χ)·g(χ) over the characters of K_d.

use super::symmetries::Symmetries;
use crate::arith::interval::ComplexInterval;
use crate::arith::lattice::{combine, span};
use crate::arith::primes::{divisors, moebius, prime_divisors};
use crate::characters::gauss::GaussSums;
use crate::fields::AbelianField;
use crate::fields::periods::PeriodTerm;
use crate::{Error, Result, require};
use rug::{Complex, Float, Integer};

/// The number of bits to which the basis is first computed, which is enough for nearly every later use.
const USUAL_BITS: u32 = 384;
/// The further bits that the periods carry, which the combinations of the basis must not use up.
const SPARE_BITS: u32 = 64;
/// A Gauss sum is below 2^this, so its relative error is smaller than its absolute one by as much.
const SIZE_BITS: u32 = 32;

pub struct Basis {
    pub group: Symmetries,
    gauss_sums: GaussSums,
    /// g(χ) for each character.
    pub rough_gauss_sums: Vec<ComplexInterval>,
    /// Each number of the basis, in the conjugates of the periods.
    combinations: Vec<Vec<Integer>>,
    usual_periods: Vec<Vec<Integer>>,
}

impl Basis {
    pub fn new(field: &AbelianField) -> Result<Self> {
        let group = Symmetries::new(field);
        let gauss_sums = GaussSums::new(&group.characters)?;
        let mut basis = Self {
            group,
            gauss_sums,
            rough_gauss_sums: Vec::new(),
            combinations: Vec::new(),
            usual_periods: Vec::new(),
        };
        let sums = basis.gauss_sums(USUAL_BITS)?;
        basis.rough_gauss_sums = sums.iter().map(ComplexInterval::near).collect();
        basis.usual_periods = basis.periods(&sums, USUAL_BITS);
        let degree = sums.len();
        for start in (0..basis.usual_periods.len()).step_by(degree) {
            let mut combinations = basis.combinations.clone();
            for index in start..(start + degree).min(basis.usual_periods.len()) {
                combinations.push((0..=index).map(|other| Integer::from(other == index)).collect());
            }
            let vectors: Vec<Vec<Integer>> =
                combinations.iter().map(|row| combine(row, &basis.usual_periods)).collect();
            let change = span(&vectors, USUAL_BITS + SPARE_BITS, SPARE_BITS)
                .ok_or_else(|| Error::Check("the periods gave no basis".into()))?;
            basis.combinations = change.iter().map(|row| combine(row, &combinations)).collect();
        }
        let is_short = |c: &Integer| c.significant_bits() <= SPARE_BITS / 2;
        require!(
            basis.combinations.len() == degree && basis.combinations.iter().flatten().all(is_short),
            Check,
            "the periods gave no short basis"
        );
        Ok(basis)
    }

    fn gauss_sums(&self, bits: u32) -> Result<Vec<Complex>> {
        self.gauss_sums.all(&self.group.characters, bits + SPARE_BITS + SIZE_BITS)
    }

    /// The distinct conjugates of the periods, each as its coordinates times 2^(bits + spare), with
    /// errors below 2.
    ///
    /// Let u = 2^(−bits − spare). A Gauss sum is below 2²², and is off by less than u/2¹⁰. Each of the
    /// at most 50 roundings on the way to one term has a precision of 64 more bits than u, and so adds
    /// less than u/2⁴⁰. A period is a mean of such terms, so it is off by less than u before it is
    /// rounded to a multiple of u.
    fn periods(&self, sums: &[Complex], bits: u32) -> Vec<Vec<Integer>> {
        let group = &self.group;
        let precision = sums[0].prec().0;
        let root = Complex::with_val(precision, Complex::root_of_unity(group.exponent, 1));
        // For each character and each e, the coordinate of ζᵉ·g(χ).
        let turns = |sum: &Complex| {
            let turned = std::iter::successors(Some(sum.clone()), |z| Some(z.clone() * &root));
            let coordinate = |z: Complex| z.real().clone() + z.imag();
            turned.take(group.exponent as usize).map(coordinate).collect::<Vec<Float>>()
        };
        let turned: Vec<Vec<Float>> = sums.iter().map(turns).collect();
        let products = group.products();
        let mut all = Vec::new();
        for level in self.levels() {
            let mut values = vec![Float::new(precision); sums.len()];
            let subfield = self.characters_at(level);
            for &index in &subfield {
                let cofactor = level / group.characters[index].conductor();
                let Some(twist) = group.value(index, cofactor) else { continue };
                let sign = moebius(cofactor);
                for (value, element) in values.iter_mut().zip(&group.elements) {
                    let e = (twist + group.exponent - element[index]) % group.exponent;
                    *value += turned[index][e as usize].clone() * sign;
                }
            }
            let fixed_point = |value: Float| {
                let scaled = (value / subfield.len() as u32) << (bits + SPARE_BITS);
                scaled.to_integer().unwrap_or_default()
            };
            let values: Vec<Integer> = values.into_iter().map(fixed_point).collect();
            for element in self.automorphisms_at(level) {
                let conjugates = products[element].iter().map(|&product| values[product].clone());
                all.push(conjugates.collect());
            }
        }
        all
    }

    /// The d whose periods are needed.
    fn levels(&self) -> Vec<u64> {
        let conductor = self.group.conductor;
        let odd_primes: u64 = prime_divisors(conductor).iter().filter(|&&q| q > 2).product();
        let levels = divisors(conductor / odd_primes).into_iter().map(|d| d * odd_primes);
        levels.filter(|level| level % 4 != 2).collect()
    }

    /// The places of the characters of K_d.
    fn characters_at(&self, level: u64) -> Vec<usize> {
        let characters = &self.group.characters;
        (0..characters.len()).filter(|&i| level.is_multiple_of(characters[i].conductor())).collect()
    }

    /// The first automorphism that extends each of those of K_d.
    fn automorphisms_at(&self, level: u64) -> Vec<usize> {
        let subfield = self.characters_at(level);
        let mut seen = Vec::new();
        let mut firsts = Vec::new();
        for (place, element) in self.group.elements.iter().enumerate() {
            let restriction: Vec<u32> = subfield.iter().map(|&index| element[index]).collect();
            if !seen.contains(&restriction) {
                seen.push(restriction);
                firsts.push(place);
            }
        }
        firsts
    }

    /// Each number of the basis as a sum of periods.
    pub fn terms(&self) -> Result<Vec<Vec<PeriodTerm>>> {
        let mut periods = Vec::new();
        for level in self.levels() {
            for element in self.automorphisms_at(level) {
                let power = self.group.least_residue(element) % level;
                periods.push(PeriodTerm { coefficient: 1, level, power });
            }
        }
        let term = |(multiple, period): (&Integer, &PeriodTerm)| {
            let too_long = || Error::Limit("the periods gave too long a basis".into());
            Ok(PeriodTerm { coefficient: multiple.to_i32().ok_or_else(too_long)?, ..*period })
        };
        let terms = |row: &Vec<Integer>| {
            row.iter().zip(&periods).filter(|(c, _)| **c != 0).map(term).collect()
        };
        self.combinations.iter().map(terms).collect()
    }

    /// The coordinates of the basis times 2^bits, with errors below 2.
    pub fn coordinates(&self, bits: u32) -> Result<Vec<Vec<Integer>>> {
        let longer;
        let periods = if bits <= USUAL_BITS {
            &self.usual_periods
        } else {
            longer = self.periods(&self.gauss_sums(bits)?, bits);
            &longer
        };
        let excess = SPARE_BITS + USUAL_BITS.saturating_sub(bits);
        let vector = |row: &Vec<Integer>| combine(row, periods).into_iter().map(|x| x >> excess);
        Ok(self.combinations.iter().map(|row| vector(row).collect()).collect())
    }
}
