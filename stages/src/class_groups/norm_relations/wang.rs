//! The special case of Grunwald and Wang, in which the two bounds differ by a factor 2.
//!
//! Let the part of L in Q(ζ_{2^∞}) be the real field of η = 2·cos(2π/2ˢ), and put α = 2 + η. It is no square in L, but
//! it is one at every place of the symbols. If the ideal of α is a square 𝔞², the symbols take α^(m/2) for an m-th power.
//! Then either 𝔞 is principal and the upper bound is too large, or the lower one misses the class of 𝔞.
//!
//! So a product x with no symbols is ±z^(m/2), where z is a square or α times one. At a prime ℓ ≡ −1 mod 2^(s+1), z is
//! then the one root of ±x that is a square. Many such primes give z exactly, and its quadratic symbol at a prime where α is
//! no square tells the two cases apart.

use super::lower::Ideals;
use super::setting::{FIRST_PLACE, Setting, symbols_of_product};
use super::upper::Units;
use crate::arith::elimination::{combination, elementary_divisors, relations};
use crate::arith::groups::Partition;
use crate::arith::modular::jacobi;
use crate::arith::montgomery::Montgomery64;
use crate::arith::primes::totient;
use crate::arith::remainders::{from_residues, residue};
use crate::arith::{Modulus, Residues, parallel};
use crate::class_groups::relations::s_units::Valued;
use crate::fields::compositum::SplitPrime;
use crate::fields::ring::{Number, Quotient};
use crate::{Result, budget};
use rug::Integer;

/// Each prime for a root lies between 2 to this power and twice that.
const PRIME_BITS: u32 = Quotient::LIMIT.ilog2() - 1;
/// The number of roots that share the work at each prime. It bounds the memory.
const ROOTS_AT_ONCE: usize = 64;
/// The number of random units whose roots are taken first. If there is a false power, each is one with a chance of ½.
const FIRST_ROOTS: usize = 8;

/// A product of numbers of the cyclic subfields: for each subfield, the exponent of each of its numbers.
type Exponents = Vec<Vec<u64>>;

pub struct Wang<'a> {
    setting: &'a Setting<'a>,
    /// 2ˢ.
    level: u64,
    /// A prime at which −1 is a square and α is not.
    judge: SplitPrime,
}

/// Products of the same numbers that are all ± a power of the exponent m/2.
struct Powers {
    /// m.
    modulus: u64,
    /// Those of each subfield.
    numbers: Vec<Vec<Number>>,
    products: Vec<Exponents>,
}

fn numbers_of(valued: &[Valued]) -> Vec<Number> {
    valued.iter().map(|x| x.number.clone()).collect()
}

impl<'a> Wang<'a> {
    /// There is none unless the field is in the special case.
    pub fn of(setting: &'a Setting<'a>) -> Option<Self> {
        let orbits = setting.field.orbits();
        let count = |is_counted: fn(u64) -> bool| -> u64 {
            let counted = orbits.iter().filter(|character| is_counted(character.conductor()));
            counted.map(|character| totient(character.order())).sum()
        };
        let is_special = orbits.iter().all(|c| !(c.is_odd() && c.conductor().is_power_of_two()));
        let degree_of_eta = count(u64::is_power_of_two);
        let ramification = setting.field.degree() / count(|conductor| conductor % 2 == 1);
        if setting.p != 2 || !is_special || ramification == degree_of_eta {
            return None;
        }
        let level = 4 * degree_of_eta;
        let candidates = (FIRST_PLACE / level + 1..).step_by(2).map(|k| k * level + 1);
        let prime = setting.usable(candidates).next()?;
        Some(Self { setting, level, judge: setting.compositum.prime_above(prime) })
    }

    /// Whether a product of the subfields' units is a square at all the places, and not at one more prime. Then the
    /// upper bound is too large by a factor 2. This needs no root, and settles most fields.
    pub fn has_false_square(&self, units: &Units) -> Result<bool> {
        let two = Modulus::new(2);
        let mut at_judge = Vec::new();
        for (member, local) in self.setting.locals.iter().enumerate() {
            let numbers = &self.setting.cyclic[member].s_units.numbers;
            let judge = std::slice::from_ref(&self.judge);
            let symbols = self.setting.symbols(member, numbers, judge, two)?;
            let of_unit = |exponents: &[u64]| symbols_of_product(exponents, &symbols, two)[0];
            at_judge.extend(local.units.iter().map(|unit| of_unit(&unit.exponents)));
        }
        let parities = |row: &Vec<u64>| row.iter().map(|x| x % 2).collect();
        let mut rows: Vec<Vec<u64>> = units.rows.iter().map(parities).collect();
        let rank = elementary_divisors(rows.clone(), 2, two).len();
        rows.iter_mut().zip(at_judge).for_each(|(row, symbol)| row.push(symbol));
        Ok(elementary_divisors(rows, 2, two).len() > rank)
    }

    /// The same for P-th powers. The two bounds must differ by a factor 2.
    pub fn has_false_power(&self, units: &Units) -> Result<bool> {
        let ring = self.setting.symbol_ring;
        let kernel = relations(units.rows.clone(), 2, ring);
        let mut random = fastrand::Rng::with_seed(0);
        let mut draw = || {
            let coefficients: Vec<u64> = kernel.iter().map(|_| random.u64(..2)).collect();
            combination(&coefficients, &kernel, ring)
        };
        let drawn: Vec<Vec<u64>> = (0..FIRST_ROOTS.min(kernel.len())).map(|_| draw()).collect();
        for products in [&drawn, &kernel] {
            let numbers = self.setting.cyclic.iter().map(|one| numbers_of(&one.s_units.numbers));
            let products = products.iter().map(|product| self.unit(product)).collect();
            let powers = Powers { modulus: ring.get(), numbers: numbers.collect(), products };
            if self.symbols(&powers)?.is_some_and(|symbols| symbols.contains(&1)) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// A unit, from its exponents in the bases of the subfields' units.
    fn unit(&self, coefficients: &[u64]) -> Exponents {
        let mut coefficients = coefficients.iter();
        let mut product = Vec::new();
        for (local, cyclic) in self.setting.locals.iter().zip(&self.setting.cyclic) {
            let mut exponents = vec![0; cyclic.s_units.numbers.len()];
            for (unit, &coefficient) in local.units.iter().zip(&mut coefficients) {
                self.setting.symbol_ring.accumulate(&mut exponents, coefficient, &unit.exponents);
            }
            product.push(exponents);
        }
        product
    }

    /// The image of the class group with the symbol of z as one more coordinate. The two bounds must differ by a
    /// factor 2.
    pub fn finer_image(&self, ideals: &Ideals) -> Result<Option<Partition>> {
        let mut numbers = Vec::new();
        for (cyclic, shares) in self.setting.cyclic.iter().zip(&ideals.shares) {
            numbers.push(
                [numbers_of(&cyclic.s_units.numbers), numbers_of(&shares.witnesses)].concat(),
            );
        }
        let first = self.setting.cyclic[0].s_units.ring();
        let norm =
            |number: &Number| (0..first.degree).map(|s| first.conjugate(number, s)).collect();
        let conjugates: Vec<Vec<Number>> = numbers[0].iter().map(norm).collect();
        numbers[0].extend(conjugates.concat());
        let products = ideals.kernel.iter().map(|kernel| self.product(ideals, kernel)).collect();
        let powers = Powers { modulus: ideals.relation.ring.get(), numbers, products };
        let Some(symbols) = self.symbols(&powers)? else { return Ok(None) };

        let ring = self.setting.exponent_ring;
        let half = ring.get() / 2;
        let even = relations(symbols.iter().map(|&symbol| vec![symbol * half]).collect(), 2, ring);
        let combined = |coefficients: &Vec<u64>| combination(coefficients, &ideals.kernel, ring);
        Ok(Some(ideals.modulo(&even.iter().map(combined).collect::<Vec<Vec<u64>>>())))
    }

    /// The number x of a product whose image is 0. In each subfield the numbers of the S-units come first, and then the
    /// witnesses. In the first subfield all their conjugates follow, for the number x_Q.
    fn product(&self, ideals: &Ideals, coefficients: &[u64]) -> Exponents {
        let relation = &ideals.relation;
        let ring = relation.ring;
        let (of_s_units, of_primes) =
            coefficients.split_at(coefficients.len() - ideals.primes.len());
        let mut of_s_units = of_s_units.iter();
        let mut product = Vec::new();
        for (member, shares) in ideals.shares.iter().enumerate() {
            let s_units = &self.setting.cyclic[member].s_units;
            let first_witness = s_units.numbers.len();
            let mut exponents = vec![0; first_witness + shares.witnesses.len()];
            for (share, &coefficient) in shares.of_s_units.iter().zip(&mut of_s_units) {
                ring.accumulate(&mut exponents, coefficient, &share.product.exponents);
            }
            for (&prime, &coefficient) in ideals.primes.iter().zip(of_primes) {
                let witness = ideals.witness(prime, member);
                let share = &shares.of_witnesses[witness];
                ring.accumulate(&mut exponents, coefficient, &share.product.exponents);
                ring.accumulate(&mut exponents[first_witness + witness..], coefficient, &[1]);
            }
            let times = |weight: u64| exponents.iter().map(move |&e| ring.mul(e, weight));
            let mut weighted: Vec<u64> = times(relation.weights[member]).collect();
            if member == 0 {
                let at_conjugates = |e: u64| std::iter::repeat_n(e, s_units.ring().degree);
                weighted.extend(times(relation.rational_weight).flat_map(at_conjugates));
            }
            product.push(weighted);
        }
        product
    }

    /// A bound on the bits of the traces of every root z.
    fn trace_bits(&self, powers: &Powers) -> u32 {
        let compositum = &self.setting.compositum;
        let mut sizes: Vec<f64> = Vec::new();
        for (member, numbers) in compositum.members.iter().zip(&powers.numbers) {
            sizes.extend(numbers.iter().map(|number| member.ring.size_bits(number)));
        }
        let of_product = |product: &Exponents| -> f64 {
            product.iter().flatten().zip(&sizes).map(|(&e, size)| e as f64 * size).sum()
        };
        let largest = powers.products.iter().map(of_product).fold(0.0, f64::max);
        (2.0 * largest / powers.modulus as f64).ceil() as u32 + 1 + compositum.trace_bits()
    }

    /// The traces of each root z modulo a prime ℓ ≡ −1 mod 2^(s+1), one root after another.
    fn traces_modulo(&self, powers: &Powers, products: &[Exponents], prime: u64) -> Vec<u64> {
        let compositum = &self.setting.compositum;
        let above = compositum.prime_above(prime);
        let field = Montgomery64::new(prime);
        // This exponent is even, and undoes the power m/2 on the squares, whose number is odd.
        let squares = Modulus::new(prime / 2);
        let exponent = 2 * squares.inv(powers.modulus);
        let mut roots = vec![vec![field.one(); compositum.degree]; products.len()];
        for (index, member) in compositum.members.iter().enumerate() {
            let degree = member.ring.degree;
            let numbers = &powers.numbers[index];
            let residues = numbers.iter().flat_map(|number| above.conjugates(index, number));
            let residues: Vec<u64> = residues.map(|x| field.element(x.into())).collect();
            let work = residues.len() * powers.modulus.ilog2() as usize + 2 * compositum.degree;
            budget::spend((2 * products.len() * work + 20 * degree * residues.len()) as u64);
            for (root, product) in roots.iter_mut().zip(products) {
                let factor = product_of_powers(field, &residues, degree, &product[index]);
                for (x, &automorphism) in root.iter_mut().zip(&member.restriction) {
                    *x = field.mul(*x, factor[automorphism]);
                }
            }
        }
        budget::spend(400 * (products.len() * compositum.degree) as u64);
        let traces = |power: Vec<u64>| {
            let root = power.into_iter().map(|x| field.integer(field.pow(x, exponent)));
            compositum.traces_modulo(&above, root.collect())
        };
        roots.into_iter().flat_map(traces).collect()
    }

    /// The quadratic symbol of each root z at the judge, unless some root has not the expected signs.
    fn symbols(&self, powers: &Powers) -> Result<Option<Vec<u64>>> {
        let compositum = &self.setting.compositum;
        let bits = self.trace_bits(powers);
        // The number that the first primes give is ±z at every prime above all of these. They are so many that its
        // square is then z².
        let lifting = (bits + 1).div_ceil(PRIME_BITS) as usize;
        let all = (2 * bits + 4 * compositum.dual_bits() + 1).div_ceil(PRIME_BITS) as usize;
        let step = 2 * self.level;
        let candidates = (1..Quotient::LIMIT / step).rev().map(|k| k * step - 1);
        let primes: Vec<u64> = self.setting.usable(candidates).take(all).collect();
        let mut symbols = Vec::new();
        for products in powers.products.chunks(ROOTS_AT_ONCE) {
            let at_prime = |&prime: &u64| (prime, self.traces_modulo(powers, products, prime));
            let residues = parallel::map(&primes[..lifting], at_prime);
            budget::spend((2 * products.len() * compositum.degree * lifting * lifting) as u64);
            let traces: Vec<Integer> = from_residues(residues.into_iter());
            let agrees = |prime: &u64| {
                budget::spend((traces.len() * lifting) as u64);
                traces.iter().map(|trace| residue(trace, *prime)).eq(at_prime(prime).1)
            };
            let are_short = traces.iter().all(|trace| trace.significant_bits() <= bits);
            if !are_short || parallel::map(&primes[lifting..], agrees).contains(&false) {
                return Ok(None);
            }
            for root in traces.chunks(compositum.degree) {
                let symbol = jacobi(self.judge.residue(root), self.judge.field.get());
                symbols.push(u64::from(symbol < 0));
            }
        }
        Ok(Some(symbols))
    }
}

/// The conjugates of a product, from its exponents and the conjugates of each number in turn.
fn product_of_powers(
    field: Montgomery64,
    residues: &[u64],
    degree: usize,
    exponents: &[u64],
) -> Vec<u64> {
    let mut product = vec![field.one(); degree];
    let all_bits = exponents.iter().fold(0, |bits, exponent| bits | exponent);
    for bit in (0..u64::BITS - all_bits.leading_zeros()).rev() {
        product.iter_mut().for_each(|x| *x = field.mul(*x, *x));
        for (conjugates, exponent) in residues.chunks(degree).zip(exponents) {
            if exponent >> bit & 1 == 1 {
                product.iter_mut().zip(conjugates).for_each(|(x, &y)| *x = field.mul(*x, y));
            }
        }
    }
    product
}
