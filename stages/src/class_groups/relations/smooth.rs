//! The structure of a block of a field of small degree, from numbers with smooth norms.
//!
//! Their ideals span a lattice L of products of split primes, and the torsion T of the quotient by
//! L maps to the class group. Take the products of the numbers whose ideals are p-th powers, modulo
//! p-th powers. Their rank is at most that of the units plus that of the image of T[p]. So if p-th
//! power residue symbols show the rank of the units plus that of T, then T is a subgroup of the
//! class group. Once it has the known order, it is the whole. No bound on generators is needed.

use crate::arith::elimination::{echelon, elementary_divisors};
use crate::arith::groups::Partition;
use crate::arith::logarithm::Logarithms;
use crate::arith::primes::{AUXILIARY_LIMIT, is_prime, one_modulo, p_part};
use crate::arith::{Modulus, Residues};
use crate::fields::integers::{Embedding, Integers, WEIGHT_LIMIT};
use crate::units::block::{Block, BlockField};
use crate::{Result, require};
use std::collections::HashSet;

const DEGREE_LIMIT: usize = 32;
/// The most columns of a matrix of valuations.
const COLUMN_LIMIT: usize = 1_600;
/// Numbers with larger norms are hardly ever smooth.
const NORM_BITS: f64 = 60.0;
/// What trying one number counts for, in multiplications.
const TRIAL_COST: u64 = 1_000;
/// With more trials than this for each prime of the base, a wider base is the better way.
const TRIALS_A_PRIME: u64 = 2_000;
/// The number of primes beyond the rank. With them the symbols fall short of the rank with a chance below 2⁻¹⁶.
const SPARE_SYMBOLS: usize = 16;
/// What the short integers cost, for each residue modulo the conductor.
const SETUP_COST: u64 = 100;
/// What their minimal polynomials cost, over the fourth power of the degree.
const POLYNOMIAL_COST: u64 = 200;

/// A number whose norm has only primes of the base.
struct Smooth {
    coefficients: Vec<i64>,
    norm: u64,
}

struct SmoothNormSearch<'a> {
    field: &'a BlockField,
    factor: &'a [u64],
    integers: Integers<'a>,
    base: Vec<Embedding>,
    found: Vec<Smooth>,
    /// The norms that were tried, and the size of each term of the next number.
    tried: HashSet<u64>,
    radius: f64,
    random: fastrand::Rng,
}

impl SmoothNormSearch<'_> {
    fn widen_base(&mut self, count: usize) {
        let first = self.base.last().map_or(3, |place| place.prime + 1);
        let more = (first..).filter(|&prime| is_prime(prime));
        let more = more.filter_map(|prime| self.integers.embedding(prime));
        self.base.extend(more.take(count - self.base.len()).collect::<Vec<Embedding>>());
    }

    /// Tries one random number. A norm that comes again makes the next numbers larger.
    fn try_one(&mut self, sizes: &[f64]) {
        let mut coefficient = |size: &f64| {
            let real = (2.0 * self.random.f64() - 1.0) * self.radius / size;
            (real + self.random.f64()).floor() as i64
        };
        let coefficients: Vec<i64> = sizes.iter().map(&mut coefficient).collect();
        if coefficients.iter().map(|c| c.unsigned_abs()).sum::<u64>() >= WEIGHT_LIMIT {
            return;
        }
        let signed = self.integers.likely_norm(&coefficients);
        let norm = signed.unsigned_abs();
        let mut rest = signed.unsigned_abs();
        if norm == 0 || !self.tried.insert(norm) {
            self.radius *= 1.0 + 0.2 / (100 + self.tried.len()) as f64;
            return;
        }
        for place in self.base.iter() {
            rest /= p_part(rest, place.prime);
        }
        if rest == 1 && self.integers.has_norm(&coefficients, signed) {
            self.found.push(Smooth { coefficients, norm });
        }
    }

    /// For each prime of the base, the valuations of the conjugates of a number.
    fn valuations(&self, number: &Smooth) -> Vec<Vec<u64>> {
        let at_place = |place: &Embedding| {
            let valuation = |x: u64| u64::from(p_part(x.max(1), place.prime).ilog(place.prime));
            let all: Vec<u64> =
                place.conjugates(&number.coefficients).into_iter().map(valuation).collect();
            (all.iter().sum::<u64>() == valuation(number.norm)).then_some(all)
        };
        // A valuation past the precision of a place drops the number.
        self.base.iter().map(at_place).collect::<Option<Vec<Vec<u64>>>>().unwrap_or_default()
    }

    /// For each number and each of some primes outside the base, the residue symbols of its
    /// conjugates.
    fn symbols(&self, count: usize) -> Result<Vec<Vec<Vec<u64>>>> {
        let p = self.field.p;
        let last = self.base[self.base.len() - 1].prime;
        let primes = one_modulo(p, (last / p + 1) * p..AUXILIARY_LIMIT);
        let mut symbols = vec![Vec::new(); self.found.len()];
        for place in primes.filter_map(|prime| self.integers.embedding(prime)).take(count) {
            let ring = Modulus::new(place.prime);
            let table = Logarithms::new(ring, ring.root_of_unity(p, &[p]), p, symbols.len());
            let symbol = |x: u64| table.of(ring.pow(ring.reduce(x), (place.prime - 1) / p));
            for (of_number, number) in symbols.iter_mut().zip(&self.found) {
                let conjugates = place.conjugates(&number.coefficients);
                of_number.push(conjugates.into_iter().map(symbol).collect::<Result<_>>()?);
            }
        }
        Ok(symbols)
    }

    /// The rank of the block of the units modulo p-th powers. `block` is modulo p.
    fn unit_rank(&self, block: &Block) -> usize {
        let p = self.field.p;
        let character = &self.field.character;
        // An element acts on the p-th roots of unity by its own residue.
        let has_roots = character.conductor() <= p && character.order() == p - 1;
        let action = block.image(&self.field.group.representatives).row(0);
        block.unit_rank() + usize::from(has_roots && action.iter().any(|&c| c != 0))
    }

    /// T, if it is shown to be a subgroup. The class group's exponent is below p^`precision`.
    fn subgroup(&self, precision: u32) -> Result<Option<Partition>> {
        let p = self.field.p;
        let block = Block::new(self.field, self.factor, precision);
        let valuations: Vec<Vec<Vec<u64>>> =
            self.found.iter().map(|number| self.valuations(number)).collect();
        let matrix = valuations.iter().filter(|of_number| !of_number.is_empty());
        let matrix = matrix.flat_map(|of_number| rows_of(&block, of_number)).collect();
        let torsion = Partition::new(elementary_divisors(matrix, p, block.ring));

        let block = Block::new(self.field, self.factor, 1);
        let wanted = torsion.exponents().len() + self.unit_rank(&block);
        let mut matrix = Vec::new();
        for (valuations, symbols) in
            valuations.iter().zip(self.symbols(wanted.min(20) + SPARE_SYMBOLS)?)
        {
            if !valuations.is_empty() {
                matrix.extend(rows_of(&block, &[&valuations[..], &symbols].concat()));
            }
        }
        let powers = echelon(matrix, self.base.len() * block.rank(), p, block.ring).cleared;
        let rank = elementary_divisors(powers, p, block.ring).len();
        require!(rank <= wanted, Check, "the residue symbols have a larger rank than is possible");
        Ok((rank == wanted).then_some(torsion))
    }
}

/// The rows of the conjugates of a number, given the values of its conjugates at some places.
fn rows_of(block: &Block, by_place: &[Vec<u64>]) -> Vec<Vec<u64>> {
    let images: Vec<_> = by_place.iter().map(|values| block.image(values)).collect();
    let row = |translate: usize| images.iter().flat_map(|image| image.row(translate)).collect();
    (0..block.rank()).map(row).collect()
}

/// A subgroup of a block whose length is at most `target`; the block itself if it reaches that. The
/// block is of a real field, or at p = 2, or of an odd character.
pub fn subgroup(
    field: &BlockField,
    factor: &[u64],
    target: u32,
    mut effort: u64,
) -> Result<Partition> {
    let degree = field.group.degree();
    let rank = field.p_order * (factor.len() - 1);
    let is_precise = field.p.checked_pow(target + 1).is_some_and(|power| power < 1 << 62);
    let mut known = Partition::default();
    if degree > DEGREE_LIMIT || !is_precise {
        return Ok(known);
    }
    if effort < SETUP_COST * field.group.modulus + POLYNOMIAL_COST * degree.pow(4) as u64 {
        return Ok(known);
    }
    let mut integers = Integers::new(&field.group);
    let mut random = fastrand::Rng::with_seed(1);
    let sizes = integers.sizes();
    let longest = sizes.iter().copied().fold(1.0, f64::max);
    if degree as f64 * longest.log2() > NORM_BITS {
        return Ok(known);
    }
    integers.find_generators(&mut random);
    let base = Vec::new();
    let found = Vec::new();
    let tried = HashSet::new();
    let mut search = SmoothNormSearch {
        field,
        factor,
        integers,
        base,
        found,
        tried,
        radius: longest / 2.0,
        random,
    };
    let mut count = 16;
    let mut wanted = 0;
    let mut repeats = 0;
    while known.length() < target && repeats < 3 {
        count = (count * 5 / 4).min(COLUMN_LIMIT / rank);
        search.widen_base(count);
        wanted = (2 * count + 16).max(wanted + 8);
        let mut trials = 0;
        while search.found.len() < wanted && trials < TRIALS_A_PRIME * count as u64 {
            search.try_one(&sizes);
            trials += 1;
        }
        let is_enough = search.found.len() >= count * 3 / 2;
        let elimination =
            u64::from(is_enough) * (search.found.len() * count * count * rank.pow(3)) as u64;
        let Some(left) = effort.checked_sub(trials * TRIAL_COST + elimination) else { break };
        effort = left;
        crate::budget::spend(trials * TRIAL_COST + elimination);
        if is_enough && let Some(group) = search.subgroup(target + 1)? {
            repeats = if group == known { repeats + 1 } else { 0 };
            known = known.union(&group);
        }
    }
    Ok(known)
}
